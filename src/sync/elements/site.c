/* The iModel moves only if all the geometry in it is ours and was written in the frame of our own `location`. Once
 * ours has been carried, a move would misplace whatever the job does not write again; so a note records that. */
#include "sync/elements/site.h"

#include "imodel/content/placements.h"
#include "imodel/geometry/location.h"
#include "sync/elements/data_middle.h"
#include "sync/map/plan.h"
#include "sync/provenance/records.h"

typedef struct locating {
    pcf_provenance *provenance;
    pcf_context *ctx;
    pcf_geolocation origin; /**< The connector's. */
    pcf_frame ours;
    pcf_location found, noted;
    pcf_location_use use; /**< PCF_MAPPED_INTO if the connector has no `location`. */
    bool has_rows_to_place;
} locating;

pcf_status pcf_site_share_systems(const pcf_feeds *feeds, pcf_crs_set *systems)
{
    for (size_t i = 0; i < feeds->list.count; i++) {
        const pcf_task *task = feeds->list.at[i]->task;
        if (task->plan->shaper)
            PCF_TRY(pcf_shaper_use_systems(task->plan->shaper, systems));
    }
    return PCF_OK;
}

void pcf_site_review(const pcf_tasks *tasks, const pcf_crs_set *systems)
{
    pcf_crs_set_review(systems);
    pcf_spread spread = pcf_spread_empty();
    for (size_t i = 0; i < tasks->count; i++)
        if (tasks->at[i].plan && tasks->at[i].plan->shaper)
            pcf_spread_join(&spread, pcf_shaper_spread(tasks->at[i].plan->shaper));
    for (size_t i = 0; i < tasks->count; i++)
        if (tasks->at[i].plan && tasks->at[i].plan->shaper)
            pcf_shaper_review(tasks->at[i].plan->shaper, tasks->at[i].node, &spread, systems->diags);
}

/* Without `location`, only map data depends on where the iModel is. */
static bool depends_on_site(const pcf_task *task, pcf_location_use use)
{
    return task->plan && task->plan->shaper &&
           (use == PCF_CARRIED_INTO || pcf_placement_is_mapped(&task->node->dmo.placement));
}

static bool has_rows_to_place(const pcf_feeds *feeds, pcf_location_use use)
{
    for (size_t i = 0; i < feeds->list.count; i++)
        if (depends_on_site(feeds->list.at[i]->task, use) && pcf_entity_row_count(feeds->list.at[i]->entity) > 0)
            return true;
    return false;
}

static bool is_stored_subject(const pcf_task *task)
{
    return task->node->kind == PCF_NODE_SUBJECT && task->id;
}

static pcf_status read_note(locating *l)
{
    const pcf_tasks *tasks = l->provenance->tasks;
    for (size_t i = 0; i < tasks->count && l->noted.kind != PCF_PLACED; i++)
        if (is_stored_subject(&tasks->at[i]))
            PCF_TRY(pcf_location_noted(&l->noted, l->ctx->imodel, tasks->at[i].id, l->use, l->ctx->diags));
    return PCF_OK;
}

static pcf_status write_note(const locating *l, const pcf_location *carried_into)
{
    const pcf_tasks *tasks = l->provenance->tasks;
    for (size_t i = 0; i < tasks->count; i++)
        if (is_stored_subject(&tasks->at[i]))
            PCF_TRY(pcf_location_note(l->ctx->imodel, tasks->at[i].id, l->use, carried_into, l->ctx->diags));
    return PCF_OK;
}

/* What a node that draws nothing has on its elements, someone else has drawn. */
static bool has_our_geometry(const pcf_tasks *tasks, const pcf_origin *origin)
{
    const pcf_dmo *dmo = origin->task ? &origin->task->node->dmo : NULL;
    return origin->space->kind == PCF_KIND_ELEMENT &&
           pcf_task_with_id(tasks, PCF_NODE_SUBJECT, origin->space->subject) &&
           (!dmo || dmo->placement.given || dmo->shapes.count > 0);
}

