/* Bringing the categories that earlier releases made up to date, in which points and lines are one pixel across. */
#ifndef PCF_SYNC_ELEMENTS_WEIGHTS_H
#define PCF_SYNC_ELEMENTS_WEIGHTS_H

#include "sync/provenance/provenance.h"

/** Give the default weight to each category of ours whose look is only a colour. This is done once for an iModel, so
 *  that a user may take the weight away again; and not at all where the view is a user's, which it would change. */
pcf_status pcf_weights_upgrade(pcf_provenance *provenance);

#endif
