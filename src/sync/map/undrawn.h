/* Saying why a job that was asked for geometry has none. */
#ifndef PCF_SYNC_MAP_UNDRAWN_H
#define PCF_SYNC_MAP_UNDRAWN_H

#include "sync/job/source_row.h"

/** Note a sound row that has no geometry. `null` is the first value that was needed and is null, or PCF_NO_SLOT. */
void pcf_undrawn_note(const pcf_source_row *row, pcf_slot null);
/** Once every row has been met: if none has got geometry, warn once for each node that was to give it some. */
void pcf_undrawn_report(const pcf_feeds *feeds, pcf_diags *diags);

#endif
