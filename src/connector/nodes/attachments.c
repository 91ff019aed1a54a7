/* The nodes that attach something to elements: relationships, related elements and aspects. */
#include "base/text.h"
#include "connector/inline/inline.h"
#include "connector/nodes/dmo.h"
#include "connector/nodes/nodes.h"
#include "connector/schemas.h"

pcf_pairing pcf_pairing_of(const pcf_ec_class *cls, const char *property)
{
    if (!cls || !property)
        return PCF_NO_PAIRING;
    if (pcf_same_name(property, "Parent") && pcf_ec_is_named(cls, "BisCore:Element"))
        return PCF_PAIRS_PARENT;
    bool is_category = pcf_same_name(property, "Category") && pcf_ec_is_named(cls, "BisCore:GeometricElement");
    return is_category ? PCF_PAIRS_CATEGORY : PCF_NO_PAIRING;
}

static bool is_link_table(const pcf_ec_class *relationship)
{
    return pcf_ec_is_named(relationship, "BisCore:ElementRefersToElements") ||
           pcf_ec_is_named(relationship, "BisCore:ElementDrivesElement");
}

static void compile_ends(pcf_compiler *c, pcf_node_draft *draft)
{
    draft->node.dmo.from = pcf_compile_reference(c, draft, PCF_ROLE_SOURCE, "fromAttr", "fromType");
    draft->node.dmo.to = pcf_compile_reference(c, draft, PCF_ROLE_TARGET, "toAttr", "toType");
}

static bool joins(const pcf_ec_class *relationship, const pcf_ec_class *from, const pcf_ec_class *to)
{
    return pcf_ec_end_accepts(relationship, PCF_EC_SOURCE, from) && pcf_ec_end_accepts(relationship, PCF_EC_TARGET, to);
}

/** Hold the nodes at the two ends to the relationship's constraints. The source node stands at `source_end`. */
static void check_ends(pcf_compiler *c, const pcf_node_draft *draft, pcf_ec_end source_end)
{
    const pcf_ec_class *cls = draft->node.dmo.cls;
    const pcf_ec_class *source = pcf_link_class(draft, PCF_ROLE_SOURCE);
    const pcf_ec_class *target = pcf_link_class(draft, PCF_ROLE_TARGET);
    pcf_ec_end target_end = pcf_ec_opposite(source_end);
    if (cls && source && target && draft->node.kind == PCF_NODE_RELATIONSHIP && !joins(cls, source, target) &&
        joins(cls, target, source)) {
        pcf_compile_error(c, PCF_DIAG_WRONG_END_CLASS, pcf_link_yaml(draft, PCF_ROLE_SOURCE),
                          "%s:%s goes from a %s:%s to a %s:%s, but this node has the opposite direction",
                          PCF_EC_NAME(cls), PCF_EC_NAME(target), PCF_EC_NAME(source));
        pcf_compile_hint(c, "swap 'source' with 'target', and swap 'fromAttr' with 'toAttr'");
        return;
    }
    pcf_require_end(c, pcf_link_yaml(draft, PCF_ROLE_SOURCE), cls, source_end, source);
    pcf_require_end(c, pcf_link_yaml(draft, PCF_ROLE_TARGET), cls, target_end, target);
}

void pcf_compile_relationship(pcf_compiler *c, pcf_node_draft *draft)
{
    pcf_dmo *dmo = &draft->node.dmo;
    compile_ends(c, draft);
    dmo->split = pcf_yaml_text(draft->dmo, "split");
    if (!dmo->cls || is_link_table(dmo->cls)) {
        check_ends(c, draft, PCF_EC_SOURCE);
        return;
    }
    pcf_compile_error(c, PCF_DIAG_WRONG_LINK_KIND, pcf_class_place(pcf_class_yaml(draft)),
                      "%s:%s is not a class for links between elements", PCF_EC_NAME(dmo->cls));
    if (pcf_ec_is_named(dmo->cls, "BisCore:ElementOwnsChildElements"))
        pcf_compile_hint(c, "add 'parent: {node: ..., relationship: %s:%s}' to the child's node",
                         PCF_EC_NAME(dmo->cls));
    pcf_compile_hint(c, "use a class that derives from BisCore:ElementRefersToElements, or for a navigation property "
                        "use 'kind: relatedElement' with 'ecProperty'");
}

/** A navigation property called `name` that a class at an end of `relationship` has. */
static const pcf_ec_property *navigation_at_ends(const pcf_ec_class *relationship, const char *name)
{
    for (size_t end = 0; end < PCF_COUNT(relationship->ends); end++) {
        for (size_t i = 0; i < relationship->ends[end].classes.count; i++) {
            const pcf_ec_property *property = pcf_ec_find_property(relationship->ends[end].classes.at[i], name);
            if (property && property->kind == PCF_EC_NAVIGATION && pcf_ec_is(relationship, property->relationship))
                return property;
        }
    }
    return NULL;
}

