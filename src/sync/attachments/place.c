/* Whatever can make the row bad is found before its instance is written. */
#include "sync/attachments/place.h"

#include <xxhash.h>

#include "imodel/bulk.h"
#include "imodel/content/models.h"
#include "sync/elements/pairs.h"
#include "sync/job/result.h"
#include "sync/map/code.h"
#include "sync/provenance/overwritten.h"
#include "sync/provenance/ownership.h"
#include "sync/prune/delete.h"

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
                                .checksum = pcf_writer_checksum(p->plan->writer, p->values, PCF_END_COLUMNS)};
    PCF_TRY(pcf_code_row_name(&aspect.identifier, p->ctx, aspect.kind, &record->key));
    if (!record->source_aspect && may_be_pcfs(p, record->id))
        PCF_TRY(pcf_source_aspect_find(&record->source_aspect, aspects, &aspect, p->ctx->diags));
    int64_t before = record->source_aspect;
    PCF_TRY(pcf_source_aspect_put(&record->source_aspect, aspects, &aspect, p->ctx->diags));
    *is_new |= record->source_aspect != before;
    return PCF_OK;
}

/* Why the row may not give its values to the instance of `record`; NULL if it may. Of connectors that give the same
 * link, the one that came to the iModel first gives the properties. */
static pcf_status find_objection(const char **out, const placing *p, const pcf_row_record *record)
{
    *out = record->borrowed ? "another program or connector created the link or aspect" : NULL;
    if (*out || !has_link_properties(p->row->task))
        return PCF_OK;
    if (!is_first_row(p->placer, p->attachment, record->id)) {
        *out = "an earlier row gives the same link";
        return PCF_OK;
    }
    pcf_row_records records;
    int64_t own = p->row->feed->origin->id;
    PCF_TRY(pcf_records_holding(&records, p->placer->provenance, pcf_attachment_type_of(p->space), record->id));
    for (size_t i = 0; i < records.count; i++)
        if (records.at[i].origin->space->is_foreign && (!own || records.at[i].origin->id < own))
            *out = "another connector gives the same link";
    return PCF_OK;
}

