/* A row's placement and shapes: read, checked and written as a geometry stream.
 *
 * Null spreads as it does in SQL: a null in a shape leaves that shape out, and a null in the position leaves out all
 * of them. A null angle, colour, transparency or list of holes is just not there. */
#include "shapes/shapes.h"

#include <assert.h>
#include <stdlib.h>

#include "base/text.h"
#include "connector/forms.h"
#include "shapes/place.h"

const char *const pcf_geometry_paths[PCF_GEOMETRY_COLUMNS] = {
    "Origin.X",  "Origin.Y",  "Origin.Z",   "Yaw",        "Pitch",      "Roll",          "BBoxLow.X",
    "BBoxLow.Y", "BBoxLow.Z", "BBoxHigh.X", "BBoxHigh.Y", "BBoxHigh.Z", "GeometryStream"};

pcf_shaper *pcf_shaper_new(const pcf_connector *connector, const pcf_dmo *dmo)
{
    pcf_shaper *shaper = calloc(1, sizeof *shaper);
    if (!shaper)
        return NULL;
    pcf_geolocation origin = {connector->location.latitude, connector->location.longitude, connector->location.height};
    shaper->dmo = dmo;
    shaper->earth = pcf_earth_frame(&origin);
    shaper->ground_height = origin.height;
    shaper->location = shaper->earth.origin;
    shaper->spread = pcf_spread_empty();
    return shaper;
}

/* A placement cannot stretch its shapes, so only its origin follows a frame that does. */
void pcf_shaper_carry_into(pcf_shaper *shaper, const pcf_frame *earth)
{
    pcf_frame from_earth = pcf_frame_inverse(earth);
    pcf_frame squared = pcf_frame_squared(earth);
    pcf_frame squarely_from_earth = pcf_frame_inverse(&squared);
    shaper->location = earth->origin;
    shaper->carries = true;
    shaper->carry = pcf_frame_compose(&from_earth, &shaper->earth);
    shaper->turn = pcf_frame_compose(&squarely_from_earth, &shaper->earth);
}

void pcf_shaper_adopt(pcf_shaper *shaper, const pcf_frame *earth)
{
    shaper->earth = pcf_frame_squared(earth);
    shaper->location = earth->origin;
    if (!pcf_frames_agree(&shaper->earth, earth))
        pcf_shaper_carry_into(shaper, earth);
}

void pcf_shaper_free(pcf_shaper *shaper)
{
    if (!shaper)
        return;
    pcf_feature_free(&shaper->feature);
    pcf_feature_notes_free(&shaper->notes);
    pcf_stream_free(&shaper->stream);
    pcf_buf_free(&shaper->points);
    pcf_buf_free(&shaper->ends);
    pcf_buf_free(&shaper->indices);
    pcf_buf_free(&shaper->scratch);
    pcf_feature_free(&shaper->outline);
    pcf_buf_free(&shaper->phrase);
    free(shaper);
}

const char *pcf_color_parse(uint32_t *out, const pcf_value *value)
{
    static const char why[] = "is not a color in the form #rrggbb";
    if (value->type != PCF_TEXT)
        return why;
    const char *text = value->bytes;
    size_t size = value->size;
    pcf_text_trim(&text, &size);
    return pcf_color_of_text(out, text, size) ? NULL : why;
}

static bool out_of_memory(const pcf_shaper *shaper)
{
    return shaper->reader.out_of_memory || shaper->points.failed || shaper->ends.failed || shaper->indices.failed ||
           shaper->scratch.failed || pcf_feature_failed(&shaper->outline) || shaper->phrase.failed;
}

bool pcf_shaper_is_whole(const pcf_shaper *shaper)
{
    return pcf_read_ok(&shaper->reader) && !out_of_memory(shaper);
}

void pcf_shaper_require(pcf_shaper *shaper, bool condition, pcf_slot slot, const char *why)
{
    if (!condition && pcf_shaper_is_whole(shaper))
        pcf_read_reject(&shaper->reader, slot, why);
}

