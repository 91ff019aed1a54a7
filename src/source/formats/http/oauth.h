/* Tokens by OAuth 2 client credentials (RFC 6749, 4.4). The client's secret goes to `tokenUrl` and nowhere else. */
#ifndef PCF_SOURCE_FORMATS_HTTP_OAUTH_H
#define PCF_SOURCE_FORMATS_HTTP_OAUTH_H

#include "source/formats/http/secrets.h"

typedef struct pcf_oauth pcf_oauth;

/** Asks for nothing yet. It adds its secret and each token to `secrets`, which is borrowed. Close `*out` even if this
 *  fails. */
pcf_status pcf_oauth_open(pcf_oauth **out, const pcf_source_address *connection, pcf_secrets *secrets,
                          pcf_diags *diags);
/** Have messages call the server `shown`, which is borrowed, and not by its YAML key. */
void pcf_oauth_name(pcf_oauth *oauth, const char *shown);
/** Accepts NULL. */
void pcf_oauth_close(pcf_oauth *oauth);

/** Whether there is no token yet, or it is about to expire. */
bool pcf_oauth_is_due(const pcf_oauth *oauth);
/** Make the token due. */
void pcf_oauth_expire(pcf_oauth *oauth);

/** Get a new token, and lend the value of an Authorization header that bears it. */
pcf_status pcf_oauth_fetch(const char **out, pcf_oauth *oauth, pcf_diags *diags);

#endif
