/* Copying entities into the scratch database, and indexing them. */
#include "source/sql/store.h"

#include "base/number.h"
#include "base/read/numeral.h"
#include "base/text.h"
#include "base/value.h"
#include "source/names.h"
#include "source/values/spelling.h"

enum { MAX_INDEX_COLUMNS = 8 };

typedef struct stored_column {
    const pcf_attribute *attribute;
    const char *name;
} stored_column;

typedef struct pcf_stored_table {
    pcf_entity *entity;
    const char *name;
    PCF_LIST(stored_column) columns; /**< An entity too wide for SQLite has only those that have been named. */
    size_t width;                    /**< How many leading attributes hold all of them. */
    bool filled;
} stored_table;

pcf_entity *pcf_store_find(const pcf_scratch *scratch, const char *name)
{
    const stored_table *stored = pcf_namemap_get(&scratch->stored, name);
    return stored ? stored->entity : NULL;
}

static bool holds_text(const pcf_attribute *attribute)
{
    return attribute->types >> PCF_TEXT != 0;
}

/* An affinity makes 1 and '1' meet in a join, without changing how either reads. */
static const char *affinity_of(const pcf_attribute *attribute)
{
    if (holds_text(attribute))
        return "TEXT";
    return attribute->types == 1U << PCF_REAL ? "REAL" : "NUMERIC";
}

typedef struct filling {
    const stored_table *stored;
    sqlite3_stmt *insert;
} filling;

static int bind_digits(sqlite3_stmt *insert, int position, double whole)
{
    pcf_buf text = {0};
    pcf_value value = pcf_real(whole);
    pcf_spelling_print(&text, &value);
    int code = text.failed ? SQLITE_NOMEM
                           : sqlite3_bind_text64(insert, position, text.data, text.size, SQLITE_TRANSIENT, SQLITE_UTF8);
    pcf_buf_free(&text);
    return code;
}

/* SQLite would round a real among text to 15 digits, and its point must not later be taken to mark thousands. */
static int bind_real_as_text(const filling *job, int position, const pcf_attribute *attribute, double real)
{
    char text[PCF_NUMBER_SIZE + 1];
    size_t size = pcf_format_real(text, real);
    if (pcf_numeral_classify(text, size) == PCF_NUMERAL_EITHER) {
        pcf_style style = pcf_entity_style(job->stored->entity, false);
        pcf_entity_learn_style(&style, job->stored->entity, &attribute->evidence);
        if (style.decimal == ',' || (!style.decimal && !style.assume_point))
            text[size++] = '0';
    }
    return sqlite3_bind_text64(job->insert, position, text, size, SQLITE_TRANSIENT, SQLITE_UTF8);
}

static int bind_cell(const filling *job, int position, const pcf_attribute *attribute, const pcf_value *cell)
{
    sqlite3_stmt *insert = job->insert;
    if (cell->type == PCF_NULL)
        return sqlite3_bind_null(insert, position);
    if (cell->type == PCF_BLOB)
        return sqlite3_bind_blob64(insert, position, cell->bytes, cell->size, SQLITE_STATIC);
    if (pcf_has_bytes(cell))
        return sqlite3_bind_text64(insert, position, cell->bytes, cell->size, SQLITE_STATIC, SQLITE_UTF8);
    if (cell->type != PCF_REAL)
        return sqlite3_bind_int64(insert, position, cell->integer);
    /* Among integers, SQLite would make it the integer that the double is, and not the one that was written. */
    if (holds_text(attribute) ? pcf_spelling_is_long(cell->real)
                              : attribute->types != 1U << PCF_REAL && pcf_spelling_is_rounded(cell->real))
        return bind_digits(insert, position, cell->real);
    return holds_text(attribute) ? bind_real_as_text(job, position, attribute, cell->real)
                                 : sqlite3_bind_double(insert, position, cell->real);
}

