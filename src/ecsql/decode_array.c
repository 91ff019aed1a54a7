/* Rewrites the JSON in which an array is stored, so that its items read like values in columns.
 *
 * The text is walked rather than given to cJSON, which would round 64-bit integers and cut strings at a NUL. */
#include "base/number.h"
#include "ecsql/decode.h"

typedef struct reader {
    pcf_buf *out;
    const pcf_imodel *imodel;
    const char *at, *end;
    int depth;
} reader;

static bool rewrite_value(reader *r, const ecsql_type *type);

static char peek(reader *r)
{
    while (r->at < r->end && *r->at && strchr(" \t\r\n", *r->at))
        r->at++;
    return (char)(r->at < r->end ? *r->at : 0);
}

static bool accept(reader *r, const char *token)
{
    size_t size = strlen(token);
    if (peek(r) != *token || (size_t)(r->end - r->at) < size || memcmp(r->at, token, size) != 0)
        return false;
    r->at += size;
    return true;
}

static bool skip_escape(reader *r)
{
    if (r->at == r->end || !*r->at || !strchr("\"\\/bfnrtu", *r->at))
        return false;
    for (int digits = *r->at++ == 'u' ? 4 : 0; digits > 0; digits--, r->at++)
        if (r->at == r->end || !*r->at || !strchr("0123456789abcdefABCDEF", *r->at))
            return false;
    return true;
}

/* What stands between the quotes, still escaped. */
static bool read_string(pcf_value *out, reader *r)
{
    if (!accept(r, "\""))
        return false;
    const char *start = r->at;
    while (r->at < r->end && *r->at != '"')
        if (*r->at++ == '\\' && !skip_escape(r))
            return false;
    *out = pcf_bytes(PCF_TEXT, start, (size_t)(r->at - start));
    return accept(r, "\"");
}

/* Keeps the escapes, and escapes what the writer should have. */
static void copy_string(reader *r, const pcf_value *string)
{
    pcf_buf piece = {0};
    pcf_buf_putc(r->out, '"');
    for (const char *at = string->bytes, *end = at + string->size; at < end;) {
        const char *escape = memchr(at, '\\', (size_t)(end - at));
        pcf_buf_clear(&piece);
        pcf_buf_json_text(&piece, at, (size_t)((escape ? escape : end) - at));
        if (!piece.failed)
            pcf_buf_add(r->out, piece.data + 1, piece.size - 2);
        if (escape)
            pcf_buf_add(r->out, escape, 2);
        at = escape ? escape + 2 : end;
    }
    pcf_buf_putc(r->out, '"');
    r->out->failed |= piece.failed;
    pcf_buf_free(&piece);
}

static bool decode_base64(pcf_buf *out, const pcf_value *string)
{
    static const char alphabet[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    unsigned bits = 0;
    unsigned count = 0;
    for (size_t i = 0; i < string->size && string->bytes[i] != '='; i++) {
        if (string->bytes[i] == '\\' && string->bytes[i + 1] == '/')
            continue;
        const char *digit = memchr(alphabet, string->bytes[i], sizeof alphabet - 1);
        if (!digit)
            return false;
        bits = (bits << 6 | (unsigned)(digit - alphabet)) & 0xffff;
        count += 6;
        if (count >= 8) {
            count -= 8;
            pcf_buf_putc(out, (char)(bits >> count));
        }
    }
    return true;
}

static bool rewrite_string(reader *r, const ecsql_type *type)
{
    pcf_value string;
    if (!read_string(&string, r))
        return false;
    pcf_buf bytes = {0};
    if ((type->kind == ECSQL_BINARY || type->kind == ECSQL_GUID) && decode_base64(&bytes, &string)) {
        pcf_value blob = pcf_bytes(PCF_BLOB, pcf_buf_text(&bytes), bytes.size);
        ecsql_scalar_json(r->out, r->imodel, type, &blob);
    } else {
        copy_string(r, &string);
    }
    r->out->failed |= bytes.failed;
    pcf_buf_free(&bytes);
    return true;
}

static bool rewrite_number(reader *r, const ecsql_type *type)
{
    const char *start = r->at;
    while (r->at < r->end && *r->at && strchr("0123456789+-.eE", *r->at))
        r->at++;
    size_t size = (size_t)(r->at - start);
    pcf_value number = pcf_int(0);
    if (!pcf_parse_int(&number.integer, start, size)) {
        number = pcf_real(0);
        if (!pcf_parse_real(&number.real, start, size))
            return false;
    }
    ecsql_scalar_json(r->out, r->imodel, type, &number);
    return true;
}

static bool rewrite_member(reader *r, const ecsql_type *type)
{
    pcf_value name;
    if (!read_string(&name, r) || !accept(r, ":"))
        return false;
    for (size_t i = 0; i < type->member_count; i++) {
        if (pcf_text_is(name.bytes, name.size, type->members[i].name)) {
            pcf_buf_json_text(r->out, type->members[i].key, strlen(type->members[i].key));
            pcf_buf_putc(r->out, ':');
            return rewrite_value(r, type->members[i].type);
        }
    }
    copy_string(r, &name);
    pcf_buf_putc(r->out, ':');
    return rewrite_value(r, ecsql_type_of(ECSQL_PLAIN));
}

static bool copy_token(reader *r, const char *token)
{
    if (!accept(r, token))
        return false;
    pcf_buf_puts(r->out, token);
    return true;
}

/* The items of an array or the members of an object, after the opening bracket. */
static bool rewrite_list(reader *r, bool (*rewrite)(reader *, const ecsql_type *), const ecsql_type *type,
                         const char *close)
{
    if (copy_token(r, close))
        return true;
    if (++r->depth > ECSQL_MAX_DEPTH)
        return false;
    do {
        if (!rewrite(r, type))
            return false;
    } while (copy_token(r, ","));
    r->depth--;
    return copy_token(r, close);
}

static bool rewrite_value(reader *r, const ecsql_type *type)
{
    if (copy_token(r, "["))
        return rewrite_list(r, rewrite_value, type->item ? type->item : ecsql_type_of(ECSQL_PLAIN), "]");
    if (copy_token(r, "{"))
        return rewrite_list(r, rewrite_member, type, "}");
    if (peek(r) == '"')
        return rewrite_string(r, type);
    return copy_token(r, "null") || copy_token(r, "true") || copy_token(r, "false") || rewrite_number(r, type);
}

bool ecsql_decode_array(pcf_buf *out, const pcf_imodel *imodel, const ecsql_type *type, const char *json, size_t size)
{
    reader r = {out, imodel, json, json + size, 0};
    size_t before = out->size;
    if (peek(&r) == '[' && rewrite_value(&r, type) && !peek(&r) && r.at == r.end)
        return true;
    out->size = before;
    return false;
}
