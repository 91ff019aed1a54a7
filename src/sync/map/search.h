/* Finding the elements of a class that have given values, for locators of either form. */
#ifndef PCF_SYNC_MAP_SEARCH_H
#define PCF_SYNC_MAP_SEARCH_H

#include "sync/job/key_space.h"
#include "sync/job/tasks.h"
#include "sync/map/encode.h"

/** What searches have read so far. Zero-initialise. */
typedef struct pcf_locators {
    pcf_arena arena, scratch;
    PCF_LIST(struct pcf_locator_index *) indexes;
    pcf_idset leaving; /**< Elements that this job means to prune, which nothing may name. */
} pcf_locators;

/** What is compared. */
typedef struct pcf_search {
    const pcf_ec_class *cls;
    pcf_path_list paths;
    /** Written in YAML: outer spaces are ignored, an exact match comes first, and an IFC GUID keeps its case. */
    bool is_written;
    bool by_id, by_source_id;
    const pcf_tasks *tasks; /**< With `by_source_id`. */
} pcf_search;

/** What is looked for. */
typedef struct pcf_sought {
    const pcf_value *values; /**< One for each path. */
    pcf_value source_id;     /**< Text, or null. */
    int64_t id;
} pcf_sought;

typedef struct pcf_matches {
    int64_t first, second; /**< 0 if there are not so many. */
    bool has_other_case;   /**< There is none, but there would be if letter case were ignored. */
} pcf_matches;

/** Append the paths by which the property is compared; false when out of memory. */
bool pcf_search_add(pcf_search *search, pcf_arena *arena, const pcf_ec_property *property);
/** The first search of its kind reads the elements. */
pcf_status pcf_search_run(pcf_matches *out, pcf_locators *locators, pcf_context *ctx, const pcf_search *search,
                          const pcf_sought *sought);

/** Forget what has been read, since elements have been written. */
void pcf_locators_refresh(pcf_locators *locators);
/** Once every element row has been met: hide from locators what is about to be pruned. */
pcf_status pcf_locators_note_leaving(pcf_locators *locators, const pcf_key_spaces *spaces, pcf_diags *diags);
void pcf_locators_free(pcf_locators *locators);

#endif
