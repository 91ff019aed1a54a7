/* Spots and rooms are found again by a hash of what tells them apart. */
#include "sync/attachments/survey.h"

#include <xxhash.h>

#include "imodel/content/elements.h"
#include "sync/elements/pairs.h"
#include "sync/map/plan.h"
#include "sync/provenance/overwritten.h"

typedef struct survey {
    pcf_rooms *rooms;
    pcf_placer *placer;
    pcf_context *ctx;
    pcf_idmap spots;

    const pcf_attachment *attachment; /**< The row at hand, with the next three. */
    const pcf_mapping_plan *plan;
    pcf_writer *writer;
    uint64_t type; /**< Stands for its pcf_attachment_type. */
} survey;

static int64_t key_of(uint64_t type, int64_t first, int64_t second, int64_t third)
{
    const int64_t parts[] = {first, second, third};
    uint64_t hash = XXH3_64bits_withSeed(parts, sizeof parts, type);
    return hash ? (int64_t)hash : 1;
}

/* `values` are those of the instance, and `holder` matters only for a navigation value. */
static pcf_status use_rooms(const survey *s, const pcf_value *values, int64_t holder)
{
    const pcf_ec_property *navigation = s->plan->navigation;
    int64_t first = values[PCF_AT_FIRST_END].integer;
    pcf_relation relation = {s->plan->cls, {first, values[PCF_AT_SECOND_END].integer}};
    if (navigation || s->plan->is_unique_aspect)
        pcf_rooms_use(s->rooms, key_of(s->type, navigation ? holder : first, 0, 0), (pcf_bound){.upper = 1});
    if (s->plan->is_unique_aspect)
        return PCF_OK;
    if (navigation) {
        const pcf_value *id = &values[PCF_AT_RELATIONSHIP];
        const pcf_ec_class *cls = id->type == PCF_INT ? pcf_imodel_class(s->ctx->imodel, id->integer) : NULL;
        relation = pcf_relation_of_value(navigation, cls ? cls : navigation->relationship, holder, first);
    }
    pcf_bounds bounds;
    PCF_TRY(pcf_multiplicity_bounds(&bounds, s->placer->multiplicity, &relation));
    for (size_t i = 0; i < bounds.count; i++) {
        const pcf_bound *bound = &bounds.at[i];
        pcf_rooms_use(s->rooms, key_of((uintptr_t)bound->counts, bound->element, bound->end, 1), *bound);
    }
    return PCF_OK;
}

static pcf_status add_spot(uint32_t *out, survey *s, int64_t key, pcf_spot spot)
{
    spot.is_value = s->plan->navigation != NULL;
    *out = pcf_rooms_add_spot(s->rooms, spot);
    return *out && pcf_idmap_put(&s->spots, key, *out) ? PCF_OK : pcf_nomem(s->ctx->diags);
}

/* The spot of the instance `id`, or of the value that it holds; 0 if there is none. */
static pcf_status stored_spot(uint32_t *out, survey *s, int64_t id)
{
    int64_t key = key_of(s->type, id, 0, 0);
    const pcf_value *stored = NULL;
    *out = (uint32_t)pcf_idmap_get(&s->spots, key);
    if (!*out && id)
        PCF_TRY(pcf_writer_read(&stored, s->writer, id, s->ctx->diags));
    if (!stored || pcf_pairs_is_blank(s->attachment->row.task->space, id, &stored[PCF_AT_FIRST_END]))
        return PCF_OK;
    pcf_row_records records;
    PCF_TRY(pcf_records_holding(&records, s->placer->provenance, pcf_attachment_type_of(s->attachment->row.task->space),
                                id));
    bool is_edited = false;
    if (s->plan->navigation)
        PCF_TRY(pcf_overwritten_is_edited(&is_edited, s->placer->provenance, id, s->plan->navigation->name));
    pcf_spot spot = {.is_stored = true, .lingers = records.count == 0 || is_edited};
    for (size_t i = 0; i < records.count; i++) {
        bool is_stale = pcf_record_is_stale(&records.at[i]);
        spot.holders += !is_stale;
        spot.lingers |= is_stale || records.at[i].borrowed;
    }
    PCF_TRY(add_spot(out, s, key, spot));
    return use_rooms(s, stored, id);
}

