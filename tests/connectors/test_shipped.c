/* The connectors in connectors/, on their samples, on awkward workbooks and on real data. */
#include <string.h>

#include "base/buf.h"
#include "support/support.h"

#define IMODEL "out.bim"

static run_result try_sync(const char *name, const char *source)
{
    const char *connector = project_path(test_format("connectors/%s.yaml", name));
    if (!source)
        return run_pcf("sync", connector, IMODEL, "--json");
    return run_pcf("sync", connector, IMODEL, "--json", "--source", source, "--enable-delete");
}

/* Returns the report. With no source, the connector's own sample is used. */
static const char *sync_with(const char *name, const char *source)
{
    run_result run = try_sync(name, source);
    ck_assert_msg(run.exit_code == 0, "exit code %d\n%.1000s\n%.1000s", run.exit_code, run.err, run.out);
    return run.out;
}

static const char *changes(const char *report)
{
    const char *total = strstr(report, "\"total\"");
    ck_assert_ptr_nonnull(total);
    total = strchr(total, '{');
    return sql(IMODEL,
               "SELECT printf('+%%d ~%%d -%%d', t->>'inserted', t->>'updated', t->>'deleted')"
               " FROM (SELECT '%.*s' AS t)",
               (int)strcspn(total, "}") + 1, total);
}

/* The rows as CSV, without the header, each ended by a semicolon. */
static const char *query(const char *ecsql)
{
    run_result run = run_pcf("query", IMODEL, ecsql, "--format", "csv");
    ck_assert_msg(run.exit_code == 0, "%s\n%.2000s", ecsql, run.err);
    const char *rows = "";
    for (const char *line = strchr(run.out, '\n'); line && line[1]; line = strchr(line + 1, '\n'))
        rows = test_format("%s%.*s;", rows, (int)strcspn(line + 1, "\r\n"), line + 1);
    return rows;
}

static const char *cobie_counts(void)
{
    static const char *const classes[] = {"Component",
                                          "Space",
                                          "Floor",
                                          "Type",
                                          "System",
                                          "Zone",
                                          "ComponentIsInSpaces",
                                          "SystemGroupsComponents",
                                          "ZoneGroupsSpaces",
                                          "Attribute"};
    const char *columns = "";
    for (size_t i = 0; i < PCF_COUNT(classes); i++)
        columns = test_format("%s(SELECT count(*) FROM cobie.[%s]), ", columns, classes[i]);
    return query(test_format("SELECT %s count(GeometryStream) FROM bis.GeometricElement3d", columns));
}

static const struct {
    const char *name, *revision, *first, *second, *units;
} samples[] = {
    {"orchard", "samples/orchard-v2.json", "+7 ~0 -0", "+1 ~1 -1", ""},
    {"cobie", "samples/cobie-v2.json", "+89 ~0 -0", "+5 ~4 -5", ""},
    {"street-trees", "samples/street-trees-v2.csv", "+28 ~0 -0", "+1 ~1 -2", "u:CM"},
    {"water-network", "samples/water-network-v2", "+35 ~0 -0", "+4 ~1 -4", "u:CUB_M_PER_SEC\nu:M"},
};

#define DECLARED                                                                                                    \
    "Kind = 0 AND ClassId IN (SELECT Id FROM ec_Class WHERE SchemaId = (SELECT SchemaId FROM ec_Class ORDER BY Id " \
    "DESC))"

START_TEST(a_sample_and_its_revision_sync_without_a_warning)
{
    const char *report = sync_with(samples[_i].name, NULL);
    ck_assert_str_eq(changes(report), samples[_i].first);
    ck_assert_ptr_null(strstr(report, "\"warning\""));
    ck_assert_str_eq(changes(sync_with(samples[_i].name, project_path(samples[_i].revision))), samples[_i].second);
    ck_assert_str_eq(changes(sync_with(samples[_i].name, project_path(samples[_i].revision))), "+0 ~0 -0");

    /* As earlier versions of the connector left it. */
    sql(IMODEL, "UPDATE ec_Property SET DisplayLabel = NULL, KindOfQuantityId = NULL WHERE " DECLARED);
    ck_assert_str_eq(changes(sync_with(samples[_i].name, project_path(samples[_i].revision))), "+0 ~0 -0");
    ck_assert_str_eq(sql(IMODEL, "SELECT min(DisplayLabel NOTNULL) FROM ec_Property WHERE " DECLARED), "1");
    ck_assert_str_eq(sql(IMODEL, "SELECT PersistenceUnit FROM ec_KindOfQuantity WHERE Id IN"
                                 " (SELECT KindOfQuantityId FROM ec_Property WHERE " DECLARED ") ORDER BY 1"),
                     samples[_i].units);
    ck_assert_int_eq(run_pcf("check", IMODEL).exit_code, 0);
}
END_TEST