static pcf_status not_stored(const stored_table *stored, int code, pcf_diags *diags)
{
    if (pcf_scratch_is_broken(code))
        return pcf_scratch_broken(code, diags);
    pcf_error(diags, PCF_DIAG_SOURCE_LIMIT, &(pcf_place){.file = stored->entity->table.file},
              "the entity '%s' cannot be read by SQL: %s", stored->entity->name, sqlite3_errstr(code));
    pcf_hint(diags, "use an entity name that does not start with sqlite_, and use a maximum of 2000 attributes in SQL");
    return PCF_ERR_SOURCE;
}

static pcf_status insert_row(void *arg, const pcf_cursor *row, pcf_diags *diags)
{
    const filling *job = arg;
    int code = SQLITE_OK;
    for (size_t i = 0; i < job->stored->columns.count && code == SQLITE_OK; i++) {
        const pcf_attribute *attribute = job->stored->columns.at[i].attribute;
        code = bind_cell(job, (int)i + 1, attribute, &row->cells[attribute->index]);
    }
    if (code == SQLITE_OK) {
        sqlite3_step(job->insert);
        code = sqlite3_reset(job->insert);
    }
    return code == SQLITE_OK ? PCF_OK : not_stored(job->stored, code, diags);
}

static int create_table(pcf_scratch *scratch, const stored_table *stored)
{
    pcf_buf sql = {0};
    pcf_buf_puts(&sql, "BEGIN; DROP TABLE IF EXISTS ");
    pcf_buf_sql_name(&sql, stored->name);
    pcf_buf_puts(&sql, "; CREATE TABLE ");
    pcf_buf_sql_name(&sql, stored->name);
    pcf_buf_puts(&sql, stored->columns.count > 0 ? "(" : "(pcf_none");
    for (size_t i = 0; i < stored->columns.count; i++) {
        pcf_buf_puts(&sql, i ? ", " : "");
        pcf_buf_sql_name(&sql, stored->columns.at[i].name);
        pcf_buf_printf(&sql, " %s", affinity_of(stored->columns.at[i].attribute));
    }
    pcf_buf_putc(&sql, ')');
    int code = sql.failed ? SQLITE_NOMEM : pcf_scratch_execute(scratch, pcf_buf_text(&sql));
    pcf_buf_free(&sql);
    return code;
}

static int prepare_insert(sqlite3_stmt **out, pcf_scratch *scratch, const stored_table *stored)
{
    pcf_buf sql = {0};
    pcf_buf_puts(&sql, "INSERT INTO ");
    pcf_buf_sql_name(&sql, stored->name);
    pcf_buf_puts(&sql, " VALUES(?");
    for (size_t i = 1; i < stored->columns.count; i++)
        pcf_buf_puts(&sql, ", ?");
    pcf_buf_putc(&sql, ')');
    scratch->trusted = true;
    int code = sql.failed ? SQLITE_NOMEM : sqlite3_prepare_v2(scratch->db, pcf_buf_text(&sql), -1, out, NULL);
    scratch->trusted = false;
    pcf_buf_free(&sql);
    return code;
}

static pcf_status fill(pcf_scratch *scratch, stored_table *stored, pcf_diags *diags)
{
    filling job = {.stored = stored};
    int code = create_table(scratch, stored);
    if (code == SQLITE_OK)
        code = prepare_insert(&job.insert, scratch, stored);
    pcf_status status = code == SQLITE_OK ? pcf_table_walk(&stored->entity->table, stored->width, scratch->host,
                                                           insert_row, &job, diags)
                                          : not_stored(stored, code, diags);
    sqlite3_finalize(job.insert);
    code = pcf_scratch_execute(scratch, status == PCF_OK ? "COMMIT" : "ROLLBACK");
    if (status == PCF_OK && code != SQLITE_OK)
        status = not_stored(stored, code, diags);
    stored->filled = status == PCF_OK;
    return status;
}

static bool add_column(pcf_scratch *scratch, stored_table *stored, const pcf_attribute *attribute, const char *name)
{
    if (!attribute)
        return true;
    for (size_t i = 0; i < stored->columns.count; i++)
        if (stored->columns.at[i].attribute == attribute && pcf_same_name(stored->columns.at[i].name, name))
            return true;
    stored->filled = false;
    if (attribute->index >= stored->width)
        stored->width = attribute->index + 1;
    stored_column column = {attribute, pcf_arena_strdup(&scratch->arena, name)};
    return column.name && PCF_PUSH(&scratch->arena, stored->columns, column);
}

