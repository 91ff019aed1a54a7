#include "source/formats/server/odbc/link.h"

#include <limits.h>
#include <odbcinst.h>
#include <stdlib.h>

#include "base/read/passwords.h"
#include "base/text.h"
#include "source/table.h"

/* Tasks. */

static pcf_status report_refusal(pcf_server *server, pcf_odbc_calls *calls, const char *said, pcf_diags *diags)
{
    pcf_odbc *link = server->link;
    memcpy(link->refusal, calls->state[0] ? calls->state : "HY000", sizeof link->refusal);
    if (!calls->reading)
        return pcf_server_fail(server, PCF_DIAG_DATABASE_REFUSED, "the query failed", said, diags);
    const char *what = pcf_arena_printf(&server->arena, "cannot read the column '%s'", calls->reading);
    if (!what)
        return pcf_nomem(diags);
    pcf_server_fail(server, PCF_DIAG_DATABASE_REFUSED, what, said, diags);
    pcf_hint(diags, "give the entity a 'select' that casts the column to text, or that does not include the column");
    return PCF_ERR_SOURCE;
}

static pcf_status report_no_login(const pcf_server *server, const char *state, const char *said, pcf_diags *diags)
{
    pcf_server_fail(server, PCF_DIAG_DATABASE_CONNECT, "cannot connect", said, diags);
    if (strcmp(state, "IM002") == 0 || strstr(said, "Can't open lib"))
        pcf_hint(diags, "install the database's ODBC driver, then add the driver to odbcinst.ini and the DSN to "
                        "odbc.ini ('odbcinst -j' shows where these files are)");
    return PCF_ERR_SOURCE;
}

static pcf_status report_fault(pcf_server *server, pcf_odbc_calls *calls, pcf_diags *diags)
{
    pcf_odbc *link = server->link;
    const char *said = pcf_buf_text(&calls->said);
    if (calls->fault == PCF_ODBC_NO_MEMORY)
        return pcf_nomem(diags);
    if (!calls->is_connected)
        return report_no_login(server, calls->state, said, diags);
    if (calls->fault == PCF_ODBC_REFUSED)
        return report_refusal(server, calls, said, diags);
    if (calls->fault == PCF_ODBC_TOO_LARGE) {
        pcf_error(
            diags, PCF_DIAG_SOURCE_LIMIT,
            &(pcf_place){.file = server->connection->shown, .entity = server->entity, .attribute = calls->reading},
            "a value is larger than the maximum of %d MiB", PCF_MAX_CELL_SIZE >> 20);
        pcf_hint(diags, "shorten the value, or read the table with a query that does not select this column");
        return PCF_ERR_SOURCE;
    }
    link->is_broken = true;
    pcf_server_fail(server, PCF_DIAG_DATABASE_LOST, "the connection or its snapshot was lost", said, diags);
    pcf_hint(diags, "run the job again");
    return PCF_ERR_SOURCE;
}

static pcf_status perform(pcf_server *server, pcf_odbc_task task, pcf_diags *diags)
{
    pcf_odbc *link = server->link;
    pcf_odbc_wait outcome =
        pcf_odbc_thread_run(link->thread, task, server->connection->host, pcf_server_timeout(server));
    if (outcome != PCF_ODBC_ENDED) {
        link->is_broken = true;
        return outcome == PCF_ODBC_SILENT ? pcf_server_timed_out(server, diags) : PCF_ERR_CANCELLED;
    }
    pcf_odbc_calls *calls = pcf_odbc_thread_calls(link->thread);
    return calls->fault == PCF_ODBC_NO_FAULT ? PCF_OK : report_fault(server, calls, diags);
}

/* Requests. */

static void replace_text(pcf_buf *buf, const char *text)
{
    pcf_buf_clear(buf);
    pcf_buf_puts(buf, text ? text : "");
}

pcf_status pcf_odbc_ask(pcf_server *server, pcf_odbc_request request, pcf_diags *diags)
{
    pcf_odbc *link = server->link;
    link->refusal[0] = '\0';
    if (link->is_broken)
        return pcf_server_fail(server, PCF_DIAG_DATABASE_LOST,
                               "the rows were not read, because the database snapshot has ended", NULL, diags);
    pcf_odbc_calls *calls = pcf_odbc_thread_calls(link->thread);
    replace_text(&calls->text, request.text);
    replace_text(&calls->schema, request.schema);
    PCF_TRY(perform(server, request.task, diags));
    size_t width = calls->column_count;
    if (request.take_columns)
        PCF_TRY(request.take_columns(request.arg, calls->columns, width, diags));
    while (calls->has_more) {
        PCF_TRY(perform(server, PCF_ODBC_FETCH, diags));
        const pcf_value *values = (const void *)calls->values.data;
        for (size_t at = 0; request.take_row && at < calls->values.size / sizeof *values; at += width)
            PCF_TRY(request.take_row(request.arg, values + at, width, diags));
    }
    return PCF_OK;
}

