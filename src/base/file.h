/* Files and paths.
 *
 * Closing any descriptor of a file drops every POSIX lock that the process has on it, SQLite's among them. So a file
 * that may be a database is opened only through SQLite, until pcf_file_is_database() has said that it is none. */
#ifndef PCF_BASE_FILE_H
#define PCF_BASE_FILE_H

#include <limits.h>
#include <sys/stat.h>

#include "base/arena.h"
#include "base/buf.h"

/** Whether `path` is a regular file that starts as an SQLite database does. */
bool pcf_file_is_database(const char *path);

/** Whether this process has the file open while someone holds a lock on it. */
bool pcf_file_is_open_and_locked(const char *path);

/** Append the file's bytes; it may be a database. Returns 0 or an errno value: EFBIG past `limit` bytes. */
int pcf_file_read(pcf_buf *out, const char *path, size_t limit);

/** A read-write descriptor of a nameless file in $TMPDIR or /tmp, or -1 with errno set. */
int pcf_file_temporary(void);
/** The same with a name, which is written to `path`. The caller removes the file. */
int pcf_file_named_temporary(char path[PATH_MAX]);
/** The same for a folder. False with errno set. */
bool pcf_file_temporary_folder(char path[PATH_MAX]);

/** Write all of `bytes`. Returns 0 or an errno value. */
int pcf_file_write(int fd, const void *bytes, size_t size);

/** `path` as seen from the folder that holds `file`; an absolute `path` is copied. NULL when out of memory. */
char *pcf_path_beside(pcf_arena *arena, const char *file, const char *path);

/** Whether two paths name one file, or would once it is made. */
bool pcf_path_is_same(const char *a, const char *b);

/** What follows the last slash. */
const char *pcf_path_name(const char *path);

/** Whether a file's size or time shows that it has been written between two looks at it. */
bool pcf_file_was_written(const struct stat *then, const struct stat *now);

#endif
