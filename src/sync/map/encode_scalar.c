/* The stored form of each primitive type. */
#include "sync/map/encode.h"

#include <float.h>
#include <math.h>

#include "base/bytes.h"
#include "base/date.h"
#include "base/number.h"
#include "base/text.h"
#include "imodel/geometry/format.h"
#include "source/values/spelling.h"
#include "sync/job/source_row.h"

pcf_status pcf_encode_refuse(pcf_encoder *encoder, const char *format, ...)
{
    va_list args;
    va_start(args, format);
    encoder->why = pcf_arena_vprintf(&encoder->ctx->row_memory, format, args);
    va_end(args);
    return encoder->why ? PCF_ERR_SOURCE : pcf_nomem(encoder->ctx->diags);
}

static bool has_decimals(const pcf_encoder *encoder, const pcf_value *in)
{
    pcf_value number = pcf_null();
    bool ambiguous = false;
    return !pcf_scan_convert(&number, &ambiguous, encoder->scan, encoder->slot, in, PCF_TO_REAL) &&
           number.type == PCF_REAL && number.real != floor(number.real);
}

static const char *fix_for(const pcf_encoder *encoder, const pcf_value *in, pcf_target target)
{
    if (target == PCF_TO_INT && has_decimals(encoder, in))
        return "to allow decimals, change the property's type to double";
    switch (target) {
    case PCF_TO_BOOL:
        return "write the value as true or false, or use a comparison such as x = 'open'" PCF_IF_IT_MEANS_NONE;
    case PCF_TO_INSTANT:
        return "write the date as 2017-03-31, or with a time as 2017-03-31 14:30" PCF_IF_IT_MEANS_NONE;
    case PCF_TO_TIME:
        return "write the time as 14:30 or 14:30:15" PCF_IF_IT_MEANS_NONE;
    default:
        return "fix the value in the source, or remove a unit with replace(x, ' kg', '')" PCF_IF_IT_MEANS_NONE;
    }
}

static pcf_status convert(pcf_value *out, pcf_encoder *encoder, const pcf_value *in, pcf_target target)
{
    const char *why = pcf_scan_convert(out, &encoder->ambiguous, encoder->scan, encoder->slot, in, target);
    if (!why)
        return PCF_OK;
    /* This copies `why`, which the next conversion may overwrite. */
    pcf_status status = pcf_encode_refuse(encoder, "%s", why);
    encoder->fix = fix_for(encoder, in, target);
    return status;
}

static pcf_status to_int(pcf_value *out, pcf_encoder *encoder, const pcf_value *in)
{
    PCF_TRY(convert(out, encoder, in, PCF_TO_INT));
    if (out->type != PCF_NULL && (out->integer < INT32_MIN || out->integer > INT32_MAX))
        return pcf_encode_refuse(encoder, "is out of range for the type int (use the type long)");
    return PCF_OK;
}

static pcf_status write_out_exponent(pcf_value *out, pcf_encoder *encoder, const pcf_value *number)
{
    pcf_buf text = {0};
    pcf_spelling_print(&text, number);
    *out = pcf_text(pcf_arena_take(&encoder->ctx->row_memory, &text));
    return out->type == PCF_NULL ? pcf_nomem(encoder->ctx->diags) : PCF_OK;
}

static pcf_status to_string(pcf_value *out, pcf_encoder *encoder, const pcf_value *in)
{
    if (in->type == PCF_BLOB)
        return pcf_encode_refuse(encoder, "is binary, not text");
    if (pcf_has_bytes(in)) {
        *out = pcf_bytes(PCF_TEXT, in->bytes, in->size);
        return memchr(in->bytes, '\0', in->size)
                   ? pcf_encode_refuse(encoder,
                                       "contains a NUL character, which iTwin tools would read as the end of the text")
                   : PCF_OK;
    }
    if (in->type == PCF_BOOL) {
        *out = pcf_text(in->integer ? "true" : "false");
        return PCF_OK;
    }
    char *text = pcf_arena_alloc(&encoder->ctx->row_memory, 1, PCF_NUMBER_SIZE);
    if (!text)
        return pcf_nomem(encoder->ctx->diags);
    size_t size = in->type == PCF_INT ? pcf_format_int(text, in->integer) : pcf_format_real(text, in->real);
    *out = pcf_bytes(PCF_TEXT, text, size);
    return memchr(text, '+', size) ? write_out_exponent(out, encoder, in) : PCF_OK;
}

