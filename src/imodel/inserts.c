#include "imodel/inserts.h"

#include <xxhash.h>

#include "base/text.h"
#include "imodel/db.h"
#include "imodel/state.h"

/* Preparing the statement for many rows takes as long as inserting some hundreds, so it has to be earned. */
enum { ROWS_AT_ONCE = 64, ROWS_TO_EARN = 512, MOST_ROWS = 32 * ROWS_AT_ONCE, MOST_BYTES = 2 << 20 };
enum { ROWS_AHEAD = 8 };

typedef struct pcf_batch_part {
    pcf_insert *insert;
    PCF_LIST(const pcf_value *) rows;
    bool *varies; /* By column: whether any row differs from the first. */
} pcf_batch_part;

struct pcf_insert {
    pcf_imodel *imodel;
    sqlite3_stmt *one, *many;
    pcf_insert_form form;
    pcf_batch_part *waiting; /* Or NULL. */
};

/* OR FAIL mostly spares SQLite a statement journal: a failure ends the job anyway. */
static void compose(pcf_buf *sql, const pcf_insert_form *form, int rows)
{
    pcf_buf_puts(sql, "INSERT OR FAIL INTO ");
    pcf_buf_sql_name(sql, form->table);
    for (size_t i = 0; i < form->width; i++) {
        pcf_buf_putc(sql, i ? ',' : '(');
        pcf_buf_sql_name(sql, form->columns[i]);
    }
    for (int row = 0; row < rows; row++)
        for (size_t i = 0; i < form->width; i++)
            pcf_buf_puts(sql, i ? ",?" : row ? "),(?" : ") VALUES (?");
    pcf_buf_putc(sql, ')');
}

static pcf_status find_or_add(pcf_insert **out, pcf_imodel *imodel, pcf_insert_form form, const char *sql,
                              pcf_diags *diags)
{
    *out = pcf_namemap_get(&imodel->inserts.by_text, sql);
    if (*out)
        return PCF_OK;
    sqlite3_stmt *one = NULL;
    PCF_TRY(pcf_db_prepare(&one, imodel, diags, "%s", sql));
    pcf_insert *insert = PCF_NEW(&imodel->arena, pcf_insert);
    const char **columns = PCF_NEW_ARRAY(&imodel->arena, const char *, form.width);
    const char *name = pcf_arena_strdup(&imodel->arena, sql);
    bool is_copied = insert && columns && name && (form.table = pcf_arena_strdup(&imodel->arena, form.table));
    for (size_t i = 0; is_copied && i < form.width; i++)
        is_copied = (columns[i] = pcf_arena_strdup(&imodel->arena, form.columns[i])) != NULL;
    if (!is_copied || !pcf_namemap_put(&imodel->inserts.by_text, name, insert))
        return pcf_nomem(diags);
    *insert = (pcf_insert){.imodel = imodel, .one = one, .form = {form.table, columns, form.width}};
    *out = insert;
    return PCF_OK;
}

pcf_status pcf_insert_get(pcf_insert **out, pcf_imodel *imodel, pcf_insert_form form, pcf_diags *diags)
{
    pcf_buf sql = {0};
    compose(&sql, &form, 1);
    pcf_status status = sql.failed ? pcf_nomem(diags) : find_or_add(out, imodel, form, pcf_buf_text(&sql), diags);
    pcf_buf_free(&sql);
    return status;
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
    narrow_idle(imodel);
    if (!PCF_PUSH(&imodel->arena, imodel->inserts.widened, insert))
        return pcf_nomem(diags);
    pcf_buf sql = {0};
    compose(&sql, &insert->form, ROWS_AT_ONCE);
    pcf_status status =
        sql.failed ? pcf_nomem(diags) : pcf_db_prepare(&insert->many, imodel, diags, "%s", pcf_buf_text(&sql));
    pcf_buf_free(&sql);
    return status;
}

static bool deserves_widening(const pcf_batch_part *part)
{
    const pcf_insert *insert = part->insert;
    return !insert->many && part->rows.count >= ROWS_TO_EARN &&
           insert->form.width * ROWS_AT_ONCE <=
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
    pcf_hash_set_free(&inserts->texts);
    return PCF_OK;
}

/* The rows were written on another core, and to wait for each would take a tenth of the worker's time. */
static void prefetch_row(const pcf_batch_part *part, size_t index)
{
    enum { CACHE_LINE = 64 };
    const size_t size = part->insert->form.width * sizeof(pcf_value);
    for (size_t at = 0; index < part->rows.count && at < size; at += CACHE_LINE)
        __builtin_prefetch((const char *)part->rows.at[index] + at);
}

