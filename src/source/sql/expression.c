/* An SQL expression over the attributes of one row. */
#include "source/sql/expression.h"

#include "base/read/json.h"
#include "base/text.h"
#include "base/value.h"
#include "source/names.h"
#include "source/nested/members.h"
#include "source/sink.h"
#include "source/sql/check.h"

enum { STEPS_PER_ROW = 20000, STEPS_PER_BYTE = 50 };

static void add_cell(pcf_buf *sql, size_t *width, const pcf_attribute *attribute, const char *name)
{
    pcf_buf_printf(sql, ", pcf_cell(pcf_row, %zu) AS ", attribute->index);
    pcf_buf_sql_name(sql, name);
    if (attribute->index >= *width)
        *width = attribute->index + 1;
}

/* The current row as a table with the entity's name and the attributes that the expression mentions. NULL when out of
 * memory. */
static const char *row_clause(size_t *width, pcf_statement *statement, pcf_names members)
{
    const pcf_table *table = &statement->entity->table;
    pcf_namemap written = {0};
    pcf_buf sql = {0};
    bool ok = true;
    *width = 0;
    pcf_buf_puts(&sql, " FROM (SELECT pcf_row");
    for (const pcf_token *token = statement->tokens.at; ok && token->kind != PCF_TOKEN_END; token++) {
        pcf_attribute *attribute = pcf_token_is_name(token) ? pcf_namemap_get(&table->by_name, token->meaning) : NULL;
        if (!attribute || pcf_namemap_get(&written, attribute->folded))
            continue;
        attribute->is_read = true;
        ok = pcf_namemap_put(&written, attribute->folded, attribute);
        add_cell(&sql, width, attribute, attribute->folded);
    }
    for (size_t i = 0; i < members.count; i++)
        add_cell(&sql, width, pcf_table_column(table, members.at[i]), members.at[i]);
    pcf_namemap_free(&written);
    const char *name = pcf_name_folded(&statement->arena, statement->entity->name);
    pcf_buf_puts(&sql, " FROM " PCF_ENDLESS_TABLE ") AS ");
    pcf_buf_sql_name(&sql, name ? name : "");
    const char *clause = ok && name ? pcf_arena_text(&statement->arena, &sql) : NULL;
    pcf_buf_free(&sql);
    return clause;
}

/* Text that is no valid expression is more often a column that was renamed, such as `Weight (kg)`. */
static bool looks_like_name(const pcf_tokens *tokens, const char *refusal, bool reads_attributes)
{
    if (tokens->count == 0 || pcf_sql_is_evident(tokens) || strstr(refusal, "misuse of"))
        return false;
    if (!reads_attributes && !pcf_refusal_column(refusal))
        return true;
    bool has_unit = false;
    for (const pcf_token *token = tokens->at; token->kind != PCF_TOKEN_END; token++) {
        bool opens = pcf_token_is(token, "(");
        if (pcf_token_in(token, "< <= > >= = + * and or not is in like between case ") || (opens && !token->spaced))
            return false;
        has_unit = has_unit || opens;
    }
    return has_unit || !pcf_refusal_column(refusal) || (!reads_attributes && tokens->at->kind == PCF_TOKEN_WORD);
}

/* Such as `address.town`, which SQL takes for a column of a table that it does not have. */
static bool is_dotted_name(const pcf_statement *statement)
{
    const pcf_token *token = statement->tokens.at;
    while (token->kind == PCF_TOKEN_WORD && pcf_token_is(token + 1, "."))
        token += 2;
    return token > statement->tokens.at && token->kind == PCF_TOKEN_WORD && token[1].kind == PCF_TOKEN_END &&
           !pcf_names_match(statement->tokens.at->meaning, statement->entity->name);
}

/* An attribute whose name needs quotes, and stands in the text without them; or NULL. */
static const char *unquoted_attribute(const pcf_table *table, const char *text)
{
    for (size_t i = 0; i < table->attributes.count; i++) {
        const char *name = table->attributes.at[i]->name;
        const char *found = strpbrk(name, " ()-/.%#") ? strcasestr(text, name) : NULL;
        if (found && (found == text || strchr(" (,|=<>+*", found[-1])))
            return name;
    }
    return NULL;
}

