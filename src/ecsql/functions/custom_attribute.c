/* XmlCAToJson(): a stored custom attribute as the JSON that the engine gives for it. */
#include "ec/custom_attribute.h"
#include "base/number.h"
#include "ecsql/functions/functions.h"

static void print_string(pcf_buf *out, const char *text)
{
    pcf_buf_json_text(out, text, strlen(text));
}

static void print_primitive(pcf_buf *out, pcf_ec_primitive type, const char *text)
{
    char digits[PCF_NUMBER_SIZE];
    int64_t integer = 0;
    double real = 0;
    if (type == PCF_EC_BOOLEAN)
        pcf_buf_puts(out, pcf_same_name(text, "true") || strcmp(text, "1") == 0 ? "true" : "false");
    else if ((type == PCF_EC_INT || type == PCF_EC_LONG) && pcf_parse_int(&integer, text, strlen(text)))
        pcf_buf_add(out, digits, pcf_format_int(digits, integer));
    else if (type == PCF_EC_DOUBLE && pcf_parse_real(&real, text, strlen(text)))
        pcf_buf_add(out, digits, pcf_format_real(digits, real));
    else
        print_string(out, text);
}

/* The XML reader has bounded the depth of `xml`, and with it this recursion. */
static void print_members(pcf_buf *out, const pcf_ec_class *cls, const pcf_ec_xml *xml);

static void print_item(pcf_buf *out, const pcf_ec_property *property, const pcf_ec_xml *xml)
{
    if (property->struct_class)
        print_members(out, property->struct_class, xml);
    else
        print_primitive(out, property->type, xml->text);
}

static void print_property(pcf_buf *out, const pcf_ec_property *property, const pcf_ec_xml *xml)
{
    if (property->kind != PCF_EC_PRIMITIVE_ARRAY && property->kind != PCF_EC_STRUCT_ARRAY) {
        print_item(out, property, xml);
        return;
    }
    pcf_buf_putc(out, '[');
    for (size_t i = 0; i < xml->children.count; i++) {
        pcf_buf_puts(out, i ? "," : "");
        print_item(out, property, xml->children.at[i]);
    }
    pcf_buf_putc(out, ']');
}

/* The child with the least name after `previous`, or NULL: the engine orders members by name. */
static const pcf_ec_xml *next_by_name(const pcf_ec_xml *parent, const char *previous)
{
    const pcf_ec_xml *next = NULL;
    for (size_t i = 0; i < parent->children.count; i++) {
        const pcf_ec_xml *child = parent->children.at[i];
        if (strcmp(child->name, previous) > 0 && (!next || strcmp(child->name, next->name) < 0))
            next = child;
    }
    return next;
}

static void print_members(pcf_buf *out, const pcf_ec_class *cls, const pcf_ec_xml *xml)
{
    const char *separator = "";
    pcf_buf_putc(out, '{');
    for (const pcf_ec_xml *child = next_by_name(xml, ""); child; child = next_by_name(xml, child->name)) {
        const pcf_ec_property *property = pcf_ec_find_property(cls, child->name);
        if (!property)
            continue;
        pcf_buf_puts(out, separator);
        print_string(out, property->name);
        pcf_buf_putc(out, ':');
        print_property(out, property, child);
        separator = ",";
    }
    pcf_buf_putc(out, '}');
}

static void print_attribute(pcf_buf *out, const pcf_ec_class *cls, const pcf_ec_xml *xml)
{
    const pcf_ec_schema *schema = cls->item.schema;
    pcf_buf_putc(out, '{');
    print_string(out, cls->item.name);
    pcf_buf_putc(out, ':');
    print_members(out, cls, xml);
    pcf_buf_puts(out, ",\"ecClass\":");
    print_string(out, cls->item.name);

    pcf_buf version = {0};
    pcf_buf_printf(&version, "%s.%02u.%02u", schema->name, schema->version.read, schema->version.minor);
    pcf_buf_puts(out, ",\"ecSchema\":");
    print_string(out, pcf_buf_text(&version));
    pcf_buf_putc(out, '}');
    out->failed |= version.failed;
    pcf_buf_free(&version);
}

void ecsql_attribute_to_json(sqlite3_context *call, int count, sqlite3_value **args)
{
    (void)count;
    const pcf_ec_class *cls = pcf_imodel_class(sqlite3_user_data(call), sqlite3_value_int64(args[0]));
    const char *text = (const char *)sqlite3_value_text(args[1]);
    pcf_arena arena = {0};
    const pcf_ec_xml *xml = NULL;
    if (cls && text && pcf_ec_xml_parse(&xml, &arena, text) == PCF_ERR_NOMEM) {
        sqlite3_result_error_nomem(call);
    } else if (xml) {
        pcf_buf json = {0};
        print_attribute(&json, cls, xml);
        ecsql_result_text(call, &json);
    }
    pcf_arena_free(&arena);
}
