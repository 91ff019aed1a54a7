/* A unique index guards codes at every statement, so two elements can swap theirs only if one has none for a while. */
#include "sync/elements/codes.h"

#include <xxhash.h>

#include "imodel/bulk.h"
#include "imodel/content/elements.h"
#include "sync/elements/pairs.h"
#include "sync/job/accounts.h"
#include "sync/map/code.h"
#include "sync/provenance/ownership.h"
#include "sync/provenance/records.h"

typedef struct pcf_lent_code {
    int64_t holder;
    pcf_entry_handle entry; /**< 0 if no row will write the holder. */
    const char *value;
    const pcf_feed *taker; /**< With `taker_row`; NULL if no row has taken the code. */
    int64_t taker_row;
    const char *taker_key;
} pcf_lent_code;

static bool is_surely_new(pcf_imodel *imodel, int64_t scope, const pcf_value *value)
{
    return pcf_bulk_is_active(imodel) && pcf_bulk_is_surely_new(imodel, pcf_identity_of((uint64_t)scope, value).low);
}

bool pcf_guid_is_surely_new(pcf_imodel *imodel, const pcf_value *guid)
{
    return pcf_bulk_is_surely_new(imodel, XXH3_64bits(guid->bytes, guid->size));
}

static pcf_status note_taken(void *imodel, sqlite3_stmt *row)
{
    enum { SCOPE, CODE, GUID };
    const pcf_value code = pcf_db_column(row, CODE);
    const pcf_value guid = pcf_db_column(row, GUID);
    if (code.type == PCF_TEXT)
        (void)is_surely_new(imodel, sqlite3_column_int64(row, SCOPE), &code);
    if (guid.type == PCF_BLOB)
        (void)pcf_guid_is_surely_new(imodel, &guid);
    return PCF_OK;
}

pcf_status pcf_codes_expect_load(pcf_context *ctx)
{
    return pcf_bulk_is_active(ctx->imodel) ? pcf_elements_each_name(ctx->imodel, note_taken, ctx->imodel, ctx->diags)
                                           : PCF_OK;
}

static pcf_status list_unsettled(pcf_codes *codes)
{
    codes->has_unsettled = true;
    for (size_t i = 0; i < codes->provenance->spaces.count; i++) {
        const pcf_key_space *space = codes->provenance->spaces.at[i];
        for (uint32_t j = 0; space->kind == PCF_KIND_ELEMENT && j < space->entries.count; j++) {
            const pcf_entry *entry = &space->entries.at[j];
            if (entry->id && (entry->state == PCF_KNOWN || entry->state == PCF_CLAIMED) &&
                !pcf_idmap_put(&codes->unsettled, entry->id, pcf_entry_handle_of(space, j)))
                return pcf_nomem(codes->ctx->diags);
        }
    }
    return PCF_OK;
}

static pcf_status lend(pcf_codes *codes, pcf_lent_code lent)
{
    pcf_context *ctx = codes->ctx;
    PCF_TRY(pcf_element_code(&lent.value, &ctx->arena, ctx->imodel, lent.holder, ctx->diags));
    if (lent.taker && !(lent.taker_key = pcf_arena_strdup(&ctx->arena, lent.taker_key)))
        return pcf_nomem(ctx->diags);
    if (!PCF_PUSH(&ctx->arena, codes->lent, lent))
        return pcf_nomem(ctx->diags);
    if (lent.entry)
        pcf_handle_entry(&codes->provenance->spaces, lent.entry)->digest = 0;
    return pcf_element_clear_code(ctx->imodel, lent.holder, ctx->diags);
}

pcf_status pcf_codes_set_aside(pcf_codes *codes, int64_t element)
{
    return lend(codes, (pcf_lent_code){.holder = element});
}

static void describe_holder(pcf_buf *out, pcf_context *ctx, int64_t holder)
{
    pcf_records_describe(ctx, holder, out);
    pcf_buf_printf(out, "%selement 0x%llx", out->size ? ", " : "", (unsigned long long)holder);
}

#define IF_KEY_IS_NEW \
    "if the key of the row has changed, set the entity's 'previousKey' to the column with the old key. "

