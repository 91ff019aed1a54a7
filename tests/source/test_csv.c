/* CSV as people save it: layouts, delimiters, quotes and encodings. */
#include <iconv.h>

#include "source/rows.h"

static const char clean[] = "1|Caf\u00E9, Nord|1.5\n2|Pump|20\n";

static const char *const forms[] = {
    "id,name,size\n1,\"Caf\u00E9, Nord\",1.5\n2,Pump,20\n",
    "id,name,size\r\n1,\"Caf\u00E9, Nord\",1.5\r\n2,Pump,20",
    "id,name,size\r1,\"Caf\u00E9, Nord\",1.5\r2,Pump,20\r\r\r",
    "\xEF\xBB\xBF\"id\",\"name\",\"size\"\n\"1\",\"Caf\u00E9, Nord\",\"1.5\"\n\"2\",\"Pump\",\"20\"\n",
    "id,name,size\n1,\"Caf\xE9, Nord\",1.5\n2,Pump,20\n",
    "id;name;size\n1;Caf\u00E9, Nord;1,5\n2;Pump;20\n",
    "id\tname\tsize\n1\tCaf\u00E9, Nord\t1,5\n2\tPump\t20\n",
    "id|name|size\n1|Caf\u00E9, Nord|1.5\n2|Pump|20\n",
    "sep=~\r\nid~name~size\r\n1~Caf\u00E9, Nord~1.5\r\n2~Pump~20\r\n",
    "\"sep=;\"\nid;name;size\n1;Caf\u00E9, Nord;1.5\n2;Pump;20\n",
    " ID , Name\u00A0, SIZE \n 1 , \"Caf\u00E9, Nord\" ,\u00A01.5\n2,\u00A0Pump\u00A0,20\n",
    "Pumps, north\n\nid;name;size\n1;Caf\u00E9, Nord;1,5\n2;Pump;20\n",
    "Register,,\n,,\nid,name,size\n1,\"Caf\u00E9, Nord\",1.5\n2,Pump,20\n,,\n,,\n",
    "Exported,2020-01-01,by me\nid,name,size\n1,\"Caf\u00E9, Nord\",1.5\n2,Pump,20\n",
    "# Exported: today\n# Source: plant\nid,name,size\n1,\"Caf\u00E9, Nord\",1.5\n  \n\n2,Pump,20\n",
    "Details,,Values\nid,name,size\n1,\"Caf\u00E9, Nord\",1.5\n2,Pump,20\n",
    ",id,,name,size,\n,1,,\"Caf\u00E9, Nord\",1.5,\n,2,,Pump,20,\n",
    ",id,name,size\n0,1,\"Caf\u00E9, Nord\",1.5\n1,2,Pump,20\n",
    "id,name,size\n1,\"Caf\u00E9, Nord\",1.5,\n2,Pump,20,\n",
    "id,name,size,\n1,\"Caf\u00E9, Nord\",1.5\n2,Pump,20\n",
    "id,name,size\n1,\"Caf\u00E9, Nord\",1.5\nid,name,size\n2,Pump,20\n",
};

START_TEST(form_gives_the_clean_result)
{
    assert_rows(rows_of_file("a.csv", forms[_i], "#key ; name ; real:size"), clean);
}
END_TEST

static void write_encoded(const char *path, const char *text, const char *encoding)
{
    char encoded[1024];
    char *from = (char *)text;
    char *to = encoded;
    size_t left = strlen(text);
    size_t room = sizeof encoded;
    iconv_t converter = iconv_open(encoding, "UTF-8");
    ck_assert_uint_eq(iconv(converter, &from, &left, &to, &room), 0);
    iconv_close(converter);
    write_bytes(path, encoded, sizeof encoded - room);
}

static const char *const wide_encodings[] = {"UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"};

