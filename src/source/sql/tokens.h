/* SQL as a list of tokens, around which text can be wrapped. */
#ifndef PCF_SOURCE_SQL_TOKENS_H
#define PCF_SOURCE_SQL_TOKENS_H

#include "base/arena.h"
#include "base/buf.h"

typedef enum pcf_token_kind {
    PCF_TOKEN_END,
    PCF_TOKEN_WORD,   /**< A keyword or a bare name. */
    PCF_TOKEN_QUOTED, /**< A name in quotes or brackets. */
    PCF_TOKEN_STRING,
    PCF_TOKEN_NUMBER,
    PCF_TOKEN_BLOB,
    PCF_TOKEN_SYMBOL
} pcf_token_kind;

typedef struct pcf_token {
    pcf_token_kind kind;
    const char *text;         /**< As it is to be written. */
    const char *meaning;      /**< A name unquoted and folded, a string's contents, or else `text`. */
    bool spaced;              /**< White space or a comment came before it. */
    const char *open, *close; /**< What has been wrapped before and after it, or NULL. */
} pcf_token;

/** The list is followed by enough END tokens for a parser to look ahead without checking. */
typedef struct pcf_tokens {
    pcf_token *at;
    size_t count;
    const char *fault; /**< Why the text cannot be one expression or query, as far as tokens show; or NULL. */
} pcf_tokens;

enum { PCF_TOKEN_LOOKAHEAD = 4 };

/** Semicolons at the end are dropped. False when out of memory. */
bool pcf_tokens_read(pcf_tokens *out, pcf_arena *arena, const char *sql);

/** Whether it is that keyword, in any case, or that symbol. */
bool pcf_token_is(const pcf_token *token, const char *text);
/** The same for a list of them, with a space after each. */
bool pcf_token_in(const pcf_token *token, const char *list);

static inline bool pcf_token_is_name(const pcf_token *token)
{
    return token->kind == PCF_TOKEN_WORD || token->kind == PCF_TOKEN_QUOTED;
}

/** Whether any token is in `list`, as for pcf_token_in(). */
bool pcf_tokens_have(const pcf_tokens *tokens, const char *list);

/** Append the tokens from `first` up to `end`, with what is wrapped around them. */
void pcf_tokens_write(pcf_buf *out, const pcf_token *first, const pcf_token *end);

#endif
