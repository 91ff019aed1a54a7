/* What all elements have: a class, a model, a parent, a code and a guid. An id of 0 means that there is none. */
#ifndef PCF_IMODEL_CONTENT_ELEMENTS_H
#define PCF_IMODEL_CONTENT_ELEMENTS_H

#include "base/map.h"
#include "imodel/db.h"
#include "imodel/writer.h"

/** For joining other tables to the elements, by rowid. */
#define PCF_ELEMENT_TABLE "bis_Element"

typedef struct pcf_code {
    int64_t spec, scope;
    pcf_value value;
} pcf_code;

typedef struct pcf_element_position {
    int64_t model, parent;
    bool has_geometry;
    int64_t parent_relationship;
} pcf_element_position;

pcf_status pcf_element_class_id(int64_t *out, pcf_imodel *imodel, int64_t element, pcf_diags *diags);
/** NULL if there is no such element, or if its class is not understood. */
pcf_status pcf_element_class(const pcf_ec_class **out, pcf_imodel *imodel, int64_t element, pcf_diags *diags);
pcf_status pcf_element_model(int64_t *out, pcf_imodel *imodel, int64_t element, pcf_diags *diags);
pcf_status pcf_element_position_of(pcf_element_position *out, pcf_imodel *imodel, int64_t element, pcf_diags *diags);
/** Whether `ancestor` is the element, or a parent above it. */
pcf_status pcf_element_descends(bool *out, pcf_imodel *imodel, int64_t element, int64_t ancestor, pcf_diags *diags);
/** Whether the element, or a parent above it, has that code value. */
pcf_status pcf_element_is_under(bool *out, pcf_imodel *imodel, int64_t element, const char *code, pcf_diags *diags);

pcf_status pcf_element_with_code(int64_t *out, pcf_imodel *imodel, const pcf_code *code, pcf_diags *diags);
pcf_status pcf_element_with_guid(int64_t *out, pcf_imodel *imodel, const pcf_value *guid, pcf_diags *diags);
/** Visit each element of the writer's class or a subclass: its id, and then the writer's tracked values. */
pcf_status pcf_elements_each(pcf_imodel *imodel, const pcf_writer *writer, pcf_db_visit visit, void *arg,
                             pcf_diags *diags);
/** Visit the code scope, code value and guid of every element. */
pcf_status pcf_elements_each_name(pcf_imodel *imodel, pcf_db_visit visit, void *arg, pcf_diags *diags);

/** The code value, in `arena`; empty if there is none. */
pcf_status pcf_element_code(const char **out, pcf_arena *arena, pcf_imodel *imodel, int64_t element, pcf_diags *diags);
pcf_status pcf_element_clear_code(pcf_imodel *imodel, int64_t element, pcf_diags *diags);
/** Give back a code value that was cleared. `*is_taken` says that the element is there and another has the code. */
pcf_status pcf_element_restore_code(bool *is_taken, pcf_imodel *imodel, int64_t element, const char *value,
                                    pcf_diags *diags);
/** The id of a code spec; or 0. */
pcf_status pcf_code_spec_find(int64_t *out, pcf_imodel *imodel, const char *name, pcf_diags *diags);
/** The id of a code spec, which is inserted with the scope of a model if the iModel lacks it. */
pcf_status pcf_code_spec_get(int64_t *out, pcf_imodel *imodel, const char *name, pcf_diags *diags);

/** Does nothing if the element has a FederationGuid, or another has this one. */
pcf_status pcf_element_give_guid(pcf_imodel *imodel, int64_t element, const pcf_value *guid, pcf_diags *diags);
/** Merge a JSON object into the element's JsonProperties. Writes nothing if that changes nothing. */
pcf_status pcf_element_patch_json(pcf_imodel *imodel, int64_t element, const char *patch, pcf_diags *diags);
/** The text at that path of its JsonProperties, in `arena`; NULL if there is none. */
pcf_status pcf_element_json_text(const char **out, pcf_arena *arena, pcf_imodel *imodel, int64_t element,
                                 const char *path, pcf_diags *diags);
pcf_status pcf_element_json_mentions(bool *out, pcf_imodel *imodel, int64_t element, const char *text,
                                     pcf_diags *diags);

/** A temporary table of element ids, in a column `id`, for statements that work on many at once. */
#define PCF_TARGETS "temp.pcf_targets"
/** Make that table hold exactly these ids. */
pcf_status pcf_targets_fill(pcf_imodel *imodel, const int64_t *ids, size_t count, pcf_diags *diags);
/** Delete the elements, with their aspects and sub-models. Foreign keys must be deferred. */
pcf_status pcf_elements_erase(pcf_imodel *imodel, const int64_t *ids, size_t count, pcf_diags *diags);

/** The parent, or else the element that the model is of. */
static inline int64_t pcf_position_above(pcf_element_position position)
{
    return position.parent ? position.parent : position.model;
}

#endif
