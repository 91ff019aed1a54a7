#include "imodel/inserts.h"

#include "imodel/db.h"
#include "imodel/state.h"

/* Preparing the statement for many rows takes as long as inserting some hundreds, so it has to be earned. */
enum { ROWS_AT_ONCE = 64, ROWS_TO_EARN = 512, MOST_WAITING_BYTES = 1 << 20 };

struct pcf_insert {
    pcf_imodel *imodel;
    sqlite3_stmt *one, *many;
    size_t width;
    const pcf_value *rows[ROWS_AT_ONCE];
    size_t count;
    int64_t credit; /* The rows that have waited since it last had `many`. */
};

pcf_status pcf_insert_get(pcf_insert **out, pcf_imodel *imodel, const char *sql, pcf_diags *diags)
{
    *out = pcf_namemap_get(&imodel->inserts.by_text, sql);
    if (*out)
        return PCF_OK;
    sqlite3_stmt *one = NULL;
    PCF_TRY(pcf_db_prepare(&one, imodel, diags, "%s", sql));
    pcf_insert *insert = PCF_NEW(&imodel->arena, pcf_insert);
    const char *name = pcf_arena_strdup(&imodel->arena, sql);
    if (!insert || !name || !pcf_namemap_put(&imodel->inserts.by_text, name, insert))
        return pcf_nomem(diags);
    *insert = (pcf_insert){.imodel = imodel, .one = one, .width = (size_t)sqlite3_bind_parameter_count(one)};
    *out = insert;
    return PCF_OK;
}

/* These statements are large, so a load of many classes keeps only those at work. */
static void narrow_idle(pcf_imodel *imodel)
{
    pcf_inserts *inserts = &imodel->inserts;
    size_t kept = 0;
    for (size_t i = 0; i < inserts->widened.count; i++) {
        pcf_insert *insert = inserts->widened.at[i];
        if (insert->count > 0) {
            inserts->widened.at[kept++] = insert;
        } else {
            pcf_db_finalize(imodel, insert->many);
            insert->many = NULL;
            insert->credit = 0;
        }
    }
    inserts->widened.count = kept;
}

static pcf_status widen(pcf_insert *insert, pcf_diags *diags)
{
    pcf_imodel *imodel = insert->imodel;
    const char *one = sqlite3_sql(insert->one);
    narrow_idle(imodel);
    if (!PCF_PUSH(&imodel->arena, imodel->inserts.widened, insert))
        return pcf_nomem(diags);
    pcf_buf sql = {0};
    pcf_buf_puts(&sql, one);
    for (int i = 1; i < ROWS_AT_ONCE; i++)
        pcf_buf_printf(&sql, ",%s", strrchr(one, '('));
    pcf_status status =
        sql.failed ? pcf_nomem(diags) : pcf_db_prepare(&insert->many, imodel, diags, "%s", pcf_buf_text(&sql));
    pcf_buf_free(&sql);
    return status;
}

static bool deserves_widening(const pcf_insert *insert)
{
    int most = sqlite3_limit(pcf_imodel_db(insert->imodel), SQLITE_LIMIT_VARIABLE_NUMBER, -1);
    return insert->credit >= ROWS_TO_EARN && insert->width * ROWS_AT_ONCE <= (size_t)most;
}

/* As pcf_db_run(), which would first come back here. */
static pcf_status run(const pcf_insert *insert, sqlite3_stmt *statement, size_t first, size_t count, pcf_diags *diags)
{
    int parameter = 0;
    for (size_t i = first; i < first + count; i++)
        for (size_t j = 0; j < insert->width; j++)
            pcf_db_bind(statement, ++parameter, &insert->rows[i][j]);
    pcf_status status = sqlite3_step(statement) == SQLITE_DONE ? PCF_OK : pcf_db_failed(insert->imodel, diags);
    pcf_bulk_count_scans(insert->imodel, statement);
    sqlite3_reset(statement);
    return status;
}

static pcf_status flush(pcf_insert *insert, pcf_diags *diags)
{
    bool is_full = insert->count == ROWS_AT_ONCE;
    if (is_full && !insert->many && deserves_widening(insert))
        PCF_TRY(widen(insert, diags));
    if (is_full && insert->many)
        return run(insert, insert->many, 0, ROWS_AT_ONCE, diags);
    for (size_t i = 0; i < insert->count; i++)
        PCF_TRY(run(insert, insert->one, i, 1, diags));
    return PCF_OK;
}

pcf_status pcf_inserts_flush(pcf_imodel *imodel, pcf_diags *diags)
{
    pcf_inserts *inserts = &imodel->inserts;
    for (size_t i = 0; i < inserts->waiting.count; i++)
        PCF_TRY(flush(inserts->waiting.at[i], diags));
    for (size_t i = 0; i < inserts->waiting.count; i++)
        inserts->waiting.at[i]->count = 0;
    pcf_arena_reset(&inserts->memory);
    inserts->waiting.count = 0;
    inserts->byte_count = 0;
    inserts->row_count = 0;
    return PCF_OK;
}

static bool keep_row(pcf_inserts *inserts, pcf_insert *insert, const pcf_value *values)
{
    pcf_value *row = PCF_NEW_ARRAY(&inserts->memory, pcf_value, insert->width);
    if (!row)
        return false;
    for (size_t i = 0; i < insert->width; i++) {
        row[i] = values[i];
        if (!pcf_has_bytes(&row[i]))
            continue;
        row[i].bytes = pcf_arena_copy(&inserts->memory, row[i].bytes, row[i].size);
        if (!row[i].bytes)
            return false;
        inserts->byte_count += row[i].size;
    }
    if (insert->count == 0 && !PCF_PUSH(&inserts->memory, inserts->waiting, insert))
        return false;
    insert->rows[insert->count++] = row;
    insert->credit++;
    inserts->row_count++;
    return true;
}

pcf_status pcf_insert_row(pcf_insert *insert, const pcf_value *values, pcf_diags *diags)
{
    pcf_imodel *imodel = insert->imodel;
    if (insert->count == ROWS_AT_ONCE || imodel->inserts.byte_count > MOST_WAITING_BYTES)
        PCF_TRY(pcf_bulk_catch_up(imodel, diags));
    if (!imodel->bulk.is_active)
        return pcf_db_run(imodel, insert->one, values, insert->width, diags);
    return keep_row(&imodel->inserts, insert, values) ? PCF_OK : pcf_nomem(diags);
}

void pcf_inserts_free(pcf_inserts *inserts)
{
    pcf_namemap_free(&inserts->by_text);
    pcf_arena_free(&inserts->memory);
}
