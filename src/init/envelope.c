/* Which parts of a JSON document are its tables: objects that are keyed by id are, and a reply's metadata is not. */
#include "source/formats/api/envelope.h"
#include "base/file.h"
#include "base/text.h"
#include "init/nested.h"
#include "init/words.h"

static bool lies_within(const char *table, const char *pointer)
{
    size_t size = strlen(pointer);
    return table[0] == '/' && strncmp(table, pointer, size) == 0 && table[size] == '/';
}

/* `links` beside `nodes` are data. Beside `items` they are not. */
static bool is_reply(const pcf_source *source)
{
    const char *format = pcf_source_format(source);
    if (strcmp(format, "json") != 0 && strcmp(format, "http") != 0)
        return false;
    for (size_t i = 0; pcf_source_table(source, i); i++) {
        const char *table = pcf_source_table(source, i);
        if ((pcf_envelope_is_generic(table) || pcf_same_name(table, "member")) && !pcf_envelope_is_metadata(table))
            return true;
    }
    return false;
}

pcf_status pcf_survey_passes_over(bool *out, pcf_survey *survey, const pcf_source *source, const char *from)
{
    *out = true;
    for (size_t i = 0; pcf_source_keyed_table(source, i); i++)
        if (lies_within(from, pcf_source_keyed_table(source, i)))
            return PCF_OK;
    *out = pcf_envelope_is_metadata(from) && is_reply(source);
    if (!*out)
        return PCF_OK;
    const char *note = pcf_arena_printf(
        &survey->arena, "%s is skipped, because it contains information about the reply, not rows of data.", from);
    return note && PCF_PUSH(&survey->arena, survey->left_out, note) ? PCF_OK : pcf_nomem(survey->diags);
}

static bool has_plain_items(const pcf_entity *entity)
{
    return pcf_entity_implies(entity, "value");
}

/* `name` is what the entity is to be called if that is free. */
static pcf_status add_keyed(bool *added, pcf_survey *survey, pcf_source *source, const char *from, const char *name,
                            pcf_diags *diags)
{
    pcf_entity_settings *settings = PCF_NEW(&survey->arena, pcf_entity_settings);
    if (!settings)
        return pcf_nomem(diags);
    *settings = (pcf_entity_settings){.from = from, .keyed = true};
    settings->name = pcf_arena_printf(&survey->arena, "keyed table %s", from);
    if (!settings->name)
        return pcf_nomem(diags);
    pcf_entity *entity = NULL;
    PCF_TRY(pcf_source_declare(&entity, source, settings, diags));
    *added = pcf_entity_row_count(entity) > 0;
    pcf_survey_table *table = NULL;
    if (*added)
        PCF_TRY(pcf_survey_add_table(&table, survey, entity));
    if (!table)
        return PCF_OK;
    table->keyed = true;
    table->entity_name = strcmp(name, from) == 0 ? name : pcf_survey_free_name(survey, source, name, NULL);
    table->from = from[0] || survey->settings.url ? from : table->entity_name;
    return table->entity_name ? PCF_OK : pcf_nomem(diags);
}

pcf_status pcf_survey_add_keyed_tables(pcf_survey *survey, pcf_source *source)
{
    for (size_t i = 0; pcf_source_keyed_table(source, i); i++) {
        const char *pointer = pcf_source_keyed_table(source, i);
        const char *name = pcf_path_name(pointer);
        bool is_aside = false;
        bool added = false;
        PCF_TRY(pcf_survey_passes_over(&is_aside, survey, source, pointer));
        if (!is_aside)
            PCF_TRY(add_keyed(&added, survey, source, pointer, name[0] ? name : survey->title, survey->diags));
    }
    return PCF_OK;
}

pcf_status pcf_survey_try_keyed(bool *added, pcf_survey *survey, pcf_source *source, const char *from)
{
    *added = false;
    if (strcmp(pcf_source_format(source), "folder") != 0 && (from[0] || !survey->settings.url))
        return PCF_OK;
    pcf_diags *ignored = pcf_diags_new();
    pcf_status status =
        ignored ? add_keyed(added, survey, source, from, from[0] ? from : survey->title, ignored) : PCF_ERR_NOMEM;
    pcf_diags_free(ignored);
    if (*added && status == PCF_OK && has_plain_items(survey->tables.at[survey->tables.count - 1]->entity)) {
        survey->tables.count--;
        *added = false;
    }
    return status == PCF_ERR_NOMEM ? pcf_nomem(survey->diags) : PCF_OK;
}
