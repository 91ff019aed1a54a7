/* Feeding a part of a workbook to expat, within the limits on nesting and size. */
#include "source/formats/xlsx/xml.h"

#include <expat.h>

#include "base/bytes.h"
#include "base/text.h"
#include "source/table.h"

enum {
    CHUNK_SIZE = 64 << 10,
    MAX_TAG_SIZE = 4 << 20, /* Expat holds an unfinished tag or comment in memory, and scans it again for each chunk. */
    ESCAPE_SIZE = sizeof "_x000D_" - 1
};

struct pcf_xml {
    const pcf_package *package;
    const pcf_part *part;
    const pcf_xml_handlers *handlers;
    void *arg;
    pcf_diags *diags;
    XML_Parser parser;
    pcf_status status;
    int depth;
    int skipped_depth; /* Of the element being passed over, or 0. */
    pcf_buf *capture;
    size_t capture_start;
};

static const char *local_name(const char *name)
{
    for (const char *c = name; *c; c++)
        if (*c == ':')
            return c + 1;
    return name;
}

const char *pcf_xml_attribute(const char **attributes, const char *name)
{
    for (; *attributes; attributes += 2)
        if (pcf_xml_is(local_name(attributes[0]), name) && strncmp(attributes[0], "xmlns:", 6) != 0)
            return attributes[1];
    return "";
}

bool pcf_xml_is_true(const char *text)
{
    return pcf_xml_is(text, "1") || pcf_same_name(text, "true");
}

/* Read `_xHHHH_`, which stands for one UTF-16 unit. */
static bool read_escape(uint32_t *out, const char *text, const char *end)
{
    if (end - text < ESCAPE_SIZE || text[0] != '_' || text[1] != 'x' || text[6] != '_')
        return false;
    return pcf_hex_number(out, text + 2, 4);
}

/* The length of the one or two escapes that spell a character at `text`; 0 if there are none. */
static size_t read_character(uint32_t *out, const char *text, const char *end)
{
    uint32_t low = 0;
    if (!read_escape(out, text, end))
        return 0;
    if (*out < 0xD800 || *out > 0xDFFF)
        return ESCAPE_SIZE;
    if (*out > 0xDBFF || !read_escape(&low, text + ESCAPE_SIZE, end) || low < 0xDC00 || low > 0xDFFF)
        return 0;
    *out = 0x10000 + ((*out - 0xD800) << 10) + (low - 0xDC00);
    return (size_t)2 * ESCAPE_SIZE;
}

static void unescape(pcf_buf *text, size_t start)
{
    char *to = text->size > start ? memchr(text->data + start, '_', text->size - start) : NULL;
    if (!to)
        return;
    const char *end = text->data + text->size;
    for (const char *from = to; from < end;) {
        uint32_t character = 0;
        size_t size = read_character(&character, from, end);
        if (size == 0) {
            *to++ = *from++;
            continue;
        }
        to += pcf_utf8_encode(to, character);
        from += size;
    }
    text->size = (size_t)(to - text->data);
}

void pcf_xml_capture(pcf_xml *xml, pcf_buf *to)
{
    xml->capture = to;
    xml->capture_start = to->size;
}

static void settle(pcf_xml *xml, pcf_status status)
{
    if (status == PCF_OK)
        return;
    xml->status = status;
    XML_StopParser(xml->parser, XML_FALSE);
}

static pcf_status start_element(pcf_xml *xml, const char *name, const char **attributes)
{
    if (++xml->depth > PCF_MAX_NESTING)
        return pcf_package_too_large(xml->package, xml->diags, "%s is nested deeper than the maximum of %d levels",
                                     xml->part->name, PCF_MAX_NESTING);
    if (xml->depth == 1 && !pcf_xml_is(name, xml->handlers->root))
        return pcf_package_damaged(xml->package, xml->diags, "%s contains <%.40s> where <%s> is expected",
                                   xml->part->name, name, xml->handlers->root);
    if (xml->skipped_depth)
        return PCF_OK;
    if (pcf_xml_is(name, "extLst") || pcf_xml_is(name, "Choice") || pcf_xml_is(name, "rPh")) {
        xml->skipped_depth = xml->depth;
        return PCF_OK;
    }
    xml->capture = NULL;
    return xml->handlers->start(xml->arg, xml, name, attributes);
}

static pcf_status end_element(pcf_xml *xml, const char *name)
{
    int depth = xml->depth--;
    if (xml->skipped_depth) {
        if (xml->skipped_depth == depth)
            xml->skipped_depth = 0;
        return PCF_OK;
    }
    if (xml->capture) {
        if (xml->capture->failed)
            return pcf_nomem(xml->diags);
        unescape(xml->capture, xml->capture_start);
        xml->capture = NULL;
    }
    return xml->handlers->end ? xml->handlers->end(xml->arg, name) : PCF_OK;
}

