/* Reading SQLite's reasons for refusing a statement, and reporting them. This depends on SQLite's wording. */
#include "base/text.h"
#include "source/nested/members.h"
#include "source/sql/check.h"
#include "source/sql/statement.h"

static const char no_table[] = "no such table: ";
static const char no_column[] = "no such column: ";
static const char no_join_column[] = "cannot join using column ";

/* What follows `prefix`, or NULL if the text does not start so. */
static const char *after_prefix(const char *text, const char *prefix)
{
    return strncmp(text, prefix, strlen(prefix)) == 0 ? text + strlen(prefix) : NULL;
}

const char *pcf_refusal_table(const char *refusal)
{
    return after_prefix(refusal, no_table);
}

const char *pcf_refusal_column(const char *refusal)
{
    return after_prefix(refusal, no_column);
}

const char *pcf_refusal_join_column(size_t *size, const char *refusal)
{
    const char *column = after_prefix(refusal, no_join_column);
    const char *end = column ? strstr(column, " - column not present") : NULL;
    *size = end ? (size_t)(end - column) : 0;
    return end ? column : NULL;
}

const pcf_token *pcf_refusal_qualifier(const pcf_tokens *tokens, const char *name)
{
    for (const pcf_token *token = tokens->at; token->kind != PCF_TOKEN_END; token++) {
        size_t size = strlen(token->meaning);
        if (pcf_token_is(token + 1, ".") && strncmp(name, token->meaning, size) == 0 && name[size] == '.' &&
            strcmp(name + size + 1, token[2].meaning) == 0)
            return token;
    }
    return NULL;
}

const char *pcf_statement_missed(const pcf_statement *statement, const char *refusal)
{
    const char *name = pcf_refusal_column(refusal);
    const pcf_token *qualifier = name ? pcf_refusal_qualifier(&statement->tokens, name) : NULL;
    for (const pcf_token *token = statement->tokens.at; name && token->kind != PCF_TOKEN_END; token++)
        if (pcf_token_is_name(token) && strcmp(token->meaning, name) == 0)
            return token->meaning;
    return qualifier ? qualifier[2].meaning : NULL;
}

/* The entity that most likely lacks a column: the one that has a name like it, or else the one that was named. */
static const pcf_entity *blamed_entity(const pcf_statement *statement, const pcf_token *qualifier, const char *column)
{
    const pcf_entity *blamed = NULL;
    for (size_t i = 0; i < statement->inputs.count + !statement->is_query; i++) {
        const pcf_entity *entity = i < statement->inputs.count ? statement->inputs.at[i] : statement->entity;
        if ((qualifier && !pcf_statement_calls(statement, entity->name, qualifier->meaning)) ||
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
    const pcf_token *qualifier = column ? pcf_refusal_qualifier(&statement->tokens, column) : NULL;
    if (qualifier && refuse_unquoted_member(statement, column, refusal, diags))
        return PCF_ERR_CONFIG;
    if (qualifier)
        column = qualifier[2].meaning;
    const pcf_entity *blamed = column ? blamed_entity(statement, qualifier, column) : NULL;
    if (blamed)
        return pcf_entity_lacks(blamed, column, true, statement->place, diags);
    return pcf_sql_refused(statement->is_query, refusal, statement->place, diags);
}
