/* A reader of a database server: its life, its rows and its messages. */
#include "source/formats/server/server.h"

#include <stdlib.h>

#include "base/bytes.h"
#include "base/text.h"
#include "source/formats/server/catalogue.h"
#include "source/sink.h"

enum {
    DEFAULT_TIMEOUT_S = 600,
    SHORTEST_IN_WORD = 4 /* A shorter secret counts only as a whole word, or the gaps would show what it is. */
};

static pcf_place place_of(const pcf_server *server)
{
    return (pcf_place){.file = server->connection->shown, .entity = server->entity};
}

/* Secrets. */

void pcf_server_decode(pcf_buf *out, const char *text, size_t size)
{
    bool is_encoded = true;
    for (size_t at = 0; at < size; at++)
        is_encoded = is_encoded && (text[at] != '%' || pcf_percent_escape(text + at, size - at) > 0);
    if (is_encoded)
        pcf_percent_decode(out, text, size);
    else
        pcf_buf_add(out, text, size);
}

bool pcf_server_add_secret(pcf_server *server, const char *text, size_t size)
{
    const char *copy = pcf_arena_copy(&server->arena, text, size);
    return copy && PCF_PUSH(&server->arena, server->secrets, copy);
}

static bool list_secrets(pcf_server *server)
{
    const char *url = server->connection->url;
    pcf_buf decoded = {0};
    size_t size = 0;
    bool added = true;
    for (const char *at = url; added && (at = server->driver->find_secret(&size, url, at)); at += size) {
        pcf_buf_clear(&decoded);
        pcf_server_decode(&decoded, at, size);
        added = !decoded.failed && pcf_server_add_secret(server, at, size) &&
                pcf_server_add_secret(server, pcf_buf_text(&decoded), decoded.size);
    }
    pcf_buf_free(&decoded);
    return added;
}

/* The length of the longest secret that is at `at` in `text`. */
static size_t secret_length(const pcf_server *server, const char *text, const char *at)
{
    size_t longest = 0;
    for (size_t i = 0; i < server->secrets.count; i++) {
        size_t size = strlen(server->secrets.at[i]);
        if (size <= longest || strncmp(at, server->secrets.at[i], size) != 0)
            continue;
        if (size >= SHORTEST_IN_WORD || !((at > text && pcf_is_alnum(at[-1])) || pcf_is_alnum(at[size])))
            longest = size;
    }
    return longest;
}

/* Messages. */

static void quote(pcf_buf *out, const pcf_server *server, const char *said)
{
    bool follows_gap = false;
    for (const char *at = said; *at;) {
        size_t secret = secret_length(server, said, at);
        bool is_gap = secret == 0 && strchr(" \t\r\n", *at);
        if (!is_gap && follows_gap && out->size > 0)
            pcf_buf_putc(out, ' ');
        if (!is_gap)
            pcf_buf_add(out, secret ? "***" : at, secret ? 3 : 1);
        follows_gap = is_gap;
        at += secret ? secret : 1;
    }
}

pcf_status pcf_server_fail(const pcf_server *server, pcf_diag_code code, const char *what, const char *said,
                           pcf_diags *diags)
{
    pcf_buf quoted = {0};
    pcf_place place = place_of(server);
    quote(&quoted, server, said ? said : "");
    pcf_error(diags, code, &place, "%s%s%s", what, quoted.size > 0 ? ": " : "", pcf_buf_text(&quoted));
    pcf_buf_free(&quoted);
    return PCF_ERR_SOURCE;
}

double pcf_server_timeout(const pcf_server *server)
{
    double timeout = server->connection->settings->timeout;
    return timeout > 0 ? timeout : DEFAULT_TIMEOUT_S;
}

pcf_status pcf_server_timed_out(const pcf_server *server, pcf_diags *diags)
{
    pcf_place place = place_of(server);
    pcf_error(diags, PCF_DIAG_DATABASE_TIMEOUT, &place, "timed out: the server sent nothing for %g seconds",
              pcf_server_timeout(server));
    pcf_hint(diags, "increase the loader's 'timeout' if the query is slow, or else check for a lock on the table or a "
                    "network problem");
    return PCF_ERR_SOURCE;
}

pcf_status pcf_server_unavailable(const pcf_source_address *connection, const char *library, const char *package,
                                  const char *feature, pcf_diags *diags)
{
    pcf_error(diags, PCF_DIAG_DATABASE_UNAVAILABLE, &(pcf_place){.file = connection->shown},
              "this pcf was built without %s", library);
    pcf_hint(diags, "install %s and build pcf again with -D%s=enabled (tools/quickstart does both)", package, feature);
    return PCF_ERR_SOURCE;
}

