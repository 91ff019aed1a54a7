/* The rows that are new since the journal began. Their ids show that, so no first state is entered for them. Each is
 * kept as it was inserted, since that is several times cheaper to read again than the table is. */
#define SQLITE_ENABLE_PREUPDATE_HOOK
#include "imodel/journal/state.h"

#include <math.h>

#include "base/sql_value.h"
#include "imodel/state.h"

typedef struct grouping {
    pcf_row_table *table;
    pcf_diags *diags;
} grouping;

static pcf_status note_last_of_group(void *arg, sqlite3_stmt *row)
{
    const grouping *g = arg;
    int64_t group = sqlite3_column_int64(row, 0);
    bool is_noted = !group || pcf_idmap_put(&g->table->last_by_group, group, sqlite3_column_int64(row, 1));
    return is_noted ? PCF_OK : pcf_nomem(g->diags);
}

pcf_status pcf_added_start(pcf_imodel *imodel, pcf_row_table *table, pcf_diags *diags)
{
    table->added_reader.spool = &table->added;
    if (!table->has_groups)
        return PCF_OK;
    const char *group = table->columns.at[0];
    return pcf_db_each(imodel, note_last_of_group, &(grouping){table, diags}, diags,
                       "WITH RECURSIVE each(one) AS (SELECT min(\"%w\") FROM main.\"%w\" UNION ALL SELECT"
                       " (SELECT min(\"%w\") FROM main.\"%w\" WHERE \"%w\" > one) FROM each WHERE one NOT NULL)"
                       " SELECT one, (SELECT max(\"%w\") FROM main.\"%w\" WHERE \"%w\" = one) FROM each",
                       group, table->name, group, table->name, group, table->columns.at[1], table->name, group);
}

void pcf_added_free(pcf_row_table *table)
{
    pcf_spool_reader_free(&table->added_reader);
    pcf_spool_free(&table->added);
    pcf_idset_free(&table->changed_again);
    pcf_idmap_free(&table->last_by_group);
    pcf_idset_free(&table->grown_groups);
}

bool pcf_journal_is_new_id(const pcf_row_table *table, int64_t id)
{
    return table->has_rowid_key && id > table->last_before && id < PCF_LOCAL_ID_LIMIT;
}

int pcf_added_note_group(bool *is_new, sqlite3 *db, pcf_row_table *table, pcf_column_reader read)
{
    sqlite3_value *group = NULL;
    sqlite3_value *id = NULL;
    int result = read(db, 0, &group);
    if (result == SQLITE_OK)
        result = read(db, 1, &id);
    if (result != SQLITE_OK)
        return result;
    int64_t number = sqlite3_value_int64(group);
    *is_new = number && sqlite3_value_int64(id) > pcf_idmap_get(&table->last_by_group, number);
    return !*is_new || pcf_idset_add(&table->grown_groups, number) ? SQLITE_OK : SQLITE_NOMEM;
}

static int read_new_row(sqlite3 *db, pcf_row_table *table)
{
    for (size_t i = 0; i < table->columns.count; i++) {
        sqlite3_value *value = NULL;
        int result = sqlite3_preupdate_new(db, (int)i, &value);
        if (result != SQLITE_OK)
            return result;
        table->row[i] = pcf_value_of_sqlite(value);
        /* SQLite stores a whole real as an integer, and turns it back only for a query. */
        if (table->row[i].type == PCF_INT && table->natures.at[i].affinity == PCF_MAKES_REALS)
            table->row[i] = pcf_real((double)table->row[i].integer);
    }
    return SQLITE_OK;
}

static bool is_stored_as_given(const pcf_value *value, pcf_column_nature nature)
{
    if (value->type == PCF_INT)
        return nature.affinity == PCF_KEEPS_ANY || nature.affinity == PCF_MAKES_NUMBERS;
    if (value->type == PCF_TEXT)
        return nature.affinity == PCF_KEEPS_ANY || nature.affinity == PCF_MAKES_TEXT;
    if (value->type != PCF_REAL)
        return true;
    if (isnan(value->real) || (value->real == 0 && signbit(value->real)))
        return false;
    return nature.affinity == PCF_MAKES_NUMBERS ? value->real != trunc(value->real) : nature.affinity != PCF_MAKES_TEXT;
}

static void match_columns(pcf_row_table *table, const pcf_insert_form *form)
{
    table->form = form;
    for (size_t i = 0; i < table->columns.count; i++)
        table->sources[i] = PCF_NO_COLUMN;
    for (size_t i = 0; i < form->width; i++) {
        int column = pcf_row_table_column(table, form->columns[i]);
        if (column != PCF_NO_COLUMN)
            table->sources[column] = (int)i;
    }
}

