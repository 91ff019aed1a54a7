/* Linking each partition to the repository links of the loaders that fill its model. No row stands for such a link, so
 * it is in no count. */
#ifndef PCF_SYNC_ELEMENTS_MODEL_SOURCES_H
#define PCF_SYNC_ELEMENTS_MODEL_SOURCES_H

#include "sync/provenance/provenance.h"

/** At the end of a job that changes something: add the links that any connector's partitions lack. If the job may
 *  delete, its own partitions lose their links to loaders that no longer fill them. */
pcf_status pcf_model_sources_refresh(pcf_provenance *provenance);
/** Delete our links to these repository links. */
pcf_status pcf_model_sources_unlink(pcf_provenance *provenance, const pcf_idset *repositories);

#endif
