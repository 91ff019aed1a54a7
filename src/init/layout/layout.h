/* Choosing the settings with which a table is read. A setting is chosen only on plain evidence, and never if it would
 * cost or alter a row of data: a doubtful row stays, with the warning that a sync gives, and a doubtful file fails. */
#ifndef PCF_INIT_LAYOUT_LAYOUT_H
#define PCF_INIT_LAYOUT_LAYOUT_H

#include "init/survey.h"
#include "source/layout.h"

/** One reading of a table. It lasts as long as the survey. */
typedef struct pcf_attempt {
    pcf_entity_settings settings;
    pcf_entity *entity;
    pcf_survey_columns columns;
    const pcf_layout *found;
    bool failed;      /**< Then only `found` and `diags` are of use. */
    pcf_diags *diags; /**< What reading and scanning it gave. */
} pcf_attempt;

typedef PCF_LIST(pcf_attempt *) pcf_attempts;

/* attempt.c */

/** Bad data makes a failed attempt, not a bad status. */
pcf_status pcf_attempt_read(pcf_attempt **out, pcf_survey *survey, pcf_entity_settings settings);
/** The same table as bare cells: every row that is not blank, with a value for each column by its position. */
pcf_status pcf_attempt_read_cells(pcf_attempt **out, pcf_survey *survey, const pcf_attempt *like);
/** Visit each row, with a value for each of its columns. */
pcf_status pcf_attempt_scan(pcf_survey *survey, const pcf_attempt *attempt, pcf_survey_visitor visit, void *arg);
/** The first finding of that kind, or NULL. */
const pcf_finding *pcf_attempt_finding(const pcf_attempt *attempt, pcf_finding_kind kind);
void pcf_attempts_free(pcf_survey *survey);

/* Each of these replaces an attempt if it finds a better one. */

/** The loader's `quote`, which must suit all its tables. */
pcf_status pcf_choose_quote(pcf_attempts tables, pcf_survey *survey);
/** The tables that the workbook defines on a sheet, if they hold its data and it is better read so; else none. */
pcf_status pcf_choose_defined_tables(pcf_attempts *out, pcf_survey *survey, const pcf_attempt *sheet);
/** All that follow, in order. */
pcf_status pcf_choose_layout(pcf_attempt **attempt, pcf_survey_layout *chosen, pcf_survey *survey);
pcf_status pcf_choose_header(pcf_attempt **attempt, pcf_survey *survey);
pcf_status pcf_choose_ragged(pcf_attempt **attempt, pcf_survey *survey);
pcf_status pcf_choose_fill_down(pcf_attempt **attempt, pcf_survey_layout *chosen, pcf_survey *survey);

#endif
