/* No name is ever given to a driver as a pattern. Some take any name for one, where `_` and `%` match more than
 * themselves, so each row that comes back is checked for the table that it is about. */
#include "source/formats/server/odbc/catalogue.h"

#include "base/number.h"
#include "base/text.h"
#include "source/formats/server/odbc/link.h"

typedef struct row {
    const pcf_value *values;
    size_t count;
} row;

/* Columns are numbered from 1, as in the standard. NULL if it is empty. */
static const char *text_at(row r, size_t number)
{
    const pcf_value *value = &r.values[number - 1];
    return number <= r.count && value->type == PCF_TEXT && value->size > 0 ? value->bytes : NULL;
}

static int64_t number_at(row r, size_t number)
{
    int64_t parsed = 0;
    const char *text = text_at(r, number);
    if (text)
        return pcf_parse_int(&parsed, text, strlen(text)) ? parsed : 0;
    return number <= r.count && r.values[number - 1].type != PCF_NULL ? r.values[number - 1].integer : 0;
}

/* Tables. */

static pcf_status take_listed_table(void *server, const pcf_value *values, size_t count, pcf_diags *diags)
{
    const row r = {values, count};
    pcf_server_table table = {text_at(r, 1), text_at(r, 2), number_at(r, 3) != 0, number_at(r, 4) != 0};
    return table.name ? pcf_server_add_table(server, table, diags) : PCF_OK;
}

static bool is_system_schema(const char *schema)
{
    static const char *const names[] = {
        "information_schema", "pg_catalog", "sys",    "system", "sysibm", "syscat", "sysstat", "sysibmadm",
        "systools",           "mdsys",      "ctxsys", "xdb",    "wmsys",  "exfsys", "olapsys", NULL};
    return pcf_name_in(schema, names);
}

static pcf_status take_standard_table(void *server, const pcf_value *values, size_t count, pcf_diags *diags)
{
    enum { SCHEMA = 2, NAME, TYPE };
    const row r = {values, count};
    const char *type = text_at(r, TYPE) ? text_at(r, TYPE) : "TABLE";
    bool is_system = strcasestr(type, "SYSTEM") || is_system_schema(text_at(r, SCHEMA));
    pcf_server_table table = {text_at(r, SCHEMA), text_at(r, NAME), is_system,
                              is_system || !(strcasestr(type, "TABLE") || strcasestr(type, "VIEW"))};
    return table.name ? pcf_server_add_table(server, table, diags) : PCF_OK;
}

pcf_status pcf_odbc_list_tables(pcf_server *server, const char *sql, pcf_diags *diags)
{
    bool listed = false;
    if (sql)
        PCF_TRY(pcf_odbc_try(&listed, server,
                             (pcf_odbc_request){PCF_ODBC_EXECUTE, sql, .take_row = take_listed_table, .arg = server},
                             diags));
    if (listed)
        return PCF_OK;
    server->tables = (__typeof__(server->tables)){0};
    return pcf_odbc_ask(server, (pcf_odbc_request){PCF_ODBC_TABLES, .take_row = take_standard_table, .arg = server},
                        diags);
}

/* Keys. */

typedef struct found_part {
    pcf_server_key_part part;
    const char *constraint; /* May be NULL. */
    int64_t position;
    bool is_added;
} found_part;

typedef struct key_search {
    pcf_server *server;
    const pcf_server_table *table;
    pcf_arena arena;
    PCF_LIST(found_part) parts;
} key_search;

static bool is_same(const char *a, const char *b)
{
    return a && b ? strcmp(a, b) == 0 : a == b;
}

/* A catalog, a schema and a name stand side by side, from the column `first` on. */
static const char *schema_at(const key_search *search, row r, size_t first)
{
    const pcf_odbc *link = search->server->link;
    return text_at(r, first + !link->dbms->schema_is_catalog);
}

static bool is_about_table(const key_search *search, row r, size_t first)
{
    const char *schema = schema_at(search, r, first);
    return is_same(text_at(r, first + 2), search->table->name) &&
           (!schema || !search->table->schema || is_same(schema, search->table->schema));
}

