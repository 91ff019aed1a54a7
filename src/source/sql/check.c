/* What can be said about a connector's SQL without its source. */
#include "source/sql/check.h"

#include "source/sql/scratch.h"

static const char reserved[] = "from to group order index table values default references check primary unique "
                               "limit in on set as all using when transaction collate constraint ";

/* Functions that no one would name a column after, as they might with `Length (mm)` or `Date (planned)`. */
static const char telling_functions[] = "coalesce ifnull nullif iif substr substring upper lower trim instr printf "
                                        "strftime json_extract json_object json_array load_extension readfile "
                                        "writefile fts3_tokenizer ";

bool pcf_sql_is_evident(const pcf_tokens *tokens)
{
    for (const pcf_token *token = tokens->at; token->kind != PCF_TOKEN_END; token++) {
        bool follows = token > tokens->at;
        if (pcf_token_in(token, "|| <> != == ->> ") || (follows && token->spaced && pcf_token_is(token, "=")) ||
            (follows && pcf_token_in(token, "< > <= >= ") &&
             (token[1].kind == PCF_TOKEN_END || pcf_token_in(token + 1, "< > "))) ||
            (pcf_token_is(token, "(") && pcf_token_in(token + 1, "select with ")) ||
            (pcf_token_is(token, "case") && pcf_token_is(token + 1, "when")) ||
            (pcf_token_in(token, telling_functions) && pcf_token_is(token + 1, "(") && !token[1].spaced) ||
            (follows && token->kind == PCF_TOKEN_STRING && pcf_token_in(token - 1, "( , = ")))
            return true;
    }
    return pcf_tokens_have(tokens, "select ") && pcf_tokens_have(tokens, "from ");
}

const char *pcf_query_fault(const pcf_tokens *tokens)
{
    return tokens->fault || pcf_token_in(tokens->at, "select with values ") ? tokens->fault : "it is not a SELECT";
}

static bool blames_reserved_word(const char *refusal)
{
    char word[16] = "";
    const char *start = strncmp(refusal, "near \"", 6) == 0 ? refusal + 6 : "";
    size_t size = strcspn(start, "\"");
    if (size < sizeof word)
        memcpy(word, start, size);
    return pcf_token_in(&(pcf_token){.kind = PCF_TOKEN_WORD, .text = word}, reserved);
}

pcf_status pcf_sql_refused(bool is_query, const char *refusal, const pcf_place *place, pcf_diags *diags)
{
    if (is_query)
        pcf_error(diags, PCF_DIAG_BAD_QUERY, place, "the query is not valid: %s", refusal);
    else
        pcf_error(diags, PCF_DIAG_BAD_EXPRESSION, place, "the expression is not valid: %s", refusal);
    if (strstr(refusal, "not authorized") || strstr(refusal, "prohibited"))
        pcf_hint(diags, "change the SQL so that it only reads the loader's entities");
    else if (!is_query && strstr(refusal, "misuse of"))
        pcf_hint(
            diags,
            "calculate a total in a sub-select or in an entity's 'query', because an expression reads only one row");
    else if (blames_reserved_word(refusal))
        pcf_hint(diags, "if this word is the name of an attribute, put it in double quotes");
    else
        pcf_hint(diags, "use SQLite's SQL: put text in single quotes, and put a name with spaces in double quotes");
    return PCF_ERR_CONFIG;
}

/* SQLite's reason for refusing the text, unless that is only a table or a column that the source may yet have.
 * It empties `sql`, and marks that as failed if memory runs out. */
static const char *refusal_of(pcf_scratch *scratch, pcf_buf *sql)
{
    sqlite3_stmt *prepared = NULL;
    int code = sqlite3_prepare_v2(scratch->db, pcf_buf_text(sql), -1, &prepared, NULL);
    const char *refusal = code == SQLITE_OK ? NULL : pcf_arena_strdup(&scratch->arena, sqlite3_errmsg(scratch->db));
    sqlite3_finalize(prepared);
    bool is_out_of_memory = sql->failed || code == SQLITE_NOMEM || (code != SQLITE_OK && !refusal);
    pcf_buf_clear(sql);
    sql->failed = is_out_of_memory;
    return refusal && !strstr(refusal, "no such table") && !strstr(refusal, "no such column") ? refusal : NULL;
}

/* SQLite stops at the first name that it misses, so each function is tried on its own. */
static const char *refused_function(pcf_scratch *scratch, pcf_buf *sql, const pcf_tokens *tokens)
{
    bool has_tables = pcf_tokens_have(tokens, "with ");
    for (const pcf_token *token = tokens->at; token->kind != PCF_TOKEN_END; token++) {
        if (token->kind != PCF_TOKEN_WORD || !pcf_token_is(token + 1, "(") ||
            sqlite3_keyword_check(token->text, (int)strlen(token->text)) || pcf_token_in(token, "json_each json_tree "))
            continue;
        pcf_buf_printf(sql, "SELECT %s(1)", token->text);
        const char *refusal = refusal_of(scratch, sql);
        if (refusal && (strstr(refusal, "not authorized") || (!has_tables && strstr(refusal, "no such function"))))
            return refusal;
    }
    return NULL;
}

static pcf_status check_tokens(const pcf_tokens *tokens, bool is_query, const pcf_place *place, pcf_diags *diags)
{
    const char *refusal = is_query ? pcf_query_fault(tokens) : tokens->fault;
    if (refusal)
        return pcf_sql_refused(is_query, refusal, place, diags);
    pcf_scratch *scratch = NULL;
    PCF_TRY(pcf_scratch_open(&scratch, NULL, diags));
    pcf_buf sql = {0};
    pcf_buf_puts(&sql, is_query ? "" : "SELECT 1 WHERE (");
    pcf_tokens_write(&sql, tokens->at, tokens->at + tokens->count);
    pcf_buf_puts(&sql, is_query ? "" : ")");
    refusal = refusal_of(scratch, &sql);
    if (!refusal)
        refusal = refused_function(scratch, &sql, tokens);
    pcf_status status = PCF_OK;
    if (sql.failed)
        status = pcf_nomem(diags);
    else if (refusal)
        status = pcf_sql_refused(is_query, refusal, place, diags);
    pcf_buf_free(&sql);
    pcf_scratch_close(scratch);
    return status;
}

static pcf_status check(const char *text, bool is_query, const pcf_place *place, pcf_diags *diags)
{
    pcf_arena arena = {0};
    pcf_tokens tokens;
    pcf_status status = pcf_tokens_read(&tokens, &arena, text) ? PCF_OK : pcf_nomem(diags);
    if (status == PCF_OK && (is_query || pcf_sql_is_evident(&tokens)))
        status = check_tokens(&tokens, is_query, place, diags);
    pcf_arena_free(&arena);
    return status;
}

pcf_status pcf_query_check(const pcf_entity_settings *entity, pcf_diags *diags)
{
    return check(entity->query, true, &entity->query_place, diags);
}

/* Any text could be the name of an attribute, so only what is evidently SQL is held to its rules. */
pcf_status pcf_expr_check(const pcf_expr *expr, pcf_diags *diags)
{
    return expr->kind == PCF_EXPR_TEXT ? check(expr->text, false, &expr->place, diags) : PCF_OK;
}
