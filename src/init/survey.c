/* Scanning a table as a sync of the proposed connector would see it. */
#include "init/survey.h"

#include <xxhash.h>

#include "base/text.h"
#include "base/value.h"
#include "source/layout.h"
#include "source/names.h"

static const char *const markers[] = {"n/a", "N/A", "NULL", "null", "None", "NaN", "nan", "\\N", "NA", "-"};

const char *pcf_survey_marker(size_t index)
{
    return index < PCF_COUNT(markers) ? markers[index] : NULL;
}

unsigned pcf_survey_marker_bit(const pcf_value *value)
{
    if (value->type != PCF_TEXT || value->size > sizeof "NULL")
        return 0;
    for (size_t i = 0; i < PCF_COUNT(markers); i++)
        if (strlen(markers[i]) == value->size && memcmp(markers[i], value->bytes, value->size) == 0)
            return 1U << i;
    return 0;
}

int64_t pcf_survey_key_hash(pcf_buf *scratch, const pcf_value *parts, size_t count, bool with_case)
{
    pcf_buf_clear(scratch);
    if (!pcf_key_build(scratch, parts, count))
        return 0;
    for (size_t i = 0; i < scratch->size && !with_case; i++)
        scratch->data[i] = pcf_lower(scratch->data[i]);
    return (int64_t)(XXH3_64bits(scratch->data, scratch->size) | 1U);
}

static bool insert_column(pcf_survey_columns *columns, pcf_arena *arena, size_t at, pcf_survey_column made)
{
    pcf_survey_column *column = PCF_NEW(arena, pcf_survey_column);
    if (!column || !PCF_PUSH(arena, *columns, column))
        return false;
    *column = made;
    for (size_t i = columns->count - 1; i > at; i--) {
        columns->at[i] = columns->at[i - 1];
        columns->at[i - 1] = column;
    }
    return true;
}

pcf_status pcf_survey_list_columns(pcf_survey_columns *out, pcf_survey *survey, const pcf_entity *entity)
{
    *out = (pcf_survey_columns){0};
    bool added = true;
    for (size_t i = 0; added && pcf_entity_attribute(entity, i); i++) {
        const char *name = pcf_entity_attribute(entity, i);
        added = !name[0] || insert_column(out, &survey->arena, out->count, (pcf_survey_column){.name = name});
    }
    const pcf_layout *layout = pcf_entity_layout(entity);
    for (size_t i = 0; added && i < layout->findings.count; i++) {
        const pcf_finding *finding = &layout->findings.at[i];
        if (finding->kind == PCF_FOUND_UNNAMED_COLUMN)
            added = insert_column(out, &survey->arena, finding->column,
                                  (pcf_survey_column){.name = finding->attribute, .is_unnamed = true});
    }
    return added ? PCF_OK : pcf_nomem(survey->diags);
}

pcf_status pcf_survey_add_table(pcf_survey_table **out, pcf_survey *survey, pcf_entity *entity)
{
    pcf_survey_table *table = *out = PCF_NEW(&survey->arena, pcf_survey_table);
    if (!table || !PCF_PUSH(&survey->arena, survey->tables, table))
        return pcf_nomem(survey->diags);
    table->entity = entity;
    return pcf_survey_list_columns(&table->columns, survey, entity);
}

/* `parent.id` must not be the `id` of an entity `parent`. */
static bool is_taken(const pcf_survey *survey, const pcf_source *source, const char *name)
{
    for (size_t i = 0; i < survey->tables.count; i++)
        if (survey->tables.at[i]->entity_name && pcf_names_match(survey->tables.at[i]->entity_name, name))
            return true;
    return pcf_source_offers(source, name) || pcf_same_name(name, "parent");
}

const char *pcf_survey_free_name(pcf_survey *survey, const pcf_source *source, const char *name, const char *owner)
{
    if (owner && is_taken(survey, source, name))
        name = pcf_arena_printf(&survey->arena, "%s_%s", owner, name);
    const char *numbered = name;
    for (size_t number = 2; numbered && is_taken(survey, source, numbered); number++)
        numbered = pcf_arena_printf(&survey->arena, "%s_%zu", name, number);
    return numbered;
}

static pcf_status visit_rows(const pcf_survey *survey, pcf_scan *scan, pcf_value *values, size_t count,
                             pcf_survey_visitor visit, void *arg)
{
    for (bool go_on = true; go_on;) {
        const pcf_row *row = NULL;
        PCF_TRY(pcf_scan_next(&row, scan, survey->diags));
        if (!row)
            break;
        for (size_t i = 0; i < count; i++)
            values[i] = survey->markers & pcf_survey_marker_bit(&row->values[i]) ? pcf_null() : row->values[i];
        pcf_row cleaned = *row;
        cleaned.values = values;
        PCF_TRY(visit(&go_on, arg, scan, &cleaned));
    }
    return PCF_OK;
}

pcf_status pcf_survey_scan(pcf_survey *survey, const pcf_survey_table *table, pcf_survey_columns columns,
                           pcf_survey_visitor visit, void *arg)
{
    pcf_arena arena = {0};
    pcf_scan *scan = NULL;
    pcf_expr *exprs = PCF_NEW_ARRAY(&arena, pcf_expr, columns.count);
    pcf_value *values = PCF_NEW_ARRAY(&arena, pcf_value, columns.count);
    if (!exprs || !values) {
        pcf_arena_free(&arena);
        return pcf_nomem(survey->diags);
    }
    for (size_t i = 0; i < columns.count; i++)
        exprs[i] = (pcf_expr){.kind = PCF_EXPR_ATTRIBUTE, .text = columns.at[i]->name};
    pcf_status status = pcf_scan_open(&scan, table->entity, exprs, columns.count, -1, survey->diags);
    if (status == PCF_OK)
        status = visit_rows(survey, scan, values, columns.count, visit, arg);
    pcf_scan_close(scan);
    pcf_arena_free(&arena);
    return status;
}
