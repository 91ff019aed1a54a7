/* Going from page to page. */
#include "source/formats/api/pages.h"

#include <fnmatch.h>
#include <inttypes.h>
#include <xxhash.h>

#include "base/number.h"
#include "source/formats/api/paged_read.h"
#include "source/formats/json/crs.h"
#include "source/sink.h"

enum { MAX_PAGES = 1000000, MAX_EMPTY_PAGES = 1000 };

/* `*earlier` is the number of the page that had the same `text`, its URL or its rows; else 0. */
static pcf_status note_text(int64_t *earlier, pcf_paged_read *read, const pcf_buf *text)
{
    int64_t hash = (int64_t)(XXH3_64bits(text->data, text->size) | 1U);
    *earlier = pcf_idmap_get(&read->seen, hash);
    bool is_noted = !text->failed && (*earlier || pcf_idmap_put(&read->seen, hash, read->number));
    return is_noted ? PCF_OK : pcf_nomem(read->diags);
}

/* Where a reply holds several tables, one of them may rightly stay the same from page to page. */
static pcf_status note_rows(int64_t *earlier, pcf_paged_read *read)
{
    bool is_only_table = read->dialect || read->route.paging.items || read->resource->first.envelope.arrays.count <= 1;
    bool found = false;
    *earlier = 0;
    PCF_TRY(pcf_paged_read_text(&found, read, read->items));
    if (read->text.size <= strlen("[]"))
        return PCF_OK;
    if (!is_only_table)
        PCF_TRY(pcf_paged_read_text(&found, read, ""));
    return note_text(earlier, read, &read->text);
}

static pcf_status refuse_repeat(const pcf_paged_read *read, int64_t earlier)
{
    pcf_error(read->diags, PCF_DIAG_HTTP_REPEATED_PAGE, &read->place, "page %" PRId64 " repeats page %" PRId64,
              read->number, earlier);
    pcf_hint(
        read->diags,
        "check 'paging': 'param' must be a name that the server knows, and pcf may need 'total' to find the last page");
    return PCF_ERR_SOURCE;
}

/* Where a reply holds several tables, a page may lack one of them. A page with none is some other kind of answer. */
static pcf_status check_absent(const pcf_paged_read *read)
{
    bool is_named_table = !read->route.paging.items && !read->dialect && !pcf_envelope_is_generic(read->items);
    if (read->page->reply.status == PCF_NO_CONTENT || (read->page->envelope.arrays.count > 0 && is_named_table))
        return PCF_OK;
    pcf_error(read->diags, PCF_DIAG_HTTP_NO_ROWS, &read->place, "page %" PRId64 " has no array of rows%s%s",
              read->number, read->items[0] ? " at " : "", read->items);
    pcf_hint(read->diags,
             "check 'items' under 'paging', and check whether the server sent an error instead of the page");
    return PCF_ERR_SOURCE;
}

static pcf_status feed_features(pcf_paged_read *read)
{
    bool found = false;
    pcf_buf *text = &read->features.text;
    PCF_TRY(pcf_features_take(&read->features, &read->page->document, read->items, read->diags));
    const pcf_json_document features = {pcf_buf_text(text), text->size, read->page->document.shown};
    return pcf_json_feed(&found, &read->rows, &features, "", read->sink, read->diags);
}

/* OGC API Features keeps to a system's own order of axes, and EPSG's codes from 4000 to 4999 start with latitude. */
static void warn_if_latitude_first(const pcf_paged_read *read, const char *crs)
{
    if (read->number > 1 || fnmatch("*/EPSG/*/4[0-9][0-9][0-9]", crs, 0) != 0)
        return;
    pcf_warn(read->diags, PCF_DIAG_MAP_DOUBTFUL, &read->place,
             "the coordinates in the reply start with latitude, but 'placement.feature' reads the first number as "
             "longitude");
    pcf_hint(read->diags, "remove 'crs' from the URL, so that longitude comes first");
}

/* OGC API Features gives it in a header, within angle brackets. */
static pcf_status take_crs(pcf_paged_read *read)
{
    const pcf_page *page = read->page;
    const char *header = pcf_http_header(&page->reply, "Content-Crs");
    pcf_buf *text = &read->text;
    for (size_t i = 0; i < PCF_JSON_CRS_MEMBERS && pcf_json_crs_pointer(text, read->items, i); i++)
        if (!read->sink->table.crs && pcf_envelope_find(&page->envelope, pcf_buf_text(text)))
            PCF_TRY(pcf_json_visit_at(&page->document, pcf_buf_text(text), pcf_json_read_crs, read->sink, read->diags));
    read->sink->table.has_measures_alone |= pcf_member_is_set(pcf_envelope_find(&page->envelope, "/hasM")) &&
                                            !pcf_member_is_set(pcf_envelope_find(&page->envelope, "/hasZ"));
    pcf_buf_clear(text);
    if (header)
        pcf_buf_add(text, header + strspn(header, "< "), strcspn(header + strspn(header, "< "), "> "));
    warn_if_latitude_first(read, pcf_buf_text(text));
    return !text->failed && pcf_sink_crs(read->sink, pcf_buf_text(text)) ? PCF_OK : pcf_nomem(read->diags);
}

