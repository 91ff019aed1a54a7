/* A unique index guards codes at every statement, so two elements can swap theirs only if one goes without for a while.
 */
#include "sync/codes.h"

#include "base/text.h"
#include "ec/bis.h"
#include "sync/ledger.h"
#include "sync/mapping.h"
#include "sync/tags.h"
#include "sync/waiting.h"

enum { SUFFIX_SIZE = sizeof "~12345678" - 1 };

typedef struct pcf_parked_code {
    int64_t holder;
    int64_t position; /**< Its group and entry, as in `unsettled`; 0 if no row will write it. */
    const char *value;
    pcf_input taker; /**< Without a feed if no row has taken the code. */
} pcf_parked_code;

static bool has_forbidden(const pcf_value *text)
{
    for (size_t i = 0; i < text->size; i++)
        if (pcf_bis_category_code_forbids(text->bytes[i]))
            return true;
    return false;
}

pcf_status pcf_code_mend(pcf_value *text, pcf_job *job, bool for_category)
{
    pcf_text_trim(&text->bytes, &text->size);
    if (text->size <= PCF_MAX_CODE_SIZE && !(for_category && has_forbidden(text)))
        return PCF_OK;
    size_t kept = pcf_utf8_cut(text->bytes, text->size, PCF_MAX_CODE_SIZE - SUFFIX_SIZE);
    char *mended = pcf_arena_printf(&job->row_memory, "%.*s~%08x", (int)kept, text->bytes,
                                    (uint32_t)pcf_identity_of(0, text, &job->hashed).low);
    if (!mended)
        return pcf_nomem(job->diags);
    for (size_t i = 0; for_category && i < kept; i++)
        if (pcf_bis_category_code_forbids(mended[i]))
            mended[i] = '_';
    *text = pcf_text(mended);
    return PCF_OK;
}

pcf_status pcf_code_fill(pcf_job *job, const pcf_input *input)
{
    const pcf_task *task = input->feed->task;
    const pcf_mapping_plan *plan = task->plan;
    pcf_value *code = &plan->values[plan->code_at];
    bool for_category = plan->is_category || plan->is_sub_category;
    if (plan->code_slot == PCF_NO_SLOT) {
        *code = pcf_tag_identifier(job, task->group->entity, &input->key);
        return pcf_code_mend(code, job, for_category);
    }
    if (code->type != PCF_NULL)
        pcf_text_trim(&code->bytes, &code->size);
    if (code->size == 0)
        *code = pcf_null();
    if (code->size > PCF_MAX_CODE_SIZE)
        return pcf_input_bad(job, input, plan->code_slot, NULL, PCF_DIAG_BAD_CODE, "a code may have at most %d bytes",
                             PCF_MAX_CODE_SIZE);
    if (for_category && (code->size == 0 || has_forbidden(code)))
        return pcf_input_bad(
            job, input, plan->code_slot, NULL, PCF_DIAG_BAD_CODE,
            "a category's code may not be empty, nor hold a tab, a line end or any of \"&'*,./<=>?\\|");
    return PCF_OK;
}

static pcf_status list_unsettled(pcf_job *job)
{
    job->codes->has_unsettled = true;
    for (size_t i = 0; i < job->groups.count; i++) {
        const pcf_group *group = job->groups.at[i];
        for (uint32_t j = 0; group->kind == PCF_KIND_ELEMENT && j < group->entries.count; j++) {
            const pcf_entry *entry = &group->entries.at[j];
            if ((entry->state == PCF_KNOWN || entry->state == PCF_CLAIMED) &&
                !pcf_idmap_put(&job->codes->unsettled, entry->id, (int64_t)(i + 1) << 32 | j))
                return pcf_nomem(job->diags);
        }
    }
    return PCF_OK;
}

static pcf_entry *entry_at(const pcf_job *job, int64_t position)
{
    return &job->groups.at[(position >> 32) - 1]->entries.at[(uint32_t)position];
}

static pcf_status park(pcf_job *job, pcf_parked_code parked)
{
    PCF_TRY(pcf_db_text(&parked.value, &job->arena, job->imodel, job->diags,
                        "SELECT CodeValue FROM bis_Element WHERE Id = %lld", parked.holder));
    if (!PCF_PUSH(&job->arena, job->codes->parked, parked))
        return pcf_nomem(job->diags);
    if (parked.position)
        entry_at(job, parked.position)->digest = 0;
    return pcf_job_run(job, "UPDATE bis_Element SET CodeValue = NULL WHERE Id = ?", PCF_VALUES(pcf_int(parked.holder)));
}

pcf_status pcf_code_set_aside(pcf_job *job, int64_t element)
{
    return park(job, (pcf_parked_code){.holder = element});
}

