/* GDAL's functions, and one spell of calling them. */
#ifndef PCF_SOURCE_FORMATS_MAPS_GDAL_H
#define PCF_SOURCE_FORMATS_MAPS_GDAL_H

#include <cpl_conv.h>
#include <cpl_http.h>
#include <gdal.h>
#include <ogr_srs_api.h>

#include "base/host/library.h"
#include "source/formats/maps/map.h"

/* clang-format off */
#define PCF_GDAL_FUNCTIONS(F) \
    F(CPLGetThreadLocalConfigOptions) F(CPLSetThreadLocalConfigOptions) F(CPLSetThreadLocalConfigOption) \
    F(CPLPushErrorHandlerEx) F(CPLPopErrorHandler) F(CPLGetErrorHandlerUserData) \
    F(CPLHTTPPushFetchCallback) F(CPLHTTPPopFetchCallback) F(CPLCalloc) F(CSLDestroy) F(VSIFree) \
    F(GDALAllRegister) F(GDALOpenEx) F(GDALClose) F(GDALGetMetadataItem) F(GDALGetDriverByName) \
    F(GDALDatasetGetLayerCount) F(GDALDatasetGetLayer) \
    F(OGR_L_GetName) F(OGR_L_GetLayerDefn) F(OGR_L_GetFIDColumn) F(OGR_L_GetFeatureCount) F(OGR_L_ResetReading) \
    F(OGR_L_GetNextFeature) \
    F(OGR_FD_GetFieldCount) F(OGR_FD_GetFieldDefn) F(OGR_FD_GetGeomFieldCount) F(OGR_FD_GetGeomFieldDefn) \
    F(OGR_Fld_GetNameRef) F(OGR_Fld_GetType) F(OGR_Fld_GetSubType) F(OGR_GFld_GetNameRef) F(OGR_GFld_GetSpatialRef) \
    F(OGR_F_Destroy) F(OGR_F_GetFID) F(OGR_F_GetFieldCount) F(OGR_F_IsFieldSetAndNotNull) F(OGR_F_GetRawFieldRef) \
    F(OGR_F_GetFieldAsString) F(OGR_F_GetGeomFieldRef) \
    F(OGR_G_IsEmpty) F(OGR_G_HasCurveGeometry) F(OGR_G_GetLinearGeometry) F(OGR_G_GetGeometryType) \
    F(OGR_G_GetGeometryCount) F(OGR_G_GetGeometryRef) F(OGR_G_GetEnvelope3D) F(OGR_G_Set3D) F(OGR_G_SetMeasured) \
    F(OGR_G_WkbSizeEx) F(OGR_G_ExportToIsoWkb) F(OGR_G_DestroyGeometry) F(OGR_G_GetSpatialReference) F(OGR_GT_Flatten) \
    F(OSRGetAuthorityName) F(OSRGetAuthorityCode) F(OSRExportToWktEx)
/* clang-format on */

/** Filled in by the first pcf_gdal_enter(). */
extern struct pcf_gdal {
    PCF_GDAL_FUNCTIONS(PCF_LIBRARY_POINTER)
} pcf_gdal;

enum { PCF_GDAL_MESSAGE_SIZE = 400 };

/** While it lasts, this thread's GDAL has our settings, reaches no network, and tells its faults only here. */
typedef struct pcf_gdal_spell {
    const pcf_map *map;
    char error[PCF_GDAL_MESSAGE_SIZE], warning[PCF_GDAL_MESSAGE_SIZE]; /**< The first of each, or empty. */
    char **host_settings;
} pcf_gdal_spell;

/** If this succeeds, pcf_gdal_leave() must follow. */
pcf_status pcf_gdal_enter(pcf_gdal_spell *spell, const pcf_map *map, pcf_diags *diags);
void pcf_gdal_leave(pcf_gdal_spell *spell);

/** Takes the features of a layer. */
typedef struct pcf_layer_reader {
    pcf_status (*take)(void *arg, OGRFeatureH feature, int64_t number, pcf_diags *diags);
    void *arg;
} pcf_layer_reader;

/** Lend each feature, and fail unless the layer was read to its true end. */
pcf_status pcf_gdal_each_feature(pcf_gdal_spell *spell, OGRLayerH layer, pcf_layer_reader reader, pcf_diags *diags);

/** Feed `sink` a layer's features as records; or a sheet's as a grid. */
pcf_status pcf_gdal_read_records(pcf_gdal_spell *spell, OGRLayerH layer, pcf_sink *sink, pcf_diags *diags);
pcf_status pcf_gdal_read_grid(pcf_gdal_spell *spell, OGRLayerH layer, pcf_sink *sink, pcf_diags *diags);

/* values.c */

typedef struct pcf_gdal_field {
    OGRFieldType type;
    OGRFieldSubType subtype;
} pcf_gdal_field;

pcf_declared_type pcf_gdal_declared_type(pcf_gdal_field field);
/** The value, which may lie in `room`, an empty buffer. Text is as GDAL gives it, and may not be UTF-8. */
pcf_value pcf_gdal_value(pcf_buf *room, const OGRField *raw, pcf_gdal_field field);
/** Append a shape as WKB that has only points, lines and polygons, and no measures. It may change the shape. */
void pcf_gdal_write_shape(pcf_buf *out, OGRGeometryH shape, bool always_has_z);
/** Append a CRS, which may be NULL, as PROJ takes it. */
void pcf_gdal_write_crs(pcf_buf *out, OGRSpatialReferenceH crs);

#endif
