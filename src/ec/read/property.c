/* Reading properties. */
#include "base/text.h"
#include "ec/read/reader.h"

static bool is_struct_kind(const pcf_ec_property *property)
{
    return property->kind == PCF_EC_STRUCT || property->kind == PCF_EC_STRUCT_ARRAY;
}

static bool is_class_of(const pcf_ec_item *item, pcf_ec_class_type type)
{
    return item && item->kind == PCF_EC_ITEM_CLASS && ((const pcf_ec_class *)item)->type == type;
}

static void hint_type(pcf_ec_reader *r, const pcf_ec_property *property, const char *name)
{
    static const char *const primitives[] = {"string",   "int",    "long",    "double", "boolean",
                                             "dateTime", "binary", "point2d", "point3d"};
    const pcf_ec_item *item = pcf_ec_lookup(r, name);
    if (is_struct_kind(property)) {
        pcf_hint(r->diags, "use an ECStructClass here, or use <ECProperty> or <ECArrayProperty> for other types");
    } else if (is_class_of(item, PCF_EC_STRUCT_CLASS)) {
        pcf_hint(r->diags, "use <ECStructProperty> or <ECStructArrayProperty> for a struct");
    } else {
        pcf_nearest nearest = {.wanted = name};
        for (size_t i = 0; i < PCF_COUNT(primitives); i++)
            pcf_nearest_offer(&nearest, primitives[i]);
        pcf_hint_name(r->diags, nearest.best);
        pcf_hint(r->diags, "use string, int, long, double, boolean, dateTime, binary, point2d, point3d "
                           "or an enumeration");
    }
}

static void read_type(pcf_ec_reader *r, const pcf_ec_node *node, pcf_ec_property *property)
{
    const char *name = pcf_ec_get_required(r, node, "typeName");
    bool wants_struct = is_struct_kind(property);
    if (!name || (!wants_struct && pcf_ec_primitive_parse(&property->type, name)))
        return;
    const pcf_ec_item *item = pcf_ec_lookup(r, name);
    if (wants_struct && is_class_of(item, PCF_EC_STRUCT_CLASS)) {
        property->struct_class = (const pcf_ec_class *)item;
    } else if (!wants_struct && item && item->kind == PCF_EC_ITEM_ENUMERATION) {
        property->enumeration = (const pcf_ec_enumeration *)item;
        property->type = property->enumeration->type;
    } else {
        if (!pcf_ec_read_unknown(r, PCF_DIAG_SCHEMA_UNKNOWN_TYPE, node, "typeName",
                                 wants_struct ? "struct type" : "primitive type", name, "it is read as string"))
            hint_type(r, property, name);
        property->kind = pcf_ec_is_array(property) ? PCF_EC_PRIMITIVE_ARRAY : PCF_EC_PRIMITIVE;
        property->type = PCF_EC_STRING;
    }
}

static void read_navigation(pcf_ec_reader *r, const pcf_ec_node *node, pcf_ec_property *property)
{
    const char *name = pcf_ec_get_required(r, node, "relationshipName");
    property->relationship = pcf_ec_resolve(r, node, "relationshipName", PCF_EC_ITEM_CLASS, name);
    if (property->relationship && property->relationship->type != PCF_EC_RELATIONSHIP_CLASS) {
        pcf_ec_read_error(r, PCF_DIAG_SCHEMA_UNKNOWN_ITEM, node, "relationshipName", "'%s' is not a relationship class",
                          name);
        pcf_hint(r->diags, "set 'relationshipName' to the name of an ECRelationshipClass");
    }
    if (pcf_ec_get_required(r, node, "direction"))
        property->direction =
            (pcf_ec_direction)pcf_ec_get_word(r, node, "direction", pcf_ec_directions, PCF_EC_FORWARD);
}

static void read_occurs(pcf_ec_reader *r, const pcf_ec_node *node, pcf_ec_property *property)
{
    property->min_occurs = (int32_t)pcf_ec_get_int(r, node, "minOccurs", 0).value;
    property->max_occurs = PCF_EC_UNBOUNDED;
    const char *most = pcf_ec_dom_get(node, "maxOccurs");
    /* Older tools write an unbounded maximum as the largest unsigned number. */
    if (most && !pcf_same_name(most, "unbounded") && strcmp(most, "4294967295") != 0)
        property->max_occurs = (int32_t)pcf_ec_get_int(r, node, "maxOccurs", property->min_occurs).value;
}

