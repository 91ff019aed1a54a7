/* Whatever can make the row bad is found before its instance is written. */
#include "sync/attachments/place.h"

#include <xxhash.h>

#include "imodel/content/models.h"
#include "sync/job/result.h"
#include "sync/map/code.h"

/* One attachment, while it is being placed. */
typedef struct placing {
    pcf_placer *placer;
    pcf_context *ctx;
    const pcf_attachment *attachment;
    const pcf_source_row *row;
    const pcf_mapping_plan *plan;
    pcf_key_space *space;
    const pcf_value *values;
    int64_t ends[2];
} placing;

static placing placing_of(pcf_placer *placer, const pcf_attachment *attachment)
{
    const pcf_source_row *row = &attachment->row;
    const pcf_value *values = attachment->mapped.values;
    return (placing){placer,          placer->provenance->ctx,
                     attachment,      row,
                     row->task->plan, row->task->space,
                     values,          {values[PCF_AT_FIRST_END].integer, values[PCF_AT_SECOND_END].integer}};
}

static bool is_first_row(const pcf_placer *placer, const pcf_attachment *attachment, int64_t id)
{
    int64_t earlier = pcf_idmap_get(&placer->first_rows, id);
    return earlier == 0 || attachment->sequence <= earlier;
}

static bool has_link_properties(const pcf_task *task)
{
    return task->space->kind == PCF_KIND_LINK && task->plan->props.count > 0;
}

pcf_status pcf_place_note_row(pcf_placer *placer, const pcf_attachment *attachment, int64_t id)
{
    if (!has_link_properties(attachment->row.task) || !is_first_row(placer, attachment, id))
        return PCF_OK;
    return pcf_idmap_put(&placer->first_rows, id, attachment->sequence) ? PCF_OK
                                                                        : pcf_nomem(placer->provenance->ctx->diags);
}

static bool may_be_pcfs(const placing *p, int64_t id)
{
    return id <= p->row->task->subject->taken_over_up_to;
}

static pcf_status put_source_aspect(bool *is_new, const placing *p, pcf_row_record *record)
{
    const pcf_source_aspects *aspects = &p->placer->provenance->source_aspects;
    pcf_source_aspect aspect = {.element = p->ends[0],
                                .scope = p->space->subject,
                                .kind = p->space->entity,
                                .checksum = pcf_writer_digest(p->plan->writer, p->values, PCF_END_COLUMNS)};
    PCF_TRY(pcf_code_row_name(&aspect.identifier, p->ctx, aspect.kind, &record->key));
    if (!record->source_aspect && may_be_pcfs(p, record->id))
        PCF_TRY(pcf_source_aspect_find(&record->source_aspect, aspects, &aspect, p->ctx->diags));
    int64_t before = record->source_aspect;
    PCF_TRY(pcf_source_aspect_put(&record->source_aspect, aspects, &aspect, p->ctx->diags));
    *is_new |= record->source_aspect != before;
    return PCF_OK;
}

static void warn_of_shared_instance(const placing *p, bool is_borrowed)
{
    pcf_row_warn(p->row, PCF_DIAG_SHARED_INSTANCE,
                 is_borrowed ? "the row's property values are not used, since someone else made what it maps to"
                             : "the row's property values are not used, since an earlier row gives the same link");
}

static pcf_status refresh(bool *changed, const placing *p, pcf_row_record *record)
{
    pcf_writer *writer = NULL;
    const pcf_value *stored = NULL;
    PCF_TRY(pcf_place_note_row(p->placer, p->attachment, record->id));
    PCF_TRY(pcf_plan_writer(&writer, p->ctx, p->plan, p->attachment->mapped.holder_class));
    PCF_TRY(pcf_writer_read(&stored, writer, record->id, p->ctx->diags));
    if (stored && !pcf_writer_same(writer, stored, p->values, 0, p->plan->tracked)) {
        if (record->borrowed ||
            (has_link_properties(p->row->task) && !is_first_row(p->placer, p->attachment, record->id))) {
            warn_of_shared_instance(p, record->borrowed);
            return PCF_OK;
        }
        *changed = true;
        PCF_TRY(pcf_writer_update(writer, record->id, p->values, p->ctx->diags));
    }
    return p->plan->is_unique_aspect && !record->borrowed ? put_source_aspect(changed, p, record) : PCF_OK;
}

