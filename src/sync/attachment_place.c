/* Putting an attachment in its place, which may be free, another row's, or someone else's. */
#include "sync/attachment.h"

#include <xxhash.h>

#include "sync/aftermath.h"
#include "sync/limits.h"
#include "sync/tags.h"

pcf_status pcf_attachment_is_first(bool *out, pcf_job *job, const pcf_attachment *attachment, int64_t id)
{
    const pcf_task *task = attachment->input.feed->task;
    *out = true;
    if (task->group->kind != PCF_KIND_LINK || task->plan->props.count == 0)
        return PCF_OK;
    int64_t earlier = pcf_idmap_get(&job->attachments->first_rows, id);
    *out = earlier == 0 || attachment->sequence <= earlier;
    return !*out || pcf_idmap_put(&job->attachments->first_rows, id, attachment->sequence) ? PCF_OK
                                                                                           : pcf_nomem(job->diags);
}

static int64_t adopted_up_to(const pcf_job *job, const pcf_task *task)
{
    return pcf_task_of(job, task->node->subject)->adopted_up_to;
}

static pcf_status put_tag(bool *changed, pcf_job *job, const pcf_attachment *attachment, pcf_record *record)
{
    const pcf_task *task = attachment->input.feed->task;
    const pcf_mapping_plan *plan = task->plan;
    const pcf_tag tag = {.element = plan->values[PCF_AT_FIRST_END].integer,
                         .scope = task->group->subject,
                         .kind = task->group->entity,
                         .checksum = pcf_writer_digest(plan->writer, plan->values, PCF_ATTACHMENT_LEAVES),
                         .identifier = pcf_tag_identifier(job, task->group->entity, &attachment->key)};
    if (!record->tag && record->id <= adopted_up_to(job, task))
        PCF_TRY(pcf_tag_find(&record->tag, job, &tag));
    int64_t before = record->tag;
    PCF_TRY(pcf_tag_put(&record->tag, job, &tag));
    *changed |= record->tag != before;
    return PCF_OK;
}

pcf_status pcf_attachment_refresh(bool *changed, pcf_job *job, const pcf_attachment *attachment, pcf_record *record)
{
    pcf_mapping_plan *plan = attachment->input.feed->task->plan;
    pcf_writer *writer = NULL;
    const pcf_value *stored = NULL;
    bool is_first = false;
    PCF_TRY(pcf_attachment_is_first(&is_first, job, attachment, record->id));
    PCF_TRY(pcf_mapping_holder_writer(&writer, job, plan, attachment->holder_class));
    PCF_TRY(pcf_writer_read(&stored, writer, record->id, job->diags));
    if (stored && !pcf_writer_same(writer, stored, plan->values, 0, plan->tracked)) {
        if (record->borrowed || !is_first) {
            pcf_place place = pcf_scan_place(attachment->input.feed->scan, attachment->input.number, PCF_NO_SLOT);
            pcf_warn(job->diags, PCF_DIAG_SHARED_INSTANCE, &place,
                     "node '%s': the row's property values are not used, since %s",
                     attachment->input.feed->task->node->key,
                     record->borrowed ? "someone else made what it maps to" : "an earlier row gives the same link");
            return PCF_OK;
        }
        *changed = true;
        PCF_TRY(pcf_writer_update(writer, record->id, plan->values, job->diags));
    }
    return plan->is_unique_aspect && !record->borrowed ? put_tag(changed, job, attachment, record) : PCF_OK;
}

static pcf_status enter(pcf_job *job, const pcf_attachment *attachment, const pcf_record *record, pcf_action action)
{
    pcf_feed *feed = attachment->input.feed;
    feed->task->group->entries.at[attachment->entry].id = record->id;
    pcf_tally_count(feed->task->tally, attachment->before.id ? PCF_UPDATED : action, &attachment->key);
    return pcf_ledger_add(job, feed->origin, record);
}

