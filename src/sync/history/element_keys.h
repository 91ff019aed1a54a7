/* From an element to the key of its row, for lines that name it. */
#ifndef PCF_SYNC_HISTORY_ELEMENT_KEYS_H
#define PCF_SYNC_HISTORY_ELEMENT_KEYS_H

#include "sync/provenance/records.h"

/** Zero-initialise with `provenance` set. */
typedef struct pcf_element_keys {
    pcf_provenance *provenance;
    pcf_origin *last_found;
    int64_t searches;
    bool has_all;
    pcf_objectmap all; /**< To NUL-ended keys in `arena`. */
    pcf_arena arena;
} pcf_element_keys;

/** The element's own record, in the row memory; its origin is NULL if no row has it. */
pcf_status pcf_element_keys_find(pcf_row_record *out, pcf_element_keys *keys, int64_t element);
/** Append that record's key, if there is one. */
pcf_status pcf_element_keys_print(pcf_buf *out, pcf_element_keys *keys, int64_t element);
void pcf_element_keys_free(pcf_element_keys *keys);

#endif
