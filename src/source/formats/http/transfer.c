/* Requests through libcurl, and their retries. */
#include "source/formats/http/transfer.h"

#include <math.h>
#include <stdlib.h>
#include <time.h>

#include "base/text.h"
#include "source/formats/http/link.h"
#include "source/table.h"

enum {
    DEFAULT_TIMEOUT_S = 120,
    DEFAULT_RETRIES = 3,
    FIRST_DELAY_MS = 500,
    LONGEST_DELAY_MS = 30000,
    LONGEST_RETRY_AFTER_S = 300,
    WAIT_STEP_MS = 100,
    TOO_MANY_REQUESTS = 429
};

typedef struct exchange {
    pcf_transfer *transfer;
    pcf_http_reply *reply;
    const pcf_place *place;
    pcf_diags *diags;
    bool curl_decodes;
    pcf_http_upload *upload;
    pcf_status status; /* Of reading the upload and keeping the body. */
} exchange;

static size_t on_body(const char *bytes, size_t one, size_t size, void *arg)
{
    exchange *job = arg;
    (void)one;
    curl_easy_getinfo(job->transfer->curl, CURLINFO_RESPONSE_CODE, &job->reply->status);
    if (job->status == PCF_OK)
        job->status = pcf_reply_add(job->reply, bytes, size, job->place, job->diags);
    return job->status == PCF_OK ? size : 0;
}

static size_t on_read(char *out, size_t one, size_t size, void *arg)
{
    exchange *job = arg;
    pcf_http_upload *upload = job->upload;
    uint64_t left = upload->size - upload->sent;
    size_t got = 0;
    (void)one;
    if (job->status == PCF_OK)
        job->status = pcf_text_file_read(&got, upload->file, upload->start + upload->sent, out,
                                         left < size ? (size_t)left : size, job->diags);
    upload->sent += got;
    return job->status == PCF_OK ? got : CURL_READFUNC_ABORT;
}

/* libcurl starts again by itself if a connection that it had kept turns out to be closed. */
static int on_seek(void *arg, curl_off_t offset, int origin)
{
    const exchange *job = arg;
    if (!job->upload || origin != SEEK_SET)
        return CURL_SEEKFUNC_CANTSEEK;
    job->upload->sent = (uint64_t)offset;
    return CURL_SEEKFUNC_OK;
}

static int on_progress(void *arg, curl_off_t to_get, curl_off_t got, curl_off_t to_send, curl_off_t sent)
{
    const pcf_transfer *transfer = arg;
    (void)to_get, (void)got, (void)to_send, (void)sent;
    return pcf_host_tick(transfer->connection->host, 0) != PCF_OK;
}

static bool is_header_name(const char *name)
{
    for (const char *c = name; *c; c++)
        if (!pcf_is_digit(*c) && (pcf_lower(*c) < 'a' || pcf_lower(*c) > 'z') && !strchr("!#$%&'*+-.^_'|~", *c))
            return false;
    return name[0] != '\0';
}

static bool has_control(const char *text, size_t size)
{
    for (size_t i = 0; i < size; i++)
        if (((unsigned char)text[i] < ' ' && text[i] != '\t') || text[i] == 0x7f)
            return true;
    return false;
}

/* libcurl sends a header as it is given, line ends included. An empty value is spelt `name;`. */
pcf_status pcf_headers_add(struct curl_slist **list, const pcf_setting *header, const pcf_place *place,
                           pcf_diags *diags)
{
    const char *value = header->value;
    size_t size = strlen(value);
    pcf_text_trim(&value, &size);
    if (!is_header_name(header->name)) {
        pcf_error(diags, PCF_DIAG_HTTP_BAD_HEADER, place,
                  "the name of a header has a character that HTTP does not allow");
        pcf_hint(diags, "write each header as 'Name: value', with only letters, digits and dashes in the name");
        return PCF_ERR_CONFIG;
    }
    if (has_control(value, size)) {
        pcf_error(diags, PCF_DIAG_HTTP_BAD_HEADER, place,
                  "the value of header '%s' contains a line end or another control character", header->name);
        pcf_hint(diags, "remove that character from the value, or from the environment variable that the value uses");
        return PCF_ERR_CONFIG;
    }
    pcf_buf line = {0};
    pcf_buf_printf(&line, "%s%s%.*s", header->name, size > 0 ? ": " : ";", (int)size, value);
    struct curl_slist *longer = line.failed ? NULL : curl_slist_append(*list, pcf_buf_text(&line));
    pcf_buf_free(&line);
    if (!longer)
        return pcf_nomem(diags);
    *list = longer;
    return PCF_OK;
}

