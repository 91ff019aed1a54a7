/* The names of entities and attributes, which ignore letter case and stray spaces. */
#ifndef PCF_SOURCE_NAMES_H
#define PCF_SOURCE_NAMES_H

#include "base/arena.h"
#include "base/buf.h"
#include "base/map.h"
#include "source/settings.h"

/** Replace the contents of `out` with the form of a name in which only ASCII case is left to ignore, as pcf_namemap and
 *  SQLite do: trimmed, each run of white space made one space, and other Latin, Greek and Cyrillic letters lowered.
 *  Returns its text. */
const char *pcf_name_fold(pcf_buf *out, const char *name, size_t size);

/** The same in an arena; NULL when out of memory. */
const char *pcf_name_folded(pcf_arena *arena, const char *name);

/** What `map`, whose names are folded, holds for `name`. NULL if nothing, or when out of memory. */
void *pcf_name_find(const pcf_namemap *map, const char *name);

bool pcf_names_match(const char *a, const char *b);

/** Whether `name` is among `names`; all are folded. */
bool pcf_names_have(pcf_names names, const char *name);
/** The same for names as they were written, by pcf_names_match(). */
bool pcf_names_include(pcf_names names, const char *name);

#endif
