/* Checking navigation values and the ends of links: that what they name exists, and that its class may stand there.
 *
 * One pass over a class's rows in a table serves all their references. The faults are told column by column. */
#include "inspect/check/check.h"

#include <math.h>

#include "base/text.h"
#include "inspect/check/row_classes.h"

/* One column of ids in the instances of one class. */
typedef struct reference {
    pcf_checker *checker;
    const pcf_class_map *map;
    const char *name; /* For messages: the property, "source" or "target". */
    const pcf_property_column *id;
    const pcf_property_column *relationship_id; /* Of a navigation value, if the file stores it. */
    const pcf_ec_class *relationship;
    pcf_ec_end end;                               /* The end that the ids name. */
    PCF_LIST(const pcf_row_classes *) end_tables; /* Those that hold what that end allows. */
    int id_at, relationship_at;                   /* Columns of the pass; 0 for none. */
    pcf_diags *faults;
    int64_t good_relationship, good_class; /* The last pair found sound; the next row is likely the same. */
} reference;

typedef PCF_LIST(reference) references;

static bool is_link(const reference *ref)
{
    return !ref->id->property;
}

/* A row gives a table's name, and its class column or else its one class. */
static pcf_status add_end_table(void *arg, sqlite3_stmt *row)
{
    reference *ref = arg;
    pcf_inspection *in = ref->checker->in;
    const char *table = pcf_db_column_text(row, 0), *class_column = pcf_db_column_text(row, 1);
    if (!table || (!class_column && sqlite3_column_type(row, 1) != SQLITE_NULL))
        return pcf_nomem(in->diags);
    const pcf_row_classes *classes = NULL;
    PCF_TRY(pcf_row_classes_get(&classes, ref->checker, table, class_column, sqlite3_column_int64(row, 2)));
    return PCF_PUSH(in->arena, ref->end_tables, classes) ? PCF_OK : pcf_nomem(in->diags);
}

static pcf_status find_end_tables(reference *ref)
{
    pcf_inspection *in = ref->checker->in;
    return pcf_db_each(in->imodel, add_end_table, ref, in->diags,
                       "SELECT t.Name, (SELECT Name FROM ec_Column WHERE TableId = t.Id AND ColumnKind = 2"
                       " AND NOT IsVirtual), t.ExclusiveRootClassId FROM ec_Table t WHERE t.Type IN (%d, %d)"
                       " AND t.Id IN (SELECT c.TableId FROM ec_RelationshipConstraintClass k"
                       " CROSS JOIN ec_cache_ClassHierarchy h ON h.BaseClassId = k.ClassId"
                       " CROSS JOIN ec_cache_ClassHasTables c ON c.ClassId = h.ClassId"
                       " WHERE k.ConstraintId = %lld)",
                       PCF_TABLE_PRIMARY, PCF_TABLE_EXISTING, pcf_ec_root(ref->relationship)->ends[ref->end].id);
}

/* Text or a real names a row if it is a whole number, as in SQL. */
static bool read_id(int64_t *out, sqlite3_value *value)
{
    const int type = sqlite3_value_numeric_type(value);
    *out = sqlite3_value_int64(value);
    if (type != SQLITE_FLOAT)
        return type == SQLITE_INTEGER;
    const double real = sqlite3_value_double(value);
    return fabs(real) < 0x1p63 && real == trunc(real);
}

static int64_t class_of_end(const reference *ref, sqlite3_stmt *row)
{
    int64_t id = 0, class_id = 0;
    if (read_id(&id, sqlite3_column_value(row, ref->id_at)))
        for (size_t i = 0; i < ref->end_tables.count && !class_id; i++)
            class_id = pcf_row_classes_find(ref->end_tables.at[i], id);
    return class_id;
}

enum { HOLDER_ID };

#define HOLDER_FORMAT "%s:%s 0x%llx: its %s"
#define HOLDER(ref, row) PCF_EC_NAME((ref)->map->cls), sqlite3_column_int64(row, HOLDER_ID), (ref)->name

static bool check_constraints(const reference *ref, sqlite3_stmt *row, int64_t class_id,
                              const pcf_ec_class *relationship)
{
    const pcf_ec_class *cls = pcf_imodel_class(ref->checker->in->imodel, class_id);
    if (cls && !pcf_ec_end_accepts(relationship, ref->end, cls)) {
        pcf_fault(ref, PCF_DIAG_WRONG_END_CLASS, HOLDER_FORMAT ", 0x%llx, is a %s:%s, which %s:%s does not allow",
                  HOLDER(ref, row), sqlite3_column_int64(row, ref->id_at), PCF_EC_NAME(cls), PCF_EC_NAME(relationship));
        return false;
    }
    if (!is_link(ref) && !pcf_ec_end_accepts(relationship, pcf_ec_opposite(ref->end), ref->map->cls)) {
        pcf_fault(ref, PCF_DIAG_WRONG_END_CLASS,
                  HOLDER_FORMAT " uses %s:%s, which does not allow the class that has this property", HOLDER(ref, row),
                  PCF_EC_NAME(relationship));
        return false;
    }
    return true;
}

/* The repository model models the root subject, though no other subject may have a model. */
static bool is_repository_model(const reference *ref, sqlite3_stmt *row)
{
    return sqlite3_column_int64(row, HOLDER_ID) == PCF_ROOT_SUBJECT && pcf_same_name(ref->name, "ModeledElement");
}

