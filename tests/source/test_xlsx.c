/* Reading workbooks: the values of cells, their places, and the ways in which writers lay out the parts. */
#include "source/rendering.h"
#include "source/source.h"
#include "source/workbook.h"
#include "support/support.h"

#define HEADER "<row><c t='str'><v>a</v></c></row>"
#define STRING(text) "<c t='inlineStr'><is><t>" text "</t></is></c>"

static const char *read_sheet(const char *data, const test_part *extra)
{
    write_workbook("book.xlsx", (test_part[]){{"S", data}, {NULL}}, extra);
    return render_file("book.xlsx", "S");
}

static const struct {
    const char *cell, *expected;
} cells[] = {
    {"<c><v>42</v></c>", "42"},
    {"<c t='n' s=''><v> 4.0 </v></c>", "4"},
    {"<c><v>0.10000000000000001</v></c>", "0.1"},
    {"<c><v>1.5E-3</v></c>", "0.0015"},
    {"<c><v>9007199254740993</v></c>", "9007199254740993"},
    {"<c><v>0.30000000000000004</v></c>", "0.30000000000000004"},
    {"<c><f>0.1+0.2</f><v>0.30000000000000004</v></c>", "0.3"},
    {"<c><f>0.1*30</f><v>3.0000000000000004</v></c>", "3"},
    {"<c><f>1/3</f><v>0.33333333333333331</v></c>", "0.3333333333333333"},
    {"<c t='b'><v>1</v></c>", "true"},
    {"<c t='b'><v>false</v></c>", "false"},
    {"<c t='str'><f>A9</f><v>007</v></c>", "'007'"},
    {"<c t='d'><v>2021-01-01T10:10:10</v></c>", "'2021-01-01T10:10:10'"},
    {"<c t='e'><f>1/0</f><v>#DIV/0!</v></c>", "!"},
    {"<c><f>1+1</f></c>", "!"},
    {"<c><f>1+1</f><v/></c>", "!"},
    {"<c t='s'><v>0</v></c>", "'plain'"},
    {"<c t='s'><v>2</v></c>", "'rich text'"},
    {"<c t='s'><v>3</v></c>", "'東京'"},
    {"<c t='inlineStr'><v>x</v><is><r><t>a</t></r>\n<r><rPr><b/></rPr><t>b</t></r></is></c>", "'ab'"},
    {STRING("<![CDATA[a<b]]> &amp; c"), "'a<b & c'"},
    {STRING("a_x000D_\nb"), "'a\r\nb'"},
    {STRING("_x005F_x000D_"), "'_x000D_'"},
    {STRING("_xD83D__xDE00_"), "'😀'"},
    {STRING("_xD83D_ _x00G1_ _x41_"), "'_xD83D_ _x00G1_ _x41_'"},
};

START_TEST(a_cell_has_the_value_that_a_person_sees)
{
    static const test_part strings[] = {{"xl/sharedStrings.xml",
                                         "<sst><si><t>plain</t></si><si/><si><r><t>rich </t></r><r><t>text</t></r></si>"
                                         "<si><t>東京</t><rPh><t>トウキョウ</t></rPh></si></sst>"},
                                        {NULL}};
    ck_assert_str_eq(read_sheet(test_format(HEADER "<row>%s</row>", cells[_i].cell), strings),
                     test_format("a\n%s\n", cells[_i].expected));
}
END_TEST

static const struct {
    int id;
    bool from_1904;
    const char *code, *number, *expected;
} formats[] = {
    {14, false, NULL, "44197", "'2021-01-01'"},
    {14, true, NULL, "42735", "'2021-01-01'"},
    {14, true, NULL, "0", "'1904-01-01'"},
    {14, false, NULL, "44197.5", "'2021-01-01T12:00:00'"},
    {14, false, NULL, "1", "'1900-01-01'"},
    {14, false, NULL, "60", "'1900-02-29'"},
    {14, false, NULL, "61", "'1900-03-01'"},
    {14, false, NULL, "-1", "'1899-12-29'"},
    {14, false, NULL, "2958465", "'9999-12-31'"},
    {14, false, NULL, "2958466", "2958466"},
    {14, false, NULL, "1e15", "1000000000000000"},
    {22, false, NULL, "44197", "'2021-01-01T00:00:00'"},
    {22, false, NULL, "44197.999999999", "'2021-01-02T00:00:00'"},
    {21, false, NULL, "0.423726851851852", "'10:10:10'"},
    {21, true, NULL, "0.5", "'12:00:00'"},
    {31, false, NULL, "44197", "'2021-01-01'"},
    {2, false, NULL, "1.239", "1.239"},
    {9, false, NULL, "0.25", "0.25"},
    {14, false, "0.0", "44197", "44197"},
    {164, false, "[$-409]d\\-mmm\\-yy;@", "44197", "'2021-01-01'"},
    {164, false, "yyyy-mm-dd hh:mm:ss.000", "44197.50000289352", "'2021-01-01T12:00:00.250'"},
    {164, false, "h:mm AM/PM", "0.75", "'18:00:00'"},
    {164, false, "[hh]:mm:ss", "10.6320601851852", "'255:10:10'"},
    {164, false, "mmmm", "44197", "'2021-01-01'"},
    {164, false, "0.0 \"days\"", "3", "3"},
    {164, false, "General\\ \\m", "3", "3"},
    {164, false, "0 mm", "3", "3"},
    {164, false, "[Red][DBNum1]General", "3", "3"},
    {164, false, "00000", "501", "'00501'"},
    {164, false, "00000", "1.5", "1.5"},
};

