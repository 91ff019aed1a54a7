/* A File Geodatabase's files. GDAL passes over a table that it cannot open, and guesses at a missing index. */
#include <unistd.h>

#include "base/bytes.h"
#include "base/file.h"
#include "source/formats/maps/map.h"
#include "source/registry.h"

enum { HEADER_SIZE = 40, LENGTH_AT = 24, INDEX_HEADER_SIZE = 16, ROWS_PER_BLOCK = 1024 };

/* The least that the file's header says it has. An index has blocks of offsets, and after them a trailer. */
static uint64_t stated_length(const unsigned char *header, bool is_index)
{
    if (!is_index)
        return pcf_little_endian(header + LENGTH_AT, 8);
    uint64_t blocks = pcf_little_endian(header + 4, 4);
    return INDEX_HEADER_SIZE + blocks * ROWS_PER_BLOCK * header[12] + (blocks > 0 ? INDEX_HEADER_SIZE : 0);
}

static pcf_status check_file(pcf_map *map, const char *path, bool is_index, pcf_diags *diags)
{
    unsigned char header[HEADER_SIZE];
    uint64_t length = 0;
    const char *other = pcf_arena_printf(&map->arena, "%.*s%c", (int)strlen(path) - 1, path, is_index ? 'e' : 'x');
    if (!other)
        return pcf_nomem(diags);
    if (access(other, F_OK) != 0)
        return pcf_map_damaged(map, diags, "the file %s is missing", pcf_path_name(other));
    PCF_TRY(pcf_stage_head(&length, header, sizeof header, map, path, diags));
    if (header[0] == 0 || length < stated_length(header, is_index) || (!is_index && length < HEADER_SIZE))
        return pcf_map_damaged(map, diags, "the file %s is incomplete or damaged", pcf_path_name(path));
    return PCF_OK;
}

pcf_status pcf_prepare_filegdb(pcf_map *map, pcf_diags *diags)
{
    PCF_TRY(pcf_stage_folder(map, ".gdb", diags));
    for (size_t i = 0; i < map->staged.count; i++) {
        const char *path = map->staged.at[i];
        bool is_index = pcf_name_has_extension(path, ".gdbtablx");
        if (is_index || pcf_name_has_extension(path, ".gdbtable"))
            PCF_TRY(check_file(map, path, is_index, diags));
    }
    return PCF_OK;
}
