/* For a build without PROJ, in which no projection opens. */
#include "base/host/library.h"
#include "geo/proj/projection.h"

pcf_status pcf_projection_open(pcf_crs *crs, pcf_crs_set *set, const char *definition, const pcf_place *place)
{
    (void)crs, (void)definition;
    (void)pcf_library_load(&(pcf_library){.title = "PROJ"}, PCF_PROJ_PURPOSE, place, set->diags);
    return PCF_ERR_CONFIG;
}

bool pcf_projection_locate(pcf_geolocation *out, pcf_projection *projection, pcf_xyz point)
{
    (void)out, (void)projection, (void)point;
    return false;
}

void pcf_projection_review(const pcf_projection *projection, pcf_diags *diags)
{
    (void)projection, (void)diags;
}

void pcf_projection_free(pcf_projection *projection)
{
    (void)projection;
}

void pcf_projection_context_free(void *context)
{
    (void)context;
}
