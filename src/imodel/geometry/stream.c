/* Shapes to the records of a geometry stream, and those to a blob. */
#include "imodel/geometry/stream.h"

#include <snappy-c.h>

#include "imodel/geometry/flat.h"
#include "imodel/geometry/format.h"

static const uint8_t YES = 1;

/* Returns the position to close it by. */
static size_t open_record(pcf_buf *out, uint32_t kind)
{
    size_t start = out->size;
    pcf_buf_add(out, &(pcf_stream_head){.kind = kind}, sizeof(pcf_stream_head));
    return start;
}

static void close_record(pcf_buf *out, size_t start)
{
    pcf_flat_align(out);
    uint32_t size = (uint32_t)(out->size - start - sizeof(pcf_stream_head));
    if (!out->failed)
        memcpy(out->data + start + offsetof(pcf_stream_head, size), &size, sizeof size);
}

/* Returns the link to the table that `tag` names. */
static size_t put_variant(pcf_buf *out, size_t link, pcf_variant_tag tag)
{
    uint8_t byte = (uint8_t)tag;
    pcf_flat_field fields[] = {PCF_FLAT_VALUE(0, byte), PCF_FLAT_CHILD(1)};
    pcf_flat_put_table(&link, out, link, fields, PCF_COUNT(fields));
    return link;
}

static size_t put_root_variant(pcf_buf *out, pcf_variant_tag tag)
{
    pcf_buf_add(out, PCF_VARIANT_PREFIX, PCF_VARIANT_PREFIX_SIZE);
    return put_variant(out, pcf_flat_begin(out), tag);
}

static void put_solid(pcf_buf *out, pcf_variant_tag tag, pcf_flat_field detail)
{
    size_t record = open_record(out, PCF_OP_SOLID);
    pcf_flat_put_table(NULL, out, put_root_variant(out, tag), &detail, 1);
    close_record(out, record);
}

void pcf_stream_begin(pcf_stream *stream)
{
    static const uint32_t version_and_flags[] = {1, 0};
    stream->range = pcf_range_empty();
    stream->look = (pcf_look){0};
    pcf_buf_clear(&stream->plain);
    open_record(&stream->plain, PCF_STREAM_SIGNATURE);
    size_t header = open_record(&stream->plain, PCF_OP_HEADER);
    pcf_buf_add(&stream->plain, version_and_flags, sizeof version_and_flags);
    close_record(&stream->plain, header);
}

void pcf_stream_free(pcf_stream *stream)
{
    pcf_buf_free(&stream->plain);
    pcf_buf_free(&stream->packed);
}

void pcf_stream_look(pcf_stream *stream, const pcf_look *look)
{
    if (look->has_color == stream->look.has_color && look->color == stream->look.color &&
        look->transparency == stream->look.transparency && look->weight == stream->look.weight)
        return;
    stream->look = *look;
    pcf_buf *out = &stream->plain;
    uint8_t use_color = look->has_color;
    pcf_flat_field fields[5] = {PCF_FLAT_VALUE(PCF_LOOK_COLOR, look->color)};
    size_t count = 1;
    if (look->weight > 0)
        fields[count++] = PCF_FLAT_VALUE(PCF_LOOK_WEIGHT, look->weight);
    fields[count++] = PCF_FLAT_VALUE(PCF_LOOK_TRANSPARENCY, look->transparency);
    fields[count++] = PCF_FLAT_VALUE(PCF_LOOK_USE_COLOR, use_color);
    if (look->weight > 0)
        fields[count++] = PCF_FLAT_VALUE(PCF_LOOK_USE_WEIGHT, YES);
    size_t record = open_record(out, PCF_OP_APPEARANCE);
    pcf_flat_put_table(NULL, out, pcf_flat_begin(out), fields, count);
    close_record(out, record);
}

static void reach_around(pcf_stream *stream, pcf_xyz center, pcf_xyz reach)
{
    pcf_range_add(&stream->range, pcf_xyz_sub(center, reach));
    pcf_range_add(&stream->range, pcf_xyz_add(center, reach));
}

void pcf_stream_box(pcf_stream *stream, const pcf_range *box)
{
    pcf_xyz size = pcf_xyz_sub(box->high, box->low);
    pcf_box_detail detail = {.corners = {box->low, pcf_xyz_of(box->low.x, box->low.y, box->high.z)},
                             .x = pcf_xyz_of(1, 0, 0),
                             .y = pcf_xyz_of(0, 1, 0),
                             .sizes = {{size.x, size.y}, {size.x, size.y}},
                             .capped = YES};
    put_solid(&stream->plain, PCF_TAG_BOX, PCF_FLAT_VALUE(0, detail));
    pcf_range_add(&stream->range, box->low);
    pcf_range_add(&stream->range, box->high);
}

