/* What becomes of each row of an entity: it is used, unused, a duplicate or skipped. */
#ifndef PCF_SOURCE_ACCOUNT_H
#define PCF_SOURCE_ACCOUNT_H

#include "source/source.h"

/** Each outranks those before it: a row that one node takes and another finds bad is skipped. */
typedef enum pcf_fate { PCF_FATE_UNSEEN, PCF_FATE_UNUSED, PCF_FATE_USED, PCF_FATE_SKIPPED } pcf_fate;

enum { PCF_FATE_BITS = 2, PCF_FATE_MASK = (1 << PCF_FATE_BITS) - 1, PCF_FATES_PER_BYTE = 8 / PCF_FATE_BITS };

typedef struct pcf_account {
    uint8_t *fates;                    /**< By ordinal; NULL unless a node scans the entity. */
    int64_t counts[PCF_FATE_MASK + 1]; /**< By fate. */
    int64_t duplicates;
    int scans_left; /**< Of those that decide the fates. */
} pcf_account;

/** Give the row that fate unless it has a higher one. Returns whether that changed it. */
static inline bool pcf_account_raise(pcf_account *account, int64_t ordinal, pcf_fate fate)
{
    uint8_t *byte = &account->fates[ordinal / PCF_FATES_PER_BYTE];
    unsigned shift = (unsigned)(ordinal % PCF_FATES_PER_BYTE) * PCF_FATE_BITS;
    unsigned before = (*byte >> shift) & PCF_FATE_MASK;
    if (before >= fate)
        return false;
    *byte ^= (uint8_t)((before ^ fate) << shift);
    account->counts[before]--;
    account->counts[fate]++;
    return true;
}

/** Tell the host, which may be NULL, of a row that is not used; PCF_ERR_CANCELLED if it asks to stop. */
pcf_status pcf_host_reject(const pcf_source_host *host, const pcf_source_settings *settings, pcf_reject reject);

#endif
