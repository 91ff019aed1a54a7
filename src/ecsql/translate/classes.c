/* A class as a source: its columns, and the classes whose instances are not rows of their own. */
#include "ecsql/translate/classes.h"

#include "ecsql/translate/select.h"
#include "ecsql/translate/source.h"
#include "ecsql/translate/stored.h"
#include "ecsql/translate/value.h"

static const struct {
    const char *name;
    ecsql_kind kind;
} SYSTEM_PROPERTIES[] = {{"ECInstanceId", ECSQL_ID},       {"ECClassId", ECSQL_CLASS_ID},
                         {"SourceECInstanceId", ECSQL_ID}, {"SourceECClassId", ECSQL_CLASS_ID},
                         {"TargetECInstanceId", ECSQL_ID}, {"TargetECClassId", ECSQL_CLASS_ID}};

enum { OF_EVERY_CLASS = 2 }; /* The others are those of a relationship. */

static const char *view_query(const pcf_ec_class *cls)
{
    return pcf_ec_xml_text(pcf_ec_find_attribute(&cls->attributes, "ECDbMap:QueryView"), "Query");
}

/* Whether an end names a class that is mapped in an unknown way. The bases of `except`, which may be NULL, do not
 * count. */
static bool has_unsupported_end(ecsql_context *c, const pcf_ec_class *relationship, const pcf_ec_class *except)
{
    for (size_t end = 0; end < PCF_COUNT(relationship->ends); end++) {
        for (size_t i = 0; i < relationship->ends[end].classes.count; i++) {
            const pcf_ec_class *cls = relationship->ends[end].classes.at[i];
            if (!pcf_ec_is(except, cls) && ecsql_class_map(c, cls)->strategy == PCF_MAP_UNSUPPORTED)
                return true;
        }
    }
    return false;
}

static void add_system_columns(ecsql_context *c, ecsql_source *source, size_t from, size_t to)
{
    for (size_t i = from; i < to; i++)
        ECSQL_PUSH(c, source->columns,
                   (ecsql_column){.name = SYSTEM_PROPERTIES[i].name,
                                  .type = ecsql_type_of(SYSTEM_PROPERTIES[i].kind),
                                  .position = i});
}

static void add_property_columns(ecsql_context *c, ecsql_source *source)
{
    pcf_ec_properties properties = {0};
    ecsql_need(c, pcf_ec_all_properties(&properties, c->arena, source->cls));
    for (size_t i = 0; i < properties.count; i++) {
        const pcf_ec_property *property = properties.at[i];
        ecsql_column column = {.name = property->name, .type = ecsql_property_type(c, property)};
        column.is_unreadable = property->relationship && has_unsupported_end(c, property->relationship, source->cls);
        if (column.type->width > 0)
            ECSQL_PUSH(c, source->columns, column);
    }
}

static ecsql_source *stored_source(ecsql_context *c, const pcf_class_map *map, bool only)
{
    ecsql_source *source = ecsql_new_source(c, map->cls->item.name);
    source->cls = map->cls;
    source->stored = ECSQL_NEW(c, ecsql_stored);
    *source->stored = (ecsql_stored){.map = map, .alias = source->alias, .only = only};
    add_system_columns(c, source, 0, OF_EVERY_CLASS);
    return source;
}

/* The class whose instances share a table with those of `cls`, so that finding one by id needs no test of its class. */
static const pcf_ec_class *top_of_hierarchy(ecsql_context *c, const pcf_ec_class *cls)
{
    const pcf_ec_class *host = pcf_ec_mixin_host(cls);
    if (host)
        cls = host;
    while (cls->bases.count && ecsql_class_map(c, cls->bases.at[0])->strategy == PCF_MAP_HIERARCHY)
        cls = cls->bases.at[0];
    return cls;
}

const char *ecsql_end_class(ecsql_context *c, const pcf_ec_class *relationship, pcf_ec_end end, const char *id)
{
    const pcf_ec_constraint *constraint = &relationship->ends[end];
    const pcf_ec_class *cls = constraint->abstract_class;
    if (!cls && constraint->classes.count == 0)
        return "NULL";
    cls = top_of_hierarchy(c, cls ? cls : constraint->classes.at[0]);
    const ecsql_source *instances = stored_source(c, ecsql_class_map(c, cls), false);
    const char *class_id = ecsql_column_sql(c, instances, "ECClassId");
    const char *instance_id = ecsql_column_sql(c, instances, "ECInstanceId");
    return ecsql_format(c, "(SELECT %s FROM %s WHERE %s = %s)", class_id, ecsql_source_sql(c, instances), instance_id,
                        id);
}