static double timeout_of(const pcf_transfer *transfer)
{
    double timeout = transfer->connection->settings->timeout;
    return timeout > 0 ? timeout : DEFAULT_TIMEOUT_S;
}

/* The curl command reads these variables; libcurl does not. */
static const char *trusted_certificates(void)
{
    const char *file = getenv("CURL_CA_BUNDLE");
    if (!file || !file[0])
        file = getenv("SSL_CERT_FILE");
    return file && file[0] ? file : NULL;
}

static bool configure(pcf_transfer *transfer)
{
    CURL *curl = transfer->curl;
    const char *certificates = trusted_certificates();
    return curl_easy_setopt(curl, CURLOPT_PROTOCOLS_STR, "http,https") == CURLE_OK &&
           curl_easy_setopt(curl, CURLOPT_SSL_VERIFYPEER, 1L) == CURLE_OK &&
           curl_easy_setopt(curl, CURLOPT_SSL_VERIFYHOST, 2L) == CURLE_OK &&
           (!certificates || curl_easy_setopt(curl, CURLOPT_CAINFO, certificates) == CURLE_OK) &&
           curl_easy_setopt(curl, CURLOPT_NOSIGNAL, 1L) == CURLE_OK &&
           curl_easy_setopt(curl, CURLOPT_USERAGENT, "pcf/" PCF_VERSION) == CURLE_OK &&
           curl_easy_setopt(curl, CURLOPT_ACCEPT_ENCODING, "gzip") == CURLE_OK &&
           curl_easy_setopt(curl, CURLOPT_WRITEFUNCTION, on_body) == CURLE_OK &&
           curl_easy_setopt(curl, CURLOPT_READFUNCTION, on_read) == CURLE_OK &&
           curl_easy_setopt(curl, CURLOPT_SEEKFUNCTION, on_seek) == CURLE_OK &&
           curl_easy_setopt(curl, CURLOPT_XFERINFOFUNCTION, on_progress) == CURLE_OK &&
           curl_easy_setopt(curl, CURLOPT_XFERINFODATA, transfer) == CURLE_OK &&
           curl_easy_setopt(curl, CURLOPT_NOPROGRESS, 0L) == CURLE_OK;
}

pcf_status pcf_transfer_open(pcf_transfer *transfer, pcf_diags *diags)
{
    transfer->curl = curl_easy_init();
    if (!transfer->curl || !configure(transfer))
        return pcf_fail(diags, PCF_ERR_IO, PCF_DIAG_HTTP_UNAVAILABLE, NULL,
                        "cannot set up libcurl, the library that pcf uses for HTTP");
    return PCF_OK;
}

void pcf_transfer_close(pcf_transfer *transfer)
{
    curl_easy_cleanup(transfer->curl);
    transfer->curl = NULL;
}

/* An upload may take any time, as long as it does not stall. */
static bool limit_time(const pcf_transfer *transfer, bool is_upload)
{
    CURL *curl = transfer->curl;
    double seconds = timeout_of(transfer);
    return curl_easy_setopt(curl, CURLOPT_TIMEOUT_MS, is_upload ? 0L : (long)ceil(seconds * 1000)) == CURLE_OK &&
           curl_easy_setopt(curl, CURLOPT_LOW_SPEED_LIMIT, (long)is_upload) == CURLE_OK &&
           curl_easy_setopt(curl, CURLOPT_LOW_SPEED_TIME, is_upload ? (long)ceil(seconds) : 0L) == CURLE_OK;
}

