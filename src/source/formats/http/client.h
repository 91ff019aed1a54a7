/* GET requests on behalf of one loader.
 *
 * The loader's headers and the credentials in its URL go only to that URL's origin. No message quotes a URL, a header
 * or a reply, since any of them may hold a secret. */
#ifndef PCF_SOURCE_FORMATS_HTTP_CLIENT_H
#define PCF_SOURCE_FORMATS_HTTP_CLIENT_H

#include "source/format.h"

typedef struct pcf_http_client pcf_http_client;

/** Zero-initialise; it can be used for one request after another. */
typedef struct pcf_http_reply {
    long status;
    int attempts;
    bool is_foreign; /**< It came from another origin, which was sent no credentials. */
    pcf_buf url;     /**< After redirects. */
    pcf_buf body;
    pcf_buf next;  /**< The target of its `next` link as written, or empty. */
    pcf_buf total; /**< Its X-Total-Count header, or empty. */
} pcf_http_reply;

/** `*out` is NULL on failure. */
pcf_status pcf_http_client_open(pcf_http_client **out, const pcf_source_address *connection, pcf_diags *diags);
/** Accepts NULL. */
void pcf_http_client_close(pcf_http_client *client);

/** The loader's URL, without its user and password. */
const char *pcf_http_client_url(const pcf_http_client *client);

/** Make `url` the place that a link in `reply` leads to, if it is fit to be followed. */
pcf_status pcf_http_follow(pcf_buf *url, const pcf_http_client *client, pcf_http_reply *reply, const char *link,
                           const pcf_place *place, pcf_diags *diags);

/** Request `url`, with redirects and retries. Any complete reply is PCF_OK, whatever its status. */
pcf_status pcf_http_get(pcf_http_reply *reply, pcf_http_client *client, const char *url, const pcf_place *place,
                        pcf_diags *diags);

/** Report the status of a reply that is no success; returns PCF_ERR_SOURCE. `what` was asked for. */
pcf_status pcf_http_refused(const pcf_http_reply *reply, const char *what, const pcf_place *place, pcf_diags *diags);

void pcf_http_reply_free(pcf_http_reply *reply);

#endif
