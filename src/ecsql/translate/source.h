/* What a table of a FROM clause becomes. The SQL of a class's source is written last, when it is known which
 * properties the statement uses, so that it joins only the tables that hold them. */
#ifndef PCF_ECSQL_TRANSLATE_SOURCE_H
#define PCF_ECSQL_TRANSLATE_SOURCE_H

#include "ecsql/parse/ast.h"
#include "ecsql/translate/value.h"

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

#endif
