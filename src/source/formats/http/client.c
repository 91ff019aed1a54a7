/* Requests on behalf of a loader: which credentials go where. Redirects are followed here, because libcurl would hand
 * every header but Authorization and Cookie to the new host. */
#include "source/formats/http/client.h"

#include <stdlib.h>

#include "base/text.h"
#include "source/formats/http/download.h"
#include "source/formats/http/oauth.h"
#include "source/formats/http/secrets.h"
#include "source/formats/http/url.h"

enum { MAX_REDIRECTS = 10, UNAUTHORIZED = 401, FORBIDDEN = 403 };

static const pcf_setting usual_accept = {"Accept", "application/json, */*;q=0.1"};

struct pcf_http_client {
    const pcf_source_address *connection;
    pcf_transfer transfer;
    pcf_buf url, user, password;
    const char *home; /* The text of `url`. */
    bool has_user;
    struct curl_slist *home_headers, *foreign_headers;
    const pcf_http_call *call;       /* During pcf_http_send(), */
    struct curl_slist *call_headers; /* with all its headers. */
    pcf_secrets secrets;
    pcf_oauth *oauth;          /* NULL without `auth`. */
    int64_t gets, renewed_for; /* How many there have been, and which one last got a new token on request. */
};

/* `token` may be NULL. */
static pcf_status make_home_headers(pcf_http_client *client, const char *token, pcf_diags *diags)
{
    const pcf_source_address *connection = client->connection;
    const pcf_place *place = &connection->settings->place;
    bool has_accept = false;
    curl_slist_free_all(client->home_headers);
    client->home_headers = NULL;
    for (size_t i = 0; i < connection->header_count; i++) {
        has_accept |= pcf_same_name(connection->headers[i].name, usual_accept.name);
        PCF_TRY(pcf_headers_add(&client->home_headers, &connection->headers[i], place, diags));
    }
    if (token)
        PCF_TRY(pcf_headers_add(&client->home_headers, &(pcf_setting){"Authorization", token}, place, diags));
    return has_accept ? PCF_OK : pcf_headers_add(&client->home_headers, &usual_accept, place, diags);
}

static bool add_line(struct curl_slist **list, const char *line)
{
    struct curl_slist *longer = curl_slist_append(*list, line);
    *list = longer ? longer : *list;
    return longer != NULL;
}

static pcf_status add_call(pcf_request *out, pcf_http_client *client, pcf_diags *diags)
{
    const pcf_http_call *call = client->call;
    curl_slist_free_all(client->call_headers);
    client->call_headers = NULL;
    /* Else libcurl asks for leave to send a long body, and waits a second for a server that does not answer that. */
    bool added = add_line(&client->call_headers, "Expect:");
    for (const struct curl_slist *usual = out->headers; usual && added; usual = usual->next)
        added = add_line(&client->call_headers, usual->data);
    if (!added)
        return pcf_nomem(diags);
    for (const pcf_setting *header = call->headers; header && header->name; header++)
        PCF_TRY(pcf_headers_add(&client->call_headers, header, NULL, diags));
    out->headers = client->call_headers;
    out->post = call->post;
    out->put = call->put;
    out->is_unrepeatable = call->is_unrepeatable;
    return PCF_OK;
}

static pcf_status compose(pcf_request *out, void *arg, pcf_http_reply *reply, pcf_diags *diags)
{
    pcf_http_client *client = arg;
    reply->is_foreign =
        (client->call && client->call->is_signed) || !pcf_url_same_origin(pcf_buf_text(&reply->url), client->home);
    reply->has_token = client->oauth && !reply->is_foreign;
    if (reply->has_token && pcf_oauth_is_due(client->oauth)) {
        const char *token = NULL;
        PCF_TRY(pcf_oauth_fetch(&token, client->oauth, diags));
        PCF_TRY(make_home_headers(client, token, diags));
    }
    out->headers = reply->is_foreign ? client->foreign_headers : client->home_headers;
    if (client->has_user && !reply->is_foreign) {
        out->user = pcf_buf_text(&client->user);
        out->password = pcf_buf_text(&client->password);
    }
    return client->call ? add_call(out, client, diags) : PCF_OK;
}

