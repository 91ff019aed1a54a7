/* Every row that changes is first removed and then inserted as it was, with foreign keys off. So nothing cascades, the
 * order does not matter, rows can swap unique values, and the triggers keep the spatial index. What the foreign keys
 * would have checked is checked afterwards. */
#include "imodel/journal/reversal.h"

#include "base/text.h"
#include "imodel/content/models.h"
#include "imodel/geometry/records.h"
#include "imodel/journal/pack.h"
#include "imodel/state.h"

/* A delta, with its row as it is now and as it is to be. Each is NULL for no row. */
typedef struct step {
    pcf_delta_kind kind;
    pcf_row_table *table;
    const pcf_value *key;
    bool is_derived;
    pcf_value *now, *then;
    pcf_value *changed; /**< Of an update: an integer for each column that it restores, else null. */
    pcf_value *touched; /**< Likewise, for each that the job changed. */
    int edited_column;  /**< One that someone has changed since; or PCF_NO_COLUMN. */
    bool is_blocked;
} step;

static pcf_status damaged(const pcf_reversal *r)
{
    pcf_imodel_damaged(r->imodel, r->diags, "the history of job %lld cannot be read", (long long)r->request->job);
    return PCF_ERR_IMODEL;
}

static pcf_value *new_row(pcf_reversal *r, size_t count)
{
    return PCF_NEW_ARRAY(&r->arena, pcf_value, count);
}

static bool still_has(const step *s, int column, const pcf_value *value)
{
    return pcf_value_same(&s->now[column], value) ||
           (strcmp(s->table->columns.at[column], "GeometryStream") == 0 && pcf_stream_is_same(&s->now[column], value));
}

/* A stamp that has moved on stays as it is, and is no conflict. */
static void restore_column(step *s, int column, const pcf_value *before, const pcf_value *after)
{
    if (s->now && still_has(s, column, after)) {
        s->then[column] = *before;
        s->changed[column] = pcf_int(1);
    } else if (!pcf_row_table_is_stamp(s->table, column)) {
        s->is_blocked = true;
        s->edited_column = column;
    }
}

static pcf_status plan_update(step *s, pcf_reversal *r, pcf_value data)
{
    size_t width = s->table->columns.count;
    pcf_value *triples = new_row(r, 3 * width);
    s->then = new_row(r, width);
    s->changed = new_row(r, width);
    s->touched = new_row(r, width);
    if (!triples || !s->then || !s->changed || !s->touched)
        return pcf_nomem(r->diags);
    if (!pcf_unpack(triples, 3 * width, &data))
        return damaged(r);
    if (s->now)
        memcpy(s->then, s->now, width * sizeof *s->then);
    for (const pcf_value *at = triples; at < triples + 3 * width && at->type != PCF_NULL; at += 3) {
        if (at->type != PCF_INT || (uint64_t)at->integer >= width)
            return damaged(r);
        s->touched[at->integer] = pcf_int(1);
        restore_column(s, (int)at->integer, &at[1], &at[2]);
        if (at->integer == s->table->stamps[1])
            pcf_model_note_change(r->imodel, s->key->integer, true);
    }
    s->then = s->now ? s->then : NULL;
    return PCF_OK;
}

static pcf_row_table *table_of(const pcf_reversal *r, const pcf_value *delta)
{
    const pcf_value *name = &delta[PCF_DELTA_TABLE];
    return name->type == PCF_TEXT ? pcf_journal_table(r->imodel, name->bytes) : NULL;
}

