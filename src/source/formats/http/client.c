/* Requests through libcurl. Redirects are followed here, because libcurl would hand every header but Authorization and
 * Cookie to the new host. */
#include "source/formats/http/client.h"

#include <math.h>
#include <stdlib.h>
#include <time.h>

#include "base/text.h"
#include "source/formats/http/link.h"
#include "source/formats/http/url.h"
#include "source/packed/packed.h"
#include "source/table.h"

enum {
    DEFAULT_TIMEOUT_S = 120,
    DEFAULT_RETRIES = 3,
    FIRST_DELAY_MS = 500,
    LONGEST_DELAY_MS = 30000,
    LONGEST_RETRY_AFTER_S = 300,
    WAIT_STEP_MS = 100,
    MAX_REDIRECTS = 10,
    MAX_REPLY_SIZE = 1 << 30
};

struct pcf_http_client {
    const pcf_source_address *connection;
    CURL *curl;
    pcf_buf url, user, password;
    const char *home; /* The text of `url`. */
    bool has_user;
    struct curl_slist *home_headers, *foreign_headers;
};

static size_t on_body(const char *bytes, size_t one, size_t size, void *arg)
{
    pcf_buf *body = arg;
    (void)one;
    if (size > MAX_REPLY_SIZE - body->size)
        return 0;
    pcf_buf_add(body, bytes, size);
    return body->failed ? 0 : size;
}

static int on_progress(void *arg, curl_off_t to_get, curl_off_t got, curl_off_t to_send, curl_off_t sent)
{
    const pcf_http_client *client = arg;
    (void)to_get, (void)got, (void)to_send, (void)sent;
    return pcf_host_tick(client->connection->host, 0) != PCF_OK;
}

