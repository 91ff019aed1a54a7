/* Files and paths. */
#ifndef PCF_BASE_FILE_H
#define PCF_BASE_FILE_H

#include <limits.h>

#include "base/arena.h"
#include "base/buf.h"

/** Append the file's bytes. Returns 0 or an errno value: EFBIG past `limit` bytes. */
int pcf_file_read(pcf_buf *out, const char *path, size_t limit);

/** A read-write descriptor of a nameless file in $TMPDIR or /tmp, or -1 with errno set. */
int pcf_file_temporary(void);
/** The same with a name, which is written to `path`. The caller removes the file. */
int pcf_file_named_temporary(char path[PATH_MAX]);

/** Write all of `bytes`. Returns 0 or an errno value. */
int pcf_file_write(int fd, const void *bytes, size_t size);

/** `path` as seen from the folder that holds `file`; an absolute `path` is copied. NULL when out of memory. */
char *pcf_path_beside(pcf_arena *arena, const char *file, const char *path);

/** What follows the last slash. */
const char *pcf_path_name(const char *path);

#endif
