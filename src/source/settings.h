/* What a connector says about a source. All text is borrowed; NULL or 0 means "not said". */
#ifndef PCF_SOURCE_SETTINGS_H
#define PCF_SOURCE_SETTINGS_H

#include <stdbool.h>

#include "base/arena.h"
#include "pcf/diag.h"
#include "pcf/value.h"

typedef PCF_LIST(const char *) pcf_names;
typedef PCF_LIST(const int64_t) pcf_row_numbers;

typedef enum pcf_ragged { PCF_RAGGED_FAIL, PCF_RAGGED_PAD, PCF_RAGGED_SKIP } pcf_ragged;
/** Unsaid is as double, with a warning where that seems wrong. */
typedef enum pcf_quote { PCF_QUOTE_UNSAID, PCF_QUOTE_DOUBLE, PCF_QUOTE_BACKSLASH, PCF_QUOTE_NONE } pcf_quote;
typedef enum pcf_duplicates { PCF_DUPLICATES_FAIL, PCF_DUPLICATES_FIRST, PCF_DUPLICATES_LAST } pcf_duplicates;
typedef enum pcf_date_order { PCF_DATES_UNSAID, PCF_DATES_DMY, PCF_DATES_MDY, PCF_DATES_YMD } pcf_date_order;
typedef enum pcf_epoch { PCF_EPOCH_UNSAID, PCF_EPOCH_SECONDS, PCF_EPOCH_MILLISECONDS } pcf_epoch;

typedef enum pcf_expr_kind {
    PCF_EXPR_TEXT,      /**< An attribute if the whole text names one, else an SQLite expression. */
    PCF_EXPR_ATTRIBUTE, /**< Only ever an attribute. */
    PCF_EXPR_LITERAL
} pcf_expr_kind;

/** A value that a DMO computes from a row. */
typedef struct pcf_expr {
    pcf_expr_kind kind;
    const char *text;
    pcf_value literal;
    pcf_place place;
} pcf_expr;

typedef struct pcf_entity_settings {
    const char *name;
    pcf_place place;
    bool has_primary_key; /**< Then `primary_key` overrides the default; an empty list means no key. */
    pcf_names primary_key;
    const char *from;
    const char *select;          /**< SQL that a database server runs, in place of `from`. */
    const char *each;            /**< Then `from` names an entity, and this its attribute whose items are the rows. */
    bool keyed;                  /**< The rows are the members of an object. */
    int64_t header;              /**< The row of the header; or else */
    pcf_row_numbers header_rows; /**< its rows, rising; or else */
    bool no_header;              /**< `header: none`. */
    bool first_may_be_key;       /**< For init: read the rows as if a first column without a name were the key. */
    pcf_ragged ragged;
    bool fill_merged;
    pcf_names fill_down;
    pcf_expr where; /**< Its text is NULL if there is none. */
    const char *query;
    pcf_place query_place;
    bool optional;
    pcf_names optional_attributes;
    bool is_case_sensitive; /**< Its keys. */
    pcf_duplicates duplicates;
    const char *was; /**< An earlier name. */
    pcf_place was_place;
    PCF_LIST(pcf_expr) previous_key; /**< Its parts. */
} pcf_entity_settings;

typedef enum pcf_paging_kind {
    PCF_PAGING_UNSAID, /**< Links are followed, and a dialect is recognised. */
    PCF_PAGING_NONE,
    PCF_PAGING_LINK,
    PCF_PAGING_NEXT,
    PCF_PAGING_CURSOR,
    PCF_PAGING_PAGE,
    PCF_PAGING_OFFSET,
#define DIALECT(id, ...) PCF_PAGING_##id,
#include "source/dialects.def"
#undef DIALECT
} pcf_paging_kind;

/** The YAML keys are `type`, `items`, `next`, `param`, `start`, `size`, `sizeParam` and `total`. */
typedef struct pcf_paging {
    pcf_paging_kind kind;
    const char *items; /**< JSON pointer to the rows of a page. */
    const char *next;  /**< JSON pointer to the next URL or cursor. */
    const char *param; /**< The query parameter that takes the cursor, page number or offset. */
    bool has_start;
    int64_t start;
    int64_t size;
    const char *size_param;
    const char *total; /**< JSON pointer to the number of rows in all. */
} pcf_paging;

/** OAuth 2 client credentials, as written. There are none if `token_url` is NULL. */
typedef struct pcf_auth {
    const char *token_url, *client_id, *client_secret;
    const char *scope, *audience, *resource;
} pcf_auth;

typedef struct pcf_setting {
    const char *name, *value;
} pcf_setting;

typedef struct pcf_source_settings {
    pcf_place place;       /**< Of the loader node. */
    const char *base_file; /**< A relative `path` starts in this file's folder; NULL for the working directory. */
    bool verbatim;         /**< `path` and `url` came from the command line. */
    const char *format, *path, *url;
    PCF_LIST(pcf_setting) headers;
    pcf_auth auth;
    pcf_paging paging;
    double timeout; /**< Seconds for one request. */
    bool has_retries;
    int retries;
    pcf_names default_primary_key;
    pcf_names nulls;
    const char *delimiter, *decimal, *encoding;
    pcf_quote quote;
    pcf_date_order date_order;
    pcf_epoch epoch;
    PCF_LIST(pcf_setting) options; /**< For a loader that the host program registers. */
    PCF_LIST(pcf_entity_settings) entities;
} pcf_source_settings;

#endif
