/* Inserting rows. SQLite spends more on starting and ending a statement than on a row. So once a job is writing, the
 * rows wait, and the worker puts them in, many to a statement. Any other statement first lets them in, and may be the
 * one that reports their failure. */
#ifndef PCF_IMODEL_INSERTS_H
#define PCF_IMODEL_INSERTS_H

#include "base/hash_set.h"
#include "base/map.h"
#include "base/value.h"
#include "imodel/imodel.h"

/** One INSERT statement. It lasts as long as the iModel is open. */
typedef struct pcf_insert pcf_insert;

/** Rows that go in together: those of each statement, in the order of their first. */
typedef struct pcf_batch {
    pcf_arena memory;
    PCF_LIST(struct pcf_batch_part *) parts;
    size_t byte_count;
    int64_t row_count;
} pcf_batch;

/** All those of an iModel. */
typedef struct pcf_inserts {
    pcf_namemap by_text;
    PCF_LIST(pcf_insert *) widened; /**< Those that have a statement for many rows. */
    pcf_batch waiting;
    pcf_batch leaving; /**< The worker's. */
    const struct pcf_batch_part *running;
    size_t next_row;

    bool always_wait;   /**< Also without a bulk load. */
    pcf_hash_set texts; /**< Then: the texts and blobs of the rows that wait. */
    bool are_passed;    /**< The statement at hand has no need of those rows. */
} pcf_inserts;

/** A table and some of its columns. */
typedef struct pcf_insert_form {
    const char *table;
    const char *const *columns;
    size_t width;
} pcf_insert_form;

pcf_status pcf_insert_get(pcf_insert **out, pcf_imodel *imodel, pcf_insert_form form, pcf_diags *diags);
/** `values` has one for each column, and need not outlast the call. */
pcf_status pcf_insert_row(pcf_insert *insert, const pcf_value *values, pcf_diags *diags);

/** For the pre-update hook: the waiting row that is now going in, if it starts with that id; else NULL. `*form` is
 *  the same address for all rows of a statement. */
const pcf_value *pcf_inserts_row_at_hand(const pcf_insert_form **form, pcf_inserts *inserts, const char *table,
                                         int64_t id);

/** Whether a row that waits may have that text or blob, without case. */
bool pcf_inserts_may_hold(const pcf_imodel *imodel, const pcf_value *value);

/** For bulk.c: have the worker insert the rows that wait, if they are enough to pay for that. */
pcf_status pcf_inserts_send_off(pcf_imodel *imodel, pcf_diags *diags);
/** For bulk.c, once the worker is done: insert the rows that wait. */
pcf_status pcf_inserts_flush(pcf_imodel *imodel, pcf_diags *diags);
void pcf_inserts_free(pcf_inserts *inserts);

#endif
