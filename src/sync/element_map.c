/* From a row to the values of its element: its place, category, code, label, geometry and properties. */
#include "sync/element.h"

#include "ec/bis.h"
#include "sync/aftermath.h"
#include "sync/categories.h"
#include "sync/codes.h"
#include "sync/mapping.h"
#include "sync/resolve.h"
#include "sync/waiting.h"

static pcf_status follow(pcf_found *out, pcf_job *job, const pcf_input *input, const pcf_reference *reference)
{
    *out = (pcf_found){0};
    if (reference->slots.count == 0)
        return PCF_OK;
    return pcf_resolve(out, job, input, reference, &input->values[reference->slots.first]);
}

static pcf_status check_model(pcf_job *job, const pcf_input *input, int64_t model)
{
    pcf_mapping_plan *plan = input->feed->task->plan;
    pcf_slot slot = input->feed->task->node->dmo.parent.slots.first;
    int64_t class_id = 0;
    PCF_TRY(
        pcf_job_lookup(&class_id, 1, job, "SELECT ECClassId FROM bis_Model WHERE Id = ?", PCF_VALUES(pcf_int(model))));
    const pcf_ec_class *cls = pcf_imodel_class(job->imodel, class_id);
    if (!cls)
        return pcf_input_bad(job, input, slot, NULL, PCF_DIAG_WRONG_MODEL,
                             "the element that it names has no sub-model");
    if (cls != plan->fit_model && !pcf_bis_model_accepts(cls, plan->cls))
        return pcf_input_bad(job, input, slot, NULL, PCF_DIAG_WRONG_MODEL,
                             "this puts a %s:%s into a %s:%s, which cannot hold it", PCF_EC_NAME(plan->cls),
                             PCF_EC_NAME(cls));
    plan->fit_model = cls;
    return PCF_OK;
}

static pcf_status model_under(int64_t *out, pcf_job *job, const pcf_found *parent, bool is_child)
{
    bool is_settled = parent->entry->state == PCF_SETTLED;
    if (!is_settled)
        pcf_aftermath_note(job, &job->aftermath->kept_parents, parent->id);
    *out = is_child ? parent->entry->model : parent->id;
    if (is_settled || !is_child)
        return PCF_OK;
    return pcf_job_lookup(out, 1, job, "SELECT ModelId FROM bis_Element WHERE Id = ?", PCF_VALUES(pcf_int(parent->id)));
}

/* A row without a parent lies in the top-level model. */
static pcf_status map_place(pcf_job *job, const pcf_input *input, const pcf_found *parent)
{
    const pcf_task *task = input->feed->task;
    const pcf_reference *reference = &task->node->dmo.parent;
    pcf_mapping_plan *plan = task->plan;
    bool is_child = parent->id && plan->owner_relationship;
    int64_t model = task->group->model;
    if (parent->id)
        PCF_TRY(model_under(&model, job, parent, is_child));
    else if (plan->is_sub_category)
        return pcf_input_bad(job, input, reference->slots.first, NULL, PCF_DIAG_EMPTY_REFERENCE,
                             "a sub-category needs a category");
    if (is_child)
        PCF_TRY(pcf_resolve_check_end(job, input, reference->slots.first, plan->owner_relationship, PCF_EC_SOURCE,
                                      parent->cls));
    if (reference->node && model != plan->last_model)
        PCF_TRY(check_model(job, input, model));
    plan->last_model = model;

    plan->values[PCF_AT_MODEL] = plan->values[PCF_AT_CODE_SCOPE] = pcf_int(model);
    plan->values[PCF_AT_CODE_SPEC] = pcf_int(job->bis.key_spec);
    plan->values[PCF_AT_PARENT] = pcf_id(is_child ? parent->id : 0);
    plan->values[PCF_AT_PARENT_RELATIONSHIP] = pcf_id(is_child ? plan->owner_relationship->item.id : 0);
    return PCF_OK;
}

