/* Writing and loading small schemas in tests. */
#ifndef PCF_TESTS_EC_ECXML_H
#define PCF_TESTS_EC_ECXML_H

#include "ec/read/load.h"
#include "support/support.h"

#define ECXML_REFERENCE(name, version, alias) \
    "<ECSchemaReference name='" name "' version='" version "' alias='" alias "'/>"
#define ECXML_BIS ECXML_REFERENCE("BisCore", "01.00.00", "bis")
#define ECXML_UNITS ECXML_REFERENCE("Units", "01.00.00", "u") ECXML_REFERENCE("Formats", "01.00.00", "f")
#define ECXML_CLASS(name, members) "<ECEntityClass typeName='" name "'>" members "</ECEntityClass>"
#define ECXML_PROPERTY(name, type) "<ECProperty propertyName='" name "' typeName='" type "'/>"
#define ECXML_END(tag, multiplicity, cls) \
    "<" tag " multiplicity='" multiplicity "' polymorphic='true' roleLabel='has'><Class class='" cls "'/></" tag ">"
#define ECXML_ENDS(cls) ECXML_END("Source", "(0..*)", cls) ECXML_END("Target", "(0..*)", cls)

/** A case whose tests may use the functions below. */
TCase *ecxml_case(Suite *suite, const char *name);

/** A set that lasts until the test ends. */
pcf_ec_set *ecxml_set(void);

/** A schema whose alias is its name in lower case. `body` starts on line 2. */
const char *ecxml_schema(const char *name, const char *version, const char *ecxml, const char *body);

/** Load a whole document into a set of its own; NULL if it is refused. */
pcf_ec_schema *ecxml_load_text(const char *text);
/** The same for the schema Test 01.00.00 with that body. */
pcf_ec_schema *ecxml_try(const char *ecxml, const char *body);
/** The same, which must load. */
pcf_ec_schema *ecxml_load(const char *ecxml, const char *body);

/** Each must exist. */
void *ecxml_item(const pcf_ec_schema *schema, pcf_ec_item_kind kind, const char *name);
const pcf_ec_class *ecxml_class(const pcf_ec_schema *schema, const char *name);
const pcf_ec_property *ecxml_property(const pcf_ec_schema *schema, const char *cls, const char *name);

#endif