static pcf_status keep(key_search *search, found_part found, pcf_diags *diags)
{
    const char **const texts[] = {&found.part.column, &found.part.target_schema, &found.part.target_table,
                                  &found.part.target_column, &found.constraint};
    for (size_t i = 0; i < PCF_COUNT(texts); i++)
        if (*texts[i] && !(*texts[i] = pcf_arena_strdup(&search->arena, *texts[i])))
            return pcf_nomem(diags);
    return PCF_PUSH(&search->arena, search->parts, found) ? PCF_OK : pcf_nomem(diags);
}

static pcf_status take_key_part(void *search, const pcf_value *values, size_t count, pcf_diags *diags)
{
    enum { TABLE = 1, COLUMN = 4, POSITION };
    const row r = {values, count};
    if (!is_about_table(search, r, TABLE) || !text_at(r, COLUMN))
        return PCF_OK;
    return keep(search, (found_part){{text_at(r, COLUMN)}, NULL, number_at(r, POSITION)}, diags);
}

static pcf_status take_reference_part(void *search, const pcf_value *values, size_t count, pcf_diags *diags)
{
    enum { TARGET = 1, TARGET_TABLE = 3, TARGET_COLUMN, TABLE, COLUMN = 8, POSITION, CONSTRAINT = 12 };
    const row r = {values, count};
    pcf_server_key_part part = {text_at(r, COLUMN), false, schema_at(search, r, TARGET), text_at(r, TARGET_TABLE),
                                text_at(r, TARGET_COLUMN)};
    if (!is_about_table(search, r, TABLE) || !part.column || !part.target_table || !part.target_column)
        return PCF_OK;
    return keep(search, (found_part){part, text_at(r, CONSTRAINT), number_at(r, POSITION)}, diags);
}

/* Of the key or reference that `kin` is in, the part that comes next after that position; or NULL. */
static found_part *next_part(const key_search *search, const found_part *kin, int64_t after)
{
    found_part *next = NULL;
    for (size_t i = 0; i < search->parts.count; i++) {
        found_part *found = &search->parts.at[i];
        if (!found->is_added && found->position > after && (!next || found->position < next->position) &&
            is_same(found->constraint, kin->constraint) && is_same(found->part.target_table, kin->part.target_table) &&
            is_same(found->part.target_schema, kin->part.target_schema))
            next = found;
    }
    return next;
}

/* The standard sorts by target and position, which mixes the parts of two references to one table. Not every driver
 * counts positions from 1, or without gaps. */
static pcf_status add_in_order(const key_search *search, pcf_diags *diags)
{
    for (size_t i = 0; i < search->parts.count; i++) {
        found_part *first = search->parts.at[i].is_added ? NULL : next_part(search, &search->parts.at[i], INT64_MIN);
        for (found_part *next = first; next; next = next_part(search, first, next->position)) {
            next->part.is_first = next == first;
            next->is_added = true;
            PCF_TRY(pcf_server_add_key_part(search->server, next->part, diags));
        }
    }
    return PCF_OK;
}

static pcf_status search_keys(key_search *search, pcf_diags *diags)
{
    const pcf_server_table *table = search->table;
    const pcf_odbc_request requests[] = {
        {PCF_ODBC_KEY, table->name, table->schema, .take_row = take_key_part, .arg = search},
        {PCF_ODBC_REFERENCES, table->name, table->schema, .take_row = take_reference_part, .arg = search}};
    bool told = false;
    for (size_t i = 0; i < PCF_COUNT(requests); i++)
        PCF_TRY(pcf_odbc_try(&told, search->server, requests[i], diags));
    return add_in_order(search, diags);
}

pcf_status pcf_odbc_list_keys(pcf_server *server, const pcf_server_table *table, pcf_diags *diags)
{
    key_search search = {server, table};
    pcf_status status = search_keys(&search, diags);
    pcf_arena_free(&search.arena);
    return status;
}
