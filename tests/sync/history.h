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

enum { SPARE_KEYS = 3, MOST_KEYS = PARTS + SPARE_KEYS };

/** By row: the number in its key, and that in its previous key or NONE. */
typedef struct keys {
    int now[MOST_KEYS], previous[MOST_KEYS];
} keys;

/** Which of a few spellings a name has, and which its `was` has or NONE. */
typedef struct naming {
    int now, was;
} naming;

enum { CONNECTOR_NAME, MODEL_NAME, LOADER_NAME, PART_NAME, LINK_NAME, NOTE_NAME, NAMES };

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

    bool renames; /**< Only then do the rest count. */
    keys part_keys, link_keys, note_keys;
    naming names[NAMES];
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

/* history_names.c */

/** Let names and keys change from now on. */
void history_start_renaming(history *h);
/** As history_step(), with new names and keys too. The source before it must have been synced, with deletion. */
void history_step_and_rename(history *h);
/** Give the text of a connector the present names, each with its `was`. */
const char *history_apply_names(const history *h, const char *connector);
/** SQL that gives the row with the key `key` of an entity `entity`, the same for all names and keys that it has had. */
const char *history_row_sql(const history *h);

#endif
