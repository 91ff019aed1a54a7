/* Taking attachments out of their places, and deleting those that no row takes up again. */
#include "sync/attachment.h"

#include "imodel/rows.h"
#include "sync/aftermath.h"
#include "sync/tags.h"

static pcf_status prepare_statements(pcf_job *job, pcf_group *group)
{
    if (group->erase)
        return PCF_OK;
    const pcf_class_map *map = NULL;
    bool is_link = group->kind == PCF_KIND_LINK;
    PCF_TRY(pcf_class_map_get(&map, job->imodel, pcf_imodel_class(job->imodel, group->class_id), job->diags));
    const pcf_db_table *table = map->tables.at[0];
    const char *first = pcf_class_map_column(map, is_link ? "SourceECInstanceId" : "Element.Id")->column;
    const char *second = is_link ? pcf_class_map_column(map, "TargetECInstanceId")->column : first;
    PCF_TRY(pcf_db_prepare(&group->find, job->imodel, job->diags,
                           "SELECT rowid FROM \"%w\" WHERE \"%w\" = ?1 AND \"%w\" = ?%d AND +\"%w\" = %lld AND ?2",
                           table->name, first, second, is_link ? 2 : 1, table->class_column, group->class_id));
    PCF_TRY(pcf_db_prepare(&group->park, job->imodel, job->diags, "UPDATE \"%w\" SET \"%w\" = -\"%w\" WHERE rowid = ?",
                           table->name, first, first));
    return pcf_db_prepare(&group->erase, job->imodel, job->diags, "DELETE FROM \"%w\" WHERE rowid = ?", table->name);
}

pcf_status pcf_attachment_occupant(int64_t *out, pcf_job *job, pcf_group *group, int64_t first, int64_t second)
{
    PCF_TRY(prepare_statements(job, group));
    return pcf_db_lookup(out, 1, job->imodel, group->find, PCF_VALUES(pcf_int(first), pcf_int(second)), job->diags);
}

pcf_status pcf_navigation_clear(pcf_job *job, const pcf_ec_class *cls, int64_t id, const char *property)
{
    const pcf_ec_property *found = cls ? pcf_ec_find_property(cls, property) : NULL;
    pcf_access_list access = {0};
    if (!found || found->kind != PCF_EC_NAVIGATION)
        return PCF_OK;
    if (!pcf_encode_list_leaves(&access, &job->row_memory, found))
        return pcf_nomem(job->diags);
    return pcf_row_update(job->imodel, cls, id, PCF_FIELDS({access.at[0], pcf_null()}, {access.at[1], pcf_null()}),
                          job->diags);
}

static pcf_status clear_value(pcf_job *job, const pcf_origin *origin, int64_t holder)
{
    int64_t class_id = 0;
    PCF_TRY(pcf_job_lookup(&class_id, 1, job, "SELECT ECClassId FROM bis_Element WHERE Id = ?",
                           PCF_VALUES(pcf_int(holder))));
    const pcf_ec_class *cls = pcf_imodel_class(job->imodel, class_id);
    if (!pcf_ec_is(cls, origin->cls))
        return PCF_OK;
    PCF_TRY(pcf_aftermath_note_element(job, holder));
    if (!origin->task)
        return pcf_navigation_clear(job, cls, holder, origin->group->property);
    pcf_writer *writer = NULL;
    PCF_TRY(pcf_mapping_holder_writer(&writer, job, origin->task->plan, cls));
    return pcf_writer_update(writer, holder, (const pcf_value[]){pcf_null(), pcf_null()}, job->diags);
}

static pcf_status park(pcf_job *job, pcf_origin *origin, const pcf_record *record, bool is_gone)
{
    pcf_attachments *attachments = job->attachments;
    pcf_parked parked = {.origin = origin};
    if (is_gone)
        parked.key = pcf_bytes(PCF_TEXT, pcf_arena_copy(&attachments->arena, record->key.bytes, record->key.size),
                               record->key.size);
    if ((is_gone && !parked.key.bytes) || !pcf_idset_add(&attachments->parked_ids, record->id) ||
        !PCF_PUSH(&attachments->arena, attachments->parked, parked))
        return pcf_nomem(job->diags);
    return pcf_db_run(job->imodel, origin->group->park, PCF_VALUES(pcf_int(record->id)), job->diags);
}

