/* Finding the entry of an attachment.
 *
 * Two nodes may make attachments of one class from the same row, and two loaders may give the same ends. The second and
 * later ones get a numbered key, which these functions put in the place of the mapped one. */
#ifndef PCF_SYNC_ATTACHMENTS_KEYS_H
#define PCF_SYNC_ATTACHMENTS_KEYS_H

#include "sync/attachments/place.h"

/** The entry for the attachment, added if need be. Its index is put in the attachment. */
pcf_status pcf_attachment_get_entry(pcf_entry **out, pcf_context *ctx, pcf_attachment *attachment);
/** The entry that the row's own node had; or NULL. */
pcf_status pcf_attachment_find_entry(pcf_entry **out, pcf_context *ctx, pcf_attachment *attachment);

#endif
