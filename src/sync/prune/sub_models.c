/* A sub-model is counted for its element's node, under its element's key. */
#include "sync/prune/sub_models.h"

#include "imodel/content/elements.h"
#include "imodel/content/models.h"
#include "imodel/geometry/scene.h"
#include "sync/job/accounts.h"
#include "sync/job/result.h"
#include "sync/map/plan.h"
#include "sync/provenance/ownership.h"
#include "sync/provenance/stale_models.h"
#include "sync/prune/delete.h"
#include "sync/prune/dependants.h"

typedef struct pruning {
    pcf_provenance *provenance;
    pcf_context *ctx;
    pcf_arena arena;
    pcf_idset listed, unwanted, empty;
    pcf_referrer_list referrers; /**< To the empty ones, and to their elements. */
    pcf_objectmap needs;         /**< From a model to a referrer that keeps it. */
} pruning;

/* Those of loaders that do not run are left for their own jobs. */
static pcf_status sort_model(pruning *p, int64_t model)
{
    pcf_context *ctx = p->ctx;
    pcf_origin *origin = NULL;
    int64_t class_id = 0;
    bool has_elements = false;
    PCF_TRY(pcf_model_class_id(&class_id, ctx->imodel, model, ctx->diags));
    PCF_TRY(pcf_ownership_of_element(&origin, p->provenance, model));
    if (origin && !(origin->ran && origin->task))
        return PCF_OK;
    if (!class_id || !origin || origin->task->plan->model_class)
        return pcf_stale_models_remove(p->provenance, model);
    PCF_TRY(pcf_model_has_elements(&has_elements, ctx->imodel, model, ctx->diags));
    bool added = pcf_idset_add(&p->unwanted, model) && (has_elements || pcf_idset_add(&p->empty, model));
    return added ? PCF_OK : pcf_nomem(ctx->diags);
}

/* Only the links of our own view go with a model. */
static pcf_status find_needs(pruning *p)
{
    pcf_context *ctx = p->ctx;
    int64_t selectors[2];
    if (!ctx->enable_delete || p->empty.count == 0)
        return PCF_OK;
    PCF_TRY(pcf_scene_own_selectors(selectors, ctx->imodel, ctx->diags));
    PCF_TRY(pcf_dependants_list(&p->referrers, &p->arena, ctx, &p->empty, &(pcf_idset){0}, false));
    for (size_t i = 0; i < p->referrers.count; i++) {
        pcf_referrer *referrer = &p->referrers.at[i];
        bool is_ours = referrer->source && referrer->source == selectors[0];
        if (referrer->to_model && !is_ours && !pcf_objectmap_put(&p->needs, referrer->target, referrer))
            return pcf_nomem(ctx->diags);
    }
    for (size_t i = 0; i < p->referrers.count; i++)
        if (p->referrers.at[i].to_model && !pcf_objectmap_get(&p->needs, p->referrers.at[i].target))
            PCF_TRY(pcf_dependant_delete(p->provenance, &p->referrers.at[i]));
    return PCF_OK;
}

static void say_what_keeps(pcf_buf *out, pruning *p, int64_t model)
{
    const pcf_referrer *need = pcf_objectmap_get(&p->needs, model);
    pcf_buf_puts(out, need                              ? "is needed by "
                      : pcf_idset_has(&p->empty, model) ? "cannot be deleted by this job"
                                                        : "is not empty");
    if (need)
        pcf_dependant_describe(out, p->provenance, need);
}

static pcf_status report_kept(pruning *p, const pcf_row_record *record)
{
    pcf_context *ctx = p->ctx;
    const pcf_place place = {
        .file = pcf_imodel_path(ctx->imodel), .entity = record->origin->space->entity, .value = record->key.bytes};
    bool may_stay = pcf_ec_is_named(record->origin->cls, "BisCore:ISubModeledElement");
    pcf_status status = PCF_OK;
    pcf_buf text = {0};
    pcf_buf_printf(&text,
                   may_stay ? "the sub-model of element 0x%llx is not deleted, because it "
                            : "element 0x%llx would get a class that cannot have a sub-model, but its sub-model ",
                   (unsigned long long)record->id);
    say_what_keeps(&text, p, record->id);
    if (!may_stay) {
        pcf_error(ctx->diags, PCF_DIAG_SUB_MODEL_IN_USE, &place, "%s", pcf_buf_text(&text));
        pcf_hint(ctx->diags,
                 ctx->enable_delete
                     ? "move or delete everything that is in the sub-model or depends on it"
                     : "use --enable-delete, which deletes a sub-model that is empty or has only stale elements");
        status = pcf_accounts_blame(ctx, record->id, &text);
    } else if (ctx->enable_delete) {
        pcf_warn(ctx->diags, PCF_DIAG_KEPT_ELEMENT, &place, "%s", pcf_buf_text(&text));
    }
    pcf_buf_free(&text);
    return status;
}

static pcf_status prune_model(pruning *p, int64_t model)
{
    pcf_context *ctx = p->ctx;
    pcf_origin *origin = NULL;
    pcf_row_records records;
    pcf_arena_reset(&ctx->row_memory);
    PCF_TRY(pcf_ownership_of_element(&origin, p->provenance, model));
    PCF_TRY(pcf_records_of(&records, ctx, origin, model));
    pcf_row_record record = records.at[0];
    record.key = pcf_text(pcf_arena_printf(&p->arena, "%s (sub-model)", record.key.bytes));
    if (record.key.type == PCF_NULL)
        return pcf_nomem(ctx->diags);
    if (ctx->enable_delete && pcf_idset_has(&p->empty, model) && !pcf_objectmap_get(&p->needs, model)) {
        const pcf_deletion deletion = {.kind = PCF_DELETE_SUB_MODEL,
                                       .reason = PCF_ROW_HAS_GONE,
                                       .id = model,
                                       .origin = origin,
                                       .key = &record.key};
        PCF_TRY(pcf_delete(ctx, &deletion, 1));
        return pcf_stale_models_remove(p->provenance, model);
    }
    PCF_TRY(report_kept(p, &record));
    PCF_TRY(pcf_count_row(ctx, (pcf_counted_row){origin, PCF_ACTION_STALE, model, &record.key, .is_sub_model = true}));
    return pcf_stale_models_add(p->provenance, model);
}

static pcf_status prune(pruning *p, const pcf_idset *elements)
{
    PCF_TRY(pcf_stale_models_list(&p->listed, p->provenance));
    for (size_t i = 0; i < elements->count; i++)
        if (!pcf_idset_add(&p->listed, elements->at[i]))
            return pcf_nomem(p->ctx->diags);
    for (size_t i = 0; i < p->listed.count; i++)
        PCF_TRY(sort_model(p, p->listed.at[i]));
    PCF_TRY(find_needs(p));
    bool is_refused = false;
    for (size_t i = 0; i < p->unwanted.count; i++) {
        pcf_status status = prune_model(p, p->unwanted.at[i]);
        is_refused |= status == PCF_ERR_SOURCE;
        PCF_TRY(status == PCF_ERR_SOURCE ? PCF_OK : status);
    }
    return is_refused ? PCF_ERR_SOURCE : PCF_OK;
}

pcf_status pcf_sub_models_prune(pcf_provenance *provenance, const pcf_idset *elements)
{
    pruning p = {.provenance = provenance, .ctx = provenance->ctx};
    pcf_status status = prune(&p, elements);
    pcf_idset_free(&p.listed);
    pcf_idset_free(&p.unwanted);
    pcf_idset_free(&p.empty);
    pcf_objectmap_free(&p.needs);
    pcf_arena_free(&p.arena);
    return status;
}
