/* A fallback category is known by its FederationGuid, which is derived from its name, or by its name note. */
#include "sync/elements/fallback_categories.h"

#include "base/text.h"
#include "imodel/content/categories.h"
#include "imodel/content/models.h"
#include "imodel/content/names.h"
#include "imodel/rows.h"
#include "sync/elements/guids.h"
#include "sync/map/code.h"
#include "sync/map/plan.h"
#include "sync/prune/prune.h"

enum { SPATIAL_SEED = 3, DRAWING_SEED = 2 };
#define SPATIAL_SPEC "bis:SpatialCategory"
#define DRAWING_SPEC "bis:DrawingCategory"

/* How the category of one name is found. */
typedef struct category_name {
    uint64_t seed;
    pcf_code code;
    pcf_value guid;
    unsigned char bytes[PCF_GUID_SIZE];
} category_name;

/* It has a code spec only if the iModel has. */
static pcf_status name_category(category_name *out, pcf_context *ctx, bool is_3d, const char *entity)
{
    *out = (category_name){is_3d ? SPATIAL_SEED : DRAWING_SEED, {.scope = PCF_DICTIONARY, .value = pcf_text(entity)}};
    PCF_TRY(pcf_code_make_valid(&out->code.value, ctx, true));
    out->guid = pcf_identity_guid(out->bytes, pcf_identity_of(out->seed, &out->code.value));
    return pcf_code_spec_find(&out->code.spec, ctx->imodel, is_3d ? SPATIAL_SPEC : DRAWING_SPEC, ctx->diags);
}

static pcf_status find_ours(int64_t *out, pcf_context *ctx, bool is_3d, const char *entity)
{
    category_name name;
    PCF_TRY(name_category(&name, ctx, is_3d, entity));
    return pcf_name_find_ours(out, ctx->imodel, &name.guid, &name.code, ctx->diags);
}

pcf_status pcf_fallback_category_for(int64_t *out, pcf_context *ctx, const pcf_ec_class *holder, const char *entity)
{
    bool is_3d = pcf_ec_is_named(holder, "BisCore:GeometricElement3d");
    const pcf_ec_class *cls =
        pcf_imodel_class_named(ctx->imodel, is_3d ? "BisCore:SpatialCategory" : "BisCore:DrawingCategory");
    category_name name;
    PCF_TRY(name_category(&name, ctx, is_3d, entity));
    pcf_code code = name.code;
    PCF_TRY(pcf_code_spec_get(&code.spec, ctx->imodel, is_3d ? SPATIAL_SPEC : DRAWING_SPEC, ctx->diags));
    PCF_TRY(pcf_name_find_element(out, ctx->imodel, &name.guid, &code, ctx->diags));
    if (*out)
        return PCF_OK;

    pcf_value guid;
    *out = pcf_imodel_new_element_id(ctx->imodel);
    PCF_TRY(pcf_guid_choose_named(&guid, name.bytes, ctx, name.seed, &code.value, *out));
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
    return find_ours(out, ctx, true, entity);
}

static pcf_status rename_category(pcf_context *ctx, bool is_3d, const char *was, const char *now)
{
    category_name old;
    category_name fresh;
    int64_t category = 0;
    int64_t other = 0;
    const char *code = NULL;
    PCF_TRY(name_category(&old, ctx, is_3d, was));
    PCF_TRY(name_category(&fresh, ctx, is_3d, now));
    PCF_TRY(pcf_name_find_ours(&category, ctx->imodel, &old.guid, &old.code, ctx->diags));
    PCF_TRY(pcf_name_find_element(&other, ctx->imodel, &fresh.guid, &fresh.code, ctx->diags));
    if (!category || (other && other != category))
        return PCF_OK;
    PCF_TRY(pcf_name_change(ctx->imodel, category, &old.code.value, &fresh.code.value, ctx->diags));
    PCF_TRY(pcf_element_code(&code, &ctx->row_memory, ctx->imodel, category, ctx->diags));
    const pcf_value value = pcf_text(code);
    return pcf_category_rename_default(ctx->imodel, category, &value, ctx->diags);
}

pcf_status pcf_fallback_categories_rename(pcf_context *ctx, const char *was, const char *now)
{
    PCF_TRY(rename_category(ctx, true, was, now));
    return rename_category(ctx, false, was, now);
}

typedef struct listing {
    pcf_context *ctx;
    const pcf_key_spaces *spaces;
    pcf_idset ours;
} listing;

static pcf_status is_named_after(bool *out, pcf_context *ctx, const pcf_value *name, const char *entity)
{
    pcf_value code = pcf_text(entity);
    if (!entity || *out)
        return PCF_OK;
    PCF_TRY(pcf_code_make_valid(&code, ctx, true));
    *out = pcf_text_is(code.bytes, code.size, name->bytes);
    return PCF_OK;
}

/* Connectors that have entities of one name share the category. */
static pcf_status is_ours_alone(bool *out, const listing *list, const pcf_value *name)
{
    bool is_shared = false;
    *out = false;
    for (size_t i = 0; i < list->spaces->count; i++) {
        const pcf_key_space *space = list->spaces->at[i];
        bool is_named = false;
        PCF_TRY(is_named_after(&is_named, list->ctx, name, space->entity));
        PCF_TRY(is_named_after(&is_named, list->ctx, name, space->former_entity));
        if (space->kind == PCF_KIND_ELEMENT && is_named) {
            is_shared |= space->is_foreign;
            *out = !is_shared;
        }
    }
    return PCF_OK;
}

static pcf_status note_if_ours(void *arg, sqlite3_stmt *row)
{
    listing *list = arg;
    const pcf_value name = pcf_db_column(row, PCF_UNUSED_CODE);
    const pcf_ec_class *cls = pcf_imodel_class(list->ctx->imodel, sqlite3_column_int64(row, PCF_UNUSED_CLASS));
    int64_t made = 0;
    bool is_ours = false;
    if (name.type == PCF_TEXT)
        PCF_TRY(find_ours(&made, list->ctx, pcf_ec_is_named(cls, "BisCore:SpatialCategory"), name.bytes));
    if (made == sqlite3_column_int64(row, PCF_UNUSED_ID))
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
