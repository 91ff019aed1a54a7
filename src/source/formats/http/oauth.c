/* Asking for a token. The RFC has every server take the client's credentials by Basic authentication, but some take
 * them only in the form, and some do not undo the escapes that Basic needs. So the form is tried second. */
#include "source/formats/http/oauth.h"

#include <math.h>
#include <stdlib.h>

#include "base/number.h"
#include "base/text.h"
#include "source/formats/http/transfer.h"
#include "source/formats/http/url.h"
#include "source/options.h"

enum { LONGEST_MARGIN_S = 60 };

struct pcf_oauth {
    pcf_arena arena;
    pcf_secrets *secrets;
    pcf_place place;
    const char *shown; /* What messages call the server. */
    pcf_transfer transfer;
    pcf_http_reply reply;
    struct curl_slist *headers;
    pcf_request by_basic, by_form;
    const pcf_request *request; /* One of those. */
    bool has_worked;
    double due;     /* By pcf_http_now(). */
    pcf_buf text;   /* The member of the reply that was last read. */
    pcf_buf reason; /* Why the server gave no token. */
};

/* Setting up. */

/* `*out` is the value of a setting as a form spells it. */
static pcf_status read_setting(const char **out, pcf_oauth *oauth, const char *written, pcf_diags *diags)
{
    const char *value = NULL;
    PCF_TRY(pcf_option_expand(&value, &oauth->arena, written, "auth", &oauth->place, diags));
    if (written == oauth->transfer.connection->settings->auth.client_secret)
        pcf_secrets_add(oauth->secrets, value);
    char *escaped = curl_easy_escape(oauth->transfer.curl, value, 0);
    *out = escaped ? pcf_arena_strdup(&oauth->arena, escaped) : NULL;
    curl_free(escaped);
    return *out ? PCF_OK : pcf_nomem(diags);
}

static pcf_status add_parameter(pcf_oauth *oauth, const char *name, const char *written, pcf_diags *diags)
{
    const char *value = "";
    if (written)
        PCF_TRY(read_setting(&value, oauth, written, diags));
    if (value[0])
        oauth->by_basic.post = pcf_arena_printf(&oauth->arena, "%s&%s=%s", oauth->by_basic.post, name, value);
    return oauth->by_basic.post ? PCF_OK : pcf_nomem(diags);
}

static pcf_status make_requests(pcf_oauth *oauth, const pcf_auth *auth, pcf_diags *diags)
{
    pcf_request *basic = &oauth->by_basic;
    PCF_TRY(pcf_headers_add(&oauth->headers, &(pcf_setting){"Accept", "application/json"}, &oauth->place, diags));
    *basic = (pcf_request){.headers = oauth->headers, .post = "grant_type=client_credentials"};
    PCF_TRY(add_parameter(oauth, "scope", auth->scope, diags));
    PCF_TRY(add_parameter(oauth, "audience", auth->audience, diags));
    PCF_TRY(add_parameter(oauth, "resource", auth->resource, diags));
    PCF_TRY(read_setting(&basic->user, oauth, auth->client_id, diags));
    PCF_TRY(read_setting(&basic->password, oauth, auth->client_secret, diags));
    pcf_secrets_add_login(oauth->secrets, basic->user, basic->password);
    oauth->by_form.headers = oauth->headers;
    oauth->by_form.post =
        pcf_arena_printf(&oauth->arena, "%s&client_id=%s&client_secret=%s", basic->post, basic->user, basic->password);
    oauth->request = basic;
    return oauth->by_form.post ? PCF_OK : pcf_nomem(diags);
}

static pcf_status locate(pcf_oauth *oauth, const char *written, pcf_diags *diags)
{
    const char *url = NULL;
    PCF_TRY(pcf_option_expand(&url, &oauth->arena, written, "auth", &oauth->place, diags));
    pcf_secrets_add_variables(oauth->secrets, written);
    if (pcf_url_resolve(&oauth->reply.url, NULL, url))
        return PCF_OK;
    pcf_error(diags, PCF_DIAG_HTTP_BAD_URL, &oauth->place, "'tokenUrl' is not an http or https URL");
    pcf_hint(diags, "write the whole address, for example https://example.com/oauth/token");
    return PCF_ERR_CONFIG;
}

static pcf_status compose(pcf_request *out, void *arg, pcf_http_reply *reply, pcf_diags *diags)
{
    (void)reply, (void)diags;
    *out = *((const pcf_oauth *)arg)->request;
    return PCF_OK;
}

pcf_status pcf_oauth_open(pcf_oauth **out, const pcf_source_address *connection, pcf_secrets *secrets, pcf_diags *diags)
{
    pcf_oauth *oauth = *out = calloc(1, sizeof *oauth);
    if (!oauth)
        return pcf_nomem(diags);
    oauth->secrets = secrets;
    oauth->shown = "'tokenUrl'";
    oauth->place = connection->settings->place;
    oauth->transfer = (pcf_transfer){.connection = connection, .url_key = "tokenUrl", .compose = compose, .arg = oauth};
    PCF_TRY(pcf_transfer_open(&oauth->transfer, diags));
    PCF_TRY(locate(oauth, connection->settings->auth.token_url, diags));
    return make_requests(oauth, &connection->settings->auth, diags);
}

void pcf_oauth_name(pcf_oauth *oauth, const char *shown)
{
    oauth->shown = shown;
}

