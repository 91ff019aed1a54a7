/* What init takes from a database's catalogue. For other sources these do nothing. */
#ifndef PCF_INIT_CATALOGUE_H
#define PCF_INIT_CATALOGUE_H

#include "init/survey.h"

/** Once all tables are read: fill in what is `declared` of each, and name its entity without its schema. */
pcf_status pcf_survey_read_catalogue(pcf_survey *survey);

/** The table's columns of those names; none if it lacks one. False when out of memory. */
bool pcf_survey_columns_named(pcf_survey_columns *out, pcf_survey *survey, const pcf_survey_table *table,
                              pcf_names names);

/** Once the keys are chosen: add the declared references that all rows bear out. */
pcf_status pcf_survey_add_declared_references(pcf_survey *survey);

/** Print the `toAttr` of such a reference, and its `where` if it needs one. */
void pcf_survey_print_declared_end(pcf_buf *out, const pcf_survey_table *table, const pcf_survey_reference *reference);

#endif
