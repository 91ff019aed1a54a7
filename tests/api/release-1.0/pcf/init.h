/* Writing a first connector for a source. */
#ifndef PCF_INIT_H
#define PCF_INIT_H

#include "pcf/diag.h"

/** Loader settings that a source may need before it can be read at all. Zero-initialise; NULL means "not said". */
typedef struct pcf_init_options {
    const char *format;
    const char *encoding;
    const char *delimiter;
    /** For a URL: `Name: value` each, ending with NULL. `${NAME}` in a value is a variable, and is written as such. */
    const char *const *headers;
} pcf_init_options;

/** Read `source` (a file, a folder, `-` for standard input, or an http or https URL) and write a commented connector
 *  that syncs it. `options` may be NULL. On PCF_OK the caller owns the YAML text in `*out`, and releases it with
 *  free(); a table that was left out is a warning. Otherwise `*out` is NULL. */
PCF_API pcf_status pcf_init_connector(char **out, const char *source, const pcf_init_options *options,
                                      pcf_diags *diags);

#endif
