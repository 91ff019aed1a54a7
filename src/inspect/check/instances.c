/* Checking each instance against its class: that the class may have instances, its rows, and the types of its values.
 *
 * Work goes class by class through the index on each table's class id, so a row is read a fixed number of times. */
#include "inspect/check/check.h"

#include <stdlib.h>

#include "base/text.h"

void pcf_check_rows_of(pcf_buf *sql, const pcf_class_map *map, const pcf_db_table *table)
{
    pcf_buf_puts(sql, " FROM ");
    pcf_buf_sql_name(sql, table->name);
    pcf_buf_puts(sql, " AS it WHERE ");
    if (table->class_column) {
        pcf_buf_puts(sql, "it.");
        pcf_buf_sql_name(sql, table->class_column);
        pcf_buf_printf(sql, " = %" PRId64, map->cls->item.id);
    } else {
        pcf_buf_puts(sql, "1");
    }
}

static pcf_status check_rows(pcf_checker *checker, const pcf_class_map *map)
{
    const pcf_db_table *primary = map->tables.at[0];
    for (size_t i = 1; i < map->tables.count && primary->class_column; i++) {
        const pcf_db_table *table = map->tables.at[i];
        if (!table->class_column)
            continue;
        PCF_TRY(pcf_check_query(checker, PCF_DIAG_MISSING_ROW,
                                "SELECT printf('%%s 0x%%x has no row in %%s', class_name(it.\"%w\"), it.\"%w\", %Q)"
                                " FROM \"%w\" AS it LEFT JOIN \"%w\" AS part ON part.\"%w\" = it.\"%w\""
                                " WHERE it.\"%w\" = %lld AND part.\"%w\" IS NULL",
                                primary->class_column, primary->id_column, table->name, primary->name, table->name,
                                table->id_column, primary->id_column, primary->class_column, map->cls->item.id,
                                table->id_column));
    }
    return PCF_OK;
}

/* The property that a column stands for: the top-level one, or the member of a struct that its property path leads to.
 */
static const pcf_ec_property *property_of(const pcf_property_column *column)
{
    const pcf_ec_property *property = column->property;
    const char *dot = strchr(column->path, '.');
    while (property && property->kind == PCF_EC_STRUCT && dot) {
        const char *name = dot + 1;
        dot = strchr(name, '.');
        size_t size = dot ? (size_t)(dot - name) : strlen(name);
        char *member = strndup(name, size);
        property = member ? pcf_ec_find_property(property->struct_class, member) : NULL;
        free(member);
    }
    return property;
}

typedef struct value_test {
    const char *expected;
    const char *is_wrong; /* SQL, with ? for the column. */
} value_test;

static const value_test *test_for(const pcf_ec_property *property)
{
    /* SQLite sorts numbers before any text or blob. Comparing is quicker than typeof(). */
    static const value_test number = {"a number", "+? >= ''"};
    static const value_test binary = {"binary", "typeof(?) NOT IN ('null', 'blob')"};
    static const value_test array = {"a JSON array", "iif(json_valid(?), json_type(?) <> 'array', ? IS NOT NULL)"};
    static const value_test json = {"JSON", "? <> '' AND NOT json_valid(?)"};

    if (property->kind == PCF_EC_PRIMITIVE_ARRAY || property->kind == PCF_EC_STRUCT_ARRAY)
        return &array;
    if (property->kind != PCF_EC_PRIMITIVE)
        return NULL;
    if (property->type == PCF_EC_STRING)
        return pcf_same_name(property->name, "JsonProperties") && pcf_same_name(property->extended_type, "Json") ? &json
                                                                                                                 : NULL;
    return property->type == PCF_EC_BINARY || property->type == PCF_EC_IGEOMETRY ? &binary : &number;
}

static void add_value_test(pcf_buf *sql, const pcf_property_column *column, const value_test *test)
{
    pcf_buf_puts(sql, " WHEN ");
    for (const char *c = test->is_wrong; *c; c++) {
        if (*c == '?')
            pcf_buf_sql_name(sql, column->column);
        else
            pcf_buf_putc(sql, *c);
    }
    pcf_buf_puts(sql, " THEN ");
    pcf_buf_sql_text(sql, column->path);
    pcf_buf_printf(sql, " || ' is not %s'", test->expected);
}