void pcf_shaper_require_size(pcf_shaper *shaper, double size, pcf_slot slot)
{
    pcf_shaper_require(shaper, size >= PCF_MIN_LENGTH, slot,
                       size > 0 ? "is less than a micrometer" : "is not greater than zero");
}

/* 0 if there is none. The engine keeps five bits of it. */
static uint32_t read_weight(pcf_shaper *shaper, pcf_slot slot)
{
    enum { HEAVIEST = 31 };
    if (!pcf_read_has(&shaper->reader, slot))
        return 0;
    double pixels = pcf_shape_number(&shaper->reader, slot);
    pcf_shaper_require(shaper, pixels >= 0, slot, "is negative, but a width in pixels must be zero or more");
    return (uint32_t)fmin(fmax(round(pixels), 1), HEAVIEST);
}

bool pcf_shaper_start(pcf_shaper *shaper, const pcf_shape_spec *shape)
{
    return pcf_shaper_start_weighted(shaper, shape, PCF_NO_SLOT);
}

bool pcf_shaper_start_weighted(pcf_shaper *shaper, const pcf_shape_spec *shape, pcf_slot weight)
{
    pcf_shape_reader *reader = &shaper->reader;
    if (!pcf_shaper_is_whole(shaper))
        return false;
    pcf_look look = {.weight = read_weight(shaper, weight)};
    pcf_slot color = pcf_read_has(reader, shape->color) ? shape->color : shaper->dmo->color;
    if (pcf_read_has(reader, color)) {
        const char *why = pcf_color_parse(&look.color, &reader->values[color]);
        pcf_shaper_require(shaper, !why, color, why);
        look.has_color = true;
    }
    if (pcf_read_has(reader, shape->transparency))
        look.transparency = pcf_shape_number(reader, shape->transparency);
    pcf_shaper_require(shaper, look.transparency >= 0 && look.transparency <= 1, shape->transparency,
                       "is not a transparency from 0 (opaque) to 1");
    if (!pcf_shaper_is_whole(shaper))
        return false;
    pcf_stream_look(&shaper->stream, &look);
    return true;
}

static void (*const drawers[])(pcf_shaper *, const pcf_shape_spec *) = {
#define SHAPE(name, ...) pcf_draw_##name,
#include "connector/shapes.def"
#undef SHAPE
};

static void add_shapes(pcf_shaper *shaper)
{
    pcf_stream_begin(&shaper->stream);
    for (size_t i = 0; i < shaper->dmo->shapes.count && !shaper->reader.flaw->why; i++) {
        const pcf_shape_spec *shape = &shaper->dmo->shapes.at[i];
        assert(shape->kind < PCF_COUNT(drawers));
        shaper->reader.met_null = false;
        pcf_buf_clear(&shaper->points);
        pcf_buf_clear(&shaper->ends);
        pcf_buf_clear(&shaper->indices);
        if (pcf_read_condition(&shaper->reader, shape->where))
            drawers[shape->kind](shaper, shape);
        pcf_degree_signs_add(&shaper->shape_signs, (const pcf_xyz *)shaper->points.data,
                             shaper->points.size / sizeof(pcf_xyz));
    }
}

static pcf_xyz read_origin(pcf_shaper *shaper, const pcf_placement_spec *placement)
{
    pcf_shape_reader *reader = &shaper->reader;
    if (placement->latitude == PCF_NO_SLOT) {
        double x = pcf_read_length(reader, placement->x);
        double y = pcf_read_length(reader, placement->y);
        return pcf_xyz_of(x, y, pcf_read_length(reader, placement->z));
    }
    pcf_geolocation place;
    place.latitude = pcf_shape_number(reader, placement->latitude);
    place.longitude = pcf_shape_number(reader, placement->longitude);
    place.height =
        placement->height == PCF_NO_SLOT ? shaper->ground_height : pcf_read_length(reader, placement->height);
    pcf_shaper_require(shaper, fabs(place.latitude) <= 90, placement->latitude,
                       "is not a latitude from -90 to 90 degrees");
    pcf_shaper_require(shaper, fabs(place.longitude) <= 180, placement->longitude,
                       "is not a longitude from -180 to 180 degrees");
    pcf_xyz point = pcf_earth_point(&place);
    if (pcf_read_ok(reader))
        pcf_spread_add(&shaper->spread, point, shaper->location);
    return pcf_frame_undo(&shaper->earth, point);
}

