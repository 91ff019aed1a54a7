/* What SQLite's JSON functions would pass over in silence: a member that no row has, and a null in place of a list. */
#include "base/text.h"
#include "source/names.h"
#include "source/sql/statement.h"

/** The steps that a statement takes into an attribute. */
typedef struct json_path {
    pcf_buf test;   /**< SQL that is null unless `?1` has what they lead to. */
    pcf_buf dotted; /**< The same as the name of an attribute. */
} json_path;

static void add_step(json_path *path, const char *step)
{
    pcf_buf_puts(&path->test, " -> ");
    pcf_buf_sql_text(&path->test, step);
    pcf_buf_printf(&path->dotted, "%s%s", step[0] == '$' ? "" : ".", step + (step[0] == '$'));
}

/* `name` is the column, and `start` the same or its table. False if no fixed steps follow it. */
static bool read_path(json_path *path, const pcf_tokens *tokens, const pcf_token *start, const pcf_token *name)
{
    pcf_buf_puts(&path->test, "SELECT ?1");
    pcf_buf_puts(&path->dotted, name->meaning);
    if (start - tokens->at >= 2 && pcf_token_is(start - 2, "json_extract") && pcf_token_is(start - 1, "(") &&
        pcf_token_is(name + 1, ",") && name[2].kind == PCF_TOKEN_STRING && pcf_token_is(name + 3, ")")) {
        add_step(path, name[2].meaning);
        return true;
    }
    const pcf_token *at = name + 1;
    for (; pcf_token_in(at, "-> ->> ") && at[1].kind == PCF_TOKEN_STRING; at += 2)
        add_step(path, at[1].meaning);
    return at > name + 1;
}

/* It stops at the first row that has the member, which is nearly always the first. */
static pcf_status some_row_has(bool *out, const pcf_entity *entity, const pcf_attribute *attribute, sqlite3_stmt *test,
                               pcf_diags *diags)
{
    pcf_cursor row;
    pcf_status status =
        pcf_cursor_open(&row, &entity->table, attribute->index + 1, entity->source->connection.host, diags);
    while (status == PCF_OK && !*out) {
        status = pcf_cursor_next(&row, diags);
        if (!row.cells)
            break;
        const pcf_value *cell = &row.cells[attribute->index];
        if (cell->type != PCF_JSON)
            continue;
        sqlite3_bind_text64(test, 1, cell->bytes, cell->size, SQLITE_STATIC, SQLITE_UTF8);
        *out = sqlite3_step(test) != SQLITE_ROW || sqlite3_column_type(test, 0) != SQLITE_NULL;
        sqlite3_reset(test);
    }
    pcf_cursor_close(&row);
    return status;
}

static bool is_optional(const pcf_entity *entity, const char *name)
{
    return pcf_names_include(entity->settings->optional_attributes, name);
}

/* Without a qualifier the column may be that of several entities, and one that has the member is enough. */
static pcf_status check_path(pcf_statement *statement, const pcf_token *start, const pcf_token *name,
                             const char *dotted, sqlite3_stmt *test, pcf_diags *diags)
{
    const pcf_entity *lacking = NULL;
    bool found = false;
    for (size_t i = 0; i < statement->inputs.count + !statement->is_query; i++) {
        const pcf_entity *entity = i < statement->inputs.count ? statement->inputs.at[i] : statement->entity;
        const pcf_attribute *attribute = pcf_table_column(&entity->table, name->meaning);
        if (!attribute || !(attribute->types >> PCF_JSON & 1) ||
            (start != name && !pcf_statement_calls(statement, entity->name, start->meaning)))
            continue;
        found = found || is_optional(entity, dotted);
        PCF_TRY(some_row_has(&found, entity, attribute, test, diags));
        lacking = entity;
    }
    if (found || !lacking)
        return PCF_OK;
    pcf_warn(diags, PCF_DIAG_UNKNOWN_MEMBER, statement->place, "no row of '%s' in %s has '%s', so it is always null",
             lacking->name, lacking->table.file, dotted);
    pcf_hint(diags, "if the member was renamed, use the new name, or add it to the entity's 'optionalAttributes' if it "
                    "may be missing");
    return PCF_OK;
}

/* A position in a list is no name that could change, and lists differ in length. */
pcf_status pcf_statement_check_paths(pcf_statement *statement, pcf_diags *diags)
{
    const pcf_tokens *tokens = &statement->tokens;
    pcf_status status = PCF_OK;
    for (size_t i = 0; i < tokens->count && status == PCF_OK; i++) {
        const pcf_token *name = &tokens->at[i];
        const pcf_token *start = i >= 2 && pcf_token_is(name - 1, ".") ? name - 2 : name;
        json_path path = {0};
        sqlite3_stmt *test = NULL;
        if (pcf_token_is_name(name) && read_path(&path, tokens, start, name) &&
            !strchr(pcf_buf_text(&path.dotted), '[') &&
            sqlite3_prepare_v2(statement->scratch->db, pcf_buf_text(&path.test), -1, &test, NULL) == SQLITE_OK)
            status = check_path(statement, start, name, pcf_buf_text(&path.dotted), test, diags);
        sqlite3_finalize(test);
        pcf_buf_free(&path.test);
        pcf_buf_free(&path.dotted);
    }
    return status;
}

/* The comma or bracket that ends the argument. */
static pcf_token *end_of_argument(pcf_token *token)
{
    for (int depth = 0; token->kind != PCF_TOKEN_END && (depth > 0 || !pcf_token_in(token, ", ) ")); token++)
        depth += pcf_token_is(token, "(") - pcf_token_is(token, ")");
    return token;
}

/* With a path as the second argument, it is what that leads to that may be null. */
static bool skip_null_list(pcf_arena *arena, pcf_token *first)
{
    pcf_token *end = end_of_argument(first);
    if (end == first)
        return true;
    bool has_path = pcf_token_is(end, ",");
    pcf_buf open = {0};
    pcf_buf_puts(&open, has_path ? "iif(json_type(" : "nullif(");
    if (has_path) {
        pcf_tokens_write(&open, first, end_of_argument(end + 1));
        pcf_buf_puts(&open, ") = 'null', NULL, ");
    }
    pcf_token *last = end - 1;
    first->open = pcf_arena_printf(arena, "%s%s", pcf_buf_text(&open), first->open ? first->open : "");
    last->close = pcf_arena_printf(arena, "%s%s", last->close ? last->close : "", has_path ? ")" : ", 'null')");
    bool wrapped = !open.failed && first->open && last->close;
    pcf_buf_free(&open);
    return wrapped;
}

bool pcf_statement_skip_null_lists(pcf_statement *statement)
{
    for (pcf_token *token = statement->tokens.at; token->kind != PCF_TOKEN_END; token++)
        if (pcf_token_is(token, "json_each") && pcf_token_is(token + 1, "(") &&
            !skip_null_list(&statement->arena, token + 2))
            return false;
    return true;
}
