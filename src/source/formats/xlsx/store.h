/* A run of bytes that is appended to and then read at any position, in bounded memory. */
#ifndef PCF_SOURCE_FORMATS_XLSX_STORE_H
#define PCF_SOURCE_FORMATS_XLSX_STORE_H

#include <stdbool.h>

#include "base/diag.h"

enum { PCF_STORE_PAGE_SIZE = 4096, PCF_STORE_SLOTS = 2048 };

/** Zero-initialise to get an empty store. Page `n` lives in slot `n % PCF_STORE_SLOTS`, and a page that loses its slot
 *  goes to a nameless temporary file. */
typedef struct pcf_store {
    struct pcf_store_page *slots[PCF_STORE_SLOTS];
    uint64_t size;
    bool has_file;
    int fd;
} pcf_store;

pcf_status pcf_store_append(pcf_store *store, const void *bytes, size_t size, pcf_diags *diags);
/** The range must have been appended. */
pcf_status pcf_store_read(void *out, pcf_store *store, uint64_t position, size_t size, pcf_diags *diags);
void pcf_store_free(pcf_store *store);

#endif
