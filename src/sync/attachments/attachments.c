/* Sorting attachments into those that stay where they are and those that need a place. */
#include "sync/attachments/attachments.h"

#include "sync/attachments/keys.h"
#include "sync/attachments/moves.h"
#include "sync/attachments/pair_rules.h"
#include "sync/job/result.h"
#include "sync/provenance/skipped.h"
#include "sync/provenance/spellings.h"

typedef struct comparison {
    pcf_attachments *attachments;
    pcf_placer *placer;
    pcf_mapper *mapper;
    pcf_context *ctx;
} comparison;

static pcf_status place_new(void *arg, const pcf_attachment *attachment)
{
    pcf_placer *placer = arg;
    pcf_status status = pcf_place_attachment(placer, attachment);
    return status == PCF_ERR_SOURCE ? pcf_place_skip(attachment) : status;
}

/* Whether the instance that the row had is in the place that the row now names. */
static pcf_status stays(bool *out, pcf_context *ctx, const pcf_attachment *attachment, pcf_writer *writer, int64_t id)
{
    const pcf_task *task = attachment->row.task;
    const pcf_value *stored = NULL;
    if (!task->plan->navigation || attachment->mapped.holder == id)
        PCF_TRY(pcf_writer_read(&stored, writer, id, ctx->diags));
    size_t ends = task->space->kind != PCF_KIND_ASPECT ? PCF_END_COLUMNS : task->plan->is_unique_aspect;
    *out = stored && pcf_writer_same(writer, stored, attachment->mapped.values, 0, ends);
    return PCF_OK;
}

static pcf_status update_in_place(const comparison *c, const pcf_attachment *attachment, pcf_entry *entry,
                                  pcf_row_record record)
{
    pcf_origin *origin = attachment->row.feed->origin;
    bool changed = false;
    PCF_TRY(pcf_place_refresh(&changed, c->placer, attachment, &record));
    record.job = changed ? 0 : record.job;
    if (changed || record.origin != origin)
        PCF_TRY(pcf_record_rewrite(c->placer->provenance, record, origin));
    pcf_entry_settle(entry, origin->index, record.id);
    return pcf_count_row(
        c->ctx, (pcf_counted_row){origin, changed ? PCF_ACTION_UPDATED : PCF_ACTION_UNCHANGED, record.id, &record.key});
}

/* The digest could not show the instance to be unchanged, so read it. */
static pcf_status take_changed(const comparison *c, pcf_attachment *attachment, pcf_entry *entry, pcf_writer *writer)
{
    pcf_row_record record;
    bool is_in_place = false;
    PCF_TRY(pcf_record_find(&record, c->ctx, attachment->row.task->space, entry, &attachment->mapped.key));
    PCF_TRY(stays(&is_in_place, c->ctx, attachment, writer, entry->id));
    if (is_in_place)
        return update_in_place(c, attachment, entry, record);
    attachment->before = record;
    entry->origin = attachment->row.feed->origin->index;
    return pcf_queue_add(&c->attachments->moving_rows, c->ctx, attachment);
}

static pcf_status take_unchanged(const comparison *c, const pcf_attachment *attachment, pcf_entry *entry)
{
    pcf_entry_settle(entry, entry->origin, entry->id);
    PCF_TRY(pcf_place_note_row(c->placer, attachment, entry->id));
    return pcf_count_row(c->ctx, (pcf_counted_row){attachment->row.feed->origin, PCF_ACTION_UNCHANGED});
}

static pcf_status take_new(const comparison *c, const pcf_attachment *attachment, pcf_entry *entry)
{
    entry->origin = attachment->row.feed->origin->index;
    if (!c->attachments->may_free_places && attachment->row.task->space->pairing != PCF_PAIRS_PARENT)
        return place_new(c->placer, attachment);
    bool frees_room = false;
    PCF_TRY(pcf_place_frees_room(&frees_room, c->placer, attachment));
    c->placer->parking->expects_new_rows = true;
    return pcf_queue_add(frees_room ? &c->attachments->moving_rows : &c->attachments->new_rows, c->ctx, attachment);
}

