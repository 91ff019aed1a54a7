/* The statements on single rows of `pcf_row`. */
#include "sync/provenance/records.h"

#include "base/text.h"

static pcf_status append_records(pcf_row_records *out, pcf_context *ctx, pcf_origin *origin, int64_t id)
{
    sqlite3_stmt *select = NULL;
    PCF_TRY(PCF_DB_STATEMENT(&select, ctx->imodel, ctx->diags,
                             "SELECT key, job, source_aspect, borrowed FROM pcf_row WHERE origin = ? AND id = ?"));
    sqlite3_bind_int64(select, 1, origin->id);
    sqlite3_bind_int64(select, 2, id);
    bool has_row = false;
    pcf_status status = pcf_db_step(&has_row, ctx->imodel, select, ctx->diags);
    while (status == PCF_OK && has_row) {
        pcf_row_record record = {origin,
                                 id,
                                 pcf_db_column(select, 0),
                                 sqlite3_column_int64(select, 1),
                                 sqlite3_column_int64(select, 2),
                                 sqlite3_column_int(select, 3)};
        record.key.bytes = pcf_arena_copy(&ctx->row_memory, record.key.bytes, record.key.size);
        bool kept = record.key.bytes && PCF_PUSH(&ctx->row_memory, *out, record);
        status = kept ? pcf_db_step(&has_row, ctx->imodel, select, ctx->diags) : pcf_nomem(ctx->diags);
    }
    sqlite3_reset(select);
    return status;
}

pcf_status pcf_records_of(pcf_row_records *out, pcf_context *ctx, pcf_origin *origin, int64_t id)
{
    *out = (pcf_row_records){0};
    return append_records(out, ctx, origin, id);
}

static bool may_hold(const pcf_origin *origin, pcf_attachment_type type)
{
    const pcf_key_space *space = origin->space;
    if (!origin->id || space->kind != type.kind)
        return false;
    return type.kind == PCF_KIND_NAVIGATION ? pcf_same_name(space->property, type.property)
                                            : space->class_id == type.class_id;
}

pcf_status pcf_records_holding(pcf_row_records *out, pcf_provenance *provenance, pcf_attachment_type type, int64_t id)
{
    *out = (pcf_row_records){0};
    for (size_t i = 0; i < provenance->origins.count; i++)
        if (may_hold(provenance->origins.at[i], type))
            PCF_TRY(append_records(out, provenance->ctx, provenance->origins.at[i], id));
    return PCF_OK;
}

pcf_status pcf_records_holders(pcf_holders *out, pcf_provenance *provenance, const pcf_key_space *like, int64_t id)
{
    pcf_context *ctx = provenance->ctx;
    *out = (pcf_holders){0};
    for (size_t i = 0; i < provenance->origins.count && !out->owned; i++) {
        const pcf_origin *origin = provenance->origins.at[i];
        int64_t found[2];
        if (!may_hold(origin, pcf_attachment_type_of(like)))
            continue;
        PCF_TRY(PCF_DB_LOOKUP(found, 2, ctx->imodel, ctx->diags,
                              "SELECT 1, borrowed IS NULL FROM pcf_row WHERE origin = ? AND id = ?",
                              pcf_int(origin->id), pcf_int(id)));
        out->any |= found[0] != 0;
        out->owned = found[1] != 0;
    }
    return PCF_OK;
}

/* Its `job` is 0 if there is none. */
static pcf_status read_record(pcf_row_record *out, pcf_context *ctx, pcf_origin *origin, int64_t id,
                              const pcf_value *key)
{
    int64_t found[3];
    PCF_TRY(PCF_DB_LOOKUP(found, 3, ctx->imodel, ctx->diags,
                          "SELECT job, source_aspect, borrowed FROM pcf_row WHERE origin = ? AND id = ? AND key = ?",
                          pcf_int(origin->id), pcf_int(id), *key));
    *out = (pcf_row_record){origin, id, *key, found[0], found[1], found[2] != 0};
    return PCF_OK;
}

pcf_status pcf_record_find(pcf_row_record *out, pcf_context *ctx, const pcf_key_space *space, const pcf_entry *entry,
                           const pcf_value *key)
{
    return read_record(out, ctx, pcf_origin_of(space, entry), entry->id, key);
}

pcf_entry *pcf_record_entry(const pcf_row_record *record)
{
    pcf_entry *entry = pcf_key_space_find(record->origin->space, &record->key);
    return entry && entry->id == record->id && entry->origin == record->origin->index ? entry : NULL;
}

bool pcf_record_is_stale(const pcf_row_record *record)
{
    const pcf_entry *entry = pcf_record_entry(record);
    return entry && pcf_entry_is_gone(record->origin->space, entry);
}