/* Use an instance that exists. */
static pcf_status occupy(pcf_job *job, const pcf_attachment *attachment, int64_t id, bool borrowed)
{
    pcf_record record = {.id = id, .key = attachment->key, .tag = attachment->before.tag, .borrowed = borrowed};
    bool changed = false;
    if (borrowed) {
        PCF_TRY(pcf_tag_remove(job, record.tag));
        record.tag = 0;
    }
    PCF_TRY(pcf_attachment_refresh(&changed, job, attachment, &record));
    return enter(job, attachment, &record, changed ? PCF_UPDATED : PCF_UNCHANGED);
}

static pcf_status insert(pcf_job *job, const pcf_attachment *attachment)
{
    const pcf_mapping_plan *plan = attachment->input.feed->task->plan;
    pcf_record record = {
        .id = pcf_imodel_new_instance_id(job->imodel), .key = attachment->key, .tag = attachment->before.tag};
    bool ignored = false;
    PCF_TRY(pcf_attachment_is_first(&ignored, job, attachment, record.id));
    PCF_TRY(pcf_writer_insert(plan->writer, record.id, plan->values, job->diags));
    if (plan->is_unique_aspect)
        PCF_TRY(put_tag(&ignored, job, attachment, &record));
    return enter(job, attachment, &record, PCF_INSERTED);
}

/* Fill a free place with the row's own instance, else with one whose row has gone from this very place, else a new one.
 */
static pcf_status fill_place(pcf_job *job, const pcf_attachment *attachment)
{
    const pcf_task *task = attachment->input.feed->task;
    const pcf_value *values = task->plan->values;
    int64_t id = attachment->before.id;
    if (!pcf_attachment_unpark(job, id)) {
        id = 0;
        if (task->group->kind == PCF_KIND_LINK && !attachment->before.id && job->attachments->parked.count > 0)
            PCF_TRY(pcf_attachment_occupant(&id, job, task->group, -values[PCF_AT_FIRST_END].integer,
                                            values[PCF_AT_SECOND_END].integer));
        if (!pcf_attachment_unpark(job, id))
            return insert(job, attachment);
    }
    PCF_TRY(pcf_writer_update(task->plan->writer, id, values, job->diags));
    pcf_record record = {.id = id, .key = attachment->key, .tag = attachment->before.tag};
    bool ignored = false;
    PCF_TRY(pcf_attachment_refresh(&ignored, job, attachment, &record));
    return enter(job, attachment, &record, PCF_UPDATED);
}

/* Whether a row that is still in its source holds the instance. If none does, stale rows give it up. */
static pcf_status contest(bool *is_held, pcf_job *job, const pcf_group *like, int64_t id)
{
    *is_held = false;
    for (int giving_up = 0; giving_up <= 1 && !*is_held; giving_up++) {
        for (size_t i = 0; i < job->origins.count; i++) {
            pcf_origin *origin = job->origins.at[i];
            pcf_records records = {0};
            if (pcf_origin_overlaps(origin, like))
                PCF_TRY(pcf_ledger_records(&records, job, origin, id));
            for (size_t j = 0; j < records.count; j++) {
                pcf_entry *entry = pcf_ledger_entry(job, origin, &records.at[j]);
                *is_held |= !entry || !pcf_entry_is_gone(job, entry);
                if (!giving_up || !entry)
                    continue;
                entry->state = PCF_ABSENT;
                PCF_TRY(pcf_ledger_remove(job, origin, &records.at[j]));
                PCF_TRY(pcf_tag_remove(job, records.at[j].tag));
            }
        }
    }
    return PCF_OK;
}

