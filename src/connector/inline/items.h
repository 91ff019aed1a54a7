/* Making the enumerations and kinds of quantity of a dynamic schema: the connector's own, or an iModel's.
 * Each function gives NULL or false when out of memory. */
#ifndef PCF_CONNECTOR_INLINE_ITEMS_H
#define PCF_CONNECTOR_INLINE_ITEMS_H

#include "ec/schema.h"

/** A new enumeration of strings, empty and not strict, that is named after the property; or the one that the
 *  property has had before. */
pcf_ec_enumeration *pcf_add_enumeration(const pcf_ec_class *cls, const char *property);
/** Add the values of `wanted` that `stored` lacks. The engine compares values without case, and would show `MW` as
 *  `mW`; so values that differ only in case are left out, which an enumeration that is not strict allows. */
bool pcf_grow_enumeration(pcf_ec_enumeration *stored, const pcf_ec_enumeration *wanted);

/** The kind of quantity of `schema` that is stored and shown in `unit`; it is added if there is none.
 *  `formats` is the schema Formats of the same set. */
const pcf_ec_kind_of_quantity *pcf_quantity_in(pcf_ec_schema *schema, const pcf_ec_unit *unit, pcf_ec_schema *formats);

/** Whether the enumeration or kind of quantity of a declared property is one of these. Accepts a NULL `item`. */
static inline bool pcf_item_is_implied(const pcf_ec_property *property, const void *item)
{
    return item && ((const pcf_ec_item *)item)->schema == property->owner->item.schema;
}

#endif
