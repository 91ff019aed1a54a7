/* The properties that a job has changed in place, as far as that can keep an older job from being undone. */
#ifndef PCF_SYNC_PROVENANCE_REVISIONS_H
#define PCF_SYNC_PROVENANCE_REVISIONS_H

#include "sync/provenance/provenance.h"

/** Histories store these numbers. */
typedef enum pcf_revision_kind {
    PCF_REVISION_CONVERTED = 0,         /**< Its values were converted before the job wrote any. */
    PCF_REVISION_OVERWRITTEN = 1,       /**< They were not, so those that the job itself replaced are outdated too. */
    PCF_REVISION_NAVIGATION_RENAMED = 2 /**< `pcf_origin` and `pcf_overwritten` have its new name. */
} pcf_revision_kind;

typedef struct pcf_revision {
    pcf_revision_kind kind;
    int64_t property, job;
} pcf_revision;

/** In the job's arena. */
typedef PCF_LIST(pcf_revision) pcf_revisions;

/* These two take a stored property that has a `revision`. */

pcf_status pcf_revisions_add(pcf_revisions *revisions, const pcf_provenance *provenance, pcf_revision_kind kind,
                             const pcf_ec_property *property);
/** Give the provenance its new name, and add it. */
pcf_status pcf_revisions_rename_navigation(pcf_revisions *revisions, const pcf_provenance *provenance,
                                           const pcf_ec_property *property);

/** Add them to the job's history, if there are any. They outlast the history of every older job. */
pcf_status pcf_revisions_store(const pcf_revisions *revisions, const pcf_provenance *provenance);
/** Read those that came after the deltas of `job`. */
pcf_status pcf_revisions_since(pcf_revisions *out, const pcf_provenance *provenance, int64_t job);
/** Whether rows of the table hold the name of a navigation property. */
bool pcf_revisions_rename_in(const char *table);

#endif
