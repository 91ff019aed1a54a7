/* Writing XLSX workbooks for tests. */
#include "source/workbook.h"

#include <zip.h>

#include "base/buf.h"
#include "base/number.h"
#include "base/text.h"
#include "support/support.h"

#define SCHEMAS "http://schemas.openxmlformats.org/"
#define MAIN_NAMESPACE "xmlns='" SCHEMAS "spreadsheetml/2006/main'"
#define RELATIONSHIP_TYPES SCHEMAS "officeDocument/2006/relationships"
#define RELATIONSHIPS "<Relationships xmlns='" SCHEMAS "package/2006/relationships'>"

enum { MAX_PARTS = 64 };

void write_zip(const char *path, const test_part *parts)
{
    zip_t *zip = zip_open(path, ZIP_CREATE | ZIP_TRUNCATE, NULL);
    ck_assert_ptr_nonnull(zip);
    for (; parts->name; parts++) {
        if (!parts->text) {
            ck_assert_int_eq(zip_delete(zip, (zip_uint64_t)zip_name_locate(zip, parts->name, 0)), 0);
            continue;
        }
        zip_source_t *text = zip_source_buffer(zip, parts->text, strlen(parts->text), 0);
        zip_int64_t index = zip_file_add(zip, parts->name, text, ZIP_FL_OVERWRITE);
        ck_assert_int_ge(index, 0);
        ck_assert_int_eq(zip_set_file_compression(zip, (zip_uint64_t)index, ZIP_CM_DEFLATE, 4), 0);
    }
    ck_assert_int_eq(zip_close(zip), 0);
}

void write_workbook(const char *path, const test_part *sheets, const test_part *extra)
{
    test_part parts[MAX_PARTS] = {{0}};
    size_t count = 0;
    const char *listed = "";
    const char *related = "";
    for (int n = 1; sheets->name; sheets++, n++) {
        ck_assert_uint_lt(count, MAX_PARTS / 2);
        listed = test_format("%s<sheet name='%s' sheetId='%d' r:id='rId%d'/>", listed, sheets->name, n, n);
        related = test_format("%s<Relationship Id='rId%d' Type='" RELATIONSHIP_TYPES "/worksheet' "
                              "Target='worksheets/sheet%d.xml'/>",
                              related, n, n);
        parts[count++] = (test_part){
            test_format("xl/worksheets/sheet%d.xml", n),
            test_format("<worksheet " MAIN_NAMESPACE "><sheetData>%s</sheetData></worksheet>", sheets->text)};
    }
    parts[count++] =
        (test_part){"_rels/.rels", RELATIONSHIPS "<Relationship Id='rId1' Type='" RELATIONSHIP_TYPES
                                                 "/officeDocument' Target='xl/workbook.xml'/></Relationships>"};
    parts[count++] =
        (test_part){"xl/_rels/workbook.xml.rels", test_format(RELATIONSHIPS "%s</Relationships>", related)};
    parts[count++] =
        (test_part){"xl/workbook.xml", test_format("<workbook " MAIN_NAMESPACE " xmlns:r='" RELATIONSHIP_TYPES
                                                   "'><sheets>%s</sheets></workbook>",
                                                   listed)};
    for (; extra && extra->name; extra++) {
        ck_assert_uint_lt(count, MAX_PARTS - 1);
        parts[count++] = *extra;
    }
    write_zip(path, parts);
}

static void add_cell(pcf_buf *xml, const char *text, size_t size)
{
    double number = 0;
    if (size == 0) {
        pcf_buf_puts(xml, "<c/>");
    } else if (pcf_text_is(text, size, "true") || pcf_text_is(text, size, "false")) {
        pcf_buf_printf(xml, "<c t='b'><v>%d</v></c>", pcf_text_is(text, size, "true"));
    } else if (pcf_parse_real(&number, text, size)) {
        pcf_buf_printf(xml, "<c><v>%.*s</v></c>", (int)size, text);
    } else {
        pcf_buf_puts(xml, "<c t='inlineStr'><is><t xml:space='preserve'>");
        for (size_t i = text[0] == '\''; i < size; i++)
            pcf_buf_printf(xml, strchr("<>&", text[i]) ? "&#%d;" : "%c", text[i]);
        pcf_buf_puts(xml, "</t></is></c>");
    }
}

const char *sheet_data(const char *table)
{
    pcf_buf xml = {0};
    while (*table) {
        pcf_buf_puts(&xml, "<row>");
        for (bool more = true; more;) {
            size_t size = strcspn(table, "|\n");
            add_cell(&xml, table, size);
            more = table[size] == '|';
            table += size + (table[size] != '\0');
        }
        pcf_buf_puts(&xml, "</row>");
    }
    const char *text = test_format("%s", pcf_buf_text(&xml));
    pcf_buf_free(&xml);
    return text;
}
