/* The items are copied, since the lexer lends each only until the next. */
#include "sync/map/json_items.h"

#include "base/number.h"
#include "base/read/json.h"
#include "base/text.h"

static pcf_value keep(pcf_json_lexer *lexer, pcf_arena *arena, pcf_value value)
{
    if (lexer->status != PCF_OK || !pcf_has_bytes(&value))
        return value;
    if (value.size > 0 && memchr(value.bytes, '\0', value.size))
        pcf_json_stop(lexer, PCF_ERR_SOURCE);
    value.bytes = pcf_arena_copy(arena, value.bytes, value.size);
    if (!value.bytes)
        pcf_json_stop(lexer, PCF_ERR_NOMEM);
    return value;
}

/* A number that is too long for its type is rounded. As text it would be read by the source's own conventions. */
static pcf_value read_value(pcf_json_lexer *lexer)
{
    bool is_string = pcf_json_peek(lexer) == '"';
    pcf_value value = pcf_json_value(lexer, false);
    double number = 0;
    bool is_long_number = !is_string && value.type == PCF_TEXT && pcf_parse_real(&number, value.bytes, value.size);
    return is_long_number ? pcf_real(number) : value;
}

static void read_items(pcf_json_items *out, pcf_json_lexer *lexer, pcf_arena *arena)
{
    pcf_json_accept(lexer, out->opener);
    while (pcf_json_more(lexer, out->list.count, out->opener == '[' ? ']' : '}')) {
        pcf_json_item item = {0};
        if (out->opener == '{') {
            item.name = keep(lexer, arena, pcf_json_name(lexer)).bytes;
            pcf_json_colon(lexer);
        }
        item.value = keep(lexer, arena, read_value(lexer));
        if (!PCF_PUSH(arena, out->list, item))
            pcf_json_stop(lexer, PCF_ERR_NOMEM);
    }
    pcf_json_end(lexer);
}

pcf_status pcf_json_items_of(pcf_json_items *out, pcf_context *ctx, const pcf_value *value)
{
    *out = (pcf_json_items){0};
    if (value->type != PCF_TEXT && value->type != PCF_JSON)
        return PCF_OK;
    pcf_value text = *value;
    pcf_text_trim(&text.bytes, &text.size);
    if (text.size == 0 || (text.bytes[0] != '[' && text.bytes[0] != '{'))
        return PCF_OK;
    pcf_json_lexer lexer = pcf_json_lexer_of(text.bytes, text.size);
    pcf_json_items items = {.opener = text.bytes[0]};
    read_items(&items, &lexer, &ctx->row_memory);
    pcf_status status = lexer.status;
    pcf_json_lexer_free(&lexer);
    if (status == PCF_OK)
        *out = items;
    return status == PCF_ERR_NOMEM ? pcf_nomem(ctx->diags) : PCF_OK;
}
