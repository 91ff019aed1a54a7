/* Text files, or text in memory, as UTF-8 that can be read from any offset. */
#ifndef PCF_SOURCE_INPUT_H
#define PCF_SOURCE_INPUT_H

#include "base/diag.h"
#include "source/settings.h"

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

/** Make the input UTF-8, going by its byte-order mark, else by `encoding`, which may be NULL, else by its first bytes.
 *  What then seems to be UTF-8 is taken on trust, unless `verify` is set: then text that is not valid is Windows-1252
 *  where that is plausible, and an error otherwise. */
pcf_status pcf_text_file_decode(pcf_text_file *input, const char *encoding, bool verify, pcf_diags *diags);

bool pcf_encoding_is_known(const char *encoding);

/** Report the `errno` value `error` of reading `shown`. */
pcf_status pcf_text_file_unreadable(const char *shown, int error, pcf_diags *diags);
/** Report the `errno` value `error` of making or writing a temporary file. */
pcf_status pcf_text_file_no_room(int error, pcf_diags *diags);

#endif
