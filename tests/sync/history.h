/* A random connector, and a source for it that changes at random. The same seed gives the same history. */
#ifndef PCF_TESTS_SYNC_HISTORY_H
#define PCF_TESTS_SYNC_HISTORY_H

#include <stdbool.h>
#include <stdint.h>

enum { ROOMS = 3, TYPES = 3, PARTS = 12, LINKS = 10, NOTES = 6, VISITS = 3, NONE = -1 };

typedef struct part {
    bool exists, is_pump;
    int loader, room, up, code, size, type;
} part;

/** A link from `a` to `b`, a note on `a`, or the type `b` for `a`. */
typedef struct attachment {
    bool exists;
    int loader, a, b, value;
} attachment;

typedef struct history {
    uint64_t random;
    char name; /**< 'a' or 'b'. Its loaders' and rows' keys start with it. */
    /* The connector's shape. */
    bool has_rooms, maps_codes, links_have_keys, notes_are_unique, has_geometry, has_categories, keeps_last;
    bool is_flat; /**< For now, the rooms have no sub-models. */
    int loaders;

    bool rooms[ROOMS], types[TYPES];
    int colors[TYPES];
    part parts[PARTS];
    attachment links[LINKS], notes[NOTES];
    /** Links to the other connector's parts, aspects on them, and types for them. */
    attachment ties[VISITS], tags[VISITS], coats[VISITS];
} history;

/** One of so many choices, from 0. */
int history_pick(history *h, int choices);
/** Choose a connector and a first source. */
void history_start(history *h, int seed);
/** The same for a second connector, which shares the classes of the first. */
void history_start_other(history *h, history *first);
/** Make a few changes to the source, which stays valid. */
void history_step(history *h);
/** Change the rows that name the other connector's parts, and now and then the connector itself. */
void history_step_widely(history *h);
/** Take back what history_step_widely() has done. */
void history_calm(history *h);

#endif
