/* Finding where a schema of some name and version is to be had. */
#ifndef PCF_EC_READ_LOCATE_H
#define PCF_EC_READ_LOCATE_H

#include "ec/builtin/builtin.h"
#include "ec/read/load.h"

/** Exactly one of the three sources is set, or none if nothing was found. */
typedef struct pcf_ec_candidate {
    const char *path;
    const pcf_ec_schema *stored;
    const pcf_ec_builtin *builtin;
    pcf_ec_version version;
} pcf_ec_candidate;

typedef struct pcf_ec_found {
    pcf_ec_candidate best;
    pcf_ec_candidate incompatible; /**< The newest that has the name but not a compatible version. */
    const char *near_name;         /**< If there is neither: the name that may have been meant, or NULL. */
} pcf_ec_found;

/** Zero-initialise it and set the first two members. It lists the folders once, when first asked. */
typedef struct pcf_ec_locator {
    const pcf_ec_search *search; /**< May be NULL. */
    const char *beside;          /**< A file whose folder is searched too, but not below; or NULL. */
    pcf_arena arena;
    PCF_LIST(struct pcf_ec_listed) files;
    pcf_idmap seen_folders;
    bool listed;
    const char *absent_path; /**< One of the search paths that does not exist, or NULL. */
} pcf_ec_locator;

static inline bool pcf_ec_candidate_exists(const pcf_ec_candidate *candidate)
{
    return candidate->path || candidate->stored || candidate->builtin;
}

/** Whether `have` serves a reference to `wanted`: the same read version, and no older. NULL wants any version. */
bool pcf_ec_version_serves(pcf_ec_version have, const pcf_ec_version *wanted);

/** False when out of memory. What `out` points at lasts as long as the locator. */
bool pcf_ec_locate(pcf_ec_found *out, pcf_ec_locator *locator, const char *name, const pcf_ec_version *wanted);

void pcf_ec_locator_free(pcf_ec_locator *locator);

#endif
