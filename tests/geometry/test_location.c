/* Connectors with different locations in one iModel: each element lies where it would in an iModel of its own. */
#include <stdio.h>
#include <stdlib.h>

#include "imodel/geometry/location.h"
#include "sync/changes.h"

#define LONDON "latitude: 51.5, longitude: -0.12"
#define NEARBY "latitude: 51.52, longitude: -0.1, height: 30"
#define SYDNEY "latitude: -33.9, longitude: 151.2"

#define POSTS "'post': [{'id': 'a', 'yaw': 30, 'pitch': 20}, {'id': 'b', 'yaw': 200, 'pitch': 90}]"
#define PIN(id) "{'id': '" id "', 'lat': 51.51}"
#define ROWS "{" POSTS ", 'pin': [" PIN("c") "," PIN("d") "], 'slab': [{'id': 'e'}]}"
#define NO_ROWS "{'post': [], 'pin': [], 'slab': []}"

static const char *const labels[] = {"post-a", "post-b", "pin-c", "pin-d", "slab-e"};

static void given(const char *name, const char *location, const char *rows)
{
    write_json("data.json", rows);
    write_file(
        "job.yaml",
        test_format("connector: {name: %s}\nlocation: {%s}\nnodes:\n"
                    "  %s_site: {kind: model, modelClass: BisCore:PhysicalModel}\n"
                    "  data: {kind: loader, path: data.json, defaultPrimaryKey: id}\n"
                    "  post: {kind: element, model: %s_site, dmo: {irEntity: post, ecElement: &any "
                    "Generic:PhysicalObject, placement: {x: 10, y: 20, z: 3, yaw: yaw, pitch: pitch, roll: 5}}}\n"
                    "  pin: {kind: element, model: %s_site, dmo: {irEntity: pin, ecElement: *any, "
                    "placement: {latitude: lat, longitude: -0.11, height: 7}}}\n"
                    "  slab: {kind: element, model: %s_site, dmo: {irEntity: slab, ecElement: *any, "
                    "geometry: [{box: {size: [1, 2, 3]}}]}}\n",
                    name, location, name, name, name, name));
}

static const char *sync_into(const char *imodel, const char *name, const char *location, const char *rows)
{
    const char *summary = NULL;
    given(name, location, rows);
    assert_ok(run_job(&summary, (pcf_sync_options){.job.imodel = imodel}));
    return summary;
}

static const char *units(void)
{
    return sql(IMODEL, "SELECT StrData FROM be_Prop WHERE Name = 'Units'");
}

static void set_units(const char *expression)
{
    sql(IMODEL, "UPDATE be_Prop SET StrData = %s WHERE Name = 'Units'", expression);
}

/* From the element's own coordinates to earth-centred ones. */
static pcf_frame on_earth(const char *path, const char *name, const char *code)
{
    const char *text = sql(path,
                           "SELECT Origin_X, Origin_Y, Origin_Z, Yaw, Pitch, Roll FROM bis_GeometricElement3d JOIN"
                           " bis_Element e ON e.Id = ElementId JOIN bis_Element m ON m.Id = e.ModelId"
                           " WHERE m.CodeValue = '%s_site' AND e.CodeValue = '%s'",
                           name, code);
    ck_assert_str_ne(text, "");
    pcf_xyz parts[2];
    for (int i = 0; i < 6; i++) {
        char *end = NULL;
        parts[i / 3].at[i % 3] = strtod(text, &end);
        text = end + 1;
    }
    pcf_imodel *imodel = NULL;
    pcf_location location;
    assert_ok(pcf_imodel_open(&imodel, path, &(pcf_open_options){.mode = PCF_OPEN_READ}, diags));
    assert_ok(pcf_location_read(&location, imodel, diags));
    pcf_imodel_close(imodel);
    pcf_frame placement = pcf_frame_of(parts[0], parts[1]);
    return pcf_frame_compose(&location.earth, &placement);
}

static void assert_as_if_alone(const char *name, const char *location)
{
    sync_into("alone.bim", name, location, ROWS);
    for (size_t i = 0; i < PCF_COUNT(labels); i++) {
        pcf_frame shared = on_earth(IMODEL, name, labels[i]);
        pcf_frame alone = on_earth("alone.bim", name, labels[i]);
        ck_assert_msg(pcf_frames_agree(&shared, &alone), "%s of %s is out of place", labels[i], name);
    }
    ck_assert_int_eq(remove("alone.bim"), 0);
}

static const char *const second_locations[] = {LONDON, NEARBY, SYDNEY, "latitude: 90, longitude: 0"};

