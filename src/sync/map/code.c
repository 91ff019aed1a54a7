/* A default code is always made to fit. One that the connector maps is the user's, so it is checked and not changed. */
#include "sync/map/code.h"

#include "base/text.h"
#include "ec/bis.h"
#include "sync/map/plan.h"

enum { SUFFIX_SIZE = sizeof "~12345678" - 1 };

pcf_status pcf_code_row_name(pcf_value *out, pcf_context *ctx, const char *entity, const pcf_value *key)
{
    size_t size = strlen(entity) + 1 + key->size;
    char *name = pcf_arena_alloc(&ctx->row_memory, 1, size + 1);
    if (!name)
        return pcf_nomem(ctx->diags);
    char *dash = stpcpy(name, entity);
    *dash = '-';
    memcpy(dash + 1, key->bytes, key->size);
    *out = pcf_bytes(PCF_TEXT, name, size);
    return PCF_OK;
}

static bool has_forbidden(const pcf_value *text)
{
    for (size_t i = 0; i < text->size; i++)
        if (pcf_bis_category_code_forbids(text->bytes[i]))
            return true;
    return false;
}

pcf_status pcf_code_make_valid(pcf_value *text, pcf_context *ctx, bool for_category)
{
    pcf_text_trim(&text->bytes, &text->size);
    if (text->size <= PCF_MAX_CODE_SIZE && !(for_category && has_forbidden(text)))
        return PCF_OK;
    size_t kept = pcf_utf8_cut(text->bytes, text->size, PCF_MAX_CODE_SIZE - SUFFIX_SIZE);
    char *valid =
        pcf_arena_printf(&ctx->row_memory, "%.*s~%08x", (int)kept, text->bytes, (uint32_t)pcf_identity_of(0, text).low);
    if (!valid)
        return pcf_nomem(ctx->diags);
    for (size_t i = 0; for_category && i < kept; i++)
        if (pcf_bis_category_code_forbids(valid[i]))
            valid[i] = '_';
    *text = pcf_text(valid);
    return PCF_OK;
}

pcf_status pcf_code_map(pcf_value *code, pcf_context *ctx, const pcf_source_row *row)
{
    const pcf_mapping_plan *plan = row->task->plan;
    bool for_category = plan->is_category || plan->is_sub_category;
    if (plan->code_slot == PCF_NO_SLOT) {
        PCF_TRY(pcf_code_row_name(code, ctx, row->task->space->entity, &row->key));
        return pcf_code_make_valid(code, ctx, for_category);
    }
    if (code->type != PCF_NULL)
        pcf_text_trim(&code->bytes, &code->size);
    if (code->size == 0)
        *code = pcf_null();
    if (code->size > PCF_MAX_CODE_SIZE)
        return pcf_row_bad(row, plan->code_slot, NULL, PCF_DIAG_BAD_CODE,
                           "the code is longer than the maximum of %d bytes", PCF_MAX_CODE_SIZE);
    if (for_category && (code->size == 0 || has_forbidden(code)))
        return pcf_row_bad(row, plan->code_slot, NULL, PCF_DIAG_BAD_CODE,
                           "the code of a category must not be empty, and must not contain a tab, a line end or any of "
                           "\"&'*,./<=>?\\|");
    return PCF_OK;
}

bool pcf_code_may_have_twin(const pcf_source_row *row)
{
    return row->task->space->compares_case && row->task->plan->code_slot == PCF_NO_SLOT;
}

pcf_status pcf_code_make_exact(pcf_value *code, pcf_context *ctx, const pcf_value *key)
{
    size_t kept = pcf_utf8_cut(code->bytes, code->size, PCF_MAX_CODE_SIZE - SUFFIX_SIZE);
    *code = pcf_text(pcf_arena_printf(&ctx->row_memory, "%.*s~%08x", (int)kept, code->bytes,
                                      (uint32_t)pcf_identity_exact(0, key).low));
    return code->type == PCF_NULL ? pcf_nomem(ctx->diags) : PCF_OK;
}