static pcf_status place_navigation(pcf_job *job, const pcf_attachment *attachment)
{
    const pcf_task *task = attachment->input.feed->task;
    pcf_mapping_plan *plan = task->plan;
    const pcf_record record = {.id = attachment->holder, .key = attachment->key};
    pcf_writer *writer = NULL;
    const pcf_value *stored = NULL;
    PCF_TRY(pcf_mapping_holder_writer(&writer, job, plan, attachment->holder_class));
    PCF_TRY(pcf_writer_read(&stored, writer, record.id, job->diags));
    if (stored && pcf_writer_same(writer, stored, plan->values, 0, plan->tracked))
        return enter(job, attachment, &record, PCF_UNCHANGED);

    bool had_value = stored && stored[PCF_AT_FIRST_END].type != PCF_NULL;
    bool is_held = false;
    if (had_value)
        PCF_TRY(contest(&is_held, job, task->group, record.id));
    if (is_held)
        return pcf_input_bad(job, &attachment->input, PCF_NO_SLOT, &attachment->key, PCF_DIAG_PLACE_TAKEN,
                             "another row gives the same element a different %s", plan->navigation->name);
    int64_t pointee = plan->values[PCF_AT_FIRST_END].integer;
    bool forward = plan->navigation->direction == PCF_EC_FORWARD;
    PCF_TRY(pcf_limits_admit(job, &attachment->input, forward ? record.id : pointee, forward ? pointee : record.id));
    PCF_TRY(pcf_writer_update(writer, record.id, plan->values, job->diags));
    PCF_TRY(pcf_aftermath_note_element(job, record.id));
    return enter(job, attachment, &record, had_value ? PCF_UPDATED : PCF_INSERTED);
}

static pcf_status meet_aspect(pcf_job *job, const pcf_attachment *attachment, int64_t occupant, bool is_ours)
{
    const pcf_task *task = attachment->input.feed->task;
    const pcf_value *stored = NULL;
    bool is_held = false;
    PCF_TRY(contest(&is_held, job, task->group, occupant));
    PCF_TRY(pcf_writer_read(&stored, task->plan->writer, occupant, job->diags));
    bool agrees = stored && pcf_writer_same(task->plan->writer, stored, task->plan->values, 0, task->plan->tracked);
    if (!is_held && (is_ours || agrees))
        return occupy(job, attachment, occupant, !is_ours);
    return pcf_input_bad(job, &attachment->input, PCF_NO_SLOT, &attachment->key, PCF_DIAG_PLACE_TAKEN,
                         "the element already has its one %s:%s, from %s", PCF_EC_NAME(task->plan->cls),
                         is_held ? "another row" : "someone else");
}

static pcf_status find_occupant(int64_t *out, pcf_job *job, const pcf_task *task)
{
    const int64_t place[] = {task->plan->values[PCF_AT_FIRST_END].integer,
                             task->plan->values[PCF_AT_SECOND_END].integer};
    bool is_free = task->group->kind == PCF_KIND_ASPECT && !task->plan->is_unique_aspect;
    *out = 0;
    if (!is_free && job->bulk.active)
        PCF_TRY(pcf_job_is_surely_new(&is_free, job,
                                      XXH3_64bits_withSeed(place, sizeof place, (uint64_t)task->group->class_id)));
    return is_free ? PCF_OK : pcf_attachment_occupant(out, job, task->group, place[0], place[1]);
}

pcf_status pcf_attachment_place(pcf_job *job, const pcf_attachment *attachment)
{
    const pcf_task *task = attachment->input.feed->task;
    const pcf_value *values = task->plan->values;
    if (task->plan->navigation)
        return place_navigation(job, attachment);

    int64_t occupant = 0;
    PCF_TRY(find_occupant(&occupant, job, task));
    if (!occupant && task->group->kind == PCF_KIND_LINK)
        PCF_TRY(pcf_limits_admit(job, &attachment->input, values[PCF_AT_FIRST_END].integer,
                                 values[PCF_AT_SECOND_END].integer));
    if (!occupant)
        return fill_place(job, attachment);

    pcf_holders holders;
    PCF_TRY(pcf_ledger_holders(&holders, job, task->group, occupant));
    bool is_ours = holders.owned || (!holders.any && occupant <= adopted_up_to(job, task));
    if (task->group->kind == PCF_KIND_LINK)
        return occupy(job, attachment, occupant, !is_ours);
    return meet_aspect(job, attachment, occupant, is_ours);
}