START_TEST(a_water_network_is_connected_and_drawn)
{
    sync_with("water-network", NULL);
    ck_assert_str_eq(query("SELECT p.UserLabel, a.UserLabel, b.UserLabel FROM water.Pipe p"
                           " JOIN water.PipeStartsAt s ON s.SourceECInstanceId = p.ECInstanceId"
                           " JOIN water.PipeEndsAt e ON e.SourceECInstanceId = p.ECInstanceId"
                           " JOIN bis.Element a ON a.ECInstanceId = s.TargetECInstanceId"
                           " JOIN bis.Element b ON b.ECInstanceId = e.TargetECInstanceId"
                           " WHERE p.Diameter > 0.3 ORDER BY 1"),
                     "P1,T1,J1;P2,J1,J2;P4,J1,J4;");
    ck_assert_str_eq(query("SELECT count(GeometryStream) FROM bis.GeometricElement3d"), "17;");
}
END_TEST

#ifdef PCF_HAVE_PROJ
START_TEST(a_real_water_network_needs_no_editing)
{
    const char *pipes = real_data("gis/ky4_pipes.geojson");
    sync_with("water-network", test_format("%.*s", (int)(strrchr(pipes, '/') - pipes), pipes));
    ck_assert_str_eq(query("SELECT count(GeometryStream), (SELECT count(*) FROM water.PipeEndsAt) FROM water.Pipe"),
                     "1156,1156;");
}
END_TEST
#endif

/* JSON, written with ' for ". */
static const char *json_file(const char *text)
{
    pcf_buf json = {0};
    for (; *text; text++)
        pcf_buf_putc(&json, (char)(*text == '\'' ? '"' : *text));
    write_file("source.json", pcf_buf_text(&json));
    pcf_buf_free(&json);
    return "source.json";
}

START_TEST(an_orchard_needs_no_positions)
{
    sync_with("orchard", json_file("{'tree': [{'key': 'old', 'season': 'fall'}],"
                                   " 'apple': [{'key': 'one', 'tree': 'old', 'ripeness': 'hard'}]}"));
    ck_assert_str_eq(query("SELECT a.UserLabel, t.Season, a.GeometryStream FROM orch.Apple a"
                           " JOIN orch.Tree t ON t.ECInstanceId = a.Parent.Id"),
                     "one (hard),fall,;");
}
END_TEST

#define BARE "'Floor': [{'Name': 'F'}], 'Type': [{'Name': 'T'}], 'Space': [{'Name': 'S'}], 'Component': [{'Name': 'C'}]"

START_TEST(a_workbook_needs_only_names_on_four_sheets)
{
    sync_with("cobie", json_file("{" BARE "}"));
    ck_assert_str_eq(cobie_counts(), "1,1,1,1,0,0,0,0,0,0,0;");
}
END_TEST

START_TEST(what_is_wrong_in_a_workbook_costs_only_itself)
{
    sync_with("cobie",
              json_file("{'Floor': [{'Name': 'F', 'Elevation': 'ground'}], 'Type': [{'Name': 'T '}, {'Name': null}],"
                        " 'Space': [{'Name': 'Hall, east', 'FloorName': 'f'}, {'Name': '1', 'FloorName': 'Attic'},"
                        "   {'Name': 2, 'FloorName': 'n/a'}],"
                        " 'Component': [{'Name': 'A', 'TypeName': 't', 'Space': 'Hall, east', 'SerialNumber': '007',"
                        "    'InstallationDate': '2020-02-31', 'WarrantyStartDate': '2020-02-28'},"
                        "   {'Name': 'B', 'TypeName': 'gone', 'Space': '1, gone,2'}, {'Name': 'a', 'SerialNumber': 8}],"
                        " 'System': [{'Name': 'Air', 'ComponentNames': 'A,B'}, {'Name': 'AIR', 'ComponentNames': 'B'},"
                        "   {'Name': 'Water', 'ComponentNames': 'gone'}, {'Name': 'Idle', 'ComponentNames': 'n/a'}],"
                        " 'Attribute': [{'Name': 'K', 'SheetName': 'floor', 'RowName': 'F', 'Value': 1},"
                        "   {'Name': 'K', 'SheetName': 'Space', 'RowName': 'gone'},"
                        "   {'Name': 'K', 'SheetName': 'Job', 'RowName': 'J'},"
                        "   {'Name': 'K', 'SheetName': 'System', 'RowName': 'Air'}]}"));
    ck_assert_str_eq(cobie_counts(), "2,3,1,1,3,0,3,2,0,2,0;");
    ck_assert_str_eq(query("SELECT Name, SerialNumber, InstallationDate IS NULL, WarrantyStartDate IS NULL,"
                           " TypeDefinition.Id IS NULL FROM cobie.Component ORDER BY Name"),
                     "A,007,true,false,false;B,,true,true,true;");
    ck_assert_str_eq(query("SELECT Name FROM cobie.Space WHERE Floor.Id IS NOT NULL"), "\"Hall, east\";");
}
END_TEST