/** Where neither a target node nor a relationship says whose property it is. */
static const pcf_ec_property *standard_navigation(pcf_compiler *c, const pcf_node_draft *draft, const char *name)
{
    bool is_2d = pcf_ec_is_named(pcf_link_class(draft, PCF_ROLE_SOURCE), "BisCore:DrawingCategory");
    const pcf_ec_class *cls =
        pcf_standard_class(c, is_2d ? "BisCore:GeometricElement2d" : "BisCore:GeometricElement3d");
    bool is_left_out = !pcf_yaml_find(draft->dmo, "ecRelationship");
    return is_left_out && pcf_pairing_of(cls, name) ? pcf_ec_find_property(cls, name) : NULL;
}

const pcf_ec_property *pcf_find_navigation(pcf_compiler *c, const pcf_node_draft *draft)
{
    const char *name = pcf_yaml_text(draft->dmo, "ecProperty");
    const pcf_ec_class *holder = pcf_link_class(draft, PCF_ROLE_TARGET);
    if (!name || holder)
        return name ? pcf_ec_find_property(holder, name) : NULL;
    if (!draft->node.dmo.cls)
        return standard_navigation(c, draft, name);
    const pcf_ec_class *root = pcf_ec_root(draft->node.dmo.cls);
    const pcf_declaration *declaration = pcf_declaration_of(c, root);
    if (declaration && declaration->holder && pcf_same_name(declaration->holder->name, name))
        return declaration->holder;
    return navigation_at_ends(root, name);
}

static void report_no_navigation(pcf_compiler *c, const pcf_node_draft *draft, const pcf_yaml *name)
{
    const pcf_ec_class *holder = pcf_link_class(draft, PCF_ROLE_TARGET);
    const pcf_ec_class *source = pcf_link_class(draft, PCF_ROLE_SOURCE);
    const pcf_ec_class *cls = draft->node.dmo.cls;
    if (holder && source && pcf_ec_find_property(source, name->text)) {
        pcf_compile_error(c, PCF_DIAG_UNKNOWN_PROPERTY, name, "%s:%s has no property '%s'", PCF_EC_NAME(holder),
                          name->text);
        pcf_compile_hint(
            c, "swap 'source' with 'target' and 'fromAttr' with 'toAttr', because the target must have the property");
    } else if (holder) {
        if (!pcf_class_is_incomplete(c, holder))
            pcf_report_unknown_property(c, name, holder);
    } else if (pcf_is_located(draft, "toAttr", "toType") && cls) {
        pcf_compile_error(c, PCF_DIAG_UNKNOWN_PROPERTY, name,
                          "there is no navigation property '%s' for the relationship %s:%s", name->text,
                          PCF_EC_NAME(cls));
        pcf_compile_hint(
            c, "run 'pcf schema show' to list the properties of the classes at both ends of the relationship");
    } else if (pcf_is_located(draft, "toAttr", "toType") && !pcf_yaml_find(draft->dmo, "ecRelationship")) {
        pcf_compile_error(c, PCF_DIAG_MISSING_KEY, draft->dmo->key, "'dmo' needs 'ecRelationship' when %s",
                          pcf_is_locator(pcf_yaml_get(draft->dmo, "toAttr")) ? "'toAttr' is a locator"
                                                                             : "'toType' is ECEntity");
        pcf_compile_hint(c, "add 'ecRelationship', with the relationship class of the navigation property");
    }
}

/** Whether the property is stored through the node's relationship, which defaults to the property's own. */
static bool check_relationship(pcf_compiler *c, pcf_node_draft *draft, const pcf_yaml *name,
                               const pcf_ec_property *property)
{
    pcf_dmo *dmo = &draft->node.dmo;
    if (property->kind != PCF_EC_NAVIGATION) {
        pcf_compile_error(c, PCF_DIAG_WRONG_LINK_KIND, name, "'%s' is not a navigation property", property->name);
        pcf_compile_hint(c, "map this property under 'props' in the target node");
        return false;
    }
    if (!pcf_yaml_find(draft->dmo, "ecRelationship")) {
        dmo->cls = property->relationship;
        if (dmo->cls->modifier != PCF_EC_ABSTRACT)
            return true;
        pcf_compile_error(c, PCF_DIAG_MISSING_KEY, draft->dmo->key,
                          "'dmo' needs 'ecRelationship', because %s:%s is abstract", PCF_EC_NAME(dmo->cls));
        pcf_compile_hint(
            c,
            "add 'ecRelationship' with a subclass, for example BisCore:PhysicalElementIsOfType for a TypeDefinition");
        return false;
    }
    if (!dmo->cls || pcf_ec_is(dmo->cls, property->relationship))
        return true;
    pcf_compile_error(c, PCF_DIAG_WRONG_LINK_KIND, pcf_class_place(pcf_class_yaml(draft)),
                      "property '%s' uses the relationship %s:%s, and %s:%s does not derive from it", property->name,
                      PCF_EC_NAME(property->relationship), PCF_EC_NAME(dmo->cls));
    if (is_link_table(dmo->cls))
        pcf_compile_hint(c, "use 'kind: relationship' without 'ecProperty', because this class is for links");
    pcf_compile_hint(c, "use the relationship of the property, or a class that derives from it");
    return false;
}

