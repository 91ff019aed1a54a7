/* Reading the journal: the first state of a row, and how each row now differs from it. */
#include "imodel/journal/state.h"

#include <assert.h>

#include "imodel/journal/pack.h"
#include "imodel/state.h"

/* `packed` is null if there was no row. */
static pcf_status unpack_row(pcf_value **out, pcf_arena *arena, const pcf_row_table *table, pcf_value packed,
                             pcf_diags *diags)
{
    *out = NULL;
    if (packed.type == PCF_NULL)
        return PCF_OK;
    *out = PCF_NEW_ARRAY(arena, pcf_value, table->columns.count);
    packed.bytes = pcf_arena_copy(arena, packed.bytes, packed.size);
    if (!*out || !packed.bytes)
        return pcf_nomem(diags);
    return pcf_unpack(*out, table->columns.count, &packed) ? PCF_OK : pcf_journal_check(SQLITE_CORRUPT, diags);
}

pcf_status pcf_journal_read_before(pcf_value **out, pcf_arena *arena, pcf_imodel *imodel, pcf_row_table *table,
                                   int64_t id, pcf_diags *diags)
{
    pcf_journal *journal = imodel->journal;
    const pcf_value key = pcf_int(id);
    *out = NULL;
    assert(journal->keeps_rows);
    PCF_TRY(pcf_journal_check(journal->result, diags));
    if (pcf_journal_is_new_id(table, id))
        return PCF_OK;
    if (!journal->scratch)
        return pcf_row_table_read(out, arena, imodel, table, &key, diags);
    sqlite3_bind_int64(journal->find, 1, (int64_t)table->index);
    sqlite3_bind_int64(journal->find, 2, id);
    int result = sqlite3_step(journal->find);
    pcf_status status = result == SQLITE_ROW    ? unpack_row(out, arena, table, pcf_db_column(journal->find, 0), diags)
                        : result == SQLITE_DONE ? pcf_row_table_read(out, arena, imodel, table, &key, diags)
                                                : pcf_journal_check(result, diags);
    sqlite3_reset(journal->find);
    return status;
}

/* One row, then and now. A side is NULL where there was no row. */
typedef struct row_change {
    pcf_row_table *table;
    pcf_value key;
    bool is_derived;
    pcf_value *before, *after;
} row_change;

typedef struct walk {
    pcf_imodel *imodel;
    pcf_diags *diags;
    pcf_status (*take)(struct walk *w, const row_change *change);
    pcf_arena arena; /**< Reset for each row. */
    pcf_buf data;
    pcf_row_table *table; /**< The one whose new rows are being read. */
    pcf_delta_visit visit;
    void *arg;
} walk;

static pcf_status take_entered_row(walk *w, sqlite3_stmt *entered)
{
    enum { TABLE, KEY, IS_DERIVED, ROW };
    row_change change = {w->imodel->journal->tables.at[sqlite3_column_int(entered, TABLE)], pcf_db_column(entered, KEY),
                         sqlite3_column_int(entered, IS_DERIVED)};
    pcf_arena_reset(&w->arena);
    PCF_TRY(unpack_row(&change.before, &w->arena, change.table, pcf_db_column(entered, ROW), w->diags));
    PCF_TRY(pcf_row_table_read(&change.after, &w->arena, w->imodel, change.table, &change.key, w->diags));
    return change.before || change.after ? w->take(w, &change) : PCF_OK;
}

/* Those of the tables with indexes from `first` to `last`. */
static pcf_status take_entered_rows(walk *w, size_t first, size_t last)
{
    pcf_journal *journal = w->imodel->journal;
    sqlite3_stmt *entered = NULL;
    PCF_TRY(pcf_journal_check(journal->result, w->diags));
    if (!journal->scratch)
        return PCF_OK;
    PCF_TRY(pcf_journal_check(
        sqlite3_prepare_v2(journal->scratch, "SELECT * FROM first_state WHERE tbl BETWEEN ? AND ?", -1, &entered, NULL),
        w->diags));
    sqlite3_bind_int64(entered, 1, (int64_t)first);
    sqlite3_bind_int64(entered, 2, (int64_t)last);
    pcf_status status = PCF_OK;
    for (int result = 0; status == PCF_OK && (result = sqlite3_step(entered)) != SQLITE_DONE;)
        status = result == SQLITE_ROW ? take_entered_row(w, entered) : pcf_journal_check(result, w->diags);
    sqlite3_finalize(entered);
    return status;
}

static pcf_status take_new_row(void *arg, int64_t id, pcf_value *row)
{
    walk *w = arg;
    return w->take(w, &(row_change){w->table, pcf_int(id), id > w->table->last_primary, NULL, row});
}

static pcf_status end_walk(walk *w, pcf_status status)
{
    pcf_arena_free(&w->arena);
    pcf_buf_free(&w->data);
    return status;
}