static void describe_holder(pcf_buf *out, pcf_job *job, int64_t holder)
{
    pcf_ledger_describe(job, holder, out);
    pcf_buf_printf(out, "%selement 0x%llx", out->size ? ", " : "", (unsigned long long)holder);
}

static pcf_status refuse_clash(pcf_job *job, const pcf_input *input, int64_t holder, bool is_stale)
{
    const pcf_mapping_plan *plan = input->feed->task->plan;
    pcf_buf name = {0};
    describe_holder(&name, job, holder);
    pcf_input_bad(job, input, plan->code_slot, &plan->values[plan->code_at], PCF_DIAG_DUPLICATE_CODE,
                  "the code is taken in this model by %s", pcf_buf_text(&name));
    pcf_hint(job->diags, is_stale ? "that row has gone from the source; --enable-delete would free its code"
                                  : "codes are unique without regard to case; map CodeValue to a value that is");
    pcf_buf_free(&name);
    return PCF_BAD_ROW;
}

static pcf_status settle_clash(pcf_job *job, const pcf_input *input, int64_t holder)
{
    if (!job->codes->has_unsettled)
        PCF_TRY(list_unsettled(job));
    int64_t position = pcf_idmap_get(&job->codes->unsettled, holder);
    const pcf_entry *entry = position ? entry_at(job, position) : NULL;
    if (!entry || entry->state > PCF_CLAIMED)
        return refuse_clash(job, input, holder, false);
    const pcf_group *group = pcf_origin_of(job, entry)->group;
    if (entry->state == PCF_CLAIMED ? !job->waiting->stalled : group->pending_feeds > 0)
        return pcf_waiting_for(job, group, entry, true);
    if (entry->state == PCF_CLAIMED || (job->enable_delete && pcf_entry_is_gone(job, entry)))
        return park(job, (pcf_parked_code){holder, position, NULL, {.feed = input->feed, .number = input->number}});
    return refuse_clash(job, input, holder, pcf_entry_is_gone(job, entry));
}

pcf_status pcf_code_claim(pcf_job *job, const pcf_input *input, int64_t id)
{
    const pcf_mapping_plan *plan = input->feed->task->plan;
    const pcf_value *code = &plan->values[plan->code_at];
    const pcf_value *scope = &plan->values[PCF_AT_CODE_SCOPE];
    bool is_free = code->type == PCF_NULL;
    if (!is_free && job->bulk.active)
        PCF_TRY(
            pcf_job_is_surely_new(&is_free, job, pcf_identity_of((uint64_t)scope->integer, code, &job->hashed).low));
    if (is_free)
        return PCF_OK;
    int64_t holder = 0;
    PCF_TRY(pcf_job_lookup(&holder, 1, job,
                           "SELECT Id FROM bis_Element WHERE CodeSpecId = ? AND CodeScopeId = ? AND CodeValue = ?",
                           PCF_VALUES(plan->values[PCF_AT_CODE_SPEC], *scope, *code)));
    return holder == 0 || holder == id ? PCF_OK : settle_clash(job, input, holder);
}

static pcf_status restore(pcf_job *job, const pcf_parked_code *parked)
{
    const pcf_value holder = pcf_int(parked->holder);
    if (parked->position && entry_at(job, parked->position)->state == PCF_SETTLED)
        return PCF_OK;
    int64_t lacks_code = 0;
    PCF_TRY(pcf_job_run(job, "UPDATE OR IGNORE bis_Element SET CodeValue = ? WHERE Id = ?",
                        PCF_VALUES(pcf_text(parked->value), holder)));
    PCF_TRY(pcf_job_lookup(&lacks_code, 1, job, "SELECT CodeValue IS NULL FROM bis_Element WHERE Id = ?", &holder, 1));
    if (!lacks_code)
        return PCF_OK;
    pcf_buf name = {0};
    describe_holder(&name, job, parked->holder);
    const pcf_feed *taker = parked->taker.feed;
    pcf_place place = taker ? pcf_scan_place(taker->scan, parked->taker.number, taker->task->plan->code_slot)
                            : (pcf_place){.file = pcf_imodel_path(job->imodel)};
    place.value = parked->value;
    pcf_error(job->diags, PCF_DIAG_DUPLICATE_CODE, &place, "the code is still needed by %s, which %s",
              pcf_buf_text(&name), taker ? "has to be kept" : "follows its parent into a model where it is taken");
    pcf_hint(job->diags, "give one of the two another code, or remove what keeps that element");
    pcf_buf_free(&name);
    return PCF_ERR_SOURCE;
}

pcf_status pcf_codes_restore(pcf_job *job)
{
    for (size_t i = 0; i < job->codes->parked.count; i++)
        PCF_TRY(restore(job, &job->codes->parked.at[i]));
    return PCF_OK;
}

void pcf_codes_free(pcf_codes *codes)
{
    if (codes)
        pcf_idmap_free(&codes->unsettled);
}
