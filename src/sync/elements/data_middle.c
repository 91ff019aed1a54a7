#include "sync/elements/data_middle.h"

#include <stdlib.h>

#include "base/value.h"
#include "sync/map/plan.h"

/* The DMO's values in their slots, with null for those that have no part in a row's position. NULL when out of memory.
 */
static pcf_expr *position_values(const pcf_dmo *dmo)
{
    const pcf_placement_spec *placement = &dmo->placement;
    const pcf_slot needed[] = {dmo->where, placement->feature, placement->x, placement->y, placement->z};
    pcf_expr *exprs = calloc(dmo->values.count, sizeof *exprs);
    for (size_t i = 0; exprs && i < dmo->values.count; i++)
        exprs[i] = (pcf_expr){.kind = PCF_EXPR_LITERAL, .text = "", .literal = pcf_null()};
    for (size_t i = 0; exprs && i < PCF_COUNT(needed); i++)
        if (needed[i] != PCF_NO_SLOT)
            exprs[needed[i]] = dmo->values.at[needed[i]];
    return exprs;
}

static pcf_status sample_rows(pcf_middle *middle, pcf_shaper *shaper, pcf_scan *scan, pcf_diags *diags)
{
    pcf_scan_hush(scan);
    for (;;) {
        const pcf_row *row = NULL;
        PCF_TRY(pcf_scan_next(&row, scan, diags));
        if (!row)
            return PCF_OK;
        if (!row->problem && pcf_middle_wants(middle))
            PCF_TRY(pcf_shaper_sample(middle, shaper, scan, row->values));
    }
}

static pcf_status sample_feed(pcf_middle *middle, const pcf_feed *feed, pcf_diags *diags)
{
    const pcf_dmo *dmo = &feed->task->node->dmo;
    pcf_expr *exprs = position_values(dmo);
    pcf_scan *scan = NULL;
    if (!exprs)
        return pcf_nomem(diags);
    pcf_status status = pcf_scan_open(&scan, feed->entity, exprs, dmo->values.count, dmo->where, diags);
    if (status == PCF_OK)
        status = sample_rows(middle, feed->task->plan->shaper, scan, diags);
    pcf_scan_close(scan);
    free(exprs);
    return status;
}

pcf_status pcf_data_middle(pcf_geolocation *out, bool *found, const pcf_feeds *feeds, pcf_diags *diags)
{
    pcf_middle *middle = calloc(1, sizeof *middle);
    if (!middle)
        return pcf_nomem(diags);
    pcf_status status = PCF_OK;
    for (size_t i = 0; i < feeds->list.count && status == PCF_OK; i++)
        if (pcf_placement_is_mapped(&feeds->list.at[i]->task->node->dmo.placement))
            status = sample_feed(middle, feeds->list.at[i], diags);
    *found = middle->count > 0;
    if (*found)
        *out = pcf_middle_find(middle);
    free(middle);
    return status;
}
