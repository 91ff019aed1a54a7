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

void pcf_mask_passwords(char *text)
{
    /* These come first, as an `@` in one would pass for the end of a login. */
    for (char *at = text; at && (at = strchr(at, '=')); at++)
        if (follows(at, text, "password") || follows(at, text, "pwd"))
            mask_value(at + 1);
    for (char *at = text; at && (at = strstr(at, "://")); at++)
        mask_login(at + strlen("://"));
}
