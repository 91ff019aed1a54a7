/* A server's tables, their names and their keys. What a connector says is only ever compared with the catalogue, and
 * SQL is made from the catalogue's own names. */
#include "source/formats/server/catalogue.h"

#include <assert.h>

#include "base/text.h"
#include "source/names.h"

static bool keep(const char **text, pcf_server *server)
{
    return !*text || (*text = pcf_arena_strdup(&server->arena, *text)) != NULL;
}

pcf_status pcf_server_add_table(pcf_server *server, pcf_server_table table, pcf_diags *diags)
{
    bool added =
        keep(&table.schema, server) && keep(&table.name, server) && PCF_PUSH(&server->arena, server->tables, table);
    return added ? PCF_OK : pcf_nomem(diags);
}

pcf_status pcf_server_add_key_part(pcf_server *server, pcf_server_key_part part, pcf_diags *diags)
{
    bool added = keep(&part.column, server) && keep(&part.target_schema, server) && keep(&part.target_table, server) &&
                 keep(&part.target_column, server) && PCF_PUSH(&server->arena, server->key_parts, part);
    return added ? PCF_OK : pcf_nomem(diags);
}

/* Spelling. */

/* `quote` opens the name, and may be "". */
static void add_name(pcf_buf *out, const char *name, const char *quote)
{
    const char *close = quote[0] == '[' ? "]" : quote;
    pcf_buf_puts(out, quote);
    for (const char *c = name; *c; c++) {
        pcf_buf_puts(out, *c == close[0] ? close : "");
        pcf_buf_putc(out, *c);
    }
    pcf_buf_puts(out, close);
}

/* Without the schema if `schema_quote` is NULL. */
static void add_table(pcf_buf *out, const pcf_server_table *table, const char *schema_quote, const char *quote)
{
    if (table->schema && schema_quote) {
        add_name(out, table->schema, schema_quote);
        pcf_buf_putc(out, '.');
    }
    add_name(out, table->name, quote);
}

void pcf_server_quote_table(pcf_buf *out, const pcf_server *server, const pcf_server_table *table)
{
    add_table(out, table, server->quote, server->quote);
}

static const char *needed_quote(const char *name)
{
    return name && strpbrk(name, ".\"") ? "\"" : "";
}

static bool name_table(pcf_server *server, pcf_server_table *table, const pcf_namemap *shared)
{
    pcf_buf name = {0};
    bool is_bare = !table->needs_schema && !pcf_namemap_get(shared, table->name);
    add_table(&name, table, is_bare ? NULL : needed_quote(table->schema), needed_quote(table->name));
    table->listed = pcf_arena_take(&server->arena, &name);
    return table->listed && (table->is_unlisted || PCF_PUSH(&server->arena, server->listed, table->listed));
}

bool pcf_catalogue_name_tables(pcf_server *server)
{
    pcf_namemap seen = {.with_case = true};
    pcf_namemap shared = {.with_case = true};
    bool named = true;
    for (size_t i = 0; named && i < server->tables.count; i++) {
        pcf_server_table *table = &server->tables.at[i];
        if (!table->needs_schema)
            named = pcf_namemap_put(pcf_namemap_get(&seen, table->name) ? &shared : &seen, table->name, table);
    }
    for (size_t i = 0; named && i < server->tables.count; i++)
        named = name_table(server, &server->tables.at[i], &shared);
    pcf_namemap_free(&seen);
    pcf_namemap_free(&shared);
    return named;
}

/* Finding. */

typedef enum match { NO_MATCH, IN_OTHER_SCHEMA, BUT_FOR_CASE, EXACT } match;

typedef struct search {
    const char *from;
    pcf_buf folded_from, spelling, folded;
} search;

static match match_spelling(search *s, const pcf_server_table *table, const char *schema_quote, const char *quote)
{
    pcf_buf_clear(&s->spelling);
    add_table(&s->spelling, table, schema_quote, quote);
    const char *spelling = pcf_buf_text(&s->spelling);
    if (!pcf_same_name(pcf_name_fold(&s->folded, spelling, s->spelling.size), pcf_buf_text(&s->folded_from)))
        return NO_MATCH;
    if (!schema_quote && table->needs_schema)
        return table->is_unlisted ? NO_MATCH : IN_OTHER_SCHEMA;
    return strcmp(spelling, s->from) == 0 ? EXACT : BUT_FOR_CASE;
}

