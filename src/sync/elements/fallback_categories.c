/* A fallback category is known by its FederationGuid, which is derived from its name. */
#include "sync/elements/fallback_categories.h"

#include "base/text.h"
#include "imodel/content/categories.h"
#include "imodel/content/elements.h"
#include "imodel/content/models.h"
#include "imodel/rows.h"
#include "sync/map/code.h"
#include "sync/map/plan.h"
#include "sync/prune/prune.h"

enum { SPATIAL_SEED = 3, DRAWING_SEED = 2 };

static pcf_value guid_of(unsigned char bytes[PCF_GUID_SIZE], const pcf_ec_class *cls, const pcf_value *name)
{
    uint64_t seed = pcf_ec_is_named(cls, "BisCore:SpatialCategory") ? SPATIAL_SEED : DRAWING_SEED;
    return pcf_identity_guid(bytes, pcf_identity_of(seed, name));
}

pcf_status pcf_fallback_category_for(int64_t *out, pcf_context *ctx, const pcf_ec_class *holder, const char *entity)
{
    bool is_3d = pcf_ec_is_named(holder, "BisCore:GeometricElement3d");
    const pcf_ec_class *cls =
        pcf_imodel_class_named(ctx->imodel, is_3d ? "BisCore:SpatialCategory" : "BisCore:DrawingCategory");
    pcf_code code = {.scope = PCF_DICTIONARY, .value = pcf_text(entity)};
    PCF_TRY(pcf_code_make_valid(&code.value, ctx, true));
    PCF_TRY(
        pcf_code_spec_get(&code.spec, ctx->imodel, is_3d ? "bis:SpatialCategory" : "bis:DrawingCategory", ctx->diags));
    unsigned char bytes[PCF_GUID_SIZE];
    const pcf_value guid = guid_of(bytes, cls, &code.value);
    PCF_TRY(pcf_element_with_guid_or_code(out, ctx->imodel, &guid, &code, ctx->diags));
    if (*out)
        return PCF_OK;

    *out = pcf_imodel_new_element_id(ctx->imodel);
    pcf_model_note_change(ctx->imodel, PCF_DICTIONARY, false);
    PCF_TRY(pcf_row_insert(ctx->imodel, cls, *out,
                           PCF_FIELDS({"Model.Id", pcf_int(PCF_DICTIONARY)}, {"CodeSpec.Id", pcf_int(code.spec)},
                                      {"CodeScope.Id", pcf_int(code.scope)}, {"CodeValue", code.value},
                                      {"FederationGuid", guid}, {"IsPrivate", pcf_int(0)}, {"Rank", pcf_int(0)}),
                           ctx->diags));
    return pcf_category_add_default(ctx->imodel, *out, PCF_DICTIONARY, &code.value, ctx->diags);
}

pcf_status pcf_fallback_category_get(int64_t *out, pcf_context *ctx, const pcf_task *task)
{
    pcf_plan_cache *cache = task->plan->cache;
    if (!cache->fallback_category)
        PCF_TRY(pcf_fallback_category_for(&cache->fallback_category, ctx, task->plan->cls, task->node->dmo.entity));
    *out = cache->fallback_category;
    return PCF_OK;
}

pcf_status pcf_fallback_category_find_spatial(int64_t *out, pcf_context *ctx, const char *entity)
{
    pcf_value name = pcf_text(entity);
    unsigned char bytes[PCF_GUID_SIZE];
    PCF_TRY(pcf_code_make_valid(&name, ctx, true));
    const pcf_value guid = pcf_identity_guid(bytes, pcf_identity_of(SPATIAL_SEED, &name));
    return pcf_element_with_guid(out, ctx->imodel, &guid, ctx->diags);
}

typedef struct listing {
    pcf_context *ctx;
    const pcf_key_spaces *spaces;
    pcf_idset ours;
} listing;

/* Connectors that have entities of one name share the category. */
static pcf_status is_ours_alone(bool *out, const listing *list, const pcf_value *name)
{
    bool is_shared = false;
    *out = false;
    for (size_t i = 0; i < list->spaces->count; i++) {
        const pcf_key_space *space = list->spaces->at[i];
        pcf_value code = pcf_text(space->entity);
        PCF_TRY(pcf_code_make_valid(&code, list->ctx, true));
        if (space->kind == PCF_KIND_ELEMENT && pcf_text_is(code.bytes, code.size, name->bytes)) {
            is_shared |= space->is_foreign;
            *out = !is_shared;
        }
    }
    return PCF_OK;
}

static pcf_status note_if_ours(void *arg, sqlite3_stmt *row)
{
    listing *list = arg;
    unsigned char expected[PCF_GUID_SIZE];
    const pcf_value name = pcf_db_column(row, PCF_UNUSED_CODE);
    const pcf_value guid = pcf_db_column(row, PCF_UNUSED_GUID);
    if (name.type != PCF_TEXT || guid.type != PCF_BLOB || guid.size != PCF_GUID_SIZE)
        return PCF_OK;
    guid_of(expected, pcf_imodel_class(list->ctx->imodel, sqlite3_column_int64(row, PCF_UNUSED_CLASS)), &name);
    bool is_ours = false;
    if (memcmp(expected, guid.bytes, sizeof expected) == 0)
        PCF_TRY(is_ours_alone(&is_ours, list, &name));
    if (!is_ours)
        return PCF_OK;
    return pcf_idset_add(&list->ours, sqlite3_column_int64(row, PCF_UNUSED_ID)) ? PCF_OK : pcf_nomem(list->ctx->diags);
}

pcf_status pcf_fallback_categories_prune(pcf_provenance *provenance)
{
    listing list = {.ctx = provenance->ctx, .spaces = &provenance->spaces};
    pcf_status status = pcf_categories_each_unused(list.ctx->imodel, note_if_ours, &list, list.ctx->diags);
    if (status == PCF_OK)
        status = pcf_prune_unused(provenance, &list.ours, &(pcf_idset){0});
    pcf_idset_free(&list.ours);
    return status;
}
