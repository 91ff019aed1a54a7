/* The placements of 3d elements, whatever their classes. */
#ifndef PCF_IMODEL_CONTENT_PLACEMENTS_H
#define PCF_IMODEL_CONTENT_PLACEMENTS_H

#include "imodel/geometry/space.h"
#include "imodel/imodel.h"

/** Whether any element has one, other than those whose ids the SELECT `except` gives. That may be empty. */
pcf_status pcf_placements_exist(bool *out, pcf_imodel *imodel, const char *except, pcf_diags *diags);

/** Take the element's origin through `change`, and if it `turns` its angles too. One that has no placement is passed
 *  over. */
pcf_status pcf_placement_shift(pcf_imodel *imodel, int64_t element, const pcf_frame *change, bool turns,
                               pcf_diags *diags);

#endif
