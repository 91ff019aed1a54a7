/* Making a rollback exact to the byte.
 *
 * SQLite does not journal a page that was free when the transaction began, so after a rollback it holds other bytes
 * than before. That changes no data, but it would make a job that failed look as if it had changed the file. */
#ifndef PCF_IMODEL_FILE_FREE_PAGES_H
#define PCF_IMODEL_FILE_FREE_PAGES_H

#include <sqlite3.h>

typedef struct pcf_free_pages pcf_free_pages;

/** From now on keep each free page of `file` before it is overwritten, and put it back if the transaction, which has
 *  just taken the write lock, ends without a commit. NULL if there is nothing to keep, or no way to. */
pcf_free_pages *pcf_free_pages_watch(sqlite3_file *file);

/** After the connection has been closed. Accepts NULL. */
void pcf_free_pages_free(pcf_free_pages *pages);

#endif
