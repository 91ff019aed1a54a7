/* The mappings of a DMO: those under `props`, and those that declared properties imply. */
#include <string.h>

#include "connector/inline/inline.h"
#include "connector/nodes/dmo.h"
#include "connector/schemas.h"

static const char use_placement[] = "use 'placement' under 'dmo', in the node of a 3d element";
static const char use_geometry[] = "use 'geometry' under 'dmo', in the node of a 3d element";

/** Properties that the sync sets. With `when`, it does so only if the DMO has that key. */
static const struct managed {
    const char *cls, *name, *advice, *when;
} managed[] = {
    {"BisCore:Element", "Model", "use 'model' or 'parent' on the node"},
    {"BisCore:Element", "Parent", "use 'parent' on the node and 'parentAttr' under 'dmo'"},
    {"BisCore:Element", "CodeSpec", "map 'CodeValue' to set the text of the code"},
    {"BisCore:Element", "CodeScope", "map 'CodeValue' to set the text of the code"},
    {"BisCore:Element", "FederationGuid",
     "declare another property for your GUID, because the sync calculates this GUID from the row's identity"},
    {"BisCore:Element", "LastMod",
     "declare another property for your date, because this property is the time of the last change"},
    {"BisCore:GeometricElement", "Category", "use 'category' on the node and 'categoryAttr' under 'dmo'"},
    {"BisCore:GeometricElement3d", "InSpatialIndex",
     "remove this mapping, because the element's model decides the value"},
    {"BisCore:GeometricElement", "GeometryStream", use_geometry},
    {"BisCore:GeometricElement", "Origin", use_placement},
    {"BisCore:GeometricElement3d", "Yaw", use_placement},
    {"BisCore:GeometricElement3d", "Pitch", use_placement},
    {"BisCore:GeometricElement3d", "Roll", use_placement},
    {"BisCore:GeometricElement2d", "Rotation", use_placement},
    {"BisCore:GeometricElement", "BBoxLow", use_geometry},
    {"BisCore:GeometricElement", "BBoxHigh", use_geometry},
    {"BisCore:GeometryPart", "GeometryStream", use_geometry},
    {"BisCore:ElementAspect", "Element", "use 'element' on the node and 'elementAttr' under 'dmo'"},
    {"BisCore:SubCategory", "Properties", "remove 'color', or remove this mapping", "color"},
};

const char *pcf_managed_property(const pcf_yaml *dmo, const pcf_ec_class *cls, const char *name)
{
    for (size_t i = 0; i < PCF_COUNT(managed); i++) {
        const struct managed *one = &managed[i];
        if (pcf_same_name(name, one->name) && pcf_ec_is_named(cls, one->cls) &&
            (!one->when || pcf_yaml_find(dmo, one->when)))
            return one->advice;
    }
    return NULL;
}

static bool may_map(pcf_compiler *c, const pcf_node_draft *draft, const pcf_yaml *at, const pcf_ec_property *property)
{
    const char *advice = pcf_managed_property(draft->dmo, draft->node.dmo.cls, property->name);
    if (advice) {
        pcf_compile_error(c, PCF_DIAG_MANAGED_PROPERTY, at, "property '%s' is set by the sync, so it cannot be mapped",
                          property->name);
        pcf_compile_hint(c, "%s", advice);
    }
    return !advice;
}

/** A navigation property stores its own relationship's class, which therefore must be one that has instances. */
static void check_navigation(pcf_compiler *c, const pcf_yaml *entry, const pcf_ec_property *property)
{
    if (property->kind != PCF_EC_NAVIGATION || property->relationship->modifier != PCF_EC_ABSTRACT)
        return;
    pcf_compile_error(c, PCF_DIAG_ABSTRACT_CLASS, entry->key,
                      "property '%s' uses the abstract relationship %s:%s, so it cannot be mapped under 'props'",
                      property->name, PCF_EC_NAME(property->relationship));
    pcf_compile_hint(c, "set the property with a node of kind relatedElement, and give a subclass in 'ecRelationship'");
}

/** For an abstract relationship, the one direct subclass in its schema that `holder` can use; or NULL. */
static const pcf_ec_class *usual_relationship(const pcf_ec_property *property, const pcf_ec_class *holder)
{
    const pcf_ec_class *base = property->relationship;
    const pcf_ec_schema *schema = base->item.schema;
    pcf_ec_end end = pcf_ec_holder_end(property);
    const pcf_ec_class *found = NULL;
    size_t fitting = 0;
    for (size_t i = 0; base->modifier == PCF_EC_ABSTRACT && i < schema->classes.count; i++) {
        const pcf_ec_class *cls = schema->classes.at[i];
        if (cls->bases.count == 0 || cls->bases.at[0] != base || cls->modifier == PCF_EC_ABSTRACT ||
            !pcf_ec_end_accepts(cls, end, holder))
            continue;
        found = cls;
        fitting++;
    }
    return fitting == 1 ? found : NULL;
}

static void append_mapping(pcf_compiler *c, pcf_dmo *dmo, const pcf_ec_property *property, pcf_slot slot)
{
    const pcf_ec_enumeration *enumeration = property->enumeration;
    bool is_inline = enumeration && enumeration->item.schema == c->dynamic;
    PCF_APPEND(c, dmo->props, (pcf_mapping){property, slot, .choices = is_inline ? enumeration : NULL});
}

