/* The queue is walked once for each stage, so that every row has left its place before any takes a new one. */
#include "sync/attachments/moves.h"

#include "sync/attachments/survey.h"
#include "sync/prune/delete.h"

typedef struct moving moving;
typedef pcf_status (*stage)(moving *m, const pcf_attachment *attachment, const pcf_row_move *move);

struct moving {
    pcf_placer *placer;
    pcf_rooms rooms;
    stage stage;
    uint32_t position;
    bool any_moves, any_hopeless;
    pcf_attachment_queue *blocked; /**< For the next round. */
};

static bool stays(const moving *m, uint32_t spot)
{
    return spot && pcf_spot_at(&m->rooms, spot)->stays;
}

/* A row may have given way to one that was then blocked itself, or may want just what has stayed. */
static bool has_hope(const moving *m, const pcf_row_move *move)
{
    const pcf_bound *bound = move->full ? &pcf_room_at(&m->rooms, move->full)->bound : NULL;
    return bound && (bound->count < bound->upper || stays(m, move->to));
}

/* Every round moves or skips some row, so the rounds end. */
static pcf_status try_later_or_skip(moving *m, const pcf_attachment *attachment, const pcf_row_move *move)
{
    const pcf_bound *bound = move->full ? &pcf_room_at(&m->rooms, move->full)->bound : NULL;
    if (m->any_moves || (m->any_hopeless && has_hope(m, move)))
        return pcf_queue_add(m->blocked, m->placer->provenance->ctx, attachment);
    if (bound && bound->counts)
        pcf_multiplicity_refuse(m->placer->multiplicity, &attachment->row, bound);
    else
        pcf_place_refuse(attachment, bound != NULL);
    return pcf_place_skip(attachment);
}

static pcf_status leave(moving *m, const pcf_attachment *attachment, const pcf_row_move *move)
{
    m->any_moves |= !move->is_blocked;
    m->any_hopeless |= move->is_blocked && !has_hope(m, move);
    if (move->is_blocked || !attachment->before.id)
        return PCF_OK;
    return pcf_release_changed(m->placer->parking, &attachment->before,
                               stays(m, move->from) ? attachment->row.feed->origin : NULL);
}

/* A value that will be overwritten must not count toward a bound meanwhile. */
static pcf_status make_way(moving *m, const pcf_attachment *attachment, const pcf_row_move *move)
{
    return attachment->row.task->plan->navigation && move->removes ? pcf_place_clear(m->placer, attachment) : PCF_OK;
}

static pcf_status arrive(moving *m, const pcf_attachment *attachment, const pcf_row_move *move)
{
    if (move->is_blocked)
        return try_later_or_skip(m, attachment, move);
    pcf_attachment moved = *attachment;
    moved.replaces = attachment->row.task->plan->navigation && move->removes;
    if (stays(m, move->from))
        moved.before.source_aspect = 0;
    pcf_status status = pcf_place_attachment(m->placer, &moved);
    /* It has given up what it had, so it cannot be skipped. */
    if (status == PCF_ERR_SOURCE)
        return pcf_delete_refuse(m->placer->provenance->ctx, attachment->before.id);
    return status;
}

static pcf_status take_row(void *arg, const pcf_attachment *attachment)
{
    moving *m = arg;
    return m->stage(m, attachment, pcf_move_at(&m->rooms, ++m->position));
}

static pcf_status move_all(moving *m, const pcf_attachment_queue *queue, const pcf_feeds *feeds)
{
    static const stage stages[] = {leave, make_way, arrive};
    pcf_context *ctx = m->placer->provenance->ctx;
    PCF_TRY(pcf_survey_moves(&m->rooms, m->placer, queue, feeds));
    if (!pcf_rooms_decide(&m->rooms))
        return pcf_nomem(ctx->diags);
    pcf_multiplicity_forget(m->placer->multiplicity);
    for (size_t i = 0; i < PCF_COUNT(stages); i++) {
        m->stage = stages[i];
        m->position = 0;
        PCF_TRY(pcf_queue_each(queue, ctx, feeds, take_row, m));
    }
    return PCF_OK;
}

pcf_status pcf_moves_make(pcf_placer *placer, pcf_attachment_queue *queue, const pcf_feeds *feeds)
{
    pcf_status status = PCF_OK;
    while (status == PCF_OK && pcf_spool_size(&queue->spool) > 0) {
        pcf_attachment_queue blocked = {0};
        moving m = {
            .placer = placer, .rooms.keeps_leftovers = !placer->provenance->ctx->enable_delete, .blocked = &blocked};
        status = move_all(&m, queue, feeds);
        pcf_rooms_free(&m.rooms);
        pcf_spool_free(&queue->spool);
        *queue = blocked;
    }
    return status;
}
