/* A Shapefile's three files, which must be whole and agree, and the encoding of its text. */
#include <inttypes.h>
#include <stdlib.h>

#include "base/bytes.h"
#include "base/read/encoding.h"
#include "base/text.h"
#include "source/formats/maps/map.h"
#include "source/registry.h"

enum { HEADER_SIZE = 100, LENGTH_AT = 24, INDEX_ENTRY_SIZE = 8, TABLE_HEADER_SIZE = 32, CHUNK = 1 << 16 };

/* `*length` is the one that the header states, in which a word is two bytes. */
static pcf_status check_length(uint64_t *length, const pcf_map *map, const char *path, pcf_diags *diags)
{
    unsigned char header[HEADER_SIZE];
    uint64_t actual = 0;
    PCF_TRY(pcf_stage_head(&actual, header, sizeof header, map, path, diags));
    *length = 2 * pcf_big_endian(header + LENGTH_AT, 4);
    if (*length >= HEADER_SIZE && actual >= *length)
        return PCF_OK;
    return pcf_map_damaged(map, diags, "the %s file is incomplete or damaged", strrchr(path, '.'));
}

/* Each record starts with a space, or with `*` if it is deleted. A zero is the trace of a copy that never finished. */
static pcf_status count_live(pcf_map *map, const pcf_text_file *table, const unsigned char *header, pcf_diags *diags)
{
    char chunk[CHUNK];
    uint64_t count = pcf_little_endian(header + 4, 4);
    uint64_t start = pcf_little_endian(header + 8, 2);
    uint64_t width = pcf_little_endian(header + 10, 2);
    if (start < TABLE_HEADER_SIZE || width == 0 || table->size < start + count * width)
        return pcf_map_damaged(map, diags, "the .dbf file is incomplete or damaged");
    map->rows = 0;
    for (uint64_t record = 0; record < count;) {
        size_t size = 0;
        PCF_TRY(pcf_text_file_read(&size, table, start + record * width, chunk, sizeof chunk, diags));
        for (size_t at = 0; at < size && record < count; at += width, record++) {
            if (!chunk[at] && (at + 1 == size || !chunk[at + 1]))
                return pcf_map_damaged(map, diags, "record %" PRIu64 " of the .dbf file is damaged", record + 1);
            map->rows += chunk[at] != '*';
        }
    }
    return PCF_OK;
}

static pcf_status check_table(uint64_t *records, pcf_map *map, const char *path, pcf_diags *diags)
{
    unsigned char header[TABLE_HEADER_SIZE] = {0};
    size_t size = 0;
    pcf_text_file table;
    pcf_status status = pcf_text_file_open(&table, path, map->connection->shown, diags);
    if (status == PCF_OK)
        status = pcf_text_file_read(&size, &table, 0, (char *)header, sizeof header, diags);
    if (status == PCF_OK)
        status = count_live(map, &table, header, diags);
    pcf_text_file_close(&table);
    *records = pcf_little_endian(header + 4, 4);
    return status;
}

/* A .cpg file holds such as `UTF-8`, `1252`, `ANSI 1251` or `88591`. A name that iconv lacks says nothing. */
static pcf_status read_code_page(pcf_map *map, const char *path, pcf_diags *diags)
{
    char text[64] = "";
    uint64_t length = 0;
    PCF_TRY(pcf_stage_head(&length, text, sizeof text - 1, map, path, diags));
    const char *name = text + strspn(text, " \t\xEF\xBB\xBF");
    size_t size = strcspn(name, "\r\n");
    pcf_text_trim(&name, &size);
    text[name - text + (ptrdiff_t)size] = '\0';
    if (strchr(name, ' ') && pcf_is_digit(strchr(name, ' ')[1]))
        name = strchr(name, ' ') + 1;
    bool is_iso = strncmp(name, "8859", 4) == 0;
    const char *encoding = strcmp(name, "65001") == 0 ? "UTF-8"
                           : is_iso ? pcf_arena_printf(&map->arena, "ISO-8859-%s", name + 4 + (name[4] == '-'))
                                    : pcf_arena_printf(&map->arena, "%s%s", pcf_is_digit(name[0]) ? "CP" : "", name);
    if (encoding && encoding[0] && pcf_encoding_is_known(encoding))
        map->encoding = encoding;
    return encoding ? PCF_OK : pcf_nomem(diags);
}

static pcf_status stage_needed(const char **out, pcf_map *map, const char *extension, pcf_diags *diags)
{
    PCF_TRY(pcf_stage_companion(out, map, extension, diags));
    return *out ? PCF_OK : pcf_map_damaged(map, diags, "the %s file is missing", extension);
}

static pcf_status check_shapes(pcf_map *map, uint64_t records, pcf_diags *diags)
{
    const char *index = NULL;
    uint64_t length = 0;
    PCF_TRY(check_length(&length, map, map->path, diags));
    PCF_TRY(stage_needed(&index, map, ".shx", diags));
    PCF_TRY(check_length(&length, map, index, diags));
    uint64_t shapes = (length - HEADER_SIZE) / INDEX_ENTRY_SIZE;
    if (shapes != records)
        return pcf_map_damaged(map, diags, "there are %" PRIu64 " shapes, but the .dbf file has %" PRIu64 " records",
                               shapes, records);
    return pcf_stage_companion(&index, map, ".prj", diags);
}

/* A .dbf file may stand alone, as a table without shapes. */
pcf_status pcf_prepare_shapefile(pcf_map *map, pcf_diags *diags)
{
    const char *shapes = NULL;
    const char *table = NULL;
    const char *code_page = NULL;
    uint64_t records = 0;
    bool is_table = pcf_name_has_extension(map->connection->shown, ".dbf");
    PCF_TRY(pcf_stage_file(map, is_table ? ".dbf" : ".shp", diags));
    *(is_table ? &table : &shapes) = map->path;
    PCF_TRY(is_table ? pcf_stage_companion(&shapes, map, ".shp", diags) : stage_needed(&table, map, ".dbf", diags));
    PCF_TRY(check_table(&records, map, table, diags));
    map->path = shapes ? shapes : table;
    if (shapes)
        PCF_TRY(check_shapes(map, records, diags));
    map->has_raw_text = true;
    PCF_TRY(pcf_stage_companion(&code_page, map, ".cpg", diags));
    return code_page ? read_code_page(map, code_page, diags) : PCF_OK;
}