static pcf_status plan_step(step *s, pcf_reversal *r, const pcf_value *delta)
{
    pcf_value data = delta[PCF_DELTA_DATA];
    *s = (step){.kind = (pcf_delta_kind)delta[PCF_DELTA_KIND].integer,
                .table = table_of(r, delta),
                .key = &delta[PCF_DELTA_KEY],
                .is_derived = delta[PCF_DELTA_IS_DERIVED].integer != 0,
                .edited_column = PCF_NO_COLUMN};
    if (!s->table)
        return damaged(r);
    pcf_arena_reset(&r->arena);
    PCF_TRY(pcf_row_table_read(&s->now, &r->arena, r->imodel, s->table, s->key, r->diags));
    if (s->kind == PCF_DELTA_UPDATED)
        return plan_update(s, r, data);
    if (s->kind == PCF_DELTA_INSERTED) {
        s->is_blocked = s->now && pcf_row_table_digest(&r->scratch, s->table, s->now) != data.integer;
        return r->scratch.failed ? pcf_nomem(r->diags) : PCF_OK;
    }
    s->is_blocked = s->now != NULL;
    s->then = new_row(r, s->table->columns.count);
    if (!s->then)
        return pcf_nomem(r->diags);
    return s->kind == PCF_DELTA_DELETED && pcf_unpack(s->then, s->table->columns.count, &data) ? PCF_OK : damaged(r);
}

static pcf_status check_layout(pcf_reversal *r, pcf_value data)
{
    enum { LAST_INSTANCE, LAST_MAP, MAP_DIGEST, SIZE };
    pcf_value layout[SIZE];
    int64_t digest = 0;
    if (!pcf_unpack(layout, SIZE, &data))
        return damaged(r);
    r->last_instance = layout[LAST_INSTANCE].integer;
    r->last_map = layout[LAST_MAP].integer;
    PCF_TRY(pcf_journal_map_digest(&digest, r->imodel, r->last_map, r->diags));
    if (digest == layout[MAP_DIGEST].integer)
        return PCF_OK;
    return pcf_fail(r->diags, PCF_ERR_GUARD, PCF_DIAG_UNDO_CONFLICT, &(pcf_place){.file = r->imodel->path},
                    "job %lld cannot be undone: a later schema change moved or removed properties",
                    (long long)r->request->job);
}

static pcf_status report_edit(pcf_reversal *r, const step *s)
{
    int64_t class_id = s->now ? pcf_row_table_class(s->table, s->now) : 0;
    const char *property = NULL;
    if (s->now && s->edited_column != PCF_NO_COLUMN)
        PCF_TRY(pcf_reversal_column_name(&property, r, s->table, class_id, s->edited_column));
    if (property)
        pcf_reversal_conflict(r, s->table, s->key, class_id, "has a value for %s that was changed after the job",
                              property);
    else
        pcf_reversal_conflict(r, s->table, s->key, class_id, "was %s after the job",
                              !s->now                        ? "deleted"
                              : s->kind == PCF_DELTA_DELETED ? "created again"
                                                             : "changed");
    return PCF_OK;
}

static bool restores(const step *s, const char *column)
{
    int index = pcf_row_table_column(s->table, column);
    return s->now && s->then && index != PCF_NO_COLUMN && !pcf_value_same(&s->now[index], &s->then[index]);
}

static pcf_status note_element_or_model(pcf_reversal *r, const step *s)
{
    int64_t id = s->key->integer;
    bool noted = (s->then || pcf_idset_add(&r->removed, id)) &&
                 (!restores(s, "ECClassId") || pcf_idset_add(&r->reclassed, id)) &&
                 (!restores(s, "ModelId") || pcf_idset_add(&r->moved, id));
    if (pcf_same_name(s->table->name, "bis_Model"))
        pcf_model_note_change(r->imodel, id, !s->now);
    return noted ? PCF_OK : pcf_nomem(r->diags);
}

/* A row that gets its old class back gives every column another meaning. One that is only removed needs no value. */
static pcf_status check_converted(pcf_reversal *r, const step *s)
{
    const pcf_value *touched = restores(s, "ECClassId") ? NULL : s->touched;
    if (s->kind == PCF_DELTA_INSERTED && !s->is_blocked)
        return PCF_OK;
    PCF_TRY(pcf_reversal_check_converted(r, s->table, s->now, touched));
    return pcf_reversal_check_converted(r, s->table, s->then, touched);
}

