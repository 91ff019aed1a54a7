/* Binding a DMO to the iModel's own classes. */
#include "sync/map/plan.h"

#include "base/text.h"
#include "imodel/content/categories.h"

/* What the engine gives a new element of these classes, unless the DMO maps it. */
static const struct {
    const char *cls, *path;
    int value;
    const char *text; /**< In place of `value`. */
} initial_values[] = {
    {"BisCore:GeometricElement3d", "InSpatialIndex", 1, NULL},
    {"BisCore:DefinitionElement", "IsPrivate", 0, NULL},
    {"BisCore:Category", "Rank", 0, NULL},
    {"BisCore:SubCategory", "Properties", 0, PCF_WHITE_LOOK},
};

static pcf_status find_class(const pcf_ec_class **out, pcf_context *ctx, const pcf_ec_class *cls,
                             const pcf_place *place)
{
    *out = pcf_ec_counterpart(pcf_imodel_schemas(ctx->imodel), cls);
    if (*out)
        return PCF_OK;
    pcf_error(ctx->diags, PCF_DIAG_CLASS_NOT_IN_IMODEL, place,
              "the schema %s in the iModel has no class '%s' that this version of pcf understands", PCF_EC_NAME(cls));
    pcf_hint(
        ctx->diags,
        "run 'pcf schema show' to list the classes in the iModel (pcf never upgrades the iModel's BisCore schema)");
    return PCF_ERR_CONFIG;
}

pcf_status pcf_plan_find_class(const pcf_ec_class **out, pcf_context *ctx, const pcf_ec_class *cls,
                               const pcf_place *place)
{
    *out = NULL;
    return cls ? find_class(out, ctx, cls, place) : PCF_OK;
}

static pcf_status find_property(const pcf_ec_property **out, pcf_context *ctx, const pcf_ec_class *cls,
                                const char *name, const pcf_place *place)
{
    *out = pcf_ec_find_property(cls, name);
    if (*out)
        return PCF_OK;
    pcf_error(ctx->diags, PCF_DIAG_PROPERTY_NOT_IN_IMODEL, place,
              "in the iModel, %s:%s has no property '%s' that this version of pcf understands", PCF_EC_NAME(cls), name);
    pcf_hint(
        ctx->diags,
        "run 'pcf schema show' to list the properties in the iModel (pcf never upgrades the iModel's BisCore schema)");
    return PCF_ERR_CONFIG;
}

/* Append columns, and note where they start. */
static bool add_columns(size_t *at, pcf_context *ctx, pcf_mapping_plan *plan, const char *const *paths, size_t count)
{
    if (at)
        *at = plan->paths.count;
    for (size_t i = 0; i < count; i++)
        if (!PCF_PUSH(&ctx->arena, plan->paths, paths[i]))
            return false;
    return true;
}

#define NAMES(...) (const char *const[]){__VA_ARGS__}, sizeof((const char *const[]){__VA_ARGS__}) / sizeof(char *)

static bool lay_out_element(pcf_context *ctx, pcf_mapping_plan *plan)
{
    plan->is_category = pcf_ec_is_named(plan->cls, "BisCore:Category");
    plan->is_sub_category = pcf_ec_is_named(plan->cls, "BisCore:SubCategory");
    if (!add_columns(NULL, ctx, plan,
                     NAMES("Model.Id", "CodeSpec.Id", "CodeScope.Id", "Parent.Id", "Parent.RelECClassId")))
        return false;
    if (pcf_ec_is_named(plan->cls, "BisCore:GeometricElement") &&
        !add_columns(&plan->category_at, ctx, plan, NAMES("Category.Id")))
        return false;
    return add_columns(&plan->code_at, ctx, plan, NAMES("CodeValue")) &&
           add_columns(&plan->label_at, ctx, plan, NAMES("UserLabel"));
}

static bool add_geometry(pcf_context *ctx, pcf_mapping_plan *plan, const pcf_connector *connector, const pcf_dmo *dmo)
{
    if (!dmo->placement.given && dmo->shapes.count == 0)
        return true;
    plan->shaper = pcf_shaper_new(connector, dmo);
    return plan->shaper && add_columns(&plan->geometry_at, ctx, plan, pcf_geometry_paths, PCF_GEOMETRY_COLUMNS);
}

static bool lay_out(pcf_context *ctx, pcf_mapping_plan *plan, const pcf_node *node)
{
    if (pcf_node_is_element(node))
        return lay_out_element(ctx, plan);
    if (node->kind == PCF_NODE_RELATIONSHIP)
        return add_columns(NULL, ctx, plan, NAMES("SourceECInstanceId", "TargetECInstanceId"));
    if (node->kind == PCF_NODE_RELATED_ELEMENT)
        return pcf_encode_list_columns(&plan->paths, &ctx->arena, plan->navigation);
    plan->is_unique_aspect = pcf_ec_is_named(plan->cls, "BisCore:ElementUniqueAspect");
    return add_columns(NULL, ctx, plan, NAMES("Element.Id", "Element.RelECClassId"));
}

