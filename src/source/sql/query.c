/* A derived entity: a SELECT over the loader's other entities. */
#include "source/sql/query.h"

#include "base/text.h"
#include "source/sink.h"
#include "source/sql/check.h"
#include "source/sql/losses.h"
#include "source/sql/statement.h"
#include "source/sql/store.h"

/* What it writes is charged to the budget too, so that an endless query cannot fill the disk. */
enum { BYTES_PER_STEP = 16 };

/** The column of the result that each attribute is. */
typedef PCF_LIST(int) result_columns;

/* The attribute that a column gives unchanged, or NULL. */
static const pcf_attribute *origin_of(const pcf_entity **input, const pcf_statement *statement, int column)
{
    const char *table = sqlite3_column_table_name(statement->prepared, column);
    const char *name = sqlite3_column_origin_name(statement->prepared, column);
    *input = table && name ? pcf_store_find(statement->entity->source->scratch, table) : NULL;
    return *input ? pcf_table_find_column(&(*input)->table, name) : NULL;
}

/* The `geometry` that a GeoPackage's table gains gives way to any other. False if the name is taken all the same. */
static bool take_column(result_columns *columns, pcf_attribute *attribute, const pcf_statement *statement, int column)
{
    const pcf_entity *input = NULL;
    const pcf_attribute *origin = origin_of(&input, statement, column);
    bool is_copy = origin && origin->is_copy && pcf_same_name(origin->name, attribute->name);
    if (columns->at[attribute->index] != column && !attribute->is_copy)
        return is_copy;
    const char *crs = origin ? pcf_entity_crs(input, origin->name) : NULL;
    attribute->crs = crs || !origin ? crs : PCF_CRS_UNSAID;
    attribute->is_copy = is_copy;
    columns->at[attribute->index] = column;
    return true;
}

static pcf_status name_attributes(result_columns *columns, pcf_statement *statement, pcf_sink *sink, pcf_diags *diags)
{
    bool among_members = false;
    for (int column = 0; column < sqlite3_column_count(statement->prepared); column++) {
        const char *name = sqlite3_column_name(statement->prepared, column);
        bool is_mark = name && strncmp(name, PCF_MEMBERS_MARK, strlen(PCF_MEMBERS_MARK)) == 0;
        among_members ^= is_mark;
        if (is_mark || among_members)
            continue;
        size_t index = 0;
        PCF_TRY(name ? pcf_sink_attribute(&index, sink, name, strlen(name), diags) : pcf_nomem(diags));
        if (index >= columns->count && !PCF_PUSH(&statement->arena, *columns, column))
            return pcf_nomem(diags);
        if (take_column(columns, sink->table.attributes.at[index], statement, column))
            continue;
        pcf_error(diags, PCF_DIAG_BAD_QUERY, statement->place, "the query returns two attributes named '%s'", name);
        pcf_hint(diags, "rename one of the attributes with AS");
        return PCF_ERR_CONFIG;
    }
    return PCF_OK;
}

static pcf_status copy_rows(pcf_statement *statement, result_columns columns, pcf_sink *sink, pcf_buf *problem,
                            pcf_diags *diags)
{
    size_t count = columns.count;
    pcf_value *values = PCF_NEW_ARRAY(&statement->arena, pcf_value, count + 1);
    if (!values)
        return pcf_nomem(diags);
    for (int64_t number = 1;; number++) {
        bool has_row = false;
        PCF_TRY(pcf_statement_step(&has_row, problem, statement, diags));
        if (!has_row)
            return PCF_OK;
        for (size_t i = 0; i < count; i++) {
            pcf_value value = values[i] = pcf_value_of_sqlite(sqlite3_column_value(statement->prepared, columns.at[i]));
            if (value.type == PCF_TEXT && pcf_utf8_valid_prefix(value.bytes, value.size) != value.size) {
                pcf_buf_puts(problem, "the query returns text that is not valid UTF-8");
                return PCF_OK;
            }
            statement->steps_left -= (int64_t)(value.size / BYTES_PER_STEP);
        }
        if (statement->steps_left <= 0)
            return pcf_statement_overran(statement, diags);
        PCF_TRY(pcf_sink_record(sink, number, values, count, diags));
    }
}

static pcf_status prepare(result_columns *columns, pcf_statement *statement, pcf_sink *sink, pcf_diags *diags)
{
    const char *refusal = pcf_query_fault(&statement->tokens);
    if (!refusal)
        PCF_TRY(pcf_statement_prepare(&refusal, statement, "", "", diags));
    if (refusal)
        return pcf_statement_refused(statement, refusal, diags);
    /* A column without an alias is named by its text, so the names are taken before that is rewritten. */
    PCF_TRY(name_attributes(columns, statement, sink, diags));
    PCF_TRY(pcf_statement_tune(statement, diags));
    PCF_TRY(pcf_statement_prepare(&refusal, statement, "", "", diags));
    if (refusal)
        return pcf_statement_refused(statement, refusal, diags);
    for (size_t i = 0; i < statement->inputs.count; i++)
        if (!pcf_entity_inherit(statement->entity, &sink->table, statement->inputs.at[i]))
            return pcf_nomem(diags);
    return PCF_OK;
}

pcf_status pcf_query_run(pcf_entity *entity, pcf_sink *sink, pcf_diags *diags)
{
    pcf_statement *statement = NULL;
    PCF_TRY(pcf_statement_new(&statement, entity, entity->settings->query, &entity->settings->query_place, diags));
    statement->is_query = true;
    sink->computed = true;
    sink->keep_nulls = statement->names_null;
    pcf_buf problem = {0};
    result_columns columns = {0};
    pcf_status status = prepare(&columns, statement, sink, diags);
    if (status == PCF_OK)
        status = copy_rows(statement, columns, sink, &problem, diags);
    if (status == PCF_OK)
        pcf_losses_report(statement, diags);
    if (status == PCF_OK && (problem.size > 0 || problem.failed)) {
        status = pcf_fail(diags, PCF_ERR_SOURCE, PCF_DIAG_QUERY_FAILED, statement->place,
                          "the query of '%s' failed on the data in %s: %s", entity->name, sink->table.file,
                          pcf_buf_text(&problem));
        pcf_hint(diags, "fix the value, or skip such rows with WHERE");
    }
    pcf_buf_free(&problem);
    pcf_statement_free(statement);
    return status;
}
