/* The inside of a journal, shared by the file that fills it and the one that reads it. */
#ifndef PCF_IMODEL_JOURNAL_STATE_H
#define PCF_IMODEL_JOURNAL_STATE_H

#include "imodel/journal/journal.h"

struct pcf_journal {
    pcf_imodel *imodel;
    PCF_LIST(pcf_row_table *) tables;
    pcf_namemap tables_by_name;
    bool keeps_rows, is_derived;
    int64_t source_aspect_class;
    int64_t deletions;

    /** A private temporary database, opened on first use, with the table `first_state(tbl, key, is_derived, row)`. The
     *  row is packed, or null if there was none. Rows with new ids are not entered. */
    sqlite3 *scratch;
    sqlite3_stmt *add, *find;
    int result; /**< The first failure in the hook, which cannot report one. */
    pcf_buf key, row;
};

/** Whether the row did not exist when the journal began, as its id alone shows. */
bool pcf_journal_is_new_id(const pcf_row_table *table, int64_t id);
/** Report `result`, an SQLite code from the scratch database, unless it is a success. */
pcf_status pcf_journal_check(int result, pcf_diags *diags);

#endif
