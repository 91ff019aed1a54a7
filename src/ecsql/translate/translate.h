/* Resolving a syntax tree against an iModel's schemas, and writing its SQL, in one walk.
 *
 * An expression becomes a value: a type, and a piece of SQL for each of its parts. A table of a FROM clause becomes a
 * source. The SQL of a class's source is written last, when it is known which properties the statement uses, so that
 * it joins only the tables that hold them. */
#ifndef PCF_ECSQL_TRANSLATE_TRANSLATE_H
#define PCF_ECSQL_TRANSLATE_TRANSLATE_H

#include "ecsql/parse/ast.h"
#include "ecsql/types.h"

typedef struct ecsql_source ecsql_source;

typedef struct ecsql_value {
    const ecsql_type *type;
    const char *const *parts;   /**< `type->width` of them, each safe as an operand of any operator. */
    const char *name;           /**< Of a property: its access string. */
    const ecsql_source *source; /**< Of a property. */
    bool is_unknown;            /**< It stands in for a mistake that has been reported. */
} ecsql_value;

/** A column of a query's result. Part `k` of column `i` is called `c<i>_<k>` in SQL. */
typedef struct ecsql_output {
    const char *name;
    ecsql_value value;
    bool has_alias;
} ecsql_output;

typedef PCF_LIST(ecsql_output) ecsql_outputs;

typedef struct ecsql_result {
    const char *sql;
    ecsql_outputs outputs;
} ecsql_result;

typedef struct ecsql_column {
    const char *name;
    const ecsql_type *type;
    const char *sql_name;      /**< In a table function; otherwise `position` names it. */
    size_t position;           /**< Among the outputs of the query behind the source. */
    const ecsql_value *merged; /**< What its bare name means after JOIN ... USING (name), if that is not itself. */
    bool is_merged_away;       /**< Its bare name means the column that it was joined to. */
    bool is_unreadable;        /**< It leads to a class that is mapped in a way that we do not know. */
} ecsql_column;

struct ecsql_source {
    const char *name; /**< What the statement calls it; may be NULL. */
    const char *alias;
    const pcf_ec_class *cls;
    PCF_LIST(ecsql_column) columns;
    const char *sql;             /**< A table or a query in parentheses; NULL if `stored` is set. */
    struct ecsql_stored *stored; /**< For a class that is read through its map. */
    bool is_unknown;             /**< It stands in for a mistake, so any property is accepted. */
    ecsql_join_kind join;
    const char *condition;
    const ecsql_expr *waiting_condition; /**< Until all the tables of the FROM clause are in scope. */
};

typedef struct ecsql_common_table {
    const char *name, *alias;
    ecsql_names column_names;
    const ecsql_outputs *outputs; /**< NULL until its first SELECT is translated. */
    const struct ecsql_common_table *previous;
} ecsql_common_table;

/** The names that an expression can see. */
typedef struct ecsql_scope {
    const struct ecsql_scope *outer;
    const ecsql_common_table *common_tables;
    PCF_LIST(ecsql_source *) sources;
    const ecsql_outputs *outputs; /**< Their aliases can be used once the select list is done. */
    const ecsql_core *core;
    const char *window_prefix; /**< With its position, the SQL name of a window of `core`. */
} ecsql_scope;

/* value.c */

ecsql_value ecsql_scalar(ecsql_context *c, ecsql_kind kind, const char *sql);
ecsql_value ecsql_typed(ecsql_context *c, const ecsql_type *type, const char *sql);
ecsql_value ecsql_null(ecsql_context *c, const ecsql_type *type);
ecsql_value ecsql_unknown(ecsql_context *c);
/** Make two values correspond part for part, widening a NULL. If they cannot, report it and return false. */
bool ecsql_align(ecsql_context *c, ecsql_value *a, ecsql_value *b, size_t at);
/** The SQL that compares two values, whole points and structs too. */
const char *ecsql_compare(ecsql_context *c, ecsql_value a, const char *comparison, ecsql_value b, size_t at);
/** The parts, separated by commas. */
const char *ecsql_parts(ecsql_context *c, ecsql_value value);

/* source.c */

ecsql_source *ecsql_new_source(ecsql_context *c, const char *name);
/** Give `source` a column for each of `outputs`. */
void ecsql_add_outputs(ecsql_context *c, ecsql_source *source, const ecsql_outputs *outputs);
/** NULL if there is none. */
ecsql_column *ecsql_find_column(const ecsql_source *source, const char *name);
/** The parts of a column from `offset` on that make up one member, of `type`. */
ecsql_value ecsql_member_value(ecsql_context *c, const ecsql_source *source, const ecsql_column *column, size_t offset,
                               const ecsql_type *type);
