/* Finding everything in an iModel that points at some elements, whoever wrote it. */
#ifndef PCF_IMODEL_REFERRERS_H
#define PCF_IMODEL_REFERRERS_H

#include "imodel/imodel.h"

typedef enum pcf_holder_kind {
    PCF_HOLDER_ELEMENT,
    PCF_HOLDER_MODEL,
    PCF_HOLDER_ASPECT,
    PCF_HOLDER_LINK
} pcf_holder_kind;

/** One stored reference: a navigation value, or an end of a link. */
typedef struct pcf_referrer {
    pcf_holder_kind kind;
    int64_t holder, holder_class;
    const char *table, *id_column; /**< Where the holder's row is. */
    const char *property;          /**< The navigation property; NULL for an end of a link. */
    int64_t relationship;          /**< The class id of the relationship. */
    pcf_ec_end end;                /**< The end of it at which `target` stands. */
    int64_t target;
    bool to_model;  /**< It names the target's sub-model, which has the same id. */
    int64_t source; /**< Of a link. */
} pcf_referrer;

/** The texts of a referrer last until the iModel is closed. The visitor must not write to the iModel. */
typedef pcf_status (*pcf_referrer_visit)(void *arg, const pcf_referrer *referrer);

/** Visit each reference to the elements, or their sub-models, whose ids are in the table `targets(id)`.
 *  Unless `any_class`, references that the targets' classes rule out are not looked for. A target need not exist. */
pcf_status pcf_referrers_each(pcf_imodel *imodel, const char *targets, bool any_class, pcf_referrer_visit visit,
                              void *arg, pcf_diags *diags);

/** The same for the sub-categories, parts, materials and line styles among them that geometry streams name. Such a
 *  referrer has only its kind, holder, property and target. */
pcf_status pcf_referrers_in_geometry(pcf_imodel *imodel, const char *targets, pcf_referrer_visit visit, void *arg,
                                     pcf_diags *diags);

/** Visit each instance of `relationship` or a subclass: a navigation value once, and a link once for each end. */
pcf_status pcf_referrers_by(pcf_imodel *imodel, const pcf_ec_class *relationship, pcf_referrer_visit visit, void *arg,
                            pcf_diags *diags);

#endif