static pcf_status check_delta(void *arg, const pcf_value *delta)
{
    pcf_reversal *r = arg;
    step s;
    if (delta[PCF_DELTA_KIND].integer == PCF_DELTA_LAYOUT)
        return check_layout(r, delta[PCF_DELTA_DATA]);
    if (delta[PCF_DELTA_KIND].integer == PCF_DELTA_APPENDED)
        return PCF_OK;
    PCF_TRY(plan_step(&s, r, delta));
    if (r->request->converted.count > 0)
        PCF_TRY(check_converted(r, &s));
    if (s.is_blocked && !s.is_derived)
        return report_edit(r, &s);
    r->skips_derived |= s.is_blocked;
    return s.table->stamps[0] != PCF_NO_COLUMN ? note_element_or_model(r, &s) : PCF_OK;
}

enum { TABLE, KEY, ROW, CHANGED, RESTORED_SIZE };

/* Only pcf's own tables have groups, so no one else has changed these rows. */
static pcf_status remove_appended(pcf_reversal *r, const pcf_value *delta)
{
    const pcf_row_table *table = table_of(r, delta);
    if (!table || !table->has_groups || delta[PCF_DELTA_KEY].type != PCF_INT || delta[PCF_DELTA_DATA].type != PCF_INT)
        return damaged(r);
    return pcf_row_table_cut_group(r->imodel, table, delta[PCF_DELTA_KEY].integer, delta[PCF_DELTA_DATA].integer,
                                   r->diags);
}

static pcf_status remove_row(void *arg, const pcf_value *delta)
{
    pcf_reversal *r = arg;
    step s;
    if (delta[PCF_DELTA_KIND].integer == PCF_DELTA_LAYOUT || (delta[PCF_DELTA_IS_DERIVED].integer && r->skips_derived))
        return PCF_OK;
    if (delta[PCF_DELTA_KIND].integer == PCF_DELTA_APPENDED)
        return remove_appended(r, delta);
    PCF_TRY(plan_step(&s, r, delta));
    if (s.now)
        PCF_TRY(pcf_row_table_remove(r->imodel, s.table, s.key, r->diags));
    if (!s.then)
        return PCF_OK;
    pcf_buf_clear(&r->scratch);
    pcf_pack(&r->scratch, s.then, s.table->columns.count);
    size_t row_size = r->scratch.size;
    pcf_pack(&r->scratch, s.changed, s.changed ? s.table->columns.count : 0);
    if (r->scratch.failed)
        return pcf_nomem(r->diags);
    const pcf_value restored[RESTORED_SIZE] = {
        pcf_text(s.table->name), *s.key, pcf_bytes(PCF_BLOB, r->scratch.data, row_size),
        s.changed ? pcf_bytes(PCF_BLOB, r->scratch.data + row_size, r->scratch.size - row_size) : pcf_null()};
    return pcf_spool_append(&r->restored, restored, RESTORED_SIZE, r->diags);
}

typedef pcf_status (*restored_visit)(pcf_reversal *r, const step *s);

static pcf_status visit_restored(pcf_reversal *r, pcf_spool_reader *reader, restored_visit visit)
{
    pcf_value restored[RESTORED_SIZE];
    PCF_TRY(pcf_spool_read(reader, restored, RESTORED_SIZE, r->diags));
    step s = {.table = pcf_journal_table(r->imodel, restored[TABLE].bytes), .key = &restored[KEY]};
    size_t width = s.table->columns.count;
    pcf_arena_reset(&r->arena);
    s.then = new_row(r, 2 * width);
    if (!s.then)
        return pcf_nomem(r->diags);
    s.changed = pcf_unpack(s.then + width, width, &restored[CHANGED]) ? s.then + width : NULL;
    return pcf_unpack(s.then, width, &restored[ROW]) ? visit(r, &s) : damaged(r);
}

