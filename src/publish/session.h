/* Requests to the hub and its storage, through the loaders' HTTP client, with failures in the words of `pcf publish`.
 *
 * No redirect is followed. What a server says is shown only through pcf_http_quote(). A failed request is PCF_ERR_IO.
 */
#ifndef PCF_PUBLISH_SESSION_H
#define PCF_PUBLISH_SESSION_H

#include "publish/options.h"
#include "source/formats/http/client.h"

typedef struct pcf_hub_session {
    const pcf_publish_options *options;
    pcf_arena arena;
    pcf_source_settings settings;
    pcf_source_host host;
    pcf_source_address address;
    pcf_http_client *client;
    pcf_http_reply reply; /**< The last one. */
    pcf_buf member;
    const char *phase;             /**< For progress, */
    const pcf_http_upload *upload; /**< with the part of the file that is on its way, if there is one. */
    double deadline;               /**< By pcf_http_now(), or 0. Past it, all ends as if the caller had cancelled, */
    bool is_late;                  /**< and this is set. */
} pcf_hub_session;

/** Sends nothing. `session` must not move, and needs closing even if this fails. */
pcf_status pcf_hub_open(pcf_hub_session *session, const pcf_publish_options *options, pcf_diags *diags);
void pcf_hub_close(pcf_hub_session *session);

/** Make a request, and require a status of success. `step` completes "cannot ...", as "create the iModel" does. */
pcf_status pcf_hub_send(pcf_hub_session *session, const char *url, const pcf_http_call *call, const char *step,
                        pcf_diags *diags);

/** The text at a JSON pointer in the last reply, until the next call; empty if there is none. */
const char *pcf_hub_member(pcf_hub_session *session, const char *pointer);
/** The link at a JSON pointer in the last reply, if it is fit to be followed. It lasts as long as the session. */
pcf_status pcf_hub_link(const char **out, pcf_hub_session *session, const char *pointer, const char *name,
                        pcf_diags *diags);
/** A server's text without secrets. It lasts as long as the session, and is empty when out of memory. */
const char *pcf_hub_quote(pcf_hub_session *session, const char *text);

/** Report that the last reply has no `name` that we can use. */
pcf_status pcf_hub_bad_reply(const pcf_hub_session *session, const char *name, pcf_diags *diags);

#endif
