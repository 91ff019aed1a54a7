/* Preparing a connector's SQL. Which entities it reads is learnt from SQLite itself: each table or column that it says
 * is missing is supplied if it can be, and the text is tried again. */
#include <stdlib.h>

#include "base/text.h"
#include "source/names.h"
#include "source/nested/members.h"
#include "source/sink.h"
#include "source/sql/check.h"
#include "source/sql/statement.h"
#include "source/sql/store.h"

pcf_status pcf_statement_new(pcf_statement **out, pcf_entity *entity, const char *sql, const pcf_place *place,
                             pcf_diags *diags)
{
    pcf_source *source = entity->source;
    *out = NULL;
    if (!source->scratch)
        PCF_TRY(pcf_scratch_open(&source->scratch, source->connection.host, diags));
    pcf_statement *statement = malloc(sizeof *statement);
    if (!statement)
        return pcf_nomem(diags);
    *statement = (pcf_statement){.scratch = source->scratch, .entity = entity, .place = place};
    if (!pcf_tokens_read(&statement->tokens, &statement->arena, sql)) {
        pcf_statement_free(statement);
        return pcf_nomem(diags);
    }
    for (const pcf_token *token = statement->tokens.at; token->kind != PCF_TOKEN_END; token++)
        if (token->kind == PCF_TOKEN_STRING &&
            pcf_is_null_text(source->settings, token->meaning, strlen(token->meaning)))
            statement->names_null = true;
    *out = statement;
    return PCF_OK;
}

void pcf_statement_free(pcf_statement *statement)
{
    if (!statement)
        return;
    sqlite3_finalize(statement->prepared);
    pcf_buf_free(&statement->result);
    pcf_arena_free(&statement->arena);
    free(statement);
}

bool pcf_statement_calls(const pcf_statement *statement, const char *table, const char *alias)
{
    for (const pcf_token *token = statement->tokens.at; token->kind != PCF_TOKEN_END; token++)
        if (pcf_same_name(token->meaning, table) &&
            pcf_same_name(token[1 + pcf_token_is(token + 1, "as")].meaning, alias))
            return true;
    return pcf_same_name(table, alias);
}

pcf_wide_input *pcf_statement_wide_input(const pcf_statement *statement, const pcf_entity *input)
{
    for (size_t i = 0; i < statement->wide_inputs.count; i++)
        if (statement->wide_inputs.at[i].entity == input)
            return &statement->wide_inputs.at[i];
    return NULL;
}

static pcf_status supply_member(bool *supplied, pcf_statement *statement, pcf_entity *input, const char *name,
                                pcf_diags *diags)
{
    const pcf_attribute *member = NULL;
    PCF_TRY(pcf_entity_resolve(&member, input, name, diags));
    if (!member || pcf_table_find(&input->table, name))
        return PCF_OK;
    if (!pcf_statement_wide_input(statement, input) &&
        !PCF_PUSH(&statement->arena, statement->wide_inputs, (pcf_wide_input){.entity = input}))
        return pcf_nomem(diags);
    pcf_wide_input *wide = pcf_statement_wide_input(statement, input);
    if (pcf_names_have(wide->members, name))
        return PCF_OK;
    *supplied = true;
    if (!PCF_PUSH(&statement->arena, wide->members, name))
        return pcf_nomem(diags);
    return pcf_store_wide(statement->scratch, wide, &statement->tokens, diags);
}

/* Every input that has the member gets it, so that SQLite can tell if it is ambiguous. */
static pcf_status supply_members(bool *supplied, pcf_statement *statement, const char *name, const pcf_token *qualifier,
                                 pcf_diags *diags)
{
    for (int any_table = 0; any_table < 2 && !*supplied; any_table++)
        for (size_t i = 0; i < statement->inputs.count; i++) {
            pcf_entity *input = statement->inputs.at[i];
            if (any_table || (qualifier && pcf_statement_calls(statement, input->name, qualifier->meaning)))
                PCF_TRY(supply_member(supplied, statement, input, name, diags));
        }
    return PCF_OK;
}

