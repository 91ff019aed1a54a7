/* What GeoJSON's `crs` and Esri JSON's `spatialReference` say. */
#include "source/formats/json/crs.h"

#include <stdlib.h>

#include "base/number.h"
#include "base/text.h"
#include "base/value.h"
#include "geo/crs_name.h"

/* Where several members say it, the first of these counts. PROJ refuses a link, which is better than a guess. */
static const struct {
    const char *name;
    bool is_code;
} members[] = {{"latestWkid", true}, {"wkid", true}, {"code", true}, {"wkt2"}, {"wkt"}, {"name"}, {"urn"}, {"href"}};

typedef struct statement {
    pcf_buf text;
    size_t member;
} statement;

bool pcf_json_crs_pointer(pcf_buf *out, const char *table, size_t index)
{
    static const char *const names[PCF_JSON_CRS_MEMBERS] = {"crs", "spatialReference"};
    const char *last = strrchr(table, '/');
    if (!last || strcmp(last, "/features") != 0)
        return false;
    pcf_buf_clear(out);
    pcf_buf_printf(out, "%.*s/%s", (int)(last - table), table, names[index]);
    return true;
}

static void take(statement *best, size_t member, pcf_value value)
{
    if (member >= best->member || value.type != PCF_TEXT || value.size == 0)
        return;
    pcf_buf text = {0};
    pcf_value_print(&text, &value);
    int64_t code = 0;
    if (!members[member].is_code || strtol(pcf_buf_text(&text), NULL, 10) > 0) {
        best->member = member;
        pcf_buf_clear(&best->text);
        if (members[member].is_code && pcf_parse_int(&code, pcf_buf_text(&text), text.size))
            pcf_crs_name_of_number(&best->text, code);
        else
            pcf_buf_puts(&best->text, pcf_buf_text(&text));
    }
    best->text.failed |= text.failed;
    pcf_buf_free(&text);
}

static void read_members(statement *best, pcf_json_lexer *lexer, bool is_outermost)
{
    for (size_t i = 0; pcf_json_more(lexer, i, '}'); i++) {
        pcf_value name = pcf_json_name(lexer);
        bool is_holder = is_outermost && pcf_text_is(name.bytes, name.size, "properties");
        size_t member = 0;
        while (member < PCF_COUNT(members) && !pcf_text_is(name.bytes, name.size, members[member].name))
            member++;
        pcf_json_colon(lexer);
        if (is_holder && pcf_json_accept(lexer, '{'))
            read_members(best, lexer, false);
        else
            take(best, member, pcf_json_value(lexer, true));
    }
}

void pcf_json_read_crs(void *sink, pcf_json_lexer *lexer)
{
    statement best = {.member = PCF_COUNT(members)};
    if (pcf_json_accept(lexer, '{'))
        read_members(&best, lexer, true);
    else
        take(&best, PCF_COUNT(members) - 1, pcf_json_value(lexer, false));
    if (best.text.failed || !pcf_sink_crs(sink, pcf_buf_text(&best.text)))
        pcf_json_stop(lexer, pcf_nomem(lexer->diags));
    pcf_buf_free(&best.text);
}
