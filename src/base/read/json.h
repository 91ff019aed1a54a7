/* A streaming, strict reader of JSON. It keeps a window of the text that is as large as the largest single token.
 *
 * The first fault sticks: after it every call yields nothing, so a caller checks `status` once. */
#ifndef PCF_BASE_READ_JSON_H
#define PCF_BASE_READ_JSON_H

#include <assert.h>

#include "base/buf.h"
#include "base/read/text_file.h"
#include "pcf/value.h"

enum { PCF_JSON_END = -1 };

/** To read a file, zero-initialise with `input` and `diags` set, then call pcf_json_seek(). */
typedef struct pcf_json_lexer {
    const pcf_text_file *input; /**< NULL if all the text lies between `at` and `end`. */
    pcf_diags *diags;           /**< Only used with an `input`. */
    bool loose_numbers;         /**< Also take what pcf_parse_real() does, such as `.5`, `+1` and `007`. */
    bool loose_strings;         /**< Also take control characters, invalid UTF-8 and half a surrogate pair. */
    const char *at, *end;
    uint64_t end_offset; /**< Of `end` in the input. */
    pcf_buf window;
    pcf_buf decoded;
    int64_t line_ends; /**< How many have been passed. */
    bool after_cr;
    pcf_status status;
    uint64_t stop_offset; /**< Where it was when `status` went wrong. */
} pcf_json_lexer;

/** A lexer of text in memory, which is borrowed. It reports nothing: `status` becomes PCF_ERR_SOURCE if the text is
 *  not JSON, or PCF_ERR_NOMEM. */
static inline pcf_json_lexer pcf_json_lexer_of(const char *text, size_t size)
{
    return (pcf_json_lexer){.at = text, .end = text + size, .end_offset = size};
}

void pcf_json_lexer_free(pcf_json_lexer *lexer);

static inline uint64_t pcf_json_offset(const pcf_json_lexer *lexer)
{
    return lexer->end_offset - (uint64_t)(lexer->end - lexer->at);
}

/** Go to an offset, forgetting any fault. */
void pcf_json_seek(pcf_json_lexer *lexer, uint64_t offset);

/** Stop with a status whose cause has been reported. */
void pcf_json_stop(pcf_json_lexer *lexer, pcf_status status);

/** The slow part of pcf_json_peek(). */
int pcf_json_peek_far(pcf_json_lexer *lexer);

/** The next byte that is not white space, which is left to be read; or PCF_JSON_END. */
static inline int pcf_json_peek(pcf_json_lexer *lexer)
{
    if (lexer->at != lexer->end && *lexer->at == ' ')
        lexer->at++;
    return lexer->at != lexer->end && *lexer->at > ' ' ? *lexer->at : pcf_json_peek_far(lexer);
}

/** Read `c` if it comes next. */
static inline bool pcf_json_accept(pcf_json_lexer *lexer, char c)
{
    bool comes = pcf_json_peek(lexer) == c;
    if (comes)
        lexer->at++;
    return comes;
}

/** The slow part of pcf_json_more(). */
bool pcf_json_more_far(pcf_json_lexer *lexer, size_t index, char close);

/** Step to the next item of an array or object whose opening bracket has been read; false once `close` has been.
 *  `index` is the number of items before it. */
static inline bool pcf_json_more(pcf_json_lexer *lexer, size_t index, char close)
{
    return (index > 0 && pcf_json_accept(lexer, ',')) || pcf_json_more_far(lexer, index, close);
}

/** Read a member's name, valid until the next call; pcf_json_colon() must follow. */
pcf_value pcf_json_name(pcf_json_lexer *lexer);
void pcf_json_colon(pcf_json_lexer *lexer);

/** Whether a name has only ASCII characters that JSON writes as they are. */
bool pcf_json_is_plain(const char *name, size_t size);

/** A short cut for those two calls, where such a name is expected. If it returns false, it has read no token. */
static inline bool pcf_json_accept_name(pcf_json_lexer *lexer, const char *name, size_t size)
{
    if (pcf_json_peek(lexer) != '"' || (size_t)(lexer->end - lexer->at) < size + 3)
        return false;
    const char *start = lexer->at + 1;
    bool comes = start[size] == '"' && start[size + 1] == ':' && memcmp(start, name, size) == 0;
    if (comes)
        lexer->at = start + size + 2;
    return comes;
}

/** Read a value, valid until the next call. An array or object comes without its white space, and a number that would
 *  not survive as an integer or a real comes as text; with `as_written`, every number does. */
pcf_value pcf_json_value(pcf_json_lexer *lexer, bool as_written);

/** Check a value and skip it. */
void pcf_json_skip(pcf_json_lexer *lexer);

/** Check that nothing but white space is left. */
void pcf_json_end(pcf_json_lexer *lexer);

bool pcf_json_is_valid(const char *text, size_t size);

/** Whether the text, which is not empty, is a JSON array or object. */
static inline bool pcf_json_is_nested(const char *text, size_t size)
{
    assert(size > 0);
    return (text[0] == '[' || text[0] == '{') && pcf_json_is_valid(text, size);
}

#endif
