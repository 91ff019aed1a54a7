#include "geo/forms/types.h"

#include "base/text.h"

enum { POINT = 1, LINE = 2, POLYGON = 3 };

static const pcf_wk_type types[] = {
    {"Point", POINT, PCF_WK_VERTEX},
    {"LineString", LINE, PCF_WK_VERTICES},
    {"Polygon", POLYGON, PCF_WK_RINGS, LINE, true},
    {"MultiPoint", 4, PCF_WK_PARTS, POINT},
    {"MultiLineString", 5, PCF_WK_PARTS, LINE},
    {"MultiPolygon", 6, PCF_WK_PARTS, POLYGON},
    {"GeometryCollection", 7, PCF_WK_PARTS},
    {"GeomCollection", 7, PCF_WK_PARTS},
    {"CircularString", 8, PCF_WK_ARCS},
    {"CompoundCurve", 9, PCF_WK_PIECES, LINE},
    {"CurvePolygon", 10, PCF_WK_RINGS, LINE},
    {"MultiCurve", 11, PCF_WK_PARTS, LINE},
    {"MultiSurface", 12, PCF_WK_PARTS, POLYGON},
    {"PolyhedralSurface", 15, PCF_WK_PARTS, POLYGON},
    {"TIN", 16, PCF_WK_PARTS, POLYGON},
    {"Triangle", 17, PCF_WK_RINGS, LINE, true},
};

const pcf_wk_type *pcf_wk_type_of_code(uint32_t code)
{
    for (size_t i = 0; i < PCF_COUNT(types); i++)
        if (types[i].code == code)
            return &types[i];
    return NULL;
}

const pcf_wk_type *pcf_wk_type_of_name(const char *name, size_t size)
{
    for (size_t i = 0; i < PCF_COUNT(types); i++)
        if (pcf_text_is(name, size, types[i].name))
            return &types[i];
    return NULL;
}

static bool is_curve(const pcf_wk_type *type)
{
    return type->content == PCF_WK_VERTICES || type->content == PCF_WK_ARCS || type->content == PCF_WK_PIECES;
}

bool pcf_wk_begin(pcf_feature_reading *reading, const pcf_wk_type *type, pcf_wk_content within, int depth,
                  size_t offset)
{
    pcf_reading_require(reading, type, offset, "a geometry type is expected");
    pcf_reading_require(reading, depth <= PCF_FEATURE_MOST_DEPTH, offset, "collections are nested too deeply");
    return type && pcf_reading_require(reading, within == PCF_WK_PARTS || is_curve(type), offset, "a line is expected");
}

void pcf_wk_add(pcf_feature_reading *reading, const pcf_wk_type *type, size_t index, pcf_xyz vertex, size_t offset)
{
    /* That is how an empty point is written in WKB. */
    if (type->content == PCF_WK_VERTEX && isnan(vertex.x) && isnan(vertex.y))
        return;
    pcf_reading_add(reading, vertex, offset);
    if (type->content == PCF_WK_ARCS && index > 0 && index % 2 == 0)
        pcf_reading_bend(reading);
}

void pcf_wk_end(pcf_feature_reading *reading, const pcf_wk_type *type, pcf_wk_content within, size_t count,
                size_t offset)
{
    bool lacks_end = type->content == PCF_WK_ARCS && count > 0 && count % 2 == 0;
    if (!pcf_reading_require(reading, !lacks_end, offset, "the last point of an arc is missing"))
        return;
    if (type->content == PCF_WK_VERTEX)
        pcf_feature_end_part(reading->feature, PCF_PART_POINT);
    else if (type->content == PCF_WK_RINGS)
        pcf_feature_end_part(reading->feature, PCF_PART_POLYGON);
    else if (is_curve(type) && within == PCF_WK_PARTS)
        pcf_feature_end_part(reading->feature, PCF_PART_LINE);
    else if (within == PCF_WK_RINGS)
        pcf_feature_end_ring(reading->feature);
}
