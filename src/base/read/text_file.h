/* Text files, or text in memory, as UTF-8 that can be read from any offset. */
#ifndef PCF_BASE_READ_TEXT_FILE_H
#define PCF_BASE_READ_TEXT_FILE_H

#include <stdint.h>

#include "base/diag.h"

enum {
    PCF_MAX_NESTING = 500,       /**< Levels of JSON or XML. */
    PCF_MAX_CELL_SIZE = 64 << 20 /**< Bytes of one value. */
};

typedef struct pcf_text_file {
    const char *shown; /**< Its name in messages. */
    const char *bytes; /**< If NULL, it is read from `fd`. */
    int fd;
    uint64_t start; /**< Past the byte-order mark. Offsets count from here. */
    uint64_t size;  /**< From `start` on. */
} pcf_text_file;

/** Each of these needs pcf_text_file_close(), even if it fails. */
pcf_status pcf_text_file_open(pcf_text_file *input, const char *path, const char *shown, pcf_diags *diags);
pcf_text_file pcf_text_file_of(const char *bytes, size_t size, const char *shown);
void pcf_text_file_close(pcf_text_file *input);

/** Read up to `size` bytes; `*got` is less only at the end. */
pcf_status pcf_text_file_read(size_t *got, const pcf_text_file *input, uint64_t offset, char *out, size_t size,
                              pcf_diags *diags);

/** The file, line and column of an offset. It reads all that comes before, so it is for errors only. */
pcf_place pcf_text_file_place(const pcf_text_file *input, uint64_t offset, pcf_diags *diags);

/** Report the `errno` value `error` of reading `shown`. */
pcf_status pcf_text_file_unreadable(const char *shown, int error, pcf_diags *diags);
/** Report the `errno` value `error` of making or writing a temporary file. */
pcf_status pcf_text_file_no_room(int error, pcf_diags *diags);

#endif