static bool is_inherited(const pcf_ec_property *property)
{
    for (size_t i = 0; i < property->owner->bases.count; i++)
        if (pcf_ec_find_property(property->owner->bases.at[i], property->name))
            return true;
    return false;
}

/* The navigation properties that hold the instances of `relationship`, in view classes or in the others. */
static pcf_ec_properties find_holders(ecsql_context *c, const pcf_ec_class *relationship, bool in_views)
{
    pcf_ec_properties holders = {0};
    const pcf_ec_set *set = pcf_imodel_schemas(c->imodel);
    for (size_t s = 0; s < set->schemas.count; s++) {
        for (size_t k = 0; k < set->schemas.at[s]->classes.count; k++) {
            const pcf_ec_class *cls = set->schemas.at[s]->classes.at[k];
            for (size_t i = 0; i < cls->properties.count; i++) {
                const pcf_ec_property *property = cls->properties.at[i];
                if (property->relationship && pcf_ec_is(relationship, property->relationship) &&
                    !is_inherited(property) && (view_query(cls) != NULL) == in_views)
                    ECSQL_PUSH(c, holders, property);
            }
        }
    }
    return holders;
}

/* The instances of a relationship that one navigation property holds. Each has the id of its holder. */
static const char *held_instances(ecsql_context *c, const pcf_ec_class *relationship, bool only,
                                  const pcf_ec_property *property, size_t at)
{
    const ecsql_source *holder = ecsql_class_source(c, property->owner, false, at);
    const ecsql_column *column = ecsql_find_column(holder, property->name);
    bool is_link = column && column->type->kind == ECSQL_LINK;
    ecsql_value link = is_link ? ecsql_column_value(c, holder, column) : ecsql_null(c, ecsql_type_of(ECSQL_LINK));

    pcf_ec_end own = pcf_ec_holder_end(property);
    pcf_ec_end other = pcf_ec_opposite(own);
    const char *ids[2];
    const char *classes[2];
    ids[own] = ecsql_column_sql(c, holder, "ECInstanceId");
    classes[own] = ecsql_column_sql(c, holder, "ECClassId");
    ids[other] = link.parts[0];
    classes[other] = ecsql_end_class(c, property->relationship, other, link.parts[0]);

    ecsql_texts wanted[2] = {{0}};
    ecsql_add(c, &wanted[only], "%lld", relationship->item.id);
    return ecsql_format(c,
                        "SELECT %s c0_0, %s c1_0, %s c2_0, %s c3_0, %s c4_0, %s c5_0 FROM %s "
                        "WHERE %s IS NOT NULL AND %s IN (%s)",
                        ids[own], link.parts[1], ids[PCF_EC_SOURCE], classes[PCF_EC_SOURCE], ids[PCF_EC_TARGET],
                        classes[PCF_EC_TARGET], ecsql_source_sql(c, holder), link.parts[0], link.parts[1],
                        ecsql_class_ids(c, &wanted[false], &wanted[true]));
}

/* NULL if no property holds the relationship. */
static ecsql_source *navigation_source(ecsql_context *c, const pcf_ec_class *relationship, bool only, size_t at)
{
    /* A view that repeats a stored navigation property would repeat its instances. */
    pcf_ec_properties holders = find_holders(c, relationship, false);
    if (holders.count == 0)
        holders = find_holders(c, relationship, true);
    if (holders.count == 0)
        return NULL;

    ecsql_texts selects = {0};
    for (size_t i = 0; i < holders.count; i++)
        ECSQL_PUSH(c, selects, held_instances(c, relationship, only, holders.at[i], at));
    ecsql_source *source = ecsql_new_source(c, relationship->item.name);
    source->cls = relationship;
    source->sql = ecsql_format(c, "(%s)", ECSQL_JOIN(c, selects, " UNION ALL "));
    add_system_columns(c, source, 0, PCF_COUNT(SYSTEM_PROPERTIES));
    return source;
}