#define CORNER(which, x, y, z)                                                                        \
    "{'Category': 'box-" which "', 'SheetName': 'Space', 'RowName': 's ', 'CoordinateXAxis': " x ", " \
    "'CoordinateYAxis': " y ", 'CoordinateZAxis': " z "}"
#define LOW CORNER("lowerleft", "0", "-1000", "0") ","

static const struct {
    const char *unit, *corners, *box;
} boxes[] = {
    {"n/a", LOW CORNER("upperright", "2000", "500", "3000"), "0 -1000 0, 2000 500 3000"},
    {"Millimetres", LOW CORNER("upperright", "2000", "500", "3000"), "0 -1 0, 2 0.5 3"},
    {"feet", LOW CORNER("upperright", "10", "0", "'1e2'"), "0 -304.8 0, 3.048 0 30.48"},
    {"mm", LOW CORNER("upperright", "'-900'", "'-10000'", "50"), "-0.9 -10 0, 0 -1 0.05"},
    {"cubits", LOW CORNER("upperright", "1", "1", "1"), ""},
    {"meters", LOW CORNER("upperright", "1", "1", "0"), ""},
    {"meters", LOW CORNER("upperright", "1", "'TBD'", "1"), ""},
    {"meters", LOW CORNER("upperright", "1", "1e300", "1"), ""},
    {"meters", CORNER("upperright", "1", "1", "1"), ""},
};

START_TEST(a_box_is_drawn_in_metres_or_not_at_all)
{
    sync_with("cobie", json_file(test_format("{" BARE ", 'Facility': [{'Name': 'X', 'LinearUnits': '%s'}],"
                                             " 'Coordinate': [%s]}",
                                             boxes[_i].unit, boxes[_i].corners)));
    ck_assert_str_eq(sql(IMODEL,
                         "SELECT printf('%%g %%g %%g, %%g %%g %%g', BBoxLow_X, BBoxLow_Y, BBoxLow_Z, BBoxHigh_X,"
                         " BBoxHigh_Y, BBoxHigh_Z) FROM bis_GeometricElement3d WHERE GeometryStream NOT NULL"),
                     boxes[_i].box);
    ck_assert_str_eq(query("SELECT Name FROM cobie.Space"), "S;");
}
END_TEST

static const struct {
    const char *first, *second, *counts;
} buildings[] = {
    {"cobie/Duplex-Design.json", "cobie/Duplex-Handover.json", "232,22,4,43,4,2,244,36,20,93,0;"},
    {"cobie/Duplex-Design.xlsx", "cobie/Duplex-Handover.xlsx", "232,22,4,43,4,2,244,36,20,93,0;"},
    {"cobie/Duplex-Handover.xlsx", "cobie/Clinic-Design.xlsx", "5071,269,5,366,8,18,5297,596,260,7300,722;"},
};

START_TEST(a_real_building_has_its_counts)
{
    const char *first = real_data(buildings[_i].first);
    const char *second = real_data(buildings[_i].second);
    sync_with("cobie", first);
    sync_with("cobie", second);
    ck_assert_str_eq(cobie_counts(), buildings[_i].counts);
    ck_assert_str_eq(query("SELECT count(*) FROM cobie.Component WHERE TypeDefinition.Id IS NULL"), "0;");
}
END_TEST

START_TEST(a_real_register_changes_only_where_its_trees_do)
{
    const char *first = real_data("trees/york-2022.csv");
    const char *second = real_data("trees/york-2023.csv");
    ck_assert_str_eq(changes(sync_with("street-trees", first)), "+11843 ~0 -0");
    ck_assert_str_eq(query("SELECT count(*) FROM trees.Tree WHERE GeometryStream IS NOT NULL"), "11839;");
    /* All rows have a new _id, but only 1,689 differ in a mapped column. */
    ck_assert_str_eq(changes(sync_with("street-trees", second)), "+4 ~1689 -508");
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("shipped connectors");
    TCase *tcase = test_case(suite, "connectors");
    tcase_add_loop_test(tcase, a_sample_and_its_revision_sync_without_a_warning, 0, PCF_COUNT(samples));
    tcase_add_test(tcase, an_orchard_needs_no_positions);
    tcase_add_test(tcase, a_water_network_is_connected_and_drawn);
#ifdef PCF_HAVE_PROJ /* Its coordinates are projected. */
    tcase_add_test(tcase, a_real_water_network_needs_no_editing);
#endif
    tcase_add_test(tcase, a_workbook_needs_only_names_on_four_sheets);
    tcase_add_test(tcase, what_is_wrong_in_a_workbook_costs_only_itself);
    tcase_add_loop_test(tcase, a_box_is_drawn_in_metres_or_not_at_all, 0, PCF_COUNT(boxes));
    tcase_add_loop_test(tcase, a_real_building_has_its_counts, 0, PCF_COUNT(buildings));
    tcase_add_test(tcase, a_real_register_changes_only_where_its_trees_do);
    return suite;
}
