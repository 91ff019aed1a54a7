/* A streaming, strict reader of JSON (RFC 8259). */
#include "base/read/json.h"

#include <endian.h>
#include <limits.h>
#include <math.h>

#include "base/bytes.h"
#include "base/number.h"
#include "base/read/numeral.h"
#include "base/text.h"
#include "base/value.h"

enum { WINDOW = 1 << 16, LONGEST_ESCAPE = 12 };

_Static_assert(PCF_MAX_NESTING == 500 && PCF_MAX_CELL_SIZE == 64 << 20, "the messages below state these limits");

void pcf_json_lexer_free(pcf_json_lexer *lexer)
{
    pcf_buf_free(&lexer->window);
    pcf_buf_free(&lexer->decoded);
}

void pcf_json_seek(pcf_json_lexer *lexer, uint64_t offset)
{
    lexer->at = lexer->end = "";
    lexer->end_offset = offset;
    lexer->status = PCF_OK;
}

void pcf_json_stop(pcf_json_lexer *lexer, pcf_status status)
{
    if (status == PCF_OK || lexer->status != PCF_OK)
        return;
    lexer->status = status;
    lexer->stop_offset = pcf_json_offset(lexer);
    lexer->at = lexer->end;
}

/* Report a fault `ahead` bytes on. */
static void fault(pcf_json_lexer *lexer, size_t ahead, pcf_diag_code code, const char *message, const char *hint)
{
    if (lexer->status == PCF_OK && lexer->input) {
        pcf_place place = pcf_text_file_place(lexer->input, pcf_json_offset(lexer) + ahead, lexer->diags);
        pcf_error(lexer->diags, code, &place, "%s", message);
        if (hint)
            pcf_hint(lexer->diags, "%s", hint);
    }
    pcf_json_stop(lexer, PCF_ERR_SOURCE);
}

static void too_large(pcf_json_lexer *lexer)
{
    fault(lexer, 0, PCF_DIAG_SOURCE_LIMIT, "a value is larger than 64 MiB",
          "check that every quote and bracket is closed");
}

static void check_memory(pcf_json_lexer *lexer, const pcf_buf *buf)
{
    if (buf->failed && lexer->status == PCF_OK)
        pcf_json_stop(lexer, lexer->diags ? pcf_nomem(lexer->diags) : PCF_ERR_NOMEM);
}

static const char *hint_for(int found)
{
    switch (found) {
    case PCF_JSON_END:
        return "export the file again, because the text is empty or incomplete";
    case ']':
    case '}':
        return "check that every bracket is closed, and that there is no comma after the last item";
    case '/':
    case '#':
        return "remove the comment, because JSON does not allow comments";
    case 'N':
    case 'I':
        return "write null, because JSON does not allow NaN, None or Infinity";
    case '<':
        return "check that you have the right file, because this text looks like HTML or XML";
    default:
        return "put names and text in double quotes, and put a comma between items";
    }
}

static void report_expected(pcf_json_lexer *lexer, const char *expected)
{
    int found = pcf_json_peek(lexer);
    pcf_buf message = {0};
    pcf_buf_printf(&message, "expected %s", expected);
    if (found == PCF_JSON_END)
        pcf_buf_puts(&message, ", but the text ends");
    else if (found > ' ' && found < 0x7F)
        pcf_buf_printf(&message, ", but found '%c'", found);
    fault(lexer, 0, PCF_DIAG_BAD_JSON, pcf_buf_text(&message), hint_for(found));
    pcf_buf_free(&message);
}

/* Read on, keeping what lies from `at` on. False if there is no more. */
static bool refill(pcf_json_lexer *lexer)
{
    if (!lexer->input || lexer->status != PCF_OK || lexer->end_offset >= lexer->input->size)
        return false;
    pcf_buf *window = &lexer->window;
    size_t kept = (size_t)(lexer->end - lexer->at);
    if (kept > PCF_MAX_CELL_SIZE) {
        too_large(lexer);
        return false;
    }
    if (kept > 0)
        memmove(window->data, lexer->at, kept);
    window->size = kept;
    size_t got = 0;
    bool grown = pcf_buf_grow(window, WINDOW);
    lexer->at = lexer->end = "";
    check_memory(lexer, window);
    if (grown)
        pcf_json_stop(lexer, pcf_text_file_read(&got, lexer->input, lexer->end_offset, window->data + kept, WINDOW,
                                                lexer->diags));
    if (lexer->status != PCF_OK)
        return false;
    lexer->at = window->data;
    lexer->end = window->data + kept + got;
    lexer->end_offset += got;
    return true;
}

