/* Tables as systems export them: headers, columns without a name, ragged rows, quotes, and rows that are no data. */
#include "source/layout.h"
#include "source/rows.h"
#include "source/workbook.h"

#define ROWS(...)                                                                   \
    {                                                                               \
        (const int64_t[]){__VA_ARGS__}, PCF_COUNT(((const int64_t[]){__VA_ARGS__})) \
    }
#define KEY(...) .has_primary_key = true, .primary_key = NAMES(__VA_ARGS__)

/* The codes of the diagnostics, with a space after each. */
static const char *codes(void)
{
    const char *text = "";
    for (size_t i = 0; i < pcf_diags_count(diags); i++)
        text = test_format("%s%s ", text, pcf_diags_at(diags, i)->code);
    return text;
}

static const char *rows_with(const char *path, pcf_quote quote, pcf_entity_settings entity, const char *values)
{
    entity.name = "t";
    return rows_of(
        &(pcf_source_settings){.path = path, .quote = quote, .nulls = NAMES("n/a"), .entities = {&entity, 1}}, "t",
        values);
}

/* As it is, a file gives `before`, and diagnostics that name a setting. With that it gives `after`, and none. */
static const struct {
    const char *text, *values, *before, *codes, *hint, *after;
    pcf_entity_settings entity;
    pcf_quote quote;
} hinted[] = {
    {"Tag,Maker,Note\nP-1,Acme,ok\nP-2,Bolt\nP-3,Core,ok\n", "Tag ; Note", "!ragged-row", "ragged-row ",
     "'ragged: pad'", "P-1|ok\nP-2|\nP-3|ok\n", .entity = {.ragged = PCF_RAGGED_PAD}},
    {"Tag,Cost\nP-1,1\nP-2,2\n***END OF FILE***", "Tag", "!ragged-row", "ragged-row ", "'ragged: skip'", "P-1\nP-2\n",
     .entity = {.ragged = PCF_RAGGED_SKIP}},
    {"21.12.2024 List\n-----\n|Id|Text|Cost|\n-----\n|1|Pump|2|\n|2|Valve|3|\n-----\n", "Id ; Text", "!ragged-row",
     "ragged-row ragged-row ", "'ragged: skip'", "1|Pump\n2|Valve\n", .entity = {.ragged = PCF_RAGGED_SKIP}},
    {"P-1,Acme,12.5\nP-2,Bolt,14.5\n", "column1 ; column3", "!unknown-attribute",
     "doubtful-header unknown-attribute unknown-attribute ", "'header: none'", "P-1|12.5\nP-2|14.5\n",
     .entity = {.no_header = true}},
    {"Pump,7\nValve,9\n", "Pump", "Valve\n", "doubtful-header ", "'header: 1'", "Valve\n", .entity = {.header = 1}},
    {"Tag,Flow,Head\n,m3/h,m\nP-1,12.5,30\nP-2,14.5,32\n", "Head", "m\n30\n32\n", "units-row ", "'where'", "30\n32\n",
     .entity = {.where.text = "Tag IS NOT NULL"}},
    {"Mark,Type,Area\nLevel 1,,\n101,a,2\n102,b,4\nLevel 1: 2,,\nGrand total: 2,,6\n", "Mark",
     "Level 1\n101\n102\nLevel 1: 2\nGrand total: 2\n", "group-row group-row totals-row ", "'where'", "101\n102\n",
     .entity = {.where.text = "Type IS NOT NULL"}},
    {"Tag,Maker,Cost\n---,-----,----\nP-1,Acme,1\nTotal north,,1\nP-2,Bolt,2\n", "Tag", "---\nP-1\nTotal north\nP-2\n",
     "group-row totals-row ", "'where'", "P-1\nP-2\n", .entity = {.where.text = "Tag LIKE 'P-%'"}},
    {"Tag\tMaker\tFlow\nP-1\t\"\t2\nP-2\t\"\t3\nP-3\tBolt\t4\n", "Tag ; Flow", "P-1|3\nP-3|4\n", "swallowed-rows ",
     "'quote: none'", "P-1|2\nP-2|3\nP-3|4\n", .quote = PCF_QUOTE_NONE},
    {"Tag,Note\nP-1,\"a\nb,c\"\n", "Note", "a\nb,c\n", "swallowed-rows ", "'quote: double'", "a\nb,c\n",
     .quote = PCF_QUOTE_DOUBLE},
    {"Tag\tName\nP-1\t\"A\" frame\nP-2\tValve\n", "Name", "!bad-csv", "bad-csv ", "'quote: none'",
     "\"A\" frame\nValve\n", .quote = PCF_QUOTE_NONE},
    {"\"Tag\",\"Name\"\n\"P-1\",\"50\\\"\"\n\"P-2\",\"\\\"A\\\", C:\\\\x\\y\"\nP-3,a\\,b\n", "Name", "!bad-csv",
     "bad-csv ", "'quote: backslash'", "50\"\n\"A\", C:\\x\\y\na,b\n", .quote = PCF_QUOTE_BACKSLASH},
    {"Tag,Name\nP-1,\"50\\\"\"\n", "Name", "!bad-csv", "bad-csv ", "'quote: backslash'", "50\"\n",
     .quote = PCF_QUOTE_BACKSLASH},
    {",Maker\nP-1,Acme\nP-2,\n", "#key ; Maker", "|Acme\n", "unnamed-column ", "column1", "P-1|Acme\nP-2|\n",
     .entity = {KEY("column1")}},
};

