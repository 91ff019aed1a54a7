/* What a transaction has done to an iModel's rows, whichever statement, trigger or cascade did it.
 *
 * SQLite's session extension does much the same, but keeps all in memory and cannot replay two rows that swap a unique
 * value. Here the first state of each row goes to a temporary file. Schemas, code specs, id counters and the spatial
 * index are not followed: no undo reverses the first three, and triggers keep the last. */
#ifndef PCF_IMODEL_JOURNAL_JOURNAL_H
#define PCF_IMODEL_JOURNAL_JOURNAL_H

#include "imodel/journal/table.h"

typedef struct pcf_journal pcf_journal;

/** Follow the tables of instances and of file properties from now on. Call it after the last import. The iModel owns
 *  the journal. Without `keeps_rows` it only counts deletions, and in a new iModel it notes nothing at all. */
pcf_status pcf_journal_start(pcf_imodel *imodel, bool keeps_rows, pcf_diags *diags);
/** Follow another table too, which needs a primary key. Does nothing if it is followed, or there is no journal. */
pcf_status pcf_journal_follow(pcf_imodel *imodel, const char *table, pcf_diags *diags);
/** Rows that are first touched from now on are *derived*: they can be worked out again from the others. */
pcf_status pcf_journal_begin_derived(pcf_imodel *imodel, pcf_diags *diags);
/** Accepts NULL. */
void pcf_journal_free(pcf_journal *journal);

/** How many elements, links and aspects have been deleted, not counting source aspects and the links of views to
 * models. */
int64_t pcf_journal_deletions(const pcf_imodel *imodel);

/** NULL if it is not followed. */
pcf_row_table *pcf_journal_table(const pcf_imodel *imodel, const char *name);
/** A copy in `arena` of the row as it was when the journal began; NULL if there was none. */
pcf_status pcf_journal_read_before(pcf_value **out, pcf_arena *arena, pcf_imodel *imodel, pcf_row_table *table,
                                   int64_t id, pcf_diags *diags);
/** The same for the row as it is now. It is quickest where new rows are asked for in the order of their ids. */
pcf_status pcf_journal_read_now(pcf_value **out, pcf_arena *arena, pcf_imodel *imodel, pcf_row_table *table, int64_t id,
                                pcf_diags *diags);
/** Add to `out` the elements that are now in another model than they were, or have another origin. */
pcf_status pcf_journal_list_moved(pcf_idset *out, pcf_imodel *imodel, pcf_diags *diags);

/** A *delta* is the net change of one row, as this many values; see revert.h. Histories store them. */
enum { PCF_DELTA_KIND, PCF_DELTA_TABLE, PCF_DELTA_IS_DERIVED, PCF_DELTA_KEY, PCF_DELTA_DATA, PCF_DELTA_SIZE };

typedef enum pcf_delta_kind {
    PCF_DELTA_LAYOUT = 0, /**< The first. The data is packed: the last instance id, property map id, and map digest. */
    PCF_DELTA_INSERTED = 1, /**< The data is the row's digest. */
    PCF_DELTA_UPDATED = 2,  /**< The data is packed: for each changed column its index, old value and new value. */
    PCF_DELTA_DELETED = 3,  /**< The data is the packed row. */
    PCF_DELTA_APPENDED = 4  /**< Stands for many rows. The key is a group, and the data the last id that it had. */
} pcf_delta_kind;

typedef pcf_status (*pcf_delta_visit)(void *arg, const pcf_value *delta);
/** Lend each delta to `visit`, which must not write to a followed table. */
pcf_status pcf_journal_each_delta(pcf_imodel *imodel, pcf_delta_visit visit, void *arg, pcf_diags *diags);

/** Stands for where the properties were stored when the property map had ids up to `last_id`. */
pcf_status pcf_journal_map_digest(int64_t *out, pcf_imodel *imodel, int64_t last_id, pcf_diags *diags);

#endif
