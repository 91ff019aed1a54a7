/* Syncing elements. An element is written only after those that it names, whatever the order of rows and nodes. */
#ifndef PCF_SYNC_ELEMENTS_ELEMENTS_H
#define PCF_SYNC_ELEMENTS_ELEMENTS_H

#include "sync/elements/write.h"

/** Map and write the rows of every feed of elements. Bad rows are counted in `feeds`. */
pcf_status pcf_elements_sync(pcf_element_writer *writer, pcf_mapper *mapper, const pcf_feeds *feeds);

#endif
