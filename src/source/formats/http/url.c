/* Resolving, comparing and editing URLs. */
#include "source/formats/http/url.h"

#include "base/text.h"

static void add_escaped_byte(pcf_buf *out, char c)
{
    pcf_buf_printf(out, "%%%02X", (unsigned char)c);
}

/* Escape what no URL may hold, and leave its structure and its own escapes alone. */
static void add_loosely(pcf_buf *out, const char *text, size_t size, const char *also)
{
    for (size_t i = 0; i < size; i++) {
        unsigned char c = (unsigned char)text[i];
        if (c <= ' ' || c >= 0x7f || strchr(also, c))
            add_escaped_byte(out, text[i]);
        else
            pcf_buf_putc(out, text[i]);
    }
}

static void add_component(pcf_buf *out, const char *text)
{
    add_loosely(out, text, strlen(text), "!\"#%&'()*+,/:;<=>?@[\\]^`{|}");
}

static bool get_part(pcf_buf *out, CURLU *url, CURLUPart part, unsigned flags)
{
    char *text = NULL;
    if (curl_url_get(url, part, &text, flags) != CURLUE_OK)
        return false;
    pcf_buf_puts(out, text);
    curl_free(text);
    return !out->failed;
}

static CURLU *parse(const char *base, const char *reference)
{
    pcf_buf escaped = {0};
    CURLU *url = curl_url();
    add_loosely(&escaped, reference, strcspn(reference, "#"), "");
    if (url && ((base && curl_url_set(url, CURLUPART_URL, base, 0) != CURLUE_OK) || escaped.failed ||
                curl_url_set(url, CURLUPART_URL, pcf_buf_text(&escaped), 0) != CURLUE_OK)) {
        curl_url_cleanup(url);
        url = NULL;
    }
    pcf_buf_free(&escaped);
    return url;
}

bool pcf_url_resolve(pcf_buf *out, const char *base, const char *reference)
{
    CURLU *url = parse(base, reference);
    pcf_buf_clear(out);
    bool resolved = url && curl_url_set(url, CURLUPART_USER, NULL, 0) == CURLUE_OK &&
                    curl_url_set(url, CURLUPART_PASSWORD, NULL, 0) == CURLUE_OK &&
                    curl_url_set(url, CURLUPART_FRAGMENT, NULL, 0) == CURLUE_OK && get_part(out, url, CURLUPART_URL, 0);
    curl_url_cleanup(url);
    const char *text = pcf_buf_text(out);
    return resolved && (strncmp(text, "http://", 7) == 0 || strncmp(text, "https://", 8) == 0);
}

bool pcf_url_part(pcf_buf *out, const char *url, CURLUPart part)
{
    CURLU *parsed = parse(NULL, url);
    pcf_buf_clear(out);
    bool found = parsed && get_part(out, parsed, part, CURLU_URLDECODE | CURLU_DEFAULT_PORT);
    curl_url_cleanup(parsed);
    return found;
}

bool pcf_url_same_origin(const char *a, const char *b)
{
    static const CURLUPart parts[] = {CURLUPART_SCHEME, CURLUPART_HOST, CURLUPART_PORT};
    pcf_buf of_a = {0};
    pcf_buf of_b = {0};
    bool same = true;
    for (size_t i = 0; i < PCF_COUNT(parts) && same; i++)
        same = pcf_url_part(&of_a, a, parts[i]) && pcf_url_part(&of_b, b, parts[i]) &&
               pcf_same_name(pcf_buf_text(&of_a), pcf_buf_text(&of_b));
    pcf_buf_free(&of_a);
    pcf_buf_free(&of_b);
    return same;
}

static const char *query_of(const char *url)
{
    const char *mark = strchr(url, '?');
    return mark ? mark + 1 : "";
}

static void start_parameter(pcf_buf *url)
{
    pcf_buf_putc(url, strchr(pcf_buf_text(url), '?') ? '&' : '?');
}

void pcf_url_below(pcf_buf *out, const char *base, const char *path)
{
    size_t size = strcspn(base, "?");
    pcf_buf_clear(out);
    pcf_buf_add(out, base, size);
    if (path[0] != '?' && base[size - 1] != '/')
        pcf_buf_putc(out, '/');
    path += strncmp(path, "./", 2) == 0 ? 2 : strspn(path, "/");
    add_loosely(out, path, strlen(path), "#");
    if (query_of(base)[0]) {
        start_parameter(out);
        pcf_buf_puts(out, query_of(base));
    }
}

/* Remove each parameter that is `text`, or with `by_name`, each that has it as its name. */
static void remove_parameters(pcf_buf *url, const char *text, size_t size, bool by_name)
{
    size_t kept = strcspn(pcf_buf_text(url), "?");
    char separator = '?';
    for (size_t at = kept + 1; at < url->size;) {
        const char *parameter = url->data + at;
        size_t length = strcspn(parameter, "&");
        size_t compared = by_name ? strcspn(parameter, "=&") : length;
        if (compared != size || memcmp(parameter, text, size) != 0) {
            url->data[kept++] = separator;
            memmove(url->data + kept, parameter, length);
            kept += length;
            separator = '&';
        }
        at += length + 1;
    }
    url->size = kept;
}

void pcf_url_set_parameter(pcf_buf *url, const char *name, const char *value)
{
    pcf_buf escaped = {0};
    add_component(&escaped, name);
    remove_parameters(url, name, strlen(name), true);
    remove_parameters(url, pcf_buf_text(&escaped), escaped.size, true);
    start_parameter(url);
    pcf_buf_printf(url, "%s=", pcf_buf_text(&escaped));
    add_component(url, value);
    url->failed |= escaped.failed;
    pcf_buf_free(&escaped);
}

bool pcf_url_is_secret_name(const char *name, size_t size)
{
    static const char *const words[] = {"key", "token", "secret",     "pass",   "pwd",
                                        "sig", "auth",  "credential", "session"};
    for (size_t i = 0; i < PCF_COUNT(words); i++)
        for (size_t at = 0, length = strlen(words[i]); at + length <= size; at++)
            if (pcf_text_is(name + at, length, words[i]))
                return true;
    return false;
}

void pcf_url_drop_secrets(pcf_buf *url, const char *secret_url, const char *written)
{
    for (const char *parameter = query_of(secret_url); *parameter;) {
        size_t size = strcspn(parameter, "&");
        size_t name_size = strcspn(parameter, "=&");
        if (pcf_url_is_secret_name(parameter, name_size) || !memmem(written, strlen(written), parameter, size))
            remove_parameters(url, parameter, name_size, true);
        parameter += size + (parameter[size] != '\0');
    }
}
