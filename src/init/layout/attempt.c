/* Reading a table with settings that may not be the last. */
#include "init/layout/layout.h"

pcf_status pcf_attempt_read(pcf_attempt **out, pcf_survey *survey, pcf_entity_settings settings)
{
    pcf_attempt *attempt = *out = PCF_NEW(&survey->arena, pcf_attempt);
    if (!attempt || !PCF_PUSH(&survey->arena, survey->attempts, attempt))
        return pcf_nomem(survey->diags);
    attempt->settings = settings;
    attempt->diags = pcf_diags_new();
    if (!attempt->diags)
        return pcf_nomem(survey->diags);
    pcf_status status = pcf_source_try(&attempt->entity, survey->source, &attempt->settings, attempt->diags);
    attempt->failed = status == PCF_ERR_SOURCE || (status == PCF_ERR_CONFIG && settings.where.text);
    if (status != PCF_OK && !attempt->failed) {
        pcf_diags_merge(survey->diags, attempt->diags);
        return status;
    }
    attempt->found = pcf_entity_layout(attempt->entity);
    return pcf_survey_list_columns(&attempt->columns, survey, attempt->entity);
}

pcf_status pcf_attempt_read_cells(pcf_attempt **out, pcf_survey *survey, const pcf_attempt *like)
{
    return pcf_attempt_read(
        out, survey,
        (pcf_entity_settings){
            .name = like->settings.name, .from = like->settings.from, .no_header = true, .ragged = PCF_RAGGED_PAD});
}

pcf_status pcf_attempt_scan(pcf_survey *survey, const pcf_attempt *attempt, pcf_survey_visitor visit, void *arg)
{
    pcf_diags *own = survey->diags;
    survey->diags = attempt->diags;
    pcf_status status =
        pcf_survey_scan(survey, &(pcf_survey_table){.entity = attempt->entity}, attempt->columns, visit, arg);
    survey->diags = own;
    if (status != PCF_OK)
        pcf_diags_merge(own, attempt->diags);
    return status;
}

const pcf_finding *pcf_attempt_finding(const pcf_attempt *attempt, pcf_finding_kind kind)
{
    for (size_t i = 0; i < attempt->found->findings.count; i++)
        if (attempt->found->findings.at[i].kind == kind)
            return &attempt->found->findings.at[i];
    return NULL;
}

void pcf_attempts_free(pcf_survey *survey)
{
    for (size_t i = 0; i < survey->attempts.count; i++)
        pcf_diags_free(survey->attempts.at[i]->diags);
}
