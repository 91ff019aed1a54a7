/* A DMO bound to an iModel: which leaves it writes, and their values for a row. */
#ifndef PCF_SYNC_MAPPING_H
#define PCF_SYNC_MAPPING_H

#include "shapes/shapes.h"
#include "sync/encode.h"
#include "sync/input.h"

/** The first leaves of an element. */
enum { PCF_AT_MODEL, PCF_AT_CODE_SPEC, PCF_AT_CODE_SCOPE, PCF_AT_PARENT, PCF_AT_PARENT_RELATIONSHIP };
/** The first leaves of a link; an aspect and a navigation value have an id and a relationship class there. */
enum { PCF_AT_FIRST_END, PCF_AT_SECOND_END, PCF_AT_RELATIONSHIP = PCF_AT_SECOND_END, PCF_ATTACHMENT_LEAVES };

typedef struct pcf_mapped {
    const pcf_ec_property *property;
    pcf_slot slot;
    size_t at, count; /**< Its leaves. */
    bool is_json_object;
} pcf_mapped;

/** A writer of navigation values for one class of holders. */
typedef struct pcf_holder_writer {
    const pcf_ec_class *cls;
    pcf_writer *writer;
} pcf_holder_writer;

typedef struct pcf_mapping_plan {
    const pcf_ec_class *cls; /**< These classes are the iModel's. */
    const pcf_ec_class *model_class, *owner_relationship;
    pcf_access_list access;
    size_t tracked;     /**< The leaves after these are written only on insert. */
    pcf_value *values;  /**< By leaf: those of the row at hand. */
    pcf_writer *writer; /**< NULL for navigation values that a mixin declares. */
    PCF_LIST(pcf_mapped) props;

    /* Elements. An index of 0 means that there is no such leaf. From `code_at` on, leaves hold the row's own data. */
    size_t category_at, code_at, label_at, geometry_at, guid_at;
    pcf_slot code_slot; /**< PCF_NO_SLOT for the default code. */
    bool maps_label, is_category, is_sub_category;
    bool has_locators; /**< `props` maps a navigation property. */
    pcf_shaper *shaper;
    int64_t default_category;

    bool is_unique_aspect;
    const pcf_ec_property *navigation;
    PCF_LIST(pcf_holder_writer) holder_writers;

    /** The classes that were last found fit for each end of `cls` or `owner_relationship`, and as model and category.
     */
    const pcf_ec_class *fit_ends[2], *fit_model, *fit_category;
    int64_t last_model; /**< The one that the last row went into. */
} pcf_mapping_plan;

/** Make `task->plan`. PCF_ERR_CONFIG if the iModel's schemas lack something that the DMO names. */
pcf_status pcf_mapping_bind(pcf_job *job, pcf_task *task);
void pcf_mapping_free(pcf_mapping_plan *plan);

/** The iModel's class for one of the connector's, which may be NULL. */
pcf_status pcf_mapping_class(const pcf_ec_class **out, pcf_job *job, const pcf_ec_class *cls, const pcf_place *place);

/** The writer for the navigation values of holders of that class, which must have the property. */
pcf_status pcf_mapping_holder_writer(pcf_writer **out, pcf_job *job, pcf_mapping_plan *plan,
                                     const pcf_ec_class *holder);

/** Whether `slot` gives a property. */
bool pcf_mapping_has_slot(const pcf_mapping_plan *plan, pcf_slot slot);

/** Fill the values of the DMO's `props`. */
pcf_status pcf_mapping_fill(pcf_job *job, const pcf_input *input);

#endif