/** Report if the sync, or the holder's own node, sets the property already. */
static void check_sole_writer(pcf_compiler *c, const pcf_node_draft *draft, const pcf_yaml *name)
{
    const pcf_ec_property *property = draft->node.dmo.navigation;
    const char *advice = pcf_managed_property(NULL, property->owner, property->name);
    if (advice) {
        pcf_compile_error(c, PCF_DIAG_MANAGED_PROPERTY, name, "property '%s' can only be set by the element's node",
                          property->name);
        pcf_compile_hint(c, "%s", advice);
    }
    const pcf_node *holder = draft->node.dmo.to.node;
    for (size_t i = 0; holder && i < holder->dmo.props.count; i++) {
        if (holder->dmo.props.at[i].property == property) {
            pcf_compile_error(c, PCF_DIAG_PROPERTY_SET_TWICE, name,
                              "property '%s' is also mapped under 'props' in node '%s'", property->name, holder->key);
            pcf_compile_hint(c, "remove the property from 'props', or remove this node");
        }
    }
}

/** Report what no pair could mend. Whether an element's own row gives it a parent too shows only in the data. */
static void check_parent_pairs(pcf_compiler *c, const pcf_node_draft *draft, const pcf_yaml *name)
{
    const pcf_node *parent = draft->node.dmo.from.node;
    const pcf_node *child = draft->node.dmo.to.node;
    if (child && pcf_ec_is_named(child->dmo.cls, "BisCore:SubCategory")) {
        pcf_compile_error(c, PCF_DIAG_PROPERTY_SET_TWICE, name,
                          "the sub-categories of node '%s' already get their parent from their rows", child->key);
        pcf_compile_hint(c, "remove this node, and give the category in the 'parentAttr' of '%s'", child->key);
    } else if (parent && child && parent->model && child->model && parent->model != child->model) {
        pcf_compile_error(
            c, PCF_DIAG_WRONG_MODEL, pcf_link_yaml(draft, PCF_ROLE_TARGET),
            "a child must be in the same model as its parent, but node '%s' is in '%s' and node '%s' is in '%s'",
            child->key, child->model->key, parent->key, parent->model->key);
        pcf_compile_hint(c, "put both nodes in one model, or link them with 'kind: relationship'");
    }
}

void pcf_compile_related_element(pcf_compiler *c, pcf_node_draft *draft)
{
    compile_ends(c, draft);
    const pcf_yaml *name = pcf_yaml_get(draft->dmo, "ecProperty");
    const pcf_ec_property *property = pcf_find_navigation(c, draft);
    if (name && !property)
        report_no_navigation(c, draft, name);
    if (!name || !property || !check_relationship(c, draft, name, property))
        return;
    draft->node.dmo.navigation = property;
    check_ends(c, draft, pcf_ec_value_end(property));
    pcf_pairing pairing = pcf_pairing_of(property->owner, property->name);
    if (pairing == PCF_PAIRS_PARENT)
        check_parent_pairs(c, draft, name);
    else if (!pairing)
        check_sole_writer(c, draft, name);
}

void pcf_compile_aspect(pcf_compiler *c, pcf_node_draft *draft)
{
    pcf_node *node = &draft->node;
    node->dmo.element = pcf_compile_reference(c, draft, PCF_ROLE_ELEMENT, "elementAttr", "elementType");
    if (pcf_ec_is_named(node->dmo.cls, "BisCore:ElementUniqueAspect")) {
        node->owner_relationship = pcf_standard_class(c, "BisCore:ElementOwnsUniqueAspect");
    } else if (pcf_ec_is_named(node->dmo.cls, "BisCore:ElementMultiAspect")) {
        node->owner_relationship = pcf_standard_class(c, "BisCore:ElementOwnsMultiAspects");
    } else if (node->dmo.cls && node->dmo.cls->modifier != PCF_EC_ABSTRACT) {
        pcf_compile_error(c, PCF_DIAG_WRONG_CLASS, pcf_class_place(pcf_class_yaml(draft)),
                          "%s:%s is not a unique aspect or a multi-aspect", PCF_EC_NAME(node->dmo.cls));
        pcf_compile_hint(c, "use the base class BisCore:ElementUniqueAspect for one aspect per element, or "
                            "BisCore:ElementMultiAspect for several");
    }
}
