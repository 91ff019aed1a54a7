/* Streams that are written and then traced from above, whole and damaged. */
#include "imodel/geometry/flat.h"
#include "imodel/geometry/format.h"
#include "imodel/geometry/outline.h"
#include "imodel/geometry/stream.h"
#include "imodel/rows.h"
#include "support/support.h"

static void box(pcf_stream *stream)
{
    pcf_stream_look(stream, &(pcf_look){.has_color = true, .color = 255, .transparency = 0.5});
    pcf_stream_box(stream, &(pcf_range){{{0, 0, 0}}, {{2, 3, 4}}});
}

static void post(pcf_stream *stream)
{
    pcf_stream_cylinder(stream, pcf_xyz_of(1, 0, 0), pcf_xyz_of(1, 0, 5), 2);
}

static void sphere(pcf_stream *stream)
{
    pcf_stream_sphere(stream, pcf_xyz_of(0, 1, 2), 3);
}

static void elbow(pcf_stream *stream)
{
    pcf_stream_elbow(stream, pcf_xyz_of(4, 1, 0), pcf_xyz_of(1, 0, 0), pcf_xyz_of(0, 0, 1), 2);
}

static void courtyard(pcf_stream *stream)
{
    static const pcf_xyz points[] = {{{0, 0}}, {{0, 4}}, {{4, 4}}, {{4, 0}}, {{1, 1}}, {{2, 1}}, {{2, 2}}, {{1, 2}}};
    pcf_stream_extrusion(stream, &(pcf_region){points, (size_t[]){4, 8}, 2}, pcf_xyz_of(0, 0, 3));
}

static const pcf_xyz corners[] = {{{0, 0, 0}}, {{2, 0, 0}}, {{0, 2, 0}}, {{0, 0, 2}}};

static void line(pcf_stream *stream)
{
    pcf_stream_points(stream, corners, 3, true);
}

static void dots(pcf_stream *stream)
{
    pcf_stream_points(stream, corners, 3, false);
}

static void tetrahedron(pcf_stream *stream)
{
    static const int32_t faces[] = {1, 3, 2, 0, 1, 2, 4, 0, 1, 4, 3, 0, 2, 3, 4, 0};
    pcf_stream_mesh(stream, corners, PCF_COUNT(corners), faces, PCF_COUNT(faces));
}

/* Each path as its kind and its signed area, radius or number of points; then the range of all the points. */
static const char *summarize(const pcf_outline *outline)
{
    const char *text = test_format("%s%s", outline->damaged ? "damaged " : "", outline->partial ? "partial " : "");
    pcf_range range = pcf_range_empty();
    for (size_t i = 0; i < outline->path_count; i++) {
        const pcf_outline_path *path = &outline->paths[i];
        const pcf_xyz *points = outline->points + path->first;
        if (path->kind == PCF_PATH_AREA)
            text = test_format("%sarea %g, ", text, pcf_ring_area(points, path->count));
        else if (path->kind == PCF_PATH_DISC)
            text = test_format("%sdisc %g, ", text, path->radius);
        else
            text = test_format("%s%s %zu, ", text, path->kind == PCF_PATH_LINE ? "line" : "dots", path->count);
        for (size_t j = 0; j < path->count; j++)
            pcf_range_add(&range, points[j]);
    }
    if (pcf_range_is_empty(&range))
        return text;
    return test_format("%sx %g..%g y %g..%g", text, range.low.x, range.high.x, range.low.y, range.high.y);
}

static const char *trace_in(pcf_imodel *imodel, const pcf_value *blob, pcf_xyz angles)
{
    pcf_outliner *outliner = pcf_outliner_new(imodel);
    ck_assert_ptr_nonnull(outliner);
    pcf_frame frame = pcf_frame_of(pcf_xyz_of(10, 20, 30), angles);
    pcf_outline outline;
    assert_ok(pcf_outliner_trace(&outline, outliner, blob, &frame, diags));
    const char *summary = summarize(&outline);
    pcf_outliner_free(outliner);
    return summary;
}

static const char *trace(const pcf_value *blob, pcf_xyz angles)
{
    return trace_in(NULL, blob, angles);
}

static pcf_value draw(pcf_stream *stream, void (*shape)(pcf_stream *), int times)
{
    pcf_stream_begin(stream);
    for (int i = 0; i < times; i++)
        shape(stream);
    pcf_value blob;
    ck_assert(pcf_stream_finish(&blob, stream));
    return blob;
}

