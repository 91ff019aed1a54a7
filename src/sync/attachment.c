/* Sorting attachments into those that stay where they are and those that need a place, and the order of the steps. */
#include "sync/attachment.h"

#include "base/text.h"
#include "sync/adopt.h"
#include "sync/guards.h"
#include "sync/tags.h"

enum { FEED, NUMBER, ROW_KEY, KEY, ENTRY, HOLDER, HOLDER_CLASS, SEQUENCE, OLD_ID, OLD_TAG, FIRST_VALUE };

/* A row can pass from one node to another only if `where` values share the rows out between them. */
static bool may_pass(const pcf_task *from, const pcf_task *to)
{
    return !from || from == to || (from->node->dmo.where != PCF_NO_SLOT && to->node->dmo.where != PCF_NO_SLOT);
}

/* Whether the entry is spoken for by another node or loader, so that this row needs one of its own. */
static bool belongs_elsewhere(const pcf_job *job, const pcf_attachment *attachment, const pcf_entry *entry)
{
    if (entry->state == PCF_ABSENT)
        return false;
    const pcf_origin *origin = pcf_origin_of(job, entry);
    const pcf_origin *own = attachment->input.feed->origin;
    bool by_ends = attachment->input.key.type == PCF_NULL;
    if (entry->state == PCF_KNOWN)
        return !may_pass(origin->task, own->task) ||
               (by_ends && origin->task && !origin->ran && !pcf_same_name(origin->loader, own->loader));
    return origin != own && (by_ends || origin->task != own->task);
}

/* Two nodes may make attachments of one class from the same row, and two loaders may give the same ends. The second and
 * later ones get a numbered key. */
static pcf_status number_key(pcf_value *out, pcf_job *job, pcf_value key, size_t number)
{
    *out =
        number == 1 ? key : pcf_text(pcf_arena_printf(&job->row_memory, "%.*s|#%zu", (int)key.size, key.bytes, number));
    return number > 1 && out->type == PCF_NULL ? pcf_nomem(job->diags) : PCF_OK;
}

/* The entry that the row's own node had, whatever its number, which is then put in the key; or NULL. */
static pcf_status find_own_entry(pcf_entry **out, pcf_job *job, pcf_attachment *attachment)
{
    const pcf_task *task = attachment->input.feed->task;
    for (size_t number = 1; number <= task->group->origins.count; number++) {
        pcf_value key;
        PCF_TRY(number_key(&key, job, attachment->key, number));
        *out = pcf_entries_find(&task->group->entries, pcf_job_identity(job, task->group, &key));
        if (*out && (*out)->state != PCF_ABSENT && pcf_origin_of(job, *out)->task == task &&
            !belongs_elsewhere(job, attachment, *out)) {
            attachment->key = key;
            return PCF_OK;
        }
    }
    *out = NULL;
    return PCF_OK;
}

static pcf_status find_entry(pcf_entry **out, pcf_job *job, pcf_attachment *attachment)
{
    pcf_group *group = attachment->input.feed->task->group;
    const pcf_value key = attachment->key;
    *out = NULL;
    if (group->origins.count > 1 && !group->is_new)
        PCF_TRY(find_own_entry(out, job, attachment));
    for (size_t number = 1; !*out; number++) {
        PCF_TRY(number_key(&attachment->key, job, key, number));
        *out = pcf_entries_get(&group->entries, pcf_job_identity(job, group, &attachment->key));
        if (!*out)
            return pcf_nomem(job->diags);
        if (belongs_elsewhere(job, attachment, *out))
            *out = NULL;
    }
    attachment->entry = (uint32_t)(*out - group->entries.at);
    return PCF_OK;
}

static pcf_status enqueue(pcf_job *job, const pcf_attachment *attachment)
{
    const pcf_mapping_plan *plan = attachment->input.feed->task->plan;
    pcf_value *record = PCF_NEW_ARRAY(&job->row_memory, pcf_value, FIRST_VALUE + plan->tracked);
    if (!record)
        return pcf_nomem(job->diags);
    record[FEED] = pcf_int((int64_t)attachment->input.feed->index);
    record[NUMBER] = pcf_int(attachment->input.number);
    record[ROW_KEY] = attachment->input.key;
    record[KEY] = attachment->key;
    record[ENTRY] = pcf_int(attachment->entry);
    record[HOLDER] = pcf_int(attachment->holder);
    record[HOLDER_CLASS] = pcf_int(attachment->holder_class ? attachment->holder_class->item.id : 0);
    record[SEQUENCE] = pcf_int(attachment->sequence);
    record[OLD_ID] = pcf_int(attachment->before.id);
    record[OLD_TAG] = pcf_int(attachment->before.tag);
    memcpy(record + FIRST_VALUE, plan->values, plan->tracked * sizeof *record);
    return pcf_spool_append(&job->attachments->queues[attachment->before.id ? PCF_MOVING_ROWS : PCF_NEW_ROWS], record,
                            FIRST_VALUE + plan->tracked, job->diags);
}

