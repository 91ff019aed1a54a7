/* Whether a read is whole. A `paging` that is missing or mistaken looks just like a last page, but for what the pages
 * say. */
#include <inttypes.h>

#include "base/number.h"
#include "source/formats/api/paged_read.h"
#include "source/sink.h"

static void set_total(pcf_paged_read *read, pcf_sign total)
{
    pcf_buf_clear(&read->total_where);
    pcf_buf_puts(&read->total_where, total.where);
    read->total = total;
    read->total.where = pcf_buf_text(&read->total_where);
}

/* Some servers count the rows of the page, or those that are left, or give 0 after the first page. */
static void note_total(pcf_paged_read *read, pcf_sign total)
{
    int64_t earlier_rows = read->rows - read->page_rows;
    int64_t known = read->total.count;
    if (total.weight <= PCF_WEAK || read->total.weight <= PCF_WEAK) {
        if (total.weight > read->total.weight || (total.weight == read->total.weight && total.count > known))
            set_total(read, total);
        return;
    }
    if (total.count == known || total.count == 0 || total.count == known - earlier_rows ||
        (total.count == read->page_rows && known <= earlier_rows))
        return;
    read->has_shifted = true;
    set_total(read, total);
}

static pcf_status read_said_total(pcf_paged_read *read)
{
    const char *pointer = read->route.paging.total;
    pcf_sign total = {PCF_PLAIN, pointer};
    bool found = false;
    PCF_TRY(pcf_paged_read_text(&found, read, pointer));
    if (pcf_parse_int(&total.count, read->text.data, read->text.size)) {
        if (total.count >= 0)
            note_total(read, total);
        return PCF_OK;
    }
    if (!found && read->number > 1)
        return PCF_OK;
    pcf_error(read->diags, PCF_DIAG_HTTP_BAD_TOTAL, &read->place, "page %" PRId64 " has no whole number at '%s'",
              read->number, pointer);
    pcf_hint(read->diags, "check 'total' under 'paging', which must be a JSON pointer such as /meta/total");
    return PCF_ERR_SOURCE;
}

static void doubt_for_complaint(pcf_paged_read *read)
{
    pcf_buf quote = {0};
    pcf_page_quote(&quote, read->page, &read->resource->asker);
    pcf_sink_doubt(read->sink, read->diags, "page %" PRId64 " contains both rows and an error%s", read->number,
                   pcf_buf_text(&quote));
    pcf_buf_free(&quote);
}

pcf_status pcf_verdict_note_page(pcf_paged_read *read)
{
    read->all_rows += pcf_envelope_row_count(&read->page->envelope);
    read->is_owed = read->page_rows == 0 && (read->is_owed || read->signs.of[PCF_SIGN_MORE].weight > PCF_WEAK);
    if (read->page->has_complaint && read->route.paging.kind != PCF_PAGING_NONE && !read->sink->table.doubt)
        doubt_for_complaint(read);
    if (read->page_rows == 0 && read->number > 1)
        return PCF_OK;
    if (read->route.paging.total)
        PCF_TRY(read_said_total(read));
    else
        note_total(read, read->signs.of[PCF_SIGN_TOTAL]);
    return read->total_where.failed ? pcf_nomem(read->diags) : PCF_OK;
}

pcf_status pcf_verdict_note_count(pcf_paged_read *read, int64_t count)
{
    if (count < 0)
        return PCF_OK;
    read->has_shifted |= read->has_count && count != read->total.count;
    read->has_count = true;
    set_total(read, (pcf_sign){PCF_STRONG, "the service", .count = count});
    return read->total_where.failed ? pcf_nomem(read->diags) : PCF_OK;
}

pcf_status pcf_verdict_ask_count(pcf_paged_read *read)
{
    int64_t count = -1;
    PCF_TRY(pcf_route_count(&count, &read->route, read->resource, read->diags));
    return pcf_verdict_note_count(read, count);
}

/* An offset of 1 is how some servers number their first row. */
static int64_t rows_passed(const pcf_paged_read *read)
{
    const pcf_paging *paging = &read->route.paging;
    bool skips = paging->kind != PCF_PAGING_PAGE && !paging->total && (read->by_dialect || paging->start > 1);
    return read->rows + (skips ? paging->start : 0);
}

bool pcf_verdict_is_below_total(const pcf_paged_read *read)
{
    return read->total.weight > PCF_WEAK && read->total.count > rows_passed(read);
}

/* In a reply with several tables, the total may be of them all, or of another. */
static bool is_total_of_others(const pcf_paged_read *read)
{
    const pcf_envelope *envelope = &read->page->envelope;
    int64_t total = read->total.count;
    if (read->dialect || read->route.paging.total || read->route.paging.items || envelope->arrays.count < 2)
        return false;
    size_t generic = 0;
    bool is_of_one = false;
    for (size_t i = 0; i < envelope->arrays.count; i++) {
        const pcf_member *array = pcf_envelope_find(envelope, envelope->arrays.at[i]);
        generic += pcf_envelope_is_generic(envelope->arrays.at[i]);
        is_of_one |= array && array->count == total && !pcf_envelope_is_metadata(array->pointer);
    }
    if (generic == 1 && pcf_envelope_is_generic(read->items))
        return false;
    return is_of_one || total == read->all_rows || total == read->all_rows - read->rows;
}