static pcf_status note_if_moved(walk *w, const row_change *change)
{
    static const char *const names[] = {"ModelId", "Origin_X", "Origin_Y", "Origin_Z"};
    for (size_t i = 0; change->before && change->after && i < PCF_COUNT(names); i++) {
        int column = pcf_row_table_column(change->table, names[i]);
        if (column != PCF_NO_COLUMN && !pcf_value_same(&change->before[column], &change->after[column]))
            return pcf_idset_add(w->arg, change->key.integer) ? PCF_OK : pcf_nomem(w->diags);
    }
    return PCF_OK;
}

pcf_status pcf_journal_list_moved(pcf_idset *out, pcf_imodel *imodel, pcf_diags *diags)
{
    static const char *const names[] = {"bis_Element", "bis_GeometricElement3d"};
    walk w = {.imodel = imodel, .diags = diags, .take = note_if_moved, .arg = out};
    pcf_status status = PCF_OK;
    for (size_t i = 0; status == PCF_OK && i < PCF_COUNT(names); i++) {
        const pcf_row_table *table = pcf_journal_table(imodel, names[i]);
        status = table ? take_entered_rows(&w, table->index, table->index) : PCF_OK;
    }
    return end_walk(&w, status);
}

static pcf_status give_delta(walk *w, pcf_delta_kind kind, const row_change *change, pcf_value data)
{
    const pcf_value delta[PCF_DELTA_SIZE] = {pcf_int(kind), pcf_text(change->table->name), pcf_int(change->is_derived),
                                             change->key, data};
    return w->data.failed ? pcf_nomem(w->diags) : w->visit(w->arg, delta);
}

static pcf_status give_update(walk *w, const row_change *change)
{
    size_t width = change->table->columns.count;
    pcf_value *triples = PCF_NEW_ARRAY(&w->arena, pcf_value, 3 * width);
    size_t count = 0;
    if (!triples)
        return pcf_nomem(w->diags);
    for (size_t i = 0; i < width; i++) {
        if (pcf_value_same(&change->before[i], &change->after[i]))
            continue;
        triples[count++] = pcf_int((int64_t)i);
        triples[count++] = change->before[i];
        triples[count++] = change->after[i];
    }
    pcf_pack(&w->data, triples, count);
    return count ? give_delta(w, PCF_DELTA_UPDATED, change, pcf_packed(&w->data)) : PCF_OK;
}

static pcf_status give_change(walk *w, const row_change *change)
{
    pcf_buf_clear(&w->data);
    if (!change->before)
        return give_delta(w, PCF_DELTA_INSERTED, change,
                          pcf_int(pcf_row_table_digest(&w->data, change->table, change->after)));
    if (change->after)
        return give_update(w, change);
    pcf_pack(&w->data, change->before, change->table->columns.count);
    return give_delta(w, PCF_DELTA_DELETED, change, pcf_packed(&w->data));
}

static pcf_status give_new_rows(walk *w, pcf_row_table *table)
{
    w->table = table;
    for (size_t i = 0; i < table->grown_groups.count; i++) {
        int64_t group = table->grown_groups.at[i];
        PCF_TRY(give_delta(w, PCF_DELTA_APPENDED, &(row_change){table, pcf_int(group)},
                           pcf_int(pcf_idmap_get(&table->last_by_group, group))));
    }
    return pcf_added_each(w->imodel, table, take_new_row, w, w->diags);
}

pcf_status pcf_journal_map_digest(int64_t *out, pcf_imodel *imodel, int64_t last_id, pcf_diags *diags)
{
    return pcf_db_int(
        out, imodel, diags,
        "SELECT sum(((ClassId %% 65521) * 65537 + PropertyPathId %% 65521) * (ColumnId %% 65521 + 1) %% 2147483647) "
        "FROM ec_PropertyMap WHERE Id <= %lld",
        last_id);
}

static pcf_status give_layout(walk *w)
{
    int64_t last_map = 0;
    int64_t digest = 0;
    PCF_TRY(pcf_db_int(&last_map, w->imodel, w->diags, "SELECT max(Id) FROM ec_PropertyMap"));
    PCF_TRY(pcf_journal_map_digest(&digest, w->imodel, last_map, w->diags));
    pcf_pack(&w->data, PCF_VALUES(pcf_int(pcf_imodel_last_instance_id(w->imodel)), pcf_int(last_map), pcf_int(digest)));
    const pcf_value delta[PCF_DELTA_SIZE] = {
        [PCF_DELTA_KIND] = pcf_int(PCF_DELTA_LAYOUT), [PCF_DELTA_DATA] = pcf_packed(&w->data)};
    return w->data.failed ? pcf_nomem(w->diags) : w->visit(w->arg, delta);
}

pcf_status pcf_journal_each_delta(pcf_imodel *imodel, pcf_delta_visit visit, void *arg, pcf_diags *diags)
{
    walk w = {.imodel = imodel, .diags = diags, .take = give_change, .visit = visit, .arg = arg};
    assert(imodel->journal->keeps_rows && !imodel->is_new);
    pcf_status status = give_layout(&w);
    if (status == PCF_OK)
        status = take_entered_rows(&w, 0, imodel->journal->tables.count);
    for (size_t i = 0; status == PCF_OK && i < imodel->journal->tables.count; i++)
        status = give_new_rows(&w, imodel->journal->tables.at[i]);
    return end_walk(&w, status);
}
