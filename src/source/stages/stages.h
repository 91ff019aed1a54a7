/* The stages that need a whole entity. Those before them are behind the sink. */
#ifndef PCF_SOURCE_STAGES_STAGES_H
#define PCF_SOURCE_STAGES_STAGES_H

#include "source/entity.h"

/** Apply the entity's `where`, and find its key, which it must not have yet. */
pcf_status pcf_entity_sift(pcf_entity *entity, pcf_diags *diags);

/** Warn if the row that a scan is about to give looks like no instance. `*next`, at first 0, is the scan's place among
 *  the entity's findings. */
void pcf_entity_review_row(size_t *next, pcf_entity *entity, int64_t number, pcf_diags *diags);

#endif
