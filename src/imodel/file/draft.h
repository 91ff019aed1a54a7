/* A new file that has a hidden name until it is whole. Each call that can fail returns 0 or an errno value. */
#ifndef PCF_IMODEL_FILE_DRAFT_H
#define PCF_IMODEL_FILE_DRAFT_H

#include "base/arena.h"

/** Zero-initialise to get no draft. */
typedef struct pcf_new_file {
    const char *hidden; /**< Its path; NULL once it is published or discarded. */
    int fd;
} pcf_new_file;

/** Make an empty file, under a hidden name, in the folder of `target`. */
int pcf_new_file_open(pcf_new_file *draft, pcf_arena *arena, const char *target);

/** Make the file durable and rename it to `target`. EEXIST if something is there.
 *  This closes a descriptor, so call it while SQLite's exclusive lock keeps other connections from holding one. */
int pcf_new_file_publish(pcf_new_file *draft, pcf_arena *arena, const char *target);

/** Remove the file, unless it was published. */
void pcf_new_file_discard(pcf_new_file *draft);

/** Remove the hidden files that killed processes left in the folder of `target`. */
void pcf_new_file_sweep(pcf_arena *arena, const char *target);

/** Have the disk start on what has been written so far, without waiting, so that publishing waits less. */
void pcf_new_file_start_saving(const pcf_new_file *draft);

#endif
