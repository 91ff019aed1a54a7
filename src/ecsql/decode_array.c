/* Rewrites the JSON in which an array is stored, so that its items read like values in columns. */
#include <stdlib.h>

#include "base/bytes.h"
#include "base/number.h"
#include "base/read/json.h"
#include "ecsql/decode.h"

typedef struct rewriter {
    pcf_buf *out;
    const pcf_imodel *imodel;
    pcf_json_lexer lexer;
} rewriter;

static void rewrite_value(rewriter *r, const ecsql_type *type, int depth);

/* Bytes are stored as base64. */
static void rewrite_string(rewriter *r, const ecsql_type *type)
{
    pcf_value value = pcf_json_value(&r->lexer, false);
    unsigned char *bytes = NULL;
    if (type->kind == ECSQL_BINARY || type->kind == ECSQL_GUID) {
        size_t size = 0;
        bytes = malloc(value.size + 1);
        r->out->failed |= !bytes;
        if (bytes && pcf_base64_parse(bytes, &size, value.bytes, value.size))
            value = pcf_bytes(PCF_BLOB, bytes, size);
    }
    ecsql_scalar_json(r->out, r->imodel, type, &value);
    free(bytes);
}

/* A number, a boolean or null. The lexer would give a number that it cannot hold exactly as text. */
static void rewrite_bare(rewriter *r, const ecsql_type *type)
{
    const pcf_value written = pcf_json_value(&r->lexer, true);
    pcf_value value = written;
    int64_t integer = 0;
    double real = 0;
    if (written.type == PCF_TEXT && pcf_parse_int(&integer, written.bytes, written.size))
        value = pcf_int(integer);
    else if (written.type == PCF_TEXT && pcf_parse_real(&real, written.bytes, written.size))
        value = pcf_real(real);
    else if (written.type == PCF_TEXT)
        pcf_json_stop(&r->lexer, PCF_ERR_SOURCE);
    ecsql_scalar_json(r->out, r->imodel, type, &value);
}

/* Rewrite the name of a member of `type`, and return the member's type. */
static const ecsql_type *rewrite_name(rewriter *r, const ecsql_type *type)
{
    pcf_value name = pcf_json_name(&r->lexer);
    size_t i = 0;
    while (i < type->member_count && !pcf_text_is(name.bytes, name.size, type->members[i].name))
        i++;
    if (i < type->member_count)
        name = pcf_text(type->members[i].key);
    pcf_buf_json_text(r->out, name.bytes, name.size);
    pcf_buf_putc(r->out, ':');
    pcf_json_colon(&r->lexer);
    return i < type->member_count ? type->members[i].type : ecsql_type_of(ECSQL_PLAIN);
}

/* An array or an object, whose opening bracket has been read. */
static void rewrite_list(rewriter *r, const ecsql_type *type, bool is_object, int depth)
{
    const ecsql_type *item = type->item ? type->item : ecsql_type_of(ECSQL_PLAIN);
    char close = is_object ? '}' : ']';
    pcf_buf_putc(r->out, is_object ? '{' : '[');
    for (size_t i = 0; pcf_json_more(&r->lexer, i, close); i++) {
        if (i > 0)
            pcf_buf_putc(r->out, ',');
        rewrite_value(r, is_object ? rewrite_name(r, type) : item, depth + 1);
    }
    pcf_buf_putc(r->out, close);
}

static void rewrite_value(rewriter *r, const ecsql_type *type, int depth)
{
    if (depth > ECSQL_MAX_DEPTH)
        pcf_json_stop(&r->lexer, PCF_ERR_SOURCE);
    else if (pcf_json_accept(&r->lexer, '['))
        rewrite_list(r, type, false, depth);
    else if (pcf_json_accept(&r->lexer, '{'))
        rewrite_list(r, type, true, depth);
    else if (pcf_json_peek(&r->lexer) == '"')
        rewrite_string(r, type);
    else
        rewrite_bare(r, type);
}

bool ecsql_decode_array(pcf_buf *out, const pcf_imodel *imodel, const ecsql_type *type, const char *json, size_t size)
{
    rewriter r = {out, imodel, pcf_json_lexer_of(json, size)};
    r.lexer.loose_numbers = r.lexer.loose_strings = true;
    if (pcf_json_peek(&r.lexer) != '[')
        return false;
    size_t before = out->size;
    rewrite_value(&r, type, 0);
    pcf_json_end(&r.lexer);
    pcf_status status = r.lexer.status;
    pcf_json_lexer_free(&r.lexer);
    out->failed |= status == PCF_ERR_NOMEM;
    if (status != PCF_OK)
        out->size = before;
    return status == PCF_OK;
}
