/* The parts of a DMO that several kinds of node have. */
#ifndef PCF_CONNECTOR_NODES_DMO_H
#define PCF_CONNECTOR_NODES_DMO_H

#include "connector/compiler.h"

/* values.c */

/** Add a value to the DMO. A list becomes one value that gives a JSON array. NULL gives PCF_NO_SLOT. */
pcf_slot pcf_add_value(pcf_compiler *c, pcf_dmo *dmo, const pcf_yaml *value);
/** Add each item of a list, or the one value, to adjacent slots. Accepts NULL. */
pcf_slots pcf_add_values(pcf_compiler *c, pcf_dmo *dmo, const pcf_yaml *values);
pcf_slot pcf_add_attribute(pcf_compiler *c, pcf_dmo *dmo, const char *name, pcf_place place);
/** What stands in `value` if that is a literal: itself, or what `{value: ...}` holds. Else NULL. */
const pcf_yaml *pcf_literal_of(const pcf_yaml *value);
/** A number given for text stays as it was typed: 1.50 is not 1.5. */
void pcf_keep_as_typed(pcf_expr *expr, const pcf_ec_property *property);

/* locator.c */

/** Whether the value is written as `{class, match, sourceId}`. Accepts NULL. */
bool pcf_is_locator(const pcf_yaml *value);
/** Add such a locator and its values to the DMO. NULL after a mistake. */
const pcf_locator_spec *pcf_add_locator(pcf_compiler *c, pcf_dmo *dmo, const pcf_yaml *locator);

/* literal.c */

/** Report a literal that can never be a value of `property`. Anything else passes. */
void pcf_check_literal(pcf_compiler *c, const pcf_yaml *value, const pcf_ec_property *property);
/** The same where the key `name` needs a number. This and the next accept NULL. */
void pcf_check_number(pcf_compiler *c, const pcf_yaml *value, const char *name);
/** The same where a colour is needed. */
void pcf_check_color(pcf_compiler *c, const pcf_yaml *value);

/* dmo.c */

/** Read all of a DMO but its references. The slots of what it lacks are PCF_NO_SLOT. */
void pcf_compile_dmo(pcf_compiler *c, pcf_node_draft *draft);
/** Read the reference that the DMO key `attr` makes to the node in `role`. `type` is the DMO key that may make it an
 *  id or a locator, and then the reference is required; NULL for an optional one. */
pcf_reference pcf_compile_reference(pcf_compiler *c, pcf_node_draft *draft, pcf_role role, const char *attr,
                                    const char *type);
/** Whether that reference names no node, but gives an id or a locator. */
bool pcf_is_located(const pcf_node_draft *draft, const char *attr, const char *type);

/* props.c */

/** Read `props`, and add the mappings that declared properties imply. */
void pcf_compile_props(pcf_compiler *c, pcf_node_draft *draft);
/** If the sync itself sets that property of `cls` for this DMO, which may be NULL, what to write instead; else NULL. */
const char *pcf_managed_property(const pcf_yaml *dmo, const pcf_ec_class *cls, const char *name);

/* units.c */

/** Read `units`, once the mappings are known. An inline property with no kind of quantity gets one. */
void pcf_compile_units(pcf_compiler *c, pcf_node_draft *draft);

/* geometry.c */

/** Read `placement`, `geometry` and `color`. */
void pcf_compile_geometry(pcf_compiler *c, pcf_node_draft *draft);

#endif