pcf_status pcf_record_add(pcf_provenance *provenance, const pcf_row_record *record)
{
    static const char *const columns[] = {"origin", "id", "key", "job", "source_aspect", "borrowed"};
    pcf_context *ctx = provenance->ctx;
    PCF_TRY(pcf_origin_store(ctx, record->origin));
    if (record->origin->space->compares_case && record->origin->space->kind != PCF_KIND_ELEMENT) {
        /* The table ignores case, so of two such keys that share an instance, only the first has a record. */
        pcf_row_record twin;
        PCF_TRY(read_record(&twin, ctx, record->origin, record->id, &record->key));
        if (twin.job)
            return PCF_OK;
    }
    if (!provenance->add_record)
        PCF_TRY(pcf_insert_get(&provenance->add_record, ctx->imodel,
                               (pcf_insert_form){"pcf_row", columns, PCF_COUNT(columns)}, ctx->diags));
    const pcf_value values[] = {pcf_int(record->origin->id),
                                pcf_int(record->id),
                                record->key,
                                pcf_int(record->job ? record->job : provenance->job),
                                pcf_id(record->source_aspect),
                                pcf_id(record->borrowed)};
    return pcf_insert_row(provenance->add_record, values, ctx->diags);
}

pcf_status pcf_record_remove(pcf_context *ctx, const pcf_row_record *record)
{
    return PCF_DB_RUN(ctx->imodel, ctx->diags, "DELETE FROM pcf_row WHERE origin = ? AND id = ? AND key = ?",
                      pcf_int(record->origin->id), pcf_int(record->id), record->key);
}

pcf_status pcf_record_forget(pcf_context *ctx, const pcf_row_record *record)
{
    PCF_TRY(pcf_record_remove(ctx, record));
    return pcf_source_aspect_remove(ctx->imodel, record->source_aspect, ctx->diags);
}

pcf_status pcf_record_rewrite(pcf_provenance *provenance, pcf_row_record record, pcf_origin *origin)
{
    PCF_TRY(pcf_record_remove(provenance->ctx, &record));
    record.origin = origin;
    return pcf_record_add(provenance, &record);
}

#define FROM_ORIGINS_AND_ROWS " FROM pcf_origin o CROSS JOIN pcf_row r ON r.origin = o.id "

pcf_status pcf_records_have_element(bool *out, pcf_context *ctx, int64_t subject, int64_t element)
{
    return PCF_DB_EXISTS(out, ctx->imodel, ctx->diags,
                         "SELECT 1" FROM_ORIGINS_AND_ROWS "WHERE o.kind = 'element' AND o.subject = ? AND r.id = ?",
                         pcf_int(subject), pcf_int(element));
}

pcf_status pcf_records_have_origin(bool *out, pcf_context *ctx, const pcf_origin *origin)
{
    return PCF_DB_EXISTS(out, ctx->imodel, ctx->diags, "SELECT 1 FROM pcf_row WHERE origin = ?", pcf_int(origin->id));
}

pcf_status pcf_records_have_loader(bool *out, pcf_context *ctx, int64_t subject, const char *loader)
{
    return PCF_DB_EXISTS(out, ctx->imodel, ctx->diags,
                         "SELECT 1" FROM_ORIGINS_AND_ROWS "WHERE o.subject = ? AND o.loader = ?", pcf_int(subject),
                         pcf_text(loader));
}

static pcf_status describe_row(void *out, sqlite3_stmt *row)
{
    pcf_buf_printf(out, "%s '%s'", pcf_db_column_text(row, 0), pcf_db_column_text(row, 1));
    return PCF_OK;
}

void pcf_records_describe(void *ctx, int64_t element, pcf_buf *out)
{
    const pcf_context *context = ctx;
    /* A failure costs only the description; the next statement will meet it again. */
    (void)pcf_db_each(context->imodel, describe_row, out, context->diags,
                      "SELECT o.entity, r.key" FROM_ORIGINS_AND_ROWS "WHERE o.kind = 'element' AND r.id = %lld LIMIT 1",
                      element);
}

const char *pcf_records_ids_sql(pcf_context *ctx, const char *origins)
{
    return pcf_arena_printf(&ctx->arena, "SELECT id FROM pcf_row WHERE origin IN (%s)", origins);
}

pcf_status pcf_records_each(pcf_context *ctx, const pcf_origin *origin, pcf_db_visit visit, void *arg)
{
    return pcf_db_each(ctx->imodel, visit, arg, ctx->diags, "SELECT id, key FROM pcf_row WHERE origin = %lld",
                       origin->id);
}
