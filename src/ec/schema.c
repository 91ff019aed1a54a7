/* Building a set of schemas, and finding things in it by name. */
#include "ec/schema.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"

static const size_t item_sizes[] = {
    [PCF_EC_ITEM_CLASS] = sizeof(pcf_ec_class),
    [PCF_EC_ITEM_ENUMERATION] = sizeof(pcf_ec_enumeration),
    [PCF_EC_ITEM_KIND_OF_QUANTITY] = sizeof(pcf_ec_kind_of_quantity),
    [PCF_EC_ITEM_PROPERTY_CATEGORY] = sizeof(pcf_ec_property_category),
    [PCF_EC_ITEM_UNIT_SYSTEM] = sizeof(pcf_ec_unit_system),
    [PCF_EC_ITEM_PHENOMENON] = sizeof(pcf_ec_phenomenon),
    [PCF_EC_ITEM_UNIT] = sizeof(pcf_ec_unit),
    [PCF_EC_ITEM_FORMAT] = sizeof(pcf_ec_format),
};

/* The first spelling of a type is the one that we write. */
static const struct {
    const char *name;
    pcf_ec_primitive type;
} primitives[] = {
    {"string", PCF_EC_STRING},   {"int", PCF_EC_INT},
    {"long", PCF_EC_LONG},       {"double", PCF_EC_DOUBLE},
    {"boolean", PCF_EC_BOOLEAN}, {"dateTime", PCF_EC_DATETIME},
    {"binary", PCF_EC_BINARY},   {"point2d", PCF_EC_POINT2D},
    {"point3d", PCF_EC_POINT3D}, {"Bentley.Geometry.Common.IGeometry", PCF_EC_IGEOMETRY},
    {"bool", PCF_EC_BOOLEAN},
};

pcf_ec_set *pcf_ec_set_new(void)
{
    return calloc(1, sizeof(pcf_ec_set));
}

void pcf_ec_set_free(pcf_ec_set *set)
{
    if (!set)
        return;
    for (size_t i = 0; i < set->schemas.count; i++)
        pcf_namemap_free(&set->schemas.at[i]->items_by_name);
    pcf_arena_free(&set->arena);
    free(set);
}

pcf_ec_schema *pcf_ec_add_schema(pcf_ec_set *set, const char *name, const char *alias)
{
    pcf_ec_schema *schema = PCF_NEW(&set->arena, pcf_ec_schema);
    if (!schema)
        return NULL;
    *schema = (pcf_ec_schema){.set = set, .version = {.read = 1}, .xml_major = 3, .xml_minor = 2};
    schema->name = pcf_arena_strdup(&set->arena, name);
    schema->alias = pcf_arena_strdup(&set->arena, alias ? alias : name);
    return schema->name && schema->alias && PCF_PUSH(&set->arena, set->schemas, schema) ? schema : NULL;
}

void *pcf_ec_add_item(pcf_ec_schema *schema, pcf_ec_item_kind kind, const char *name)
{
    assert(!pcf_namemap_get(&schema->items_by_name, name));
    pcf_arena *arena = &schema->set->arena;
    pcf_ec_item *item = pcf_arena_alloc(arena, 1, item_sizes[kind]);
    if (!item)
        return NULL;
    *item = (pcf_ec_item){.kind = kind, .schema = schema, .name = pcf_arena_strdup(arena, name)};
    if (!item->name || !PCF_PUSH(arena, schema->items, item))
        return NULL;
    if (kind == PCF_EC_ITEM_CLASS && !PCF_PUSH(arena, schema->classes, (pcf_ec_class *)item))
        return NULL;
    return pcf_namemap_put(&schema->items_by_name, item->name, item) ? item : NULL;
}

pcf_ec_property *pcf_ec_add_property(pcf_ec_class *cls, const char *name)
{
    pcf_arena *arena = &cls->item.schema->set->arena;
    pcf_ec_property *property = PCF_NEW(arena, pcf_ec_property);
    if (!property)
        return NULL;
    property->owner = cls;
    property->name = pcf_arena_strdup(arena, name);
    return property->name && PCF_PUSH(arena, cls->properties, property) ? property : NULL;
}

bool pcf_ec_add_reference(pcf_ec_schema *schema, pcf_ec_schema *other)
{
    assert(schema->set == other->set);
    for (size_t i = 0; i < schema->references.count; i++)
        if (schema->references.at[i] == other)
            return true;
    return schema == other || PCF_PUSH(&schema->set->arena, schema->references, other);
}

pcf_ec_version pcf_ec_declared_version(const pcf_ec_schema *schema, const pcf_ec_schema *reference)
{
    for (size_t i = 0; i < schema->requirements.count; i++)
        if (schema->requirements.at[i].reference == reference)
            return schema->requirements.at[i].version;
    return (pcf_ec_version){0};
}

static pcf_ec_schema *find_schema(const pcf_ec_set *set, const char *name, size_t size)
{
    for (size_t i = 0; i < set->schemas.count; i++)
        if (pcf_text_is(name, size, set->schemas.at[i]->name))
            return set->schemas.at[i];
    for (size_t i = 0; i < set->schemas.count; i++)
        if (pcf_text_is(name, size, set->schemas.at[i]->alias))
            return set->schemas.at[i];
    return NULL;
}

