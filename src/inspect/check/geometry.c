/* Checking placements, geometry streams and the spatial index. */
#include "inspect/check/check.h"

#include "imodel/geometry/outline.h"

static const pcf_check_rule rules[] = {
    {PCF_DIAG_BAD_SPATIAL_INDEX,
     "SELECT verdict FROM (SELECT rtreecheck('dgn_SpatialIndex') AS verdict) WHERE verdict <> 'ok'"},
    {PCF_DIAG_BAD_SPATIAL_INDEX,
     "SELECT printf('the spatial index contains 0x%x, which is not an element with a placement', s.ElementId) FROM "
     "dgn_SpatialIndex s"
     " LEFT JOIN bis_GeometricElement3d g ON g.ElementId = s.ElementId WHERE g.Origin_X IS NULL"},
};

static const char placed_elements[] =
    "SELECT" PCF_SQL_PLACEMENT ", g.ElementId, GeometryStream, InSpatialIndex AND Origin_X IS NOT NULL,"
    " MinX, MinY, MinZ, MaxX, MaxY, MaxZ"
    " FROM bis_GeometricElement3d g LEFT JOIN dgn_SpatialIndex s ON s.ElementId = g.ElementId"
    " WHERE Origin_X IS NOT NULL OR GeometryStream IS NOT NULL";

enum { ID = PCF_PLACEMENT_COLUMNS, STREAM, BELONGS_IN_INDEX, INDEX_LOW, INDEX_HIGH = INDEX_LOW + 3 };

typedef struct geometry_check {
    pcf_checker *checker;
    pcf_outliner *outliner;
} geometry_check;

/* The index holds single-precision numbers, and pads what is flat. */
static bool index_agrees(sqlite3_stmt *row, const pcf_range *world)
{
    const pcf_range indexed = {pcf_column_xyz(row, INDEX_LOW), pcf_column_xyz(row, INDEX_HIGH)};
    for (int axis = 0; axis < 3; axis++) {
        double slack = 0.002 + 1e-6 * fmax(fabs(world->low.at[axis]), fabs(world->high.at[axis]));
        if (fabs(indexed.low.at[axis] - world->low.at[axis]) > slack ||
            fabs(indexed.high.at[axis] - world->high.at[axis]) > slack)
            return false;
    }
    return true;
}

static pcf_status check_element(void *arg, sqlite3_stmt *row)
{
    const geometry_check *check = arg;
    pcf_checker *checker = check->checker;
    const int64_t id = sqlite3_column_int64(row, ID);
    pcf_placed placed;
    const bool is_placed = pcf_placed_read(&placed, row);
    const bool is_indexed = sqlite3_column_type(row, INDEX_LOW) != SQLITE_NULL;

    if (!is_indexed && sqlite3_column_int(row, BELONGS_IN_INDEX))
        pcf_fault(checker, PCF_DIAG_BAD_SPATIAL_INDEX, "element 0x%" PRIx64 " is missing from the spatial index", id);
    if (is_indexed && is_placed && !pcf_range_is_empty(&placed.local) && !index_agrees(row, &placed.world))
        pcf_fault(checker, PCF_DIAG_BAD_SPATIAL_INDEX,
                  "the spatial index has the wrong position for element 0x%" PRIx64, id);

    const pcf_value stream = pcf_db_column(row, STREAM);
    if (stream.type != PCF_BLOB || stream.size == 0)
        return PCF_OK;
    if (!is_placed) {
        pcf_fault(checker, PCF_DIAG_BAD_GEOMETRY,
                  "element 0x%" PRIx64 " has geometry, but its placement is missing or incomplete", id);
        return PCF_OK;
    }
    pcf_outline outline;
    PCF_TRY(pcf_outliner_trace(&outline, check->outliner, &stream, &placed.frame, checker->in->diags));
    if (outline.damaged)
        pcf_fault(checker, PCF_DIAG_BAD_GEOMETRY, "the geometry stream of element 0x%" PRIx64 " is damaged", id);
    return PCF_OK;
}

pcf_status pcf_check_geometry(pcf_checker *checker)
{
    pcf_inspection *in = checker->in;
    PCF_TRY(pcf_check_rules(checker, rules, PCF_COUNT(rules)));
    geometry_check check = {checker, pcf_outliner_new(in->imodel)};
    if (!check.outliner)
        return pcf_nomem(in->diags);
    pcf_status status = pcf_db_each(in->imodel, check_element, &check, in->diags, "%s", placed_elements);
    pcf_outliner_free(check.outliner);
    return status;
}
