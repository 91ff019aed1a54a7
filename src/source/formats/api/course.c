/* Which page comes next. */
#include "source/formats/api/paged_read.h"
#include "source/formats/http/url.h"
#include "source/sink.h"

static void take_first_route(pcf_paged_read *read)
{
    const pcf_route *first = &read->resource->route;
    pcf_buf url = read->route.url;
    pcf_buf_clear(&url);
    pcf_buf_add(&url, first->url.data, first->url.size);
    read->route = *first;
    read->route.url = url;
}

static bool says(const pcf_paged_read *read, pcf_sign_kind kind)
{
    return read->signs.of[kind].weight > PCF_WEAK;
}

/* Whether a first page of `rows` rows that was asked for without paging may be just that. A file that only looks like
 * a service's reply has no more to give. */
static pcf_status may_be_capped(bool *out, pcf_paged_read *read, int64_t rows)
{
    bool is_usual = pcf_is_usual_page_size(rows);
    bool is_file = read->dialect->has_layers && !pcf_url_ends_in(pcf_buf_text(&read->route.url), "query");
    int64_t reached = read->route.paging.start + rows;
    bool has_more =
        says(read, PCF_SIGN_MORE) || (says(read, PCF_SIGN_TOTAL) && read->signs.of[PCF_SIGN_TOTAL].count > reached);
    *out = false;
    if (!has_more && (says(read, PCF_SIGN_TOTAL) || rows == 0 || (!is_usual && (read->signs.says_last || is_file))))
        return PCF_OK;
    PCF_TRY(pcf_verdict_ask_count(read));
    *out = has_more || !read->has_count || read->total.count > reached;
    return PCF_OK;
}

/* If the server will not have it, the first page stands, and is judged by what it says. */
static pcf_status start_again(pcf_paged_read *read)
{
    bool is_good = false;
    pcf_route_url(&read->next_url, &read->route, 0, 0);
    PCF_TRY(pcf_page_try(&is_good, &read->later, &read->resource->asker, &read->next_url, read->diags));
    if (is_good && pcf_envelope_has_array(&read->later.envelope, read->items))
        read->page = &read->later;
    else
        take_first_route(read);
    return PCF_OK;
}

/* The first page came in no certain order, so it cannot be joined to later ones by an offset. */
static pcf_status begin_recognised_offsets(pcf_paged_read *read)
{
    pcf_resource *resource = read->resource;
    pcf_route *route = &read->route;
    const pcf_member *array = pcf_envelope_find(&read->page->envelope, read->items);
    bool is_capped = false;
    if (array && (route->limit == 0 || array->count < route->limit))
        PCF_TRY(may_be_capped(&is_capped, read, array->count));
    if (!is_capped) {
        route->paging.kind = PCF_PAGING_UNSAID;
        return PCF_OK;
    }
    if (read->dialect->has_layers && pcf_url_ends_in(pcf_buf_text(&route->url), "query"))
        PCF_TRY(pcf_layer_describe(&resource->layer, &resource->asker, pcf_buf_text(&route->url), read->diags));
    pcf_route_adopt_dialect(route, resource);
    pcf_route_order(route, resource, read->sink->key);
    return start_again(read);
}

static pcf_status begin_dialect(pcf_paged_read *read)
{
    pcf_resource *resource = read->resource;
    if (read->dialect->has_layers)
        PCF_TRY(pcf_layer_learn(&resource->layer, &read->page->envelope, read->diags));
    if (!resource->is_said)
        pcf_route_adopt_dialect(&read->route, resource);
    if (!resource->is_said && pcf_route_is_counted(&read->route))
        return begin_recognised_offsets(read);
    bool has_more = says(read, PCF_SIGN_LINK) || (pcf_route_is_counted(&read->route) && !read->signs.says_last);
    return has_more && !read->route.by_id && pcf_route_order(&read->route, resource, read->sink->key)
               ? start_again(read)
               : PCF_OK;
}

static pcf_status begin_features(pcf_paged_read *read)
{
    const pcf_resource *resource = read->resource;
    pcf_features *features = &read->features;
    read->has_features = true;
    features->last_id = -1;
    if (!pcf_dialect_summarises(read->dialect, pcf_buf_text(&read->route.url)))
        features->id_field = resource->layer.id_field;
    if (resource->is_said) {
        PCF_TRY(pcf_features_declare(features, &resource->layer.description.envelope, read->sink, read->diags));
        PCF_TRY(pcf_features_declare(features, &read->page->envelope, read->sink, read->diags));
    }
    return PCF_OK;
}

pcf_status pcf_course_begin(pcf_paged_read *read)
{
    pcf_resource *resource = read->resource;
    const pcf_paging *said = &resource->asker.connection->settings->paging;
    const char *rows = pcf_resource_dialect_rows(resource);
    bool is_its_rows = rows && strcmp(rows, read->items) == 0;
    take_first_route(read);
    read->is_unsaid = !said->kind && !said->next && !said->total;
    /* Every page repeats the likes of `fields`. */
    if (rows && !is_its_rows && pcf_envelope_is_metadata(read->items) && (resource->is_said || !said->kind)) {
        read->route.paging = (pcf_paging){PCF_PAGING_NONE};
        return PCF_OK;
    }
    read->dialect = is_its_rows || resource->is_said ? resource->dialect : NULL;
    read->by_dialect = resource->is_said || (is_its_rows && !said->kind && !said->next && !said->size);
    if (!read->dialect || !read->by_dialect)
        return PCF_OK;
    read->signs = pcf_signs_of(read->page, read->items, read->dialect);
    PCF_TRY(pcf_verdict_note_count(read, resource->count));
    PCF_TRY(begin_dialect(read));
    return read->dialect->has_layers && pcf_route_is_counted(&read->route) ? begin_features(read) : PCF_OK;
}

