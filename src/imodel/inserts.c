#include "imodel/inserts.h"

#include "imodel/db.h"
#include "imodel/state.h"

/* Preparing the statement for many rows takes as long as inserting some hundreds, so it has to be earned. */
enum { ROWS_AT_ONCE = 64, ROWS_TO_EARN = 512, MOST_ROWS = 16 * ROWS_AT_ONCE, MOST_BYTES = 1 << 20 };

typedef struct pcf_batch_part {
    pcf_insert *insert;
    PCF_LIST(const pcf_value *) rows;
} pcf_batch_part;

struct pcf_insert {
    pcf_imodel *imodel;
    sqlite3_stmt *one, *many;
    size_t width;
    pcf_batch_part *waiting; /* Or NULL. */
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
        if (insert->waiting) {
            inserts->widened.at[kept++] = insert;
        } else {
            pcf_db_finalize(imodel, insert->many);
            insert->many = NULL;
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

static bool deserves_widening(const pcf_batch_part *part)
{
    const pcf_insert *insert = part->insert;
    return !insert->many && part->rows.count >= ROWS_TO_EARN &&
           insert->width * ROWS_AT_ONCE <=
               (size_t)sqlite3_limit(pcf_imodel_db(insert->imodel), SQLITE_LIMIT_VARIABLE_NUMBER, -1);
}

/* Make the rows that wait the leaving ones. The worker must be done. */
static pcf_status turn_over(pcf_inserts *inserts, pcf_diags *diags)
{
    pcf_batch full = inserts->waiting;
    for (size_t i = 0; i < full.parts.count; i++)
        if (deserves_widening(full.parts.at[i]))
            PCF_TRY(widen(full.parts.at[i]->insert, diags));
    for (size_t i = 0; i < full.parts.count; i++)
        full.parts.at[i]->insert->waiting = NULL;
    pcf_arena_reset(&inserts->leaving.memory);
    inserts->waiting = (pcf_batch){.memory = inserts->leaving.memory};
    inserts->leaving = full;
    return PCF_OK;
}

static bool run(const pcf_batch_part *part, sqlite3_stmt *statement, size_t first, size_t count)
{
    int parameter = 0;
    for (size_t i = first; i < first + count; i++)
        for (size_t j = 0; j < part->insert->width; j++)
            pcf_db_bind(statement, ++parameter, &part->rows.at[i][j]);
    sqlite3_step(statement);
    pcf_bulk_count_scans(part->insert->imodel, statement);
    return sqlite3_reset(statement) == SQLITE_OK;
}

static bool insert_part(const pcf_batch_part *part)
{
    const pcf_insert *insert = part->insert;
    for (size_t done = 0; done < part->rows.count;) {
        size_t count = insert->many && part->rows.count - done >= ROWS_AT_ONCE ? ROWS_AT_ONCE : 1;
        if (!run(part, count > 1 ? insert->many : insert->one, done, count))
            return false;
        done += count;
    }
    return true;
}

static bool insert_leaving(pcf_imodel *imodel)
{
    const pcf_batch *batch = &imodel->inserts.leaving;
    for (size_t i = 0; i < batch->parts.count; i++)
        if (!insert_part(batch->parts.at[i]))
            return false;
    return true;
}

pcf_status pcf_inserts_flush(pcf_imodel *imodel, pcf_diags *diags)
{
    if (imodel->inserts.waiting.row_count == 0)
        return PCF_OK;
    PCF_TRY(turn_over(&imodel->inserts, diags));
    return insert_leaving(imodel) ? PCF_OK : pcf_db_failed(imodel, diags);
}

static pcf_status hand_to_worker(pcf_imodel *imodel, pcf_diags *diags)
{
    pcf_worker_wait(imodel);
    PCF_TRY(imodel->bulk.failure);
    if (imodel->bulk.scans_left < 0)
        return pcf_bulk_end(imodel, diags);
    PCF_TRY(turn_over(&imodel->inserts, diags));
    pcf_worker_start(imodel, insert_leaving, diags);
    return PCF_OK;
}

static const pcf_value *copy_row(pcf_batch *batch, const pcf_value *values, size_t width)
{
    pcf_value *row = PCF_NEW_ARRAY(&batch->memory, pcf_value, width);
    for (size_t i = 0; row && i < width; i++) {
        row[i] = values[i];
        if (!pcf_has_bytes(&row[i]))
            continue;
        row[i].bytes = pcf_arena_copy(&batch->memory, row[i].bytes, row[i].size);
        if (!row[i].bytes)
            return NULL;
        batch->byte_count += row[i].size;
    }
    return row;
}

static bool add_row(pcf_batch *batch, pcf_insert *insert, const pcf_value *values)
{
    if (!insert->waiting) {
        pcf_batch_part *part = PCF_NEW(&batch->memory, pcf_batch_part);
        if (!part || !PCF_PUSH(&batch->memory, batch->parts, part))
            return false;
        part->insert = insert;
        insert->waiting = part;
    }
    const pcf_value *row = copy_row(batch, values, insert->width);
    batch->row_count++;
    return row && PCF_PUSH(&batch->memory, insert->waiting->rows, row);
}

static bool is_full(const pcf_batch *batch, const pcf_insert *insert)
{
    return (insert->waiting && insert->waiting->rows.count == MOST_ROWS) || batch->byte_count > MOST_BYTES ||
           batch->row_count > 8 * MOST_ROWS;
}

pcf_status pcf_insert_row(pcf_insert *insert, const pcf_value *values, pcf_diags *diags)
{
    pcf_imodel *imodel = insert->imodel;
    pcf_batch *waiting = &imodel->inserts.waiting;
    if (is_full(waiting, insert))
        PCF_TRY(hand_to_worker(imodel, diags));
    if (!imodel->bulk.is_active)
        return pcf_db_run(imodel, insert->one, values, insert->width, diags);
    return add_row(waiting, insert, values) ? PCF_OK : pcf_nomem(diags);
}

void pcf_inserts_free(pcf_inserts *inserts)
{
    pcf_namemap_free(&inserts->by_text);
    pcf_arena_free(&inserts->waiting.memory);
    pcf_arena_free(&inserts->leaving.memory);
}
