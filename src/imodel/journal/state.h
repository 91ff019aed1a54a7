/* The inside of a journal, shared by the files that fill it and read it. */
#ifndef PCF_IMODEL_JOURNAL_STATE_H
#define PCF_IMODEL_JOURNAL_STATE_H

#include "imodel/journal/journal.h"

struct pcf_journal {
    pcf_imodel *imodel;
    PCF_LIST(pcf_row_table *) tables;
    pcf_namemap tables_by_name;
    pcf_row_table *last_table; /**< Or NULL. */
    bool keeps_rows, is_derived;
    int64_t source_aspect_class;
    int64_t deletions;

    /** A private temporary database, opened on first use, with the table `first_state(tbl, key, is_derived, row)`. The
     *  row is packed, or null if there was none. Rows with new ids are not entered: see added.c. */
    sqlite3 *scratch;
    sqlite3_stmt *add, *find;
    int result;         /**< The first failure in the hook, which cannot report one. */
    pcf_diags *unheard; /**< For what the hook calls. */
    pcf_buf key, row;
};

/** Report `result`, an SQLite code from the scratch database, unless it is a success. */
pcf_status pcf_journal_check(int result, pcf_diags *diags);

/** Find where each group ends, for a journal that keeps rows. */
pcf_status pcf_added_start(pcf_imodel *imodel, pcf_row_table *table, pcf_diags *diags);
void pcf_added_free(pcf_row_table *table);
/** Whether the row did not exist when the journal began, as its id alone shows. */
bool pcf_journal_is_new_id(const pcf_row_table *table, int64_t id);

/* These two are for the hook, and return an SQLite code. */

typedef int (*pcf_column_reader)(sqlite3 *db, int column, sqlite3_value **out);
/** Whether the row at hand lies past the old end of its group, which has then grown. */
int pcf_added_note_group(bool *is_new, sqlite3 *db, pcf_row_table *table, pcf_column_reader read);
/** Keep the row that is being inserted with a new id. */
int pcf_added_keep(pcf_journal *journal, pcf_row_table *table, int64_t id);

/** Lend `visit` each row that has a new id, as it is now. */
typedef pcf_status (*pcf_added_visit)(void *arg, int64_t id, pcf_value *row);
pcf_status pcf_added_each(pcf_imodel *imodel, pcf_row_table *table, pcf_added_visit visit, void *arg, pcf_diags *diags);

#endif