START_TEST(a_second_connector_is_carried_and_repeats_change_nothing)
{
    sync_into(IMODEL, "first", LONDON, ROWS);
    const char *placed = units();
    sync_into(IMODEL, "second", second_locations[_i], ROWS);
    ck_assert(!has_diag("location-moved"));
    ck_assert_str_eq(units(), placed);
    const char *before = fingerprint(IMODEL);
    sync_into(IMODEL, "first", LONDON, ROWS);
    sync_into(IMODEL, "second", second_locations[_i], ROWS);
    ck_assert_str_eq(fingerprint(IMODEL), before);
    assert_as_if_alone("first", LONDON);
    assert_as_if_alone("second", second_locations[_i]);
    assert_sound(IMODEL);
}
END_TEST

START_TEST(the_connector_that_placed_a_shared_imodel_cannot_move_it)
{
    sync_into(IMODEL, "first", LONDON, ROWS);
    sync_into(IMODEL, "second", LONDON, ROWS);
    ck_assert_str_eq(sync_into(IMODEL, "first", NEARBY, ROWS), "updated 5");
    assert_as_if_alone("first", NEARBY);
    assert_as_if_alone("second", LONDON);
}
END_TEST

START_TEST(an_element_without_a_row_holds_the_imodel)
{
    sync_into(IMODEL, "first", LONDON, ROWS);
    const char *placed = units();
    sql(IMODEL, "DELETE FROM pcf_row WHERE key = 'd'");
    sync_into(IMODEL, "first", NEARBY, "{" POSTS ", 'pin': [" PIN("c") "], 'slab': [{'id': 'e'}]}");
    ck_assert_str_eq(units(), placed);
}
END_TEST

START_TEST(a_move_leaves_a_stale_latitude_where_it_was)
{
    sync_into(IMODEL, "first", LONDON, ROWS);
    const char *placed = units();
    ck_assert_str_eq(sync_into(IMODEL, "first", NEARBY, "{'post': [], 'pin': [" PIN("c") "], 'slab': [{'id': 'e'}]}"),
                     "updated 1, unchanged 1, stale 3");
    assert_diag("location-moved");
    ck_assert_str_ne(units(), placed);
    assert_as_if_alone("first", NEARBY);
    assert_sound(IMODEL);
    assert_contains(logged_changes(2), "pin d updated geometry");
}
END_TEST

START_TEST(a_move_leaves_the_latitudes_of_a_loader_that_does_not_run)
{
    sync_into(IMODEL, "first", LONDON, ROWS);
    given("first", NEARBY, ROWS);
    write_file("job.yaml",
               test_format("%s  other: {kind: loader, path: other.json, entities: {note: {primaryKey: id}}}\n"
                           "  note: {kind: element, model: first_site, dmo: {irEntity: note, ecElement: "
                           "*any}}\n",
                           read_file("job.yaml", NULL)));
    write_json("other.json", "{'note': [{'id': 'n'}]}");
    const char *summary = NULL;
    assert_ok(run_job(&summary, (pcf_sync_options){.loaders = (const char *[]){"other"}, .loader_count = 1}));
    ck_assert_str_eq(summary, "inserted 1");
    assert_as_if_alone("first", NEARBY);
}
END_TEST

START_TEST(carried_rows_stay_when_the_others_have_gone)
{
    sync_into(IMODEL, "first", LONDON, ROWS);
    sync_into(IMODEL, "second", NEARBY, ROWS);
    ck_assert_int_eq(run_pcf("unmap", IMODEL, "--node", "first_site").exit_code, 0);
    ck_assert_str_eq(sync_into(IMODEL, "second", NEARBY, "{'post': [], 'pin': [" PIN("c") "], 'slab': []}"),
                     "unchanged 1, stale 4");
    assert_as_if_alone("second", NEARBY);
}
END_TEST

START_TEST(connectors_with_nothing_to_draw_do_not_move_it_back_and_forth)
{
    static const char notes[] = "connector: {name: %s}\nlocation: {%s}\nnodes:\n"
                                "  site: {kind: model, modelClass: BisCore:PhysicalModel}\n"
                                "  data: {kind: loader, path: data.json, defaultPrimaryKey: id}\n"
                                "  pin: {kind: element, model: site, dmo: {irEntity: pin, ecElement: "
                                "Generic:PhysicalObject}}\n";
    const char *before = NULL;
    write_json("data.json", ROWS);
    for (int i = 0; i < 4; i++) {
        write_file("job.yaml", test_format(notes, i % 2 ? "second" : "first", i % 2 ? NEARBY : LONDON));
        assert_ok(run_job(NULL, (pcf_sync_options){0}));
        if (i > 1)
            ck_assert_str_eq(fingerprint(IMODEL), before);
        before = fingerprint(IMODEL);
    }
}
END_TEST