static pcf_status check_category(pcf_job *job, const pcf_input *input, const pcf_found *category)
{
    pcf_mapping_plan *plan = input->feed->task->plan;
    if (!category->id || category->cls == plan->fit_category)
        return PCF_OK;
    const pcf_ec_property *property = pcf_ec_find_property(plan->cls, "Category");
    if (!pcf_ec_end_accepts(property->relationship, PCF_EC_TARGET, category->cls))
        return pcf_input_bad(job, input, input->feed->task->node->dmo.category.slots.first, NULL,
                             PCF_DIAG_CONSTRAINT_CLASS,
                             "the element is a %s:%s, which cannot be the category of a %s:%s",
                             PCF_EC_NAME(category->cls), PCF_EC_NAME(plan->cls));
    plan->fit_category = category->cls;
    return PCF_OK;
}

static pcf_status map_geometry(pcf_job *job, const pcf_input *input)
{
    const pcf_mapping_plan *plan = input->feed->task->plan;
    pcf_flaw flaw = {0};
    if (pcf_shaper_build(&plan->values[plan->geometry_at], &flaw, plan->shaper, input->feed->scan, input->values) !=
        PCF_OK)
        return pcf_nomem(job->diags);
    if (!flaw.why)
        return PCF_OK;
    return pcf_input_bad(job, input, flaw.slot, NULL, flaw.ambiguous ? PCF_DIAG_AMBIGUOUS_VALUE : PCF_DIAG_BAD_GEOMETRY,
                         "the %s %s", flaw.slot == PCF_NO_SLOT ? "row" : "value", flaw.why);
}

static pcf_status map_color(uint32_t *out, pcf_job *job, const pcf_input *input)
{
    const pcf_mapping_plan *plan = input->feed->task->plan;
    pcf_slot slot = input->feed->task->node->dmo.color;
    *out = PCF_WHITE;
    if (!(plan->is_category || plan->is_sub_category) || slot == PCF_NO_SLOT || input->values[slot].type == PCF_NULL)
        return PCF_OK;
    const char *why = pcf_color_parse(out, &input->values[slot]);
    if (!why)
        return PCF_OK;
    *out = PCF_WHITE;
    why = pcf_arena_printf(&job->row_memory, "the value %s", why);
    return why ? pcf_input_bad_value(job, input, slot, PCF_DIAG_BAD_VALUE, why) : pcf_nomem(job->diags);
}

/* A navigation value in `props` may name any element, so its row waits until all have been met, and then for a match.
 */
static pcf_status await_locators(pcf_job *job, const pcf_input *input, uint32_t index)
{
    const pcf_task *task = input->feed->task;
    for (size_t i = 0; i < task->plan->props.count && !job->waiting->is_last_round; i++) {
        const pcf_mapped *mapped = &task->plan->props.at[i];
        const pcf_value *value = &input->values[mapped->slot];
        if (mapped->property->kind != PCF_EC_NAVIGATION || value->type == PCF_NULL)
            continue;
        pcf_found found;
        pcf_encoder encoder = {.job = job, .scan = input->feed->scan, .slot = mapped->slot};
        pcf_status status = job->waiting->stalled ? pcf_locate(&found, &encoder, value) : PCF_BAD_ROW;
        if (status == PCF_BAD_ROW)
            return pcf_waiting_for(job, task->group, &task->group->entries.at[index], true);
        PCF_TRY(status);
    }
    return PCF_OK;
}

pcf_status pcf_element_map(uint32_t *color, pcf_job *job, const pcf_input *input, uint32_t index)
{
    pcf_task *task = input->feed->task;
    pcf_mapping_plan *plan = task->plan;
    pcf_found found;
    PCF_TRY(follow(&found, job, input, &task->node->dmo.parent));
    PCF_TRY(map_place(job, input, &found));
    if (plan->category_at) {
        PCF_TRY(follow(&found, job, input, &task->node->dmo.category));
        PCF_TRY(check_category(job, input, &found));
    }
    if (plan->has_locators)
        PCF_TRY(await_locators(job, input, index));
    PCF_TRY(pcf_mapping_fill(job, input));
    if (plan->shaper)
        PCF_TRY(map_geometry(job, input));
    PCF_TRY(map_color(color, job, input));
    PCF_TRY(pcf_code_fill(job, input));
    if (!plan->maps_label)
        plan->values[plan->label_at] = input->key;
    if (!plan->category_at)
        return PCF_OK;
    if (!found.id)
        PCF_TRY(pcf_category_fallback(&found.id, job, task));
    plan->values[plan->category_at] = pcf_int(found.id);
    return PCF_OK;
}
