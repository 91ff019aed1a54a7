/* A random connector, and a source for it that changes at random. The same seed gives the same history. */
#ifndef PCF_TESTS_SYNC_HISTORY_H
#define PCF_TESTS_SYNC_HISTORY_H

#include <stdbool.h>
#include <stdint.h>

enum { ROOMS = 3, TYPES = 2, PARTS = 12, LINKS = 10, NOTES = 6, NONE = -1 };

typedef struct part {
    bool exists, is_pump;
    int loader, room, up, code, size, type;
} part;

/** A link from `a` to `b`, or a note on `a`. */
typedef struct attachment {
    bool exists;
    int loader, a, b, value;
} attachment;

typedef struct history {
    uint64_t random;
    /* The connector's shape. */
    bool has_rooms, maps_codes, links_have_keys, notes_are_unique, has_geometry, has_categories;
    int loaders;

    bool rooms[ROOMS];
    part parts[PARTS];
    attachment links[LINKS], notes[NOTES];
} history;

/** Choose a connector and a first source. */
void history_start(history *h, int seed);
/** Make a few changes to the source, which stays valid. */
void history_step(history *h);
/** Write job.yaml, with its nodes in a new order, and the sources. */
void history_write(history *h);

#endif
