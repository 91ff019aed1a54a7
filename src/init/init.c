/* `pcf init`: read every table of a source, survey it and print the connector. */
#define PCF_NO_INLINE_WRAPPERS

#include "pcf/init.h"

#include "base/file.h"
#include "base/host/c_locale.h"
#include "base/sized.h"
#include "base/text.h"
#include "init/catalogue.h"
#include "init/layout/layout.h"
#include "init/location.h"
#include "init/maps.h"
#include "init/nested.h"
#include "init/service.h"

static bool is_entity_name(const pcf_survey *survey, const pcf_source *source, const char *name)
{
    for (size_t i = 0; i < survey->tables.count; i++)
        if (pcf_same_name(survey->tables.at[i]->entity_name, name))
            return true;
    return pcf_source_offers(source, name);
}

/* An array deep in a JSON document goes by its own name where that is free, and a lone table by that of its source. */
static const char *entity_name(const pcf_survey *survey, const pcf_source *source, const char *from)
{
    if (pcf_source_is_nameless(source))
        return survey->settings.url || strcmp(survey->settings.path, "-") == 0 ? survey->title : from;
    const char *last = pcf_path_name(from);
    return from[0] == '/' && last[0] && !is_entity_name(survey, source, last) ? last : from;
}

static pcf_status add_table(pcf_survey *survey, const pcf_attempt *attempt, pcf_survey_layout layout)
{
    const char *from = attempt->settings.name;
    const char *name = entity_name(survey, survey->source, from);
    pcf_survey_table *table = NULL;
    pcf_diags_merge(survey->diags, attempt->diags);
    if (!pcf_source_adopt(survey->source, attempt->entity))
        return pcf_nomem(survey->diags);
    PCF_TRY(pcf_survey_add_table(&table, survey, attempt->entity));
    table->layout = layout;
    table->layout.settings = &attempt->settings;
    table->entity_name = name;
    table->from = attempt->settings.from                   ? attempt->settings.from
                  : pcf_source_is_nameless(survey->source) ? name
                                                           : from;
    if (table->columns.count > 0)
        return PCF_OK;
    survey->tables.count--;
    const char *note = pcf_arena_printf(&survey->arena, "%s is skipped, because it is empty.", from);
    return note && PCF_PUSH(&survey->arena, survey->left_out, note) ? PCF_OK : pcf_nomem(survey->diags);
}

static pcf_status leave_out(pcf_survey *survey, const char *from, const pcf_diags *problems, pcf_diags *warnings)
{
    const pcf_diag *first = NULL;
    for (size_t i = pcf_diags_count(problems); i-- > 0;)
        if (pcf_diags_at(problems, i)->severity == PCF_ERROR)
            first = pcf_diags_at(problems, i);
    if (!first)
        return pcf_nomem(survey->diags);
    pcf_warn(warnings, PCF_DIAG_INIT_TABLE_LEFT_OUT, &first->place, "'%s' is skipped: %s", from, first->message);
    if (first->hint)
        pcf_hint(warnings, "%s", first->hint);
    const char *note = pcf_arena_printf(&survey->arena, "%s is skipped: %s.", from, first->message);
    return note && PCF_PUSH(&survey->arena, survey->left_out, note) ? PCF_OK : pcf_nomem(survey->diags);
}

/* A table that cannot be read is a warning if others can, and else an error; both are kept until that is known. */
typedef struct failures {
    pcf_diags *as_warnings, *as_errors;
} failures;

static pcf_status settle_table(pcf_survey *survey, pcf_attempt *attempt, const failures *failed)
{
    pcf_survey_layout layout = {0};
    PCF_TRY(pcf_choose_layout(&attempt, &layout, survey));
    if (!attempt->failed)
        return add_table(survey, attempt, layout);
    bool is_keyed = false;
    PCF_TRY(pcf_survey_try_keyed(&is_keyed, survey, survey->source, attempt->settings.name));
    if (is_keyed)
        return PCF_OK;
    pcf_diags_merge(failed->as_errors, attempt->diags);
    return leave_out(survey, attempt->settings.name, attempt->diags, failed->as_warnings);
}

static pcf_status read_plainly(pcf_attempts *tables, pcf_survey *survey, const char *from)
{
    bool is_aside = false;
    pcf_attempt *attempt = NULL;
    PCF_TRY(pcf_survey_passes_over(&is_aside, survey, survey->source, from));
    if (is_aside || pcf_survey_is_map_bookkeeping(survey->source, from))
        return PCF_OK;
    PCF_TRY(pcf_attempt_read(&attempt, survey, (pcf_entity_settings){.name = from}));
    return PCF_PUSH(&survey->arena, *tables, attempt) ? PCF_OK : pcf_nomem(survey->diags);
}

