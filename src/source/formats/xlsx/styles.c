/* Reading the number format of each cell style. */
#include "base/number.h"
#include "source/formats/xlsx/workbook.h"
#include "source/formats/xlsx/xml.h"

typedef enum section { OTHER, NUMBER_FORMATS, CELL_STYLES } section;

typedef struct loader {
    pcf_workbook *book;
    pcf_diags *diags;
    section section; /* Named styles and conditional formats use the same element names. */
    PCF_LIST(pcf_number_format) formats;
    pcf_idmap format_by_id; /* Both the id and the index in `formats` are raised by one. */
} loader;

static int64_t format_id(const char **attributes)
{
    const char *text = pcf_xml_attribute(attributes, "numFmtId");
    int64_t id = 0;
    return pcf_parse_int(&id, text, strlen(text)) && id >= 0 && id <= UINT32_MAX ? id : 0;
}

static pcf_status add_format(loader *load, const char **attributes)
{
    PCF_TRY(pcf_workbook_check_count(load->book, load->formats.count, "number formats", load->diags));
    pcf_number_format format = pcf_number_format_parse(pcf_xml_attribute(attributes, "formatCode"));
    if (!PCF_PUSH(&load->book->arena, load->formats, format) ||
        !pcf_idmap_put(&load->format_by_id, format_id(attributes) + 1, (int64_t)load->formats.count))
        return pcf_nomem(load->diags);
    return PCF_OK;
}

static pcf_status add_style(loader *load, const char **attributes)
{
    pcf_workbook *book = load->book;
    PCF_TRY(pcf_workbook_check_count(book, book->styles.count, "cell styles", load->diags));
    int64_t id = format_id(attributes);
    int64_t custom = pcf_idmap_get(&load->format_by_id, id + 1);
    pcf_number_format format = custom ? load->formats.at[custom - 1] : pcf_number_format_builtin(id);
    return PCF_PUSH(&book->arena, book->styles, format) ? PCF_OK : pcf_nomem(load->diags);
}

static section section_named(const char *name)
{
    if (pcf_xml_is(name, "numFmts"))
        return NUMBER_FORMATS;
    return pcf_xml_is(name, "cellXfs") ? CELL_STYLES : OTHER;
}

static pcf_status on_start(void *arg, pcf_xml *xml, const char *name, const char **attributes)
{
    loader *load = arg;
    (void)xml;
    if (load->section == OTHER)
        load->section = section_named(name);
    else if (load->section == NUMBER_FORMATS && pcf_xml_is(name, "numFmt"))
        return add_format(load, attributes);
    else if (load->section == CELL_STYLES && pcf_xml_is(name, "xf"))
        return add_style(load, attributes);
    return PCF_OK;
}

static pcf_status on_end(void *arg, const char *name)
{
    loader *load = arg;
    if (section_named(name) != OTHER)
        load->section = OTHER;
    return PCF_OK;
}

pcf_status pcf_workbook_load_styles(pcf_workbook *book, const pcf_part *part, pcf_diags *diags)
{
    static const pcf_xml_handlers handlers = {"styleSheet", on_start, on_end};
    loader load = {.book = book, .diags = diags};
    pcf_status status = pcf_xml_parse(&book->package, part, &handlers, &load, diags);
    pcf_idmap_free(&load.format_by_id);
    return status;
}
