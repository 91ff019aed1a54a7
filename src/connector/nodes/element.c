/* Element and modeled element nodes: where their elements go, under what, and in which category. */
#include <string.h>

#include "connector/inline/inline.h"
#include "connector/nodes/dmo.h"
#include "connector/nodes/nodes.h"
#include "connector/schemas.h"
#include "ec/bis.h"

static void check_model_or_parent(pcf_compiler *c, const pcf_node_draft *draft)
{
    const char *key = draft->node.key;
    const pcf_yaml *model = pcf_yaml_find(draft->yaml, "model");
    const pcf_yaml *parent = pcf_yaml_find(draft->yaml, "parent");
    const pcf_node_draft *above = draft->links[PCF_ROLE_PARENT];
    if (!model && !parent) {
        pcf_compile_error(c, PCF_DIAG_MISSING_KEY, draft->yaml->key, "node '%s' needs 'model' or 'parent'", key);
        pcf_compile_hint(c,
                         "add 'model' with the key of a model node, or add 'parent' with the key of an element node");
    } else if (!model && above == draft) {
        pcf_compile_error(c, PCF_DIAG_MISSING_KEY, draft->yaml->key,
                          "node '%s' is its own parent, so it needs 'model' too", key);
        pcf_compile_hint(c, "add 'model', with the model node for the rows that have no parent");
    } else if (model && above && above != draft) {
        pcf_compile_error(c, PCF_DIAG_CONFLICTING_KEYS, model->key, "node '%s' has both 'model' and 'parent'", key);
        pcf_compile_hint(c, "remove 'model', because a child is always in the model of its parent");
    }
}

static void require_model(pcf_compiler *c, const pcf_node_draft *draft, const pcf_ec_class *model, const pcf_yaml *at)
{
    const pcf_ec_class *cls = draft->node.dmo.cls;
    if (!cls || !model || pcf_bis_model_accepts(model, cls))
        return;
    pcf_compile_error(c, PCF_DIAG_WRONG_MODEL, at, "a %s:%s cannot contain a %s:%s", PCF_EC_NAME(model),
                      PCF_EC_NAME(cls));
    const char *suitable = pcf_bis_model_for(cls);
    if (suitable)
        pcf_compile_hint(c, "put this node in a model whose 'modelClass' is %s", suitable);
    else if (pcf_ec_is_named(cls, "BisCore:Subject") || pcf_ec_is_named(cls, "BisCore:InformationPartitionElement"))
        pcf_compile_hint(c, "use 'kind: subject' to make a subject, or 'kind: model' to make a partition");
    pcf_compile_hint(c, "put this node in a model of another class");
}

static void place_in_model(pcf_compiler *c, pcf_node_draft *draft)
{
    const pcf_node_draft *parent = draft->links[PCF_ROLE_PARENT];
    pcf_role role = parent && parent != draft ? PCF_ROLE_PARENT : PCF_ROLE_MODEL;
    const pcf_node_draft *above = draft->links[role];
    if (above)
        draft->container = above->node.kind == PCF_NODE_ELEMENT ? above->container : above->node.model_class;
    require_model(c, draft, draft->container, pcf_link_yaml(draft, role));
    if (parent == draft && draft->node.model_class != draft->container)
        require_model(c, draft, draft->node.model_class, pcf_link_yaml(draft, PCF_ROLE_PARENT));
}

static void choose_owner_relationship(pcf_compiler *c, pcf_node_draft *draft)
{
    pcf_node *node = &draft->node;
    const pcf_node_draft *parent = draft->links[PCF_ROLE_PARENT];
    const pcf_yaml *named = pcf_yaml_find(pcf_yaml_get(draft->yaml, "parent"), "relationship");
    bool is_sub_category = pcf_ec_is_named(node->dmo.cls, "BisCore:SubCategory");
    if (is_sub_category && (parent ? parent->node.kind != PCF_NODE_ELEMENT : !pcf_yaml_find(draft->yaml, "parent"))) {
        pcf_compile_error(c, PCF_DIAG_MISSING_KEY, draft->yaml->key, "a sub-category needs a category as its parent");
        pcf_compile_hint(c, "add 'parent' with the key of the category node, and add 'parentAttr' under 'dmo'");
    }
    if (!parent)
        return;
    if (parent->node.kind == PCF_NODE_MODELED_ELEMENT) {
        if (named) {
            pcf_compile_error(c, PCF_DIAG_CONFLICTING_KEYS, named->key,
                              "'relationship' is not allowed, because '%s' is a modeledElement: these elements are in "
                              "its sub-model and are not its children",
                              parent->node.key);
            pcf_compile_hint(c, "write 'parent: %s' without 'relationship'", parent->node.key);
        }
        return;
    }
    const char *usual = is_sub_category ? "BisCore:CategoryOwnsSubCategories" : "BisCore:ElementOwnsChildElements";
    if (!named)
        node->owner_relationship = pcf_standard_class(c, usual);
    else if (is_sub_category && !pcf_require_class(c, pcf_class_place(named), node->owner_relationship, usual))
        return;
    const pcf_yaml *at = named ? pcf_class_place(named) : pcf_link_yaml(draft, PCF_ROLE_PARENT);
    pcf_require_end(c, at, node->owner_relationship, PCF_EC_SOURCE, parent->node.dmo.cls);
    pcf_require_end(c, at, node->owner_relationship, PCF_EC_TARGET, node->dmo.cls);
}