/* Expat may call a handler once more after it was told to stop. */
static void XMLCALL on_start(void *arg, const char *name, const char **attributes)
{
    pcf_xml *xml = arg;
    if (xml->status == PCF_OK)
        settle(xml, start_element(xml, local_name(name), attributes));
}

static void XMLCALL on_end(void *arg, const char *name)
{
    pcf_xml *xml = arg;
    if (xml->status == PCF_OK)
        settle(xml, end_element(xml, local_name(name)));
}

static void XMLCALL on_text(void *arg, const char *text, int size)
{
    pcf_xml *xml = arg;
    if (xml->status != PCF_OK || !xml->capture || xml->skipped_depth)
        return;
    pcf_buf_add(xml->capture, text, (size_t)size);
    if (xml->capture->size > PCF_MAX_CELL_SIZE)
        settle(xml, pcf_package_too_large(xml->package, xml->diags,
                                          "%s contains a cell that is larger than the maximum of %d MiB",
                                          xml->part->name, PCF_MAX_CELL_SIZE >> 20));
}

/* The format forbids a DTD, and without one no entity can be declared. */
static void XMLCALL on_doctype(void *arg, const char *name, const char *system, const char *public, int has_subset)
{
    pcf_xml *xml = arg;
    (void)name, (void)system, (void)public, (void)has_subset;
    settle(xml, pcf_package_damaged(xml->package, xml->diags, "%s has a DOCTYPE, which is not allowed in a workbook",
                                    xml->part->name));
}

static pcf_status explain_failure(const pcf_xml *xml)
{
    enum XML_Error error = XML_GetErrorCode(xml->parser);
    if (xml->status != PCF_OK)
        return xml->status;
    if (error == XML_ERROR_NO_MEMORY)
        return pcf_nomem(xml->diags);
    return pcf_package_damaged(xml->package, xml->diags, "%s is not valid XML at line %lu, column %lu: %s",
                               xml->part->name, (unsigned long)XML_GetCurrentLineNumber(xml->parser),
                               (unsigned long)XML_GetCurrentColumnNumber(xml->parser) + 1, XML_ErrorString(error));
}

/* Reads to the very end, since only then does libzip compare the checksum. */
static pcf_status feed(pcf_xml *xml, zip_file_t *file)
{
    const char *name = xml->part->name;
    int64_t fed = 0;
    int64_t parsed = 0;
    for (;;) {
        void *chunk = XML_GetBuffer(xml->parser, CHUNK_SIZE);
        if (!chunk)
            return pcf_nomem(xml->diags);
        zip_int64_t size = zip_fread(file, chunk, CHUNK_SIZE);
        if (size < 0)
            return pcf_package_damaged(xml->package, xml->diags, "%s is damaged: %s", name, zip_file_strerror(file));
        fed += size;
        if ((uint64_t)fed > xml->part->size)
            return pcf_package_damaged(xml->package, xml->diags, "%s is larger than the archive says", name);
        if (XML_ParseBuffer(xml->parser, (int)size, size == 0) != XML_STATUS_OK)
            return explain_failure(xml);
        if (size == 0)
            return PCF_OK;
        if (XML_GetCurrentByteIndex(xml->parser) > parsed)
            parsed = XML_GetCurrentByteIndex(xml->parser);
        if (fed - parsed > MAX_TAG_SIZE)
            return pcf_package_too_large(xml->package, xml->diags,
                                         "%s contains a tag that is larger than the maximum of %d MiB", name,
                                         MAX_TAG_SIZE >> 20);
        PCF_TRY(pcf_host_tick(xml->package->connection->host, 0));
    }
}

pcf_status pcf_xml_parse(const pcf_package *package, const pcf_part *part, const pcf_xml_handlers *handlers, void *arg,
                         pcf_diags *diags)
{
    zip_file_t *file = zip_fopen_index(package->zip, part->index, 0);
    if (!file)
        return pcf_package_damaged(package, diags, "%s cannot be unpacked: %s", part->name, zip_strerror(package->zip));
    pcf_xml xml = {.package = package, .part = part, .handlers = handlers, .arg = arg, .diags = diags};
    xml.parser = XML_ParserCreate(NULL);
    if (!xml.parser) {
        zip_fclose(file);
        return pcf_nomem(diags);
    }
    XML_SetUserData(xml.parser, &xml);
    XML_SetElementHandler(xml.parser, on_start, on_end);
    XML_SetCharacterDataHandler(xml.parser, on_text);
    XML_SetStartDoctypeDeclHandler(xml.parser, on_doctype);
    pcf_status status = feed(&xml, file);
    XML_ParserFree(xml.parser);
    zip_fclose(file);
    return status;
}