/* The iModel's kind of quantity counts, which may not be the connector's. */
static pcf_status bind_unit(pcf_mapped_property *mapped, pcf_context *ctx, const pcf_mapping *mapping)
{
    const pcf_ec_unit *stored = pcf_ec_persistence_unit(pcf_ec_quantity_of(mapped->property));
    pcf_ec_conversion *conversion = PCF_NEW(&ctx->arena, pcf_ec_conversion);
    if (!conversion)
        return pcf_nomem(ctx->diags);
    if (stored && pcf_ec_conversion_between(conversion, mapping->unit, stored)) {
        mapped->conversion = pcf_ec_conversion_is_idle(conversion) ? NULL : conversion;
        return PCF_OK;
    }
    pcf_error(ctx->diags, PCF_DIAG_WRONG_UNIT, &mapping->unit_place,
              "a value in %s cannot be converted for %s:%s.%s, because the property's unit in the iModel is %s",
              pcf_ec_unit_label(mapping->unit), PCF_EC_NAME(mapped->property->owner), mapped->property->name,
              stored ? pcf_ec_unit_label(stored) : "not set");
    pcf_hint(ctx->diags, "fix or remove the unit; run 'pcf schema show' to list the properties in the iModel");
    return PCF_ERR_CONFIG;
}

static pcf_status bind_property(pcf_context *ctx, pcf_mapping_plan *plan, const pcf_dmo *dmo,
                                const pcf_mapping *mapping)
{
    pcf_mapped_property mapped = {.slot = mapping->slot,
                                  .at = plan->paths.count,
                                  .count = 1,
                                  .locator = mapping->locator,
                                  .choices = mapping->choices};
    const char *name = mapping->property->name;
    PCF_TRY(find_property(&mapped.property, ctx, plan->cls, name, &dmo->values.at[mapping->slot].place));
    PCF_TRY(
        pcf_plan_find_class(&mapped.relationship, ctx, mapping->relationship, &dmo->values.at[mapping->slot].place));
    if (mapping->unit)
        PCF_TRY(bind_unit(&mapped, ctx, mapping));
    plan->has_locators |= mapped.property->kind == PCF_EC_NAVIGATION;
    mapped.is_json_object = (plan->code_at && pcf_same_name(name, "JsonProperties")) ||
                            (plan->is_sub_category && pcf_same_name(name, "Properties"));
    if (!mapped.is_json_object && !mapped.conversion && !mapped.choices)
        mapped.own_type = pcf_encode_own_type(mapped.property);
    if (plan->code_at && pcf_same_name(name, "CodeValue")) {
        mapped.at = plan->code_at;
        plan->code_slot = mapping->slot;
    } else if (plan->code_at && pcf_same_name(name, "UserLabel")) {
        mapped.at = plan->label_at;
        plan->maps_label = true;
    } else if (pcf_encode_list_columns(&plan->paths, &ctx->arena, mapped.property)) {
        mapped.count = plan->paths.count - mapped.at;
    } else {
        return pcf_nomem(ctx->diags);
    }
    return PCF_PUSH(&ctx->arena, plan->props, mapped) ? PCF_OK : pcf_nomem(ctx->diags);
}

static bool maps(const pcf_mapping_plan *plan, const char *name)
{
    for (size_t i = 0; i < plan->props.count; i++)
        if (pcf_same_name(plan->props.at[i].property->name, name))
            return true;
    return false;
}

/* Add the columns that only an insert writes. */
static bool add_initial_values(pcf_context *ctx, pcf_mapping_plan *plan)
{
    plan->tracked = plan->paths.count;
    plan->initial_values = PCF_NEW_ARRAY(&ctx->arena, pcf_value, plan->tracked + 1 + PCF_COUNT(initial_values));
    if (!plan->initial_values || (plan->code_at && !add_columns(&plan->guid_at, ctx, plan, NAMES("FederationGuid"))))
        return false;
    for (size_t i = 0; i < PCF_COUNT(initial_values); i++) {
        if (!pcf_ec_is_named(plan->cls, initial_values[i].cls) || maps(plan, initial_values[i].path))
            continue;
        plan->initial_values[plan->paths.count] =
            initial_values[i].text ? pcf_text(initial_values[i].text) : pcf_int(initial_values[i].value);
        if (!add_columns(NULL, ctx, plan, &initial_values[i].path, 1))
            return false;
    }
    return true;
}

static pcf_status new_writer(pcf_writer **out, pcf_context *ctx, const pcf_mapping_plan *plan, const pcf_ec_class *cls)
{
    return pcf_writer_new(out, ctx->imodel, cls, plan->paths.at, plan->paths.count, plan->tracked, ctx->diags);
}

