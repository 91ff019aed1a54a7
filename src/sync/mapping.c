/* Binding a DMO to the iModel's own classes. */
#include "sync/mapping.h"

#include "base/text.h"
#include "sync/categories.h"

/* What the engine gives a new element of these classes, unless the DMO maps it. */
static const struct {
    const char *cls, *access;
    int value;
    const char *text; /**< In place of `value`. */
} initial_values[] = {
    {"BisCore:GeometricElement3d", "InSpatialIndex", 1, NULL},
    {"BisCore:DefinitionElement", "IsPrivate", 0, NULL},
    {"BisCore:Category", "Rank", 0, NULL},
    {"BisCore:SubCategory", "Properties", 0, PCF_WHITE_LOOK},
};

static pcf_status find_class(const pcf_ec_class **out, pcf_job *job, const pcf_ec_class *cls, const pcf_place *place)
{
    *out = pcf_ec_counterpart(pcf_imodel_schemas(job->imodel), cls);
    if (*out)
        return PCF_OK;
    pcf_error(job->diags, PCF_DIAG_CLASS_NOT_IN_IMODEL, place,
              "the iModel's %s has no class %s that this release understands", PCF_EC_NAME(cls));
    pcf_hint(job->diags, "`pcf schema show` lists the iModel's classes; its BisCore is never upgraded");
    return PCF_ERR_CONFIG;
}

pcf_status pcf_mapping_class(const pcf_ec_class **out, pcf_job *job, const pcf_ec_class *cls, const pcf_place *place)
{
    *out = NULL;
    return cls ? find_class(out, job, cls, place) : PCF_OK;
}

static pcf_status find_property(const pcf_ec_property **out, pcf_job *job, const pcf_ec_class *cls, const char *name,
                                const pcf_place *place)
{
    *out = pcf_ec_find_property(cls, name);
    if (*out)
        return PCF_OK;
    pcf_error(job->diags, PCF_DIAG_PROPERTY_NOT_IN_IMODEL, place,
              "in the iModel, %s:%s has no property %s that this release understands", PCF_EC_NAME(cls), name);
    pcf_hint(job->diags, "`pcf schema show` lists the iModel's properties; its BisCore is never upgraded");
    return PCF_ERR_CONFIG;
}

/* Append leaves, and note where they start. */
static bool add_leaves(size_t *at, pcf_job *job, pcf_mapping_plan *plan, const char *const *access, size_t count)
{
    if (at)
        *at = plan->access.count;
    for (size_t i = 0; i < count; i++)
        if (!PCF_PUSH(&job->arena, plan->access, access[i]))
            return false;
    return true;
}

#define NAMES(...) (const char *const[]){__VA_ARGS__}, sizeof((const char *const[]){__VA_ARGS__}) / sizeof(char *)

static bool lay_out_element(pcf_job *job, pcf_mapping_plan *plan, const pcf_dmo *dmo)
{
    plan->is_category = pcf_ec_is_named(plan->cls, "BisCore:Category");
    plan->is_sub_category = pcf_ec_is(plan->cls, job->bis.sub_category);
    if (!add_leaves(NULL, job, plan,
                    NAMES("Model.Id", "CodeSpec.Id", "CodeScope.Id", "Parent.Id", "Parent.RelECClassId")))
        return false;
    if (pcf_ec_is_named(plan->cls, "BisCore:GeometricElement") &&
        !add_leaves(&plan->category_at, job, plan, NAMES("Category.Id")))
        return false;
    if (!add_leaves(&plan->code_at, job, plan, NAMES("CodeValue")) ||
        !add_leaves(&plan->label_at, job, plan, NAMES("UserLabel")))
        return false;
    if (!dmo->placement.given && dmo->shapes.count == 0)
        return true;
    plan->shaper = pcf_shaper_new(job->connector, dmo);
    return plan->shaper && add_leaves(&plan->geometry_at, job, plan, pcf_geometry_leaves, PCF_GEOMETRY_LEAVES);
}

static bool lay_out(pcf_job *job, pcf_mapping_plan *plan, const pcf_node *node)
{
    if (pcf_node_is_element(node))
        return lay_out_element(job, plan, &node->dmo);
    if (node->kind == PCF_NODE_RELATIONSHIP)
        return add_leaves(NULL, job, plan, NAMES("SourceECInstanceId", "TargetECInstanceId"));
    if (node->kind == PCF_NODE_RELATED_ELEMENT)
        return pcf_encode_list_leaves(&plan->access, &job->arena, plan->navigation);
    plan->is_unique_aspect = pcf_ec_is_named(plan->cls, "BisCore:ElementUniqueAspect");
    return add_leaves(NULL, job, plan, NAMES("Element.Id", "Element.RelECClassId"));
}

