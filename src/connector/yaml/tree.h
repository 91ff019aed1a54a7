/* YAML as a tree whose values know their place. Aliases and merges are expanded, so no value has two owners. */
#ifndef PCF_CONNECTOR_YAML_TREE_H
#define PCF_CONNECTOR_YAML_TREE_H

#include <stdbool.h>

#include "connector/yaml/document.h"

enum { PCF_MAX_YAML_DEPTH = 64, PCF_MAX_YAML_VALUES = 1000000 };

typedef enum pcf_yaml_kind {
    PCF_YAML_NULL,
    PCF_YAML_BOOL,
    PCF_YAML_INT,
    PCF_YAML_REAL,
    PCF_YAML_TEXT,
    PCF_YAML_LIST,
    PCF_YAML_MAP
} pcf_yaml_kind;

typedef struct pcf_yaml {
    pcf_yaml_kind kind;
    bool bad; /**< A mistake in it has been reported, so later passes neither use it nor miss it. */
    int line, column;
    const char *text;           /**< A scalar as typed, whatever its kind; else empty. */
    const char *name;           /**< In a mapping: the key's text. */
    const struct pcf_yaml *key; /**< In a mapping: the key, for its place. */
    PCF_LIST(struct pcf_yaml *) items;
} pcf_yaml;

/** Parse into `arena`. A mistake that leaves the rest readable, such as a repeated key, is reported and still gives
 *  PCF_OK. An empty document is a null value. */
pcf_status pcf_yaml_parse(pcf_yaml **out, pcf_arena *arena, const pcf_document *document, pcf_diags *diags);

/* These accept NULL for `map`, and any kind of value. */

/** The entry, bad or not; NULL if absent. */
pcf_yaml *pcf_yaml_find(const pcf_yaml *map, const char *name);
/** The entry, unless it is absent or bad. */
const pcf_yaml *pcf_yaml_get(const pcf_yaml *map, const char *name);
/** The text of that entry, or NULL. */
const char *pcf_yaml_text(const pcf_yaml *map, const char *name);
/** Whether that entry is `word`, without case. */
bool pcf_yaml_says(const pcf_yaml *map, const char *name, const char *word);
/** The number in that entry, or 0. */
double pcf_yaml_number(const pcf_yaml *map, const char *name);

/** How many items or entries it has. */
static inline size_t pcf_yaml_count(const pcf_yaml *map)
{
    return map ? map->items.count : 0;
}

static inline bool pcf_yaml_is_scalar(const pcf_yaml *value)
{
    return value->kind < PCF_YAML_LIST;
}

static inline bool pcf_yaml_is_number(const pcf_yaml *value)
{
    return value->kind == PCF_YAML_INT || value->kind == PCF_YAML_REAL;
}

/** Whether nothing in it is bad. */
bool pcf_yaml_is_sound(const pcf_yaml *value);

/** Whether both say the same, in any order of keys. A bad value equals anything. */
bool pcf_yaml_equal(const pcf_yaml *a, const pcf_yaml *b);

#endif
