/* How ECXML spells the values of the schema model. */
#include "ec/words.h"

#include <stdio.h>

#include "base/number.h"
#include "base/text.h"

const pcf_ec_word pcf_ec_booleans[] = {{"true", true}, {"false", false}, {"1", true}, {"0", false}, {0}};

const pcf_ec_word pcf_ec_modifiers[] = {
    {"None", PCF_EC_CONCRETE}, {"Abstract", PCF_EC_ABSTRACT}, {"Sealed", PCF_EC_SEALED}, {0}};

const pcf_ec_word pcf_ec_strengths[] = {
    {"referencing", PCF_EC_REFERENCING}, {"holding", PCF_EC_HOLDING}, {"embedding", PCF_EC_EMBEDDING}, {0}};

const pcf_ec_word pcf_ec_directions[] = {{"Forward", PCF_EC_FORWARD}, {"Backward", PCF_EC_BACKWARD}, {0}};

const pcf_ec_word pcf_ec_class_tags[] = {
    {"ECEntityClass", PCF_EC_ENTITY_CLASS},
    {"ECRelationshipClass", PCF_EC_RELATIONSHIP_CLASS},
    {"ECStructClass", PCF_EC_STRUCT_CLASS},
    {"ECCustomAttributeClass", PCF_EC_ATTRIBUTE_CLASS},
    {0},
};

const pcf_ec_word pcf_ec_property_tags[] = {
    {"ECProperty", PCF_EC_PRIMITIVE},
    {"ECStructProperty", PCF_EC_STRUCT},
    {"ECArrayProperty", PCF_EC_PRIMITIVE_ARRAY},
    {"ECStructArrayProperty", PCF_EC_STRUCT_ARRAY},
    {"ECNavigationProperty", PCF_EC_NAVIGATION},
    {0},
};

const pcf_ec_word pcf_ec_end_tags[] = {{"Source", PCF_EC_SOURCE}, {"Target", PCF_EC_TARGET}, {0}};
const pcf_ec_word pcf_ec_end_nouns[] = {{"source", PCF_EC_SOURCE}, {"target", PCF_EC_TARGET}, {0}};

const pcf_ec_word pcf_ec_item_nouns[] = {
    {"class", PCF_EC_ITEM_CLASS},
    {"enumeration", PCF_EC_ITEM_ENUMERATION},
    {"kind of quantity", PCF_EC_ITEM_KIND_OF_QUANTITY},
    {"property category", PCF_EC_ITEM_PROPERTY_CATEGORY},
    {"unit system", PCF_EC_ITEM_UNIT_SYSTEM},
    {"phenomenon", PCF_EC_ITEM_PHENOMENON},
    {"unit", PCF_EC_ITEM_UNIT},
    {"format", PCF_EC_ITEM_FORMAT},
    {0},
};

const pcf_ec_word pcf_ec_class_nouns[] = {
    {"entity class", PCF_EC_ENTITY_CLASS},
    {"relationship class", PCF_EC_RELATIONSHIP_CLASS},
    {"struct class", PCF_EC_STRUCT_CLASS},
    {"custom attribute class", PCF_EC_ATTRIBUTE_CLASS},
    {0},
};

const pcf_ec_word pcf_ec_containers[] = {
    {"Any", PCF_EC_ON_ANY},
    {"Schema", PCF_EC_ON_SCHEMA},
    {"AnyClass", PCF_EC_ON_ANY_CLASS},
    {"EntityClass", PCF_EC_ON_ENTITY_CLASS},
    {"CustomAttributeClass", PCF_EC_ON_ATTRIBUTE_CLASS},
    {"StructClass", PCF_EC_ON_STRUCT_CLASS},
    {"RelationshipClass", PCF_EC_ON_RELATIONSHIP_CLASS},
    {"AnyProperty", PCF_EC_ON_ANY_PROPERTY},
    {"PrimitiveProperty", PCF_EC_ON_PRIMITIVE},
    {"StructProperty", PCF_EC_ON_STRUCT},
    {"ArrayProperty", PCF_EC_ON_PRIMITIVE_ARRAY},
    {"StructArrayProperty", PCF_EC_ON_STRUCT_ARRAY},
    {"NavigationProperty", PCF_EC_ON_NAVIGATION},
    {"AnyRelationshipConstraint", PCF_EC_ON_SOURCE | PCF_EC_ON_TARGET},
    {"SourceRelationshipConstraint", PCF_EC_ON_SOURCE},
    {"TargetRelationshipConstraint", PCF_EC_ON_TARGET},
    {0},
};

