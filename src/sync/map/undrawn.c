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

static void explain_row(const pcf_undrawn *undrawn, pcf_diags *diags)
{
    const pcf_node *node = undrawn->feed->task->node;
    bool is_null = undrawn->null != PCF_NO_SLOT;
    pcf_slot slot = is_null ? undrawn->null : condition_of(&node->dmo);
    const pcf_place place = pcf_scan_place(undrawn->feed->scan, undrawn->row, slot);
    pcf_warn(diags, PCF_DIAG_NOTHING_DRAWN, &place, "node '%s': nothing is drawn, for this row or any other: %s",
             node->key,
             is_null               ? "the value is null or holds a null"
             : slot != PCF_NO_SLOT ? "no shape's `where` is true"
                                   : "none of its shapes has anything to draw");
    if (is_null)
        pcf_hint(diags, "a null leaves out the shape or placement that needs it; check the source, or give a default "
                        "with coalesce()");
}

static void explain_no_rows(const pcf_task *task, pcf_diags *diags)
{
    int64_t rows = 0;
    for (size_t i = 0; i < task->feeds.count; i++)
        rows += pcf_entity_row_count(task->feeds.at[i]->entity);
    if (rows > 0 && task->node->dmo.where != PCF_NO_SLOT && task->tally->result.counts.skipped == 0)
        pcf_warn(diags, PCF_DIAG_NOTHING_DRAWN, &task->node->place,
                 "node '%s': nothing is drawn: its `where` is true for no row of '%s'", task->node->key,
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
