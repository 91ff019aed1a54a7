/* A former name is a `be_Prop` row, whose Id is the property's. Values are found through `ec_PropertyMap`, so those of
 * classes that we do not understand are found too. */
#include "imodel/schema/revise.h"

#include "imodel/map/layout.h"

pcf_status pcf_property_rename(pcf_imodel *imodel, const pcf_ec_property *earlier, const char *name, pcf_diags *diags)
{
    PCF_TRY(PCF_DB_RUN(imodel, diags,
                       "UPDATE ec_PropertyPath SET AccessString = ? || substr(AccessString, length(?) + 1) "
                       "WHERE RootPropertyId = ?",
                       pcf_text(name), pcf_text(earlier->name), pcf_int(earlier->id)));
    return PCF_DB_RUN(imodel, diags,
                      "INSERT INTO be_Prop(Namespace, Name, Id, SubId, TxnMode, StrData) "
                      "SELECT 'pcf_Schema', 'FormerName', ?1, ifnull(max(SubId) + 1, 0), 0, ?2 FROM be_Prop "
                      "WHERE Namespace = 'pcf_Schema' AND Name = 'FormerName' AND Id = ?1",
                      pcf_int(earlier->id), pcf_text(earlier->name));
}

pcf_status pcf_property_once_named(const pcf_ec_property **out, pcf_imodel *imodel, int64_t class_id, const char *name,
                                   pcf_diags *diags)
{
    int64_t id = 0;
    PCF_TRY(PCF_DB_LOOKUP(&id, 1, imodel, diags,
                          "SELECT p.Id FROM be_Prop f CROSS JOIN ec_Property p ON p.Id = f.Id "
                          "CROSS JOIN ec_cache_ClassHierarchy h ON h.ClassId = ? AND h.BaseClassId = p.ClassId "
                          "WHERE f.Namespace = 'pcf_Schema' AND f.Name = 'FormerName' AND f.StrData = ? COLLATE NOCASE",
                          pcf_int(class_id), pcf_text(name)));
    *out = pcf_imodel_property(imodel, id);
    return PCF_OK;
}

typedef struct rewriting {
    pcf_imodel *imodel;
    const pcf_ec_property *property;
    pcf_value_rewriter rewrite;
    void *arg;
    pcf_diags *diags;
    sqlite3_stmt *update; /**< Of the column at hand. */
    pcf_idset changed;
} rewriting;

static pcf_status rewrite_value(void *arg, sqlite3_stmt *row)
{
    rewriting *r = arg;
    const int64_t id = sqlite3_column_int64(row, 0);
    const pcf_value in = pcf_db_column(row, 1);
    pcf_value out = in;
    PCF_TRY(r->rewrite(r->arg, &out, &in, id));
    if (pcf_value_same(&in, &out))
        return PCF_OK;
    if (!pcf_idset_add(&r->changed, id))
        return pcf_nomem(r->diags);
    return pcf_db_run(r->imodel, r->update, PCF_VALUES(out, pcf_int(id)), r->diags);
}

/* SQLite would turn text that looks like a number back into one. BisCore lets no inline class have such a column. */
static pcf_status refuse_typed_column(const rewriting *r)
{
    pcf_error(r->diags, PCF_DIAG_SCHEMA_CHANGE_REFUSED, &r->property->place,
              "cannot change the type of %s:%s.%s: the column in the iModel can store only the old type",
              PCF_EC_NAME(r->property->owner), r->property->name);
    pcf_hint(r->diags, "declare and map a property with a new name, or sync into a new iModel");
    return PCF_ERR_CONFIG;
}

static pcf_status rewrite_column(void *arg, sqlite3_stmt *row)
{
    enum { TABLE, COLUMN, TYPE, CLASSES };
    rewriting *r = arg;
    const pcf_ec_property *property = r->property;
    const char *table = pcf_db_column_text(row, TABLE);
    const char *column = pcf_db_column_text(row, COLUMN);
    const char *classes = pcf_db_column_text(row, CLASSES);
    if (!table || !column || !classes)
        return pcf_nomem(r->diags);
    if (sqlite3_column_int(row, TYPE) != PCF_STORAGE_ANY && property->kind == PCF_EC_PRIMITIVE &&
        property->type != property->revision->type)
        return refuse_typed_column(r);
    PCF_TRY(
        pcf_db_prepare(&r->update, r->imodel, r->diags, "UPDATE \"%w\" SET \"%w\" = ? WHERE rowid = ?", table, column));
    /* In an index on the column, SQLite could meet a row again. */
    pcf_status status =
        pcf_db_each(r->imodel, rewrite_value, r, r->diags,
                    "SELECT rowid, \"%w\" FROM \"%w\" NOT INDEXED WHERE ECClassId IN (%s) AND \"%w\" IS NOT NULL",
                    column, table, classes, column);
    pcf_db_finalize(r->imodel, r->update);
    return status;
}

pcf_status pcf_property_rewrite(int64_t *count, pcf_imodel *imodel, const pcf_ec_property *property,
                                pcf_value_rewriter rewrite, void *arg, pcf_diags *diags)
{
    rewriting r = {imodel, property, rewrite, arg, diags};
    pcf_status status =
        pcf_db_each(imodel, rewrite_column, &r, diags,
                    "SELECT t.Name, c.Name, c.Type, group_concat(m.ClassId) FROM ec_cache_ClassHierarchy h"
                    " JOIN ec_PropertyMap m ON m.ClassId = h.ClassId JOIN ec_PropertyPath p ON p.Id = m.PropertyPathId"
                    " JOIN ec_Property root ON root.Id = p.RootPropertyId JOIN ec_Column c ON c.Id = m.ColumnId"
                    " JOIN ec_Table t ON t.Id = c.TableId"
                    " WHERE h.BaseClassId = %lld AND root.Name = %Q COLLATE NOCASE AND NOT c.IsVirtual GROUP BY c.Id",
                    property->owner->item.id, property->name);
    *count = (int64_t)r.changed.count;
    pcf_idset_free(&r.changed);
    return status;
}
