/* Listing what a schema says about each thing in it. */
#include "ec/xml_attributes.h"

#include <cjson/cJSON.h>

#include "base/number.h"
#include "ec/words.h"

typedef struct sheet {
    pcf_ec_describer *teller;
    pcf_ec_facts facts;
} sheet;

static const char *keep(pcf_ec_describer *t, const char *text)
{
    const char *copy = pcf_arena_strdup(&t->arena, text);
    t->failed = t->failed || !copy;
    return copy ? copy : "";
}

static void add_fact(sheet *s, const char *key, const char *text, bool literal)
{
    if (text && !PCF_PUSH(&s->teller->arena, s->facts, (pcf_ec_fact){key, text, literal}))
        s->teller->failed = true;
}

static void add(sheet *s, const char *key, const char *text)
{
    add_fact(s, key, text, false);
}

static void add_flag(sheet *s, const char *key, bool value)
{
    add_fact(s, key, pcf_ec_word_for(pcf_ec_booleans, value), true);
}

static void add_real(sheet *s, const char *key, double value)
{
    char text[PCF_NUMBER_SIZE];
    pcf_format_real(text, value);
    add_fact(s, key, keep(s->teller, text), true);
}

static void add_number(sheet *s, const char *key, pcf_ec_number number)
{
    if (number.given)
        add_real(s, key, number.value);
}

/* `item` points at any kind of item, or is NULL. */
static void add_item(sheet *s, const char *key, const void *item)
{
    if (item)
        add(s, key, pcf_ec_tell_name(s->teller, item));
}

/* Takes over `text`, and adds nothing if it is empty. */
static void add_built(sheet *s, const char *key, pcf_buf *text)
{
    s->teller->failed = s->teller->failed || text->failed;
    if (text->size > 0)
        add(s, key, keep(s->teller, pcf_buf_text(text)));
    pcf_buf_free(text);
}

static void add_wording(sheet *s, const char *label, const char *description)
{
    add(s, "displayLabel", label && *label ? label : NULL);
    add(s, "description", description && *description ? description : NULL);
}

