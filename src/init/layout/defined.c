/* Choosing between a sheet and the tables that the workbook defines on it. */
#include "init/layout/layout.h"
#include "source/stages/grid.h"

enum { MOST_FULL_TITLES = 2 };

typedef struct coverage {
    pcf_defined_tables tables;
    size_t width, narrowest;
    int64_t top;
    int64_t full_titles;
    bool misses_data;
} coverage;

/* What a row has outside the tables. */
typedef struct outside {
    size_t filled;
    bool has_label, is_in_header, is_beside;
    pcf_total_label total;
} outside;

static outside look_outside(const coverage *job, const pcf_row *row)
{
    outside seen = {0};
    for (size_t i = 0; i < job->width; i++) {
        const pcf_value *cell = &row->values[i];
        bool is_covered = cell->type == PCF_NULL;
        for (size_t t = 0; t < job->tables.count; t++) {
            const pcf_cell_range *range = &job->tables.at[t].range;
            bool is_level = row->number >= range->top && row->number <= range->bottom;
            is_covered |= is_level && i >= range->left && i <= range->right;
            seen.is_in_header |= row->number == range->top;
            seen.is_beside |= is_level;
        }
        if (is_covered)
            continue;
        if (seen.filled++ == 0)
            seen.total = pcf_total_label_of(cell);
        seen.has_label |= cell->type == PCF_TEXT && cell->bytes[cell->size - 1] == ':';
    }
    return seen;
}

/* People add rows and columns without making the table grow. */
static pcf_status note_row(bool *go_on, void *arg, pcf_scan *scan, const pcf_row *row)
{
    coverage *job = arg;
    outside seen = look_outside(job, row);
    (void)scan;
    if (seen.is_beside)
        job->misses_data = seen.is_in_header && seen.filled > 0;
    else if (row->number < job->top)
        job->full_titles += seen.filled > 1 && seen.filled * 2 > job->narrowest && !seen.has_label;
    else if (seen.filled > 1 || job->narrowest == 1)
        job->misses_data = seen.total < PCF_TOTAL_WORD && !seen.has_label;
    else
        job->misses_data = seen.filled == 1 && row->values[job->tables.at[0].range.left].type != PCF_NULL &&
                           !pcf_cell_has_any(&row->values[job->tables.at[0].range.left], " :") && !seen.total;
    job->misses_data |= job->full_titles > MOST_FULL_TITLES;
    *go_on = !job->misses_data;
    return PCF_OK;
}

/* None if one is named like a sheet, since `from` then means the sheet. */
static pcf_status list_tables(coverage *job, pcf_survey *survey, const char *sheet)
{
    pcf_defined_tables all;
    PCF_TRY(pcf_source_defined_tables(&all, survey->source, survey->diags));
    for (size_t i = 0; i < all.count; i++) {
        const pcf_defined_table *table = &all.at[i];
        if (strcmp(table->sheet, sheet) != 0)
            continue;
        if (!table->name[0] || pcf_source_offers(survey->source, table->name)) {
            job->tables.count = 0;
            break;
        }
        size_t width = table->range.right - table->range.left + 1;
        job->narrowest = width < job->narrowest ? width : job->narrowest;
        job->top = table->range.top < job->top ? table->range.top : job->top;
        if (!PCF_PUSH(&survey->arena, job->tables, *table))
            return pcf_nomem(survey->diags);
    }
    return PCF_OK;
}

static bool read_alike(const pcf_attempt *a, const pcf_attempt *b)
{
    return pcf_entity_header_row(a->entity) == pcf_entity_header_row(b->entity) &&
           pcf_entity_row_count(a->entity) == pcf_entity_row_count(b->entity);
}

pcf_status pcf_choose_defined_tables(pcf_attempts *out, pcf_survey *survey, const pcf_attempt *sheet)
{
    *out = (pcf_attempts){0};
    coverage job = {.narrowest = SIZE_MAX, .top = INT64_MAX};
    pcf_attempt *attempt = NULL;
    if (!sheet->failed)
        PCF_TRY(list_tables(&job, survey, sheet->settings.name));
    if (job.tables.count == 0)
        return PCF_OK;
    PCF_TRY(pcf_attempt_read_cells(&attempt, survey, sheet));
    job.width = attempt->columns.count;
    job.misses_data = attempt->failed || job.tables.at[0].range.left >= job.width;
    if (!job.misses_data)
        PCF_TRY(pcf_attempt_scan(survey, attempt, note_row, &job));
    for (size_t i = 0; i < job.tables.count && !job.misses_data; i++) {
        const char *name = job.tables.at[i].name;
        pcf_entity_settings settings = {.name = job.tables.count > 1 ? name : sheet->settings.name, .from = name};
        PCF_TRY(pcf_attempt_read(&attempt, survey, settings));
        job.misses_data = attempt->failed;
        if (!PCF_PUSH(&survey->arena, *out, attempt))
            return pcf_nomem(survey->diags);
    }
    if (job.misses_data || (out->count == 1 && read_alike(sheet, attempt)))
        out->count = 0;
    return PCF_OK;
}
