/* A sheet as a grid. GDAL has a type only for a whole column, so each cell is asked for as text and gets its own. */
#include <math.h>

#include "base/number.h"
#include "base/text.h"
#include "base/value.h"
#include "source/formats/maps/gdal.h"
#include "source/sink.h"

enum { LONGEST_NUMBER = 24, WIDEST_XLS = 256 };

static const double largest_exact = 9007199254740992.0;

typedef struct reading {
    pcf_sink *sink;
    pcf_sheet_notes notes;
    size_t next_note;
    int64_t rows; /* That GDAL has given. */
    pcf_arena row_memory;
} reading;

/* Only what is written as a spreadsheet stores a number is one, so that `007` and `1.10` stay text. */
static bool is_number(double *out, const char *text, size_t size)
{
    const char *digits = text + (text[0] == '-');
    size_t mantissa = strcspn(digits, "eE");
    return size <= LONGEST_NUMBER && pcf_is_digit(digits[0]) && (digits[0] != '0' || !pcf_is_digit(digits[1])) &&
           (!memchr(digits, '.', mantissa) || !strchr("0.", digits[mantissa - 1])) &&
           (digits[mantissa] ? strchr("+-", digits[mantissa + 1]) != NULL : true) && pcf_parse_real(out, text, size) &&
           (fabs(*out) < largest_exact || digits[mantissa]);
}

static pcf_value number_of(double real)
{
    return real == trunc(real) && fabs(real) <= largest_exact ? pcf_int((int64_t)real) : pcf_real(real);
}

/* OpenDocument writes a time as PT10H30M00S. NULL when out of memory. */
static const char *as_clock(reading *job, const char *text)
{
    size_t hours = strncmp(text, "PT", 2) == 0 ? strspn(text + 2, "0123456789") : 0;
    const char *rest = text + 2 + hours;
    if (hours == 0 || strlen(rest) < strlen("H00M00S") || rest[0] != 'H' || rest[3] != 'M' ||
        strcmp(rest + 4 + strspn(rest + 4, "0123456789."), "S") != 0)
        return text;
    return pcf_arena_printf(&job->row_memory, "%.*s:%.2s:%.*s", (int)hours, text + 2, rest + 1,
                            (int)strlen(rest + 4) - 1, rest + 4);
}

static pcf_value value_of(const char *text)
{
    double real = 0;
    if (is_number(&real, text, strlen(text)))
        return number_of(real);
    if (strcmp(text, "TRUE") == 0 || strcmp(text, "FALSE") == 0)
        return pcf_bool(text[0] == 'T');
    return text[0] ? pcf_text(text) : pcf_null();
}

static bool is_error(const pcf_value *cell)
{
    static const char *const errors[] = {"#NULL!", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#N/A"};
    for (size_t i = 0; i < PCF_COUNT(errors) && cell->type == PCF_TEXT; i++)
        if (strcmp(cell->bytes, errors[i]) == 0)
            return true;
    return false;
}

/* `cells` has room for the widest row of an .xls workbook. */
static pcf_status feed_row(reading *job, int64_t number, pcf_value *cells, size_t count, pcf_diags *diags)
{
    for (; job->next_note < job->notes.cells.count && job->notes.cells.at[job->next_note].row == number;
         job->next_note++) {
        const pcf_extra_cell *extra = &job->notes.cells.at[job->next_note];
        cells[extra->column] = extra->value.type == PCF_REAL ? number_of(extra->value.real) : extra->value;
        count = extra->column < count ? count : extra->column + 1;
    }
    while (count > 0 && cells[count - 1].type == PCF_NULL)
        count--;
    for (size_t i = 0; i < count; i++) {
        if (cells[i].type == PCF_TEXT && pcf_utf8_valid_prefix(cells[i].bytes, cells[i].size) < cells[i].size) {
            pcf_place place = pcf_sink_place(job->sink, number);
            return pcf_fail(diags, PCF_ERR_SOURCE, PCF_DIAG_BAD_ENCODING, &place, "a cell's text is not valid Unicode");
        }
        if (is_error(&cells[i]))
            pcf_sink_error_cell(job->sink, i);
    }
    return count > 0 ? pcf_sink_cells(job->sink, number, cells, count, false, diags) : PCF_OK;
}

/* Without a feature, the row has only what the notes give. */
static pcf_status take_row(void *arg, OGRFeatureH feature, int64_t number, pcf_diags *diags)
{
    reading *job = arg;
    int count = feature ? pcf_gdal.OGR_F_GetFieldCount(feature) : 0;
    job->rows += feature != NULL;
    pcf_arena_reset(&job->row_memory);
    pcf_value *cells = PCF_NEW_ARRAY(&job->row_memory, pcf_value, count > WIDEST_XLS ? (size_t)count : WIDEST_XLS);
    if (!cells)
        return pcf_nomem(diags);
    for (int i = 0; i < count; i++) {
        const char *text = pcf_arena_strdup(&job->row_memory, pcf_gdal.OGR_F_GetFieldAsString(feature, i));
        text = text ? as_clock(job, text) : NULL;
        if (!text)
            return pcf_nomem(diags);
        cells[i] = value_of(text);
    }
    return feed_row(job, number, cells, (size_t)count, diags);
}

static int by_row(const void *a, const void *b)
{
    return (int)(((const pcf_extra_cell *)a)->row - ((const pcf_extra_cell *)b)->row);
}

pcf_status pcf_gdal_read_grid(pcf_gdal_spell *spell, OGRLayerH layer, pcf_sink *sink, pcf_diags *diags)
{
    const pcf_map *map = spell->map;
    reading job = {sink};
    for (size_t i = 0; i < map->sheets.count; i++)
        if (strcmp(map->sheets.at[i].name, pcf_gdal.OGR_L_GetName(layer)) == 0)
            job.notes = map->sheets.at[i];
    if (job.notes.cells.count > 0)
        qsort(job.notes.cells.at, job.notes.cells.count, sizeof(pcf_extra_cell), by_row);
    if (map->dates_from_1904)
        pcf_sink_dates_from_1904(sink);
    for (size_t i = 0; i < job.notes.merges.count; i++)
        PCF_TRY(pcf_sink_merge(sink, job.notes.merges.at[i], diags));
    pcf_status status = pcf_gdal_each_feature(spell, layer, (pcf_layer_reader){take_row, &job}, diags);
    if (status == PCF_OK && job.rows < job.notes.last_row)
        status = pcf_map_damaged(map, diags, "GDAL can read only a part of the sheet '%s'", job.notes.name);
    while (status == PCF_OK && job.next_note < job.notes.cells.count)
        status = take_row(&job, NULL, job.notes.cells.at[job.next_note].row, diags);
    pcf_arena_free(&job.row_memory);
    return status;
}
