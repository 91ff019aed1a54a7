/* A file that GDAL has open, and its layers. */
#include "source/formats/maps/map.h"

#ifdef PCF_HAVE_GDAL

#include "source/formats/maps/gdal.h"
#include "source/names.h"
#include "source/sink.h"

static pcf_status list_layers(pcf_map *map, pcf_diags *diags)
{
    for (int i = 0; i < pcf_gdal.GDALDatasetGetLayerCount(map->dataset); i++) {
        OGRLayerH layer = pcf_gdal.GDALDatasetGetLayer(map->dataset, i);
        if (!layer)
            return pcf_map_damaged(map, diags, "layer %d cannot be opened", i + 1);
        const char *name = map->kind->is_single ? "" : pcf_arena_strdup(&map->arena, pcf_gdal.OGR_L_GetName(layer));
        if (!name || !PCF_PUSH(&map->arena, map->layers, name))
            return pcf_nomem(diags);
    }
    return PCF_OK;
}

static pcf_status check_sheets(const pcf_map *map, pcf_diags *diags)
{
    for (size_t i = 0; i < map->sheets.count; i++) {
        const pcf_sheet_notes *sheet = &map->sheets.at[i];
        if (sheet->last_row > 0 && !pcf_names_have(map->layers, sheet->name))
            return pcf_map_damaged(map, diags, "GDAL cannot find the sheet '%s'", sheet->name);
    }
    return PCF_OK;
}

static pcf_status open_dataset(pcf_map *map, const pcf_gdal_spell *spell, pcf_diags *diags)
{
    const pcf_map_kind *kind = map->kind;
    if (!pcf_gdal.GDALGetDriverByName(kind->drivers[0])) {
        pcf_error(diags, PCF_DIAG_LIBRARY_UNAVAILABLE, &(pcf_place){.file = map->connection->shown},
                  "reading %s needs the GDAL driver %s, which is missing from the installed GDAL", kind->title,
                  kind->drivers[0]);
        pcf_hint(diags, "install a GDAL package that has this driver, such as Debian's libgdal-dev");
        return PCF_ERR_SOURCE;
    }
    map->dataset = pcf_gdal.GDALOpenEx(map->path, GDAL_OF_VECTOR | GDAL_OF_READONLY | GDAL_OF_INTERNAL, kind->drivers,
                                       kind->options, NULL);
    if (map->dataset)
        PCF_TRY(list_layers(map, diags));
    PCF_TRY(check_sheets(map, diags));
    if (map->dataset && !spell->error[0] && (map->layers.count > 0 || !kind->is_single))
        return PCF_OK;
    return pcf_map_damaged(map, diags, "%s", spell->error[0] ? spell->error : "GDAL does not recognize the format");
}

pcf_status pcf_dataset_open(pcf_map *map, pcf_diags *diags)
{
    pcf_gdal_spell spell;
    PCF_TRY(pcf_gdal_enter(&spell, map, diags));
    pcf_status status = open_dataset(map, &spell, diags);
    pcf_gdal_leave(&spell);
    return status;
}

/* FlatGeobuf that was written as a stream does not count its features. */
static const char *doubt_of(const pcf_map *map, OGRLayerH layer, const pcf_sink *sink)
{
    bool may_count = strcmp(map->kind->drivers[0], "FlatGeobuf") == 0;
    if (may_count && sink->table.row_count > 0 && pcf_gdal.OGR_L_GetFeatureCount(layer, false) <= 0)
        return "the file does not give its number of features, so it may be incomplete";
    return map->doubt;
}

static pcf_status read_layer(pcf_gdal_spell *spell, size_t index, pcf_sink *sink, pcf_diags *diags)
{
    const pcf_map *map = spell->map;
    const pcf_place place = pcf_sink_place(sink, 0);
    OGRLayerH layer = pcf_gdal.GDALDatasetGetLayer(map->dataset, (int)index);
    PCF_TRY((map->kind->is_grid ? pcf_gdal_read_grid : pcf_gdal_read_records)(spell, layer, sink, diags));
    if (spell->warning[0]) {
        pcf_warn(diags, PCF_DIAG_MAP_DOUBTFUL, &place, "GDAL warns: %s", spell->warning);
        pcf_hint(diags, "check the file in the program that wrote it (only the first warning is shown)");
    }
    const char *doubt = doubt_of(map, layer, sink);
    if (doubt) {
        pcf_warn(diags, PCF_DIAG_MAP_DOUBTFUL, &place, "%s; missing rows are kept in the iModel as stale", doubt);
        pcf_hint(diags, "export the whole layer to a file");
        sink->table.doubt = PCF_DOUBTFUL;
    }
    return PCF_OK;
}

pcf_status pcf_dataset_read(pcf_map *map, size_t layer, pcf_sink *sink, pcf_diags *diags)
{
    pcf_gdal_spell spell;
    PCF_TRY(pcf_gdal_enter(&spell, map, diags));
    pcf_status status = read_layer(&spell, layer, sink, diags);
    pcf_gdal_leave(&spell);
    return status;
}

void pcf_dataset_close(pcf_map *map)
{
    if (map->dataset)
        pcf_gdal.GDALClose(map->dataset);
}

#else

#include "base/host/library.h"

pcf_status pcf_dataset_open(pcf_map *map, pcf_diags *diags)
{
    const char *purpose = pcf_arena_printf(&map->arena, "reading %s", map->kind->title);
    return pcf_library_load(&(pcf_library){"GDAL"}, purpose ? purpose : "reading this file",
                            &(pcf_place){.file = map->connection->shown}, diags);
}

pcf_status pcf_dataset_read(pcf_map *map, size_t layer, pcf_sink *sink, pcf_diags *diags)
{
    (void)layer, (void)sink;
    return pcf_dataset_open(map, diags);
}

void pcf_dataset_close(pcf_map *map)
{
    (void)map;
}

#endif
