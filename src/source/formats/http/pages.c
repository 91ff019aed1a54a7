/* Going from page to page. */
#include "source/formats/http/pages.h"

#include <inttypes.h>
#include <xxhash.h>

#include "base/map.h"
#include "base/number.h"
#include "source/formats/http/download.h"
#include "source/formats/http/envelope.h"
#include "source/formats/http/url.h"
#include "source/sink.h"

enum { MAX_PAGES = 1000000, MAX_EMPTY_PAGES = 1000, NO_CONTENT = 204, PARTIAL_CONTENT = 206 };

typedef struct walk {
    pcf_resource *resource;
    const pcf_paging *paging;
    const char *items;
    bool is_only_table; /* Then a count in a reply is of these rows, and they change from page to page. */
    pcf_place place;
    pcf_diags *diags;
    pcf_http_reply *page; /* The resource's first, or `later`. */
    pcf_http_reply later;
    pcf_json_document document;
    int64_t number, rows, page_rows, empty_pages;
    int64_t total; /* As the last page gave it, or -1. */
    pcf_buf next_url, text;
    pcf_idmap seen; /* Hashes of the URLs and rows of earlier pages, to their numbers. */
} walk;

static bool is_counted(const pcf_paging *paging)
{
    return paging->kind == PCF_PAGING_PAGE || paging->kind == PCF_PAGING_OFFSET;
}

static const char *parameter_name(const pcf_paging *paging)
{
    if (paging->param)
        return paging->param;
    if (paging->kind == PCF_PAGING_CURSOR)
        return "cursor";
    return paging->kind == PCF_PAGING_PAGE ? "page" : "offset";
}

static void set_number(pcf_buf *url, const char *name, int64_t number)
{
    char text[PCF_NUMBER_SIZE];
    pcf_format_int(text, number);
    pcf_url_set_parameter(url, name, text);
}

/* The URL of the page that follows `pages` pages with `rows` rows, less any cursor. */
static void page_url(pcf_buf *out, pcf_resource *resource, int64_t pages, int64_t rows)
{
    const pcf_paging *paging = &resource->connection->settings->paging;
    bool by_page = paging->kind == PCF_PAGING_PAGE;
    uint64_t start = (uint64_t)(paging->has_start ? paging->start : by_page);
    pcf_buf_clear(out);
    pcf_buf_puts(out, pcf_buf_text(&resource->url));
    if (is_counted(paging))
        set_number(out, parameter_name(paging), (int64_t)(start + (uint64_t)(by_page ? pages : rows)));
    if (paging->size > 0)
        set_number(out, paging->size_param ? paging->size_param : "limit", paging->size);
}

pcf_status pcf_resource_start(pcf_resource *resource, pcf_diags *diags)
{
    const pcf_place place = {.file = resource->connection->shown, .entity = resource->name};
    pcf_buf url = {0};
    page_url(&url, resource, 0, 0);
    pcf_status status = url.failed || resource->url.failed
                            ? pcf_nomem(diags)
                            : pcf_http_get(&resource->first, resource->client, pcf_buf_text(&url), &place, diags);
    pcf_buf_free(&url);
    return status;
}

static bool is_whole_page(const pcf_resource *resource, const pcf_http_reply *page)
{
    return page->status == 200 || page->status == 203 || page->status == NO_CONTENT ||
           (page->status == PARTIAL_CONTENT && is_counted(&resource->connection->settings->paging));
}

static pcf_json_document document_of(const pcf_resource *resource, pcf_http_reply *page)
{
    bool is_empty = page->status == NO_CONTENT;
    return (pcf_json_document){.bytes = is_empty ? "[]" : pcf_buf_text(&page->body),
                               .size = is_empty ? 2 : page->body.size,
                               .shown = resource->connection->shown,
                               .encoding = resource->connection->settings->encoding};
}

