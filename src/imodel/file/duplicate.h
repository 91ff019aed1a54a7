/* Copying an iModel's files byte for byte. Unlike opening it, this never folds in a log or rolls back a journal. */
#ifndef PCF_IMODEL_FILE_DUPLICATE_H
#define PCF_IMODEL_FILE_DUPLICATE_H

#include "base/diag.h"

/** Told how many bytes of the main file have been copied. False cancels, with no diagnostic. */
typedef bool (*pcf_duplicate_tick)(const void *arg, int64_t done, int64_t total);

/** Copy the file at `path` to the new file `target`, and any journal or log to the same name beside that, so that
 *  opening `target` gives the last committed state. Only their owner can read them. The caller removes them, also after
 *  a failure. `*write_error` is 0, or the errno value with which writing failed; that is left to the caller to report.
 */
pcf_status pcf_imodel_duplicate(int *write_error, const char *path, const char *target, pcf_duplicate_tick tick,
                                const void *arg, pcf_diags *diags);

#endif