pcf_ec_schema *pcf_ec_find_schema(const pcf_ec_set *set, const char *name)
{
    return find_schema(set, name, strlen(name));
}

pcf_ec_schema *pcf_ec_schema_named(const pcf_ec_set *set, const char *name)
{
    pcf_ec_schema *schema = pcf_ec_find_schema(set, name);
    return schema && pcf_same_name(schema->name, name) ? schema : NULL;
}

void *pcf_ec_find_item(const pcf_ec_schema *schema, pcf_ec_item_kind kind, const char *name)
{
    pcf_ec_item *item = schema ? pcf_namemap_get(&schema->items_by_name, name) : NULL;
    return item && item->kind == kind ? item : NULL;
}

pcf_ec_class *pcf_ec_find_class(const pcf_ec_set *set, const char *full_name)
{
    size_t size = strcspn(full_name, ":.");
    if (!full_name[size])
        return NULL;
    return pcf_ec_find_item(find_schema(set, full_name, size), PCF_EC_ITEM_CLASS, full_name + size + 1);
}

pcf_ec_class *pcf_ec_counterpart(const pcf_ec_set *set, const pcf_ec_class *cls)
{
    if (!cls)
        return NULL;
    return pcf_ec_find_item(pcf_ec_schema_named(set, cls->item.schema->name), PCF_EC_ITEM_CLASS, cls->item.name);
}

bool pcf_ec_same_item(const pcf_ec_item *a, const pcf_ec_item *b)
{
    return a && b ? pcf_same_name(a->name, b->name) && pcf_same_name(a->schema->name, b->schema->name) : a == b;
}

bool pcf_ec_item_is(const pcf_ec_item *item, const char *full_name)
{
    size_t size = strcspn(full_name, ":.");
    return full_name[size] && pcf_same_name(item->name, full_name + size + 1) &&
           pcf_text_is(full_name, size, item->schema->name);
}

const pcf_ec_xml *pcf_ec_find_attribute(const pcf_ec_attributes *attributes, const char *full_name)
{
    for (size_t i = 0; i < attributes->count; i++)
        if (pcf_ec_item_is(&attributes->at[i].cls->item, full_name))
            return attributes->at[i].body;
    return NULL;
}

const pcf_ec_xml *pcf_ec_xml_child(const pcf_ec_xml *parent, const char *name)
{
    for (size_t i = 0; parent && i < parent->children.count; i++)
        if (pcf_same_name(parent->children.at[i]->name, name))
            return parent->children.at[i];
    return NULL;
}

const char *pcf_ec_xml_text(const pcf_ec_xml *parent, const char *name)
{
    const pcf_ec_xml *child = pcf_ec_xml_child(parent, name);
    return child ? child->text : NULL;
}

const char *pcf_ec_near_enumerator(const pcf_ec_enumeration *enumeration, const char *text)
{
    pcf_nearest nearest = {.wanted = text};
    for (size_t i = 0; i < enumeration->enumerators.count; i++) {
        const pcf_ec_enumerator *one = &enumeration->enumerators.at[i];
        const char *const spellings[] = {one->string, one->label, one->name};
        for (size_t k = 0; k < PCF_COUNT(spellings); k++)
            if (spellings[k])
                pcf_nearest_offer(&nearest, spellings[k]);
    }
    return nearest.best;
}

const char *pcf_ec_near_property(const pcf_ec_class *cls, const char *name)
{
    pcf_nearest nearest = {.wanted = name};
    pcf_ec_lineage lineage;
    (void)pcf_ec_trace_lineage(&lineage, cls);
    for (size_t i = lineage.count; i-- > 0;)
        for (size_t k = 0; k < lineage.at[i]->properties.count; k++)
            pcf_nearest_offer(&nearest, lineage.at[i]->properties.at[k]->name);
    return nearest.best;
}

const char *pcf_ec_near_item(const pcf_ec_schema *schema, pcf_ec_item_kind kind, const char *name)
{
    pcf_nearest nearest = {.wanted = name};
    for (size_t i = 0; i < schema->items.count; i++)
        if (schema->items.at[i]->kind == kind)
            pcf_nearest_offer(&nearest, schema->items.at[i]->name);
    return nearest.best;
}

const char *pcf_ec_primitive_name(pcf_ec_primitive type)
{
    for (size_t i = 0; i < PCF_COUNT(primitives); i++)
        if (primitives[i].type == type)
            return primitives[i].name;
    return "unknown";
}

bool pcf_ec_primitive_parse(pcf_ec_primitive *out, const char *name)
{
    for (size_t i = 0; i < PCF_COUNT(primitives); i++) {
        if (pcf_same_name(primitives[i].name, name)) {
            *out = primitives[i].type;
            return true;
        }
    }
    return false;
}

bool pcf_ec_is_valid_name(const char *name)
{
    if (!*name || pcf_is_digit(*name))
        return false;
    for (; *name; name++) {
        char c = pcf_lower(*name);
        if (c != '_' && !pcf_is_digit(c) && (c < 'a' || c > 'z'))
            return false;
    }
    return true;
}
