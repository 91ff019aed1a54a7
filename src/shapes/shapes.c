/* A row's placement and shapes: read, checked and written as a geometry stream.
 *
 * Null spreads as it does in SQL: a null in a shape leaves that shape out, and a null in the position leaves out all
 * of them. A null angle, colour, transparency or list of holes is just not there. */
#include "shapes/shapes.h"

#include <stdlib.h>

#include "base/text.h"
#include "connector/forms.h"
#include "imodel/geometry/stream.h"
#include "shapes/read.h"

/* Below a micrometre the engine cannot tell the faces of a solid apart. */
static const double MIN_LENGTH = 1e-6;

/* Finding crossings can take time that grows with the square of this. */
enum { MAX_REGION_POINTS = 50000 };

const char *const pcf_geometry_leaves[PCF_GEOMETRY_LEAVES] = {
    "Origin.X",  "Origin.Y",  "Origin.Z",   "Yaw",        "Pitch",      "Roll",          "BBoxLow.X",
    "BBoxLow.Y", "BBoxLow.Z", "BBoxHigh.X", "BBoxHigh.Y", "BBoxHigh.Z", "GeometryStream"};

struct pcf_shaper {
    const pcf_dmo *dmo;
    pcf_frame earth;      /* From the model to earth-centred coordinates. */
    double ground_height; /* Of the model's origin. */
    pcf_shape_reader reader;
    pcf_stream stream;
    pcf_buf points, ends, indices, scratch;
};

pcf_shaper *pcf_shaper_new(const pcf_connector *connector, const pcf_dmo *dmo)
{
    pcf_shaper *shaper = calloc(1, sizeof *shaper);
    if (!shaper)
        return NULL;
    pcf_geolocation origin = {connector->location.latitude, connector->location.longitude, connector->location.height};
    shaper->dmo = dmo;
    shaper->earth = pcf_frame_of(pcf_earth_point(&origin), pcf_earth_angles(&origin));
    shaper->ground_height = origin.height;
    return shaper;
}

void pcf_shaper_free(pcf_shaper *shaper)
{
    if (!shaper)
        return;
    pcf_stream_free(&shaper->stream);
    pcf_buf_free(&shaper->points);
    pcf_buf_free(&shaper->ends);
    pcf_buf_free(&shaper->indices);
    pcf_buf_free(&shaper->scratch);
    free(shaper);
}

const char *pcf_color_parse(uint32_t *out, const pcf_value *value)
{
    static const char why[] = "is not a colour of the form #rrggbb";
    if (value->type != PCF_TEXT)
        return why;
    const char *text = value->bytes;
    size_t size = value->size;
    pcf_text_trim(&text, &size);
    return pcf_parse_color(out, text, size) ? NULL : why;
}

static bool out_of_memory(const pcf_shaper *shaper)
{
    return shaper->reader.out_of_memory || shaper->points.failed || shaper->ends.failed || shaper->indices.failed ||
           shaper->scratch.failed;
}

/* Whether all that was read for the shape is there and sound. */
static bool is_whole(const pcf_shaper *shaper)
{
    return pcf_read_ok(&shaper->reader) && !out_of_memory(shaper);
}

static void require(pcf_shaper *shaper, bool condition, pcf_slot slot, const char *why)
{
    if (!condition && is_whole(shaper))
        pcf_read_reject(&shaper->reader, slot, why);
}

static void require_size(pcf_shaper *shaper, double size, pcf_slot slot)
{
    require(shaper, size >= MIN_LENGTH, slot, size > 0 ? "is less than a micrometre" : "is not above zero");
}

/* Whether to draw the shape that has been read. If so, its look is in the stream. */
static bool start_shape(pcf_shaper *shaper, const pcf_shape_spec *shape)
{
    pcf_shape_reader *reader = &shaper->reader;
    if (!is_whole(shaper))
        return false;
    pcf_look look = {0};
    pcf_slot color = pcf_read_has(reader, shape->color) ? shape->color : shaper->dmo->color;
    if (pcf_read_has(reader, color)) {
        const char *why = pcf_color_parse(&look.color, &reader->values[color]);
        require(shaper, !why, color, why);
        look.has_color = true;
    }
    if (pcf_read_has(reader, shape->transparency))
        look.transparency = pcf_shape_number(reader, shape->transparency);
    require(shaper, look.transparency >= 0 && look.transparency <= 1, shape->transparency,
            "is not a transparency from 0 (opaque) to 1");
    if (!is_whole(shaper))
        return false;
    pcf_stream_look(&shaper->stream, &look);
    return true;
}

