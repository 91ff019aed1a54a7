/* An error that a server reports in JSON, whatever the status of its reply. */
#ifndef PCF_SOURCE_FORMATS_API_COMPLAINT_H
#define PCF_SOURCE_FORMATS_API_COMPLAINT_H

#include "source/formats/api/envelope.h"

/** Whether the reply reports one. A member that the loader's `settings` name as an entity is none. */
bool pcf_complaint_is_in(const pcf_envelope *envelope, const pcf_source_settings *settings);

/** Append its message, details and code, as far as it has them. They may echo a secret. */
void pcf_complaint_describe(pcf_buf *out, const pcf_envelope *envelope);

#endif
