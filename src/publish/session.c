/* Describing the hub to the HTTP client, and explaining its failures. */
#include "publish/session.h"

#include "source/options.h"

enum { UNAUTHORIZED = 401, FORBIDDEN = 403, NOT_FOUND = 404, CONFLICT = 409, MOST_DETAILS = 5 };

static const pcf_setting api_version = {"Accept", "application/vnd.bentley.itwin-platform.v2+json"};

static bool tick(void *arg, int64_t rows)
{
    pcf_hub_session *session = arg;
    const pcf_http_upload *upload = session->upload;
    (void)rows;
    if (!pcf_publish_tell(session->options, session->phase, upload ? (int64_t)(upload->start + upload->sent) : 0,
                          upload ? (int64_t)upload->file->size : 0))
        return false;
    session->is_late = session->deadline > 0 && pcf_http_now() > session->deadline;
    return !session->is_late;
}

/* The text as a connector would write it. */
static const char *as_written(pcf_arena *arena, const char *text)
{
    pcf_buf written = {0};
    pcf_option_add_literal(&written, text, strlen(text));
    return pcf_arena_take(arena, &written);
}

static const char *without_last_slashes(pcf_arena *arena, const char *url)
{
    size_t path_size = strcspn(url, "?#");
    size_t kept = path_size;
    while (kept > 0 && url[kept - 1] == '/')
        kept--;
    return pcf_arena_printf(arena, "%.*s%s", (int)kept, url, url + path_size);
}

pcf_status pcf_hub_open(pcf_hub_session *session, const pcf_publish_options *options, pcf_diags *diags)
{
    *session = (pcf_hub_session){.options = options, .host = {.tick = tick, .arg = session}};
    pcf_arena *arena = &session->arena;
    const char *url = without_last_slashes(arena, options->api_url);
    const pcf_auth auth = {.token_url = as_written(arena, options->token_url),
                           .client_id = as_written(arena, options->client_id),
                           .client_secret = as_written(arena, options->client_secret),
                           .scope = "itwin-platform"};
    session->settings = (pcf_source_settings){.url = url, .auth = auth};
    if (!url || !auth.token_url || !auth.client_id || !auth.client_secret ||
        !PCF_PUSH(arena, session->settings.headers, api_version))
        return pcf_nomem(diags);
    session->address = (pcf_source_address){.settings = &session->settings,
                                            .host = &session->host,
                                            .url = url,
                                            .headers = &api_version,
                                            .header_count = 1,
                                            .shown = "the hub"};
    PCF_TRY(pcf_http_client_open(&session->client, &session->address, diags));
    pcf_http_name_token_server(session->client, "the sign-in server");
    return PCF_OK;
}

void pcf_hub_close(pcf_hub_session *session)
{
    pcf_http_client_close(session->client);
    pcf_http_reply_free(&session->reply);
    pcf_buf_free(&session->member);
    pcf_arena_free(&session->arena);
}

/* Reading a reply. */

const char *pcf_hub_member(pcf_hub_session *session, const char *pointer)
{
    return pcf_http_member(&session->member, &session->reply, pointer);
}

const char *pcf_hub_quote(pcf_hub_session *session, const char *text)
{
    pcf_buf quoted = {0};
    pcf_http_quote(&quoted, session->client, text, strlen(text));
    const char *kept = pcf_arena_take(&session->arena, &quoted);
    return kept ? kept : "";
}

pcf_status pcf_hub_bad_reply(const pcf_hub_session *session, const char *name, pcf_diags *diags)
{
    if (session->member.failed)
        return pcf_nomem(diags);
    pcf_error(diags, PCF_DIAG_PUBLISH_BAD_REPLY, NULL, "the reply of the hub has no valid %s", name);
    pcf_hint(diags,
             "check that --api-url is the address of the iModels API, and that the reply does not come from a proxy");
    return PCF_ERR_IO;
}

pcf_status pcf_hub_link(const char **out, pcf_hub_session *session, const char *pointer, const char *name,
                        pcf_diags *diags)
{
    const char *link = pcf_hub_member(session, pointer);
    pcf_buf url = {0};
    pcf_diags *unheard = pcf_diags_new();
    bool is_fit =
        unheard && link[0] && pcf_http_follow(&url, session->client, &session->reply, link, NULL, unheard) == PCF_OK;
    *out = pcf_arena_take(&session->arena, &url);
    bool has_memory = *out && unheard;
    pcf_diags_free(unheard);
    return !has_memory ? pcf_nomem(diags) : is_fit ? PCF_OK : pcf_hub_bad_reply(session, name, diags);
}

/* Explaining a refusal. Only parts that are known to describe an error are quoted: any other might hold a link. */

static void add_quoted(pcf_buf *out, const pcf_hub_session *session, const char *before, const char *text, size_t size)
{
    pcf_buf_puts(out, size > 0 ? before : "");
    pcf_http_quote(out, session->client, text, size);
}

static void add_member(pcf_buf *out, pcf_hub_session *session, const char *before, const char *parent, const char *name)
{
    const char *pointer = pcf_arena_printf(&session->arena, "%s/%s", parent, name);
    const char *text = pointer ? pcf_hub_member(session, pointer) : "";
    add_quoted(out, session, before, text, strlen(text));
}