static pcf_status others_have_geometry(bool *out, const locating *l)
{
    const pcf_provenance *provenance = l->provenance;
    pcf_buf origins = {0};
    pcf_buf_puts(&origins, "0");
    for (size_t i = 0; i < provenance->origins.count; i++)
        if (has_our_geometry(provenance->tasks, provenance->origins.at[i]))
            pcf_buf_printf(&origins, ",%lld", (long long)provenance->origins.at[i]->id);
    const char *list = pcf_buf_text(&origins);
    const char *ours = origins.failed ? NULL : pcf_records_ids_sql(l->ctx, list);
    pcf_buf_free(&origins);
    return ours ? pcf_placements_exist(out, l->ctx->imodel, ours, l->ctx->diags) : pcf_nomem(l->ctx->diags);
}

static bool is_shared(const pcf_provenance *provenance)
{
    for (size_t i = 0; i < provenance->origins.count; i++)
        if (!pcf_task_with_id(provenance->tasks, PCF_NODE_SUBJECT, provenance->origins.at[i]->space->subject))
            return true;
    return false;
}

static pcf_status must_stay(bool *out, const locating *l)
{
    bool has_geometry = false;
    PCF_TRY(pcf_placements_exist(&has_geometry, l->ctx->imodel, "", l->ctx->diags));
    *out = l->found.is_fixed || (has_geometry && l->noted.kind == PCF_PLACED);
    if (*out)
        return PCF_OK;
    if (has_geometry)
        return others_have_geometry(out, l);
    /* Or two connectors that draw nothing would move it back and forth. */
    *out = !l->has_rows_to_place && is_shared(l->provenance);
    return PCF_OK;
}

static pcf_status carry(const locating *l)
{
    if (!l->has_rows_to_place)
        return PCF_OK;
    /* The engine may change the last digits whenever it saves, which is no reason to update every element. */
    bool is_as_noted = l->noted.kind == PCF_PLACED && pcf_frames_agree(&l->noted.earth, &l->found.earth);
    const pcf_location *target = is_as_noted ? &l->noted : &l->found;
    const pcf_tasks *tasks = l->provenance->tasks;
    for (size_t i = 0; i < tasks->count; i++) {
        if (!depends_on_site(&tasks->at[i], l->use))
            continue;
        if (l->use == PCF_CARRIED_INTO)
            pcf_shaper_carry_into(tasks->at[i].plan->shaper, &target->earth);
        else
            pcf_shaper_adopt(tasks->at[i].plan->shaper, &target->earth);
    }
    return write_note(l, target);
}

static pcf_status move(pcf_move *out, const locating *l)
{
    if (l->found.kind == PCF_PLACED) {
        pcf_frame from_earth = pcf_frame_inverse(&l->ours);
        *out = (pcf_move){.happened = true, .change = pcf_frame_compose(&from_earth, &l->found.earth)};
        pcf_warn(l->ctx->diags, PCF_DIAG_LOCATION_MOVED, PCF_IN_IMODEL(l->ctx),
                 "the connector's 'location' differs from the location in the iModel, so all elements that are placed "
                 "by x, y and z move on the map");
        pcf_hint(l->ctx->diags, "if you did not want this move, restore the old 'location' (no other program or "
                                "connector has geometry in this iModel)");
    }
    PCF_TRY(write_note(l, NULL));
    return pcf_location_write(l->ctx->imodel, &l->origin, l->ctx->diags);
}

static const char *what_to_take_out(const locating *l)
{
    return l->use == PCF_CARRIED_INTO ? "'location'" : "'feature' and 'crs'";
}

static pcf_status refuse_unreadable(const locating *l)
{
    pcf_error(l->ctx->diags, PCF_DIAG_LOCATION_UNREADABLE, PCF_IN_IMODEL(l->ctx),
              "the location of the iModel is set by %s, which pcf cannot read, so pcf cannot convert map positions to "
              "the iModel's coordinates",
              l->found.has_projection ? "a geographic coordinate system" : "an ecefLocation in an unknown form");
    pcf_hint(l->ctx->diags,
             "remove %s and use the iModel's x, y and z coordinates, or give the iModel an ecefLocation with iTwin.js",
             what_to_take_out(l));
    return PCF_ERR_IMODEL;
}

