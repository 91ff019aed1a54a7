/* From the YAML of a value to an expression in a DMO's slot. */
#include <string.h>

#include "base/number.h"
#include "base/value.h"
#include "connector/nodes/dmo.h"
#include "source/source.h"

const pcf_yaml *pcf_literal_of(const pcf_yaml *value)
{
    if (value->kind == PCF_YAML_MAP)
        return pcf_yaml_get(value, "value");
    return value->kind == PCF_YAML_TEXT || value->kind == PCF_YAML_LIST ? NULL : value;
}

static pcf_value scalar_value(const pcf_yaml *scalar)
{
    pcf_value value = pcf_null();
    size_t size = strlen(scalar->text);
    if (scalar->kind == PCF_YAML_BOOL)
        value = pcf_bool(scalar->text[0] == 't');
    else if (scalar->kind == PCF_YAML_INT && pcf_parse_int(&value.integer, scalar->text, size))
        value.type = PCF_INT;
    else if (scalar->kind == PCF_YAML_REAL && pcf_parse_real(&value.real, scalar->text, size))
        value.type = PCF_REAL;
    else if (scalar->kind == PCF_YAML_TEXT)
        value = pcf_text(scalar->text);
    return value;
}

static void write_json(pcf_buf *out, const pcf_yaml *yaml)
{
    if (yaml->kind == PCF_YAML_NULL) {
        pcf_buf_puts(out, "null");
    } else if (yaml->kind == PCF_YAML_TEXT) {
        pcf_buf_json_text(out, yaml->text, strlen(yaml->text));
    } else if (pcf_yaml_is_scalar(yaml)) {
        pcf_value value = scalar_value(yaml);
        pcf_value_print(out, &value);
    } else {
        bool is_map = yaml->kind == PCF_YAML_MAP;
        pcf_buf_putc(out, is_map ? '{' : '[');
        for (size_t i = 0; i < yaml->items.count; i++) {
            const pcf_yaml *item = yaml->items.at[i];
            pcf_buf_puts(out, i ? "," : "");
            if (is_map) {
                pcf_buf_json_text(out, item->name, strlen(item->name));
                pcf_buf_putc(out, ':');
            }
            write_json(out, item);
        }
        pcf_buf_putc(out, is_map ? '}' : ']');
    }
}

static bool is_constant(const pcf_yaml *value)
{
    if (value->kind != PCF_YAML_LIST)
        return pcf_literal_of(value) != NULL;
    for (size_t i = 0; i < value->items.count; i++) {
        if (!is_constant(value->items.at[i]))
            return false;
    }
    return true;
}

/** Write a literal, or a list of literals, as JSON. */
static void write_constant(pcf_buf *out, const pcf_yaml *value)
{
    if (value->kind != PCF_YAML_LIST) {
        write_json(out, pcf_literal_of(value));
        return;
    }
    pcf_buf_putc(out, '[');
    for (size_t i = 0; i < value->items.count; i++) {
        pcf_buf_puts(out, i ? "," : "");
        write_constant(out, value->items.at[i]);
    }
    pcf_buf_putc(out, ']');
}

/** Inside a larger expression, text cannot be tried as an attribute's name first. It is taken for one if it is only
 *  words, perhaps with a unit in brackets after a space: `Grid X (m)`. */
static bool looks_like_attribute(const char *text)
{
    const char *unit = strstr(text, " (");
    size_t size = unit && strchr(unit, ')') == text + strlen(text) - 1 ? (size_t)(unit - text) : strlen(text);
    bool is_case = pcf_text_is(text, strcspn(text, " "), "case") && size > 4 && pcf_text_is(text + size - 4, 4, " end");
    return !pcf_is_digit(text[0]) && !is_case && !pcf_same_name(text, "null") &&
           strcspn(text, "+-*/%|<>=!&~,'\"()[]`") >= size;
}