pcf_status pcf_resource_has_object(bool *out, pcf_resource *resource, const char *pointer, pcf_diags *diags)
{
    pcf_json_document document = document_of(resource, &resource->first);
    return pcf_json_has_object(out, &document, pointer, diags);
}

static pcf_status read_text(bool *found, walk *w, const char *pointer)
{
    pcf_buf_clear(&w->text);
    PCF_TRY(pcf_json_scalar(found, &w->text, &w->document, pointer, w->diags));
    return w->text.failed ? pcf_nomem(w->diags) : PCF_OK;
}

/* Fail if an earlier page had the same `text`, its URL or its rows. */
static pcf_status check_new(walk *w, const pcf_buf *text, int64_t number)
{
    int64_t hash = (int64_t)(XXH3_64bits(text->data, text->size) | 1U);
    int64_t earlier = pcf_idmap_get(&w->seen, hash);
    if (!earlier)
        return pcf_idmap_put(&w->seen, hash, number) ? PCF_OK : pcf_nomem(w->diags);
    pcf_error(w->diags, PCF_DIAG_HTTP_REPEATED_PAGE, &w->place, "page %" PRId64 " repeats page %" PRId64, number,
              earlier);
    pcf_hint(w->diags, "check `paging`: the server may not know its `param`, or may need `total` to end");
    return PCF_ERR_SOURCE;
}

/* Where a reply holds several tables, a page may lack one of them. A page with none is some other kind of answer. */
static pcf_status check_absent(const walk *w, const pcf_names *arrays)
{
    bool is_named_table = !w->paging->items && !pcf_envelope_is_generic(w->items);
    if (w->page->status == NO_CONTENT || (arrays->count > 0 && is_named_table))
        return PCF_OK;
    pcf_error(w->diags, PCF_DIAG_HTTP_NO_ROWS, &w->place, "page %" PRId64 " has no array of rows%s%s", w->number,
              w->items[0] ? " at " : "", w->items);
    pcf_hint(w->diags, "check `items` in `paging`, and whether the server sent an error in place of the page");
    return PCF_ERR_SOURCE;
}

/* Only an array counts: a null or an object in its place is how servers report an error with status 200. */
static pcf_status find_rows(bool *here, walk *w)
{
    pcf_arena arena = {0};
    pcf_names arrays = w->number == 1 ? w->resource->arrays : (pcf_names){0};
    pcf_status status = w->number == 1 ? PCF_OK : pcf_envelope_arrays(&arrays, &arena, &w->document, w->diags);
    for (size_t i = 0; i < arrays.count; i++)
        *here |= strcmp(arrays.at[i], w->items) == 0;
    if (status == PCF_OK && !*here)
        status = check_absent(w, &arrays);
    pcf_arena_free(&arena);
    return status;
}

static pcf_status take_rows(bool *found, walk *w, pcf_sink *sink)
{
    bool here = false;
    int64_t before = w->rows;
    w->document = document_of(w->resource, w->page);
    if (sink->keyed)
        PCF_TRY(pcf_json_has_object(&here, &w->document, w->items, w->diags));
    if (!here)
        PCF_TRY(find_rows(&here, w));
    if (here)
        PCF_TRY(pcf_json_feed(&here, &w->rows, &w->document, w->items, sink, w->diags));
    *found |= here || w->page->status == NO_CONTENT;
    w->page_rows = w->rows - before;
    w->empty_pages = w->page_rows > 0 ? 0 : w->empty_pages + 1;
    return PCF_OK;
}

static pcf_status read_total(walk *w)
{
    bool found = false;
    if (!w->paging->total || (w->page_rows == 0 && w->number > 1))
        return PCF_OK;
    PCF_TRY(read_text(&found, w, w->paging->total));
    if (pcf_parse_int(&w->total, w->text.data, w->text.size) || (!found && w->number > 1))
        return PCF_OK;
    pcf_error(w->diags, PCF_DIAG_HTTP_BAD_TOTAL, &w->place, "page %" PRId64 " has no whole number at '%s'", w->number,
              w->paging->total);
    pcf_hint(w->diags, "check `total` in `paging`, a JSON pointer such as /meta/total");
    return PCF_ERR_SOURCE;
}

