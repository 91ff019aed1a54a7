/* No row stands for these elements in this job, so what is wrong with one fails the job. */
#include "sync/elements/changes.h"

#include "imodel/content/elements.h"
#include "imodel/content/models.h"
#include "imodel/content/strays.h"
#include "sync/job/accounts.h"
#include "sync/provenance/records.h"

/* Blame the rows of the element's ancestors, as far as `last`. A circle that others made ends the climb too. */
static pcf_status blame_upwards(pcf_context *ctx, int64_t element, int64_t last, pcf_buf *fault)
{
    for (int64_t at = element;;) {
        pcf_element_position position;
        PCF_TRY(pcf_element_position_of(&position, ctx->imodel, at, ctx->diags));
        at = pcf_position_above(position);
        bool is_last = !at || at == last || pcf_objectmap_get(&ctx->faults, at);
        pcf_status status = pcf_accounts_blame(ctx, at, fault);
        if (status != PCF_ERR_SOURCE || is_last)
            return status;
    }
}

static pcf_status refuse(pcf_context *ctx, int64_t element, int64_t last_cause, pcf_diag_code code, const char *problem,
                         const char *hint)
{
    pcf_buf text = {0};
    pcf_records_describe(ctx, element, &text);
    pcf_buf_printf(&text, text.size ? " (element 0x%llx) %s" : "element 0x%llx %s", (unsigned long long)element,
                   problem);
    pcf_error(ctx->diags, code, PCF_IN_IMODEL(ctx), "%s", pcf_buf_text(&text));
    pcf_hint(ctx->diags, "%s", hint);
    pcf_status status = blame_upwards(ctx, element, last_cause, &text);
    pcf_buf_free(&text);
    return status;
}

/* Climb from an element through parents and modeled elements. `visits` holds the climb in which each was passed. */
static pcf_status climb(pcf_context *ctx, pcf_idmap *visits, int64_t start)
{
    for (int64_t at = start; at && at != PCF_ROOT_SUBJECT;) {
        int64_t visit = pcf_idmap_get(visits, at);
        if (visit == start)
            return refuse(ctx, at, at, PCF_DIAG_PARENT_CYCLE,
                          "would have a circular chain of parents, through an element that this job does not change",
                          "fix the skipped rows, or use --enable-delete to delete the stale rows");
        if (visit)
            break;
        if (!pcf_idmap_put(visits, at, start))
            return pcf_nomem(ctx->diags);
        pcf_element_position position;
        PCF_TRY(pcf_element_position_of(&position, ctx->imodel, at, ctx->diags));
        at = pcf_position_above(position);
    }
    return PCF_OK;
}

static pcf_status refuse_cycles(const pcf_element_changes *changes, pcf_context *ctx)
{
    pcf_idmap visits = {0};
    pcf_status status = PCF_OK;
    for (size_t i = 0; changes->any_reparented && status == PCF_OK && i < changes->kept_parents.count; i++)
        status = climb(ctx, &visits, changes->kept_parents.at[i]);
    pcf_idmap_free(&visits);
    return status;
}

/* A code that is taken in the new model may yet come free, or its element may be pruned. */
static pcf_status set_aside_taken_codes(pcf_codes *codes, int64_t element, int64_t model)
{
    for (;;) {
        int64_t stray = 0;
        PCF_TRY(pcf_strays_find_code_clash(&stray, codes->ctx->imodel, element, model, codes->ctx->diags));
        if (!stray)
            return PCF_OK;
        PCF_TRY(pcf_codes_set_aside(codes, stray));
    }
}

static pcf_status check_anchor(pcf_context *ctx, int64_t child, int64_t anchor)
{
    pcf_element_position position;
    int64_t model = anchor;
    PCF_TRY(pcf_element_position_of(&position, ctx->imodel, child, ctx->diags));
    if (position.parent)
        PCF_TRY(pcf_element_model(&model, ctx->imodel, position.parent, ctx->diags));
    if (model == anchor && position.model == anchor)
        return PCF_OK;
    return refuse(ctx, child, position.parent, PCF_DIAG_WRONG_MODEL,
                  "would be in a different model than the parent that a relatedElement node gives it",
                  "move both elements to the same model, or change the row that sets the parent (if that row is stale, "
                  "use --enable-delete)");
}

pcf_status pcf_changes_follow_moves(pcf_element_changes *changes, pcf_provenance *provenance, pcf_codes *codes)
{
    pcf_context *ctx = provenance->ctx;
    PCF_TRY(refuse_cycles(changes, ctx));
    for (size_t i = 0; i < changes->moved.count; i++) {
        int64_t element = changes->moved.at[i];
        int64_t model = pcf_idmap_get(&changes->homes, element);
        bool any = false;
        if (!model)
            PCF_TRY(pcf_element_model(&model, ctx->imodel, element, ctx->diags));
        PCF_TRY(set_aside_taken_codes(codes, element, model));
        PCF_TRY(pcf_strays_bring_along(&any, &provenance->source_aspects, element, model, ctx->diags));
        if (any && !pcf_idset_add(&changes->remodeled, model))
            return pcf_nomem(ctx->diags);
    }
    for (size_t i = 0; changes->moved.count && i < changes->anchored.count; i++)
        PCF_TRY(check_anchor(ctx, changes->anchored.at[i], pcf_idmap_get(&changes->anchors, changes->anchored.at[i])));
    return changes->moved.count ? pcf_strays_reparent_models(ctx->imodel, ctx->diags) : PCF_OK;
}

pcf_status pcf_changes_check_models(const pcf_element_changes *changes, pcf_context *ctx)
{
    for (size_t i = 0; i < changes->remodeled.count; i++) {
        int64_t misfit = 0;
        PCF_TRY(pcf_model_find_misfit(&misfit, ctx->imodel, changes->remodeled.at[i], ctx->diags));
        if (misfit)
            return refuse(ctx, misfit, changes->remodeled.at[i], PCF_DIAG_WRONG_MODEL,
                          "would stay in a model whose new class cannot contain this element",
                          "move or delete the element first (if the element is stale, use --enable-delete)");
    }
    return PCF_OK;
}

void pcf_changes_free(pcf_element_changes *changes)
{
    pcf_idset *const sets[] = {&changes->moved,     &changes->kept_parents, &changes->reclassed,    &changes->unmodeled,
                               &changes->remodeled, &changes->anchored,     &changes->uncategorised};
    for (size_t i = 0; i < PCF_COUNT(sets); i++)
        pcf_idset_free(sets[i]);
    pcf_idmap_free(&changes->homes);
    pcf_idmap_free(&changes->anchors);
}
