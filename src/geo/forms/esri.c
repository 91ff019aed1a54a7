/* The geometries of ArcGIS's REST API. */
#include "base/text.h"
#include "geo/crs_name.h"
#include "geo/forms/object.h"
#include "geo/forms/rings.h"

enum { X, Y, Z, POINTS, PATHS, CURVE_PATHS, RINGS, CURVE_RINGS, XMIN, YMIN, XMAX, YMAX, HAS_Z, HAS_M, CRS, MEMBERS };
static const char *const names[] = {
    "x",    "y",    "z",    "points", "paths", "curvePaths",       "rings", "curveRings", "xmin",
    "ymin", "xmax", "ymax", "hasZ",   "hasM",  "spatialReference", NULL};

static double number_at(pcf_feature_json *json, const char *value)
{
    return value ? pcf_object_number(pcf_object_at(json, value)) : NAN;
}

static void take_crs(pcf_feature_json *json)
{
    enum { LATEST_WKID, WKID, WKT, WKT2, COUNT };
    const char *found[COUNT];
    pcf_buf *crs = &json->reading->notes->crs;
    pcf_object_find(found, json, (const char *const[]){"latestWkid", "wkid", "wkt", "wkt2", NULL});
    double number = number_at(json, found[LATEST_WKID] ? found[LATEST_WKID] : found[WKID]);
    pcf_crs_name_of_number(crs, number > 0 && number < INT32_MAX ? (int64_t)number : 0);
    const char *wkt = found[WKT2] ? found[WKT2] : found[WKT];
    if (crs->size > 0 || !wkt)
        return;
    pcf_value text = pcf_json_value(&pcf_object_at(json, wkt)->lexer, true);
    if (pcf_object_require(json, text.type == PCF_TEXT, "'wkt' is not text"))
        pcf_buf_add(crs, text.bytes, text.size);
}

/* {"c": [end, on the arc]} or {"b": [end, control, control]}. */
static void take_curve(pcf_feature_json *json, bool has_z)
{
    const char *start = json->lexer.at;
    const char *found[2];
    const char *positions[3];
    pcf_object_find(found, json, (const char *const[]){"c", "b", NULL});
    const char *end = json->lexer.at;
    size_t wanted = found[0] ? 2 : 3;
    size_t count = 0;
    if (!pcf_object_require(
            pcf_object_at(json, start), found[0] || found[1],
            "a curve is not a circular arc (c) or a Bezier curve (b): export the data without true curves"))
        return;
    for (pcf_object_at(json, found[0] ? found[0] : found[1]); pcf_object_next_item(json, count); count++) {
        if (count < wanted)
            positions[count] = json->lexer.at;
        pcf_json_skip(&json->lexer);
    }
    bool is_whole = count == wanted;
    for (size_t i = 1; is_whole && i <= count; i++)
        is_whole = pcf_object_add_position(pcf_object_at(json, positions[i % count]), has_z && i == count);
    if (!pcf_object_require(pcf_object_at(json, start), is_whole, "a curve has the wrong number of points"))
        return;
    if (found[0])
        pcf_reading_bend(json->reading);
    else
        pcf_reading_ease(json->reading);
    pcf_object_at(json, end);
}

static void take_path(pcf_feature_json *json, bool has_z)
{
    bool has_start = false;
    for (size_t i = 0; pcf_object_next_item(json, i); i++) {
        if (has_start && pcf_json_peek(&json->lexer) == '{')
            take_curve(json, has_z);
        else
            has_start |= pcf_object_add_position(json, has_z);
    }
}

static void take_parts(pcf_feature_json *json, pcf_part_kind kind, bool has_z)
{
    pcf_feature *feature = json->reading->feature;
    size_t first = pcf_feature_part_count(feature);
    for (size_t i = 0; pcf_object_next_item(json, i); i++) {
        if (kind == PCF_PART_POINT)
            pcf_object_add_position(json, has_z);
        else
            take_path(json, has_z);
        pcf_feature_end_part(feature, kind);
    }
    if (kind == PCF_PART_POLYGON && pcf_reading_ok(json->reading))
        pcf_rings_gather(feature, first);
}

static void take_point(pcf_feature_json *json, const char *const found[MEMBERS])
{
    pcf_xyz point;
    for (int axis = 0; axis < 3; axis++)
        point.at[axis] = number_at(json, found[X + axis]);
    if (!isnan(point.x))
        pcf_reading_add(json->reading, point, (size_t)(found[X] - json->text));
    pcf_feature_end_part(json->reading->feature, PCF_PART_POINT);
}

static void take_envelope(pcf_feature_json *json, const char *const found[MEMBERS])
{
    static const int corners[][2] = {{XMIN, YMIN}, {XMIN, YMAX}, {XMAX, YMAX}, {XMAX, YMIN}, {XMIN, YMIN}};
    bool is_empty = isnan(number_at(json, found[XMIN]));
    for (size_t i = 0; !is_empty && i < PCF_COUNT(corners); i++) {
        double x = number_at(json, found[corners[i][0]]);
        pcf_reading_add(json->reading, pcf_xyz_of(x, number_at(json, found[corners[i][1]]), NAN),
                        (size_t)(found[XMIN] - json->text));
    }
    pcf_feature_end_part(json->reading->feature, PCF_PART_POLYGON);
}

/* An empty geometry may be `{}`, or have null for its coordinates; a feature without one has just its `attributes`. */
static bool is_empty(pcf_feature_json *json)
{
    enum { NULL_SIGNS = 4 };
    static const char *const signs[] = {"x", "xmin", "coordinates", "geometry", "attributes", "spatialReference"};
    size_t count = 0;
    bool has_sign = false;
    for (pcf_json_accept(&json->lexer, '{'); pcf_json_more(&json->lexer, count, '}'); count++) {
        pcf_value name = pcf_json_name(&json->lexer);
        size_t i = 0;
        while (i < PCF_COUNT(signs) && !pcf_text_is(name.bytes, name.size, signs[i]))
            i++;
        pcf_json_colon(&json->lexer);
        has_sign |= i < PCF_COUNT(signs) && (i >= NULL_SIGNS || pcf_json_peek(&json->lexer) == 'n');
        pcf_json_skip(&json->lexer);
    }
    return count == 0 || has_sign;
}

bool pcf_read_esri(pcf_feature_json *json)
{
    static const struct {
        int member;
        pcf_part_kind kind;
    } lists[] = {{POINTS, PCF_PART_POINT},
                 {CURVE_PATHS, PCF_PART_LINE},
                 {PATHS, PCF_PART_LINE},
                 {CURVE_RINGS, PCF_PART_POLYGON},
                 {RINGS, PCF_PART_POLYGON}};
    const char *start = json->lexer.at;
    const char *found[MEMBERS];
    pcf_object_find(found, json, names);
    if (found[CRS])
        take_crs(pcf_object_at(json, found[CRS]));
    /* A query's reply says `hasZ` once, for all its features. */
    bool has_m = found[HAS_M] ? *found[HAS_M] == 't' : json->reading->notes->has_measures_alone;
    bool has_z = found[HAS_Z] ? *found[HAS_Z] == 't' : !has_m;
    for (size_t i = 0; i < PCF_COUNT(lists); i++) {
        if (found[lists[i].member]) {
            take_parts(pcf_object_at(json, found[lists[i].member]), lists[i].kind, has_z);
            return true;
        }
    }
    if (found[X])
        take_point(json, found);
    else if (found[XMIN])
        take_envelope(json, found);
    return found[X] || found[XMIN] || is_empty(pcf_object_at(json, start));
}