/* A bulk load still has the values that it gave, which is much quicker than asking SQLite. False if it may not. */
static bool take_given_row(pcf_imodel *imodel, pcf_row_table *table, int64_t id)
{
    const pcf_insert_form *form = NULL;
    const pcf_value *given = pcf_inserts_row_at_hand(&form, &imodel->inserts, table->name, id);
    if (given && form != table->form)
        match_columns(table, form);
    for (size_t i = 0; given && i < table->columns.count; i++) {
        pcf_value *value = &table->row[i];
        bool is_given = table->sources[i] != PCF_NO_COLUMN;
        *value = is_given ? given[table->sources[i]] : pcf_null();
        value->type = value->type == PCF_BOOL ? PCF_INT : value->type == PCF_JSON ? PCF_TEXT : value->type;
        if (is_given ? !is_stored_as_given(value, table->natures.at[i]) : table->natures.at[i].has_default)
            return false;
    }
    return given != NULL;
}

int pcf_added_keep(pcf_journal *journal, pcf_row_table *table, int64_t id)
{
    int result =
        take_given_row(journal->imodel, table, id) ? SQLITE_OK : read_new_row(pcf_imodel_db(journal->imodel), table);
    if (result != SQLITE_OK)
        return result;
    pcf_status status = pcf_spool_append(&table->added, table->row, table->columns.count, journal->unheard);
    return status == PCF_OK ? SQLITE_OK : status == PCF_ERR_NOMEM ? SQLITE_NOMEM : SQLITE_IOERR;
}

static int64_t id_of(const pcf_row_table *table, const pcf_value *row)
{
    return row[table->key_columns.at[0]].integer;
}

/* Callers mostly ask in the order of the ids. */
static pcf_status find_kept(bool *is_found, pcf_row_table *table, int64_t id, pcf_diags *diags)
{
    pcf_spool_reader *reader = &table->added_reader;
    *is_found = false;
    while (!*is_found && !pcf_spool_at_end(reader)) {
        uint64_t position = reader->position;
        PCF_TRY(pcf_spool_read(reader, table->row, table->columns.count, diags));
        *is_found = id_of(table, table->row) == id;
        if (id_of(table, table->row) > id) {
            reader->position = position;
            break;
        }
    }
    return PCF_OK;
}

pcf_status pcf_journal_read_now(pcf_value **out, pcf_arena *arena, pcf_imodel *imodel, pcf_row_table *table, int64_t id,
                                pcf_diags *diags)
{
    const pcf_value key = pcf_int(id);
    bool is_kept = false;
    PCF_TRY(pcf_journal_check(imodel->journal->result, diags));
    if (pcf_spool_size(&table->added) > 0 && pcf_journal_is_new_id(table, id) &&
        !pcf_idset_has(&table->changed_again, id))
        PCF_TRY(find_kept(&is_kept, table, id, diags));
    return is_kept ? pcf_row_table_copy(out, arena, table, diags)
                   : pcf_row_table_read(out, arena, imodel, table, &key, diags);
}

static pcf_status visit_kept(pcf_spool_reader *reader, pcf_row_table *table, pcf_added_visit visit, void *arg,
                             pcf_diags *diags)
{
    while (!pcf_spool_at_end(reader)) {
        PCF_TRY(pcf_spool_read(reader, table->row, table->columns.count, diags));
        if (!pcf_idset_has(&table->changed_again, id_of(table, table->row)))
            PCF_TRY(visit(arg, id_of(table, table->row), table->row));
    }
    return PCF_OK;
}

pcf_status pcf_added_each(pcf_imodel *imodel, pcf_row_table *table, pcf_added_visit visit, void *arg, pcf_diags *diags)
{
    pcf_spool_reader reader = {.spool = &table->added};
    pcf_arena arena = {0};
    pcf_status status = visit_kept(&reader, table, visit, arg, diags);
    for (size_t i = 0; status == PCF_OK && i < table->changed_again.count; i++) {
        const pcf_value key = pcf_int(table->changed_again.at[i]);
        pcf_value *row = NULL;
        pcf_arena_reset(&arena);
        status = pcf_row_table_read(&row, &arena, imodel, table, &key, diags);
        if (status == PCF_OK && row)
            status = visit(arg, key.integer, row);
    }
    pcf_arena_free(&arena);
    pcf_spool_reader_free(&reader);
    return status;
}
