/* The project extents, and the elements that stretch them. */
#ifndef PCF_IMODEL_GEOMETRY_EXTENTS_H
#define PCF_IMODEL_GEOMETRY_EXTENTS_H

#include "imodel/geometry/scene.h"

/** The union of the spatial index, whoever wrote the elements; empty if it is. Takes the same time at any size. */
pcf_status pcf_content_range(pcf_range *out, pcf_imodel *imodel, pcf_diags *diags);

/** Make the extents hold `content`, and all of any extents that someone else chose. */
pcf_status pcf_extents_fit(pcf_imodel *imodel, const pcf_range *content, pcf_diags *diags);

/** Warn if a few elements lie far from all the others. */
pcf_status pcf_outliers_warn(pcf_imodel *imodel, const pcf_range *content, pcf_scene_describe describe, void *arg,
                             pcf_diags *diags);

#endif