static pcf_status refuse_clash(pcf_context *ctx, const pcf_source_row *row, const pcf_mapped_element *element,
                               int64_t holder, bool is_stale)
{
    const pcf_mapping_plan *plan = row->task->plan;
    pcf_buf name = {0};
    describe_holder(&name, ctx, holder);
    pcf_row_bad(row, plan->code_slot, &element->values[plan->code_at], PCF_DIAG_DUPLICATE_CODE,
                "this code is already used in the same model by %s", pcf_buf_text(&name));
    if (is_stale)
        pcf_hint(ctx->diags, IF_KEY_IS_NEW
                 "Otherwise use --enable-delete to delete that element, because its row is no longer in the source");
    else
        pcf_hint(ctx->diags, "map 'CodeValue' to a unique value (letter case is ignored)");
    pcf_buf_free(&name);
    return PCF_ERR_SOURCE;
}

/* Whether the holder has the row's default code only because it has not been written since it had the row's entity and
 * key. */
static pcf_status is_left_over(bool *out, pcf_codes *codes, const pcf_source_row *row, int64_t holder)
{
    pcf_context *ctx = codes->ctx;
    *out = false;
    for (size_t i = 0; row->task->plan->code_slot == PCF_NO_SLOT && i < codes->provenance->spaces.count; i++) {
        const pcf_key_space *space = codes->provenance->spaces.at[i];
        for (size_t j = 0; space->model == row->task->space->model && j < space->origins.count; j++) {
            pcf_origin *origin = space->origins.at[j];
            pcf_row_records records = {0};
            if (origin->task && origin->task->plan->code_slot == PCF_NO_SLOT)
                PCF_TRY(pcf_records_of(&records, ctx, origin, holder));
            const pcf_entry *entry = records.count ? pcf_record_entry(&records.at[0]) : NULL;
            *out |= entry && entry->state != PCF_SETTLED;
        }
    }
    return PCF_OK;
}

/* Pairs may yet take the row's element and the holder to two models. Then the holder does without its code till then.
 */
static pcf_status lend_or_refuse(pcf_codes *codes, const pcf_source_row *row, pcf_mapped_element *element,
                                 int64_t holder, bool is_stale)
{
    const pcf_tasks *tasks = codes->provenance->tasks;
    pcf_origin *origin = NULL;
    PCF_TRY(pcf_ownership_of_element(&origin, codes->provenance, holder));
    if (pcf_pairs_may_move(tasks, row->task) || (origin && pcf_pairs_may_move(tasks, origin->task)))
        return lend(codes, (pcf_lent_code){holder, 0, NULL, row->feed, row->number, row->key.bytes});
    return refuse_clash(codes->ctx, row, element, holder, is_stale);
}

/* The holder keeps the code. */
static pcf_status give_way(pcf_codes *codes, const pcf_source_row *row, pcf_mapped_element *element, int64_t holder,
                           bool is_stale)
{
    pcf_context *ctx = codes->ctx;
    bool may_differ = pcf_code_may_have_twin(row);
    if (!may_differ)
        PCF_TRY(is_left_over(&may_differ, codes, row, holder));
    if (!may_differ || element->has_exact_code)
        return lend_or_refuse(codes, row, element, holder, is_stale);
    element->has_exact_code = true;
    return pcf_code_make_exact(&element->values[row->task->plan->code_at], ctx, &row->key);
}

static pcf_status settle_clash(pcf_codes *codes, const pcf_source_row *row, pcf_mapped_element *element, int64_t holder)
{
    if (!codes->has_unsettled)
        PCF_TRY(list_unsettled(codes));
    pcf_entry_handle handle = pcf_idmap_get(&codes->unsettled, holder);
    const pcf_entry *entry = handle ? pcf_handle_entry(&codes->provenance->spaces, handle) : NULL;
    if (!entry || entry->state > PCF_CLAIMED)
        return give_way(codes, row, element, holder, false);
    pcf_key_space *space = pcf_handle_space(&codes->provenance->spaces, handle);
    if (entry->state == PCF_CLAIMED ? !codes->is_stalled : space->pending_feeds > 0) {
        element->wait = (pcf_wait){PCF_WAIT_FOR_CODE, space, pcf_entry_identity(entry)};
        return PCF_OK;
    }
    if (entry->state == PCF_CLAIMED || (codes->ctx->enable_delete && pcf_entry_is_gone(space, entry)))
        return lend(codes, (pcf_lent_code){holder, handle, NULL, row->feed, row->number, row->key.bytes});
    return give_way(codes, row, element, holder, pcf_entry_is_gone(space, entry));
}

