/* The statements on `pcf_history`, `pcf_history_limit` and `pcf_job_undo`. */
#include "sync/provenance/history.h"

#include <snappy-c.h>
#include <xxhash.h>

#include "imodel/journal/pack.h"

/* No piece can be much larger than one row. Snappy cannot shrink anything to less than a 22nd. */
enum { PIECE_SIZE = 256 << 10, MOST_GROWTH = 32 };

static const char *const part_names[] = {"changes", "deltas", "revisions"};

static pcf_status end_piece(pcf_history_writer *writer)
{
    pcf_context *ctx = writer->ctx;
    const char *plain = pcf_buf_text(&writer->plain);
    size_t size = snappy_max_compressed_length(writer->plain.size);
    pcf_buf_clear(&writer->compressed);
    if (writer->plain.failed || !pcf_buf_grow(&writer->compressed, sizeof(XXH64_canonical_t) + size))
        return pcf_nomem(ctx->diags);
    char *block = writer->compressed.data + sizeof(XXH64_canonical_t);
    if (snappy_compress(plain, writer->plain.size, block, &size) != SNAPPY_OK)
        return pcf_nomem(ctx->diags);
    XXH64_canonicalFromHash((XXH64_canonical_t *)writer->compressed.data, XXH3_64bits(block, size));
    writer->compressed.size = sizeof(XXH64_canonical_t) + size;
    pcf_buf_clear(&writer->plain);
    return pcf_spool_append(&writer->pieces, PCF_VALUES(pcf_packed(&writer->compressed)), ctx->diags);
}

static pcf_status store_pieces(pcf_history_writer *writer, pcf_spool_reader *reader)
{
    pcf_context *ctx = writer->ctx;
    for (int64_t sequence = 1; !pcf_spool_at_end(reader); sequence++) {
        pcf_value piece;
        PCF_TRY(pcf_spool_read(reader, &piece, 1, ctx->diags));
        PCF_TRY(PCF_DB_RUN(ctx->imodel, ctx->diags, "INSERT INTO pcf_history VALUES (?, ?, ?, ?)", pcf_int(writer->job),
                           pcf_text(part_names[writer->part]), pcf_int(sequence), piece));
    }
    return PCF_OK;
}

pcf_status pcf_history_add(pcf_history_writer *writer, const pcf_value *values, size_t count)
{
    if (writer->plain.size >= PIECE_SIZE)
        PCF_TRY(end_piece(writer));
    pcf_pack(&writer->plain, values, count);
    return writer->plain.failed ? pcf_nomem(writer->ctx->diags) : PCF_OK;
}

pcf_status pcf_history_end(pcf_history_writer *writer, pcf_status status)
{
    /* An empty piece comes last, so that a part which has lost its end is noticed. */
    if (status == PCF_OK && writer->plain.size > 0)
        status = end_piece(writer);
    if (status == PCF_OK)
        status = end_piece(writer);
    pcf_spool_reader reader = {.spool = &writer->pieces};
    if (status == PCF_OK)
        status = store_pieces(writer, &reader);
    pcf_spool_reader_free(&reader);
    pcf_spool_free(&writer->pieces);
    pcf_buf_free(&writer->plain);
    pcf_buf_free(&writer->compressed);
    return status;
}

typedef struct reader {
    pcf_imodel *imodel;
    int64_t job;
    pcf_history_visit visit;
    void *arg;
    pcf_diags *diags;
    int64_t pieces;
    pcf_buf plain;
} reader;

static pcf_status damaged(const reader *r)
{
    return pcf_fail(r->diags, PCF_ERR_IMODEL, PCF_DIAG_IMODEL_DAMAGED, &(pcf_place){.file = pcf_imodel_path(r->imodel)},
                    "the iModel is damaged: the history of job %lld cannot be read", (long long)r->job);
}

static pcf_status uncompress(reader *r, pcf_value piece)
{
    size_t size = 0;
    if (piece.type != PCF_BLOB || piece.size < sizeof(XXH64_canonical_t))
        return damaged(r);
    const char *block = piece.bytes + sizeof(XXH64_canonical_t);
    size_t block_size = piece.size - sizeof(XXH64_canonical_t);
    if (XXH64_hashFromCanonical((const XXH64_canonical_t *)piece.bytes) != XXH3_64bits(block, block_size) ||
        snappy_uncompressed_length(block, block_size, &size) != SNAPPY_OK || size / MOST_GROWTH > block_size)
        return damaged(r);
    pcf_buf_clear(&r->plain);
    if (!pcf_buf_grow(&r->plain, size))
        return pcf_nomem(r->diags);
    r->plain.size = size;
    return snappy_uncompress(block, block_size, r->plain.data, &size) == SNAPPY_OK ? PCF_OK : damaged(r);
}