/** Write an SQLite expression for a value that is, or is in, a list. */
static void write_expression(pcf_buf *out, const pcf_yaml *value)
{
    if (is_constant(value)) {
        pcf_buf json = {0};
        write_constant(&json, value);
        pcf_buf_puts(out, "json(");
        pcf_buf_sql_text(out, pcf_buf_text(&json));
        pcf_buf_putc(out, ')');
        out->failed |= json.failed;
        pcf_buf_free(&json);
    } else if (value->kind == PCF_YAML_LIST) {
        for (size_t i = 0; i < value->items.count; i++) {
            pcf_buf_puts(out, i ? ", " : "json_array(");
            write_expression(out, value->items.at[i]);
        }
        pcf_buf_putc(out, ')');
    } else if (looks_like_attribute(value->text)) {
        pcf_buf_sql_name(out, value->text);
    } else {
        pcf_buf_printf(out, "(%s)", value->text);
    }
}

void pcf_keep_as_typed(pcf_expr *expr, const pcf_ec_property *property)
{
    if (expr->kind == PCF_EXPR_LITERAL && property->kind == PCF_EC_PRIMITIVE && property->type == PCF_EC_STRING &&
        (expr->literal.type == PCF_INT || expr->literal.type == PCF_REAL))
        expr->literal = pcf_text(expr->text);
}

static pcf_slot add(pcf_compiler *c, pcf_dmo *dmo, pcf_expr expr)
{
    return PCF_APPEND(c, dmo->values, expr) ? (pcf_slot)dmo->values.count - 1 : PCF_NO_SLOT;
}

pcf_slot pcf_add_attribute(pcf_compiler *c, pcf_dmo *dmo, const char *name, pcf_place place)
{
    return add(c, dmo, (pcf_expr){.kind = PCF_EXPR_ATTRIBUTE, .text = name, .place = place});
}

/** The text that `write` makes of `value`, in the connector's arena. */
static const char *render(pcf_compiler *c, void (*write)(pcf_buf *, const pcf_yaml *), const pcf_yaml *value)
{
    pcf_buf buf = {0};
    write(&buf, value);
    const char *text = pcf_compile_allocated(c, !buf.failed) ? pcf_compile_printf(c, "%s", pcf_buf_text(&buf)) : "";
    pcf_buf_free(&buf);
    return text;
}

pcf_slot pcf_add_value(pcf_compiler *c, pcf_dmo *dmo, const pcf_yaml *value)
{
    if (!value)
        return PCF_NO_SLOT;
    pcf_expr expr = {.kind = PCF_EXPR_LITERAL, .text = "", .place = pcf_compile_place(c, value)};
    const pcf_yaml *literal = pcf_literal_of(value);
    if (literal && pcf_yaml_is_scalar(literal)) {
        expr.text = literal->text;
        expr.literal = scalar_value(literal);
    } else if (is_constant(value)) {
        expr.text = render(c, write_constant, value);
        expr.literal = pcf_bytes(PCF_JSON, expr.text, strlen(expr.text));
    } else if (value->kind != PCF_YAML_MAP) {
        expr.kind = PCF_EXPR_TEXT;
        expr.text = value->kind == PCF_YAML_LIST ? render(c, write_expression, value) : value->text;
        if (c->status == PCF_OK && pcf_yaml_is_sound(value))
            pcf_compile_passed(c, pcf_expr_check(&expr, c->diags));
    }
    return add(c, dmo, expr);
}

pcf_slots pcf_add_values(pcf_compiler *c, pcf_dmo *dmo, const pcf_yaml *values)
{
    size_t first = dmo->values.count;
    if (values && values->kind == PCF_YAML_LIST) {
        for (size_t i = 0; i < values->items.count; i++)
            pcf_add_value(c, dmo, values->items.at[i]);
    } else {
        pcf_add_value(c, dmo, values);
    }
    size_t count = dmo->values.count - first;
    return (pcf_slots){count ? (pcf_slot)first : PCF_NO_SLOT, count};
}
