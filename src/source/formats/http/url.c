/* Resolving, comparing and editing URLs. */
#include "source/formats/http/url.h"

#include <fnmatch.h>
#include <limits.h>

#include "base/bytes.h"
#include "base/read/passwords.h"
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
    add_loosely(out, text, strlen(text), "!\"#%&'()*+,/:;<=>?@[\\]^'{|}");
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

/* The next character of a query, in which `+` is a space. */
static char decode_next(const char **at)
{
    const char *text = (*at)++;
    int high = text[0] == '%' ? pcf_hex_digit(text[1]) : -1;
    int low = high >= 0 ? pcf_hex_digit(text[2]) : -1;
    if (low < 0)
        return text[0] == '+' ? ' ' : text[0];
    *at += 2;
    return (char)(high << 4 | low);
}

/* Whether the parameter has the name that is the first `size` bytes of `name`, as they stand or once it is decoded. */
static bool has_name(const char *parameter, const char *name, size_t size)
{
    const char *end = parameter + strcspn(parameter, "=&");
    if ((size_t)(end - parameter) == size && memcmp(parameter, name, size) == 0)
        return true;
    size_t same = 0;
    for (; parameter < end && same < size; same++)
        if (pcf_lower(decode_next(&parameter)) != pcf_lower(name[same]))
            return false;
    return parameter == end && same == size;
}

static void remove_parameters(pcf_buf *url, const char *name, size_t size)
{
    size_t kept = strcspn(pcf_buf_text(url), "?");
    char separator = '?';
    for (size_t at = kept + 1; at < url->size;) {
        const char *parameter = url->data + at;
        size_t length = strcspn(parameter, "&");
        if (!has_name(parameter, name, size)) {
            url->data[kept++] = separator;
            memmove(url->data + kept, parameter, length);
            kept += length;
            separator = '&';
        }
        at += length + 1;
    }
    url->size = kept;
}

void pcf_url_remove_parameter(pcf_buf *url, const char *name)
{
    remove_parameters(url, name, strlen(name));
}

bool pcf_url_parameter(pcf_buf *out, const char *url, const char *name)
{
    pcf_buf_clear(out);
    for (const char *mark = strchr(url, '?'); mark; mark = strchr(mark + 1, '&')) {
        if (!has_name(mark + 1, name, strlen(name)))
            continue;
        const char *at = mark + 1 + strcspn(mark + 1, "=&");
        for (at += *at == '='; *at && *at != '&';)
            pcf_buf_putc(out, decode_next(&at));
        return true;
    }
    return false;
}

void pcf_url_set_parameter(pcf_buf *url, const char *name, const char *value)
{
    pcf_url_remove_parameter(url, name);
    start_parameter(url);
    add_component(url, name);
    pcf_buf_putc(url, '=');
    add_component(url, value);
}

/* Where the path ends, less any slash. */
static size_t path_end(const char *url)
{
    size_t end = strcspn(url, "?");
    return end - (end > 0 && url[end - 1] == '/');
}

/* Where the slash before its last step is; the end if it has no step. */
static size_t last_step(const char *url)
{
    const char *slash = memrchr(url, '/', path_end(url));
    return slash && slash > url && slash[-1] != '/' ? (size_t)(slash - url) : path_end(url);
}

bool pcf_url_ends_in(const char *url, const char *pattern)
{
    char step[NAME_MAX + 1] = "";
    size_t size = path_end(url) - last_step(url);
    if (size > 0 && size <= sizeof step)
        memcpy(step, url + last_step(url) + 1, size - 1);
    return fnmatch(pattern, step, FNM_CASEFOLD) == 0;
}

static void replace_path_from(pcf_buf *url, size_t start, const char *step)
{
    pcf_buf whole = {.failed = url->failed};
    const char *text = pcf_buf_text(url);
    pcf_buf_printf(&whole, "%.*s%s%s%s", (int)start, text, step[0] ? "/" : "", step, text + strcspn(text, "?"));
    pcf_buf_free(url);
    *url = whole;
}

void pcf_url_descend(pcf_buf *url, const char *step)
{
    replace_path_from(url, path_end(pcf_buf_text(url)), step);
}

void pcf_url_ascend(pcf_buf *url)
{
    replace_path_from(url, last_step(pcf_buf_text(url)), "");
}

void pcf_url_drop_secrets(pcf_buf *url, const char *secret_url, const char *written)
{
    for (const char *parameter = query_of(secret_url); *parameter;) {
        size_t size = strcspn(parameter, "&");
        size_t name_size = strcspn(parameter, "=&");
        if (pcf_suggests_secret(parameter, name_size) || !memmem(written, strlen(written), parameter, size))
            remove_parameters(url, parameter, name_size);
        parameter += size + (parameter[size] != '\0');
    }
}
