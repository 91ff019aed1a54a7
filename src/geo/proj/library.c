#include "geo/proj/library.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "geo/proj/projection.h"

struct pcf_proj_functions pcf_proj;

static pcf_library library = {"PROJ", "libproj-dev", PCF_PROJ_LIBRARY, PCF_PROJ_FUNCTIONS(PCF_LIBRARY_NAME), &pcf_proj};

/* A message starts with the name of the function that gave it. */
static void keep_complaint(void *arg, int level, const char *message)
{
    pcf_proj_context *context = arg;
    const char *rest = strncmp(message, "proj_", strlen("proj_")) == 0 ? strstr(message, ": ") : NULL;
    if (level == PJ_LOG_ERROR && !context->complaint[0])
        (void)snprintf(context->complaint, sizeof context->complaint, "%s", rest ? rest + strlen(": ") : message);
}

pcf_status pcf_proj_start(pcf_proj_context **out, const pcf_place *place, pcf_diags *diags)
{
    if (pcf_library_load(&library, PCF_PROJ_PURPOSE, place, diags) != PCF_OK)
        return PCF_ERR_CONFIG;
    pcf_proj_context *context = calloc(1, sizeof *context);
    if (context)
        context->pj = pcf_proj.proj_context_create();
    if (!context || !context->pj) {
        free(context);
        return PCF_ERR_NOMEM;
    }
    pcf_proj.proj_log_func(context->pj, context, keep_complaint);
    pcf_proj.proj_context_set_enable_network(context->pj, false);
    pcf_proj.proj_context_use_proj4_init_rules(context->pj, true); /* For +init=epsg:27700, as cs2cs takes it. */
    *out = context;
    return PCF_OK;
}

void pcf_projection_context_free(void *context)
{
    if (context)
        pcf_proj.proj_context_destroy(((pcf_proj_context *)context)->pj);
    free(context);
}

pcf_proj_area pcf_proj_area_of(const pcf_proj_context *context, const PJ *object)
{
    pcf_proj_area area = {0};
    bool says =
        pcf_proj.proj_get_area_of_use(context->pj, object, &area.west, &area.south, &area.east, &area.north, NULL);
    return says && area.west >= -180 ? area : (pcf_proj_area){-180, -90, 180, 90};
}

bool pcf_proj_area_holds(const pcf_proj_area *area, double longitude, double latitude, double margin)
{
    double width = area->east - area->west + (area->east < area->west ? 360 : 0);
    double along = longitude - area->west + margin;
    along += along < 0 ? 360 : along >= 360 ? -360 : 0;
    return latitude >= area->south - margin && latitude <= area->north + margin && along <= width + 2 * margin;
}
