/* Choosing `fillDown`, for the first columns of a table that names each group only on its first row. A blank there may
 * also mean nothing, so the next column must need the groups: it repeats its values, but never within one. */
#include "init/layout/layout.h"

enum { MOST_LEVELS = 4 };

typedef struct outline {
    pcf_survey *survey;
    size_t width;
    size_t levels; /**< The most blanks with which a row starts. */
    bool is_broken;
    pcf_idmap names;   /**< The values of the first column. */
    pcf_idmap members; /**< Those of the first full column, each to its last group. */
    pcf_buf scratch;
    int64_t group, long_groups, rows_in_group;
    bool repeats_across, repeats_within;
} outline;

static size_t leading_blanks(const outline *job, const pcf_row *row)
{
    size_t count = 0;
    while (count < job->width && row->values[count].type == PCF_NULL && !row->problems[count])
        count++;
    return count;
}

static pcf_status count_levels(bool *go_on, void *arg, pcf_scan *scan, const pcf_row *row)
{
    outline *job = arg;
    size_t blanks = leading_blanks(job, row);
    (void)scan;
    job->levels = blanks > job->levels ? blanks : job->levels;
    job->is_broken = (blanks > 0 && job->group == 0) || blanks > MOST_LEVELS || blanks == job->width;
    job->group++;
    *go_on = !job->is_broken;
    return PCF_OK;
}

static pcf_status follow_groups(bool *go_on, void *arg, pcf_scan *scan, const pcf_row *row)
{
    outline *job = arg;
    size_t blanks = leading_blanks(job, row);
    (void)scan;
    for (size_t i = blanks; i <= job->levels; i++)
        job->is_broken |= row->values[i].type == PCF_NULL;
    int64_t name = pcf_survey_key_hash(&job->scratch, row->values, 1, false);
    int64_t member = pcf_survey_key_hash(&job->scratch, &row->values[job->levels], 1, false);
    job->is_broken |= name && pcf_idmap_get(&job->names, name);
    *go_on = !job->is_broken && member;
    if (!*go_on)
        return job->scratch.failed ? pcf_nomem(job->survey->diags) : PCF_OK;
    job->rows_in_group = blanks < job->levels ? 1 : job->rows_in_group + 1;
    job->group += job->rows_in_group == 1;
    job->long_groups += job->rows_in_group == 2;
    int64_t earlier = pcf_idmap_get(&job->members, member);
    job->repeats_within |= earlier == job->group;
    job->repeats_across |= earlier > 0 && job->rows_in_group > 1;
    bool kept = pcf_idmap_put(&job->members, member, job->group) && (!name || pcf_idmap_put(&job->names, name, 1));
    return kept ? PCF_OK : pcf_nomem(job->survey->diags);
}

pcf_status pcf_choose_fill_down(pcf_attempt **attempt, pcf_survey_layout *chosen, pcf_survey *survey)
{
    pcf_entity_settings settings = (*attempt)->settings;
    outline job = {survey, (*attempt)->columns.count};
    PCF_TRY(pcf_attempt_scan(survey, *attempt, count_levels, &job));
    if (job.is_broken || job.levels == 0 || settings.fill_down.count > 0)
        return PCF_OK;
    job.group = 0;
    pcf_status status = pcf_attempt_scan(survey, *attempt, follow_groups, &job);
    pcf_idmap_free(&job.names);
    pcf_idmap_free(&job.members);
    pcf_buf_free(&job.scratch);
    if (status != PCF_OK || job.is_broken || job.long_groups < 2 || job.long_groups * 2 < job.group)
        return status;
    for (size_t i = 0; i < job.levels; i++)
        if (!PCF_PUSH(&survey->arena, settings.fill_down, (*attempt)->columns.at[i]->name))
            return pcf_nomem(survey->diags);
    pcf_attempt *filled = NULL;
    if (job.repeats_across && !job.repeats_within)
        PCF_TRY(pcf_attempt_read(&filled, survey, settings));
    if (filled && !filled->failed && pcf_entity_row_count(filled->entity) == pcf_entity_row_count((*attempt)->entity))
        *attempt = filled;
    else
        chosen->may_fill_down = settings.fill_down;
    return PCF_OK;
}