static bool choose_method(exchange *job, const pcf_request *request)
{
    CURL *curl = job->transfer->curl;
    job->upload = request->put;
    /* While the body of an earlier POST is set, libcurl does not rewind an upload that it repeats. */
    if (curl_easy_setopt(curl, CURLOPT_POSTFIELDS, NULL) != CURLE_OK ||
        curl_easy_setopt(curl, CURLOPT_HTTPGET, 1L) != CURLE_OK ||
        curl_easy_setopt(curl, CURLOPT_READDATA, job) != CURLE_OK ||
        curl_easy_setopt(curl, CURLOPT_SEEKDATA, job) != CURLE_OK)
        return false;
    if (!request->put)
        return !request->post || curl_easy_setopt(curl, CURLOPT_POSTFIELDS, request->post) == CURLE_OK;
    request->put->sent = 0;
    return curl_easy_setopt(curl, CURLOPT_UPLOAD, 1L) == CURLE_OK &&
           curl_easy_setopt(curl, CURLOPT_INFILESIZE_LARGE, (curl_off_t)request->put->size) == CURLE_OK;
}

static bool is_before_sending(CURLcode code)
{
    return code == CURLE_COULDNT_RESOLVE_PROXY || code == CURLE_COULDNT_RESOLVE_HOST || code == CURLE_COULDNT_CONNECT ||
           code == CURLE_SSL_CONNECT_ERROR || code == CURLE_PEER_FAILED_VERIFICATION ||
           code == CURLE_SSL_CACERT_BADFILE;
}

/* What must not be repeated gets a new connection: on one that it had kept, libcurl would repeat it unasked. */
static CURLcode perform(exchange *job, const pcf_request *request)
{
    CURL *curl = job->transfer->curl;
    pcf_http_reply *reply = job->reply;
    pcf_reply_clear(reply);
    job->curl_decodes |= request->is_unrepeatable;
    if (curl_easy_setopt(curl, CURLOPT_URL, pcf_buf_text(&reply->url)) != CURLE_OK ||
        curl_easy_setopt(curl, CURLOPT_HTTPHEADER, request->headers) != CURLE_OK ||
        curl_easy_setopt(curl, CURLOPT_USERNAME, request->user) != CURLE_OK ||
        curl_easy_setopt(curl, CURLOPT_PASSWORD, request->password) != CURLE_OK || !choose_method(job, request) ||
        !limit_time(job->transfer, request->put) ||
        curl_easy_setopt(curl, CURLOPT_FRESH_CONNECT, (long)request->is_unrepeatable) != CURLE_OK ||
        curl_easy_setopt(curl, CURLOPT_HTTP_CONTENT_DECODING, (long)job->curl_decodes) != CURLE_OK ||
        curl_easy_setopt(curl, CURLOPT_WRITEDATA, job) != CURLE_OK)
        return CURLE_OUT_OF_MEMORY;
    CURLcode code = curl_easy_perform(curl);
    reply->was_sent = !is_before_sending(code);
    return code == CURLE_OK ? curl_easy_getinfo(curl, CURLINFO_RESPONSE_CODE, &reply->status) : code;
}

static bool may_pass(const pcf_request *request, CURLcode code, long status)
{
    if (request->is_unrepeatable)
        return code == CURLE_OK && status == TOO_MANY_REQUESTS;
    if (code == CURLE_OK)
        return pcf_status_may_pass(status);
    return code == CURLE_OPERATION_TIMEDOUT || code == CURLE_PARTIAL_FILE || code == CURLE_GOT_NOTHING ||
           code == CURLE_RECV_ERROR || code == CURLE_SEND_ERROR || code == CURLE_HTTP2_STREAM;
}

