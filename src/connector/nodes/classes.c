/* The pass that gives every node its classes. */
#include "connector/inline/inline.h"
#include "connector/passes.h"
#include "connector/schemas.h"
#include "ec/rules/rules.h"

const pcf_yaml *pcf_class_yaml(const pcf_node_draft *draft)
{
    if (pcf_node_is_element(&draft->node))
        return pcf_yaml_get(draft->dmo, "ecElement");
    return pcf_yaml_get(draft->dmo, draft->node.kind == PCF_NODE_ASPECT ? "ecElementAspect" : "ecRelationship");
}

/** The class that `yaml` names or declares, if it derives from `base`, as for pcf_require_class(). */
static const pcf_ec_class *find_class(pcf_compiler *c, const pcf_yaml *yaml, const char *base)
{
    const pcf_ec_class *cls = NULL;
    const char *name = pcf_yaml_text(yaml, "name");
    if (yaml && pcf_yaml_is_scalar(yaml))
        cls = pcf_lookup_class(c, yaml);
    else if (name && c->dynamic)
        cls = pcf_ec_find_item(c->dynamic, PCF_EC_ITEM_CLASS, name);
    const pcf_declaration *declaration = pcf_declaration_of(c, cls);
    if (declaration && declaration->broken)
        return NULL;
    return pcf_require_class(c, pcf_class_place(yaml), cls, base) ? cls : NULL;
}

static const char *required_base(const pcf_node *node)
{
    if (pcf_node_is_element(node))
        return "BisCore:Element";
    return node->kind == PCF_NODE_ASPECT ? "BisCore:ElementAspect" : NULL;
}

static void find_classes(pcf_compiler *c, pcf_node_draft *draft)
{
    pcf_node *node = &draft->node;
    const pcf_yaml *yaml = pcf_class_yaml(draft);
    node->model_class = find_class(c, pcf_yaml_get(draft->yaml, "modelClass"), "BisCore:Model");
    if (node->implied && node->kind == PCF_NODE_MODEL)
        node->model_class = pcf_standard_class(c, "BisCore:LinkModel");
    node->partition_class =
        find_class(c, pcf_yaml_get(draft->yaml, "partitionClass"), "BisCore:InformationPartitionElement");
    node->owner_relationship = find_class(c, pcf_yaml_get(pcf_yaml_get(draft->yaml, "parent"), "relationship"),
                                          "BisCore:ElementOwnsChildElements");
    node->dmo.cls = find_class(c, yaml, required_base(node));
    node->dmo.class_place = yaml ? pcf_compile_place(c, pcf_class_place(yaml)) : node->place;
}

/** Give the inline classes of modeled elements the mixin that a sub-model needs, unless a base has it. */
static void allow_sub_models(pcf_compiler *c)
{
    for (size_t i = 0; i < c->drafts.count; i++) {
        const pcf_node *node = &c->drafts.at[i]->node;
        pcf_declaration *declaration = pcf_declaration_of(c, node->dmo.cls);
        if (declaration && node->kind == PCF_NODE_MODELED_ELEMENT)
            declaration->sub_modeled = true;
    }
    const pcf_ec_class *mixin = pcf_standard_class(c, "BisCore:ISubModeledElement");
    const struct pcf_declarations *all = c->connector->declarations;
    for (size_t i = 0; mixin && i < all->list.count; i++) {
        pcf_ec_class *cls = all->list.at[i]->cls;
        if (all->list.at[i]->sub_modeled && !pcf_ec_is(cls, mixin)) {
            pcf_dynamic_uses(c, &mixin->item);
            PCF_APPEND(c, cls->bases, mixin);
        }
    }
}

/** A schema loaded after the dynamic one was made may have the same alias. */
static void check_alias(pcf_compiler *c)
{
    const pcf_ec_set *set = c->connector->schemas;
    const pcf_yaml *yaml = c->connector->declarations->schema;
    const pcf_yaml *alias = pcf_yaml_get(yaml, pcf_yaml_get(yaml, "alias") ? "alias" : "name");
    for (size_t i = 0; i < set->schemas.count; i++) {
        if (set->schemas.at[i] != c->dynamic && pcf_same_name(set->schemas.at[i]->alias, c->dynamic->alias))
            pcf_report_name_taken(c, alias, set->schemas.at[i]->name);
    }
}

/** The rules would only repeat the mistake that broke a class. */
static bool all_classes_have_bases(const pcf_compiler *c)
{
    for (size_t i = 0; i < c->dynamic->classes.count; i++) {
        if (pcf_declaration_of(c, c->dynamic->classes.at[i])->broken)
            return false;
    }
    return true;
}

void pcf_resolve_classes(pcf_compiler *c)
{
    pcf_declare_classes(c);
    for (size_t i = 0; i < c->drafts.count && c->status == PCF_OK; i++)
        find_classes(c, c->drafts.at[i]);
    if (!c->dynamic || c->dynamic->classes.count == 0 || c->status != PCF_OK)
        return;
    allow_sub_models(c);
    pcf_complete_relationships(c);
    check_alias(c);
    c->connector->dynamic = c->dynamic;
    if (c->status == PCF_OK && !c->schemas_failed && all_classes_have_bases(c))
        pcf_compile_passed(c, pcf_ec_check(c->dynamic, PCF_EC_STRICT, c->diags));
}
