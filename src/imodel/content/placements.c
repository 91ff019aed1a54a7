/* Every 3d element keeps its placement in the same columns. */
#include "imodel/content/placements.h"

#include "imodel/content/models.h"
#include "imodel/db.h"

pcf_status pcf_placements_exist(bool *out, pcf_imodel *imodel, const char *except, pcf_diags *diags)
{
    int64_t found = 0;
    PCF_TRY(pcf_db_int(&found, imodel, diags,
                       "SELECT 1 FROM bis_GeometricElement3d WHERE Origin_X NOT NULL AND ElementId NOT IN (%s)",
                       except));
    *out = found != 0;
    return PCF_OK;
}

pcf_status pcf_placement_shift(pcf_imodel *imodel, int64_t element, const pcf_frame *change, bool turns,
                               pcf_diags *diags)
{
    sqlite3_stmt *select = NULL;
    PCF_TRY(
        PCF_DB_STATEMENT(&select, imodel, diags,
                         "SELECT Origin_X, Origin_Y, Origin_Z, Yaw, Pitch, Roll, ModelId FROM bis_GeometricElement3d"
                         " JOIN bis_Element ON Id = ElementId WHERE ElementId = ? AND Origin_X NOT NULL"));
    sqlite3_bind_int64(select, 1, element);
    bool is_placed = false;
    pcf_status status = pcf_db_step(&is_placed, imodel, select, diags);
    pcf_xyz origin = {0};
    pcf_xyz angles = {0};
    if (is_placed) {
        for (int axis = 0; axis < 3; axis++) {
            origin.at[axis] = sqlite3_column_double(select, axis);
            angles.at[axis] = sqlite3_column_double(select, 3 + axis);
        }
        pcf_model_note_change(imodel, sqlite3_column_int64(select, 6), true);
    }
    sqlite3_reset(select);
    if (!is_placed)
        return status;
    if (turns) {
        pcf_frame own = pcf_frame_of(origin, angles);
        pcf_frame turned = pcf_frame_compose(change, &own);
        angles = pcf_frame_angles(&turned);
    }
    origin = pcf_frame_apply(change, origin);
    return PCF_DB_RUN(imodel, diags,
                      "UPDATE bis_GeometricElement3d SET Origin_X = ?, Origin_Y = ?, Origin_Z = ?,"
                      " Yaw = ?, Pitch = ?, Roll = ? WHERE ElementId = ?",
                      pcf_real(origin.x), pcf_real(origin.y), pcf_real(origin.z), pcf_real(angles.x),
                      pcf_real(angles.y), pcf_real(angles.z), pcf_int(element));
}
