/* A sorted list that finds a place in logarithmic time. Its rungs are the caller's memory.
 *
 * Only finding a place compares rungs, so their order need not be strict, or hold for ever. */
#ifndef PCF_IMODEL_GEOMETRY_LADDER_H
#define PCF_IMODEL_GEOMETRY_LADDER_H

#include <stdbool.h>
#include <stdint.h>

typedef struct pcf_rung {
    struct pcf_rung *below, *above; /**< Its neighbours, or NULL. */
    struct pcf_rung *parent, *children[2];
    uint32_t rank;
} pcf_rung;

/** Zero-initialise. */
typedef struct pcf_ladder {
    pcf_rung *root;
    uint64_t dice;
} pcf_ladder;

/** The neighbours that a new rung will have. Valid until the ladder changes. */
typedef struct pcf_ladder_spot {
    pcf_rung *below, *above;
} pcf_ladder_spot;

pcf_ladder_spot pcf_ladder_find(const pcf_ladder *ladder, const pcf_rung *rung,
                                bool (*is_above)(const pcf_rung *rung, const pcf_rung *other));
void pcf_ladder_insert(pcf_ladder *ladder, pcf_rung *rung, pcf_ladder_spot spot);
void pcf_ladder_remove(pcf_ladder *ladder, pcf_rung *rung);

#endif
