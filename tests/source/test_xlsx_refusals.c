/* Files that are no workbooks, damaged workbooks, and the limits. */
#include "source/format.h"
#include "source/rendering.h"
#include "source/rows.h"
#include "source/workbook.h"
#include "support/support.h"

#define SHEET "xl/worksheets/sheet1.xml"

/* Within an entry of a zip archive's directory. */
enum { CRC_AT = 16, SIZE_AT = 24, NAME_AT = 46 };

static void assert_refused(const char *code, const char *words)
{
    const char *text = NULL;
    assert_status(render_source(&text, &(pcf_source_settings){.path = "book.xlsx", .format = "xlsx"}, NULL, "S"),
                  PCF_ERR_SOURCE);
    assert_diag(code);
    assert_contains(diag_text(), words);
}

static void write_sheet(const char *data, test_part extra)
{
    write_workbook("book.xlsx", (test_part[]){{"S", data}, {NULL}}, (test_part[]){extra, {NULL}});
}

static const char *mebibytes(size_t count)
{
    return repeated("", repeated("", "x", 1 << 20, ""), count, "");
}

static void patch_sheet_entry(size_t offset, uint32_t value)
{
    size_t size = 0;
    const char *bytes = read_file("book.xlsx", &size);
    const char *entry = memmem(bytes, size, "PK\1\2", 4);
    ck_assert_mem_eq(entry + NAME_AT, SHEET, strlen(SHEET));
    pcf_buf patched = {0};
    pcf_buf_add(&patched, bytes, size);
    for (size_t i = 0; i < sizeof value; i++)
        patched.data[(size_t)(entry - bytes) + offset + i] = (char)(value >> 8 * i);
    write_bytes("book.xlsx", patched.data, size);
    pcf_buf_free(&patched);
}

static const struct {
    const char *bytes, *code, *words;
} other_files[] = {
    {"", "not-xlsx", "an empty file"},
    {"<html><table>", "not-xlsx", "HTML or XML"},
    {"id,name\n", "not-xlsx", "not a zip archive"},
    {"PK\3\4 and no more", "xlsx-damaged", "damaged or incomplete"},
    {"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", "legacy-xls", "save it as .xlsx"},
};

START_TEST(another_kind_of_file_is_named)
{
    write_file("book.xlsx", other_files[_i].bytes);
    assert_refused(other_files[_i].code, other_files[_i].words);
}
END_TEST

static const test_part other_archives[] = {{"xl/workbook.bin", ".xlsb"},
                                           {"content.xml", ".ods"},
                                           {"word/document.xml", "Word"},
                                           {"assets.pdf", "a zip archive of other files"}};

START_TEST(another_kind_of_archive_is_named)
{
    write_zip("book.xlsx", (test_part[]){{other_archives[_i].name, "x"}, {NULL}});
    assert_refused("not-xlsx", other_archives[_i].text);
}
END_TEST

START_TEST(an_encrypted_workbook_is_named)
{
    static const char name[] = "EncryptedPackage";
    char file[2048] = "\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1";
    for (size_t i = 0; i < sizeof name; i++)
        file[1024 + 128 + 2 * i] = name[i];
    write_bytes("book.xlsx", file, sizeof file);
    assert_refused("xlsx-encrypted", "password");
}
END_TEST

static const struct {
    const char *data;
    test_part part;
    const char *words;
} damaged[] = {
    {"<row><c r='B3' t='s'><v>0</v></c></row>", {NULL}, "cell B3 of sheet 'S' refers to a text (shared string)"},
    {"<row><c t='s'><v>-1</v></c></row>", {NULL}, "refers to a text (shared string)"},
    {"<row><c r='A1'><v>1</v></c><c r='A1'><v>2</v></c></row>", {NULL}, "cell A1 of sheet 'S' appears twice"},
    {"<row><c r='1A'/></row>", {NULL}, "'1A', which is not a valid cell address"},
    {"<row r='0'/>", {NULL}, "'0', which is not a valid cell address"},
    {"<row><c></row>", {NULL}, SHEET " is not valid XML at line 1"},
    {"", {SHEET, NULL}, "the cells of this sheet are missing"},
    {"", {SHEET, "<html/>"}, "contains <html> where <worksheet> is expected"},
    {"", {SHEET, "<worksheet><sheetData>"}, "not valid XML"},
    {"", {SHEET, "<!DOCTYPE w [<!ENTITY a 'aa'>]><worksheet>&a;</worksheet>"}, "DOCTYPE"},
};