static pcf_status place(pcf_job *job, const pcf_attachment *attachment)
{
    pcf_status status = pcf_attachment_place(job, attachment);
    if (status != PCF_BAD_ROW)
        return status;
    pcf_entry *entry = &attachment->input.feed->task->group->entries.at[attachment->entry];
    entry->state = PCF_SKIPPED;
    entry->id = 0;
    PCF_TRY(pcf_tag_remove(job, attachment->before.tag));
    return pcf_input_pass_over(job, &attachment->input);
}

static pcf_status place_next(pcf_job *job, pcf_spool_reader *reader, size_t most_values)
{
    pcf_arena_reset(&job->row_memory);
    pcf_value *record = PCF_NEW_ARRAY(&job->row_memory, pcf_value, FIRST_VALUE + most_values);
    if (!record)
        return pcf_nomem(job->diags);
    PCF_TRY(pcf_spool_read(reader, record, FIRST_VALUE + most_values, job->diags));
    pcf_feed *feed = job->feeds.at[record[FEED].integer];
    memcpy(feed->task->plan->values, record + FIRST_VALUE, feed->task->plan->tracked * sizeof *record);
    return place(job, &(pcf_attachment){.input = {feed, record[NUMBER].integer, record[ROW_KEY], NULL},
                                        .key = record[KEY],
                                        .entry = (uint32_t)record[ENTRY].integer,
                                        .holder = record[HOLDER].integer,
                                        .holder_class = pcf_imodel_class(job->imodel, record[HOLDER_CLASS].integer),
                                        .sequence = record[SEQUENCE].integer,
                                        .before = {.id = record[OLD_ID].integer, .tag = record[OLD_TAG].integer}});
}

static pcf_status place_queued(pcf_job *job, const pcf_spool *queue)
{
    size_t most_values = 0;
    for (size_t i = 0; i < job->feeds.count; i++) {
        const pcf_task *task = job->feeds.at[i]->task;
        if (task->group->kind != PCF_KIND_ELEMENT && task->plan->tracked > most_values)
            most_values = task->plan->tracked;
    }
    pcf_spool_reader reader = {.spool = queue};
    pcf_status status = PCF_OK;
    while (status == PCF_OK && !pcf_spool_at_end(&reader))
        status = place_next(job, &reader, most_values);
    pcf_spool_reader_free(&reader);
    return status;
}

/* Whether the instance that the row had is in the place that the row now names. */
static pcf_status stays(bool *out, pcf_job *job, const pcf_attachment *attachment, pcf_writer *writer, int64_t id)
{
    const pcf_task *task = attachment->input.feed->task;
    const pcf_value *stored = NULL;
    if (!task->plan->navigation || attachment->holder == id)
        PCF_TRY(pcf_writer_read(&stored, writer, id, job->diags));
    size_t ends = task->group->kind != PCF_KIND_ASPECT ? PCF_ATTACHMENT_LEAVES : task->plan->is_unique_aspect;
    *out = stored && pcf_writer_same(writer, stored, task->plan->values, 0, ends);
    return PCF_OK;
}

static pcf_status reconcile(pcf_job *job, pcf_attachment *attachment, pcf_entry *entry, pcf_writer *writer)
{
    pcf_feed *feed = attachment->input.feed;
    pcf_origin *was = pcf_origin_of(job, entry);
    pcf_record record;
    bool in_place = false;
    bool changed = false;
    PCF_TRY(pcf_ledger_find(&record, job, entry, &attachment->key));
    PCF_TRY(stays(&in_place, job, attachment, writer, entry->id));
    if (!in_place) {
        attachment->before = record;
        PCF_TRY(pcf_attachment_release(job, was, &record, false));
        return enqueue(job, attachment);
    }
    PCF_TRY(pcf_attachment_refresh(&changed, job, attachment, &record));
    record.job = changed ? 0 : record.job;
    if (changed || was != feed->origin)
        PCF_TRY(pcf_ledger_replace(job, entry, feed->origin, &record));
    pcf_tally_count(feed->task->tally, changed ? PCF_UPDATED : PCF_UNCHANGED, &attachment->key);
    return PCF_OK;
}

/* Its key has been met before in this job. */
static pcf_status take_repeat(pcf_job *job, const pcf_attachment *attachment, const pcf_entry *entry, uint64_t digest)
{
    const pcf_input *input = &attachment->input;
    const pcf_task *task = input->feed->task;
    if (entry->origin != input->feed->origin->index) {
        pcf_input_bad(job, input, PCF_NO_SLOT, NULL, PCF_DIAG_ROW_TAKEN_TWICE,
                      "another loader has given a row with that key");
    } else if (task->group->kind != PCF_KIND_LINK && entry->digest != digest) {
        pcf_input_bad(job, input, PCF_NO_SLOT, &attachment->key, PCF_DIAG_PLACE_TAKEN,
                      "an earlier row gives the same element a different %s",
                      task->plan->navigation ? "value" : "aspect");
    } else {
        pcf_tally_count(task->tally, PCF_UNCHANGED, NULL);
        return PCF_OK;
    }
    return pcf_input_pass_over(job, input);
}

