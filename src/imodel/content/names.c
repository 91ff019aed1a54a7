/* A note is a row of `be_Prop` with the element's id. Ids are never used again, so one may outlive its element. */
#include "imodel/content/names.h"

#include "base/date.h"
#include "imodel/content/models.h"
#include "imodel/state.h"

#define NOTES "be_Prop WHERE Namespace = 'pcf_Sync' AND Name = 'Name'"

/* What lies under a renamed element has guids of the old name, which are no concern of whatever takes that name. */
pcf_status pcf_name_find_ours(int64_t *out, pcf_imodel *imodel, const pcf_value *guid, const pcf_code *code,
                              pcf_diags *diags)
{
    PCF_TRY(PCF_DB_LOOKUP(out, 1, imodel, diags,
                          "SELECT Id FROM bis_Element WHERE Id IN (SELECT Id FROM " NOTES
                          " AND StrData = ? COLLATE NOCASE) AND +CodeSpecId = ? AND +CodeScopeId = ?",
                          code->value, pcf_int(code->spec), pcf_int(code->scope)));
    if (*out)
        return PCF_OK;
    return PCF_DB_LOOKUP(out, 1, imodel, diags,
                         "WITH noted AS (SELECT Id FROM " NOTES ") SELECT Id FROM bis_Element WHERE FederationGuid = ?1"
                         " AND Id NOT IN noted AND (CodeScopeId = ?2 OR ?2 NOT IN noted)",
                         *guid, pcf_int(code->scope));
}

pcf_status pcf_name_find_element(int64_t *out, pcf_imodel *imodel, const pcf_value *guid, const pcf_code *code,
                                 pcf_diags *diags)
{
    PCF_TRY(pcf_name_find_ours(out, imodel, guid, code, diags));
    return *out || imodel->is_new ? PCF_OK : pcf_element_with_code(out, imodel, code, diags);
}

pcf_status pcf_name_note(pcf_imodel *imodel, int64_t element, const pcf_value *name, pcf_diags *diags)
{
    return PCF_DB_RUN(
        imodel, diags,
        "INSERT INTO be_Prop(Namespace, Name, Id, SubId, TxnMode, StrData) VALUES ('pcf_Sync', 'Name', ?1, 0, 0, ?2)"
        " ON CONFLICT DO UPDATE SET StrData = ?2 WHERE StrData IS NOT ?2",
        pcf_int(element), *name);
}

pcf_status pcf_name_change(pcf_imodel *imodel, int64_t element, const pcf_value *was, const pcf_value *now,
                           pcf_diags *diags)
{
    PCF_TRY(pcf_name_note(imodel, element, now, diags));
    PCF_TRY(pcf_model_note_element(imodel, element, diags));
    return PCF_DB_RUN(imodel, diags,
                      "UPDATE bis_Element SET CodeValue = iif(CodeValue = ?2 COLLATE NOCASE, ?3, CodeValue),"
                      " UserLabel = iif(UserLabel = ?2 COLLATE NOCASE, ?3, UserLabel), LastMod = ?4 WHERE Id = ?1",
                      pcf_int(element), *was, *now, pcf_real(pcf_date_to_julian(imodel->now)));
}
