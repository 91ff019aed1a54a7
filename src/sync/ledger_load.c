/* Reading an origin's rows in one statement, together with what the iModel holds for them. Changes are told by
 * comparing mapped values with stored ones, not with a remembered checksum, so whatever others did to a mapped property
 * shows. */
#include "sync/ledger.h"

#include "sync/mapping.h"
#include "sync/tags.h"

enum { ID, KEY, TAG, IS_PRESENT, HAS_TAG, FIRST_VALUE };

typedef struct loading {
    pcf_job *job;
    pcf_origin *origin;
    pcf_mapping_plan *plan; /**< NULL if digests are not to be had. */
    pcf_arena arena;
    pcf_records lost;
} loading;

static pcf_status note_lost(loading *load, sqlite3_stmt *row)
{
    pcf_record record = {
        .id = sqlite3_column_int64(row, ID), .key = pcf_db_column(row, KEY), .tag = sqlite3_column_int64(row, TAG)};
    record.key.bytes = pcf_arena_copy(&load->arena, record.key.bytes, record.key.size);
    return record.key.bytes && PCF_PUSH(&load->arena, load->lost, record) ? PCF_OK : pcf_nomem(load->job->diags);
}

static pcf_status load_row(void *arg, sqlite3_stmt *row)
{
    loading *load = arg;
    pcf_job *job = load->job;
    pcf_group *group = load->origin->group;
    if (job->stopping)
        return PCF_ERR_CANCELLED;
    if (!sqlite3_column_int(row, IS_PRESENT))
        return load->origin->ran ? note_lost(load, row) : PCF_OK;

    const pcf_value key = pcf_db_column(row, KEY);
    pcf_entry *entry = pcf_entries_get(&group->entries, pcf_job_identity(job, group, &key));
    if (!entry)
        return pcf_nomem(job->diags);
    entry->state = PCF_KNOWN;
    entry->origin = load->origin->index;
    entry->id = sqlite3_column_int64(row, ID);
    entry->digest = 0;
    job->owned_rows += load->origin->ran;

    pcf_mapping_plan *plan = load->plan;
    if (plan && sqlite3_column_int(row, HAS_TAG)) {
        for (size_t i = 0; i < plan->tracked; i++)
            plan->values[i] = pcf_db_column(row, FIRST_VALUE + (int)i);
        entry->digest = pcf_writer_digest(plan->writer, plan->values, 0);
    }
    return PCF_OK;
}

/* The table with a row for each instance; NULL if we do not understand the class, whose rows are then left alone. */
static pcf_status primary_table(const char **out, pcf_job *job, const pcf_origin *origin)
{
    const pcf_class_map *map = NULL;
    pcf_kind kind = origin->group->kind;
    *out = kind == PCF_KIND_ELEMENT || kind == PCF_KIND_NAVIGATION ? "bis_Element" : NULL;
    if (*out || !origin->cls)
        return PCF_OK;
    PCF_TRY(pcf_class_map_get(&map, job->imodel, origin->cls, job->diags));
    *out = map->tables.count ? map->tables.at[0]->name : NULL;
    return PCF_OK;
}

static pcf_status select_rows(loading *load, const char *table)
{
    pcf_job *job = load->job;
    pcf_buf columns = {0};
    pcf_buf joins = {0};
    bool tagged = load->plan && (load->plan->code_at || load->plan->is_unique_aspect);
    if (load->plan) {
        pcf_writer_select(&columns, &joins, load->plan->writer, "r.id");
    } else {
        pcf_buf_puts(&joins, " LEFT JOIN ");
        pcf_buf_sql_name(&joins, table);
        pcf_buf_puts(&joins, " t0 ON t0.rowid = r.id");
    }
    pcf_status status =
        columns.failed || joins.failed
            ? pcf_nomem(job->diags)
            : pcf_db_each(job->imodel, load_row, load, job->diags,
                          "SELECT r.id, r.key, r.source_aspect, t0.rowid IS NOT NULL, %s%s FROM pcf_row r%s%s "
                          "WHERE r.origin = %lld",
                          tagged ? "tag.Id IS NOT NULL" : "1", pcf_buf_text(&columns), pcf_buf_text(&joins),
                          tagged ? " LEFT JOIN bis_ElementMultiAspect tag ON tag.Id = r.source_aspect" : "",
                          load->origin->id);
    pcf_buf_free(&columns);
    pcf_buf_free(&joins);
    return status;
}

pcf_status pcf_ledger_load(pcf_job *job, pcf_origin *origin)
{
    const char *table = NULL;
    PCF_TRY(primary_table(&table, job, origin));
    if (!table || !origin->id)
        return PCF_OK;
    loading load = {.job = job, .origin = origin};
    pcf_mapping_plan *plan = origin->ran && origin->task ? origin->task->plan : NULL;
    if (plan && plan->writer && pcf_writer_map(plan->writer)->cls == origin->cls)
        load.plan = plan;

    pcf_status status = select_rows(&load, table);
    for (size_t i = 0; status == PCF_OK && i < load.lost.count; i++) {
        status = pcf_ledger_remove(job, origin, &load.lost.at[i]);
        if (status == PCF_OK)
            status = pcf_tag_remove(job, load.lost.at[i].tag);
    }
    pcf_arena_free(&load.arena);
    return status;
}
