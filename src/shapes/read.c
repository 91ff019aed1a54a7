/* Numbers, points and lists of them, from a row's values.
 *
 * Lists are JSON arrays of a known depth that hold only numbers, so they are read in place, with no tree. */
#include "shapes/read.h"

#include "base/number.h"
#include "base/read/json.h"
#include "base/text.h"
#include "base/value.h"

void pcf_read_reject(pcf_shape_reader *reader, pcf_slot slot, const char *why)
{
    if (!reader->flaw->why)
        *reader->flaw = (pcf_flaw){.slot = slot, .why = why};
}

void pcf_read_meet_null(pcf_shape_reader *reader, pcf_slot slot)
{
    reader->met_null = true;
    if (!reader->flaw->why && reader->flaw->slot == PCF_NO_SLOT)
        reader->flaw->slot = slot;
}

/* Nothing is converted after a flaw, since the next conversion could overwrite its phrase. */
static bool convert(pcf_value *out, pcf_shape_reader *reader, pcf_slot slot, const pcf_value *value, pcf_target target)
{
    if (reader->flaw->why)
        return false;
    bool ambiguous = false;
    const char *why = pcf_scan_convert(out, &ambiguous, reader->scan, slot, value, target);
    if (why)
        *reader->flaw = (pcf_flaw){slot, why, ambiguous};
    else if (out->type == PCF_NULL)
        pcf_read_meet_null(reader, slot);
    return !why && out->type != PCF_NULL;
}

bool pcf_read_condition(pcf_shape_reader *reader, pcf_slot slot)
{
    if (!pcf_read_has(reader, slot))
        return slot == PCF_NO_SLOT;
    const pcf_value *value = &reader->values[slot];
    if (value->type == PCF_BOOL || value->type == PCF_INT)
        return value->integer != 0;
    if (value->type == PCF_REAL)
        return value->real != 0;
    double number = 0;
    if (value->type == PCF_TEXT && pcf_parse_real(&number, value->bytes, value->size))
        return number != 0;
    pcf_value truth;
    return convert(&truth, reader, slot, value, PCF_TO_BOOL) && truth.integer != 0;
}

static double to_number(pcf_shape_reader *reader, pcf_slot slot, const pcf_value *value)
{
    pcf_value number;
    /* Adding zero turns -0 into 0, so that equal rows give equal bytes. */
    return convert(&number, reader, slot, value, PCF_TO_REAL) ? number.real + 0.0 : 0;
}

static double to_length(pcf_shape_reader *reader, pcf_slot slot, const pcf_value *value)
{
    double length = to_number(reader, slot, value);
    if (fabs(length) <= PCF_MAX_LENGTH)
        return length;
    pcf_read_reject(reader, slot, "is more than 40,000 km, which is the maximum for an iModel (lengths are in meters)");
    return 0;
}

double pcf_shape_number(pcf_shape_reader *reader, pcf_slot slot)
{
    return slot == PCF_NO_SLOT ? 0 : to_number(reader, slot, &reader->values[slot]);
}

double pcf_read_length(pcf_shape_reader *reader, pcf_slot slot)
{
    return slot == PCF_NO_SLOT ? 0 : to_length(reader, slot, &reader->values[slot]);
}

/* A place in the JSON text of one value. After a flaw, every array in it seems to end. */
typedef struct cursor {
    pcf_shape_reader *reader;
    pcf_slot slot;
    const char *malformed; /* The flaw if the text is not what is expected. */
    pcf_json_lexer lexer;
} cursor;

static cursor cursor_on(pcf_shape_reader *reader, pcf_slot slot, const char *malformed)
{
    const pcf_value *value = &reader->values[slot];
    pcf_value text = *value;
    if (value->type != PCF_TEXT && value->type != PCF_JSON)
        text = pcf_text(value->type == PCF_NULL ? "null" : "");
    pcf_text_trim(&text.bytes, &text.size);
    cursor json = {reader, slot, malformed, pcf_json_lexer_of(text.bytes, text.size)};
    json.lexer.loose_numbers = true;
    return json;
}

static bool require(cursor *json, bool condition)
{
    if (!condition)
        pcf_read_reject(json->reader, json->slot, json->malformed);
    return condition;
}

static void finish(cursor *json)
{
    pcf_json_end(&json->lexer);
    require(json, json->lexer.status == PCF_OK);
    json->reader->out_of_memory |= json->lexer.status == PCF_ERR_NOMEM;
    pcf_json_lexer_free(&json->lexer);
}

