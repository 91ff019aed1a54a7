/* `globalOrigin` plays no part: the engine applies it to a geographic coordinate system, never to `ecefLocation`. */
#include "imodel/geometry/location.h"

#include "base/number.h"
#include "imodel/geometry/setting.h"

static const pcf_scene_setting UNITS = {"dgn_Db", "Units"};

/* Axes that span less of a square metre than this are no frame. */
static const double LEAST_AREA = 1e-6;

typedef struct reading {
    pcf_imodel *imodel;
    pcf_diags *diags;
    const char *json;
    bool is_understood;
} reading;

/* A point is a list or has x, y and z. We parse the digits, since releases of SQLite round them differently. */
static pcf_status read_triple(pcf_xyz *out, reading *in, const char *member, const char *const names[3],
                              const char *if_absent)
{
    for (int i = 0; i < 3; i++) {
        const char *text = NULL;
        PCF_TRY(pcf_db_text(&text, pcf_imodel_arena(in->imodel), in->imodel, in->diags,
                            "SELECT coalesce(it->'$[%d]', it->%Q, %Q) FROM (SELECT %Q->%Q it)", i, names[i], if_absent,
                            in->json, member));
        in->is_understood &= text && pcf_parse_real(&out->at[i], text, strlen(text));
    }
    return PCF_OK;
}

static pcf_status read_point(pcf_xyz *out, reading *in, const char *member)
{
    return read_triple(out, in, member, (const char *const[]){"x", "y", "z"}, NULL);
}

static pcf_status holds(bool *out, reading *in, const char *condition)
{
    int64_t truth = 0;
    PCF_TRY(pcf_db_int(&truth, in->imodel, in->diags, "SELECT %s FROM (SELECT %Q it)", condition, in->json));
    *out = truth != 0;
    return PCF_OK;
}

/* Where both vectors are given, they go before the orientation. */
static pcf_status read_axes(pcf_frame *earth, reading *in)
{
    bool given = false;
    pcf_xyz x = {0};
    pcf_xyz y = {0};
    PCF_TRY(holds(&given, in, "it->'xVector' NOT NULL AND it->'yVector' NOT NULL"));
    if (!given)
        return PCF_OK;
    PCF_TRY(read_point(&x, in, "xVector"));
    PCF_TRY(read_point(&y, in, "yVector"));
    pcf_xyz z = pcf_xyz_cross(x, y);
    in->is_understood &= pcf_xyz_length(z) > LEAST_AREA && isfinite(pcf_xyz_length(z));
    if (in->is_understood)
        *earth = pcf_frame_of_axes(earth->origin, x, y, pcf_xyz_unit(z));
    return PCF_OK;
}

static pcf_status parse(pcf_location *out, pcf_imodel *imodel, const char *json, pcf_diags *diags)
{
    *out = (pcf_location){.json = json};
    if (!json)
        return PCF_OK;
    reading in = {imodel, diags, json, false};
    pcf_xyz origin = {0};
    pcf_xyz angles = {0};
    PCF_TRY(holds(&in.is_understood, &in, "json_type(it, '$.orientation') IN ('object', 'null')"));
    PCF_TRY(read_point(&origin, &in, "origin"));
    PCF_TRY(read_triple(&angles, &in, "orientation", (const char *const[]){"yaw", "pitch", "roll"}, "0"));
    out->earth = pcf_frame_of(origin, angles);
    PCF_TRY(read_axes(&out->earth, &in));
    PCF_TRY(holds(&out->is_fixed, &in,
                  "(SELECT 1 FROM json_each(it) WHERE key NOT IN"
                  " ('origin', 'orientation', 'cartographicOrigin', 'xVector', 'yVector'))"));
    /* The centre of the earth is the engine's way to say "nowhere". */
    bool is_nowhere = pcf_xyz_length(origin) == 0;
    out->kind = !in.is_understood || (is_nowhere && out->is_fixed) ? PCF_PLACED_UNREADABLY
                : is_nowhere                                       ? PCF_UNPLACED
                                                                   : PCF_PLACED;
    return PCF_OK;
}

static pcf_status has_setting(bool *out, pcf_imodel *imodel, const char *name, pcf_diags *diags)
{
    return PCF_DB_EXISTS(out, imodel, diags, "SELECT 1 FROM be_Prop WHERE Namespace = 'dgn_Db' AND Name = ?",
                         pcf_text(name));
}

pcf_status pcf_location_read(pcf_location *out, pcf_imodel *imodel, pcf_diags *diags)
{
    const char *units = NULL;
    const char *json = NULL;
    bool has_units = false;
    PCF_TRY(pcf_scene_setting_get(&units, imodel, UNITS, diags));
    PCF_TRY(
        pcf_db_text(&json, pcf_imodel_arena(imodel), imodel, diags, "SELECT nullif(%Q->'ecefLocation','null')", units));
    PCF_TRY(parse(out, imodel, json, diags));
    PCF_TRY(has_setting(&has_units, imodel, UNITS.name, diags));
    PCF_TRY(has_setting(&out->has_projection, imodel, "DgnGCS", diags));
    if ((has_units && !units) || (out->has_projection && out->kind == PCF_UNPLACED))
        out->kind = PCF_PLACED_UNREADABLY;
    out->is_fixed |= out->has_projection || out->kind == PCF_PLACED_UNREADABLY;
    return PCF_OK;
}

static pcf_status store(pcf_imodel *imodel, const char *location, pcf_diags *diags)
{
    const char *units = NULL;
    PCF_TRY(pcf_scene_setting_get(&units, imodel, UNITS, diags));
    PCF_TRY(pcf_db_text(&units, pcf_imodel_arena(imodel), imodel, diags,
                        "SELECT json_set(coalesce(%Q,'{}'),'$.ecefLocation',json(%Q))", units, location));
    return pcf_scene_setting_put(imodel, UNITS, units, diags);
}

pcf_status pcf_location_write(pcf_imodel *imodel, const pcf_geolocation *origin, pcf_diags *diags)
{
    pcf_xyz point = pcf_earth_point(origin);
    pcf_xyz angles = pcf_earth_angles(origin);
    pcf_buf json = {0};
    pcf_scene_json_fill(&json,
                        "{\"origin\":[?,?,?],\"orientation\":{\"yaw\":?,\"pitch\":?,\"roll\":?},"
                        "\"cartographicOrigin\":{\"longitude\":?,\"latitude\":?,\"height\":?}}",
                        (double[]){point.x, point.y, point.z, angles.x, angles.y, angles.z,
                                   pcf_radians(origin->longitude), pcf_radians(origin->latitude), origin->height});
    const char *location = pcf_buf_text(&json);
    pcf_status status = json.failed ? pcf_nomem(diags) : store(imodel, location, diags);
    pcf_buf_free(&json);
    return status;
}

static pcf_scene_setting note_of(int64_t subject, pcf_location_use use)
{
    return (pcf_scene_setting){PCF_SCENE_NOTES, use == PCF_CARRIED_INTO ? "CarriedInto" : "MappedInto", subject};
}

pcf_status pcf_location_noted(pcf_location *out, pcf_imodel *imodel, int64_t subject, pcf_location_use use,
                              pcf_diags *diags)
{
    const char *json = NULL;
    PCF_TRY(pcf_scene_setting_get(&json, imodel, note_of(subject, use), diags));
    return parse(out, imodel, json, diags);
}

pcf_status pcf_location_note(pcf_imodel *imodel, int64_t subject, pcf_location_use use, const pcf_location *location,
                             pcf_diags *diags)
{
    return pcf_scene_setting_put(imodel, note_of(subject, use), location ? location->json : NULL, diags);
}