/* Its key has been met before in this job. */
static pcf_status take_repeat(const comparison *c, const pcf_attachment *attachment, const pcf_entry *entry,
                              uint64_t digest)
{
    const pcf_source_row *row = &attachment->row;
    if (entry->origin != row->feed->origin->index)
        pcf_row_bad(row, PCF_NO_SLOT, NULL, PCF_DIAG_ROW_TAKEN_TWICE, "another loader already has a row with this key");
    else if (row->task->space->kind != PCF_KIND_LINK && entry->digest != digest)
        pcf_row_bad(row, PCF_NO_SLOT, &attachment->mapped.key, PCF_DIAG_PLACE_TAKEN,
                    "an earlier row gives the same element a different %s",
                    row->task->plan->navigation ? "value" : "aspect");
    else
        return pcf_count_row(c->ctx, (pcf_counted_row){row->feed->origin, PCF_ACTION_UNCHANGED});
    return pcf_row_skip(row);
}

static pcf_status take_given(const comparison *c, pcf_attachment *attachment)
{
    const pcf_mapping_plan *plan = attachment->row.task->plan;
    pcf_entry *entry = NULL;
    pcf_writer *writer = NULL;
    PCF_TRY(pcf_attachment_get_entry(&entry, c->ctx, attachment));
    PCF_TRY(pcf_plan_writer(&writer, c->ctx, plan, attachment->mapped.holder_class));
    uint64_t digest = pcf_writer_digest(writer, attachment->mapped.values);
    if (entry->state == PCF_CLAIMED || entry->state == PCF_SETTLED)
        return take_repeat(c, attachment, entry, digest);

    bool is_same = entry->origin == attachment->row.feed->origin->index && entry->digest == digest &&
                   (!plan->navigation || entry->id == attachment->mapped.holder);
    attachment->sequence = ++c->attachments->sequence;
    pcf_entry_claim(entry);
    entry->digest = digest;
    if (!entry->id)
        return take_new(c, attachment, entry);
    return is_same ? take_unchanged(c, attachment, entry) : take_changed(c, attachment, entry, writer);
}

/* The row keeps what it had. */
static pcf_status take_bad(const comparison *c, pcf_attachment *attachment)
{
    pcf_entry *entry = NULL;
    PCF_TRY(pcf_attachment_get_entry(&entry, c->ctx, attachment));
    if (entry->state == PCF_ABSENT)
        entry->origin = attachment->row.feed->origin->index;
    if (!pcf_entry_is_met(entry))
        pcf_entry_skip(entry, entry->id);
    return pcf_row_skip(&attachment->row);
}

/* A blank cell clears a navigation value, as it does a property. A link that its row no longer gives has gone. */
static pcf_status take_empty(const comparison *c, pcf_attachment *attachment)
{
    const pcf_source_row *row = &attachment->row;
    pcf_entry *entry = NULL;
    if (row->task->plan->navigation)
        PCF_TRY(pcf_attachment_find_entry(&entry, c->ctx, attachment));
    if (!entry || entry->state != PCF_KNOWN || entry->origin != row->feed->origin->index)
        return PCF_OK;
    pcf_row_record record;
    PCF_TRY(pcf_record_find(&record, c->ctx, row->task->space, entry, &attachment->mapped.key));
    PCF_TRY(pcf_count_row(c->ctx, (pcf_counted_row){record.origin, PCF_ACTION_UPDATED, record.id, &record.key}));
    pcf_entry_remove(entry);
    return pcf_release_changed(c->placer->parking, &record, NULL);
}

