/* Choosing the FederationGuid of a new element. */
#ifndef PCF_SYNC_ELEMENTS_GUIDS_H
#define PCF_SYNC_ELEMENTS_GUIDS_H

#include "sync/job/context.h"
#include "sync/job/entries.h"

/** The usual guid of `key`, which ignores case. It may be taken by a key of another case, or by an element that had
 *  this key before; then it is one that is derived from the exact key. `*out` points at `bytes`. */
pcf_status pcf_guid_choose(pcf_value *out, unsigned char bytes[PCF_GUID_SIZE], pcf_context *ctx, uint64_t seed,
                           const pcf_value *key);
/** The same for the subject, model, loader or default category `element`, which can then be found by `name`. */
pcf_status pcf_guid_choose_named(pcf_value *out, unsigned char bytes[PCF_GUID_SIZE], pcf_context *ctx, uint64_t seed,
                                 const pcf_value *name, int64_t element);

#endif
