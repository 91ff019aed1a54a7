/* From the shape in one record of a geometry stream to its paths in the plan. */
#include "imodel/geometry/sketch.h"

/* A union holds regions, a region loops, and a loop curves. */
enum { MAX_NESTING = 3 };

static bool get(void *out, size_t size, pcf_sketch *sketch, const pcf_flat_table *table, int slot)
{
    bool found = pcf_flat_get(out, size, table, slot);
    sketch->partial |= !found;
    return found;
}

/* Returns its tag. */
static uint8_t open_variant(pcf_flat_table *out, const pcf_flat_table *variant)
{
    uint8_t tag = 0;
    pcf_flat_get(&tag, sizeof tag, variant, 0);
    *out = pcf_flat_child(variant, 1);
    return tag;
}

static pcf_xyz point_at(const pcf_flat_vector *points, size_t index)
{
    pcf_xyz point;
    memcpy(&point, points->items + index * sizeof point, sizeof point);
    return point;
}

/* A vector that counts coordinates, as one that counts points. */
static pcf_flat_vector get_coordinates(const pcf_flat_table *table, int slot)
{
    pcf_flat_vector points = pcf_flat_items(table, slot, sizeof(double));
    points.count /= 3;
    return points;
}

static void add_points(pcf_sketch *sketch, pcf_flat_vector points)
{
    sketch->partial |= points.count == 0;
    for (size_t i = 0; i < points.count && pcf_sketch_step(sketch); i++)
        pcf_sketch_point(sketch, point_at(&points, i));
}

static void add_curve(pcf_sketch *sketch, uint8_t tag, const pcf_flat_table *curve)
{
    pcf_xyz ends[2];
    pcf_arc_detail arc;
    if (tag == PCF_TAG_LINE_STRING) {
        add_points(sketch, get_coordinates(curve, 0));
    } else if (tag == PCF_TAG_SEGMENT && pcf_flat_get(ends, sizeof ends, curve, 0)) {
        pcf_sketch_point(sketch, ends[0]);
        pcf_sketch_point(sketch, ends[1]);
    } else if (tag == PCF_TAG_ARC && pcf_flat_get(&arc, sizeof arc, curve, 0)) {
        pcf_sketch_arc(sketch, arc.center, arc.u, arc.v, arc.start, arc.sweep);
    } else {
        sketch->partial = true;
    }
}

/* The engine does not always mark the holes of a parity region, so all loops but its first are taken for holes. */
static void trace_curves(pcf_sketch *sketch, const pcf_flat_table *curves, bool hole, int depth)
{
    int32_t boundary = PCF_BOUNDS_NOTHING;
    pcf_flat_get(&boundary, sizeof boundary, curves, 0);
    pcf_flat_vector members = pcf_flat_items(curves, 1, sizeof(uint32_t));
    sketch->partial |= members.count == 0;
    for (size_t i = 0; i < members.count && pcf_sketch_step(sketch); i++) {
        pcf_flat_table variant = pcf_flat_item(curves, &members, i);
        pcf_flat_table member;
        uint8_t tag = open_variant(&member, &variant);
        if (tag == PCF_TAG_CURVES && depth < MAX_NESTING)
            trace_curves(sketch, &member, boundary == PCF_BOUNDS_PARITY && i > 0, depth + 1);
        else
            add_curve(sketch, tag, &member);
        if (boundary == PCF_BOUNDS_NOTHING)
            pcf_sketch_end(sketch, PCF_PATH_LINE);
    }
    if (boundary != PCF_BOUNDS_OUTSIDE && boundary != PCF_BOUNDS_HOLE)
        pcf_sketch_end(sketch, PCF_PATH_LINE);
    else if (hole)
        pcf_sketch_end_hole(sketch);
    else
        pcf_sketch_end(sketch, PCF_PATH_AREA);
}

static void trace_box(pcf_sketch *sketch, const pcf_flat_table *table)
{
    pcf_box_detail box;
    if (!get(&box, sizeof box, sketch, table, 0))
        return;
    for (int corner = 0; corner < 8; corner++) {
        int end = corner / 4;
        pcf_xyz x = pcf_xyz_scale(box.x, corner & 1 ? box.sizes[end].x : 0);
        pcf_xyz y = pcf_xyz_scale(box.y, corner & 2 ? box.sizes[end].y : 0);
        pcf_sketch_point(sketch, pcf_xyz_add(box.corners[end], pcf_xyz_add(x, y)));
    }
    pcf_sketch_end_hull(sketch);
}

