/* The plan drawing: the iModel's geometry seen from above, a figure for each storey. */
#ifndef PCF_INSPECT_REPORT_PLAN_H
#define PCF_INSPECT_REPORT_PLAN_H

#include "imodel/geometry/space.h"
#include "inspect/inspection.h"

typedef struct pcf_plan_category {
    int64_t id;
    const char *name;
    uint32_t rgb; /**< As CSS orders it, 0xrrggbb. */
    int64_t count;
    double area; /**< Of all its footprints. */
} pcf_plan_category;

/** An element to draw. */
typedef struct pcf_footprint {
    int64_t id;
    pcf_range range;
    uint32_t category; /**< An index. */
    uint32_t storey;   /**< An index. */
    double layer;      /**< Greater is drawn first, and so lies beneath. */
} pcf_footprint;

enum { PCF_MOST_STOREYS = 100 };

typedef struct pcf_plan {
    pcf_footprint *footprints;
    size_t count;
    size_t left_out; /**< Strays, which would have shrunk all else to a speck. */
    PCF_LIST(pcf_plan_category) categories;
    pcf_range range;
    double floors[PCF_MOST_STOREYS]; /**< The height of each storey, from the lowest. */
    size_t storey_count;
} pcf_plan;

static inline double pcf_plan_area(const pcf_range *range)
{
    return (range->high.x - range->low.x) * (range->high.y - range->low.y);
}

/** The longer side of a range in plan. */
static inline double pcf_plan_size(const pcf_range *range)
{
    return fmax(range->high.x - range->low.x, range->high.y - range->low.y);
}

/** Fill in all but the storeys. The caller frees `footprints`, also after a failure. */
pcf_status pcf_plan_read(pcf_plan *plan, pcf_inspection *in);
/** Find the floors that lie above one another, and put each footprint on one. False when out of memory. */
bool pcf_plan_find_storeys(pcf_plan *plan);
/** Append a figure for each storey. This reorders the footprints. */
pcf_status pcf_plan_draw(pcf_buf *page, pcf_plan *plan, pcf_inspection *in);

#endif
