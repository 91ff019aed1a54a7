/* Listing what a schema says about each thing in it. */
#include "ec/xml_attributes.h"

#include <cjson/cJSON.h>

#include "base/number.h"
#include "ec/words.h"

typedef struct collector {
    pcf_ec_describer *describer;
    pcf_ec_xml_attributes xml_attributes;
} collector;

static const char *keep(pcf_ec_describer *d, const char *text)
{
    const char *copy = pcf_arena_strdup(&d->arena, text);
    d->failed = d->failed || !copy;
    return copy ? copy : "";
}

static void add_attribute(collector *c, const char *key, const char *text, bool literal)
{
    if (text && !PCF_PUSH(&c->describer->arena, c->xml_attributes, (pcf_ec_xml_attribute){key, text, literal}))
        c->describer->failed = true;
}

static void add(collector *c, const char *key, const char *text)
{
    add_attribute(c, key, text, false);
}

static void add_flag(collector *c, const char *key, bool value)
{
    add_attribute(c, key, pcf_ec_word_for(pcf_ec_booleans, value), true);
}

static void add_real(collector *c, const char *key, double value)
{
    char text[PCF_NUMBER_SIZE];
    pcf_format_real(text, value);
    add_attribute(c, key, keep(c->describer, text), true);
}

static void add_number(collector *c, const char *key, pcf_ec_number number)
{
    if (number.given)
        add_real(c, key, number.value);
}

/* `item` points at any kind of item, or is NULL. */
static void add_item(collector *c, const char *key, const void *item)
{
    if (item)
        add(c, key, pcf_ec_item_reference(c->describer, item));
}

/* Takes over `text`, and adds nothing if it is empty. */
static void add_built(collector *c, const char *key, pcf_buf *text)
{
    c->describer->failed = c->describer->failed || text->failed;
    if (text->size > 0)
        add(c, key, keep(c->describer, pcf_buf_text(text)));
    pcf_buf_free(text);
}

static void add_wording(collector *c, const char *label, const char *description)
{
    add(c, "displayLabel", label && *label ? label : NULL);
    add(c, "description", description && *description ? description : NULL);
}

const char *pcf_ec_item_reference(pcf_ec_describer *d, const pcf_ec_item *item)
{
    if (item->schema == d->home)
        return item->name;
    const char *prefix = d->home ? item->schema->alias : item->schema->name;
    const char *name = pcf_arena_printf(&d->arena, "%s:%s", prefix, item->name);
    d->failed = d->failed || !name;
    return name ? name : "";
}

const char *pcf_ec_item_tag(const pcf_ec_item *item)
{
    static const char *const tags[] = {
        [PCF_EC_ITEM_ENUMERATION] = "ECEnumeration",
        [PCF_EC_ITEM_KIND_OF_QUANTITY] = "KindOfQuantity",
        [PCF_EC_ITEM_PROPERTY_CATEGORY] = "PropertyCategory",
        [PCF_EC_ITEM_UNIT_SYSTEM] = "UnitSystem",
        [PCF_EC_ITEM_PHENOMENON] = "Phenomenon",
        [PCF_EC_ITEM_FORMAT] = "Format",
    };
    if (item->kind == PCF_EC_ITEM_CLASS)
        return pcf_ec_word_for(pcf_ec_class_tags, (int)((const pcf_ec_class *)item)->type);
    if (item->kind != PCF_EC_ITEM_UNIT)
        return tags[item->kind];
    const pcf_ec_unit *unit = (const pcf_ec_unit *)item;
    if (unit->inverts)
        return "InvertedUnit";
    return unit->constant ? "Constant" : "Unit";
}

const char *pcf_ec_item_noun(const pcf_ec_item *item)
{
    if (item->kind != PCF_EC_ITEM_CLASS)
        return pcf_ec_word_for(pcf_ec_item_nouns, (int)item->kind);
    const pcf_ec_class *cls = (const pcf_ec_class *)item;
    return pcf_ec_is_mixin(cls) ? "mixin" : pcf_ec_word_for(pcf_ec_class_nouns, (int)cls->type);
}

