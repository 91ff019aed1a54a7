/* The rows of a table that are plainly no data, and conditions in SQL that find them again in the next export. */
#ifndef PCF_INIT_LAYOUT_ODD_ROWS_H
#define PCF_INIT_LAYOUT_ODD_ROWS_H

#include "init/layout/layout.h"

/** What the ordinary rows hold in a column: how many of its cells are of each sort. */
typedef struct pcf_column_profile {
    int64_t filled, values, with_digit, with_space, with_remark_sign;
    size_t longest;
} pcf_column_profile;

typedef struct pcf_table_profile {
    pcf_survey_columns names;
    pcf_column_profile *columns;
    int64_t ordinary;      /**< Rows with several cells that are not named like totals. */
    int64_t last_ordinary; /**< Its number. */
} pcf_table_profile;

typedef enum pcf_oddity {
    PCF_ODD_NOT,
    PCF_ODD_UNITS,
    PCF_ODD_RULE,
    PCF_ODD_TOTALS,
    PCF_ODD_HEADING, /**< Of a group. */
    PCF_ODD_REMARK
} pcf_oddity;

/** Rows of one make. If they all meet `narrow` that is their condition, and otherwise `wide`. */
typedef struct pcf_odd_sort {
    pcf_oddity oddity;
    const char *narrow, *wide;
    int64_t first_row, count;
    const char *label_column, *label; /**< What names the first row as totals, or NULL. */
} pcf_odd_sort;

typedef struct pcf_odd_rows {
    pcf_table_profile profile;
    pcf_idmap numbers;
    PCF_LIST(pcf_odd_sort) sorts;
    const char *heading_column; /**< One that holds only the headings of groups, or NULL. */
} pcf_odd_rows;

/** The caller frees `out->numbers`, whatever the status. */
pcf_status pcf_odd_rows_find(pcf_odd_rows *out, pcf_survey *survey, const pcf_attempt *attempt);

/** Append a condition that is true of this row, whose first value is in the column `first`. The wide one also holds
 *  for rows of its make that have other words. */
void pcf_odd_row_condition(pcf_buf *out, const pcf_table_profile *profile, pcf_oddity oddity, const pcf_value *cells,
                           size_t first, bool is_wide);

static inline bool pcf_column_is_full(const pcf_table_profile *profile, size_t column)
{
    return profile->columns[column].filled == profile->ordinary;
}

/** Whether it has nothing but numbers or dates. */
static inline bool pcf_column_has_values(const pcf_table_profile *profile, size_t column)
{
    return profile->columns[column].filled > 0 && profile->columns[column].values == profile->columns[column].filled;
}

#endif
