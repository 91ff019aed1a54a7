/* From a row to the values of its element: its model and parent, category, code, label, geometry and properties. */
#ifndef PCF_SYNC_MAP_ELEMENT_H
#define PCF_SYNC_MAP_ELEMENT_H

#include "sync/map/resolve.h"

typedef struct pcf_mapped_element {
    pcf_wait wait;     /**< If the row has to wait, the rest is not whole. */
    pcf_value *values; /**< By column of the plan. The guid is null, and so is a category that the row does not name. */
    uint32_t color;    /**< Of a category or sub-category. */
    int64_t kept_parent; /**< The element that it hangs from, if this job has not written that. */
    bool has_exact_code; /**< The writer has had to call pcf_code_make_exact(). */
} pcf_mapped_element;

/** A locator in `props` may name any element, also a new one. */
typedef enum pcf_locating {
    PCF_LOCATE_LATER,     /**< Rows are still to come, so a row that has one waits. */
    PCF_LOCATE_OR_WAIT,   /**< It waits unless the locator matches. */
    PCF_LOCATE_OR_REFUSE, /**< It is bad unless the locator matches. */
} pcf_locating;

pcf_status pcf_map_element(pcf_mapped_element *out, pcf_mapper *mapper, const pcf_source_row *row,
                           pcf_locating locating);

#endif