START_TEST(a_number_format_makes_dates_and_codes)
{
    int id = formats[_i].id;
    const char *custom =
        formats[_i].code ? test_format("<numFmt numFmtId='%d' formatCode='%s'/>", id, formats[_i].code) : "";
    const test_part parts[] = {
        {"xl/styles.xml",
         test_format("<styleSheet><numFmts>%s</numFmts><cellStyleXfs><xf numFmtId='14'/></cellStyleXfs>"
                     "<cellXfs><xf/><xf numFmtId='%d'/></cellXfs></styleSheet>",
                     custom, id)},
        {"xl/workbook.xml", test_format("<workbook><workbookPr date1904='%d'/><sheets><sheet name='S' r:id='rId1'/>"
                                        "</sheets></workbook>",
                                        formats[_i].from_1904)},
        {NULL}};
    ck_assert_str_eq(read_sheet(test_format(HEADER "<row><c s='1'><v>%s</v></c></row>", formats[_i].number), parts),
                     test_format("a\n%s\n", formats[_i].expected));
}
END_TEST

static const char *const layouts[] = {
    "<row r='2'><c r='A2'><v>1</v></c><c r='C2'><v>3</v></c></row>",
    "<row><c><v>1</v></c><c/><c><v>3</v></c></row>",
    "<row><c><v>1</v></c><c r='B2' s='1'/><c><v>3</v></c></row>",
    "<row r='7' spans='1:1'><c r='C7'><v>3</v></c><c r='a7'><v>1</v></c></row>",
    "<row r='2'><c r='A2'><v>1</v></c></row><row r='2'><c r='$C$2'><v>3</v></c></row>",
    "<row><c><v>1</v></c><c t='str'><f>\"\"</f><v></v></c><c><v>3</v></c></row>",
    "<row><c><v>1</v></c><c/><c><v>3</v></c></row><row r='1048576'><c r='XFD1048576'/></row>",
};

START_TEST(cells_go_by_reference_or_else_by_count)
{
    ck_assert_str_eq(read_sheet(test_format("%s%s", sheet_data("a|b|c"), layouts[_i]), NULL), "a|b|c\n1||3\n");
    ck_assert_uint_eq(pcf_diags_count(diags), 0);
}
END_TEST

START_TEST(parts_are_found_by_relationship_under_any_prefix)
{
    write_zip("book.xlsx",
              (test_part[]){
                  {"_rels/.rels",
                   "<Relationships><Relationship Id='1' Target='/Book/main.xml' "
                   "Type='http://purl.oclc.org/ooxml/officeDocument/relationships/officeDocument'/></Relationships>"},
                  {"book\\Main.xml", "<x:workbook><x:sheets><x:sheet name='Chart' sheetId='1' q:id='c'/>"
                                     "<x:sheet name='A &amp; B' state='hidden' q:id='s'/></x:sheets></x:workbook>"},
                  {"book/_rels/main.xml.rels",
                   "<Relationships><Relationship Id='c' Type='t/chartsheet' Target='c.xml'/>"
                   "<Relationship Id='s' Type='t/worksheet' Target='./../data/my%20sheet.xml'/>"
                   "<Relationship Id='t' Type='t/sharedStrings' Target='text.xml'/></Relationships>"},
                  {"book/text.xml", "<x:sst><x:si><x:t>a</x:t></x:si></x:sst>"},
                  {"data/my sheet.xml",
                   "<x:worksheet><x:dimension ref='Z9'/><x:sheetData><x:row><x:c t='s'><x:v>0</x:v></x:c></x:row>"
                   "<x:row><x:c><x:v>1</x:v></x:c></x:row></x:sheetData></x:worksheet>"},
                  {NULL}});
    ck_assert_str_eq(render_tables("book.xlsx"), "A & B|");
    ck_assert_str_eq(render_file("book.xlsx", "a & b"), "a\n1\n");
    const char *text = NULL;
    assert_status(render_source(&text, &(pcf_source_settings){.path = "book.xlsx"}, NULL, "Chart"), PCF_ERR_SOURCE);
    assert_diag("xlsx-no-cells");
}
END_TEST

START_TEST(a_formula_without_a_result_is_named)
{
    read_sheet(HEADER "<row r='5'><c r='AB5'><f>1+1</f></c></row>", NULL);
    assert_contains(diag_text(),
                    "warning[xlsx-uncalculated]: the formula in cell AB5 of sheet 'S' has no stored result");
}
END_TEST

