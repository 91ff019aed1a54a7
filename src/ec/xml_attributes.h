/* What a schema says about one thing, as the attributes of its ECXML element.
 * Writing, describing and comparing all go by these, so that none of them can overlook a member of the model. */
#ifndef PCF_EC_XML_ATTRIBUTES_H
#define PCF_EC_XML_ATTRIBUTES_H

#include "ec/schema.h"

typedef struct pcf_ec_xml_attribute {
    const char *key, *text;
    bool literal; /**< A number or a boolean, which JSON does not quote. */
} pcf_ec_xml_attribute;

/** A thing's own name is not among them, nor is what has its default or is absent. */
typedef PCF_LIST(pcf_ec_xml_attribute) pcf_ec_xml_attributes;

/** Zero-initialise it, and free `arena` when done. What it gives lasts until then. */
typedef struct pcf_ec_describer {
    const pcf_ec_schema *home; /**< Name items as this schema's ECXML would; with NULL, as `Schema:Item`. */
    pcf_arena arena;
    bool failed; /**< Memory ran out, so something was left out. */
} pcf_ec_describer;

/** The name by which `home` refers to the item. Never NULL. */
const char *pcf_ec_item_reference(pcf_ec_describer *d, const pcf_ec_item *item);
/** The name of the item's ECXML element. */
const char *pcf_ec_item_tag(const pcf_ec_item *item);
/** For people: "mixin", "struct class", "kind of quantity". */
const char *pcf_ec_item_noun(const pcf_ec_item *item);

pcf_ec_xml_attributes pcf_ec_schema_xml_attributes(pcf_ec_describer *d, const pcf_ec_schema *schema);
pcf_ec_xml_attributes pcf_ec_item_xml_attributes(pcf_ec_describer *d, const pcf_ec_item *item);
pcf_ec_xml_attributes pcf_ec_property_xml_attributes(pcf_ec_describer *d, const pcf_ec_property *property);
pcf_ec_xml_attributes pcf_ec_end_xml_attributes(pcf_ec_describer *d, const pcf_ec_constraint *end);
pcf_ec_xml_attributes pcf_ec_enumerator_xml_attributes(pcf_ec_describer *d, const pcf_ec_enumeration *owner,
                                                       const pcf_ec_enumerator *enumerator);
/** Of a format's <Composite>. */
pcf_ec_xml_attributes pcf_ec_composite_xml_attributes(pcf_ec_describer *d, const pcf_ec_format *format);

/** NULL if absent. */
const char *pcf_ec_xml_attribute_text(const pcf_ec_xml_attributes *xml_attributes, const char *key);

#endif
