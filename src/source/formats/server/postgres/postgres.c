/* The PostgreSQL format: its snapshot and its catalogue. */
#include "source/formats/server/postgres/url.h"
#include "source/formats/server/server.h"

#ifdef PCF_HAVE_POSTGRESQL

#include "base/number.h"
#include "source/formats/server/postgres/link.h"
#include "source/formats/server/postgres/rows.h"

static const char keys[] =
    "SELECT a.attname, part.number = 1, tn.nspname, t.relname, ta.attname FROM pg_catalog.pg_constraint k "
    "JOIN pg_catalog.pg_class c ON c.oid = k.conrelid JOIN pg_catalog.pg_namespace n ON n.oid = c.relnamespace "
    "CROSS JOIN pg_catalog.generate_subscripts(k.conkey, 1) AS part(number) "
    "JOIN pg_catalog.pg_attribute a ON a.attrelid = c.oid AND a.attnum = k.conkey[part.number] "
    "LEFT JOIN pg_catalog.pg_class t ON t.oid = k.confrelid "
    "LEFT JOIN pg_catalog.pg_namespace tn ON tn.oid = t.relnamespace "
    "LEFT JOIN pg_catalog.pg_attribute ta ON ta.attrelid = t.oid AND ta.attnum = k.confkey[part.number] "
    "WHERE n.nspname = $1 AND c.relname = $2 AND k.contype IN ('p', 'f') ORDER BY k.conkey, k.oid, part.number";

static const char *text_at(const PGresult *result, int column)
{
    return PQgetisnull(result, 0, column) ? NULL : PQgetvalue(result, 0, column);
}

static bool truth_at(const PGresult *result, int column)
{
    return PQgetvalue(result, 0, column)[0] == 't';
}

static pcf_status take_table(void *server, const PGresult *result, pcf_diags *diags)
{
    if (PQntuples(result) == 0)
        return PCF_OK;
    pcf_server_table table = {text_at(result, 0), text_at(result, 1), truth_at(result, 2), truth_at(result, 3)};
    return pcf_server_add_table(server, table, diags);
}

static pcf_status take_nested_type(void *arg, const PGresult *result, pcf_diags *diags)
{
    pcf_postgres *link = arg;
    int64_t oid = 0;
    if (PQntuples(result) == 0 || !pcf_parse_int(&oid, PQgetvalue(result, 0, 0), (size_t)PQgetlength(result, 0, 0)))
        return PCF_OK;
    return pcf_idmap_put(&link->nested_types, oid, 1) ? PCF_OK : pcf_nomem(diags);
}

static pcf_status take_key_part(void *server, const PGresult *result, pcf_diags *diags)
{
    if (PQntuples(result) == 0)
        return PCF_OK;
    pcf_server_key_part part = {text_at(result, 0), truth_at(result, 1), text_at(result, 2), text_at(result, 3),
                                text_at(result, 4)};
    return pcf_server_add_key_part(server, part, diags);
}

static pcf_status begin(pcf_server *server, pcf_diags *diags)
{
    PCF_TRY(pcf_postgres_connect(server, diags));
    const pcf_postgres_statement steps[] = {{"BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY"},
                                            {pcf_postgres_settings},
                                            {pcf_postgres_tables, .visit = take_table, .arg = server},
                                            {pcf_postgres_nested_types, .visit = take_nested_type, .arg = server->link},
                                            {"SAVEPOINT " PCF_POSTGRES_SAVEPOINT}};
    for (size_t i = 0; i < PCF_COUNT(steps); i++)
        PCF_TRY(pcf_postgres_run(server, steps[i], diags));
    return PCF_OK;
}

static pcf_status list_keys(pcf_server *server, const pcf_server_table *table, pcf_diags *diags)
{
    return pcf_postgres_run(server, (pcf_postgres_statement){keys, {table->schema, table->name}, take_key_part, server},
                            diags);
}

static pcf_status open_postgresql(void **reader, const pcf_source_address *connection, pcf_diags *diags)
{
    static const pcf_driver driver = {.find_secret = pcf_postgres_find_secret,
                                      .connect = begin,
                                      .read = pcf_postgres_read,
                                      .list_keys = list_keys,
                                      .disconnect = pcf_postgres_disconnect};
    return pcf_server_open(reader, &driver, connection, diags);
}

#else

static pcf_status open_postgresql(void **reader, const pcf_source_address *connection, pcf_diags *diags)
{
    *reader = NULL;
    return pcf_server_unavailable(connection, "libpq, so it cannot read PostgreSQL", "libpq-dev", "postgresql", diags);
}

#endif

const pcf_format pcf_format_postgresql = {.name = "postgresql",
                                          .schemes = {"postgresql://", "postgres://"},
                                          .find_secret = pcf_postgres_find_secret,
                                          .open = open_postgresql,
                                          PCF_SERVER_FORMAT};