/* A statement keeps its parameters, so the columns that are the same in all rows are bound only once. */
static bool run(const pcf_batch_part *part, sqlite3_stmt *statement, size_t first, size_t count)
{
    const size_t width = part->insert->form.width;
    const bool binds_all = first == 0 || count == 1;
    for (size_t i = 0; i < count; i++) {
        prefetch_row(part, first + i + ROWS_AHEAD);
        for (size_t j = 0; j < width; j++)
            if (binds_all || part->varies[j])
                pcf_db_bind(statement, (int)(i * width + j + 1), &part->rows.at[first + i][j]);
    }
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
    pcf_inserts *inserts = &imodel->inserts;
    bool has_succeeded = true;
    for (size_t i = 0; has_succeeded && i < inserts->leaving.parts.count; i++) {
        inserts->running = inserts->leaving.parts.at[i];
        inserts->next_row = 0;
        has_succeeded = insert_part(inserts->running);
    }
    inserts->running = NULL;
    return has_succeeded;
}

const pcf_value *pcf_inserts_row_at_hand(const pcf_insert_form **form, pcf_inserts *inserts, const char *table,
                                         int64_t id)
{
    const pcf_batch_part *part = inserts->running;
    const pcf_value *row = part && inserts->next_row < part->rows.count ? part->rows.at[inserts->next_row] : NULL;
    if (!row || row[0].type != PCF_INT || row[0].integer != id || strcmp(table, part->insert->form.table) != 0)
        return NULL;
    inserts->next_row++;
    *form = &part->insert->form;
    return row;
}

pcf_status pcf_inserts_flush(pcf_imodel *imodel, pcf_diags *diags)
{
    if (imodel->inserts.waiting.row_count == 0)
        return PCF_OK;
    const int64_t changes = pcf_db_changes(imodel);
    PCF_TRY(turn_over(&imodel->inserts, diags));
    if (!insert_leaving(imodel))
        return pcf_db_failed(imodel, diags);
    imodel->bulk.late_changes += pcf_db_changes(imodel) - changes;
    return PCF_OK;
}

static pcf_status hand_to_worker(pcf_imodel *imodel, pcf_diags *diags)
{
    pcf_worker_wait(imodel);
    PCF_TRY(imodel->bulk.failure);
    if (imodel->bulk.is_active && imodel->bulk.scans_left < 0)
        return pcf_bulk_end(imodel, diags);
    if (imodel->bulk.is_active)
        pcf_bulk_suspend_keys(imodel);
    PCF_TRY(turn_over(&imodel->inserts, diags));
    pcf_worker_start(imodel, insert_leaving, diags);
    return PCF_OK;
}

pcf_status pcf_inserts_send_off(pcf_imodel *imodel, pcf_diags *diags)
{
    return imodel->inserts.waiting.row_count >= ROWS_AT_ONCE ? hand_to_worker(imodel, diags) : PCF_OK;
}

/* Texts of one length mostly differ near their ends. */
static uint64_t hash_text(const pcf_value *value)
{
    enum { MOST_HASHED = 48 };
    char end[MOST_HASHED];
    size_t size = value->size < sizeof end ? value->size : sizeof end;
    for (size_t i = 0; i < size; i++)
        end[i] = pcf_lower(value->bytes[value->size - size + i]);
    return XXH3_64bits_withSeed(end, size, value->size);
}

bool pcf_inserts_may_hold(const pcf_imodel *imodel, const pcf_value *value)
{
    return !imodel->inserts.always_wait || !pcf_has_bytes(value) ||
           pcf_hash_set_has(&imodel->inserts.texts, hash_text(value));
}

static bool note_texts(pcf_hash_set *texts, const pcf_value *values, size_t width)
{
    if (!pcf_hash_set_reserve(texts, texts->count + width))
        return false;
    for (size_t i = 0; i < width; i++)
        if (pcf_has_bytes(&values[i]))
            (void)pcf_hash_set_add(texts, hash_text(&values[i]));
    return true;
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
        bool *varies = PCF_NEW_ARRAY(&batch->memory, bool, insert->form.width);
        if (!part || !varies || !PCF_PUSH(&batch->memory, batch->parts, part))
            return false;
        *part = (pcf_batch_part){.insert = insert, .varies = varies};
        insert->waiting = part;
    }
    pcf_batch_part *part = insert->waiting;
    for (size_t i = 0; part->rows.count > 0 && i < insert->form.width; i++)
        if (!part->varies[i] && !pcf_value_same(&values[i], &part->rows.at[0][i]))
            part->varies[i] = true;
    const pcf_value *row = copy_row(batch, values, insert->form.width);
    batch->row_count++;
    return row && PCF_PUSH(&batch->memory, part->rows, row);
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
    if (imodel->bulk.is_active)
        pcf_bulk_occupy_worker(imodel, diags);
    else if (!imodel->inserts.always_wait)
        return pcf_db_run(imodel, insert->one, values, insert->form.width, diags);
    else if (!note_texts(&imodel->inserts.texts, values, insert->form.width))
        return pcf_nomem(diags);
    return add_row(waiting, insert, values) ? PCF_OK : pcf_nomem(diags);
}

void pcf_inserts_free(pcf_inserts *inserts)
{
    pcf_namemap_free(&inserts->by_text);
    pcf_hash_set_free(&inserts->texts);
    pcf_arena_free(&inserts->waiting.memory);
    pcf_arena_free(&inserts->leaving.memory);
}
