/* The settings that `pcf init` chooses for tables as systems export them. A sync is slow, so the tables of a list are
 * synced together, as a folder. */
#include <stdlib.h>
#include <sys/stat.h>

#include "base/buf.h"
#include "pcf/init.h"
#include "source/workbook.h"
#include "support/support.h"

static const char *init(const char *source)
{
    char *text = NULL;
    assert_ok(pcf_init_connector(&text, source, NULL, diags));
    const char *connector = test_format("%s", text);
    free(text);
    write_file("connector.yaml", connector);
    return connector;
}

static const char *init_text(const char *name, const char *text)
{
    write_file(name, text);
    return init(name);
}

static void run_sync(void)
{
    run_result sync = run_pcf("sync", "connector.yaml", "out.bim");
    ck_assert_msg(sync.exit_code == 0, "%.2000s", sync.err);
}

/* The labels of the elements of a class, which are their keys, parted by spaces. */
static const char *keys_of(const char *class_name)
{
    return sql("out.bim",
               "SELECT group_concat(UserLabel, ' ') FROM (SELECT UserLabel FROM bis_Element e JOIN ec_Class c "
               "ON c.Id = e.ECClassId WHERE c.Name = '%s' ORDER BY e.Id)",
               class_name);
}

#define HEAD "Tag,Maker,Cost\n"
#define PUMPS "P-1,Acme,100\nP-2,Bolt,250\n"
#define GUID "2Xa0000000000000000AD"

