/* Finding the parts of a workbook by following its relationships, since their names are only a habit. */
#include "source/formats/xlsx/workbook.h"

#include <stdlib.h>

#include "base/bytes.h"
#include "base/file.h"
#include "base/text.h"
#include "source/formats/xlsx/ranges.h"
#include "source/formats/xlsx/xml.h"

typedef struct relationship {
    const char *type; /* The last segment, which the transitional and strict forms share. */
    const pcf_part *target;
} relationship;

typedef struct loader {
    pcf_workbook *book;
    pcf_diags *diags;
    const char *owner; /* The name of the part whose relationships these are; "" for the package. */
    PCF_LIST(relationship *) relationships;
    pcf_namemap by_id;
} loader;

pcf_status pcf_workbook_check_count(const pcf_workbook *book, size_t count, const char *what, pcf_diags *diags)
{
    if (count < PCF_XLSX_MAX_ITEMS)
        return PCF_OK;
    return pcf_package_too_large(&book->package, diags, "the workbook has more than the maximum of %d %s",
                                 PCF_XLSX_MAX_ITEMS, what);
}

static void drop_last_segment(pcf_buf *path)
{
    while (path->size > 0 && path->data[--path->size] != '/')
        continue;
}

static void add_segments(pcf_buf *path, const char *segments)
{
    while (*segments) {
        size_t size = strcspn(segments, "/\\");
        if (pcf_text_is(segments, size, "..")) {
            drop_last_segment(path);
        } else if (size > 0 && !pcf_text_is(segments, size, ".")) {
            pcf_buf_puts(path, path->size > 0 ? "/" : "");
            pcf_buf_add(path, segments, size);
        }
        segments += size + (segments[size] != '\0');
    }
}

static void undo_percent_escapes(pcf_buf *path)
{
    size_t size = 0;
    for (size_t i = 0; i < path->size; i++) {
        uint32_t byte = 0;
        if (path->data[i] == '%' && i + 2 < path->size && pcf_hex_number(&byte, path->data + i + 1, 2)) {
            path->data[size++] = (char)byte;
            i += 2;
        } else {
            path->data[size++] = path->data[i];
        }
    }
    path->size = size;
}

/* A target is a URL, relative to its owner. The archive may spell it with or without its percent escapes. */
static pcf_status find_target(const pcf_part **out, const loader *load, const char *target)
{
    pcf_buf path = {0};
    if (target[0] != '/' && target[0] != '\\') {
        add_segments(&path, load->owner);
        drop_last_segment(&path);
    }
    add_segments(&path, target);
    *out = pcf_package_find(&load->book->package, pcf_buf_text(&path));
    if (!*out) {
        undo_percent_escapes(&path);
        *out = pcf_package_find(&load->book->package, pcf_buf_text(&path));
    }
    bool failed = path.failed;
    pcf_buf_free(&path);
    return failed ? pcf_nomem(load->diags) : PCF_OK;
}

static pcf_status on_relationship(void *arg, pcf_xml *xml, const char *name, const char **attributes)
{
    loader *load = arg;
    pcf_arena *arena = &load->book->arena;
    (void)xml;
    if (!pcf_xml_is(name, "Relationship"))
        return PCF_OK;
    PCF_TRY(pcf_workbook_check_count(load->book, load->relationships.count, "relationships", load->diags));
    relationship *link = PCF_NEW(arena, relationship);
    const char *id = pcf_arena_strdup(arena, pcf_xml_attribute(attributes, "Id"));
    const char *type = pcf_arena_strdup(arena, pcf_path_name(pcf_xml_attribute(attributes, "Type")));
    if (!link || !id || !type)
        return pcf_nomem(load->diags);
    link->type = type;
    if (!PCF_PUSH(arena, load->relationships, link) || !pcf_namemap_put(&load->by_id, id, link))
        return pcf_nomem(load->diags);
    return find_target(&link->target, load, pcf_xml_attribute(attributes, "Target"));
}

static pcf_status load_relationships(loader *load, const char *owner)
{
    static const pcf_xml_handlers handlers = {"Relationships", on_relationship, NULL};
    const char *file = pcf_path_name(owner);
    const char *name = pcf_arena_printf(&load->book->arena, "%.*s_rels/%s.rels", (int)(file - owner), owner, file);
    if (!name)
        return pcf_nomem(load->diags);
    load->owner = owner;
    const pcf_part *part = pcf_package_find(&load->book->package, name);
    return part ? pcf_xml_parse(&load->book->package, part, &handlers, load, load->diags) : PCF_OK;
}

/* The first part related by `type`, or else the one with the usual name, or else NULL. */
static const pcf_part *find_related(const loader *load, const char *type, const char *usual_name)
{
    for (size_t i = 0; i < load->relationships.count; i++) {
        const relationship *link = load->relationships.at[i];
        if (link->target && pcf_same_name(link->type, type))
            return link->target;
    }
    return pcf_package_find(&load->book->package, usual_name);
}

