/* Requests on behalf of one loader, or of `pcf publish`, which describes the hub as a loader would.
 *
 * The loader's headers, its token and the credentials in its URL go only to that URL's origin. No message quotes a URL,
 * a header or a reply but through pcf_http_quote(), since any of them may hold a secret. */
#ifndef PCF_SOURCE_FORMATS_HTTP_CLIENT_H
#define PCF_SOURCE_FORMATS_HTTP_CLIENT_H

#include "source/formats/http/transfer.h"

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

/** A request that may change something on the server. All is borrowed. */
typedef struct pcf_http_call {
    const char *post;           /**< The body of a POST, or */
    pcf_http_upload *put;       /**< that of a PUT; neither for a GET. */
    const pcf_setting *headers; /**< Beside the usual ones, up to one without a name. May be NULL. */
    bool is_signed;             /**< The URL itself grants access, so it gets no credentials, whatever its origin. */
    bool is_unrepeatable;       /**< It is sent again only after a 401 or 429, which say that it had no effect. */
} pcf_http_call;

/** As pcf_http_get(), but no redirect is followed. */
pcf_status pcf_http_send(pcf_http_reply *reply, pcf_http_client *client, const char *url, const pcf_http_call *call,
                         pcf_diags *diags);

/** Treat a link whose query grants access as a secret. */
void pcf_http_hide_link(pcf_http_client *client, const char *url);
/** For a client with `auth`: have messages call the token's server `shown`, which is borrowed. */
void pcf_http_name_token_server(pcf_http_client *client, const char *shown);

/** Report the status of a reply that is no success; returns PCF_ERR_SOURCE. `what` was asked for. */
pcf_status pcf_http_refused(const pcf_http_reply *reply, const char *what, const pcf_place *place, pcf_diags *diags);

/** Say that the last reply refused the token in some other way than by 401. True if it is worth asking again: the next
 *  request gets a new token. False without `auth`, or if the token was new for that very request. */
bool pcf_http_renew(pcf_http_client *client);

/** Append a server's text on one line, cut to about 300 characters, with `***` for each secret that it echoes. */
void pcf_http_quote(pcf_buf *out, const pcf_http_client *client, const char *text, size_t size);

#endif