static const struct {
    const char *csv, *expected, *keys;
    const char *later, *later_keys; /* The next export, and the keys of all elements after it. */
} exports[] = {
    {"Pumps,,\n\n" HEAD PUMPS, "# header: 3  # pcf finds this row automatically (skips 1 row above the header)\n",
     "P-1 P-2", "Pumps,,\nMay,,\n\n" HEAD "P-3,Core,1\n", "P-1 P-2 P-3"},
    {"Tag,Place,,Size,\n,Hall,Room,W,H\nP-1,B1,101,1,2\nP-2,B2,102,3,4\n", "PlaceRoom: \"Place Room\"", "P-1 P-2"},
    {"Tag,Size,,,Load,,\n,W,H,D,Min,Mean,Max\nP-1,1,2,3,4,5,6\n", "header: [1, 2]", "P-1"},
    {",Planned,,Actual,\nTag,From,To,From,To\nP-1,1,2,3,4\n", "\"Actual From\"", "P-1"},
    {"Tag,Cost,\n,2020,2021\nP-1,1,2\nP-2,3,4\n", "\"Cost 2021\"", "P-1 P-2"},
    {"P-1,Acme,12.5\nP-2,Bolt,14.5\n", "header: none", "P-1 P-2"},
    {"Tag,0.5,1.5\nP-1,3.5,4\nP-2,5.5,6\n", "header: 1  #", "P-1 P-2"},
    {",Maker,Cost\n" PUMPS "P-3,,\n", "primaryKey: column1\n", "P-1 P-2 P-3"},
    {"Tag,Maker,\nP-1,Acme,x\nP-2,Bolt,y\n", "Column3: string  # this column has no heading", "P-1 P-2"},
    {"Tag,Flow,Head\n,m3/h,m\nP-1,12.5,30\n", "1 row of units (row 2)", "P-1"},
    {"Tag,Flow,Head\nText,[l/s],[m]\nP-1,12.5,30\n", "Flow: double", "P-1"},
    {HEAD PUMPS "Total,,350\n", "1 row of totals (row 4): the row where \"Tag\" is 'Total'.\n", "P-1 P-2",
     HEAD "Total station,,7\nTotal,Paris,1\nTotal,,8\n", "P-1 P-2 Total station Total"},
    {HEAD PUMPS ",,350\n", "1 row of totals (row 4).\n", "P-1 P-2", HEAD "P-3,,1\n,,9\n", "P-1 P-2 P-3"},
    {HEAD PUMPS "North total,,350\nP-3,Core,5\nSouth total,,5\n",
     "2 rows of totals (from row 4), such as the row where \"Tag\" is 'North total'.\n", "P-1 P-2 P-3",
     HEAD "P-4,,1\nEast total,,1\n", "P-1 P-2 P-3 P-4"},
    {HEAD PUMPS "Grand total,,350\nNorth total,,100\n", "1 row of totals (row 5)", "P-1 P-2"},
    {"Tag,Maker,Power,Mass\nP-1,Acme,1,2\nP-2,Bolt,3,4\n\n,,kW,kg\n,Total Acme,1,2\n,Total Bolt,3,4\n",
     "1 row of units (row 5)", "P-1 P-2"},
    {"Tag,Maker,Cost,Mass\nP-1,Acme,1,S/D\nP-2,Bolt,2,5\nTotal north,,3,S/D\nP-3,Core,4,6\nTotal south,,4,6\n",
     "2 rows of totals", "P-1 P-2 P-3"},
    {HEAD PUMPS "Total north,,350\nP-3,Core,5\nTotal south,,5\nP-4,Dyno,\nTotal east,,\nP-5,Eco,1\n",
     "3 rows of totals", "P-1 P-2 P-3 P-4 P-5"},
    {HEAD "Level 1,,\n" PUMPS "P-3,,\nLevel 1: 3,,\nGrand total: 3,,350\n", "2 rows of group headings", "P-1 P-2 P-3",
     HEAD "Roof,,\nP-4,,\nRoof: 1,,\nGrand total: 14,,\n", "P-1 P-2 P-3 P-4"},
    {"Level,Mark,Area\nL1,,\n,101,2\n,102,1\nL2,,\n,101,4\nTotal,,7\n", "fillDown: [Level]", "L1|101 L1|102 L2|101"},
    {"Plant,Unit,MW\nN,gas,10\n,steam,5\nS,gas,12\n,steam,5\n", "fillDown: [Plant]", "N|gas N|steam S|gas S|steam"},
    {"Hall,Tag\nN,P-1\n,P-2\nS,P-3\n,P-4\n", "# fillDown: [Hall]", "P-1 P-2 P-3 P-4"},
    {HEAD PUMPS "Printed 3 May 2024 by it's [me],,\n", "1 row of remarks", "P-1 P-2",
     HEAD "Spare pump,,\nPrinted 12 June 2024,,\n", "P-1 P-2 Spare pump"},
    {HEAD "---,-----,----\n" PUMPS "\n(2 rows affected)\n", "ragged: skip  # skips 1 row", "P-1 P-2",
     HEAD "-----,---,----\n---,Core,1\n\n(1 row affected)\n", "P-1 P-2 ---"},
    {HEAD "P-1,Acme\nP-2,Bolt,2\nP-3\n***END***", "ragged: pad  # reads the missing last cells of 3 short rows",
     "P-1 P-2 P-3"},
    {HEAD "P-1,Acme,1\nSpare\nP-2,Bolt,2\n", "ragged: pad", "P-1 Spare P-2"},
    {HEAD "Feed pump,Acme,1\nEnd of report\n", "1 row of remarks (row 3)", "Feed pump"},
    {HEAD PUMPS "Booster\n", "ragged: pad", "P-1 P-2 Booster"},
    /* Rows that only look odd. */
    {HEAD PUMPS "Total station,,900\n", "# 3 rows", "P-1 P-2 Total station"},
    {"Firm,Sales\nShell,5\nEni,7\nTotal,9\n", "# 3 rows", "Shell Eni Total"},
    {HEAD "P-1,Acme,1\nSpare pump,,\nP-2,Bolt,2\nOld pump,,\n", "# 4 rows", "P-1 Spare pump P-2 Old pump"},
    {"Tag,Flow,Head\nP-1,high,low\nP-2,1,2\nP-3,3,4\n", "# 3 rows", "P-1 P-2 P-3"},
    /* Keys. */
    {"GlobalId,Type\n" GUID "V,a\n" GUID "W,b\n", "keyCase: sensitive  # two IFC", GUID "V " GUID "W",
     "GlobalId,Type\n" GUID "V,a\n" GUID "v,c\n", GUID "V " GUID "W " GUID "v"},
    {"id,x\nab,1\naB,1\nab,1\n", "may differ only in letter case\n        duplicates: first  # skips 1 repeated row",
     "ab aB"},
    {"a,b\nx,k\nx,K\ny,k\n", "primaryKey: [a, b]\n        keyCase: sensitive", "x|k x|K y|k"},
    {"Tag,Area (m²),Air flow (m³/h)\nP-1,1,2\n", "AreaM2: \"Area (m²)\"\n        AirFlowM3H: ", "P-1"},
    {"Tag,<none>\nP-1,x\n", "label: \"<none>\"", "P-1"},
    {"Tag,kW,\"Wet\nweight\"\nP-1,1,2\n",
     "KW: {type: int, label: kW}\n          WetWeight: {type: int, label: \"Wet weight\"}", "P-1"},
};

START_TEST(an_export_gets_its_settings)
{
    assert_contains(init_text("t.csv", exports[_i].csv), exports[_i].expected);
}
END_TEST

