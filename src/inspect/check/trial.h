/* Running the passes of a check on two threads, before it is known that the storage is sound. */
#ifndef PCF_INSPECT_CHECK_TRIAL_H
#define PCF_INSPECT_CHECK_TRIAL_H

#include "inspect/check/check.h"

typedef pcf_status (*pcf_check_pass)(pcf_checker *checker);

/** True if the storage is sound, so that pcf_check_storage() would find nothing. Then `found[i]`, which starts as NULL
 *  and is the caller's to free, has the faults of `passes[i]`. It stays NULL if that pass failed or had more to say
 *  than faults; run it again to hear why. False if the storage is in doubt, and then all stay NULL. */
bool pcf_check_on_trial(pcf_diags **found, pcf_imodel *imodel, const pcf_check_pass *passes, size_t count);

#endif
