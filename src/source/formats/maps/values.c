/* GDAL's fields, shapes and coordinate systems as our values. */
#include <inttypes.h>
#include <math.h>

#include "base/number.h"
#include "base/text.h"
#include "base/value.h"
#include "source/formats/maps/gdal.h"

enum { UTC = 100, MINUTES_PER_ZONE = 15, FLOAT_DIGITS = 9, WKB_LITTLE_ENDIAN = 1, WKB_Z = 1000 };

pcf_declared_type pcf_gdal_declared_type(pcf_gdal_field field)
{
    switch (field.type) {
    case OFTInteger:
        return field.subtype == OFSTBoolean ? PCF_DECLARED_BOOLEAN : PCF_DECLARED_INT;
    case OFTInteger64:
        return PCF_DECLARED_LONG;
    case OFTReal:
        return PCF_DECLARED_DOUBLE;
    case OFTDate:
    case OFTDateTime:
        return PCF_DECLARED_DATE;
    case OFTBinary:
        return PCF_DECLARED_BINARY;
    case OFTString:
    case OFTTime:
        return field.subtype == OFSTJSON ? PCF_UNDECLARED : PCF_DECLARED_TEXT;
    default:
        return PCF_UNDECLARED;
    }
}

/* The shortest decimal that is that float: 0.1, not 0.10000000149. */
static double as_written(double single)
{
    char text[PCF_NUMBER_SIZE];
    for (int digits = 6; digits <= FLOAT_DIGITS; digits++)
        if (snprintf(text, sizeof text, "%.*g", digits, single) > 0 && strtof(text, NULL) == (float)single)
            return strtod(text, NULL);
    return single;
}

static void write_moment(pcf_buf *out, const OGRField *raw, OGRFieldType type)
{
    if (type != OFTTime)
        pcf_buf_printf(out, "%04d-%02d-%02d%s", raw->Date.Year, raw->Date.Month, raw->Date.Day,
                       type == OFTDate ? "" : "T");
    if (type == OFTDate)
        return;
    long ms = lroundf(raw->Date.Second * 1000);
    int ahead = (raw->Date.TZFlag - UTC) * MINUTES_PER_ZONE;
    pcf_buf_printf(out, "%02d:%02d:%02ld", raw->Date.Hour, raw->Date.Minute, ms / 1000);
    if (ms % 1000 != 0)
        pcf_buf_printf(out, ".%03ld", ms % 1000);
    if (raw->Date.TZFlag == UTC)
        pcf_buf_putc(out, 'Z');
    else if (raw->Date.TZFlag > 1)
        pcf_buf_printf(out, "%c%02d:%02d", ahead < 0 ? '-' : '+', abs(ahead) / 60, abs(ahead) % 60);
}

/* As JSON. All kinds of list start with their count. */
static void write_list(pcf_buf *out, const OGRField *raw, OGRFieldType type)
{
    pcf_buf_putc(out, '[');
    for (int i = 0; i < raw->IntegerList.nCount; i++) {
        pcf_buf_puts(out, i > 0 ? "," : "");
        if (type == OFTStringList) {
            pcf_buf_json_text(out, raw->StringList.paList[i], strlen(raw->StringList.paList[i]));
            continue;
        }
        pcf_value item = type == OFTRealList      ? pcf_real(raw->RealList.paList[i])
                         : type == OFTIntegerList ? pcf_int(raw->IntegerList.paList[i])
                                                  : pcf_int(raw->Integer64List.paList[i]);
        pcf_value_print(out, &item);
    }
    pcf_buf_putc(out, ']');
}