static pcf_status refused(const pcf_statement *statement, const pcf_expr *expr, const char *refusal,
                          bool reads_attributes, pcf_diags *diags)
{
    const pcf_entity *entity = statement->entity;
    const char *unquoted = unquoted_attribute(&entity->table, expr->text);
    bool has_operators = strpbrk(expr->text, "<>=+*|") != NULL;
    if (unquoted && has_operators) {
        pcf_error(diags, PCF_DIAG_BAD_EXPRESSION, &expr->place, "the expression is not valid: %s", refusal);
        pcf_hint(diags, "in an expression, put this attribute in double quotes: \"%s\"", unquoted);
        return PCF_ERR_CONFIG;
    }
    if (is_dotted_name(statement) || looks_like_name(&statement->tokens, refusal, reads_attributes))
        return pcf_entity_lacks(entity, expr->text, false, &expr->place, diags);
    return pcf_statement_refused(statement, refusal, diags);
}

/* As a condition it is refused if it is an aggregate, which would wait for the end of the endless table. */
static pcf_status try_as_condition(const char **refusal, const char **from, size_t *width, pcf_statement *statement,
                                   pcf_names members, pcf_diags *diags)
{
    *from = row_clause(width, statement, members);
    const char *as_condition = *from ? pcf_arena_printf(&statement->arena, "SELECT 1%s WHERE (", *from) : NULL;
    return as_condition ? pcf_statement_prepare(refusal, statement, as_condition, ")", diags) : pcf_nomem(diags);
}

/* SQLite does not miss these, and makes them null. Esri's layers often have an OID. */
static bool is_rowid(const pcf_token *token)
{
    return pcf_token_is_name(token) && (pcf_same_name(token->meaning, "oid") || pcf_same_name(token->meaning, "rowid"));
}

static pcf_status add_rowid_members(pcf_names *members, pcf_statement *statement, pcf_diags *diags)
{
    for (const pcf_token *token = statement->tokens.at; token->kind != PCF_TOKEN_END; token++) {
        const pcf_attribute *member = NULL;
        if (is_rowid(token) && !pcf_entity_lists(statement->entity, token->meaning) &&
            !pcf_names_have(*members, token->meaning))
            PCF_TRY(pcf_entity_resolve(&member, statement->entity, token->meaning, diags));
        if (member && !PCF_PUSH(&statement->arena, *members, token->meaning))
            return pcf_nomem(diags);
    }
    return PCF_OK;
}

/* Give the row each member that SQLite misses, so that a name that means anything else keeps that meaning. */
static pcf_status supply_members(const char **refusal, const char **from, size_t *width, pcf_statement *statement,
                                 pcf_diags *diags)
{
    pcf_names members = {0};
    PCF_TRY(add_rowid_members(&members, statement, diags));
    if (members.count > 0)
        PCF_TRY(try_as_condition(refusal, from, width, statement, members, diags));
    while (*refusal) {
        const char *name = pcf_statement_missed(statement, *refusal);
        const pcf_attribute *member = NULL;
        if (name && !pcf_names_have(members, name))
            PCF_TRY(pcf_entity_resolve(&member, statement->entity, name, diags));
        if (!member || pcf_table_find(&statement->entity->table, name))
            break;
        if (!PCF_PUSH(&statement->arena, members, name))
            return pcf_nomem(diags);
        PCF_TRY(try_as_condition(refusal, from, width, statement, members, diags));
    }
    return PCF_OK;
}

/* To try `Length in m` as SQL would send for an entity `m`. */
static bool has_word_after_in(const pcf_tokens *tokens)
{
    for (const pcf_token *token = tokens->at; token->kind != PCF_TOKEN_END; token++)
        if (pcf_token_is(token, "in") && token[1].kind == PCF_TOKEN_WORD)
            return true;
    return false;
}