START_TEST(following_the_hint_gives_the_right_rows)
{
    write_file("a.csv", hinted[_i].text);
    assert_rows(rows_with("a.csv", PCF_QUOTE_UNSAID, (pcf_entity_settings){0}, hinted[_i].values), hinted[_i].before);
    ck_assert_str_eq(codes(), hinted[_i].codes);
    assert_contains(diag_text(), hinted[_i].hint);
    assert_rows(rows_with("a.csv", hinted[_i].quote, hinted[_i].entity, hinted[_i].values), hinted[_i].after);
    ck_assert_str_eq(codes(), "");
}
END_TEST

static const struct {
    const char *text, *values, *rows, *codes;
    pcf_entity_settings entity;
} layouts[] = {
    {"Tag,Location,,Note\n,Building,Room,\nP-1,B1,101,x\nTag,Location,,Note\n,Building,Room,\n",
     "Tag ; Location Building ; Location Room ; Note", "P-1|B1|101|x\n", "repeated-header repeated-header ",
     .entity = {.header_rows = ROWS(1, 2)}},
    {"Title\nTag,Flow\nx,y\n,m3/h\nP-1,2\n", "Flow m3/h", "2\n", "", .entity = {.header_rows = ROWS(2, 4)}},
    {"Tag,Flow\n\nP-1,2\n", "Flow", "!missing-header", "missing-header ", .entity = {.header_rows = ROWS(1, 2)}},
    {"id,v,V,v_2\n1,a,b,c\n", "v_2 ; v_3", "c|b\n", ""},
    {"id,v,V\n1,a,b\n", "upper(v) ; v_2", "A|b\n", "repeated-attribute "},
    {"id,,column2\n1,a,b\n", "column2 ; upper(column2_2)", "b|A\n", ""},
    {"id,,v\n1,a,b\n", "column2", "\n", "unnamed-column ", .entity = {.optional_attributes = NAMES("column2")}},
    {"Plant,Unit\nNorth,gas\n,steam\nn/a,gas\n,steam\nSouth,gas\n,steam\n", "#key",
     "North|gas\nNorth|steam\n|gas\n|steam\nSouth|gas\nSouth|steam\n", "",
     .entity = {KEY("Plant", "Unit"), .fill_down = NAMES("plant")}},
    {"Plant,Unit\nNorth,a\nSouth,b,c\n,d\n", "Plant ; Unit", "North|a\n|d\n", "ragged-row ",
     .entity = {.ragged = PCF_RAGGED_SKIP, .fill_down = NAMES("Plant")}},
    {"a,b\n1,2\n", "a", "!unknown-attribute", "unknown-attribute ", .entity = {.fill_down = NAMES("c")}},
    {"Level,Mark,Area\n,,m2\nLevel 1,,\n,101,2.1\n,102,4.2\nTotal,,6.3\n", "#key ; Level", "101|Level 1\n102|Level 1\n",
     "", .entity = {KEY("Mark"), .fill_down = NAMES("Level"), .where.text = "Mark IS NOT NULL"}},
    {"id,v\n1,old\n1,new\n", "#key ; v ; (SELECT count(*) FROM t)", "1|new|1\n", "",
     .entity = {KEY("id"), .where.text = "v = 'new'"}},
    {"id,v\n1,a\n1,a\n2,b\n", "v", "!duplicate-key", "duplicate-key ", .entity = {KEY("id"), .where.text = "v = 'a'"}},
    {"id,v\n1,2\n2,x\n", "v", "!bad-value", "bad-value ", .entity = {.where.text = "v > 1"}},
    {"id,v\n1,2\n", "v", "!query-cycle", "query-cycle ", .entity = {.where.text = "v IN (SELECT id FROM t)"}},
    {"id,v,w\n1,a,b\n2,c", "v", "!ragged-row", "ragged-row ", .entity = {.ragged = PCF_RAGGED_PAD}},
    {"id,v,w\nP-1,a,b\nP-", "v", "!ragged-row", "ragged-row ", .entity = {.ragged = PCF_RAGGED_SKIP}},
    {"id,v\n1,a\n2,b,c\n", "v", "!ragged-row", "ragged-row ", .entity = {.ragged = PCF_RAGGED_PAD}},
    {"Tag,Note\nP-1,ok\nP-2,ok\nP-3,leaks, rusty, noisy\n", "Tag", "!ragged-row", "ragged-row "},
    {"Tag,Flow,,,\nP-1,1,,,\nP-2,2,seen,by,me\nP-3,3,,,\n", "Tag ; column3 || column4 || column5",
     "P-1|\nP-2|seenbyme\nP-3|\n", ""},
    {"Project:,North,Rev:,B\n\nTag,Maker,Flow,Head\nP-1,Acme,1,5\n", "Tag", "P-1\n", ""},
    /* Tidy tables. */
    {"Name,2020,2021\nNorth,5,6\nSouth,7,8\n", "Name", "North\nSouth\n", ""},
    {"Tag,Maker,Flow,Head\nP-1,Acme,tbc,unknown\nP-2,,,\nP-3,Bolt,1,2\n", "Tag", "P-1\nP-2\nP-3\n", ""},
    {"Name,Kind,Cost\nTotal station,Tool,5\nTotal,Fuel,3\nLevel,Tool,2\n", "Cost", "5\n3\n2\n", ""},
    {"Address,Id\n\"1 High St,\nTown\",1\n", "Id", "1\n", ""},
    {"id,v,,\n1,a,,\n2,b,,\n", "v", "a\nb\n", ""},
};