static stored_table *add_table(pcf_scratch *scratch, pcf_entity *entity)
{
    const pcf_table *table = &entity->table;
    stored_table *stored = PCF_NEW(&scratch->arena, stored_table);
    if (!stored)
        return NULL;
    stored->entity = entity;
    stored->name = pcf_name_folded(&scratch->arena, entity->name);
    bool added = stored->name != NULL;
    bool fits = table->by_name.count <= (size_t)sqlite3_limit(scratch->db, SQLITE_LIMIT_COLUMN, -1);
    for (size_t i = 0; added && fits && i < table->attributes.count; i++)
        if (!table->attributes.at[i]->holder && !table->attributes.at[i]->is_unnamed)
            added = add_column(scratch, stored, table->attributes.at[i], table->attributes.at[i]->folded);
    return added && pcf_namemap_put(&scratch->stored, stored->name, stored) ? stored : NULL;
}

static void mark_read(pcf_table *table, const pcf_tokens *tokens)
{
    bool has_star = false;
    for (size_t i = 0; i < tokens->count; i++) {
        const pcf_token *token = &tokens->at[i];
        pcf_attribute *named = pcf_token_is_name(token) ? pcf_namemap_get(&table->by_name, token->meaning) : NULL;
        if (named)
            named->is_read = true;
        has_star = has_star || (pcf_token_in(token, "select distinct all , . ") && pcf_token_is(token + 1, "*"));
    }
    for (size_t i = 0; has_star && i < table->attributes.count; i++)
        table->attributes.at[i]->is_read |= !table->attributes.at[i]->is_unnamed;
}

pcf_status pcf_store_entity(pcf_scratch *scratch, pcf_entity *entity, const pcf_tokens *tokens, pcf_diags *diags)
{
    mark_read(&entity->table, tokens);
    /* With `duplicates: fail` a query sees every row: that is how one gathers rows that repeat a name. */
    if (entity->settings->duplicates != PCF_DUPLICATES_FAIL)
        PCF_TRY(pcf_entity_settle(entity, diags));
    stored_table *stored = pcf_name_find(&scratch->stored, entity->name);
    if (!stored)
        stored = add_table(scratch, entity);
    if (!stored)
        return pcf_nomem(diags);
    for (size_t i = 0; i < tokens->count; i++)
        if (pcf_token_is_name(&tokens->at[i]) &&
            !add_column(scratch, stored, pcf_namemap_get(&entity->table.by_name, tokens->at[i].meaning),
                        tokens->at[i].meaning))
            return pcf_nomem(diags);
    return stored->filled ? PCF_OK : fill(scratch, stored, diags);
}

static stored_table *copy_table(pcf_scratch *scratch, const stored_table *original)
{
    stored_table *copy = PCF_NEW(&scratch->arena, stored_table);
    if (!copy || !original)
        return NULL;
    *copy = (stored_table){.entity = original->entity, .width = original->width};
    copy->name = pcf_arena_printf(&scratch->arena, "pcf_wide_%zu", scratch->wide_copies++);
    for (size_t i = 0; i < original->columns.count; i++)
        if (!PCF_PUSH(&scratch->arena, copy->columns, original->columns.at[i]))
            return NULL;
    return copy->name ? copy : NULL;
}

/* Other members that the tokens may mean are taken along, so that it is not filled anew for each. */
pcf_status pcf_store_wide(pcf_scratch *scratch, pcf_wide_input *wide, const pcf_tokens *tokens, pcf_diags *diags)
{
    if (!wide->copy)
        wide->copy = copy_table(scratch, pcf_name_find(&scratch->stored, wide->entity->name));
    if (!wide->copy)
        return pcf_nomem(diags);
    for (size_t i = 0; i < tokens->count; i++) {
        const char *name = tokens->at[i].meaning;
        if (pcf_token_is_name(&tokens->at[i]) &&
            !add_column(scratch, wide->copy, pcf_table_column(&wide->entity->table, name), name))
            return pcf_nomem(diags);
    }
    return wide->copy->filled ? PCF_OK : fill(scratch, wide->copy, diags);
}

