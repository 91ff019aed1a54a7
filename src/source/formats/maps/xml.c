/* KML, GML and the content of an .ods workbook must be whole XML, for GDAL gives what comes before a fault. */
#include <errno.h>
#include <expat.h>
#include <unistd.h>

#include "base/number.h"
#include "base/text.h"
#include "source/formats/maps/map.h"
#include "source/packed/packed.h"
#include "source/table.h"

enum { CHUNK = 1 << 16, BYTE_VALUES = 256, MOST_REPEATS = 10000, LONGEST_TAG = 512 };

typedef struct checking {
    pcf_map *map;
    XML_Parser parser;
    bool has_root, failed;
    int64_t row, next_row; /* In a sheet. */
    size_t column;
    PCF_LIST(off_t) fillers; /* Where rows start that repeat many times, and have no value in or below them. */
    size_t earlier_fillers;  /* Those of the sheets before this one. */
} checking;

static const char *attribute(const char **attributes, const char *name)
{
    for (; *attributes; attributes += 2)
        if (strcmp(attributes[0], name) == 0)
            return attributes[1];
    return "";
}

static int64_t count_in(const char **attributes, const char *name, int64_t otherwise)
{
    const char *text = attribute(attributes, name);
    int64_t count = 0;
    return pcf_parse_int(&count, text, strlen(text)) && count > 0 && count <= PCF_MOST_ROWS ? count : otherwise;
}

/* A reply of a WFS says on its root whether it is only a page. */
static void on_gml_element(void *arg, const char *name, const char **attributes)
{
    checking *job = arg;
    (void)name;
    if (!job->has_root && (attribute(attributes, "next")[0] || attribute(attributes, "previous")[0] ||
                           count_in(attributes, "numberMatched", 0) > count_in(attributes, "numberReturned", 0)))
        job->map->doubt = "the file says that it is one page of several";
    job->has_root = true;
}

static void note_cell(checking *job, const char **attributes)
{
    pcf_map *map = job->map;
    pcf_cell_range range = {job->row, job->row + count_in(attributes, "table:number-rows-spanned", 1) - 1, job->column,
                            job->column + (size_t)count_in(attributes, "table:number-columns-spanned", 1) - 1};
    if ((range.bottom > range.top || range.right > range.left) && range.right < PCF_MAX_ATTRIBUTES)
        job->failed |= !PCF_PUSH(&map->arena, map->sheets.at[map->sheets.count - 1].merges, range);
    if (attribute(attributes, "office:value-type")[0])
        job->fillers.count = job->earlier_fillers;
    job->column += (size_t)count_in(attributes, "table:number-columns-repeated", 1);
}

static void on_ods_element(void *arg, const char *name, const char **attributes)
{
    checking *job = arg;
    pcf_map *map = job->map;
    if (strcmp(name, "table:table") == 0) {
        pcf_sheet_notes sheet = {pcf_arena_strdup(&map->arena, attribute(attributes, "table:name"))};
        job->failed |= !sheet.name || !PCF_PUSH(&map->arena, map->sheets, sheet);
        job->next_row = 1;
        job->earlier_fillers = job->fillers.count;
    } else if (strcmp(name, "table:table-row") == 0) {
        job->row = job->next_row;
        job->next_row += count_in(attributes, "table:number-rows-repeated", 1);
        job->column = 0;
        if (job->next_row - job->row > MOST_REPEATS)
            job->failed |= !PCF_PUSH(&map->arena, job->fillers, (off_t)XML_GetCurrentByteIndex(job->parser));
    } else if (map->sheets.count > 0 && strstr(name, "table-cell")) {
        note_cell(job, attributes);
    }
}

/* Only the markup matters here. */
static int on_encoding(void *arg, const char *name, XML_Encoding *encoding)
{
    (void)arg, (void)name;
    for (int i = 0; i < BYTE_VALUES; i++)
        encoding->map[i] = i;
    return XML_STATUS_OK;
}