static pcf_status explain_failure(const exchange *job, CURLcode code)
{
    const pcf_place *place = job->place;
    pcf_diags *diags = job->diags;
    if (code == CURLE_ABORTED_BY_CALLBACK)
        return PCF_ERR_CANCELLED;
    if (code == CURLE_OUT_OF_MEMORY)
        return pcf_nomem(diags);
    if (code == CURLE_WRITE_ERROR || code == CURLE_BAD_CONTENT_ENCODING) {
        pcf_error(diags, PCF_DIAG_HTTP_FAILED, place,
                  "the reply cannot be decoded with the method in its Content-Encoding header");
        pcf_hint(diags, "request an uncompressed reply with 'headers: {Accept-Encoding: identity}'");
    } else if (code == CURLE_PARTIAL_FILE) {
        pcf_error(diags, PCF_DIAG_HTTP_FAILED, place, "the request failed: the reply is incomplete");
        pcf_hint(diags, "check the network and any proxy, and try again");
    } else if (code == CURLE_OPERATION_TIMEDOUT) {
        pcf_error(diags, PCF_DIAG_HTTP_TIMEOUT, place, "the request timed out after %g seconds",
                  timeout_of(job->transfer));
        pcf_hint(diags, "increase the loader's 'timeout', or request smaller pages");
    } else if (code == CURLE_PEER_FAILED_VERIFICATION || code == CURLE_SSL_CACERT_BADFILE) {
        pcf_error(diags, PCF_DIAG_HTTP_TLS, place, "the server's TLS certificate cannot be verified: %s",
                  curl_easy_strerror(code));
        pcf_hint(diags, "to trust your own certificate authority, set the environment variable CURL_CA_BUNDLE to the "
                        "PEM file of its certificate");
    } else {
        pcf_error(diags, PCF_DIAG_HTTP_FAILED, place, "the request failed: %s", curl_easy_strerror(code));
        pcf_hint(diags, "check '%s', the network and any proxy, and try again", job->transfer->url_key);
    }
    return PCF_ERR_SOURCE;
}

double pcf_http_now(void)
{
    struct timespec time = {0};
    clock_gettime(CLOCK_BOOTTIME, &time);
    return (double)time.tv_sec + (double)time.tv_nsec / 1e9;
}

bool pcf_http_pause(const pcf_source_host *host, int64_t ms)
{
    for (; ms > 0; ms -= WAIT_STEP_MS) {
        struct timespec step = {.tv_nsec = WAIT_STEP_MS * 1000000L};
        while (nanosleep(&step, &step) != 0)
            continue;
        if (pcf_host_tick(host, 0) != PCF_OK)
            return false;
    }
    return true;
}

/* libcurl turns a date in Retry-After into seconds, which are negative if it has passed. */
static curl_off_t retry_after(const pcf_transfer *transfer)
{
    curl_off_t seconds = 0;
    return curl_easy_getinfo(transfer->curl, CURLINFO_RETRY_AFTER, &seconds) == CURLE_OK && seconds > 0 ? seconds : 0;
}

static pcf_status perform_with_retries(exchange *job)
{
    pcf_transfer *transfer = job->transfer;
    pcf_http_reply *reply = job->reply;
    const pcf_source_settings *settings = transfer->connection->settings;
    int retries = settings->has_retries ? settings->retries : DEFAULT_RETRIES;
    int64_t delay = FIRST_DELAY_MS;
    for (reply->attempts = 1;; reply->attempts++) {
        pcf_request request = {0};
        PCF_TRY(transfer->compose(&request, transfer->arg, reply, job->diags));
        CURLcode code = perform(job, &request);
        PCF_TRY(job->status);
        if (reply->attempts > retries || !may_pass(&request, code, reply->status))
            return code == CURLE_OK ? PCF_OK : explain_failure(job, code);
        curl_off_t asked = code == CURLE_OK ? retry_after(transfer) : 0;
        if (asked > LONGEST_RETRY_AFTER_S) {
            pcf_error(job->diags, PCF_DIAG_HTTP_STATUS, job->place,
                      "the server answered %ld, and asks pcf to wait %lld seconds", reply->status, (long long)asked);
            pcf_hint(job->diags, "run the job again after that time, because pcf waits for a maximum of %d seconds",
                     LONGEST_RETRY_AFTER_S);
            return PCF_ERR_SOURCE;
        }
        if (!pcf_http_pause(transfer->connection->host, asked > 0 ? asked * 1000 : delay))
            return PCF_ERR_CANCELLED;
        delay = delay * 2 < LONGEST_DELAY_MS ? delay * 2 : LONGEST_DELAY_MS;
    }
}

