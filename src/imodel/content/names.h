/* Subjects, models, loaders and default categories are found by a FederationGuid that is derived from their name. Where
 * that does not hold, because a guid never changes, a *name note* among the file's properties gives the name. */
#ifndef PCF_IMODEL_CONTENT_NAMES_H
#define PCF_IMODEL_CONTENT_NAMES_H

#include "imodel/content/elements.h"

/** The element that pcf knows by the code's value, whatever people have made of its code: the one with such a note,
 *  else the one that has `guid` and no note. 0 if there is none. */
pcf_status pcf_name_find_ours(int64_t *out, pcf_imodel *imodel, const pcf_value *guid, const pcf_code *code,
                              pcf_diags *diags);
/** The same, else the one with that code. */
pcf_status pcf_name_find_element(int64_t *out, pcf_imodel *imodel, const pcf_value *guid, const pcf_code *code,
                                 pcf_diags *diags);
pcf_status pcf_name_note(pcf_imodel *imodel, int64_t element, const pcf_value *name, pcf_diags *diags);
/** Note the name `now`, and put it in the element's code and label where those say `was`. */
pcf_status pcf_name_change(pcf_imodel *imodel, int64_t element, const pcf_value *was, const pcf_value *now,
                           pcf_diags *diags);

#endif
