/* The code values of elements. */
#ifndef PCF_SYNC_MAP_CODE_H
#define PCF_SYNC_MAP_CODE_H

#include "sync/job/source_row.h"

/** `<entity>-<key>`, NUL-ended, in the row memory: a row's default code, and the identifier in its source aspect. */
pcf_status pcf_code_row_name(pcf_value *out, pcf_context *ctx, const char *entity, const pcf_value *key);
/** Trim `text`. If a code may not be so, replace it by an allowed form that ends in its hash, in the row memory. */
pcf_status pcf_code_make_valid(pcf_value *text, pcf_context *ctx, bool for_category);
/** Trim and check the code that the row's DMO maps, or make the default. */
pcf_status pcf_code_map(pcf_value *code, pcf_context *ctx, const pcf_source_row *row);

/** Whether the row has a default code that another key, which differs from its own only in case, may have too. */
bool pcf_code_may_have_twin(const pcf_source_row *row);
/** Replace such a code by one that ends in a hash of the exact key, in the row memory. */
pcf_status pcf_code_make_exact(pcf_value *code, pcf_context *ctx, const pcf_value *key);

#endif
