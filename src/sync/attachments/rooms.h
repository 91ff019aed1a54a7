/* Which of many simultaneous moves can be made, worked out in memory.
 *
 * A *spot* is an instance in one place, be it stored or only wanted. A *room* is something of which spots can use only
 * so much: a place, or an element's share of a multiplicity. At first every move is taken to succeed. While some room
 * is too full, the last spot that wants it gives way. Its rows stay where they were, which may fill other rooms. So a
 * swap succeeds, a chain fails as far back as it must, and no row is ever left without a place.
 *
 * Spots, rooms and moves are named by their positions, from 1. */
#ifndef PCF_SYNC_ATTACHMENTS_ROOMS_H
#define PCF_SYNC_ATTACHMENTS_ROOMS_H

#include "sync/attachments/multiplicity.h"

typedef struct pcf_spot {
    uint32_t holders; /**< The rows that are still in their sources and have it now. */
    bool is_stored;
    bool lingers;  /**< A stale row has it, or someone else made it. */
    bool is_value; /**< A navigation value, which is overwritten where a link or aspect is shared. */
    bool stays;    /**< Part of the result: the stored instance remains where it is. */

    bool holds_place, is_present;
    uint32_t takers, removers;
    uint32_t last_taker, last_comer; /**< Of the moves that have it as `to`, and as `occupant`. */
    uint32_t first_use, use_count;
} pcf_spot;

typedef struct pcf_row_move {
    uint32_t from;     /**< 0 if the row has nothing. */
    uint32_t to;       /**< Rows that want the same link or value have the same spot. */
    uint32_t occupant; /**< The stored spot in the place of `to`, which may be `to` itself; or 0. */
    bool is_blocked;   /**< Set it beforehand if the move is known to fail. */
    uint32_t full;     /**< Part of the result: the room that blocked it; or 0. */

    uint32_t removes; /**< The spot whose instance it carries off or overwrites; or 0. */
    uint32_t next_taker, next_comer;
} pcf_row_move;

typedef struct pcf_room {
    pcf_bound bound; /**< For a place, `counts` is NULL and `upper` is 1. */
    uint32_t last_use;
} pcf_room;

/** Zero-initialise with `keeps_leftovers` set. */
typedef struct pcf_rooms {
    bool keeps_leftovers; /**< A link or aspect that no row carries off stays. */
    bool failed;          /**< Memory ran out. */
    pcf_buf spots, rooms, moves, uses;
    pcf_idmap rooms_by_key;
    pcf_buf changed_spots, full_rooms;
} pcf_rooms;

/** 0 when out of memory. */
uint32_t pcf_rooms_add_spot(pcf_rooms *rooms, pcf_spot spot);
/** The newest spot uses the room with that key, which is added with `bound` if it is new. */
void pcf_rooms_use(pcf_rooms *rooms, int64_t key, pcf_bound bound);
void pcf_rooms_add_move(pcf_rooms *rooms, pcf_row_move move);
/** Decide every move; false when out of memory. */
bool pcf_rooms_decide(pcf_rooms *rooms);
void pcf_rooms_free(pcf_rooms *rooms);

static inline pcf_spot *pcf_spot_at(const pcf_rooms *rooms, uint32_t position)
{
    return (pcf_spot *)rooms->spots.data + position - 1;
}

static inline pcf_row_move *pcf_move_at(const pcf_rooms *rooms, uint32_t position)
{
    return (pcf_row_move *)rooms->moves.data + position - 1;
}

static inline pcf_room *pcf_room_at(const pcf_rooms *rooms, uint32_t position)
{
    return (pcf_room *)rooms->rooms.data + position - 1;
}

#endif
