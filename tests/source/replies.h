/* A mock API that is a list of replies, in whose bodies `'` stands for `"`. */
#ifndef PCF_TESTS_SOURCE_REPLIES_H
#define PCF_TESTS_SOURCE_REPLIES_H

#include "source/server.h"
#include "source/source.h"

enum { MAX_REPLIES = 10 };

typedef struct api_case {
    const char *url; /**< The path and query. */
    pcf_paging paging;
    test_route replies[MAX_REPLIES];
    const char *from; /**< Of the one entity, `pumps`, which is keyed by `id`. */
    const char *says; /**< Part of the error or warning. */
} api_case;

test_server *serve_replies(const test_route *replies);

/** Read `pumps`. `*ids` is its keys, each followed by a space. Unless it fails, every reply must have been asked for,
 * in that order.
 */
pcf_status read_api(const char **ids, pcf_doubt *doubt, const api_case *api);

/** A JSON array of the rows with the ids `first` to `last`. */
const char *rows_between(int first, int last);

#endif
