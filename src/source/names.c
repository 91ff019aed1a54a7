/* The names of entities and attributes, which ignore letter case and stray spaces. */
#include "source/names.h"

#include "base/text.h"

static bool is_space(uint32_t c)
{
    return c <= ' ' || c == 0xA0 || (c >= 0x2000 && c <= 0x200A) || c == 0x202F || c == 0x3000;
}

/* towlower() depends on the host's locale, and a connector must mean the same everywhere. */
static uint32_t lower_beyond_ascii(uint32_t c)
{
    static const struct {
        uint32_t first, last, stride;
        int shift;
    } capitals[] = {
        {0xC0, 0xD6, 1, 32},   {0xD8, 0xDE, 1, 32},   {0x100, 0x12E, 2, 1},    {0x132, 0x136, 2, 1},
        {0x139, 0x147, 2, 1},  {0x14A, 0x176, 2, 1},  {0x178, 0x178, 1, -121}, {0x179, 0x17D, 2, 1},
        {0x218, 0x21A, 2, 1},  {0x386, 0x386, 1, 38}, {0x388, 0x38A, 1, 37},   {0x38C, 0x38C, 1, 64},
        {0x38E, 0x38F, 1, 63}, {0x391, 0x3AB, 1, 32}, {0x3C2, 0x3C2, 1, 1},    {0x400, 0x40F, 1, 80},
        {0x410, 0x42F, 1, 32}, {0x490, 0x4BE, 2, 1},  {0x1EA0, 0x1EF8, 2, 1},
    };
    for (size_t i = 0; i < PCF_COUNT(capitals) && c >= capitals[i].first; i++)
        if (c <= capitals[i].last && (c - capitals[i].first) % capitals[i].stride == 0)
            return (uint32_t)((int)c + capitals[i].shift);
    return c;
}

/* A byte that is no UTF-8 becomes three. */
enum { MOST_GROWTH = 3, USUAL_NAME = 256 };

/* `out` has room for MOST_GROWTH times `size` bytes, and a NUL. Returns the length. */
static size_t fold_into(char *out, const char *name, size_t size)
{
    size_t written = 0;
    pcf_text_trim(&name, &size);
    bool gap = false;
    for (size_t at = 0; at < size;) {
        uint32_t c = 0;
        size_t length = pcf_utf8_decode(&c, name + at, size - at);
        if (length == 0) {
            c = 0xFFFD;
            length = 1;
        }
        at += length;
        if (is_space(c)) {
            gap = written > 0;
            continue;
        }
        if (gap)
            out[written++] = ' ';
        gap = false;
        char bytes[4];
        length = pcf_utf8_encode(bytes, lower_beyond_ascii(c));
        memcpy(out + written, bytes, length);
        written += length;
    }
    out[written] = '\0';
    return written;
}

const char *pcf_name_fold(pcf_buf *out, const char *name, size_t size)
{
    pcf_buf_clear(out);
    if (out->capacity > MOST_GROWTH * size || pcf_buf_grow(out, MOST_GROWTH * size + 1))
        out->size = fold_into(out->data, name, size);
    return pcf_buf_text(out);
}

/* A lookup cannot report that memory ran out, and would call the name absent. So a name of usual length needs none. */
typedef struct lookup {
    char text[MOST_GROWTH * USUAL_NAME + 1];
    pcf_buf spill;
} lookup;

/* NULL when out of memory. Free `spill` afterwards. */
static const char *fold_for_lookup(lookup *out, const char *name)
{
    size_t size = strlen(name);
    out->spill = (pcf_buf){0};
    if (size <= USUAL_NAME) {
        fold_into(out->text, name, size);
        return out->text;
    }
    const char *text = pcf_name_fold(&out->spill, name, size);
    return out->spill.failed ? NULL : text;
}

const char *pcf_name_folded(pcf_arena *arena, const char *name)
{
    pcf_buf folded = {0};
    const char *text = pcf_name_fold(&folded, name, strlen(name));
    const char *copy = folded.failed ? NULL : pcf_arena_strdup(arena, text);
    pcf_buf_free(&folded);
    return copy;
}

void *pcf_name_find(const pcf_namemap *map, const char *name)
{
    lookup folded;
    const char *text = fold_for_lookup(&folded, name);
    void *found = text ? pcf_namemap_get(map, text) : NULL;
    pcf_buf_free(&folded.spill);
    return found;
}

bool pcf_names_match(const char *a, const char *b)
{
    lookup left;
    lookup right;
    const char *of_a = fold_for_lookup(&left, a);
    const char *of_b = fold_for_lookup(&right, b);
    bool same = of_a && pcf_same_name(of_a, of_b);
    pcf_buf_free(&left.spill);
    pcf_buf_free(&right.spill);
    return same;
}

bool pcf_names_have(pcf_names names, const char *name)
{
    for (size_t i = 0; i < names.count; i++)
        if (pcf_same_name(names.at[i], name))
            return true;
    return false;
}

bool pcf_names_include(pcf_names names, const char *name)
{
    for (size_t i = 0; i < names.count; i++)
        if (pcf_names_match(names.at[i], name))
            return true;
    return false;
}
