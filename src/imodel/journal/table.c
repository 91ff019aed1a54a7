/* Statements are prepared on first use, since a job touches few of the tables. */
#include "imodel/journal/table.h"

#include <xxhash.h>

#include "base/text.h"
#include "imodel/classmap.h"
#include "imodel/journal/pack.h"
#include "imodel/state.h"

typedef struct description {
    pcf_row_table *table;
    pcf_arena *arena;
    pcf_diags *diags;
    size_t leading_integers;
} description;

/* SQLite's own rules, in their order. `type` is in capitals. */
static pcf_column_nature nature_of(const char *type, bool has_default)
{
    pcf_column_nature nature = {PCF_MAKES_NUMBERS, has_default};
    if (strstr(type, "INT"))
        return nature;
    if (strstr(type, "CHAR") || strstr(type, "CLOB") || strstr(type, "TEXT"))
        nature.affinity = PCF_MAKES_TEXT;
    else if (strstr(type, "BLOB") || !*type)
        nature.affinity = PCF_KEEPS_ANY;
    else if (strstr(type, "REAL") || strstr(type, "FLOA") || strstr(type, "DOUB"))
        nature.affinity = PCF_MAKES_REALS;
    return nature;
}

static pcf_status add_column(void *arg, sqlite3_stmt *row)
{
    enum { NAME, PLACE_IN_KEY, IS_INTEGER, MAY_BE_ROWID, TYPE, HAS_DEFAULT };
    description *d = arg;
    pcf_row_table *table = d->table;
    const char *text = pcf_db_column_text(row, NAME);
    const char *name = text ? pcf_arena_strdup(d->arena, text) : NULL;
    size_t place = (size_t)sqlite3_column_int(row, PLACE_IN_KEY);
    bool is_key = place > 0;
    bool is_integer = sqlite3_column_int(row, IS_INTEGER);
    if (is_key)
        table->has_rowid_key = table->key_columns.count == 0 && is_integer && sqlite3_column_int(row, MAY_BE_ROWID);
    d->leading_integers += is_integer && place == table->columns.count + 1 && place == d->leading_integers + 1;
    table->has_groups = d->leading_integers >= 2;
    const char *type = pcf_db_column_text(row, TYPE);
    bool added = name && type && (!is_key || PCF_PUSH(d->arena, table->key_columns, (int)table->columns.count)) &&
                 PCF_PUSH(d->arena, table->columns, name) &&
                 PCF_PUSH(d->arena, table->natures, nature_of(type, sqlite3_column_int(row, HAS_DEFAULT)));
    return added ? PCF_OK : pcf_nomem(d->diags);
}

static pcf_status find_stamps(pcf_row_table *table, pcf_imodel *imodel, pcf_diags *diags)
{
    bool holds_models = pcf_same_name(table->name, "bis_Model");
    const pcf_ec_class *geometric = holds_models ? pcf_imodel_class_named(imodel, "BisCore:GeometricModel") : NULL;
    const pcf_class_map *map = NULL;
    if (geometric)
        PCF_TRY(pcf_class_map_get(&map, imodel, geometric, diags));
    const pcf_property_column *guid = map ? pcf_class_map_column(map, "GeometryGuid") : NULL;
    table->stamps[0] = holds_models || pcf_same_name(table->name, "bis_Element")
                           ? pcf_row_table_column(table, "LastMod")
                           : PCF_NO_COLUMN;
    table->stamps[1] = guid && pcf_same_name(guid->table->name, table->name) ? pcf_row_table_column(table, guid->column)
                                                                             : PCF_NO_COLUMN;
    return PCF_OK;
}

pcf_status pcf_row_table_open(pcf_row_table **out, pcf_imodel *imodel, const char *name, pcf_diags *diags)
{
    pcf_arena *arena = pcf_imodel_arena(imodel);
    pcf_row_table *table = *out = PCF_NEW(arena, pcf_row_table);
    const char *copy = pcf_arena_strdup(arena, name);
    if (!table || !copy)
        return pcf_nomem(diags);
    table->name = copy;
    PCF_TRY(pcf_db_each(
        imodel, add_column, &(description){table, arena, diags}, diags,
        "SELECT name, pk, type = 'INTEGER' COLLATE NOCASE, NOT EXISTS (SELECT 1 FROM pragma_index_list(%Q, 'main') "
        "WHERE origin = 'pk'), upper(type), dflt_value NOT NULL FROM pragma_table_info(%Q, 'main') ORDER BY "
        "cid",
        name, name));
    table->row = PCF_NEW_ARRAY(arena, pcf_value, table->columns.count);
    table->sources = PCF_NEW_ARRAY(arena, int, table->columns.count);
    if (!table->row || !table->sources)
        return pcf_nomem(diags);
    table->class_column = pcf_row_table_column(table, "ECClassId");
    if (table->class_column == PCF_NO_COLUMN)
        PCF_TRY(pcf_db_int(&table->only_class, imodel, diags,
                           "SELECT ExclusiveRootClassId FROM ec_Table WHERE Name = %Q", name));
    return find_stamps(table, imodel, diags);
}

int pcf_row_table_column(const pcf_row_table *table, const char *name)
{
    for (size_t i = 0; i < table->columns.count; i++)
        if (pcf_same_name(table->columns.at[i], name))
            return (int)i;
    return PCF_NO_COLUMN;
}

