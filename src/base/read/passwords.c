/* The text may be malformed, so where the end of a secret is in doubt, more is masked. */
#include "base/read/passwords.h"

#include <string.h>

#include "base/macros.h"
#include "base/text.h"

static const char blanks[] = " \t";
static const char ends[] = " \t\"";

/* Names. */

static bool has_word(const char *name, size_t size, const char *word)
{
    for (size_t at = 0; at < size; at++)
        if (pcf_text_starts(name + at, size - at, word))
            return true;
    return false;
}

bool pcf_is_secret_name(const char *name, size_t size)
{
    static const char *const endings[] = {"pwd",    "password", "passwd", "pass",       "passphrase", "passcode",
                                          "secret", "token",    "key",    "credential", "credentials"};
    pcf_text_trim(&name, &size);
    for (size_t i = 0; i < PCF_COUNT(endings); i++)
        if (pcf_text_ends(name, size, endings[i]))
            return true;
    return false;
}

bool pcf_suggests_secret(const char *name, size_t size)
{
    static const char *const words[] = {"key", "token", "secret",     "pass",   "pwd",
                                        "sig", "auth",  "credential", "session"};
    for (size_t i = 0; i < PCF_COUNT(words); i++)
        if (has_word(name, size, words[i]))
            return true;
    return false;
}

static bool is_secret_header(const char *name, size_t size)
{
    return pcf_suggests_secret(name, size) || pcf_text_is(name, size, "cookie");
}

/* Wherever it stands, so not `primaryKey`, `tokenUrl` or a property such as `Bypass`. */
static bool is_secret_key(const char *name, size_t size)
{
    if (pcf_text_ends(name, size, "key") || pcf_text_ends(name, size, "pass"))
        return memchr(name, '-', size) || has_word(name, size, "api");
    return pcf_is_secret_name(name, size) || pcf_text_ends(name, size, "authorization") ||
           pcf_text_is(name, size, "cookie") || (pcf_text_starts(name, size, "x-") && pcf_suggests_secret(name, size));
}

/* The name before the `:` or `=` at `sign`, without its quotes. */
static const char *name_before(size_t *size, const char *line, const char *sign)
{
    const char *end = sign;
    while (end > line && strchr(blanks, end[-1]))
        end--;
    end -= *sign == ':' && end > line && (end[-1] == '"' || end[-1] == '\'');
    const char *name = end;
    while (name > line && (pcf_is_alnum(name[-1]) || strchr(*sign == ':' ? "_-." : "_-.$%[]", name[-1])))
        name--;
    *size = (size_t)(end - name);
    return name;
}

/* Values. */

/* Whether the text starts with a `${NAME}` or `***` that is the whole of a value. */
static bool is_stand_in(const char *text)
{
    size_t name_end = strncmp(text, "${", 2) == 0 ? strcspn(text, ":}") : 0;
    size_t size = name_end > 0 && text[name_end] == '}' ? name_end + 1 : strspn(text, "*") == 3 ? 3 : 0;
    return size > 0 && strchr("@;&,'} \t\"", text[size]);
}

static void mask(char *text, size_t size)
{
    if (!is_stand_in(text + (text[0] == '{')))
        memset(text, '*', size);
}

/* A secret may have spaces in it, so it lasts until the quotes around it close, or else to the end of the line. */
static size_t rest_of_string(const char *line, const char *value)
{
    for (const char *quote = "\"'"; *quote; quote++) {
        bool is_open = false;
        for (const char *at = line; at < value; at++)
            is_open ^= *at == *quote;
        const char *close = is_open ? strrchr(value, *quote) : NULL;
        if (close && close[-1] != '\\' && strchr(" ,}]", close[1]))
            return (size_t)(close - value);
    }
    return strlen(value);
}

/* `start` follows `://`. A web service may take a token in place of a user and password. */
static void mask_login(const char *line, char *start)
{
    char *colon = memchr(start, ':', strcspn(start, "/ \t\""));
    char *sign = memrchr(start, '@', strcspn(start, colon ? ends : "/? \t\""));
    bool has_port = colon && pcf_is_digit(colon[1]) && strchr("/?,}\"' ", colon[1 + strspn(colon + 1, "0123456789")]);
    if (colon && !sign && !has_port)
        sign = memrchr(colon, '@', rest_of_string(line, colon));
    size_t before = (size_t)(start - line);
    if (sign && colon && colon < sign)
        mask(colon + 1, (size_t)(sign - colon - 1));
    else if (sign && (pcf_text_ends(line, before, "http://") || pcf_text_ends(line, before, "https://")))
        mask(start, strcspn(start, "@"));
}

