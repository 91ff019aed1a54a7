/* A private copy of a database that costs only what is changed in it. Pages are read from the original until they have
 * been written, and are written to a temporary file. The copy takes no lock, and makes no file that has a name. */
#ifndef PCF_BASE_HOST_OVERLAY_H
#define PCF_BASE_HOST_OVERLAY_H

#include <sqlite3.h>

typedef struct pcf_overlay pcf_overlay;

/** Lay an overlay on the file of a database, which must be whole without a log. The caller keeps the file open and
 *  still for as long as the overlay lasts. Returns an SQLite result code; after a failure `*out` is NULL. */
int pcf_overlay_new(pcf_overlay **out, sqlite3_file *original, int page_size);

/** The name of the VFS through which one connection may open the copy, under the original's name. */
const char *pcf_overlay_vfs(const pcf_overlay *overlay);

/** Once that connection is closed. Accepts NULL. */
void pcf_overlay_free(pcf_overlay *overlay);

#endif
