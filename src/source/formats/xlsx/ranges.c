/* The ranges that are merged, and the tables that a workbook defines. */
#include "source/formats/xlsx/ranges.h"

#include "base/text.h"
#include "source/formats/xlsx/xml.h"

/* As `B2` or `$B$2`. Moves `*text` past it. */
static bool read_corner(int64_t *row, size_t *column, const char **text)
{
    const char *c = *text + (**text == '$');
    size_t ordinal = 0;
    for (; pcf_is_letter(*c) && ordinal <= PCF_MAX_ATTRIBUTES; c++)
        ordinal = ordinal * 26 + (size_t)(pcf_lower(*c) - 'a' + 1);
    *row = 0;
    for (c += *c == '$'; pcf_is_digit(*c) && *row <= INT32_MAX; c++)
        *row = *row * 10 + (*c - '0');
    *column = ordinal - 1;
    *text = c;
    return ordinal > 0 && ordinal <= PCF_MAX_ATTRIBUTES && *row > 0;
}

static bool read_range(pcf_cell_range *out, const char *text)
{
    if (!read_corner(&out->top, &out->left, &text))
        return false;
    out->bottom = out->top;
    out->right = out->left;
    if (*text != ':')
        return !*text;
    text++;
    return read_corner(&out->bottom, &out->right, &text) && !*text && out->top <= out->bottom &&
           out->left <= out->right;
}

/* A range that is no place merges nothing. */
pcf_status pcf_merge_read(pcf_sink *sink, const char **attributes, pcf_diags *diags)
{
    pcf_cell_range range;
    return read_range(&range, pcf_xml_attribute(attributes, "ref")) ? pcf_sink_merge(sink, range, diags) : PCF_OK;
}

typedef struct merge_reader {
    const pcf_workbook *book;
    pcf_sink *sink;
    pcf_diags *diags;
    size_t count;
} merge_reader;

static pcf_status on_sheet_element(void *arg, pcf_xml *xml, const char *name, const char **attributes)
{
    merge_reader *reader = arg;
    (void)xml;
    if (!pcf_xml_is(name, "mergeCell"))
        return PCF_OK;
    PCF_TRY(pcf_workbook_check_count(reader->book, reader->count++, "merged ranges on a sheet", reader->diags));
    return pcf_merge_read(reader->sink, attributes, reader->diags);
}

pcf_status pcf_merges_read(const pcf_workbook *book, const pcf_sheet *sheet, pcf_sink *sink, pcf_diags *diags)
{
    static const pcf_xml_handlers handlers = {"worksheet", on_sheet_element, NULL};
    return pcf_xml_parse(&book->package, sheet->part, &handlers, &(merge_reader){book, sink, diags, 0}, diags);
}

typedef struct table_reader {
    pcf_workbook *book;
    const pcf_sheet *sheet;
    pcf_diags *diags;
} table_reader;

static pcf_status on_table_element(void *arg, pcf_xml *xml, const char *name, const char **attributes)
{
    const table_reader *reader = arg;
    pcf_workbook *book = reader->book;
    (void)xml;
    if (!pcf_xml_is(name, "table"))
        return PCF_OK;
    PCF_TRY(pcf_workbook_check_count(book, book->defined.count, "tables", reader->diags));
    const char *shown = pcf_xml_attribute(attributes, "displayName");
    pcf_defined_table table = {
        .name = pcf_arena_strdup(&book->arena, shown[0] ? shown : pcf_xml_attribute(attributes, "name")),
        .sheet = reader->sheet->name,
        .has_header = strcmp(pcf_xml_attribute(attributes, "headerRowCount"), "0") != 0};
    if (!read_range(&table.range, pcf_xml_attribute(attributes, "ref")))
        return pcf_package_damaged(&book->package, reader->diags, "a table on sheet '%s' has no valid cell range",
                                   table.sheet);
    if (strcmp(pcf_xml_attribute(attributes, "totalsRowCount"), "1") == 0 && table.range.bottom > table.range.top)
        table.range.bottom--;
    return table.name && PCF_PUSH(&book->arena, book->defined, table) ? PCF_OK : pcf_nomem(reader->diags);
}

pcf_status pcf_defined_table_read(pcf_workbook *book, const pcf_sheet *sheet, const pcf_part *part, pcf_diags *diags)
{
    static const pcf_xml_handlers handlers = {"table", on_table_element, NULL};
    return pcf_xml_parse(&book->package, part, &handlers, &(table_reader){book, sheet, diags}, diags);
}
