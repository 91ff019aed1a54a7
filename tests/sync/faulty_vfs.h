/* A default SQLite VFS that passes everything on to the real one, until a chosen write, sync, truncation or deletion.
 */
#ifndef PCF_TESTS_SYNC_FAULTY_VFS_H
#define PCF_TESTS_SYNC_FAULTY_VFS_H

#include <stdbool.h>

typedef enum fault_kind {
    FAULT_ONCE,      /**< That call fails with an I/O error. */
    FAULT_DISK_FULL, /**< That write and all later ones find the disk full. */
    FAULT_KILL       /**< The process is killed in place of that call. */
} fault_kind;

/** Let `calls` calls pass, then inject the fault. */
void fault_arm(fault_kind kind, int calls);
/** Stop injecting, and tell whether the fault happened. */
bool fault_disarm(void);

#endif