void pcf_store_write_wide(pcf_buf *sql, const pcf_wide_input *wide)
{
    const stored_table *copy = wide->copy;
    pcf_buf name = {0};
    pcf_buf_sql_name(sql, pcf_name_fold(&name, wide->entity->name, strlen(wide->entity->name)));
    pcf_buf_free(&name);
    pcf_buf_puts(sql, " AS NOT MATERIALIZED (SELECT ");
    for (size_t i = 0; i < copy->columns.count; i++) {
        if (!pcf_namemap_get(&wide->entity->table.by_name, copy->columns.at[i].name))
            continue;
        pcf_buf_sql_name(sql, copy->columns.at[i].name);
        pcf_buf_puts(sql, ", ");
    }
    pcf_buf_printf(sql, "NULL AS " PCF_MEMBERS_MARK "from_%s, ", copy->name);
    for (size_t i = 0; i < wide->members.count; i++) {
        pcf_buf_sql_name(sql, wide->members.at[i]);
        pcf_buf_puts(sql, ", ");
    }
    pcf_buf_printf(sql, "NULL AS " PCF_MEMBERS_MARK "to_%s FROM %s)", copy->name, copy->name);
}

/* An index is only ever a help, so it is no error if the terms turn out not to fit the table. Its statistics keep
 * SQLite from searching by a column that has few distinct values. */
static int try_index(pcf_scratch *scratch, const stored_table *stored, const char *terms)
{
    char *key = pcf_arena_printf(&scratch->arena, "%zu %s(%s)", stored->columns.count, stored->name, terms);
    if (!key)
        return SQLITE_NOMEM;
    const int *known = pcf_namemap_get(&scratch->indexed, key);
    if (known)
        return *known;
    size_t number = scratch->indexed.count;
    int *code = PCF_NEW(&scratch->arena, int);
    if (!code || !pcf_namemap_put(&scratch->indexed, key, code))
        return SQLITE_NOMEM;
    pcf_buf sql = {0};
    pcf_buf_printf(&sql, "CREATE INDEX pcf_index_%zu ON ", number);
    pcf_buf_sql_name(&sql, stored->name);
    pcf_buf_printf(&sql, "(%s); ANALYZE pcf_index_%zu", terms, number);
    *code = sql.failed ? SQLITE_NOMEM : pcf_scratch_execute(scratch, pcf_buf_text(&sql));
    pcf_buf_free(&sql);
    return *code;
}

pcf_status pcf_store_index(const pcf_statement *statement, const pcf_entity *entity, pcf_lookups lookups,
                           pcf_diags *diags)
{
    pcf_scratch *scratch = statement->scratch;
    const pcf_wide_input *wide = pcf_statement_wide_input(statement, entity);
    const stored_table *stored = wide ? wide->copy : pcf_name_find(&scratch->stored, entity->name);
    if (!stored)
        return pcf_nomem(diags);
    pcf_namemap seen = {0};
    pcf_buf together = {0};
    size_t terms = 0;
    int code = SQLITE_OK;
    for (size_t i = 0; i < lookups.count && !pcf_scratch_is_broken(code); i++) {
        pcf_lookup *lookup = &lookups.at[i];
        const char *term = lookup->sql + strspn(lookup->sql, " ");
        if (!pcf_table_column(&entity->table, lookup->column) || pcf_namemap_get(&seen, term))
            continue;
        code = pcf_namemap_put(&seen, term, lookup) ? try_index(scratch, stored, term) : SQLITE_NOMEM;
        if (code == SQLITE_OK && lookup->by_equality && terms < MAX_INDEX_COLUMNS)
            pcf_buf_printf(&together, "%s%s", terms++ ? ", " : "", term);
    }
    if (terms > 1 && !pcf_scratch_is_broken(code))
        code = together.failed ? SQLITE_NOMEM : try_index(scratch, stored, pcf_buf_text(&together));
    pcf_namemap_free(&seen);
    pcf_buf_free(&together);
    return pcf_scratch_is_broken(code) ? pcf_scratch_broken(code, diags) : PCF_OK;
}
