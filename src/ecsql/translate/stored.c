/* The SQL that reads a class through its map.
 *
 * A class in a table-per-hierarchy has all its instances, those of subclasses too, in the same columns. Any other
 * class, such as a mixin, is a union of branches: one for each way in which the classes below it store what is used. */
#include "ecsql/translate/stored.h"

#include <assert.h>
#include <string.h>

enum { ID_USE, CLASS_USE }; /* The first two of `uses`, which every table of a class can answer. */

typedef struct branch {
    const char *select; /**< Up to the WHERE. */
    const char *class_column;
    ecsql_texts bases, exact;
} branch;

typedef PCF_LIST(branch) branches;

const pcf_class_map *ecsql_class_map(ecsql_context *c, const pcf_ec_class *cls)
{
    const pcf_class_map *map = NULL;
    ecsql_check(c, pcf_class_map_get(&map, c->imodel, cls, c->diags));
    return map;
}

static bool has_rows(const pcf_class_map *map)
{
    bool in_tables = map->strategy == PCF_MAP_OWN_TABLE || map->strategy == PCF_MAP_HIERARCHY ||
                     map->strategy == PCF_MAP_EXISTING_TABLE;
    return in_tables && map->tables.count > 0 && map->tables.at[0]->type != PCF_TABLE_VIRTUAL;
}

static bool is_hierarchy(const pcf_class_map *map)
{
    return map->strategy == PCF_MAP_HIERARCHY && has_rows(map);
}

static size_t position_of(const pcf_db_table *const *tables, size_t count, const pcf_db_table *table)
{
    size_t position = 0;
    while (position < count && tables[position] != table)
        position++;
    return position;
}

static size_t include_table(ecsql_context *c, ecsql_tables *tables, const pcf_db_table *table)
{
    size_t position = position_of(tables->at, tables->count, table);
    if (position == tables->count)
        ECSQL_PUSH(c, *tables, table);
    return position;
}

const char *ecsql_stored_use(ecsql_context *c, ecsql_stored *stored, const char *property_path)
{
    assert(!stored->is_written);
    if (stored->uses.count == 0) {
        ECSQL_PUSH(c, stored->uses, "ECInstanceId");
        ECSQL_PUSH(c, stored->uses, "ECClassId");
    }
    const pcf_property_column *column =
        is_hierarchy(stored->map) ? pcf_class_map_column(stored->map, property_path) : NULL;
    if (column && !column->is_virtual) {
        const ecsql_tables *tables = &stored->tables;
        if (stored->is_sealed && tables->count &&
            position_of(tables->at, tables->count, column->table) == tables->count)
            return ecsql_format(c, "%s_%d.\"%w\"", stored->alias, (int)include_table(c, &stored->late, column->table),
                                column->column);
        include_table(c, &stored->tables, column->table);
    }
    size_t use = 0;
    while (use < stored->uses.count && !pcf_same_name(stored->uses.at[use], property_path))
        use++;
    if (use == stored->uses.count)
        ECSQL_PUSH(c, stored->uses, property_path);
    return ecsql_format(c, "%s.c%d", stored->alias, (int)use);
}

const char *ecsql_stored_late_joins(ecsql_context *c, const ecsql_stored *stored)
{
    ecsql_texts joins = {0};
    for (size_t i = 0; i < stored->late.count; i++) {
        const pcf_db_table *table = stored->late.at[i];
        const char *alias = ecsql_format(c, "%s_%d", stored->alias, (int)i);
        ecsql_add(c, &joins, " LEFT JOIN main.\"%w\" %s ON %s.\"%w\" = %s.c%d", table->name, alias, alias,
                  table->id_column, stored->alias, ID_USE);
    }
    return ECSQL_JOIN(c, joins, "");
}

/* The tables of `map` that hold what is used, the one with the fewest rows first. */
static ecsql_tables needed_tables(ecsql_context *c, const ecsql_stored *stored, const pcf_class_map *map)
{
    ecsql_tables used = {0};
    for (size_t i = CLASS_USE + 1; i < stored->uses.count; i++) {
        const pcf_property_column *column = pcf_class_map_column(map, stored->uses.at[i]);
        if (column && !column->is_virtual)
            include_table(c, &used, column->table);
    }
    ecsql_tables tables = {0};
    for (size_t i = map->tables.count; i-- > 0;) {
        const pcf_db_table *table = map->tables.at[i];
        bool is_used = position_of(used.at, used.count, table) < used.count;
        bool is_fallback = !used.count && !tables.count && table->type != PCF_TABLE_OVERFLOW;
        if (is_used || is_fallback)
            ECSQL_PUSH(c, tables, table);
    }
    if (tables.count == 0)
        ECSQL_PUSH(c, tables, map->tables.at[0]);
    return tables;
}

static const char *column_sql(ecsql_context *c, const ecsql_tables *tables, const pcf_property_column *column)
{
    if (column && !column->is_virtual)
        return ecsql_format(c, "s%d.\"%w\"", (int)position_of(tables->at, tables->count, column->table),
                            column->column);
    /* A sealed relationship is the only class that a navigation value can have, so the class is not stored. */
    if (column && column->property && column->property->relationship)
        return ecsql_format(c, "%lld", column->property->relationship->item.id);
    return "NULL";
}

