/* Each kind of change is listed with its values by the plan, the job and the log alike, and is undone exactly. */
#include "sync/changes.h"

#define CLASS(name, more) "ecElement: {name: " name ", baseClass: BisCore:PhysicalElement" more "}"
#define THINGS(properties, more)                                                                                     \
    "  thing: {kind: element, model: Site, dmo: {irEntity: thing, " CLASS("Thing", ", properties: {" properties "}") \
        more "}}\n"
#define LINKS(relationship)                                                                                      \
    THINGS("", "")                                                                                               \
    "  feeds: {kind: relationship, source: thing, target: thing, dmo: {irEntity: feeds, fromAttr: a, toAttr: b," \
    " ecRelationship: {name: Feeds, baseClass: BisCore:" relationship "}}}\n"
#define FLOWS LINKS("ElementRefersToElements, properties: {Flow: int}")
#define SIZED(node, name, type)                                                                     \
    "  " node ": {kind: element, model: Site, dmo: {irEntity: thing, where: \"kind = '" node "'\"," \
    " ecElement: {name: " name ", baseClass: BisCore:PhysicalElement, properties: {Size: " type "}}}}\n"
#define RETYPED SIZED("pump", "Pump", "int") SIZED("tank", "Tank", "double")
#define NOTES                                                                                           \
    THINGS("", "")                                                                                      \
    "  note: {kind: aspect, element: thing, dmo: {irEntity: note, elementAttr: thing, ecElementAspect:" \
    " {name: Note, baseClass: BisCore:ElementUniqueAspect, properties: {Text: string}}}}\n"
#define DEFS "  Defs: {kind: model, modelClass: BisCore:DefinitionModel}\n"
#define TYPES                                                                                                  \
    THINGS("", "")                                                                                             \
    DEFS "  type: {kind: element, model: Defs, dmo: {irEntity: type, ecElement: Generic:PhysicalType}}\n"      \
         "  typed: {kind: relatedElement, source: type, target: thing, dmo: {irEntity: typed, fromAttr: type," \
         " toAttr: thing, ecProperty: typeDefinition, ecRelationship: BisCore:PhysicalElementIsOfType}}\n"
#define KINDS                                                                                                      \
    "  pump: {kind: element, model: Site, dmo: {irEntity: thing, where: \"kind = 'pump'\", " CLASS(                \
        "Pump", ", properties: {Size: int}") "}}\n"                                                                \
                                             "  tank: {kind: element, model: Site, dmo: {irEntity: thing, where: " \
                                             "\"kind = 'tank'\", " CLASS("Tank", ", properties: {Volume: int}") "}}\n"
#define COLOURS                                                                                                   \
    DEFS "  look: {kind: element, model: Defs, dmo: {irEntity: look, ecElement: BisCore:SpatialCategory, color: " \
         "color}}\n"
#define ROOMS                                                                                                      \
    "  room: {kind: modeledElement, model: Site, modelClass: BisCore:PhysicalModel, dmo: {irEntity: room, " CLASS( \
        "Room", "") "}}\n"                                                                                         \
                    "  desk: {kind: element, parent: room, dmo: {irEntity: desk, parentAttr: room, ecElement: "    \
                    "Generic:PhysicalObject}}\n"                                                                   \
                    "  lamp: {kind: element, parent: desk, dmo: {irEntity: lamp, parentAttr: desk, ecElement: "    \
                    "Generic:PhysicalObject}}\n"
#define BALLS THINGS("", ", placement: {x: x, y: 0}, geometry: [{sphere: {radius: 1}}]")

#define XYZ "{'thing': [{'id': 'x'}, {'id': 'y'}, {'id': 'z'}], 'type': [{'id': 'T'}, {'id': 'U'}], "
#define TWO_ROOMS "{'room': [{'id': 'R'}, {'id': 'S'}], "