/* How many bytes lie from `at` on, after trying to make that at least `wanted`. */
static size_t available(pcf_json_lexer *lexer, size_t wanted)
{
    while ((size_t)(lexer->end - lexer->at) < wanted && refill(lexer))
        continue;
    return (size_t)(lexer->end - lexer->at);
}

int pcf_json_peek_far(pcf_json_lexer *lexer)
{
    do {
        for (; lexer->at != lexer->end; lexer->at++) {
            char c = *lexer->at;
            lexer->line_ends += c == '\r' || (c == '\n' && !lexer->after_cr);
            lexer->after_cr = c == '\r';
            if (c != ' ' && c != '\n' && c != '\r' && c != '\t')
                return (unsigned char)c;
        }
    } while (refill(lexer));
    return PCF_JSON_END;
}

bool pcf_json_more_far(pcf_json_lexer *lexer, size_t index, char close)
{
    if (pcf_json_accept(lexer, close))
        return false;
    if (index > 0)
        report_expected(lexer, close == ']' ? "',' or ']'" : "',' or '}'");
    return lexer->status == PCF_OK;
}

/* Strings. */

/* The length of the escape that `text` starts with, or 0 if it is not valid. */
static size_t read_escape(uint32_t *out, const char *text, size_t size, bool loose)
{
    static const char letters[] = "\"\\/bfnrt";
    static const char meanings[] = "\"\\/\b\f\n\r\t";
    const char *letter = size >= 2 && text[1] ? strchr(letters, text[1]) : NULL;
    if (letter) {
        *out = (uint32_t)meanings[letter - letters];
        return 2;
    }
    if (size < 6 || text[1] != 'u' || !pcf_hex_number(out, text + 2, 4))
        return 0;
    if (*out < 0xD800 || *out > 0xDFFF)
        return 6;
    uint32_t low = 0;
    if (*out > 0xDBFF || size < LONGEST_ESCAPE || text[6] != '\\' || text[7] != 'u' ||
        !pcf_hex_number(&low, text + 8, 4) || low < 0xDC00 || low > 0xDFFF) {
        *out = 0xFFFD;
        return loose ? 6 : 0;
    }
    *out = 0x10000 + ((*out - 0xD800) << 10) + (low - 0xDC00);
    return LONGEST_ESCAPE;
}

static void bad_character(pcf_json_lexer *lexer, size_t at, unsigned char c)
{
    if (c == '\\')
        fault(lexer, at, PCF_DIAG_BAD_JSON, "the characters after this backslash are not valid in JSON",
              "write a backslash as \\\\, and write both halves of a Unicode surrogate pair");
    else if (c < ' ')
        fault(lexer, at, PCF_DIAG_BAD_JSON, "the text in quotes contains a line break or a control character",
              "add the closing quote, or write the character with a backslash, for example \\n");
    else
        fault(lexer, at, PCF_DIAG_BAD_ENCODING, "the text is not valid UTF-8",
              "save the file as UTF-8, or set the loader's 'encoding' to the file's encoding, such as windows-1252");
}

static inline bool is_plain(char c)
{
    return (unsigned char)(c - ' ') < 0x60 && c != '"' && c != '\\';
}

/* Where the plain characters from `at` on end. Of eight bytes at once, the first whose top bit ends up set is not. */
static inline size_t past_plain(const char *text, size_t at, size_t size)
{
    const uint64_t ones = UINT64_MAX / UCHAR_MAX;
    for (uint64_t word = 0; at + sizeof word <= size; at += sizeof word) {
        memcpy(&word, text + at, sizeof word);
        word = le64toh(word);
        uint64_t odd = word | (word - ones * ' ') | ((word ^ ones * '"') - ones) | ((word ^ ones * '\\') - ones);
        if (odd & ones * 0x80)
            return at + (size_t)__builtin_ctzll(odd & ones * 0x80) / CHAR_BIT;
    }
    while (at < size && is_plain(text[at]))
        at++;
    return at;
}

bool pcf_json_is_plain(const char *name, size_t size)
{
    return past_plain(name, 0, size) == size;
}

/* Check the string that starts at `at`, and return its length with both quotes; 0 after a fault. */
static size_t measure_string(bool *escaped, pcf_json_lexer *lexer)
{
    size_t at = 1;
    for (;;) {
        const char *text = lexer->at;
        size_t size = (size_t)(lexer->end - text);
        at = past_plain(text, at, size);
        if (at < size && text[at] == '"')
            return at + 1;
        size = available(lexer, at + LONGEST_ESCAPE);
        if (at >= size) {
            fault(lexer, 0, PCF_DIAG_BAD_JSON, "the text that starts here has no closing quote",
                  hint_for(PCF_JSON_END));
            return 0;
        }
        text = lexer->at;
        unsigned char c = (unsigned char)text[at];
        if (c == '"' || is_plain(text[at]))
            continue;
        uint32_t character = 0;
        size_t length = 0;
        if (c == '\\')
            length = read_escape(&character, text + at, size - at, lexer->loose_strings);
        else if (lexer->loose_strings)
            length = 1;
        else if (c >= ' ')
            length = pcf_utf8_decode(&character, text + at, size - at);
        if (length == 0) {
            bad_character(lexer, at, c);
            return 0;
        }
        *escaped = *escaped || c == '\\';
        at += length;
    }
}