/* A number, null, or text that may hold a number, as a source such as CSV gives it to json_array(). */
static pcf_value take_scalar(cursor *json)
{
    bool quoted = pcf_json_peek(&json->lexer) == '"';
    pcf_value value = pcf_json_value(&json->lexer, true);
    if (!require(json, json->lexer.status == PCF_OK) || quoted || value.type == PCF_NULL)
        return value;
    double number = 0;
    require(json, value.type == PCF_TEXT && pcf_parse_real(&number, value.bytes, value.size));
    return pcf_real(number);
}

/* Move to item `index` of the array that the cursor is at or in; false at its end. A null has no items. */
static bool next_item(cursor *json, size_t index)
{
    if (json->reader->flaw->why)
        return false;
    if (index == 0 && !pcf_json_accept(&json->lexer, '[')) {
        if (require(json, take_scalar(json).type == PCF_NULL))
            pcf_read_meet_null(json->reader, json->slot);
        return false;
    }
    bool more = pcf_json_more(&json->lexer, index, ']');
    return require(json, json->lexer.status == PCF_OK) && more;
}

static pcf_xyz take_point(cursor *json)
{
    pcf_xyz point = pcf_xyz_of(0, 0, 0);
    size_t count = 0;
    for (; next_item(json, count) && require(json, count < PCF_COUNT(point.at)); count++) {
        pcf_value value = take_scalar(json);
        point.at[count] = to_length(json->reader, json->slot, &value);
    }
    require(json, count >= 2 || json->reader->met_null);
    return point;
}

pcf_xyz pcf_read_point(pcf_shape_reader *reader, pcf_slots slots)
{
    pcf_xyz point = pcf_xyz_of(0, 0, 0);
    if (slots.count == 1) {
        cursor json = cursor_on(reader, slots.first, "is not a valid point, such as [1, 2, 3]");
        point = take_point(&json);
        finish(&json);
        return point;
    }
    for (size_t i = 0; i < slots.count && i < PCF_COUNT(point.at); i++)
        point.at[i] = pcf_read_length(reader, slots.first + (pcf_slot)i);
    return point;
}

static const char NOT_POINTS[] = "is not a valid list of points, such as [[0, 0], [4, 0], [4, 3]]";

static void take_points(pcf_buf *points, cursor *json)
{
    for (size_t i = 0; next_item(json, i); i++) {
        pcf_xyz point = take_point(json);
        pcf_buf_add(points, &point, sizeof point);
    }
}

void pcf_read_points(pcf_buf *points, pcf_shape_reader *reader, pcf_slot slot)
{
    cursor json = cursor_on(reader, slot, NOT_POINTS);
    take_points(points, &json);
    finish(&json);
}

static void take_ring(pcf_feature *polygon, cursor *json)
{
    take_points(&polygon->vertices, json);
    size_t end = pcf_feature_vertex_count(polygon);
    pcf_buf_add(&polygon->ends, &end, sizeof end);
}

void pcf_read_rings(pcf_feature *polygon, pcf_shape_reader *reader, pcf_slot slot, bool several)
{
    static const char not_rings[] = "is not a list of outlines, such as [[[1, 1], [2, 1], [2, 2]]]";
    cursor json = cursor_on(reader, slot, several ? not_rings : NOT_POINTS);
    if (!several)
        take_ring(polygon, &json);
    for (size_t i = 0; several && next_item(&json, i); i++)
        take_ring(polygon, &json);
    finish(&json);
}

static void take_face(pcf_buf *indices, cursor *json, size_t point_count)
{
    pcf_shape_reader *reader = json->reader;
    size_t count = 0;
    for (; next_item(json, count); count++) {
        pcf_value value = take_scalar(json);
        double index = to_number(reader, json->slot, &value);
        if (!pcf_read_ok(reader) || !require(json, index == floor(index)))
            continue;
        if (index < 0 || index >= (double)point_count)
            pcf_read_reject(reader, json->slot, "has a point number that does not exist (the first point is number 0)");
        else
            pcf_buf_add(indices, &(int32_t){(int32_t)index + 1}, sizeof(int32_t));
    }
    if (count < 3 && !reader->met_null)
        pcf_read_reject(reader, json->slot, "has a face with fewer than three corners");
    pcf_buf_add(indices, &(int32_t){0}, sizeof(int32_t));
}

void pcf_read_faces(pcf_buf *indices, pcf_shape_reader *reader, pcf_slot slot, size_t point_count)
{
    cursor json =
        cursor_on(reader, slot, "is not a list of faces with whole point numbers, such as [[0, 1, 2], [0, 2, 3]]");
    for (size_t i = 0; next_item(&json, i); i++)
        take_face(indices, &json, point_count);
    finish(&json);
}