/* One pass over the class's rows in `table` names the first wrong value of each. */
static pcf_status check_values(pcf_checker *checker, const pcf_class_map *map, const pcf_db_table *table)
{
    pcf_buf wrong = {0}, rows = {0};
    for (size_t i = 0; i < map->columns.count; i++) {
        const pcf_property_column *column = &map->columns.at[i];
        const pcf_ec_property *property = column->table == table && !column->is_virtual ? property_of(column) : NULL;
        const value_test *test = property ? test_for(property) : NULL;
        if (test)
            add_value_test(&wrong, column, test);
    }
    pcf_check_rows_of(&rows, map, table);
    pcf_status status = wrong.failed || rows.failed ? pcf_nomem(checker->in->diags) : PCF_OK;
    if (status == PCF_OK && wrong.size)
        status = pcf_check_query(checker, PCF_DIAG_WRONG_VALUE_TYPE,
                                 "SELECT printf('%%s 0x%%x: the value of %%s', class_name(%lld), id, wrong) FROM"
                                 " (SELECT it.\"%w\" AS id, CASE %s END AS wrong %s) WHERE wrong IS NOT NULL",
                                 map->cls->item.id, table->id_column, pcf_buf_text(&wrong), pcf_buf_text(&rows));
    pcf_buf_free(&wrong);
    pcf_buf_free(&rows);
    return status;
}

static pcf_status check_mapped_properties(pcf_checker *checker, const pcf_class_map *map)
{
    pcf_ec_properties properties = {0};
    if (!pcf_ec_all_properties(&properties, checker->in->arena, map->cls))
        return pcf_nomem(checker->in->diags);
    for (size_t i = 0; i < properties.count; i++) {
        const pcf_ec_property *property = properties.at[i];
        bool mapped = property->kind == PCF_EC_STRUCT; /* Which may have no members. */
        for (size_t j = 0; j < map->columns.count && !mapped; j++)
            mapped = map->columns.at[j].property && pcf_same_name(map->columns.at[j].property->name, property->name);
        if (!mapped)
            pcf_fault(checker, PCF_DIAG_BAD_CLASS_MAP, "%s:%s has no column for %s", PCF_EC_NAME(map->cls),
                      property->name);
    }
    return PCF_OK;
}

static pcf_status check_class(pcf_checker *checker, const pcf_class_map *map)
{
    if (!map->cls->reduced)
        PCF_TRY(check_mapped_properties(checker, map));
    PCF_TRY(check_rows(checker, map));
    for (size_t i = 0; i < map->tables.count; i++)
        PCF_TRY(check_values(checker, map, map->tables.at[i]));
    return pcf_check_references(checker, map);
}

typedef struct table_check {
    pcf_checker *checker;
    int64_t id;
    const char *name;
} table_check;

/* A row gives a class id found in the table, the first instance that has it, and whether the file has that class. */
static pcf_status visit_class(void *arg, sqlite3_stmt *row)
{
    const table_check *table = arg;
    pcf_checker *checker = table->checker;
    int64_t class_id = sqlite3_column_int64(row, 0), first = sqlite3_column_int64(row, 1);
    if (!sqlite3_column_int(row, 2)) {
        pcf_fault(checker, PCF_DIAG_WRONG_CLASS,
                  "row 0x%" PRIx64 " of %s has the class 0x%" PRIx64 ", which does not exist", first, table->name,
                  class_id);
        return PCF_OK;
    }
    const pcf_ec_class *cls = pcf_imodel_class(checker->in->imodel, class_id);
    const pcf_class_map *map = NULL;
    if (cls)
        PCF_TRY(pcf_class_map_get(&map, checker->in->imodel, cls, checker->in->diags));
    if (!map || map->strategy == PCF_MAP_UNSUPPORTED) {
        pcf_warn(
            checker->faults, PCF_DIAG_NOT_CHECKED, NULL,
            "row 0x%" PRIx64
            " of %s and similar rows were not checked, because this version of pcf does not understand their class",
            first, table->name);
        return PCF_OK;
    }
    if (map->tables.count == 0 || map->tables.at[0]->id != table->id) {
        pcf_fault(checker, PCF_DIAG_WRONG_CLASS,
                  "row 0x%" PRIx64 " of %s has the class %s:%s, which does not belong in this table", first,
                  table->name, PCF_EC_NAME(cls));
        return PCF_OK;
    }
    if (cls->modifier == PCF_EC_ABSTRACT)
        pcf_fault(checker, PCF_DIAG_WRONG_CLASS, "row 0x%" PRIx64 " of %s has the abstract class %s:%s", first,
                  table->name, PCF_EC_NAME(cls));
    return check_class(checker, map);
}

