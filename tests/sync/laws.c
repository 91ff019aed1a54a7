/* Fills the tables of laws.sql, and asks its views. */
#include "sync/laws.h"

#include <limits.h>
#include <stdlib.h>

static int add_row(void *arg, int count, char **values, char **names)
{
    (void)names;
    for (int i = 0; i < count; i++)
        pcf_buf_printf(arg, "%s%c", values[i] ? values[i] : "", i + 1 < count ? '|' : '\n');
    return 0;
}

const char *judge_sql(judge *j, const char *format, ...)
{
    pcf_buf statement = {0};
    pcf_buf rows = {0};
    va_list args;
    va_start(args, format);
    pcf_buf_vprintf(&statement, format, args);
    va_end(args);
    if (sqlite3_exec(j->db, pcf_buf_text(&statement), add_row, &rows, NULL) != SQLITE_OK)
        ck_abort_msg("%s in: %.1000s", sqlite3_errmsg(j->db), pcf_buf_text(&statement));
    const char *text = test_format("%s", pcf_buf_text(&rows));
    pcf_buf_free(&statement);
    pcf_buf_free(&rows);
    return text;
}

/* The values are the arguments of sqlite3_mprintf(). */
static void insert(judge *j, const char *table, const char *values, ...)
{
    va_list args;
    va_start(args, values);
    char *text = sqlite3_vmprintf(values, args);
    va_end(args);
    judge_sql(j, "INSERT INTO %s VALUES(%s)", table, text);
    sqlite3_free(text);
}

static void read_state(judge *j)
{
    judge_sql(j, "ATTACH '" IMODEL "' AS bim; BEGIN");
    judge_sql(j, "%s", judge_sql(j, "SELECT * FROM reading"));
    judge_sql(j, "INSERT INTO now SELECT * FROM facts_read; INSERT INTO record SELECT * FROM records_read;"
                 "COMMIT; DETACH bim");
}

static void forget_job(judge *j)
{
    judge_sql(j, "DELETE FROM job; DELETE FROM given; DELETE FROM line; DELETE FROM reject; DELETE FROM account;"
                 "DELETE FROM total; DELETE FROM cell; DELETE FROM difference");
}

static void move_on(judge *j)
{
    judge_sql(j, "DELETE FROM was; INSERT INTO was SELECT * FROM now; DELETE FROM now;"
                 "INSERT OR IGNORE INTO seen SELECT kind, id FROM was;"
                 "DELETE FROM record WHERE NOT is_now; UPDATE record SET is_now = 0");
}

void judge_open(judge *j)
{
    ck_assert_int_eq(sqlite3_open(":memory:", &j->db), SQLITE_OK);
    judge_sql(j, "%s", read_file(project_path("tests/sync/laws.sql"), NULL));
    read_state(j);
    move_on(j);
    forget_job(j);
}

void judge_close(judge *j)
{
    ck_assert_int_eq(sqlite3_close(j->db), SQLITE_OK);
}

bool judge_change(void *j, const pcf_change_line *line)
{
    insert(j, "line", "%Q, %Q, %Q, %lld, %Q, %Q, %Q", line->node, line->key, line->action, (long long)line->id,
           line->property, line->old_value, line->new_value);
    return true;
}

bool judge_reject(void *j, const pcf_reject *reject)
{
    insert(j, "reject", "%Q, %Q, %lld, %Q, %Q, %Q", reject->loader, reject->entity, (long long)reject->row, reject->key,
           reject->reason, reject->message);
    return true;
}

static void note_result(judge *j, const pcf_result *result)
{
    const pcf_counts *total = &result->total;
    insert(j, "total", "'inserted', %lld), ('updated', %lld), ('deleted', %lld), ('stale', %lld",
           (long long)total->inserted, (long long)total->updated, (long long)total->deleted, (long long)total->stale);
    for (size_t i = 0; i < result->entity_count; i++) {
        const pcf_entity_result *e = result->entities[i];
        insert(j, "account", "%Q, %Q, %lld, %lld, %lld, %lld, %lld", e->loader, e->entity, (long long)e->read,
               (long long)e->used, (long long)e->unused, (long long)e->duplicate, (long long)e->skipped);
    }
}

static void assert_none(judge *j, const char *view)
{
    const char *breaches = judge_sql(j, "SELECT * FROM %s LIMIT 8", view);
    if (!*breaches)
        return;
    judge_sql(j, "VACUUM INTO 'laws.db'");
    ck_abort_msg("%s\n%.3000sThe tables are in %s", j->where, breaches, realpath("laws.db", (char[PATH_MAX]){0}));
}

const char *judge_job(judge *j, pcf_status status, const pcf_result *result)
{
    judge_sql(j, "UPDATE job SET outcome = '%s'", status == PCF_OK ? "done" : result ? "refused" : "failed");
    if (result)
        note_result(j, result);
    assert_none(j, "misreported_rows");
    if (status == PCF_OK) {
        read_state(j);
        judge_sql(j, "INSERT INTO difference SELECT * FROM differences");
        assert_none(j, "breaches");
    }
    const char *reached = judge_sql(j, "SELECT name FROM cases WHERE is_reached");
    if (status == PCF_OK)
        move_on(j);
    forget_job(j);
    return reached;
}

const char *judge_cases(judge *j)
{
    return judge_sql(j, "SELECT name FROM cases");
}
