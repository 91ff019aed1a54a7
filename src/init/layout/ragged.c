/* Choosing `ragged`. A row that is too long, or in which the file ends, has no setting that keeps its data. */
#include "init/layout/odd_rows.h"
#include "source/stages/grid.h"

typedef struct review {
    const pcf_odd_rows *odd;
    pcf_idmap padded; /**< The numbers of those rows. */
    int64_t open_row, previous_row;
    bool is_doubtful;
} review;

/* A cell is missing in the middle: the last one is a word, which belongs in the next column. */
static bool is_shifted(const pcf_table_profile *profile, const pcf_value *cells)
{
    size_t last = profile->names.count - 1;
    while (last > 0 && cells[last].type == PCF_NULL)
        last--;
    return last > 0 && last + 1 < profile->names.count && pcf_look_of(&cells[last]) == PCF_LOOK_WORD &&
           !pcf_survey_marker_bit(&cells[last]) && profile->columns[last].filled > 2 &&
           profile->columns[last].with_digit + 1 == profile->columns[last].filled &&
           !pcf_cell_has_digit(&cells[last]) && !pcf_column_has_values(profile, last + 1);
}

/* The rest of a line that was broken starts with no id. */
static bool lacks_id(const pcf_table_profile *profile, const pcf_value *cells)
{
    const pcf_column_profile *leading = &profile->columns[0];
    return leading->with_digit * 2 > profile->ordinary && !pcf_cell_has_digit(&cells[0]);
}

static pcf_status review_row(bool *go_on, void *arg, pcf_scan *scan, const pcf_row *row)
{
    review *job = arg;
    bool follows_short_row = job->previous_row > 0 && pcf_idmap_get(&job->padded, job->previous_row);
    bool is_data = !pcf_idmap_get(&job->odd->numbers, row->number);
    (void)scan;
    job->previous_row = is_data ? row->number : 0;
    if (is_data && pcf_idmap_get(&job->padded, row->number)) {
        bool may_be_cut = row->number == job->open_row;
        job->is_doubtful = may_be_cut || is_shifted(&job->odd->profile, row->values) ||
                           (follows_short_row && lacks_id(&job->odd->profile, row->values));
    }
    *go_on = !job->is_doubtful;
    return PCF_OK;
}

static bool is_ragged(const pcf_finding *finding)
{
    return finding->kind == PCF_FOUND_SHORT_ROW || finding->kind == PCF_FOUND_STRAY_ROW;
}

/* With `odd` NULL, only lines of dashes count as no data. */
static bool none_is_data(const pcf_layout *found, const pcf_odd_rows *odd)
{
    for (size_t i = 0; i < found->findings.count; i++) {
        const pcf_finding *finding = &found->findings.at[i];
        if (is_ragged(finding) &&
            (odd ? !pcf_idmap_get(&odd->numbers, finding->row) : finding->text[strspn(finding->text, "-=_+")] != '\0'))
            return false;
    }
    return found->counts[PCF_FOUND_SHORT_ROW] == 0 && found->counts[PCF_FOUND_STRAY_ROW] <= PCF_LISTED_FINDINGS;
}

static pcf_status judge(pcf_ragged *out, pcf_survey *survey, const pcf_attempt *padded, const pcf_odd_rows *odd)
{
    *out = PCF_RAGGED_SKIP;
    if (none_is_data(padded->found, odd) && !odd->heading_column)
        return PCF_OK;
    review job = {.odd = odd};
    pcf_status status = PCF_OK;
    for (size_t i = 0; i < padded->found->findings.count && status == PCF_OK; i++) {
        const pcf_finding *finding = &padded->found->findings.at[i];
        if (is_ragged(finding) && finding->is_open)
            job.open_row = finding->row;
        if (is_ragged(finding) && !pcf_idmap_put(&job.padded, finding->row, 1))
            status = pcf_nomem(survey->diags);
    }
    if (status == PCF_OK)
        status = pcf_attempt_scan(survey, padded, review_row, &job);
    pcf_idmap_free(&job.padded);
    *out = job.is_doubtful ? PCF_RAGGED_FAIL : PCF_RAGGED_PAD;
    return status;
}

pcf_status pcf_choose_ragged(pcf_attempt **attempt, pcf_survey *survey)
{
    const pcf_layout *found = (*attempt)->found;
    if (found->counts[PCF_FOUND_CUT_ROW] + found->counts[PCF_FOUND_LONG_ROW] > 0 ||
        found->counts[PCF_FOUND_SHORT_ROW] + found->counts[PCF_FOUND_STRAY_ROW] == 0)
        return PCF_OK;
    pcf_entity_settings settings = (*attempt)->settings;
    pcf_attempt *padded = NULL;
    settings.ragged = PCF_RAGGED_PAD;
    PCF_TRY(pcf_attempt_read(&padded, survey, settings));
    settings.ragged = none_is_data(found, NULL) ? PCF_RAGGED_SKIP : PCF_RAGGED_FAIL;
    if (!padded->failed && settings.ragged == PCF_RAGGED_FAIL) {
        pcf_odd_rows odd;
        pcf_status status = pcf_odd_rows_find(&odd, survey, padded);
        if (status == PCF_OK)
            status = judge(&settings.ragged, survey, padded, &odd);
        pcf_idmap_free(&odd.numbers);
        PCF_TRY(status);
    }
    if (settings.ragged == PCF_RAGGED_PAD)
        *attempt = padded;
    return settings.ragged == PCF_RAGGED_SKIP ? pcf_attempt_read(attempt, survey, settings) : PCF_OK;
}
