/* Compiling small connectors in tests. */
#ifndef PCF_TESTS_COMPILING_H
#define PCF_TESTS_COMPILING_H

#include "connector/graph.h"
#include "support/support.h"

/** A connector that holds `nodes`, whose lines are not indented, after these: loader `src`, models `Phys` and `Defs`,
 *  the physical objects `thing` and the spatial categories `cat`. The dynamic schema is `Test`, alias `t`. */
const char *connector_with(const char *nodes);
/** How many lines come before `nodes` in it. */
enum { CONNECTOR_PRELUDE_LINES = 8 };

/** Compile text that must be valid. The caller frees the result. */
pcf_connector *compile_valid(const char *yaml);

/** Compile text that must be invalid, and list its diagnostics as "line:column code: message\n  hint\n", with `skipped`
 *  taken off each line number. */
const char *mistakes_in(const char *yaml, int skipped);
/** The same list of what is in `diags`. */
const char *diag_list(int skipped);

const pcf_node *node_named(const pcf_connector *connector, const char *key);
/** "Schema:Class", or "none". */
const char *name_of_class(const pcf_ec_class *cls);

#endif
