/* Turning a source's value into what an iModel stores for a property. */
#ifndef PCF_SYNC_ENCODE_H
#define PCF_SYNC_ENCODE_H

#include "sync/job.h"

typedef struct pcf_encoder {
    pcf_job *job;
    pcf_scan *scan; /**< With `slot`, gives the conventions for numbers and dates. */
    pcf_slot slot;
    const char *why; /**< After PCF_BAD_ROW: a phrase to follow "the value". */
    bool ambiguous;
} pcf_encoder;

typedef PCF_LIST(const char *) pcf_access_list;

/** Append the access strings of the property's leaves; false when out of memory. */
bool pcf_encode_list_leaves(pcf_access_list *out, pcf_arena *arena, const pcf_ec_property *property);

/** Fill a value for each of those leaves, in the job's row memory. Not for navigation properties.
 *  PCF_BAD_ROW, which is not yet reported, if something would be lost. */
pcf_status pcf_encode(pcf_value *out, pcf_encoder *encoder, const pcf_ec_property *property, const pcf_value *in);

/** The same for one primitive that is not a point, which may be an item of an array property. */
pcf_status pcf_encode_scalar(pcf_value *out, pcf_encoder *encoder, const pcf_ec_property *property,
                             const pcf_value *in);

/** Set `why` from a format, and return PCF_BAD_ROW. */
pcf_status pcf_encode_refuse(pcf_encoder *encoder, const char *format, ...) PCF_PRINTF(2, 3);

#endif
