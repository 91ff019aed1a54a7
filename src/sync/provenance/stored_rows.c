/* The rows come from the pages of the file for as long as all is as usual there. From the first row that is not, such
 * as one whose instance is missing, one statement gives the rest. So only SQLite ever says that something is absent. */
#include "sync/provenance/stored_rows.h"

#include "base/sql_value.h"
#include "imodel/content/source_aspects.h"
#include "imodel/pages.h"

static bool needs_source_aspect(const pcf_stored_rows *rows)
{
    return rows->plan && (rows->plan->code_at || rows->plan->is_unique_aspect);
}

/* From the pages. */

enum { ROW_ORIGIN, ROW_ID, ROW_KEY, ROW_JOB, ROW_SOURCE_ASPECT, ROW_BORROWED, ROW_WIDTH };

typedef struct page_walk {
    const pcf_stored_rows *rows;
    pcf_btree records;
    pcf_page_reader *reader;  /**< With a plan. */
    pcf_row_finder instances; /**< Without. */
    pcf_row_finder source_aspects;
    int64_t visited;
    pcf_status status;
} page_walk;

static bool find_instance(pcf_stored_row *row, page_walk *walk)
{
    if (!walk->reader)
        return pcf_row_find(&walk->instances, row->id, (pcf_wanted_columns){0});
    const pcf_value *values = pcf_page_reader_read(walk->reader, row->id);
    bool needs_aspect = needs_source_aspect(walk->rows);
    row->values = needs_aspect && !row->source_aspect ? NULL : values;
    return values && (!needs_aspect || !row->source_aspect ||
                      pcf_row_find(&walk->source_aspects, row->source_aspect, (pcf_wanted_columns){0}));
}

static bool visit_record(void *arg, const pcf_value *record, const pcf_value *previous)
{
    (void)previous;
    page_walk *walk = arg;
    const pcf_value *aspect = &record[ROW_SOURCE_ASPECT];
    if (record[ROW_ID].type != PCF_INT || record[ROW_KEY].type != PCF_TEXT ||
        (aspect->type != PCF_NULL && (aspect->type != PCF_INT || !aspect->integer)))
        return false;
    pcf_stored_row row = {record[ROW_ID].integer, aspect->integer, record[ROW_KEY], true};
    if (!find_instance(&row, walk))
        return false;
    walk->visited++;
    walk->status = walk->rows->visit(walk->rows->arg, &row);
    return walk->status == PCF_OK;
}

static pcf_status walk_pages(bool *is_done, page_walk *walk)
{
    const pcf_stored_rows *rows = walk->rows;
    pcf_context *ctx = rows->ctx;
    PCF_TRY(pcf_pages_open(&walk->records, ctx->imodel, "pcf_row", ctx->diags));
    if (!walk->records.file)
        return PCF_OK;
    PCF_TRY(rows->plan ? pcf_page_reader_new(&walk->reader, rows->plan->writer, ctx->diags)
                       : pcf_pages_open(&walk->instances.tree, ctx->imodel, rows->table, ctx->diags));
    if (needs_source_aspect(rows))
        PCF_TRY(pcf_pages_open(&walk->source_aspects.tree, ctx->imodel, PCF_SOURCE_ASPECT_TABLE, ctx->diags));
    *is_done = (walk->reader || walk->instances.tree.file) &&
               (!needs_source_aspect(rows) || walk->source_aspects.tree.file) &&
               pcf_index_walk(&walk->records, &rows->origin, ROW_WIDTH, visit_record, walk);
    return walk->status;
}

/* By SQL. */

enum { ID, KEY, SOURCE_ASPECT, IS_PRESENT, HAS_SOURCE_ASPECT, FIRST_VALUE };

typedef struct selection {
    const pcf_stored_rows *rows;
    pcf_value *values; /**< With a plan. */
} selection;

static pcf_status visit_result(void *arg, sqlite3_stmt *result)
{
    const selection *s = arg;
    const pcf_stored_row row = {sqlite3_column_int64(result, ID), sqlite3_column_int64(result, SOURCE_ASPECT),
                                pcf_db_column(result, KEY), sqlite3_column_int(result, IS_PRESENT),
                                sqlite3_column_int(result, HAS_SOURCE_ASPECT) ? s->values : NULL};
    for (size_t i = 0; row.values && i < s->rows->plan->tracked; i++)
        pcf_value_from_sqlite(&s->values[i], sqlite3_column_value(result, FIRST_VALUE + (int)i));
    return s->rows->visit(s->rows->arg, &row);
}

static pcf_status choose_columns(pcf_select_sql *out, selection *s)
{
    pcf_context *ctx = s->rows->ctx;
    const pcf_mapping_plan *plan = s->rows->plan;
    if (plan) {
        s->values = PCF_NEW_ARRAY(&ctx->arena, pcf_value, plan->tracked);
        return s->values ? pcf_writer_select(out, plan->writer, "r.id", ctx->diags) : pcf_nomem(ctx->diags);
    }
    pcf_buf join = {0};
    pcf_buf_puts(&join, " LEFT JOIN ");
    pcf_buf_sql_name(&join, s->rows->table);
    pcf_buf_puts(&join, " t0 ON t0.rowid = r.id");
    *out = (pcf_select_sql){"", pcf_arena_take(&ctx->arena, &join)};
    return out->joins ? PCF_OK : pcf_nomem(ctx->diags);
}

static pcf_status select_rows(const pcf_stored_rows *rows, int64_t skipped)
{
    bool needs_aspect = needs_source_aspect(rows);
    selection s = {rows};
    pcf_select_sql sql = {0};
    PCF_TRY(choose_columns(&sql, &s));
    return pcf_db_each(rows->ctx->imodel, visit_result, &s, rows->ctx->diags,
                       "SELECT r.id, r.key, r.source_aspect, t0.rowid IS NOT NULL, %s%s FROM pcf_row r%s%s "
                       "WHERE r.origin = %lld ORDER BY r.id, r.key LIMIT -1 OFFSET %lld",
                       needs_aspect ? "source.rowid IS NOT NULL" : "1", sql.columns, sql.joins,
                       needs_aspect ? " LEFT JOIN " PCF_SOURCE_ASPECT_TABLE " source ON source.rowid = r.source_aspect"
                                    : "",
                       rows->origin, skipped);
}

pcf_status pcf_stored_rows_count(int64_t *out, const pcf_stored_rows *rows)
{
    pcf_context *ctx = rows->ctx;
    pcf_btree records;
    PCF_TRY(pcf_pages_open(&records, ctx->imodel, "pcf_row", ctx->diags));
    if (records.file && pcf_index_count(out, &records, rows->origin))
        return PCF_OK;
    return PCF_DB_LOOKUP(out, 1, ctx->imodel, ctx->diags, "SELECT count(*) FROM pcf_row WHERE origin = ?",
                         pcf_int(rows->origin));
}

pcf_status pcf_stored_rows_each(const pcf_stored_rows *rows)
{
    page_walk walk = {rows};
    bool is_done = false;
    pcf_status status = walk_pages(&is_done, &walk);
    pcf_page_reader_free(walk.reader);
    pcf_row_finder_free(&walk.instances);
    pcf_row_finder_free(&walk.source_aspects);
    return status == PCF_OK && !is_done ? select_rows(rows, walk.visited) : status;
}