/* In SQL, `key = 1` is no secret, so most names count only in a URL's query or a connection string. */
static bool assigns_secret(const char *line, const char *sign)
{
    size_t size = 0;
    const char *name = name_before(&size, line, sign);
    size_t before = (size_t)(name - line);
    if (pcf_text_ends(name, size, "password") || pcf_text_ends(name, size, "pwd"))
        return true;
    if (before > 0 && (name[-1] == '?' || name[-1] == '&'))
        return pcf_suggests_secret(name, size);
    return pcf_is_secret_name(name, size) && (memchr(line, ';', before) || has_word(line, before, "odbc:"));
}

static void mask_parameter(const char *line, char *value)
{
    value += strspn(value, blanks);
    const char *close = value[0] == '\'' ? strrchr(value + 1, '\'') : NULL;
    mask(value, close ? (size_t)(close - value) + strcspn(close, ends) : rest_of_string(line, value));
}

/* Within quotes, a quote may be escaped or doubled. */
static size_t quoted_size(const char *value, char quote)
{
    size_t size = 0;
    while (value[size] && (value[size] != quote || value[size + 1] == quote))
        size += value[size + 1] && (value[size] == quote || value[size] == '\\') ? 2 : 1;
    return size;
}

static size_t plain_size(const char *line, const char *value)
{
    size_t size = rest_of_string(line, value);
    bool is_in_braces = memchr(line, '{', (size_t)(value - line));
    for (size_t i = 0; is_in_braces && i < size; i++)
        if ((value[i] == ',' && value[i + 1] == ' ') || (value[i] == '}' && strchr(" ,}", value[i + 1])))
            return i;
    return size;
}

/* `value` follows a key in YAML. A mapping is no secret, and neither is `Bearer ${TOKEN}`. */
static void mask_yaml_value(const char *line, char *value)
{
    value += strspn(value, blanks);
    if (value[0] == '{' && strchr(value, ':'))
        return;
    char quote = (char)(value[0] == '"' || value[0] == '\'' ? *value++ : '\0');
    const char *word_end = value;
    while (pcf_is_letter(*word_end))
        word_end++;
    if (*word_end != ' ' || word_end[1] != '$' || !is_stand_in(word_end + 1))
        mask(value, quote ? quoted_size(value, quote) : plain_size(line, value));
}

/* Lines. */

/* Of the keys whose colons are between `from` and `to`. Returns whether any was that of a secret. */
static bool mask_keys(const char *line, char *from, const char *to, bool (*is_secret)(const char *name, size_t size))
{
    bool found = false;
    for (char *at = from; (at = memchr(at, ':', (size_t)(to - at))); at++) {
        size_t size = 0;
        const char *name = name_before(&size, line, at);
        if ((name == line || strchr(" \t{[,\"'", name[-1])) && is_secret(name, size)) {
            mask_yaml_value(line, at + 1);
            found = true;
        }
    }
    return found;
}

void pcf_mask_passwords(char *text)
{
    if (!text)
        return;
    /* Logins come last, as an `@` in another secret would pass for the end of one. */
    for (char *at = text; (at = strchr(at, '=')); at++)
        if (assigns_secret(text, at))
            mask_parameter(text, at + 1);
    mask_keys(text, text, strchr(text, '\0'), is_secret_key);
    for (char *at = text; (at = strstr(at, "://")); at++)
        mask_login(text, at + strlen("://"));
}

/* What follows the key `headers` on the line, or NULL. */
static char *find_headers(char *line)
{
    for (char *at = line; (at = strchr(at, ':')); at++) {
        size_t size = 0;
        const char *name = name_before(&size, line, at);
        if (pcf_text_is(name, size, "headers"))
            return at + 1;
    }
    return NULL;
}

/* The `}` that closes the first `{`, or else the end. */
static const char *end_of_braces(const char *at)
{
    for (int depth = 0; *at; at++) {
        depth += (*at == '{') - (*at == '}');
        if (*at == '}' && depth == 0)
            break;
    }
    return at;
}

/* The indentation of the lines that started the present headers and the present secret; SIZE_MAX outside them. */
typedef struct nesting {
    size_t headers, secret;
} nesting;

static void mask_header_line(nesting *within, char *line)
{
    size_t indent = strspn(line, blanks);
    char *start = line + indent;
    if (!*start || *start == '#')
        return;
    if (indent > within->secret) {
        mask_yaml_value(line, start);
    } else if (indent > within->headers) {
        within->secret = mask_keys(line, start, strchr(start, '\0'), is_secret_header) ? indent : SIZE_MAX;
    } else {
        char *headers = find_headers(line);
        const char *end = headers ? end_of_braces(headers) : NULL;
        if (headers)
            mask_keys(line, headers, end, is_secret_header);
        *within = (nesting){headers && !*end ? indent : SIZE_MAX, SIZE_MAX};
    }
}

void pcf_mask_headers(char *text)
{
    nesting within = {SIZE_MAX, SIZE_MAX};
    for (char *line = text; *line;) {
        char *end = line + strcspn(line, "\r\n");
        char line_end = *end;
        *end = '\0';
        mask_header_line(&within, line);
        *end = line_end;
        line = end + (line_end != '\0');
    }
}
