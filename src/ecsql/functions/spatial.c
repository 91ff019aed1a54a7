/* The iModel_* SQL functions on points, angles, boxes and placements.
 *
 * Their values are blobs of packed doubles: three for a point or for yaw, pitch and roll; a box's low and high corners;
 * a placement's origin, angles and box. NULL in gives NULL out. */
#include "ecsql/functions/functions.h"

#include "imodel/geometry/space.h"

enum { NUMBER = 1, TRIPLE = 3, BOX = 6, PLACEMENT = 12, MAX_ARGUMENTS = 6 }; /* Sizes in doubles. */

/* The arguments of a call, one after another; and its result. */
typedef union numbers {
    double at[PLACEMENT];
    pcf_xyz points[2];
    pcf_range boxes[2];
    struct {
        pcf_xyz origin, angles;
        pcf_range box;
    } placement;
} numbers;

typedef struct spatial_function {
    const char *name;
    unsigned char arguments[MAX_ARGUMENTS]; /**< Their sizes. */
    unsigned char result;
    unsigned char offset;                /**< Without `compute`, where the result stands among the arguments. */
    numbers (*compute)(const numbers *); /**< SQLite makes NULL of a NaN. */
} spatial_function;

static numbers number(double value)
{
    return (numbers){.at = {value}};
}

static double pick(const numbers *in, int size)
{
    double index = in->at[size];
    return index >= 0 && index < size ? in->at[(int)index] : NAN;
}

static numbers triple_value(const numbers *in)
{
    return number(pick(in, TRIPLE));
}

static numbers box_value(const numbers *in)
{
    return number(pick(in, BOX));
}

static double extent(const numbers *in, int axis)
{
    return in->boxes[0].high.at[axis] - in->boxes[0].low.at[axis];
}

static numbers box_width(const numbers *in)
{
    return number(extent(in, 0));
}

static numbers box_depth(const numbers *in)
{
    return number(extent(in, 1));
}

static numbers box_height(const numbers *in)
{
    return number(extent(in, 2));
}

static numbers box_area(const numbers *in)
{
    return number(extent(in, 0) * extent(in, 1));
}

static numbers box_volume(const numbers *in)
{
    return number(extent(in, 0) * extent(in, 1) * extent(in, 2));
}

static bool is_at_most(pcf_xyz a, pcf_xyz b)
{
    return a.x <= b.x && a.y <= b.y && a.z <= b.z;
}

static numbers boxes_overlap(const numbers *in)
{
    return number(is_at_most(in->boxes[0].low, in->boxes[1].high) && is_at_most(in->boxes[1].low, in->boxes[0].high));
}

static numbers box_contains(const numbers *in)
{
    return number(is_at_most(in->boxes[0].low, in->boxes[1].low) && is_at_most(in->boxes[1].high, in->boxes[0].high));
}

static numbers point_distance(const numbers *in)
{
    return number(pcf_xyz_length(pcf_xyz_sub(in->points[0], in->points[1])));
}

static numbers placement_range(const numbers *in)
{
    return (numbers){.boxes = {pcf_indexed_range(in->placement.origin, in->placement.angles, &in->placement.box)}};
}

