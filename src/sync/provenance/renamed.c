/* Names ignore case in these tables, so a name that changes only in case is both the old and the new one. */
#include "sync/provenance/renamed.h"

#include "base/text.h"
#include "sync/provenance/tables.h"

pcf_status pcf_rename_refuse(pcf_context *ctx, const pcf_place *place, const char *kind, const char *was,
                             const char *now)
{
    pcf_error(ctx->diags, PCF_DIAG_RENAME_CONFLICT, place,
              "%s '%s' cannot be renamed to '%s', because the iModel already has both names", kind, was, now);
    pcf_hint(ctx->diags,
             "if a sync without 'was' added '%s', undo that job with 'pcf undo'; to keep both, remove 'was'", now);
    return PCF_ERR_CONFIG;
}

/* Those of `pcf_origin o` that have rows. */
#define WITH_ROWS "EXISTS (SELECT 1 FROM pcf_row WHERE origin = o.id)"

pcf_status pcf_origins_rename_loader(pcf_rename_outcome *out, pcf_context *ctx, const pcf_origin_rename *rename)
{
    int64_t names = 0;
    PCF_TRY(PCF_DB_LOOKUP(&names, 1, ctx->imodel, ctx->diags,
                          "SELECT count(DISTINCT loader) FROM pcf_origin o WHERE subject = ? AND loader IN (?, ?) "
                          "AND " WITH_ROWS,
                          pcf_int(rename->subject), pcf_text(rename->was), pcf_text(rename->now)));
    int64_t before = pcf_db_changes(ctx->imodel);
    if (names == 1)
        PCF_TRY(PCF_DB_RUN(ctx->imodel, ctx->diags,
                           "UPDATE pcf_origin SET loader = ?3 WHERE subject = ?1 AND loader = ?2 "
                           "AND loader <> ?3 COLLATE BINARY",
                           pcf_int(rename->subject), pcf_text(rename->was), pcf_text(rename->now)));
    *out = names > 1 ? PCF_BOTH_EXIST : pcf_db_changes(ctx->imodel) > before ? PCF_RENAMED : PCF_NOTHING_TO_RENAME;
    return PCF_OK;
}

static pcf_status has_past_keys_table(bool *out, pcf_context *ctx)
{
    return PCF_DB_EXISTS(out, ctx->imodel, ctx->diags, "SELECT 1 FROM sqlite_master WHERE name = ?",
                         pcf_text("pcf_past_key"));
}

/* Other loaders may go on under the old name, so the past keys are copied. */
static pcf_status rename_past_keys(pcf_context *ctx, const pcf_origin_rename *rename)
{
    bool has_table = false;
    PCF_TRY(has_past_keys_table(&has_table, ctx));
    if (!has_table || pcf_same_name(rename->was, rename->now))
        return PCF_OK;
    return PCF_DB_RUN(ctx->imodel, ctx->diags,
                      "INSERT OR IGNORE INTO pcf_past_key SELECT subject, ?, key, previous FROM pcf_past_key "
                      "WHERE subject = ? AND entity = ?",
                      pcf_text(rename->now), pcf_int(rename->subject), pcf_text(rename->was));
}

/* `old` has the ids of the origins, between commas. */
static pcf_status rename_origins(pcf_rename_outcome *out, pcf_idset *source_aspects, pcf_context *ctx,
                                 const pcf_origin_rename *rename, const char *old)
{
    int64_t found = 0;
    PCF_TRY(pcf_db_int(&found, ctx->imodel, ctx->diags,
                       "SELECT count(*) FROM pcf_origin o WHERE subject = %lld AND entity = %Q AND entity <> %Q "
                       "AND loader IN (SELECT loader FROM pcf_origin WHERE id IN (%s)) AND " WITH_ROWS,
                       rename->subject, rename->now, rename->was, old));
    if (found) {
        *out = PCF_BOTH_EXIST;
        return PCF_OK;
    }
    PCF_TRY(pcf_db_ids(source_aspects, ctx->imodel, ctx->diags,
                       "SELECT source_aspect FROM pcf_row WHERE origin IN (%s)", old));
    PCF_TRY(
        pcf_db_exec(ctx->imodel, ctx->diags, "UPDATE pcf_origin SET entity = %Q WHERE id IN (%s)", rename->now, old));
    return rename_past_keys(ctx, rename);
}

