/* Sending a file to a signed link, in the way that its kind of storage needs. */
#ifndef PCF_PUBLISH_UPLOAD_H
#define PCF_PUBLISH_UPLOAD_H

#include "publish/session.h"

typedef pcf_status (*pcf_uploader)(pcf_hub_session *session, const char *link, const pcf_text_file *file,
                                   pcf_diags *diags);

/** For a `storageType` of the hub; NULL if we do not know it. */
pcf_uploader pcf_uploader_for(const char *storage_type);

#endif