static void trace_cone(pcf_sketch *sketch, const pcf_flat_table *table)
{
    pcf_cone_detail cone;
    if (!get(&cone, sizeof cone, sketch, table, 0))
        return;
    if (pcf_sketch_is_plumb(sketch, pcf_xyz_sub(cone.centers[1], cone.centers[0]))) {
        double radius = fmax(cone.radii[0], cone.radii[1]);
        pcf_sketch_round(sketch, cone.centers[0], pcf_xyz_scale(cone.u, radius), pcf_xyz_scale(cone.v, radius),
                         pcf_xyz_of(0, 0, 0));
        return;
    }
    for (int end = 0; end < 2; end++)
        pcf_sketch_arc(sketch, cone.centers[end], pcf_xyz_scale(cone.u, cone.radii[end]),
                       pcf_xyz_scale(cone.v, cone.radii[end]), 0, 0);
    pcf_sketch_end_hull(sketch);
}

/* A part of a sphere is drawn as the whole. */
static void trace_sphere(pcf_sketch *sketch, const pcf_flat_table *table)
{
    pcf_sphere_detail sphere;
    if (!get(&sphere, sizeof sphere, sketch, table, 0))
        return;
    pcf_xyz radii[3];
    for (int i = 0; i < 3; i++)
        radii[i] = pcf_xyz_of(sphere.rows[0].axes.at[i], sphere.rows[1].axes.at[i], sphere.rows[2].axes.at[i]);
    pcf_sketch_round(sketch, pcf_xyz_of(sphere.rows[0].center, sphere.rows[1].center, sphere.rows[2].center), radii[0],
                     radii[1], radii[2]);
}

static void trace_extrusion(pcf_sketch *sketch, const pcf_flat_table *table)
{
    pcf_xyz sweep;
    if (!get(&sweep, sizeof sweep, sketch, table, 1))
        return;
    size_t first_path = pcf_sketch_outline(sketch).path_count;
    pcf_flat_table base = pcf_flat_child(table, 0);
    trace_curves(sketch, &base, false, 1);
    pcf_sketch_sweep(sketch, first_path, sweep);
}

/* False unless `curves` is one arc. */
static bool get_only_arc(pcf_arc_detail *out, const pcf_flat_table *curves)
{
    pcf_flat_vector members = pcf_flat_items(curves, 1, sizeof(uint32_t));
    if (members.count != 1)
        return false;
    pcf_flat_table variant = pcf_flat_item(curves, &members, 0);
    pcf_flat_table curve;
    return open_variant(&curve, &variant) == PCF_TAG_ARC && pcf_flat_get(out, sizeof *out, &curve, 0);
}

/* An arc that turns about its own radius, as a pipe's elbow does, makes a part of a sphere. Others are passed over. */
static void trace_revolution(pcf_sketch *sketch, const pcf_flat_table *table)
{
    pcf_flat_table curves = pcf_flat_child(table, PCF_REVOLUTION_CURVES);
    pcf_arc_detail arc;
    pcf_axis_detail axis;
    if (!get_only_arc(&arc, &curves) || !pcf_flat_get(&axis, sizeof axis, table, PCF_REVOLUTION_AXIS)) {
        sketch->partial = true;
        return;
    }
    pcf_xyz pole = pcf_xyz_scale(axis.direction, pcf_xyz_length(arc.u));
    double miss = pcf_xyz_length(pcf_xyz_sub(arc.center, axis.origin)) + pcf_xyz_length(pcf_xyz_sub(arc.u, pole));
    if (miss < 1e-6 * pcf_xyz_length(arc.u))
        pcf_sketch_round(sketch, arc.center, arc.u, arc.v, pcf_xyz_cross(axis.direction, arc.v));
    else
        sketch->partial = true;
}

/* A face ends with a zero, or after a fixed number of indices. A negative index hides an edge. */
static void trace_mesh(pcf_sketch *sketch, const pcf_flat_table *table)
{
    int32_t style = PCF_MESH_STYLE_INDEXED;
    int32_t per_face = 0;
    pcf_flat_get(&style, sizeof style, table, PCF_MESH_STYLE);
    pcf_flat_get(&per_face, sizeof per_face, table, PCF_MESH_PER_FACE);
    pcf_flat_vector points = get_coordinates(table, PCF_MESH_POINTS);
    pcf_flat_vector indices = pcf_flat_items(table, PCF_MESH_INDICES, sizeof(int32_t));
    if (style > PCF_MESH_STYLE_INDEXED || indices.count == 0) {
        sketch->partial = true;
        return;
    }
    size_t first_path = pcf_sketch_outline(sketch).path_count;
    for (size_t i = 0; i < indices.count && pcf_sketch_step(sketch); i++) {
        int32_t index = 0;
        memcpy(&index, indices.items + i * sizeof index, sizeof index);
        size_t number = (size_t)(index < 0 ? -(int64_t)index : index);
        if (number > points.count)
            sketch->partial = true;
        else if (number > 0)
            pcf_sketch_point(sketch, point_at(&points, number - 1));
        if (number == 0 || (per_face > 1 && (i + 1) % (size_t)per_face == 0))
            pcf_sketch_end(sketch, PCF_PATH_AREA);
    }
    pcf_sketch_end(sketch, PCF_PATH_AREA);
    pcf_sketch_prefer_areas(sketch, first_path);
}