const pcf_ec_word *pcf_ec_word_find(const pcf_ec_word *table, const char *word)
{
    for (; table->word; table++)
        if (pcf_same_name(table->word, word))
            return table;
    return NULL;
}

const char *pcf_ec_word_for(const pcf_ec_word *table, int value)
{
    for (; table->word; table++)
        if (table->value == value)
            return table->word;
    return "unknown";
}

void pcf_ec_print_containers(pcf_buf *out, uint32_t applies_to)
{
    uint32_t left = applies_to ? applies_to : PCF_EC_ON_ANY;
    const char *separator = "";
    for (const pcf_ec_word *row = pcf_ec_containers; row->word; row++) {
        uint32_t bits = (uint32_t)row->value;
        if ((left & bits) == bits) {
            pcf_buf_printf(out, "%s%s", separator, row->word);
            separator = ", ";
            left &= ~bits;
        }
    }
}

void pcf_ec_print_type(pcf_buf *out, const pcf_ec_property *property)
{
    if (property->relationship)
        pcf_buf_printf(out, "navigation %s:%s %s", PCF_EC_NAME(property->relationship),
                       pcf_ec_word_for(pcf_ec_directions, (int)property->direction));
    else if (property->struct_class)
        pcf_buf_printf(out, "%s:%s", PCF_EC_NAME(property->struct_class));
    else if (property->enumeration)
        pcf_buf_printf(out, "%s:%s", PCF_EC_NAME(property->enumeration));
    else
        pcf_buf_puts(out, pcf_ec_primitive_name(property->type));
    if (pcf_ec_is_array(property))
        pcf_buf_puts(out, "[]");
}

pcf_ec_multiplicity pcf_ec_multiplicity_of(const pcf_ec_constraint *constraint)
{
    pcf_ec_multiplicity result;
    if (constraint->upper == PCF_EC_UNBOUNDED)
        (void)snprintf(result.text, sizeof result.text, "(%d..*)", constraint->lower);
    else
        (void)snprintf(result.text, sizeof result.text, "(%d..%d)", constraint->lower, constraint->upper);
    return result;
}

bool pcf_ec_version_parse(pcf_ec_version *out, const char *text)
{
    uint32_t parts[3];
    size_t count = 0;
    do {
        size_t size = strspn(text, "0123456789");
        int64_t part = 0;
        if (count == PCF_COUNT(parts) || !pcf_parse_int(&part, text, size) || part > INT32_MAX)
            return false;
        parts[count++] = (uint32_t)part;
        text += size;
    } while (*text++ == '.');
    if (text[-1] || count < 2)
        return false;
    *out = (pcf_ec_version){.read = parts[0], .write = count == 3 ? parts[1] : 0, .minor = parts[count - 1]};
    return true;
}

int pcf_ec_version_compare(pcf_ec_version a, pcf_ec_version b)
{
    if (a.read != b.read)
        return a.read < b.read ? -1 : 1;
    if (a.write != b.write)
        return a.write < b.write ? -1 : 1;
    return (a.minor > b.minor) - (a.minor < b.minor);
}

bool pcf_ec_is_newer(const pcf_ec_schema *schema)
{
    return schema->xml_major > 3 || (schema->xml_major == 3 && schema->xml_minor > 2);
}