static pcf_status prepare(pcf_http_client *client, pcf_diags *diags)
{
    const pcf_source_address *connection = client->connection;
    const pcf_place *place = &connection->settings->place;
    const char *url = connection->url;
    if (!url || !pcf_url_resolve(&client->url, NULL, url)) {
        pcf_error(diags, PCF_DIAG_HTTP_BAD_URL, place, "'url' is not an http or https URL");
        pcf_hint(diags, "write the whole address, for example https://example.com/api, or use 'path' for a file");
        return PCF_ERR_CONFIG;
    }
    client->home = pcf_buf_text(&client->url);
    client->has_user = pcf_url_part(&client->user, url, CURLUPART_USER);
    client->has_user |= pcf_url_part(&client->password, url, CURLUPART_PASSWORD);
    pcf_secrets_add_settings(&client->secrets, connection);
    if (client->has_user)
        pcf_secrets_add_login(&client->secrets, pcf_buf_text(&client->user), pcf_buf_text(&client->password));
    PCF_TRY(make_home_headers(client, NULL, diags));
    PCF_TRY(pcf_headers_add(&client->foreign_headers, &usual_accept, place, diags));
    if (connection->settings->auth.token_url)
        PCF_TRY(pcf_oauth_open(&client->oauth, connection, &client->secrets, diags));
    client->transfer = (pcf_transfer){.connection = connection, .url_key = "url", .compose = compose, .arg = client};
    return client->secrets.failed ? pcf_nomem(diags) : pcf_transfer_open(&client->transfer, diags);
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
        return pcf_fail(diags, PCF_ERR_IO, PCF_DIAG_HTTP_UNAVAILABLE, NULL,
                        "cannot start libcurl, the library that pcf uses for HTTP");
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
    pcf_oauth_close(client->oauth);
    pcf_transfer_close(&client->transfer);
    curl_slist_free_all(client->home_headers);
    curl_slist_free_all(client->foreign_headers);
    curl_slist_free_all(client->call_headers);
    curl_global_cleanup();
    pcf_buf_free(&client->url);
    pcf_buf_free(&client->user);
    pcf_buf_free(&client->password);
    pcf_secrets_free(&client->secrets);
    free(client);
}

const char *pcf_http_client_url(const pcf_http_client *client)
{
    return client->home;
}

void pcf_http_quote(pcf_buf *out, const pcf_http_client *client, const char *text, size_t size)
{
    pcf_secrets_quote(out, &client->secrets, text, size);
}

void pcf_http_hide_link(pcf_http_client *client, const char *url)
{
    pcf_secrets_add_link(&client->secrets, url);
}

void pcf_http_name_token_server(pcf_http_client *client, const char *shown)
{
    pcf_oauth_name(client->oauth, shown);
}

bool pcf_http_renew(pcf_http_client *client)
{
    if (!client->oauth || client->renewed_for == client->gets)
        return false;
    client->renewed_for = client->gets + 1;
    pcf_oauth_expire(client->oauth);
    return true;
}

/* A server may echo a secret into a link. */
static pcf_status strip_secrets(pcf_buf *url, const pcf_http_client *client, const pcf_place *place, pcf_diags *diags)
{
    const char *written = client->connection->settings->url;
    pcf_url_drop_secrets(url, client->home, written ? written : "");
    if (pcf_secrets_drop_from_url(url, &client->secrets))
        return PCF_OK;
    pcf_error(diags, PCF_DIAG_HTTP_BAD_LINK, place,
              "the server links to a different scheme, host or port, and the link contains a secret");
    pcf_hint(diags, "if you trust that address, use it in 'url'");
    return PCF_ERR_SOURCE;
}

pcf_status pcf_http_follow(pcf_buf *url, const pcf_http_client *client, pcf_http_reply *reply, const char *link,
                           const pcf_place *place, pcf_diags *diags)
{
    const char *from = pcf_buf_text(&reply->url);
    if (!pcf_url_resolve(url, from, link)) {
        pcf_error(diags, PCF_DIAG_HTTP_BAD_LINK, place, "the server gave a link that is not an http or https URL");
        pcf_hint(diags, "if the value is a cursor, set 'paging: {type: cursor, next: ..., param: ...}'");
        return PCF_ERR_SOURCE;
    }
    if (strncmp(from, "https:", 6) == 0 && strncmp(pcf_buf_text(url), "https:", 6) != 0) {
        pcf_error(diags, PCF_DIAG_HTTP_BAD_LINK, place, "the server links from https to http, which is not encrypted");
        pcf_hint(diags, "ask the owner of the server to fix the links, or use 'paging: page' or 'paging: offset'");
        return PCF_ERR_SOURCE;
    }
    return pcf_url_same_origin(pcf_buf_text(url), client->home) ? PCF_OK : strip_secrets(url, client, place, diags);
}

