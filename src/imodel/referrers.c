/* The columns that can hold a reference are found in the `ec_*` tables and not in the loaded schemas, so that
 * references from classes and properties that we do not understand count too. */
#include "imodel/referrers.h"

#include "imodel/db.h"

/* For each navigation property and link end: its column, and the classes that use the column for it. */
static const char columns_sql[] =
    "SELECT t.Name, (SELECT Name FROM ec_Column WHERE TableId = t.Id AND ColumnKind = 1),"
    " (SELECT Name FROM ec_Column WHERE TableId = t.Id AND ColumnKind = 2 AND NOT IsVirtual), c.Name,"
    " min(m.ClassId), group_concat(m.ClassId), CASE p.Kind WHEN 4 THEN p.Name END, p.NavigationRelationshipClassId,"
    " CASE p.Kind WHEN 4 THEN p.NavigationDirection = 1 ELSE p.Name = 'TargetECInstanceId' END,"
    " (SELECT oc.Name FROM ec_PropertyPath op JOIN ec_PropertyMap om ON om.PropertyPathId = op.Id"
    "  JOIN ec_Column oc ON oc.Id = om.ColumnId AND oc.TableId = t.Id AND NOT oc.IsVirtual WHERE om.ClassId = m.ClassId"
    "  AND op.AccessString = CASE p.Kind WHEN 4 THEN p.Name || '.RelECClassId' ELSE 'SourceECInstanceId' END),"
    " coalesce((SELECT coalesce((SELECT Name FROM ec_Table WHERE Id = j.ParentTableId), j.Name) FROM ec_Table j"
    "  WHERE j.Id = t.ParentTableId), t.Name), c.ColumnKind = 4"
    " FROM ec_Property p CROSS JOIN ec_PropertyPath a ON a.RootPropertyId = p.Id"
    " CROSS JOIN ec_PropertyMap m ON m.PropertyPathId = a.Id"
    " CROSS JOIN ec_Column c ON c.Id = m.ColumnId AND NOT c.IsVirtual"
    " CROSS JOIN ec_Table t ON t.Id = c.TableId AND t.Type IN (0, 1, 3)"
    " WHERE (p.Kind = 4 AND a.AccessString = p.Name || '.Id') OR p.Name IN ('SourceECInstanceId', 'TargetECInstanceId')"
    " GROUP BY p.Id, c.Id";

enum {
    TABLE,
    ID_COLUMN,
    CLASS_COLUMN,
    COLUMN,
    FIRST_CLASS,
    CLASSES,
    PROPERTY,
    RELATIONSHIP,
    END,
    OTHER_COLUMN, /* A navigation value's relationship class, or a link's source. */
    PRIMARY_TABLE,
    IS_SHARED
};

typedef struct search {
    pcf_imodel *imodel;
    const char *targets;
    bool any_class;
    const pcf_ec_class *only; /**< In place of targets: the relationship whose instances are wanted. */
    PCF_LIST(const pcf_ec_class *) target_classes;
    pcf_referrer_visit visit;
    void *arg;
    pcf_diags *diags;
    pcf_referrer referrer;
    int64_t declared_relationship;
} search;

static pcf_status note_class(void *arg, sqlite3_stmt *row)
{
    search *s = arg;
    const pcf_ec_class *cls = pcf_imodel_class(s->imodel, sqlite3_column_int64(row, 0));
    return PCF_PUSH(pcf_imodel_arena(s->imodel), s->target_classes, cls) ? PCF_OK : pcf_nomem(s->diags);
}

static bool ends_at(const pcf_ec_class *relationship, pcf_ec_end end, const char *base)
{
    const pcf_ec_constraint *constraint = &relationship->ends[end];
    return constraint->classes.count > 0 && pcf_ec_is_named(constraint->classes.at[0], base);
}

/* Whether a column can name a target. Most cannot, and most have no index, so this saves many scans. */
static bool may_refer(search *s, const pcf_ec_class *relationship)
{
    pcf_ec_end end = s->referrer.end;
    s->referrer.to_model = relationship && ends_at(relationship, end, "BisCore:Model");
    if (s->only)
        return relationship == pcf_ec_root(s->only);
    if (!relationship || relationship->reduced || s->referrer.to_model)
        return true;
    if (ends_at(relationship, end, "BisCore:CodeSpec") || ends_at(relationship, end, "BisCore:ElementAspect"))
        return false; /* Their ids are not those of elements, whatever numbers they share. */
    for (size_t i = 0; i < s->target_classes.count; i++)
        if (!s->target_classes.at[i] || pcf_ec_end_accepts(relationship, end, s->target_classes.at[i]))
            return true;
    const pcf_ec_constraint *constraint = &relationship->ends[end];
    return s->any_class && constraint->classes.count > 0 &&
           (pcf_ec_is_mixin(constraint->classes.at[0]) || ends_at(relationship, end, "BisCore:Element"));
}

static pcf_holder_kind kind_of(const char *primary_table)
{
    return strcmp(primary_table, "bis_Element") == 0 ? PCF_HOLDER_ELEMENT
           : strcmp(primary_table, "bis_Model") == 0 ? PCF_HOLDER_MODEL
           : strstr(primary_table, "Aspect")         ? PCF_HOLDER_ASPECT
                                                     : PCF_HOLDER_LINK;
}

