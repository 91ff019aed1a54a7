/* Our categories are those of rows, and the fallback ones. */
#include "sync/elements/weights.h"

#include "imodel/content/categories.h"
#include "imodel/geometry/setting.h"
#include "imodel/geometry/view.h"
#include "sync/elements/fallback_categories.h"
#include "sync/provenance/records.h"

static const pcf_scene_setting DONE = {PCF_SCENE_NOTES, "Weights"};

static pcf_status weigh_record(void *arg, sqlite3_stmt *record)
{
    pcf_context *ctx = arg;
    return pcf_category_give_weight(ctx->imodel, sqlite3_column_int64(record, 0), ctx->diags);
}

static pcf_status weigh_origin(pcf_context *ctx, const pcf_origin *origin)
{
    int64_t fallback = 0;
    if (pcf_ec_is_named(origin->cls, "BisCore:SpatialCategory"))
        return pcf_records_each(ctx, origin, weigh_record, ctx);
    if (pcf_ec_is_named(origin->cls, "BisCore:GeometricElement3d"))
        PCF_TRY(pcf_fallback_category_find_spatial(&fallback, ctx, origin->space->entity));
    return fallback ? pcf_category_give_weight(ctx->imodel, fallback, ctx->diags) : PCF_OK;
}

pcf_status pcf_weights_upgrade(pcf_provenance *provenance)
{
    pcf_context *ctx = provenance->ctx;
    const char *done = NULL;
    bool is_users = false;
    PCF_TRY(pcf_scene_setting_get(&done, ctx->imodel, DONE, ctx->diags));
    if (done)
        return PCF_OK;
    PCF_TRY(pcf_view_is_users(&is_users, ctx->imodel, ctx->diags));
    for (size_t i = 0; !is_users && !pcf_imodel_is_new(ctx->imodel) && i < provenance->origins.count; i++)
        PCF_TRY(weigh_origin(ctx, provenance->origins.at[i]));
    return pcf_scene_setting_put(ctx->imodel, DONE, "{}", ctx->diags);
}