static pcf_slot slot_of_axis(pcf_slots point, int axis)
{
    return (size_t)axis < point.count ? point.first + axis : point.first;
}

static void add_box(pcf_shaper *shaper, const pcf_shape_spec *shape)
{
    bool by_size = shape->size.count > 0;
    pcf_slots far = by_size ? shape->size : shape->high;
    pcf_range box;
    box.low = pcf_read_point(&shaper->reader, shape->low);
    box.high = pcf_read_point(&shaper->reader, far);
    for (int axis = 0; axis < 3; axis++) {
        double size = box.high.at[axis] - box.low.at[axis];
        if (by_size && far.count == 3)
            require_size(shaper, size, slot_of_axis(far, axis));
        else
            require(shaper, size >= MIN_LENGTH, slot_of_axis(far, axis),
                    by_size ? "does not give three sizes above zero" : "is not above the box's low corner");
    }
    if (start_shape(shaper, shape))
        pcf_stream_box(&shaper->stream, &box);
}

static void add_cylinder(pcf_shaper *shaper, const pcf_shape_spec *shape)
{
    double radius = pcf_read_length(&shaper->reader, shape->radius);
    double height = pcf_read_length(&shaper->reader, shape->height);
    pcf_xyz from = pcf_read_point(&shaper->reader, shape->from);
    pcf_xyz to = pcf_read_point(&shaper->reader, shape->to);
    require_size(shaper, radius, shape->radius);
    if (shape->to.count == 0) {
        require_size(shaper, height, shape->height);
        to = pcf_xyz_add(from, pcf_xyz_of(0, 0, height));
    } else {
        require(shaper, pcf_xyz_length(pcf_xyz_sub(to, from)) >= MIN_LENGTH, shape->to.first,
                "ends the cylinder where it starts");
    }
    if (start_shape(shaper, shape))
        pcf_stream_cylinder(&shaper->stream, from, to, radius);
}

static void add_sphere(pcf_shaper *shaper, const pcf_shape_spec *shape)
{
    double radius = pcf_read_length(&shaper->reader, shape->radius);
    pcf_xyz center = pcf_read_point(&shaper->reader, shape->center);
    require_size(shaper, radius, shape->radius);
    if (start_shape(shaper, shape))
        pcf_stream_sphere(&shaper->stream, center, radius);
}

static void check_region(pcf_shaper *shaper, const pcf_shape_spec *shape, const pcf_region *region)
{
    static const char *const faults[] = {
        [PCF_REGION_OUTLINE_EMPTY] = "encloses no area",
        [PCF_REGION_OUTLINE_CROSSES] = "crosses or touches itself",
        [PCF_REGION_HOLE_EMPTY] = "has a hole that encloses no area",
        [PCF_REGION_HOLE_CROSSES] = "has a hole that crosses or touches itself, another hole or the outline",
        [PCF_REGION_HOLE_OUTSIDE] = "has a hole that is outside the outline or inside another hole"};
    size_t count = region->ends[region->ring_count - 1];
    require(shaper, count <= MAX_REGION_POINTS, shape->outline, "has, with its holes, more than 50,000 points");
    for (size_t i = 1; i < count; i++)
        require(shaper, fabs(region->points[i].z - region->points[0].z) < MIN_LENGTH,
                i < region->ends[0] ? shape->outline : shape->holes,
                "is not level: all points of an outline and its holes need the same z");
    if (!is_whole(shaper))
        return;
    pcf_region_fault fault = pcf_region_check(region, &shaper->scratch);
    require(shaper, fault == PCF_REGION_SOUND, fault >= PCF_REGION_HOLE_EMPTY ? shape->holes : shape->outline,
            faults[fault]);
}