START_TEST(the_settings_keep_the_data_of_this_export_and_the_next)
{
    ck_assert_int_eq(mkdir("d", 0700), 0);
    for (size_t i = 0; i < PCF_COUNT(exports); i++)
        write_file(test_format("d/t%zu.csv", i), exports[i].csv);
    init("d");
    run_sync();
    for (size_t i = 0; i < PCF_COUNT(exports); i++) {
        ck_assert_str_eq(keys_of(test_format("T%zu", i)), exports[i].keys);
        if (exports[i].later)
            write_file(test_format("d/t%zu.csv", i), exports[i].later);
    }
    run_sync();
    for (size_t i = 0; i < PCF_COUNT(exports); i++)
        ck_assert_str_eq(keys_of(test_format("T%zu", i)), exports[i].later ? exports[i].later_keys : exports[i].keys);
}
END_TEST

static const struct {
    const char *csv, *code;
} broken[] = {
    {HEAD "P-1,Acme\nP-2,Bolt,2\nP-3,Co", "ragged-row"},
    {HEAD PUMPS "Booster", "ragged-row"},
    {HEAD PUMPS "P-3,Core, Inc,3\n", "ragged-row"},
    {HEAD PUMPS "P-3,Core\nLtd,3\nP-4,Dart,4\n", "ragged-row"},
    {"Tag,Cost,Maker\nP-1,1,Acme\nP-2,Bolt\nP-3,3,Core\n", "ragged-row"},
    {HEAD PUMPS "P-3,Core,\"first line\n", "bad-csv"},
    {HEAD PUMPS "P-3,Core,\"first line\nsecond\n", "bad-csv"},
    {HEAD "P-1,\"A \\\"B\\\"\",1\nP-2,\"Bo", "bad-csv"},
};

START_TEST(no_setting_hides_a_broken_file)
{
    char *text = NULL;
    write_file("t.csv", broken[_i].csv);
    assert_status(pcf_init_connector(&text, "t.csv", NULL, diags), PCF_ERR_SOURCE);
    assert_diag(broken[_i].code);
}
END_TEST

static const struct {
    const char *csv, *expected, *rows;
} quotings[] = {
    {HEAD "P-1,\"Screen 50\\\"\",1\nP-2,\"\\\"B\\\"\",2\n", "quote: backslash", "# 2 rows"},
    {HEAD "P-1,Acme,1\nP-2,\",2\nP-3,\",3\n", "quote: none", "# 3 rows"},
    {HEAD "P-1,Acme,1\nP-2,\"A\" frame,2\n", "quote: none", "# 2 rows"},
    {"Tag,Note\nP-1,\"one\ntwo,three\"\n", "t.csv\n    entities:", "# 1 row"},
};

START_TEST(quotes_are_read_as_the_file_uses_them)
{
    const char *connector = init_text("t.csv", quotings[_i].csv);
    assert_contains(connector, quotings[_i].expected);
    assert_contains(connector, quotings[_i].rows);
}
END_TEST

START_TEST(one_file_does_not_change_the_quotes_of_another)
{
    ck_assert_int_eq(mkdir("d", 0700), 0);
    write_file("d/a.csv", HEAD "P-1,\"A\" frame,1\n");
    write_file("d/b.csv", HEAD "V-1,Acme,1\n");
    assert_contains(init("d"), "quote: none");
    write_file("d/b.csv", HEAD "V-1,\"Acme\",1\n");
    ck_assert_ptr_null(strstr(init("d"), "quote: "));
    assert_diag("init-table-left-out");
}
END_TEST

#define LINK(number) "<Relationship Id='" number "' Type='x/table' Target='../tables/t" number ".xml'/>"
#define TABLE(name, range) "<table displayName='" name "' ref='" range "'/>"

static const struct {
    const char *cells, *merges, *table, *second_table, *expected;
} sheets[] = {
    {"Tag|Site\nP-1|North\nP-2\n", "<mergeCell ref='B2:B3'/>", "", "", "# 2 rows\n        merged: fill"},
    {"Pumps\nTag|Cost\nP-1|1\nP-2|2\nFor review\n", "", TABLE("List", "A2:B4"), "",
     "t:  # 2 rows\n        from: List\n        # The workbook defines this table. The table does not include 2 rows"},
    {"Tag|Cost\nP-1|1\nP-2|2\nP-3|3\n", "", TABLE("List", "A1:B3"), "", "t:  # 3 rows\n        primaryKey"},
    {"Tag|Cost|Note\nP-1|1|x\nFor review\n", "", TABLE("List", "A1:B2"), "", "Note: string"},
    {"Tag|Cost\nP-1|1\n\nRoom|Area\nR1|2\nR2|3\n", "", TABLE("Pumps", "A1:B2"), TABLE("Rooms", "A4:B6"),
     "Rooms:  # 2 rows\n        from: Rooms\n"},
};

