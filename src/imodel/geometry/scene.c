/* Geometry guids, and the refresh that ends a job. */
#include "imodel/geometry/scene.h"

#include "base/bytes.h"
#include "imodel/db.h"
#include "imodel/geometry/extents.h"
#include "imodel/geometry/view.h"
#include "imodel/rows.h"

pcf_status pcf_scene_own_selectors(int64_t out[2], pcf_imodel *imodel, pcf_diags *diags)
{
    pcf_view view;
    pcf_status status = pcf_view_find_own(&view, imodel, diags);
    out[0] = view.ids[PCF_VIEW_MODELS];
    out[1] = view.ids[PCF_VIEW_CATEGORIES];
    return status;
}

pcf_status pcf_scene_refresh(pcf_imodel *imodel, pcf_scene_describe describe, void *arg, pcf_diags *diags)
{
    pcf_range content;
    PCF_TRY(pcf_content_range(&content, imodel, diags));
    PCF_TRY(pcf_extents_fit(imodel, &content, diags));
    PCF_TRY(pcf_view_fit(imodel, &content, diags));
    return pcf_outliers_warn(imodel, &content, describe, arg, diags);
}

pcf_status pcf_scene_touch_model(pcf_imodel *imodel, int64_t model, pcf_diags *diags)
{
    int64_t class_id = 0;
    PCF_TRY(pcf_db_int(&class_id, imodel, diags, "SELECT ECClassId FROM bis_Model WHERE Id=%lld", model));
    const pcf_ec_class *cls = class_id ? pcf_imodel_class(imodel, class_id) : NULL;
    const pcf_class_map *map = NULL;
    if (cls)
        PCF_TRY(pcf_class_map_get(&map, imodel, cls, diags));
    if (!map || !pcf_class_map_column(map, "GeometryGuid"))
        return PCF_OK;

    unsigned char guid[PCF_GUID_SIZE];
    sqlite3_randomness(sizeof guid, guid);
    pcf_guid_mark_random(guid);
    return pcf_row_update(imodel, cls, model, PCF_FIELDS({"GeometryGuid", pcf_bytes(PCF_BLOB, guid, sizeof guid)}),
                          diags);
}