static pcf_status follow(bool *more, walk *w, pcf_buf *link)
{
    *more = link->size > 0 && strcmp(pcf_buf_text(link), "false") != 0;
    return *more ? pcf_http_follow(&w->next_url, w->resource->client, w->page, pcf_buf_text(link), &w->place, w->diags)
                 : PCF_OK;
}

/* With nothing said, a link in the header or in a usual member of the body is followed. */
static pcf_status follow_any_link(bool *more, walk *w)
{
    const char *pointer = NULL;
    if (w->page->next.size > 0 || w->paging->kind == PCF_PAGING_LINK)
        return follow(more, w, &w->page->next);
    PCF_TRY(pcf_envelope_clue(&pointer, &w->text, &w->document, PCF_CLUE_NEXT, w->diags));
    const char *link = pcf_buf_text(&w->text);
    bool is_url = pointer && (link[0] == '/' || link[0] == '?' || strstr(link, "://"));
    return is_url ? follow(more, w, &w->text) : PCF_OK;
}

static pcf_status follow_cursor(bool *more, walk *w)
{
    const char *cursor = pcf_buf_text(&w->text);
    page_url(&w->next_url, w->resource, 0, 0);
    pcf_url_set_parameter(&w->next_url, parameter_name(w->paging), cursor);
    /* Some servers mark the end by an empty page that gives its own cursor again. */
    bool stands_still = w->page_rows == 0 && strcmp(pcf_buf_text(&w->next_url), pcf_buf_text(&w->page->url)) == 0;
    *more = cursor[0] && strcmp(cursor, "false") != 0 && !stands_still;
    return PCF_OK;
}

/* A short page is not taken for the last, since a server may cap the size without saying so. */
static pcf_status find_next(bool *more, walk *w)
{
    const pcf_paging *paging = w->paging;
    bool found = false;
    *more = false;
    if (paging->kind == PCF_PAGING_NONE)
        return PCF_OK;
    if (is_counted(paging)) {
        *more = w->page_rows > 0 && (w->total < 0 || w->rows < w->total);
        page_url(&w->next_url, w->resource, w->number, w->rows);
        return PCF_OK;
    }
    if (paging->kind == PCF_PAGING_LINK || (paging->kind == PCF_PAGING_UNSAID && !paging->next))
        return follow_any_link(more, w);
    PCF_TRY(read_text(&found, w, paging->next ? paging->next : "/next"));
    return paging->kind == PCF_PAGING_CURSOR ? follow_cursor(more, w) : follow(more, w, &w->text);
}

static pcf_status incomplete(const walk *w, const char *reason, const char *where)
{
    pcf_error(w->diags, PCF_DIAG_HTTP_INCOMPLETE, &w->place, "paging ended after %" PRId64 " rows, but %s %s", w->rows,
              where, reason);
    pcf_hint(w->diags, "set `paging` to match the API; `paging: none` takes the first reply as the whole");
    return PCF_ERR_SOURCE;
}

static bool exceeds_rows(const walk *w, const pcf_buf *total)
{
    int64_t count = 0;
    return pcf_parse_int(&count, total->data, total->size) && count > w->rows;
}

/* A `paging` that is missing or mistaken looks just like a last page, but for what that page says. */
static pcf_status check_complete(walk *w)
{
    const char *pointer = NULL;
    if (w->total > w->rows)
        return incomplete(w, "counts more", w->paging->total);
    if (w->paging->kind == PCF_PAGING_NONE || w->total >= 0)
        return PCF_OK;
    if (!is_counted(w->paging) && w->page_rows > 0) {
        PCF_TRY(pcf_envelope_clue(&pointer, &w->text, &w->document, PCF_CLUE_NEXT, w->diags));
        if (pointer || w->page->next.size > 0)
            return incomplete(w, "says that there are more", pointer ? pointer : "the Link header");
    }
    if (!w->is_only_table)
        return PCF_OK;
    if (exceeds_rows(w, &w->page->total))
        return incomplete(w, "counts more", "the X-Total-Count header");
    PCF_TRY(pcf_envelope_clue(&pointer, &w->text, &w->document, PCF_CLUE_TOTAL, w->diags));
    return pointer && exceeds_rows(w, &w->text) ? incomplete(w, "counts more", pointer) : PCF_OK;
}

