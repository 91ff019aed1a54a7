/* The default view that we make and keep up to date. */
#ifndef PCF_IMODEL_GEOMETRY_VIEW_H
#define PCF_IMODEL_GEOMETRY_VIEW_H

#include "imodel/geometry/scene.h"

/** The four elements of a view, each after those that it refers to. */
typedef enum pcf_view_part {
    PCF_VIEW_MODELS,
    PCF_VIEW_CATEGORIES,
    PCF_VIEW_STYLE,
    PCF_VIEW_DEFINITION,
    PCF_VIEW_PARTS
} pcf_view_part;

typedef struct pcf_view {
    int64_t ids[PCF_VIEW_PARTS];
} pcf_view;

/** Our view; zeros if we made none, or if someone has since deleted it, edited it or built on it. */
pcf_status pcf_view_find_own(pcf_view *out, pcf_imodel *imodel, pcf_diags *diags);

/** Note that `view`, as it now is, is ours; with NULL, that none is. */
pcf_status pcf_view_claim(pcf_imodel *imodel, const pcf_view *view, pcf_diags *diags);

/** Whether the default view is not ours. */
pcf_status pcf_view_is_users(bool *out, pcf_imodel *imodel, pcf_diags *diags);

/** Make, refit or, when there is no content, remove our view. None is made where another view is the default. */
pcf_status pcf_view_fit(pcf_imodel *imodel, const pcf_range *content, pcf_diags *diags);

#endif