static pcf_status parse(checking *job, const pcf_text_file *input, pcf_diags *diags)
{
    char chunk[CHUNK];
    size_t size = CHUNK;
    for (uint64_t offset = 0; size > 0; offset += size) {
        PCF_TRY(pcf_host_tick(job->map->connection->host, 0));
        PCF_TRY(pcf_text_file_read(&size, input, offset, chunk, sizeof chunk, diags));
        bool is_good = XML_Parse(job->parser, chunk, (int)size, size == 0) == XML_STATUS_OK;
        if (job->failed || XML_GetErrorCode(job->parser) == XML_ERROR_NO_MEMORY)
            return pcf_nomem(diags);
        if (!is_good)
            return pcf_map_damaged(job->map, diags, "the XML is incomplete or damaged at line %lu: %s",
                                   (unsigned long)XML_GetCurrentLineNumber(job->parser),
                                   XML_ErrorString(XML_GetErrorCode(job->parser)));
    }
    return PCF_OK;
}

static pcf_status check(checking *job, const char *path, XML_StartElementHandler on_element, pcf_diags *diags)
{
    job->parser = XML_ParserCreate(NULL);
    if (!job->parser)
        return pcf_nomem(diags);
    XML_SetUserData(job->parser, job);
    XML_SetStartElementHandler(job->parser, on_element);
    XML_SetUnknownEncodingHandler(job->parser, on_encoding, NULL);
    pcf_text_file input;
    pcf_status status = pcf_text_file_open(&input, path, job->map->connection->shown, diags);
    if (status == PCF_OK)
        status = parse(job, &input, diags);
    pcf_text_file_close(&input);
    XML_ParserFree(job->parser);
    return status;
}

pcf_status pcf_prepare_kml(pcf_map *map, pcf_diags *diags)
{
    PCF_TRY(pcf_stage_file(map, ".kml", diags));
    return check(&(checking){map}, map->path, NULL, diags);
}

/* An .xsd or .gfs file beside it is not staged: GDAL would leave out whatever that does not list. */
pcf_status pcf_prepare_gml(pcf_map *map, pcf_diags *diags)
{
    PCF_TRY(pcf_stage_file(map, ".gml", diags));
    return check(&(checking){map}, map->path, on_gml_element, diags);
}

/* Spreadsheets fill a sheet up with a blank row that repeats a million times, which GDAL refuses. It becomes one. */
static pcf_status shorten_filler(int file, off_t at, pcf_diags *diags)
{
    static const char name[] = "number-rows-repeated=";
    char tag[LONGEST_TAG] = "";
    ssize_t size = pread(file, tag, sizeof tag - 1, at);
    char *digits = size > 0 ? strstr(tag, name) : NULL;
    if (!digits || !digits[strlen(name)])
        return PCF_OK;
    for (digits += sizeof name; pcf_is_digit(*digits); digits++)
        *digits = pcf_is_digit(digits[1]) ? '0' : '1';
    return pwrite(file, tag, (size_t)size, at) == size ? PCF_OK : pcf_text_file_no_room(errno, diags);
}

static pcf_status stage_content(pcf_map *map, const pcf_unpacked *content, pcf_diags *diags)
{
    checking job = {map};
    PCF_TRY(check(&job, content->path, on_ods_element, diags));
    for (size_t i = 0; i < job.fillers.count; i++)
        PCF_TRY(shorten_filler(content->fd, job.fillers.at[i], diags));
    PCF_TRY(pcf_stage_temporary(map, ".xml", content->path, diags));
    map->path = pcf_arena_printf(&map->arena, "ODS:%s", map->path);
    return map->path ? PCF_OK : pcf_nomem(diags);
}

pcf_status pcf_prepare_ods(pcf_map *map, pcf_diags *diags)
{
    pcf_archive *archive = NULL;
    PCF_TRY(pcf_archive_open(&archive, map->connection, diags));
    size_t index = 0;
    while (pcf_archive_member(archive, index) && strcmp(pcf_archive_member(archive, index), "content.xml") != 0)
        index++;
    pcf_unpacked content = {0};
    pcf_status status = pcf_archive_unpack(&content, archive, index, diags);
    if (status == PCF_OK)
        status = stage_content(map, &content, diags);
    pcf_unpacked_remove(&content);
    pcf_archive_close(archive);
    return status;
}
