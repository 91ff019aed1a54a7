/* References come first, since a row that has to wait for one is mapped again later and must not be reported twice. */
#include "sync/map/element.h"

#include "ec/bis.h"
#include "imodel/content/categories.h"
#include "imodel/content/elements.h"
#include "imodel/content/models.h"
#include "sync/map/code.h"
#include "sync/map/undrawn.h"

/* One row, while it is being mapped. */
typedef struct mapping {
    pcf_mapped_element *out;
    pcf_mapper *mapper;
    pcf_context *ctx;
    const pcf_source_row *row;
    const pcf_dmo *dmo;
    const pcf_mapping_plan *plan;
} mapping;

static pcf_status follow(pcf_found *out, mapping *m, const pcf_reference *reference)
{
    pcf_resolved resolved = {0};
    if (reference->slots.count > 0)
        PCF_TRY(pcf_resolve(&resolved, m->mapper, m->row, reference, &m->row->values[reference->slots.first]));
    *out = resolved.found;
    m->out->wait = resolved.wait;
    return PCF_OK;
}

static pcf_status check_model(mapping *m, int64_t model)
{
    pcf_slot slot = m->dmo->parent.slots.first;
    int64_t class_id = 0;
    if (model == m->plan->cache->fit_model)
        return PCF_OK;
    PCF_TRY(pcf_model_class_id(&class_id, m->ctx->imodel, model, m->ctx->diags));
    const pcf_ec_class *cls = pcf_imodel_class(m->ctx->imodel, class_id);
    if (!cls)
        return pcf_row_bad(m->row, slot, NULL, PCF_DIAG_WRONG_MODEL,
                           "the element that this value refers to has no sub-model");
    if (cls != m->plan->cache->fit_model_class && !pcf_bis_model_accepts(cls, m->plan->cls))
        return pcf_row_bad(m->row, slot, NULL, PCF_DIAG_WRONG_MODEL,
                           "this row would put a %s:%s into a %s:%s, which cannot contain that class",
                           PCF_EC_NAME(m->plan->cls), PCF_EC_NAME(cls));
    m->plan->cache->fit_model = model;
    m->plan->cache->fit_model_class = cls;
    return PCF_OK;
}

/* A child lies in its parent's model, and any other element in the sub-model of the one that it names. */
static pcf_status model_under(int64_t *out, mapping *m, const pcf_found *parent, bool is_child)
{
    bool is_settled = parent->entry->state == PCF_SETTLED;
    m->out->kept_parent = is_settled ? 0 : parent->id;
    *out = is_child ? parent->entry->model : parent->id;
    return is_settled || !is_child ? PCF_OK : pcf_element_model(out, m->ctx->imodel, parent->id, m->ctx->diags);
}

/* A row without a parent lies in the top-level model. */
static pcf_status map_parent(mapping *m)
{
    const pcf_reference *reference = &m->dmo->parent;
    const pcf_ec_class *owns = m->plan->owner_relationship;
    pcf_found parent;
    PCF_TRY(follow(&parent, m, reference));
    if (m->out->wait.reason)
        return PCF_OK;
    bool is_child = parent.id && owns;
    int64_t model = m->row->task->space->model;
    if (parent.id)
        PCF_TRY(model_under(&model, m, &parent, is_child));
    else if (m->plan->is_sub_category)
        return pcf_row_bad(m->row, reference->slots.first, NULL, PCF_DIAG_EMPTY_REFERENCE,
                           "the reference to the category is empty, but a sub-category must belong to a category");
    if (is_child)
        PCF_TRY(pcf_resolve_check_end(m->row, reference->slots.first, owns, PCF_EC_SOURCE, parent.cls));
    if (reference->node)
        PCF_TRY(check_model(m, model));

    pcf_value *values = m->out->values;
    values[PCF_AT_MODEL] = values[PCF_AT_CODE_SCOPE] = pcf_int(model);
    values[PCF_AT_CODE_SPEC] = pcf_int(m->mapper->code_spec);
    values[PCF_AT_PARENT] = pcf_id(is_child ? parent.id : 0);
    values[PCF_AT_PARENT_RELATIONSHIP] = pcf_id(is_child ? owns->item.id : 0);
    return PCF_OK;
}

static pcf_status map_category(mapping *m)
{
    const pcf_mapping_plan *plan = m->plan;
    pcf_found category;
    PCF_TRY(follow(&category, m, &m->dmo->category));
    m->out->values[plan->category_at] = pcf_id(category.id);
    if (!category.id || category.cls == plan->cache->fit_category)
        return PCF_OK;
    const pcf_ec_property *property = pcf_ec_find_property(plan->cls, "Category");
    if (!pcf_ec_end_accepts(property->relationship, PCF_EC_TARGET, category.cls))
        return pcf_row_bad(m->row, m->dmo->category.slots.first, NULL, PCF_DIAG_CONSTRAINT_CLASS,
                           "the element is a %s:%s, which cannot be the category of a %s:%s", PCF_EC_NAME(category.cls),
                           PCF_EC_NAME(plan->cls));
    plan->cache->fit_category = category.cls;
    return PCF_OK;
}