static pcf_status each_restored(pcf_reversal *r, restored_visit visit)
{
    pcf_spool_reader reader = {.spool = &r->restored};
    pcf_status status = PCF_OK;
    while (status == PCF_OK && !pcf_spool_at_end(&reader))
        status = visit_restored(r, &reader, visit);
    pcf_spool_reader_free(&reader);
    return status;
}

static pcf_status insert_row(pcf_reversal *r, const step *s)
{
    bool is_taken = false;
    PCF_TRY(pcf_row_table_insert(&is_taken, r->imodel, s->table, s->then, r->diags));
    if (is_taken)
        pcf_reversal_conflict(r, s->table, s->key, pcf_row_table_class(s->table, s->then),
                              "cannot be restored, because something else now has the same code, GUID or relationship");
    return PCF_OK;
}

static pcf_status check_row(pcf_reversal *r, const step *s)
{
    return pcf_reversal_check_row(r, s->table, s->then, s->changed);
}

/* An import since the job may have given classes an overflow table, in which each instance needs a row. */
static pcf_status mend_overflow_table(void *arg, sqlite3_stmt *row)
{
    const pcf_reversal *r = arg;
    const char *table = pcf_db_column_text(row, 1);
    const char *parent = pcf_db_column_text(row, 2);
    return pcf_db_exec(
        r->imodel, r->diags,
        "DELETE FROM \"%w\" AS o WHERE NOT EXISTS (SELECT 1 FROM \"%w\" p WHERE p.rowid = o.rowid AND p.ECClassId = "
        "o.ECClassId);"
        "INSERT OR IGNORE INTO \"%w\"(rowid, ECClassId) SELECT rowid, ECClassId FROM \"%w\" WHERE ECClassId IN "
        "(SELECT m.ClassId FROM ec_PropertyMap m JOIN ec_Column c ON c.Id = m.ColumnId WHERE c.TableId = %lld)",
        table, parent, table, parent, sqlite3_column_int64(row, 0));
}

static pcf_status write_rows(pcf_reversal *r)
{
    PCF_TRY(r->request->each_delta(r->request->arg, remove_row, r));
    PCF_TRY(each_restored(r, insert_row));
    return pcf_db_each(
        r->imodel, mend_overflow_table, r, r->diags,
        "SELECT t.Id, t.Name, p.Name FROM ec_Table t JOIN ec_Table p ON p.Id = t.ParentTableId WHERE t.Type = 3 "
        "AND EXISTS (SELECT 1 FROM ec_PropertyMap WHERE Id > %lld)",
        r->last_map);
}

static pcf_status revert(pcf_reversal *r)
{
    sqlite3 *db = pcf_imodel_db(r->imodel);
    PCF_TRY(r->request->each_delta(r->request->arg, check_delta, r));
    PCF_TRY(pcf_reversal_check_geometry(r));
    if (r->conflicts > 0)
        return PCF_OK;
    /* The pragma does nothing inside a transaction. */
    sqlite3_db_config(db, SQLITE_DBCONFIG_ENABLE_FKEY, false, NULL);
    pcf_status status = write_rows(r);
    sqlite3_db_config(db, SQLITE_DBCONFIG_ENABLE_FKEY, true, NULL);
    if (status != PCF_OK || r->conflicts > 0)
        return status;
    PCF_TRY(each_restored(r, check_row));
    return pcf_reversal_check_dependants(r);
}

pcf_status pcf_revert(pcf_imodel *imodel, const pcf_revert_request *request, pcf_diags *diags)
{
    pcf_reversal r = {.imodel = imodel, .request = request, .diags = diags};
    pcf_status status = revert(&r);
    pcf_arena_free(&r.arena);
    pcf_buf_free(&r.scratch);
    pcf_idset_free(&r.removed);
    pcf_idset_free(&r.reclassed);
    pcf_idset_free(&r.moved);
    pcf_spool_free(&r.restored);
    return status == PCF_OK && r.conflicts > 0 ? PCF_ERR_GUARD : status;
}