pcf_value pcf_gdal_value(pcf_buf *room, const OGRField *raw, pcf_gdal_field field)
{
    switch (field.type) {
    case OFTInteger:
        return field.subtype == OFSTBoolean ? pcf_bool(raw->Integer != 0) : pcf_int(raw->Integer);
    case OFTInteger64:
        return pcf_int(raw->Integer64);
    case OFTReal:
        return pcf_real(field.subtype == OFSTFloat32 ? as_written(raw->Real) : raw->Real);
    case OFTString:
        return pcf_text(raw->String);
    case OFTBinary:
        return pcf_bytes(PCF_BLOB, raw->Binary.nCount > 0 ? (const void *)raw->Binary.paData : "",
                         (size_t)raw->Binary.nCount);
    case OFTDate:
    case OFTTime:
    case OFTDateTime:
        write_moment(room, raw, field.type);
        break;
    default:
        write_list(room, raw, field.type);
    }
    return pcf_buf_value(room);
}

static void set_word(pcf_buf *out, size_t at, uint32_t word)
{
    for (size_t i = 0; i < sizeof word && !out->failed; i++)
        out->data[at + i] = (char)(word >> 8 * i);
}

/* A triangle is written as a polygon is, and a mesh as a multi-polygon, so only their types must change. */
static void write_wkb(pcf_buf *out, OGRGeometryH shape, uint32_t z)
{
    OGRwkbGeometryType type = pcf_gdal.OGR_GT_Flatten(pcf_gdal.OGR_G_GetGeometryType(shape));
    size_t start = out->size;
    if (type == wkbGeometryCollection || type == wkbTIN || type == wkbPolyhedralSurface) {
        int count = pcf_gdal.OGR_G_GetGeometryCount(shape);
        pcf_buf_add(out, (const char[9]){WKB_LITTLE_ENDIAN}, 9);
        set_word(out, start + 1, z + (type == wkbGeometryCollection ? type : wkbMultiPolygon));
        set_word(out, start + 5, (uint32_t)count);
        for (int i = 0; i < count; i++)
            write_wkb(out, pcf_gdal.OGR_G_GetGeometryRef(shape, i), z);
        return;
    }
    size_t size = pcf_gdal.OGR_G_WkbSizeEx(shape);
    if (!pcf_buf_grow(out, size))
        return;
    pcf_gdal.OGR_G_ExportToIsoWkb(shape, wkbNDR, (unsigned char *)out->data + start);
    out->size += size;
    if (type == wkbTriangle)
        set_word(out, start + 1, z + wkbPolygon);
}

void pcf_gdal_write_shape(pcf_buf *out, OGRGeometryH shape, bool always_has_z)
{
    OGRGeometryH linear =
        pcf_gdal.OGR_G_HasCurveGeometry(shape, false) ? pcf_gdal.OGR_G_GetLinearGeometry(shape, 0, NULL) : NULL;
    shape = linear ? linear : shape;
    OGREnvelope3D box = {.MaxZ = 1};
    if (always_has_z)
        pcf_gdal.OGR_G_GetEnvelope3D(shape, &box);
    if (box.MinZ == 0 && box.MaxZ == 0)
        pcf_gdal.OGR_G_Set3D(shape, false);
    pcf_gdal.OGR_G_SetMeasured(shape, false);
    OGRwkbGeometryType type = pcf_gdal.OGR_G_GetGeometryType(shape);
    write_wkb(out, shape, type == pcf_gdal.OGR_GT_Flatten(type) ? 0 : WKB_Z);
    if (linear)
        pcf_gdal.OGR_G_DestroyGeometry(linear);
}

void pcf_gdal_write_crs(pcf_buf *out, OGRSpatialReferenceH crs)
{
    const char *authority = crs ? pcf_gdal.OSRGetAuthorityName(crs, NULL) : NULL;
    const char *code = authority ? pcf_gdal.OSRGetAuthorityCode(crs, NULL) : NULL;
    char *text = NULL;
    if (code && (pcf_same_name(authority, "EPSG") || pcf_same_name(authority, "ESRI")))
        pcf_buf_printf(out, "%s:%s", authority, code);
    else if (crs && pcf_gdal.OSRExportToWktEx(crs, &text, (const char *const[]){"FORMAT=WKT2", "MULTILINE=NO", NULL}) ==
                        OGRERR_NONE)
        pcf_buf_puts(out, text);
    pcf_gdal.VSIFree(text);
}
