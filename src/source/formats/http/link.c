/* Finding the next page in a Link header. A comma or semicolon within `<>` or quotes separates nothing. */
#include "source/formats/http/link.h"

#include "base/text.h"

static const char *skip_spaces(const char *text)
{
    return text + strspn(text, " \t");
}

static size_t value_size(const char *value)
{
    if (value[0] != '"')
        return strcspn(value, ";,");
    size_t size = 1;
    while (value[size] && value[size] != '"')
        size += value[size] == '\\' && value[size + 1] ? 2 : 1;
    return size + (value[size] == '"');
}

static bool lists_next(const char *relations, size_t size)
{
    for (size_t at = 0; at < size; at++) {
        size_t length = strcspn(relations + at, " \t\"';,");
        if (pcf_text_is(relations + at, length, "next"))
            return true;
        at += length;
    }
    return false;
}

/* Read the parameters of one link, and return what follows them. */
static const char *read_parameters(bool *is_next, const char *text)
{
    for (text = skip_spaces(text); *text == ';'; text = skip_spaces(text)) {
        const char *name = skip_spaces(text + 1);
        size_t name_size = strcspn(name, " \t=;,");
        text = skip_spaces(name + name_size);
        if (*text != '=')
            continue;
        const char *value = skip_spaces(text + 1);
        size_t size = value_size(value);
        *is_next |= pcf_text_is(name, name_size, "rel") && lists_next(value, size);
        text = value + size;
    }
    return text;
}

bool pcf_link_next(pcf_buf *out, const char *header)
{
    for (const char *open = strchr(header, '<'); open; open = strchr(header, '<')) {
        const char *close = strchr(open, '>');
        bool is_next = false;
        if (!close)
            break;
        header = read_parameters(&is_next, close + 1);
        if (is_next) {
            pcf_buf_add(out, open + 1, (size_t)(close - open - 1));
            return true;
        }
    }
    return false;
}
