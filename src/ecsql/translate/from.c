/* Translates a FROM clause: classes, common tables, sub-selects and table functions, and the joins between them. */
#include "ecsql/translate/from.h"

#include "ecsql/translate/classes.h"
#include "ecsql/translate/expr.h"
#include "ecsql/translate/names.h"
#include "ecsql/translate/select.h"
#include "ecsql/translate/source.h"
#include "ecsql/translate/stored.h"

static ecsql_source *unknown_source(ecsql_context *c, const char *name)
{
    ecsql_source *source = ecsql_new_source(c, name);
    source->is_unknown = true;
    source->sql = "";
    return source;
}

static ecsql_source *subselect_source(ecsql_context *c, const ecsql_scope *scope, const ecsql_select *select)
{
    /* It sees what the SELECT around it sees, but not the tables beside it. */
    ecsql_scope around = {.outer = scope->outer, .common_tables = scope->common_tables};
    ecsql_result result = ecsql_translate_select(c, &around, select);
    ecsql_source *source = ecsql_new_source(c, NULL);
    source->sql = ecsql_format(c, "(%s)", result.sql);
    ecsql_add_outputs(c, source, &result.outputs);
    return source;
}

static ecsql_source *common_source(ecsql_context *c, const ecsql_common_table *table, size_t at)
{
    if (!table->outputs) {
        ecsql_error(c, at, PCF_DIAG_ECSQL_INVALID, "the first SELECT of '%s' cannot read '%s' itself", table->name,
                    table->name);
        pcf_hint(c->diags, "start with a SELECT that gives the first rows, and put this SELECT after UNION");
        ecsql_stop(c);
    }
    ecsql_source *source = ecsql_new_source(c, table->name);
    source->sql = table->alias;
    ecsql_add_outputs(c, source, table->outputs);
    for (size_t i = 0; i < table->column_names.count && i < source->columns.count; i++)
        source->columns.at[i].name = table->column_names.at[i].text;
    return source;
}

static void add_function_column(ecsql_context *c, ecsql_source *source, const char *name, ecsql_kind kind,
                                const char *sql_name)
{
    ECSQL_PUSH(c, source->columns, (ecsql_column){.name = name, .type = ecsql_type_of(kind), .sql_name = sql_name});
}

static ecsql_source *function_source(ecsql_context *c, const ecsql_scope *scope, const ecsql_table *table)
{
    static const char *const json_columns[] = {"key", "value", "type", "atom", "parent", "fullkey", "path"};
    const ecsql_names *path = &table->name.path;
    const char *name = path->at[path->count - 1].text;
    const char *schema = path->count == 1 ? NULL : ecsql_path_text(c, path->at, path->count - 1);
    bool is_json = (pcf_same_name(name, "json_each") || pcf_same_name(name, "json_tree")) &&
                   (!schema || pcf_same_name(schema, "json1"));
    bool is_id_set = pcf_same_name(name, "IdSet") && (!schema || pcf_same_name(schema, "ECVLib"));
    if (!is_json && !is_id_set)
        ecsql_refuse(c, table->at, ecsql_format(c, "the table function %s", ecsql_path_text(c, path->at, path->count)),
                     "use json1.json_each, json1.json_tree or ECVLib.IdSet");
    if (table->args.count > (is_json ? 2 : 1))
        ecsql_error(c, table->at, PCF_DIAG_ECSQL_INVALID, "too many arguments to %s", name);

    ecsql_texts args = {0};
    for (size_t i = 0; i < table->args.count; i++)
        ECSQL_PUSH(c, args, ecsql_scalar_sql(c, scope, table->args.at[i]));
    const char *list = ECSQL_JOIN(c, args, ", ");
    ecsql_source *source = ecsql_new_source(c, name);
    if (is_id_set) {
        source->sql = ecsql_format(c, "(SELECT DISTINCT ec_id(value) id FROM json_each(%s) ORDER BY 1)", list);
        add_function_column(c, source, "id", ECSQL_ID, "id");
        return source;
    }
    source->sql = ecsql_format(c, "%s(%s)", name, list);
    for (size_t i = 0; i < PCF_COUNT(json_columns); i++)
        add_function_column(c, source, json_columns[i], ECSQL_PLAIN, json_columns[i]);
    return source;
}

