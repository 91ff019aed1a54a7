/* The statements on `bis_Element` and `bis_CodeSpec`. */
#include "imodel/content/elements.h"

#include "base/date.h"
#include "imodel/content/models.h"
#include "imodel/state.h"

pcf_status pcf_element_class_id(int64_t *out, pcf_imodel *imodel, int64_t element, pcf_diags *diags)
{
    return PCF_DB_LOOKUP(out, 1, imodel, diags, "SELECT ECClassId FROM bis_Element WHERE Id = ?", pcf_int(element));
}

pcf_status pcf_element_class(const pcf_ec_class **out, pcf_imodel *imodel, int64_t element, pcf_diags *diags)
{
    int64_t class_id = 0;
    PCF_TRY(pcf_element_class_id(&class_id, imodel, element, diags));
    *out = pcf_imodel_class(imodel, class_id);
    return PCF_OK;
}

pcf_status pcf_element_model(int64_t *out, pcf_imodel *imodel, int64_t element, pcf_diags *diags)
{
    return PCF_DB_LOOKUP(out, 1, imodel, diags, "SELECT ModelId FROM bis_Element WHERE Id = ?", pcf_int(element));
}

pcf_status pcf_element_position_of(pcf_element_position *out, pcf_imodel *imodel, int64_t element, pcf_diags *diags)
{
    int64_t found[4];
    PCF_TRY(PCF_DB_LOOKUP(found, 4, imodel, diags,
                          "SELECT ModelId, ParentId, (SELECT GeometryStream IS NOT NULL FROM bis_GeometricElement3d "
                          "WHERE ElementId = ?1), ParentRelECClassId FROM bis_Element WHERE Id = ?1",
                          pcf_int(element)));
    *out = (pcf_element_position){found[0], found[1], found[2] != 0, found[3]};
    return PCF_OK;
}

#define ABOVE "WITH RECURSIVE above(id) AS (SELECT ? UNION SELECT ParentId FROM bis_Element JOIN above USING (id)) "

pcf_status pcf_element_descends(bool *out, pcf_imodel *imodel, int64_t element, int64_t ancestor, pcf_diags *diags)
{
    return PCF_DB_EXISTS(out, imodel, diags, ABOVE "SELECT 1 FROM above WHERE id = ?", pcf_int(element),
                         pcf_int(ancestor));
}

pcf_status pcf_element_is_under(bool *out, pcf_imodel *imodel, int64_t element, const char *code, pcf_diags *diags)
{
    return PCF_DB_EXISTS(out, imodel, diags, ABOVE "SELECT 1 FROM bis_Element WHERE Id IN above AND CodeValue = ?",
                         pcf_int(element), pcf_text(code));
}

pcf_status pcf_element_with_code(int64_t *out, pcf_imodel *imodel, const pcf_code *code, pcf_diags *diags)
{
    return PCF_DB_FIND(out, imodel, diags,
                       "SELECT Id FROM bis_Element WHERE CodeSpecId = ? AND CodeScopeId = ? AND CodeValue = ?",
                       pcf_int(code->spec), pcf_int(code->scope), code->value);
}

pcf_status pcf_element_with_guid(int64_t *out, pcf_imodel *imodel, const pcf_value *guid, pcf_diags *diags)
{
    return PCF_DB_FIND(out, imodel, diags, "SELECT Id FROM bis_Element WHERE FederationGuid = ?", *guid);
}

pcf_status pcf_elements_each(pcf_imodel *imodel, const pcf_writer *writer, pcf_db_visit visit, void *arg,
                             pcf_diags *diags)
{
    pcf_select_sql sql;
    PCF_TRY(pcf_writer_select(&sql, writer, "e.Id", diags));
    return pcf_db_each(imodel, visit, arg, diags,
                       "SELECT e.Id%s FROM bis_Element e%s WHERE e.ECClassId IN "
                       "(SELECT ClassId FROM ec_cache_ClassHierarchy WHERE BaseClassId = %lld)",
                       sql.columns, sql.joins, pcf_writer_map(writer)->cls->item.id);
}

pcf_status pcf_elements_each_name(pcf_imodel *imodel, pcf_db_visit visit, void *arg, pcf_diags *diags)
{
    return pcf_db_each(imodel, visit, arg, diags, "SELECT CodeScopeId, CodeValue, FederationGuid FROM bis_Element");
}

pcf_status pcf_element_code(const char **out, pcf_arena *arena, pcf_imodel *imodel, int64_t element, pcf_diags *diags)
{
    return pcf_db_text(out, arena, imodel, diags,
                       "SELECT coalesce((SELECT CodeValue FROM bis_Element WHERE Id = %lld), '')", element);
}

pcf_status pcf_element_clear_code(pcf_imodel *imodel, int64_t element, pcf_diags *diags)
{
    return PCF_DB_RUN(imodel, diags, "UPDATE bis_Element SET CodeValue = NULL WHERE Id = ?", pcf_int(element));
}

