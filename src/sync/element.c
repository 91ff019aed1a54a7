/* Taking element rows in the source's order, and putting aside those that need an element which is still to come. */
#include "sync/element.h"

#include "sync/locator.h"
#include "sync/waiting.h"

/* Each round reads the elements that locators search anew, so a long chain of new ones would take quadratic time. */
enum { MOST_ROUNDS = 100 };

static pcf_status skip(pcf_job *job, const pcf_input *input, uint32_t index)
{
    input->feed->task->group->entries.at[index].state = PCF_SKIPPED;
    return pcf_input_pass_over(job, input);
}

/* `status` is what is known of the row so far. */
static pcf_status attempt(pcf_job *job, const pcf_input *input, uint32_t index, pcf_status status)
{
    uint32_t color = 0;
    pcf_arena_reset(&job->row_memory);
    if (status == PCF_OK)
        status = pcf_element_map(&color, job, input, index);
    if (status == PCF_OK)
        status = pcf_element_write(job, input, index, color);
    if (status == PCF_ROW_WAITS)
        return pcf_waiting_add(job, input, index);
    pcf_waiting_wake(job, input->feed->task->group, index);
    return status == PCF_BAD_ROW ? skip(job, input, index) : status;
}

static pcf_status refuse_cycle(pcf_job *job, const pcf_input *input, uint32_t index, pcf_status status)
{
    (void)status;
    const pcf_slots *parent = &input->feed->task->node->dmo.parent.slots;
    pcf_input_bad(job, input, parent->count ? parent->first : PCF_NO_SLOT, NULL, PCF_DIAG_PARENT_CYCLE,
                  "the chain of parents above this row runs in a circle");
    return skip(job, input, index);
}

static pcf_status drain(pcf_job *job, pcf_status (*take)(pcf_job *, const pcf_input *, uint32_t, pcf_status))
{
    while (job->waiting->count > 0) {
        pcf_input input;
        uint32_t index = 0;
        PCF_TRY(pcf_waiting_next(&input, &index, job));
        if (!input.feed)
            break;
        PCF_TRY(take(job, &input, index, PCF_OK));
    }
    return PCF_OK;
}

static pcf_status refuse_key(pcf_job *job, const pcf_input *input, const pcf_entry *entry)
{
    if (input->key.type == PCF_NULL) {
        pcf_input_bad(job, input, PCF_NO_SLOT, NULL, PCF_DIAG_EMPTY_KEY, "the row has no key");
        pcf_hint(job->diags,
                 "to leave such rows out, test the key with IS NOT NULL in `where` or the entity's `query`");
    } else if (!entry) {
        pcf_input_bad(job, input, PCF_NO_SLOT, NULL, PCF_DIAG_BAD_VALUE, "the key holds a NUL character");
    } else {
        pcf_input_bad(job, input, PCF_NO_SLOT, NULL, PCF_DIAG_ROW_TAKEN_TWICE,
                      "another node or loader has already given this model a row with that key");
        pcf_hint(job->diags, "nodes that share an entity need `where` values that exclude each other, and loaders "
                             "that share one need distinct keys");
    }
    return pcf_input_pass_over(job, input);
}

static pcf_status take_row(pcf_job *job, const pcf_input *input, const pcf_row *row)
{
    pcf_group *group = input->feed->task->group;
    if (input->key.type == PCF_NULL || strlen(input->key.bytes) != input->key.size)
        return refuse_key(job, input, NULL);
    pcf_entry *entry = pcf_entries_get(&group->entries, pcf_job_identity(job, group, &input->key));
    if (!entry)
        return pcf_nomem(job->diags);
    if (entry->state >= PCF_CLAIMED)
        return refuse_key(job, input, entry);
    entry->state = PCF_CLAIMED;
    PCF_TRY(attempt(job, input, (uint32_t)(entry - group->entries.at), pcf_input_check(job, input, row)));
    return drain(job, attempt);
}

static pcf_status try_again(pcf_job *job)
{
    pcf_locators_refresh(job->locators);
    pcf_waiting_wake_many(job, PCF_WAKE_CODES);
    return drain(job, attempt);
}

/* With every row met, what still waits needs an element that will not come, a code that two rows exchange, a match for
 * a locator, or itself. */
static pcf_status end_waiting(pcf_job *job)
{
    pcf_waiting_wake_many(job, PCF_WAKE_UNMET);
    PCF_TRY(drain(job, attempt));
    job->waiting->stalled = true;
    size_t before = SIZE_MAX;
    for (int round = 1; round < MOST_ROUNDS && job->waiting->count < before; round++) {
        before = job->waiting->count;
        PCF_TRY(try_again(job));
    }
    job->waiting->is_last_round = true;
    PCF_TRY(try_again(job));
    pcf_waiting_wake_many(job, PCF_WAKE_ALL);
    return drain(job, refuse_cycle);
}

pcf_status pcf_elements_sync(pcf_job *job)
{
    for (size_t i = 0; i < job->feeds.count; i++) {
        pcf_feed *feed = job->feeds.at[i];
        if (feed->task->group->kind != PCF_KIND_ELEMENT)
            continue;
        PCF_TRY(pcf_feed_each(job, feed, take_row));
        feed->task->group->pending_feeds--;
    }
    PCF_TRY(pcf_locators_note_leaving(job));
    PCF_TRY(end_waiting(job));
    pcf_waiting_free(job->waiting);
    pcf_locators_refresh(job->locators);
    return PCF_OK;
}