static pcf_status bind_classes(pcf_context *ctx, pcf_mapping_plan *plan, const pcf_node *node)
{
    const pcf_ec_property *navigation = node->dmo.navigation;
    const pcf_ec_class *holder = NULL;
    PCF_TRY(pcf_plan_find_class(&plan->cls, ctx, node->dmo.cls, &node->dmo.class_place));
    PCF_TRY(pcf_plan_find_class(&plan->model_class, ctx, node->model_class, &node->place));
    PCF_TRY(pcf_plan_find_class(&plan->owner_relationship, ctx, node->owner_relationship, &node->place));
    if (!navigation)
        return PCF_OK;
    PCF_TRY(find_class(&holder, ctx, navigation->owner, &node->place));
    return find_property(&plan->navigation, ctx, holder, navigation->name, &node->place);
}

static pcf_status bind_locators(pcf_context *ctx, pcf_mapping_plan *plan, const pcf_tasks *tasks, const pcf_dmo *dmo)
{
    if (dmo->locators.count > 0 &&
        !(plan->locators = PCF_NEW_ARRAY(&ctx->arena, pcf_written_locator, dmo->locators.count)))
        return pcf_nomem(ctx->diags);
    for (size_t i = 0; i < dmo->locators.count; i++)
        PCF_TRY(pcf_written_locator_bind(&plan->locators[i], ctx, tasks, dmo->locators.at[i]));
    return PCF_OK;
}

static pcf_status bind(pcf_task *task, const pcf_tasks *tasks, pcf_context *ctx, const pcf_connector *connector)
{
    const pcf_dmo *dmo = &task->node->dmo;
    pcf_mapping_plan *plan = PCF_NEW(&ctx->arena, pcf_mapping_plan);
    pcf_plan_cache *cache = PCF_NEW(&ctx->arena, pcf_plan_cache);
    if (!plan || !cache)
        return pcf_nomem(ctx->diags);
    *plan = (pcf_mapping_plan){.cache = cache, .code_slot = PCF_NO_SLOT};
    task->plan = plan;
    PCF_TRY(bind_classes(ctx, plan, task->node));
    if (!task->active)
        return PCF_OK;
    if (!lay_out(ctx, plan, task->node) || !add_geometry(ctx, plan, connector, dmo))
        return pcf_nomem(ctx->diags);
    for (size_t i = 0; i < dmo->props.count; i++)
        PCF_TRY(bind_property(ctx, plan, dmo, &dmo->props.at[i]));
    PCF_TRY(bind_locators(ctx, plan, tasks, dmo));
    if (!add_initial_values(ctx, plan))
        return pcf_nomem(ctx->diags);
    /* Each class that takes on a mixin has columns of its own for it. */
    const pcf_ec_class *written = pcf_plan_stored_class(plan);
    return pcf_ec_is_mixin(written) ? PCF_OK : new_writer(&plan->writer, ctx, plan, written);
}

pcf_status pcf_plans_bind(const pcf_tasks *tasks, pcf_context *ctx, const pcf_connector *connector)
{
    pcf_status outcome = PCF_OK;
    for (size_t i = 0; i < tasks->count; i++) {
        pcf_status status = pcf_node_has_dmo(tasks->at[i].node) ? bind(&tasks->at[i], tasks, ctx, connector) : PCF_OK;
        if (status == PCF_ERR_CONFIG)
            outcome = status; /* Go on, to report the other nodes' mistakes as well. */
        else
            PCF_TRY(status);
    }
    return outcome;
}

pcf_status pcf_plan_writer(pcf_writer **out, pcf_context *ctx, const pcf_mapping_plan *plan, const pcf_ec_class *holder)
{
    *out = plan->writer;
    for (size_t i = 0; !*out && i < plan->cache->holder_writers.count; i++)
        if (plan->cache->holder_writers.at[i].cls == holder)
            *out = plan->cache->holder_writers.at[i].writer;
    if (*out)
        return PCF_OK;
    PCF_TRY(new_writer(out, ctx, plan, holder));
    if (PCF_PUSH(&ctx->arena, plan->cache->holder_writers, (pcf_holder_writer){holder, *out}))
        return PCF_OK;
    pcf_writer_free(*out);
    return pcf_nomem(ctx->diags);
}

static void free_plan(pcf_mapping_plan *plan)
{
    pcf_writer_free(plan->writer);
    for (size_t i = 0; i < plan->cache->holder_writers.count; i++)
        pcf_writer_free(plan->cache->holder_writers.at[i].writer);
    pcf_shaper_free(plan->shaper);
}

void pcf_plans_free(const pcf_tasks *tasks)
{
    for (size_t i = 0; i < tasks->count; i++)
        if (tasks->at[i].plan)
            free_plan(tasks->at[i].plan);
}