pcf_status pcf_expression_compile(pcf_statement **out, const pcf_attribute **member, size_t *width, pcf_entity *entity,
                                  const pcf_expr *expr, bool is_where, pcf_diags *diags)
{
    PCF_TRY(pcf_statement_new(out, entity, expr->text, &expr->place, diags));
    pcf_statement *statement = *out;
    const char *from = NULL;
    const char *refusal = NULL;
    *member = NULL;
    if (has_word_after_in(&statement->tokens) || is_rowid(statement->tokens.at))
        PCF_TRY(pcf_entity_resolve(member, entity, expr->text, diags));
    if (!*member)
        PCF_TRY(try_as_condition(&refusal, &from, width, statement, (pcf_names){0}, diags));
    if (refusal)
        PCF_TRY(pcf_entity_resolve(member, entity, expr->text, diags));
    if (*member)
        return PCF_OK;
    PCF_TRY(supply_members(&refusal, &from, width, statement, diags));
    if (refusal)
        return refused(statement, expr, refusal, *width > 0, diags);
    PCF_TRY(pcf_statement_tune(statement, diags));

    /* Only within CASE does AND stop at a guard that is false, as in `json_valid(x) AND x ->> 'size' > 1`. */
    bool as_case = is_where && statement->is_condition;
    const char *after = pcf_arena_printf(&statement->arena, ")%s%s", as_case ? " THEN 1 END" : "", from);
    if (!after)
        return pcf_nomem(diags);
    PCF_TRY(pcf_statement_prepare(&refusal, statement, as_case ? "SELECT CASE WHEN (" : "SELECT (", after, diags));
    return refusal ? pcf_statement_refused(statement, refusal, diags) : PCF_OK;
}

bool pcf_expression_writes_points(const pcf_statement *statement)
{
    for (const pcf_token *token = statement->tokens.at; token->kind != PCF_TOKEN_END; token++)
        if ((token->kind == PCF_TOKEN_STRING && strcmp(token->meaning, ".") == 0) ||
            (pcf_token_in(token, "printf format ") && pcf_token_is(token + 1, "(")))
            return true;
    return false;
}

static void take_text(pcf_value *out, pcf_buf *problem, const pcf_statement *statement)
{
    if (pcf_utf8_valid_prefix(out->bytes, out->size) != out->size)
        pcf_buf_puts(problem, "the result is not valid UTF-8");
    for (size_t i = 0; i < statement->inputs.count && problem->size == 0; i++)
        if (pcf_table_is_error(&statement->inputs.at[i]->table, out))
            pcf_buf_printf(problem, "a cell of '%s' contains the error %s", statement->inputs.at[i]->name, out->bytes);
    pcf_value bare = *out;
    pcf_text_trim(&bare.bytes, &bare.size);
    if (bare.size == 0 ||
        (!statement->names_null && pcf_is_null_text(statement->entity->source->settings, bare.bytes, bare.size)))
        *out = pcf_null();
    else if (pcf_json_is_nested(out->bytes, out->size))
        out->type = PCF_JSON;
}

pcf_status pcf_expression_evaluate(pcf_value *out, pcf_buf *problem, pcf_statement *statement, const pcf_cursor *row,
                                   pcf_diags *diags)
{
    pcf_statement_allow(statement,
                        STEPS_PER_ROW + (int64_t)(row->reader.position - statement->read_to) * STEPS_PER_BYTE);
    statement->read_to = row->reader.position;
    statement->row = row;
    statement->checked_at = 0;
    bool has_row = false;
    *out = pcf_null();
    PCF_TRY(pcf_statement_step(&has_row, problem, statement, diags));
    if (has_row)
        *out = pcf_value_of_sqlite(sqlite3_column_value(statement->prepared, 0));
    if (!pcf_has_bytes(out))
        return PCF_OK;

    /* Another scan may reset the statement while this one's row is lent. */
    pcf_buf_clear(&statement->result);
    pcf_buf_add(&statement->result, out->bytes, out->size);
    out->bytes = pcf_buf_text(&statement->result);
    if (statement->result.failed)
        return pcf_nomem(diags);
    if (out->type == PCF_TEXT)
        take_text(out, problem, statement);
    return PCF_OK;
}
