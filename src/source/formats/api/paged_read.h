/* The state of reading one table, which pages.c drives. course.c says where it goes next, and verdict.c whether it got
 * everything. */
#ifndef PCF_SOURCE_FORMATS_API_PAGED_READ_H
#define PCF_SOURCE_FORMATS_API_PAGED_READ_H

#include "source/formats/api/features.h"
#include "source/formats/api/resource.h"
#include "source/formats/api/signs.h"

typedef struct pcf_paged_read {
    pcf_resource *resource;
    const char *items;
    pcf_sink *sink;
    pcf_place place;
    pcf_diags *diags;

    /* How it goes. */
    const pcf_dialect *dialect; /**< The resource's, if these are the rows that it pages; else NULL. */
    pcf_route route;
    bool is_unsaid;  /**< The connector says nothing of how pages follow or end. */
    bool by_dialect; /**< The route is the dialect's. */
    bool has_features;
    pcf_features features;

    /* Where it is. */
    pcf_page *page; /**< The resource's first, or `later`. */
    pcf_page later;
    pcf_signs signs;   /**< Of `page`. */
    int64_t number;    /**< Of `page`, from 1. */
    int64_t rows;      /**< Those that were fed. */
    int64_t page_rows; /**< Those that `page` holds. */
    int64_t offset;    /**< Of the next page, from the route's start. */
    int64_t longest;   /**< The most rows that a page has held. */
    int64_t empty_pages;
    pcf_buf next_url, text;
    pcf_idmap seen; /**< Hashes of the URLs and rows of earlier pages, to their numbers. */

    /* What has been said. */
    pcf_sign total;
    pcf_buf total_where;
    int64_t all_rows;  /**< Of every table in the pages. */
    bool has_count;    /**< The total was asked for, and so can be again. */
    bool is_promised;  /**< The page before said that there are more rows. */
    bool is_owed;      /**< An empty page said so, and none have come since. */
    bool has_shifted;  /**< The total has changed. */
    bool ends_blindly; /**< The server does not go past a page that looks full. */
} pcf_paged_read;

/** Before any row is taken: settle the route, and get the first page again if its order is not to be relied on. */
pcf_status pcf_course_begin(pcf_paged_read *read);
/** After the rows of a page: set `next_url`, unless it was the last. */
pcf_status pcf_course_next(bool *more, pcf_paged_read *read);
/** Whether the page is shorter than was asked for, and not as long as servers commonly allow. */
bool pcf_course_is_short(const pcf_paged_read *read);

/** Replace the contents of `text` with the scalar or JSON at a pointer of the page. */
static inline pcf_status pcf_paged_read_text(bool *found, pcf_paged_read *read, const char *pointer)
{
    pcf_buf_clear(&read->text);
    return pcf_json_scalar(found, &read->text, &read->page->document, pointer, read->diags);
}

/** After the rows of a page: take in its total, and any error that it reports beside them. */
pcf_status pcf_verdict_note_page(pcf_paged_read *read);
/** Take in what pcf_route_count() gave. To show every change, it must come before the first page that is used. */
pcf_status pcf_verdict_note_count(pcf_paged_read *read, int64_t count);
/** Ask for it now, and do the same. */
pcf_status pcf_verdict_ask_count(pcf_paged_read *read);
/** Whether a total that is to be trusted is above the rows so far. */
bool pcf_verdict_is_below_total(const pcf_paged_read *read);
/** After the last page: fail if rows are known to be missing, and tell the sink if they may be. */
pcf_status pcf_verdict_give(pcf_paged_read *read);

#endif