/* Unless it is a member, give the column to the first entity without rows that could be meant and lacks it. */
static pcf_status supply_column(bool *supplied, pcf_statement *statement, const char *name, pcf_diags *diags)
{
    const pcf_token *qualifier = pcf_refusal_qualifier(&statement->tokens, name);
    const char *column = qualifier ? qualifier[2].meaning : name;
    PCF_TRY(supply_members(supplied, statement, column, qualifier, diags));
    for (int any_table = 0; any_table < 2 && !*supplied; any_table++) {
        for (size_t i = 0; i < statement->blanks.count; i++) {
            pcf_blank_input *blank = &statement->blanks.at[i];
            if (pcf_names_have(blank->columns, column) ||
                (qualifier && !any_table && !pcf_statement_calls(statement, blank->name, qualifier->meaning)))
                continue;
            *supplied = true;
            return PCF_PUSH(&statement->arena, blank->columns, column) ? PCF_OK : pcf_nomem(diags);
        }
    }
    return PCF_OK;
}

static pcf_status add_blank(pcf_statement *statement, const pcf_entity *entity, const char *name, pcf_diags *diags)
{
    pcf_blank_input blank = {.name = name};
    pcf_entity_share_doubt(statement->entity, entity);
    size_t most = (size_t)sqlite3_limit(statement->scratch->db, SQLITE_LIMIT_COLUMN, -1) / 2;
    for (size_t i = 0; i < entity->table.attributes.count && i < most; i++)
        if (!PCF_PUSH(&statement->arena, blank.columns, entity->table.attributes.at[i]->folded))
            return pcf_nomem(diags);
    return PCF_PUSH(&statement->arena, statement->blanks, blank) ? PCF_OK : pcf_nomem(diags);
}

static bool is_input(const pcf_statement *statement, const char *name)
{
    for (size_t i = 0; i < statement->blanks.count; i++)
        if (pcf_same_name(statement->blanks.at[i].name, name))
            return true;
    for (size_t i = 0; i < statement->inputs.count; i++)
        if (pcf_names_match(statement->inputs.at[i]->name, name))
            return true;
    return false;
}

static pcf_status add_input(pcf_statement *statement, pcf_entity *entity, pcf_diags *diags)
{
    pcf_entity_share_doubt(statement->entity, entity);
    PCF_TRY(pcf_store_entity(statement->scratch, entity, &statement->tokens, diags));
    return PCF_PUSH(&statement->arena, statement->inputs, entity) ? PCF_OK : pcf_nomem(diags);
}

static pcf_status supply_table(bool *supplied, pcf_statement *statement, const char *name, pcf_diags *diags)
{
    pcf_source *source = statement->entity->source;
    if (is_input(statement, name))
        return PCF_OK;
    if (pcf_source_is_nameless(source) && !pcf_source_offers(source, name)) {
        const char *kept = pcf_arena_strdup(&source->arena, name);
        if (!kept)
            return pcf_nomem(diags);
        pcf_source_name_table(source, kept);
    }
    pcf_entity *entity = NULL;
    PCF_TRY(pcf_source_entity(&entity, source, name, diags));
    *supplied = true;
    return entity->table.row_count > 0 ? add_input(statement, entity, diags)
                                       : add_blank(statement, entity, name, diags);
}

static pcf_status supply(bool *supplied, pcf_statement *statement, const char *refusal, pcf_diags *diags)
{
    *supplied = false;
    if (pcf_refusal_table(refusal))
        return supply_table(supplied, statement, pcf_refusal_table(refusal), diags);
    if (pcf_refusal_column(refusal))
        return supply_column(supplied, statement, pcf_refusal_column(refusal), diags);
    size_t size = 0;
    const char *joined = pcf_refusal_join_column(&size, refusal);
    if (!joined)
        return PCF_OK;
    const char *column = pcf_arena_copy(&statement->arena, joined, size);
    return column ? supply_column(supplied, statement, column, diags) : pcf_nomem(diags);
}

