/* Recognising a row that is stored under another spelling of its key, so that it keeps its id.
 *
 * That happens in two ways. While keys ignored letter case, the stored key may have kept an earlier case. And
 * release 1.0 stored `="0012"` and `1e+19` as it found them. */
#ifndef PCF_SYNC_PROVENANCE_SPELLINGS_H
#define PCF_SYNC_PROVENANCE_SPELLINGS_H

#include "sync/provenance/provenance.h"

/** Once the origins are read: learn which of them have stored their keys with exact case. */
pcf_status pcf_spellings_read(pcf_provenance *provenance);
/** At the end of a sync: record that for the origins that ran. */
pcf_status pcf_spellings_store(pcf_provenance *provenance);

/** Call before looking up a row's key. If no entry has it, but one that no row of the source claims has another
 * spelling of it, that entry and its record get this key. It may move the entries. */
pcf_status pcf_spellings_recognise(pcf_provenance *provenance, pcf_key_space *space, const pcf_value *key);

#endif
