/* The SQLite connection under an iModel: how each mode opens, commits and closes it. */
#ifndef PCF_IMODEL_FILE_CONNECTION_H
#define PCF_IMODEL_FILE_CONNECTION_H

#include "base/host/early_sync.h"
#include "base/host/overlay.h"
#include "base/host/vfs.h"
#include "base/host/watch.h"
#include "imodel/file/draft.h"
#include "imodel/imodel.h"

typedef struct pcf_connection {
    sqlite3 *db;
    const char *file;                    /**< Absolute, with links followed. */
    pcf_new_file draft;                  /**< Of a new file. */
    PCF_LIST(sqlite3_stmt *) statements; /**< Those of pcf_db_prepare() that have not been finalized. */
    int waited_ms;                       /**< For the locks of others. */
    pcf_watch *watch;                    /**< Of a file that is read without its log; otherwise NULL. */
    const char *vfs;                     /**< That of `gathering` or `overlay`; NULL for the usual one. */
    pcf_vfs gathering;                   /**< Of a file that is written in place. */
    pcf_early_sync early_sync;           /**< Likewise. */
    pcf_overlay *overlay;                /**< If `db` is a copy that reads through to the file; otherwise NULL. */
    struct pcf_connection *original;     /**< What keeps the file still under the overlay. */
    bool only_looks;  /**< Set before opening: recover nothing, wait for nobody and write nothing, in any mode. */
    bool only_holds;  /**< Set with `only_looks`: lock and watch the file for reading its bytes, and run no SQL. */
    bool may_be_torn; /**< Such a look shows a file that has yet to be rolled back. */
} pcf_connection;

/** Whether a journal or a log lies beside the file. Opening it, except to look, may fold that in. */
bool pcf_connection_has_companions(const char *path);

/** Connect to the file, or to an empty database if it is absent and `create` is set, and begin the transaction. */
pcf_status pcf_connection_open(pcf_imodel *imodel, bool create, pcf_diags *diags);

/** The database file as the VFS has it open. Any other descriptor of it would drop our locks when closed. */
sqlite3_file *pcf_connection_file(const pcf_connection *connection);

/** For a connection that holds the write lock: whether that file has all that was committed, with nothing in a log. */
bool pcf_connection_is_in_file(const pcf_connection *connection);

/** Go on with a private copy of the file. It holds only the pages that change, so the file stays locked for reading.
 *  But if a log holds part of the content, all is copied and the file is let go. */
pcf_status pcf_connection_detach(pcf_imodel *imodel, pcf_diags *diags);

/** If the job has changed many pages, start to write them, so that the disk works while the job does its last steps.
 *  It is still a part of the transaction, but from here on others cannot read the file. */
void pcf_connection_write_early(pcf_imodel *imodel);

pcf_status pcf_connection_commit(pcf_imodel *imodel, pcf_diags *diags);

/** Also after a failed open. */
void pcf_connection_close(pcf_connection *connection);

#endif