static const pcf_xyz UPRIGHT = {{0, 0, 0}};

static const struct {
    void (*shape)(pcf_stream *);
    pcf_xyz angles;
    const char *expected;
} views[] = {
    {box, {{0, 0, 0}}, "area 6, x 10..12 y 20..23"},
    {box, {{90, 0, 0}}, "area 6, x 7..10 y 20..22"},
    {box, {{0, 0, 90}}, "area 8, x 10..12 y 16..20"},
    {post, {{90, 0, 0}}, "disc 2, x 10..10 y 21..21"},
    {post, {{0, 90, 0}}, "area 20, x 5..10 y 18..22"},
    {elbow, {{90, 0, 0}}, "disc 2, x 9..9 y 24..24"},
    {courtyard, {{0, 0.01, 0}}, "area 16, area -1, x 10..14 y 20..24"},
    {sphere, {{0, 0, 90}}, "disc 3, x 10..10 y 18..18"},
    {courtyard, {{0, 0, 0}}, "area 16, area -1, x 10..14 y 20..24"},
    {courtyard, {{0, 0, 180}}, "area 16, area -1, x 10..14 y 16..20"},
    {courtyard, {{0, 0, 90}}, "area 12, area 3, x 10..14 y 17..20"},
    {line, {{0, 0, 0}}, "line 3, x 10..12 y 20..22"},
    {dots, {{0, 0, 0}}, "dots 3, x 10..12 y 20..22"},
    {tetrahedron, {{0, 0, 0}}, "area 2, area 2, x 10..12 y 20..22"},
};

START_TEST(a_shape_has_its_outline)
{
    pcf_stream stream = {0};
    pcf_value blob = draw(&stream, views[_i].shape, 1);
    ck_assert_str_eq(trace(&blob, views[_i].angles), views[_i].expected);
    pcf_stream_free(&stream);
}
END_TEST

START_TEST(a_stream_of_several_chunks_is_read_whole_and_a_cut_one_in_part)
{
    enum { BOXES = 200 };
    pcf_stream stream = {0};
    pcf_value blob = draw(&stream, box, BOXES);
    ck_assert_uint_gt(stream.plain.size, PCF_STREAM_CHUNK);
    ck_assert_uint_eq(strlen(trace(&blob, UPRIGHT)), BOXES * strlen("area 6, ") + strlen("x 10..12 y 20..23"));
    blob.size--;
    assert_contains(trace(&blob, UPRIGHT), "damaged partial area 6, ");
    pcf_stream_free(&stream);
}
END_TEST

/* A stream of one record that only other programs write. */
static pcf_value foreign_record(pcf_stream *stream, pcf_opcode opcode, const pcf_flat_field *fields, size_t count)
{
    pcf_buf payload = {0};
    pcf_flat_put_table(NULL, &payload, pcf_flat_begin(&payload), fields, count);
    pcf_flat_align(&payload);
    pcf_stream_begin(stream);
    pcf_buf_add(&stream->plain, &(pcf_stream_head){opcode, (uint32_t)payload.size}, sizeof(pcf_stream_head));
    pcf_buf_add(&stream->plain, payload.data, payload.size);
    pcf_buf_free(&payload);
    pcf_value blob;
    ck_assert(pcf_stream_finish(&blob, stream));
    return blob;
}

START_TEST(an_arc_is_traced_through_its_sweep)
{
    const pcf_xyz frame[] = {{{1, 0, 0}}, {{2, 0, 0}}, {{0, 3, 0}}};
    double sweep = M_PI;
    pcf_flat_field fields[] = {PCF_FLAT_VALUE(0, frame[0]), PCF_FLAT_VALUE(1, frame[1]), PCF_FLAT_VALUE(2, frame[2]),
                               PCF_FLAT_VALUE(4, sweep)};
    pcf_stream stream = {0};
    pcf_value blob = foreign_record(&stream, PCF_OP_ARC, fields, PCF_COUNT(fields));
    ck_assert_str_eq(trace(&blob, UPRIGHT), "line 13, x 9..13 y 20..23");
    pcf_stream_free(&stream);
}
END_TEST