static pcf_status follow(bool *more, pcf_paged_read *read, const char *link)
{
    *more = link && link[0] && strcmp(link, "false") != 0;
    return *more ? pcf_http_follow(&read->next_url, read->resource->asker.client, &read->page->reply, link,
                                   &read->place, read->diags)
                 : PCF_OK;
}

/* OData counts a relative link from the URL of its metadata. Behind a proxy that may name a host of no use. */
static pcf_status follow_link(bool *more, pcf_paged_read *read)
{
    const char *link = read->signs.of[PCF_SIGN_LINK].text;
    const char *own = pcf_buf_text(&read->page->reply.url);
    const pcf_member *context = link && link[0] != '?' && read->dialect
                                    ? pcf_envelope_first(&read->page->envelope, "", read->dialect->contexts)
                                    : NULL;
    if (context && pcf_url_resolve(&read->next_url, own, context->text) &&
        pcf_url_same_origin(pcf_buf_text(&read->next_url), own) &&
        pcf_url_resolve(&read->text, pcf_buf_text(&read->next_url), link))
        link = pcf_buf_text(&read->text);
    return follow(more, read, link);
}

static void follow_cursor(bool *more, pcf_paged_read *read)
{
    const char *cursor = pcf_buf_text(&read->text);
    pcf_route_url(&read->next_url, &read->route, 0, 0);
    pcf_url_set_parameter(&read->next_url, pcf_route_parameter(&read->route), cursor);
    /* Some servers mark the end by an empty page that gives its own cursor again. */
    bool stands_still =
        read->page_rows == 0 && strcmp(pcf_buf_text(&read->next_url), pcf_buf_text(&read->page->reply.url)) == 0;
    *more = cursor[0] && strcmp(cursor, "false") != 0 && !stands_still;
}

bool pcf_course_is_short(const pcf_paged_read *read)
{
    return read->page_rows < read->route.paging.size && !pcf_is_usual_page_size(read->page_rows);
}

/* A short page is not taken for the last, since a server may cap the size without saying so. Nor is a full one. */
static bool may_have_more(const pcf_paged_read *read)
{
    if (read->page_rows == 0)
        return false;
    if (!read->by_dialect)
        return !read->route.paging.total || pcf_verdict_is_below_total(read);
    bool is_said_to_end = read->total.weight > PCF_WEAK ? !pcf_verdict_is_below_total(read) : read->signs.says_last;
    return !is_said_to_end || !pcf_course_is_short(read);
}

/* An ArcGIS page stands for a fixed number of rows, some or all of which a filter may then have taken out. To step
 * short only gives some again, and those are dropped; to step long would lose rows. */
static int64_t step_past_empty_page(const pcf_paged_read *read)
{
    if (read->resource->layer.most_rows > 0)
        return read->route.paging.size;
    return read->longest > 0 ? read->longest : 1;
}

static void count_on(bool *more, pcf_paged_read *read)
{
    const pcf_route *route = &read->route;
    bool says_more = says(read, PCF_SIGN_MORE);
    bool can_pass =
        read->page_rows > 0 || route->paging.kind == PCF_PAGING_PAGE || (read->has_features && !route->by_id);
    read->offset += read->page_rows > 0 ? read->page_rows : step_past_empty_page(read);
    read->is_promised = says_more || pcf_verdict_is_below_total(read);
    *more = can_pass && (says_more || may_have_more(read)) && (route->limit == 0 || read->offset < route->limit) &&
            (!route->by_id || read->features.last_id >= 0);
    pcf_route_url(&read->next_url, route, read->number, read->offset);
    if (*more && route->by_id)
        pcf_layer_start_after(&read->next_url, &read->resource->layer, read->features.last_id);
}

pcf_status pcf_course_next(bool *more, pcf_paged_read *read)
{
    const pcf_paging *paging = &read->route.paging;
    /* CKAN leads on from every page, even an empty one. */
    bool heeds_links = !read->dialect || read->dialect->paging.kind != PCF_PAGING_OFFSET ||
                       (read->signs.of[PCF_SIGN_LINK].weight == PCF_PLAIN && !pcf_route_is_counted(&read->route));
    bool found = false;
    *more = false;
    read->is_promised = true;
    if (pcf_route_is_counted(&read->route)) {
        count_on(more, read);
        return read->by_dialect && heeds_links && says(read, PCF_SIGN_LINK) ? follow_link(more, read) : PCF_OK;
    }
    if (paging->kind == PCF_PAGING_LINK)
        return follow(more, read, pcf_buf_text(&read->page->reply.next));
    if (paging->kind == PCF_PAGING_NONE || (paging->kind == PCF_PAGING_UNSAID && !paging->next))
        return paging->kind == PCF_PAGING_NONE || !heeds_links ? PCF_OK : follow_link(more, read);
    PCF_TRY(pcf_paged_read_text(&found, read, paging->next ? paging->next : "/next"));
    if (paging->kind != PCF_PAGING_CURSOR)
        return follow(more, read, pcf_buf_text(&read->text));
    follow_cursor(more, read);
    return PCF_OK;
}
