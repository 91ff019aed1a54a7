/* Gathering the writes to the journal of a transaction or a statement. SQLite makes two or three for each page.
 * A large journal is written, and synced early, in the background. */
#ifndef PCF_BASE_HOST_GATHER_H
#define PCF_BASE_HOST_GATHER_H

#include "base/host/vfs.h"

/** Register `vfs` as one that does so. A write is held back until the next sync at the latest, so this is only for a
 *  connection that syncs its journal. Returns an SQLite result code. */
int pcf_gather_register(pcf_vfs *vfs);

#endif
