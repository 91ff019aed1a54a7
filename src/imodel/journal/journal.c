/* Filling the journal, through SQLite's pre-update hook. */
#define SQLITE_ENABLE_PREUPDATE_HOOK
#include "imodel/journal/state.h"

#include <stdlib.h>

#include "base/sql_value.h"
#include "imodel/journal/pack.h"
#include "imodel/state.h"

pcf_status pcf_journal_check(int result, pcf_diags *diags)
{
    if (result == SQLITE_OK || result == SQLITE_ROW || result == SQLITE_DONE)
        return PCF_OK;
    if (result == SQLITE_NOMEM)
        return pcf_nomem(diags);
    pcf_error(diags, PCF_DIAG_TEMPORARY_FILE, NULL, "cannot use a temporary file: %s", sqlite3_errstr(result));
    pcf_hint(diags, "free some disk space, or set the environment variable TMPDIR to a folder that has free space");
    return PCF_ERR_IO;
}

static int open_scratch(pcf_journal *journal)
{
    int result = sqlite3_open_v2("", &journal->scratch, SQLITE_OPEN_READWRITE | SQLITE_OPEN_NOMUTEX, NULL);
    if (result == SQLITE_OK)
        result =
            sqlite3_exec(journal->scratch,
                         "PRAGMA temp_store = FILE; PRAGMA journal_mode = OFF; PRAGMA secure_delete = OFF; PRAGMA "
                         "page_size = 16384; BEGIN;"
                         "CREATE TABLE first_state(tbl, key, is_derived, row, PRIMARY KEY(tbl, key)) WITHOUT ROWID",
                         NULL, NULL, NULL);
    if (result == SQLITE_OK)
        result = sqlite3_prepare_v2(journal->scratch, "INSERT OR IGNORE INTO first_state VALUES (?, ?, ?, ?)", -1,
                                    &journal->add, NULL);
    if (result == SQLITE_OK)
        result = sqlite3_prepare_v2(journal->scratch, "SELECT row FROM first_state WHERE tbl = ? AND key = ?", -1,
                                    &journal->find, NULL);
    return result;
}

/* Pack those `columns` of the row at hand, or with NULL the first `count`. */
static int pack_columns(pcf_buf *out, pcf_journal *journal, pcf_row_table *table, pcf_column_reader read,
                        const int *columns, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        sqlite3_value *value = NULL;
        int result = read(pcf_imodel_db(journal->imodel), columns ? columns[i] : (int)i, &value);
        if (result != SQLITE_OK)
            return result;
        table->row[i] = pcf_value_of_sqlite(value);
    }
    pcf_buf_clear(out);
    pcf_pack(out, table->row, count);
    return out->failed ? SQLITE_NOMEM : SQLITE_OK;
}

/* Enter the first state of a row, unless it has one: as it is if it `exists`, else as absent. */
static int enter_row(pcf_journal *journal, pcf_row_table *table, int64_t rowid, bool exists)
{
    if (pcf_journal_is_new_id(table, rowid))
        return pcf_idset_add(&table->changed_again, rowid) ? SQLITE_OK : SQLITE_NOMEM;
    pcf_column_reader read = exists ? sqlite3_preupdate_old : sqlite3_preupdate_new;
    bool is_new = false;
    int result =
        table->has_groups ? pcf_added_note_group(&is_new, pcf_imodel_db(journal->imodel), table, read) : SQLITE_OK;
    if (is_new)
        return result;
    if (result == SQLITE_OK && !journal->scratch)
        result = open_scratch(journal);
    if (result == SQLITE_OK && !table->has_rowid_key)
        result = pack_columns(&journal->key, journal, table, read, table->key_columns.at, table->key_columns.count);
    if (result == SQLITE_OK && exists)
        result = pack_columns(&journal->row, journal, table, read, NULL, table->columns.count);
    if (result != SQLITE_OK)
        return result;
    const pcf_value values[] = {pcf_int((int64_t)table->index),
                                table->has_rowid_key ? pcf_int(rowid) : pcf_packed(&journal->key),
                                pcf_int(journal->is_derived), exists ? pcf_packed(&journal->row) : pcf_null()};
    for (size_t i = 0; i < PCF_COUNT(values); i++)
        pcf_db_bind(journal->add, (int)i + 1, &values[i]);
    sqlite3_step(journal->add);
    return sqlite3_reset(journal->add);
}

static int count_deletion(pcf_journal *journal, const pcf_row_table *table)
{
    sqlite3_value *cls = NULL;
    int result = table->class_column == PCF_NO_COLUMN
                     ? SQLITE_OK
                     : sqlite3_preupdate_old(pcf_imodel_db(journal->imodel), table->class_column, &cls);
    journal->deletions += !cls || sqlite3_value_int64(cls) != journal->source_aspect_class;
    return result;
}

/* Rows mostly come in runs. */
static pcf_row_table *table_named(pcf_journal *journal, const char *name)
{
    if (!journal->last_table || strcmp(journal->last_table->name, name) != 0)
        journal->last_table = pcf_namemap_get(&journal->tables_by_name, name);
    return journal->last_table;
}