static pcf_value unescape(pcf_json_lexer *lexer, const char *text, size_t size)
{
    pcf_buf *out = &lexer->decoded;
    pcf_buf_clear(out);
    for (size_t at = 0; at < size;) {
        if (text[at] != '\\') {
            pcf_buf_putc(out, text[at++]);
            continue;
        }
        uint32_t character = 0;
        char bytes[4];
        at += read_escape(&character, text + at, size - at, lexer->loose_strings);
        pcf_buf_add(out, bytes, pcf_utf8_encode(bytes, character));
    }
    check_memory(lexer, out);
    return pcf_bytes(PCF_TEXT, pcf_buf_text(out), out->failed ? 0 : out->size);
}

static pcf_value read_any_string(pcf_json_lexer *lexer)
{
    bool escaped = false;
    size_t length = measure_string(&escaped, lexer);
    if (length == 0)
        return pcf_text("");
    const char *text = lexer->at + 1;
    lexer->at += length;
    return escaped ? unescape(lexer, text, length - 2) : pcf_bytes(PCF_TEXT, text, length - 2);
}

static inline pcf_value read_string(pcf_json_lexer *lexer)
{
    const char *text = lexer->at + 1;
    size_t size = past_plain(text, 0, (size_t)(lexer->end - text));
    if (text + size == lexer->end || text[size] != '"')
        return read_any_string(lexer);
    lexer->at = text + size + 1;
    return pcf_bytes(PCF_TEXT, text, size);
}

static bool at_name(pcf_json_lexer *lexer)
{
    if (pcf_json_peek(lexer) != '"')
        report_expected(lexer, "a name in double quotes");
    return lexer->status == PCF_OK;
}

pcf_value pcf_json_name(pcf_json_lexer *lexer)
{
    return at_name(lexer) ? read_string(lexer) : pcf_text("");
}

void pcf_json_colon(pcf_json_lexer *lexer)
{
    if (!pcf_json_accept(lexer, ':'))
        report_expected(lexer, "':'");
}

/* Numbers and words. */

static bool is_bare(char c)
{
    return pcf_is_digit(c) || (c >= 'a' && c <= 'z') || c == '.' || c == '-' || c == '+' || c == 'E';
}

static size_t past_digits(const char *text, size_t at, size_t size)
{
    while (at < size && pcf_is_digit(text[at]))
        at++;
    return at;
}

/* PCF_INT if the text is a number with no point or exponent, PCF_REAL if it has one, PCF_NULL if it is no number. */
static pcf_type number_type(const char *text, size_t size)
{
    size_t first = text[0] == '-';
    size_t at = past_digits(text, first, size);
    if (at == first || (text[first] == '0' && at > first + 1))
        return PCF_NULL;
    if (at == size)
        return PCF_INT;
    if (text[at] == '.') {
        first = at + 1;
        at = past_digits(text, first, size);
    }
    if (at > first && at < size && pcf_lower(text[at]) == 'e') {
        first = at + 1 + (at + 1 < size && (text[at + 1] == '+' || text[at + 1] == '-'));
        at = past_digits(text, first, size);
    }
    return at > first && at == size ? PCF_REAL : PCF_NULL;
}

static bool is_word(const char *text, size_t size, const char *word)
{
    return size == strlen(word) && memcmp(text, word, size) == 0;
}

/* Check the number or word that starts at `at`, and return its length; 0 after a fault. */
static size_t measure_bare(pcf_type *type, pcf_json_lexer *lexer)
{
    size_t length = 0;
    do {
        while (lexer->at + length < lexer->end && is_bare(lexer->at[length]))
            length++;
    } while (lexer->at + length == lexer->end && refill(lexer));
    if (lexer->status != PCF_OK)
        return 0;

    const char *text = lexer->at;
    *type = length > 0 ? number_type(text, length) : PCF_NULL;
    if (*type == PCF_NULL && lexer->loose_numbers && pcf_parse_real(&(double){0}, text, length))
        *type = PCF_REAL;
    if (*type != PCF_NULL || is_word(text, length, "null"))
        return length;
    *type = PCF_BOOL;
    if (is_word(text, length, "true") || is_word(text, length, "false"))
        return length;
    if (length > 0 && (text[0] < 'a' || text[0] > 'z'))
        fault(lexer, 0, PCF_DIAG_BAD_JSON, "this number is not valid in JSON",
              "put a code such as 007 in double quotes");
    else
        report_expected(lexer, "a value");
    return 0;
}

