/* Listing the secrets of a loader. */
#include "source/formats/http/secrets.h"

#include <stdlib.h>

#include "base/bytes.h"
#include "base/read/passwords.h"
#include "base/text.h"
#include "source/formats/http/url.h"

static void add(pcf_secrets *secrets, const char *text, size_t size, bool is_credential)
{
    pcf_text_trim(&text, &size);
    if (size < (is_credential ? 1 : PCF_SHORTEST_SUSPECT))
        return;
    pcf_secret added = {pcf_arena_copy(&secrets->arena, text, size), size, is_credential};
    secrets->failed |= !added.text || !PCF_PUSH(&secrets->arena, secrets->all, added);
}

/* Without its padding, which is often lost. */
static void add_as_base64(pcf_secrets *secrets, const char *text)
{
    pcf_buf encoded = {0};
    pcf_base64_print(&encoded, text, strlen(text));
    add(secrets, pcf_buf_text(&encoded), strcspn(pcf_buf_text(&encoded), "="), true);
    secrets->failed |= encoded.failed;
    pcf_buf_free(&encoded);
}

void pcf_secrets_add(pcf_secrets *secrets, const char *text)
{
    add(secrets, text, strlen(text), true);
    add_as_base64(secrets, text);
}

/* A user without a password is an API key. */
void pcf_secrets_add_login(pcf_secrets *secrets, const char *user, const char *password)
{
    const char *login = pcf_arena_printf(&secrets->arena, "%s:%s", user, password);
    secrets->failed |= !login;
    add_as_base64(secrets, login ? login : "");
    add(secrets, user, strlen(user), !password[0]);
    pcf_secrets_add(secrets, password);
}

void pcf_secrets_add_variables(pcf_secrets *secrets, const char *written)
{
    for (const char *at = strstr(written, "${"); at; at = strstr(at + 2, "${")) {
        const char *name = pcf_arena_copy(&secrets->arena, at + 2, strcspn(at + 2, ":}"));
        const char *value = name ? getenv(name) : NULL;
        secrets->failed |= !name;
        if (value)
            add(secrets, value, strlen(value), false);
    }
}

static void add_basic_password(pcf_secrets *secrets, const char *encoded)
{
    size_t size = 0;
    char *login = PCF_NEW_ARRAY(&secrets->arena, char, strlen(encoded) + 1);
    secrets->failed |= !login;
    if (login && pcf_base64_parse((unsigned char *)login, &size, encoded, strlen(encoded)) && strchr(login, ':'))
        pcf_secrets_add(secrets, strchr(login, ':') + 1);
}

static bool is_harmless_header(const char *name)
{
    static const char *const names[] = {"Accept",        "Accept-Encoding",  "Accept-Language",
                                        "Content-Type",  "User-Agent",       "Prefer",
                                        "OData-Version", "OData-MaxVersion", NULL};
    return pcf_name_in(name, names);
}

/* The token in `Bearer TOKEN` or `Token token="TOKEN"`, and each value in `a=1; b=2`, may be echoed alone. */
static void add_header(pcf_secrets *secrets, const pcf_setting *header)
{
    bool is_credential = pcf_suggests_secret(header->name, strlen(header->name));
    const char *value = header->value + strspn(header->value, " \t");
    const char *token = value + strcspn(value, " =");
    if (is_harmless_header(header->name))
        return;
    add(secrets, value, strlen(value), is_credential);
    if (*token == ' ')
        add(secrets, token, strlen(token), is_credential);
    if (pcf_text_is(value, (size_t)(token - value), "Basic"))
        add_basic_password(secrets, token + strspn(token, " "));
    for (const char *part = strchr(value, '='); part; part = strchr(part, '=')) {
        part += strspn(part, "=\"");
        add(secrets, part, strcspn(part, "\";, "), false);
    }
}

static void add_decoded(pcf_secrets *secrets, const char *text, size_t size, bool is_credential)
{
    pcf_buf decoded = {0};
    pcf_percent_decode(&decoded, text, size);
    add(secrets, pcf_buf_text(&decoded), decoded.size, is_credential);
    secrets->failed |= decoded.failed;
    pcf_buf_free(&decoded);
}

/* The names of secrets also fit `keyword=pumps` and `author=me`. */
static bool looks_made_up(const char *value, size_t size)
{
    return size >= PCF_SHORTEST_START || strcspn(value, "0123456789") < size;
}

static void add_query(pcf_secrets *secrets, const char *url, const char *written)
{
    for (const char *at = url + strcspn(url, "?"); *at == '?' || *at == '&';) {
        const char *parameter = at + 1;
        size_t size = strcspn(parameter, "&#");
        size_t name_size = strcspn(parameter, "=&#");
        size_t skipped = name_size < size ? name_size + 1 : 0;
        bool is_named = skipped > 0 && pcf_suggests_secret(parameter, name_size);
        if (is_named || !memmem(written, strlen(written), parameter, size))
            add_decoded(secrets, parameter + skipped, size - skipped,
                        is_named && looks_made_up(parameter + skipped, size - skipped));
        at = parameter + size;
    }
}

void pcf_secrets_add_settings(pcf_secrets *secrets, const pcf_source_address *connection)
{
    const pcf_source_settings *settings = connection->settings;
    const char *written = settings->path ? settings->path : settings->url;
    pcf_secrets_add_variables(secrets, written);
    add_query(secrets, connection->url, written);
    for (size_t i = 0; i < connection->header_count; i++) {
        pcf_secrets_add_variables(secrets, settings->headers.at[i].value);
        add_header(secrets, &connection->headers[i]);
    }
}

void pcf_secrets_add_link(pcf_secrets *secrets, const char *url)
{
    add(secrets, url, strlen(url), false);
    add(secrets, url, strcspn(url, "?"), false);
    add_query(secrets, url, "");
}

void pcf_secrets_free(pcf_secrets *secrets)
{
    pcf_arena_free(&secrets->arena);
    *secrets = (pcf_secrets){0};
}