void pcf_oauth_close(pcf_oauth *oauth)
{
    if (!oauth)
        return;
    pcf_transfer_close(&oauth->transfer);
    curl_slist_free_all(oauth->headers);
    pcf_http_reply_free(&oauth->reply);
    pcf_buf_free(&oauth->text);
    pcf_buf_free(&oauth->reason);
    pcf_arena_free(&oauth->arena);
    free(oauth);
}

/* Reading the reply. */

/* The text or number at `pointer`, until the next call; empty if there is none, or if the reply is no JSON. */
static const char *member(pcf_oauth *oauth, const char *pointer)
{
    return pcf_http_member(&oauth->text, &oauth->reply, pointer);
}

static bool is_token(const char *text)
{
    for (const char *c = text; *c; c++)
        if (*c < ' ' || *c > '~')
            return false;
    return text[0] != '\0';
}

/* A token is given up a minute before its end, or half way if that is later. One of unknown life lasts until it is
 * refused. */
static double time_to_use(pcf_oauth *oauth)
{
    const char *text = member(oauth, "/expires_in");
    double life = 0;
    if (!pcf_parse_real(&life, text, strlen(text)) || life <= 0)
        return INFINITY;
    return life - fmin(life / 2, LONGEST_MARGIN_S);
}

/* Only members that are known to describe an error are quoted: any other might be a token. */
static void describe_refusal(pcf_buf *out, pcf_oauth *oauth)
{
    static const char *const pointers[] = {"/error",     "/error_description", "/error/error", "/error/message",
                                           "/errorCode", "/errorSummary",      "/message"};
    pcf_buf said = {0};
    for (size_t i = 0; i < PCF_COUNT(pointers); i++) {
        const char *text = member(oauth, pointers[i]);
        pcf_buf_printf(&said, "%s%s", said.size > 0 && text[0] ? ": " : "", text);
    }
    pcf_buf_printf(out, "%ld%s", oauth->reply.status, said.size > 0 ? ", " : "");
    pcf_secrets_quote(out, oauth->secrets, said.data, said.size);
    out->failed |= said.failed;
    pcf_buf_free(&said);
}

static void note_refusal(pcf_oauth *oauth)
{
    pcf_buf refusal = {0};
    describe_refusal(&refusal, oauth);
    if (strcmp(pcf_buf_text(&refusal), pcf_buf_text(&oauth->reason)) != 0)
        pcf_buf_printf(&oauth->reason, "%s%s",
                       oauth->reason.size > 0 ? "; with the credentials in the request body, it answered " : "",
                       pcf_buf_text(&refusal));
    oauth->reason.failed |= refusal.failed;
    pcf_buf_free(&refusal);
}

/* `*out` stays NULL if the server gives no token. */
static pcf_status ask(const char **out, pcf_oauth *oauth, pcf_diags *diags)
{
    double start = pcf_http_now();
    pcf_status status = pcf_transfer_run(&oauth->reply, &oauth->transfer, &oauth->place, diags);
    if (status == PCF_ERR_SOURCE) {
        pcf_diag_extend(diags, ", while asking ");
        pcf_diag_extend(diags, oauth->shown);
        pcf_diag_extend(diags, " for a token");
    }
    PCF_TRY(status);
    const char *token = member(oauth, "/access_token");
    pcf_secrets_add(oauth->secrets, token);
    if (oauth->reply.status / 100 != 2 || !is_token(token)) {
        note_refusal(oauth);
        return oauth->text.failed || oauth->reason.failed ? pcf_nomem(diags) : PCF_OK;
    }
    *out = pcf_arena_printf(&oauth->arena, "Bearer %s", token);
    oauth->due = start + time_to_use(oauth);
    oauth->has_worked = true;
    return *out && !oauth->secrets->failed && !oauth->text.failed ? PCF_OK : pcf_nomem(diags);
}

static bool may_want_form(pcf_oauth *oauth)
{
    long status = oauth->reply.status;
    return !oauth->has_worked && (status == 200 || status == 400 || status == 401 || status == 403) &&
           strcmp(member(oauth, "/error"), "invalid_scope") != 0;
}

pcf_status pcf_oauth_fetch(const char **out, pcf_oauth *oauth, pcf_diags *diags)
{
    *out = NULL;
    pcf_buf_clear(&oauth->reason);
    PCF_TRY(ask(out, oauth, diags));
    if (!*out && oauth->request == &oauth->by_basic && may_want_form(oauth)) {
        oauth->request = &oauth->by_form;
        PCF_TRY(ask(out, oauth, diags));
    }
    if (*out)
        return PCF_OK;
    pcf_error(diags, PCF_DIAG_HTTP_NO_TOKEN, &oauth->place, "%s gave no token: it answered %s", oauth->shown,
              pcf_buf_text(&oauth->reason));
    if (oauth->reply.status / 100 == 3)
        pcf_hint(diags, "if you trust the target of the redirect, use it in 'tokenUrl' (pcf does not send the secret "
                        "after a redirect)");
    else if (pcf_status_may_pass(oauth->reply.status))
        pcf_hint(diags, "try again later, or increase the loader's 'retries'");
    else
        pcf_hint(diags, "check 'tokenUrl', 'clientId', 'clientSecret' and 'scope' under 'auth'");
    return PCF_ERR_SOURCE;
}

bool pcf_oauth_is_due(const pcf_oauth *oauth)
{
    return pcf_http_now() >= oauth->due;
}

void pcf_oauth_expire(pcf_oauth *oauth)
{
    oauth->due = 0;
}