const char *pcf_ec_tell_name(pcf_ec_describer *t, const pcf_ec_item *item)
{
    if (item->schema == t->home)
        return item->name;
    const char *prefix = t->home ? item->schema->alias : item->schema->name;
    const char *name = pcf_arena_printf(&t->arena, "%s:%s", prefix, item->name);
    t->failed = t->failed || !name;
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

pcf_ec_facts pcf_ec_schema_facts(pcf_ec_describer *t, const pcf_ec_schema *schema)
{
    sheet s = {t};
    add(&s, "alias", schema->alias);
    add_wording(&s, schema->label, schema->description);
    return s.facts;
}

static void add_class(sheet *s, const pcf_ec_class *cls)
{
    add(s, "modifier", pcf_ec_word_for(pcf_ec_modifiers, (int)cls->modifier));
    if (cls->type == PCF_EC_RELATIONSHIP_CLASS) {
        add(s, "strength", pcf_ec_word_for(pcf_ec_strengths, (int)cls->strength));
        add(s, "strengthDirection", pcf_ec_word_for(pcf_ec_directions, (int)cls->direction));
    } else if (cls->type == PCF_EC_ATTRIBUTE_CLASS) {
        pcf_buf text = {0};
        pcf_ec_print_containers(&text, cls->applies_to);
        add_built(s, "appliesTo", &text);
    }
}

static void add_quantity(sheet *s, const pcf_ec_kind_of_quantity *quantity)
{
    add(s, "persistenceUnit", quantity->persistence_unit);
    add_real(s, "relativeError", quantity->relative_error);
    pcf_buf text = {0};
    for (size_t i = 0; i < quantity->presentation_formats.count; i++)
        pcf_buf_printf(&text, "%s%s", i ? ";" : "", quantity->presentation_formats.at[i]);
    add_built(s, "presentationUnits", &text);
}

static void add_unit(sheet *s, const pcf_ec_unit *unit)
{
    add_item(s, "unitSystem", unit->system);
    add_item(s, "invertsUnit", unit->inverts);
    if (unit->inverts)
        return;
    add_item(s, "phenomenon", unit->phenomenon);
    add(s, "definition", unit->definition);
    add_number(s, "numerator", unit->numerator);
    add_number(s, "denominator", unit->denominator);
    add_number(s, "offset", unit->offset);
}

static void add_spec_member(sheet *s, const cJSON *member)
{
    const char *key = keep(s->teller, member->string);
    if (cJSON_IsNumber(member)) {
        add_real(s, key, member->valuedouble);
    } else if (cJSON_IsBool(member)) {
        add_flag(s, key, cJSON_IsTrue(member));
    } else if (cJSON_IsString(member)) {
        if (strcmp(key, "spacer") != 0 || strcmp(member->valuestring, " ") != 0)
            add(s, key, keep(s->teller, member->valuestring));
    } else {
        pcf_buf text = {0};
        for (const cJSON *word = member->child; cJSON_IsString(word); word = word->next)
            pcf_buf_printf(&text, "%s%s", text.size ? "|" : "", word->valuestring);
        add_built(s, key, &text);
    }
}

/* The members of a format's stored JSON are named as its XML attributes are. */
static void add_spec(sheet *s, const char *json)
{
    cJSON *spec = json ? cJSON_Parse(json) : NULL;
    for (const cJSON *member = spec && cJSON_IsObject(spec) ? spec->child : NULL; member; member = member->next)
        if (pcf_ec_is_valid_name(member->string))
            add_spec_member(s, member);
    cJSON_Delete(spec);
}

pcf_ec_facts pcf_ec_item_facts(pcf_ec_describer *t, const pcf_ec_item *item)
{
    sheet s = {t};
    switch (item->kind) {
    case PCF_EC_ITEM_CLASS:
        add_class(&s, (const pcf_ec_class *)item);
        break;
    case PCF_EC_ITEM_ENUMERATION:
        add(&s, "backingTypeName", pcf_ec_primitive_name(((const pcf_ec_enumeration *)item)->type));
        add_flag(&s, "isStrict", ((const pcf_ec_enumeration *)item)->strict);
        break;
    case PCF_EC_ITEM_KIND_OF_QUANTITY:
        add_quantity(&s, (const pcf_ec_kind_of_quantity *)item);
        break;
    case PCF_EC_ITEM_PROPERTY_CATEGORY:
        add_real(&s, "priority", ((const pcf_ec_property_category *)item)->priority);
        break;
    case PCF_EC_ITEM_PHENOMENON:
        add(&s, "definition", ((const pcf_ec_phenomenon *)item)->definition);
        break;
    case PCF_EC_ITEM_UNIT:
        add_unit(&s, (const pcf_ec_unit *)item);
        break;
    case PCF_EC_ITEM_FORMAT:
        add_spec(&s, ((const pcf_ec_format *)item)->numeric_spec);
        break;
    case PCF_EC_ITEM_UNIT_SYSTEM:
        break;
    }
    add_wording(&s, item->label, item->description);
    return s.facts;
}

static void add_type(sheet *s, const pcf_ec_property *property)
{
    if (property->kind == PCF_EC_NAVIGATION) {
        add_item(s, "relationshipName", property->relationship);
        add(s, "direction", pcf_ec_word_for(pcf_ec_directions, (int)property->direction));
    } else if (property->struct_class) {
        add_item(s, "typeName", property->struct_class);
    } else if (property->enumeration) {
        add_item(s, "typeName", property->enumeration);
    } else {
        add(s, "typeName", pcf_ec_primitive_name(property->type));
    }
    if (pcf_ec_is_array(property) && property->min_occurs != 0)
        add_real(s, "minOccurs", property->min_occurs);
    if (pcf_ec_is_array(property) && property->max_occurs != PCF_EC_UNBOUNDED)
        add_real(s, "maxOccurs", property->max_occurs);
}

pcf_ec_facts pcf_ec_property_facts(pcf_ec_describer *t, const pcf_ec_property *property)
{
    sheet s = {t};
    add_type(&s, property);
    add(&s, "extendedTypeName", property->extended_type);
    add_item(&s, "kindOfQuantity", property->kind_of_quantity);
    add_item(&s, "category", property->category);
    add_number(&s, "priority", property->priority);
    add_number(&s, "minimumLength", property->min_length);
    add_number(&s, "maximumLength", property->max_length);
    add_number(&s, "minimumValue", property->min_value);
    add_number(&s, "maximumValue", property->max_value);
    if (property->read_only)
        add_flag(&s, "readOnly", true);
    add_wording(&s, property->label, property->description);
    return s.facts;
}

pcf_ec_facts pcf_ec_end_facts(pcf_ec_describer *t, const pcf_ec_constraint *end)
{
    sheet s = {t};
    pcf_ec_multiplicity multiplicity = pcf_ec_multiplicity_of(end);
    add(&s, "multiplicity", keep(t, multiplicity.text));
    add_flag(&s, "polymorphic", end->polymorphic);
    add(&s, "roleLabel", end->role_label && *end->role_label ? end->role_label : NULL);
    add_item(&s, "abstractConstraint", end->abstract_class);
    return s.facts;
}

pcf_ec_facts pcf_ec_enumerator_facts(pcf_ec_describer *t, const pcf_ec_enumeration *owner,
                                     const pcf_ec_enumerator *enumerator)
{
    sheet s = {t};
    if (owner->type == PCF_EC_INT)
        add_real(&s, "value", enumerator->integer);
    else
        add(&s, "value", enumerator->string);
    add_wording(&s, enumerator->label, enumerator->description);
    return s.facts;
}

pcf_ec_facts pcf_ec_composite_facts(pcf_ec_describer *t, const pcf_ec_format *format)
{
    sheet s = {t};
    add_spec(&s, format->composite_spec);
    return s.facts;
}

const char *pcf_ec_fact_text(const pcf_ec_facts *facts, const char *key)
{
    for (size_t i = 0; i < facts->count; i++)
        if (strcmp(facts->at[i].key, key) == 0)
            return facts->at[i].text;
    return NULL;
}
