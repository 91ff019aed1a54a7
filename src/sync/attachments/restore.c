/* A value is forgotten if it no longer fits, or someone has set another. One that would pass a bound waits for room. */
#include "sync/attachments/restore.h"

#include "imodel/content/elements.h"
#include "imodel/content/models.h"
#include "sync/attachments/multiplicity.h"
#include "sync/elements/pairs.h"
#include "sync/provenance/overwritten.h"

static pcf_status put_back(pcf_multiplicity *multiplicity, const pcf_overwritten *value, const pcf_ec_class *holder,
                           const pcf_relation *relation)
{
    pcf_context *ctx = multiplicity->ctx;
    int64_t present = 0;
    pcf_bounds bounds;
    PCF_TRY(pcf_navigation_target(&present, ctx->imodel, holder, value->holder, value->property, ctx->diags));
    if (present)
        return pcf_overwritten_remove(ctx, value);
    PCF_TRY(pcf_multiplicity_bounds(&bounds, multiplicity, relation));
    if (pcf_bounds_take(&bounds))
        return PCF_OK;
    PCF_TRY(pcf_navigation_set(ctx->imodel, holder, value->holder, value->property,
                               (const int64_t[]){value->target, value->relationship}, ctx->diags));
    PCF_TRY(pcf_model_note_element(ctx->imodel, value->holder, ctx->diags));
    return pcf_overwritten_remove(ctx, value);
}

/* Since it was overwritten, the old parent may have left the child's model, or become its descendant. */
static pcf_status may_be_parent(bool *out, pcf_context *ctx, int64_t parent, int64_t child)
{
    int64_t models[2];
    bool is_below = false;
    PCF_TRY(pcf_element_model(&models[0], ctx->imodel, parent, ctx->diags));
    PCF_TRY(pcf_element_model(&models[1], ctx->imodel, child, ctx->diags));
    PCF_TRY(pcf_element_descends(&is_below, ctx->imodel, parent, child, ctx->diags));
    *out = models[0] == models[1] && !is_below;
    return PCF_OK;
}

static pcf_status restore(pcf_multiplicity *multiplicity, const pcf_overwritten *value)
{
    pcf_context *ctx = multiplicity->ctx;
    const pcf_ec_class *holder = NULL;
    const pcf_ec_class *target = NULL;
    pcf_arena_reset(&ctx->row_memory);
    PCF_TRY(pcf_element_class(&holder, ctx->imodel, value->holder, ctx->diags));
    PCF_TRY(pcf_element_class(&target, ctx->imodel, value->target, ctx->diags));
    const pcf_ec_property *property = holder && !holder->reduced ? pcf_ec_find_property(holder, value->property) : NULL;
    if (!target || !property || property->kind != PCF_EC_NAVIGATION)
        return pcf_overwritten_remove(ctx, value);
    const pcf_ec_class *relationship = pcf_imodel_class(ctx->imodel, value->relationship);
    const pcf_relation relation = pcf_relation_of_value(property, relationship ? relationship : property->relationship,
                                                        value->holder, value->target);
    bool fits = pcf_ec_end_accepts(relation.cls, pcf_ec_value_end(property), target);
    if (fits && pcf_pairing_of(holder, value->property) == PCF_PAIRS_PARENT)
        PCF_TRY(may_be_parent(&fits, ctx, value->target, value->holder));
    return fits ? put_back(multiplicity, value, holder, &relation) : pcf_overwritten_remove(ctx, value);
}

pcf_status pcf_restore_overwritten(pcf_provenance *provenance)
{
    pcf_arena arena = {0};
    pcf_overwritten_list values;
    pcf_multiplicity multiplicity = {.ctx = provenance->ctx};
    pcf_status status = pcf_overwritten_list_vacated(&values, &arena, provenance);
    for (size_t i = 0; status == PCF_OK && i < values.count; i++)
        status = restore(&multiplicity, &values.at[i]);
    pcf_multiplicity_forget(&multiplicity);
    pcf_arena_free(&arena);
    return status == PCF_OK ? pcf_pairs_give_categories(provenance) : status;
}
