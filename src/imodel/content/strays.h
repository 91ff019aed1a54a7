/* Children lie in their parent's model. When an element has moved to another, its *strays* are the descendants that
 * it has left behind. An element that has yet to move is one of its own strays. */
#ifndef PCF_IMODEL_CONTENT_STRAYS_H
#define PCF_IMODEL_CONTENT_STRAYS_H

#include "imodel/content/source_aspects.h"

/** A stray whose code is taken in `model`, the element's new one, or by another stray; or 0. */
pcf_status pcf_strays_find_code_clash(int64_t *out, pcf_imodel *imodel, int64_t element, int64_t model,
                                      pcf_diags *diags);
/** Move the strays to `model`, which then scopes the codes and source aspects that their old one did. */
pcf_status pcf_strays_bring_along(bool *any, const pcf_source_aspects *aspects, int64_t element, int64_t model,
                                  pcf_diags *diags);
/** After all moves: give each sub-model the model of its element as parent. */
pcf_status pcf_strays_reparent_models(pcf_imodel *imodel, pcf_diags *diags);

#endif