static match match_table(search *s, const pcf_server_table *table)
{
    static const char *const quotes[] = {NULL, "", "\"", "["};
    match best = NO_MATCH;
    for (size_t schema = 0; schema < PCF_COUNT(quotes); schema++) {
        for (size_t name = 1; name < PCF_COUNT(quotes); name++) {
            match found = match_spelling(s, table, quotes[schema], quotes[name]);
            best = found > best ? found : best;
        }
    }
    return best;
}

static const pcf_server_table *listed_as(const pcf_server *server, const char *name)
{
    for (size_t i = 0; i < server->tables.count; i++)
        if (strcmp(server->tables.at[i].listed, name) == 0)
            return &server->tables.at[i];
    return NULL;
}

/* A schema that the user may not use is not searched either, so such a table must not pass for missing. */
static pcf_status report_doubt(const pcf_server *server, const char *from, const pcf_server_table *const found[2],
                               pcf_diags *diags)
{
    const pcf_place place = {.file = server->connection->shown, .entity = server->entity};
    if (found[1])
        pcf_error(diags, PCF_DIAG_DATABASE_WHICH_TABLE, &place, "'%s' could be %s or %s", from, found[0]->listed,
                  found[1]->listed);
    else
        pcf_error(diags, PCF_DIAG_DATABASE_WHICH_TABLE, &place,
                  "'%s' was not found in the database user's default schemas, but there is %s", from, found[0]->listed);
    pcf_hint(diags, "set the entity's 'from' to the table's schema and exact name, for example from: %s",
             found[0]->listed);
    return PCF_ERR_SOURCE;
}

pcf_status pcf_catalogue_find(const pcf_server_table **out, const pcf_server *server, const char *from,
                              pcf_diags *diags)
{
    *out = listed_as(server, from);
    if (*out)
        return PCF_OK;
    search s = {from};
    match best = NO_MATCH;
    const pcf_server_table *found[2] = {NULL, NULL};
    pcf_name_fold(&s.folded_from, from, strlen(from));
    for (size_t i = 0; i < server->tables.count; i++) {
        match quality = match_table(&s, &server->tables.at[i]);
        if (quality == NO_MATCH || quality < best)
            continue;
        found[1] = NULL;
        found[quality == best] = &server->tables.at[i];
        best = quality;
    }
    bool failed = s.folded_from.failed || s.spelling.failed || s.folded.failed;
    pcf_buf_free(&s.folded_from);
    pcf_buf_free(&s.spelling);
    pcf_buf_free(&s.folded);
    if (failed)
        return pcf_nomem(diags);
    if (found[0] && (found[1] || best == IN_OTHER_SCHEMA))
        return report_doubt(server, from, found, diags);
    *out = found[0];
    return PCF_OK;
}

/* Keys. */

static const char *target_of(const pcf_server *server, const pcf_server_key_part *part)
{
    for (size_t i = 0; i < server->tables.count; i++) {
        const pcf_server_table *table = &server->tables.at[i];
        if (strcmp(table->name, part->target_table) == 0 &&
            (!table->schema || !part->target_schema || strcmp(table->schema, part->target_schema) == 0))
            return table->is_unlisted ? NULL : table->listed;
    }
    return NULL;
}

static bool add_key_part(pcf_declared_keys *keys, pcf_server *server, const pcf_server_key_part *part)
{
    pcf_arena *arena = &server->arena;
    if (!part->target_table)
        return PCF_PUSH(arena, keys->primary_key, part->column);
    const char *target = target_of(server, part);
    if (!target)
        return true;
    if ((part->is_first || keys->references.count == 0) &&
        !PCF_PUSH(arena, keys->references, (pcf_declared_reference){.target = target}))
        return false;
    pcf_declared_reference *reference = &keys->references.at[keys->references.count - 1];
    return PCF_PUSH(arena, reference->columns, part->column) &&
           PCF_PUSH(arena, reference->target_columns, part->target_column);
}

pcf_status pcf_server_declared_keys(pcf_declared_keys *out, void *reader, const char *from, pcf_diags *diags)
{
    pcf_server *server = reader;
    const pcf_server_table *table = listed_as(server, from);
    assert(table && server->link);
    *out = (pcf_declared_keys){.schema = table->schema, .name = table->name};
    server->key_parts = (__typeof__(server->key_parts)){0};
    PCF_TRY(server->driver->list_keys(server, table, diags));
    for (size_t i = 0; i < server->key_parts.count; i++)
        if (!add_key_part(out, server, &server->key_parts.at[i]))
            return pcf_nomem(diags);
    return PCF_OK;
}
