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

/** One link or navigation value. */
typedef struct pcf_relation {
    const pcf_ec_class *cls;
    int64_t ends[2]; /**< By pcf_ec_end. */
} pcf_relation;

static inline pcf_relation pcf_relation_of_value(const pcf_ec_property *property, const pcf_ec_class *cls,
                                                 int64_t holder, int64_t target)
{
    bool is_forward = property->direction == PCF_EC_FORWARD;
    return (pcf_relation){cls, {is_forward ? holder : target, is_forward ? target : holder}};
}

/** How many instances of a relationship one element has at one end, and how many it may have. */
typedef struct pcf_bound {
    struct pcf_link_counts *counts;
    int64_t element, count;
    int end, upper;
} pcf_bound;

typedef PCF_LIST(pcf_bound) pcf_bounds;

/** List in the row memory the upper bounds, of its relationship and the bases, that the relation counts toward. */
pcf_status pcf_multiplicity_bounds(pcf_bounds *out, pcf_multiplicity *multiplicity, const pcf_relation *relation);
/** The first of them that has been reached. If there is none, the relation is counted. */
const pcf_bound *pcf_bounds_take(const pcf_bounds *bounds);
/** Report that the row would pass the bound. Returns PCF_ERR_SOURCE. */
pcf_status pcf_multiplicity_refuse(pcf_multiplicity *multiplicity, const pcf_source_row *row, const pcf_bound *bound);
/** Count the row's relation, unless that would pass a bound, which makes the row bad. */
pcf_status pcf_multiplicity_admit(pcf_multiplicity *multiplicity, const pcf_source_row *row,
                                  const pcf_relation *relation);
/** PCF_ERR_SOURCE if one of the job's own elements ends up outside a bound of a relationship that the connector uses
 *  or declares, or lacks a navigation value that its class requires. */
pcf_status pcf_multiplicity_verify(pcf_multiplicity *multiplicity, const pcf_feeds *feeds,
                                   const pcf_connector *connector);
/** Free the counts. They are read again when they are next needed. */
void pcf_multiplicity_forget(pcf_multiplicity *multiplicity);

#endif