static pcf_status take_attachment(void *arg, const pcf_source_row *row, const pcf_mapped_attachment *mapped)
{
    const comparison *c = arg;
    pcf_attachment attachment = {.row = *row, .mapped = *mapped};
    if (mapped->key.type != PCF_NULL)
        PCF_TRY(pcf_spellings_recognise(c->placer->provenance, row->task->space, &mapped->key));
    if (mapped->outcome == PCF_ATTACHMENT_GIVEN) {
        pcf_status status = row->task->space->pairing ? pcf_pair_check(c->placer->provenance, &attachment) : PCF_OK;
        if (status != PCF_OK)
            return status == PCF_ERR_SOURCE ? take_bad(c, &attachment) : status;
        return take_given(c, &attachment);
    }
    return mapped->outcome == PCF_ATTACHMENT_BAD ? take_bad(arg, &attachment) : take_empty(arg, &attachment);
}

static bool is_unread(const pcf_reference *end, const pcf_row *scanned)
{
    bool unread = false;
    for (size_t i = 0; i < end->slots.count; i++)
        unread |= scanned->problems[(size_t)end->slots.first + i] != NULL;
    return unread;
}

static bool has_unread_end(const pcf_source_row *row, const pcf_row *scanned)
{
    const pcf_dmo *dmo = &row->task->node->dmo;
    return row->key.type != PCF_NULL && row->task->space->kind == PCF_KIND_LINK &&
           (is_unread(&dmo->from, scanned) || is_unread(&dmo->to, scanned));
}

static pcf_status take_row(void *arg, const pcf_source_row *row, const pcf_row *scanned)
{
    comparison *c = arg;
    pcf_arena_reset(&c->ctx->row_memory);
    if (row->key.type == PCF_NULL && pcf_entity_key_size(row->feed->entity) > 0) {
        pcf_row_bad(row, PCF_NO_SLOT, NULL, PCF_DIAG_EMPTY_KEY, "the row has no key");
        pcf_row_hint_empty_key(row);
        return pcf_row_skip(row);
    }
    if (scanned->problem && has_unread_end(row, scanned) && !pcf_skipped_note(row->feed, &row->key))
        return pcf_nomem(c->ctx->diags);
    return pcf_map_attachments(c->mapper, row, pcf_row_check(row, scanned) != PCF_OK, take_attachment, c);
}

static bool may_free_places(const pcf_provenance *provenance)
{
    for (size_t i = 0; i < provenance->origins.count; i++) {
        const pcf_origin *origin = provenance->origins.at[i];
        pcf_kind kind = origin->space->kind;
        if (origin->id ? kind != PCF_KIND_ELEMENT : kind == PCF_KIND_NAVIGATION)
            return !pcf_imodel_is_new(provenance->ctx->imodel);
    }
    return false;
}

pcf_status pcf_attachments_compare(pcf_attachments *attachments, pcf_mapper *mapper, const pcf_feeds *feeds)
{
    comparison c = {attachments, &attachments->placer, mapper, mapper->ctx};
    attachments->may_free_places = may_free_places(c.placer->provenance);
    for (size_t i = 0; i < feeds->list.count; i++)
        if (!pcf_feed_gives_elements(feeds->list.at[i]))
            PCF_TRY(pcf_feed_each_row(feeds->list.at[i], feeds->meter, take_row, &c));
    for (size_t i = 0; i < feeds->list.count; i++)
        if (!pcf_feed_gives_elements(feeds->list.at[i]))
            PCF_TRY(pcf_skipped_keep(c.ctx, feeds->list.at[i]));
    return PCF_OK;
}

pcf_status pcf_attachments_place(pcf_attachments *attachments, const pcf_feeds *feeds)
{
    pcf_placer *placer = &attachments->placer;
    pcf_multiplicity_forget(placer->multiplicity); /* Rows that have gone have been released since. */
    PCF_TRY(pcf_pairs_sift(placer->provenance, &attachments->moving_rows, &attachments->new_rows, feeds));
    PCF_TRY(pcf_moves_make(placer, &attachments->moving_rows, feeds));
    return pcf_queue_each(&attachments->new_rows, placer->provenance->ctx, feeds, place_new, placer);
}

void pcf_attachments_free(pcf_attachments *attachments)
{
    pcf_spool_free(&attachments->moving_rows.spool);
    pcf_spool_free(&attachments->new_rows.spool);
    pcf_idmap_free(&attachments->placer.first_rows);
}
