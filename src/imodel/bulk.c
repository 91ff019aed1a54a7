/* When a load begins and ends, and what stands in for the indexes meanwhile. */
#include "imodel/bulk.h"

#include <malloc.h>

#include "imodel/bulk_indexes.h"
#include "imodel/db.h"
#include "imodel/state.h"

/* Scanning that many rows costs about a tenth of loading one. */
enum { SCANS_FOR_EACH_ROW = 50, LEAST_ROWS = 2000, ELEMENTS_TO_SAVE_MEMORY = 500000 };

bool pcf_bulk_is_forced;

/* Sorting what the iModel holds costs about half of what each new row saves. */
static pcf_status is_worth_it(bool *out, pcf_imodel *imodel, int64_t new_rows, pcf_diags *diags)
{
    int64_t is_large = 0;
    *out = new_rows >= LEAST_ROWS;
    if (*out)
        PCF_TRY(
            pcf_db_int(&is_large, imodel, diags,
                       "SELECT 1 FROM (SELECT 1 FROM bis_Element UNION ALL SELECT 1 FROM bis_ElementRefersToElements "
                       "UNION ALL SELECT 1 FROM bis_ElementUniqueAspect) LIMIT 1 OFFSET %lld",
                       2 * new_rows));
    *out &= !is_large;
    return PCF_OK;
}

pcf_status pcf_bulk_begin(pcf_imodel *imodel, int64_t new_rows, size_t unique, pcf_diags *diags)
{
    pcf_bulk *bulk = &imodel->bulk;
    bool begins = false;
    PCF_TRY(is_worth_it(&begins, imodel, new_rows, diags));
    imodel->inserts.always_wait = !begins && !pcf_bulk_is_forced;
    if (imodel->inserts.always_wait)
        return PCF_OK;
    if (!pcf_hash_set_reserve(&bulk->seen, unique + unique / 64))
        return pcf_nomem(diags);
    PCF_TRY(pcf_indexes_drop(imodel, diags));
    bulk->last_old_element = imodel->elements.last;
    bulk->scans_left = SCANS_FOR_EACH_ROW * (begins ? new_rows : LEAST_ROWS);
    bulk->is_active = true;
    return PCF_OK;
}

bool pcf_bulk_is_active(const pcf_imodel *imodel)
{
    return imodel->bulk.is_active;
}

bool pcf_bulk_has_added(const pcf_imodel *imodel, int64_t element)
{
    return imodel->bulk.is_active && element > imodel->bulk.last_old_element && element <= imodel->elements.last;
}

bool pcf_bulk_is_surely_new(pcf_imodel *imodel, uint64_t hash)
{
    pcf_bulk *bulk = &imodel->bulk;
    if (bulk->is_active && !bulk->has_lost_hashes && !pcf_hash_set_reserve(&bulk->seen, bulk->seen.count + 1))
        bulk->has_lost_hashes = true;
    return bulk->is_active && !bulk->has_lost_hashes && pcf_hash_set_add(&bulk->seen, hash);
}

/* Only the index on guids, which cannot be dropped, needs a large cache. */
pcf_status pcf_bulk_leave_elements(pcf_imodel *imodel, pcf_diags *diags)
{
    pcf_bulk *bulk = &imodel->bulk;
    pcf_worker_wait(imodel);
    pcf_hash_set_clear(&bulk->seen);
    bulk->has_left_elements = true;
    if (!bulk->is_active)
        return pcf_inserts_send_off(imodel, diags);
    if (imodel->elements.last - bulk->last_old_element < ELEMENTS_TO_SAVE_MEMORY)
        return PCF_OK;
    PCF_TRY(pcf_indexes_shrink_cache(imodel, diags));
    (void)sqlite3_db_cacheflush(pcf_imodel_db(imodel)); /* A page that cannot be written stays, and fails later. */
    sqlite3_db_release_memory(pcf_imodel_db(imodel));
#ifdef __GLIBC__
    malloc_trim(0);
#endif
    return PCF_OK;
}