/* The columns of a view are its properties, each given by the column of that name in its query. */
static void match_view_columns(ecsql_context *c, ecsql_source *source, const ecsql_outputs *outputs)
{
    size_t kept = 0;
    for (size_t i = 0; i < source->columns.count; i++) {
        ecsql_column column = source->columns.at[i];
        column.position = 0;
        while (column.position < outputs->count && !pcf_same_name(outputs->at[column.position].name, column.name))
            column.position++;
        if (column.position == outputs->count)
            continue;
        if (outputs->at[column.position].value.type->width != column.type->width)
            ecsql_error(c, 0, PCF_DIAG_ECSQL_TYPE, "the property '%s' is not %s", column.name,
                        ecsql_type_name(column.type));
        source->columns.at[kept++] = column;
    }
    source->columns.count = kept;
}

static ecsql_source *view_source(ecsql_context *c, const pcf_ec_class *cls, size_t at)
{
    const pcf_ec_class *outer_view = c->view;
    if (!outer_view)
        c->view_at = at;
    c->view = cls;
    ecsql_result result = ecsql_translate_select(c, &(ecsql_scope){0}, ecsql_parse(c, view_query(cls)));

    ecsql_source *source = ecsql_new_source(c, cls->item.name);
    source->cls = cls;
    source->sql = ecsql_format(c, "(%s)", result.sql);
    add_system_columns(c, source, 0, OF_EVERY_CLASS);
    add_property_columns(c, source);
    if (cls->type == PCF_EC_RELATIONSHIP_CLASS)
        add_system_columns(c, source, OF_EVERY_CLASS, PCF_COUNT(SYSTEM_PROPERTIES));
    match_view_columns(c, source, &result.outputs);
    c->view = outer_view;
    return source;
}

static ecsql_source *mapped_source(ecsql_context *c, const pcf_class_map *map, bool only, size_t at)
{
    const pcf_ec_class *cls = map->cls;
    bool is_relationship = cls->type == PCF_EC_RELATIONSHIP_CLASS;
    if (is_relationship && has_unsupported_end(c, cls, NULL)) {
        pcf_class_map *unsupported = ECSQL_NEW(c, pcf_class_map);
        *unsupported = (pcf_class_map){.cls = cls, .strategy = PCF_MAP_UNSUPPORTED};
        map = unsupported;
    }
    bool is_held = map->strategy == PCF_MAP_KEY_IN_SOURCE || map->strategy == PCF_MAP_KEY_IN_TARGET;
    ecsql_source *source = is_held ? navigation_source(c, cls, only, at) : NULL;
    if (source)
        return source;

    if (map->strategy == PCF_MAP_UNSUPPORTED) {
        pcf_place place = ecsql_place(c->statement, c->view ? c->view_at : at);
        pcf_warn(c->diags, PCF_DIAG_ECSQL_UNKNOWN_MAPPING, &place,
                 "%s:%s gives no rows, because newer software stored it in a way that pcf cannot read",
                 PCF_EC_NAME(cls));
    }
    source = stored_source(c, map, only);
    add_property_columns(c, source);
    if (is_relationship)
        add_system_columns(c, source, OF_EVERY_CLASS, PCF_COUNT(SYSTEM_PROPERTIES));
    return source;
}

ecsql_source *ecsql_class_source(ecsql_context *c, const pcf_ec_class *cls, bool only, size_t at)
{
    const pcf_class_map *map = ecsql_class_map(c, cls);
    bool is_view = view_query(cls) && map->strategy != PCF_MAP_UNSUPPORTED;
    if (map->strategy == PCF_MAP_NONE && !is_view) {
        ecsql_error(c, at, PCF_DIAG_ECSQL_NOT_A_TABLE,
                    "cannot select from %s:%s, because this class has no stored rows", PCF_EC_NAME(cls));
        if (cls->type == PCF_EC_STRUCT_CLASS)
            pcf_hint(c->diags, "select the property that contains this struct");
        ecsql_stop(c);
    }
    ecsql_enter(c, at);
    ecsql_source *source = is_view ? view_source(c, cls, at) : mapped_source(c, map, only, at);
    ecsql_leave(c);
    return source;
}
