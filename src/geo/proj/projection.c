/* From one system to WGS84, by the operations that PROJ's own cs2cs would choose. */
#include "geo/proj/projection.h"

#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "geo/proj/shifts.h"

/* Degrees. A country often carries one zone of a projection far beyond the area that is meant for it. */
static const double AREA_MARGIN = 25;
/* Metres. Further out than half the equator, a projection may wrap round and give a place that looks right. */
static const double SURELY_UNWRAPPED = 2.004e7;

struct pcf_projection {
    pcf_arena arena;
    const char *title;
    PJ *operation;
    bool is_geographic, is_projected, has_heights;
    double unit; /* Of x and y, in metres or degrees. */
    pcf_proj_area area;
    pcf_shifts shifts;
};

/* The system of x and y: without heights that are joined to it, or a datum shift that it is bound to. */
static void study(pcf_projection *projection, const pcf_proj_context *context, const PJ *crs)
{
    PJ_TYPE type = pcf_proj.proj_get_type(crs);
    if (type == PJ_TYPE_BOUND_CRS || type == PJ_TYPE_COMPOUND_CRS) {
        PJ *inner = type == PJ_TYPE_BOUND_CRS ? pcf_proj.proj_get_source_crs(context->pj, crs)
                                              : pcf_proj.proj_crs_get_sub_crs(context->pj, crs, 0);
        if (inner)
            study(projection, context, inner);
        projection->has_heights |= type == PJ_TYPE_COMPOUND_CRS;
        pcf_proj.proj_destroy(inner);
        return;
    }
    PJ *axes = pcf_proj.proj_crs_get_coordinate_system(context->pj, crs);
    int count = axes ? pcf_proj.proj_cs_get_axis_count(context->pj, axes) : 0;
    if (count >= 2 && type != PJ_TYPE_ENGINEERING_CRS)
        pcf_proj.proj_cs_get_axis_info(context->pj, axes, 0, NULL, NULL, NULL, &projection->unit, NULL, NULL, NULL);
    pcf_proj.proj_destroy(axes);
    projection->has_heights = count > 2;
    projection->is_projected = type == PJ_TYPE_PROJECTED_CRS;
    projection->is_geographic = type == PJ_TYPE_GEOGRAPHIC_2D_CRS || type == PJ_TYPE_GEOGRAPHIC_3D_CRS;
    projection->unit /= projection->is_geographic ? pcf_radians(1) : 1;
    projection->area = pcf_proj_area_of(context, crs);
}

/* Leaves `operation` NULL if there is none. False when out of memory. */
static bool connect_to_wgs84(pcf_projection *projection, const pcf_proj_context *context, const PJ *from)
{
    PJ *to = pcf_proj.proj_create(context->pj, projection->has_heights ? "EPSG:4979" : "EPSG:4326");
    PJ *as_defined = to ? pcf_proj.proj_create_crs_to_crs_from_pj(context->pj, from, to, NULL, NULL) : NULL;
    if (as_defined)
        projection->operation = pcf_proj.proj_normalize_for_visualization(context->pj, as_defined);
    bool worked = !projection->operation || pcf_shifts_list(&projection->shifts, &projection->arena, context, from, to);
    pcf_proj.proj_destroy(as_defined);
    pcf_proj.proj_destroy(to);
    return worked;
}

/* Without `type=crs`, PROJ takes a string of its own for an operation. */
static const char *as_crs(pcf_arena *arena, const char *definition)
{
    bool is_proj_string = !strpbrk(definition, "[{") && (strstr(definition, "proj=") || strstr(definition, "init="));
    return pcf_arena_printf(arena, "%s%s", definition,
                            is_proj_string && !strstr(definition, "type=crs") ? " +type=crs" : "");
}

static bool is_spelt_as(const char *word, const char *name)
{
    for (; *name; name++)
        if (*name != ' ' && pcf_lower(*name) != pcf_lower(*word++))
            return false;
    return *word == '\0';
}