static pcf_status read_piece(void *arg, sqlite3_stmt *row)
{
    reader *r = arg;
    if (sqlite3_column_int64(row, 0) != ++r->pieces)
        return damaged(r);
    PCF_TRY(uncompress(r, pcf_db_column(row, 1)));
    for (pcf_value rest = pcf_packed(&r->plain); rest.size > 0;) {
        pcf_value values[PCF_HISTORY_MOST_VALUES];
        PCF_TRY(pcf_unpack(values, PCF_COUNT(values), &rest) ? r->visit(r->arg, values) : damaged(r));
    }
    return PCF_OK;
}

pcf_status pcf_history_each(pcf_imodel *imodel, int64_t job, pcf_history_part part, pcf_history_visit visit, void *arg,
                            pcf_diags *diags)
{
    reader r = {imodel, job, visit, arg, diags};
    pcf_status status =
        pcf_db_each(imodel, read_piece, &r, diags,
                    "SELECT sequence, data FROM pcf_history WHERE job = %lld AND part = %Q ORDER BY sequence", job,
                    part_names[part]);
    if (status == PCF_OK && (r.pieces == 0 || r.plain.size > 0))
        status = damaged(&r);
    pcf_buf_free(&r.plain);
    return status;
}

pcf_status pcf_history_job_state(pcf_job_state *out, pcf_imodel *imodel, int format, int64_t job, pcf_diags *diags)
{
    int64_t found[4] = {0};
    bool exists = false;
    if (format >= 1)
        PCF_TRY(PCF_DB_EXISTS(&exists, imodel, diags, "SELECT 1 FROM pcf_job WHERE id = ?", pcf_int(job)));
    if (format >= 2)
        PCF_TRY(PCF_DB_LOOKUP(found, 4, imodel, diags,
                              "SELECT (SELECT 1 FROM pcf_history WHERE job = ?1 AND part = 'changes'),"
                              " (SELECT 1 FROM pcf_history WHERE job = ?1 AND part = 'deltas'),"
                              " (SELECT job FROM pcf_job_undo WHERE job > ?1 AND undone = ?1), (SELECT undone FROM "
                              "pcf_job_undo WHERE job = ?1)",
                              pcf_int(job)));
    *out = (pcf_job_state){exists, found[0] != 0, found[1] != 0, found[2], found[3]};
    return PCF_OK;
}

pcf_status pcf_history_newest_job(int64_t *out, pcf_provenance *provenance)
{
    return pcf_db_int(out, provenance->ctx->imodel, provenance->ctx->diags, "SELECT max(id) FROM pcf_job %s",
                      provenance->format < 2
                          ? ""
                          : "WHERE id NOT IN (SELECT job FROM pcf_job_undo UNION SELECT undone FROM pcf_job_undo)");
}

pcf_status pcf_history_note_undo(pcf_provenance *provenance, int64_t undone)
{
    return pcf_db_exec(
        provenance->ctx->imodel, provenance->ctx->diags,
        "INSERT INTO pcf_job_undo VALUES (%lld, %lld); DELETE FROM pcf_history WHERE job = %lld AND part = 'deltas'",
        provenance->job, undone, undone);
}

pcf_status pcf_history_limit(int64_t *out, pcf_provenance *provenance)
{
    *out = PCF_DEFAULT_HISTORY;
    if (provenance->format < 2)
        return PCF_OK;
    return pcf_db_int(out, provenance->ctx->imodel, provenance->ctx->diags,
                      "SELECT coalesce(max(jobs), %d) FROM pcf_history_limit", PCF_DEFAULT_HISTORY);
}

pcf_status pcf_history_trim(pcf_provenance *provenance, int64_t limit)
{
    if (provenance->format < 2)
        return PCF_OK;
    return pcf_db_exec(provenance->ctx->imodel, provenance->ctx->diags,
                       "DELETE FROM pcf_history WHERE job <= %lld - %lld", provenance->job, limit);
}

pcf_status pcf_history_set_limit(pcf_provenance *provenance, int64_t limit)
{
    return pcf_db_exec(provenance->ctx->imodel, provenance->ctx->diags,
                       "DELETE FROM pcf_history_limit; INSERT INTO pcf_history_limit VALUES (%lld)", limit);
}