START_TEST(layout_is_read)
{
    write_file("a.csv", layouts[_i].text);
    assert_rows(rows_with("a.csv", PCF_QUOTE_UNSAID, layouts[_i].entity, layouts[_i].values), layouts[_i].rows);
    ck_assert_str_eq(codes(), layouts[_i].codes);
}
END_TEST

START_TEST(no_hint_leads_past_a_cut_or_unquotes_a_quoted_file)
{
    static const char *const texts[] = {"id,v\n1,\"cut", "id,v\n1,\"a,b\"\n2,\"A\" frame\n"};
    for (size_t i = 0; i < PCF_COUNT(texts); i++) {
        assert_rows(rows_of_file("a.csv", texts[i], "v"), "!bad-csv");
        ck_assert_ptr_null(strstr(diag_text(), "quote: "));
    }
}
END_TEST

START_TEST(an_escape_may_span_two_reads)
{
    for (size_t length = 65530; length < 65536; length++) {
        write_file("a.csv", repeated("v\n\"", "x", length, "\\\"y\"\n"));
        assert_rows(rows_with("a.csv", PCF_QUOTE_BACKSLASH, (pcf_entity_settings){0}, "substr(v, -3)"), "x\"y\n");
    }
}
END_TEST

START_TEST(the_stages_serve_records_too)
{
    write_file("a.json", "[{\"id\": 0}, {\"id\": 1, \"site\": \"N\"}, {\"id\": 2}, {\"id\": 3, \"site\": \" \"}]");
    pcf_entity_settings entity = {.fill_down = NAMES("site"), .where.text = "id <> 1"};
    assert_rows(rows_with("a.json", PCF_QUOTE_UNSAID, entity, "id ; site"), "0|\n2|N\n3|N\n");
    write_file("a.json", "[{\"at\": {\"x\": 1, \"y\": 2}}, {\"at\": {\"x\": 3, \"y\": 4}}]");
    entity = (pcf_entity_settings){KEY("at.y"), .where.text = "\"at.x\" > 1"};
    assert_rows(rows_with("a.json", PCF_QUOTE_UNSAID, entity, "#key ; at.x"), "4|3\n");
}
END_TEST