/* Only a queued row could take a link whose row has gone. */
static bool may_be_taken(const pcf_job *job, const pcf_group *group)
{
    return group->kind == PCF_KIND_LINK && pcf_spool_size(&job->attachments->queues[PCF_NEW_ROWS]) > 0;
}

pcf_status pcf_attachment_release(pcf_job *job, pcf_origin *origin, const pcf_record *record, bool is_gone)
{
    pcf_group *group = origin->group;
    pcf_holders holders;
    PCF_TRY(pcf_ledger_remove(job, origin, record));
    if (is_gone)
        PCF_TRY(pcf_tag_remove(job, record->tag));
    PCF_TRY(pcf_ledger_holders(&holders, job, group, record->id));
    if (record->borrowed || holders.any)
        return PCF_OK;
    if (group->kind == PCF_KIND_NAVIGATION) {
        PCF_TRY(clear_value(job, origin, record->id));
    } else {
        PCF_TRY(prepare_statements(job, group));
        if (!is_gone || may_be_taken(job, group))
            return park(job, origin, record, is_gone);
        PCF_TRY(pcf_db_run(job->imodel, group->erase, PCF_VALUES(pcf_int(record->id)), job->diags));
    }
    return is_gone ? pcf_ledger_count(job, origin, PCF_DELETED, &record->key) : PCF_OK;
}

/* Release every gone row that shares the entry's instance, so that a link of many rows is read only once. */
static pcf_status release_entry(pcf_job *job, pcf_entry *gone)
{
    pcf_origin *origin = pcf_origin_of(job, gone);
    pcf_records records;
    pcf_arena_reset(&job->row_memory);
    PCF_TRY(pcf_ledger_records(&records, job, origin, gone->id));
    for (size_t i = 0; i < records.count; i++) {
        pcf_entry *entry = records.count == 1 ? gone : pcf_ledger_entry(job, origin, &records.at[i]);
        if (!entry || !pcf_entry_is_gone(job, entry))
            continue;
        entry->state = PCF_ABSENT;
        PCF_TRY(pcf_attachment_release(job, origin, &records.at[i], true));
    }
    return PCF_OK;
}

pcf_status pcf_attachments_release_gone(pcf_job *job)
{
    for (size_t i = 0; job->enable_delete && i < job->groups.count; i++) {
        pcf_group *group = job->groups.at[i];
        for (uint32_t j = 0; group->kind != PCF_KIND_ELEMENT && j < group->entries.count; j++)
            if (pcf_entry_is_gone(job, &group->entries.at[j]))
                PCF_TRY(release_entry(job, &group->entries.at[j]));
    }
    return PCF_OK;
}

bool pcf_attachment_unpark(pcf_job *job, int64_t id)
{
    int64_t position = pcf_idmap_get(&job->attachments->parked_ids.positions, id);
    pcf_parked *parked = position ? &job->attachments->parked.at[position - 1] : NULL;
    if (!parked || parked->is_taken)
        return false;
    parked->is_taken = true;
    return true;
}

pcf_status pcf_attachments_sweep(pcf_job *job)
{
    const pcf_attachments *attachments = job->attachments;
    for (size_t i = 0; i < attachments->parked.count; i++) {
        const pcf_parked *parked = &attachments->parked.at[i];
        if (parked->is_taken)
            continue;
        PCF_TRY(pcf_db_run(job->imodel, parked->origin->group->erase,
                           PCF_VALUES(pcf_int(attachments->parked_ids.at[i])), job->diags));
        if (parked->key.type != PCF_NULL)
            PCF_TRY(pcf_ledger_count(job, parked->origin, PCF_DELETED, &parked->key));
    }
    return PCF_OK;
}