/* A column's own collation serves its index, and the second test tells apart what that takes as equal. */
static pcf_status prepare_by_key(sqlite3_stmt **out, pcf_imodel *imodel, const pcf_row_table *table, const char *verb,
                                 pcf_diags *diags)
{
    pcf_buf test = {0};
    for (size_t i = 0; i < 2 * table->key_columns.count; i++) {
        pcf_buf_puts(&test, i ? " AND " : "");
        pcf_buf_sql_name(&test, table->columns.at[table->key_columns.at[i / 2]]);
        pcf_buf_printf(&test, " = ?%zu%s", i / 2 + 1, i % 2 ? " COLLATE BINARY" : "");
    }
    pcf_status status = test.failed
                            ? pcf_nomem(diags)
                            : pcf_db_prepare(out, imodel, diags, "%s FROM main.\"%w\" WHERE %s", verb, table->name,
                                             table->has_rowid_key ? "rowid = ?" : pcf_buf_text(&test));
    pcf_buf_free(&test);
    return status;
}

static pcf_status bind_key(sqlite3_stmt *statement, pcf_imodel *imodel, pcf_row_table *table, const pcf_value *key,
                           pcf_diags *diags)
{
    pcf_value packed = *key;
    pcf_worker_wait(imodel);
    if (table->has_rowid_key ? key->type != PCF_INT : !pcf_unpack(table->row, table->key_columns.count, &packed))
        return pcf_imodel_damaged(imodel, diags, "the job history has a key that is not valid for the table '%s'",
                                  table->name);
    for (size_t i = 0; i < table->key_columns.count; i++)
        pcf_db_bind(statement, (int)i + 1, table->has_rowid_key ? key : &table->row[i]);
    return PCF_OK;
}

pcf_status pcf_row_table_copy(pcf_value **out, pcf_arena *arena, const pcf_row_table *table, pcf_diags *diags)
{
    pcf_value *row = *out = PCF_NEW_ARRAY(arena, pcf_value, table->columns.count);
    for (size_t i = 0; row && i < table->columns.count; i++) {
        row[i] = table->row[i];
        if (pcf_has_bytes(&row[i]))
            row[i].bytes = pcf_arena_copy(arena, row[i].bytes, row[i].size);
        if (pcf_has_bytes(&row[i]) && !row[i].bytes)
            return pcf_nomem(diags);
    }
    return row ? PCF_OK : pcf_nomem(diags);
}

pcf_status pcf_row_table_read(pcf_value **out, pcf_arena *arena, pcf_imodel *imodel, pcf_row_table *table,
                              const pcf_value *key, pcf_diags *diags)
{
    *out = NULL;
    if (!table->select)
        PCF_TRY(prepare_by_key(&table->select, imodel, table, "SELECT *", diags));
    PCF_TRY(bind_key(table->select, imodel, table, key, diags));
    bool has_row = false;
    pcf_status status = pcf_db_step(&has_row, imodel, table->select, diags);
    for (size_t i = 0; has_row && i < table->columns.count; i++)
        table->row[i] = pcf_db_column(table->select, (int)i);
    if (has_row)
        status = pcf_row_table_copy(out, arena, table, diags);
    sqlite3_reset(table->select);
    return status;
}

pcf_status pcf_row_table_remove(pcf_imodel *imodel, pcf_row_table *table, const pcf_value *key, pcf_diags *diags)
{
    if (!table->remove)
        PCF_TRY(prepare_by_key(&table->remove, imodel, table, "DELETE", diags));
    PCF_TRY(bind_key(table->remove, imodel, table, key, diags));
    return pcf_db_run(imodel, table->remove, NULL, 0, diags);
}

pcf_status pcf_row_table_cut_group(pcf_imodel *imodel, const pcf_row_table *table, int64_t group, int64_t last,
                                   pcf_diags *diags)
{
    return pcf_db_exec(imodel, diags, "DELETE FROM main.\"%w\" WHERE \"%w\" = %lld AND \"%w\" > %lld", table->name,
                       table->columns.at[0], group, table->columns.at[1], last);
}

static pcf_status prepare_insert(pcf_imodel *imodel, pcf_row_table *table, pcf_diags *diags)
{
    pcf_buf parameters = {0};
    for (size_t i = 0; i < table->columns.count; i++)
        pcf_buf_puts(&parameters, i ? ",?" : "?");
    pcf_status status = parameters.failed ? pcf_nomem(diags)
                                          : pcf_db_prepare(&table->insert, imodel, diags,
                                                           "INSERT OR IGNORE INTO main.\"%w\" VALUES (%s)", table->name,
                                                           pcf_buf_text(&parameters));
    pcf_buf_free(&parameters);
    return status;
}

pcf_status pcf_row_table_insert(bool *is_taken, pcf_imodel *imodel, pcf_row_table *table, const pcf_value *row,
                                pcf_diags *diags)
{
    if (!table->insert)
        PCF_TRY(prepare_insert(imodel, table, diags));
    PCF_TRY(pcf_db_run(imodel, table->insert, row, table->columns.count, diags));
    *is_taken = sqlite3_changes(pcf_imodel_db(imodel)) == 0;
    return PCF_OK;
}

int64_t pcf_row_table_digest(pcf_buf *scratch, pcf_row_table *table, const pcf_value *row)
{
    for (size_t i = 0; i < table->columns.count; i++)
        table->row[i] = pcf_row_table_is_stamp(table, (int)i) ? pcf_null() : row[i];
    pcf_buf_clear(scratch);
    pcf_pack(scratch, table->row, table->columns.count);
    return (int64_t)XXH3_64bits(scratch->data, scratch->size);
}
