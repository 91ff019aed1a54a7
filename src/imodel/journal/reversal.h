/* The state of one pcf_revert(), shared by the file that applies it and the one that looks for conflicts. */
#ifndef PCF_IMODEL_JOURNAL_REVERSAL_H
#define PCF_IMODEL_JOURNAL_REVERSAL_H

#include "base/spool.h"
#include "imodel/journal/revert.h"

typedef struct pcf_reversal {
    pcf_imodel *imodel;
    const pcf_revert_request *request;
    pcf_diags *diags;
    pcf_arena arena; /**< Reset for each row. */
    pcf_buf scratch;

    int64_t last_instance; /**< Links and aspects with higher ids were made after the job. */
    int64_t last_map;
    bool skips_derived;
    size_t conflicts;
    pcf_idset removed;   /**< Elements and models. */
    pcf_idset reclassed; /**< Likewise. */
    pcf_idset moved;
    pcf_spool restored; /**< The rows to insert again. */
} pcf_reversal;

/** Report that `what` is wrong with the row. Its id is `key`, if that is an integer. */
void pcf_reversal_conflict(pcf_reversal *r, const pcf_row_table *table, const pcf_value *key, int64_t class_id,
                           const char *format, ...) PCF_PRINTF(5, 6);
/** The property that a column holds for that class; or else the column's name. */
pcf_status pcf_reversal_column_name(const char **out, pcf_reversal *r, const pcf_row_table *table, int64_t class_id,
                                    int column);

/** PCF_ERR_GUARD, with an error, if `row`, which may be NULL, has a value of a converted property. If there is a
 *  `touched`, only the columns count for which that is not null. */
pcf_status pcf_reversal_check_converted(pcf_reversal *r, const pcf_row_table *table, const pcf_value *row,
                                        const pcf_value *touched);

/** Before anything is written: report the geometry that names what is going to be removed. */
pcf_status pcf_reversal_check_geometry(pcf_reversal *r);
/** Once all is written: report what the restored `row` names that has gone, and what has taken its place.
 *  `changed` has an integer for each column that was restored, or is NULL if they all were. */
pcf_status pcf_reversal_check_row(pcf_reversal *r, const pcf_row_table *table, const pcf_value *row,
                                  const pcf_value *changed);
/** Likewise: report what still depends on a removed, moved or reclassed element. */
pcf_status pcf_reversal_check_dependants(pcf_reversal *r);

#endif
