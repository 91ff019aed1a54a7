/* An instance is released by the last row that holds it, and never if someone else made it. */
#include "sync/attachments/release.h"

#include "imodel/content/elements.h"
#include "imodel/content/models.h"
#include "sync/elements/pairs.h"
#include "sync/map/plan.h"
#include "sync/provenance/overwritten.h"
#include "sync/prune/delete.h"

static pcf_status delete_value(pcf_context *ctx, const pcf_row_record *record, pcf_deletion_reason reason)
{
    pcf_origin *origin = record->origin;
    pcf_deletion deletion = {.kind = PCF_DELETE_HELD_VALUE,
                             .reason = reason,
                             .id = record->id,
                             .origin = origin,
                             .key = &record->key,
                             .value.property = origin->space->property};
    int64_t class_id = 0;
    PCF_TRY(pcf_element_class_id(&class_id, ctx->imodel, record->id, ctx->diags));
    const pcf_ec_class *cls = deletion.value.holder_class = pcf_imodel_class(ctx->imodel, class_id);
    if (pcf_ec_is(cls, origin->cls)) {
        deletion.kind = PCF_DELETE_VALUE;
        PCF_TRY(pcf_model_note_element(ctx->imodel, record->id, ctx->diags));
        PCF_TRY(pcf_pairs_touch(ctx, origin->space, record->id));
        if (origin->task && !origin->space->pairing)
            PCF_TRY(pcf_plan_writer(&deletion.value.writer, ctx, origin->task->plan, cls));
    }
    return pcf_delete(ctx, &deletion, 1);
}

static pcf_status delete_instance(pcf_context *ctx, pcf_origin *origin, int64_t id, const pcf_value *key)
{
    const pcf_deletion deletion = {.kind = PCF_DELETE_INSTANCE,
                                   .reason = PCF_ROW_HAS_GONE,
                                   .id = id,
                                   .origin = origin,
                                   .key = key,
                                   .table = origin->space->table.name};
    return pcf_delete(ctx, &deletion, 1);
}

static pcf_status park(pcf_parking *parking, const pcf_row_record *record)
{
    pcf_context *ctx = parking->provenance->ctx;
    const pcf_parked parked = {.origin = record->origin,
                               .key = pcf_bytes(PCF_TEXT,
                                                pcf_arena_copy(&parking->arena, record->key.bytes, record->key.size),
                                                record->key.size)};
    if (!parked.key.bytes || !pcf_idset_add(&parking->ids, record->id) ||
        !PCF_PUSH(&parking->arena, parking->parked, parked))
        return pcf_nomem(ctx->diags);
    return pcf_instance_park(ctx->imodel, &record->origin->space->table, record->id, ctx->diags);
}

/* It gets a key that no row has, and so counts as gone. */
static pcf_status leave_behind(pcf_provenance *provenance, pcf_row_record record, pcf_origin *origin)
{
    pcf_context *ctx = provenance->ctx;
    record.origin = origin;
    record.key = pcf_text(pcf_arena_printf(&ctx->row_memory, "%.*s (left behind: 0x%llx)", (int)record.key.size,
                                           record.key.bytes, (unsigned long long)record.id));
    pcf_entry *entry = record.key.type == PCF_NULL ? NULL : pcf_key_space_get(origin->space, &record.key);
    if (!entry)
        return pcf_nomem(ctx->diags);
    if (entry->state != PCF_ABSENT)
        return pcf_delete_refuse(ctx, record.id);
    pcf_entry_load(entry, origin->index, record.id, 0);
    return pcf_record_add(provenance, &record);
}

static pcf_status release(pcf_parking *parking, const pcf_row_record *record, bool is_gone, pcf_origin *keeper)
{
    pcf_context *ctx = parking->provenance->ctx;
    pcf_key_space *space = record->origin->space;
    pcf_holders holders;
    PCF_TRY(is_gone ? pcf_record_forget(ctx, record) : pcf_record_remove(ctx, record));
    PCF_TRY(pcf_records_holders(&holders, parking->provenance, space, record->id));
    bool is_edited = false;
    if (space->kind == PCF_KIND_NAVIGATION)
        PCF_TRY(pcf_overwritten_is_edited(&is_edited, parking->provenance, record->id, space->property));
    if (record->borrowed || holders.any || is_edited)
        return PCF_OK;
    if (space->kind == PCF_KIND_NAVIGATION)
        return delete_value(ctx, record, is_gone ? PCF_ROW_HAS_GONE : PCF_ROW_HAS_CHANGED);
    if (keeper)
        return leave_behind(parking->provenance, *record, keeper);
    PCF_TRY(pcf_instance_table_open(&space->table, ctx->imodel, space->class_id, ctx->diags));
    if (!is_gone || (space->kind == PCF_KIND_LINK && parking->expects_new_rows))
        return park(parking, record);
    return delete_instance(ctx, record->origin, record->id, &record->key);
}

pcf_status pcf_release_changed(pcf_parking *parking, const pcf_row_record *record, pcf_origin *keeper)
{
    return release(parking, record, false, keeper);
}

/* Release every gone row that shares the entry's instance, so that a link of many rows is read only once. */
static pcf_status release_entry(pcf_parking *parking, const pcf_key_space *space, pcf_entry *gone)
{
    pcf_context *ctx = parking->provenance->ctx;
    pcf_row_records records;
    pcf_arena_reset(&ctx->row_memory);
    PCF_TRY(pcf_records_of(&records, ctx, pcf_origin_of(space, gone), gone->id));
    for (size_t i = 0; i < records.count; i++) {
        pcf_entry *entry = records.count == 1 ? gone : pcf_record_entry(&records.at[i]);
        if (!entry || !pcf_entry_is_gone(space, entry))
            continue;
        pcf_entry_remove(entry);
        PCF_TRY(release(parking, &records.at[i], true, NULL));
    }
    return PCF_OK;
}

pcf_status pcf_release_gone(pcf_parking *parking)
{
    const pcf_provenance *provenance = parking->provenance;
    for (size_t i = 0; provenance->ctx->enable_delete && i < provenance->spaces.count; i++) {
        const pcf_key_space *space = provenance->spaces.at[i];
        for (uint32_t j = 0; space->kind != PCF_KIND_ELEMENT && j < space->entries.count; j++)
            if (pcf_entry_is_gone(space, &space->entries.at[j]))
                PCF_TRY(release_entry(parking, space, &space->entries.at[j]));
    }
    return PCF_OK;
}

bool pcf_parking_take(pcf_parking *parking, int64_t id)
{
    int64_t position = pcf_idmap_get(&parking->ids.positions, id);
    pcf_parked *parked = position ? &parking->parked.at[position - 1] : NULL;
    if (!parked || parked->is_taken)
        return false;
    parked->is_taken = true;
    return true;
}

pcf_status pcf_parking_sweep(pcf_parking *parking)
{
    for (size_t i = 0; i < parking->parked.count; i++) {
        const pcf_parked *parked = &parking->parked.at[i];
        if (!parked->is_taken)
            PCF_TRY(delete_instance(parking->provenance->ctx, parked->origin, parking->ids.at[i], &parked->key));
    }
    return PCF_OK;
}

void pcf_parking_free(pcf_parking *parking)
{
    pcf_idset_free(&parking->ids);
    pcf_arena_free(&parking->arena);
}
