/* Syncing elements. */
#ifndef PCF_SYNC_ELEMENT_H
#define PCF_SYNC_ELEMENT_H

#include "sync/input.h"

/** Bring the elements of every feed up to date. Bad rows are counted in the job. */
pcf_status pcf_elements_sync(pcf_job *job);

/** Fill the task's values for the row of the entry at `index`. `*color` is set for a category or sub-category whose
 *  DMO gives one. */
pcf_status pcf_element_map(uint32_t *color, pcf_job *job, const pcf_input *input, uint32_t index);

/** Insert or update the element of the entry at `index` from the task's values, if they differ from what is stored. */
pcf_status pcf_element_write(pcf_job *job, const pcf_input *input, uint32_t index, uint32_t color);

#endif
