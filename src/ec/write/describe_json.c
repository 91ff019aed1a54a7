/* A schema as JSON. Members are named as the attributes of ECXML are. */
#include "ec/words.h"
#include "ec/write/describe.h"
#include "ec/xml_attributes.h"

typedef struct describer {
    pcf_buf *out;
    pcf_ec_describer describer;
} describer;

/* Start a member, or with a NULL `key` an item of an array. */
static void start(describer *d, const char *key)
{
    if (d->out->size > 0 && !strchr("{[", d->out->data[d->out->size - 1]))
        pcf_buf_putc(d->out, ',');
    if (key) {
        pcf_buf_json_text(d->out, key, strlen(key));
        pcf_buf_putc(d->out, ':');
    }
}

static void begin(describer *d, const char *key, char bracket)
{
    start(d, key);
    pcf_buf_putc(d->out, bracket);
}

static void put(describer *d, const char *key, const char *text)
{
    if (!text)
        return;
    start(d, key);
    pcf_buf_json_text(d->out, text, strlen(text));
}

static void put_xml_attributes(describer *d, pcf_ec_xml_attributes xml_attributes)
{
    for (size_t i = 0; i < xml_attributes.count; i++) {
        if (xml_attributes.at[i].literal) {
            start(d, xml_attributes.at[i].key);
            pcf_buf_puts(d->out, xml_attributes.at[i].text);
        } else {
            put(d, xml_attributes.at[i].key, xml_attributes.at[i].text);
        }
    }
}

static void put_classes(describer *d, const char *key, const pcf_ec_class *const *classes, size_t count)
{
    begin(d, key, '[');
    for (size_t i = 0; i < count; i++)
        put(d, NULL, pcf_ec_item_reference(&d->describer, &classes[i]->item));
    pcf_buf_putc(d->out, ']');
}

static void put_custom_attributes(describer *d, const pcf_ec_attributes *attributes)
{
    if (attributes->count == 0)
        return;
    begin(d, "customAttributes", '[');
    for (size_t i = 0; i < attributes->count; i++)
        put(d, NULL, pcf_ec_item_reference(&d->describer, &attributes->at[i].cls->item));
    pcf_buf_putc(d->out, ']');
}

static void put_class(describer *d, const pcf_ec_class *cls)
{
    put_classes(d, "baseClasses", cls->bases.at, cls->bases.count);
    put_custom_attributes(d, &cls->attributes);
    for (const pcf_ec_word *noun = pcf_ec_end_nouns; noun->word && cls->type == PCF_EC_RELATIONSHIP_CLASS; noun++) {
        const pcf_ec_constraint *end = &cls->ends[noun->value];
        begin(d, noun->word, '{');
        put_xml_attributes(d, pcf_ec_end_xml_attributes(&d->describer, end));
        put_classes(d, "classes", end->classes.at, end->classes.count);
        put_custom_attributes(d, &end->attributes);
        pcf_buf_putc(d->out, '}');
    }
    begin(d, "properties", '[');
    for (size_t i = 0; i < cls->properties.count; i++) {
        const pcf_ec_property *property = cls->properties.at[i];
        begin(d, NULL, '{');
        put(d, "name", property->name);
        put(d, "kind", pcf_ec_word_for(pcf_ec_property_tags, (int)property->kind));
        put_xml_attributes(d, pcf_ec_property_xml_attributes(&d->describer, property));
        put_custom_attributes(d, &property->attributes);
        pcf_buf_putc(d->out, '}');
    }
    pcf_buf_putc(d->out, ']');
}

static void put_enumerators(describer *d, const pcf_ec_enumeration *enumeration)
{
    begin(d, "enumerators", '[');
    for (size_t i = 0; i < enumeration->enumerators.count; i++) {
        const pcf_ec_enumerator *enumerator = &enumeration->enumerators.at[i];
        begin(d, NULL, '{');
        put(d, "name", enumerator->name);
        put_xml_attributes(d, pcf_ec_enumerator_xml_attributes(&d->describer, enumeration, enumerator));
        pcf_buf_putc(d->out, '}');
    }
    pcf_buf_putc(d->out, ']');
}

static void put_composite(describer *d, const pcf_ec_format *format)
{
    if (format->units.count == 0)
        return;
    begin(d, "composite", '{');
    put_xml_attributes(d, pcf_ec_composite_xml_attributes(&d->describer, format));
    begin(d, "units", '[');
    for (size_t i = 0; i < format->units.count; i++)
        put(d, NULL, pcf_ec_item_reference(&d->describer, &format->units.at[i].unit->item));
    pcf_buf_puts(d->out, "]}");
}

static void put_item(describer *d, const pcf_ec_item *item)
{
    begin(d, NULL, '{');
    put(d, "name", item->name);
    put(d, "kind", pcf_ec_item_tag(item));
    put_xml_attributes(d, pcf_ec_item_xml_attributes(&d->describer, item));
    if (item->kind == PCF_EC_ITEM_CLASS)
        put_class(d, (const pcf_ec_class *)item);
    else if (item->kind == PCF_EC_ITEM_ENUMERATION)
        put_enumerators(d, (const pcf_ec_enumeration *)item);
    else if (item->kind == PCF_EC_ITEM_FORMAT)
        put_composite(d, (const pcf_ec_format *)item);
    pcf_buf_putc(d->out, '}');
}

static void put_identity(describer *d, const pcf_ec_schema *schema)
{
    put(d, "name", schema->name);
    pcf_buf_printf(d->out, ",\"version\":\"" PCF_EC_VERSION_FORMAT "\"", PCF_EC_VERSION(schema->version));
}

void pcf_ec_describe_json(pcf_buf *out, const pcf_ec_schema *schema)
{
    describer d = {.out = out};
    pcf_buf_putc(out, '{');
    put_identity(&d, schema);
    put_xml_attributes(&d, pcf_ec_schema_xml_attributes(&d.describer, schema));
    pcf_buf_printf(out, ",\"ecxml\":\"%u.%u\",\"reduced\":%s", schema->xml_major, schema->xml_minor,
                   pcf_ec_word_for(pcf_ec_booleans, schema->reduced));
    begin(&d, "references", '[');
    for (size_t i = 0; i < schema->references.count; i++) {
        begin(&d, NULL, '{');
        put_identity(&d, schema->references.at[i]);
        pcf_buf_putc(out, '}');
    }
    pcf_buf_putc(out, ']');
    put_custom_attributes(&d, &schema->attributes);
    begin(&d, "items", '[');
    for (size_t i = 0; i < schema->items.count; i++)
        put_item(&d, schema->items.at[i]);
    pcf_buf_puts(out, "]}");
    out->failed = out->failed || d.describer.failed;
    pcf_arena_free(&d.describer.arena);
}