static void describe_hub_error(pcf_buf *out, pcf_hub_session *session)
{
    add_member(out, session, ", ", "/error", "code");
    add_member(out, session, ": ", "/error", "message");
    add_member(out, session, ": ", "", "message");
    for (int i = 0; i < MOST_DETAILS; i++) {
        const char *detail = pcf_arena_printf(&session->arena, "/error/details/%d", i);
        if (!detail)
            return;
        add_member(out, session, " | ", detail, "code");
        add_member(out, session, ", about ", detail, "target");
        add_member(out, session, ": ", detail, "message");
    }
}

/* Azure and Google both answer with <Error><Code>...</Code><Message>...</Message></Error>. */
static void add_element(pcf_buf *out, pcf_hub_session *session, const char *before, const char *tag)
{
    const char *text = strstr(pcf_buf_text(&session->reply.body), tag);
    if (text)
        add_quoted(out, session, before, text + strlen(tag), strcspn(text + strlen(tag), "<"));
}

static const char *hint_for_refusal(pcf_hub_session *session, bool is_storage)
{
    long status = session->reply.status;
    if (status / 100 == 3)
        return is_storage ? "check that no proxy redirects the upload, because pcf follows no redirect here"
                          : "set --api-url to the final address, because pcf follows no redirect here";
    if (pcf_status_may_pass(status))
        return "try again later";
    if (is_storage)
        return "check that no proxy changes the upload, and use a faster connection if the upload link has expired";
    if (status == UNAUTHORIZED)
        return "check that the service application has the scope 'itwin-platform', and that --token-url and --api-url "
               "belong to the same service";
    if (status == FORBIDDEN)
        return "invite the service application to the iTwin, with a role that can create iModels";
    if (status == NOT_FOUND)
        return "check --itwin and --api-url, and that the service application is a member of the iTwin";
    if (status == CONFLICT && strcmp(pcf_hub_member(session, "/error/code"), "iModelExists") == 0)
        return "choose another --name, or delete the iModel that has this name";
    return "fix the problem that the hub describes in its message";
}

static pcf_status refused(pcf_hub_session *session, bool is_storage, const char *step, pcf_diags *diags)
{
    pcf_buf said = {0};
    if (session->reply.attempts > 1)
        pcf_buf_printf(&said, " after %d attempts", session->reply.attempts);
    if (is_storage) {
        add_element(&said, session, ", ", "<Code>");
        add_element(&said, session, ": ", "<Message>");
    } else {
        describe_hub_error(&said, session);
    }
    pcf_error(diags, is_storage ? PCF_DIAG_PUBLISH_UPLOAD_REFUSED : PCF_DIAG_PUBLISH_REFUSED, NULL,
              "cannot %s: %s answered %ld%s", step, is_storage ? "the storage server" : "the hub",
              session->reply.status, pcf_buf_text(&said));
    pcf_hint(diags, "%s", hint_for_refusal(session, is_storage));
    pcf_buf_free(&said);
    return PCF_ERR_IO;
}

/* Explaining a request that got no reply. The client's own hints are about a loader's settings. */

static const char *hint_for_failure(const pcf_diag *diag)
{
    if (strcmp(diag->code, pcf_diag_code_name(PCF_DIAG_HTTP_TLS)) == 0)
        return diag->hint;
    if (strcmp(diag->code, pcf_diag_code_name(PCF_DIAG_HTTP_NO_TOKEN)) == 0)
        return "check ITWIN_CLIENT_ID, ITWIN_CLIENT_SECRET and --token-url, and that the service application has the "
               "scope 'itwin-platform'";
    if (strcmp(diag->code, pcf_diag_code_name(PCF_DIAG_HTTP_STATUS)) == 0)
        return "try again later";
    return "check the network, any proxy, --api-url and --token-url";
}

static pcf_status failed(pcf_hub_session *session, const pcf_diags *found, const char *step, pcf_diags *diags)
{
    for (size_t i = 0; i < pcf_diags_count(found); i++) {
        pcf_diag diag = *pcf_diags_at(found, i);
        diag.hint = hint_for_failure(&diag);
        diag.message = pcf_arena_printf(&session->arena, "cannot %s: %s", step, diag.message);
        if (!diag.message)
            return pcf_nomem(diags);
        pcf_diags_copy(diags, &diag);
    }
    return PCF_ERR_IO;
}

pcf_status pcf_hub_send(pcf_hub_session *session, const char *url, const pcf_http_call *call, const char *step,
                        pcf_diags *diags)
{
    session->reply.was_sent = false;
    session->reply.attempts = 0;
    if (!tick(session, 0))
        return PCF_ERR_CANCELLED;
    pcf_diags *found = pcf_diags_new();
    pcf_status status = found ? pcf_http_send(&session->reply, session->client, url, call, found) : PCF_ERR_NOMEM;
    if (status == PCF_ERR_NOMEM)
        pcf_nomem(diags);
    else if (status != PCF_OK && status != PCF_ERR_CANCELLED)
        status = failed(session, found, step, diags);
    pcf_diags_free(found);
    PCF_TRY(status);
    return session->reply.status / 100 == 2 ? PCF_OK : refused(session, call->is_signed, step, diags);
}
