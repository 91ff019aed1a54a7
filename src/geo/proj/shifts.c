#include "geo/proj/shifts.h"

/* Degrees. Places this near are taken to have the same shifts. */
static const double NEARBY = 0.05;

static bool describe(pcf_shift *out, pcf_arena *arena, const pcf_proj_context *context, const PJ *operation)
{
    double accuracy = pcf_proj.proj_coordoperation_get_accuracy(context->pj, operation);
    *out = (pcf_shift){.area = pcf_proj_area_of(context, operation),
                       .accuracy = accuracy < 0 ? INFINITY : accuracy,
                       .is_ballpark = pcf_proj.proj_coordoperation_has_ballpark_transformation(context->pj, operation)};
    for (int i = 0; i < pcf_proj.proj_coordoperation_get_grid_used_count(context->pj, operation); i++) {
        const char *name = NULL;
        int is_there = true;
        pcf_proj.proj_coordoperation_get_grid_used(context->pj, operation, i, &name, NULL, NULL, NULL, NULL, NULL,
                                                   &is_there);
        if (!is_there) {
            out->missing_grid = pcf_arena_strdup(arena, name);
            return out->missing_grid != NULL;
        }
    }
    return true;
}

bool pcf_shifts_list(pcf_shifts *shifts, pcf_arena *arena, const pcf_proj_context *context, const PJ *from,
                     const PJ *to)
{
    PJ_OPERATION_FACTORY_CONTEXT *factory = pcf_proj.proj_create_operation_factory_context(context->pj, NULL);
    if (!factory)
        return false;
    pcf_proj.proj_operation_factory_context_set_spatial_criterion(context->pj, factory,
                                                                  PROJ_SPATIAL_CRITERION_PARTIAL_INTERSECTION);
    pcf_proj.proj_operation_factory_context_set_grid_availability_use(context->pj, factory,
                                                                      PROJ_GRID_AVAILABILITY_USED_FOR_SORTING);
    PJ_OBJ_LIST *operations = pcf_proj.proj_create_operations(context->pj, from, to, factory);
    bool worked = true;
    for (int i = 0; worked && operations && i < pcf_proj.proj_list_get_count(operations); i++) {
        PJ *operation = pcf_proj.proj_list_get(context->pj, operations, i);
        pcf_shift shift;
        worked = operation && describe(&shift, arena, context, operation) && PCF_PUSH(arena, shifts->list, shift);
        pcf_proj.proj_destroy(operation);
    }
    pcf_proj.proj_list_destroy(operations);
    pcf_proj.proj_operation_factory_context_destroy(factory);
    return worked;
}

static bool is_better(const pcf_shift *a, const pcf_shift *b)
{
    return !b || (a->is_ballpark != b->is_ballpark ? b->is_ballpark : a->accuracy < b->accuracy);
}

/* As PROJ chooses: the most accurate whose area holds the place, or failing that the first. */
static const pcf_shift *best_at(const pcf_shifts *shifts, const pcf_geolocation *place, bool lacks_grid)
{
    const pcf_shift *best = NULL;
    const pcf_shift *first = NULL;
    for (size_t i = 0; i < shifts->list.count; i++) {
        const pcf_shift *shift = &shifts->list.at[i];
        if ((shift->missing_grid != NULL) != lacks_grid)
            continue;
        first = first ? first : shift;
        if (pcf_proj_area_holds(&shift->area, place->longitude, place->latitude, 0) && is_better(shift, best))
            best = shift;
    }
    return best || lacks_grid ? best : first;
}

void pcf_shifts_judge(pcf_shifts *shifts, const pcf_geolocation *place)
{
    if (shifts->is_rough || (shifts->has_last && fabs(place->longitude - shifts->last.longitude) < NEARBY &&
                             fabs(place->latitude - shifts->last.latitude) < NEARBY))
        return;
    shifts->last = *place;
    shifts->has_last = true;
    shifts->used = best_at(shifts, place, false);
    const pcf_shift *wanted = best_at(shifts, place, true);
    shifts->better = wanted && is_better(wanted, shifts->used) ? wanted : NULL;
    shifts->is_rough = !shifts->used || shifts->used->is_ballpark || shifts->better;
}

void pcf_shifts_review(const pcf_shifts *shifts, const char *title, pcf_diags *diags)
{
    if (!shifts->is_rough)
        return;
    if (shifts->used && isfinite(shifts->used->accuracy) && !shifts->used->is_ballpark)
        pcf_warn(
            diags, PCF_DIAG_ROUGH_DATUM_SHIFT, NULL,
            "PROJ has only an approximate conversion (datum shift) from %s to WGS84, which is accurate to about %g m",
            title, shifts->used->accuracy);
    else
        pcf_warn(diags, PCF_DIAG_ROUGH_DATUM_SHIFT, NULL,
                 "PROJ has only an approximate conversion (datum shift) from %s to WGS84, so positions or heights may "
                 "be wrong by 100 m or more",
                 title);
    if (shifts->better)
        pcf_hint(diags,
                 "for better accuracy, put the grid file %s in PROJ's data folder (pcf does not download grid files)",
                 shifts->better->missing_grid);
    else
        pcf_hint(diags, "if you know the datum, set 'crs' to a system with that datum, or to a system with +towgs84");
}
