/* The types of geometry that WKT and WKB share, and how they nest. */
#ifndef PCF_GEO_FORMS_TYPES_H
#define PCF_GEO_FORMS_TYPES_H

#include "geo/forms/reading.h"

typedef enum pcf_wk_content {
    PCF_WK_VERTEX,
    PCF_WK_VERTICES,
    PCF_WK_ARCS,   /**< Vertices, of which every second is on an arc between its neighbours. */
    PCF_WK_PIECES, /**< Curves that join into one. */
    PCF_WK_RINGS,
    PCF_WK_PARTS
} pcf_wk_content;

typedef struct pcf_wk_type {
    const char *name;
    uint32_t code;
    pcf_wk_content content;
    uint32_t member;     /**< The code of a member that does not say its type; 0 if each must. */
    bool has_bare_rings; /**< In WKB, no member says it. */
} pcf_wk_type;

/** NULL if there is none. */
const pcf_wk_type *pcf_wk_type_of_code(uint32_t code);
const pcf_wk_type *pcf_wk_type_of_name(const char *name, size_t size);

/** Check that there is a `type`, which may stand `depth` deep among the content `within`. */
bool pcf_wk_begin(pcf_feature_reading *reading, const pcf_wk_type *type, pcf_wk_content within, int depth,
                  size_t offset);
/** Add its vertex number `index`, from 0. */
void pcf_wk_add(pcf_feature_reading *reading, const pcf_wk_type *type, size_t index, pcf_xyz vertex, size_t offset);
/** End the ring or part that its `count` vertices or members make. */
void pcf_wk_end(pcf_feature_reading *reading, const pcf_wk_type *type, pcf_wk_content within, size_t count,
                size_t offset);

#endif