static pcf_status visit_row(void *arg, sqlite3_stmt *row)
{
    search *s = arg;
    pcf_referrer *referrer = &s->referrer;
    int64_t other = sqlite3_column_int64(row, 3);
    referrer->holder = sqlite3_column_int64(row, 0);
    referrer->holder_class = sqlite3_column_int64(row, 1);
    referrer->target = sqlite3_column_int64(row, 2);
    referrer->source = referrer->property ? 0 : other;
    referrer->relationship = !referrer->property ? referrer->holder_class : other ? other : s->declared_relationship;
    if (s->only && !pcf_ec_is(pcf_imodel_class(s->imodel, referrer->relationship), s->only))
        return PCF_OK;
    return s->visit(s->arg, referrer);
}

/* A shared column may have an index for one class, as the Scope of source aspects has. Left to itself, SQLite would
 * read every instance of that class. NULL if there is none. */
static pcf_status find_class_index(const char **out, search *s, sqlite3_stmt *column)
{
    *out = NULL;
    if (s->only || !sqlite3_column_int(column, IS_SHARED))
        return PCF_OK;
    return pcf_db_text(out, pcf_imodel_arena(s->imodel), s->imodel, s->diags,
                       "SELECT name FROM sqlite_master WHERE type = 'index' AND tbl_name = %Q "
                       "AND sql LIKE '%%]([%q]%%) WHERE %q=%q'",
                       s->referrer.table, pcf_db_column_text(column, COLUMN), pcf_db_column_text(column, CLASS_COLUMN),
                       pcf_db_column_text(column, CLASSES));
}

static pcf_status search_rows(search *s, sqlite3_stmt *column)
{
    const char *class_column = pcf_db_column_text(column, CLASS_COLUMN);
    const char *other_column = pcf_db_column_text(column, OTHER_COLUMN);
    const char *name = pcf_db_column_text(column, COLUMN);
    const char *classes = pcf_db_column_text(column, CLASSES);
    const char *index = NULL;
    PCF_TRY(find_class_index(&index, s, column));
    char *cls = class_column ? sqlite3_mprintf("\"%w\"", class_column)
                             : sqlite3_mprintf("%lld", sqlite3_column_int64(column, FIRST_CLASS));
    char *other = other_column ? sqlite3_mprintf("\"%w\"", other_column) : sqlite3_mprintf("0");
    /* A shared column has no type, so its index serves only for values that have none. */
    char *wanted = s->only ? sqlite3_mprintf("IS NOT NULL")
                           : sqlite3_mprintf("IN (SELECT %sid FROM %s)", index ? "+" : "", s->targets);
    /* A dedicated column's own index serves better than that of the class id, which the plus switches off. */
    const char *plus = sqlite3_column_int(column, IS_SHARED) ? "" : "+";
    char *rows = index ? sqlite3_mprintf("INDEXED BY \"%w\" WHERE \"%w\" %s AND %s = %s ORDER BY +rowid", index, name,
                                         wanted, cls, classes)
                       : sqlite3_mprintf("WHERE \"%w\" %s AND %s%s IN (%s)", name, wanted, plus, cls, classes);
    pcf_status status =
        !cls || !other || !wanted || !rows
            ? pcf_nomem(s->diags)
            : pcf_db_each(s->imodel, visit_row, s, s->diags, "SELECT \"%w\", %s, \"%w\", %s FROM \"%w\" %s",
                          s->referrer.id_column, cls, name, other, s->referrer.table, rows);
    sqlite3_free(rows);
    sqlite3_free(wanted);
    sqlite3_free(cls);
    sqlite3_free(other);
    return status;
}

static pcf_status search_column(void *arg, sqlite3_stmt *column)
{
    search *s = arg;
    pcf_arena *arena = pcf_imodel_arena(s->imodel);
    const char *property = pcf_db_column_text(column, PROPERTY);
    if (!pcf_db_column_text(column, ID_COLUMN))
        return PCF_OK;
    s->referrer = (pcf_referrer){
        .kind = kind_of(pcf_db_column_text(column, PRIMARY_TABLE)),
        .table = pcf_arena_strdup(arena, pcf_db_column_text(column, TABLE)),
        .id_column = pcf_arena_strdup(arena, pcf_db_column_text(column, ID_COLUMN)),
        .property = property ? pcf_arena_strdup(arena, property) : NULL,
        .end = sqlite3_column_int(column, END) ? PCF_EC_TARGET : PCF_EC_SOURCE,
    };
    if (!s->referrer.table || !s->referrer.id_column || (property && !s->referrer.property))
        return pcf_nomem(s->diags);
    s->declared_relationship = sqlite3_column_int64(column, property ? RELATIONSHIP : FIRST_CLASS);
    const pcf_ec_class *relationship = pcf_imodel_class(s->imodel, s->declared_relationship);
    return may_refer(s, relationship ? pcf_ec_root(relationship) : NULL) ? search_rows(s, column) : PCF_OK;
}

pcf_status pcf_referrers_each(pcf_imodel *imodel, const char *targets, bool any_class, pcf_referrer_visit visit,
                              void *arg, pcf_diags *diags)
{
    search s = {
        .imodel = imodel, .targets = targets, .any_class = any_class, .visit = visit, .arg = arg, .diags = diags};
    PCF_TRY(pcf_db_each(imodel, note_class, &s, diags,
                        "SELECT DISTINCT e.ECClassId FROM %s t LEFT JOIN bis_Element e ON e.Id = t.id", targets));
    return s.target_classes.count ? pcf_db_each(imodel, search_column, &s, diags, "%s", columns_sql) : PCF_OK;
}

pcf_status pcf_referrers_by(pcf_imodel *imodel, const pcf_ec_class *relationship, pcf_referrer_visit visit, void *arg,
                            pcf_diags *diags)
{
    search s = {.imodel = imodel, .only = relationship, .visit = visit, .arg = arg, .diags = diags};
    return pcf_db_each(imodel, search_column, &s, diags, "%s", columns_sql);
}
