/* What a page says of the rows that it does not hold, going by its dialect and by the names that APIs commonly use. */
#ifndef PCF_SOURCE_FORMATS_API_SIGNS_H
#define PCF_SOURCE_FORMATS_API_SIGNS_H

#include "source/formats/api/dialect.h"

typedef enum pcf_weight {
    PCF_NO_WEIGHT,
    PCF_WEAK, /**< The name may well mean something else. */
    PCF_STRONG,
    PCF_PLAIN /**< So plain that it holds even where the URL asks for a part. */
} pcf_weight;

typedef struct pcf_sign {
    pcf_weight weight;
    const char *where; /**< A JSON pointer, or the name of a header. */
    const char *text;  /**< Of a link. */
    int64_t count;
} pcf_sign;

typedef enum pcf_sign_kind {
    PCF_SIGN_LINK,
    PCF_SIGN_CURSOR, /**< Anything else that names the next page. */
    PCF_SIGN_MORE,
    PCF_SIGN_TOTAL,
    PCF_SIGN_PAGES,
    PCF_SIGN_KINDS
} pcf_sign_kind;

/** Texts last as long as the page. */
typedef struct pcf_signs {
    pcf_sign of[PCF_SIGN_KINDS]; /**< The weightiest of each kind. */
    bool says_last;              /**< It has a place for a next page or for "more", which is empty or false. */
} pcf_signs;

/** The signs that may be about the rows at the pointer `items`. `dialect` may be NULL. */
pcf_signs pcf_signs_of(pcf_page *page, const char *items, const pcf_dialect *dialect);

/** Whether the query of `url` looks as if it skips rows, or asks for just `rows` of them. */
bool pcf_url_asks_for_part(const char *url, int64_t rows);

#endif
