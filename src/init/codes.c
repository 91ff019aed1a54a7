/* Choosing the tables whose key is also their elements' code. Codes ignore case, and those of all tables share one
 * model; the others keep their default, `<entity>-<key>`. */
#include "base/value.h"
#include "init/survey.h"

typedef struct registry {
    pcf_survey *survey;
    pcf_survey_table *table;
    pcf_objectmap owners; /**< Each code that a table could get, to the last such table. */
    pcf_objectmap defaults;
    pcf_buf key, scratch;
} registry;

static bool is_numbered(const pcf_survey_table *table)
{
    return table->key.count == 1 &&
           (table->key.at[0]->type == PCF_GUESS_INT || table->key.at[0]->type == PCF_GUESS_LONG);
}

/* Two tables that number their rows will share a number one day, and keys that need their case a code. Text that is
 * too long for a code is prose. */
static bool could_be_code(const pcf_survey *survey, const pcf_survey_table *table)
{
    for (size_t i = 0; i < survey->tables.count; i++)
        if (survey->tables.at[i] != table && is_numbered(table) && is_numbered(survey->tables.at[i]))
            return false;
    const pcf_survey_column *key = table->key.at[0];
    return table->key.count == 1 && !table->compares_case && key->property && !key->is_prose && !key->has_bad_values &&
           (is_numbered(table) || key->type == PCF_GUESS_STRING);
}

static void note_clash(registry *job, pcf_survey_table *owner, bool is_own_key)
{
    if (!owner || owner == job->table)
        return;
    owner->key_is_code = false;
    job->table->key_is_code &= !is_own_key;
}

static pcf_status note_row(bool *go_on, void *arg, pcf_scan *scan, const pcf_row *row)
{
    registry *job = arg;
    pcf_survey_table *table = job->table;
    (void)scan;
    *go_on = true;
    pcf_buf_clear(&job->key);
    pcf_buf_printf(&job->key, "%s-", table->entity_name);
    if (!pcf_key_build(&job->key, row->values, table->key.count))
        return PCF_OK;
    pcf_value by_default = pcf_buf_value(&job->key);
    int64_t fallback = pcf_survey_key_hash(&job->scratch, &by_default, 1, false);
    int64_t code = pcf_survey_key_hash(&job->scratch, row->values, table->key.count, false);
    if (job->key.failed || job->scratch.failed)
        return pcf_nomem(job->survey->diags);
    note_clash(job, pcf_objectmap_get(&job->owners, fallback), false);
    const pcf_survey_table *other = pcf_objectmap_get(&job->defaults, code);
    table->key_is_code &= !other || other == table;
    if (table->key.count == 1)
        note_clash(job, pcf_objectmap_get(&job->owners, code), true);
    bool kept = pcf_objectmap_put(&job->defaults, fallback, table) &&
                (table->key.count > 1 || pcf_objectmap_put(&job->owners, code, table));
    return kept ? PCF_OK : pcf_nomem(job->survey->diags);
}

pcf_status pcf_survey_choose_codes(pcf_survey *survey)
{
    bool any = false;
    for (size_t i = 0; i < survey->tables.count; i++) {
        survey->tables.at[i]->key_is_code = could_be_code(survey, survey->tables.at[i]);
        any |= survey->tables.at[i]->key_is_code;
    }
    registry job = {survey};
    pcf_status status = PCF_OK;
    for (size_t i = 0; any && survey->tables.count > 1 && i < survey->tables.count && status == PCF_OK; i++) {
        job.table = survey->tables.at[i];
        status = pcf_survey_scan(survey, job.table, job.table->key, note_row, &job);
    }
    pcf_objectmap_free(&job.owners);
    pcf_objectmap_free(&job.defaults);
    pcf_buf_free(&job.key);
    pcf_buf_free(&job.scratch);
    return status;
}