static void before_change(void *arg, sqlite3 *db, int operation, const char *database, const char *name,
                          sqlite3_int64 old_rowid, sqlite3_int64 new_rowid)
{
    (void)db;
    pcf_journal *journal = arg;
    pcf_row_table *table = strcmp(database, "main") == 0 ? table_named(journal, name) : NULL;
    if (!table)
        return;
    if (journal->result == SQLITE_OK && operation == SQLITE_DELETE && table->holds_data)
        journal->result = count_deletion(journal, table);
    if (!journal->keeps_rows || journal->result != SQLITE_OK)
        return;
    if (operation == SQLITE_INSERT && pcf_journal_is_new_id(table, new_rowid)) {
        journal->result = pcf_added_keep(journal, table, new_rowid);
        return;
    }
    if (operation != SQLITE_INSERT)
        journal->result = enter_row(journal, table, old_rowid, true);
    bool may_have_new_key = operation == SQLITE_UPDATE && (!table->has_rowid_key || old_rowid != new_rowid);
    if (journal->result == SQLITE_OK && (operation == SQLITE_INSERT || may_have_new_key))
        journal->result = enter_row(journal, table, new_rowid, false);
}

static pcf_status read_last_id(int64_t *out, pcf_imodel *imodel, const pcf_row_table *table, pcf_diags *diags)
{
    if (!table->has_rowid_key)
        return PCF_OK;
    return pcf_db_int(out, imodel, diags, "SELECT max(rowid) FROM main.\"%w\" WHERE rowid < %lld", table->name,
                      PCF_LOCAL_ID_LIMIT);
}

static pcf_status follow(pcf_imodel *imodel, const char *name, bool holds_data, pcf_diags *diags)
{
    pcf_journal *journal = imodel->journal;
    pcf_row_table *table = NULL;
    if (!journal || pcf_journal_table(imodel, name))
        return PCF_OK;
    PCF_TRY(pcf_row_table_open(&table, imodel, name, diags));
    if (table->key_columns.count == 0)
        return pcf_imodel_damaged(imodel, diags, "the table '%s' is missing or has no primary key", name);
    table->index = journal->tables.count;
    table->holds_data = holds_data;
    table->last_primary = INT64_MAX;
    PCF_TRY(read_last_id(&table->last_before, imodel, table, diags));
    bool added = PCF_PUSH(&imodel->arena, journal->tables, table) &&
                 pcf_namemap_put(&journal->tables_by_name, table->name, table);
    if (!added)
        return pcf_nomem(diags);
    return journal->keeps_rows && !imodel->is_new ? pcf_added_start(imodel, table, diags) : PCF_OK;
}

pcf_status pcf_journal_follow(pcf_imodel *imodel, const char *table, pcf_diags *diags)
{
    return follow(imodel, table, false, diags);
}

typedef struct start {
    pcf_imodel *imodel;
    pcf_diags *diags;
} start;

static pcf_status follow_listed(void *arg, sqlite3_stmt *row)
{
    const start *s = arg;
    const char *name = pcf_db_column_text(row, 0);
    return name ? follow(s->imodel, name, sqlite3_column_int(row, 1), s->diags) : pcf_nomem(s->diags);
}

pcf_status pcf_journal_start(pcf_imodel *imodel, bool keeps_rows, pcf_diags *diags)
{
    const pcf_ec_class *source_aspect = pcf_imodel_class_named(imodel, "BisCore:ExternalSourceAspect");
    pcf_journal *journal = imodel->journal = calloc(1, sizeof *journal);
    if (!journal)
        return pcf_nomem(diags);
    *journal = (pcf_journal){.imodel = imodel,
                             .keeps_rows = keeps_rows,
                             .source_aspect_class = source_aspect ? source_aspect->item.id : 0,
                             .unheard = pcf_diags_new()};
    if (!journal->unheard)
        return pcf_nomem(diags);
    PCF_TRY(pcf_db_each(
        imodel, follow_listed, &(start){imodel, diags}, diags,
        "SELECT t.Name, t.Type = 0 AND t.Name NOT IN ('bis_Model', 'bis_ModelSelectorRefersToModels') FROM ec_Table t "
        "WHERE t.Type IN (0, 1, 3) AND t.Name <> 'bis_CodeSpec' AND t.Name IN (SELECT name FROM sqlite_master) ORDER "
        "BY t.Type, t.Id"));
    PCF_TRY(pcf_journal_follow(imodel, "be_Prop", diags));
    if (!imodel->is_new)
        sqlite3_preupdate_hook(pcf_imodel_db(imodel), before_change, journal);
    return PCF_OK;
}

pcf_status pcf_journal_begin_derived(pcf_imodel *imodel, pcf_diags *diags)
{
    pcf_journal *journal = imodel->journal;
    journal->is_derived = true;
    for (size_t i = 0; i < journal->tables.count; i++)
        PCF_TRY(read_last_id(&journal->tables.at[i]->last_primary, imodel, journal->tables.at[i], diags));
    return PCF_OK;
}

void pcf_journal_free(pcf_journal *journal)
{
    if (!journal)
        return;
    sqlite3_preupdate_hook(pcf_imodel_db(journal->imodel), NULL, NULL);
    for (size_t i = 0; i < journal->tables.count; i++)
        pcf_added_free(journal->tables.at[i]);
    sqlite3_finalize(journal->add);
    sqlite3_finalize(journal->find);
    sqlite3_close(journal->scratch);
    pcf_namemap_free(&journal->tables_by_name);
    pcf_diags_free(journal->unheard);
    pcf_buf_free(&journal->key);
    pcf_buf_free(&journal->row);
    free(journal);
}

int64_t pcf_journal_deletions(const pcf_imodel *imodel)
{
    return imodel->journal->deletions;
}

pcf_row_table *pcf_journal_table(const pcf_imodel *imodel, const char *name)
{
    return pcf_namemap_get(&imodel->journal->tables_by_name, name);
}