/* No two rows share an aspect, so each wants a spot of its own. */
static pcf_status wanted_spot(uint32_t *out, survey *s)
{
    const pcf_mapped_attachment *mapped = &s->attachment->mapped;
    int64_t third = s->plan->is_unique_aspect ? s->attachment->sequence : mapped->holder;
    int64_t key =
        key_of(s->type, mapped->values[PCF_AT_FIRST_END].integer, mapped->values[PCF_AT_SECOND_END].integer, third);
    *out = (uint32_t)pcf_idmap_get(&s->spots, key);
    if (*out)
        return PCF_OK;
    PCF_TRY(add_spot(out, s, key, (pcf_spot){0}));
    return use_rooms(s, mapped->values, mapped->holder);
}

/* Find the spot that the row wants, given the instance `id` that is in its place. */
static pcf_status meet_occupant(pcf_row_move *move, survey *s, int64_t id)
{
    const pcf_value *stored = NULL;
    PCF_TRY(stored_spot(&move->occupant, s, id));
    if (!move->occupant)
        return wanted_spot(&move->to, s);
    PCF_TRY(pcf_writer_read(&stored, s->writer, id, s->ctx->diags));
    bool agrees = pcf_writer_same(s->writer, stored, s->attachment->mapped.values, 0, s->plan->tracked);
    if (!s->plan->is_unique_aspect && (agrees || !s->plan->navigation)) {
        move->to = move->occupant;
        return PCF_OK;
    }
    bool is_ours = true;
    if (s->plan->is_unique_aspect && !agrees)
        PCF_TRY(pcf_place_is_ours(&is_ours, s->placer, s->attachment, id));
    move->is_blocked = !is_ours;
    return wanted_spot(&move->to, s);
}

/* The old holder of a value may be of another class than the new one, or may have lost the property with its class. */
static pcf_status old_spot(uint32_t *out, survey *s)
{
    const pcf_row_record *before = &s->attachment->before;
    if (s->plan->navigation) {
        const pcf_ec_class *cls = NULL;
        PCF_TRY(pcf_element_class(&cls, s->ctx->imodel, before->id, s->ctx->diags));
        if (!pcf_ec_is(cls, before->origin->cls))
            return PCF_OK;
        PCF_TRY(pcf_plan_writer(&s->writer, s->ctx, s->plan, cls));
    }
    return stored_spot(out, s, before->id);
}

static pcf_status survey_row(void *arg, const pcf_attachment *attachment)
{
    survey *s = arg;
    const pcf_key_space *space = attachment->row.task->space;
    s->attachment = attachment;
    s->plan = attachment->row.task->plan;
    const pcf_value property = pcf_text(space->property);
    s->type = s->plan->navigation ? pcf_identity_of(0, &property).low : (uint64_t)space->class_id;
    PCF_TRY(pcf_plan_writer(&s->writer, s->ctx, s->plan, attachment->mapped.holder_class));

    pcf_row_move move = {0};
    int64_t occupant = attachment->mapped.holder;
    if (!s->plan->navigation)
        PCF_TRY(pcf_place_find_occupant(&occupant, s->placer, attachment));
    PCF_TRY(meet_occupant(&move, s, occupant));
    if (attachment->before.id)
        PCF_TRY(old_spot(&move.from, s));
    pcf_rooms_add_move(s->rooms, move);
    return s->rooms->failed ? pcf_nomem(s->ctx->diags) : PCF_OK;
}

pcf_status pcf_survey_moves(pcf_rooms *rooms, pcf_placer *placer, const pcf_attachment_queue *queue,
                            const pcf_feeds *feeds)
{
    survey s = {.rooms = rooms, .placer = placer, .ctx = placer->provenance->ctx};
    pcf_status status = pcf_queue_each(queue, s.ctx, feeds, survey_row, &s);
    pcf_idmap_free(&s.spots);
    return status;
}
