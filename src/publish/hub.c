/* Each step records what it may have left on the hub before it looks at its own result. */
#include "publish/hub.h"

#include "publish/upload.h"
#include "source/formats/http/url.h"

enum { FIRST_PAUSE_MS = 100, LONGEST_PAUSE_MS = 1000 };

static const pcf_setting json_headers[] = {{"Content-Type", "application/json"}, {NULL}};

typedef struct publishing {
    pcf_hub_session session;
    pcf_hub_imodel *imodel;
    const pcf_text_file *file;
    pcf_buf state_url;
    const char *upload_link, *complete_link;
    pcf_uploader upload;
    pcf_diags *diags;
} publishing;

/* Creating. */

static void add_text(pcf_buf *json, const char *before, const char *text)
{
    pcf_buf_puts(json, before);
    pcf_buf_json_text(json, text, strlen(text));
}

static pcf_status create(publishing *p)
{
    pcf_hub_session *session = &p->session;
    const pcf_publish_options *options = session->options;
    pcf_buf body = {0};
    add_text(&body, "{\"iTwinId\":", options->itwin_id);
    add_text(&body, ",\"name\":", options->name);
    if (options->description && options->description[0])
        add_text(&body, ",\"description\":", options->description);
    pcf_buf_printf(&body, ",\"creationMode\":\"fromBaseline\",\"baselineFile\":{\"size\":%llu}}",
                   (unsigned long long)p->file->size);
    const pcf_http_call call = {.post = pcf_buf_text(&body), .headers = json_headers, .is_unrepeatable = true};
    const char *url = pcf_http_client_url(session->client);
    session->phase = "create";
    pcf_status status =
        body.failed ? pcf_nomem(p->diags) : pcf_hub_send(session, url, &call, "create the iModel", p->diags);
    pcf_buf_free(&body);
    /* Only a refusal proves that a request which was sent has created nothing. */
    if (session->reply.was_sent && session->reply.status / 100 != 4)
        p->imodel->state = PCF_HUB_UNKNOWN;
    return status;
}

/* The id is printed and goes into a URL. */
static pcf_status read_id(publishing *p)
{
    static const char allowed[] = "0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ-";
    pcf_hub_session *session = &p->session;
    const char *id = pcf_hub_member(session, "/iModel/id");
    size_t size = strspn(id, allowed);
    if (size == 0 || id[size] || size >= PCF_HUB_ID_SIZE || strcmp(pcf_hub_quote(session, id), id) != 0)
        return pcf_hub_bad_reply(session, "iModel id", p->diags);
    memcpy(p->imodel->id, id, size + 1);
    p->imodel->state = PCF_HUB_EMPTY;
    const char *path = pcf_arena_printf(&session->arena, "%s/baselinefile", id);
    if (path)
        pcf_url_below(&p->state_url, pcf_http_client_url(session->client), path);
    return path && !p->state_url.failed ? PCF_OK : pcf_nomem(p->diags);
}

static pcf_status read_upload_link(publishing *p)
{
    pcf_hub_session *session = &p->session;
    PCF_TRY(pcf_hub_link(&p->upload_link, session, "/iModel/_links/upload/href", "upload link", p->diags));
    pcf_http_hide_link(session->client, p->upload_link);
    const char *type = pcf_hub_member(session, "/iModel/_links/upload/storageType");
    p->upload = pcf_uploader_for(type);
    if (p->upload)
        return PCF_OK;
    if (!type[0])
        return pcf_hub_bad_reply(session, "storage type", p->diags);
    pcf_error(p->diags, PCF_DIAG_PUBLISH_BAD_REPLY, NULL, "the hub asks for an upload to storage of the type '%s'",
              pcf_hub_quote(session, type));
    pcf_hint(p->diags, "use a newer version of pcf, because this version can upload only to 'azure' and 'google'");
    return PCF_ERR_IO;
}

static pcf_status read_complete_link(publishing *p)
{
    pcf_hub_session *session = &p->session;
    PCF_TRY(pcf_hub_link(&p->complete_link, session, "/iModel/_links/complete/href", "'complete' link", p->diags));
    if (pcf_url_same_origin(p->complete_link, pcf_http_client_url(session->client)))
        return PCF_OK;
    pcf_error(p->diags, PCF_DIAG_PUBLISH_BAD_REPLY, NULL,
              "the 'complete' link of the hub has a different scheme, host or port than --api-url");
    pcf_hint(p->diags, "set --api-url to the address of the hub itself, because pcf sends the token only there");
    return PCF_ERR_IO;
}

/* Completing and waiting. */

