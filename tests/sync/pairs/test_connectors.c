/* Whole connectors, built and run as PCF's are: every kind of node at once, one subject and one loader to a job. */
#include "sync/jobs.h"

#define COUNT(from) ask("SELECT count(*) FROM " from)

static const char library[] =
    "  Library: {kind: model, modelClass: BisCore:LinkModel}\n"
    "  shelf: {kind: element, model: Library, dmo: {irEntity: shelf, ecElement: BisCore:FolderLink}}\n"
    "  leaflet: {kind: element, model: Library, dmo: {irEntity: leaflet, ecElement: BisCore:UrlLink}}\n"
    "  binder: {kind: modeledElement, modelClass: BisCore:LinkModel,\n"
    "    parent: {node: shelf, relationship: BisCore:FolderContainsRepositories},\n"
    "    dmo: {irEntity: binder, parentAttr: in, ecElement: BisCore:RepositoryLink}}\n"
    "  manual: {kind: element, parent: binder, dmo: {irEntity: manual, parentAttr: in, ecElement: BisCore:UrlLink}}\n"
    "  page: {kind: element, parent: manual, dmo: {irEntity: page, parentAttr: in, ecElement: BisCore:UrlLink}}\n"
    "  shelved: {kind: relatedElement, source: shelf, target: leaflet, dmo: {irEntity: shelf-has-leaflets,\n"
    "    ecRelationship: BisCore:ElementOwnsChildElements, ecProperty: parent,\n"
    "    fromAttr: from, fromType: IREntity, toAttr: to, toType: IREntity}}\n";

START_TEST(children_come_from_rows_from_pairs_and_from_sub_models)
{
    given_nodes(library);
    ck_assert_str_eq(
        synced("{'shelf': [{'id': 'top'}], 'leaflet': [{'id': 'fire'}, {'id': 'lift'}, {'id': 'loose'}],"
               " 'binder': [{'id': 'boilers', 'in': 'top'}], 'manual': [{'id': 'burner', 'in': 'boilers'}],"
               " 'page': [{'id': 'wiring', 'in': 'burner'}], 'shelf-has-leaflets':"
               " [{'id': 1, 'from': 'top', 'to': 'fire'}, {'id': 2, 'from': 'top', 'to': 'lift'}]}"),
        "inserted 9");
    ck_assert_str_eq(ask("SELECT s.UserLabel, t.UserLabel FROM ONLY bis.ElementOwnsChildElements r"
                         " JOIN bis.UrlLink t ON t.ECInstanceId = r.TargetECInstanceId"
                         " JOIN bis.Element s ON s.ECInstanceId = r.SourceECInstanceId ORDER BY 2"),
                     "top|fire top|lift burner|wiring");
    ck_assert_str_eq(COUNT("bis.FolderContainsRepositories"), "1");
    ck_assert_str_eq(ask("SELECT e.UserLabel FROM bis.UrlLink e JOIN bis.RepositoryLink b"
                         " ON b.ECInstanceId = e.Model.Id ORDER BY 1"),
                     "burner wiring");
}
END_TEST

/* `%s` stands for more properties of a machine. */
static const char workshop[] =
    "connector: {name: workshop}\n"
    "dynamicSchema: {name: Workshop, alias: w}\n"
    "job: {enableDelete: true}\n"
    "nodes:\n"
    "  Hall: {kind: subject}\n"
    "  Yard: {kind: subject}\n"
    "  Papers: {kind: model, subject: Hall, modelClass: BisCore:LinkModel}\n"
    "  Defs: {kind: model, subject: Hall, modelClass: BisCore:DefinitionModel}\n"
    "  Floor: {kind: model, subject: Hall, modelClass: BisCore:PhysicalModel}\n"
    "  Spare: {kind: model, subject: Hall, modelClass: BisCore:PhysicalModel}\n"
    "  Outside: {kind: model, subject: Yard, modelClass: BisCore:PhysicalModel}\n"
    "  Teams: {kind: model, subject: Hall, modelClass: Generic:GroupModel}\n"
    "  stock: {kind: loader, model: Papers, path: data.json, defaultPrimaryKey: id, entities:\n"
    "    {plate: &o {optional: true}, spare: *o, cabinet: *o, drawer: *o, finish: *o}}\n"
    "  gate: {kind: loader, subject: Yard, path: data.json}\n"
    "  cabinet: {kind: modeledElement, model: Papers, modelClass: BisCore:LinkModel,\n"
    "    dmo: {irEntity: cabinet, ecElement: BisCore:RepositoryLink}}\n"
    "  drawer: {kind: modeledElement, parent: cabinet, modelClass: BisCore:LinkModel,\n"
    "    dmo: {irEntity: drawer, parentAttr: in, ecElement: BisCore:RepositoryLink}}\n"
    "  look: {kind: element, model: Defs, dmo: {irEntity: look, ecElement: BisCore:SpatialCategory}}\n"
    "  finish: {kind: element, parent: look, dmo: {irEntity: finish, parentAttr: in, ecElement: BisCore:SubCategory}}\n"
    "  machine: {kind: element, model: Floor, category: look, dmo: {irEntity: machine, where: id <> 'scrap',\n"
    "    categoryAttr: {value: grey}, props: {Bay: id},\n"
    "    ecElement: {name: Machine, baseClass: BisCore:PhysicalElement, properties: {Bay: string%s}}}}\n"
    "  team: {kind: element, model: Teams, dmo: {irEntity: team,\n"
    "    ecElement: {name: Team, baseClass: BisCore:GroupInformationElement}}}\n"
    "  plate: {kind: aspect, element: machine, dmo: {irEntity: plate, elementAttr: on,\n"
    "    ecElementAspect: {name: Plate, baseClass: BisCore:ElementUniqueAspect}}}\n"
    "  runs: {kind: relationship, source: team, target: machine, dmo: {irEntity: runs, onBadRow: skip,\n"
    "    fromAttr: team, toAttr: machine, ecRelationship: {name: Runs, baseClass: BisCore:ElementGroupsMembers}}}\n"
    "  spare: {kind: relationship, source: machine, dmo: {irEntity: spare, fromAttr: id, toAttr: found,\n"
    "    toType: ECEntity, ecRelationship: {name: StandsInFor}}}\n"
    "  drives: {kind: relatedElement, source: machine, target: machine, dmo: {irEntity: machine,\n"
    "    where: id <> 'scrap', fromAttr: id, toAttr: motor, ecProperty: parent,\n"
    "    ecRelationship: {name: HasMotor, baseClass: BisCore:PhysicalElementAssemblesElements, strength: embedding,\n"
    "      source: {multiplicity: (0..1), class: w.Machine}, target: {multiplicity: (0..*), class: w.Machine}}}}\n";

