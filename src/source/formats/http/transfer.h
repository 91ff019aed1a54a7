/* One request through libcurl, tried again while its failure may pass. It knows nothing of redirects or origins. */
#ifndef PCF_SOURCE_FORMATS_HTTP_TRANSFER_H
#define PCF_SOURCE_FORMATS_HTTP_TRANSFER_H

#include <curl/curl.h>

#include "source/formats/http/reply.h"

/** What is sent beside the URL. All is borrowed. */
typedef struct pcf_request {
    struct curl_slist *headers;
    const char *user, *password; /**< For Basic authentication; NULL for none. */
    const char *form;            /**< The body of a POST; NULL for a GET. */
} pcf_request;

typedef struct pcf_transfer {
    const pcf_source_address *connection;
    const char *url_key; /**< The setting that its URLs come from, for messages. */
    /** Called before each attempt, since a token may expire during the wait for it. */
    pcf_status (*compose)(pcf_request *out, void *arg, pcf_http_reply *reply, pcf_diags *diags);
    void *arg;
    CURL *curl;
} pcf_transfer;

/** Set all but `curl` first. Needs pcf_transfer_close(), even if it fails. */
pcf_status pcf_transfer_open(pcf_transfer *transfer, pcf_diags *diags);
void pcf_transfer_close(pcf_transfer *transfer);

/** Request `reply->url`. Any complete reply is PCF_OK, whatever its status; its Content-Encoding is undone. */
pcf_status pcf_transfer_run(pcf_http_reply *reply, pcf_transfer *transfer, const pcf_place *place, pcf_diags *diags);

/** Whether a request with that status is worth another try. */
static inline bool pcf_status_may_pass(long status)
{
    return status == 408 || status == 429 || status >= 500;
}

/** Check a header and add it to `list`. */
pcf_status pcf_headers_add(struct curl_slist **list, const pcf_setting *header, const pcf_place *place,
                           pcf_diags *diags);

#endif