static pcf_status claim(pcf_codes *codes, const pcf_source_row *row, pcf_mapped_element *element, int64_t id)
{
    pcf_context *ctx = codes->ctx;
    const pcf_value *values = element->values;
    const pcf_code code = {values[PCF_AT_CODE_SPEC].integer, values[PCF_AT_CODE_SCOPE].integer,
                           values[row->task->plan->code_at]};
    int64_t holder = 0;
    if (code.value.type != PCF_NULL && !is_surely_new(ctx->imodel, code.scope, &code.value))
        PCF_TRY(pcf_element_with_code(&holder, ctx->imodel, &code, ctx->diags));
    return holder == 0 || holder == id ? PCF_OK : settle_clash(codes, row, element, holder);
}

pcf_status pcf_codes_claim(pcf_codes *codes, const pcf_source_row *row, pcf_mapped_element *element, int64_t id)
{
    bool had_exact_code = element->has_exact_code;
    PCF_TRY(claim(codes, row, element, id));
    return element->has_exact_code == had_exact_code ? PCF_OK : claim(codes, row, element, id);
}

/* The element of the row that took the code, else the parent that the holder follows. */
static pcf_status find_cause(int64_t *out, pcf_context *ctx, const pcf_lent_code *lent)
{
    if (lent->taker) {
        const pcf_value key = pcf_text(lent->taker_key);
        const pcf_entry *entry = pcf_key_space_find(lent->taker->task->space, &key);
        *out = entry ? entry->id : 0;
        return PCF_OK;
    }
    pcf_element_position position;
    PCF_TRY(pcf_element_position_of(&position, ctx->imodel, lent->holder, ctx->diags));
    *out = position.parent;
    return PCF_OK;
}

static pcf_status refuse_lost_code(pcf_context *ctx, const pcf_lent_code *lent)
{
    const pcf_feed *taker = lent->taker;
    pcf_buf name = {0};
    pcf_buf text = {0};
    describe_holder(&name, ctx, lent->holder);
    pcf_buf_printf(&text, "this code is still used by %s, which %s", pcf_buf_text(&name),
                   taker ? "cannot be deleted" : "moves with its parent into a model that already has this code");
    pcf_place place =
        taker ? pcf_scan_place(taker->scan, lent->taker_row, taker->task->plan->code_slot) : *PCF_IN_IMODEL(ctx);
    place.value = lent->value;
    pcf_error(ctx->diags, PCF_DIAG_DUPLICATE_CODE, &place, "%s", pcf_buf_text(&text));
    if (taker)
        pcf_entity_explain_row(taker->entity, lent->taker_key, ctx->diags);
    pcf_hint(ctx->diags,
             "%sgive one of the two elements a different code, or remove whatever depends on the old element",
             lent->entry ? IF_KEY_IS_NEW "Otherwise " : "");
    int64_t cause = 0;
    pcf_status status = find_cause(&cause, ctx, lent);
    if (status == PCF_OK)
        status = pcf_accounts_blame(ctx, cause, &text);
    pcf_buf_free(&name);
    pcf_buf_free(&text);
    return status;
}

pcf_status pcf_codes_restore(pcf_codes *codes)
{
    pcf_context *ctx = codes->ctx;
    pcf_status status = PCF_OK;
    for (size_t i = 0; (status == PCF_OK || status == PCF_ERR_SOURCE) && i < codes->lent.count; i++) {
        const pcf_lent_code *lent = &codes->lent.at[i];
        bool is_taken = false;
        if (!lent->entry || pcf_handle_entry(&codes->provenance->spaces, lent->entry)->state != PCF_SETTLED)
            PCF_TRY(pcf_element_restore_code(&is_taken, ctx->imodel, lent->holder, lent->value, ctx->diags));
        if (is_taken)
            status = refuse_lost_code(ctx, lent);
    }
    return status;
}

void pcf_codes_free(pcf_codes *codes)
{
    pcf_idmap_free(&codes->unsettled);
}