pcf_ec_xml_attributes pcf_ec_schema_xml_attributes(pcf_ec_describer *d, const pcf_ec_schema *schema)
{
    collector c = {d};
    add(&c, "alias", schema->alias);
    add_wording(&c, schema->label, schema->description);
    return c.xml_attributes;
}

static void add_class(collector *c, const pcf_ec_class *cls)
{
    add(c, "modifier", pcf_ec_word_for(pcf_ec_modifiers, (int)cls->modifier));
    if (cls->type == PCF_EC_RELATIONSHIP_CLASS) {
        add(c, "strength", pcf_ec_word_for(pcf_ec_strengths, (int)cls->strength));
        add(c, "strengthDirection", pcf_ec_word_for(pcf_ec_directions, (int)cls->direction));
    } else if (cls->type == PCF_EC_ATTRIBUTE_CLASS) {
        pcf_buf text = {0};
        pcf_ec_print_containers(&text, cls->applies_to);
        add_built(c, "appliesTo", &text);
    }
}

static void add_quantity(collector *c, const pcf_ec_kind_of_quantity *quantity)
{
    add(c, "persistenceUnit", quantity->persistence_unit);
    add_real(c, "relativeError", quantity->relative_error);
    pcf_buf text = {0};
    for (size_t i = 0; i < quantity->presentation_formats.count; i++)
        pcf_buf_printf(&text, "%s%s", i ? ";" : "", quantity->presentation_formats.at[i]);
    add_built(c, "presentationUnits", &text);
}

static void add_unit(collector *c, const pcf_ec_unit *unit)
{
    add_item(c, "unitSystem", unit->system);
    add_item(c, "invertsUnit", unit->inverts);
    if (unit->inverts)
        return;
    add_item(c, "phenomenon", unit->phenomenon);
    add(c, "definition", unit->definition);
    add_number(c, "numerator", unit->numerator);
    add_number(c, "denominator", unit->denominator);
    add_number(c, "offset", unit->offset);
}

static void add_spec_member(collector *c, const cJSON *member)
{
    const char *key = keep(c->describer, member->string);
    if (cJSON_IsNumber(member)) {
        add_real(c, key, member->valuedouble);
    } else if (cJSON_IsBool(member)) {
        add_flag(c, key, cJSON_IsTrue(member));
    } else if (cJSON_IsString(member)) {
        if (strcmp(key, "spacer") != 0 || strcmp(member->valuestring, " ") != 0)
            add(c, key, keep(c->describer, member->valuestring));
    } else {
        pcf_buf text = {0};
        for (const cJSON *word = member->child; cJSON_IsString(word); word = word->next)
            pcf_buf_printf(&text, "%s%s", text.size ? "|" : "", word->valuestring);
        add_built(c, key, &text);
    }
}

/* The members of a format's stored JSON are named as its XML attributes are. */
static void add_spec(collector *c, const char *json)
{
    cJSON *spec = json ? cJSON_Parse(json) : NULL;
    for (const cJSON *member = spec && cJSON_IsObject(spec) ? spec->child : NULL; member; member = member->next)
        if (pcf_ec_is_valid_name(member->string))
            add_spec_member(c, member);
    cJSON_Delete(spec);
}

pcf_ec_xml_attributes pcf_ec_item_xml_attributes(pcf_ec_describer *d, const pcf_ec_item *item)
{
    collector c = {d};
    switch (item->kind) {
    case PCF_EC_ITEM_CLASS:
        add_class(&c, (const pcf_ec_class *)item);
        break;
    case PCF_EC_ITEM_ENUMERATION:
        add(&c, "backingTypeName", pcf_ec_primitive_name(((const pcf_ec_enumeration *)item)->type));
        add_flag(&c, "isStrict", ((const pcf_ec_enumeration *)item)->strict);
        break;
    case PCF_EC_ITEM_KIND_OF_QUANTITY:
        add_quantity(&c, (const pcf_ec_kind_of_quantity *)item);
        break;
    case PCF_EC_ITEM_PROPERTY_CATEGORY:
        add_real(&c, "priority", ((const pcf_ec_property_category *)item)->priority);
        break;
    case PCF_EC_ITEM_PHENOMENON:
        add(&c, "definition", ((const pcf_ec_phenomenon *)item)->definition);
        break;
    case PCF_EC_ITEM_UNIT:
        add_unit(&c, (const pcf_ec_unit *)item);
        break;
    case PCF_EC_ITEM_FORMAT:
        add_spec(&c, ((const pcf_ec_format *)item)->numeric_spec);
        break;
    case PCF_EC_ITEM_UNIT_SYSTEM:
        break;
    }
    add_wording(&c, item->label, item->description);
    return c.xml_attributes;
}

