/* How a known service hands out its rows. The rows of this table are in source/dialects.def. */
#ifndef PCF_SOURCE_FORMATS_API_DIALECT_H
#define PCF_SOURCE_FORMATS_API_DIALECT_H

#include "source/formats/api/page.h"

enum { PCF_DIALECT_LIST = 10 };

/** Lists end at their first NULL. Patterns are the shell's, without case. */
typedef struct pcf_dialect {
    const char *name, *title;
    /* Any one of these tells the service. */
    const char *paths[PCF_DIALECT_LIST]; /**< Patterns. */
    const char *headers[PCF_DIALECT_LIST];
    const char *marks[PCF_DIALECT_LIST]; /**< JSON pointers, as are those down to `estimate`. */

    const char *rows[PCF_DIALECT_LIST];
    const char *links[PCF_DIALECT_LIST];    /**< The URL of the next page. */
    const char *contexts[PCF_DIALECT_LIST]; /**< The URL that a relative one starts from. */
    const char *totals[PCF_DIALECT_LIST];
    const char *more;     /**< True while there are more rows. */
    const char *estimate; /**< True if the total is only a guess. */

    pcf_paging paging;       /**< Without a kind, links are followed. */
    const char *limit_param; /**< The server gives no more rows than this over all pages. */
    const char *order_param;
    const char *order;                       /**< A column that every table has, and that is unique. */
    const char *group_param;                 /**< If the rows are grouped, this orders them. */
    pcf_setting summaries[PCF_DIALECT_LIST]; /**< Parameters, with patterns, under which rows lack that column. */
    pcf_setting defaults[PCF_DIALECT_LIST];  /**< Parameters that are added where the URL lacks them. */
    struct {
        pcf_setting parameters[PCF_DIALECT_LIST];
        const char *pointer;
    } count; /**< How to ask for the total, if pages do not give it, and where the reply has it. */
    struct {
        const char *pattern, *step; /**< The rows of a path with that pattern are one step below it. */
    } endpoint;
    struct {
        const char *arrays[PCF_DIALECT_LIST]; /**< Where the service's own URL lists its tables. */
        const char *name, *path;              /**< Within an item, unless that is text and so is both. */
        const char *step;                     /**< A landing page has the list this one step below it. */
    } listing;
    const char *bookkeeping[PCF_DIALECT_LIST]; /**< Patterns for members of a row that are no data. */
    bool orders_by_key;                        /**< It has no `order`, so the entity's key serves. */
    bool has_layers;                           /**< See layer.h. */
} pcf_dialect;

/** NULL if that kind of paging is no dialect. */
const pcf_dialect *pcf_dialect_of_kind(pcf_paging_kind kind);
/** PCF_PAGING_UNSAID for NULL. */
pcf_paging_kind pcf_dialect_kind(const pcf_dialect *dialect);

/** The one that a page with rows, which has been surveyed, comes from; or NULL. */
const pcf_dialect *pcf_dialect_of_rows(pcf_page *page);
/** The one that any reply may come from, going by its URL, headers and members; or NULL. */
const pcf_dialect *pcf_dialect_suspected(pcf_page *page);

/** The pointer of the page's rows, or NULL. */
const char *pcf_dialect_rows(const pcf_dialect *dialect, const pcf_envelope *envelope);
/** Whether the rows at `url` are groups or distinct values. */
bool pcf_dialect_summarises(const pcf_dialect *dialect, const char *url);

/** Make `url` that of the rows, with the parameters that the service needs. */
void pcf_dialect_complete(pcf_buf *url, const pcf_dialect *dialect);
/** Have `url` ask for an order that ends in `unique`, which may be NULL. False if that changes nothing. */
bool pcf_dialect_order(pcf_buf *url, const pcf_dialect *dialect, const char *unique);

#endif