static void trace_variant(pcf_sketch *sketch, const char *payload, size_t size)
{
    if (size < PCF_VARIANT_PREFIX_SIZE || memcmp(payload, PCF_VARIANT_PREFIX, PCF_VARIANT_PREFIX_SIZE) != 0) {
        sketch->partial = true;
        return;
    }
    pcf_flat_table root = pcf_flat_root(payload + PCF_VARIANT_PREFIX_SIZE, size - PCF_VARIANT_PREFIX_SIZE);
    pcf_flat_table table;
    uint8_t tag = open_variant(&table, &root);
    switch (tag) {
    case PCF_TAG_BOX:
        trace_box(sketch, &table);
        break;
    case PCF_TAG_CONE:
        trace_cone(sketch, &table);
        break;
    case PCF_TAG_SPHERE:
        trace_sphere(sketch, &table);
        break;
    case PCF_TAG_EXTRUSION:
        trace_extrusion(sketch, &table);
        break;
    case PCF_TAG_REVOLUTION:
        trace_revolution(sketch, &table);
        break;
    case PCF_TAG_MESH:
        trace_mesh(sketch, &table);
        break;
    case PCF_TAG_CURVES:
        trace_curves(sketch, &table, false, 1);
        break;
    default:
        add_curve(sketch, tag, &table);
        pcf_sketch_end(sketch, PCF_PATH_LINE);
    }
}

static uint8_t get_joining(const pcf_flat_table *table, int slot)
{
    uint8_t joining = PCF_JOIN_NONE;
    pcf_flat_get(&joining, sizeof joining, table, slot);
    return joining;
}

static void trace_points(pcf_sketch *sketch, const pcf_flat_table *table)
{
    uint8_t joining = get_joining(table, 1);
    add_points(sketch, pcf_flat_items(table, 0, sizeof(pcf_xyz)));
    if (joining == PCF_JOIN_NONE)
        pcf_sketch_end(sketch, PCF_PATH_DOTS);
    else
        pcf_sketch_end(sketch, joining == PCF_JOIN_CLOSED ? PCF_PATH_AREA : PCF_PATH_LINE);
}

static void trace_arc(pcf_sketch *sketch, const pcf_flat_table *table)
{
    enum { CENTER, U, V, START, SWEEP, JOINING };
    pcf_arc_detail arc = {0};
    if (!get(&arc.center, sizeof arc.center, sketch, table, CENTER) || !get(&arc.u, sizeof arc.u, sketch, table, U) ||
        !get(&arc.v, sizeof arc.v, sketch, table, V))
        return;
    pcf_flat_get(&arc.start, sizeof arc.start, table, START);
    pcf_flat_get(&arc.sweep, sizeof arc.sweep, table, SWEEP);
    pcf_sketch_arc(sketch, arc.center, arc.u, arc.v, arc.start, arc.sweep);
    pcf_sketch_end(sketch, get_joining(table, JOINING) == PCF_JOIN_CLOSED ? PCF_PATH_AREA : PCF_PATH_LINE);
}

void pcf_sketch_record(pcf_sketch *sketch, uint32_t opcode, const char *payload, size_t size)
{
    pcf_flat_table root = pcf_flat_root(payload, size);
    switch (opcode) {
    case PCF_OP_HEADER:
    case PCF_OP_RANGE:
    case PCF_OP_APPEARANCE:
    case PCF_OP_FILL:
    case PCF_OP_PATTERN:
    case PCF_OP_MATERIAL:
    case PCF_OP_LINE_STYLE:
        break;
    case PCF_OP_POINTS:
        trace_points(sketch, &root);
        break;
    case PCF_OP_ARC:
        trace_arc(sketch, &root);
        break;
    case PCF_OP_CURVES:
    case PCF_OP_MESH:
    case PCF_OP_CURVE:
    case PCF_OP_SOLID:
        trace_variant(sketch, payload, size);
        break;
    default:
        sketch->partial = true;
    }
}