static const struct {
    const char *nodes, *first, *second;
    pcf_choice deletes;
    const char *changes, *undone;
} jobs[] = {
    {THINGS("Size: double, Name: string, Fit: boolean, Made: dateTime, Spot: point2d", ""),
     "{'thing': [{'id': 'a', 'size': 1.5, 'name': 'pump', 'fit': true, 'made': null, 'spot': [1, 2]}, {'id': 'b', "
     "'size': 2}]}",
     "{'thing': [{'id': 'a', 'size': null, 'name': 'Pump', 'fit': false, 'made': '2020-03-04', 'spot': [1, 3]}, {'id': "
     "'c'}]}",
     PCF_YES,
     "thing a updated Size 1.5>\nthing a updated Name pump>Pump\nthing a updated Fit true>false\n"
     "thing a updated Made >2020-03-04T00:00:00.000\nthing a updated Spot {\"x\":1,\"y\":2}>{\"x\":1,\"y\":3}\n"
     "thing c inserted CodeValue >thing-c\nthing c inserted UserLabel >c\nthing c inserted Category >thing\n"
     "thing b deleted CodeValue thing-b>\nthing b deleted UserLabel b>\nthing b deleted Category thing>\nthing b "
     "deleted Size 2>\n",
     "inserted 1, updated 1, deleted 1"},
    {THINGS("Size: int", ""), "{'thing': [{'id': 'a', 'size': 1}, {'id': 'b'}]}", "{'thing': [{'id': 'a', 'size': 2}]}",
     PCF_NO, "thing a updated Size 1>2\nthing b stale\n", "updated 1"},
    {THINGS("", ", props: {CodeValue: code}"), "{'thing': [{'id': 'a', 'code': 'P'}, {'id': 'b', 'code': 'Q'}]}",
     "{'thing': [{'id': 'a', 'code': 'Q'}, {'id': 'b', 'code': 'P'}]}", PCF_NO,
     "thing a updated CodeValue P>Q\nthing b updated CodeValue Q>P\n", "updated 2"},
    {THINGS("", ""), "{'thing': [{'id': 'a'}]}", "{'thing': [{'id': 'A'}]}", PCF_NO,
     "thing A updated CodeValue thing-a>thing-A\nthing A updated UserLabel a>A\n", "updated 1"},
    {KINDS, "{'thing': [{'id': 'a', 'kind': 'pump', 'size': 1, 'volume': 2}]}",
     "{'thing': [{'id': 'a', 'kind': 'tank', 'size': 1, 'volume': 2}]}", PCF_YES,
     "tank a updated ECClassId Test.Pump>Test.Tank\ntank a updated Volume >2\ntank a updated Size 1>\n", "updated 1"},
    {LINKS("ElementDrivesElement"), XYZ "'feeds': [{'id': 1, 'a': 'x', 'b': 'y'}, {'id': 2, 'a': 'x', 'b': 'z'}]}",
     XYZ "'feeds': [{'id': 1, 'a': 'x', 'b': 'z'}, {'id': 2, 'a': 'x', 'b': 'y'}]}", PCF_NO,
     "feeds 1 updated Target y>z\nfeeds 2 updated Target z>y\n", "updated 2"},
    {LINKS("ElementRefersToElements"), XYZ "'feeds': [{'id': 1, 'a': 'x', 'b': 'z'}]}",
     "{'thing': [{'id': 'x'}, {'id': 'y'}], 'feeds': [{'id': 2, 'a': 'y', 'b': 'x'}]}", PCF_YES,
     "feeds 2 inserted Source >y\nfeeds 2 inserted Target >x\nfeeds 1 deleted Source x>\nfeeds 1 deleted Target z>\n"
     "thing z deleted CodeValue thing-z>\nthing z deleted UserLabel z>\nthing z deleted Category thing>\n",
     "inserted 2, deleted 1"},
    {RETYPED, "{'thing': [{'id': 'a', 'kind': 'pump', 'size': 1}]}",
     "{'thing': [{'id': 'a', 'kind': 'tank', 'size': 1}]}", PCF_NO, "tank a updated ECClassId Test.Pump>Test.Tank\n",
     "updated 1"},
    {FLOWS, XYZ "'feeds': [{'id': 1, 'a': 'x', 'b': 'y', 'flow': 5}, {'id': 2, 'a': 'x', 'b': 'y', 'flow': 5}]}",
     XYZ "'feeds': [{'id': 1, 'a': 'x', 'b': 'y', 'flow': 5}, {'id': 2, 'a': 'x', 'b': 'z', 'flow': 5}]}", PCF_NO,
     "feeds 2 inserted Source >x\nfeeds 2 inserted Target >z\nfeeds 2 inserted Flow >5\n", "deleted 1"},
    {FLOWS, XYZ "'feeds': [{'id': 1, 'a': 'x', 'b': 'y', 'flow': 5}, {'id': 2, 'a': 'x', 'b': 'z', 'flow': 6}]}",
     XYZ "'feeds': [{'id': 1, 'a': 'x', 'b': 'z', 'flow': 5}, {'id': 2, 'a': 'x', 'b': 'z', 'flow': 6}]}", PCF_YES,
     "feeds 1 updated Flow 6>5\nfeeds 1 deleted Source x>\nfeeds 1 deleted Target y>\nfeeds 1 deleted Flow 5>\n",
     "inserted 1, updated 1"},
    {NOTES, XYZ "'note': [{'id': 1, 'thing': 'x', 'text': 'old'}, {'id': 2, 'thing': 'z', 'text': 'gone'}]}",
     XYZ "'note': [{'id': 1, 'thing': 'y', 'text': 'new'}]}", PCF_YES,
     "note 2 deleted Element z>\nnote 2 deleted Text gone>\nnote 1 updated Element x>y\nnote 1 updated Text old>new\n",
     "inserted 1, updated 1"},
    {TYPES, XYZ "'typed': [{'id': 1, 'thing': 'x', 'type': 'T'}, {'id': 2, 'thing': 'y', 'type': 'T'}]}",
     XYZ "'typed': [{'id': 1, 'thing': 'x', 'type': 'U'}, {'id': 2, 'thing': 'z', 'type': 'T'}]}", PCF_NO,
     "typed 1 updated TypeDefinition T>U\ntyped 2 updated TypeDefinition T>\ntyped 2 updated TypeDefinition >T\n",
     "updated 2"},
    {COLOURS, "{'look': [{'id': 'a', 'color': '#000001'}]}", "{'look': [{'id': 'a', 'color': '#010000'}]}", PCF_NO,
     "look a updated Properties {\"color\":65536,\"weight\":3}>{\"color\":1,\"weight\":3}\n", "updated 1"},
    {ROOMS, TWO_ROOMS "'desk': [{'id': 'd', 'room': 'R'}], 'lamp': [{'id': 'l', 'desk': 'd'}]}",
     TWO_ROOMS "'desk': [{'id': 'd', 'room': 'S'}], 'lamp': []}", PCF_NO,
     "desk d updated Model R>S\nlamp l stale\nlamp l updated Model R>S\n", "updated 1"},
    {ROOMS, TWO_ROOMS "'desk': [{'id': 'd', 'room': 'R'}], 'lamp': []}",
     "{'room': [{'id': 'S'}], 'desk': [{'id': 'd', 'room': 'S'}], 'lamp': []}", PCF_YES,
     "desk d updated Model R>S\nroom R deleted CodeValue room-R>\nroom R deleted UserLabel R>\nroom R deleted Category "
     "room>\n",
     "inserted 1, updated 1"},
    {BALLS, "{'thing': [{'id': 'a', 'x': 1}]}", "{'thing': [{'id': 'a', 'x': 500}]}", PCF_NO,
     "thing a updated geometry (geometry)>(changed)\n", "updated 1"},
    {BALLS, "{'thing': [{'id': 'a', 'x': 1}]}", "{'thing': [{'id': 'a', 'x': null}]}", PCF_NO,
     "thing a updated geometry (geometry)>\n", "updated 1"},
    {BALLS, "{'thing': [{'id': 'a', 'x': null}]}", "{'thing': [{'id': 'a', 'x': 1}]}", PCF_NO,
     "thing a updated geometry >(geometry)\n", "updated 1"},
};

