/* From a row to its links, aspects or navigation values: one, or one for each pair of items if its ends are lists. */
#ifndef PCF_SYNC_MAP_ATTACHMENT_H
#define PCF_SYNC_MAP_ATTACHMENT_H

#include "sync/map/mapper.h"

typedef struct pcf_mapped_attachment {
    enum {
        PCF_ATTACHMENT_GIVEN,
        PCF_ATTACHMENT_EMPTY, /**< An end is blank, so the row says that there is none. Only `key` is whole. */
        PCF_ATTACHMENT_BAD    /**< That has been reported. Only `key` is whole. */
    } outcome;
    pcf_value key;           /**< The one that identifies the attachment. */
    const pcf_value *values; /**< By column of the plan. */
    int64_t holder;          /**< Of a navigation value. */
    const pcf_ec_class *holder_class;
} pcf_mapped_attachment;

typedef pcf_status (*pcf_attachment_visit)(void *arg, const pcf_source_row *row, const pcf_mapped_attachment *mapped);

/** Lend each attachment of the row to `visit`. `is_bad` says that the row as a whole has been reported already. Every
 *  element row must have been written. */
pcf_status pcf_map_attachments(pcf_mapper *mapper, const pcf_source_row *row, bool is_bad, pcf_attachment_visit visit,
                               void *arg);

#endif
