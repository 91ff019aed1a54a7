/* Running a connector's SQL within a budget.
 *
 * The budget counts SQLite's steps, so that a statement that passes on one machine passes on all. It grows with the
 * input. Processor time is a backstop for steps that each do a great deal. */
#include <time.h>

#include "source/sql/statement.h"
#include "source/sql/store.h"

enum {
    BASE_STEPS = 200000000,
    BASE_STEPS_IF_RECURSIVE = 30000000, /**< Only these can be endless. */
    STEPS_PER_ROW = 500,
    STEPS_PER_BYTE = 5,
    SLOWEST_STEPS_PER_SECOND = 4000000
};

pcf_entity *pcf_statement_subject(const pcf_statement *statement)
{
    return statement->is_query && statement->inputs.count > 0 ? statement->inputs.at[0] : statement->entity;
}

pcf_style pcf_statement_style(const pcf_statement *statement, const char *column, bool plain_only)
{
    pcf_entity *entity = pcf_statement_subject(statement);
    const pcf_attribute *attribute = pcf_table_column(&entity->table, column);
    for (size_t i = 0; !attribute && i < statement->inputs.count; i++) {
        attribute = pcf_table_column(&statement->inputs.at[i]->table, column);
        entity = attribute ? statement->inputs.at[i] : entity;
    }
    pcf_style style = pcf_entity_style(entity, false);
    style.plain_only = plain_only;
    pcf_evidence none = {0};
    if (entity->reading)
        style.assume_point = style.learnt = true;
    else
        pcf_entity_learn_style(&style, entity, attribute ? &attribute->evidence : &none);
    return style;
}

void pcf_statement_allow(pcf_statement *statement, int64_t steps)
{
    statement->steps_left += steps;
    statement->seconds_left += (double)steps / SLOWEST_STEPS_PER_SECOND;
}

bool pcf_statement_spend(pcf_statement *statement)
{
    struct timespec clock;
    if (clock_gettime(CLOCK_THREAD_CPUTIME_ID, &clock) == 0) {
        double now = (double)clock.tv_sec + (double)clock.tv_nsec / 1e9;
        if (statement->checked_at > 0)
            statement->seconds_left -= now - statement->checked_at;
        statement->checked_at = now;
    }
    statement->steps_left -= PCF_STEPS_PER_CHECK;
    statement->cancelled = pcf_host_tick(statement->scratch->host, 0) != PCF_OK;
    return !statement->cancelled && statement->steps_left > 0 && statement->seconds_left > 0;
}

pcf_status pcf_statement_overran(const pcf_statement *statement, pcf_diags *diags)
{
    pcf_error(diags, PCF_DIAG_QUERY_TOO_LONG, statement->place,
              "this %s needs too much work for the amount of data that it reads",
              statement->is_query ? "query" : "expression");
    pcf_hint(diags, statement->recursive ? "add a condition that ends the recursion"
                                         : "join on attributes that are equal, and calculate totals once, in an entity "
                                           "that has a 'query' with GROUP BY");
    return PCF_ERR_CONFIG;
}

pcf_status pcf_statement_tune(pcf_statement *statement, pcf_diags *diags)
{
    PCF_TRY(pcf_statement_check_paths(statement, diags));
    pcf_coercer coercer = {.arena = &statement->arena,
                           .inputs = statement->inputs,
                           .row = statement->is_query ? NULL : &statement->entity->table,
                           .untyped = pcf_statement_subject(statement)->table.untyped};
    statement->is_condition = pcf_coerce_tokens(&coercer, &statement->tokens) == PCF_OPERAND_CONDITION;
    if (coercer.failed || !pcf_statement_skip_null_lists(statement))
        return pcf_nomem(diags);
    statement->sites = coercer.sites;
    pcf_statement_allow(statement, statement->recursive ? BASE_STEPS_IF_RECURSIVE : BASE_STEPS);
    pcf_status status = PCF_OK;
    statement->scratch->running = statement;
    for (size_t i = 0; i < statement->inputs.count && status == PCF_OK; i++) {
        const pcf_entity *input = statement->inputs.at[i];
        pcf_statement_allow(statement, input->table.row_count * STEPS_PER_ROW +
                                           (int64_t)pcf_spool_size(&input->table.rows) * STEPS_PER_BYTE);
        status = pcf_store_index(statement, input, coercer.lookups, diags);
    }
    statement->scratch->running = NULL;
    statement->checked_at = 0;
    statement->ambiguous = false;
    return status == PCF_OK && statement->cancelled ? PCF_ERR_CANCELLED : status;
}

static pcf_status report_ambiguous(const pcf_statement *statement, pcf_diags *diags)
{
    const pcf_entity *entity = statement->entity;
    pcf_place place = {.file = pcf_statement_subject(statement)->table.file,
                       .entity = entity->name,
                       .row = statement->row ? statement->row->number : 0};
    pcf_error(diags, PCF_DIAG_AMBIGUOUS_VALUE, &place, "%s", sqlite3_errmsg(statement->scratch->db));
    if (entity->outer)
        pcf_entity_explain_row(entity, NULL, diags);
    return PCF_ERR_SOURCE;
}

pcf_status pcf_statement_step(bool *has_row, pcf_buf *problem, pcf_statement *statement, pcf_diags *diags)
{
    statement->scratch->running = statement;
    int code = sqlite3_step(statement->prepared);
    statement->scratch->running = NULL;
    *has_row = code == SQLITE_ROW;
    if (code == SQLITE_ROW || code == SQLITE_DONE)
        return PCF_OK;

    pcf_status status = PCF_OK;
    if (code == SQLITE_INTERRUPT)
        status = statement->cancelled ? PCF_ERR_CANCELLED : pcf_statement_overran(statement, diags);
    else if (pcf_scratch_is_broken(code))
        status = pcf_scratch_broken(code, diags);
    else if (statement->ambiguous)
        status = report_ambiguous(statement, diags);
    else
        pcf_buf_puts(problem, sqlite3_errmsg(statement->scratch->db));
    sqlite3_reset(statement->prepared);
    return status;
}