static pcf_status to_date(pcf_value *out, pcf_encoder *encoder, const pcf_ec_property *property, const pcf_value *in)
{
    const pcf_ec_xml *info = pcf_ec_find_attribute(&property->attributes, "CoreCustomAttributes:DateTimeInfo");
    const char *component = pcf_ec_xml_text(info, "DateTimeComponent");
    bool is_time = pcf_same_name(component, "TimeOfDay");
    PCF_TRY(convert(out, encoder, in, is_time ? PCF_TO_TIME : PCF_TO_INSTANT));
    if (out->type == PCF_NULL)
        return PCF_OK;
    if (pcf_same_name(component, "Date") && out->integer % PCF_DAY_MS != 0)
        return pcf_encode_refuse(encoder, "has a time of day, but the property stores only a date");
    *out = pcf_real(pcf_date_to_julian(out->integer + (is_time ? PCF_TIME_OF_DAY_BASE : 0)));
    return PCF_OK;
}

static pcf_status to_binary(pcf_value *out, pcf_encoder *encoder, const pcf_ec_property *property, const pcf_value *in)
{
    static const char geometry_mark[] = PCF_VARIANT_PREFIX;
    bool is_guid = pcf_same_name(property->extended_type, "BeGuid");
    *out = *in;
    if (in->type == PCF_TEXT) {
        unsigned char *bytes = pcf_arena_alloc(&encoder->ctx->row_memory, 1, in->size);
        size_t size = 0;
        if (!bytes)
            return pcf_nomem(encoder->ctx->diags);
        if (is_guid ? pcf_hex_parse(bytes, &size, in->bytes, in->size, "{}- ")
                    : pcf_base64_parse(bytes, &size, in->bytes, in->size))
            *out = pcf_bytes(PCF_BLOB, bytes, size);
    }
    if (out->type != PCF_BLOB || (is_guid && out->size != PCF_GUID_SIZE))
        return pcf_encode_refuse(encoder, is_guid ? "is not a GUID" : "is not base64");
    if (property->type == PCF_EC_IGEOMETRY &&
        (out->size < sizeof geometry_mark || memcmp(out->bytes, geometry_mark, sizeof geometry_mark - 1) != 0))
        return pcf_encode_refuse(encoder, "is not geometry in Bentley's FlatBuffer format");
    return PCF_OK;
}

static pcf_value enumerator_value(const pcf_ec_enumeration *enumeration, const pcf_ec_enumerator *enumerator)
{
    return enumeration->type == PCF_EC_INT ? pcf_int(enumerator->integer) : pcf_text(enumerator->string);
}

/* By its value, else by its name or label. `text` is trimmed. */
static const pcf_ec_enumerator *find_enumerator(const pcf_ec_enumeration *enumeration, pcf_value text, bool is_inline)
{
    int64_t number = 0;
    bool is_number = pcf_parse_int(&number, text.bytes, text.size);
    const pcf_ec_enumerator *named = NULL;
    size_t fitting = 0;
    for (size_t i = 0; i < enumeration->enumerators.count; i++) {
        const pcf_ec_enumerator *enumerator = &enumeration->enumerators.at[i];
        const char *string = enumeration->type == PCF_EC_INT ? NULL : enumerator->string;
        if (string ? strlen(string) == text.size && memcmp(string, text.bytes, text.size) == 0
                   : is_number && number == enumerator->integer)
            return enumerator;
        const char *const spellings[] = {string, enumerator->name, enumerator->label};
        bool fits = false;
        for (size_t j = 0; j < PCF_COUNT(spellings) && !fits; j++)
            fits = spellings[j] && pcf_text_is(text.bytes, text.size, spellings[j]);
        if (fits && fitting++ == 0)
            named = enumerator;
    }
    /* Only inline values can differ in nothing but case. */
    return is_inline && fitting > 1 ? NULL : named;
}

static pcf_status refuse_choice(pcf_encoder *encoder)
{
    enum { MOST_SHOWN = 8 };
    size_t count = encoder->choices->enumerators.count;
    if (count > MOST_SHOWN)
        return pcf_encode_refuse(encoder, "is not one of the %zu values in the property's 'enum'", count);
    pcf_buf list = {0};
    for (size_t i = 0; i < count; i++)
        pcf_buf_printf(&list, "%s'%s'", pcf_or_separator(i, count), encoder->choices->enumerators.at[i].string);
    pcf_status status =
        list.failed
            ? pcf_nomem(encoder->ctx->diags)
            : pcf_encode_refuse(encoder, "is not one of the values in the property's 'enum': %s", pcf_buf_text(&list));
    pcf_buf_free(&list);
    return status;
}

