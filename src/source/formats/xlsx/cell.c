/* Turning a cell as it is stored into the value that a person sees in it. */
#include "source/formats/xlsx/cell.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/number.h"
#include "base/text.h"
#include "base/value.h"
#include "source/formats/xlsx/xml.h"

#define LARGEST_EXACT_WHOLE 9007199254740992.0

pcf_cell_type pcf_cell_type_named(const char *name)
{
    if (name[0] == '\0' || pcf_xml_is(name, "n"))
        return PCF_CELL_NUMBER;
    if (pcf_xml_is(name, "s"))
        return PCF_CELL_SHARED;
    if (pcf_xml_is(name, "b"))
        return PCF_CELL_BOOL;
    return pcf_xml_is(name, "e") ? PCF_CELL_ERROR : PCF_CELL_TEXT;
}

bool pcf_cell_is_uncalculated(const pcf_cell *cell)
{
    return cell->has_formula && cell->text.size == 0 && !(cell->has_text && cell->type == PCF_CELL_TEXT);
}

/* A spreadsheet shows 15 digits, which hides the noise of binary arithmetic: 0.1 + 0.2 is 0.3 there. A result that is
 * a short decimal but for that noise becomes that decimal; any other keeps all its digits. */
static double without_noise(double result)
{
    char shown[PCF_NUMBER_SIZE];
    char shorter[PCF_NUMBER_SIZE];
    /* Both directions follow the same locale, so its decimal sign does not matter. */
    if (snprintf(shown, sizeof shown, "%.15g", result) < 0 || snprintf(shorter, sizeof shorter, "%.12g", result) < 0)
        return result;
    return strcmp(shown, shorter) == 0 ? strtod(shown, NULL) : result;
}

static bool parse_number(pcf_value *out, const char *text, size_t size, bool is_result)
{
    int64_t whole = 0;
    double real = 0;
    if (pcf_parse_int(&whole, text, size)) {
        *out = pcf_int(whole);
        return true;
    }
    if (!pcf_parse_real(&real, text, size))
        return false;
    if (is_result)
        real = without_noise(real);
    *out = real == trunc(real) && fabs(real) <= LARGEST_EXACT_WHOLE ? pcf_int((int64_t)real) : pcf_real(real);
    return true;
}

pcf_status pcf_cell_value(pcf_value *out, bool *valid, pcf_buf *texts, pcf_cell *cell, pcf_workbook *book,
                          pcf_diags *diags)
{
    size_t start = texts->size;
    const char *text = pcf_buf_text(&cell->text);
    size_t size = cell->text.size;
    if (cell->type != PCF_CELL_TEXT)
        pcf_text_trim(&text, &size);
    *out = pcf_null();
    *valid = true;
    if (size == 0)
        return PCF_OK;

    if (cell->type == PCF_CELL_BOOL) {
        *out = pcf_bool(!pcf_text_is(text, size, "0") && !pcf_text_is(text, size, "false"));
        return PCF_OK;
    }
    if (cell->type == PCF_CELL_SHARED) {
        int64_t index = 0;
        *valid = pcf_parse_int(&index, text, size) && (uint64_t)index < book->strings.count;
        if (*valid)
            PCF_TRY(pcf_shared_strings_get(texts, &book->strings, (uint64_t)index, diags));
    } else if (cell->type == PCF_CELL_NUMBER && parse_number(out, text, size, cell->has_formula)) {
        if (cell->style >= book->styles.count ||
            !pcf_number_format_apply(texts, book->styles.at[cell->style], out, book->from_1904))
            return PCF_OK;
    } else {
        pcf_buf_add(texts, text, size);
    }
    *out = texts->size > start ? pcf_bytes(PCF_TEXT, NULL, texts->size - start) : pcf_null();
    return texts->failed ? pcf_nomem(diags) : PCF_OK;
}
