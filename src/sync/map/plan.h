/* A DMO bound to an iModel: the columns that it writes, and where each stands among a mapped row's values. */
#ifndef PCF_SYNC_MAP_PLAN_H
#define PCF_SYNC_MAP_PLAN_H

#include "imodel/writer.h"
#include "shapes/shapes.h"
#include "sync/job/tasks.h"
#include "sync/map/written_locator.h"

/** The first columns of an element. */
enum { PCF_AT_MODEL, PCF_AT_CODE_SPEC, PCF_AT_CODE_SCOPE, PCF_AT_PARENT, PCF_AT_PARENT_RELATIONSHIP };
/** The first columns of a link; an aspect and a navigation value have an id and a relationship class there. */
enum { PCF_AT_FIRST_END, PCF_AT_SECOND_END, PCF_AT_RELATIONSHIP = PCF_AT_SECOND_END, PCF_END_COLUMNS };

typedef struct pcf_mapped_property {
    const pcf_ec_property *property;
    pcf_slot slot;
    size_t at, count; /**< Its columns. */
    bool is_json_object;
    pcf_type own_type;                   /**< Ordinary values of this type need no encoding. */
    const pcf_locator_spec *locator;     /**< Or NULL. */
    const pcf_ec_conversion *conversion; /**< These two are as in pcf_encoder. */
    const pcf_ec_enumeration *choices;
    const pcf_ec_class *relationship; /**< As in pcf_mapping. */
} pcf_mapped_property;

/** A writer of navigation values for one class of holders. */
typedef struct pcf_holder_writer {
    const pcf_ec_class *cls;
    pcf_writer *writer;
} pcf_holder_writer;

/** The first row that got no geometry, and the value that was null in it, if one was. */
typedef struct pcf_undrawn {
    const struct pcf_feed *feed; /**< NULL if there is no such row. */
    int64_t row;
    pcf_slot null;
} pcf_undrawn;

/** What earlier rows have found out, so that later ones need not. */
typedef struct pcf_plan_cache {
    const pcf_ec_class *fit_ends[2], *fit_category, *fit_model_class; /**< Classes that the schema allows there. */
    int64_t fit_model;                                                /**< A model that may hold the elements. */
    int64_t fallback_category;
    bool has_geometry;
    pcf_undrawn undrawn;
    PCF_LIST(pcf_holder_writer) holder_writers;
} pcf_plan_cache;

/** Constant once it is bound. A task that does not run has only the classes. */
typedef struct pcf_mapping_plan {
    const pcf_ec_class *cls; /**< These classes are the iModel's. */
    const pcf_ec_class *model_class, *owner_relationship;
    const pcf_ec_property *navigation;

    pcf_path_list paths;
    size_t tracked;            /**< The columns after these are written only on insert. */
    pcf_value *initial_values; /**< By column: what a row starts with. */
    pcf_writer *writer;        /**< NULL for navigation values that a mixin declares. */
    PCF_LIST(pcf_mapped_property) props;
    pcf_written_locator *locators; /**< One for each of the DMO's. */
    pcf_plan_cache *cache;

    /* Elements. An index of 0 means that there is no such column. From `code_at` on they hold the row's own data. */
    size_t category_at, code_at, label_at, geometry_at, guid_at;
    pcf_slot code_slot; /**< PCF_NO_SLOT for the default code. */
    bool maps_label, is_category, is_sub_category;
    bool has_locators; /**< `props` maps a navigation property. */
    pcf_shaper *shaper;

    bool is_unique_aspect;
} pcf_mapping_plan;

/** Make the plan of each task that has a DMO. PCF_ERR_CONFIG if the iModel's schemas lack something that one names. */
pcf_status pcf_plans_bind(const pcf_tasks *tasks, pcf_context *ctx, const pcf_connector *connector);
void pcf_plans_free(const pcf_tasks *tasks);

/** The iModel's class for one of the connector's, which may be NULL. */
pcf_status pcf_plan_find_class(const pcf_ec_class **out, pcf_context *ctx, const pcf_ec_class *cls,
                               const pcf_place *place);
/** The plan's writer; for a mixin's navigation values, one for holders of that class, which must have the property. */
pcf_status pcf_plan_writer(pcf_writer **out, pcf_context *ctx, const pcf_mapping_plan *plan,
                           const pcf_ec_class *holder);

/** The class that the provenance tables record: for navigation values, the one that declares the property. */
static inline const pcf_ec_class *pcf_plan_stored_class(const pcf_mapping_plan *plan)
{
    return plan->navigation ? plan->navigation->owner : plan->cls;
}

#endif
