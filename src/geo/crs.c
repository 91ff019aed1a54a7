#include "geo/crs.h"

#include <stdlib.h>

#include "base/number.h"
#include "base/text.h"
#include "geo/crs_name.h"
#include "geo/proj/projection.h"

static bool is_wgs84(const char *name)
{
    static const char *const names[] = {PCF_LONGITUDE_LATITUDE,
                                        "EPSG:4326",
                                        "EPSG:4979",
                                        "urn:ogc:def:crs:OGC:1.3:CRS84",
                                        "urn:ogc:def:crs:OGC::CRS84",
                                        "urn:ogc:def:crs:EPSG::4326",
                                        NULL};
    return pcf_name_in(name, names);
}

static pcf_status define(pcf_crs *crs, pcf_crs_set *set, const pcf_place *place)
{
    pcf_buf text = {0};
    int64_t number = 0;
    pcf_status status = PCF_OK;
    if (pcf_parse_int(&number, crs->name, strlen(crs->name)) && number > 0)
        pcf_crs_name_of_number(&text, number);
    else
        pcf_buf_puts(&text, crs->name);
    const char *definition = pcf_buf_text(&text);
    if (text.failed)
        status = PCF_ERR_NOMEM;
    else if (is_wgs84(definition))
        crs->title = "longitude and latitude";
    else
        status = pcf_projection_open(crs, set, definition, place);
    pcf_buf_free(&text);
    return status;
}

static void free_crs(pcf_crs *crs)
{
    pcf_projection_free(crs->projection);
    free(crs->name);
    free(crs);
}

pcf_status pcf_crs_find(pcf_crs **out, pcf_crs_set *set, const char *name, const pcf_place *place)
{
    pcf_crs **link = &set->first;
    while (*link && strcmp((*link)->name, name) != 0)
        link = &(*link)->next;
    *out = *link;
    if (*out)
        return PCF_OK;
    pcf_crs *crs = calloc(1, sizeof *crs);
    if (!crs)
        return PCF_ERR_NOMEM;
    crs->name = strdup(name);
    pcf_status status = crs->name ? define(crs, set, place) : PCF_ERR_NOMEM;
    if (status == PCF_OK)
        *out = *link = crs;
    else
        free_crs(crs);
    return status;
}

bool pcf_crs_locate(pcf_geolocation *out, pcf_crs *crs, pcf_xyz point)
{
    if (crs->projection)
        return pcf_projection_locate(out, crs->projection, point);
    *out = (pcf_geolocation){.latitude = point.y, .longitude = point.x, .height = point.z};
    return pcf_is_on_globe(point.x, point.y);
}

void pcf_crs_set_review(const pcf_crs_set *set)
{
    for (const pcf_crs *crs = set->first; crs; crs = crs->next)
        if (crs->projection)
            pcf_projection_review(crs->projection, set->diags);
}

void pcf_crs_set_free(pcf_crs_set *set)
{
    while (set->first) {
        pcf_crs *crs = set->first;
        set->first = crs->next;
        free_crs(crs);
    }
    pcf_projection_context_free(set->context);
    set->context = NULL;
}
