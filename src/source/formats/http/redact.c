/* Finding secrets in text, however it spells them. */
#include <stdlib.h>

#include "base/bytes.h"
#include "base/text.h"
#include "source/formats/http/secrets.h"
#include "source/formats/http/url.h"

enum {
    QUOTE_SIZE = 300,
    SHORTEST_IN_WORD = 6, /* A shorter secret counts only as a whole word: else `***` would show what it is. */
    SHORTEST_IN_PATH = 8  /* A shorter one is there by chance. */
};

typedef struct span {
    const char *at, *end;
} span;

static bool take(span *text, const char *start)
{
    size_t size = strlen(start);
    bool comes = (size_t)(text->end - text->at) >= size && pcf_text_is(text->at, size, start);
    text->at += comes ? size : 0;
    return comes;
}

/* Up to `most` digits. */
static uint32_t take_number(span *text, int base, int most)
{
    uint32_t number = 0;
    for (; most > 0 && text->at < text->end; most--, text->at++) {
        int digit = pcf_hex_digit(*text->at);
        if (digit < 0 || digit >= base)
            break;
        number = number * (uint32_t)base + (uint32_t)digit;
    }
    return number;
}

/* Read one escape of a URL, JSON or HTML, and return how many bytes it stands for: 0 if there is none. */
static size_t take_escape(char out[4], span *text)
{
    static const char *const named[][2] = {{"&amp;", "&"},  {"&lt;", "<"}, {"&gt;", ">"},  {"&quot;", "\""},
                                           {"&apos;", "'"}, {"\\/", "/"},  {"\\\"", "\""}, {"\\\\", "\\"},
                                           {"+", " "},      {" ", "+"}};
    for (size_t i = 0; i < PCF_COUNT(named); i++)
        if (take(text, named[i][0]))
            return pcf_utf8_encode(out, (uint32_t)named[i][1][0]);
    if (take(text, "\\u"))
        return pcf_utf8_encode(out, take_number(text, 16, 4));
    if (take(text, "&#")) {
        uint32_t character = take(text, "x") ? take_number(text, 16, 4) : take_number(text, 10, 5);
        return take(text, ";") ? pcf_utf8_encode(out, character) : 0;
    }
    if (!take(text, "%"))
        return 0;
    out[0] = (char)take_number(text, 16, 2);
    /* A link within a link is escaped twice. */
    if (out[0] == '%' && text->end - text->at >= 2 && pcf_hex_digit(text->at[0]) >= 0 &&
        pcf_hex_digit(text->at[1]) >= 0)
        out[0] = (char)take_number(text, 16, 2);
    return 1;
}

/* Pass as much of the secret as `text` starts with, and return how much that is. */
static size_t take_secret(span *text, const pcf_secret *wanted)
{
    size_t matched = 0;
    while (matched < wanted->size && text->at < text->end) {
        char bytes[4];
        span after = *text;
        size_t size = strchr("&\\%+ ", *text->at) ? take_escape(bytes, &after) : 0;
        if (size > 0 && size <= wanted->size - matched && memcmp(bytes, wanted->text + matched, size) == 0) {
            *text = after;
            matched += size;
        } else if (wanted->text[matched] == '%' && take(text, "%25")) {
            matched++;
        } else if (*text->at == wanted->text[matched]) {
            text->at++;
            matched++;
        } else {
            break;
        }
    }
    return matched;
}

/* Where the secret ends that starts at `at` in `text`; `at` if it does not start there. */
static const char *end_of_secret(span text, const char *at, const pcf_secret *wanted)
{
    span rest = {at, text.end};
    bool is_plain = (size_t)(text.end - at) >= wanted->size && memcmp(at, wanted->text, wanted->size) == 0;
    size_t matched = is_plain ? wanted->size : take_secret(&rest, wanted);
    const char *end = is_plain ? at + matched : rest.at;
    if (matched < wanted->size)
        return wanted->is_credential && matched >= PCF_SHORTEST_START ? end : at;
    bool follows_escape = at - text.at >= 3 && pcf_percent_escape(at - 3, 3) >= 0;
    bool is_in_word =
        (at > text.at && pcf_is_alnum(at[-1]) && !follows_escape) || (end < text.end && pcf_is_alnum(*end));
    return wanted->size < SHORTEST_IN_WORD && is_in_word ? at : end;
}

/* Where the longest secret that starts at `at` ends. */
static const char *end_of_any(span text, const char *at, const pcf_secrets *secrets)
{
    const char *longest = at;
    for (size_t i = 0; i < secrets->all.count; i++) {
        const char *end = end_of_secret(text, at, &secrets->all.at[i]);
        longest = end > longest ? end : longest;
    }
    return longest;
}

/* Secrets may overlap. */
static const char *end_of_run(span text, const char *at, const pcf_secrets *secrets)
{
    const char *end = end_of_any(text, at, secrets);
    for (at++; at < end; at++) {
        const char *later = end_of_any(text, at, secrets);
        end = later > end ? later : end;
    }
    return end;
}

/* Append a character, or a space for a run of gaps, and return how many bytes that took. */
static size_t add_character(pcf_buf *out, const char *text, size_t size)
{
    uint32_t character = 0;
    size_t length = pcf_utf8_decode(&character, text, size);
    if (length == 0)
        pcf_buf_putc(out, '?');
    else if (character != ' ' && !pcf_is_control(character))
        pcf_buf_add(out, text, length);
    else if (out->size > 0 && out->data[out->size - 1] != ' ')
        pcf_buf_putc(out, ' ');
    return length + (length == 0);
}

void pcf_secrets_quote(pcf_buf *out, const pcf_secrets *secrets, const char *text, size_t size)
{
    out->failed |= secrets->failed;
    if (size == 0 || secrets->failed)
        return;
    pcf_text_trim(&text, &size);
    const span whole = {text, text + size};
    size_t start = out->size;
    while (text < whole.end && out->size - start < QUOTE_SIZE && !out->failed) {
        const char *end = end_of_run(whole, text, secrets);
        if (end > text)
            pcf_buf_puts(out, "***");
        text = end > text ? end : text + add_character(out, text, (size_t)(whole.end - text));
    }
    pcf_buf_puts(out, text < whole.end ? "..." : "");
}

/* Only whole ones count here, since the tokens of one issuer start alike. */
static bool holds_credential(span text, const pcf_secrets *secrets, size_t shortest)
{
    for (size_t i = 0; i < secrets->all.count; i++) {
        pcf_secret wanted = secrets->all.at[i];
        if (!wanted.is_credential || wanted.size < shortest)
            continue;
        wanted.is_credential = false;
        for (const char *at = text.at; at < text.end; at++)
            if (end_of_secret(text, at, &wanted) > at)
                return true;
    }
    return false;
}

bool pcf_secrets_drop_from_url(pcf_buf *url, const pcf_secrets *secrets)
{
    size_t path_size = strcspn(pcf_buf_text(url), "?");
    size_t kept = path_size;
    for (size_t at = kept + 1; at < url->size;) {
        const char *parameter = url->data + at;
        size_t size = strcspn(parameter, "&");
        if (!holds_credential((span){parameter, parameter + size}, secrets, PCF_SHORTEST_SUSPECT + 1)) {
            url->data[kept] = kept == path_size ? '?' : '&';
            memmove(url->data + kept + 1, parameter, size);
            kept += size + 1;
        }
        at += size + 1;
    }
    url->size = kept;
    return !secrets->failed && !holds_credential((span){url->data, url->data + path_size}, secrets, SHORTEST_IN_PATH);
}
