/* Comparing each index with its table. */
#include "inspect/check/storage.h"

#include <math.h>
#include <xxhash.h>

#include "base/read/btree.h"
#include "base/read/sql_scan.h"
#include "base/sql_value.h"
#include "imodel/db.h"

/* What ends a walk over rows when something is not as it should be. Nobody is told of it. */
#define IN_DOUBT PCF_ERR_IMODEL

/* SQLite may store a whole real as an integer. */
static uint64_t add_to_hash(uint64_t hash, pcf_value value)
{
    if (value.type == PCF_REAL && fabs(value.real) < 0x1p63 && value.real == trunc(value.real))
        value = pcf_int((int64_t)value.real);
    if (pcf_has_bytes(&value))
        return XXH3_64bits_withSeed(value.bytes, value.size, hash + value.type);
    return XXH3_64bits_withSeed(&value.integer, value.type == PCF_NULL ? 0 : sizeof value.integer, hash + value.type);
}

/* The SQL aggregate sum_of_hashes(value, ...). */
static void add_row(sqlite3_context *context, int count, sqlite3_value **values)
{
    uint64_t hash = 0, *sum = sqlite3_aggregate_context(context, sizeof *sum);
    for (int i = 0; i < count; i++)
        hash = add_to_hash(hash, pcf_value_of_sqlite(values[i]));
    if (sum)
        *sum += hash;
    else
        sqlite3_result_error_nomem(context);
}

static void give_sum(sqlite3_context *context)
{
    const uint64_t *sum = sqlite3_aggregate_context(context, 0);
    sqlite3_result_int64(context, sum ? (int64_t)*sum : 0);
}

typedef struct index_check {
    size_t keys;           /* The row's id follows them. */
    uint32_t ignores_case; /* A bit for each key. */
    bool is_unique;
    uint64_t sum;
} index_check;

#define ORDER(a, b) (((a) > (b)) - ((a) < (b)))

/* As SQLite sorts: null, numbers, text, blobs. */
static int compare(const pcf_value *a, const pcf_value *b, bool ignores_case)
{
    if (a->type == PCF_INT && b->type == PCF_REAL)
        return ORDER((long double)a->integer, b->real);
    if (a->type == PCF_REAL && b->type == PCF_INT)
        return ORDER(a->real, (long double)b->integer);
    if (a->type != b->type || a->type == PCF_NULL)
        return ORDER(a->type, b->type);
    if (!pcf_has_bytes(a))
        return a->type == PCF_INT ? ORDER(a->integer, b->integer) : ORDER(a->real, b->real);
    size_t shared = a->size < b->size ? a->size : b->size;
    int order = ignores_case && a->type == PCF_TEXT ? sqlite3_strnicmp(a->bytes, b->bytes, (int)shared)
                                                    : memcmp(a->bytes, b->bytes, shared);
    return order ? order : ORDER(a->size, b->size);
}

static bool may_follow(const index_check *index, const pcf_value *entry, const pcf_value *previous)
{
    bool may_repeat = !index->is_unique;
    for (size_t i = 0; i < index->keys; i++) {
        int order = compare(&entry[i], &previous[i], index->ignores_case >> i & 1);
        if (order)
            return order > 0;
        may_repeat |= entry[i].type == PCF_NULL;
    }
    return may_repeat && entry[index->keys].integer > previous[index->keys].integer;
}

static bool add_entry(void *arg, const pcf_value *entry, const pcf_value *previous)
{
    index_check *index = arg;
    uint64_t hash = 0;
    for (size_t i = 0; i <= index->keys; i++)
        hash = add_to_hash(hash, entry[i]);
    index->sum += hash;
    return entry[index->keys].type == PCF_INT && (!previous || may_follow(index, entry, previous));
}

/* What follows the columns in the definition of an index: "WHERE ...". NULL if a comment makes that hard to find. */
static const char *condition_in(const char *sql)
{
    static const char *const none[] = {NULL};
    while (*sql && *sql != ')') {
        size_t length = pcf_sql_closing_quote(*sql) ? pcf_sql_quoted_length(&(pcf_sql_dialect){none}, sql) : 1;
        if (length == 0 || *sql == '-' || *sql == '/')
            return NULL;
        sql += length;
    }
    return *sql ? sql + 1 : NULL;
}

typedef struct storage_check {
    pcf_imodel *imodel;
    pcf_diags *diags;
    pcf_buf sql; /* Whether a table gives the sums of the indexes that have been read. */
} storage_check;

