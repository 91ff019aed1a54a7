/* One reply of an API. */
#ifndef PCF_SOURCE_FORMATS_API_PAGE_H
#define PCF_SOURCE_FORMATS_API_PAGE_H

#include "source/formats/api/envelope.h"
#include "source/formats/http/client.h"

enum { PCF_NO_CONTENT = 204 };

/** Who asks, and what for. */
typedef struct pcf_asker {
    const pcf_source_address *connection;
    pcf_http_client *client;
    const char *name; /**< The entity, for messages; may be NULL. */
} pcf_asker;

/** Zero-initialise; it can be used for one request after another. */
typedef struct pcf_page {
    pcf_http_reply reply;
    /* Once it is surveyed. */
    pcf_json_document document;
    pcf_envelope envelope;
    bool has_complaint; /**< It reports an error beside its rows. */
} pcf_page;

static inline pcf_place pcf_asker_place(const pcf_asker *asker)
{
    return (pcf_place){.file = asker->connection->shown, .entity = asker->name};
}

/** Request `url`. Any complete reply will do. */
pcf_status pcf_page_get(pcf_page *page, const pcf_asker *asker, pcf_buf *url, pcf_diags *diags);

/** Read its envelope; or report that it is a refusal, no JSON, or an error in place of rows. `what` was asked for. */
pcf_status pcf_page_survey(pcf_page *page, const pcf_asker *asker, const char *what, pcf_diags *diags);

/** Do both, for a page that the job can do without: if it is of no use, `*is_good` is false and nothing is reported. */
pcf_status pcf_page_try(bool *is_good, pcf_page *page, const pcf_asker *asker, pcf_buf *url, pcf_diags *diags);

/** Append `: ` and the server's words, if it has any, without the secrets that they may echo. */
void pcf_page_quote(pcf_buf *out, const pcf_page *page, const pcf_asker *asker);

/** Accepts a page that has been freed. */
void pcf_page_free(pcf_page *page);

#endif
