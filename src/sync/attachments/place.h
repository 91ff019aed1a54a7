/* Putting an attachment in its place, which may be free, another row's, or someone else's.
 *
 * Most attachments have a *place* that only one can occupy: a link its class and ends, a unique aspect its class and
 * element, a navigation value its property and holder. */
#ifndef PCF_SYNC_ATTACHMENTS_PLACE_H
#define PCF_SYNC_ATTACHMENTS_PLACE_H

#include "sync/attachments/multiplicity.h"
#include "sync/attachments/release.h"
#include "sync/map/attachment.h"

/** One row, or one item of its list, that has claimed an entry. */
typedef struct pcf_attachment {
    pcf_source_row row;
    pcf_mapped_attachment mapped; /**< Its key is that of the entry. */
    uint32_t entry;
    int64_t sequence;      /**< Of rows that share a link, the first gives the properties. */
    pcf_row_record before; /**< What the row had; `id` is 0 if it is new. */
    bool replaces;         /**< A value has been cleared to make way for it. */
} pcf_attachment;

typedef struct pcf_placer {
    pcf_provenance *provenance;
    pcf_parking *parking;
    pcf_multiplicity *multiplicity;
    pcf_idmap first_rows; /**< From a link that has properties to the least `sequence` that gave it. */
} pcf_placer;

/** Give it the place that its values name, once every row has left its old one, and settle its entry. */
pcf_status pcf_place_attachment(pcf_placer *placer, const pcf_attachment *attachment);
/** Make the instance of `record`, which is in the right place, hold the attachment's values; set `*changed` if it did
 * not. */
pcf_status pcf_place_refresh(bool *changed, pcf_placer *placer, const pcf_attachment *attachment,
                             pcf_row_record *record);
/** Note that the attachment gives the instance `id`, whose values are up to date. */
pcf_status pcf_place_note_row(pcf_placer *placer, const pcf_attachment *attachment, int64_t id);

/** The link or aspect that is in the attachment's place; or 0. */
pcf_status pcf_place_find_occupant(int64_t *out, pcf_placer *placer, const pcf_attachment *attachment);
/** Whether that occupant was made for a row, and not by someone else. */
pcf_status pcf_place_is_ours(bool *out, pcf_placer *placer, const pcf_attachment *attachment, int64_t id);
/** Whether the attachment would overwrite a navigation value that counts toward a bound. */
pcf_status pcf_place_frees_room(bool *out, pcf_placer *placer, const pcf_attachment *attachment);
/** Clear the navigation value, stale or someone else's, that the attachment is sure to replace. */
pcf_status pcf_place_clear(pcf_placer *placer, const pcf_attachment *attachment);
/** Report that the place is taken, by another row or by someone else. Returns PCF_ERR_SOURCE. */
pcf_status pcf_place_refuse(const pcf_attachment *attachment, bool is_another_rows);
/** Count the bad attachment just reported, which has not left its old place, and keeps it. */
pcf_status pcf_place_skip(const pcf_attachment *attachment);

#endif
