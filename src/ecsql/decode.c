/* Turns the columns of an SQLite row into the values that a user reads. */
#include "ecsql/decode.h"

#include <math.h>

#include "base/bytes.h"
#include "base/date.h"
#include "base/number.h"
#include "base/read/ascii.h"

/* The Julian days of the years 1 to 9999. */
static const double FIRST_DAY = 1721425.5;
static const double END_DAY = 5373484.5;

static bool print_date(pcf_buf *out, ecsql_kind kind, double day)
{
    static const size_t date_size = sizeof "2000-01-01" - 1;
    if (!(day >= FIRST_DAY && day < END_DAY))
        return false;
    char text[PCF_DATE_SIZE];
    size_t size = pcf_date_format(text, pcf_date_from_julian(day));
    if (kind == ECSQL_TIME)
        pcf_buf_puts(out, text + date_size + 1);
    else
        pcf_buf_add(out, text, kind == ECSQL_DATE ? date_size : size);
    if (kind == ECSQL_UTC)
        pcf_buf_putc(out, 'Z');
    return true;
}

static void print_id(pcf_buf *out, const pcf_imodel *imodel, ecsql_kind kind, int64_t id)
{
    const pcf_ec_class *cls = kind == ECSQL_CLASS_ID ? pcf_imodel_class(imodel, id) : NULL;
    if (cls) {
        pcf_buf_puts(out, cls->item.schema->name);
        pcf_buf_putc(out, '.');
        pcf_buf_puts(out, cls->item.name);
    } else if (id) {
        char text[PCF_NUMBER_SIZE];
        pcf_buf_add(out, text, pcf_format_id(text, id));
    } else {
        pcf_buf_putc(out, '0');
    }
}

static pcf_type decode_scalar(pcf_buf *out, const pcf_imodel *imodel, const ecsql_type *type, const pcf_value *value)
{
    bool is_integer = value->type == PCF_INT;
    if (is_integer && type->kind == ECSQL_BOOLEAN) {
        pcf_buf_puts(out, value->integer ? "true" : "false");
        return PCF_BOOL;
    }
    if (is_integer && (type->kind == ECSQL_ID || type->kind == ECSQL_CLASS_ID)) {
        print_id(out, imodel, type->kind, value->integer);
        return PCF_TEXT;
    }
    if ((is_integer || value->type == PCF_REAL) && ecsql_is_date(type) &&
        print_date(out, type->kind, is_integer ? (double)value->integer : value->real))
        return PCF_TEXT;
    if (value->type == PCF_BLOB && type->kind == ECSQL_GUID && value->size == PCF_GUID_SIZE) {
        pcf_guid_print(out, (const unsigned char *)value->bytes);
        return PCF_TEXT;
    }
    /* JSON has no infinity, but every reader takes this for one. */
    if (value->type == PCF_REAL && isinf(value->real))
        pcf_buf_puts(out, value->real < 0 ? "-9e999" : "9e999");
    else
        pcf_value_print(out, value);
    return value->type;
}

void ecsql_print_json(pcf_buf *out, pcf_type type, const char *text, size_t size)
{
    if (type == PCF_NULL)
        pcf_buf_puts(out, "null");
    else if (type == PCF_TEXT || type == PCF_BLOB)
        pcf_buf_json_text(out, text, size);
    else
        pcf_buf_add(out, text, size);
}

/* Append `"key":`, after a comma unless it is the first of its object. */
static void print_key(pcf_buf *out, const char *key)
{
    if (out->size > 0 && out->data[out->size - 1] != '{')
        pcf_buf_putc(out, ',');
    pcf_buf_json_text(out, key, strlen(key));
    pcf_buf_putc(out, ':');
}

/* Text that needs no escape is written where it belongs. Anything else is written again, from a copy. */
void ecsql_scalar_json(pcf_buf *out, const pcf_imodel *imodel, const ecsql_type *type, const pcf_value *value)
{
    const size_t quote = out->size;
    pcf_buf_putc(out, '"');
    pcf_type decoded = decode_scalar(out, imodel, type, value);
    if (out->failed)
        return;
    char *text = out->data + quote + 1;
    size_t size = out->size - quote - 1;
    if (decoded == PCF_TEXT && pcf_ascii_prefix(text, size, true) == size) {
        pcf_buf_putc(out, '"');
        return;
    }
    pcf_buf copy = {0};
    pcf_buf_add(&copy, text, size);
    out->size = quote;
    ecsql_print_json(out, decoded, pcf_buf_text(&copy), copy.size);
    out->failed |= copy.failed;
    pcf_buf_free(&copy);
}

static bool is_null(const ecsql_type *type, const pcf_value *parts)
{
    int width = type->kind == ECSQL_LINK ? 1 : (int)type->width;
    for (int i = 0; i < width; i++)
        if (parts[i].type != PCF_NULL)
            return false;
    return true;
}

static bool decode_if_array(pcf_buf *out, const pcf_imodel *imodel, const ecsql_type *type, const pcf_value *value)
{
    return type->kind == ECSQL_ARRAY && value->type == PCF_TEXT &&
           ecsql_decode_array(out, imodel, type, value->bytes, value->size);
}

/* Null members are left out. Translation has bounded the depth of any type whose parts it read. */
static void print_members(pcf_buf *out, const pcf_imodel *imodel, const ecsql_type *type, const pcf_value *parts)
{
    pcf_buf_putc(out, '{');
    for (size_t i = 0; i < type->member_count; parts += type->members[i++].type->width) {
        const ecsql_type *member = type->members[i].type;
        if (is_null(member, parts))
            continue;
        print_key(out, type->members[i].key);
        if (ecsql_has_members(member))
            print_members(out, imodel, member, parts);
        else if (!decode_if_array(out, imodel, member, parts))
            ecsql_scalar_json(out, imodel, member, parts);
    }
    pcf_buf_putc(out, '}');
}

pcf_type ecsql_decode(pcf_buf *out, const pcf_imodel *imodel, const ecsql_type *type, const pcf_value *parts)
{
    if (is_null(type, parts))
        return PCF_NULL;
    if (ecsql_has_members(type)) {
        print_members(out, imodel, type, parts);
        return PCF_JSON;
    }
    return decode_if_array(out, imodel, type, parts) ? PCF_JSON : decode_scalar(out, imodel, type, parts);
}
