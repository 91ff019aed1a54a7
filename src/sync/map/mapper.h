/* Mapping: from a source row to the values that the iModel should hold for it. It reads the iModel and never writes.
 * What it gives lies in the row memory. */
#ifndef PCF_SYNC_MAP_MAPPER_H
#define PCF_SYNC_MAP_MAPPER_H

#include "sync/job/source_row.h"
#include "sync/map/locator.h"
#include "sync/map/plan.h"

/** Zero-initialise with `ctx`, `tasks` and `code_spec` set. */
typedef struct pcf_mapper {
    pcf_context *ctx;
    const pcf_tasks *tasks;
    int64_t code_spec; /**< Of the codes that rows get. */
    pcf_locators locators;
    pcf_buf key;
    uint32_t last_found[2]; /**< For `to`, and for other references. Links often come in the order of one end. */
    pcf_status failure;     /**< One that pcf_resolve_knows() met, for the next pcf_resolve() to return. */
} pcf_mapper;

void pcf_mapper_free(pcf_mapper *mapper);

/** Room for the values of a row, by column of its plan, as they are before anything is mapped. */
pcf_status pcf_map_begin(pcf_value **out, pcf_mapper *mapper, const pcf_mapping_plan *plan);
/** Fill in the values of the DMO's `props`, and report every one that is bad. */
pcf_status pcf_map_props(pcf_value *values, pcf_mapper *mapper, const pcf_source_row *row);
/** As pcf_locate(), for the id or locator in `parts`; or, unless `written` is NULL, for that locator of the row's DMO,
 *  with `parts` in place of the row's values in its slots. */
pcf_status pcf_map_locate(pcf_found *out, pcf_mapper *mapper, pcf_encoder *encoder, const pcf_source_row *row,
                          const pcf_locator_spec *written, const pcf_value *parts);

static inline pcf_encoder pcf_encoder_for(const pcf_mapper *mapper, const pcf_source_row *row, pcf_slot slot)
{
    return (pcf_encoder){.ctx = mapper->ctx, .scan = row->feed->scan, .slot = slot};
}

#endif
