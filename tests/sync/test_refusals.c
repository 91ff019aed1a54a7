/* Jobs that do not fit the iModel as it is. Each says why, and changes nothing. */
#include "sync/jobs.h"

#define DEFS "  Defs: {kind: model, modelClass: BisCore:DefinitionModel}\n"
#define ELEMENTS(model, dmo) "  part: {kind: element, model: " model ", dmo: {irEntity: part, " dmo "}}\n"
#define PARTS(more) ELEMENTS("Site", "ecElement: Generic:PhysicalObject" more)
#define NOTES                                                                          \
    "  note: {kind: aspect, element: part, dmo: {irEntity: note, elementAttr: part,\n" \
    "    ecElementAspect: {name: Note, baseClass: BisCore:ElementUniqueAspect}}}\n"
#define DESKS(room)                                                                                       \
    "  desk: {kind: element, parent: " room ", dmo: {irEntity: desk, ecElement: Generic:PhysicalObject, " \
    "parentAttr: part}}\n"
#define ROOMS                                                                                              \
    "  part: {kind: modeledElement, model: Site, modelClass: BisCore:PhysicalModel, dmo: {irEntity: part," \
    " ecElement: {name: Room, baseClass: BisCore:PhysicalElement}}}\n"

/* An iModel whose schema is older, or damaged, is had by taking a name from it. */
#define LOSE(table, name) "UPDATE " table " SET Name = 'Other' WHERE Name = '" name "'"

static const char source[] =
    "{'part': [{'id': 'a'}], 'desk': [{'id': 1, 'part': 'a'}], 'note': [{'id': 1, 'part': ''}]}";

static const struct {
    const char *code;
    pcf_status status;
    const char *first_nodes, *edit, *second_nodes;
} misfits[] = {
    {"cannot-reclass", PCF_ERR_SOURCE, DEFS ELEMENTS("Defs", "ecElement: Generic:PhysicalType"), "",
     DEFS ELEMENTS("Defs", "ecElement: BisCore:SpatialCategory")},
    {"empty-reference", PCF_ERR_SOURCE, PARTS(""), "", PARTS("") NOTES},
    {"node-class-changed", PCF_ERR_CONFIG, PARTS("") DEFS, "",
     PARTS("") "  Defs: {kind: model, modelClass: BisCore:PhysicalModel}\n"},
    {"sub-model-in-use", PCF_ERR_SOURCE, ROOMS DESKS("part"), "DELETE FROM pcf_row WHERE key = '1'", PARTS("")},
    {"class-not-in-imodel", PCF_ERR_CONFIG, PARTS(""), LOSE("ec_Class", "SpatialLocation"),
     ELEMENTS("Site", "ecElement: Generic:SpatialLocation")},
    {"property-not-in-imodel", PCF_ERR_CONFIG, PARTS(""), LOSE("ec_Property", "JsonProperties"),
     PARTS(", props: {JsonProperties: id}")},
    {"schema-too-old", PCF_ERR_CONFIG, PARTS(""), LOSE("ec_Class", "PhysicalPortion"),
     ELEMENTS("Site", "ecElement: {name: Part, baseClass: BisCore:PhysicalPortion}")},
    {"property-not-stored", PCF_ERR_IMODEL, PARTS(""),
     "DELETE FROM ec_PropertyMap WHERE PropertyPathId IN (SELECT Id FROM ec_PropertyPath WHERE AccessString = 'Yaw')",
     PARTS(", placement: {x: '1', y: '1'}")},
    {"no-view-class", PCF_ERR_IMODEL, PARTS(""), LOSE("ec_Class", "CategorySelector"),
     PARTS(", placement: {x: '1', y: '1'}, geometry: [{sphere: {radius: 1}}]")},
};

START_TEST(a_connector_that_does_not_fit_is_refused)
{
    given_nodes(misfits[_i].first_nodes);
    write_json("data.json", source);
    assert_ok(run_job(NULL, (pcf_sync_options){0}));
    sql(IMODEL, "%s", misfits[_i].edit);
    given_nodes(misfits[_i].second_nodes);
    refused(source, misfits[_i].status, misfits[_i].code);
}
END_TEST

START_TEST(a_loader_needs_a_source)
{
    write_file("job.yaml", "connector: {name: test}\n"
                           "nodes:\n"
                           "  Site: {kind: model, modelClass: BisCore:PhysicalModel}\n"
                           "  data: {kind: loader, defaultPrimaryKey: id}\n" PARTS(""));
    refused(source, PCF_ERR_CONFIG, "no-source");
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("refusals");
    TCase *tcase = test_case(suite, "refusals");
    tcase_add_loop_test(tcase, a_connector_that_does_not_fit_is_refused, 0, PCF_COUNT(misfits));
    tcase_add_test(tcase, a_loader_needs_a_source);
    return suite;
}