static pcf_status refresh(bool *changed, const placing *p, pcf_row_record *record)
{
    pcf_writer *writer = NULL;
    const pcf_value *stored = NULL;
    PCF_TRY(pcf_place_note_row(p->placer, p->attachment, record->id));
    PCF_TRY(pcf_plan_writer(&writer, p->ctx, p->plan, p->attachment->mapped.holder_class));
    PCF_TRY(pcf_writer_read(&stored, writer, record->id, p->ctx->diags));
    if (stored && !pcf_writer_same(writer, stored, p->values, 0, p->plan->tracked)) {
        const char *objection = NULL;
        PCF_TRY(find_objection(&objection, p, record));
        if (objection) {
            pcf_row_warn(p->row, PCF_DIAG_SHARED_INSTANCE, "the property values of this row are not used, because %s",
                         objection);
            return PCF_OK;
        }
        *changed = true;
        PCF_TRY(pcf_writer_amend(writer, record->id, stored, p->values, p->ctx->diags));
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
    bool makes_instance = action == PCF_ACTION_INSERTED && !p->plan->navigation;
    int64_t former_holder = p->plan->navigation && had != record->id ? had : 0;
    PCF_TRY(
        pcf_count_row(p->ctx, (pcf_counted_row){record->origin, had && !makes_instance ? PCF_ACTION_UPDATED : action,
                                                record->id, &record->key, former_holder}));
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
        PCF_TRY(pcf_multiplicity_admit(p->placer->multiplicity, p->row,
                                       &(pcf_relation){p->plan->cls, {p->ends[0], p->ends[1]}}));
    PCF_TRY(take_parked(&parked, p));
    pcf_row_record record = record_for(p, parked ? parked : pcf_imodel_new_instance_id(ctx->imodel));
    PCF_TRY((parked ? pcf_writer_update : pcf_writer_insert)(p->plan->writer, record.id, p->values, ctx->diags));
    PCF_TRY(pcf_place_note_row(p->placer, p->attachment, record.id));
    if (p->plan->is_unique_aspect)
        PCF_TRY(put_source_aspect(&(bool){false}, p, &record));
    return settle(p, &record, parked ? PCF_ACTION_UPDATED : PCF_ACTION_INSERTED);
}

pcf_status pcf_place_refuse(const pcf_attachment *attachment, bool is_another_rows)
{
    const pcf_mapping_plan *plan = attachment->row.task->plan;
    if (plan->navigation)
        return pcf_row_bad(&attachment->row, PCF_NO_SLOT, &attachment->mapped.key, PCF_DIAG_PLACE_TAKEN,
                           "another row gives the same element a different %s", plan->navigation->name);
    return pcf_row_bad(&attachment->row, PCF_NO_SLOT, &attachment->mapped.key, PCF_DIAG_PLACE_TAKEN,
                       "the element can have only one %s:%s, and already has one from %s", PCF_EC_NAME(plan->cls),
                       is_another_rows ? "another row" : "another program or connector");
}

pcf_status pcf_place_skip(const pcf_attachment *attachment)
{
    pcf_entry *entry = &attachment->row.task->space->entries.at[attachment->entry];
    pcf_entry_skip(entry, attachment->before.id);
    if (attachment->before.id)
        entry->origin = attachment->before.origin->index;
    return pcf_row_skip(&attachment->row);
}

static pcf_status refuse_foreign(const placing *p)
{
    pcf_row_bad(p->row, PCF_NO_SLOT, &p->attachment->mapped.key, PCF_DIAG_PLACE_TAKEN,
                "another connector already sets the %s of this element",
                p->plan->navigation ? p->plan->navigation->name : p->plan->cls->item.name);
    pcf_hint(p->ctx->diags,
             "set this value in only one connector; run 'pcf trace' on the element to find the other connector's row");
    return PCF_ERR_SOURCE;
}

/* The records of the aspect or value `id`. The row is bad unless they are all stale. */
static pcf_status find_stale_holders(pcf_row_records *out, const placing *p, int64_t id)
{
    PCF_TRY(pcf_records_holding(out, p->placer->provenance, pcf_attachment_type_of(p->space), id));
    for (size_t i = 0; i < out->count; i++)
        if (!pcf_record_is_stale(&out->at[i]))
            return out->at[i].origin->space->is_foreign ? refuse_foreign(p) : pcf_place_refuse(p->attachment, true);
    return PCF_OK;
}

static pcf_status evict(const placing *p, const pcf_row_records *stale, bool is_overwritten)
{
    for (size_t i = 0; i < stale->count; i++) {
        const pcf_row_record *record = &stale->at[i];
        if (is_overwritten && !record->borrowed)
            pcf_row_warn(p->row, PCF_DIAG_OVERWRITTEN_STALE,
                         "this row overwrites the %s from the stale row '%s' of node '%s', and is counted as updated",
                         p->plan->navigation ? p->plan->navigation->name : p->plan->cls->item.name, record->key.bytes,
                         record->origin->node);
        pcf_entry_remove(pcf_record_entry(record));
        PCF_TRY(pcf_record_forget(p->ctx, record));
    }
    return PCF_OK;
}

/* A holder that is named by its key is one of ours. */
static pcf_status is_others_element(bool *out, const placing *p)
{
    pcf_origin *origin = NULL;
    *out = false;
    if (p->row->task->node->dmo.to.node)
        return PCF_OK;
    PCF_TRY(pcf_ownership_of_element(&origin, p->placer->provenance, p->attachment->mapped.holder));
    *out = !origin || origin->space->is_foreign;
    return PCF_OK;
}

/* Whether the holder is someone else's, and no row gave it the value that it has. */
static pcf_status is_others_value(bool *out, const placing *p)
{
    int64_t holder = p->attachment->mapped.holder;
    pcf_holders holders = {0};
    PCF_TRY(is_others_element(out, p));
    if (*out)
        PCF_TRY(pcf_records_holders(&holders, p->placer->provenance, p->space, holder));
    return holders.owned ? pcf_overwritten_is_edited(out, p->placer->provenance, holder, p->space->property) : PCF_OK;
}

/* The row is going to overwrite `stored`, which the `stale` rows hold. */
static pcf_status take_place_of_value(const placing *p, const pcf_value *stored, const pcf_row_records *stale)
{
    const pcf_value *relationship = &stored[PCF_AT_RELATIONSHIP];
    const pcf_overwritten value = {p->attachment->mapped.holder, p->plan->navigation->name,
                                   stored[PCF_AT_FIRST_END].integer,
                                   relationship->type == PCF_INT ? relationship->integer : 0};
    bool is_others = false;
    if (stored[PCF_AT_FIRST_END].type == PCF_INT) /* Nothing else could be given back as a reference. */
        PCF_TRY(is_others_value(&is_others, p));
    PCF_TRY(evict(p, stale, true));
    if (!is_others)
        return PCF_OK;
    pcf_row_warn(p->row, PCF_DIAG_OVERWRITTEN_VALUE,
                 "this row overwrites the %s that another program or connector set on element 0x%llx; pcf restores the "
                 "old value, 0x%llx, when this row is deleted",
                 value.property, (unsigned long long)value.holder, (unsigned long long)value.target);
    return pcf_overwritten_add(p->placer->provenance, &value);
}

/* `*stored` is NULL if the holder has no value. */
static pcf_status read_value(const pcf_value **stored, pcf_writer **writer, const placing *p)
{
    PCF_TRY(pcf_plan_writer(writer, p->ctx, p->plan, p->attachment->mapped.holder_class));
    PCF_TRY(pcf_writer_read(stored, *writer, p->attachment->mapped.holder, p->ctx->diags));
    if (*stored && pcf_pairs_is_blank(p->space, p->attachment->mapped.holder, &(*stored)[PCF_AT_FIRST_END]))
        *stored = NULL;
    return PCF_OK;
}

static pcf_relation relation_of_value(const placing *p)
{
    return pcf_relation_of_value(p->plan->navigation, p->plan->cls, p->attachment->mapped.holder, p->ends[0]);
}

pcf_status pcf_place_frees_room(bool *out, pcf_placer *placer, const pcf_attachment *attachment)
{
    const placing p = placing_of(placer, attachment);
    pcf_writer *writer = NULL;
    const pcf_value *stored = NULL;
    pcf_bounds bounds = {0};
    if (p.plan->navigation) {
        const pcf_relation relation = relation_of_value(&p);
        PCF_TRY(pcf_multiplicity_bounds(&bounds, placer->multiplicity, &relation));
    }
    if (bounds.count > 0)
        PCF_TRY(read_value(&stored, &writer, &p));
    *out = stored && !pcf_writer_same(writer, stored, p.values, 0, p.plan->tracked);
    return PCF_OK;
}

pcf_status pcf_place_clear(pcf_placer *placer, const pcf_attachment *attachment)
{
    const placing p = placing_of(placer, attachment);
    pcf_deletion deletion = {.kind = PCF_DELETE_VALUE,
                             .reason = PCF_ROW_HAS_CHANGED,
                             .id = attachment->mapped.holder,
                             .value = {attachment->mapped.holder_class, p.space->property}};
    pcf_writer *writer = NULL;
    const pcf_value *stored = NULL;
    pcf_row_records stale;
    PCF_TRY(read_value(&stored, &writer, &p));
    deletion.value.writer = p.space->pairing ? NULL : writer;
    if (!stored)
        return PCF_OK;
    PCF_TRY(find_stale_holders(&stale, &p, deletion.id));
    PCF_TRY(take_place_of_value(&p, stored, &stale));
    return pcf_delete(p.ctx, &deletion, 1);
}

/* The holder has the row's value already. If it is someone else's, and not PCF's, the value is only borrowed. */
static pcf_status share_value(const placing *p, pcf_row_record *record)
{
    if (!p->row->task->subject->taken_over_up_to || !p->space->is_new)
        PCF_TRY(is_others_value(&record->borrowed, p));
    return settle(p, record, PCF_ACTION_UNCHANGED);
}

static pcf_status place_navigation(const placing *p)
{
    pcf_context *ctx = p->ctx;
    pcf_row_record record = record_for(p, p->attachment->mapped.holder);
    pcf_writer *writer = NULL;
    const pcf_value *stored = NULL;
    PCF_TRY(read_value(&stored, &writer, p));
    if (stored && pcf_writer_same(writer, stored, p->values, 0, p->plan->tracked))
        return share_value(p, &record);

    const pcf_relation relation = relation_of_value(p);
    pcf_row_records stale = {0};
    if (stored)
        PCF_TRY(find_stale_holders(&stale, p, record.id));
    PCF_TRY(pcf_multiplicity_admit(p->placer->multiplicity, p->row, &relation));
    if (stored)
        PCF_TRY(take_place_of_value(p, stored, &stale));
    PCF_TRY(pcf_writer_update(writer, record.id, p->values, ctx->diags));
    PCF_TRY(pcf_model_note_element(ctx->imodel, record.id, ctx->diags));
    PCF_TRY(pcf_pairs_touch(ctx, p->space, record.id));
    bool is_others = false;
    PCF_TRY(is_others_element(&is_others, p));
    bool had_default = p->space->pairing == PCF_PAIRS_CATEGORY && !is_others && stale.count == 0;
    if (is_others)
        PCF_TRY(pcf_overwritten_note_written(p->placer->provenance, record.id, p->space->property, p->ends[0]));
    return settle(p, &record,
                  (stored && !had_default) || p->attachment->replaces ? PCF_ACTION_UPDATED : PCF_ACTION_INSERTED);
}

static pcf_status meet_aspect(const placing *p, int64_t occupant, bool is_ours)
{
    const pcf_value *stored = NULL;
    pcf_row_records stale;
    PCF_TRY(find_stale_holders(&stale, p, occupant));
    PCF_TRY(pcf_writer_read(&stored, p->plan->writer, occupant, p->ctx->diags));
    bool agrees = stored && pcf_writer_same(p->plan->writer, stored, p->values, 0, p->plan->tracked);
    if (!is_ours && !agrees)
        return pcf_place_refuse(p->attachment, false);
    PCF_TRY(evict(p, &stale, !agrees));
    return occupy(p, occupant, !is_ours);
}

/* Whatever a bulk load's own elements have, the load has given them. */
static bool is_surely_free(const placing *p)
{
    pcf_imodel *imodel = p->ctx->imodel;
    bool has_new_end = pcf_bulk_has_added(imodel, p->ends[0]) ||
                       (p->space->kind == PCF_KIND_LINK && pcf_bulk_has_added(imodel, p->ends[1]));
    return has_new_end &&
           pcf_bulk_is_surely_new(imodel, XXH3_64bits_withSeed(p->ends, sizeof p->ends, (uint64_t)p->space->class_id));
}

static pcf_status find_occupant(int64_t *out, const placing *p)
{
    pcf_context *ctx = p->ctx;
    bool is_free = p->space->kind == PCF_KIND_ASPECT && !p->plan->is_unique_aspect;
    *out = 0;
    PCF_TRY(pcf_instance_table_open(&p->space->table, ctx->imodel, p->space->class_id, ctx->diags));
    return is_free || is_surely_free(p) ? PCF_OK
                                        : pcf_instance_find(out, ctx->imodel, &p->space->table, p->ends, ctx->diags);
}

pcf_status pcf_place_find_occupant(int64_t *out, pcf_placer *placer, const pcf_attachment *attachment)
{
    const placing p = placing_of(placer, attachment);
    return find_occupant(out, &p);
}

pcf_status pcf_place_is_ours(bool *out, pcf_placer *placer, const pcf_attachment *attachment, int64_t id)
{
    const placing p = placing_of(placer, attachment);
    pcf_holders holders;
    PCF_TRY(pcf_records_holders(&holders, placer->provenance, p.space, id));
    *out = holders.owned || (!holders.any && may_be_pcfs(&p, id));
    return PCF_OK;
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
    bool is_ours = false;
    PCF_TRY(pcf_place_is_ours(&is_ours, placer, attachment, occupant));
    return p.space->kind == PCF_KIND_LINK ? occupy(&p, occupant, !is_ours) : meet_aspect(&p, occupant, is_ours);
}