pcf_status pcf_attachment_take(pcf_job *job, pcf_attachment *attachment)
{
    pcf_feed *feed = attachment->input.feed;
    pcf_entry *entry = NULL;
    pcf_writer *writer = NULL;
    PCF_TRY(find_entry(&entry, job, attachment));
    PCF_TRY(pcf_mapping_holder_writer(&writer, job, feed->task->plan, attachment->holder_class));
    uint64_t digest = pcf_writer_digest(writer, feed->task->plan->values, 0);
    if (entry->state == PCF_SETTLED)
        return take_repeat(job, attachment, entry, digest);

    attachment->sequence = ++job->attachments->sequence;
    bool is_known = entry->id != 0;
    bool is_same = is_known && entry->origin == feed->origin->index && entry->digest == digest &&
                   (!feed->task->plan->navigation || entry->id == attachment->holder);
    if (is_same) {
        bool is_first = false;
        PCF_TRY(pcf_attachment_is_first(&is_first, job, attachment, entry->id));
        pcf_tally_count(feed->task->tally, PCF_UNCHANGED, NULL);
    } else if (is_known) {
        PCF_TRY(reconcile(job, attachment, entry, writer));
    }
    entry->state = PCF_SETTLED;
    entry->origin = feed->origin->index;
    entry->digest = digest;
    if (is_known)
        return PCF_OK;
    return job->attachments->has_history ? enqueue(job, attachment) : place(job, attachment);
}

pcf_status pcf_attachment_keep(pcf_job *job, const pcf_attachment *attachment)
{
    pcf_attachment keyed = *attachment;
    pcf_entry *entry = NULL;
    PCF_TRY(find_entry(&entry, job, &keyed));
    if (entry->state == PCF_ABSENT)
        entry->origin = attachment->input.feed->origin->index;
    if (entry->state < PCF_CLAIMED)
        entry->state = PCF_SKIPPED;
    return pcf_input_pass_over(job, &attachment->input);
}

pcf_status pcf_attachment_clear(pcf_job *job, const pcf_attachment *attachment)
{
    const pcf_task *task = attachment->input.feed->task;
    pcf_attachment keyed = *attachment;
    pcf_entry *entry = NULL;
    PCF_TRY(find_own_entry(&entry, job, &keyed));
    if (!entry || entry->state != PCF_KNOWN || pcf_origin_of(job, entry) != attachment->input.feed->origin)
        return PCF_OK;
    pcf_record record;
    PCF_TRY(pcf_ledger_find(&record, job, entry, &keyed.key));
    pcf_tally_count(task->tally, PCF_UPDATED, &attachment->key);
    entry->state = PCF_ABSENT;
    entry->id = 0;
    return pcf_attachment_release(job, attachment->input.feed->origin, &record, false);
}

static bool has_history(const pcf_job *job)
{
    for (size_t i = 0; i < job->origins.count; i++)
        if (job->origins.at[i]->id && job->origins.at[i]->group->kind != PCF_KIND_ELEMENT)
            return true;
    return false;
}

pcf_status pcf_attachments_sync(pcf_job *job)
{
    pcf_attachments *attachments = job->attachments;
    attachments->has_history = has_history(job);
    for (size_t i = 0; i < job->feeds.count; i++)
        if (job->feeds.at[i]->task->group->kind != PCF_KIND_ELEMENT)
            PCF_TRY(pcf_feed_each(job, job->feeds.at[i], pcf_attachment_read_row));
    PCF_TRY(pcf_guard_entities(job));
    PCF_TRY(pcf_attachments_release_gone(job));
    PCF_TRY(place_queued(job, &attachments->queues[PCF_MOVING_ROWS]));
    PCF_TRY(place_queued(job, &attachments->queues[PCF_NEW_ROWS]));
    PCF_TRY(pcf_adopt_leftovers(job));
    PCF_TRY(pcf_attachments_release_gone(job));
    return pcf_attachments_sweep(job);
}

void pcf_attachments_free(pcf_attachments *attachments)
{
    if (!attachments)
        return;
    pcf_spool_free(&attachments->queues[PCF_MOVING_ROWS]);
    pcf_spool_free(&attachments->queues[PCF_NEW_ROWS]);
    pcf_idset_free(&attachments->parked_ids);
    pcf_idmap_free(&attachments->first_rows);
    pcf_arena_free(&attachments->arena);
}
