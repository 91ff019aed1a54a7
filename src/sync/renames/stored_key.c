#include "sync/renames/stored_key.h"

#include "base/text.h"
#include "sync/job/key_space.h"

pcf_status pcf_stored_key_read(pcf_stored_key *out, pcf_context *ctx, const pcf_key_space *space, pcf_value key)
{
    size_t size = key.size;
    while (size > 0 && pcf_is_digit(key.bytes[size - 1]))
        size--;
    bool is_numbered = space->kind != PCF_KIND_ELEMENT && space->origins.count > 1 && size < key.size && size > 2 &&
                       memcmp(key.bytes + size - 2, "|#", 2) == 0;
    size = is_numbered ? size - 2 : key.size;
    *out = (pcf_stored_key){pcf_bytes(PCF_TEXT, pcf_arena_copy(&ctx->row_memory, key.bytes, size), size),
                            pcf_arena_copy(&ctx->row_memory, key.bytes + size, key.size - size)};
    bool is_whole = out->whole.bytes && out->number;
    pcf_buf row = {0};
    if (is_whole && space->kind == PCF_KIND_LINK && pcf_key_part(&row, &out->whole, 0) == PCF_ITEM_KEY_PARTS)
        is_whole = (out->row = pcf_arena_text(&ctx->row_memory, &row)) != NULL;
    pcf_buf_free(&row);
    return is_whole ? PCF_OK : pcf_nomem(ctx->diags);
}
