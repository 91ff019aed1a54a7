/* Single rows of `pcf_row`, and the origins that they belong to. */
#include "sync/ledger.h"

#include "base/text.h"
#include "sync/groups.h"

pcf_status pcf_ledger_records(pcf_records *out, pcf_job *job, const pcf_origin *origin, int64_t id)
{
    *out = (pcf_records){0};
    sqlite3_stmt *select = NULL;
    PCF_TRY(pcf_job_statement(&select, job,
                              "SELECT key, job, source_aspect, borrowed FROM pcf_row WHERE origin = ? AND id = ?"));
    sqlite3_bind_int64(select, 1, origin->id);
    sqlite3_bind_int64(select, 2, id);
    int result = 0;
    bool kept = true;
    while (kept && (result = sqlite3_step(select)) == SQLITE_ROW) {
        pcf_record record = {id, pcf_db_column(select, 0), sqlite3_column_int64(select, 1),
                             sqlite3_column_int64(select, 2), sqlite3_column_int(select, 3)};
        record.key.bytes = pcf_arena_copy(&job->row_memory, record.key.bytes, record.key.size);
        kept = record.key.bytes && PCF_PUSH(&job->row_memory, *out, record);
    }
    pcf_status status = !kept                   ? pcf_nomem(job->diags)
                        : result == SQLITE_DONE ? PCF_OK
                                                : pcf_db_failed(job->imodel, job->diags);
    sqlite3_reset(select);
    return status;
}

pcf_entry *pcf_ledger_entry(pcf_job *job, const pcf_origin *origin, const pcf_record *record)
{
    pcf_entry *entry = pcf_entries_find(&origin->group->entries, pcf_job_identity(job, origin->group, &record->key));
    return entry && entry->id == record->id && entry->origin == origin->index ? entry : NULL;
}

pcf_status pcf_ledger_find(pcf_record *out, pcf_job *job, const pcf_entry *entry, const pcf_value *key)
{
    int64_t found[3];
    PCF_TRY(pcf_job_lookup(found, 3, job,
                           "SELECT job, source_aspect, borrowed FROM pcf_row WHERE origin = ? AND id = ? AND key = ?",
                           PCF_VALUES(pcf_int(pcf_origin_of(job, entry)->id), pcf_int(entry->id), *key)));
    *out = (pcf_record){entry->id, *key, found[0], found[1], found[2] != 0};
    return PCF_OK;
}

static pcf_status store_origin(pcf_job *job, pcf_origin *origin)
{
    const pcf_group *group = origin->group;
    PCF_TRY(pcf_job_run(job,
                        "INSERT INTO pcf_origin(kind, subject, model, class, property, entity, loader, node) "
                        "VALUES (?, ?, ?, ?, ?, ?, ?, ?)",
                        PCF_VALUES(pcf_text(pcf_kind_name(group->kind)), pcf_int(group->subject), pcf_id(group->model),
                                   pcf_int(origin->class_id), pcf_text(group->property), pcf_text(group->entity),
                                   pcf_text(origin->loader), pcf_text(origin->node))));
    origin->id = sqlite3_last_insert_rowid(pcf_imodel_db(job->imodel));
    return PCF_OK;
}

pcf_status pcf_ledger_add(pcf_job *job, pcf_origin *origin, const pcf_record *record)
{
    if (!origin->id)
        PCF_TRY(store_origin(job, origin));
    return pcf_job_run(job, "INSERT OR FAIL INTO pcf_row VALUES (?, ?, ?, ?, ?, ?)",
                       PCF_VALUES(pcf_int(origin->id), pcf_int(record->id), record->key,
                                  pcf_int(record->job ? record->job : job->id), pcf_id(record->tag),
                                  pcf_id(record->borrowed)));
}

pcf_status pcf_ledger_remove(pcf_job *job, const pcf_origin *origin, const pcf_record *record)
{
    return pcf_job_run(job, "DELETE FROM pcf_row WHERE origin = ? AND id = ? AND key = ?",
                       PCF_VALUES(pcf_int(origin->id), pcf_int(record->id), record->key));
}

pcf_status pcf_ledger_replace(pcf_job *job, pcf_entry *entry, pcf_origin *origin, const pcf_record *record)
{
    PCF_TRY(pcf_ledger_remove(job, pcf_origin_of(job, entry), record));
    entry->origin = origin->index;
    return pcf_ledger_add(job, origin, record);
}

bool pcf_origin_overlaps(const pcf_origin *origin, const pcf_group *like)
{
    const pcf_group *group = origin->group;
    if (!origin->id || group->kind != like->kind)
        return false;
    return like->kind == PCF_KIND_NAVIGATION ? pcf_same_name(group->property, like->property)
                                             : group->class_id == like->class_id;
}

pcf_status pcf_ledger_holders(pcf_holders *out, pcf_job *job, const pcf_group *like, int64_t id)
{
    *out = (pcf_holders){0};
    for (size_t i = 0; i < job->origins.count && !out->owned; i++) {
        int64_t found[2];
        if (!pcf_origin_overlaps(job->origins.at[i], like))
            continue;
        PCF_TRY(pcf_job_lookup(found, 2, job, "SELECT 1, borrowed IS NULL FROM pcf_row WHERE origin = ? AND id = ?",
                               PCF_VALUES(pcf_int(job->origins.at[i]->id), pcf_int(id))));
        out->any |= found[0] != 0;
        out->owned = found[1] != 0;
    }
    return PCF_OK;
}

pcf_status pcf_ledger_count(pcf_job *job, pcf_origin *origin, pcf_action action, const pcf_value *key)
{
    if (!origin->tally && !(origin->tally = pcf_result_tally(job->result, origin->node)))
        return pcf_nomem(job->diags);
    pcf_tally_count(origin->tally, action, key);
    return PCF_OK;
}

static pcf_status describe_row(void *out, sqlite3_stmt *row)
{
    pcf_buf_printf(out, "%s '%s'", pcf_db_column_text(row, 0), pcf_db_column_text(row, 1));
    return PCF_OK;
}

void pcf_ledger_describe(void *arg, int64_t element, pcf_buf *out)
{
    pcf_job *job = arg;
    /* A failure costs only the description; the next statement will meet it again. */
    (void)pcf_db_each(job->imodel, describe_row, out, job->diags,
                      "SELECT o.entity, r.key FROM pcf_origin o CROSS JOIN pcf_row r ON r.origin = o.id "
                      "WHERE o.kind = 'element' AND r.id = %lld LIMIT 1",
                      element);
}

pcf_status pcf_ledger_tidy(pcf_job *job)
{
    for (size_t i = 0; i < job->origins.count; i++) {
        const pcf_origin *origin = job->origins.at[i];
        if (origin->task && strcmp(origin->node, origin->task->node->key) != 0)
            PCF_TRY(pcf_job_run(job, "UPDATE pcf_origin SET node = ? WHERE id = ?",
                                PCF_VALUES(pcf_text(origin->task->node->key), pcf_int(origin->id))));
    }
    return pcf_db_exec(job->imodel, job->diags,
                       "DELETE FROM pcf_origin WHERE NOT EXISTS (SELECT 1 FROM pcf_row WHERE origin = pcf_origin.id)");
}
