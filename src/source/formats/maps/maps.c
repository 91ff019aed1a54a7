/* The formats that GDAL reads. */
#include <stdlib.h>

#include "base/text.h"
#include "source/formats/maps/map.h"

pcf_status pcf_map_damaged(const pcf_map *map, pcf_diags *diags, const char *format, ...)
{
    pcf_buf why = {0};
    va_list args;
    va_start(args, format);
    pcf_buf_vprintf(&why, format, args);
    va_end(args);
    pcf_error(diags, map->kind->prepare == pcf_prepare_xls ? PCF_DIAG_LEGACY_XLS : PCF_DIAG_MAP_DAMAGED,
              &(pcf_place){.file = map->connection->shown}, "the file cannot be read as %s: %s", map->kind->title,
              pcf_buf_text(&why));
    pcf_hint(diags, map->kind->is_grid ? "get the file again, or open it in a spreadsheet program and save it as .xlsx"
                                       : "get the data again with all of its files, or export the data again");
    pcf_buf_free(&why);
    return PCF_ERR_SOURCE;
}

static void close_map(void *reader)
{
    pcf_map *map = reader;
    pcf_dataset_close(map);
    pcf_stage_remove(map);
    pcf_arena_free(&map->arena);
    free(map);
}

static pcf_status open_map(void **reader, const pcf_source_address *connection, const pcf_map_kind *kind,
                           pcf_diags *diags)
{
    *reader = NULL;
    pcf_map *map = calloc(1, sizeof *map);
    if (!map)
        return pcf_nomem(diags);
    *map = (pcf_map){.connection = connection, .kind = kind, .rows = -1};
    pcf_status status = kind->prepare(map, diags);
    if (status == PCF_OK)
        status = pcf_dataset_open(map, diags);
    if (status == PCF_OK)
        *reader = map;
    else
        close_map(map);
    return status;
}

static const char *layer_name(void *reader, size_t index)
{
    const pcf_map *map = reader;
    return index < map->layers.count ? map->layers.at[index] : NULL;
}

static pcf_status read_layer(bool *found, void *reader, const char *from, pcf_sink *sink, pcf_diags *diags)
{
    pcf_map *map = reader;
    size_t index = 0;
    while (index < map->layers.count && strcmp(map->layers.at[index], from) != 0)
        index++;
    *found = index < map->layers.count;
    return *found ? pcf_dataset_read(map, index, sink, diags) : PCF_OK;
}

static bool has(const char *head, size_t size, const char *text)
{
    return memmem(head, size, text, strlen(text)) != NULL;
}

static bool is_xml(const char *head, size_t size)
{
    pcf_text_trim(&head, &size);
    return (size > 0 && head[0] == '<') || (size > 4 && memcmp(head, "\xEF\xBB\xBF<", 4) == 0);
}

static bool is_kml(const char *head, size_t size)
{
    return is_xml(head, size) && has(head, size, "<kml");
}

static bool is_gml(const char *head, size_t size)
{
    return is_xml(head, size) && has(head, size, "opengis.net/gml") && has(head, size, "FeatureCollection");
}

static bool is_dxf(const char *head, size_t size)
{
    pcf_text_trim(&head, &size);
    return size > 0 && (head[0] == '0' || head[0] == '9') &&
           (has(head, size, "0\nSECTION\n") || has(head, size, "0\r\nSECTION\r\n"));
}

static pcf_status prepare_flatgeobuf(pcf_map *map, pcf_diags *diags)
{
    return pcf_stage_file(map, ".fgb", diags);
}

/* From version AC1021 on, its text is UTF-8. */
static pcf_status prepare_dxf(pcf_map *map, pcf_diags *diags)
{
    char text[1024];
    size_t size = 0;
    pcf_text_file input;
    PCF_TRY(pcf_stage_file(map, ".dxf", diags));
    pcf_status status = pcf_text_file_open(&input, map->path, map->connection->shown, diags);
    if (status == PCF_OK)
        status = pcf_text_file_read(&size, &input, 0, text, sizeof text - 1, diags);
    text[size] = '\0';
    const char *version = strstr(text, "\nAC10");
    map->is_utf8_drawing = version && strncmp(version, "\nAC1021", strlen("\nAC1021")) >= 0;
    if (status == PCF_OK)
        status = pcf_text_file_read(&size, &input, input.size - size, text, size, diags);
    pcf_text_file_close(&input);
    PCF_TRY(status);
    while (size > 0 && (unsigned char)text[size - 1] <= ' ')
        size--;
    bool has_end = size > 4 && strchr("\r\n", text[size - 4]) && pcf_text_is(text + size - 3, 3, "EOF");
    return has_end ? PCF_OK : pcf_map_damaged(map, diags, "the last line is not EOF");
}

static const pcf_map_kind shapefile = {
    "a Shapefile", pcf_prepare_shapefile, {"ESRI Shapefile"}, {"ENCODING="}, .is_single = true};
static const pcf_map_kind filegdb = {"a File Geodatabase", pcf_prepare_filegdb, {"OpenFileGDB"}};
static const pcf_map_kind kml = {"KML", pcf_prepare_kml, {"LIBKML"}, .is_untyped = true, .always_has_z = true};
static const pcf_map_kind gml = {
    "GML",
    pcf_prepare_gml,
    {"GML"},
    {"DOWNLOAD_SCHEMA=NO", "WRITE_GFS=NO", "EXPOSE_GML_ID=YES", "GML_ATTRIBUTES_TO_OGR_FIELDS=YES"},
    .is_untyped = true};
static const pcf_map_kind flatgeobuf = {"FlatGeobuf", prepare_flatgeobuf, {"FlatGeobuf"}, .is_single = true};
static const pcf_map_kind dxf = {"DXF", prepare_dxf, {"DXF"}, .is_single = true, .always_has_z = true};
static const pcf_map_kind xls = {"an .xls workbook", pcf_prepare_xls, {"XLS"}, .is_grid = true};
static const pcf_map_kind ods = {"an .ods workbook", pcf_prepare_ods, {"ODS"}, .is_grid = true};

#define MAP_FORMAT(kind, ...)                                                                            \
    static pcf_status open_##kind(void **reader, const pcf_source_address *connection, pcf_diags *diags) \
    {                                                                                                    \
        return open_map(reader, connection, &(kind), diags);                                             \
    }                                                                                                    \
    const pcf_format pcf_format_##kind = {.name = #kind,                                                 \
                                          .is_map = true,                                                \
                                          .open = open_##kind,                                           \
                                          .table = layer_name,                                           \
                                          .read = read_layer,                                            \
                                          .close = close_map,                                            \
                                          __VA_ARGS__}

MAP_FORMAT(shapefile, .extensions = {".shp", ".dbf"});
MAP_FORMAT(filegdb, .extensions = {".gdb"}, .has_layers = true);
MAP_FORMAT(kml, .extensions = {".kml", ".kmz"}, .has_layers = true, .is_proven_by = is_kml);
MAP_FORMAT(gml, .extensions = {".gml"}, .has_layers = true, .is_proven_by = is_gml);
MAP_FORMAT(flatgeobuf, .extensions = {".fgb"}, .signatures = {"fgb\3fgb"});
MAP_FORMAT(dxf, .extensions = {".dxf"}, .is_proven_by = is_dxf);
MAP_FORMAT(xls, .extensions = {".xls"});
MAP_FORMAT(ods, .extensions = {".ods"});