static pcf_status add_tables(pcf_survey *survey, pcf_source *source, const failures *failed)
{
    pcf_attempts tables = {0};
    for (size_t i = 0; pcf_source_table(source, i); i++)
        PCF_TRY(read_plainly(&tables, survey, pcf_source_table(source, i)));
    /* A URL that lists no table tells why when it is asked for its only one. */
    if (survey->settings.url && !pcf_source_table(source, 0) && !pcf_source_has_catalogue(source))
        PCF_TRY(read_plainly(&tables, survey, ""));
    PCF_TRY(pcf_choose_quote(tables, survey));
    for (size_t i = 0; i < tables.count; i++) {
        pcf_attempts defined;
        PCF_TRY(pcf_choose_defined_tables(&defined, survey, tables.at[i]));
        for (size_t k = 0; k < defined.count; k++)
            PCF_TRY(settle_table(survey, defined.at[k], failed));
        if (defined.count == 0)
            PCF_TRY(settle_table(survey, tables.at[i], failed));
    }
    return pcf_survey_add_keyed_tables(survey, source);
}

static pcf_status report_no_tables(const pcf_survey *survey, const pcf_source *source, const pcf_diags *errors)
{
    pcf_diags_merge(survey->diags, errors);
    if (pcf_diags_errors(errors) > 0)
        return PCF_ERR_SOURCE;
    pcf_error(survey->diags, PCF_DIAG_INIT_NO_TABLES, &(pcf_place){.file = pcf_source_location(source)}, "%s",
              survey->left_out.count > 0 ? "every table of the source is empty" : "the source contains no table");
    pcf_hint(survey->diags,
             "use a source that has a row of column names with rows of data below it, or a JSON array of objects");
    return PCF_ERR_SOURCE;
}

static pcf_status read_tables(pcf_survey *survey, pcf_source *source)
{
    failures failed = {pcf_diags_new(), pcf_diags_new()};
    pcf_status status =
        failed.as_warnings && failed.as_errors ? add_tables(survey, source, &failed) : pcf_nomem(survey->diags);
    if (status == PCF_OK && survey->tables.count == 0)
        status = report_no_tables(survey, source, failed.as_errors);
    else if (status == PCF_OK)
        pcf_diags_merge(survey->diags, failed.as_warnings);
    pcf_diags_free(failed.as_warnings);
    pcf_diags_free(failed.as_errors);
    return status;
}

static pcf_status write_connector(char **out, pcf_survey *survey, pcf_source *source)
{
    PCF_TRY(read_tables(survey, source));
    PCF_TRY(pcf_survey_read_catalogue(survey));
    PCF_TRY(pcf_survey_unfold(survey, source));
    PCF_TRY(pcf_survey_drop_bookkeeping(survey));
    PCF_TRY(pcf_survey_find_features(survey));
    PCF_TRY(pcf_survey_find_types(survey));
    for (size_t i = 0; i < survey->tables.count; i++) {
        pcf_survey_table *table = survey->tables.at[i];
        PCF_TRY(table->parent ? pcf_survey_find_child_key(survey, table) : pcf_survey_find_key(survey, table));
        if (table->key.at != table->columns.at)
            pcf_survey_drop_feature_numbers(table);
    }
    PCF_TRY(pcf_survey_add_declared_references(survey));
    PCF_TRY(pcf_survey_find_references(survey));
    PCF_TRY(pcf_survey_choose_names(survey));
    PCF_TRY(pcf_survey_choose_codes(survey));
    pcf_buf text = {0};
    pcf_survey_print(&text, survey);
    *out = pcf_buf_take(&text);
    return *out ? PCF_OK : pcf_nomem(survey->diags);
}

const char *pcf_init_format(size_t index)
{
    return pcf_source_file_format_at(index);
}

pcf_status pcf_init_connector_sized(char **out, const char *source, const pcf_init_options *options,
                                    size_t options_size, pcf_diags *diags)
{
    PCF_IN_C_LOCALE();
    if (out)
        *out = NULL;
    if (!out || !source || !diags)
        return pcf_null_argument(diags, "pcf_init_connector", out ? "source" : "out");
    pcf_init_options whole;
    PCF_TRY(pcf_sized_read(&whole, sizeof whole, options, options_size, diags));

    pcf_source_settings settings;
    pcf_survey survey = {.diags = diags, .reading = &settings};
    pcf_status status = pcf_survey_locate(&settings, &survey, source, &whole);
    if (status == PCF_OK)
        status = pcf_source_check(&settings, diags);
    if (status == PCF_OK)
        status = pcf_source_open(&survey.source, &settings, NULL, diags);
    if (status == PCF_OK)
        status = pcf_survey_choose_paging(&survey);
    if (status == PCF_OK)
        status = write_connector(out, &survey, survey.source);
    pcf_source_close(survey.source);
    pcf_attempts_free(&survey);
    pcf_arena_free(&survey.arena);
    /* There is no connector yet, so a bad setting is a bad argument. */
    return status == PCF_ERR_CONFIG ? PCF_ERR_USAGE : status;
}

/* What a program calls that was linked against release 1.0. */
pcf_status pcf_init_connector(char **out, const char *source, const pcf_init_options *options, pcf_diags *diags)
{
    return pcf_init_connector_sized(out, source, options, PCF_SIZE_THROUGH(pcf_init_options, headers), diags);
}
