/* What a GeoPackage adds to an SQLite database. */
#include "source/formats/geopackage.h"

#include <fnmatch.h>

#include "source/sink.h"

/* The fullest that the file's tables allow is used. Systems 0 and -1 stand for none. */
static const char *const questions[] = {
    "SELECT column_name, CASE WHEN g.srs_id IN (0, -1) THEN NULL"
    " WHEN upper(organization) IN ('EPSG', 'ESRI') THEN upper(organization) || ':' || organization_coordsys_id"
    " WHEN lower(definition) <> 'undefined' THEN definition ELSE nullif(definition_12_063, 'undefined') END"
    " FROM gpkg_geometry_columns g LEFT JOIN gpkg_spatial_ref_sys USING (srs_id) WHERE table_name = ? COLLATE NOCASE",
    "SELECT column_name, CASE WHEN g.srs_id IN (0, -1) THEN NULL"
    " WHEN upper(organization) IN ('EPSG', 'ESRI') THEN upper(organization) || ':' || organization_coordsys_id"
    " WHEN lower(definition) <> 'undefined' THEN definition END"
    " FROM gpkg_geometry_columns g LEFT JOIN gpkg_spatial_ref_sys USING (srs_id) WHERE table_name = ? COLLATE NOCASE",
    "SELECT column_name, NULL FROM gpkg_geometry_columns WHERE table_name = ? COLLATE NOCASE"};

bool pcf_geopackage_is_bookkeeping(const char *table)
{
    static const char *const patterns[] = {"gpkg_*", "gpkgext_*", "rtree_*", "layer_styles", "qgis_projects"};
    for (size_t i = 0; i < PCF_COUNT(patterns); i++)
        if (fnmatch(patterns[i], table, FNM_CASEFOLD) == 0)
            return true;
    return false;
}

static pcf_status take_answer(int *copied, sqlite3_stmt *answer, pcf_sink *sink, pcf_diags *diags)
{
    const char *column = (const char *)sqlite3_column_text(answer, 0);
    const pcf_attribute *shapes = column ? pcf_table_find(&sink->table, column) : NULL;
    if (!pcf_sink_crs(sink, (const char *)sqlite3_column_text(answer, 1)))
        return pcf_nomem(diags);
    sink->table.shape_column = shapes ? shapes->name : NULL;
    if (!shapes || pcf_table_find(&sink->table, "geometry"))
        return PCF_OK;
    size_t index = 0;
    PCF_TRY(pcf_sink_attribute(&index, sink, "geometry", strlen("geometry"), diags));
    sink->table.attributes.at[index]->is_copy = true;
    *copied = (int)shapes->index;
    return PCF_OK;
}

pcf_status pcf_geopackage_describe(int *copied, sqlite3_stmt *select, const char *table, pcf_sink *sink,
                                   pcf_diags *diags)
{
    sqlite3_stmt *question = NULL;
    int code = SQLITE_ERROR;
    for (size_t i = 0; i < PCF_COUNT(questions) && code == SQLITE_ERROR; i++)
        code = sqlite3_prepare_v2(sqlite3_db_handle(select), questions[i], -1, &question, NULL);
    if (code == SQLITE_OK)
        code = sqlite3_bind_text(question, 1, table, -1, SQLITE_STATIC);
    if (code == SQLITE_OK)
        code = sqlite3_step(question);
    pcf_status status = code == SQLITE_ROW     ? take_answer(copied, question, sink, diags)
                        : code == SQLITE_NOMEM ? pcf_nomem(diags)
                                               : PCF_OK;
    sqlite3_finalize(question);
    return status;
}
