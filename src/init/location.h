/* From what a user typed to a loader's settings. */
#ifndef PCF_INIT_LOCATION_H
#define PCF_INIT_LOCATION_H

#include "init/survey.h"
#include "pcf/init.h"

/** Fill `reading`, to read the source with now, and the survey's title, settings and variables, to be written. */
pcf_status pcf_survey_locate(pcf_source_settings *reading, pcf_survey *survey, const char *source,
                             const pcf_init_options *options);

/** Make the title of these words. */
pcf_status pcf_survey_set_title(pcf_survey *survey, const char *name);

#endif
