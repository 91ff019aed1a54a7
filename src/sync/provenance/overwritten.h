/* The navigation values that rows have overwritten on other people's elements. */
#ifndef PCF_SYNC_PROVENANCE_OVERWRITTEN_H
#define PCF_SYNC_PROVENANCE_OVERWRITTEN_H

#include "sync/provenance/provenance.h"

typedef struct pcf_overwritten {
    int64_t holder;
    const char *property;
    int64_t target, relationship; /**< The second is a class id, or 0. */
} pcf_overwritten;

typedef PCF_LIST(pcf_overwritten) pcf_overwritten_list;

/** It takes the place of what was remembered for that holder and property. */
pcf_status pcf_overwritten_add(pcf_provenance *provenance, const pcf_overwritten *value);
/** List in `arena` those whose place no row holds any more. */
pcf_status pcf_overwritten_list_vacated(pcf_overwritten_list *out, pcf_arena *arena, const pcf_provenance *provenance);
pcf_status pcf_overwritten_remove(pcf_context *ctx, const pcf_overwritten *value);

#endif