START_TEST(a_placeholder_result_is_named)
{
    read_sheet(HEADER "<row><c><f>1+1</f><v>0</v></c></row>",
               (test_part[]){{"xl/workbook.xml", "<workbook><sheets><sheet name='S' r:id='rId1'/></sheets>"
                                                 "<calcPr fullCalcOnLoad='1'/></workbook>"},
                             {NULL}});
    assert_diag("xlsx-uncalculated");
}
END_TEST

START_TEST(shared_strings_outgrow_their_cache)
{
    enum { COUNT = 20000, WIDTH = 1000, STRIDE = 7919 };
    pcf_buf strings = {0};
    pcf_buf rows = {0};
    pcf_buf expected = {0};
    pcf_buf_puts(&expected, "a\n");
    for (int i = 0; i < COUNT; i++) {
        pcf_buf_printf(&strings, "<si><t>s%0*d</t></si>", WIDTH, i);
        pcf_buf_printf(&rows, "<row><c t='s'><v>%d</v></c></row>", i * STRIDE % COUNT);
        pcf_buf_printf(&expected, "'s%0*d'\n", WIDTH, i * STRIDE % COUNT);
    }
    const test_part parts[] = {{"xl/sharedStrings.xml", test_format("<sst>%s</sst>", pcf_buf_text(&strings))}, {NULL}};
    ck_assert(strcmp(read_sheet(test_format(HEADER "%s", pcf_buf_text(&rows)), parts), pcf_buf_text(&expected)) == 0);
    pcf_buf_free(&strings);
    pcf_buf_free(&rows);
    pcf_buf_free(&expected);
}
END_TEST

static const struct {
    const char *file, *sheet, *expected;
} real_sheets[] = {
    {"date", "Sheet1", "2021-01-01|15\n'2021-01-02'|16\n'255:10:10'|17\n"},
    {"date_1904", "Sheet1", "2021-01-01|15\n'2021-01-02'|16\n'255:10:10'|17\n"},
    {"date_iso", "Sheet", "'2021-01-01T10:10:10'\n'10:10:10'\n"},
    {"empty_s_attribute", "Sheet1", "Name|Value\n'John'|1\n'Sophia'|2\n"},
    {"errors", "Feuil1", "#DIV/0!\n!\n!\n!\n!\n!\n!\n"},
    {"header-row", "Sheet1", "Columns|Column A|Column B|Column C\n'put data here'|1|2|3\n"},
    {"inlineStr_cdata", "Sheet1", "Hello CDATA|World\n'12345'|'NormalText'\n"},
    {"nonstandard-xml-ns-prefix", "Sheet1", "a|b\n1|3\n2|4\n"},
    {"rph", "Sheet1", "毛こ\n"},
    {"string-ref", "Sheet1", "col1\n'-8086931554011838357'\n"},
    {"temperature-in-middle", "Sheet1", "label|value\n'celsius'|22.2222\n'fahrenheit'|72\n"},
};

START_TEST(workbooks_of_other_writers_are_read)
{
    const char *path = real_data(test_format("xlsx/%s.xlsx", real_sheets[_i].file));
    assert_contains(render_file(path, real_sheets[_i].sheet), real_sheets[_i].expected);
}
END_TEST

START_TEST(the_clinic_has_all_its_rows)
{
    static const struct {
        const char *sheet;
        int64_t rows;
    } counts[] = {{"Component", 5071}, {"Space", 269}, {"Type", 366}};
    const pcf_source_settings settings = {.path = real_data("cobie/Clinic-Design.xlsx")};
    pcf_source *source = NULL;
    assert_ok(pcf_source_open(&source, &settings, NULL, diags));
    for (size_t i = 0; i < PCF_COUNT(counts); i++) {
        pcf_entity *entity = NULL;
        assert_ok(pcf_source_entity(&entity, source, counts[i].sheet, diags));
        ck_assert_int_eq(pcf_entity_row_count(entity), counts[i].rows);
    }
    pcf_source_close(source);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("xlsx");
    TCase *tests = test_case(suite, "reading");
    tcase_add_loop_test(tests, a_cell_has_the_value_that_a_person_sees, 0, PCF_COUNT(cells));
    tcase_add_loop_test(tests, a_number_format_makes_dates_and_codes, 0, PCF_COUNT(formats));
    tcase_add_loop_test(tests, cells_go_by_reference_or_else_by_count, 0, PCF_COUNT(layouts));
    tcase_add_test(tests, parts_are_found_by_relationship_under_any_prefix);
    tcase_add_test(tests, a_formula_without_a_result_is_named);
    tcase_add_test(tests, a_placeholder_result_is_named);
    tcase_add_test(tests, shared_strings_outgrow_their_cache);
    tcase_add_loop_test(tests, workbooks_of_other_writers_are_read, 0, PCF_COUNT(real_sheets));
    tcase_add_test(tests, the_clinic_has_all_its_rows);
    return suite;
}