/* SQLite does not miss an entity that is stored already, so those are found by name. */
static pcf_status add_stored_inputs(pcf_statement *statement, pcf_diags *diags)
{
    if (!pcf_tokens_have(&statement->tokens, "from in "))
        return PCF_OK;
    for (const pcf_token *token = statement->tokens.at + 1; token->kind != PCF_TOKEN_END; token++) {
        bool may_be_table = pcf_token_is_name(token) && pcf_token_in(token - 1, "from join in , ( ");
        pcf_entity *entity = may_be_table ? pcf_store_find(statement->scratch, token->meaning) : NULL;
        if (entity && !is_input(statement, token->meaning))
            PCF_TRY(add_input(statement, entity, diags));
    }
    return PCF_OK;
}

static void write_blank(pcf_buf *sql, const pcf_blank_input *blank)
{
    pcf_buf_sql_name(sql, blank->name);
    pcf_buf_puts(sql, blank->columns.count > 0 ? " AS (SELECT " : " AS (SELECT NULL AS pcf_none");
    for (size_t i = 0; i < blank->columns.count; i++) {
        pcf_buf_puts(sql, i ? ", NULL AS " : "NULL AS ");
        pcf_buf_sql_name(sql, blank->columns.at[i]);
    }
    pcf_buf_puts(sql, " WHERE 0)");
}

/* Wide inputs and entities without rows become common table expressions, which join those of a query that has its own.
 */
static void write_statement(pcf_buf *sql, const pcf_statement *statement, const char *before, const char *after)
{
    const pcf_token *first = statement->tokens.at;
    for (size_t i = 0; i < statement->blanks.count; i++) {
        pcf_buf_puts(sql, i ? ", " : "WITH RECURSIVE ");
        write_blank(sql, &statement->blanks.at[i]);
    }
    for (size_t i = 0; i < statement->wide_inputs.count; i++) {
        pcf_buf_puts(sql, sql->size > 0 ? ", " : "WITH RECURSIVE ");
        pcf_store_write_wide(sql, &statement->wide_inputs.at[i]);
    }
    if (sql->size > 0 && statement->is_query && pcf_token_is(first, "with")) {
        first += 1 + pcf_token_is(first + 1, "recursive");
        pcf_buf_putc(sql, ',');
    }
    pcf_buf_printf(sql, " %s", before);
    pcf_tokens_write(sql, first, statement->tokens.at + statement->tokens.count);
    pcf_buf_puts(sql, after);
}

static pcf_status try_prepare(const char **refusal, pcf_statement *statement, const char *before, const char *after,
                              pcf_diags *diags)
{
    pcf_scratch *scratch = statement->scratch;
    pcf_buf sql = {0};
    write_statement(&sql, statement, before, after);
    sqlite3_finalize(statement->prepared);
    statement->prepared = NULL;
    scratch->running = statement;
    int code =
        sql.failed ? SQLITE_NOMEM : sqlite3_prepare_v2(scratch->db, pcf_buf_text(&sql), -1, &statement->prepared, NULL);
    scratch->running = NULL;
    pcf_buf_free(&sql);
    if (pcf_scratch_is_broken(code))
        return pcf_scratch_broken(code, diags);
    *refusal = code == SQLITE_OK ? NULL : pcf_arena_strdup(&statement->arena, sqlite3_errmsg(scratch->db));
    return code == SQLITE_OK || *refusal ? PCF_OK : pcf_nomem(diags);
}

pcf_status pcf_statement_prepare(const char **refusal, pcf_statement *statement, const char *before, const char *after,
                                 pcf_diags *diags)
{
    *refusal = statement->tokens.fault;
    if (*refusal)
        return PCF_OK;
    for (bool again = true; again;) {
        /* Reading one entity may have stored others, for its own query. */
        PCF_TRY(add_stored_inputs(statement, diags));
        PCF_TRY(try_prepare(refusal, statement, before, after, diags));
        if (!*refusal)
            break;
        PCF_TRY(supply(&again, statement, *refusal, diags));
    }
    return PCF_OK;
}