/* Rows that were taken over from PCF may have no loader. */
pcf_status pcf_origins_rename_entity(pcf_rename_outcome *out, pcf_idset *source_aspects, pcf_context *ctx,
                                     const pcf_origin_rename *rename)
{
    const char *old = NULL;
    PCF_TRY(pcf_db_text(&old, &ctx->row_memory, ctx->imodel, ctx->diags,
                        "SELECT group_concat(id) FROM pcf_origin o WHERE subject = %lld AND entity = %Q "
                        "AND entity <> %Q COLLATE BINARY AND loader IN ('', coalesce(%Q, loader)) AND " WITH_ROWS,
                        rename->subject, rename->was, rename->now, rename->loader));
    *out = old ? PCF_RENAMED : PCF_NOTHING_TO_RENAME;
    return old ? rename_origins(out, source_aspects, ctx, rename, old) : PCF_OK;
}

pcf_status pcf_origins_have_entity(bool *out, pcf_context *ctx, const char *entity)
{
    return PCF_DB_EXISTS(out, ctx->imodel, ctx->diags,
                         "SELECT 1 FROM pcf_origin o WHERE kind = 'element' AND entity = ? AND " WITH_ROWS,
                         pcf_text(entity));
}

pcf_status pcf_past_keys_exist(bool *out, pcf_context *ctx, int64_t subject, const char *entity)
{
    PCF_TRY(has_past_keys_table(out, ctx));
    if (!*out)
        return PCF_OK;
    return PCF_DB_EXISTS(out, ctx->imodel, ctx->diags, "SELECT 1 FROM pcf_past_key WHERE subject = ? AND entity = ?",
                         pcf_int(subject), pcf_text(entity));
}

typedef struct past_reader {
    pcf_context *ctx;
    pcf_past_key past;
    pcf_past_key_visit visit;
    void *arg;
} past_reader;

static pcf_status read_past_key(void *arg, sqlite3_stmt *row)
{
    past_reader *r = arg;
    r->past.key = pcf_db_column_text(row, 0);
    r->past.previous = pcf_db_column_text(row, 1);
    return r->past.key && r->past.previous ? r->visit(r->arg, &r->past) : pcf_nomem(r->ctx->diags);
}

pcf_status pcf_past_keys_each(pcf_context *ctx, int64_t subject, const char *entity, pcf_past_key_visit visit,
                              void *arg)
{
    bool has_table = false;
    PCF_TRY(has_past_keys_table(&has_table, ctx));
    if (!has_table)
        return PCF_OK;
    return pcf_db_each(ctx->imodel, read_past_key, &(past_reader){ctx, {subject, entity}, visit, arg}, ctx->diags,
                       "SELECT key, previous FROM pcf_past_key WHERE subject = %lld AND entity = %Q", subject, entity);
}

pcf_status pcf_past_keys_prepare(pcf_context *ctx)
{
    PCF_TRY(pcf_db_exec(ctx->imodel, ctx->diags,
                        "CREATE TABLE IF NOT EXISTS pcf_past_key(subject INTEGER NOT NULL, "
                        "entity TEXT NOT NULL COLLATE NOCASE, key TEXT NOT NULL, previous TEXT NOT NULL, "
                        "PRIMARY KEY(subject, entity, key)) WITHOUT ROWID"));
    return pcf_provenance_follow_tables(ctx->imodel, ctx->diags);
}

pcf_status pcf_past_key_add(pcf_context *ctx, const pcf_past_key *past)
{
    return PCF_DB_RUN(ctx->imodel, ctx->diags, "INSERT OR FAIL INTO pcf_past_key VALUES (?, ?, ?, ?)",
                      pcf_int(past->subject), pcf_text(past->entity), pcf_text(past->key), pcf_text(past->previous));
}

pcf_status pcf_past_key_remove(pcf_context *ctx, const pcf_past_key *past)
{
    return PCF_DB_RUN(ctx->imodel, ctx->diags, "DELETE FROM pcf_past_key WHERE subject = ? AND entity = ? AND key = ?",
                      pcf_int(past->subject), pcf_text(past->entity), pcf_text(past->key));
}

pcf_status pcf_past_keys_tidy(pcf_context *ctx)
{
    bool has_table = false;
    PCF_TRY(has_past_keys_table(&has_table, ctx));
    if (!has_table)
        return PCF_OK;
    return pcf_db_exec(
        ctx->imodel, ctx->diags,
        "DELETE FROM pcf_past_key WHERE (subject, entity) NOT IN (SELECT subject, entity FROM pcf_origin)");
}
