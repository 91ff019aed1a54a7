/* Taking a JSON array or object apart, one level at a time, with 64-bit integers exact. */
#ifndef PCF_SYNC_MAP_JSON_ITEMS_H
#define PCF_SYNC_MAP_JSON_ITEMS_H

#include "sync/job/context.h"

typedef struct pcf_json_item {
    const char *name; /**< NULL in an array. */
    pcf_value value;  /**< Text is NUL-ended. */
} pcf_json_item;

typedef struct pcf_json_items {
    char opener; /**< '[' or '{'; 0 if the value is neither, is malformed or holds a NUL character. */
    PCF_LIST(pcf_json_item) list;
} pcf_json_items;

/** The items of JSON, or of text that holds JSON, in the row memory. */
pcf_status pcf_json_items_of(pcf_json_items *out, pcf_context *ctx, const pcf_value *value);

#endif