static bool has_busy_statement(sqlite3 *db)
{
    for (sqlite3_stmt *statement = NULL; (statement = sqlite3_next_stmt(db, statement));)
        if (sqlite3_stmt_busy(statement))
            return true;
    return false;
}

/* Changing the setting would abort a statement that is under way. */
void pcf_bulk_suspend_keys(pcf_imodel *imodel)
{
    sqlite3 *db = pcf_imodel_db(imodel);
    int are_on = 0;
    sqlite3_db_config(db, SQLITE_DBCONFIG_ENABLE_FKEY, -1, &are_on);
    if (!are_on || has_busy_statement(db))
        return;
    sqlite3_db_config(db, SQLITE_DBCONFIG_ENABLE_FKEY, false, NULL);
    imodel->bulk.has_suspended_keys = true;
}

void pcf_bulk_count_scans(pcf_imodel *imodel, sqlite3_stmt *statement)
{
    imodel->bulk.scans_left -= sqlite3_stmt_status(statement, SQLITE_STMTSTATUS_FULLSCAN_STEP, true) +
                               sqlite3_stmt_status(statement, SQLITE_STMTSTATUS_AUTOINDEX, true);
}

static pcf_status flush(pcf_imodel *imodel, pcf_diags *diags)
{
    pcf_worker_wait(imodel);
    if (imodel->bulk.has_suspended_keys)
        sqlite3_db_config(pcf_imodel_db(imodel), SQLITE_DBCONFIG_ENABLE_FKEY, true, NULL);
    imodel->bulk.has_suspended_keys = false;
    if (imodel->bulk.failure == PCF_OK)
        imodel->bulk.failure = pcf_inserts_flush(imodel, diags);
    return imodel->bulk.failure;
}

pcf_status pcf_bulk_catch_up(pcf_imodel *imodel, pcf_diags *diags)
{
    PCF_TRY(flush(imodel, diags));
    return imodel->bulk.scans_left < 0 ? pcf_bulk_end(imodel, diags) : PCF_OK;
}

/* A load that has failed stays active, so that every later statement fails too, the commit among them. */
static pcf_status build_indexes(pcf_imodel *imodel, bool builds_all, pcf_diags *diags)
{
    pcf_bulk *bulk = &imodel->bulk;
    if (!bulk->is_active)
        return PCF_OK;
    PCF_TRY(flush(imodel, diags));
    pcf_hash_set_free(&bulk->seen);
    bulk->has_lost_hashes = true;
    bulk->is_active = false;
    bulk->failure = pcf_indexes_restore_ids(imodel, diags);
    if (bulk->failure == PCF_OK && (builds_all || bulk->restored == bulk->definitions.count))
        bulk->failure = pcf_indexes_restore_rest(imodel, diags);
    bulk->is_active = bulk->failure != PCF_OK || bulk->restored < bulk->definitions.count;
    return bulk->failure;
}

void pcf_bulk_occupy_worker(pcf_imodel *imodel, pcf_diags *diags)
{
    const pcf_bulk *bulk = &imodel->bulk;
    if (bulk->has_left_elements && !pcf_worker_is_busy(imodel) && bulk->restored < bulk->element_definitions)
        pcf_worker_start(imodel, pcf_indexes_restore_next, diags);
}

pcf_status pcf_bulk_index_ids(pcf_imodel *imodel, pcf_diags *diags)
{
    return build_indexes(imodel, false, diags);
}

pcf_status pcf_bulk_index_meanwhile(pcf_imodel *imodel, pcf_diags *diags)
{
    if (!imodel->bulk.is_active || pcf_worker_is_busy(imodel))
        return PCF_OK;
    PCF_TRY(pcf_bulk_index_ids(imodel, diags));
    if (imodel->bulk.is_active)
        pcf_worker_start(imodel, pcf_indexes_restore_next, diags);
    return PCF_OK;
}

pcf_status pcf_bulk_end(pcf_imodel *imodel, pcf_diags *diags)
{
    return build_indexes(imodel, true, diags);
}
