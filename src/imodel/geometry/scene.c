/* Geolocation, geometry guids, and the refresh that ends a job. */
#include "imodel/geometry/scene.h"

#include "base/bytes.h"
#include "imodel/geometry/extents.h"
#include "imodel/geometry/setting.h"
#include "imodel/geometry/view.h"
#include "imodel/rows.h"

static const pcf_scene_setting UNITS = {"dgn_Db", "Units"};

static pcf_status store_location(pcf_imodel *imodel, const char *location, pcf_diags *diags)
{
    pcf_arena *arena = pcf_imodel_arena(imodel);
    const char *units = NULL;
    const char *stored = NULL;
    bool same = false;
    PCF_TRY(pcf_scene_setting_get(&units, imodel, UNITS, diags));
    PCF_TRY(pcf_db_text(&stored, arena, imodel, diags, "SELECT nullif(%Q->'ecefLocation','null')", units));
    PCF_TRY(pcf_scene_json_agrees(&same, imodel, stored, location, diags));
    if (same)
        return PCF_OK;
    if (stored) {
        pcf_warn(diags, PCF_DIAG_LOCATION_MOVED, &(pcf_place){.file = pcf_imodel_path(imodel)},
                 "the connector's location is not the one that the iModel had; all that is placed by x, y and z moves"
                 " with it on the earth");
        pcf_hint(diags, "connectors that share an iModel need the same location");
    }
    PCF_TRY(pcf_db_text(&units, arena, imodel, diags, "SELECT json_set(coalesce(%Q,'{}'),'$.ecefLocation',json(%Q))",
                        units, location));
    return pcf_scene_setting_put(imodel, UNITS, units, diags);
}

pcf_status pcf_scene_locate(pcf_imodel *imodel, const pcf_geolocation *origin, pcf_diags *diags)
{
    pcf_xyz point = pcf_earth_point(origin);
    pcf_xyz angles = pcf_earth_angles(origin);
    pcf_buf json = {0};
    pcf_scene_json_fill(&json,
                        "{\"origin\":[?,?,?],\"orientation\":{\"yaw\":?,\"pitch\":?,\"roll\":?},"
                        "\"cartographicOrigin\":{\"longitude\":?,\"latitude\":?,\"height\":?}}",
                        (double[]){point.x, point.y, point.z, angles.x, angles.y, angles.z,
                                   pcf_radians(origin->longitude), pcf_radians(origin->latitude), origin->height});
    const char *location = pcf_buf_text(&json);
    pcf_status status = json.failed ? pcf_nomem(diags) : store_location(imodel, location, diags);
    pcf_buf_free(&json);
    return status;
}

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