static pcf_status keep_headers(pcf_http_reply *reply, CURL *curl, pcf_diags *diags)
{
    for (struct curl_header *header = NULL; (header = curl_easy_nextheader(curl, CURLH_HEADER, -1, header));) {
        pcf_buf_add(&reply->headers, header->name, strlen(header->name) + 1);
        pcf_buf_add(&reply->headers, header->value, strlen(header->value) + 1);
        if (reply->next.size == 0 && pcf_same_name(header->name, "Link"))
            pcf_link_next(&reply->next, header->value);
    }
    if (reply->headers.failed)
        return pcf_nomem(diags);
    const char *total = pcf_http_header(reply, "X-Total-Count");
    pcf_buf_puts(&reply->total, total ? total : "");
    long version = 0;
    curl_easy_getinfo(curl, CURLINFO_HTTP_VERSION, &version);
    reply->shows_end = version >= CURL_HTTP_VERSION_2_0 || pcf_http_header(reply, "Content-Length") ||
                       pcf_http_header(reply, "Transfer-Encoding");
    return reply->next.failed || reply->total.failed ? pcf_nomem(diags) : PCF_OK;
}

/* The body of a refusal is only quoted, so what is wrong with it is no matter. */
static pcf_status gunzip_refusal(exchange *job)
{
    bool was_gzip = false;
    pcf_diags *ignored = pcf_diags_new();
    pcf_status status =
        ignored ? pcf_reply_gunzip(&was_gzip, job->reply, job->transfer->connection, ignored) : PCF_ERR_NOMEM;
    pcf_diags_free(ignored);
    if (!was_gzip)
        pcf_buf_clear(&job->reply->body);
    return status == PCF_ERR_NOMEM ? pcf_nomem(job->diags) : status == PCF_ERR_CANCELLED ? status : PCF_OK;
}

/* gzip is undone here, since libcurl refuses a second member and does not miss the end of the first. */
static pcf_status decode(bool *is_plain, exchange *job)
{
    pcf_http_reply *reply = job->reply;
    const char *coding = pcf_http_header(reply, "Content-Encoding");
    *is_plain = job->curl_decodes || !coding || !coding[0] || pcf_same_name(coding, "identity") ||
                (reply->body.size == 0 && !pcf_reply_is_on_disk(reply));
    if (*is_plain)
        return PCF_OK;
    *is_plain = reply->status / 100 != 2;
    if (*is_plain)
        return gunzip_refusal(job);
    if (pcf_same_name(coding, "gzip") || pcf_same_name(coding, "x-gzip"))
        PCF_TRY(pcf_reply_gunzip(is_plain, reply, job->transfer->connection, job->diags));
    reply->shows_end |= *is_plain;
    return PCF_OK;
}

/* A reply in a coding that was not asked for is requested again, for libcurl to decode. */
pcf_status pcf_transfer_run(pcf_http_reply *reply, pcf_transfer *transfer, const pcf_place *place, pcf_diags *diags)
{
    exchange job = {.transfer = transfer, .reply = reply, .place = place, .diags = diags};
    for (bool is_plain = false; !is_plain; job.curl_decodes = true) {
        PCF_TRY(perform_with_retries(&job));
        PCF_TRY(keep_headers(reply, transfer->curl, diags));
        PCF_TRY(decode(&is_plain, &job));
    }
    return PCF_OK;
}