/* Rows. */

pcf_status pcf_server_column(pcf_server *server, pcf_sink *sink, size_t index, const char *name, pcf_diags *diags)
{
    size_t attribute = 0;
    PCF_TRY(pcf_sink_attribute(&attribute, sink, name, strlen(name), diags));
    if (attribute == index)
        return PCF_OK;
    pcf_place place = place_of(server);
    place.attribute = name;
    pcf_error(diags, PCF_DIAG_REPEATED_ATTRIBUTE, &place,
              "two columns have this name (upper and lower case and outer spaces are ignored)");
    pcf_hint(diags, "give the entity a 'select' that renames one of the columns with AS");
    return PCF_ERR_SOURCE;
}

pcf_status pcf_server_row(pcf_server *server, pcf_sink *sink, const pcf_value *values, size_t count, pcf_diags *diags)
{
    int64_t number = sink->table.row_count + 1;
    for (size_t i = 0; i < count; i++) {
        if (values[i].type != PCF_TEXT || pcf_utf8_valid_prefix(values[i].bytes, values[i].size) == values[i].size)
            continue;
        pcf_place place = place_of(server);
        place.row = number;
        place.attribute = sink->table.attributes.at[i]->name;
        pcf_error(diags, PCF_DIAG_BAD_ENCODING, &place, "the text is not UTF-8");
        pcf_hint(diags, "fix the value, or give the entity a 'select' that converts the column or does not include it");
        return PCF_ERR_SOURCE;
    }
    return pcf_sink_record(sink, number, values, count, diags);
}

/* The reader. */

pcf_status pcf_server_open(void **reader, const pcf_driver *driver, const pcf_source_address *connection,
                           pcf_diags *diags)
{
    *reader = NULL;
    pcf_server *server = calloc(1, sizeof *server);
    if (!server)
        return pcf_nomem(diags);
    *server = (pcf_server){.driver = driver, .connection = connection, .quote = "\""};
    pcf_status status = list_secrets(server) ? driver->connect(server, diags) : pcf_nomem(diags);
    if (status == PCF_OK && !pcf_catalogue_name_tables(server))
        status = pcf_nomem(diags);
    if (status == PCF_OK)
        *reader = server;
    else
        pcf_server_close(server);
    return status;
}

const char *pcf_server_table_name(void *reader, size_t index)
{
    const pcf_server *server = reader;
    return index < server->listed.count ? server->listed.at[index] : NULL;
}

static pcf_status run(pcf_server *server, const char *sql, const pcf_server_table *table, pcf_sink *sink,
                      pcf_diags *diags)
{
    if (!server->link)
        return pcf_server_fail(server, PCF_DIAG_DATABASE_LOST, "the database snapshot has ended", NULL, diags);
    return server->driver->read(server, sql, table, sink, diags);
}

static pcf_status read_table(bool *found, pcf_server *server, const char *from, pcf_sink *sink, pcf_diags *diags)
{
    const pcf_server_table *table = NULL;
    PCF_TRY(pcf_catalogue_find(&table, server, from, diags));
    *found = table != NULL;
    if (!table)
        return PCF_OK;
    pcf_buf sql = {0};
    pcf_buf_puts(&sql, "SELECT * FROM ");
    pcf_server_quote_table(&sql, server, table);
    pcf_status status = sql.failed ? pcf_nomem(diags) : run(server, pcf_buf_text(&sql), table, sink, diags);
    pcf_buf_free(&sql);
    return status;
}

pcf_status pcf_server_read(bool *found, void *reader, const char *from, pcf_sink *sink, pcf_diags *diags)
{
    pcf_server *server = reader;
    const pcf_entity_settings *rules = sink->rules;
    /* That is the first table of several that differ only in letter case; the name as written shows the doubt. */
    (void)from;
    *found = true;
    server->entity = sink->entity;
    pcf_status status = rules->select
                            ? run(server, rules->select, NULL, sink, diags)
                            : read_table(found, server, rules->from ? rules->from : sink->entity, sink, diags);
    server->entity = NULL;
    return status;
}

void pcf_server_unlock(void *reader)
{
    pcf_server *server = reader;
    if (server->link)
        server->driver->disconnect(server);
    server->link = NULL;
}

void pcf_server_close(void *reader)
{
    pcf_server *server = reader;
    pcf_server_unlock(server);
    pcf_arena_free(&server->arena);
    free(server);
}
