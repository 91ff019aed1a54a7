/* Filling the key spaces with an entry for each row that earlier jobs wrote. */
#ifndef PCF_SYNC_PROVENANCE_LOAD_H
#define PCF_SYNC_PROVENANCE_LOAD_H

#include "sync/provenance/records.h"

/** The records of rows whose instance someone has deleted. Zero-initialise. */
typedef struct pcf_lost_records {
    pcf_arena arena;
    pcf_row_records list;
} pcf_lost_records;

/** Load the origins that the job writes to or refers to, with digests of what the iModel holds for their rows now.
 *  It writes nothing. A row whose instance is missing gets no entry, and is added to `lost` if its loader runs.
 *  Gives up with PCF_ERR_CANCELLED, unreported, once `meter->stopping` is set. */
pcf_status pcf_entries_load(pcf_lost_records *lost, pcf_provenance *provenance, const pcf_meter *meter);
/** The same for one origin, whose instances all exist. */
pcf_status pcf_entries_load_origin(pcf_provenance *provenance, pcf_origin *origin);

/** Remove those records, so that their rows count as new. */
pcf_status pcf_records_forget_lost(pcf_context *ctx, const pcf_lost_records *lost);
/** Remove the records under a subject or top-level model that someone has deleted. One that the connector still has
 *  is made anew with another id, so no row would ever come back to them. */
pcf_status pcf_records_forget_homeless(pcf_provenance *provenance);

#endif
