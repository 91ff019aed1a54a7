/* Writing a schema as ECXML 3.2. Each reference goes by its own alias, as in an iModel. */
#include "ec/write/ecxml.h"

#include "ec/custom_attribute.h"
#include "ec/words.h"
#include "ec/xml_attributes.h"

enum { INDENT = 4 };

typedef struct writer {
    pcf_buf *out;
    pcf_ec_describer describer;
    int depth;
    bool in_tag; /* The last start tag still lacks its `>`. */
} writer;

static void start_line(writer *w)
{
    pcf_buf_printf(w->out, "%s%*s", w->in_tag ? ">\n" : "", w->depth * INDENT, "");
    w->in_tag = false;
}

static void open_tag(writer *w, const char *tag)
{
    start_line(w);
    pcf_buf_printf(w->out, "<%s", tag);
    w->in_tag = true;
    w->depth++;
}

static void close_tag(writer *w, const char *tag)
{
    w->depth--;
    if (w->in_tag)
        pcf_buf_puts(w->out, "/>\n");
    else
        pcf_buf_printf(w->out, "%*s</%s>\n", w->depth * INDENT, "", tag);
    w->in_tag = false;
}

static void close_with_text(writer *w, const char *tag, const char *text)
{
    pcf_buf_putc(w->out, '>');
    pcf_ec_xml_escape(w->out, text);
    pcf_buf_printf(w->out, "</%s>\n", tag);
    w->in_tag = false;
    w->depth--;
}

static void put(writer *w, const char *key, const char *text)
{
    if (!text)
        return;
    pcf_buf_printf(w->out, " %s=\"", key);
    pcf_ec_xml_escape(w->out, text);
    pcf_buf_putc(w->out, '"');
}

static void put_xml_attributes(writer *w, pcf_ec_xml_attributes xml_attributes)
{
    for (size_t i = 0; i < xml_attributes.count; i++)
        put(w, xml_attributes.at[i].key, xml_attributes.at[i].text);
}

static void put_version(writer *w, pcf_ec_version version)
{
    pcf_buf_printf(w->out, " version=\"" PCF_EC_VERSION_FORMAT "\"", PCF_EC_VERSION(version));
}

static void write_custom_attributes(writer *w, const pcf_ec_attributes *attributes)
{
    if (attributes->count == 0)
        return;
    open_tag(w, "ECCustomAttributes");
    for (size_t i = 0; i < attributes->count; i++) {
        start_line(w);
        pcf_ec_xml_write(w->out, &attributes->at[i]);
        pcf_buf_putc(w->out, '\n');
    }
    close_tag(w, "ECCustomAttributes");
}

static void write_end(writer *w, const pcf_ec_class *cls, const pcf_ec_word *tag)
{
    const pcf_ec_constraint *end = &cls->ends[tag->value];
    pcf_ec_xml_attributes xml_attributes = pcf_ec_end_xml_attributes(&w->describer, end);
    open_tag(w, tag->word);
    put_xml_attributes(w, xml_attributes);
    if (!pcf_ec_xml_attribute_text(&xml_attributes, "roleLabel"))
        put(w, "roleLabel", cls->item.name); /* ECXML demands one, and an iModel does not. */
    write_custom_attributes(w, &end->attributes);
    for (size_t i = 0; i < end->classes.count; i++) {
        open_tag(w, "Class");
        put(w, "class", pcf_ec_item_reference(&w->describer, &end->classes.at[i]->item));
        close_tag(w, "Class");
    }
    close_tag(w, tag->word);
}

static void write_class(writer *w, const pcf_ec_class *cls)
{
    for (size_t i = 0; i < cls->bases.count; i++) {
        open_tag(w, "BaseClass");
        close_with_text(w, "BaseClass", pcf_ec_item_reference(&w->describer, &cls->bases.at[i]->item));
    }
    write_custom_attributes(w, &cls->attributes);
    for (const pcf_ec_word *tag = pcf_ec_end_tags; tag->word && cls->type == PCF_EC_RELATIONSHIP_CLASS; tag++)
        write_end(w, cls, tag);
    for (size_t i = 0; i < cls->properties.count; i++) {
        const pcf_ec_property *property = cls->properties.at[i];
        const char *tag = pcf_ec_word_for(pcf_ec_property_tags, (int)property->kind);
        open_tag(w, tag);
        put(w, "propertyName", property->name);
        put_xml_attributes(w, pcf_ec_property_xml_attributes(&w->describer, property));
        write_custom_attributes(w, &property->attributes);
        close_tag(w, tag);
    }
}

