/* Working out the URLs of a resource's pages, and getting the first. */
#include "source/formats/api/resource.h"

#include "base/number.h"
#include "base/text.h"
#include "source/formats/http/url.h"

bool pcf_route_is_counted(const pcf_route *route)
{
    return route->paging.kind == PCF_PAGING_PAGE || route->paging.kind == PCF_PAGING_OFFSET;
}

const char *pcf_route_parameter(const pcf_route *route)
{
    if (route->paging.param)
        return route->paging.param;
    if (route->paging.kind == PCF_PAGING_CURSOR)
        return "cursor";
    return route->paging.kind == PCF_PAGING_PAGE ? "page" : "offset";
}

static void set_number(pcf_buf *url, const char *name, int64_t number)
{
    char text[PCF_NUMBER_SIZE];
    pcf_format_int(text, number);
    pcf_url_set_parameter(url, name, text);
}

/* 0 unless the URL gives the parameter, which may be NULL, a number that a table's rows could have. */
static int64_t number_in(pcf_buf *url, const char *name)
{
    pcf_buf text = {0};
    int64_t number = 0;
    bool has =
        name && pcf_url_parameter(&text, pcf_buf_text(url), name) && pcf_parse_int(&number, text.data, text.size);
    pcf_buf_free(&text);
    return has && number > 0 && number <= INT64_MAX / 2 ? number : 0;
}

void pcf_route_url(pcf_buf *out, const pcf_route *route, int64_t pages, int64_t rows)
{
    const pcf_paging *paging = &route->paging;
    bool is_last_part = pcf_route_is_counted(route) && route->limit > rows && route->limit - rows < paging->size;
    pcf_buf_clear(out);
    pcf_buf_add(out, route->url.data, route->url.size);
    out->failed |= route->url.failed;
    if (route->by_id)
        return;
    if (pcf_route_is_counted(route))
        set_number(out, pcf_route_parameter(route), paging->start + (paging->kind == PCF_PAGING_PAGE ? pages : rows));
    if (paging->size > 0)
        set_number(out, paging->size_param ? paging->size_param : "limit",
                   is_last_part ? route->limit - rows : paging->size);
}

/* Where `paging` names the dialect, a size in the URL is that of a page. Else it is the user's limit. */
static void choose_size(pcf_route *route, const pcf_resource *resource)
{
    const pcf_dialect *dialect = resource->dialect;
    const char *step = dialect->endpoint.step;
    pcf_paging *paging = &route->paging;
    int64_t own = number_in(&route->url, paging->size_param);
    int64_t most = resource->layer.most_rows;
    bool by_offset = paging->kind == PCF_PAGING_OFFSET;
    bool asks_size =
        resource->is_said && dialect->paging.size > 0 && (!step || pcf_url_ends_in(pcf_buf_text(&route->url), step));
    route->limit = by_offset && !resource->is_said ? own : number_in(&route->url, dialect->limit_param);
    if (paging->size > 0 && !paging->kind && paging->param)
        paging->kind = PCF_PAGING_OFFSET;
    if (paging->size == 0 && (by_offset || asks_size))
        paging->size = own > 0 ? own : most > 0 ? most : dialect->paging.size;
    if (most > 0 && paging->size > most)
        paging->size = most;
}

void pcf_route_adopt_dialect(pcf_route *route, const pcf_resource *resource)
{
    const pcf_paging *usual = &resource->dialect->paging;
    pcf_paging *paging = &route->paging;
    *paging = resource->asker.connection->settings->paging;
    paging->kind = usual->kind;
    paging->next = paging->next ? paging->next : usual->next;
    paging->param = paging->param ? paging->param : usual->param;
    paging->size_param = paging->size_param ? paging->size_param : usual->size_param;
    if (!paging->has_start && paging->kind != PCF_PAGING_CURSOR)
        paging->start = number_in(&route->url, paging->param);
    choose_size(route, resource);
    route->by_id = resource->layer.cannot_page;
}

/* Maximo wants a sign before each name, and cannot order by what it makes up itself. */
static void add_key(pcf_buf *out, pcf_names key)
{
    for (size_t i = 0; i < key.count; i++) {
        const char *name = key.at[i];
        if (name[0] != '_' && !strpbrk(name, ". ,") && !pcf_same_name(name, "href") &&
            !pcf_same_name(name, "rdf:about"))
            pcf_buf_printf(out, "%s+%s", out->size > 0 ? "," : "", name);
    }
}

bool pcf_route_order(pcf_route *route, const pcf_resource *resource, pcf_names key)
{
    const pcf_dialect *dialect = resource->dialect;
    const char *unique = dialect->has_layers ? resource->layer.id_field : dialect->order;
    pcf_buf by_key = {0};
    if (dialect->orders_by_key) {
        add_key(&by_key, key);
        unique = pcf_buf_text_or_null(&by_key);
    }
    if (route->by_id)
        pcf_url_remove_parameter(&route->url, dialect->order_param);
    bool is_changed = !resource->layer.cannot_order && pcf_dialect_order(&route->url, dialect, unique);
    route->url.failed |= by_key.failed;
    pcf_buf_free(&by_key);
    return is_changed;
}