/* A sign that says that rows are missing. */
typedef struct objection {
    pcf_sign sign;
    const char *reason;
} objection;

static void object(objection *worst, pcf_sign sign, const char *reason)
{
    if (sign.weight > worst->sign.weight)
        *worst = (objection){sign, reason};
}

/* The last page of an offset or a cursor may still lead on, to a page that would be empty. */
static bool may_lead_on(const pcf_paged_read *read)
{
    return pcf_route_is_counted(&read->route) || read->route.paging.total ||
           (read->page_rows == 0 && !read->is_unsaid) ||
           (read->dialect && read->dialect->paging.kind == PCF_PAGING_OFFSET && read->total.weight > PCF_WEAK);
}

static objection worst_objection(const pcf_paged_read *read)
{
    static const char more[] = "says that there are more rows";
    const pcf_sign *signs = read->signs.of;
    const pcf_route *route = &read->route;
    bool is_at_limit = route->limit > 0 && read->rows >= route->limit && read->dialect && read->dialect->limit_param;
    objection worst = {0};
    if (read->total.count > rows_passed(read) && !is_at_limit && !is_total_of_others(read))
        object(&worst, read->total, "gives a higher total");
    if (route->paging.kind == PCF_PAGING_NONE)
        return route->paging.total ? worst : (objection){0};
    object(&worst, signs[PCF_SIGN_MORE], more);
    if (may_lead_on(read))
        return worst;
    object(&worst, signs[PCF_SIGN_LINK], more);
    object(&worst, signs[PCF_SIGN_CURSOR], more);
    if (signs[PCF_SIGN_PAGES].count > read->number)
        object(&worst, signs[PCF_SIGN_PAGES], "gives a higher number of pages");
    return worst;
}

static bool asks_for_part(pcf_paged_read *read)
{
    const pcf_paging *paging = &read->route.paging;
    return !read->resource->is_said && (pcf_url_asks_for_part(pcf_buf_text(&read->route.url), read->rows) ||
                                        (paging->kind == PCF_PAGING_PAGE && paging->start > 1));
}

static pcf_status refuse(const pcf_paged_read *read, objection worst)
{
    pcf_error(read->diags, PCF_DIAG_HTTP_INCOMPLETE, &read->place, "the pages ended after %" PRId64 " row%s, but %s %s",
              read->rows, read->rows == 1 ? "" : "s", worst.sign.where, worst.reason);
    if (read->resource->is_said || read->has_shifted)
        pcf_hint(read->diags, "run the job again, because the table may have changed while pcf was reading it");
    else if (read->dialect)
        pcf_hint(read->diags, "set 'paging: %s', or set 'paging: none' if the first reply contains all the rows",
                 read->dialect->name);
    pcf_hint(read->diags,
             "set 'paging' to match the API, or set 'paging: none' if the first reply contains all the rows");
    return PCF_ERR_SOURCE;
}

/* A service that pages by links or cursors tells that a page is the last by having none. */
static bool may_be_first_page(const pcf_paged_read *read)
{
    int64_t size = read->resource->asker.connection->settings->paging.size;
    bool is_full = pcf_is_usual_page_size(read->rows) || (size > 0 && read->rows == size);
    bool is_said_to_end = read->signs.says_last || read->total.weight > PCF_WEAK ||
                          read->signs.of[PCF_SIGN_PAGES].weight > PCF_WEAK ||
                          (read->dialect && read->dialect->paging.kind != PCF_PAGING_OFFSET);
    return read->is_unsaid && read->route.paging.kind != PCF_PAGING_NONE && read->number == 1 && is_full &&
           !is_said_to_end;
}

static void weigh_doubts(pcf_paged_read *read, objection worst)
{
    pcf_sink *sink = read->sink;
    if (read->has_shifted) {
        pcf_warn(read->diags, PCF_DIAG_HTTP_DOUBTFUL, &read->place,
                 "the total number of rows changed between pages, so a row may be missing");
        pcf_hint(read->diags, "run the job again, at a time when the table is not being changed");
        sink->table.doubt = PCF_SHIFTED;
    } else if (worst.sign.weight > PCF_WEAK || (worst.sign.weight && read->is_unsaid)) {
        pcf_sink_doubt(sink, read->diags, "%" PRId64 " %s read, but %s %s", read->rows,
                       read->rows == 1 ? "row was" : "rows were", worst.sign.where, worst.reason);
    } else if (read->is_owed && read->has_features && read->total.weight <= PCF_WEAK) {
        pcf_sink_doubt(sink, read->diags,
                       "an empty page said that there are more rows, but the server sent no more rows");
    } else if (read->ends_blindly || may_be_first_page(read)) {
        pcf_sink_doubt(sink, read->diags, "the reply has exactly %" PRId64 " row%s, so it may be only the first page",
                       read->rows, read->rows == 1 ? "" : "s");
    }
}

pcf_status pcf_verdict_give(pcf_paged_read *read)
{
    if (read->has_count && (read->number > 1 || pcf_verdict_is_below_total(read)))
        PCF_TRY(pcf_verdict_ask_count(read));
    objection worst = worst_objection(read);
    if (worst.sign.weight == PCF_PLAIN || (worst.sign.weight == PCF_STRONG && !asks_for_part(read)))
        return refuse(read, worst);
    weigh_doubts(read, worst);
    return PCF_OK;
}
