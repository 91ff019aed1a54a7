/* GET requests on behalf of one loader.
 *
 * The loader's headers, its token and the credentials in its URL go only to that URL's origin. No message quotes a URL,
 * a header or a reply but through pcf_http_quote(), since any of them may hold a secret. */
#ifndef PCF_SOURCE_FORMATS_HTTP_CLIENT_H
#define PCF_SOURCE_FORMATS_HTTP_CLIENT_H

#include "source/formats/http/reply.h"

typedef struct pcf_http_client pcf_http_client;

/** `*out` is NULL on failure. */
pcf_status pcf_http_client_open(pcf_http_client **out, const pcf_source_address *connection, pcf_diags *diags);
/** Accepts NULL. */
void pcf_http_client_close(pcf_http_client *client);

/** The loader's URL, without its user and password. */
const char *pcf_http_client_url(const pcf_http_client *client);

/** Make `url` the place that a link in `reply` leads to, if it is fit to be followed. */
pcf_status pcf_http_follow(pcf_buf *url, const pcf_http_client *client, pcf_http_reply *reply, const char *link,
                           const pcf_place *place, pcf_diags *diags);

/** Request `url`, which is not `reply`'s own, with redirects and retries. Any complete reply is PCF_OK, whatever its
 *  status. */
pcf_status pcf_http_get(pcf_http_reply *reply, pcf_http_client *client, const char *url, const pcf_place *place,
                        pcf_diags *diags);

/** Report the status of a reply that is no success; returns PCF_ERR_SOURCE. `what` was asked for. */
pcf_status pcf_http_refused(const pcf_http_reply *reply, const char *what, const pcf_place *place, pcf_diags *diags);

/** Say that the last reply refused the token in some other way than by 401. True if it is worth asking again: the next
 *  request gets a new token. False without `auth`, or if the token was new for that very request. */
bool pcf_http_renew(pcf_http_client *client);

/** Append a server's text on one line, cut to about 300 characters, with `***` for each secret that it echoes. */
void pcf_http_quote(pcf_buf *out, const pcf_http_client *client, const char *text, size_t size);

#endif