pcf_status pcf_element_restore_code(bool *is_taken, pcf_imodel *imodel, int64_t element, const char *value,
                                    pcf_diags *diags)
{
    PCF_TRY(pcf_bulk_end(imodel, diags)); /* For the unique index. */
    PCF_TRY(PCF_DB_RUN(imodel, diags, "UPDATE OR IGNORE bis_Element SET CodeValue = ? WHERE Id = ?", pcf_text(value),
                       pcf_int(element)));
    return PCF_DB_EXISTS(is_taken, imodel, diags, "SELECT 1 FROM bis_Element WHERE Id = ? AND CodeValue IS NULL",
                         pcf_int(element));
}

pcf_status pcf_code_spec_find(int64_t *out, pcf_imodel *imodel, const char *name, pcf_diags *diags)
{
    return PCF_DB_LOOKUP(out, 1, imodel, diags, "SELECT Id FROM bis_CodeSpec WHERE Name = ?", pcf_text(name));
}

pcf_status pcf_code_spec_get(int64_t *out, pcf_imodel *imodel, const char *name, pcf_diags *diags)
{
    PCF_TRY(pcf_code_spec_find(out, imodel, name, diags));
    if (*out)
        return PCF_OK;
    PCF_TRY(PCF_DB_RUN(imodel, diags,
                       "INSERT INTO bis_CodeSpec(Name, JsonProperties) VALUES (?, '{\"scopeSpec\":{\"type\":2}}')",
                       pcf_text(name)));
    *out = sqlite3_last_insert_rowid(pcf_imodel_db(imodel));
    return PCF_OK;
}

pcf_status pcf_element_give_guid(pcf_imodel *imodel, int64_t element, const pcf_value *guid, pcf_diags *diags)
{
    return PCF_DB_RUN(imodel, diags,
                      "UPDATE OR IGNORE bis_Element SET FederationGuid = ? WHERE Id = ? AND FederationGuid IS NULL",
                      *guid, pcf_int(element));
}

pcf_status pcf_element_patch_json(pcf_imodel *imodel, int64_t element, const char *patch, pcf_diags *diags)
{
    return PCF_DB_RUN(imodel, diags,
                      "WITH old(json) AS (SELECT iif(json_valid(JsonProperties), json(JsonProperties), '{}') "
                      "FROM bis_Element WHERE Id = ?1), new(json) AS (SELECT json_patch(json, ?2) FROM old) "
                      "UPDATE bis_Element SET JsonProperties = (SELECT json FROM new), LastMod = ?3 "
                      "WHERE Id = ?1 AND (SELECT json FROM new) <> (SELECT json FROM old)",
                      pcf_int(element), pcf_text(patch), pcf_real(pcf_date_to_julian(imodel->now)));
}

pcf_status pcf_element_json_text(const char **out, pcf_arena *arena, pcf_imodel *imodel, int64_t element,
                                 const char *path, pcf_diags *diags)
{
    return pcf_db_text(out, arena, imodel, diags,
                       "SELECT json_extract(JsonProperties, %Q) FROM bis_Element "
                       "WHERE Id = %lld AND json_valid(JsonProperties)",
                       path, element);
}

pcf_status pcf_element_json_mentions(bool *out, pcf_imodel *imodel, int64_t element, const char *text, pcf_diags *diags)
{
    return PCF_DB_EXISTS(out, imodel, diags, "SELECT 1 FROM bis_Element WHERE Id = ? AND instr(JsonProperties, ?)",
                         pcf_int(element), pcf_text(text));
}

pcf_status pcf_targets_fill(pcf_imodel *imodel, const int64_t *ids, size_t count, pcf_diags *diags)
{
    int64_t before = pcf_db_changes(imodel);
    PCF_TRY(pcf_db_exec(
        imodel, diags, "CREATE TABLE IF NOT EXISTS " PCF_TARGETS "(id INTEGER PRIMARY KEY); DELETE FROM " PCF_TARGETS));
    for (size_t i = 0; i < count; i++)
        PCF_TRY(PCF_DB_RUN(imodel, diags, "INSERT INTO " PCF_TARGETS " VALUES (?)", pcf_int(ids[i])));
    imodel->scratch_changes += pcf_db_changes(imodel) - before;
    return PCF_OK;
}

static pcf_status note_model(void *imodel, sqlite3_stmt *row)
{
    pcf_model_note_change(imodel, sqlite3_column_int64(row, 0), sqlite3_column_int(row, 1));
    return PCF_OK;
}

/* Joined rows, aspects and the spatial index follow by cascade. */
pcf_status pcf_elements_erase(pcf_imodel *imodel, const int64_t *ids, size_t count, pcf_diags *diags)
{
    PCF_TRY(pcf_targets_fill(imodel, ids, count, diags));
    PCF_TRY(pcf_db_each(imodel, note_model, imodel, diags,
                        "SELECT DISTINCT e.ModelId, g.GeometryStream IS NOT NULL FROM " PCF_TARGETS " t "
                        "CROSS JOIN bis_Element e ON e.Id = t.id "
                        "LEFT JOIN bis_GeometricElement3d g ON g.ElementId = t.id"));
    return pcf_db_exec(imodel, diags,
                       "DELETE FROM bis_Element WHERE Id IN " PCF_TARGETS ";"
                       "DELETE FROM bis_Model WHERE Id IN " PCF_TARGETS);
}
