/* Reading an entity into text, to compare it with what is expected. */
#ifndef PCF_TESTS_SOURCE_RENDERING_H
#define PCF_TESTS_SOURCE_RENDERING_H

#include "source/source.h"

/** The attributes, then each row, as lines of cells parted by `|`. Text is in single quotes, so that its type shows,
 *  and a value that an error cell spoilt is `!`. Lasts the test; `*out` is "" on failure. */
pcf_status render_entity(const char **out, pcf_source *source, const char *name);

/** The same for a source that is opened for the purpose. `host` may be NULL. */
pcf_status render_source(const char **out, const pcf_source_settings *settings, const pcf_source_host *host,
                         const char *name);

/** The same for a file, which must be read without error. */
const char *render_file(const char *path, const char *name);

/** The names of a file's tables, each followed by `|`. */
const char *render_tables(const char *path);

/** A host that cancels at its first tick. */
extern const pcf_source_host cancelling_host;

#endif
