/* Taking back the deltas of an earlier transaction. */
#ifndef PCF_IMODEL_JOURNAL_REVERT_H
#define PCF_IMODEL_JOURNAL_REVERT_H

#include "imodel/geometry/scene.h"
#include "imodel/journal/journal.h"

/** A property whose values have got another type or unit, so that those in older deltas no longer fit it. */
typedef struct pcf_converted_property {
    int64_t property, job;
} pcf_converted_property;

typedef struct pcf_revert_request {
    /** Lends each delta to `visit`, in the order of pcf_journal_each_delta(). It is called more than once. */
    pcf_status (*each_delta)(void *arg, pcf_delta_visit visit, void *visit_arg);
    void *arg;
    int64_t job; /**< For messages, like the next two. */
    pcf_scene_describe describe;
    void *describe_arg;
    PCF_LIST(pcf_converted_property) converted; /**< Since the deltas were made. */
} pcf_revert_request;

/** Give every row its earlier state, and note the models to stamp. A journal must have been started, for its tables.
 *  Other columns of an updated row keep what they have now. Derived rows are left alone if one of them has changed.
 *
 *  PCF_ERR_GUARD, with an error for each cause, if that would lose or break what someone has done since. The iModel
 *  may then be half changed, and must not be committed. */
pcf_status pcf_revert(pcf_imodel *imodel, const pcf_revert_request *request, pcf_diags *diags);

#endif
