/* Tables whose rows are the features of a map. */
#ifndef PCF_INIT_MAPS_H
#define PCF_INIT_MAPS_H

#include "init/survey.h"

/** Whether that table of the source is one that a GeoPackage keeps for itself. */
bool pcf_survey_is_map_bookkeeping(const pcf_source *source, const char *table);

/** Before the types are chosen: give each table its `drawing`, if a column holds features, and take away the columns
 *  that its format adds for its own use. */
pcf_status pcf_survey_find_features(pcf_survey *survey);
/** Once the keys are: take away a feature's number in its file, unless the key needs it. */
void pcf_survey_drop_feature_numbers(pcf_survey_table *table);

/** The `placement` and `geometry` of a table that has a `drawing`. */
void pcf_survey_print_drawing(pcf_buf *out, const pcf_survey *survey, const pcf_survey_table *table);

#endif
