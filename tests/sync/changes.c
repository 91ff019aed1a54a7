/* Helpers for the tests of history. */
#include "sync/changes.h"

#include <sqlite3.h>
#include <xxhash.h>

#include "pcf/inspect.h"

bool collect_change(void *buf, const pcf_change_line *line)
{
    pcf_buf_printf(buf, "%s %s %s", line->node, line->key, line->action);
    if (line->property)
        pcf_buf_printf(buf, " %s %s>%s", line->property, line->old_value ? line->old_value : "",
                       line->new_value ? line->new_value : "");
    pcf_buf_putc(buf, '\n');
    return true;
}

const char *collected(pcf_buf *buf)
{
    const char *text = test_format("%s", pcf_buf_text(buf));
    pcf_buf_free(buf);
    return text;
}

const char *logged_changes(int64_t job)
{
    pcf_buf lines = {0};
    assert_ok(pcf_log_changes(IMODEL, job, collect_change, &lines, diags));
    return collected(&lines);
}

pcf_status run_undo(const char **summary, pcf_undo_options options)
{
    pcf_result *result = NULL;
    clear_diags();
    options.job.imodel = options.job.imodel ? options.job.imodel : IMODEL;
    pcf_status status = pcf_undo(&result, &options, diags);
    if (summary)
        *summary = result ? summary_of(&result->total) : NULL;
    pcf_result_free(result);
    return status;
}

/* A model's only blob is its geometry guid. */
static uint64_t digest_row(sqlite3_stmt *row, bool is_model)
{
    uint64_t digest = 0;
    for (int i = 0; i < sqlite3_column_count(row); i++) {
        int type = sqlite3_column_type(row, i);
        if (type == SQLITE_NULL ||
            (is_model && (type == SQLITE_BLOB || strcmp(sqlite3_column_name(row, i), "LastMod") == 0)))
            continue;
        double real = sqlite3_column_double(row, i);
        const void *bytes = type == SQLITE_FLOAT ? &real : sqlite3_column_blob(row, i);
        size_t size = type == SQLITE_FLOAT ? sizeof real : (size_t)sqlite3_column_bytes(row, i);
        digest = XXH3_64bits_withSeed(bytes, size, digest + (uint64_t)(8 * i + type));
    }
    return digest;
}

static void add_table(pcf_buf *out, sqlite3 *db, const char *table)
{
    sqlite3_stmt *rows = NULL;
    unsigned long long digest = 0;
    int count = 0;
    ck_assert_int_eq(sqlite3_prepare_v2(db, test_format("SELECT * FROM \"%s\"", table), -1, &rows, NULL), SQLITE_OK);
    for (; sqlite3_step(rows) == SQLITE_ROW; count++)
        digest += digest_row(rows, strcmp(table, "bis_Model") == 0);
    ck_assert_int_eq(sqlite3_finalize(rows), SQLITE_OK);
    if (count > 0)
        pcf_buf_printf(out, "%s %d %llx\n", table, count, digest);
}

const char *restorable_content(const char *path)
{
    sqlite3 *db = NULL;
    sqlite3_stmt *tables = NULL;
    pcf_buf text = {0};
    ck_assert_int_eq(sqlite3_open_v2(path, &db, SQLITE_OPEN_READONLY, NULL), SQLITE_OK);
    ck_assert_int_eq(sqlite3_prepare_v2(db,
                                        "SELECT name FROM sqlite_schema WHERE type = 'table' AND name <> "
                                        "'bis_CodeSpec' AND (name IN (SELECT Name FROM ec_Table) "
                                        "OR name IN ('be_Prop', 'dgn_SpatialIndex') OR name GLOB 'pcf_*' AND name NOT "
                                        "GLOB 'pcf_job*' AND name NOT GLOB 'pcf_history*' "
                                        "AND name <> 'pcf_format') ORDER BY 1",
                                        -1, &tables, NULL),
                     SQLITE_OK);
    while (sqlite3_step(tables) == SQLITE_ROW)
        add_table(&text, db, (const char *)sqlite3_column_text(tables, 0));
    ck_assert_int_eq(sqlite3_finalize(tables), SQLITE_OK);
    sqlite3_close(db);
    return collected(&text);
}

void assert_undone_to(const char *content)
{
    ck_assert_str_ne(restorable_content(IMODEL), content);
    assert_ok(run_undo(NULL, (pcf_undo_options){0}));
    ck_assert_str_eq(restorable_content(IMODEL), content);
    assert_sound(IMODEL);
}
