/* A blocked move stays blocked, and a spot that stays goes on staying, so each is dealt with only a few times. */
#include "sync/attachments/rooms.h"

typedef struct use {
    uint32_t spot, room;
    uint32_t earlier; /**< The use of the same room before this one; or 0. */
} use;

static use *use_at(const pcf_rooms *rooms, uint32_t position)
{
    return (use *)rooms->uses.data + position - 1;
}

/* Returns its position, or 0. */
static uint32_t append(pcf_rooms *rooms, pcf_buf *list, const void *item, size_t size)
{
    pcf_buf_add(list, item, size);
    rooms->failed |= list->failed;
    return rooms->failed ? 0 : (uint32_t)(list->size / size);
}

static void push(pcf_rooms *rooms, pcf_buf *stack, uint32_t position)
{
    append(rooms, stack, &position, sizeof position);
}

static uint32_t pop(pcf_buf *stack)
{
    stack->size -= sizeof(uint32_t);
    return ((const uint32_t *)stack->data)[stack->size / sizeof(uint32_t)];
}

uint32_t pcf_rooms_add_spot(pcf_rooms *rooms, pcf_spot spot)
{
    spot.is_present = spot.is_stored;
    spot.first_use = (uint32_t)(rooms->uses.size / sizeof(use)) + 1;
    uint32_t position = append(rooms, &rooms->spots, &spot, sizeof spot);
    push(rooms, &rooms->changed_spots, position);
    return rooms->failed ? 0 : position;
}

void pcf_rooms_use(pcf_rooms *rooms, int64_t key, pcf_bound bound)
{
    uint32_t room = (uint32_t)pcf_idmap_get(&rooms->rooms_by_key, key);
    if (!room) {
        room = append(rooms, &rooms->rooms, &(pcf_room){.bound = bound}, sizeof(pcf_room));
        rooms->failed |= !pcf_idmap_put(&rooms->rooms_by_key, key, room);
    }
    if (rooms->failed)
        return;
    const use added = {(uint32_t)(rooms->spots.size / sizeof(pcf_spot)), room, pcf_room_at(rooms, room)->last_use};
    pcf_room_at(rooms, room)->last_use = append(rooms, &rooms->uses, &added, sizeof added);
    pcf_spot_at(rooms, added.spot)->use_count++;
}

/* Of the rows that want a link, the first carries its own there, and the others share that. */
static uint32_t removed_by(const pcf_row_move *move, const pcf_spot *to)
{
    if (to->is_value)
        return move->occupant == move->to ? 0 : move->occupant;
    return to->takers == 0 ? move->from : 0;
}

void pcf_rooms_add_move(pcf_rooms *rooms, pcf_row_move move)
{
    uint32_t position = append(rooms, &rooms->moves, &move, sizeof move);
    if (!position || move.is_blocked)
        return;
    pcf_row_move *added = pcf_move_at(rooms, position);
    pcf_spot *to = pcf_spot_at(rooms, move.to);
    added->removes = removed_by(added, to);
    added->next_taker = to->last_taker;
    to->last_taker = position;
    to->takers++;
    if (added->removes)
        pcf_spot_at(rooms, added->removes)->removers++;
    if (move.from)
        pcf_spot_at(rooms, move.from)->holders--;
    if (move.occupant) {
        added->next_comer = pcf_spot_at(rooms, move.occupant)->last_comer;
        pcf_spot_at(rooms, move.occupant)->last_comer = position;
    }
}

static void stop_removing(pcf_rooms *rooms, pcf_row_move *move)
{
    if (!move->removes)
        return;
    pcf_spot_at(rooms, move->removes)->removers--;
    push(rooms, &rooms->changed_spots, move->removes);
    move->removes = 0;
}

static bool stays(const pcf_rooms *rooms, const pcf_spot *spot)
{
    if (!spot->is_stored || spot->holders > 0)
        return spot->is_stored;
    if (spot->is_value)
        return spot->lingers && spot->removers == 0;
    return spot->lingers || (rooms->keeps_leftovers && spot->removers == 0);
}

/* Bring the spot's rooms up to date. Rows that come to an instance which stays will use that, and leave their own. */
static void settle(pcf_rooms *rooms, pcf_spot *spot)
{
    const pcf_spot was = *spot;
    spot->stays = stays(rooms, spot);
    spot->holds_place = spot->holders > 0 || spot->takers > 0;
    spot->is_present = spot->stays || spot->takers > 0;
    if (spot->stays && !was.stays && !spot->is_value)
        for (uint32_t at = spot->last_comer; at; at = pcf_move_at(rooms, at)->next_comer)
            stop_removing(rooms, pcf_move_at(rooms, at));
    for (uint32_t i = 0; i < spot->use_count; i++) {
        uint32_t room = use_at(rooms, spot->first_use + i)->room;
        pcf_bound *bound = &pcf_room_at(rooms, room)->bound;
        bound->count += bound->counts ? spot->is_present - was.is_present : spot->holds_place - was.holds_place;
        if (bound->count > bound->upper)
            push(rooms, &rooms->full_rooms, room);
    }
}

static void block_takers(pcf_rooms *rooms, uint32_t spot, uint32_t room)
{
    for (uint32_t at = pcf_spot_at(rooms, spot)->last_taker; at; at = pcf_move_at(rooms, at)->next_taker) {
        pcf_row_move *move = pcf_move_at(rooms, at);
        move->is_blocked = true;
        move->full = room;
        stop_removing(rooms, move);
        if (move->from) {
            pcf_spot_at(rooms, move->from)->holders++;
            push(rooms, &rooms->changed_spots, move->from);
        }
    }
    pcf_spot_at(rooms, spot)->takers = 0;
    push(rooms, &rooms->changed_spots, spot);
}

/* A room that was too full before the job may stay so. */
static void relieve(pcf_rooms *rooms, uint32_t position)
{
    pcf_room *room = pcf_room_at(rooms, position);
    while (room->bound.count > room->bound.upper && room->last_use) {
        const use *last = use_at(rooms, room->last_use);
        const pcf_spot *spot = pcf_spot_at(rooms, last->spot);
        room->last_use = last->earlier;
        if (spot->takers > 0 && (room->bound.counts ? !spot->stays : spot->holders == 0)) {
            block_takers(rooms, last->spot, position);
            return;
        }
    }
}

bool pcf_rooms_decide(pcf_rooms *rooms)
{
    while (!rooms->failed && (rooms->changed_spots.size > 0 || rooms->full_rooms.size > 0)) {
        if (rooms->changed_spots.size > 0)
            settle(rooms, pcf_spot_at(rooms, pop(&rooms->changed_spots)));
        else
            relieve(rooms, pop(&rooms->full_rooms));
    }
    return !rooms->failed;
}

void pcf_rooms_free(pcf_rooms *rooms)
{
    pcf_buf *const lists[] = {&rooms->spots, &rooms->rooms,         &rooms->moves,
                              &rooms->uses,  &rooms->changed_spots, &rooms->full_rooms};
    for (size_t i = 0; i < PCF_COUNT(lists); i++)
        pcf_buf_free(lists[i]);
    pcf_idmap_free(&rooms->rooms_by_key);
}