START_TEST(wide_encoding_is_told_with_or_without_its_mark)
{
    static const char *const files[][2] = {{"a.csv", "id\tv\r\n1\t\u00E9\U0001F34E\r\n"},
                                           {"a.json", "[{\"v\": \"\u00E9\U0001F34E\"}]"},
                                           {"a.jsonl", "{\"v\": \"\u00E9\U0001F34E\"}"},
                                           {"export", "[{\"v\": \"\u00E9\U0001F34E\"}]"}};
    for (size_t i = 0; i < 2 * PCF_COUNT(files); i++) {
        write_encoded(files[i / 2][0], test_format("%s%s", i % 2 ? "\uFEFF" : "", files[i / 2][1]), wide_encodings[_i]);
        assert_rows(rows_of(&(pcf_source_settings){.path = files[i / 2][0]}, "t", "v"), "\u00E9\U0001F34E\n");
    }
}
END_TEST

START_TEST(another_code_page_needs_the_setting)
{
    static const char pump[] = "\u041D\u0430\u0441\u043E\u0441";
    write_encoded("a.csv", test_format("id,v\n1,%s\n", pump), "windows-1251");
    assert_rows(rows_of(&(pcf_source_settings){.path = "a.csv"}, "t", "v"), "!bad-encoding");
    assert_contains(diag_text(), "'encoding'");
    assert_rows(rows_of(&(pcf_source_settings){.path = "a.csv", .encoding = "windows-1251"}, "t", "v"),
                test_format("%s\n", pump));
}
END_TEST

START_TEST(a_code_page_that_would_garble_utf8_is_doubted)
{
    pcf_source_settings settings = {.path = "a.csv", .encoding = "windows-1252"};
    write_file("a.csv", "v\n\xE9\n");
    assert_rows(rows_of(&settings, "t", "v"), "\u00E9\n");
    ck_assert_uint_eq(pcf_diags_count(diags), 0);
    write_file("a.csv", "v\n\xD8\xBD\n");
    assert_rows(rows_of(&settings, "t", "v"), "\u00D8\u00BD\n");
    assert_diag("doubtful-encoding");
    write_file("a.csv", "v\n\u00E9\n");
    assert_rows(rows_of(&settings, "t", "v"), "!doubtful-encoding");
    assert_contains(diag_text(), "'encoding'");
}
END_TEST

START_TEST(an_attribute_that_needs_quotes_is_pointed_out)
{
    assert_rows(rows_of_file("a.csv", "id,Mass (kg)\n1,2\n", "mass (kg) > 5"), "!bad-expression");
    assert_contains(diag_text(), "\"Mass (kg)\"");
}
END_TEST

START_TEST(windows_1252_is_assumed_aloud)
{
    assert_rows(rows_of_file("a.csv", repeated("v\n", "\n", 70000, "\x80 \xD8\xBD Gr\xF6\xDF\n"), "v"),
                "\u20AC \u00D8\u00BD Gr\u00F6\u00DF\n");
    assert_diag("assumed-encoding");
}
END_TEST

static const struct {
    const char *text, *values, *expected;
} cells[] = {
    {"id,v\n1,6\" pipe\n2,\"say \"\"hi\"\"\"\n", "v", "6\" pipe\nsay \"hi\"\n"},
    {"id,v\r\n1,\"a\r\nb\"\r\n\r\n2,c\r\n", "#row ; v", "2|a\nb\n4|c\n"},
    {"id,v\n007,1.50\n", "#key ; v", "007|1.50\n"},
    {"id\na\n\nb\n", "#key", "a\nb\n"},
    {"Tags\nid\na\n", "#key", "a\n"},
    {"id,tags\n1,a;b;c\n2,d;e;f\n", "tags", "a;b;c\nd;e;f\n"},
    {"name,v\nid,x\nsize,y\n", "name", "id\nsize\n"},
    {"id,\"Grid\u00A0Voltage\n(kV)\",H\u00D6HE\n1,11,3\n", "grid voltage (kv) ; h\u00F6he ; H\u00D6HE + 1", "11|3|4\n"},
    {"id,2020,2021\n1,5,6\n", "2021", "6\n"},
    {"id,v\n", "anything", ""},
    {"", "anything", ""},
};

START_TEST(cell_is_read)
{
    assert_rows(rows_of_file("a.csv", cells[_i].text, cells[_i].values), cells[_i].expected);
}
END_TEST