static bool is_header_name(const char *name)
{
    for (const char *c = name; *c; c++)
        if (!pcf_is_digit(*c) && (pcf_lower(*c) < 'a' || pcf_lower(*c) > 'z') && !strchr("!#$%&'*+-.^_`|~", *c))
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
static pcf_status add_header(struct curl_slist **list, const pcf_setting *header, const pcf_place *place,
                             pcf_diags *diags)
{
    const char *value = header->value;
    size_t size = strlen(value);
    pcf_text_trim(&value, &size);
    if (!is_header_name(header->name)) {
        pcf_error(diags, PCF_DIAG_HTTP_BAD_HEADER, place,
                  "the name of a header has a character that HTTP does not allow");
        pcf_hint(diags, "write each as `Name: value`, with only letters, digits and dashes in the name");
        return PCF_ERR_CONFIG;
    }
    if (has_control(value, size)) {
        pcf_error(diags, PCF_DIAG_HTTP_BAD_HEADER, place,
                  "the value of header '%s' holds a line end or control character", header->name);
        pcf_hint(diags, "check the variable that it comes from");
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

static pcf_status make_headers(pcf_http_client *client, pcf_diags *diags)
{
    static const pcf_setting accept = {"Accept", "application/json, */*;q=0.1"};
    const pcf_source_address *connection = client->connection;
    const pcf_place *place = &connection->settings->place;
    bool has_accept = false;
    for (size_t i = 0; i < connection->header_count; i++) {
        has_accept |= pcf_same_name(connection->headers[i].name, accept.name);
        PCF_TRY(add_header(&client->home_headers, &connection->headers[i], place, diags));
    }
    if (!has_accept)
        PCF_TRY(add_header(&client->home_headers, &accept, place, diags));
    return add_header(&client->foreign_headers, &accept, place, diags);
}

static double timeout_of(const pcf_http_client *client)
{
    double timeout = client->connection->settings->timeout;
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

static bool configure(pcf_http_client *client)
{
    CURL *curl = client->curl;
    const char *certificates = trusted_certificates();
    return curl_easy_setopt(curl, CURLOPT_PROTOCOLS_STR, "http,https") == CURLE_OK &&
           curl_easy_setopt(curl, CURLOPT_SSL_VERIFYPEER, 1L) == CURLE_OK &&
           curl_easy_setopt(curl, CURLOPT_SSL_VERIFYHOST, 2L) == CURLE_OK &&
           (!certificates || curl_easy_setopt(curl, CURLOPT_CAINFO, certificates) == CURLE_OK) &&
           curl_easy_setopt(curl, CURLOPT_NOSIGNAL, 1L) == CURLE_OK &&
           curl_easy_setopt(curl, CURLOPT_TIMEOUT_MS, (long)ceil(timeout_of(client) * 1000)) == CURLE_OK &&
           curl_easy_setopt(curl, CURLOPT_USERAGENT, "pcf/" PCF_VERSION) == CURLE_OK &&
           curl_easy_setopt(curl, CURLOPT_ACCEPT_ENCODING, "") == CURLE_OK &&
           curl_easy_setopt(curl, CURLOPT_WRITEFUNCTION, on_body) == CURLE_OK &&
           curl_easy_setopt(curl, CURLOPT_XFERINFOFUNCTION, on_progress) == CURLE_OK &&
           curl_easy_setopt(curl, CURLOPT_XFERINFODATA, client) == CURLE_OK &&
           curl_easy_setopt(curl, CURLOPT_NOPROGRESS, 0L) == CURLE_OK;
}

static pcf_status prepare(pcf_http_client *client, pcf_diags *diags)
{
    const char *url = client->connection->url;
    if (!url || !pcf_url_resolve(&client->url, NULL, url)) {
        pcf_error(diags, PCF_DIAG_HTTP_BAD_URL, &client->connection->settings->place,
                  "`url` is not an http or https URL");
        pcf_hint(diags, "write it whole, as in https://example.com/api; a file goes in `path`");
        return PCF_ERR_CONFIG;
    }
    client->home = pcf_buf_text(&client->url);
    client->has_user = pcf_url_part(&client->user, url, CURLUPART_USER);
    client->has_user |= pcf_url_part(&client->password, url, CURLUPART_PASSWORD);
    PCF_TRY(make_headers(client, diags));
    client->curl = curl_easy_init();
    if (!client->curl || !configure(client))
        return pcf_fail(diags, PCF_ERR_IO, PCF_DIAG_HTTP_UNAVAILABLE, NULL, "libcurl cannot be set up");
    return PCF_OK;
}

pcf_status pcf_http_client_open(pcf_http_client **out, const pcf_source_address *connection, pcf_diags *diags)
{
    *out = NULL;
    pcf_http_client *client = calloc(1, sizeof *client);
    if (!client)
        return pcf_nomem(diags);
    /* Counted, and thread-safe since libcurl 7.84. */
    if (curl_global_init(CURL_GLOBAL_DEFAULT) != CURLE_OK) {
        free(client);
        return pcf_fail(diags, PCF_ERR_IO, PCF_DIAG_HTTP_UNAVAILABLE, NULL, "libcurl cannot start");
    }
    client->connection = connection;
    pcf_status status = prepare(client, diags);
    if (status == PCF_OK)
        *out = client;
    else
        pcf_http_client_close(client);
    return status;
}

void pcf_http_client_close(pcf_http_client *client)
{
    if (!client)
        return;
    curl_easy_cleanup(client->curl);
    curl_slist_free_all(client->home_headers);
    curl_slist_free_all(client->foreign_headers);
    curl_global_cleanup();
    pcf_buf_free(&client->url);
    pcf_buf_free(&client->user);
    pcf_buf_free(&client->password);
    free(client);
}

const char *pcf_http_client_url(const pcf_http_client *client)
{
    return client->home;
}

pcf_status pcf_http_follow(pcf_buf *url, const pcf_http_client *client, pcf_http_reply *reply, const char *link,
                           const pcf_place *place, pcf_diags *diags)
{
    const char *from = pcf_buf_text(&reply->url);
    const char *written = client->connection->settings->url;
    if (!pcf_url_resolve(url, from, link)) {
        pcf_error(diags, PCF_DIAG_HTTP_BAD_LINK, place,
                  "the server leads on to something that is no http or https URL");
        pcf_hint(diags, "if it hands out a cursor, set `paging: {type: cursor, next: ..., param: ...}`");
        return PCF_ERR_SOURCE;
    }
    if (strncmp(from, "https:", 6) == 0 && strncmp(pcf_buf_text(url), "https:", 6) != 0) {
        pcf_error(diags, PCF_DIAG_HTTP_BAD_LINK, place, "the server leads on from https to plain http");
        pcf_hint(diags, "have the server's links mended, or page with `paging: page` or `paging: offset`");
        return PCF_ERR_SOURCE;
    }
    if (!pcf_url_same_origin(pcf_buf_text(url), client->home))
        pcf_url_drop_secrets(url, client->home, written ? written : "");
    return PCF_OK;
}

/* Borrowed until the next header is asked for. */
static const char *header_value(CURL *curl, const char *name, size_t index)
{
    struct curl_header *header = NULL;
    return curl_easy_header(curl, name, index, CURLH_HEADER, -1, &header) == CURLHE_OK ? header->value : NULL;
}

static CURLcode perform(pcf_http_reply *reply, pcf_http_client *client)
{
    CURL *curl = client->curl;
    reply->is_foreign = !pcf_url_same_origin(pcf_buf_text(&reply->url), client->home);
    bool signs_in = client->has_user && !reply->is_foreign;
    struct curl_slist *headers = reply->is_foreign ? client->foreign_headers : client->home_headers;
    reply->status = 0;
    pcf_buf_clear(&reply->body);
    if (curl_easy_setopt(curl, CURLOPT_URL, pcf_buf_text(&reply->url)) != CURLE_OK ||
        curl_easy_setopt(curl, CURLOPT_HTTPHEADER, headers) != CURLE_OK ||
        curl_easy_setopt(curl, CURLOPT_USERNAME, signs_in ? pcf_buf_text(&client->user) : NULL) != CURLE_OK ||
        curl_easy_setopt(curl, CURLOPT_PASSWORD, signs_in ? pcf_buf_text(&client->password) : NULL) != CURLE_OK ||
        curl_easy_setopt(curl, CURLOPT_WRITEDATA, &reply->body) != CURLE_OK)
        return CURLE_OUT_OF_MEMORY;
    CURLcode code = curl_easy_perform(curl);
    return code == CURLE_OK ? curl_easy_getinfo(curl, CURLINFO_RESPONSE_CODE, &reply->status) : code;
}

static bool may_pass(CURLcode code, long status)
{
    if (code == CURLE_OK)
        return status == 408 || status == 429 || status >= 500;
    return code == CURLE_OPERATION_TIMEDOUT || code == CURLE_PARTIAL_FILE || code == CURLE_GOT_NOTHING ||
           code == CURLE_RECV_ERROR || code == CURLE_SEND_ERROR || code == CURLE_HTTP2_STREAM;
}

static pcf_status explain_failure(const pcf_http_client *client, const pcf_http_reply *reply, CURLcode code,
                                  const pcf_place *place, pcf_diags *diags)
{
    if (code == CURLE_ABORTED_BY_CALLBACK)
        return PCF_ERR_CANCELLED;
    if (code == CURLE_OUT_OF_MEMORY || reply->body.failed)
        return pcf_nomem(diags);
    if (code == CURLE_WRITE_ERROR) {
        pcf_error(diags, PCF_DIAG_HTTP_LIMIT, place, "a reply is over the limit of %d MiB", MAX_REPLY_SIZE >> 20);
        pcf_hint(diags, "ask for it in pages with `paging`, or save it and read the file");
    } else if (code == CURLE_OPERATION_TIMEDOUT) {
        pcf_error(diags, PCF_DIAG_HTTP_TIMEOUT, place, "the request timed out after %g seconds", timeout_of(client));
        pcf_hint(diags, "raise the loader's `timeout`, or ask for smaller pages");
    } else if (code == CURLE_PEER_FAILED_VERIFICATION || code == CURLE_SSL_CACERT_BADFILE) {
        pcf_error(diags, PCF_DIAG_HTTP_TLS, place, "the server's TLS certificate cannot be verified: %s",
                  curl_easy_strerror(code));
        pcf_hint(diags, "to trust an authority of your own, name a PEM file of its certificate in CURL_CA_BUNDLE");
    } else {
        pcf_error(diags, PCF_DIAG_HTTP_FAILED, place, "the request failed: %s", curl_easy_strerror(code));
        pcf_hint(diags, "check `url`, the network and any proxy, and try again");
    }
    return PCF_ERR_SOURCE;
}

static bool pause_for(const pcf_http_client *client, int64_t ms)
{
    for (; ms > 0; ms -= WAIT_STEP_MS) {
        struct timespec step = {.tv_nsec = WAIT_STEP_MS * 1000000L};
        while (nanosleep(&step, &step) != 0)
            continue;
        if (pcf_host_tick(client->connection->host, 0) != PCF_OK)
            return false;
    }
    return true;
}

/* libcurl turns a date in Retry-After into seconds, which are negative if it has passed. */
static curl_off_t retry_after(const pcf_http_client *client)
{
    curl_off_t seconds = 0;
    return curl_easy_getinfo(client->curl, CURLINFO_RETRY_AFTER, &seconds) == CURLE_OK && seconds > 0 ? seconds : 0;
}

static pcf_status get_with_retries(pcf_http_reply *reply, pcf_http_client *client, const pcf_place *place,
                                   pcf_diags *diags)
{
    const pcf_source_settings *settings = client->connection->settings;
    int retries = settings->has_retries ? settings->retries : DEFAULT_RETRIES;
    int64_t delay = FIRST_DELAY_MS;
    for (reply->attempts = 1;; reply->attempts++) {
        CURLcode code = perform(reply, client);
        if (reply->attempts > retries || !may_pass(code, reply->status))
            return code == CURLE_OK ? PCF_OK : explain_failure(client, reply, code, place, diags);
        curl_off_t asked = code == CURLE_OK ? retry_after(client) : 0;
        if (asked > LONGEST_RETRY_AFTER_S) {
            pcf_error(diags, PCF_DIAG_HTTP_STATUS, place,
                      "the server answered %ld, and asks for a wait of %lld seconds", reply->status, (long long)asked);
            pcf_hint(diags, "run the job again then; it waits for %d seconds at most", LONGEST_RETRY_AFTER_S);
            return PCF_ERR_SOURCE;
        }
        if (!pause_for(client, asked > 0 ? asked * 1000 : delay))
            return PCF_ERR_CANCELLED;
        delay = delay * 2 < LONGEST_DELAY_MS ? delay * 2 : LONGEST_DELAY_MS;
    }
}

static pcf_status keep_headers(pcf_http_reply *reply, CURL *curl, pcf_diags *diags)
{
    pcf_buf_clear(&reply->next);
    pcf_buf_clear(&reply->total);
    for (size_t i = 0;; i++) {
        const char *link = header_value(curl, "Link", i);
        if (!link || pcf_link_next(&reply->next, link))
            break;
    }
    const char *total = header_value(curl, "X-Total-Count", 0);
    pcf_buf_puts(&reply->total, total ? total : "");
    return reply->next.failed || reply->total.failed ? pcf_nomem(diags) : PCF_OK;
}

static bool is_redirect(long status)
{
    return status == 301 || status == 302 || status == 303 || status == 307 || status == 308;
}

pcf_status pcf_http_get(pcf_http_reply *reply, pcf_http_client *client, const char *url, const pcf_place *place,
                        pcf_diags *diags)
{
    pcf_buf_clear(&reply->url);
    pcf_buf_puts(&reply->url, url);
    for (int redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
        if (reply->url.failed)
            return pcf_nomem(diags);
        PCF_TRY(get_with_retries(reply, client, place, diags));
        const char *location = is_redirect(reply->status) ? header_value(client->curl, "Location", 0) : NULL;
        if (!location && reply->status / 100 == 2)
            PCF_TRY(pcf_gunzip_bytes(&reply->body, MAX_REPLY_SIZE, client->connection, diags));
        if (!location)
            return keep_headers(reply, client->curl, diags);
        pcf_buf target = {0};
        pcf_status status = pcf_http_follow(&target, client, reply, location, place, diags);
        pcf_buf_free(&reply->url);
        reply->url = target;
        PCF_TRY(status);
    }
    pcf_error(diags, PCF_DIAG_HTTP_REDIRECTS, place, "the server redirects more than %d times", MAX_REDIRECTS);
    pcf_hint(diags, "check `url`; a loop often means that the server wants a login");
    return PCF_ERR_SOURCE;
}

pcf_status pcf_http_refused(const pcf_http_reply *reply, const char *what, const pcf_place *place, pcf_diags *diags)
{
    bool wants_credentials = reply->status == 401 || reply->status == 403;
    if (reply->attempts > 1)
        pcf_error(diags, PCF_DIAG_HTTP_STATUS, place, "the server answered %ld for %s, after %d attempts",
                  reply->status, what, reply->attempts);
    else
        pcf_error(diags, PCF_DIAG_HTTP_STATUS, place, "the server answered %ld for %s", reply->status, what);
    if (wants_credentials && reply->is_foreign)
        pcf_hint(diags, "the request was led to another scheme, host or port, which gets no credentials; "
                        "if you trust it, put it in `url`");
    else if (wants_credentials)
        pcf_hint(diags, "check the credentials, as in `headers: {Authorization: \"Bearer ${TOKEN}\"}`");
    else if (may_pass(CURLE_OK, reply->status))
        pcf_hint(diags, "try again later, or raise the loader's `retries`");
    else
        pcf_hint(diags, "check `url`, `paging` and the entity's `from`");
    return PCF_ERR_SOURCE;
}

void pcf_http_reply_free(pcf_http_reply *reply)
{
    pcf_buf_free(&reply->url);
    pcf_buf_free(&reply->body);
    pcf_buf_free(&reply->next);
    pcf_buf_free(&reply->total);
}
