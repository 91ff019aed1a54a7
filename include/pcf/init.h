/* Writing a first connector for a source. */
#ifndef PCF_INIT_H
#define PCF_INIT_H

#include "pcf/diag.h"

PCF_BEGIN_DECLS

/** Loader settings that a source may need before it can be read at all. Zero-initialise; NULL means "not said". */
typedef struct pcf_init_options {
    const char *format;
    const char *encoding;
    const char *delimiter;
    /** For a URL: `Name: value` each, ending with NULL. `${NAME}` in a value is a variable, and is written as such. */
    const char *const *headers;
} pcf_init_options;

/* What the function below calls, with the size that the struct has in this header. */
PCF_API pcf_status pcf_init_connector_sized(char **out, const char *source, const pcf_init_options *options,
                                            size_t options_size, pcf_diags *diags);

/** Read `source` (a file, a folder, `-` for standard input, or an http or https URL) and write a commented connector
 *  that syncs it. `options` may be NULL. On PCF_OK the caller owns the YAML text in `*out`, and releases it with
 *  free(); a table that was left out is a warning. Otherwise `*out` is NULL. */
PCF_WRAPPER pcf_status pcf_init_connector(char **out, const char *source, const pcf_init_options *options,
                                          pcf_diags *diags);

#ifndef PCF_NO_INLINE_WRAPPERS
PCF_WRAPPER pcf_status pcf_init_connector(char **out, const char *source, const pcf_init_options *options,
                                          pcf_diags *diags)
{
    return pcf_init_connector_sized(out, source, options, sizeof *options, diags);
}
#endif

/** Each `format` that a file can have in turn, NULL past the last. */
PCF_API const char *pcf_init_format(size_t index);

PCF_END_DECLS

#endif