static const spatial_function FUNCTIONS[] = {
    {"iModel_point", {NUMBER, NUMBER, NUMBER}, TRIPLE},
    {"iModel_point_value", {TRIPLE, NUMBER}, NUMBER, .compute = triple_value},
    {"iModel_point_distance", {TRIPLE, TRIPLE}, NUMBER, .compute = point_distance},
    {"iModel_angles", {NUMBER, NUMBER, NUMBER}, TRIPLE},
    {"iModel_angles_value", {TRIPLE, NUMBER}, NUMBER, .compute = triple_value},
    {"iModel_bbox", {NUMBER, NUMBER, NUMBER, NUMBER, NUMBER, NUMBER}, BOX},
    {"iModel_bbox_value", {BOX, NUMBER}, NUMBER, .compute = box_value},
    {"iModel_bbox_width", {BOX}, NUMBER, .compute = box_width},
    {"iModel_bbox_depth", {BOX}, NUMBER, .compute = box_depth},
    {"iModel_bbox_height", {BOX}, NUMBER, .compute = box_height},
    {"iModel_bbox_areaxy", {BOX}, NUMBER, .compute = box_area},
    {"iModel_bbox_volume", {BOX}, NUMBER, .compute = box_volume},
    {"iModel_bbox_overlaps", {BOX, BOX}, NUMBER, .compute = boxes_overlap},
    {"iModel_bbox_contains", {BOX, BOX}, NUMBER, .compute = box_contains},
    {"iModel_placement", {TRIPLE, TRIPLE, BOX}, PLACEMENT},
    {"iModel_placement_origin", {PLACEMENT}, TRIPLE},
    {"iModel_placement_angles", {PLACEMENT}, TRIPLE, .offset = TRIPLE},
    {"iModel_placement_eabb", {PLACEMENT}, BOX, .offset = 2 * TRIPLE},
    {"iModel_placement_aabb", {PLACEMENT}, BOX, .compute = placement_range},
};

/* False if the argument is NULL, or wrong, which also fails the call. */
static bool read_argument(double *out, sqlite3_context *call, sqlite3_value *value, size_t size)
{
    int type = sqlite3_value_type(value);
    if (type == SQLITE_NULL)
        return false;
    if (size == NUMBER && type != SQLITE_BLOB) {
        *out = sqlite3_value_double(value);
        return true;
    }
    const void *blob = type == SQLITE_BLOB ? sqlite3_value_blob(value) : NULL;
    if (size == NUMBER || !blob || (size_t)sqlite3_value_bytes(value) != size * sizeof(double)) {
        sqlite3_result_error(
            call,
            "an argument of an iModel_ function is not the number, point, box or placement that the function needs",
            -1);
        return false;
    }
    memcpy(out, blob, size * sizeof(double));
    return true;
}

static void run(sqlite3_context *call, int count, sqlite3_value **args)
{
    const spatial_function *function = sqlite3_user_data(call);
    numbers values = {0};
    for (int i = 0, used = 0; i < count; used += function->arguments[i++])
        if (!read_argument(values.at + used, call, args[i], function->arguments[i]))
            return;
    if (function->compute)
        values = function->compute(&values);
    if (function->result == NUMBER)
        sqlite3_result_double(call, values.at[0]);
    else
        sqlite3_result_blob(call, values.at + function->offset, (int)(function->result * sizeof(double)),
                            SQLITE_TRANSIENT);
}

typedef struct union_state {
    bool started;
    pcf_range range;
} union_state;

static void union_step(sqlite3_context *call, int count, sqlite3_value **args)
{
    (void)count;
    numbers box = {0};
    if (!read_argument(box.at, call, args[0], BOX))
        return;
    union_state *state = sqlite3_aggregate_context(call, sizeof *state);
    if (!state) {
        sqlite3_result_error_nomem(call);
        return;
    }
    if (!state->started)
        *state = (union_state){true, pcf_range_empty()};
    pcf_range_add(&state->range, box.boxes[0].low);
    pcf_range_add(&state->range, box.boxes[0].high);
}

static void union_finish(sqlite3_context *call)
{
    const union_state *state = sqlite3_aggregate_context(call, 0);
    if (state)
        sqlite3_result_blob(call, &state->range, sizeof state->range, SQLITE_TRANSIENT);
}

int ecsql_add_spatial_functions(sqlite3 *db)
{
    int result =
        sqlite3_create_function(db, "iModel_bbox_union", 1, ECSQL_FUNCTION_FLAGS, NULL, NULL, union_step, union_finish);
    for (size_t i = 0; i < PCF_COUNT(FUNCTIONS) && result == SQLITE_OK; i++) {
        int count = 0;
        while (count < MAX_ARGUMENTS && FUNCTIONS[i].arguments[count])
            count++;
        result = sqlite3_create_function(db, FUNCTIONS[i].name, count, ECSQL_FUNCTION_FLAGS, (void *)&FUNCTIONS[i], run,
                                         NULL, NULL);
    }
    return result;
}