static pcf_status await_locators(mapping *m, pcf_locating locating)
{
    for (size_t i = 0; i < m->plan->props.count && !m->out->wait.reason; i++) {
        const pcf_mapped_property *mapped = &m->plan->props.at[i];
        const pcf_value *value = &m->row->values[mapped->slot];
        if (mapped->property->kind != PCF_EC_NAVIGATION || value->type == PCF_NULL)
            continue;
        pcf_found found;
        pcf_encoder encoder = pcf_encoder_for(m->mapper, m->row, mapped->slot);
        pcf_status status = locating == PCF_LOCATE_LATER
                                ? PCF_ERR_SOURCE
                                : pcf_map_locate(&found, m->mapper, &encoder, m->row, mapped->locator, value);
        if (status == PCF_ERR_SOURCE)
            m->out->wait.reason = PCF_WAIT_FOR_LOCATOR;
        else
            PCF_TRY(status);
    }
    return PCF_OK;
}

static pcf_status map_geometry(mapping *m)
{
    const pcf_source_row *row = m->row;
    pcf_flaw flaw = {0};
    pcf_status status =
        pcf_shaper_build(&m->out->values[m->plan->geometry_at], &flaw, m->plan->shaper, row->feed->scan, row->values);
    if (status != PCF_OK)
        return status == PCF_ERR_NOMEM ? pcf_nomem(m->ctx->diags) : status;
    if (m->out->values[m->plan->geometry_at].type != PCF_NULL)
        m->plan->cache->has_geometry = true;
    else if (!flaw.why)
        pcf_undrawn_note(row, flaw.slot);
    if (!flaw.why)
        return PCF_OK;
    pcf_diag_code code = flaw.ambiguous ? PCF_DIAG_AMBIGUOUS_VALUE : PCF_DIAG_BAD_GEOMETRY;
    /* Nobody can read a binary feature, so the key identifies the row instead. */
    const pcf_value hidden = pcf_null();
    if (flaw.slot != PCF_NO_SLOT && row->values[flaw.slot].type == PCF_BLOB)
        return pcf_row_bad(row, flaw.slot, &hidden, code, "the value %s (the key of the row is '%s')", flaw.why,
                           row->key.bytes);
    return pcf_row_bad(row, flaw.slot, NULL, code, "the %s %s", flaw.slot == PCF_NO_SLOT ? "row" : "value", flaw.why);
}

static pcf_status map_color(mapping *m)
{
    pcf_slot slot = m->dmo->color;
    if (slot == PCF_NO_SLOT || m->row->values[slot].type == PCF_NULL)
        return PCF_OK;
    const char *why = pcf_color_parse(&m->out->color, &m->row->values[slot]);
    if (!why)
        return PCF_OK;
    why = pcf_arena_printf(&m->ctx->row_memory, "the value %s", why);
    return why ? pcf_row_bad_value(m->row, slot, PCF_DIAG_BAD_VALUE, why, NULL, NULL) : pcf_nomem(m->ctx->diags);
}

/* The engine cannot load a sub-category that has no look. */
static void give_look(mapping *m)
{
    for (size_t i = 0; i < m->plan->props.count; i++) {
        const pcf_mapped_property *mapped = &m->plan->props.at[i];
        if (strcmp(mapped->property->name, "Properties") == 0 && m->out->values[mapped->at].type == PCF_NULL)
            m->out->values[mapped->at] = pcf_text(PCF_WHITE_LOOK);
    }
}

static pcf_status map_own_data(mapping *m)
{
    const pcf_mapping_plan *plan = m->plan;
    pcf_value *values = m->out->values;
    PCF_TRY(pcf_map_props(values, m->mapper, m->row));
    if (plan->shaper)
        PCF_TRY(map_geometry(m));
    if (plan->is_category || plan->is_sub_category)
        PCF_TRY(map_color(m));
    if (plan->is_sub_category)
        give_look(m);
    if (!plan->maps_label)
        values[plan->label_at] = m->row->key;
    return pcf_code_map(&values[plan->code_at], m->ctx, m->row);
}

pcf_status pcf_map_element(pcf_mapped_element *out, pcf_mapper *mapper, const pcf_source_row *row,
                           pcf_locating locating)
{
    mapping m = {out, mapper, mapper->ctx, row, &row->task->node->dmo, row->task->plan};
    *out = (pcf_mapped_element){.color = PCF_WHITE};
    PCF_TRY(pcf_map_begin(&out->values, mapper, m.plan));
    PCF_TRY(map_parent(&m));
    if (m.plan->category_at && !out->wait.reason)
        PCF_TRY(map_category(&m));
    if (m.plan->has_locators && locating != PCF_LOCATE_OR_REFUSE)
        PCF_TRY(await_locators(&m, locating));
    return out->wait.reason ? PCF_OK : map_own_data(&m);
}
