/* Writing what is new in a layout. */
#ifndef PCF_IMODEL_MAP_SAVE_H
#define PCF_IMODEL_MAP_SAVE_H

#include "imodel/map/layout.h"
#include "imodel/schema/meta.h"

/** Append an SQL identifier, in brackets as the engine writes them where that is possible. */
void pcf_map_quote(pcf_buf *out, const char *name);
/** Run the statement in `sql` and empty it. */
void pcf_map_run(pcf_meta *meta, pcf_buf *sql);
pcf_status pcf_layout_save(pcf_layout *layout);

#endif
