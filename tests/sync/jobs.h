/* Running small jobs: a connector in job.yaml, a source in data.json, and the iModel out.bim. */
#ifndef PCF_TESTS_SYNC_JOBS_H
#define PCF_TESTS_SYNC_JOBS_H

#include <string.h>

#include "base/buf.h"
#include "pcf/sync.h"
#include "support/support.h"

#define IMODEL "out.bim"

/** Write a connector with these nodes, beside a loader `data` keyed by `id` and a physical model `Site`. */
void given_nodes(const char *nodes);
/** The same, with more settings for the loader, as lines indented by four. */
void given_loader_and_nodes(const char *settings, const char *nodes);

/** Write a JSON file, in which `'` stands for `"`. */
void write_json(const char *path, const char *json);

/** Run job.yaml with fresh diagnostics. `*summary`, which may be NULL, is as in synced(). */
pcf_status run_job(const char **summary, pcf_sync_options options);

/** Sync that source, which must succeed and leave a sound file that a repeat does not change. Returns the total counts
 *  that are not 0, such as "inserted 2, stale 1". */
const char *synced(const char *json);
/** The same with enableDelete. */
const char *pruned(const char *json);

/** Sync that source with enableDelete, which must fail so and leave the folder as it was. */
void refused(const char *json, pcf_status status, const char *code);

const char *summary_of(const pcf_counts *counts);

/** The rows of an ECSQL statement: columns joined by `|`, rows by a space. */
const char *ask(const char *ecsql);
const char *ask_file(const char *path, const char *ecsql);
/** The id of the element with that code. */
const char *id_of(const char *code);

void assert_sound(const char *path);
/** Stands for the bytes of a file, or for its absence. */
const char *fingerprint(const char *path);
/** The names in the working directory, sorted, hidden ones too. */
const char *folder_listing(void);
void copy_file(const char *from, const char *to);
/** Make the stored sample of that format the iModel. */
void unpack_format(int format);
/** The text with each `from` made `to`. */
const char *replaced(const char *text, const char *from, const char *to);

#endif