static pcf_xyz read_angles(pcf_shape_reader *reader, const pcf_placement_spec *placement)
{
    const pcf_slot slots[] = {placement->yaw, placement->pitch, placement->roll};
    pcf_xyz angles = pcf_xyz_of(0, 0, 0);
    for (size_t i = 0; i < PCF_COUNT(slots); i++)
        if (pcf_read_has(reader, slots[i]))
            angles.at[i] = fmod(pcf_shape_number(reader, slots[i]), 360);
    return angles;
}

static pcf_status read_placement(pcf_xyz *origin, pcf_xyz *angles, pcf_shaper *shaper)
{
    const pcf_placement_spec *placement = &shaper->dmo->placement;
    bool is_mapped = pcf_placement_is_mapped(placement);
    if (is_mapped)
        PCF_TRY(pcf_place_on_earth(shaper));
    else
        *origin = read_origin(shaper, placement);
    *angles = read_angles(&shaper->reader, placement);
    if (is_mapped && pcf_read_ok(&shaper->reader))
        pcf_place_in_model(origin, angles, shaper);
    return PCF_OK;
}

static void carry(pcf_xyz *origin, pcf_xyz *angles, const pcf_shaper *shaper)
{
    pcf_frame own = pcf_frame_of(*origin, *angles);
    pcf_frame turned = pcf_frame_compose(&shaper->turn, &own);
    *origin = pcf_frame_apply(&shaper->carry, *origin);
    *angles = pcf_frame_angles(&turned);
}

/* Each number is within the limit, but their sums need not be. */
static void check_reach(pcf_shaper *shaper, pcf_xyz origin, const pcf_range *box)
{
    for (int axis = 0; axis < 3; axis++)
        if (fabs(origin.at[axis]) > PCF_MAX_LENGTH || box->high.at[axis] - box->low.at[axis] > PCF_MAX_LENGTH)
            pcf_read_reject(&shaper->reader, PCF_NO_SLOT,
                            "has geometry that is more than 40,000 km wide or more than 40,000 km from the origin");
}

pcf_status pcf_shaper_build(pcf_value out[PCF_GEOMETRY_COLUMNS], pcf_flaw *flaw, pcf_shaper *shaper, pcf_scan *scan,
                            const pcf_value *values)
{
    const pcf_dmo *dmo = shaper->dmo;
    for (size_t i = 0; i < PCF_GEOMETRY_COLUMNS; i++)
        out[i] = pcf_null();
    *flaw = (pcf_flaw){.slot = PCF_NO_SLOT};
    shaper->reader = (pcf_shape_reader){.scan = scan, .values = values, .flaw = flaw};

    pcf_xyz origin = pcf_xyz_of(0, 0, 0);
    pcf_xyz angles = origin;
    pcf_range box = {origin, origin}; /* A placement with no `geometry` marks a spot. */
    if (dmo->placement.given)
        PCF_TRY(read_placement(&origin, &angles, shaper));
    if (!pcf_read_ok(&shaper->reader))
        return PCF_OK;
    if (shaper->carries)
        carry(&origin, &angles, shaper);
    if (dmo->shapes.count > 0) {
        add_shapes(shaper);
        box = shaper->stream.range;
    }
    if (out_of_memory(shaper))
        return PCF_ERR_NOMEM;
    check_reach(shaper, origin, &box);
    if (flaw->why || pcf_range_is_empty(&box))
        return PCF_OK;

    const pcf_xyz triples[] = {origin, angles, box.low, box.high};
    for (size_t i = 0; i < 3 * PCF_COUNT(triples); i++)
        out[i] = pcf_real(triples[i / 3].at[i % 3]);
    if (dmo->shapes.count > 0 && !pcf_stream_finish(&out[PCF_GEOMETRY_COLUMNS - 1], &shaper->stream))
        return PCF_ERR_NOMEM;
    return PCF_OK;
}
