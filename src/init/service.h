/* Reading a URL as the service that it turns out to be. */
#ifndef PCF_INIT_SERVICE_H
#define PCF_INIT_SERVICE_H

#include "init/survey.h"

/** If the open source looks like a service whose paging is known, open it again as that, and set `paging`. */
pcf_status pcf_survey_choose_paging(pcf_survey *survey);

/** Take out the columns that the service adds to every row for its own use. */
pcf_status pcf_survey_drop_bookkeeping(pcf_survey *survey);

void pcf_survey_print_paging(pcf_buf *out, const pcf_survey *survey);

#endif
