/* Checking navigation values and the ends of links: that what they name exists, and that its class may stand there. */
#include "inspect/check/check.h"

#include "base/text.h"

/* One column of ids in the instances of one class. */
typedef struct reference {
    pcf_checker *checker;
    const pcf_class_map *map;
    const char *name; /* For messages: the property, "source" or "target". */
    const pcf_property_column *id;
    const pcf_property_column *relationship_id; /* Of a navigation value, if the file stores it. */
    const pcf_ec_class *relationship;
    pcf_ec_end end; /* The end that the ids name. */
    pcf_buf sql;
    int64_t good_relationship, good_class; /* The last pair found sound; the next row is likely the same. */
} reference;

static pcf_ec_end other_end(pcf_ec_end end)
{
    return end == PCF_EC_SOURCE ? PCF_EC_TARGET : PCF_EC_SOURCE;
}

static bool is_link(const reference *ref)
{
    return !ref->id->property;
}

static void add_column(pcf_buf *sql, const char *column)
{
    pcf_buf_puts(sql, "it.");
    pcf_buf_sql_name(sql, column);
}

/* A row gives a table's name, and its class column or else its one class. */
static pcf_status add_lookup(void *arg, sqlite3_stmt *row)
{
    reference *ref = arg;
    const char *table = pcf_db_column_text(row, 0), *class_column = pcf_db_column_text(row, 1);
    if (!table)
        return pcf_nomem(ref->checker->in->diags);
    pcf_buf_puts(&ref->sql, "(SELECT ");
    if (class_column)
        pcf_buf_sql_name(&ref->sql, class_column);
    else
        pcf_buf_printf(&ref->sql, "%lld", sqlite3_column_int64(row, 2));
    pcf_buf_puts(&ref->sql, " FROM ");
    pcf_buf_sql_name(&ref->sql, table);
    pcf_buf_puts(&ref->sql, " WHERE rowid = ");
    add_column(&ref->sql, ref->id->column);
    pcf_buf_puts(&ref->sql, "), ");
    return PCF_OK;
}

/* Append SQL for the class of the instance referred to, from whichever tables hold what that end allows. */
static pcf_status add_class_of_end(reference *ref)
{
    pcf_inspection *in = ref->checker->in;
    pcf_buf_puts(&ref->sql, "coalesce(");
    PCF_TRY(pcf_db_each(in->imodel, add_lookup, ref, in->diags,
                        "SELECT t.Name, (SELECT Name FROM ec_Column WHERE TableId = t.Id AND ColumnKind = 2"
                        " AND NOT IsVirtual), t.ExclusiveRootClassId FROM ec_Table t WHERE t.Type IN (%d, %d)"
                        " AND t.Id IN (SELECT c.TableId FROM ec_RelationshipConstraintClass k"
                        " CROSS JOIN ec_cache_ClassHierarchy h ON h.BaseClassId = k.ClassId"
                        " CROSS JOIN ec_cache_ClassHasTables c ON c.ClassId = h.ClassId"
                        " WHERE k.ConstraintId = %lld)",
                        PCF_TABLE_PRIMARY, PCF_TABLE_EXISTING, pcf_ec_root(ref->relationship)->ends[ref->end].id));
    pcf_buf_puts(&ref->sql, "NULL, NULL)");
    return PCF_OK;
}

enum { HOLDER_ID, END_ID, END_CLASS, RELATIONSHIP_ID };

#define HOLDER_FORMAT "%s:%s 0x%llx: its %s"
#define HOLDER(ref, row) PCF_EC_NAME((ref)->map->cls), sqlite3_column_int64(row, HOLDER_ID), (ref)->name

