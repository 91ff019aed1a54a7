/* Well-known text, and PostGIS's EWKT, which may start with `SRID=27700;`. */
#include "base/number.h"
#include "base/text.h"
#include "geo/crs_name.h"
#include "geo/forms/types.h"

typedef struct cursor {
    pcf_feature_reading *reading;
    const char *text;
    size_t size, at;
} cursor;

typedef struct word {
    const char *text;
    size_t size;
} word;

typedef struct header {
    const pcf_wk_type *type;
    bool is_measured; /* A third number is no z. */
} header;

static bool is_space(char c)
{
    return c == ' ' || (c >= '\t' && c <= '\r');
}

static bool is_mark(char c)
{
    return c == '(' || c == ')' || c == ',' || c == ';' || c == '=';
}

/* Move to the next word or number, which is empty at a mark or the end. */
static word peek(cursor *in)
{
    while (in->at < in->size && is_space(in->text[in->at]))
        in->at++;
    size_t end = in->at;
    while (end < in->size && !is_space(in->text[end]) && !is_mark(in->text[end]))
        end++;
    return (word){in->text + in->at, end - in->at};
}

static bool accept_mark(cursor *in, char mark)
{
    bool comes = peek(in).size == 0 && in->at < in->size && in->text[in->at] == mark;
    in->at += comes;
    return comes;
}

static bool accept_word(cursor *in, const char *wanted)
{
    word next = peek(in);
    bool comes = pcf_text_is(next.text, next.size, wanted);
    in->at += comes ? next.size : 0;
    return comes;
}

static bool require(cursor *in, bool condition, const char *fault)
{
    return pcf_reading_require(in->reading, condition, in->at, fault);
}

static void take_vertex(cursor *in, const header *head, size_t index)
{
    double numbers[4] = {0, 0, NAN, NAN};
    size_t count = 0;
    word next = peek(in);
    size_t start = in->at;
    for (; count < PCF_COUNT(numbers) && (count < 2 || next.size > 0); count++, next = peek(in)) {
        if (pcf_text_is(next.text, next.size, "NaN"))
            numbers[count] = NAN;
        else if (!require(in, pcf_parse_real(&numbers[count], next.text, next.size), "a number is expected"))
            return;
        in->at += next.size;
    }
    double z = head->is_measured && count == 3 ? NAN : numbers[2];
    pcf_wk_add(in->reading, head->type, index, pcf_xyz_of(numbers[0], numbers[1], z), start);
}

/* Z, M or ZM stands apart from the name, or is joined to it. */
static bool take_type(header *out, cursor *in)
{
    static const char *const extras[] = {"", "Z", "M", "ZM"};
    word name = peek(in);
    for (size_t i = 0; i < PCF_COUNT(extras); i++) {
        size_t size = strlen(extras[i]);
        bool ends_so = name.size > size && pcf_text_is(name.text + name.size - size, size, extras[i]);
        const pcf_wk_type *type = ends_so ? pcf_wk_type_of_name(name.text, name.size - size) : NULL;
        if (!type)
            continue;
        in->at += name.size;
        out->type = type;
        if (!accept_word(in, "Z") && !accept_word(in, "ZM"))
            out->is_measured |= strcmp(extras[i], "M") == 0 || accept_word(in, "M");
        return true;
    }
    return false;
}

static void take_geometry(cursor *in, header head, pcf_wk_content within, int depth);

static size_t take_items(cursor *in, const header *head, int depth)
{
    const pcf_wk_type *type = head->type;
    size_t count = 0;
    do {
        if (type->content <= PCF_WK_ARCS)
            take_vertex(in, head, count);
        else
            take_geometry(in, (header){pcf_wk_type_of_code(type->member), head->is_measured}, type->content, depth + 1);
        count++;
    } while (type->content != PCF_WK_VERTEX && pcf_reading_ok(in->reading) && accept_mark(in, ','));
    return count;
}

/* `head` holds unless the geometry says otherwise. */
static void take_geometry(cursor *in, header head, pcf_wk_content within, int depth)
{
    peek(in);
    size_t start = in->at;
    bool is_named = take_type(&head, in);
    if (!pcf_wk_begin(in->reading, head.type, within, depth, start) || accept_word(in, "EMPTY"))
        return;
    bool has_brackets = accept_mark(in, '(');
    /* A MULTIPOINT may leave out the brackets of its points. */
    if (!require(in, has_brackets || (!is_named && head.type->content == PCF_WK_VERTEX), "'(' or EMPTY is expected"))
        return;
    size_t count = take_items(in, &head, depth);
    require(in, !has_brackets || accept_mark(in, ')'), "')' is expected");
    pcf_wk_end(in->reading, head.type, within, count, in->at - 1);
}

static void take_srid(cursor *in)
{
    int64_t srid = 0;
    require(in, accept_mark(in, '='), "'=' is expected");
    word number = peek(in);
    require(in, pcf_parse_int(&srid, number.text, number.size), "a whole number is expected");
    in->at += number.size;
    require(in, accept_mark(in, ';'), "';' is expected");
    pcf_crs_name_of_number(&in->reading->notes->crs, srid);
}

void pcf_read_wkt(pcf_feature_reading *reading, const char *text, size_t size)
{
    cursor in = {reading, text, size, 0};
    reading->form = "WKT";
    reading->unit = "character";
    if (accept_word(&in, "SRID"))
        take_srid(&in);
    else if (!take_type(&(header){0}, &(cursor){reading, text, size, 0}))
        reading->form = "GeoJSON, Esri JSON, WKT or WKB";
    take_geometry(&in, (header){0}, PCF_WK_PARTS, 0);
    peek(&in);
    require(&in, in.at == size, "there is more text after the geometry");
}