static pcf_status turn_page(walk *w)
{
    if (w->number >= MAX_PAGES || w->empty_pages >= MAX_EMPTY_PAGES) {
        pcf_error(w->diags, PCF_DIAG_HTTP_LIMIT, &w->place, "paging has not ended after %" PRId64 " pages", w->number);
        pcf_hint(w->diags, "check `paging`, or ask for larger pages with its `size`");
        return PCF_ERR_SOURCE;
    }
    if (w->next_url.failed)
        return pcf_nomem(w->diags);
    PCF_TRY(check_new(w, &w->next_url, ++w->number));
    w->page = &w->later;
    PCF_TRY(pcf_http_get(w->page, w->resource->client, pcf_buf_text(&w->next_url), &w->place, w->diags));
    if (is_whole_page(w->resource, w->page))
        return PCF_OK;
    char what[sizeof "page " + PCF_NUMBER_SIZE] = "page ";
    pcf_format_int(what + strlen(what), w->number);
    return pcf_http_refused(w->page, what, &w->place, w->diags);
}

static pcf_status read_pages(bool *found, walk *w, pcf_sink *sink)
{
    PCF_TRY(check_new(w, &w->page->url, w->number));
    for (;;) {
        bool more = false;
        bool has_rows = false;
        PCF_TRY(take_rows(found, w, sink));
        PCF_TRY(read_total(w));
        PCF_TRY(find_next(&more, w));
        if (w->page_rows > 0 && (more || w->number > 1)) {
            PCF_TRY(read_text(&has_rows, w, w->is_only_table ? w->items : ""));
            PCF_TRY(check_new(w, &w->text, w->number));
        }
        if (!more)
            return *found ? check_complete(w) : PCF_OK;
        PCF_TRY(turn_page(w));
    }
}

pcf_status pcf_resource_read(bool *found, pcf_resource *resource, const char *items, pcf_sink *sink, pcf_diags *diags)
{
    walk w = {.resource = resource,
              .paging = &resource->connection->settings->paging,
              .items = items,
              .is_only_table = resource->arrays.count <= 1 || resource->connection->settings->paging.items,
              .place = {.file = resource->connection->shown, .entity = resource->name},
              .diags = diags,
              .page = &resource->first,
              .number = 1,
              .total = -1};
    *found = false;
    pcf_status status = read_pages(found, &w, sink);
    pcf_http_reply_free(&w.later);
    pcf_buf_free(&w.next_url);
    pcf_buf_free(&w.text);
    pcf_idmap_free(&w.seen);
    return status;
}

pcf_status pcf_resource_survey(pcf_resource *resource, pcf_diags *diags)
{
    pcf_json_document document = document_of(resource, &resource->first);
    PCF_TRY(pcf_download_check_page(&resource->first, resource->connection,
                                    &(pcf_place){.file = resource->connection->shown, .entity = resource->name},
                                    diags));
    if (is_whole_page(resource, &resource->first))
        return pcf_envelope_arrays(&resource->arrays, &resource->arena, &document, diags);
    return pcf_http_refused(&resource->first, resource->name ? "the entity's URL" : "`url`",
                            &(pcf_place){.file = resource->connection->shown, .entity = resource->name}, diags);
}

void pcf_resource_free(pcf_resource *resource)
{
    pcf_buf_free(&resource->url);
    pcf_http_reply_free(&resource->first);
    pcf_arena_free(&resource->arena);
}
