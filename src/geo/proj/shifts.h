/* The datum shifts that PROJ knows between two systems, and whether the one that it can use at a place is rough: a
 * ballpark, or less accurate than one whose grid is not installed. */
#ifndef PCF_GEO_PROJ_SHIFTS_H
#define PCF_GEO_PROJ_SHIFTS_H

#include "base/arena.h"
#include "geo/proj/library.h"
#include "imodel/geometry/space.h"

typedef struct pcf_shift {
    pcf_proj_area area;
    double accuracy; /**< Metres; infinite if it is not known. */
    bool is_ballpark;
    const char *missing_grid; /**< Or NULL. */
} pcf_shift;

/** Zero-initialise. */
typedef struct pcf_shifts {
    PCF_LIST(pcf_shift) list;
    bool is_rough;
    const pcf_shift *used, *better; /**< At the first place where it was. Either may be NULL. */
    pcf_geolocation last;           /**< The last place that was judged. */
    bool has_last;
} pcf_shifts;

/** False when out of memory. */
bool pcf_shifts_list(pcf_shifts *shifts, pcf_arena *arena, const pcf_proj_context *context, const PJ *from,
                     const PJ *to);
/** Note that a point has been put there. */
void pcf_shifts_judge(pcf_shifts *shifts, const pcf_geolocation *place);
/** Warn if the shift was rough at any of those places. `title` names the system. */
void pcf_shifts_review(const pcf_shifts *shifts, const char *title, pcf_diags *diags);

#endif
