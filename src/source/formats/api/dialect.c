/* Telling a service by its reply, and writing its URLs. */
#include "source/formats/api/dialect.h"

#include <fnmatch.h>

#include "base/number.h"
#include "base/text.h"
#include "source/formats/http/url.h"

static const pcf_dialect dialects[] = {
#define DIALECT(id, ...) {__VA_ARGS__},
#include "source/dialects.def"
#undef DIALECT
};

const pcf_dialect *pcf_dialect_of_kind(pcf_paging_kind kind)
{
    return kind > PCF_PAGING_OFFSET ? &dialects[kind - PCF_PAGING_OFFSET - 1] : NULL;
}

pcf_paging_kind pcf_dialect_kind(const pcf_dialect *dialect)
{
    return dialect ? (pcf_paging_kind)(PCF_PAGING_OFFSET + 1 + (dialect - dialects)) : PCF_PAGING_UNSAID;
}

static bool path_matches(const char *url, const char *pattern)
{
    pcf_buf path = {0};
    pcf_url_part(&path, url, CURLUPART_PATH);
    path.size -= path.size > 0 && path.data[path.size - 1] == '/';
    bool matches = fnmatch(pattern, pcf_buf_text(&path), FNM_CASEFOLD) == 0;
    pcf_buf_free(&path);
    return matches;
}

const char *pcf_dialect_rows(const pcf_dialect *dialect, const pcf_envelope *envelope)
{
    for (const char *const *rows = dialect->rows; *rows; rows++)
        if (pcf_envelope_has_array(envelope, *rows))
            return *rows;
    return NULL;
}

/* Many APIs repeat the offset that was asked for, so a number is no cursor. */
static bool is_mark(const pcf_dialect *dialect, const pcf_member *member)
{
    int64_t number = 0;
    bool is_cursor = member && dialect->paging.next && strcmp(member->pointer, dialect->paging.next) == 0;
    return member && !(is_cursor && (!member->text[0] || pcf_parse_int(&number, member->text, strlen(member->text))));
}

static bool shows(pcf_page *page, const pcf_dialect *dialect)
{
    for (const char *const *header = dialect->headers; *header; header++)
        if (pcf_http_header(&page->reply, *header))
            return true;
    for (const char *const *mark = dialect->marks; *mark; mark++)
        if (is_mark(dialect, pcf_envelope_find(&page->envelope, *mark)))
            return true;
    for (const char *const *pattern = dialect->paths; *pattern; pattern++)
        if (path_matches(pcf_buf_text(&page->reply.url), *pattern))
            return true;
    return false;
}

const pcf_dialect *pcf_dialect_of_rows(pcf_page *page)
{
    for (size_t i = 0; i < PCF_COUNT(dialects); i++)
        if (pcf_dialect_rows(&dialects[i], &page->envelope) && shows(page, &dialects[i]))
            return &dialects[i];
    return NULL;
}

const pcf_dialect *pcf_dialect_suspected(pcf_page *page)
{
    const pcf_dialect *dialect = pcf_dialect_of_rows(page);
    for (size_t i = 0; !dialect && i < PCF_COUNT(dialects); i++)
        if (dialects[i].listing.name && shows(page, &dialects[i]))
            dialect = &dialects[i];
    return dialect;
}

static bool has_parameter_like(const char *url, const char *name, const char *pattern)
{
    pcf_buf value = {0};
    bool has =
        name && pcf_url_parameter(&value, url, name) && fnmatch(pattern, pcf_buf_text(&value), FNM_CASEFOLD) == 0;
    pcf_buf_free(&value);
    return has;
}

bool pcf_dialect_summarises(const pcf_dialect *dialect, const char *url)
{
    for (const pcf_setting *summary = dialect->summaries; summary->name; summary++)
        if (has_parameter_like(url, summary->name, summary->value))
            return true;
    return has_parameter_like(url, dialect->group_param, "?*");
}

/* A form that was sent empty leaves parameters such as `outFields=`, which count as absent. */
void pcf_dialect_complete(pcf_buf *url, const pcf_dialect *dialect)
{
    const char *step = dialect->endpoint.step;
    if (step && path_matches(pcf_buf_text(url), dialect->endpoint.pattern) && !pcf_url_ends_in(pcf_buf_text(url), step))
        pcf_url_descend(url, step);
    for (const pcf_setting *parameter = dialect->defaults; parameter->name; parameter++)
        if (!has_parameter_like(pcf_buf_text(url), parameter->name, "?*"))
            pcf_url_set_parameter(url, parameter->name, parameter->value);
}

/* Whether a list such as `name DESC, +id` has the column that `item` starts with. */
static bool lists_column(const char *list, const char *item)
{
    static const char between[] = " ,+-";
    item += strspn(item, between);
    size_t size = strcspn(item, between);
    for (list += strspn(list, between); *list; list += strspn(list, between)) {
        size_t length = strcspn(list, between);
        if (length == size && strncasecmp(list, item, size) == 0)
            return true;
        list += length;
    }
    return false;
}

static bool add_columns(pcf_buf *order, const char *columns)
{
    size_t before = order->size;
    for (const char *item = columns; *item; item += *item == ',') {
        size_t size = strcspn(item, ",");
        if (!lists_column(pcf_buf_text(order), item))
            pcf_buf_printf(order, "%s%.*s", order->size > 0 ? "," : "", (int)size, item);
        item += size;
    }
    return order->size > before;
}

bool pcf_dialect_order(pcf_buf *url, const pcf_dialect *dialect, const char *unique)
{
    pcf_buf order = {0};
    pcf_buf groups = {0};
    if (dialect->group_param && pcf_url_parameter(&groups, pcf_buf_text(url), dialect->group_param) && groups.size > 0)
        unique = pcf_buf_text(&groups);
    else if (!dialect->order_param || pcf_dialect_summarises(dialect, pcf_buf_text(url)))
        unique = NULL;
    if (unique)
        pcf_url_parameter(&order, pcf_buf_text(url), dialect->order_param);
    bool is_changed = unique && add_columns(&order, unique);
    if (is_changed)
        pcf_url_set_parameter(url, dialect->order_param, pcf_buf_text(&order));
    url->failed |= order.failed || groups.failed;
    pcf_buf_free(&order);
    pcf_buf_free(&groups);
    return is_changed;
}
