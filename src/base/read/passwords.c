/* The text may be malformed, so where the end of a password is in doubt, more is masked. */
#include "base/read/passwords.h"

#include <string.h>

#include "base/text.h"

static const char ends[] = " \t\"";

/* The length of the `${NAME}` or `***` that the text starts with, or 0. */
static size_t stand_in_length(const char *text)
{
    size_t name_end = strncmp(text, "${", 2) == 0 ? strcspn(text, ":}") : 0;
    return name_end > 0 && text[name_end] == '}' ? name_end + 1 : strspn(text, "*") == 3 ? 3 : 0;
}

static void mask(char *text, size_t size)
{
    size_t stand_in = stand_in_length(text);
    if (stand_in == 0 || !strchr("@;&,'} \t\"", text[stand_in]))
        memset(text, '*', size);
}

static void mask_login(char *start)
{
    char *sign = memrchr(start, '@', strcspn(start, ends));
    char *colon = sign ? memchr(start, ':', strcspn(start, "/")) : NULL;
    if (colon && colon < sign)
        mask(colon + 1, (size_t)(sign - colon - 1));
}

static void mask_value(char *value)
{
    const char *close = value[0] == '{' ? strrchr(value, '}') : value[0] == '\'' ? strrchr(value, '\'') : NULL;
    size_t size = close ? (size_t)(close - value) : 0;
    mask(value, size + strcspn(value + size, ends));
}

static bool follows(const char *at, const char *text, const char *name)
{
    return (size_t)(at - text) >= strlen(name) && pcf_text_is(at - strlen(name), strlen(name), name);
}

/* `value` follows a key in YAML. Within quotes, a quote may be escaped or doubled. */
static void mask_yaml_value(char *value)
{
    value += strspn(value, " \t");
    char quote = (char)(value[0] == '"' || value[0] == '\'' ? *value++ : '\0');
    size_t size = quote ? 0 : strcspn(value, " \t");
    while (quote && value[size] && (value[size] != quote || value[size + 1] == quote))
        size += value[size + 1] && (value[size] == quote || value[size] == '\\') ? 2 : 1;
    mask(value, size);
}

/* The key `clientSecret` is most often shown when it is misspelt. */
static bool follows_client_secret(const char *at, const char *text)
{
    at -= at > text && (at[-1] == '"' || at[-1] == '\'');
    return follows(at, text, "clientSecret") || follows(at, text, "client_secret") ||
           follows(at, text, "client-secret");
}

void pcf_mask_passwords(char *text)
{
    for (char *at = text; at && (at = strchr(at, ':')); at++)
        if (follows_client_secret(at, text))
            mask_yaml_value(at + 1);
    /* These come first, as an `@` in one would pass for the end of a login. */
    for (char *at = text; at && (at = strchr(at, '=')); at++)
        if (follows(at, text, "password") || follows(at, text, "pwd"))
            mask_value(at + 1);
    for (char *at = text; at && (at = strstr(at, "://")); at++)
        mask_login(at + strlen("://"));
}
