/* Adding many rows quickly. Building an index from sorted rows needs far less memory than keeping it up row by row,
 * so the indexes of the data tables are dropped for the load and made again after it. Meanwhile unique indexes guard
 * nothing, and the spatial index lacks the new elements.
 *
 * Every query still gives the right answer, by scanning. If the scans grow long, the load ends by itself. */
#ifndef PCF_IMODEL_BULK_H
#define PCF_IMODEL_BULK_H

#include <sqlite3.h>

#include "base/hash_set.h"
#include "imodel/imodel.h"

typedef struct pcf_bulk {
    bool is_active;
    bool fills_spatial_index;
    bool has_left_elements, has_lost_hashes, has_suspended_keys;
    PCF_LIST(const char *) definitions; /**< Of what has been dropped; the indexes on texts and guids come last. */
    size_t id_definitions;              /**< How many come before those. */
    size_t element_definitions;         /**< How many of these, the first, are on the tables of elements. */
    size_t restored;
    int64_t last_old_element;
    int64_t usual_cache;  /**< 0 unless the cache has been shrunk. */
    int64_t scans_left;   /**< In rows. */
    pcf_hash_set seen;    /**< Stands in for the unique indexes. */
    int64_t late_changes; /**< Rows of the spatial index or of triggers: not the work of the statement at hand. */
    pcf_status failure;   /**< Once rows have been lost, no statement runs. */
} pcf_bulk;

/** Only tests set this, to make a load of every job. */
extern bool pcf_bulk_is_forced;

/** Begin a load if about that many new rows are enough, beside what the iModel holds, to pay for it. Either way, new
 *  rows wait from now on, as inserts.h says. `unique` is about how many hashes pcf_bulk_is_surely_new() will be given.
 */
pcf_status pcf_bulk_begin(pcf_imodel *imodel, int64_t new_rows, size_t unique, pcf_diags *diags);
bool pcf_bulk_is_active(const pcf_imodel *imodel);
/** Whether a load is active, and began before that element. */
bool pcf_bulk_has_added(const pcf_imodel *imodel, int64_t element);

/** Whether a load is active and has not been given that hash of a unique value. Otherwise the caller has to look. */
bool pcf_bulk_is_surely_new(pcf_imodel *imodel, uint64_t hash);
/** Say that the elements are in. A load forgets their hashes, and a large one gives up some memory. Without a load,
 *  the worker inserts those that wait, while the job compares its attachments. */
pcf_status pcf_bulk_leave_elements(pcf_imodel *imodel, pcf_diags *diags);

/** For inserts.c: leave foreign keys unchecked until the next other statement, as they always are in a new iModel.
 *  They would double the time of an insert, and new rows hold only ids that the job has read or made. */
void pcf_bulk_suspend_keys(pcf_imodel *imodel);

/** For inserts.c: once the elements are in, have the worker build one of their indexes if it has no rows to insert. */
void pcf_bulk_occupy_worker(pcf_imodel *imodel, pcf_diags *diags);

/** For db.c, before each statement: insert the rows that wait, and end the load if it has scanned too much. */
pcf_status pcf_bulk_catch_up(pcf_imodel *imodel, pcf_diags *diags);
/** And after each step of one. */
void pcf_bulk_count_scans(pcf_imodel *imodel, sqlite3_stmt *statement);

/* A load ends in three steps, of which the first two may be left out. Each does nothing unless a load is active. */

/** Build the spatial index and those on ids, which joins and foreign keys need. */
pcf_status pcf_bulk_index_ids(pcf_imodel *imodel, pcf_diags *diags);
/** Have the worker build one more index, if it is idle. Call it often during work that needs little SQL. */
pcf_status pcf_bulk_index_meanwhile(pcf_imodel *imodel, pcf_diags *diags);
pcf_status pcf_bulk_end(pcf_imodel *imodel, pcf_diags *diags);

#endif
