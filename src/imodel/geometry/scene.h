/* What an iModel keeps about its geometry as a whole: the spatial index, extents and default view. */
#ifndef PCF_IMODEL_GEOMETRY_SCENE_H
#define PCF_IMODEL_GEOMETRY_SCENE_H

#include "base/buf.h"
#include "imodel/geometry/space.h"
#include "imodel/imodel.h"

/** Register the SQL functions that the spatial index's triggers call. Returns an SQLite result code. */
int pcf_spatial_register(sqlite3 *db);
/** Do what the trigger for new elements does, for those with ids from `first` on. */
pcf_status pcf_spatial_index_from(pcf_imodel *imodel, int64_t first, pcf_diags *diags);

/** The model and category selectors of the view that we keep up to date, zeros if there is none. Their links never
 *  block a delete. */
pcf_status pcf_scene_own_selectors(int64_t out[2], pcf_imodel *imodel, pcf_diags *diags);

/** Append where an element came from, or nothing if that is not known. */
typedef void (*pcf_scene_describe)(void *arg, int64_t element, pcf_buf *out);

/** Fit the extents, and our default view, to the content. A user's view is left alone. Writes only what differs.
 *  Outliers that stretch the extents get a warning that names them through `describe`, which may be NULL. */
pcf_status pcf_scene_refresh(pcf_imodel *imodel, pcf_scene_describe describe, void *arg, pcf_diags *diags);

/** Give a geometric model a new geometry guid, so that viewers drop their tiles of it.
 *  Any other model, or one that is gone, is passed over. */
pcf_status pcf_scene_touch_model(pcf_imodel *imodel, int64_t model, pcf_diags *diags);

#endif