static bool gets_category_from_pairs(const pcf_compiler *c, const pcf_node_draft *draft)
{
    for (size_t i = 0; i < c->drafts.count; i++) {
        const pcf_node_draft *other = c->drafts.at[i];
        if (other->links[PCF_ROLE_TARGET] == draft &&
            pcf_pairing_of(draft->node.dmo.cls, pcf_yaml_text(other->dmo, "ecProperty")) == PCF_PAIRS_CATEGORY)
            return true;
    }
    return false;
}

static void check_category(pcf_compiler *c, const pcf_node_draft *draft)
{
    const pcf_ec_class *cls = draft->node.dmo.cls;
    const pcf_ec_class *category = pcf_link_class(draft, PCF_ROLE_CATEGORY);
    const pcf_yaml *named = pcf_link_yaml(draft, PCF_ROLE_CATEGORY);
    bool is_2d = pcf_ec_is_named(cls, "BisCore:GeometricElement2d");
    const char *needed = is_2d ? "BisCore:DrawingCategory" : "BisCore:SpatialCategory";
    if (!cls)
        return;
    if (named && !pcf_ec_is_named(cls, "BisCore:GeometricElement")) {
        pcf_compile_error(c, PCF_DIAG_NOT_GEOMETRIC, named->key,
                          "%s:%s is not a geometric element, so it cannot have a category", PCF_EC_NAME(cls));
        pcf_compile_hint(c, "remove 'category' and 'categoryAttr'");
    } else if (named && category && !pcf_ec_is_named(category, needed)) {
        pcf_compile_error(c, PCF_DIAG_WRONG_CATEGORY, named,
                          "the category of a %s element must be a %s, but node '%s' makes a %s:%s", is_2d ? "2d" : "3d",
                          needed, named->text, PCF_EC_NAME(category));
        pcf_compile_hint(c, "choose a node whose 'ecElement' is %s", needed);
    } else if (is_2d && !pcf_yaml_find(draft->yaml, "category") && !gets_category_from_pairs(c, draft)) {
        pcf_compile_error(c, PCF_DIAG_WRONG_CATEGORY, draft->yaml->key, "%s:%s is a 2d element, which needs a category",
                          PCF_EC_NAME(cls));
        pcf_compile_hint(
            c, "add 'category' with the key of a node whose 'ecElement' is %s, and add 'categoryAttr' under 'dmo'",
            needed);
    }
}

static void check_sub_model(pcf_compiler *c, const pcf_node_draft *draft)
{
    const pcf_ec_class *cls = draft->node.dmo.cls;
    if (cls && !pcf_ec_is_named(cls, "BisCore:ISubModeledElement")) {
        pcf_compile_error(c, PCF_DIAG_WRONG_CLASS, pcf_class_place(pcf_class_yaml(draft)),
                          "a %s:%s cannot have a sub-model", PCF_EC_NAME(cls));
        pcf_compile_hint(
            c, "use an inline class or a BisCore:ISubModeledElement, or use 'kind: element' if you only need children");
    }
    pcf_require_ordinary_model(c, draft);
}

/** Two nodes that take the same rows into one top-level model would give two elements one identity. */
static void check_rows_taken_once(pcf_compiler *c, pcf_node_draft *draft)
{
    const pcf_node *node = &draft->node;
    const pcf_yaml *where = pcf_yaml_find(draft->dmo, "where");
    if (!node->model || !node->dmo.entity || (where && (where->bad || where->kind != PCF_YAML_TEXT)))
        return;
    const char *rows = pcf_compile_printf(c, "%zu %zu %s %s", node->model->index, strlen(node->dmo.entity),
                                          node->dmo.entity, where ? where->text : "");
    const pcf_node_draft *first = pcf_namemap_get(&c->row_takers, rows);
    if (!first) {
        pcf_compile_allocated(c, pcf_namemap_put(&c->row_takers, rows, draft));
    } else if (!where || strcmp(where->text, pcf_yaml_text(first->dmo, "where")) == 0) {
        pcf_compile_error(c, PCF_DIAG_ROWS_TAKEN_TWICE, pcf_yaml_get(draft->dmo, "irEntity"),
                          "the nodes '%s' and '%s' both put the same rows of '%s' into model '%s'", first->node.key,
                          node->key, node->dmo.entity, node->model->key);
        pcf_compile_hint(
            c, "divide the rows between the nodes with 'where', or use 'query' to make a separate entity for one node");
    }
}

void pcf_compile_element(pcf_compiler *c, pcf_node_draft *draft)
{
    pcf_dmo *dmo = &draft->node.dmo;
    check_model_or_parent(c, draft);
    place_in_model(c, draft);
    choose_owner_relationship(c, draft);
    check_category(c, draft);
    if (draft->node.kind == PCF_NODE_MODELED_ELEMENT)
        check_sub_model(c, draft);
    check_rows_taken_once(c, draft);
    dmo->parent = pcf_compile_reference(c, draft, PCF_ROLE_PARENT, "parentAttr", NULL);
    dmo->category = pcf_compile_reference(c, draft, PCF_ROLE_CATEGORY, "categoryAttr", NULL);
}
