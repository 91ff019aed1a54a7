/* One request through libcurl, tried again while its failure may pass. It knows nothing of redirects or origins. */
#ifndef PCF_SOURCE_FORMATS_HTTP_TRANSFER_H
#define PCF_SOURCE_FORMATS_HTTP_TRANSFER_H

#include <curl/curl.h>

#include "source/formats/http/reply.h"

/** The body of a PUT: part of a file, which is read as it is sent. */
typedef struct pcf_http_upload {
    const pcf_text_file *file;
    uint64_t start, size;
    uint64_t sent; /**< So far in this attempt. */
} pcf_http_upload;

/** What is sent beside the URL. All is borrowed. */
typedef struct pcf_request {
    struct curl_slist *headers;
    const char *user, *password; /**< For Basic authentication; NULL for none. */
    const char *post;            /**< The body of a POST, or */
    pcf_http_upload *put;        /**< that of a PUT; neither for a GET. */
    bool is_unrepeatable;        /**< It is sent again only after a 429, which says that it had no effect. */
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

/** Wait for `ms`, in steps of a tenth of a second. False if the host cancels. */
bool pcf_http_pause(const pcf_source_host *host, int64_t ms);
/** Seconds, on a clock that never goes back. */
double pcf_http_now(void);

/** Whether a request with that status is worth another try. */
static inline bool pcf_status_may_pass(long status)
{
    return status == 408 || status == 429 || status >= 500;
}

/** Check a header and add it to `list`. */
pcf_status pcf_headers_add(struct curl_slist **list, const pcf_setting *header, const pcf_place *place,
                           pcf_diags *diags);

#endif