static pcf_status read_count(int64_t *out, const pcf_page *page, const char *pointer, pcf_diags *diags)
{
    pcf_buf text = {0};
    bool found = false;
    pcf_status status = pcf_json_scalar(&found, &text, &page->document, pointer, diags);
    if (!pcf_parse_int(out, text.data, text.size) || *out < 0)
        *out = -1;
    pcf_buf_free(&text);
    return status;
}

pcf_status pcf_route_count(int64_t *out, const pcf_route *route, const pcf_resource *resource, pcf_diags *diags)
{
    const pcf_dialect *dialect = resource->dialect;
    pcf_buf url = {0};
    pcf_page page = {0};
    bool is_good = false;
    pcf_status status = PCF_OK;
    *out = -1;
    pcf_buf_add(&url, route->url.data, route->url.size);
    if (dialect->count.pointer && !pcf_dialect_summarises(dialect, pcf_buf_text(&url))) {
        pcf_url_remove_parameter(&url, dialect->paging.param);
        pcf_url_remove_parameter(&url, dialect->paging.size_param);
        pcf_url_remove_parameter(&url, dialect->order_param);
        for (const pcf_setting *parameter = dialect->count.parameters; parameter->name; parameter++)
            pcf_url_set_parameter(&url, parameter->name, parameter->value);
        status = pcf_page_try(&is_good, &page, &resource->asker, &url, diags);
    }
    if (is_good)
        status = read_count(out, &page, dialect->count.pointer, diags);
    pcf_page_free(&page);
    pcf_buf_free(&url);
    return status;
}

/* The URL may be a layer's, a query's or a whole service's. */
static pcf_status start_layer(bool *is_service, pcf_resource *resource, pcf_diags *diags)
{
    pcf_buf *url = &resource->route.url;
    pcf_page *description = &resource->layer.description;
    PCF_TRY(pcf_layer_describe(&resource->layer, &resource->asker, pcf_buf_text(url), diags));
    const pcf_envelope *envelope = &description->envelope;
    if (pcf_url_ends_in(pcf_buf_text(url), "query") || pcf_envelope_find(envelope, "/features"))
        return PCF_OK;
    *is_service = pcf_envelope_find(envelope, "/layers") != NULL;
    if (*is_service) {
        resource->first = *description;
        *description = (pcf_page){0};
    } else if (pcf_envelope_find(envelope, "/fields") || pcf_url_ends_in(pcf_buf_text(url), "[0-9]*")) {
        pcf_url_descend(url, "query");
    }
    return PCF_OK;
}

pcf_status pcf_resource_start(pcf_resource *resource, pcf_diags *diags)
{
    pcf_route *route = &resource->route;
    bool is_service = false;
    route->paging = resource->asker.connection->settings->paging;
    route->paging.start = route->paging.has_start ? route->paging.start : route->paging.kind == PCF_PAGING_PAGE;
    resource->dialect = pcf_dialect_of_kind(route->paging.kind);
    resource->is_said = resource->dialect != NULL;
    resource->count = -1;
    if (resource->dialect && resource->dialect->has_layers)
        PCF_TRY(start_layer(&is_service, resource, diags));
    if (is_service)
        return PCF_OK;
    if (resource->dialect) {
        pcf_dialect_complete(&route->url, resource->dialect);
        pcf_route_adopt_dialect(route, resource);
        pcf_route_order(route, resource, (pcf_names){0});
        PCF_TRY(pcf_route_count(&resource->count, route, resource, diags));
    }
    pcf_buf url = {0};
    pcf_route_url(&url, route, 0, 0);
    pcf_status status = pcf_page_get(&resource->first, &resource->asker, &url, diags);
    pcf_buf_free(&url);
    return status;
}

pcf_status pcf_resource_survey(pcf_resource *resource, pcf_diags *diags)
{
    const pcf_asker *asker = &resource->asker;
    PCF_TRY(pcf_page_survey(&resource->first, asker, asker->name ? "the entity's URL" : "'url'", diags));
    if (!resource->is_said)
        resource->dialect = pcf_dialect_of_rows(&resource->first);
    return PCF_OK;
}

const char *pcf_resource_dialect_rows(const pcf_resource *resource)
{
    return resource->dialect ? pcf_dialect_rows(resource->dialect, &resource->first.envelope) : NULL;
}

void pcf_resource_free(pcf_resource *resource)
{
    pcf_buf_free(&resource->route.url);
    pcf_layer_free(&resource->layer);
    pcf_page_free(&resource->first);
    pcf_arena_free(&resource->arena);
}
