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

static const char no_table[] = "no such table: ";
static const char no_column[] = "no such column: ";
static const char no_join_column[] = "cannot join using column ";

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

/* What follows `prefix`, or NULL if the text does not start so. */
static const char *after_prefix(const char *text, const char *prefix)
{
    return strncmp(text, prefix, strlen(prefix)) == 0 ? text + strlen(prefix) : NULL;
}

const char *pcf_refusal_column(const char *refusal)
{
    return after_prefix(refusal, no_column);
}

/* Of `table.column` as SQLite gives it, the token that names the table; NULL if there is only a column. */
static const pcf_token *qualifier_of(const pcf_tokens *tokens, const char *name)
{
    for (const pcf_token *token = tokens->at; token->kind != PCF_TOKEN_END; token++) {
        size_t size = strlen(token->meaning);
        if (pcf_token_is(token + 1, ".") && strncmp(name, token->meaning, size) == 0 && name[size] == '.' &&
            strcmp(name + size + 1, token[2].meaning) == 0)
            return token;
    }
    return NULL;
}

/* Whether `alias` is the table's name, or follows it somewhere. */
static bool is_called(const pcf_tokens *tokens, const char *table, const char *alias)
{
    for (const pcf_token *token = tokens->at; token->kind != PCF_TOKEN_END; token++)
        if (pcf_same_name(token->meaning, table) &&
            pcf_same_name(token[1 + pcf_token_is(token + 1, "as")].meaning, alias))
            return true;
    return pcf_same_name(table, alias);
}

bool pcf_statement_calls(const pcf_statement *statement, const char *table, const char *alias)
{
    return is_called(&statement->tokens, table, alias);
}

const char *pcf_statement_missed(const pcf_statement *statement, const char *refusal)
{
    const char *name = pcf_refusal_column(refusal);
    const pcf_token *qualifier = name ? qualifier_of(&statement->tokens, name) : NULL;
    for (const pcf_token *token = statement->tokens.at; name && token->kind != PCF_TOKEN_END; token++)
        if (pcf_token_is_name(token) && strcmp(token->meaning, name) == 0)
            return token->meaning;
    return qualifier ? qualifier[2].meaning : NULL;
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
            if (any_table || (qualifier && is_called(&statement->tokens, input->name, qualifier->meaning)))
                PCF_TRY(supply_member(supplied, statement, input, name, diags));
        }
    return PCF_OK;
}

/* Unless it is a member, give the column to the first entity without rows that could be meant and lacks it. */
static pcf_status supply_column(bool *supplied, pcf_statement *statement, const char *name, pcf_diags *diags)
{
    const pcf_token *qualifier = qualifier_of(&statement->tokens, name);
    const char *column = qualifier ? qualifier[2].meaning : name;
    PCF_TRY(supply_members(supplied, statement, column, qualifier, diags));
    for (int any_table = 0; any_table < 2 && !*supplied; any_table++) {
        for (size_t i = 0; i < statement->blanks.count; i++) {
            pcf_blank_input *blank = &statement->blanks.at[i];
            if (pcf_names_have(blank->columns, column) ||
                (qualifier && !any_table && !is_called(&statement->tokens, blank->name, qualifier->meaning)))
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
    if (after_prefix(refusal, no_table))
        return supply_table(supplied, statement, after_prefix(refusal, no_table), diags);
    if (after_prefix(refusal, no_column))
        return supply_column(supplied, statement, after_prefix(refusal, no_column), diags);
    const char *joined = after_prefix(refusal, no_join_column);
    const char *end = joined ? strstr(joined, " - column not present") : NULL;
    if (!end)
        return PCF_OK;
    const char *column = pcf_arena_copy(&statement->arena, joined, (size_t)(end - joined));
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

/* The entity that most likely lacks a column: the one that has a name like it, or else the one that was named. */
static const pcf_entity *blamed_entity(const pcf_statement *statement, const pcf_token *qualifier, const char *column)
{
    const pcf_entity *blamed = NULL;
    for (size_t i = 0; i < statement->inputs.count + !statement->is_query; i++) {
        const pcf_entity *entity = i < statement->inputs.count ? statement->inputs.at[i] : statement->entity;
        if ((qualifier && !is_called(&statement->tokens, entity->name, qualifier->meaning)) ||
            pcf_table_find(&entity->table, column))
            continue;
        if (pcf_entity_nearest(entity, column))
            return entity;
        blamed = blamed ? blamed : entity;
    }
    return blamed;
}

/* SQL takes `address.city` for a column of a table `address`. */
static bool refuse_unquoted_member(const pcf_statement *statement, const char *name, const char *refusal,
                                   pcf_diags *diags)
{
    pcf_diags *ignored = pcf_diags_new();
    const pcf_attribute *member = NULL;
    for (size_t i = 0; ignored && !member && i < statement->inputs.count + !statement->is_query; i++)
        pcf_entity_resolve(&member, i < statement->inputs.count ? statement->inputs.at[i] : statement->entity, name,
                           ignored);
    pcf_diags_free(ignored);
    if (!member)
        return false;
    pcf_error(diags, statement->is_query ? PCF_DIAG_BAD_QUERY : PCF_DIAG_BAD_EXPRESSION, statement->place,
              "the %s is not valid: %s", statement->is_query ? "query" : "expression", refusal);
    pcf_hint(diags, "in SQL, put this attribute in double quotes: \"%s\"", name);
    return true;
}

pcf_status pcf_statement_refused(const pcf_statement *statement, const char *refusal, pcf_diags *diags)
{
    const char *column = pcf_refusal_column(refusal);
    const pcf_token *qualifier = column ? qualifier_of(&statement->tokens, column) : NULL;
    if (qualifier && refuse_unquoted_member(statement, column, refusal, diags))
        return PCF_ERR_CONFIG;
    if (qualifier)
        column = qualifier[2].meaning;
    const pcf_entity *blamed = column ? blamed_entity(statement, qualifier, column) : NULL;
    if (blamed)
        return pcf_entity_lacks(blamed, column, true, statement->place, diags);
    return pcf_sql_refused(statement->is_query, refusal, statement->place, diags);
}
