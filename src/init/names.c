/* Giving classes and properties names that are valid in EC, distinct without case, and not taken. */
#include "base/text.h"
#include "init/survey.h"
#include "init/words.h"

/* A table has at most 2,000 columns in SQLite, and an element's properties go to just two of them. */
enum { MOST_PROPERTIES = 1000 };

/* Class names are also node keys. The other nodes have a space in theirs, but for this one. */
static const char *const taken_by_nodes[] = {"loader", NULL};

static const char *const taken_by_elements[] = {
    /* By ECSQL. */
    "Id", "ECInstanceId", "ECClassId", "SourceId", "SourceECInstanceId", "SourceClassId", "SourceECClassId", "TargetId",
    "TargetECInstanceId", "TargetClassId", "TargetECClassId",
    /* By BisCore:PhysicalElement. */
    "Model", "LastMod", "CodeSpec", "CodeScope", "CodeValue", "UserLabel", "Parent", "FederationGuid", "JsonProperties",
    "Category", "InSpatialIndex", "Origin", "Yaw", "Pitch", "Roll", "BBoxLow", "BBoxHigh", "GeometryStream",
    "TypeDefinition", "PhysicalMaterial",
    /* By the object that iTwin.js makes of an element. */
    "Code", "Placement", "Geom", "IModel", "ClassName", "ClassFullName", "SchemaName", "SchemaItemKey", "Constructor",
    "Insert", "Update", "Delete", NULL};

static bool reserve(pcf_namemap *taken, const char *const *names)
{
    for (; *names; names++)
        if (!pcf_namemap_put(taken, *names, taken))
            return false;
    return true;
}

/* Take `prefix` and the words of `text` as a name, numbered if need be. NULL when out of memory. */
static const char *take(pcf_survey *survey, pcf_namemap *taken, const char *prefix, const char *text)
{
    pcf_buf name = {0};
    pcf_buf_puts(&name, prefix);
    pcf_words_join(&name, text);
    size_t size = name.size;
    for (size_t number = 2; !name.failed && pcf_namemap_get(taken, pcf_buf_text(&name)); number++) {
        name.size = size;
        pcf_buf_printf(&name, "_%zu", number);
    }
    const char *kept = pcf_arena_take(&survey->arena, &name);
    return kept && pcf_namemap_put(taken, kept, taken) ? kept : NULL;
}

/* What must stand before the words of `text`: `noun` if they make no name, `owner` if they make a reserved one. */
static const char *prefix_for(const char *text, const char *noun, const char *const *reserved, const char *owner)
{
    pcf_buf name = {0};
    pcf_words_join(&name, text);
    const char *words = pcf_buf_text(&name);
    const char *prefix = !words[0] || pcf_is_digit(words[0]) ? noun : "";
    for (; *reserved; reserved++)
        if (pcf_same_name(*reserved, words))
            prefix = owner;
    pcf_buf_free(&name);
    return prefix;
}

static bool name_properties(pcf_survey *survey, const pcf_survey_table *table)
{
    pcf_namemap taken = {0};
    bool named = reserve(&taken, taken_by_elements);
    for (size_t i = 0; i < table->columns.count && named; i++) {
        pcf_survey_column *column = table->columns.at[i];
        if (i >= MOST_PROPERTIES)
            column->remark = "the class has too many properties";
        if (i >= MOST_PROPERTIES || column->is_unmappable)
            continue;
        const char *prefix = prefix_for(column->name, "Column", taken_by_elements, table->class_name);
        column->property = take(survey, &taken, prefix, column->name);
        named = column->property != NULL;
    }
    pcf_namemap_free(&taken);
    return named;
}

static bool name_references(pcf_survey *survey, pcf_namemap *taken, const pcf_survey_table *table)
{
    const char *prefix = pcf_arena_printf(&survey->arena, "%sRefersTo", table->class_name);
    for (size_t i = 0; i < table->references.count && prefix; i++) {
        pcf_survey_reference *reference = &table->references.at[i];
        const char *column = reference->column->name;
        bool names_target = reference->columns.count > 1 || pcf_words_mention(column, reference->target->entity_name);
        for (size_t other = 0; other < table->references.count; other++)
            names_target &= other == i || table->references.at[other].target != reference->target;
        reference->class_name = take(survey, taken, prefix, names_target ? reference->target->class_name : column);
        if (!reference->class_name)
            return false;
    }
    return prefix != NULL;
}

pcf_status pcf_survey_choose_names(pcf_survey *survey)
{
    pcf_namemap taken = {0};
    survey->subject_key = pcf_arena_printf(&survey->arena, "%s Subject", survey->title);
    survey->model_key = pcf_arena_printf(&survey->arena, "%s Model", survey->title);
    bool named = survey->subject_key && survey->model_key && reserve(&taken, taken_by_nodes);
    for (size_t i = 0; i < survey->tables.count && named; i++) {
        pcf_survey_table *table = survey->tables.at[i];
        const char *prefix = prefix_for(table->entity_name, "Table", taken_by_nodes, "Source");
        table->class_name = take(survey, &taken, prefix, table->entity_name);
        named = table->class_name && name_properties(survey, table);
    }
    for (size_t i = 0; i < survey->tables.count && named; i++)
        named = name_references(survey, &taken, survey->tables.at[i]);
    pcf_namemap_free(&taken);
    return named ? PCF_OK : pcf_nomem(survey->diags);
}