static const char *changes_of(pcf_sync_options options)
{
    pcf_buf lines = {0};
    options.changes = collect_change;
    options.changes_arg = &lines;
    assert_ok(run_job(NULL, options));
    return collected(&lines);
}

START_TEST(a_job_is_listed_alike_everywhere_and_undone_exactly)
{
    const char *summary = NULL;
    pcf_buf undone = {0};
    given_nodes(jobs[_i].nodes);
    synced(jobs[_i].first);
    const char *before = restorable_content(IMODEL);
    copy_file(IMODEL, "before.bim");
    write_json("data.json", jobs[_i].second);
    ck_assert_str_eq(changes_of((pcf_sync_options){.job.plan = true, .enable_delete = jobs[_i].deletes}),
                     jobs[_i].changes);
    ck_assert_str_eq(changes_of((pcf_sync_options){.enable_delete = jobs[_i].deletes}), jobs[_i].changes);
    ck_assert_str_eq(logged_changes(2), jobs[_i].changes);
    ck_assert_str_ne(restorable_content(IMODEL), before);

    assert_ok(run_undo(&summary, (pcf_undo_options){.changes = collect_change, .changes_arg = &undone}));
    ck_assert_str_eq(summary, jobs[_i].undone);
    ck_assert_str_eq(logged_changes(3), collected(&undone));
    ck_assert_str_eq(restorable_content(IMODEL), before);
    assert_sound(IMODEL);
    ck_assert_str_eq(changes_of((pcf_sync_options){.enable_delete = jobs[_i].deletes}), jobs[_i].changes);
}
END_TEST