static void warn_of_projection(const locating *l)
{
    pcf_warn(l->ctx->diags, PCF_DIAG_LOCATION_APPROXIMATE, PCF_IN_IMODEL(l->ctx),
             "pcf cannot read the iModel's geographic coordinate system and uses the ecefLocation instead, so "
             "positions far from the center of the iModel are less exact");
    pcf_hint(l->ctx->diags, "for exact positions, remove %s and use the iModel's x, y and z coordinates",
             what_to_take_out(l));
}

/* The first job too uses the location as it is read back, so that the next finds the same numbers. */
static pcf_status settle_without_location(locating *l, const pcf_feeds *feeds)
{
    if (l->found.kind == PCF_UNPLACED) {
        bool has_middle = false;
        PCF_TRY(pcf_data_middle(&l->origin, &has_middle, feeds, l->ctx->diags));
        if (!has_middle)
            return PCF_OK;
        PCF_TRY(pcf_location_write(l->ctx->imodel, &l->origin, l->ctx->diags));
        PCF_TRY(pcf_location_read(&l->found, l->ctx->imodel, l->ctx->diags));
    }
    PCF_TRY(read_note(l));
    return carry(l);
}

pcf_status pcf_site_settle(pcf_move *out, pcf_provenance *provenance, const pcf_feeds *feeds,
                           const pcf_connector *connector)
{
    pcf_location_use use = connector->location.given ? PCF_CARRIED_INTO : PCF_MAPPED_INTO;
    locating l = {.provenance = provenance,
                  .ctx = provenance->ctx,
                  .origin = {connector->location.latitude, connector->location.longitude, connector->location.height},
                  .use = use,
                  .has_rows_to_place = has_rows_to_place(feeds, use)};
    if (!connector->location.given && !l.has_rows_to_place)
        return PCF_OK;
    l.ours = pcf_earth_frame(&l.origin);
    PCF_TRY(pcf_location_read(&l.found, l.ctx->imodel, l.ctx->diags));
    if (l.found.kind == PCF_PLACED_UNREADABLY)
        return l.has_rows_to_place ? refuse_unreadable(&l) : PCF_OK;
    if (l.found.has_projection && l.has_rows_to_place)
        warn_of_projection(&l);
    if (!connector->location.given)
        return settle_without_location(&l, feeds);
    if (l.found.kind == PCF_UNPLACED)
        return move(out, &l);
    if (pcf_frames_agree(&l.found.earth, &l.ours))
        return write_note(&l, NULL);

    bool stays = false;
    PCF_TRY(read_note(&l));
    PCF_TRY(must_stay(&stays, &l));
    return stays ? carry(&l) : move(out, &l);
}

typedef struct putting_back {
    pcf_context *ctx;
    const pcf_move *move;
    const pcf_key_space *space;
    bool is_upright; /**< On the earth, rather than in the model. */
} putting_back;

static pcf_status put_back(void *arg, sqlite3_stmt *row)
{
    const putting_back *p = arg;
    const pcf_value key = pcf_db_column(row, 1);
    const pcf_entry *entry = pcf_key_space_find(p->space, &key);
    if (entry && entry->state == PCF_SETTLED)
        return PCF_OK;
    return pcf_placement_shift(p->ctx->imodel, sqlite3_column_int64(row, 0), &p->move->change, p->is_upright,
                               p->ctx->diags);
}

pcf_status pcf_site_put_back(const pcf_move *move, pcf_provenance *provenance)
{
    for (size_t i = 0; move->happened && i < provenance->origins.count; i++) {
        const pcf_origin *origin = provenance->origins.at[i];
        const pcf_task *task = pcf_origin_keeper(provenance->tasks, origin);
        const pcf_placement_spec *placement = task ? &task->node->dmo.placement : NULL;
        if (origin->space->kind == PCF_KIND_ELEMENT && placement && placement->given &&
            (placement->latitude != PCF_NO_SLOT || pcf_placement_is_mapped(placement)))
            PCF_TRY(pcf_records_each(
                provenance->ctx, origin, put_back,
                &(putting_back){provenance->ctx, move, origin->space, pcf_placement_is_mapped(placement)}));
    }
    return PCF_OK;
}
