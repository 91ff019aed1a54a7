/* The tokens of a statement, and a cursor over them for the parser. */
#ifndef PCF_ECSQL_PARSE_LEXER_H
#define PCF_ECSQL_PARSE_LEXER_H

#include "ecsql/context.h"

typedef enum ecsql_token_kind {
    ECSQL_TOKEN_END,
    ECSQL_TOKEN_WORD,   /**< A keyword or a name. */
    ECSQL_TOKEN_QUOTED, /**< A name in brackets, double quotes or backticks. */
    ECSQL_TOKEN_NUMBER,
    ECSQL_TOKEN_STRING,
    ECSQL_TOKEN_SYMBOL
} ecsql_token_kind;

typedef struct ecsql_token {
    ecsql_token_kind kind;
    const char *text; /**< Without its quotes. */
    size_t at, end;
} ecsql_token;

/** Start with `c` and `text` set, then call ecsql_advance(). */
typedef struct ecsql_lexer {
    ecsql_context *c;
    const char *text;
    ecsql_token token; /**< The next one to be parsed. */
    ecsql_token previous;
} ecsql_lexer;

/** Move on one token, and return the one passed. A copy of a lexer looks ahead without moving the original. */
ecsql_token ecsql_advance(ecsql_lexer *lexer);

#endif