static void check_reference(reference *ref, sqlite3_stmt *row)
{
    int64_t relationship_id = ref->relationship_at ? sqlite3_column_int64(row, ref->relationship_at) : 0;
    int64_t class_id = class_of_end(ref, row);
    if (class_id && class_id == ref->good_class && relationship_id == ref->good_relationship)
        return;

    const pcf_ec_class *relationship =
        relationship_id ? pcf_imodel_class(ref->checker->in->imodel, relationship_id) : ref->relationship;
    if (!pcf_ec_is(relationship, ref->relationship)) {
        pcf_fault(ref, PCF_DIAG_WRONG_CLASS,
                  HOLDER_FORMAT " uses the relationship class 0x%" PRIx64 ", which is not a kind of %s:%s",
                  HOLDER(ref, row), relationship_id, PCF_EC_NAME(ref->relationship));
    } else if (!class_id) {
        if (is_link(ref) || sqlite3_column_type(row, ref->id_at) != SQLITE_NULL)
            pcf_fault(ref, PCF_DIAG_DANGLING_REFERENCE, HOLDER_FORMAT ", 0x%llx, does not exist", HOLDER(ref, row),
                      sqlite3_column_int64(row, ref->id_at));
    } else if (!is_repository_model(ref, row) && check_constraints(ref, row, class_id, relationship)) {
        ref->good_class = class_id;
        ref->good_relationship = relationship_id;
    }
}

typedef struct table_pass {
    references *all;
    const pcf_db_table *table;
    pcf_buf sql;
    int last_column;
} table_pass;

static pcf_status check_row(void *arg, sqlite3_stmt *row)
{
    const table_pass *pass = arg;
    for (size_t i = 0; i < pass->all->count; i++)
        if (pass->all->at[i].id->table == pass->table)
            check_reference(&pass->all->at[i], row);
    return PCF_OK;
}

static int add_column(table_pass *pass, const pcf_property_column *column)
{
    if (!column || column->table != pass->table)
        return 0;
    pcf_buf_puts(&pass->sql, ", it.");
    pcf_buf_sql_name(&pass->sql, column->column);
    return ++pass->last_column;
}

/* Check `first`, and all others in its table. */
static pcf_status check_table(references *all, const reference *first)
{
    pcf_inspection *in = first->checker->in;
    table_pass pass = {all, first->id->table};
    pcf_buf_puts(&pass.sql, "SELECT it.rowid");
    for (reference *ref = all->at; ref < all->at + all->count; ref++) {
        if (ref->id->table != pass.table)
            continue;
        ref->id_at = add_column(&pass, ref->id);
        ref->relationship_at = add_column(&pass, ref->relationship_id);
    }
    pcf_check_rows_of(&pass.sql, first->map, pass.table);
    pcf_status status = pass.sql.failed
                            ? pcf_nomem(in->diags)
                            : pcf_db_each(in->imodel, check_row, &pass, in->diags, "%s", pcf_buf_text(&pass.sql));
    pcf_buf_free(&pass.sql);
    return status;
}

/* Describe the reference that `column` holds the ids of. `ref->relationship` stays NULL if it holds something else. */
static pcf_status describe(reference *ref, const pcf_property_column *column)
{
    const pcf_ec_property *property = column->property;
    if (!property) {
        bool is_source = pcf_same_name(column->path, "SourceECInstanceId");
        if (is_source || pcf_same_name(column->path, "TargetECInstanceId"))
            ref->relationship = ref->map->cls;
        ref->name = is_source ? "source" : "target";
        ref->end = is_source ? PCF_EC_SOURCE : PCF_EC_TARGET;
        return PCF_OK;
    }
    if (property->kind != PCF_EC_NAVIGATION || !pcf_same_name(strrchr(column->path, '.'), ".Id"))
        return PCF_OK;
    ref->relationship = property->relationship;
    ref->name = property->name;
    ref->end = pcf_ec_value_end(property);
    return pcf_stored_column(&ref->relationship_id, ref->checker->in, ref->map->cls, property->name, "RelECClassId");
}

static pcf_status list_references(references *out, pcf_checker *checker, const pcf_class_map *map)
{
    for (size_t i = 0; i < map->columns.count; i++) {
        reference ref = {.checker = checker, .map = map, .id = &map->columns.at[i]};
        PCF_TRY(describe(&ref, ref.id));
        if (!ref.relationship || ref.id->is_virtual)
            continue;
        PCF_TRY(find_end_tables(&ref));
        ref.faults = pcf_diags_new();
        if (!ref.faults || !PCF_PUSH(checker->in->arena, *out, ref)) {
            pcf_diags_free(ref.faults);
            return pcf_nomem(checker->in->diags);
        }
    }
    return PCF_OK;
}

pcf_status pcf_check_references(pcf_checker *checker, const pcf_class_map *map)
{
    references all = {0};
    pcf_status status = list_references(&all, checker, map);
    for (size_t i = 0; i < all.count; i++) {
        if (status == PCF_OK && !all.at[i].id_at)
            status = check_table(&all, &all.at[i]);
        pcf_diags_merge(checker->faults, all.at[i].faults);
        pcf_diags_free(all.at[i].faults);
    }
    return status;
}