static bool has_unit(const pcf_node_draft *draft, const pcf_ec_property *property)
{
    const pcf_yaml *units = pcf_yaml_get(draft->dmo, "units");
    for (size_t i = 0; i < pcf_yaml_count(units); i++) {
        if (pcf_same_name(units->items.at[i]->name, property->name))
            return true;
    }
    return false;
}

static void add_located(pcf_compiler *c, pcf_node_draft *draft, const pcf_yaml *entry, const pcf_ec_property *property)
{
    pcf_dmo *dmo = &draft->node.dmo;
    const pcf_locator_spec *locator = pcf_add_locator(c, dmo, entry);
    if (!property || !locator || !may_map(c, draft, entry->key, property))
        return;
    if (property->kind != PCF_EC_NAVIGATION) {
        pcf_compile_error(c, PCF_DIAG_WRONG_FORM, entry->key,
                          "'%s' is not a navigation property, so its value cannot be a locator", property->name);
        pcf_compile_hint(c, "give an attribute, or write {value: ...} around the mapping to use it as a fixed value");
        return;
    }
    /* The ends of an inline relationship may not be settled yet. */
    bool is_inline = property->relationship->item.schema == c->dynamic;
    const pcf_ec_class *relationship = is_inline ? NULL : usual_relationship(property, dmo->cls);
    if (!relationship)
        check_navigation(c, entry, property);
    PCF_APPEND(c, dmo->props, (pcf_mapping){property, locator->slots.first, locator, .relationship = relationship});
}

static void add_mapping(pcf_compiler *c, pcf_node_draft *draft, const pcf_yaml *entry)
{
    pcf_dmo *dmo = &draft->node.dmo;
    const pcf_ec_property *property = dmo->cls ? pcf_ec_find_property(dmo->cls, entry->name) : NULL;
    if (!property && dmo->cls && !pcf_class_is_incomplete(c, dmo->cls))
        pcf_report_unknown_property(c, entry->key, dmo->cls);
    if (entry->bad || entry->kind == PCF_YAML_NULL)
        return;
    if (pcf_is_locator(entry)) {
        add_located(c, draft, entry, property);
        return;
    }
    pcf_slot slot = pcf_add_value(c, dmo, entry);
    if (!property || slot == PCF_NO_SLOT || !may_map(c, draft, entry->key, property))
        return;
    pcf_keep_as_typed(&dmo->values.at[slot], property);
    /* 1.5 kW is a whole number of watts. */
    if ((property->type == PCF_EC_INT || property->type == PCF_EC_LONG) && has_unit(draft, property))
        pcf_check_literal(c, entry,
                          &(pcf_ec_property){.name = property->name, .kind = property->kind, .type = PCF_EC_DOUBLE});
    else
        pcf_check_literal(c, entry, property);
    check_navigation(c, entry, property);
    append_mapping(c, dmo, property, slot);
}

static void add_implied(pcf_compiler *c, pcf_node_draft *draft, pcf_namemap *mapped, const pcf_declaration *declaration)
{
    if (declaration->base)
        add_implied(c, draft, mapped, declaration->base);
    pcf_dmo *dmo = &draft->node.dmo;
    for (size_t i = 0; i < declaration->cls->properties.count; i++) {
        pcf_ec_property *declared = declaration->cls->properties.at[i];
        if (declared->kind == PCF_EC_NAVIGATION || pcf_namemap_get(mapped, declared->name) ||
            !pcf_compile_allocated(c, pcf_namemap_put(mapped, declared->name, declared)))
            continue;
        const pcf_ec_property *property = pcf_ec_find_property(dmo->cls, declared->name);
        if (may_map(c, draft, pcf_class_place(pcf_class_yaml(draft)), property)) {
            pcf_slot slot = pcf_add_attribute(c, dmo, declared->name, declared->place);
            append_mapping(c, dmo, property, slot);
        }
    }
}

void pcf_compile_props(pcf_compiler *c, pcf_node_draft *draft)
{
    const pcf_yaml *props = pcf_yaml_get(draft->dmo, "props");
    pcf_namemap mapped = {0};
    for (size_t i = 0; i < pcf_yaml_count(props); i++) {
        pcf_yaml *entry = props->items.at[i];
        const pcf_yaml *first = pcf_namemap_get(&mapped, entry->name);
        if (first) {
            pcf_compile_error(c, PCF_DIAG_DUPLICATE_YAML_KEY, entry->key,
                              "property '%s' is mapped twice, first on line %d", entry->name, first->key->line);
            pcf_compile_hint(c, "remove one of them (letter case is ignored in property names)");
        } else if (pcf_compile_allocated(c, pcf_namemap_put(&mapped, entry->name, entry))) {
            add_mapping(c, draft, entry);
        }
    }
    const pcf_declaration *declaration = pcf_declaration_of(c, draft->node.dmo.cls);
    if (declaration && draft->node.kind != PCF_NODE_RELATED_ELEMENT)
        add_implied(c, draft, &mapped, declaration);
    pcf_namemap_free(&mapped);
}