enum { TABLE_ID, TABLE_NAME, TABLE_CLASS_COLUMN, TABLE_ROOT_CLASS, TABLE_PARENT, TABLE_PARENT_CLASS_COLUMN };

/* Each row of a joined or overflow table continues a row of the parent table, and repeats its class. */
static pcf_status check_continuations(pcf_checker *checker, sqlite3_stmt *table)
{
    const char *name = pcf_db_column_text(table, TABLE_NAME), *parent = pcf_db_column_text(table, TABLE_PARENT);
    const char *own_class = pcf_db_column_text(table, TABLE_CLASS_COLUMN);
    const char *parent_class = pcf_db_column_text(table, TABLE_PARENT_CLASS_COLUMN);
    PCF_TRY(pcf_check_query(checker, PCF_DIAG_MISSING_ROW,
                            "SELECT printf('row 0x%%x of %%s has no row in %%s', it.rowid, %Q, %Q) FROM \"%w\" AS it"
                            " LEFT JOIN \"%w\" AS p ON p.rowid = it.rowid WHERE p.rowid IS NULL",
                            name, parent, name, parent));
    if (!own_class || !parent_class)
        return PCF_OK;
    return pcf_check_query(
        checker, PCF_DIAG_WRONG_CLASS,
        "SELECT printf('row 0x%%x of %%s has the class %%s, but in %%s it has the class %%s', it.rowid, %Q,"
        " class_name(it.\"%w\"), %Q, class_name(p.\"%w\"))"
        " FROM \"%w\" AS it CROSS JOIN \"%w\" AS p ON p.rowid = it.rowid WHERE it.\"%w\" <> p.\"%w\"",
        name, own_class, parent, parent_class, name, parent, own_class, parent_class);
}

static pcf_status visit_table(void *arg, sqlite3_stmt *row)
{
    pcf_checker *checker = arg;
    if (sqlite3_column_type(row, TABLE_PARENT) != SQLITE_NULL)
        return check_continuations(checker, row);

    pcf_inspection *in = checker->in;
    table_check table = {checker, sqlite3_column_int64(row, TABLE_ID), pcf_db_column_text(row, TABLE_NAME)};
    const char *class_column = pcf_db_column_text(row, TABLE_CLASS_COLUMN);
    if (!class_column)
        return pcf_db_each(in->imodel, visit_class, &table, in->diags, "SELECT %lld, rowid, 1 FROM \"%w\" LIMIT 1",
                           sqlite3_column_int64(row, TABLE_ROOT_CLASS), table.name);
    return pcf_db_each(in->imodel, visit_class, &table, in->diags,
                       "SELECT class, first, class IN (SELECT Id FROM ec_Class)"
                       " FROM (SELECT \"%w\" AS class, min(rowid) AS first FROM \"%w\" GROUP BY 1)",
                       class_column, table.name);
}

#define CLASS_COLUMN_OF(table) \
    "(SELECT Name FROM ec_Column WHERE TableId = " table ".Id AND ColumnKind = 2 AND NOT IsVirtual)"

pcf_status pcf_check_instances(pcf_checker *checker)
{
    return pcf_db_each(checker->in->imodel, visit_table, checker, checker->in->diags,
                       "SELECT t.Id, t.Name, %s, t.ExclusiveRootClassId, p.Name, %s FROM ec_Table t"
                       " LEFT JOIN ec_Table p ON p.Id = t.ParentTableId WHERE t.Type IN (%d, %d, %d) ORDER BY t.Id",
                       CLASS_COLUMN_OF("t"), CLASS_COLUMN_OF("p"), PCF_TABLE_PRIMARY, PCF_TABLE_JOINED,
                       PCF_TABLE_OVERFLOW);
}
