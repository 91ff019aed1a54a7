/* Reading custom attributes. */
#include "base/text.h"
#include "ec/read/reader.h"

/* The namespace is `Schema.version`. As in the engine, that schema becomes a reference if it is not one. */
static const pcf_ec_schema *schema_of(pcf_ec_reader *r, const pcf_ec_node *node)
{
    const char *space = pcf_ec_dom_get(node, "xmlns");
    const char *name = space ? pcf_ec_trimmed(r, space, strcspn(space, ".")) : r->schema->name;
    if (pcf_same_name(name, r->schema->name))
        return r->schema;
    if (pcf_ec_is_valid_name(name))
        return pcf_ec_require(r, node, name, NULL);
    pcf_ec_read_error(r, PCF_DIAG_SCHEMA_BAD_VALUE, node, "xmlns", "'%s' is not a valid schema name", space);
    pcf_hint(r->diags, "write the schema and its version, such as CoreCustomAttributes.01.00.03");
    return NULL;
}

static const pcf_ec_class *class_of(pcf_ec_reader *r, const pcf_ec_node *node)
{
    const pcf_ec_schema *schema = schema_of(r, node);
    if (!schema)
        return NULL;
    const pcf_ec_class *cls = pcf_ec_find_item(schema, PCF_EC_ITEM_CLASS, node->name);
    if (cls && cls->type == PCF_EC_ATTRIBUTE_CLASS)
        return cls;
    if (!pcf_ec_dom_get(node, "xmlns")) {
        if (pcf_ec_read_warning(r, PCF_DIAG_SCHEMA_UNKNOWN_ITEM, node, NULL,
                                "the custom attribute '%s' is ignored, because its schema is not given", node->name))
            pcf_hint(r->diags, "add the schema, for example xmlns=\"CoreCustomAttributes.01.00.03\"");
        return NULL;
    }
    pcf_ec_read_error(r, PCF_DIAG_SCHEMA_UNKNOWN_ITEM, node, NULL, "schema '%s' has no custom attribute class '%s'",
                      schema->name, node->name);
    pcf_nearest nearest = {.wanted = node->name};
    for (size_t i = 0; i < schema->classes.count; i++)
        if (schema->classes.at[i]->type == PCF_EC_ATTRIBUTE_CLASS)
            pcf_nearest_offer(&nearest, schema->classes.at[i]->item.name);
    pcf_hint_name(r->diags, nearest.best);
    return NULL;
}

static void check_map_strategy(pcf_ec_reader *r, const pcf_ec_node *class_map)
{
    static const pcf_ec_word strategies[] = {
        {"NotMapped"}, {"OwnTable"}, {"TablePerHierarchy"}, {"ExistingTable"}, {0}};
    for (const pcf_ec_node *node = class_map->first_child; node; node = node->next)
        if (pcf_ec_is_tag(node, "MapStrategy") && !pcf_ec_word_find(strategies, node->text) &&
            !pcf_ec_read_unknown(r, PCF_DIAG_SCHEMA_UNKNOWN_VALUE, node, NULL, "map strategy", node->text,
                                 "the class is still read"))
            pcf_hint(r->diags, "use one of NotMapped, OwnTable, TablePerHierarchy, ExistingTable");
}

/* An iModel forgets the aliases that a file declared, so a mixin must name its class by that schema's own alias. */
static void respell_applies_to(pcf_ec_reader *r, pcf_ec_xml *is_mixin)
{
    for (size_t i = 0; i < is_mixin->children.count; i++) {
        pcf_ec_xml *child = is_mixin->children.at[i];
        if (!pcf_same_name(child->name, "AppliesToEntityClass") || !strchr(child->text, ':'))
            continue;
        const pcf_ec_item *item = pcf_ec_lookup(r, pcf_ec_trimmed(r, child->text, strlen(child->text)));
        const char *text = item ? pcf_arena_printf(r->arena, "%s:%s", item->schema->alias, item->name) : child->text;
        if (pcf_ec_allocated(r, text != NULL))
            child->text = text;
    }
}

static void read_attribute(pcf_ec_reader *r, const pcf_ec_node *node, pcf_ec_attributes *attributes)
{
    const pcf_ec_class *cls = class_of(r, node);
    pcf_ec_xml *body = cls ? pcf_ec_dom_body(r->arena, node) : NULL;
    if (!cls || !pcf_ec_allocated(r, body != NULL))
        return;
    if (pcf_ec_item_is(&cls->item, "ECDbMap:ClassMap"))
        check_map_strategy(r, node);
    if (pcf_ec_item_is(&cls->item, "CoreCustomAttributes:IsMixin"))
        respell_applies_to(r, body);

    pcf_ec_attribute attribute = {.cls = cls, .body = body, .place = node->place};
    for (size_t i = 0; i < attributes->count; i++) {
        if (attributes->at[i].cls == cls) {
            pcf_ec_read_warning(r, PCF_DIAG_SCHEMA_DUPLICATE, node, NULL,
                                "this custom attribute '%s' replaces the one on line %d", cls->item.name,
                                attributes->at[i].place.line);
            attributes->at[i] = attribute;
            return;
        }
    }
    pcf_ec_allocated(r, PCF_PUSH(r->arena, *attributes, attribute));
}

void pcf_ec_read_custom_attributes(pcf_ec_reader *r, const pcf_ec_node *node, pcf_ec_attributes *attributes)
{
    for (const pcf_ec_node *child = node->first_child; child; child = child->next)
        read_attribute(r, child, attributes);
}
