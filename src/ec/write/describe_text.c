/* A schema as an outline for people: a line for each item, and below it one for each of its members. */
#include "ec/words.h"
#include "ec/write/describe.h"
#include "ec/xml_attributes.h"

enum { MAX_NAME_WIDTH = 32 };

typedef struct outline {
    pcf_buf *out;
    pcf_buf line;
    pcf_ec_describer describer;
} outline;

static void end_line(outline *o)
{
    pcf_buf_printable(o->out, pcf_buf_text(&o->line), o->line.size);
    pcf_buf_putc(o->out, '\n');
    pcf_buf_clear(&o->line);
}

/* What a line says in another way, or is too long or too common to help in an outline. */
static bool is_left_out(const pcf_ec_xml_attribute *xml_attribute)
{
    static const char *const keys[] = {"typeName", "relationshipName", "direction", "multiplicity",
                                       "value",    "description"};
    for (size_t i = 0; i < PCF_COUNT(keys); i++)
        if (strcmp(xml_attribute->key, keys[i]) == 0)
            return true;
    return strcmp(xml_attribute->key, "modifier") == 0 && strcmp(xml_attribute->text, "None") == 0;
}

static void end_with_attributes(outline *o, pcf_ec_xml_attributes xml_attributes)
{
    bool any = false;
    for (size_t i = 0; i < xml_attributes.count; i++) {
        if (is_left_out(&xml_attributes.at[i]))
            continue;
        pcf_buf_printf(&o->line, "%s%s: %s", any ? ", " : "  (", xml_attributes.at[i].key, xml_attributes.at[i].text);
        any = true;
    }
    pcf_buf_puts(&o->line, any ? ")" : "");
    end_line(o);
}

static void list_classes(outline *o, const char *before, const pcf_ec_class *const *classes, size_t count)
{
    for (size_t i = 0; i < count; i++)
        pcf_buf_printf(&o->line, "%s%s:%s", i ? ", " : before, PCF_EC_NAME(classes[i]));
}

static void list_members(outline *o, const pcf_ec_class *cls)
{
    for (const pcf_ec_word *noun = pcf_ec_end_nouns; noun->word && cls->type == PCF_EC_RELATIONSHIP_CLASS; noun++) {
        const pcf_ec_constraint *end = &cls->ends[noun->value];
        pcf_buf_printf(&o->line, "    %s %s", noun->word, pcf_ec_multiplicity_of(end).text);
        list_classes(o, " ", end->classes.at, end->classes.count);
        end_with_attributes(o, pcf_ec_end_xml_attributes(&o->describer, end));
    }
    size_t width = 0;
    for (size_t i = 0; i < cls->properties.count; i++) {
        size_t size = strlen(cls->properties.at[i]->name);
        width = size > width && size <= MAX_NAME_WIDTH ? size : width;
    }
    for (size_t i = 0; i < cls->properties.count; i++) {
        const pcf_ec_property *property = cls->properties.at[i];
        pcf_buf_printf(&o->line, "    %-*s  ", (int)width, property->name);
        pcf_ec_print_type(&o->line, property);
        end_with_attributes(o, pcf_ec_property_xml_attributes(&o->describer, property));
    }
}

static void list_enumerators(outline *o, const pcf_ec_enumeration *enumeration)
{
    for (size_t i = 0; i < enumeration->enumerators.count; i++) {
        const pcf_ec_enumerator *enumerator = &enumeration->enumerators.at[i];
        pcf_ec_xml_attributes xml_attributes = pcf_ec_enumerator_xml_attributes(&o->describer, enumeration, enumerator);
        const char *value = pcf_ec_xml_attribute_text(&xml_attributes, "value");
        pcf_buf_printf(&o->line, "    %s = %s", enumerator->name, value ? value : "");
        end_with_attributes(o, xml_attributes);
    }
}

static void list_item(outline *o, const pcf_ec_item *item)
{
    const pcf_ec_class *cls = item->kind == PCF_EC_ITEM_CLASS ? (const pcf_ec_class *)item : NULL;
    pcf_buf_printf(&o->line, "  %s %s", pcf_ec_item_noun(item), item->name);
    if (cls)
        list_classes(o, " : ", cls->bases.at, cls->bases.count);
    end_with_attributes(o, pcf_ec_item_xml_attributes(&o->describer, item));
    if (cls)
        list_members(o, cls);
    else if (item->kind == PCF_EC_ITEM_ENUMERATION)
        list_enumerators(o, (const pcf_ec_enumeration *)item);
}

void pcf_ec_describe_text(pcf_buf *out, const pcf_ec_schema *schema)
{
    outline o = {.out = out};
    pcf_buf_printf(&o.line, "%s " PCF_EC_VERSION_FORMAT ", ECXML %u.%u%s", schema->name,
                   PCF_EC_VERSION(schema->version), schema->xml_major, schema->xml_minor,
                   schema->reduced ? ", reduced" : "");
    end_with_attributes(&o, pcf_ec_schema_xml_attributes(&o.describer, schema));
    for (size_t i = 0; i < schema->references.count; i++) {
        const pcf_ec_schema *reference = schema->references.at[i];
        pcf_buf_printf(&o.line, "  references %s " PCF_EC_VERSION_FORMAT, reference->name,
                       PCF_EC_VERSION(reference->version));
        end_line(&o);
    }
    for (size_t i = 0; i < schema->items.count; i++)
        list_item(&o, schema->items.at[i]);
    out->failed = out->failed || o.line.failed || o.describer.failed;
    pcf_buf_free(&o.line);
    pcf_arena_free(&o.describer.arena);
}
