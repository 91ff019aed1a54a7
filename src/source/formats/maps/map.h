/* A file that GDAL reads: a map, or a workbook that is no XLSX.
 *
 * GDAL never sees the user's path. It is given a private folder, which holds links to just the files that the format
 * needs, so it can neither take a name for one of its virtual file systems nor write beside the source. It forgives
 * much, so each kind of file is first checked to be whole. */
#ifndef PCF_SOURCE_FORMATS_MAPS_MAP_H
#define PCF_SOURCE_FORMATS_MAPS_MAP_H

#include "source/format.h"

typedef struct pcf_map pcf_map;

typedef struct pcf_map_kind {
    const char *title; /**< With its article. */
    /** Stage its files, set `path`, and check that they are whole. */
    pcf_status (*prepare)(pcf_map *map, pcf_diags *diags);
    const char *drivers[3], *options[5]; /**< GDAL's; each list ends with NULL. */
    bool is_single;                      /**< It has one layer, which is a nameless table. */
    bool is_grid;
    bool is_untyped;
    bool always_has_z; /**< So a shape whose heights are all 0 has none. */
} pcf_map_kind;

/** A cell of which GDAL gives nothing. */
typedef struct pcf_extra_cell {
    int64_t row;
    size_t column;
    pcf_value value;
} pcf_extra_cell;

/** What GDAL does not tell of a sheet. */
typedef struct pcf_sheet_notes {
    const char *name;
    int64_t last_row; /**< With a cell that GDAL should give; 0 if that is not known. */
    PCF_LIST(pcf_extra_cell) cells;
    PCF_LIST(pcf_cell_range) merges;
} pcf_sheet_notes;

struct pcf_map {
    const pcf_source_address *connection;
    const pcf_map_kind *kind;
    pcf_arena arena;
    const char *folder; /**< The private one. */
    const char *path;   /**< What GDAL is to open there. */
    pcf_names staged;   /**< All that was made, in order. */

    /* What `prepare` may find. */
    int64_t rows;         /**< How many a single layer has; -1 if only GDAL can tell. */
    const char *doubt;    /**< Why it may lack rows; or NULL. */
    bool has_raw_text;    /**< GDAL leaves its text as it is, */
    const char *encoding; /**< and the file says that it is in this encoding; or NULL. */
    bool is_utf8_drawing; /**< It is a DXF file whose code page is not that of its text. */
    bool dates_from_1904;
    PCF_LIST(pcf_sheet_notes) sheets;

    void *dataset;
    pcf_names layers;
};

/** Report that the file is damaged or cut short, and why. */
pcf_status pcf_map_damaged(const pcf_map *map, pcf_diags *diags, const char *format, ...) PCF_PRINTF(3, 4);

/* stage.c */

/** Stage the source's own file with that extension, and set `path`. */
pcf_status pcf_stage_file(pcf_map *map, const char *extension, pcf_diags *diags);
/** The same for a temporary file that stands in for it. */
pcf_status pcf_stage_temporary(pcf_map *map, const char *extension, const char *file, pcf_diags *diags);
/** Stage the file beside it that has that extension, in either case. `*out` is NULL if there is none. */
pcf_status pcf_stage_companion(const char **out, pcf_map *map, const char *extension, pcf_diags *diags);
/** Stage the files of the source's folder, in one with that extension, and set `path`. */
pcf_status pcf_stage_folder(pcf_map *map, const char *extension, pcf_diags *diags);
/** Read the first `size` bytes of a staged file, with zeros past its end, and give its length. */
pcf_status pcf_stage_head(uint64_t *length, void *head, size_t size, const pcf_map *map, const char *path,
                          pcf_diags *diags);
void pcf_stage_remove(pcf_map *map);

/* The `prepare` of each kind. */

pcf_status pcf_prepare_shapefile(pcf_map *map, pcf_diags *diags);
pcf_status pcf_prepare_filegdb(pcf_map *map, pcf_diags *diags);
pcf_status pcf_prepare_kml(pcf_map *map, pcf_diags *diags);
pcf_status pcf_prepare_gml(pcf_map *map, pcf_diags *diags);
pcf_status pcf_prepare_ods(pcf_map *map, pcf_diags *diags);
pcf_status pcf_prepare_xls(pcf_map *map, pcf_diags *diags);

/* dataset.c */

/** Load GDAL, have it open `path`, and list the `layers`. */
pcf_status pcf_dataset_open(pcf_map *map, pcf_diags *diags);
pcf_status pcf_dataset_read(pcf_map *map, size_t layer, pcf_sink *sink, pcf_diags *diags);
void pcf_dataset_close(pcf_map *map);

#endif
