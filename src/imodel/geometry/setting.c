/* Reading, comparing and writing the JSON of file properties. */
#include "imodel/geometry/setting.h"

#include "base/number.h"

#define THIS_SETTING "Namespace=%Q AND Name=%Q AND Id=%lld AND SubId=0"

pcf_status pcf_scene_setting_get(const char **out, pcf_imodel *imodel, pcf_scene_setting setting, pcf_diags *diags)
{
    return pcf_db_text(out, pcf_imodel_arena(imodel), imodel, diags,
                       "SELECT StrData FROM be_Prop WHERE " THIS_SETTING
                       " AND CASE WHEN json_valid(StrData) THEN json_type(StrData)='object' END",
                       setting.space, setting.name, setting.id);
}

pcf_status pcf_scene_setting_put(pcf_imodel *imodel, pcf_scene_setting setting, const char *json, pcf_diags *diags)
{
    if (!json)
        return pcf_db_exec(imodel, diags, "DELETE FROM be_Prop WHERE " THIS_SETTING, setting.space, setting.name,
                           setting.id);
    return pcf_db_exec(imodel, diags,
                       "INSERT INTO be_Prop(Namespace,Name,Id,SubId,TxnMode,StrData) VALUES(%Q,%Q,%lld,0,0,%Q)"
                       " ON CONFLICT DO UPDATE SET StrData=excluded.StrData WHERE StrData IS NOT excluded.StrData",
                       setting.space, setting.name, setting.id, json);
}

pcf_status pcf_scene_json_agrees(bool *out, pcf_imodel *imodel, const char *json, const char *wanted, pcf_diags *diags)
{
    int64_t differences = 0;
    PCF_TRY(pcf_db_int(&differences, imodel, diags,
                       "SELECT count(*) FROM json_tree(%Q)"
                       " WHERE abs(coalesce(json_extract(%Q,fullkey),0.0)-atom)>1e-12*max(1,abs(atom))",
                       wanted, json));
    *out = json && differences == 0;
    return PCF_OK;
}

void pcf_scene_json_fill(pcf_buf *out, const char *layout, const double *numbers)
{
    for (; *layout; layout++) {
        char number[PCF_NUMBER_SIZE];
        if (*layout == '?')
            pcf_buf_add(out, number, pcf_format_real(number, *numbers++));
        else
            pcf_buf_putc(out, *layout);
    }
}