START_TEST(members_are_filled_down_before_where_takes_rows_away)
{
    write_file("a.json", "[{\"properties\": {\"id\": 1, \"zone\": \"Z\", \"at\": {\"site\": \"N\"}}},"
                         " {\"properties\": {\"id\": 2}}, {\"properties\": {\"id\": 3, \"at\": {\"site\": \"S\"}}},"
                         " {\"properties\": {\"id\": 4, \"at\": {}}}]");
    pcf_entity_settings entity = {.fill_down = NAMES("zone", "properties.at.site"), .where.text = "id % 2 = 0"};
    assert_rows(rows_with("a.json", PCF_QUOTE_UNSAID, entity, "id ; zone ; at.site"), "2|Z|N\n4|Z|S\n");
    entity = (pcf_entity_settings){.fill_down = NAMES("at.sight")};
    assert_rows(rows_with("a.json", PCF_QUOTE_UNSAID, entity, "id"), "!unknown-attribute");
}
END_TEST

START_TEST(a_narrower_table_above_the_header_is_a_warning)
{
    write_file("t.csv", "id,v,w,,,,\na,1,2,,,,\nb,3,4,,,,\nc,5,6,,,,\n\nzone,v,p,q,r,s,t\nN,7,1,1,1,1,1\n");
    assert_rows(rows_with("t.csv", PCF_QUOTE_UNSAID, (pcf_entity_settings){0}, "v"), "7\n");
    assert_diag("doubtful-header");
    assert_contains(diag_text(), "that start at row 2");
}
END_TEST

START_TEST(an_array_of_arrays_takes_the_settings_of_a_grid)
{
    write_file("a.json", "[[1, 2], [3, 4]]");
    assert_rows(rows_with("a.json", PCF_QUOTE_UNSAID, (pcf_entity_settings){0}, "column2"), "!not-a-table");
    assert_contains(diag_text(), "'header: none'");
    assert_rows(rows_with("a.json", PCF_QUOTE_UNSAID, (pcf_entity_settings){.no_header = true}, "column2"), "2\n4\n");
}
END_TEST

START_TEST(an_unnamed_column_is_seen_only_by_name)
{
    write_file("t.csv", ",v\nP-1,a\nP-2,b\n");
    pcf_source_settings settings = {
        .path = "t.csv",
        .default_primary_key = NAMES("column1"),
        .entities = ENTITIES({.name = "t"}, {.name = "star", .query = "SELECT * FROM t UNION ALL SELECT 'c'"},
                             {.name = "named", .query = "WITH u AS (SELECT x.column1 AS id FROM t x) SELECT * FROM u"},
                             {.name = "alias", .query = "SELECT v AS column1 FROM t WHERE column1 = 'b'"})};
    assert_rows(rows_of(&settings, "t", "#key ; (SELECT max(column1) FROM t)"), "|P-2\n|P-2\n");
    assert_rows(rows_of(&settings, "star", "v"), "a\nb\nc\n");
    ck_assert_str_eq(codes(), "unnamed-column ");
    assert_rows(rows_of(&settings, "named", "id ; (SELECT count(*) FROM star)"), "P-1|3\nP-2|3\n");
    ck_assert_str_eq(codes(), "");
    assert_rows(rows_of(&settings, "alias", "column1"), "b\n");
}
END_TEST