static pcf_status ask_state(const char **out, publishing *p, pcf_diags *diags)
{
    pcf_hub_session *session = &p->session;
    PCF_TRY(pcf_hub_send(session, pcf_buf_text(&p->state_url), &(pcf_http_call){0}, "ask whether the iModel is ready",
                         diags));
    *out = pcf_hub_member(session, "/baselineFile/state");
    return (*out)[0] ? PCF_OK : pcf_hub_bad_reply(session, "state of the file", diags);
}

/* The hub may refuse a repeated request because the first one, whose reply was lost, has worked. */
static pcf_status confirm_by_state(publishing *p)
{
    const char *state = "";
    pcf_diags *unheard = pcf_diags_new();
    pcf_status status = unheard ? ask_state(&state, p, unheard) : PCF_ERR_NOMEM;
    pcf_diags_free(unheard);
    if (status != PCF_OK)
        return status == PCF_ERR_CANCELLED ? status : PCF_ERR_IO;
    bool has_file = strcmp(state, "waitingForFile") != 0;
    p->imodel->state = has_file ? PCF_HUB_PROCESSING : PCF_HUB_EMPTY;
    return has_file ? PCF_OK : PCF_ERR_IO;
}

static pcf_status complete(publishing *p)
{
    const pcf_http_reply *reply = &p->session.reply;
    const pcf_http_call call = {.post = "{}", .headers = json_headers};
    pcf_diags *found = pcf_diags_new();
    if (!found)
        return pcf_nomem(p->diags);
    pcf_status status = pcf_hub_send(&p->session, p->complete_link, &call, "complete the upload", found);
    if (reply->was_sent || reply->attempts > 1)
        p->imodel->state = PCF_HUB_PROCESSING;
    if (status == PCF_ERR_IO)
        status = confirm_by_state(p);
    if (status != PCF_OK)
        pcf_diags_merge(p->diags, found);
    pcf_diags_free(found);
    return status;
}

static pcf_status rejected(publishing *p, const char *state)
{
    p->imodel->state = PCF_HUB_FAILED;
    pcf_error(p->diags, PCF_DIAG_PUBLISH_FILE_REJECTED, NULL, "the hub cannot use the file: it reports the state '%s'",
              pcf_hub_quote(&p->session, state));
    pcf_hint(p->diags, strcmp(state, "fileIsBriefcase") == 0
                           ? "publish a snapshot of the file, made with SnapshotDb.createFrom in iTwin.js"
                           : "give the id of the iModel to Bentley's support, because the hub gives no reason");
    return PCF_ERR_IO;
}

static pcf_status poll_until_ready(publishing *p)
{
    for (int64_t ms = FIRST_PAUSE_MS;; ms = ms * 2 < LONGEST_PAUSE_MS ? ms * 2 : LONGEST_PAUSE_MS) {
        const char *state = "";
        PCF_TRY(ask_state(&state, p, p->diags));
        if (strcmp(state, "initialized") == 0) {
            p->imodel->state = PCF_HUB_READY;
            return PCF_OK;
        }
        if (strcmp(state, "waitingForFile") != 0 && strcmp(state, "initializationScheduled") != 0)
            return rejected(p, state);
        if (!pcf_http_pause(&p->session.host, ms))
            return PCF_ERR_CANCELLED;
    }
}

static pcf_status wait_until_ready(publishing *p)
{
    pcf_hub_session *session = &p->session;
    session->deadline = pcf_http_now() + session->options->timeout;
    pcf_status status = poll_until_ready(p);
    if (status != PCF_ERR_CANCELLED || !session->is_late)
        return status;
    pcf_error(p->diags, PCF_DIAG_PUBLISH_TIMEOUT, NULL, "the hub has not finished with the file after %g seconds",
              session->options->timeout);
    pcf_hint(p->diags, "give a larger --timeout the next time that you publish a file of this size");
    return PCF_ERR_IO;
}

static pcf_status run(publishing *p)
{
    PCF_TRY(create(p));
    PCF_TRY(read_id(p));
    PCF_TRY(read_upload_link(p));
    PCF_TRY(read_complete_link(p));
    p->session.phase = "upload";
    PCF_TRY(p->upload(&p->session, p->upload_link, p->file, p->diags));
    p->session.phase = "wait";
    PCF_TRY(complete(p));
    return wait_until_ready(p);
}

pcf_status pcf_hub_publish(pcf_hub_imodel *out, const pcf_publish_options *options, const pcf_text_file *file,
                           pcf_diags *diags)
{
    publishing p = {.imodel = out, .file = file, .diags = diags};
    *out = (pcf_hub_imodel){PCF_HUB_NOTHING};
    pcf_status status = pcf_hub_open(&p.session, options, diags);
    if (status == PCF_OK)
        status = run(&p);
    pcf_hub_close(&p.session);
    pcf_buf_free(&p.state_url);
    return status;
}
