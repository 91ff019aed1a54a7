/* The syntax tree of a statement. Every `at` is a byte offset in its text; what is absent is NULL or empty. */
#ifndef PCF_ECSQL_PARSE_AST_H
#define PCF_ECSQL_PARSE_AST_H

#include "ecsql/context.h"

typedef struct ecsql_expr ecsql_expr;
typedef struct ecsql_select ecsql_select;
typedef PCF_LIST(const ecsql_expr *) ecsql_exprs;

typedef struct ecsql_name {
    const char *text;
    size_t at;
} ecsql_name;

typedef PCF_LIST(ecsql_name) ecsql_names;

typedef struct ecsql_class_name {
    ecsql_names path;
    bool only;
} ecsql_class_name;

typedef struct ecsql_ordering {
    const ecsql_expr *expr;
    const char *direction; /**< As SQL, such as " DESC NULLS LAST"; may be empty. */
} ecsql_ordering;

typedef PCF_LIST(ecsql_ordering) ecsql_orderings;

/** A piece of a window's frame: a value, if there is one, and the keywords after it. */
typedef struct ecsql_frame_piece {
    const ecsql_expr *expr;
    const char *keywords;
} ecsql_frame_piece;

typedef struct ecsql_window {
    ecsql_name name; /**< What a WINDOW clause calls it. */
    ecsql_name base; /**< The named window that it is or extends. */
    bool is_base;    /**< `OVER name`, without parentheses. */
    ecsql_exprs partition;
    ecsql_orderings order;
    PCF_LIST(ecsql_frame_piece) frame;
} ecsql_window;

/** Each comment names the members of `ecsql_expr` that the kind uses. */
typedef enum ecsql_expr_kind {
    ECSQL_NUMBER,     /**< text, as typed */
    ECSQL_STRING,     /**< text */
    ECSQL_CONSTANT,   /**< text, as SQL; type */
    ECSQL_PARAMETER,  /**< parameter */
    ECSQL_PATH,       /**< path */
    ECSQL_STAR,       /**< path, which may be empty */
    ECSQL_UNARY,      /**< text args[0] */
    ECSQL_CHAIN,      /**< args[0] operators[0] args[1] ..., all of one precedence; type */
    ECSQL_COMPARE,    /**< args[0] text args[1] */
    ECSQL_QUANTIFIED, /**< args[0] text ALL|ANY select; all */
    ECSQL_BETWEEN,    /**< args[0] BETWEEN args[1] AND args[2]; negated */
    ECSQL_LIKE,       /**< args[0] text args[1] [ESCAPE args[2]]; negated */
    ECSQL_IN,         /**< args[0] IN select, or the other args; negated */
    ECSQL_IS_CLASS,   /**< args[0] IS (classes); negated */
    ECSQL_MATCH,      /**< args[0] MATCH args[1]; negated */
    ECSQL_EXISTS,     /**< select */
    ECSQL_SUBSELECT,  /**< select */
    ECSQL_CASE,       /**< CASE [subject], then args in WHEN-THEN pairs, and an odd one for ELSE */
    ECSQL_CAST,       /**< args[0] AS path */
    ECSQL_COLLATE,    /**< args[0] COLLATE text */
    ECSQL_CALL,       /**< text(args); distinct, filter, window */
    ECSQL_NAVIGATION  /**< NAVIGATION_VALUE(path, args) */
} ecsql_expr_kind;

struct ecsql_expr {
    ecsql_expr_kind kind;
    bool negated, distinct, all;
    size_t at;
    const char *text;
    const ecsql_type *type;
    size_t parameter; /**< From 1. */
    ecsql_names path;
    ecsql_exprs args;
    ecsql_texts operators;
    PCF_LIST(ecsql_class_name) classes;
    const ecsql_expr *subject, *filter;
    const ecsql_select *select;
    const ecsql_window *window;
};

/** A class, a common table, a table function or a sub-select, in a FROM clause. */
typedef struct ecsql_table {
    size_t at;
    ecsql_class_name name;
    bool is_call;
    ecsql_exprs args;
    const ecsql_select *select;
    ecsql_name alias;
} ecsql_table;

typedef enum ecsql_join_kind { ECSQL_INNER, ECSQL_CROSS, ECSQL_LEFT, ECSQL_RIGHT, ECSQL_FULL } ecsql_join_kind;

/** A table and how it joins those before it. */
typedef struct ecsql_from {
    ecsql_table table;
    ecsql_join_kind kind;
    bool natural;
    const ecsql_expr *on;
    ecsql_names shared;              /**< USING (a, b) */
    const ecsql_table *relationship; /**< USING schema.Relationship */
    pcf_ec_direction direction;      /**< 0 if it is left out. */
} ecsql_from;

typedef struct ecsql_item {
    const ecsql_expr *expr;
    const char *alias;
    const char *text; /**< The expression as typed. */
} ecsql_item;

/** One SELECT of a compound, or one row of VALUES. */
typedef struct ecsql_core {
    size_t at;
    const char *operation; /**< That joins it to the one before, such as "UNION ALL". */
    bool distinct;
    bool is_row, continues_rows; /**< It is a row of VALUES; and not the first. */
    PCF_LIST(ecsql_item) items;
    PCF_LIST(ecsql_from) from;
    const ecsql_expr *where, *having;
    ecsql_exprs group;
    PCF_LIST(const ecsql_window *) windows;
} ecsql_core;

typedef struct ecsql_with {
    ecsql_name name;
    ecsql_names columns;
    const ecsql_select *select;
} ecsql_with;

struct ecsql_select {
    size_t at;
    PCF_LIST(ecsql_with) with;
    PCF_LIST(ecsql_core) cores;
    ecsql_orderings order;
    const ecsql_expr *limit, *offset;
};

/** Parse `text`, which must be one query, and add its parameters to the context. */
const ecsql_select *ecsql_parse(ecsql_context *c, const char *text);

#endif
