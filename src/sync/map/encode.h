/* Turning a source's value into what an iModel stores for a property.
 *
 * An encoder knows nothing of rows, and reports nothing. If something would be lost it returns PCF_ERR_SOURCE and says
 * why, for its caller to report. */
#ifndef PCF_SYNC_MAP_ENCODE_H
#define PCF_SYNC_MAP_ENCODE_H

#include <math.h>

#include "connector/graph.h"
#include "ec/units.h"
#include "source/source.h"
#include "sync/job/context.h"

typedef struct pcf_encoder {
    pcf_context *ctx;
    pcf_scan *scan; /**< With `slot`, gives the conventions for numbers and dates. */
    pcf_slot slot;
    const pcf_ec_conversion *conversion; /**< To the property's unit; or NULL. */
    const pcf_ec_enumeration *choices;   /**< In place of the property's enumeration; or NULL. */
    const char *why;                     /**< A phrase to follow "the value". */
    const char *near;                    /**< What the value may have been meant to be; or NULL. */
    const char *fix;                     /**< What to do about the value, as a hint; or NULL. */
    bool ambiguous;
} pcf_encoder;

/** Property paths, such as "Origin.X": one for each column. */
typedef PCF_LIST(const char *) pcf_path_list;

/** Append the paths of the property's columns; false when out of memory. */
bool pcf_encode_list_columns(pcf_path_list *out, pcf_arena *arena, const pcf_ec_property *property);

/** Fill a value for each of those columns, in the row memory. Not for navigation properties. */
pcf_status pcf_encode(pcf_value *out, pcf_encoder *encoder, const pcf_ec_property *property, const pcf_value *in);
/** The same for one primitive that is not a point, which may be an item of an array property. */
pcf_status pcf_encode_scalar(pcf_value *out, pcf_encoder *encoder, const pcf_ec_property *property,
                             const pcf_value *in);

/** The type whose ordinary values the property stores as they are, unless the encoder has a conversion or choices;
 *  PCF_NULL if there is none. */
pcf_type pcf_encode_own_type(const pcf_ec_property *property);

static inline bool pcf_encode_is_ordinary(const pcf_value *value)
{
    return value->type == PCF_TEXT   ? !memchr(value->bytes, '\0', value->size)
           : value->type == PCF_REAL ? isfinite(value->real)
           : value->type == PCF_INT  ? value->integer >= INT32_MIN && value->integer <= INT32_MAX
                                     : value->type == PCF_BOOL;
}

/** Set `why` from a format, and return PCF_ERR_SOURCE. */
pcf_status pcf_encode_refuse(pcf_encoder *encoder, const char *format, ...) PCF_PRINTF(2, 3);

#endif
