/* Choosing the loader's `quote`. */
#include <xxhash.h>

#include "base/value.h"
#include "init/layout/layout.h"

typedef struct quoting {
    size_t width;
    uint64_t digest;      /**< Of all cells. */
    bool has_quoted_cell; /**< One starts and ends with a quote. */
    bool has_opening;     /**< One starts with a quote that it does not close, and is no ditto mark. */
    bool may_be_cut;      /**< The last row opens a quote, and no other does. */
    int64_t openings;
} quoting;

static pcf_status note_quotes(bool *go_on, void *arg, pcf_scan *scan, const pcf_row *row)
{
    quoting *seen = arg;
    (void)scan;
    *go_on = true;
    seen->may_be_cut = false;
    for (size_t i = 0; i < seen->width; i++) {
        const pcf_value *cell = &row->values[i];
        seen->digest = XXH3_64bits_withSeed(pcf_has_bytes(cell) ? cell->bytes : "",
                                            pcf_has_bytes(cell) ? cell->size : 0, seen->digest + 1);
        if (cell->type != PCF_TEXT || cell->bytes[0] != '"')
            continue;
        seen->has_quoted_cell |= cell->size > 1 && cell->bytes[cell->size - 1] == '"';
        if (memchr(cell->bytes + 1, '"', cell->size - 1))
            continue;
        seen->has_opening |= cell->size > 1;
        seen->may_be_cut = ++seen->openings == 1;
    }
    return PCF_OK;
}

static pcf_status look_at(quoting *out, pcf_survey *survey, const pcf_attempt *attempt)
{
    *out = (quoting){.width = attempt->columns.count};
    for (size_t i = 0; i < out->width; i++)
        out->digest =
            XXH3_64bits_withSeed(attempt->columns.at[i]->name, strlen(attempt->columns.at[i]->name), out->digest);
    return pcf_attempt_scan(survey, attempt, note_quotes, out);
}

static pcf_quote wanted_by(const pcf_attempt *attempt)
{
    const int64_t *counts = attempt->found->counts;
    if (counts[PCF_FOUND_BACKSLASH_QUOTE] > 0)
        return PCF_QUOTE_BACKSLASH;
    return counts[PCF_FOUND_STRAY_QUOTE] + counts[PCF_FOUND_SWALLOWED_ROWS] > 0 ? PCF_QUOTE_NONE : PCF_QUOTE_UNSAID;
}

/* A file that can be read either way keeps its quotes, unless they are ditto marks. */
static pcf_status is_mended(bool *out, pcf_survey *survey, const pcf_attempt *before, const pcf_attempt *after)
{
    const int64_t *counts = after->found->counts;
    bool is_only_ragged = counts[PCF_FOUND_SHORT_ROW] + counts[PCF_FOUND_STRAY_ROW] > 0;
    bool escapes = survey->reading->quote == PCF_QUOTE_BACKSLASH;
    *out = !after->failed || (escapes && is_only_ragged);
    if (!*out || escapes)
        return PCF_OK;
    quoting seen;
    PCF_TRY(look_at(&seen, survey, after));
    *out = seen.width > 1 && !seen.has_quoted_cell && !seen.may_be_cut && (before->failed || !seen.has_opening);
    return PCF_OK;
}

static pcf_status is_unharmed(bool *out, pcf_survey *survey, const pcf_attempt *before, const pcf_attempt *after)
{
    *out = !before->failed && !after->failed;
    if (!*out)
        return PCF_OK;
    quoting was;
    quoting now;
    PCF_TRY(look_at(&was, survey, before));
    PCF_TRY(look_at(&now, survey, after));
    *out = was.digest == now.digest;
    return PCF_OK;
}

pcf_status pcf_choose_quote(pcf_attempts tables, pcf_survey *survey)
{
    pcf_quote quote = PCF_QUOTE_UNSAID;
    for (size_t i = 0; i < tables.count && quote == PCF_QUOTE_UNSAID; i++)
        quote = wanted_by(tables.at[i]);
    if (quote == PCF_QUOTE_UNSAID)
        return PCF_OK;
    pcf_attempt **again = PCF_NEW_ARRAY(&survey->arena, pcf_attempt *, tables.count);
    if (!again)
        return pcf_nomem(survey->diags);
    survey->reading->quote = quote;
    bool suits = true;
    for (size_t i = 0; i < tables.count && suits; i++) {
        PCF_TRY(pcf_attempt_read(&again[i], survey, tables.at[i]->settings));
        PCF_TRY((wanted_by(tables.at[i]) == quote ? is_mended : is_unharmed)(&suits, survey, tables.at[i], again[i]));
    }
    survey->reading->quote = survey->settings.quote = suits ? quote : PCF_QUOTE_UNSAID;
    for (size_t i = 0; i < tables.count && suits; i++)
        tables.at[i] = again[i];
    return PCF_OK;
}