static void write_sheet(const char *table, const char *after, const char *tables)
{
    const char *second = tables ? strchr(tables, '\f') : NULL;
    write_workbook(
        "a.xlsx", (test_part[]){{"t", ""}, {0}},
        (test_part[]){{"xl/worksheets/sheet1.xml",
                       test_format("<worksheet><sheetData>%s</sheetData>%s</worksheet>", sheet_data(table), after)},
                      {"xl/worksheets/_rels/sheet1.xml.rels",
                       "<Relationships><Relationship Id='1' Type='x/table' Target='../tables/t1.xml'/>"
                       "<Relationship Id='2' Type='x/table' Target='../tables/t2.xml'/></Relationships>"},
                      {"xl/tables/t1.xml", second ? test_format("%.*s", (int)(second - tables), tables) : ""},
                      {"xl/tables/t2.xml", second ? second + 1 : ""},
                      {0}});
}

START_TEST(merged_cells_are_filled_or_warned_of)
{
    write_sheet("Tag|Site\nP-1|North\nP-2\nP-3\nP-4|South\n", "<mergeCells><mergeCell ref='B2:B3'/></mergeCells>",
                NULL);
    assert_rows(rows_with("a.xlsx", PCF_QUOTE_UNSAID, (pcf_entity_settings){0}, "Tag"), "P-1\nP-2\nP-3\nP-4\n");
    ck_assert_str_eq(codes(), "");
    assert_rows(rows_with("a.xlsx", PCF_QUOTE_UNSAID, (pcf_entity_settings){0}, "Site"), "North\n\n\nSouth\n");
    ck_assert_str_eq(codes(), "merged-cells ");
    assert_contains(diag_text(), "'merged: fill'");
    assert_rows(rows_with("a.xlsx", PCF_QUOTE_UNSAID, (pcf_entity_settings){.fill_merged = true}, "Site"),
                "North\nNorth\n\nSouth\n");
    ck_assert_str_eq(codes(), "");
}
END_TEST

START_TEST(a_merged_heading_stands_over_its_columns)
{
    write_sheet("Tag|Size\n|W|H|Note\nP-1|1|2|x\nP-2|3|4|y\n", "<mergeCell ref='A1:A2'/><mergeCell ref='B1:C1'/>",
                NULL);
    assert_rows(rows_with("a.xlsx", PCF_QUOTE_UNSAID, (pcf_entity_settings){KEY("Tag")}, "Size"), "W\n1\n3\n");
    assert_contains(diag_text(), "'header: [1, 2]'");
    assert_rows(rows_with("a.xlsx", PCF_QUOTE_UNSAID, (pcf_entity_settings){.header_rows = ROWS(1, 2)},
                          "Tag ; Size W ; Size H ; Note"),
                "P-1|1|2|x\nP-2|3|4|y\n");
    ck_assert_str_eq(codes(), "");
}
END_TEST

