/* Changing a property that an iModel has already: its name, its type or its kind of quantity.
 *
 * These change only the private copy of the iModel's schemas, and leave a `revision` on each property that they touch.
 * Overrides in the dynamic schema follow their base. PCF_ERR_CONFIG is a refusal, which has been reported. */
#ifndef PCF_CONNECTOR_INLINE_REVISE_H
#define PCF_CONNECTOR_INLINE_REVISE_H

#include "connector/graph.h"

typedef struct pcf_reviser {
    const pcf_connector *connector;
    pcf_diags *diags;
    bool breaks_readers; /**< A program that was written for the stored schema could no longer read the data. */
} pcf_reviser;

/** Give the property `was` of the stored class the name of `wanted`, unless that has been done. */
pcf_status pcf_revise_name(pcf_reviser *reviser, pcf_ec_class *cls, const pcf_ec_property *wanted, const char *was,
                           const pcf_place *was_place);

/** Whether every value of `stored` can become one of `wanted`, which is of the same set. */
bool pcf_is_wider_type(const pcf_ec_property *wanted, const pcf_ec_property *stored);
/** Give `stored` such a type. */
pcf_status pcf_revise_type(pcf_reviser *reviser, pcf_ec_property *stored, const pcf_ec_property *wanted);

/** Give `stored` another kind of quantity of its set. `declared` is the connector's own form of its class. */
pcf_status pcf_revise_quantity(pcf_reviser *reviser, pcf_ec_property *stored, const pcf_ec_class *declared,
                               const pcf_ec_kind_of_quantity *quantity);

#endif