static void add_type(collector *c, const pcf_ec_property *property)
{
    if (property->kind == PCF_EC_NAVIGATION) {
        add_item(c, "relationshipName", property->relationship);
        add(c, "direction", pcf_ec_word_for(pcf_ec_directions, (int)property->direction));
    } else if (property->struct_class) {
        add_item(c, "typeName", property->struct_class);
    } else if (property->enumeration) {
        add_item(c, "typeName", property->enumeration);
    } else {
        add(c, "typeName", pcf_ec_primitive_name(property->type));
    }
    if (pcf_ec_is_array(property) && property->min_occurs != 0)
        add_real(c, "minOccurs", property->min_occurs);
    if (pcf_ec_is_array(property) && property->max_occurs != PCF_EC_UNBOUNDED)
        add_real(c, "maxOccurs", property->max_occurs);
}

pcf_ec_xml_attributes pcf_ec_property_xml_attributes(pcf_ec_describer *d, const pcf_ec_property *property)
{
    collector c = {d};
    add_type(&c, property);
    add(&c, "extendedTypeName", property->extended_type);
    add_item(&c, "kindOfQuantity", property->kind_of_quantity);
    add_item(&c, "category", property->category);
    add_number(&c, "priority", property->priority);
    add_number(&c, "minimumLength", property->min_length);
    add_number(&c, "maximumLength", property->max_length);
    add_number(&c, "minimumValue", property->min_value);
    add_number(&c, "maximumValue", property->max_value);
    if (property->read_only)
        add_flag(&c, "readOnly", true);
    add_wording(&c, property->label, property->description);
    return c.xml_attributes;
}

pcf_ec_xml_attributes pcf_ec_end_xml_attributes(pcf_ec_describer *d, const pcf_ec_constraint *end)
{
    collector c = {d};
    pcf_ec_multiplicity multiplicity = pcf_ec_multiplicity_of(end);
    add(&c, "multiplicity", keep(d, multiplicity.text));
    add_flag(&c, "polymorphic", end->polymorphic);
    add(&c, "roleLabel", end->role_label && *end->role_label ? end->role_label : NULL);
    add_item(&c, "abstractConstraint", end->abstract_class);
    return c.xml_attributes;
}

pcf_ec_xml_attributes pcf_ec_enumerator_xml_attributes(pcf_ec_describer *d, const pcf_ec_enumeration *owner,
                                                       const pcf_ec_enumerator *enumerator)
{
    collector c = {d};
    if (owner->type == PCF_EC_INT)
        add_real(&c, "value", enumerator->integer);
    else
        add(&c, "value", enumerator->string);
    add_wording(&c, enumerator->label, enumerator->description);
    return c.xml_attributes;
}

pcf_ec_xml_attributes pcf_ec_composite_xml_attributes(pcf_ec_describer *d, const pcf_ec_format *format)
{
    collector c = {d};
    add_spec(&c, format->composite_spec);
    return c.xml_attributes;
}

const char *pcf_ec_xml_attribute_text(const pcf_ec_xml_attributes *xml_attributes, const char *key)
{
    for (size_t i = 0; i < xml_attributes->count; i++)
        if (strcmp(xml_attributes->at[i].key, key) == 0)
            return xml_attributes->at[i].text;
    return NULL;
}
