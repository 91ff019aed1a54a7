/* What the parts of the recursive-descent parser share. A syntax error stops the translation. */
#ifndef PCF_ECSQL_PARSE_PARSER_H
#define PCF_ECSQL_PARSE_PARSER_H

#include "ecsql/parse/ast.h"
#include "ecsql/parse/lexer.h"

/* parser.c. A `word` is a keyword, in any case, or a symbol. */

bool ecsql_sees(const ecsql_lexer *p, const char *word);
/** Whether `word` is the token after the next. */
bool ecsql_sees_second(const ecsql_lexer *p, const char *word);
/** Move past `word` if it is next. */
bool ecsql_accept(ecsql_lexer *p, const char *word);
/** A list of words that ends in NULL. */
#define ECSQL_WORDS(...) ((const char *const[]){__VA_ARGS__, NULL})
/** Move past one of `words` and return it; NULL if none is next. */
const char *ecsql_accept_any(ecsql_lexer *p, const char *const *words);
void ecsql_expect(ecsql_lexer *p, const char *word);
/** Report that `wanted` should have come next. */
noreturn void ecsql_unexpected(const ecsql_lexer *p, const char *wanted);

/** Whether a name is next: a quoted one, or a word that is not reserved. */
bool ecsql_sees_name(const ecsql_lexer *p);
ecsql_name ecsql_parse_name(ecsql_lexer *p, const char *wanted);
/** A name where no keyword could stand, as after a dot, so that reserved words will do. */
ecsql_name ecsql_parse_any_name(ecsql_lexer *p, const char *wanted);
ecsql_class_name ecsql_parse_class_name(ecsql_lexer *p);

/* expr.c */

ecsql_expr *ecsql_new_expr(const ecsql_lexer *p, ecsql_expr_kind kind, size_t at);
const ecsql_expr *ecsql_parse_expr(ecsql_lexer *p);
/** Append one or more expressions that commas separate. */
void ecsql_parse_exprs(ecsql_lexer *p, ecsql_exprs *out);

/* primary.c */

/** An expression that has no operator outside its parentheses. */
const ecsql_expr *ecsql_parse_primary(ecsql_lexer *p);

/* window.c */

/** An ORDER BY clause, if one is next. */
ecsql_orderings ecsql_parse_order(ecsql_lexer *p);
/** A window's name, or its definition in parentheses. */
ecsql_window *ecsql_parse_window(ecsql_lexer *p);

/* select.c */

/** Whether an opening parenthesis and the start of a query are next. */
bool ecsql_sees_subselect(const ecsql_lexer *p);
/** A query in parentheses. */
const ecsql_select *ecsql_parse_subselect(ecsql_lexer *p);

#endif