pcf_status pcf_place_refresh(bool *changed, pcf_placer *placer, const pcf_attachment *attachment,
                             pcf_row_record *record)
{
    const placing p = placing_of(placer, attachment);
    return refresh(changed, &p, record);
}

static pcf_row_record record_for(const placing *p, int64_t id)
{
    return (pcf_row_record){.origin = p->row->feed->origin,
                            .id = id,
                            .key = p->attachment->mapped.key,
                            .source_aspect = p->attachment->before.source_aspect};
}

static pcf_status settle(const placing *p, const pcf_row_record *record, pcf_action action)
{
    pcf_entry_settle(&p->space->entries.at[p->attachment->entry], record->origin->index, record->id);
    int64_t had = p->attachment->before.id;
    PCF_TRY(pcf_count_row(p->ctx, (pcf_counted_row){record->origin, had ? PCF_ACTION_UPDATED : action, record->id,
                                                    &record->key, had == record->id ? 0 : had}));
    return pcf_record_add(p->placer->provenance, record);
}

/* Use the instance that is in the place. */
static pcf_status occupy(const placing *p, int64_t id, bool borrowed)
{
    pcf_row_record record = record_for(p, id);
    bool changed = false;
    if (borrowed) {
        PCF_TRY(pcf_source_aspect_remove(p->ctx->imodel, record.source_aspect, p->ctx->diags));
        record.source_aspect = 0;
        record.borrowed = true;
    }
    PCF_TRY(refresh(&changed, p, &record));
    return settle(p, &record, changed ? PCF_ACTION_UPDATED : PCF_ACTION_UNCHANGED);
}

/* The row's own parked instance, else a link whose row has gone from this very place; or 0. */
static pcf_status take_parked(int64_t *out, const placing *p)
{
    pcf_parking *parking = p->placer->parking;
    *out = p->attachment->before.id;
    if (!*out && p->space->kind == PCF_KIND_LINK && parking->parked.count > 0)
        PCF_TRY(pcf_instance_find_parked(out, p->ctx->imodel, &p->space->table, p->ends, p->ctx->diags));
    if (!pcf_parking_take(parking, *out))
        *out = 0;
    return PCF_OK;
}

static pcf_status fill_free_place(const placing *p)
{
    pcf_context *ctx = p->ctx;
    int64_t parked = 0;
    if (p->space->kind == PCF_KIND_LINK)
        PCF_TRY(pcf_multiplicity_admit(p->placer->multiplicity, p->row, p->ends[0], p->ends[1]));
    PCF_TRY(take_parked(&parked, p));
    pcf_row_record record = record_for(p, parked ? parked : pcf_imodel_new_instance_id(ctx->imodel));
    PCF_TRY((parked ? pcf_writer_update : pcf_writer_insert)(p->plan->writer, record.id, p->values, ctx->diags));
    PCF_TRY(pcf_place_note_row(p->placer, p->attachment, record.id));
    if (p->plan->is_unique_aspect)
        PCF_TRY(put_source_aspect(&(bool){false}, p, &record));
    return settle(p, &record, parked ? PCF_ACTION_UPDATED : PCF_ACTION_INSERTED);
}

/* `*is_held` says that a row which is still in its source holds the instance. If none does, stale rows give it up. */
static pcf_status evict_stale_rows(bool *is_held, const placing *p, int64_t id)
{
    pcf_row_records records;
    *is_held = false;
    PCF_TRY(pcf_records_holding(&records, p->placer->provenance, pcf_attachment_type_of(p->space), id));
    for (size_t i = 0; i < records.count; i++) {
        const pcf_entry *entry = pcf_record_entry(&records.at[i]);
        *is_held |= !entry || !pcf_entry_is_gone(records.at[i].origin->space, entry);
    }
    for (size_t i = 0; !*is_held && i < records.count; i++) {
        pcf_entry_remove(pcf_record_entry(&records.at[i]));
        PCF_TRY(pcf_record_forget(p->ctx, &records.at[i]));
    }
    return PCF_OK;
}

