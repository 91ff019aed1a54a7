/* GeoJSON's geometries, features and collections. An object that is none of them is tried as Esri's. */
#include "base/text.h"
#include "geo/crs.h"
#include "geo/forms/object.h"

enum { TYPE, COORDINATES, GEOMETRY, GEOMETRIES, FEATURES, CRS, MEMBERS };
static const char *const names[] = {"type", "coordinates", "geometry", "geometries", "features", "crs", NULL};

static const struct geometry_type {
    const char *name;
    pcf_part_kind kind;
    bool is_multiple;
} types[] = {
    {"Point", PCF_PART_POINT, false},     {"MultiPoint", PCF_PART_POINT, true},
    {"LineString", PCF_PART_LINE, false}, {"MultiLineString", PCF_PART_LINE, true},
    {"Polygon", PCF_PART_POLYGON, false}, {"MultiPolygon", PCF_PART_POLYGON, true},
};

static void take_ring(pcf_feature_json *json)
{
    for (size_t i = 0; pcf_object_next_item(json, i); i++)
        pcf_object_add_position(json, true);
    pcf_feature_end_ring(json->reading->feature);
}

static void take_part(pcf_feature_json *json, pcf_part_kind kind)
{
    if (kind == PCF_PART_POINT)
        pcf_object_add_position(json, true);
    else if (kind == PCF_PART_LINE)
        take_ring(json);
    for (size_t i = 0; kind == PCF_PART_POLYGON && pcf_object_next_item(json, i); i++)
        take_ring(json);
    pcf_feature_end_part(json->reading->feature, kind);
}

static void take_coordinates(pcf_feature_json *json, const struct geometry_type *type)
{
    pcf_buf *likely_crs = &json->reading->notes->likely_crs;
    if (likely_crs->size == 0)
        pcf_buf_puts(likely_crs, PCF_LONGITUDE_LATITUDE);
    if (!type->is_multiple)
        take_part(json, type->kind);
    for (size_t i = 0; type->is_multiple && pcf_object_next_item(json, i); i++)
        take_part(json, type->kind);
}

/* The member of 2008: {"type": "name", "properties": {"name": ...}}, or before that a `code`. */
static void take_crs(pcf_feature_json *json)
{
    const char *properties = NULL;
    const char *found[2] = {0};
    if (pcf_json_peek(&json->lexer) == '"')
        found[0] = json->lexer.at;
    else
        pcf_object_find(&properties, json, (const char *const[]){"properties", NULL});
    if (properties)
        pcf_object_find(found, pcf_object_at(json, properties), (const char *const[]){"name", "code", NULL});
    const char *name = found[0] ? found[0] : found[1];
    if (!pcf_object_require(json, name, "'crs' does not name a coordinate system"))
        return;
    pcf_value value = pcf_json_value(&pcf_object_at(json, name)->lexer, true);
    pcf_buf_clear(&json->reading->notes->crs);
    if (pcf_object_require(json, value.type == PCF_TEXT, "'crs' does not name a coordinate system"))
        pcf_buf_add(&json->reading->notes->crs, value.bytes, value.size);
}

static void take_object(pcf_feature_json *json, int depth);

/* False if it is not GeoJSON. Esri's features have a `geometry` too, but no `type`. */
static bool take_members(pcf_feature_json *json, const char *const found[MEMBERS], int depth)
{
    pcf_value type = found[TYPE] ? pcf_json_value(&pcf_object_at(json, found[TYPE])->lexer, true) : (pcf_value){0};
    size_t size = type.type == PCF_TEXT ? type.size : 0;
    for (size_t i = 0; size > 0 && i < PCF_COUNT(types); i++) {
        if (!pcf_text_is(type.bytes, size, types[i].name))
            continue;
        if (found[COORDINATES])
            take_coordinates(pcf_object_at(json, found[COORDINATES]), &types[i]);
        return found[COORDINATES];
    }
    const char *list = found[GEOMETRIES] ? found[GEOMETRIES] : found[FEATURES];
    if (found[GEOMETRY])
        take_object(pcf_object_at(json, found[GEOMETRY]), depth + 1);
    else if (list)
        for (size_t i = 0; pcf_object_next_item(i == 0 ? pcf_object_at(json, list) : json, i); i++)
            take_object(json, depth + 1);
    else
        return size > 0 && pcf_text_is(type.bytes, size, "Feature");
    return true;
}

static void take_object(pcf_feature_json *json, int depth)
{
    const char *found[MEMBERS];
    if (pcf_json_peek(&json->lexer) == 'n') {
        pcf_json_skip(&json->lexer);
        return;
    }
    const char *start = json->lexer.at;
    pcf_object_require(json, depth <= PCF_FEATURE_MOST_DEPTH, "collections are nested too deeply");
    pcf_object_find(found, json, names);
    const char *end = json->lexer.at;
    if (found[CRS] && pcf_reading_ok(json->reading))
        take_crs(pcf_object_at(json, found[CRS]));
    if (pcf_reading_ok(json->reading) && !take_members(json, found, depth) &&
        !pcf_read_esri(pcf_object_at(json, start)))
        pcf_object_require(
            pcf_object_at(json, start), false,
            "a geometry is expected: a known 'type' with 'coordinates', or 'x', 'points', 'paths' or 'rings'");
    pcf_object_at(json, end);
}

void pcf_read_json_feature(pcf_feature_reading *reading, const char *text, size_t size)
{
    pcf_feature_json json = {reading, text, pcf_json_lexer_of(text, size)};
    json.lexer.loose_strings = true;
    reading->form = "GeoJSON or Esri JSON";
    reading->unit = "character";
    take_object(&json, 0);
    pcf_json_end(&json.lexer);
    pcf_object_require(&json, true, NULL);
    pcf_json_lexer_free(&json.lexer);
}