static branch new_branch(ecsql_context *c, const ecsql_stored *stored, const pcf_class_map *map,
                         const ecsql_tables *tables)
{
    const pcf_db_table *first = tables->at[0];
    branch made = {.class_column = first->class_column};
    ecsql_texts sql = {0};
    ecsql_add(c, &sql, "SELECT s0.\"%w\" c%d", first->id_column, ID_USE);
    if (first->class_column)
        ecsql_add(c, &sql, ", s0.\"%w\" c%d", first->class_column, CLASS_USE);
    else
        ecsql_add(c, &sql, ", %lld c%d", map->cls->item.id, CLASS_USE);
    for (size_t i = CLASS_USE + 1; i < stored->uses.count; i++)
        ecsql_add(c, &sql, ", %s c%d", column_sql(c, tables, pcf_class_map_column(map, stored->uses.at[i])), (int)i);

    ecsql_add(c, &sql, " FROM main.\"%w\" s0", first->name);
    for (size_t i = 1; i < tables->count; i++)
        ecsql_add(c, &sql, " JOIN main.\"%w\" s%d ON s%d.\"%w\" = s0.\"%w\"", tables->at[i]->name, (int)i, (int)i,
                  tables->at[i]->id_column, first->id_column);
    made.select = ECSQL_JOIN(c, sql, "");
    return made;
}

/* Whether every row of `table` is an instance of the class: no base of it is stored there. */
static bool owns_table(ecsql_context *c, const pcf_class_map *map, const pcf_db_table *table)
{
    if (table->type == PCF_TABLE_OVERFLOW)
        return false;
    for (size_t i = 0; i < map->cls->bases.count; i++) {
        const pcf_class_map *base = ecsql_class_map(c, map->cls->bases.at[i]);
        if (position_of(base->tables.at, base->tables.count, table) < base->tables.count)
            return false;
    }
    return true;
}

static void add_branch(ecsql_context *c, branches *all, const ecsql_stored *stored, const pcf_class_map *map)
{
    ecsql_tables tables = needed_tables(c, stored, map);
    branch made = new_branch(c, stored, map, &tables);
    bool with_subclasses = is_hierarchy(map) && !stored->only;
    if (with_subclasses && owns_table(c, map, tables.at[0]))
        made.class_column = NULL;

    size_t at = 0;
    while (at < all->count && strcmp(all->at[at].select, made.select) != 0)
        at++;
    if (at == all->count)
        ECSQL_PUSH(c, *all, made);
    ecsql_add(c, with_subclasses ? &all->at[at].bases : &all->at[at].exact, "%lld", map->cls->item.id);
}

/* Whether the branch of one of its bases reads `cls` already. */
static bool is_read_with_base(ecsql_context *c, const pcf_ec_class *cls, const pcf_ec_class *wanted)
{
    for (size_t i = 0; i < cls->bases.count; i++)
        if (pcf_ec_is(cls->bases.at[i], wanted) && is_hierarchy(ecsql_class_map(c, cls->bases.at[i])))
            return true;
    return false;
}

static branches find_branches(ecsql_context *c, const ecsql_stored *stored)
{
    branches all = {0};
    const pcf_ec_class *wanted = stored->map->cls;
    if (has_rows(stored->map))
        add_branch(c, &all, stored, stored->map);
    if (stored->only || is_hierarchy(stored->map) || stored->map->strategy == PCF_MAP_UNSUPPORTED)
        return all;

    const pcf_ec_set *set = pcf_imodel_schemas(c->imodel);
    for (size_t s = 0; s < set->schemas.count; s++) {
        const pcf_ec_schema *schema = set->schemas.at[s];
        for (size_t i = 0; i < schema->classes.count; i++) {
            const pcf_ec_class *cls = schema->classes.at[i];
            if (cls == wanted || !pcf_ec_is(cls, wanted) || is_read_with_base(c, cls, wanted))
                continue;
            const pcf_class_map *map = ecsql_class_map(c, cls);
            if (has_rows(map))
                add_branch(c, &all, stored, map);
        }
    }
    return all;
}

const char *ecsql_class_ids(ecsql_context *c, const ecsql_texts *bases, const ecsql_texts *exact)
{
    ecsql_texts tests = {0};
    if (bases->count)
        ecsql_add(c, &tests, "BaseClassId IN (%s)", ECSQL_JOIN(c, *bases, ", "));
    if (exact->count)
        ecsql_add(c, &tests, "ClassId IN (%s)", ECSQL_JOIN(c, *exact, ", "));
    return ecsql_format(c, "SELECT ClassId FROM main.ec_cache_ClassHierarchy WHERE %s", ECSQL_JOIN(c, tests, " OR "));
}

static const char *no_rows(ecsql_context *c, const ecsql_stored *stored)
{
    ecsql_texts columns = {0};
    for (size_t i = 0; i <= CLASS_USE || i < stored->uses.count; i++)
        ecsql_add(c, &columns, "NULL c%d", (int)i);
    return ecsql_format(c, "(SELECT %s WHERE 0)", ECSQL_JOIN(c, columns, ", "));
}

const char *ecsql_stored_sql(ecsql_context *c, ecsql_stored *stored)
{
    stored->is_written = true;
    branches all = find_branches(c, stored);
    if (all.count == 0)
        return no_rows(c, stored);
    ecsql_texts selects = {0};
    for (size_t i = 0; i < all.count; i++) {
        const branch *one = &all.at[i];
        if (one->class_column)
            ecsql_add(c, &selects, "%s WHERE %ss0.\"%w\" IN (%s)", one->select, stored->may_use_class_index ? "" : "+",
                      one->class_column, ecsql_class_ids(c, &one->bases, &one->exact));
        else
            ECSQL_PUSH(c, selects, one->select);
    }
    return ecsql_format(c, "(%s)", ECSQL_JOIN(c, selects, " UNION ALL "));
}