static const struct {
    const char *text, *code, *said;
} faults[] = {
    {"id,v\n1,\"a\nb\"\n2,Maple, Norway\n3,c\n", "ragged-row", "a.csv:4"},
    {"id,v,w\n1,a,b\n2,a\n3,a,b\n", "ragged-row", "a.csv:3"},
    {"id,v,w\n1,a,b\n2,Maple, Norway,\n3,a,b\n", "ragged-row", "a.csv:3"},
    {"id;v\n1\n", "ragged-row", "a.csv:2"},
    {"id,v\n1,a,b,c,d,e\n", "ragged-row", "a.csv:2"},
    {"id,v\n1,\"open\n2,b\n", "bad-csv", "a.csv:2"},
    {"id,v\n1,\"open\n2,\"b\"\n", "bad-csv", "a.csv:2"},
    {"id,v\n1,\u00E9\n2,\xE9\n", "bad-encoding", "a.csv:3:3"},
    {"\x1F\x8B\x08", "bad-archive", "gzip"},
    {"\xFF\xFEi", "bad-encoding", "UTF-16LE"},
    {"id,w\n1,2\n", "unknown-attribute",
     "the entity has id, w (row 1 was used as the 'header'); if the column was renamed, write its new name"},
};

START_TEST(fault_names_its_line)
{
    assert_rows(rows_of_file("a.csv", faults[_i].text, "v"), test_format("!%s", faults[_i].code));
    assert_contains(diag_text(), faults[_i].said);
}
END_TEST

START_TEST(every_ragged_row_is_reported)
{
    assert_rows(rows_of_file("a.csv", repeated("a,b\n1\n", "1,2\n", 100, "1,2,3\n"), "a"), "!ragged-row");
    ck_assert_uint_eq(pcf_diags_errors(diags), 2);
    assert_contains(diag_text(), "a.csv:103");
}
END_TEST

START_TEST(settings_overrule_what_is_seen)
{
    write_file("a.csv", "x,y:z\n\nv,w:u\n1,2:3\n");
    pcf_source_settings settings = {
        .path = "a.csv", .delimiter = ":", .entities = ENTITIES({.name = "t", .header = 3})};
    assert_rows(rows_of(&settings, "t", "v,w ; u"), "1,2|3\n");
    settings.entities.at[0].header = 2;
    assert_rows(rows_of(&settings, "t", "u"), "!missing-header");
    settings.entities.at[0].header = 9;
    assert_rows(rows_of(&settings, "t", "u"), "!missing-header");
}
END_TEST

START_TEST(a_totals_row_is_pointed_out_until_it_is_left_out)
{
    static const char text[] = "id,v\na,1\nb,2\nTotal,3\n";
    assert_rows(rows_of_file("a.csv", text, "v"), "1\n2\n3\n");
    assert_diag("totals-row");
    assert_rows(rows_of_file("a.csv", text, "where:id <> 'Total' ; v"), "1\n2\n");
    ck_assert(!has_diag("totals-row"));
    assert_rows(rows_of_file("a.csv", "name,v\na,1\nTotal,1\n", "v"), "1\n1\n");
    assert_diag("totals-row");
}
END_TEST

START_TEST(width_is_limited)
{
    assert_rows(rows_of_file("a.csv", repeated("a", ",", 20000, "\n"), "a"), "!source-limit");
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("csv");
    TCase *tests = test_case(suite, "csv");
    tcase_add_loop_test(tests, form_gives_the_clean_result, 0, PCF_COUNT(forms));
    tcase_add_loop_test(tests, wide_encoding_is_told_with_or_without_its_mark, 0, PCF_COUNT(wide_encodings));
    tcase_add_test(tests, another_code_page_needs_the_setting);
    tcase_add_test(tests, a_code_page_that_would_garble_utf8_is_doubted);
    tcase_add_test(tests, an_attribute_that_needs_quotes_is_pointed_out);
    tcase_add_test(tests, windows_1252_is_assumed_aloud);
    tcase_add_loop_test(tests, cell_is_read, 0, PCF_COUNT(cells));
    tcase_add_loop_test(tests, fault_names_its_line, 0, PCF_COUNT(faults));
    tcase_add_test(tests, every_ragged_row_is_reported);
    tcase_add_test(tests, settings_overrule_what_is_seen);
    tcase_add_test(tests, a_totals_row_is_pointed_out_until_it_is_left_out);
    tcase_add_test(tests, width_is_limited);
    return suite;
}