START_TEST(a_sheet_is_read_with_what_the_workbook_says_of_it)
{
    write_workbook(
        "a.xlsx", (test_part[]){{"t", ""}, {0}},
        (test_part[]){{"xl/worksheets/sheet1.xml", test_format("<worksheet><sheetData>%s</sheetData>%s</worksheet>",
                                                               sheet_data(sheets[_i].cells), sheets[_i].merges)},
                      {"xl/worksheets/_rels/sheet1.xml.rels",
                       test_format("<Relationships>%s%s</Relationships>", sheets[_i].table[0] ? LINK("1") : "",
                                   sheets[_i].second_table[0] ? LINK("2") : "")},
                      {"xl/tables/t1.xml", sheets[_i].table},
                      {"xl/tables/t2.xml", sheets[_i].second_table},
                      {0}});
    assert_contains(init("a.xlsx"), sheets[_i].expected);
    if (!sheets[_i].second_table[0])
        return;
    run_sync();
    ck_assert_str_eq(keys_of("Pumps"), "P-1");
    ck_assert_str_eq(keys_of("Rooms"), "R1 R2");
}
END_TEST

START_TEST(an_error_cell_does_not_keep_the_totals_in)
{
    const char *row = "<row><c t='str'><v>P-2</v></c><c t='e'><v>#N/A</v></c><c><v>2</v></c></row>";
    const char *cells = test_format("%s%s%s", sheet_data("Tag|Maker|Cost\nP-1|Acme|1"), row, sheet_data("Total||3"));
    write_workbook("a.xlsx", (test_part[]){{"t", cells}, {0}}, NULL);
    assert_contains(init("a.xlsx"), "t:  # 2 rows");
}
END_TEST

START_TEST(children_respect_the_case_of_keys)
{
    init_text("t.json",
              "[{\"GlobalId\":\"" GUID "V\",\"ports\":[{\"code\":\"in\"}],\"parts\":[{\"id\":\"a\"},{\"id\":\"A\"}]},"
              "{\"GlobalId\":\"" GUID "v\",\"ports\":[{\"code\":\"in\"}]}]");
    run_sync();
    ck_assert_str_eq(keys_of("Ports"), GUID "V|in " GUID "v|in");
    ck_assert_str_eq(keys_of("Parts"), GUID "V|a " GUID "V|A");
    ck_assert_str_eq(sql("out.bim", "SELECT count(DISTINCT ParentId) FROM bis_Element WHERE UserLabel LIKE '%%|in'"),
                     "2");
}
END_TEST

START_TEST(a_key_is_the_code_where_the_model_has_no_other_like_it)
{
    const char *connector = init_text(
        "t.json", test_format("{\"pump list\":[{\"id\":\"P-1\"}],\"b\":[{\"id\":\"x\"}],\"c\":[{\"id\":\"X\"}],"
                              "\"d\":[{\"id\":\"b-x\"}],\"e\":[{\"id\":1}],\"f\":[{\"id\":2}],"
                              "\"g\":[{\"id\":\"k%0350d\"}]}",
                              0));
    assert_contains(connector, "name: PumpList\n        label: \"pump list\"\n");
    run_sync();
    ck_assert_str_eq(sql("out.bim", "SELECT group_concat(substr(CodeValue, 1, 5), ' ') FROM (SELECT CodeValue FROM "
                                    "bis_Element JOIN bis_GeometricElement3d ON ElementId = Id ORDER BY CodeValue)"),
                     "b-x c-X d-b-x e-1 f-2 g-k00 P-1");
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("init_layout");
    TCase *tests = test_case(suite, "init_layout");
    tcase_add_loop_test(tests, an_export_gets_its_settings, 0, PCF_COUNT(exports));
    tcase_add_test(tests, the_settings_keep_the_data_of_this_export_and_the_next);
    tcase_add_loop_test(tests, no_setting_hides_a_broken_file, 0, PCF_COUNT(broken));
    tcase_add_loop_test(tests, quotes_are_read_as_the_file_uses_them, 0, PCF_COUNT(quotings));
    tcase_add_test(tests, one_file_does_not_change_the_quotes_of_another);
    tcase_add_loop_test(tests, a_sheet_is_read_with_what_the_workbook_says_of_it, 0, PCF_COUNT(sheets));
    tcase_add_test(tests, an_error_cell_does_not_keep_the_totals_in);
    tcase_add_test(tests, children_respect_the_case_of_keys);
    tcase_add_test(tests, a_key_is_the_code_where_the_model_has_no_other_like_it);
    return suite;
}