void pcf_stream_cylinder(pcf_stream *stream, pcf_xyz from, pcf_xyz to, double radius)
{
    /* U, V and the axis must be right-handed, or the solid is inside out. */
    pcf_xyz axis = pcf_xyz_unit(pcf_xyz_sub(to, from));
    pcf_xyz u = pcf_xyz_across(axis);
    pcf_xyz v = pcf_xyz_cross(axis, u);
    pcf_cone_detail detail = {.centers = {from, to}, .u = u, .v = v, .radii = {radius, radius}, .capped = YES};
    put_solid(&stream->plain, PCF_TAG_CONE, PCF_FLAT_VALUE(0, detail));

    pcf_xyz reach;
    for (int i = 0; i < 3; i++)
        reach.at[i] = radius * sqrt(u.at[i] * u.at[i] + v.at[i] * v.at[i]);
    reach_around(stream, from, reach);
    reach_around(stream, to, reach);
}

void pcf_stream_sphere(pcf_stream *stream, pcf_xyz center, double radius)
{
    /* Even a whole sphere has no volume unless it is capped. */
    pcf_sphere_detail detail = {.start_latitude = -M_PI_2, .latitude_sweep = M_PI, .capped = YES};
    for (int i = 0; i < 3; i++) {
        detail.rows[i].axes.at[i] = radius;
        detail.rows[i].center = center.at[i];
    }
    put_solid(&stream->plain, PCF_TAG_SPHERE, PCF_FLAT_VALUE(0, detail));
    reach_around(stream, center, pcf_xyz_of(radius, radius, radius));
}

/* Returns the link to the first of its `count` members. */
static size_t put_curves(pcf_buf *out, size_t link, pcf_boundary boundary, size_t count)
{
    int32_t kind = (int32_t)boundary;
    pcf_flat_field fields[] = {PCF_FLAT_VALUE(0, kind), PCF_FLAT_CHILD(1)};
    pcf_flat_put_table(&link, out, link, fields, PCF_COUNT(fields));
    return pcf_flat_put_links(out, link, count);
}

/* Turn `arc` about `axis` through `sweep` radians. */
static void put_revolution(pcf_buf *out, pcf_arc_detail arc, pcf_axis_detail axis, double sweep)
{
    pcf_flat_field fields[] = {PCF_FLAT_CHILD(PCF_REVOLUTION_CURVES), PCF_FLAT_VALUE(PCF_REVOLUTION_AXIS, axis),
                               PCF_FLAT_VALUE(PCF_REVOLUTION_SWEEP, sweep)};
    size_t record = open_record(out, PCF_OP_SOLID);
    size_t link = put_root_variant(out, PCF_TAG_REVOLUTION);
    pcf_flat_put_table(&link, out, link, fields, PCF_COUNT(fields));
    link = put_variant(out, put_curves(out, link, PCF_BOUNDS_OPEN, 1), PCF_TAG_ARC);
    pcf_flat_put_table(NULL, out, link, &PCF_FLAT_VALUE(0, arc), 1);
    close_record(out, record);
}

void pcf_stream_elbow(pcf_stream *stream, pcf_xyz corner, pcf_xyz in, pcf_xyz out, double radius)
{
    pcf_xyz pole = pcf_xyz_cross(in, out);
    double sine = pcf_xyz_length(pole);
    /* What doubles back may turn to any side. */
    pole = sine > 1e-8 ? pcf_xyz_scale(pole, 1 / sine) : pcf_xyz_across(in);
    pcf_xyz top = pcf_xyz_scale(pole, radius);
    pcf_arc_detail outer_rim = {corner, top, pcf_xyz_cross(in, top), 0, M_PI};
    put_revolution(&stream->plain, outer_rim, (pcf_axis_detail){corner, pole}, atan2(sine, pcf_xyz_dot(in, out)));

    /* It reaches past the cylinders only along an axis on which the path turns back. */
    for (int i = 0; i < 3; i++) {
        pcf_xyz tip = corner;
        if (in.at[i] * out.at[i] < 0)
            tip.at[i] += copysign(radius, in.at[i]);
        pcf_range_add(&stream->range, tip);
    }
}

/* An outline runs anticlockwise and a hole clockwise, so that the faces of the solid look outwards. */
static void put_loop(pcf_buf *out, size_t link, const pcf_region *region, size_t ring)
{
    const pcf_xyz *points = region->points + pcf_region_start(region, ring);
    size_t count = region->ends[ring] - pcf_region_start(region, ring);
    bool reversed = (pcf_ring_area(points, count) > 0) != (ring == 0);

    link = put_curves(out, link, ring == 0 ? PCF_BOUNDS_OUTSIDE : PCF_BOUNDS_HOLE, 1);
    link = put_variant(out, link, PCF_TAG_LINE_STRING);
    pcf_flat_field coordinates = PCF_FLAT_CHILD(0);
    pcf_flat_put_table(&link, out, link, &coordinates, 1);
    pcf_flat_put_vector(out, link, 3 * (count + 1));
    for (size_t i = 0; i <= count; i++) {
        size_t step = reversed ? count - i : i;
        pcf_buf_add(out, &points[step == count ? 0 : step], sizeof *points);
    }
}

