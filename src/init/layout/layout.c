/* The order in which a table's settings are chosen, which is that in which they apply; and its `where`. */
#include "init/layout/odd_rows.h"

typedef struct check {
    const pcf_odd_rows *odd;
    bool keeps_odd_row;
} check;

static pcf_status check_row(bool *go_on, void *arg, pcf_scan *scan, const pcf_row *row)
{
    check *job = arg;
    (void)scan;
    job->keeps_odd_row = pcf_idmap_get(&job->odd->numbers, row->number) != 0;
    *go_on = !job->keeps_odd_row;
    return PCF_OK;
}

/* A condition that meets a blank is null, so NOT would leave that row out too. */
static bool write_where(pcf_survey_layout *out, pcf_entity_settings *settings, pcf_arena *arena,
                        const pcf_odd_rows *odd)
{
    static const char *const names[] = {[PCF_ODD_UNITS] = "units",
                                        [PCF_ODD_RULE] = "dashes",
                                        [PCF_ODD_TOTALS] = "totals",
                                        [PCF_ODD_HEADING] = "group headings",
                                        [PCF_ODD_REMARK] = "remarks"};
    const char *text = "";
    for (size_t i = 0; i < odd->sorts.count; i++) {
        const pcf_odd_sort *sort = &odd->sorts.at[i];
        pcf_survey_filter filter = {pcf_arena_printf(arena, "%s(%s) IS NOT TRUE", i > 0 ? "AND " : "", sort->narrow),
                                    names[sort->oddity],
                                    sort->first_row,
                                    sort->count,
                                    sort->label_column,
                                    sort->label};
        text = filter.sql ? pcf_arena_printf(arena, "%s%s%s", text, i > 0 ? " " : "", filter.sql) : NULL;
        if (!text || !PCF_PUSH(arena, out->filters, filter))
            return false;
    }
    settings->where.text = text;
    return !odd->heading_column || PCF_PUSH(arena, settings->fill_down, odd->heading_column);
}

/* The `where` is taken only if it leaves out the odd rows and no others. */
static pcf_status try_where(pcf_attempt **attempt, pcf_survey_layout *chosen, pcf_survey *survey,
                            const pcf_odd_rows *odd)
{
    pcf_entity_settings settings = (*attempt)->settings;
    pcf_attempt *sifted = NULL;
    if (!write_where(chosen, &settings, &survey->arena, odd))
        return pcf_nomem(survey->diags);
    PCF_TRY(pcf_attempt_read(&sifted, survey, settings));
    int64_t left_out = pcf_entity_row_count((*attempt)->entity) - pcf_entity_row_count(sifted->entity);
    check job = {odd, sifted->failed || left_out != (int64_t)odd->numbers.count};
    if (!job.keeps_odd_row)
        PCF_TRY(pcf_attempt_scan(survey, sifted, check_row, &job));
    if (job.keeps_odd_row)
        chosen->filters.count = 0;
    else
        *attempt = sifted;
    return PCF_OK;
}

static pcf_status choose_where(pcf_attempt **attempt, pcf_survey_layout *chosen, pcf_survey *survey)
{
    pcf_odd_rows odd;
    pcf_status status = pcf_odd_rows_find(&odd, survey, *attempt);
    if (status == PCF_OK && odd.sorts.count > 0)
        status = try_where(attempt, chosen, survey, &odd);
    pcf_idmap_free(&odd.numbers);
    return status;
}

static pcf_status find_blank(bool *go_on, void *arg, pcf_scan *scan, const pcf_row *row)
{
    bool *has_blank = arg;
    (void)scan;
    *has_blank = row->values[0].type == PCF_NULL && row->ordinal > 1;
    *go_on = !*has_blank;
    return PCF_OK;
}

/* A row with nothing but an id in a column without a name is read only if that is the key, which is not known yet. */
static pcf_status take_lone_ids(pcf_attempt **attempt, pcf_survey *survey)
{
    const pcf_finding *unnamed = pcf_attempt_finding(*attempt, PCF_FOUND_UNNAMED_COLUMN);
    int64_t above = (*attempt)->found->counts[PCF_FOUND_ROW_ABOVE];
    if (!unnamed || unnamed->column > 0 || pcf_entity_account((*attempt)->entity).unused == above)
        return PCF_OK;
    bool has_blank = false;
    PCF_TRY(pcf_attempt_scan(survey, *attempt, find_blank, &has_blank));
    pcf_entity_settings settings = (*attempt)->settings;
    settings.first_may_be_key = true;
    return has_blank ? PCF_OK : pcf_attempt_read(attempt, survey, settings);
}

pcf_status pcf_choose_layout(pcf_attempt **attempt, pcf_survey_layout *chosen, pcf_survey *survey)
{
    if (pcf_entity_header_row((*attempt)->entity) == 0 && !(*attempt)->settings.from)
        return PCF_OK;
    PCF_TRY(pcf_choose_header(attempt, survey));
    PCF_TRY(pcf_choose_ragged(attempt, survey));
    if (!(*attempt)->failed && (*attempt)->found->counts[PCF_FOUND_MERGED_COLUMN] > 0) {
        pcf_entity_settings settings = (*attempt)->settings;
        settings.fill_merged = true;
        PCF_TRY(pcf_attempt_read(attempt, survey, settings));
    }
    if (!(*attempt)->failed)
        PCF_TRY(take_lone_ids(attempt, survey));
    if ((*attempt)->failed || (*attempt)->columns.count < 2)
        return PCF_OK;
    PCF_TRY(choose_where(attempt, chosen, survey));
    return pcf_choose_fill_down(attempt, chosen, survey);
}
