/* One SQLite table, read and written a whole row at a time.
 *
 * A row's *key* is its rowid, where that is a declared column, and otherwise its primary key as a packed blob. */
#ifndef PCF_IMODEL_JOURNAL_TABLE_H
#define PCF_IMODEL_JOURNAL_TABLE_H

#include "base/spool.h"
#include "imodel/db.h"

enum { PCF_NO_COLUMN = -1 };

/** What SQLite does to a value that it stores. */
typedef struct pcf_column_nature {
    enum { PCF_KEEPS_ANY, PCF_MAKES_TEXT, PCF_MAKES_REALS, PCF_MAKES_NUMBERS } affinity;
    bool has_default;
} pcf_column_nature;

typedef struct pcf_row_table {
    size_t index; /**< Among the journal's. */
    const char *name;
    PCF_LIST(const char *) columns;
    PCF_LIST(pcf_column_nature) natures; /**< By column. */
    PCF_LIST(int) key_columns;
    bool has_rowid_key;
    bool has_groups;  /**< Its first two columns are integers, and start its key: a group, and an id in it. */
    int class_column; /**< Or PCF_NO_COLUMN, and then its instances have `only_class`, or it holds none. */
    int64_t only_class;
    int stamps[2];  /**< The columns that only say when a row changed, LastMod and GeometryGuid; or PCF_NO_COLUMN. */
    pcf_value *row; /**< Room for one. */
    sqlite3_stmt *select, *remove, *insert;

    bool holds_data;      /**< Each row is an element, aspect or link. */
    int64_t last_before;  /**< Rowids above this one, short of other briefcases', are new since the journal began. */
    int64_t last_primary; /**< Those above this one are new and derived. */

    /* For added.c. */
    pcf_spool added;
    pcf_spool_reader added_reader;
    pcf_idset changed_again; /**< The new rows that may no longer be as they were added. */
    pcf_idmap last_by_group; /**< As `last_before`, for each group. */
    pcf_idset grown_groups;
    const struct pcf_insert_form *form; /**< That of the last insert. */
    int *sources;                       /**< For each column, its index in that form, or PCF_NO_COLUMN. */
} pcf_row_table;

/** It lasts as long as the iModel is open, which must see no further import. */
pcf_status pcf_row_table_open(pcf_row_table **out, pcf_imodel *imodel, const char *name, pcf_diags *diags);
/** Without case; PCF_NO_COLUMN if there is none. */
int pcf_row_table_column(const pcf_row_table *table, const char *name);

static inline bool pcf_row_table_is_stamp(const pcf_row_table *table, int column)
{
    return column == table->stamps[0] || column == table->stamps[1];
}

static inline int64_t pcf_row_table_class(const pcf_row_table *table, const pcf_value *row)
{
    return table->class_column == PCF_NO_COLUMN ? table->only_class : row[table->class_column].integer;
}

/** A copy in `arena` of `table->row`. */
pcf_status pcf_row_table_copy(pcf_value **out, pcf_arena *arena, const pcf_row_table *table, pcf_diags *diags);
/** A copy in `arena` of the row with that key; NULL if there is none. */
pcf_status pcf_row_table_read(pcf_value **out, pcf_arena *arena, pcf_imodel *imodel, pcf_row_table *table,
                              const pcf_value *key, pcf_diags *diags);
pcf_status pcf_row_table_remove(pcf_imodel *imodel, pcf_row_table *table, const pcf_value *key, pcf_diags *diags);
/** Remove the rows of a group whose ids are above `last`. */
pcf_status pcf_row_table_cut_group(pcf_imodel *imodel, const pcf_row_table *table, int64_t group, int64_t last,
                                   pcf_diags *diags);
/** `*is_taken` says that a unique value of the row is another's, so that it was not inserted. */
pcf_status pcf_row_table_insert(bool *is_taken, pcf_imodel *imodel, pcf_row_table *table, const pcf_value *row,
                                pcf_diags *diags);
/** A hash of the row without its stamps. Columns that are added later, and stay null, do not change it. */
int64_t pcf_row_table_digest(pcf_buf *scratch, pcf_row_table *table, const pcf_value *row);

#endif