START_TEST(damage_is_located)
{
    write_sheet(damaged[_i].data, damaged[_i].part);
    assert_refused("xlsx-damaged", damaged[_i].words);
}
END_TEST

static const struct {
    size_t offset;
    uint32_t value;
    const char *code, *words;
} false_entries[] = {
    {CRC_AT, 1, "xlsx-damaged", "CRC"},
    {SIZE_AT, 10, "xlsx-damaged", SHEET},
    {SIZE_AT, 1U << 31, "xlsx-limit", "2048 MiB, which is more than the maximum of 250 times"},
};

START_TEST(the_archive_is_held_to_what_it_declares)
{
    write_sheet(sheet_data("a\n1"), (test_part){NULL});
    patch_sheet_entry(false_entries[_i].offset, false_entries[_i].value);
    assert_refused(false_entries[_i].code, false_entries[_i].words);
}
END_TEST

START_TEST(nesting_is_limited)
{
    write_sheet(repeated("", "<a>", PCF_MAX_NESTING, ""), (test_part){NULL});
    assert_refused("xlsx-limit", "500 levels");
}
END_TEST

START_TEST(width_is_limited)
{
    write_sheet("<row><c r='XFD1'/><c/></row>", (test_part){NULL});
    assert_refused("xlsx-limit", "16384 columns");
}
END_TEST

START_TEST(a_tag_is_limited)
{
    write_sheet(test_format("<row spans='%s'/>", mebibytes(5)), (test_part){NULL});
    assert_refused("xlsx-limit", "a tag that is larger than the maximum");
}
END_TEST

START_TEST(a_cell_is_limited)
{
    write_sheet(test_format("<row><c t='str'><v>%s</v></c></row>", mebibytes(65)), (test_part){NULL});
    assert_refused("xlsx-limit", "a cell that is larger than the maximum of 64 MiB");
}
END_TEST

START_TEST(a_shared_string_cannot_be_multiplied_without_end)
{
    write_sheet(repeated(sheet_data("a"), "<row><c t='s'><v>0</v></c></row>", 200, ""),
                (test_part){"xl/sharedStrings.xml", test_format("<sst><si><t>%s</t></si></sst>", mebibytes(1))});
    assert_refused("xlsx-limit", "are too large when they are unpacked");
}
END_TEST

START_TEST(reading_can_be_cancelled)
{
    const char *text = NULL;
    write_sheet(sheet_data("a\n1"), (test_part){NULL});
    assert_status(render_source(&text, &(pcf_source_settings){.path = "book.xlsx"}, &cancelling_host, "S"),
                  PCF_ERR_CANCELLED);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("xlsx refusals");
    TCase *tests = test_case(suite, "refusals");
    tcase_add_loop_test(tests, another_kind_of_file_is_named, 0, PCF_COUNT(other_files));
    tcase_add_loop_test(tests, another_kind_of_archive_is_named, 0, PCF_COUNT(other_archives));
    tcase_add_test(tests, an_encrypted_workbook_is_named);
    tcase_add_loop_test(tests, damage_is_located, 0, PCF_COUNT(damaged));
    tcase_add_loop_test(tests, the_archive_is_held_to_what_it_declares, 0, PCF_COUNT(false_entries));
    tcase_add_test(tests, nesting_is_limited);
    tcase_add_test(tests, width_is_limited);
    tcase_add_test(tests, a_tag_is_limited);
    tcase_add_test(tests, a_cell_is_limited);
    tcase_add_test(tests, a_shared_string_cannot_be_multiplied_without_end);
    tcase_add_test(tests, reading_can_be_cancelled);
    return suite;
}
