/* A report that is written line by line while a job runs: CSV, or JSON Lines if its name ends in .jsonl. */
#ifndef PCF_CLI_LINE_FILE_H
#define PCF_CLI_LINE_FILE_H

#include "base/buf.h"
#include "cli/cli.h"
#include "pcf/sync.h"

typedef struct cli_cell {
    const char *text; /**< NULL for none. */
    pcf_type type;
} cli_cell;

/** It must not move while it is open. */
typedef struct cli_line_file {
    FILE *stream;
    const char *path;
    char *target, *draft; /**< A regular file is written as `draft`, and renamed to `target` at the end. */
    const char *const *columns;
    size_t count;
    bool is_json;
    int error; /**< The errno of the first write that failed. */
    pcf_buf line;
    struct cli_line_file *next; /**< Among those that are open. */
} cli_line_file;

/** A usage error if the file of `--changes` or `--rejects` is the other one, `imodel`, any database, or a file that the
 *  sync uses, or if it is named like a workbook or another binary format. `imodel` may be NULL, and so may `connector`
 *  and `options` together. */
pcf_status cli_check_outputs(const cli_args *args, const char *imodel, const pcf_connector *connector,
                             const pcf_sync_options *options);
/** If `path`, which may be NULL, is a regular file, say on standard error that this run has not written it. */
void cli_note_unwritten(const char *path);

/** `path` and `columns` are borrowed; "-" is standard output. A failure is printed, and leaves nothing to close. */
pcf_status cli_line_file_open(cli_line_file *out, const char *path, const char *const *columns, size_t count);
/** Write a cell for each column. False once a write has failed, which cli_line_file_close() prints. */
bool cli_line_file_write(cli_line_file *file, const cli_cell *cells);
/** Write out what all open files hold back. False if a write has failed. */
bool cli_line_files_flush(void);
/** Unless `keep` is set and all was written, a regular file stays as it was, and a note says so.
 *  Accepts a zeroed `file`. */
pcf_status cli_line_file_close(cli_line_file *file, bool keep);

#endif