static pcf_status bind_property(pcf_job *job, pcf_mapping_plan *plan, const pcf_dmo *dmo, const pcf_mapping *mapping)
{
    pcf_mapped mapped = {.slot = mapping->slot, .at = plan->access.count, .count = 1};
    const char *name = mapping->property->name;
    PCF_TRY(find_property(&mapped.property, job, plan->cls, name, &dmo->values.at[mapping->slot].place));
    plan->has_locators |= mapped.property->kind == PCF_EC_NAVIGATION;
    mapped.is_json_object = plan->code_at && pcf_same_name(name, "JsonProperties");
    if (plan->code_at && pcf_same_name(name, "CodeValue")) {
        mapped.at = plan->code_at;
        plan->code_slot = mapping->slot;
    } else if (plan->code_at && pcf_same_name(name, "UserLabel")) {
        mapped.at = plan->label_at;
        plan->maps_label = true;
    } else if (pcf_encode_list_leaves(&plan->access, &job->arena, mapped.property)) {
        mapped.count = plan->access.count - mapped.at;
    } else {
        return pcf_nomem(job->diags);
    }
    return PCF_PUSH(&job->arena, plan->props, mapped) ? PCF_OK : pcf_nomem(job->diags);
}

static bool maps(const pcf_mapping_plan *plan, const char *name)
{
    for (size_t i = 0; i < plan->props.count; i++)
        if (pcf_same_name(plan->props.at[i].property->name, name))
            return true;
    return false;
}

/* Make room for a row's values, and add the leaves that only an insert writes. */
static bool add_initial_values(pcf_job *job, pcf_mapping_plan *plan)
{
    plan->tracked = plan->access.count;
    plan->values = PCF_NEW_ARRAY(&job->arena, pcf_value, plan->tracked + 1 + PCF_COUNT(initial_values));
    if (!plan->values || (plan->code_at && !add_leaves(&plan->guid_at, job, plan, NAMES("FederationGuid"))))
        return false;
    for (size_t i = 0; i < PCF_COUNT(initial_values); i++) {
        if (!pcf_ec_is_named(plan->cls, initial_values[i].cls) || maps(plan, initial_values[i].access))
            continue;
        plan->values[plan->access.count] =
            initial_values[i].text ? pcf_text(initial_values[i].text) : pcf_int(initial_values[i].value);
        if (!add_leaves(NULL, job, plan, &initial_values[i].access, 1))
            return false;
    }
    return true;
}

static pcf_status new_writer(pcf_writer **out, pcf_job *job, const pcf_mapping_plan *plan, const pcf_ec_class *cls)
{
    return pcf_writer_new(out, job->imodel, cls, plan->access.at, plan->access.count, plan->tracked, job->diags);
}

static pcf_status bind_classes(pcf_job *job, pcf_mapping_plan *plan, const pcf_node *node)
{
    const pcf_ec_property *navigation = node->dmo.navigation;
    const pcf_ec_class *holder = NULL;
    PCF_TRY(pcf_mapping_class(&plan->cls, job, node->dmo.cls, &node->dmo.class_place));
    PCF_TRY(pcf_mapping_class(&plan->model_class, job, node->model_class, &node->place));
    PCF_TRY(pcf_mapping_class(&plan->owner_relationship, job, node->owner_relationship, &node->place));
    if (!navigation)
        return PCF_OK;
    PCF_TRY(find_class(&holder, job, navigation->owner, &node->place));
    return find_property(&plan->navigation, job, holder, navigation->name, &node->place);
}

pcf_status pcf_mapping_bind(pcf_job *job, pcf_task *task)
{
    const pcf_dmo *dmo = &task->node->dmo;
    pcf_mapping_plan *plan = task->plan = PCF_NEW(&job->arena, pcf_mapping_plan);
    if (!plan)
        return pcf_nomem(job->diags);
    plan->code_slot = PCF_NO_SLOT;
    PCF_TRY(bind_classes(job, plan, task->node));
    if (!task->active)
        return PCF_OK;
    if (!lay_out(job, plan, task->node))
        return pcf_nomem(job->diags);
    for (size_t i = 0; i < dmo->props.count; i++)
        PCF_TRY(bind_property(job, plan, dmo, &dmo->props.at[i]));
    if (!add_initial_values(job, plan))
        return pcf_nomem(job->diags);
    /* Each class that takes on a mixin has columns of its own for it. */
    const pcf_ec_class *written = plan->navigation ? plan->navigation->owner : plan->cls;
    return pcf_ec_is_mixin(written) ? PCF_OK : new_writer(&plan->writer, job, plan, written);
}

pcf_status pcf_mapping_holder_writer(pcf_writer **out, pcf_job *job, pcf_mapping_plan *plan, const pcf_ec_class *holder)
{
    *out = plan->writer;
    for (size_t i = 0; !*out && i < plan->holder_writers.count; i++)
        if (plan->holder_writers.at[i].cls == holder)
            *out = plan->holder_writers.at[i].writer;
    if (*out)
        return PCF_OK;
    PCF_TRY(new_writer(out, job, plan, holder));
    if (PCF_PUSH(&job->arena, plan->holder_writers, (pcf_holder_writer){holder, *out}))
        return PCF_OK;
    pcf_writer_free(*out);
    return pcf_nomem(job->diags);
}

bool pcf_mapping_has_slot(const pcf_mapping_plan *plan, pcf_slot slot)
{
    for (size_t i = 0; i < plan->props.count; i++)
        if (plan->props.at[i].slot == slot)
            return true;
    return false;
}

void pcf_mapping_free(pcf_mapping_plan *plan)
{
    if (!plan)
        return;
    pcf_writer_free(plan->writer);
    for (size_t i = 0; i < plan->holder_writers.count; i++)
        pcf_writer_free(plan->holder_writers.at[i].writer);
    pcf_shaper_free(plan->shaper);
}