static pcf_status to_enumerator(pcf_value *out, pcf_encoder *encoder, const pcf_ec_enumeration *enumeration,
                                const pcf_value *in)
{
    PCF_TRY(to_string(out, encoder, in));
    pcf_value text = *out;
    pcf_text_trim(&text.bytes, &text.size);
    const pcf_ec_enumerator *enumerator = find_enumerator(enumeration, text, encoder->choices);
    if (enumerator || (encoder->choices && text.size == 0)) {
        *out = enumerator ? enumerator_value(enumeration, enumerator) : pcf_null();
        return PCF_OK;
    }
    pcf_status status = PCF_OK;
    if (encoder->choices)
        status = refuse_choice(encoder);
    else if (enumeration->strict)
        status = pcf_encode_refuse(encoder, "is not a value, name or label of the enumeration %s:%s",
                                   PCF_EC_NAME(enumeration));
    else if (enumeration->type == PCF_EC_INT)
        status = to_int(out, encoder, in);
    if (status != PCF_ERR_SOURCE)
        return status;
    const char *given = pcf_arena_copy(&encoder->ctx->row_memory, text.bytes, text.size);
    if (!given)
        return pcf_nomem(encoder->ctx->diags);
    encoder->near = pcf_ec_near_enumerator(enumeration, given);
    return status;
}

/* A number in the source's unit, which need be whole only once it is converted. */
static pcf_status to_measure(pcf_value *out, pcf_encoder *encoder, pcf_ec_primitive type, const pcf_value *in)
{
    bool is_whole = type == PCF_EC_INT || type == PCF_EC_LONG;
    PCF_TRY(convert(out, encoder, in, is_whole ? PCF_TO_NUMBER : PCF_TO_REAL));
    if (out->type == PCF_NULL)
        return PCF_OK;
    const char *unit = pcf_ec_unit_label(encoder->conversion->to);
    long double number =
        pcf_ec_convert(encoder->conversion, out->type == PCF_INT ? (long double)out->integer : out->real);
    if (!(fabsl(number) <= DBL_MAX))
        return pcf_encode_refuse(encoder, "is too large to convert to %s", unit);
    *out = pcf_real((double)number);
    if (!is_whole)
        return PCF_OK;
    long double limit = type == PCF_EC_INT ? 0x1p31L : 0x1p63L;
    if (number == floorl(number) && number >= -limit && number < limit) {
        *out = pcf_int((int64_t)number);
        return PCF_OK;
    }
    char shown[PCF_NUMBER_SIZE];
    pcf_format_real(shown, out->real);
    return pcf_encode_refuse(encoder, "is %s %s, which cannot be stored as %s (use the type double)", shown, unit,
                             type == PCF_EC_INT ? "an int" : "a long");
}

pcf_status pcf_encode_scalar(pcf_value *out, pcf_encoder *encoder, const pcf_ec_property *property, const pcf_value *in)
{
    *out = pcf_null();
    if (in->type == PCF_NULL)
        return PCF_OK;
    if (encoder->choices || property->enumeration)
        return to_enumerator(out, encoder, encoder->choices ? encoder->choices : property->enumeration, in);
    if (encoder->conversion)
        return to_measure(out, encoder, property->type, in);
    switch (property->type) {
    case PCF_EC_STRING:
        return to_string(out, encoder, in);
    case PCF_EC_BOOLEAN:
        return convert(out, encoder, in, PCF_TO_BOOL);
    case PCF_EC_INT:
        return to_int(out, encoder, in);
    case PCF_EC_LONG:
        return convert(out, encoder, in, PCF_TO_INT);
    case PCF_EC_DATETIME:
        return to_date(out, encoder, property, in);
    case PCF_EC_BINARY:
    case PCF_EC_IGEOMETRY:
        return to_binary(out, encoder, property, in);
    default:
        return convert(out, encoder, in, PCF_TO_REAL);
    }
}

pcf_type pcf_encode_own_type(const pcf_ec_property *property)
{
    if (property->kind != PCF_EC_PRIMITIVE || property->enumeration)
        return PCF_NULL;
    switch (property->type) {
    case PCF_EC_STRING:
        return PCF_TEXT;
    case PCF_EC_BOOLEAN:
        return PCF_BOOL;
    case PCF_EC_INT:
    case PCF_EC_LONG:
        return PCF_INT;
    case PCF_EC_DOUBLE:
        return PCF_REAL;
    default:
        return PCF_NULL;
    }
}