START_TEST(a_part_is_moved_turned_and_scaled_and_a_missing_one_is_damage)
{
    pcf_imodel *imodel = NULL;
    assert_ok(pcf_imodel_open(&imodel, "parts.bim", &(pcf_open_options){PCF_OPEN_WRITE, .create = true}, diags));
    pcf_stream stream = {0};
    int64_t part = pcf_imodel_new_element_id(imodel);
    assert_ok(pcf_row_insert(imodel, pcf_imodel_class_named(imodel, "BisCore:GeometryPart"), part,
                             PCF_FIELDS({"Model.Id", pcf_int(PCF_DICTIONARY)}, {"CodeSpec.Id", pcf_int(1)},
                                        {"CodeScope.Id", pcf_int(1)}, {"GeometryStream", draw(&stream, box, 1)}),
                             diags));
    pcf_xyz origin = pcf_xyz_of(100, 0, 0);
    double yaw = 90;
    double scale = 2;
    pcf_flat_field fields[] = {PCF_FLAT_VALUE(0, part), PCF_FLAT_VALUE(1, origin), PCF_FLAT_VALUE(2, yaw),
                               PCF_FLAT_VALUE(5, scale)};
    pcf_value blob = foreign_record(&stream, PCF_OP_PART, fields, PCF_COUNT(fields));
    ck_assert_str_eq(trace_in(imodel, &blob, UPRIGHT), "area 24, x 104..110 y 20..24");
    part++;
    blob = foreign_record(&stream, PCF_OP_PART, fields, PCF_COUNT(fields));
    ck_assert_str_eq(trace_in(imodel, &blob, UPRIGHT), "damaged partial ");
    pcf_stream_free(&stream);
    pcf_imodel_close(imodel);
}
END_TEST

START_TEST(a_record_that_is_not_understood_is_no_damage)
{
    static const pcf_stream_head unknown[] = {{.kind = 99}, {.kind = PCF_OP_PART}};
    pcf_stream stream = {0};
    pcf_value blob;
    pcf_stream_begin(&stream);
    pcf_buf_add(&stream.plain, unknown, sizeof unknown);
    box(&stream);
    ck_assert(pcf_stream_finish(&blob, &stream));
    ck_assert_str_eq(trace(&blob, UPRIGHT), "partial area 6, x 10..12 y 20..23");
    pcf_stream_free(&stream);
}
END_TEST

START_TEST(what_is_no_stream_is_passed_over)
{
    pcf_value null = pcf_null();
    pcf_value text = pcf_text("box");
    pcf_value noise = pcf_bytes(PCF_BLOB, "\x08\x00\xff\xff\xff\xff\x0f\x00", 8);
    ck_assert_str_eq(trace(&null, UPRIGHT), "");
    ck_assert_str_eq(trace(&text, UPRIGHT), "damaged partial ");
    ck_assert_str_eq(trace(&noise, UPRIGHT), "damaged partial ");
}
END_TEST

START_TEST(no_damaged_byte_leads_outside_the_stream_or_to_a_point_that_is_not_finite)
{
    static const unsigned char flips[] = {0x01, 0x7f, 0xff};
    pcf_stream stream = {0};
    draw(&stream, views[_i].shape, 1);
    for (size_t at = 0; at < stream.plain.size; at++) {
        for (size_t i = 0; i < PCF_COUNT(flips); i++) {
            unsigned char *byte = (unsigned char *)stream.plain.data + at;
            pcf_value blob;
            *byte ^= flips[i];
            unsigned char damaged = *byte;
            ck_assert(pcf_stream_finish(&blob, &stream));
            *byte = damaged ^ flips[i];
            const char *summary = trace(&blob, views[_i].angles);
            ck_assert_msg(!strstr(summary, "nan") && !strstr(summary, "inf"), "byte %zu gives %s", at, summary);
        }
    }
    pcf_stream_free(&stream);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("outline");
    TCase *tcase = test_case(suite, "outline");
    tcase_add_loop_test(tcase, a_shape_has_its_outline, 0, PCF_COUNT(views));
    tcase_add_test(tcase, a_stream_of_several_chunks_is_read_whole_and_a_cut_one_in_part);
    tcase_add_test(tcase, an_arc_is_traced_through_its_sweep);
    tcase_add_test(tcase, a_part_is_moved_turned_and_scaled_and_a_missing_one_is_damage);
    tcase_add_test(tcase, a_record_that_is_not_understood_is_no_damage);
    tcase_add_test(tcase, what_is_no_stream_is_passed_over);
    tcase_add_loop_test(tcase, no_damaged_byte_leads_outside_the_stream_or_to_a_point_that_is_not_finite, 0,
                        PCF_COUNT(views));
    return suite;
}
