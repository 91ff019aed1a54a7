/* Nested JSON in a first connector: members become columns, and lists of objects become tables of children. */
#ifndef PCF_INIT_NESTED_H
#define PCF_INIT_NESTED_H

#include "init/survey.h"

/** Add a table for each object of the source that is keyed by id. */
pcf_status pcf_survey_add_keyed_tables(pcf_survey *survey, pcf_source *source);
/** Add the table `from`, which could not be read, if that is because it is keyed by id. */
pcf_status pcf_survey_try_keyed(bool *added, pcf_survey *survey, pcf_source *source, const char *from);
/** Whether a table that the source lists is to be passed over: it lies within a keyed one, or it describes a reply. */
pcf_status pcf_survey_passes_over(bool *out, pcf_survey *survey, const pcf_source *source, const char *from);

/** Open up the nested columns of every table. A table of children comes after its parent. */
pcf_status pcf_survey_unfold(pcf_survey *survey, pcf_source *source);
/** As pcf_survey_find_key(), for a table of children whose parent has its key. */
pcf_status pcf_survey_find_child_key(pcf_survey *survey, pcf_survey_table *table);

#endif
