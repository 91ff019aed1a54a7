/* Locators that a connector writes as `{class, match, sourceId}`, whose values come from a row. */
#ifndef PCF_SYNC_MAP_WRITTEN_LOCATOR_H
#define PCF_SYNC_MAP_WRITTEN_LOCATOR_H

#include "sync/map/locator.h"

/** One of them, bound to an iModel. */
typedef struct pcf_written_locator {
    const pcf_locator_spec *spec;
    pcf_search search;
    struct pcf_bound_term *terms; /**< One for each of the spec's. */
} pcf_written_locator;

/** PCF_ERR_CONFIG if the iModel lacks its class or a property. */
pcf_status pcf_written_locator_bind(pcf_written_locator *out, pcf_context *ctx, const pcf_tasks *tasks,
                                    const pcf_locator_spec *spec);
/** As pcf_locate(). `row` has the values by slot, but `parts` stand in for those in the spec's `slots`. */
pcf_status pcf_written_locator_find(pcf_found *out, pcf_locators *locators, pcf_encoder *encoder,
                                    const pcf_written_locator *locator, const pcf_value *row, const pcf_value *parts);

#endif
