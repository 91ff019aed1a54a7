/* Making one element, and what belongs to it, agree with the values that its row maps to. */
#ifndef PCF_SYNC_ELEMENTS_WRITE_H
#define PCF_SYNC_ELEMENTS_WRITE_H

#include "sync/elements/changes.h"

typedef struct pcf_element_writer {
    pcf_provenance *provenance;
    pcf_codes codes;
    pcf_element_changes changes;
    bool has_pairs; /**< See pcf_pairs_exist(). */
} pcf_element_writer;

/** Insert the element of the claimed `entry`, or update it if it differs, and settle the entry. If the row has to wait
 *  for its code, `mapped->wait` is set and its element is not written. */
pcf_status pcf_element_write(pcf_element_writer *writer, const pcf_source_row *row, pcf_entry *entry,
                             pcf_mapped_element *mapped);

#endif