static void add_extrusion(pcf_shaper *shaper, const pcf_shape_spec *shape)
{
    double height = pcf_read_length(&shaper->reader, shape->height);
    pcf_read_rings(&shaper->points, &shaper->ends, &shaper->reader, shape->outline, false);
    if (pcf_read_has(&shaper->reader, shape->holes))
        pcf_read_rings(&shaper->points, &shaper->ends, &shaper->reader, shape->holes, true);
    require_size(shaper, height, shape->height);
    if (!is_whole(shaper))
        return;
    pcf_region region = {(const pcf_xyz *)shaper->points.data, (const size_t *)shaper->ends.data,
                         shaper->ends.size / sizeof(size_t)};
    check_region(shaper, shape, &region);
    if (start_shape(shaper, shape))
        pcf_stream_extrusion(&shaper->stream, &region, height);
}

static bool has_length(const pcf_xyz *points, size_t count)
{
    for (size_t i = 1; i < count; i++)
        if (pcf_xyz_length(pcf_xyz_sub(points[i], points[0])) >= MIN_LENGTH)
            return true;
    return false;
}

static void add_points(pcf_shaper *shaper, const pcf_shape_spec *shape)
{
    pcf_read_points(&shaper->points, &shaper->reader, shape->points);
    const pcf_xyz *points = (const pcf_xyz *)shaper->points.data;
    size_t count = shaper->points.size / sizeof *points;
    bool joined = shape->kind == PCF_SHAPE_LINE;
    require(shaper, count > 0, shape->points, "holds no points");
    require(shaper, !joined || has_length(points, count), shape->points, "makes a line of no length");
    if (start_shape(shaper, shape))
        pcf_stream_points(&shaper->stream, points, count, joined);
}

/* Real meshes have slivers, so it is enough that one face has an area. */
static bool has_area(const pcf_xyz *points, const int32_t *indices, size_t count)
{
    size_t first = 0;
    for (size_t i = 0; i < count; i++) {
        if (indices[i] == 0) {
            first = i + 1;
        } else if (i >= first + 2) {
            pcf_xyz corner = points[indices[first] - 1];
            pcf_xyz a = pcf_xyz_sub(points[indices[i - 1] - 1], corner);
            pcf_xyz b = pcf_xyz_sub(points[indices[i] - 1], corner);
            if (pcf_xyz_length(pcf_xyz_cross(a, b)) > MIN_LENGTH * fmax(pcf_xyz_length(a), pcf_xyz_length(b)))
                return true;
        }
    }
    return false;
}

static void add_mesh(pcf_shaper *shaper, const pcf_shape_spec *shape)
{
    pcf_read_points(&shaper->points, &shaper->reader, shape->points);
    const pcf_xyz *points = (const pcf_xyz *)shaper->points.data;
    size_t point_count = shaper->points.size / sizeof *points;
    pcf_read_faces(&shaper->indices, &shaper->reader, shape->faces, point_count);
    if (!is_whole(shaper))
        return;
    const int32_t *indices = (const int32_t *)shaper->indices.data;
    size_t index_count = shaper->indices.size / sizeof *indices;
    require(shaper, has_area(points, indices, index_count), shape->faces, "has no face with an area");
    if (start_shape(shaper, shape))
        pcf_stream_mesh(&shaper->stream, points, point_count, indices, index_count);
}

static void add_shapes(pcf_shaper *shaper)
{
    static void (*const adders[])(pcf_shaper *, const pcf_shape_spec *) = {
        [PCF_SHAPE_BOX] = add_box,       [PCF_SHAPE_CYLINDER] = add_cylinder,
        [PCF_SHAPE_SPHERE] = add_sphere, [PCF_SHAPE_EXTRUSION] = add_extrusion,
        [PCF_SHAPE_LINE] = add_points,   [PCF_SHAPE_POINTS] = add_points,
        [PCF_SHAPE_MESH] = add_mesh};
    pcf_stream_begin(&shaper->stream);
    for (size_t i = 0; i < shaper->dmo->shapes.count && !shaper->reader.flaw->why; i++) {
        const pcf_shape_spec *shape = &shaper->dmo->shapes.at[i];
        shaper->reader.met_null = false;
        pcf_buf_clear(&shaper->points);
        pcf_buf_clear(&shaper->ends);
        pcf_buf_clear(&shaper->indices);
        if (pcf_read_condition(&shaper->reader, shape->where))
            adders[shape->kind](shaper, shape);
    }
}

