/* Checking placements, geometry streams and the spatial index. */
#include "inspect/check/check.h"

static const pcf_check_rule rules[] = {
    {"bad-spatial-index",
     "SELECT verdict FROM (SELECT rtreecheck('dgn_SpatialIndex') AS verdict) WHERE verdict <> 'ok'"},
    {"bad-spatial-index",
     "SELECT printf('element 0x%x is placed, but missing from the spatial index', g.ElementId)"
     " FROM bis_GeometricElement3d g WHERE g.Origin_X IS NOT NULL AND g.InSpatialIndex"
     " AND NOT EXISTS (SELECT 1 FROM dgn_SpatialIndex s WHERE s.ElementId = g.ElementId)"},
    {"bad-spatial-index",
     "SELECT printf('the spatial index holds 0x%x, which is no placed element', s.ElementId) FROM dgn_SpatialIndex s"
     " LEFT JOIN bis_GeometricElement3d g ON g.ElementId = s.ElementId WHERE g.Origin_X IS NULL"},
    {"bad-geometry",
     "SELECT printf('element 0x%x has geometry, but no whole placement', ElementId) FROM bis_GeometricElement3d"
     " WHERE length(GeometryStream) AND Origin_X + Origin_Y + Origin_Z + Yaw + Pitch + Roll"
     " + BBoxLow_X + BBoxLow_Y + BBoxLow_Z + BBoxHigh_X + BBoxHigh_Y + BBoxHigh_Z IS NULL"},
};

pcf_status pcf_check_geometry(pcf_checker *checker)
{
    return pcf_check_rules(checker, rules, PCF_COUNT(rules));
}