#define RUNS "'runs': [{'id': 1, 'team': 'night', 'machine': 'lathe'}]"
#define LATHE "{'id': 'lathe', 'motor': 'm1'}, {'id': 'm1', 'motor': ''}"

static void run_one(const char *subject, const char *loader, const char *json)
{
    write_json("data.json", json);
    assert_ok(run_job(
        NULL,
        (pcf_sync_options){.job = {.subjects = &subject, .subject_count = 1}, .loaders = &loader, .loader_count = 1}));
    assert_sound(IMODEL);
}

START_TEST(a_connector_with_every_kind_of_node_follows_its_source)
{
    write_file("job.yaml", test_format(workshop, ""));
    run_one("Hall", "stock",
            "{'machine': [{'id': 'scrap', 'motor': ''}, " LATHE ", {'id': 'saw', 'motor': 'm2'}, {'id': 'm2'}],"
            " 'look': [{'id': 'grey'}, {'id': 'red'}], 'finish': [{'id': 'matt', 'in': 'red'}],"
            " 'team': [{'id': 'day'}, {'id': 'night'}], " RUNS ", 'cabinet': [{'id': 'c'}],"
            " 'drawer': [{'id': 'upper', 'in': 'c'}, {'id': 'lower', 'in': 'c'}]}");
    ck_assert_str_eq(ask("SELECT CodeValue FROM bis.PhysicalPartition ORDER BY 1"), "Floor Spare");
    ck_assert_str_eq(COUNT("w.HasMotor"), "2");
    ck_assert_str_eq(COUNT("w.Runs"), "1");
    ck_assert_str_eq(COUNT("bis.LinkModel"), "5");

    write_file("job.yaml", test_format(workshop, ", Motor: string"));
    run_one("Hall", "stock",
            "{'machine': [" LATHE
            ", {'id': 'drill'}], 'look': [{'id': 'grey'}], 'finish': [{'id': 'matt', 'in': 'grey'}],"
            " 'team': [{'id': 'day'}], " RUNS ", 'cabinet': [{'id': 'c'}], 'drawer': [{'id': 'upper', 'in': 'c'}],"
            " 'plate': [{'id': 1, 'on': 'lathe'}, {'id': 2, 'on': 'drill'}],"
            " 'spare': [{'id': 'drill', 'found': {'ECClassId': 'bis.PhysicalElement', 'CodeValue': 'machine-m1'}}]}");
    ck_assert_str_eq(ask("SELECT Bay FROM w.Machine ORDER BY 1"), "drill lathe m1");
    ck_assert_str_eq(COUNT("w.HasMotor"), "1");
    ck_assert_str_eq(COUNT("w.Runs"), "0");
    ck_assert_str_eq(COUNT("w.StandsInFor"), "1");
    ck_assert_str_eq(COUNT("w.Plate"), "2");
    ck_assert_str_eq(COUNT("bis.SpatialCategory"), "1");
    ck_assert_str_eq(COUNT("bis.LinkModel"), "4");

    run_one("Hall", "stock",
            "{'machine': [" LATHE "], 'look': [{'id': 'grey'}], 'team': [{'id': 'day'}, {'id': 'night'}], " RUNS ","
            " 'plate': [{'id': 1, 'on': 'm1'}]}");
    ck_assert_str_eq(ask("SELECT m.Bay FROM w.Plate p JOIN w.Machine m ON m.ECInstanceId = p.Element.Id"), "m1");
    ck_assert_str_eq(COUNT("w.Runs"), "1");
    ck_assert_str_eq(COUNT("bis.LinkModel"), "2");

    run_one("Yard", "gate", "{}");
    ck_assert_str_eq(ask("SELECT CodeValue FROM bis.RepositoryLink ORDER BY 1"), "gate stock");
    ck_assert_str_eq(COUNT("w.Team"), "2");
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("connectors");
    TCase *tcase = test_case(suite, "connectors");
    tcase_add_test(tcase, children_come_from_rows_from_pairs_and_from_sub_models);
    tcase_add_test(tcase, a_connector_with_every_kind_of_node_follows_its_source);
    return suite;
}