/* From 2^53 on a real no longer holds every whole number, so there the digits decide. */
static pcf_value read_number(pcf_type type, const char *text, size_t size)
{
    int64_t integer = 0;
    double real = 0;
    if (type == PCF_INT)
        return pcf_parse_int(&integer, text, size) ? pcf_int(integer) : pcf_bytes(PCF_TEXT, text, size);
    bool fits = pcf_parse_real(&real, text, size);
    if (fits && real != 0 && fabs(real) < 0x1p53)
        return pcf_real(real);
    pcf_numeral numeral;
    if (!fits || !pcf_numeral_read(&numeral, text, size, '.'))
        return pcf_bytes(PCF_TEXT, text, size);
    if (real != 0 && pcf_numeral_to_int(&integer, &numeral) == NULL)
        return pcf_int(integer);
    return pcf_numeral_to_real(&real, &numeral) == NULL ? pcf_real(real) : pcf_bytes(PCF_TEXT, text, size);
}

static pcf_value read_bare(pcf_json_lexer *lexer, bool as_written)
{
    pcf_type type = PCF_NULL;
    size_t length = measure_bare(&type, lexer);
    const char *text = lexer->at;
    lexer->at += length;
    if (length == 0 || type == PCF_NULL)
        return pcf_null();
    if (type == PCF_BOOL)
        return pcf_bool(text[0] == 't');
    return as_written ? pcf_bytes(PCF_TEXT, text, length) : read_number(type, text, length);
}

/* Arrays and objects. Each of these appends what it reads to `out`, unless that is NULL. */

static void copy_token(pcf_json_lexer *lexer, pcf_buf *out, size_t length)
{
    if (out && out->size + length > PCF_MAX_CELL_SIZE) {
        too_large(lexer);
        return;
    }
    if (out)
        pcf_buf_add(out, lexer->at, length);
    lexer->at += length;
}

static void copy_char(pcf_buf *out, char c)
{
    if (out)
        pcf_buf_putc(out, c);
}

static void copy_value(pcf_json_lexer *lexer, pcf_buf *out, int depth)
{
    int c = pcf_json_peek(lexer);
    bool escaped = false;
    pcf_type type = PCF_NULL;
    if (c != '[' && c != '{') {
        copy_token(lexer, out, c == '"' ? measure_string(&escaped, lexer) : measure_bare(&type, lexer));
        return;
    }
    if (depth >= PCF_MAX_NESTING) {
        fault(lexer, 0, PCF_DIAG_SOURCE_LIMIT, "arrays and objects are nested more than 500 levels deep",
              "export the data with fewer levels");
        return;
    }
    char close = c == '[' ? ']' : '}';
    copy_token(lexer, out, 1);
    for (size_t i = 0; pcf_json_more(lexer, i, close); i++) {
        if (i > 0)
            copy_char(out, ',');
        if (c == '{' && at_name(lexer)) {
            copy_token(lexer, out, measure_string(&escaped, lexer));
            pcf_json_colon(lexer);
            copy_char(out, ':');
        }
        copy_value(lexer, out, depth + 1);
    }
    copy_char(out, close);
}

pcf_value pcf_json_value(pcf_json_lexer *lexer, bool as_written)
{
    int c = pcf_json_peek(lexer);
    if (c == '"')
        return read_string(lexer);
    if (c != '[' && c != '{')
        return read_bare(lexer, as_written);
    pcf_buf *out = &lexer->decoded;
    pcf_buf_clear(out);
    copy_value(lexer, out, 0);
    check_memory(lexer, out);
    return lexer->status == PCF_OK ? pcf_bytes(PCF_JSON, out->data, out->size) : pcf_null();
}

void pcf_json_skip(pcf_json_lexer *lexer)
{
    copy_value(lexer, NULL, 0);
}

void pcf_json_end(pcf_json_lexer *lexer)
{
    int c = pcf_json_peek(lexer);
    if (c != PCF_JSON_END)
        fault(lexer, 0, PCF_DIAG_BAD_JSON, "there is more text after the end of the JSON",
              c == '{' ? "for a file with an object on each line, set the loader's 'format' to jsonl"
                       : "check that each closing bracket has an opening bracket");
}

bool pcf_json_is_valid(const char *text, size_t size)
{
    pcf_json_lexer lexer = pcf_json_lexer_of(text, size);
    pcf_json_skip(&lexer);
    pcf_json_end(&lexer);
    return lexer.status == PCF_OK;
}