static pcf_xyz read_origin(pcf_shaper *shaper, const pcf_placement_spec *placement)
{
    pcf_shape_reader *reader = &shaper->reader;
    if (placement->latitude == PCF_NO_SLOT) {
        double x = pcf_read_length(reader, placement->x);
        double y = pcf_read_length(reader, placement->y);
        return pcf_xyz_of(x, y, pcf_read_length(reader, placement->z));
    }
    pcf_geolocation place;
    place.latitude = pcf_shape_number(reader, placement->latitude);
    place.longitude = pcf_shape_number(reader, placement->longitude);
    place.height =
        placement->height == PCF_NO_SLOT ? shaper->ground_height : pcf_read_length(reader, placement->height);
    require(shaper, fabs(place.latitude) <= 90, placement->latitude, "is not a latitude from -90 to 90 degrees");
    require(shaper, fabs(place.longitude) <= 180, placement->longitude, "is not a longitude from -180 to 180 degrees");
    return pcf_frame_undo(&shaper->earth, pcf_earth_point(&place));
}

static pcf_xyz read_angles(pcf_shape_reader *reader, const pcf_placement_spec *placement)
{
    const pcf_slot slots[] = {placement->yaw, placement->pitch, placement->roll};
    pcf_xyz angles = pcf_xyz_of(0, 0, 0);
    for (size_t i = 0; i < PCF_COUNT(slots); i++)
        if (pcf_read_has(reader, slots[i]))
            angles.at[i] = fmod(pcf_shape_number(reader, slots[i]), 360);
    return angles;
}

/* Each number is within the limit, but their sums need not be. */
static void check_reach(pcf_shaper *shaper, pcf_xyz origin, const pcf_range *box)
{
    for (int axis = 0; axis < 3; axis++)
        if (fabs(origin.at[axis]) > PCF_MAX_LENGTH || box->high.at[axis] - box->low.at[axis] > PCF_MAX_LENGTH)
            pcf_read_reject(&shaper->reader, PCF_NO_SLOT, "has geometry that reaches beyond 40,000 km");
}

pcf_status pcf_shaper_build(pcf_value out[PCF_GEOMETRY_LEAVES], pcf_flaw *flaw, pcf_shaper *shaper, pcf_scan *scan,
                            const pcf_value *values)
{
    const pcf_dmo *dmo = shaper->dmo;
    for (size_t i = 0; i < PCF_GEOMETRY_LEAVES; i++)
        out[i] = pcf_null();
    *flaw = (pcf_flaw){.slot = PCF_NO_SLOT};
    shaper->reader = (pcf_shape_reader){.scan = scan, .values = values, .flaw = flaw};

    pcf_xyz origin = pcf_xyz_of(0, 0, 0);
    pcf_xyz angles = origin;
    pcf_range box = {origin, origin}; /* A placement with no `geometry` marks a spot. */
    if (dmo->placement.given) {
        origin = read_origin(shaper, &dmo->placement);
        angles = read_angles(&shaper->reader, &dmo->placement);
    }
    if (!pcf_read_ok(&shaper->reader))
        return PCF_OK;
    if (dmo->shapes.count > 0) {
        add_shapes(shaper);
        box = shaper->stream.range;
    }
    if (out_of_memory(shaper))
        return PCF_ERR_NOMEM;
    check_reach(shaper, origin, &box);
    if (flaw->why || pcf_range_is_empty(&box))
        return PCF_OK;

    const pcf_xyz triples[] = {origin, angles, box.low, box.high};
    for (size_t i = 0; i < 3 * PCF_COUNT(triples); i++)
        out[i] = pcf_real(triples[i / 3].at[i % 3]);
    if (dmo->shapes.count > 0 && !pcf_stream_finish(&out[PCF_GEOMETRY_LEAVES - 1], &shaper->stream))
        return PCF_ERR_NOMEM;
    return PCF_OK;
}