/* PROJ takes a lone word for any name that has it inside, so that `foo` is Amersfoort. NULL if there is no such. */
static PJ *create(const pcf_proj_context *context, const char *text)
{
    PJ *crs = pcf_proj.proj_create(context->pj, text);
    const char *name = crs ? pcf_proj.proj_get_name(crs) : NULL;
    if (!name || strpbrk(text, " :=[{/_") || is_spelt_as(text, name))
        return crs;
    pcf_proj.proj_destroy(crs);
    return NULL;
}

static const char *fault_of(pcf_projection *projection, const pcf_proj_context *context, bool is_known)
{
    if (is_known && projection->unit == 0)
        return "this system does not define where x and y are on the earth";
    return pcf_arena_printf(&projection->arena, "%s%s%s%s",
                            is_known ? "PROJ cannot convert this system to WGS84" : "PROJ does not know this system",
                            context->complaint[0] ? " (" : "", context->complaint, context->complaint[0] ? ")" : "");
}

/* False when out of memory. */
static bool define(pcf_crs *crs, pcf_proj_context *context, const char *definition)
{
    pcf_projection *projection = crs->projection;
    const char *text = as_crs(&projection->arena, definition);
    if (!text)
        return false;
    context->complaint[0] = '\0';
    PJ *from = create(context, text);
    const char *name = from ? pcf_proj.proj_get_name(from) : NULL;
    bool is_named = name && strcmp(name, "unknown") != 0;
    crs->title = projection->title = pcf_arena_printf(&projection->arena, "'%.100s'", is_named ? name : definition);
    if (from)
        study(projection, context, from);
    crs->is_projected = projection->is_projected;
    bool worked = projection->unit == 0 || connect_to_wgs84(projection, context, from);
    if (!projection->operation)
        crs->fault = fault_of(projection, context, from != NULL);
    pcf_proj.proj_destroy(from);
    return worked && crs->title && (projection->operation || crs->fault);
}

pcf_status pcf_projection_open(pcf_crs *crs, pcf_crs_set *set, const char *definition, const pcf_place *place)
{
    pcf_proj_context *context = set->context;
    if (!context)
        PCF_TRY(pcf_proj_start(&context, place, set->diags));
    set->context = context;
    crs->projection = calloc(1, sizeof *crs->projection);
    return crs->projection && define(crs, context, definition) ? PCF_OK : PCF_ERR_NOMEM;
}

static bool is_in_range(const pcf_projection *projection, pcf_xyz point, PJ_COORD result)
{
    if (!pcf_is_on_globe(result.xyz.x, result.xyz.y) || !isfinite(result.xyz.z))
        return false;
    if (projection->is_geographic)
        return pcf_is_on_globe(point.x * projection->unit, point.y * projection->unit);
    if (projection->is_projected && !pcf_proj_area_holds(&projection->area, result.xyz.x, result.xyz.y, AREA_MARGIN))
        return false;
    if (fmax(fabs(point.x), fabs(point.y)) * projection->unit < SURELY_UNWRAPPED)
        return true;
    PJ_COORD back = pcf_proj.proj_trans(projection->operation, PJ_INV, result);
    return hypot(back.xyz.x - point.x, back.xyz.y - point.y) * projection->unit < 1000;
}

bool pcf_projection_locate(pcf_geolocation *out, pcf_projection *projection, pcf_xyz point)
{
    bool converts_z = projection->has_heights && !isnan(point.z);
    PJ_COORD result = {.v = {point.x, point.y, converts_z ? point.z : 0, HUGE_VAL}};
    result = pcf_proj.proj_trans(projection->operation, PJ_FWD, result);
    if (!is_in_range(projection, point, result)) {
        pcf_proj.proj_errno_reset(projection->operation);
        return false;
    }
    double height = converts_z ? result.xyz.z : point.z * (projection->is_projected ? projection->unit : 1);
    *out = (pcf_geolocation){.latitude = result.xyz.y, .longitude = result.xyz.x, .height = height};
    pcf_shifts_judge(&projection->shifts, out);
    return true;
}

void pcf_projection_review(const pcf_projection *projection, pcf_diags *diags)
{
    pcf_shifts_review(&projection->shifts, projection->title, diags);
}

void pcf_projection_free(pcf_projection *projection)
{
    if (!projection)
        return;
    pcf_proj.proj_destroy(projection->operation);
    pcf_arena_free(&projection->arena);
    free(projection);
}
