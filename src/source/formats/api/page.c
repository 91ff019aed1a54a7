/* Getting a reply, and making sure that it is no error. */
#include "source/formats/api/page.h"

#include "source/formats/api/complaint.h"
#include "source/formats/api/dialect.h"
#include "source/formats/http/download.h"

enum { PARTIAL_CONTENT = 206, LARGEST_COMPLAINT = 1 << 16, EXPIRED_TOKEN = 498 };

static pcf_status read_envelope(pcf_page *page, const pcf_asker *asker, pcf_diags *diags)
{
    bool is_empty = page->reply.status == PCF_NO_CONTENT;
    page->document = (pcf_json_document){.bytes = is_empty ? "[]" : pcf_buf_text(&page->reply.body),
                                         .size = is_empty ? 2 : page->reply.body.size,
                                         .shown = asker->connection->shown,
                                         .encoding = asker->connection->settings->encoding};
    pcf_status status = pcf_envelope_read(&page->envelope, &page->document, NULL, diags);
    if (status != PCF_OK)
        pcf_envelope_free(&page->envelope);
    return status;
}

/* The envelope stays empty unless the body is a short JSON text, as an error is. */
static pcf_status request(pcf_page *page, const pcf_asker *asker, const char *url, pcf_diags *diags)
{
    const pcf_place place = pcf_asker_place(asker);
    pcf_envelope_free(&page->envelope);
    PCF_TRY(pcf_http_get(&page->reply, asker->client, url, &place, diags));
    if (page->reply.body.size > LARGEST_COMPLAINT)
        return PCF_OK;
    pcf_diags *ignored = pcf_diags_new();
    pcf_status status = ignored ? read_envelope(page, asker, ignored) : PCF_ERR_NOMEM;
    pcf_diags_free(ignored);
    return status == PCF_ERR_NOMEM ? pcf_nomem(diags) : PCF_OK;
}

/* ArcGIS tells of an expired token within a reply of status 200. */
pcf_status pcf_page_get(pcf_page *page, const pcf_asker *asker, pcf_buf *url, pcf_diags *diags)
{
    int64_t code = 0;
    PCF_TRY(url->failed ? pcf_nomem(diags) : request(page, asker, pcf_buf_text(url), diags));
    bool has_expired =
        pcf_member_count(&code, pcf_envelope_find(&page->envelope, "/error/code")) && code == EXPIRED_TOKEN;
    return has_expired && !page->reply.is_foreign && pcf_http_renew(asker->client)
               ? request(page, asker, pcf_buf_text(url), diags)
               : PCF_OK;
}

void pcf_page_quote(pcf_buf *out, const pcf_page *page, const pcf_asker *asker)
{
    pcf_buf said = {0};
    pcf_complaint_describe(&said, &page->envelope);
    if (said.size > 0) {
        pcf_buf_puts(out, ": ");
        pcf_http_quote(out, asker->client, said.data, said.size);
    }
    pcf_buf_free(&said);
}

static pcf_status add_quote(const pcf_page *page, const pcf_asker *asker, pcf_diags *diags)
{
    pcf_buf quote = {0};
    pcf_page_quote(&quote, page, asker);
    pcf_diag_extend(diags, pcf_buf_text(&quote));
    pcf_buf_free(&quote);
    return PCF_ERR_SOURCE;
}

static pcf_status report_complaint(const pcf_page *page, const pcf_asker *asker, const char *what, pcf_diags *diags)
{
    const pcf_place place = pcf_asker_place(asker);
    const pcf_names *arrays = &page->envelope.arrays;
    bool has_array = arrays->count > 0 && !pcf_envelope_is_metadata(arrays->at[0]);
    if (pcf_envelope_row_count(&page->envelope) > 0)
        pcf_error(diags, PCF_DIAG_HTTP_INCOMPLETE, &place, "%s contains both rows and an error", what);
    else
        pcf_error(diags, PCF_DIAG_HTTP_NO_ROWS, &place, "%s contains an error and no %s", what,
                  has_array ? "rows" : "array of rows");
    pcf_hint(diags, "check the credentials, and check the query in 'url' or 'from'");
    return add_quote(page, asker, diags);
}

static bool is_whole(const pcf_http_reply *reply, const pcf_paging *paging)
{
    bool is_counted = paging->kind == PCF_PAGING_PAGE || paging->kind == PCF_PAGING_OFFSET;
    return reply->status == 200 || reply->status == 203 || reply->status == PCF_NO_CONTENT ||
           (reply->status == PARTIAL_CONTENT && is_counted);
}

/* An error in JSON is quoted, whatever the URL made it out to be. */
static pcf_status check_is_data(const pcf_page *page, const pcf_asker *asker, const pcf_place *place, pcf_diags *diags)
{
    bool has_complaint =
        page->envelope.members.count > 0 && pcf_complaint_is_in(&page->envelope, asker->connection->settings);
    return has_complaint ? PCF_OK : pcf_download_check_page(&page->reply, asker->connection, place, diags);
}

pcf_status pcf_page_survey(pcf_page *page, const pcf_asker *asker, const char *what, pcf_diags *diags)
{
    const pcf_source_settings *settings = asker->connection->settings;
    const pcf_place place = pcf_asker_place(asker);
    if (!is_whole(&page->reply, &settings->paging)) {
        pcf_http_refused(&page->reply, what, &place, diags);
        return add_quote(page, asker, diags);
    }
    PCF_TRY(check_is_data(page, asker, &place, diags));
    if (page->envelope.members.count == 0)
        PCF_TRY(read_envelope(page, asker, diags));
    page->has_complaint = pcf_complaint_is_in(&page->envelope, settings);
    bool is_fatal = page->has_complaint && (pcf_envelope_row_count(&page->envelope) == 0 ||
                                            pcf_dialect_of_kind(settings->paging.kind) || pcf_dialect_of_rows(page));
    return is_fatal ? report_complaint(page, asker, what, diags) : PCF_OK;
}

pcf_status pcf_page_try(bool *is_good, pcf_page *page, const pcf_asker *asker, pcf_buf *url, pcf_diags *diags)
{
    pcf_diags *problems = pcf_diags_new();
    pcf_status status = problems ? pcf_page_get(page, asker, url, problems) : PCF_ERR_NOMEM;
    if (status == PCF_OK)
        status = pcf_page_survey(page, asker, "a page", problems);
    pcf_diags_free(problems);
    *is_good = status == PCF_OK;
    if (status == PCF_ERR_NOMEM)
        return pcf_nomem(diags);
    return status == PCF_ERR_CANCELLED ? status : PCF_OK;
}

void pcf_page_free(pcf_page *page)
{
    pcf_http_reply_free(&page->reply);
    pcf_envelope_free(&page->envelope);
    *page = (pcf_page){0};
}
