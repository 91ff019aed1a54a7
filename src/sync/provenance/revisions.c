/* The history part `revisions` has a list for each: its kind and the property's id. */
#include "sync/provenance/revisions.h"

#include "sync/provenance/history.h"

static pcf_status add(pcf_revisions *revisions, pcf_context *ctx, pcf_revision revision)
{
    return PCF_PUSH(&ctx->arena, *revisions, revision) ? PCF_OK : pcf_nomem(ctx->diags);
}

pcf_status pcf_revisions_add(pcf_revisions *revisions, const pcf_provenance *provenance, pcf_revision_kind kind,
                             const pcf_ec_property *property)
{
    return add(revisions, provenance->ctx, (pcf_revision){kind, property->id, provenance->job});
}

pcf_status pcf_revisions_rename_navigation(pcf_revisions *revisions, const pcf_provenance *provenance,
                                           const pcf_ec_property *property)
{
    pcf_context *ctx = provenance->ctx;
    const pcf_value name = pcf_text(property->name);
    const pcf_value former = pcf_text(property->revision->name);
    const pcf_value owner = pcf_int(property->owner->item.id);
    if (provenance->format >= 2)
        PCF_TRY(
            PCF_DB_RUN(ctx->imodel, ctx->diags,
                       "UPDATE pcf_overwritten SET property = ?1 WHERE property = ?2 AND holder IN (SELECT r.id FROM"
                       " pcf_origin o CROSS JOIN pcf_row r ON r.origin = o.id"
                       " WHERE o.kind = 'navigation' AND o.property = ?2 AND o.class = ?3)",
                       name, former, owner));
    PCF_TRY(PCF_DB_RUN(ctx->imodel, ctx->diags,
                       "UPDATE pcf_origin SET property = ? WHERE kind = 'navigation' AND property = ? AND class = ?",
                       name, former, owner));
    return pcf_revisions_add(revisions, provenance, PCF_REVISION_NAVIGATION_RENAMED, property);
}

bool pcf_revisions_rename_in(const char *table)
{
    return strcmp(table, "pcf_origin") == 0 || strcmp(table, "pcf_overwritten") == 0;
}

pcf_status pcf_revisions_store(const pcf_revisions *revisions, const pcf_provenance *provenance)
{
    pcf_history_writer writer = {provenance->ctx, provenance->job, PCF_HISTORY_REVISIONS};
    pcf_status status = PCF_OK;
    for (size_t i = 0; status == PCF_OK && i < revisions->count; i++)
        status =
            pcf_history_add(&writer, PCF_VALUES(pcf_int(revisions->at[i].kind), pcf_int(revisions->at[i].property)));
    return revisions->count > 0 ? pcf_history_end(&writer, status) : PCF_OK;
}

typedef struct reader {
    pcf_revisions *out;
    pcf_context *ctx;
    int64_t undone, job;
} reader;

static pcf_status read_revision(void *arg, const pcf_value *values)
{
    const reader *r = arg;
    const pcf_revision revision = {(pcf_revision_kind)values[0].integer, values[1].integer, r->job};
    return r->job > r->undone || revision.kind == PCF_REVISION_OVERWRITTEN ? add(r->out, r->ctx, revision) : PCF_OK;
}

static pcf_status read_job(void *arg, sqlite3_stmt *row)
{
    reader *r = arg;
    r->job = sqlite3_column_int64(row, 0);
    return pcf_history_each(r->ctx->imodel, r->job, PCF_HISTORY_REVISIONS, read_revision, r, r->ctx->diags);
}

pcf_status pcf_revisions_since(pcf_revisions *out, const pcf_provenance *provenance, int64_t job)
{
    pcf_context *ctx = provenance->ctx;
    return pcf_db_each(ctx->imodel, read_job, &(reader){out, ctx, job}, ctx->diags,
                       "SELECT DISTINCT job FROM pcf_history WHERE job >= %lld AND part = 'revisions' ORDER BY job",
                       job);
}
