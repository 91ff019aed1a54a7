/* The statements on `pcf_stale_model`. */
#include "sync/provenance/stale_models.h"

#include "sync/provenance/tables.h"

pcf_status pcf_stale_models_list(pcf_idset *out, const pcf_provenance *provenance)
{
    pcf_context *ctx = provenance->ctx;
    return provenance->format < 2 ? PCF_OK : pcf_db_ids(out, ctx->imodel, ctx->diags, "SELECT id FROM pcf_stale_model");
}

pcf_status pcf_stale_models_add(pcf_provenance *provenance, int64_t model)
{
    pcf_context *ctx = provenance->ctx;
    PCF_TRY(pcf_provenance_upgrade(&provenance->format, ctx->imodel, ctx->diags));
    return PCF_DB_RUN(ctx->imodel, ctx->diags, "INSERT OR IGNORE INTO pcf_stale_model VALUES (?)", pcf_int(model));
}

pcf_status pcf_stale_models_remove(const pcf_provenance *provenance, int64_t model)
{
    pcf_context *ctx = provenance->ctx;
    return provenance->format < 2
               ? PCF_OK
               : PCF_DB_RUN(ctx->imodel, ctx->diags, "DELETE FROM pcf_stale_model WHERE id = ?", pcf_int(model));
}
