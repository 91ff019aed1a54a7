/* postgresql://[user[:password]@][host[:port],...][/database][?name=value&...] */
#include "source/formats/server/postgres/url.h"

#include "base/text.h"
#include "source/formats/server/server.h"

/* The length of the `name=` that follows the `?` or `&` at `mark`; 0 if none does. */
static size_t name_length(const char *mark)
{
    size_t size = 1;
    while (mark[size] == '_' || pcf_is_letter(mark[size]))
        size++;
    return size > 1 && mark[size] == '=' ? size : 0;
}

/* The first `mark` that starts a parameter, or else the end. */
static const char *next_parameter(const char *at, char mark)
{
    while (*at && !(*at == mark && name_length(at) > 0))
        at++;
    return at;
}

/* The first colon before `end` that is not part of `${NAME:-default}`; or NULL. */
static const char *find_colon(const char *at, const char *end)
{
    for (bool in_name = false; at < end; at++) {
        if (*at == ':' && !in_name)
            return at;
        in_name = (in_name && *at != '}' && *at != ':') || strncmp(at, "${", 2) == 0;
    }
    return NULL;
}

static bool is_port(const char *text)
{
    return strncmp(text, "${", 2) == 0 || strchr("/?,}", text[strspn(text, "0123456789")]) != NULL;
}

static const char *past_scheme(const char *url)
{
    const char *mark = strstr(url, "://");
    return mark ? mark + 3 : url;
}

/* The `@` that ends the user and password; or NULL. Those may hold any character, so it is the last that can be. */
static const char *end_of_login(const char *start)
{
    const char *query = next_parameter(start, '?');
    const char *sign = memrchr(start, '@', (size_t)(query - start));
    const char *colon = find_colon(start, start + strcspn(start, "[/?"));
    return sign || !colon || is_port(colon + 1) ? sign : strrchr(start, '@');
}

static bool names_secret(const char *name, size_t size)
{
    static const char *const endings[] = {"password=", "passwd=", "pass=", "pwd=", "secret="};
    for (size_t i = 0; i < PCF_COUNT(endings); i++)
        if (pcf_text_ends(name, size, endings[i]))
            return true;
    return false;
}

/* A port that is no number may be the password of a URL that lacks its host. */
static const char *find_password(size_t *size, const char *start, const char *sign)
{
    const char *colon = find_colon(start, sign ? sign : start + strcspn(start, "[/?"));
    if (!colon || (!sign && is_port(colon + 1)))
        return NULL;
    *size = (size_t)((sign ? sign : next_parameter(colon, '?')) - colon - 1);
    return *size > 0 ? colon + 1 : NULL;
}

const char *pcf_postgres_find_secret(size_t *size, const char *url, const char *from)
{
    const char *start = past_scheme(url);
    const char *sign = end_of_login(start);
    const char *password = find_password(size, start, sign);
    if (password && password >= from)
        return password;
    for (const char *mark = sign ? sign : start; (mark = strpbrk(mark, "?&")); mark++) {
        const char *value = mark + 1 + name_length(mark);
        *size = (size_t)(next_parameter(value, '&') - value);
        if (value >= from && *size > 0 && names_secret(mark + 1, name_length(mark)))
            return value;
    }
    return NULL;
}

/* The user's name may hold an `@`, as on Azure. */
static void add_user(pcf_buf *out, const char *at, const char *end)
{
    for (; at < end && *at != ':'; at++)
        pcf_buf_printf(out, strchr("@/", *at) ? "%%%02X" : "%c", *at);
}

static bool follows(const char *at, const char *url, const char *name)
{
    return (size_t)(at - url) >= strlen(name) && strncmp(at - strlen(name), name, strlen(name)) == 0;
}

bool pcf_postgres_login_read(pcf_postgres_login *out, const char *url)
{
    const char *start = past_scheme(url);
    const char *sign = end_of_login(start);
    const char *rest = sign ? sign : start;
    size_t size = 0;
    if (!sign && find_password(&size, start, NULL))
        return false;
    pcf_buf_puts(&out->url, "postgresql://");
    add_user(&out->url, start, rest);
    for (const char *at = url; (at = pcf_postgres_find_secret(&size, url, at)); at += size) {
        pcf_buf *secret = follows(at, url, "sslpassword=") ? &out->key_password : &out->password;
        pcf_buf_clear(secret);
        pcf_server_decode(secret, at, size);
        pcf_buf_add(&out->url, rest, at > rest ? (size_t)(at - rest) : 0);
        rest = at + size;
    }
    pcf_buf_puts(&out->url, rest);
    return true;
}

void pcf_postgres_login_free(pcf_postgres_login *login)
{
    pcf_buf_free(&login->url);
    pcf_buf_free(&login->password);
    pcf_buf_free(&login->key_password);
}