static pcf_status add_sheet(loader *load, const char **attributes)
{
    pcf_workbook *book = load->book;
    PCF_TRY(pcf_workbook_check_count(book, book->sheets.count, "sheets", load->diags));
    relationship *link = pcf_namemap_get(&load->by_id, pcf_xml_attribute(attributes, "id"));
    pcf_sheet sheet = {.name = pcf_arena_strdup(&book->arena, pcf_xml_attribute(attributes, "name")),
                       .part = link ? link->target : NULL,
                       .has_cells = !link || pcf_same_name(link->type, "worksheet")};
    if (!sheet.name || !PCF_PUSH(&book->arena, book->sheets, sheet) ||
        (sheet.has_cells && !PCF_PUSH(&book->arena, book->tables, sheet.name)))
        return pcf_nomem(load->diags);
    return PCF_OK;
}

static pcf_status on_workbook_element(void *arg, pcf_xml *xml, const char *name, const char **attributes)
{
    loader *load = arg;
    (void)xml;
    if (pcf_xml_is(name, "sheet"))
        return add_sheet(load, attributes);
    if (pcf_xml_is(name, "workbookPr"))
        load->book->from_1904 |= pcf_xml_is_true(pcf_xml_attribute(attributes, "date1904"));
    if (pcf_xml_is(name, "calcPr"))
        load->book->asks_for_calculation = pcf_xml_is_true(pcf_xml_attribute(attributes, "fullCalcOnLoad"));
    return PCF_OK;
}

/* What an archive is if it is no workbook; else NULL. */
static const char *other_kind(const pcf_package *package, const pcf_part *main)
{
    static const struct {
        const char *part, *kind;
    } kinds[] = {
        {"xl/workbook.bin", "a binary workbook (.xlsb)"},
        {"content.xml", "an OpenDocument file (.ods)"},
        {"word/document.xml", "a Word document"},
        {"ppt/presentation.xml", "a PowerPoint presentation"},
    };
    for (size_t i = 0; i < PCF_COUNT(kinds); i++) {
        const pcf_part *part = pcf_package_find(package, kinds[i].part);
        if (part && (!main || part == main))
            return kinds[i].kind;
    }
    return main ? NULL : "a zip archive of other files";
}

static pcf_status load_parts(loader *load)
{
    static const pcf_xml_handlers handlers = {"workbook", on_workbook_element, NULL};
    pcf_workbook *book = load->book;
    PCF_TRY(load_relationships(load, ""));
    const pcf_part *main = find_related(load, "officeDocument", "xl/workbook.xml");
    const char *kind = other_kind(&book->package, main);
    if (!main || kind)
        return pcf_package_foreign(&book->package, kind, load->diags);
    PCF_TRY(load_relationships(load, main->name));
    PCF_TRY(pcf_xml_parse(&book->package, main, &handlers, load, load->diags));

    const pcf_part *styles = find_related(load, "styles", "xl/styles.xml");
    if (styles && styles->size > 0)
        PCF_TRY(pcf_workbook_load_styles(book, styles, load->diags));
    const pcf_part *strings = find_related(load, "sharedStrings", "xl/sharedStrings.xml");
    if (strings && strings->size > 0)
        PCF_TRY(pcf_shared_strings_load(&book->strings, &book->package, strings, load->diags));
    return PCF_OK;
}

pcf_status pcf_workbook_open(pcf_workbook **out, const pcf_source_address *connection, pcf_diags *diags)
{
    *out = NULL;
    loader load = {.book = calloc(1, sizeof(pcf_workbook)), .diags = diags};
    if (!load.book)
        return pcf_nomem(diags);
    pcf_status status = pcf_package_open(&load.book->package, connection, diags);
    if (status == PCF_OK)
        status = load_parts(&load);
    pcf_namemap_free(&load.by_id);
    if (status == PCF_OK)
        *out = load.book;
    else
        pcf_workbook_close(load.book);
    return status;
}

static pcf_status load_tables_of(pcf_workbook *book, const pcf_sheet *sheet, pcf_diags *diags)
{
    loader load = {.book = book, .diags = diags};
    pcf_status status = load_relationships(&load, sheet->part->name);
    for (size_t i = 0; i < load.relationships.count && status == PCF_OK; i++) {
        const relationship *link = load.relationships.at[i];
        if (link->target && pcf_same_name(link->type, "table"))
            status = pcf_defined_table_read(book, sheet, link->target, diags);
    }
    pcf_namemap_free(&load.by_id);
    return status;
}

pcf_status pcf_workbook_load_defined(pcf_workbook *book, pcf_diags *diags)
{
    if (book->has_defined)
        return PCF_OK;
    book->defined.count = 0;
    for (size_t i = 0; i < book->sheets.count; i++)
        if (book->sheets.at[i].part && book->sheets.at[i].has_cells)
            PCF_TRY(load_tables_of(book, &book->sheets.at[i], diags));
    book->has_defined = true;
    return PCF_OK;
}

void pcf_workbook_close(pcf_workbook *book)
{
    if (!book)
        return;
    pcf_shared_strings_free(&book->strings);
    pcf_package_close(&book->package);
    pcf_arena_free(&book->arena);
    free(book);
}
