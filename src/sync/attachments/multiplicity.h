/* Holding the data to the multiplicities of its relationships. */
#ifndef PCF_SYNC_ATTACHMENTS_MULTIPLICITY_H
#define PCF_SYNC_ATTACHMENTS_MULTIPLICITY_H

#include "sync/job/source_row.h"

/** Zero-initialise with `ctx` set. */
typedef struct pcf_multiplicity {
    pcf_context *ctx;
    PCF_LIST(struct pcf_link_counts *) counts;
    size_t breaches;
    const pcf_key_space *searched; /**< For `has_stale_rows`, which only a hint needs. */
    bool has_stale_rows;
} pcf_multiplicity;

/** Count one more instance of the row's relationship, unless that would pass an upper bound of it or of a base, which
 *  makes the row bad. */
pcf_status pcf_multiplicity_admit(pcf_multiplicity *multiplicity, const pcf_source_row *row, int64_t source,
                                  int64_t target);
/** PCF_ERR_SOURCE if one of the job's own elements ends up outside a bound of a relationship that the connector uses
 *  or declares, or lacks a navigation value that its class requires. */
pcf_status pcf_multiplicity_verify(pcf_multiplicity *multiplicity, const pcf_feeds *feeds,
                                   const pcf_connector *connector);
void pcf_multiplicity_free(pcf_multiplicity *multiplicity);

#endif