static bool check_constraints(const reference *ref, sqlite3_stmt *row, const pcf_ec_class *relationship)
{
    const pcf_ec_class *cls = pcf_imodel_class(ref->checker->in->imodel, sqlite3_column_int64(row, END_CLASS));
    if (cls && !pcf_ec_end_accepts(relationship, ref->end, cls)) {
        pcf_fault(ref->checker, PCF_DIAG_WRONG_END_CLASS,
                  HOLDER_FORMAT ", 0x%llx, is a %s:%s, which %s:%s does not allow", HOLDER(ref, row),
                  sqlite3_column_int64(row, END_ID), PCF_EC_NAME(cls), PCF_EC_NAME(relationship));
        return false;
    }
    if (!is_link(ref) && !pcf_ec_end_accepts(relationship, other_end(ref->end), ref->map->cls)) {
        pcf_fault(ref->checker, PCF_DIAG_WRONG_END_CLASS,
                  HOLDER_FORMAT " is by %s:%s, which does not allow its own class", HOLDER(ref, row),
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

static pcf_status check_row(void *arg, sqlite3_stmt *row)
{
    reference *ref = arg;
    int64_t relationship_id = sqlite3_column_int64(row, RELATIONSHIP_ID);
    int64_t class_id = sqlite3_column_int64(row, END_CLASS);
    if (class_id && class_id == ref->good_class && relationship_id == ref->good_relationship)
        return PCF_OK;

    const pcf_ec_class *relationship =
        relationship_id ? pcf_imodel_class(ref->checker->in->imodel, relationship_id) : ref->relationship;
    if (!pcf_ec_is(relationship, ref->relationship)) {
        pcf_fault(ref->checker, PCF_DIAG_WRONG_CLASS,
                  HOLDER_FORMAT " is by class 0x%" PRIx64 ", which is no kind of %s:%s", HOLDER(ref, row),
                  relationship_id, PCF_EC_NAME(ref->relationship));
    } else if (!class_id) {
        if (is_link(ref) || sqlite3_column_type(row, END_ID) != SQLITE_NULL)
            pcf_fault(ref->checker, PCF_DIAG_DANGLING_REFERENCE, HOLDER_FORMAT ", 0x%llx, does not exist",
                      HOLDER(ref, row), sqlite3_column_int64(row, END_ID));
    } else if (!is_repository_model(ref, row) && check_constraints(ref, row, relationship)) {
        ref->good_class = class_id;
        ref->good_relationship = relationship_id;
    }
    return PCF_OK;
}

static pcf_status run(reference *ref)
{
    pcf_inspection *in = ref->checker->in;
    pcf_buf_puts(&ref->sql, "SELECT it.rowid, ");
    add_column(&ref->sql, ref->id->column);
    pcf_buf_puts(&ref->sql, ", ");
    PCF_TRY(add_class_of_end(ref));
    pcf_buf_puts(&ref->sql, ", ");
    if (ref->relationship_id && ref->relationship_id->table == ref->id->table)
        add_column(&ref->sql, ref->relationship_id->column);
    else
        pcf_buf_puts(&ref->sql, "NULL");
    pcf_check_rows_of(&ref->sql, ref->map, ref->id->table);
    if (ref->sql.failed)
        return pcf_nomem(in->diags);
    return pcf_db_each(in->imodel, check_row, ref, in->diags, "%s", pcf_buf_text(&ref->sql));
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
    ref->end = property->direction == PCF_EC_FORWARD ? PCF_EC_TARGET : PCF_EC_SOURCE;
    return pcf_stored_column(&ref->relationship_id, ref->checker->in, ref->map->cls, property->name, "RelECClassId");
}

pcf_status pcf_check_references(pcf_checker *checker, const pcf_class_map *map)
{
    for (size_t i = 0; i < map->columns.count; i++) {
        reference ref = {.checker = checker, .map = map, .id = &map->columns.at[i]};
        PCF_TRY(describe(&ref, ref.id));
        pcf_status status = ref.relationship && !ref.id->is_virtual ? run(&ref) : PCF_OK;
        pcf_buf_free(&ref.sql);
        PCF_TRY(status);
    }
    return PCF_OK;
}
