/* Models, and the stamps that tell viewers that one has changed. A model has the id of the element that it models. */
#ifndef PCF_IMODEL_CONTENT_MODELS_H
#define PCF_IMODEL_CONTENT_MODELS_H

#include "base/map.h"
#include "imodel/imodel.h"

#define PCF_MODEL_TABLE "bis_Model"

/** 0 if there is no such model. */
pcf_status pcf_model_class_id(int64_t *out, pcf_imodel *imodel, int64_t model, pcf_diags *diags);
pcf_status pcf_model_has_elements(bool *out, pcf_imodel *imodel, int64_t model, pcf_diags *diags);
/** An element that the model holds and its class does not allow; or 0. */
pcf_status pcf_model_find_misfit(int64_t *out, pcf_imodel *imodel, int64_t model, pcf_diags *diags);

/** `parent_model` is the one in which the modeled element lies. */
pcf_status pcf_model_insert(pcf_imodel *imodel, const pcf_ec_class *cls, int64_t model, int64_t parent_model,
                            pcf_diags *diags);
/** Give a model another class. It keeps its elements, so foreign keys must be deferred. */
pcf_status pcf_model_reclass(pcf_imodel *imodel, const pcf_ec_class *cls, int64_t model, int64_t parent_model,
                             pcf_diags *diags);
/** Delete an empty model that no view shows. */
pcf_status pcf_model_erase(pcf_imodel *imodel, int64_t model, pcf_diags *diags);

/** What an open iModel has noted for pcf_models_stamp(). */
typedef struct pcf_model_changes {
    pcf_idset changed;    /**< They get a new LastMod. */
    pcf_idset redrawn;    /**< They also get a new geometry guid. */
    pcf_idset recoloured; /**< Categories, whose elements' models are redrawn. */
    bool failed;          /**< Memory ran out. */
} pcf_model_changes;

void pcf_model_changes_free(pcf_model_changes *changes);
void pcf_model_note_change(pcf_imodel *imodel, int64_t model, bool is_redrawn);
/** Note that something which the element holds has changed. */
pcf_status pcf_model_note_element(pcf_imodel *imodel, int64_t element, pcf_diags *diags);
void pcf_model_note_recoloured(pcf_imodel *imodel, int64_t category);
/** Stamp the models that were noted. Call it once, before the commit. */
pcf_status pcf_models_stamp(pcf_imodel *imodel, pcf_diags *diags);

#endif