void pcf_stream_extrusion(pcf_stream *stream, const pcf_region *base, pcf_xyz sweep)
{
    pcf_buf *out = &stream->plain;
    pcf_flat_field fields[] = {PCF_FLAT_CHILD(0), PCF_FLAT_VALUE(1, sweep), PCF_FLAT_VALUE(2, YES)};
    size_t record = open_record(out, PCF_OP_SOLID);
    size_t link = put_root_variant(out, PCF_TAG_EXTRUSION);
    pcf_flat_put_table(&link, out, link, fields, PCF_COUNT(fields));
    if (base->ring_count == 1) {
        put_loop(out, link, base, 0);
    } else {
        link = put_curves(out, link, PCF_BOUNDS_PARITY, base->ring_count);
        for (size_t ring = 0; ring < base->ring_count; ring++)
            put_loop(out, put_variant(out, link + ring * sizeof(uint32_t), PCF_TAG_CURVES), base, ring);
    }
    close_record(out, record);

    for (size_t i = 0; i < base->ends[base->ring_count - 1]; i++) {
        pcf_range_add(&stream->range, base->points[i]);
        pcf_range_add(&stream->range, pcf_xyz_add(base->points[i], sweep));
    }
}

void pcf_stream_points(pcf_stream *stream, const pcf_xyz *points, size_t count, bool joined)
{
    pcf_buf *out = &stream->plain;
    uint8_t joining = joined ? PCF_JOIN_OPEN : PCF_JOIN_NONE;
    pcf_flat_field fields[] = {PCF_FLAT_CHILD(0), PCF_FLAT_VALUE(1, joining)};
    size_t record = open_record(out, PCF_OP_POINTS);
    size_t link = pcf_flat_begin(out);
    pcf_flat_put_table(&link, out, link, fields, PCF_COUNT(fields));
    pcf_flat_put_vector(out, link, count);
    pcf_buf_add(out, points, count * sizeof *points);
    close_record(out, record);

    for (size_t i = 0; i < count; i++)
        pcf_range_add(&stream->range, points[i]);
}

void pcf_stream_mesh(pcf_stream *stream, const pcf_xyz *points, size_t point_count, const int32_t *indices,
                     size_t index_count)
{
    pcf_buf *out = &stream->plain;
    int32_t style = PCF_MESH_STYLE_INDEXED;
    pcf_flat_field fields[] = {PCF_FLAT_CHILD(PCF_MESH_POINTS), PCF_FLAT_CHILD(PCF_MESH_INDICES),
                               PCF_FLAT_VALUE(PCF_MESH_STYLE, style), PCF_FLAT_VALUE(PCF_MESH_TWO_SIDED, YES)};
    size_t links[2];
    size_t record = open_record(out, PCF_OP_MESH);
    pcf_flat_put_table(links, out, put_root_variant(out, PCF_TAG_MESH), fields, PCF_COUNT(fields));
    pcf_flat_put_vector(out, links[0], 3 * point_count);
    pcf_buf_add(out, points, point_count * sizeof *points);
    pcf_flat_put_vector(out, links[1], index_count);
    pcf_buf_add(out, indices, index_count * sizeof *indices);
    close_record(out, record);

    for (size_t i = 0; i < index_count; i++)
        if (indices[i] > 0)
            pcf_range_add(&stream->range, points[indices[i] - 1]);
}

/* A chunk is its own size in 16 bits, then a snappy block. */
static bool pack_chunk(pcf_buf *out, const char *bytes, size_t size)
{
    uint16_t chunk_size = 0;
    size_t block_size = snappy_max_compressed_length(size);
    size_t room = sizeof chunk_size + block_size;
    if (out->capacity - out->size <= room && !pcf_buf_grow(out, room))
        return false;
    char *chunk = out->data + out->size;
    if (snappy_compress(bytes, size, chunk + sizeof chunk_size, &block_size) != SNAPPY_OK)
        return false;
    chunk_size = (uint16_t)(sizeof chunk_size + block_size);
    memcpy(chunk, &chunk_size, sizeof chunk_size);
    out->size += chunk_size;
    return true;
}

bool pcf_stream_finish(pcf_value *out, pcf_stream *stream)
{
    pcf_buf *plain = &stream->plain;
    close_record(plain, 0);
    if (plain->failed)
        return false;
    pcf_buf_clear(&stream->packed);
    for (size_t at = 0; at < plain->size; at += PCF_STREAM_CHUNK) {
        size_t left = plain->size - at;
        if (!pack_chunk(&stream->packed, plain->data + at, left < PCF_STREAM_CHUNK ? left : PCF_STREAM_CHUNK))
            return false;
    }
    *out = pcf_bytes(PCF_BLOB, stream->packed.data, stream->packed.size);
    return true;
}
