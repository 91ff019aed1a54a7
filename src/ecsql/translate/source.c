/* The columns of a source, and the SQL that reads them. */
#include "ecsql/translate/source.h"

#include <assert.h>

#include "ecsql/translate/classes.h"
#include "ecsql/translate/stored.h"

ecsql_source *ecsql_new_source(ecsql_context *c, const char *name)
{
    ecsql_source *source = ECSQL_NEW(c, ecsql_source);
    source->name = name;
    source->alias = ecsql_new_alias(c);
    return source;
}

void ecsql_add_outputs(ecsql_context *c, ecsql_source *source, const ecsql_outputs *outputs)
{
    for (size_t i = 0; i < outputs->count; i++) {
        const ecsql_output *output = &outputs->at[i];
        ECSQL_PUSH(c, source->columns, (ecsql_column){.name = output->name, .type = output->value.type, .position = i});
        source->is_unknown |= output->value.is_unknown;
    }
}

ecsql_column *ecsql_find_column(const ecsql_source *source, const char *name)
{
    for (size_t i = 0; i < source->columns.count; i++)
        if (pcf_same_name(source->columns.at[i].name, name))
            return &source->columns.at[i];
    return NULL;
}

static const char *stored_part(ecsql_context *c, const ecsql_source *source, const ecsql_column *column,
                               const ecsql_texts *names, size_t part)
{
    const char *property_path = names->at[part];
    bool is_source = pcf_same_name(property_path, "SourceECClassId");
    if (source->cls->type == PCF_EC_RELATIONSHIP_CLASS &&
        (is_source || pcf_same_name(property_path, "TargetECClassId"))) {
        const char *id = ecsql_stored_use(c, source->stored, is_source ? "SourceECInstanceId" : "TargetECInstanceId");
        return ecsql_end_class(c, source->cls, is_source ? PCF_EC_SOURCE : PCF_EC_TARGET, id);
    }
    const char *sql = ecsql_stored_use(c, source->stored, property_path);
    if (column->type->kind != ECSQL_LINK || part == 0)
        return sql;
    /* The class of a navigation value may be a constant, or left over from a value that was cleared. */
    const char *id = ecsql_stored_use(c, source->stored, names->at[0]);
    return ecsql_format(c, "CASE WHEN %s IS NOT NULL THEN %s END", id, sql);
}

ecsql_value ecsql_member_value(ecsql_context *c, const ecsql_source *source, const ecsql_column *column, size_t offset,
                               const ecsql_type *type)
{
    assert(offset + type->width <= column->type->width);
    ecsql_texts names = {0};
    if (source->stored)
        ecsql_part_names(c, &names, column->type, column->name);
    const char **parts = ecsql_alloc(c, type->width, sizeof *parts);
    for (size_t i = 0; i < type->width; i++) {
        if (offset + i < names.count)
            parts[i] = stored_part(c, source, column, &names, offset + i);
        else if (column->sql_name)
            parts[i] = ecsql_format(c, "%s.\"%w\"", source->alias, column->sql_name);
        else
            parts[i] = ecsql_format(c, "%s.c%d_%d", source->alias, (int)column->position, (int)(offset + i));
    }
    return (ecsql_value){.type = type, .parts = parts, .name = column->name, .source = source};
}

ecsql_value ecsql_column_value(ecsql_context *c, const ecsql_source *source, const ecsql_column *column)
{
    return ecsql_member_value(c, source, column, 0, column->type);
}

const char *ecsql_column_sql(ecsql_context *c, const ecsql_source *source, const char *name)
{
    const ecsql_column *column = ecsql_find_column(source, name);
    return column && column->type->width == 1 ? ecsql_column_value(c, source, column).parts[0] : "NULL";
}

const char *ecsql_source_sql(ecsql_context *c, const ecsql_source *source)
{
    return ecsql_format(c, "%s %s", source->stored ? ecsql_stored_sql(c, source->stored) : source->sql, source->alias);
}