static ecsql_source *named_source(ecsql_context *c, const ecsql_scope *scope, const ecsql_table *table)
{
    const ecsql_names *path = &table->name.path;
    const char *name = path->at[path->count - 1].text;
    pcf_nearest nearest = {.wanted = name};
    for (const ecsql_common_table *common = scope->common_tables; common && path->count == 1;
         common = common->previous) {
        if (pcf_same_name(common->name, name))
            return common_source(c, common, table->at);
        pcf_nearest_offer(&nearest, common->name);
    }
    if (nearest.best) {
        ecsql_error(c, table->at, PCF_DIAG_ECSQL_UNKNOWN_CLASS, "'%s' is not a class or a table from the WITH clause",
                    name);
        pcf_hint_name(c->diags, nearest.best);
        return unknown_source(c, name);
    }
    const pcf_ec_class *cls = ecsql_find_class(c, path->at, path->count);
    return cls ? ecsql_class_source(c, cls, table->name.only, table->at) : unknown_source(c, name);
}

static ecsql_source *table_source(ecsql_context *c, const ecsql_scope *scope, const ecsql_table *table)
{
    ecsql_source *source = NULL;
    if (table->select)
        source = subselect_source(c, scope, table->select);
    else
        source = table->is_call ? function_source(c, scope, table) : named_source(c, scope, table);
    if (!table->alias.text)
        return source;

    source->name = table->alias.text;
    for (size_t i = 0; i < scope->sources.count; i++) {
        if (pcf_same_name(scope->sources.at[i]->name, source->name)) {
            ecsql_error(c, table->alias.at, PCF_DIAG_ECSQL_AMBIGUOUS, "two tables are called '%s'", source->name);
            pcf_hint(c->diags, "give one of them another alias");
            ecsql_stop(c);
        }
    }
    return source;
}

void ecsql_translate_from(ecsql_context *c, ecsql_scope *scope)
{
    const ecsql_core *core = scope->core;
    for (size_t i = 0; i < core->from.count; i++) {
        const ecsql_from *from = &core->from.at[i];
        if (scope->sources.count >= ECSQL_MAX_SOURCES)
            ecsql_fatal(c, from->table.at, PCF_DIAG_ECSQL_LIMIT, "this SELECT joins more than the maximum of %d tables",
                        ECSQL_MAX_SOURCES);
        ecsql_source *source = table_source(c, scope, &from->table);
        source->join = from->kind;
        if (from->relationship)
            ecsql_join_by_relationship(c, scope, source, from);
        else if (from->natural || from->shared.count)
            ecsql_join_by_columns(c, scope, source, from);
        else
            ECSQL_PUSH(c, scope->sources, source);

        /* As in SQLite, the condition of an inner join may name tables that come after it, so it waits. */
        if (from->on && from->kind >= ECSQL_LEFT)
            source->condition = ecsql_scalar_sql(c, scope, from->on);
        else
            source->waiting_condition = from->on;
        if (source->stored)
            source->stored->is_sealed = from->kind == ECSQL_LEFT;
    }
    for (size_t i = 0; i < scope->sources.count; i++) {
        ecsql_source *source = scope->sources.at[i];
        if (source->waiting_condition)
            source->condition = ecsql_scalar_sql(c, scope, source->waiting_condition);
    }
}

const char *ecsql_from_sql(ecsql_context *c, const ecsql_scope *scope)
{
    static const char *const joins[] = {[ECSQL_INNER] = "JOIN",
                                        [ECSQL_CROSS] = "CROSS JOIN",
                                        [ECSQL_LEFT] = "LEFT JOIN",
                                        [ECSQL_RIGHT] = "RIGHT JOIN",
                                        [ECSQL_FULL] = "FULL JOIN"};
    ecsql_texts sql = {0};
    for (size_t i = 0; i < scope->sources.count; i++) {
        const ecsql_source *source = scope->sources.at[i];
        ecsql_add(c, &sql, " %s %s", i == 0 ? "FROM" : joins[source->join], ecsql_source_sql(c, source));
        if (source->condition)
            ecsql_add(c, &sql, " ON %s", source->condition);
        if (source->stored)
            ECSQL_PUSH(c, sql, ecsql_stored_late_joins(c, source->stored));
    }
    return ECSQL_JOIN(c, sql, "");
}