enum { ROOT, DEFINITION, IS_UNIQUE, IS_PARTIAL, IS_PLAIN, KEY_COUNT, KEY_NAMES, IGNORES_CASE };

/* A plain index has columns, not expressions, that rise in one of the two usual collations, and then the rowid. */
static const char indexes_of_table[] =
    "SELECT m.rootpage, m.sql, l.\"unique\", l.partial,"
    " min(iif(c.key, c.cid >= 0, c.cid = -1) AND NOT c.desc AND upper(c.coll) IN ('BINARY', 'NOCASE')), sum(c.key),"
    " group_concat(format('\"%%w\"', c.name)) FILTER (WHERE c.key), sum((upper(c.coll) = 'NOCASE') << c.seqno)"
    " FROM pragma_index_list(%Q) l CROSS JOIN pragma_index_xinfo(l.name) c"
    " LEFT JOIN sqlite_master m ON m.name = l.name AND m.type = 'index' GROUP BY l.seq";

static pcf_status read_index(void *arg, sqlite3_stmt *row)
{
    storage_check *check = arg;
    index_check index = {(size_t)sqlite3_column_int(row, KEY_COUNT), (uint32_t)sqlite3_column_int(row, IGNORES_CASE),
                         sqlite3_column_int(row, IS_UNIQUE)};
    const char *names = pcf_db_column_text(row, KEY_NAMES), *definition = pcf_db_column_text(row, DEFINITION);
    const char *condition = !sqlite3_column_int(row, IS_PARTIAL) ? "" : definition ? condition_in(definition) : NULL;
    pcf_btree tree;
    sqlite3_file *file = NULL;
    sqlite3_file_control(pcf_imodel_db(check->imodel), "main", SQLITE_FCNTL_FILE_POINTER, (void *)&file);
    if (!sqlite3_column_int(row, IS_PLAIN) || !names || !condition ||
        !pcf_btree_open(&tree, file, sqlite3_column_int64(row, ROOT)) ||
        !pcf_index_walk(&tree, NULL, index.keys + 1, add_entry, &index))
        return IN_DOUBT;
    pcf_buf_printf(&check->sql, " AND %lld = sum_of_hashes(%s, _rowid_)", (long long)index.sum, names);
    if (*condition)
        pcf_buf_printf(&check->sql, " FILTER (%s\n)", condition);
    return PCF_OK;
}

static bool indexes_match(storage_check *check, const char *table)
{
    pcf_buf_clear(&check->sql);
    if (pcf_db_each(check->imodel, read_index, check, check->diags, indexes_of_table, table) != PCF_OK ||
        check->sql.failed)
        return false;
    int64_t match = check->sql.size == 0;
    return match || (pcf_db_int(&match, check->imodel, check->diags, "SELECT 1%s FROM \"%w\" NOT INDEXED",
                                pcf_buf_text(&check->sql), table) == PCF_OK &&
                     match);
}

static pcf_status expect_ok(void *arg, sqlite3_stmt *row)
{
    (void)arg;
    const char *verdict = pcf_db_column_text(row, 0);
    return verdict && strcmp(verdict, "ok") == 0 ? PCF_OK : IN_DOUBT;
}

/* A row gives a table, and whether it has pages. One that has none is virtual, and may have checks of its own. */
static pcf_status check_table(void *arg, sqlite3_stmt *row)
{
    storage_check *check = arg;
    const char *table = pcf_db_column_text(row, 0);
    if (!table)
        return IN_DOUBT;
    if (sqlite3_column_int(row, 1) && indexes_match(check, table))
        return PCF_OK;
    return pcf_db_each(check->imodel, expect_ok, NULL, check->diags, "PRAGMA integrity_check(%Q)", table);
}

bool pcf_storage_is_sound(pcf_imodel *imodel)
{
    storage_check check = {imodel, pcf_diags_new()};
    bool is_sound =
        check.diags &&
        sqlite3_create_function(pcf_imodel_db(imodel), "sum_of_hashes", -1, SQLITE_UTF8 | SQLITE_DIRECTONLY, NULL, NULL,
                                add_row, give_sum) == SQLITE_OK &&
        pcf_db_each(imodel, expect_ok, NULL, check.diags, "PRAGMA quick_check") == PCF_OK &&
        pcf_db_each(imodel, check_table, &check, check.diags,
                    "SELECT name, rootpage > 0 FROM sqlite_master WHERE type = 'table' COLLATE NOCASE") == PCF_OK;
    pcf_diags_free(check.diags);
    pcf_buf_free(&check.sql);
    return is_sound;
}
