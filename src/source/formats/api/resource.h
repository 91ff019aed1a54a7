/* One URL of an API, and its first page. */
#ifndef PCF_SOURCE_FORMATS_API_RESOURCE_H
#define PCF_SOURCE_FORMATS_API_RESOURCE_H

#include "source/formats/api/dialect.h"
#include "source/formats/api/layer.h"

/** How to get from page to page: the loader's `paging`, filled in from a dialect. */
typedef struct pcf_route {
    pcf_paging paging; /**< Its kind is never a dialect, and `start` is always set. */
    pcf_buf url;       /**< Without the parameters of paging. */
    int64_t limit;     /**< The most rows that the URL asks for over all pages; 0 for all of them. */
    bool by_id;        /**< The layer cannot skip rows, so each page starts after the last id. */
} pcf_route;

/** Zero-initialise with `asker` and `route.url` set. */
typedef struct pcf_resource {
    pcf_asker asker;
    pcf_route route;
    const pcf_dialect *dialect; /**< As `paging` says or, once it is surveyed, as the first page shows; or NULL. */
    bool is_said;
    int64_t count; /**< What the service counted before the first page was asked for; or -1. */
    pcf_layer_facts layer;
    pcf_page first;
    pcf_arena arena;
} pcf_resource;

/** Request the first page. Any complete reply will do. */
pcf_status pcf_resource_start(pcf_resource *resource, pcf_diags *diags);
/** Read the envelope of the first page, or report that it is a refusal, an error or no JSON. */
pcf_status pcf_resource_survey(pcf_resource *resource, pcf_diags *diags);
/** Where its dialect has the rows of the first page, or NULL. */
const char *pcf_resource_dialect_rows(const pcf_resource *resource);
void pcf_resource_free(pcf_resource *resource);

/** Make `route`, whose URL is set, follow the resource's dialect. */
void pcf_route_adopt_dialect(pcf_route *route, const pcf_resource *resource);
/** Have it ask for a stable order, by the columns of `key` if nothing better is known. False if nothing changed. */
bool pcf_route_order(pcf_route *route, const pcf_resource *resource, pcf_names key);
/** Ask the service how many rows the route has in all; -1 if it does not tell. */
pcf_status pcf_route_count(int64_t *out, const pcf_route *route, const pcf_resource *resource, pcf_diags *diags);
bool pcf_route_is_counted(const pcf_route *route);
const char *pcf_route_parameter(const pcf_route *route);
/** The URL of the page that follows `pages` pages with `rows` rows, less any cursor. */
void pcf_route_url(pcf_buf *out, const pcf_route *route, int64_t pages, int64_t rows);

#endif