START_TEST(a_defined_table_is_read_and_the_rest_is_counted)
{
    write_sheet("Title\nTag|Flow||Site\nP-1|1||North\nP-2|2|seen\nSum|3\nIssued\n", "",
                "<table displayName='Pumps' ref='A2:B5' totalsRowCount='1'/>\f<table name='Sites' ref='D2:D3'/>");
    assert_rows(rows_with("a.xlsx", PCF_QUOTE_UNSAID, (pcf_entity_settings){.from = "sites"}, "Site"), "North\n");
    assert_rows(rows_with("a.xlsx", PCF_QUOTE_UNSAID, (pcf_entity_settings){.from = "Pumps"}, "Tag ; Flow"),
                "P-1|1\nP-2|2\n");
    ck_assert_str_eq(codes(), "unnamed-column ");

    pcf_source *source = NULL;
    pcf_entity *entity = NULL;
    pcf_defined_tables tables;
    pcf_source_settings settings = {.path = "a.xlsx"};
    pcf_entity_settings pumps = {.name = "p", .from = "Pumps"};
    ck_assert_int_eq(pcf_source_open(&source, &settings, NULL, diags), PCF_OK);
    ck_assert_int_eq(pcf_source_defined_tables(&tables, source, diags), PCF_OK);
    ck_assert(tables.count == 2 && tables.at[0].range.bottom == 4 && strcmp(tables.at[1].sheet, "t") == 0);
    ck_assert_int_eq(pcf_source_try(&entity, source, &pumps, diags), PCF_OK);
    pcf_entity_result counts = pcf_entity_account(entity);
    ck_assert(counts.read == 5 && counts.used == 2 && counts.unused == 3);
    pcf_source_close(source);
}
END_TEST

START_TEST(settings_can_be_tried_in_turn)
{
    write_file("a.csv", "Report\nTag,Maker,Flow\n---,---,---\nP-1,Acme,1\nP-2,Bolt,2\n(2 rows affected)\n");
    pcf_source *source = NULL;
    pcf_entity *entity = NULL;
    pcf_source_settings settings = {.path = "a.csv"};
    pcf_entity_settings tries[] = {{.name = "a"},
                                   {.name = "a", .ragged = PCF_RAGGED_SKIP, .where.text = "Tag <> '---'"}};
    ck_assert_int_eq(pcf_source_open(&source, &settings, NULL, diags), PCF_OK);
    ck_assert_int_eq(pcf_source_try(&entity, source, &tries[0], diags), PCF_ERR_SOURCE);
    const pcf_layout *layout = pcf_entity_layout(entity);
    ck_assert(layout->counts[PCF_FOUND_ROW_ABOVE] == 1 && layout->counts[PCF_FOUND_STRAY_ROW] == 1);
    ck_assert_int_eq(layout->findings.at[1].kind, PCF_FOUND_RULE_ROW);
    ck_assert_str_eq(layout->findings.at[1].attribute, "Tag");
    ck_assert_str_eq(layout->findings.at[1].text, "---");
    ck_assert_int_eq(pcf_source_try(&entity, source, &tries[1], diags), PCF_OK);
    pcf_entity_result counts = pcf_entity_account(entity);
    ck_assert(counts.read == 5 && counts.used == 2 && counts.unused == 2 && counts.skipped == 1);
    ck_assert_int_eq(pcf_entity_header_row(entity), 2);
    pcf_source_close(source);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("layout");
    TCase *tests = test_case(suite, "layout");
    tcase_add_loop_test(tests, following_the_hint_gives_the_right_rows, 0, PCF_COUNT(hinted));
    tcase_add_loop_test(tests, layout_is_read, 0, PCF_COUNT(layouts));
    tcase_add_test(tests, no_hint_leads_past_a_cut_or_unquotes_a_quoted_file);
    tcase_add_test(tests, an_escape_may_span_two_reads);
    tcase_add_test(tests, the_stages_serve_records_too);
    tcase_add_test(tests, a_narrower_table_above_the_header_is_a_warning);
    tcase_add_test(tests, members_are_filled_down_before_where_takes_rows_away);
    tcase_add_test(tests, an_array_of_arrays_takes_the_settings_of_a_grid);
    tcase_add_test(tests, an_unnamed_column_is_seen_only_by_name);
    tcase_add_test(tests, merged_cells_are_filled_or_warned_of);
    tcase_add_test(tests, a_merged_heading_stands_over_its_columns);
    tcase_add_test(tests, a_defined_table_is_read_and_the_rest_is_counted);
    tcase_add_test(tests, settings_can_be_tried_in_turn);
    return suite;
}
