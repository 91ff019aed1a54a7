/* The file properties, rows of be_Prop, that describe a scene in JSON. */
#ifndef PCF_IMODEL_GEOMETRY_SETTING_H
#define PCF_IMODEL_GEOMETRY_SETTING_H

#include "imodel/db.h"
#include "imodel/geometry/space.h"

/** The namespace of the properties in which we note what we did to the scene. */
#define PCF_SCENE_NOTES "pcf_Scene"

typedef struct pcf_scene_setting {
    const char *space, *name;
    int64_t id; /**< Of the element that it is about, or 0. */
} pcf_scene_setting;

/** Its text, in the iModel's arena; NULL if it is absent or no JSON object. */
pcf_status pcf_scene_setting_get(const char **out, pcf_imodel *imodel, pcf_scene_setting setting, pcf_diags *diags);
/** Writes nothing if it has that text already. NULL removes it. */
pcf_status pcf_scene_setting_put(pcf_imodel *imodel, pcf_scene_setting setting, const char *json, pcf_diags *diags);

/** Whether `json`, which may be NULL, has each number of `wanted` at the same path, give or take the rounding of
 *  another program's writing it out. A number that it leaves out counts as zero. */
pcf_status pcf_scene_json_agrees(bool *out, pcf_imodel *imodel, const char *json, const char *wanted, pcf_diags *diags);

/** Append `layout` with each `?` replaced by the next of `numbers`. */
void pcf_scene_json_fill(pcf_buf *out, const char *layout, const double *numbers);

#endif
