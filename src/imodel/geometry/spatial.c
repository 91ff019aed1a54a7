/* The SQL functions that the triggers of the spatial index call.
 *
 * Their blobs pass only from one function to the next and are never stored, so each is just packed doubles. Where a
 * blob is expected, anything else gives null. */
#include "imodel/geometry/scene.h"

#include "imodel/db.h"

typedef struct placement {
    pcf_xyz origin, angles;
    pcf_range box;
} placement;

enum { RANGE_NUMBERS = 6 };

static bool read_blob(void *out, size_t size, sqlite3_value *value)
{
    if (sqlite3_value_type(value) != SQLITE_BLOB || (size_t)sqlite3_value_bytes(value) != size)
        return false;
    const void *bytes = sqlite3_value_blob(value);
    if (bytes)
        memcpy(out, bytes, size);
    return bytes != NULL;
}

static void pack_numbers(sqlite3_context *context, int count, sqlite3_value **arguments)
{
    double numbers[RANGE_NUMBERS];
    for (int i = 0; i < count; i++)
        numbers[i] = sqlite3_value_double(arguments[i]);
    sqlite3_result_blob(context, numbers, count * (int)sizeof(double), SQLITE_TRANSIENT);
}

static void pack_placement(sqlite3_context *context, int count, sqlite3_value **arguments)
{
    (void)count;
    placement place;
    if (read_blob(&place.origin, sizeof place.origin, arguments[0]) &&
        read_blob(&place.angles, sizeof place.angles, arguments[1]) &&
        read_blob(&place.box, sizeof place.box, arguments[2]))
        sqlite3_result_blob(context, &place, sizeof place, SQLITE_TRANSIENT);
}

static void world_range(sqlite3_context *context, int count, sqlite3_value **arguments)
{
    (void)count;
    placement place;
    if (!read_blob(&place, sizeof place, arguments[0]))
        return;
    pcf_range range = pcf_indexed_range(place.origin, place.angles, &place.box);
    sqlite3_result_blob(context, &range, sizeof range, SQLITE_TRANSIENT);
}

static void range_number(sqlite3_context *context, int count, sqlite3_value **arguments)
{
    (void)count;
    double numbers[RANGE_NUMBERS];
    sqlite3_int64 index = sqlite3_value_int64(arguments[1]);
    if (index >= 0 && index < RANGE_NUMBERS && read_blob(numbers, sizeof numbers, arguments[0]))
        sqlite3_result_double(context, numbers[index]);
}

int pcf_spatial_register(sqlite3 *db)
{
    static const struct {
        const char *name;
        int arguments;
        void (*call)(sqlite3_context *, int, sqlite3_value **);
    } functions[] = {
        {"DGN_point", 3, pack_numbers},
        {"DGN_angles", 3, pack_numbers},
        {"DGN_bbox", RANGE_NUMBERS, pack_numbers},
        {"DGN_placement", 3, pack_placement},
        {"DGN_placement_aabb", 1, world_range},
        {"DGN_bbox_value", 2, range_number},
    };
    int result = SQLITE_OK;
    for (size_t i = 0; i < PCF_COUNT(functions) && result == SQLITE_OK; i++)
        result = sqlite3_create_function(db, functions[i].name, functions[i].arguments,
                                         SQLITE_UTF8 | SQLITE_DETERMINISTIC | SQLITE_INNOCUOUS, NULL, functions[i].call,
                                         NULL, NULL);
    return result;
}

/* LIMIT keeps SQLite from working out the box for each of its numbers. */
pcf_status pcf_spatial_index_from(pcf_imodel *imodel, int64_t first, pcf_diags *diags)
{
    return pcf_db_exec(
        imodel, diags,
        "INSERT OR REPLACE INTO dgn_SpatialIndex(ElementId, minx, maxx, miny, maxy, minz, maxz) SELECT ElementId,"
        " DGN_bbox_value(bb, 0), DGN_bbox_value(bb, 3), DGN_bbox_value(bb, 1), DGN_bbox_value(bb, 4),"
        " DGN_bbox_value(bb, 2), DGN_bbox_value(bb, 5) FROM (SELECT ElementId, DGN_placement_aabb(DGN_placement("
        "DGN_point(Origin_X, Origin_Y, Origin_Z), DGN_angles(Yaw, Pitch, Roll), DGN_bbox(BBoxLow_X, BBoxLow_Y, "
        "BBoxLow_Z,"
        " BBoxHigh_X, BBoxHigh_Y, BBoxHigh_Z))) bb FROM bis_GeometricElement3d"
        " WHERE ElementId >= %lld AND Origin_X NOT NULL AND InSpatialIndex = 1 LIMIT -1 OFFSET 0)",
        first);
}