static void write_enumerators(writer *w, const pcf_ec_enumeration *enumeration)
{
    for (size_t i = 0; i < enumeration->enumerators.count; i++) {
        const pcf_ec_enumerator *enumerator = &enumeration->enumerators.at[i];
        open_tag(w, "ECEnumerator");
        put(w, "name", enumerator->name);
        put_xml_attributes(w, pcf_ec_enumerator_xml_attributes(&w->describer, enumeration, enumerator));
        close_tag(w, "ECEnumerator");
    }
}

static void write_composite(writer *w, const pcf_ec_format *format)
{
    if (format->units.count == 0)
        return;
    open_tag(w, "Composite");
    put_xml_attributes(w, pcf_ec_composite_xml_attributes(&w->describer, format));
    for (size_t i = 0; i < format->units.count; i++) {
        open_tag(w, "Unit");
        put(w, "label", format->units.at[i].label);
        close_with_text(w, "Unit", pcf_ec_item_reference(&w->describer, &format->units.at[i].unit->item));
    }
    close_tag(w, "Composite");
}

static void write_item(writer *w, const pcf_ec_item *item)
{
    open_tag(w, pcf_ec_item_tag(item));
    put(w, "typeName", item->name);
    put_xml_attributes(w, pcf_ec_item_xml_attributes(&w->describer, item));
    if (item->kind == PCF_EC_ITEM_CLASS)
        write_class(w, (const pcf_ec_class *)item);
    else if (item->kind == PCF_EC_ITEM_ENUMERATION)
        write_enumerators(w, (const pcf_ec_enumeration *)item);
    else if (item->kind == PCF_EC_ITEM_FORMAT)
        write_composite(w, (const pcf_ec_format *)item);
    close_tag(w, pcf_ec_item_tag(item));
}

static void write_schema(writer *w, const pcf_ec_schema *schema)
{
    pcf_buf_puts(w->out, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
    open_tag(w, "ECSchema");
    put(w, "schemaName", schema->name);
    put_version(w, schema->version);
    put_xml_attributes(w, pcf_ec_schema_xml_attributes(&w->describer, schema));
    put(w, "xmlns", "http://www.bentley.com/schemas/Bentley.ECXML.3.2");
    for (size_t i = 0; i < schema->references.count; i++) {
        const pcf_ec_schema *reference = schema->references.at[i];
        open_tag(w, "ECSchemaReference");
        put(w, "name", reference->name);
        put_version(w, reference->version);
        put(w, "alias", reference->alias);
        close_tag(w, "ECSchemaReference");
    }
    write_custom_attributes(w, &schema->attributes);
    for (size_t i = 0; i < schema->items.count; i++)
        write_item(w, schema->items.at[i]);
    close_tag(w, "ECSchema");
}

void pcf_ec_write_understood(pcf_buf *out, const pcf_ec_schema *schema)
{
    writer w = {.out = out, .describer = {.home = schema}};
    write_schema(&w, schema);
    pcf_arena_free(&w.describer.arena);
    out->failed = out->failed || w.describer.failed;
}

pcf_status pcf_ec_write_xml(pcf_buf *out, const pcf_ec_schema *schema, pcf_diags *diags)
{
    if (pcf_ec_is_newer(schema) || schema->reduced) {
        pcf_error(diags, PCF_DIAG_ECXML_NEWER, &schema->place,
                  "%s (ECXML %u.%u) may hold what this version of pcf does not understand, so it cannot be exported",
                  schema->name, schema->xml_major, schema->xml_minor);
        pcf_hint(diags, "use the schema's own file, or the tool that wrote it");
        return PCF_ERR_CONFIG;
    }
    pcf_ec_write_understood(out, schema);
    return out->failed ? pcf_nomem(diags) : PCF_OK;
}
