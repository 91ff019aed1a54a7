/* The navigation values that rows have overwritten on other people's elements. */
#ifndef PCF_SYNC_PROVENANCE_OVERWRITTEN_H
#define PCF_SYNC_PROVENANCE_OVERWRITTEN_H

#include "sync/provenance/provenance.h"

typedef struct pcf_overwritten {
    int64_t holder;
    const char *property;
    int64_t target, relationship; /**< The second is a class id. Each may be 0. */
} pcf_overwritten;

typedef PCF_LIST(pcf_overwritten) pcf_overwritten_list;

/** It takes the place of what was remembered for that holder and property. */
pcf_status pcf_overwritten_add(pcf_provenance *provenance, const pcf_overwritten *value);
/** Note the target that a row has given someone else's element. */
pcf_status pcf_overwritten_note_written(pcf_provenance *provenance, int64_t holder, const char *property,
                                        int64_t target);
/** Whether someone has since given it another. */
pcf_status pcf_overwritten_is_edited(bool *out, const pcf_provenance *provenance, int64_t holder, const char *property);
/** List in `arena` those whose place no row holds any more. */
pcf_status pcf_overwritten_list_vacated(pcf_overwritten_list *out, pcf_arena *arena, const pcf_provenance *provenance);
pcf_status pcf_overwritten_remove(pcf_context *ctx, const pcf_overwritten *value);

#endif
