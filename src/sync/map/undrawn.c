/* Rows without geometry are common, and no fault. Only when all are so does the first of each node stand for them. */
#include "sync/map/undrawn.h"

#include "sync/job/result.h"
#include "sync/map/plan.h"

void pcf_undrawn_note(const pcf_source_row *row, pcf_slot null)
{
    pcf_undrawn *undrawn = &row->task->plan->cache->undrawn;
    if (!undrawn->feed)
        *undrawn = (pcf_undrawn){row->feed, row->number, null};
}

/* The condition of the first shape, if all have one; else PCF_NO_SLOT. */
static pcf_slot condition_of(const pcf_dmo *dmo)
{
    for (size_t i = 0; i < dmo->shapes.count; i++)
        if (dmo->shapes.at[i].where == PCF_NO_SLOT)
            return PCF_NO_SLOT;
    return dmo->shapes.count > 0 ? dmo->shapes.at[0].where : PCF_NO_SLOT;
}

static void warn_at(const pcf_undrawn *undrawn, pcf_slot slot, const char *why, pcf_diags *diags)
{
    const pcf_place place = pcf_scan_place(undrawn->feed->scan, undrawn->row, slot);
    pcf_warn(diags, PCF_DIAG_NOTHING_DRAWN, &place, "node '%s': no row has any geometry; in this row, %s",
             undrawn->feed->task->node->key, why);
}

static void explain_row(const pcf_undrawn *undrawn, pcf_diags *diags)
{
    const pcf_dmo *dmo = &undrawn->feed->task->node->dmo;
    pcf_slot condition = condition_of(dmo);
    if (undrawn->null != PCF_NO_SLOT) {
        warn_at(undrawn, undrawn->null, "the value is empty or contains an empty value", diags);
        pcf_hint(diags, "fill in the value in the source, or give a default with coalesce(), because pcf skips a shape "
                        "or placement that has an empty value");
    } else if (dmo->placement.feature != PCF_NO_SLOT) {
        warn_at(undrawn, dmo->placement.feature,
                condition == PCF_NO_SLOT ? "no shape can be used with this kind of feature"
                                         : "no shape with a true 'where' can be used with this kind of feature",
                diags);
        pcf_hint(diags, "choose a shape that fits the features: 'pipe' and 'line' need lines or polygons, and "
                        "'extrusion' needs polygons");
    } else {
        warn_at(undrawn, condition,
                condition == PCF_NO_SLOT ? "none of the shapes has anything to draw"
                                         : "the 'where' of every shape is false or empty",
                diags);
    }
}

static void explain_no_rows(const pcf_task *task, pcf_diags *diags)
{
    int64_t rows = 0;
    for (size_t i = 0; i < task->feeds.count; i++)
        rows += pcf_entity_row_count(task->feeds.at[i]->entity);
    if (rows > 0 && task->node->dmo.where != PCF_NO_SLOT && task->tally->result.counts.skipped == 0)
        pcf_warn(diags, PCF_DIAG_NOTHING_DRAWN, &task->node->place,
                 "node '%s': nothing is drawn, because no row of '%s' matches the node's 'where'", task->node->key,
                 task->node->dmo.entity);
}

static bool is_to_draw(const pcf_task *task)
{
    return task->feeds.count > 0 && task->plan->shaper;
}

void pcf_undrawn_report(const pcf_feeds *feeds, pcf_diags *diags)
{
    const pcf_tasks *tasks = feeds->tasks;
    bool has_shapes = false;
    bool has_spots = false;
    for (size_t i = 0; i < tasks->count; i++) {
        const pcf_task *task = &tasks->at[i];
        if (is_to_draw(task) && task->plan->cache->has_geometry)
            *(task->node->dmo.shapes.count > 0 ? &has_shapes : &has_spots) = true;
    }
    for (size_t i = 0; !has_shapes && i < tasks->count; i++) {
        const pcf_task *task = &tasks->at[i];
        if (!is_to_draw(task) || (has_spots && task->node->dmo.shapes.count == 0))
            continue;
        if (task->plan->cache->undrawn.feed)
            explain_row(&task->plan->cache->undrawn, diags);
        else
            explain_no_rows(task, diags);
    }
}
