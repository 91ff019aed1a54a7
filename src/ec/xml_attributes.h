/* What a schema says about one thing, as the attributes of its ECXML element.
 * Writing, describing and comparing all go by these, so that none of them can overlook a member of the model. */
#ifndef PCF_EC_XML_ATTRIBUTES_H
#define PCF_EC_XML_ATTRIBUTES_H

#include "ec/schema.h"

typedef struct pcf_ec_fact {
    const char *key, *text;
    bool literal; /**< A number or a boolean, which JSON does not quote. */
} pcf_ec_fact;

/** A thing's own name is not among its facts, nor is what has its default or is absent. */
typedef PCF_LIST(pcf_ec_fact) pcf_ec_facts;

/** Zero-initialise it, and free `arena` when done. Facts last until then. */
typedef struct pcf_ec_describer {
    const pcf_ec_schema *home; /**< Name items as this schema's ECXML would; with NULL, as `Schema:Item`. */
    pcf_arena arena;
    bool failed; /**< Memory ran out, so something was left out. */
} pcf_ec_describer;

/** Never NULL. */
const char *pcf_ec_tell_name(pcf_ec_describer *t, const pcf_ec_item *item);
/** The name of the item's ECXML element. */
const char *pcf_ec_item_tag(const pcf_ec_item *item);
/** For people: "mixin", "struct class", "kind of quantity". */
const char *pcf_ec_item_noun(const pcf_ec_item *item);

pcf_ec_facts pcf_ec_schema_facts(pcf_ec_describer *t, const pcf_ec_schema *schema);
pcf_ec_facts pcf_ec_item_facts(pcf_ec_describer *t, const pcf_ec_item *item);
pcf_ec_facts pcf_ec_property_facts(pcf_ec_describer *t, const pcf_ec_property *property);
pcf_ec_facts pcf_ec_end_facts(pcf_ec_describer *t, const pcf_ec_constraint *end);
pcf_ec_facts pcf_ec_enumerator_facts(pcf_ec_describer *t, const pcf_ec_enumeration *owner,
                                     const pcf_ec_enumerator *enumerator);
/** Of a format's <Composite>. */
pcf_ec_facts pcf_ec_composite_facts(pcf_ec_describer *t, const pcf_ec_format *format);

/** NULL if absent. */
const char *pcf_ec_fact_text(const pcf_ec_facts *facts, const char *key);

#endif