/* Only an array counts: a null or an object in its place is how servers report an error with status 200. */
static pcf_status take_rows(bool *found, pcf_paged_read *read)
{
    const pcf_page *page = read->page;
    const pcf_member *array = pcf_envelope_find(&page->envelope, read->items);
    bool here = pcf_envelope_has_array(&page->envelope, read->items);
    bool is_features = here && read->has_features && array;
    int64_t before = read->rows;
    if (!here && read->sink->keyed)
        PCF_TRY(pcf_json_has_object(&here, &page->document, read->items, read->diags));
    if (!here)
        PCF_TRY(check_absent(read));
    else if (is_features)
        PCF_TRY(feed_features(read));
    else
        PCF_TRY(pcf_json_feed(&here, &read->rows, &page->document, read->items, read->sink, read->diags));
    *found |= here || page->reply.status == PCF_NO_CONTENT;
    read->page_rows = is_features ? array->count : read->rows - before;
    return take_crs(read);
}

static pcf_status get_next_page(pcf_paged_read *read)
{
    int64_t earlier = 0;
    if (read->number >= MAX_PAGES || read->empty_pages >= MAX_EMPTY_PAGES) {
        pcf_error(read->diags, PCF_DIAG_HTTP_LIMIT, &read->place,
                  "the last page was not reached after %" PRId64 " pages", read->number);
        pcf_hint(read->diags, "check 'paging', or set a larger 'size' under 'paging'");
        return PCF_ERR_SOURCE;
    }
    if (read->number == 1)
        PCF_TRY(note_rows(&earlier, read));
    read->number++;
    PCF_TRY(note_text(&earlier, read, &read->next_url));
    if (earlier)
        return refuse_repeat(read, earlier);
    char what[sizeof "page " + PCF_NUMBER_SIZE] = "page ";
    pcf_format_int(what + strlen(what), read->number);
    read->page = &read->later;
    PCF_TRY(pcf_page_get(read->page, &read->resource->asker, &read->next_url, read->diags));
    return pcf_page_survey(read->page, &read->resource->asker, what, read->diags);
}

typedef enum page_use { PAGE_IS_NEW, PAGE_IS_OVERLAP, PAGE_IS_PAST_END } page_use;

/* A page that was asked for on the off chance may come from a server that does not page at all. One that follows a
 * short ArcGIS page may lie within the same rows. Any other repeat would go on for ever. */
static pcf_status judge_page(page_use *use, pcf_paged_read *read)
{
    int64_t earlier = 0;
    bool was_short = pcf_course_is_short(read);
    bool had_ended = was_short || read->total.weight > PCF_WEAK;
    PCF_TRY(note_rows(&earlier, read));
    if (!earlier) {
        *use = PAGE_IS_NEW;
    } else if (read->by_dialect && !read->is_promised && read->number == 2 && (had_ended || read->is_unsaid)) {
        *use = PAGE_IS_PAST_END;
        read->ends_blindly = !had_ended;
    } else if (read->features.id_field && was_short && read->page_rows > 0) {
        *use = PAGE_IS_OVERLAP;
    } else {
        return refuse_repeat(read, earlier);
    }
    return PCF_OK;
}

static pcf_status read_pages(bool *found, pcf_paged_read *read)
{
    int64_t earlier = 0;
    page_use use = PAGE_IS_NEW;
    PCF_TRY(pcf_course_begin(read));
    PCF_TRY(note_text(&earlier, read, &read->page->reply.url));
    for (;;) {
        bool more = false;
        read->signs = pcf_signs_of(read->page, read->items, read->dialect);
        if (use == PAGE_IS_PAST_END)
            break;
        read->page_rows = 0;
        if (use == PAGE_IS_NEW)
            PCF_TRY(take_rows(found, read));
        read->empty_pages = read->page_rows > 0 ? 0 : read->empty_pages + 1;
        read->longest = read->page_rows > read->longest ? read->page_rows : read->longest;
        PCF_TRY(pcf_verdict_note_page(read));
        PCF_TRY(pcf_course_next(&more, read));
        if (!more)
            break;
        PCF_TRY(get_next_page(read));
        PCF_TRY(judge_page(&use, read));
    }
    return *found ? pcf_verdict_give(read) : PCF_OK;
}

pcf_status pcf_resource_read(bool *found, pcf_resource *resource, const char *items, pcf_sink *sink, pcf_diags *diags)
{
    pcf_paged_read read = {.resource = resource,
                           .items = items,
                           .sink = sink,
                           .place = pcf_asker_place(&resource->asker),
                           .diags = diags,
                           .page = &resource->first,
                           .number = 1};
    *found = false;
    pcf_status status = read_pages(found, &read);
    pcf_page_free(&read.later);
    pcf_features_free(&read.features);
    pcf_buf_free(&read.route.url);
    pcf_buf_free(&read.next_url);
    pcf_buf_free(&read.text);
    pcf_buf_free(&read.total_where);
    pcf_idmap_free(&read.seen);
    return status;
}
