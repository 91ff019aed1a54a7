/* Each statement takes the moved element as ?1 and its new model as ?2. */
#include "imodel/content/strays.h"

#include "imodel/content/models.h"

#define STRAYS                                                                                                    \
    "WITH RECURSIVE stray(id) AS (SELECT Id FROM bis_Element WHERE (Id = ?1 OR ParentId = ?1) AND +ModelId <> ?2" \
    " UNION SELECT e.Id FROM stray JOIN bis_Element e ON e.ParentId = stray.id) "

pcf_status pcf_strays_find_code_clash(int64_t *out, pcf_imodel *imodel, int64_t element, int64_t model,
                                      pcf_diags *diags)
{
    return PCF_DB_LOOKUP(out, 1, imodel, diags,
                         STRAYS "SELECT s.Id FROM stray CROSS JOIN bis_Element s ON s.Id = stray.id CROSS JOIN "
                                "bis_Element e ON e.CodeSpecId = s.CodeSpecId AND e.CodeScopeId = ?2 AND "
                                "e.CodeValue = s.CodeValue WHERE s.CodeScopeId = s.ModelId AND e.Id <> s.Id"
                                " UNION ALL SELECT min(Id) FROM stray CROSS JOIN bis_Element USING (Id) WHERE "
                                "CodeScopeId = ModelId AND CodeValue IS NOT NULL GROUP BY CodeSpecId, CodeValue "
                                "HAVING count(*) > 1",
                         pcf_int(element), pcf_int(model));
}

pcf_status pcf_strays_bring_along(bool *any, const pcf_source_aspects *aspects, int64_t element, int64_t model,
                                  pcf_diags *diags)
{
    pcf_imodel *imodel = aspects->imodel;
    sqlite3_stmt *rescope = NULL;
    PCF_TRY(pcf_db_shared(&rescope, imodel, diags,
                          STRAYS
                          "UPDATE bis_ElementMultiAspect SET \"%w\" = ?2 WHERE ElementId IN stray AND "
                          "+ECClassId = %lld AND \"%w\" = (SELECT ModelId FROM bis_Element WHERE Id = ElementId)",
                          aspects->scope_column, aspects->class_id, aspects->scope_column));
    PCF_TRY(pcf_db_run(imodel, rescope, PCF_VALUES(pcf_int(element), pcf_int(model)), diags));
    PCF_TRY(PCF_DB_RUN(imodel, diags,
                       STRAYS "UPDATE bis_Element SET ModelId = ?2, CodeScopeId = "
                              "CASE CodeScopeId WHEN ModelId THEN ?2 ELSE CodeScopeId END WHERE Id IN stray",
                       pcf_int(element), pcf_int(model)));
    *any = sqlite3_changes(pcf_imodel_db(imodel)) > 0;
    if (*any)
        pcf_model_note_change(imodel, model, true);
    return PCF_OK;
}

pcf_status pcf_strays_reparent_models(pcf_imodel *imodel, pcf_diags *diags)
{
    return pcf_db_exec(imodel, diags,
                       "UPDATE bis_Model SET ParentModelId = e.ModelId FROM bis_Element e "
                       "WHERE e.Id = ModeledElementId AND ParentModelId <> e.ModelId");
}