ecsql_value ecsql_column_value(ecsql_context *c, const ecsql_source *source, const ecsql_column *column);
/** The SQL of a column of one part, such as ECInstanceId. An SQL NULL if a view class lacks it. */
const char *ecsql_column_sql(ecsql_context *c, const ecsql_source *source, const char *name);
/** The source as it stands in a FROM clause. No more of its columns may be asked for. */
const char *ecsql_source_sql(ecsql_context *c, const ecsql_source *source);

/* names.c */

/** A path as typed, for messages. */
const char *ecsql_path_text(ecsql_context *c, const ecsql_name *names, size_t count);
/** Report a mistake and return NULL if there is no such class. */
const pcf_ec_class *ecsql_find_class(ecsql_context *c, const ecsql_name *names, size_t count);
/** An enumerator, `schema.Enumeration.Name`. False if `path` names no enumeration. */
bool ecsql_find_enumerator(ecsql_value *out, ecsql_context *c, const ecsql_names *path);

/* scope.c */

/** The property, alias or enumerator that a path names. */
ecsql_value ecsql_resolve(ecsql_context *c, const ecsql_scope *scope, const ecsql_names *path);
/** The position of the output whose alias `path` means, or -1 if it means something else. */
int ecsql_resolve_alias(ecsql_context *c, const ecsql_scope *scope, const ecsql_names *path);
/** Append what `*` or `name.*` stands for. */
void ecsql_expand_star(ecsql_context *c, ecsql_outputs *out, const ecsql_scope *scope, const ecsql_expr *star);

/* classes.c */

/** The instances of a class, whether they are in tables, navigation properties or a view. */
ecsql_source *ecsql_class_source(ecsql_context *c, const pcf_ec_class *cls, bool only, size_t at);
/** The SQL for the class id of the instance `id` at one end of a relationship. */
const char *ecsql_end_class(ecsql_context *c, const pcf_ec_class *relationship, pcf_ec_end end, const char *id);

/* from.c */

void ecsql_translate_from(ecsql_context *c, ecsql_scope *scope);
/** The FROM clause, with a space before it, or nothing. No more columns of its sources may be asked for. */
const char *ecsql_from_sql(ecsql_context *c, const ecsql_scope *scope);

/* using.c */

/** Add `joined` to the scope, with the conditions of `from`'s USING or NATURAL. */
void ecsql_join_by_columns(ecsql_context *c, ecsql_scope *scope, ecsql_source *joined, const ecsql_from *from);
void ecsql_join_by_relationship(ecsql_context *c, ecsql_scope *scope, ecsql_source *joined, const ecsql_from *from);

/* expr.c */

ecsql_value ecsql_translate_expr(ecsql_context *c, const ecsql_scope *scope, const ecsql_expr *expr);
/** The same where only a value without members will do. */
ecsql_value ecsql_translate_scalar(ecsql_context *c, const ecsql_scope *scope, const ecsql_expr *expr);
const char *ecsql_scalar_sql(ecsql_context *c, const ecsql_scope *scope, const ecsql_expr *expr);
/** A sub-select that must have one column. */
ecsql_result ecsql_single_column(ecsql_context *c, const ecsql_scope *scope, const ecsql_select *select);

/* predicate.c */

/** The SQL of a comparison, BETWEEN, LIKE, IN, IS or MATCH. */
const char *ecsql_translate_predicate(ecsql_context *c, const ecsql_scope *scope, const ecsql_expr *expr);
/** Note that `expr` is compared with a value of `type`: a parameter takes that type, and text may earn a warning. */
void ecsql_note_compared(ecsql_context *c, const ecsql_expr *expr, const ecsql_type *type);

/* call.c */

ecsql_value ecsql_translate_call(ecsql_context *c, const ecsql_scope *scope, const ecsql_expr *call);
/** What goes between the parentheses of a window. */
const char *ecsql_window_sql(ecsql_context *c, const ecsql_scope *scope, const ecsql_window *window);
bool ecsql_has_call(const char *sql);
/** The offset in the statement of the call that SQLite blames at `sql + offset`, or 0 if it blames no call. */
size_t ecsql_call_origin(const char *sql, int offset);

/* code.c */

/** What to append to the translated `where` so that a search by CodeValue uses an index; usually nothing. */
const char *ecsql_code_shortcut(ecsql_context *c, const ecsql_scope *scope, const ecsql_expr *where);

/* select.c */

/** `outer` is NULL for a whole statement. */
ecsql_result ecsql_translate_select(ecsql_context *c, const ecsql_scope *outer, const ecsql_select *select);

/* order.c */

/** The terms of GROUP BY. */
const char *ecsql_group_sql(ecsql_context *c, const ecsql_scope *scope, const ecsql_exprs *group);
/** The terms of ORDER BY, for the `count` SELECTs that have these scopes. */
const char *ecsql_order_sql(ecsql_context *c, const ecsql_scope *scopes, size_t count, const ecsql_orderings *order);

#endif