/* Release 1.0 let the second connector replace the location, under the first one's elements. */
START_TEST(a_sync_mends_what_an_earlier_release_moved)
{
    sync_into("second.bim", "second", NEARBY, ROWS);
    sync_into(IMODEL, "first", LONDON, ROWS);
    set_units(test_format("'%s'", sql("second.bim", "SELECT StrData FROM be_Prop WHERE Name = 'Units'")));
    sync_into(IMODEL, "second", NEARBY, ROWS);
    ck_assert_str_eq(sync_into(IMODEL, "first", LONDON, ROWS), "updated 5");
    assert_as_if_alone("first", LONDON);
    assert_as_if_alone("second", NEARBY);
}
END_TEST

START_TEST(a_change_in_the_last_digits_of_the_location_updates_nothing)
{
    sync_into(IMODEL, "first", LONDON, ROWS);
    sync_into(IMODEL, "second", NEARBY, ROWS);
    set_units("json_set(StrData, '$.ecefLocation.origin[0]', StrData->>'$.ecefLocation.origin[0]' + 1e-7)");
    ck_assert_str_eq(sync_into(IMODEL, "second", NEARBY, ROWS), "unchanged 5");
}
END_TEST

#define PROJECTION \
    "INSERT INTO be_Prop (Namespace, Name, Id, SubId, TxnMode, Data) VALUES ('dgn_Db', 'DgnGCS', 0, 0, 0, x'01')"
#define SET(member, json) "json_set(StrData, '$.ecefLocation" member "', json('" json "'))"

static const struct {
    const char *units;
    bool has_projection;
} unreadable[] = {
    {"json_remove(StrData, '$.ecefLocation')", true},
    {SET("", "{\"matrix\": [1, 2, 3]}"), false},
    {SET("", "\"EPSG:27700\""), false},
    {SET(".origin", "[1, \"far\", 3]"), false},
    {SET(".orientation", "[1, 2, 3]"), false},
    {SET(".orientation.yaw", "{\"turns\": 1}"), false},
    {"json_set(StrData, '$.ecefLocation.xVector', json('[1,0,0]'), '$.ecefLocation.yVector', json('[2,0,0]'))", false},
    {"'no JSON'", false},
};

START_TEST(a_location_that_cannot_be_read_is_never_overwritten)
{
    sync_into(IMODEL, "first", LONDON, ROWS);
    set_units(unreadable[_i].units);
    if (unreadable[_i].has_projection)
        sql(IMODEL, PROJECTION);
    const char *placed = units();
    refused(ROWS, PCF_ERR_IMODEL, "location-unreadable");
    sync_into(IMODEL, "first", NEARBY, NO_ROWS);
    ck_assert_str_eq(units(), placed);
}
END_TEST

START_TEST(a_location_that_is_read_in_part_is_carried_into)
{
    sync_into(IMODEL, "first", LONDON, ROWS);
    if (_i)
        sql(IMODEL, PROJECTION);
    else
        set_units(SET(".epoch", "2020"));
    const char *placed = units();
    sync_into(IMODEL, "first", NEARBY, ROWS);
    ck_assert_int_eq(has_diag("location-approximate"), _i);
    ck_assert_str_eq(units(), placed);
    assert_as_if_alone("first", NEARBY);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("location");
    TCase *tcase = test_case(suite, "location");
    tcase_add_loop_test(tcase, a_second_connector_is_carried_and_repeats_change_nothing, 0,
                        PCF_COUNT(second_locations));
    tcase_add_test(tcase, the_connector_that_placed_a_shared_imodel_cannot_move_it);
    tcase_add_test(tcase, an_element_without_a_row_holds_the_imodel);
    tcase_add_test(tcase, a_move_leaves_a_stale_latitude_where_it_was);
    tcase_add_test(tcase, a_move_leaves_the_latitudes_of_a_loader_that_does_not_run);
    tcase_add_test(tcase, carried_rows_stay_when_the_others_have_gone);
    tcase_add_test(tcase, connectors_with_nothing_to_draw_do_not_move_it_back_and_forth);
    tcase_add_test(tcase, a_sync_mends_what_an_earlier_release_moved);
    tcase_add_test(tcase, a_change_in_the_last_digits_of_the_location_updates_nothing);
    tcase_add_loop_test(tcase, a_location_that_cannot_be_read_is_never_overwritten, 0, PCF_COUNT(unreadable));
    tcase_add_loop_test(tcase, a_location_that_is_read_in_part_is_carried_into, 0, 2);
    return suite;
}