static bool is_redirect(long status)
{
    return status == 301 || status == 302 || status == 303 || status == 307 || status == 308;
}

/* A server may withdraw a token before its time. */
static pcf_status get_once(pcf_http_reply *reply, pcf_http_client *client, const pcf_place *place, pcf_diags *diags)
{
    if (reply->url.failed)
        return pcf_nomem(diags);
    PCF_TRY(pcf_transfer_run(reply, &client->transfer, place, diags));
    if (reply->status != UNAUTHORIZED || !reply->has_token || client->renewed_for == client->gets)
        return PCF_OK;
    client->renewed_for = client->gets;
    pcf_oauth_expire(client->oauth);
    return pcf_transfer_run(reply, &client->transfer, place, diags);
}

static pcf_status take_body(pcf_http_reply *reply, const pcf_http_client *client, const char *url,
                            const pcf_place *place, pcf_diags *diags)
{
    if (reply->status / 100 == 2)
        PCF_TRY(pcf_reply_gunzip(&reply->is_packed, reply, client->connection, diags));
    if (reply->purpose != PCF_HTTP_FOR_PAGE)
        PCF_TRY(pcf_download_recognise(reply, client->connection, url, diags));
    return reply->format ? pcf_reply_move_to_disk(reply, diags) : pcf_reply_move_to_memory(reply, place, diags);
}

pcf_status pcf_http_get(pcf_http_reply *reply, pcf_http_client *client, const char *url, const pcf_place *place,
                        pcf_diags *diags)
{
    client->gets++;
    pcf_buf_clear(&reply->url);
    pcf_buf_puts(&reply->url, url);
    for (int redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
        PCF_TRY(get_once(reply, client, place, diags));
        const char *location = is_redirect(reply->status) ? pcf_http_header(reply, "Location") : NULL;
        if (!location)
            return take_body(reply, client, url, place, diags);
        pcf_buf target = {0};
        pcf_status status = pcf_http_follow(&target, client, reply, location, place, diags);
        pcf_buf_free(&reply->url);
        reply->url = target;
        PCF_TRY(status);
    }
    pcf_error(diags, PCF_DIAG_HTTP_REDIRECTS, place, "the server redirects more than %d times", MAX_REDIRECTS);
    pcf_hint(diags,
             "check 'url' and the credentials, because a redirect loop often means that the server needs a login");
    return PCF_ERR_SOURCE;
}

pcf_status pcf_http_send(pcf_http_reply *reply, pcf_http_client *client, const char *url, const pcf_http_call *call,
                         pcf_diags *diags)
{
    client->gets++;
    client->call = call;
    reply->was_sent = false;
    pcf_buf_clear(&reply->url);
    pcf_buf_puts(&reply->url, url);
    pcf_status status = get_once(reply, client, NULL, diags);
    client->call = NULL;
    return status;
}

pcf_status pcf_http_refused(const pcf_http_reply *reply, const char *what, const pcf_place *place, pcf_diags *diags)
{
    bool wants_credentials = reply->status == UNAUTHORIZED || reply->status == FORBIDDEN;
    if (reply->attempts > 1)
        pcf_error(diags, PCF_DIAG_HTTP_STATUS, place, "the server answered %ld for %s, after %d attempts",
                  reply->status, what, reply->attempts);
    else
        pcf_error(diags, PCF_DIAG_HTTP_STATUS, place, "the server answered %ld for %s", reply->status, what);
    if (wants_credentials && reply->is_foreign)
        pcf_hint(diags, "the server sent pcf to a different scheme, host or port, where pcf sends no credentials; if "
                        "you trust that address, use it in 'url'");
    else if (wants_credentials && reply->has_token)
        pcf_hint(diags, "check 'scope' under 'auth' and the permissions of the client, because the server did not "
                        "accept the token");
    else if (wants_credentials)
        pcf_hint(diags, "check the credentials, for example 'headers: {Authorization: \"Bearer ${TOKEN}\"}'");
    else if (pcf_status_may_pass(reply->status))
        pcf_hint(diags, "try again later, or increase the loader's 'retries'");
    else
        pcf_hint(diags, "check 'url', 'paging' and the entity's 'from'");
    return PCF_ERR_SOURCE;
}