pcf_status pcf_odbc_try(bool *done, pcf_server *server, pcf_odbc_request request, pcf_diags *diags)
{
    const pcf_odbc *link = server->link;
    pcf_diags *faults = pcf_diags_new();
    if (!faults)
        return pcf_nomem(diags);
    pcf_status status = pcf_odbc_ask(server, request, faults);
    bool is_refused = status == PCF_ERR_SOURCE && link->refusal[0];
    if (!is_refused)
        pcf_diags_merge(diags, faults);
    pcf_diags_free(faults);
    *done = status == PCF_OK;
    return is_refused ? PCF_OK : status;
}

static pcf_status take_number(void *out, const pcf_value *values, size_t count, pcf_diags *diags)
{
    (void)count, (void)diags;
    if (values[0].type == PCF_INT)
        *(int64_t *)out = values[0].integer;
    return PCF_OK;
}

pcf_odbc_request pcf_odbc_sql_number(int64_t *out, const char *sql)
{
    return (pcf_odbc_request){PCF_ODBC_EXECUTE, sql, .take_row = take_number, .arg = out};
}

/* Connecting. */

/* What the connection string says; or else its DSN, which is read into `room`. "" if neither does. */
static const char *setting_of(char room[PATH_MAX], const pcf_odbc_attributes *attributes, const char *key)
{
    const char *given = pcf_odbc_attribute_value(attributes, key);
    const char *dsn = pcf_odbc_attribute_value(attributes, "DSN");
    room[0] = '\0';
    if (!given && dsn)
        SQLGetPrivateProfileString(dsn, key, "", room, PATH_MAX, "odbc.ini");
    return given ? given : room;
}

static const pcf_odbc_library *find_library(const pcf_odbc_attributes *attributes)
{
    char room[PATH_MAX];
    char file[PATH_MAX] = "";
    const char *driver = setting_of(room, attributes, "Driver");
    if (driver[0])
        SQLGetPrivateProfileString(driver, "Driver64", "", file, sizeof file, "odbcinst.ini");
    if (driver[0] && !file[0])
        SQLGetPrivateProfileString(driver, "Driver", "", file, sizeof file, "odbcinst.ini");
    return pcf_odbc_library_of(file[0] ? file : driver);
}

/* A driver may repeat a password as it was sent or as it was meant, and may have it from the DSN. */
static bool hide_passwords(pcf_server *server, const pcf_odbc_attributes *attributes, const char *sent)
{
    static const char *const keys[] = {"PWD", "Password"};
    bool hidden = true;
    size_t size = 0;
    for (const char *at = sent; hidden && (at = pcf_odbc_find_secret(&size, sent, at)); at += size)
        hidden = pcf_server_add_secret(server, at, size);
    for (size_t i = 0; hidden && i < attributes->count; i++) {
        const pcf_odbc_attribute *attribute = &attributes->at[i];
        if (pcf_is_secret_name(attribute->key, strlen(attribute->key)))
            hidden = pcf_server_add_secret(server, attribute->value, strlen(attribute->value));
    }
    for (size_t i = 0; hidden && i < PCF_COUNT(keys); i++) {
        char room[PATH_MAX];
        const char *password = setting_of(room, attributes, keys[i]);
        hidden = pcf_server_add_secret(server, password, strlen(password));
    }
    return hidden;
}

/* The environment is the host's, so it is not for pcf to set. */
static pcf_status check_character_set(const pcf_server *server, const pcf_odbc_library *library, pcf_diags *diags)
{
    const char *language = getenv("NLS_LANG");
    if (!library->heeds_nls_lang || (language && strcasestr(language, "UTF8")))
        return PCF_OK;
    pcf_server_fail(server, PCF_DIAG_DATABASE_CONNECT,
                    "Oracle's driver would replace some letters with '?', because NLS_LANG is not set to UTF-8", NULL,
                    diags);
    pcf_hint(diags, "set the environment variable NLS_LANG=.AL32UTF8");
    return PCF_ERR_SOURCE;
}

pcf_status pcf_odbc_connect(pcf_server *server, pcf_diags *diags)
{
    pcf_odbc_attributes attributes;
    PCF_TRY(pcf_odbc_parse(&attributes, &server->arena, server->connection, diags));
    pcf_odbc *link = server->link = PCF_NEW(&server->arena, pcf_odbc);
    if (!link || !(link->thread = pcf_odbc_thread_start()))
        return pcf_nomem(diags);
    pcf_odbc_calls *calls = pcf_odbc_thread_calls(link->thread);
    calls->library = find_library(&attributes);
    PCF_TRY(check_character_set(server, calls->library, diags));
    calls->timeout = pcf_server_timeout(server);
    pcf_odbc_write(&calls->text, &attributes, calls->library->quoting, calls->library->settings);
    if (!hide_passwords(server, &attributes, pcf_buf_text(&calls->text)))
        return pcf_nomem(diags);
    PCF_TRY(perform(server, PCF_ODBC_CONNECT, diags));
    link->dbms = calls->dbms;
    server->quote = pcf_arena_strdup(&server->arena, calls->quote);
    return server->quote ? PCF_OK : pcf_nomem(diags);
}

void pcf_odbc_close(pcf_server *server)
{
    pcf_odbc *link = server->link;
    pcf_odbc_thread_end(link->thread);
    pcf_idmap_free(&link->nested_types);
}