START_TEST(a_first_job_lists_its_values_and_keeps_no_history)
{
    given_nodes(THINGS("Size: int", ""));
    write_json("data.json", "{'thing': [{'id': 'a', 'size': 1}]}");
    ck_assert_str_eq(changes_of((pcf_sync_options){0}),
                     "thing a inserted CodeValue >thing-a\nthing a inserted UserLabel >a\n"
                     "thing a inserted Category >thing\nthing a inserted Size >1\n");
    ck_assert_str_eq(sql(IMODEL, "SELECT count(*) FROM pcf_history"), "0");
    ck_assert_str_eq(changes_of((pcf_sync_options){0}), "");
}
END_TEST

static bool refuse_line(void *arg, const pcf_change_line *line)
{
    (void)line;
    ++*(int *)arg;
    return false;
}

START_TEST(a_listener_that_fails_cancels_the_job)
{
    int calls = 0;
    given_nodes(THINGS("", ""));
    synced("{'thing': [{'id': 'a'}]}");
    const char *before = fingerprint(IMODEL);
    write_json("data.json", "{'thing': [{'id': 'b'}]}");
    assert_status(run_job(NULL, (pcf_sync_options){.changes = refuse_line, .changes_arg = &calls}), PCF_ERR_CANCELLED);
    ck_assert_int_eq(calls, 1);
    ck_assert_str_eq(fingerprint(IMODEL), before);
}
END_TEST

START_TEST(a_deletion_that_nothing_counted_fails_the_job)
{
    given_nodes(NOTES);
    synced(XYZ "'note': [{'id': 1, 'thing': 'x', 'text': 'old'}]}");
    sql(IMODEL, "CREATE TRIGGER tidy AFTER INSERT ON bis_Element BEGIN DELETE FROM bis_ElementUniqueAspect; END");
    refused("{'thing': [{'id': 'x'}, {'id': 'w'}], 'note': [{'id': 1, 'thing': 'x', 'text': 'old'}]}", PCF_ERR_IMODEL,
            "internal-error");
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("changes");
    TCase *tcase = test_case(suite, "changes");
    tcase_add_loop_test(tcase, a_job_is_listed_alike_everywhere_and_undone_exactly, 0, PCF_COUNT(jobs));
    tcase_add_test(tcase, a_first_job_lists_its_values_and_keeps_no_history);
    tcase_add_test(tcase, a_listener_that_fails_cancels_the_job);
    tcase_add_test(tcase, a_deletion_that_nothing_counted_fails_the_job);
    return suite;
}
