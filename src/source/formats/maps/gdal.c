/* Loading GDAL, and keeping it to local files. A host program that uses it too keeps its own settings. */
#include "source/formats/maps/gdal.h"

#include <inttypes.h>

#include "base/text.h"

struct pcf_gdal pcf_gdal;

static void register_drivers(void)
{
    pcf_gdal.GDALAllRegister();
}

static pcf_library library = {"GDAL",    "libgdal-dev",   PCF_GDAL_LIBRARY, PCF_GDAL_FUNCTIONS(PCF_LIBRARY_NAME),
                              &pcf_gdal, register_drivers};

/* These also overrule the environment. */
static const char *const settings[][2] = {{"CPL_VSIL_CURL_ALLOWED_FILENAME", "none"},
                                          {"CPL_DEBUG", "DXF"},
                                          {"SHAPE_RESTORE_SHX", "NO"},
                                          {"GML_SKIP_RESOLVE_ELEMS", "ALL"},
                                          {"GML_SKIP_CORRUPTED_FEATURES", "NO"},
                                          {"GML_FIELDTYPES", "ALWAYS_STRING"},
                                          {"GML_PARSER", "EXPAT"},
                                          {"LIBKML_RESOLVE_STYLE", "NO"},
                                          {"LIBKML_EXTERNAL_STYLE", "NO"},
                                          {"LIBKML_READ_GROUND_OVERLAY", "NO"},
                                          {"OGR_XLS_HEADERS", "DISABLE"},
                                          {"OGR_XLS_FIELD_TYPES", "STRING"},
                                          {"OGR_ODS_HEADERS", "DISABLE"},
                                          {"OGR_ODS_FIELD_TYPES", "STRING"}};

/* Without the name of the private folder. */
static void keep_message(char *out, const char *message, const char *folder)
{
    size_t size = 0;
    while (*message && size + 1 < PCF_GDAL_MESSAGE_SIZE) {
        if (strncmp(message, folder, strlen(folder)) == 0)
            message += strlen(folder) + (message[strlen(folder)] == '/');
        else
            out[size++] = *message++;
    }
    while (size > 0 && strchr(". \n", out[size - 1]))
        size--;
    out[pcf_utf8_valid_prefix(out, size)] = '\0';
}

/* That it passes over a kind of entity in a drawing, GDAL tells only those who debug it. */
static void CPL_STDCALL on_message(CPLErr level, CPLErrorNum number, const char *message)
{
    pcf_gdal_spell *spell = pcf_gdal.CPLGetErrorHandlerUserData();
    char *kept = level >= CE_Failure ? spell->error : spell->warning;
    (void)number;
    if (!kept[0] && (level >= CE_Warning || strstr(message, "Ignoring one or more of entity")))
        keep_message(kept, message[0] ? message : "GDAL gives no reason", spell->map->folder);
}

static CPLHTTPResult *refuse_request(const char *url, CSLConstList options, GDALProgressFunc progress,
                                     void *progress_arg, CPLHTTPFetchWriteFunc write, void *write_arg, void *arg)
{
    (void)url, (void)options, (void)progress, (void)progress_arg, (void)write, (void)write_arg, (void)arg;
    CPLHTTPResult *result = pcf_gdal.CPLCalloc(1, sizeof *result);
    result->nStatus = 1;
    return result;
}

pcf_status pcf_gdal_enter(pcf_gdal_spell *spell, const pcf_map *map, pcf_diags *diags)
{
    char purpose[64];
    (void)snprintf(purpose, sizeof purpose, "reading %s", map->kind->title);
    *spell = (pcf_gdal_spell){.map = map};
    PCF_TRY(pcf_library_load(&library, purpose, &(pcf_place){.file = map->connection->shown}, diags));
    spell->host_settings = pcf_gdal.CPLGetThreadLocalConfigOptions();
    for (size_t i = 0; i < PCF_COUNT(settings); i++)
        pcf_gdal.CPLSetThreadLocalConfigOption(settings[i][0], settings[i][1]);
    pcf_gdal.CPLSetThreadLocalConfigOption("DXF_ENCODING", map->is_utf8_drawing ? "UTF-8" : NULL);
    pcf_gdal.CPLPushErrorHandlerEx(on_message, spell);
    pcf_gdal.CPLHTTPPushFetchCallback(refuse_request, NULL);
    return PCF_OK;
}

void pcf_gdal_leave(pcf_gdal_spell *spell)
{
    pcf_gdal.CPLHTTPPopFetchCallback();
    pcf_gdal.CPLPopErrorHandler();
    pcf_gdal.CPLSetThreadLocalConfigOptions((const char *const *)spell->host_settings);
    pcf_gdal.CSLDestroy(spell->host_settings);
}

/* GDAL gives no feature both at the end and after a fault, and for some faults it reports nothing. */
pcf_status pcf_gdal_each_feature(pcf_gdal_spell *spell, OGRLayerH layer, pcf_layer_reader reader, pcf_diags *diags)
{
    const pcf_map *map = spell->map;
    int64_t stated = map->rows >= 0 ? map->rows : pcf_gdal.OGR_L_GetFeatureCount(layer, false);
    int64_t rows = 0;
    pcf_gdal.OGR_L_ResetReading(layer);
    for (OGRFeatureH feature = NULL; !spell->error[0] && (feature = pcf_gdal.OGR_L_GetNextFeature(layer));) {
        pcf_status status = spell->error[0] ? PCF_OK : reader.take(reader.arg, feature, rows + 1, diags);
        pcf_gdal.OGR_F_Destroy(feature);
        PCF_TRY(status);
        rows += !spell->error[0];
    }
    const char *name = pcf_gdal.OGR_L_GetName(layer);
    if (spell->error[0])
        return pcf_map_damaged(map, diags, "at row %" PRId64 " of '%s': %s", rows + 1, name, spell->error);
    if (rows < stated)
        return pcf_map_damaged(map, diags, "'%s' ends after %" PRId64 " of its %" PRId64 " rows", name, rows, stated);
    return PCF_OK;
}