static void read_limits(pcf_ec_reader *r, const pcf_ec_node *node, pcf_ec_property *property)
{
    property->extended_type = pcf_ec_get_text(r, node, "extendedTypeName");
    property->min_length = pcf_ec_get_int(r, node, "minimumLength", 0);
    property->max_length = pcf_ec_get_int(r, node, "maximumLength", 0);
    property->min_value = pcf_ec_get_real(r, node, "minimumValue");
    property->max_value = pcf_ec_get_real(r, node, "maximumValue");
}

static void read_presentation(pcf_ec_reader *r, const pcf_ec_node *node, pcf_ec_property *property)
{
    property->label = pcf_ec_get_text(r, node, "displayLabel");
    property->description = pcf_ec_get_text(r, node, "description");
    property->read_only = pcf_ec_get_word(r, node, "readOnly", pcf_ec_booleans, false);
    property->priority = pcf_ec_get_priority(r, node);
    property->kind_of_quantity =
        pcf_ec_resolve(r, node, "kindOfQuantity", PCF_EC_ITEM_KIND_OF_QUANTITY, pcf_ec_dom_get(node, "kindOfQuantity"));

    const char *category = pcf_ec_dom_get(node, "category");
    const pcf_ec_item *item = category ? pcf_ec_lookup(r, category) : NULL;
    if (item && item->kind == PCF_EC_ITEM_PROPERTY_CATEGORY)
        property->category = (const pcf_ec_property_category *)item;
    else if (category)
        pcf_ec_read_warning(r, PCF_DIAG_SCHEMA_UNKNOWN_ITEM, node, "category",
                            "the property category '%s' was not found, so it is ignored", category);
}

static pcf_ec_property *declare(pcf_ec_reader *r, const pcf_ec_node *node, pcf_ec_class *cls, pcf_namemap *names)
{
    const char *name = pcf_ec_get_name(r, node, "propertyName");
    if (!name)
        return NULL;
    const pcf_ec_property *first = pcf_namemap_get(names, name);
    if (first) {
        pcf_ec_read_error(r, PCF_DIAG_SCHEMA_DUPLICATE, node, "propertyName", "%s.%s is already declared on line %d",
                          cls->item.name, name, first->place.line);
        pcf_hint(r->diags, "rename one of them (letter case is ignored in names)");
        return NULL;
    }
    pcf_ec_property *property = pcf_ec_add_property(cls, name);
    return pcf_ec_allocated(r, property && pcf_namemap_put(names, property->name, property)) ? property : NULL;
}

static void report_unknown_kind(pcf_ec_reader *r, const pcf_ec_node *node)
{
    if (pcf_ec_read_unknown(r, PCF_DIAG_SCHEMA_UNKNOWN_ELEMENT, node, NULL, "kind of property", node->name,
                            "it is ignored"))
        return;
    pcf_nearest nearest = {.wanted = node->name};
    pcf_nearest_offer(&nearest, "BaseClass");
    pcf_nearest_offer(&nearest, "ECCustomAttributes");
    for (const pcf_ec_word *tag = pcf_ec_property_tags; tag->word; tag++)
        pcf_nearest_offer(&nearest, tag->word);
    pcf_hint_name(r->diags, nearest.best);
    pcf_hint(r->diags, "use ECProperty, ECArrayProperty, ECStructProperty, ECStructArrayProperty or "
                       "ECNavigationProperty");
}

void pcf_ec_read_property(pcf_ec_reader *r, const pcf_ec_node *node, pcf_ec_class *cls, pcf_namemap *names)
{
    const pcf_ec_word *tag = pcf_ec_word_find(pcf_ec_property_tags, node->name);
    if (!tag) {
        report_unknown_kind(r, node);
        return;
    }
    pcf_ec_property *property = declare(r, node, cls, names);
    if (!property)
        return;
    property->place = node->place;
    property->kind = (pcf_ec_property_kind)tag->value;
    if (property->kind == PCF_EC_NAVIGATION)
        read_navigation(r, node, property);
    else
        read_type(r, node, property);
    if (pcf_ec_is_array(property))
        read_occurs(r, node, property);
    if (property->kind == PCF_EC_PRIMITIVE || property->kind == PCF_EC_PRIMITIVE_ARRAY)
        read_limits(r, node, property);
    read_presentation(r, node, property);
    pcf_ec_warn_unused_attributes(r, node);

    for (const pcf_ec_node *child = node->first_child; child; child = child->next) {
        if (pcf_ec_is_tag(child, "ECCustomAttributes"))
            pcf_ec_read_custom_attributes(r, child, &property->attributes);
        else
            pcf_ec_report_unknown_element(r, child);
    }
}
