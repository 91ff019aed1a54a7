/* A new file that has no name until it is whole. Each call that can fail returns 0 or an errno value. */
#ifndef PCF_IMODEL_FILE_DRAFT_H
#define PCF_IMODEL_FILE_DRAFT_H

#include <stdbool.h>

#include "base/arena.h"

/** Zero-initialise to get no draft. */
typedef struct pcf_new_file {
    bool open;
    int fd;
    const char *hidden; /**< Its name, for as long as it has one. */
} pcf_new_file;

/** Make an empty file, under a hidden name, in the folder of `target`. */
int pcf_new_file_open(pcf_new_file *draft, pcf_arena *arena, const char *target);

/** Take the name away. Whoever has the file open can go on using it, and a crash leaves nothing. */
void pcf_new_file_forget_name(pcf_new_file *draft);

/** Make the contents appear at `target`, whole and durable, which uses them up. EEXIST if something is there. */
int pcf_new_file_publish(pcf_new_file *draft, pcf_arena *arena, const char *target);

void pcf_new_file_close(pcf_new_file *draft);

/** Remove the hidden files that killed processes left in the folder of `target`. */
void pcf_new_file_sweep(pcf_arena *arena, const char *target);

#endif