static pcf_status place_navigation(const placing *p)
{
    pcf_context *ctx = p->ctx;
    const pcf_mapped_attachment *mapped = &p->attachment->mapped;
    const pcf_row_record record = record_for(p, mapped->holder);
    pcf_writer *writer = NULL;
    const pcf_value *stored = NULL;
    PCF_TRY(pcf_plan_writer(&writer, ctx, p->plan, mapped->holder_class));
    PCF_TRY(pcf_writer_read(&stored, writer, record.id, ctx->diags));
    if (stored && pcf_writer_same(writer, stored, p->values, 0, p->plan->tracked))
        return settle(p, &record, PCF_ACTION_UNCHANGED);

    bool had_value = stored && stored[PCF_AT_FIRST_END].type != PCF_NULL;
    bool is_held = false;
    if (had_value)
        PCF_TRY(evict_stale_rows(&is_held, p, record.id));
    if (is_held)
        return pcf_row_bad(p->row, PCF_NO_SLOT, &mapped->key, PCF_DIAG_PLACE_TAKEN,
                           "another row gives the same element a different %s", p->plan->navigation->name);
    bool forward = p->plan->navigation->direction == PCF_EC_FORWARD;
    PCF_TRY(pcf_multiplicity_admit(p->placer->multiplicity, p->row, forward ? record.id : p->ends[0],
                                   forward ? p->ends[0] : record.id));
    PCF_TRY(pcf_writer_update(writer, record.id, p->values, ctx->diags));
    PCF_TRY(pcf_model_note_element(ctx->imodel, record.id, ctx->diags));
    return settle(p, &record, had_value ? PCF_ACTION_UPDATED : PCF_ACTION_INSERTED);
}

static pcf_status meet_aspect(const placing *p, int64_t occupant, bool is_ours)
{
    const pcf_value *stored = NULL;
    bool is_held = false;
    PCF_TRY(evict_stale_rows(&is_held, p, occupant));
    PCF_TRY(pcf_writer_read(&stored, p->plan->writer, occupant, p->ctx->diags));
    bool agrees = stored && pcf_writer_same(p->plan->writer, stored, p->values, 0, p->plan->tracked);
    if (!is_held && (is_ours || agrees))
        return occupy(p, occupant, !is_ours);
    return pcf_row_bad(p->row, PCF_NO_SLOT, &p->attachment->mapped.key, PCF_DIAG_PLACE_TAKEN,
                       "the element already has its one %s:%s, from %s", PCF_EC_NAME(p->plan->cls),
                       is_held ? "another row" : "someone else");
}

static pcf_status find_occupant(int64_t *out, const placing *p)
{
    pcf_context *ctx = p->ctx;
    bool is_free = p->space->kind == PCF_KIND_ASPECT && !p->plan->is_unique_aspect;
    *out = 0;
    PCF_TRY(pcf_instance_table_open(&p->space->table, ctx->imodel, p->space->class_id, ctx->diags));
    if (!is_free && p->placer->bulk->active)
        PCF_TRY(pcf_bulk_is_surely_new(&is_free, p->placer->bulk, ctx->imodel,
                                       XXH3_64bits_withSeed(p->ends, sizeof p->ends, (uint64_t)p->space->class_id),
                                       ctx->diags));
    return is_free ? PCF_OK : pcf_instance_find(out, ctx->imodel, &p->space->table, p->ends, ctx->diags);
}

pcf_status pcf_place_attachment(pcf_placer *placer, const pcf_attachment *attachment)
{
    const placing p = placing_of(placer, attachment);
    if (p.plan->navigation)
        return place_navigation(&p);
    int64_t occupant = 0;
    PCF_TRY(find_occupant(&occupant, &p));
    if (!occupant)
        return fill_free_place(&p);
    pcf_holders holders;
    PCF_TRY(pcf_records_holders(&holders, placer->provenance, p.space, occupant));
    bool is_ours = holders.owned || (!holders.any && may_be_pcfs(&p, occupant));
    return p.space->kind == PCF_KIND_LINK ? occupy(&p, occupant, !is_ours) : meet_aspect(&p, occupant, is_ours);
}
