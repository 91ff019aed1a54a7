/* Connecting to PostgreSQL, waiting for it, and stopping it. */
#include "source/formats/server/postgres/link.h"

#include <poll.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "base/date.h"
#include "base/number.h"
#include "source/formats/server/postgres/url.h"
#include "source/table.h"

enum { WAIT_MS = 100, CANCEL_SECONDS = 2, MESSAGE_SIZE = 1024 };

static PGconn *conn_of(const pcf_server *server)
{
    return ((const pcf_postgres *)server->link)->conn;
}

static void hang_up(pcf_server *server)
{
    pcf_postgres *link = server->link;
    PQfinish(link->conn);
    link->conn = NULL;
}

void pcf_postgres_disconnect(pcf_server *server)
{
    pcf_postgres *link = server->link;
    hang_up(server);
    pcf_idmap_free(&link->nested_types);
    free(link);
}

/* Waiting. */

/* PCF_ERR_SOURCE, with nothing reported, if `limit` seconds pass first. */
static pcf_status await(const pcf_server *server, short events, double limit)
{
    struct pollfd socket = {.fd = PQsocket(conn_of(server)), .events = events};
    for (double start = pcf_clock_seconds(); pcf_clock_seconds() - start < limit;) {
        PCF_TRY(pcf_host_tick(server->connection->host, 0));
        if (socket.fd < 0 || poll(&socket, 1, WAIT_MS) > 0)
            return PCF_OK;
    }
    return PCF_ERR_SOURCE;
}

/* Connecting. */

static void ignore_notice(void *arg, const char *message)
{
    (void)arg, (void)message;
}

static pcf_status bad_url(const pcf_server *server, const char *why, pcf_diags *diags)
{
    pcf_server_fail(server, PCF_DIAG_DATABASE_BAD_URL, "the URL is not valid", why, diags);
    pcf_hint(diags, "write postgresql://USER:${PASSWORD}@HOST:PORT/DATABASE, with %%40 for an @ in a name");
    return PCF_ERR_SOURCE;
}

static pcf_status check_url(const pcf_server *server, const char *url, pcf_diags *diags)
{
    char *why = NULL;
    PQconninfoOption *options = PQconninfoParse(url, &why);
    pcf_status status = options ? PCF_OK : why ? bad_url(server, why, diags) : pcf_nomem(diags);
    PQconninfoFree(options);
    PQfreemem(why);
    return status;
}

static pcf_status start(pcf_server *server, pcf_postgres_login *login, pcf_diags *diags)
{
    static const char *const names[] = {
        "dbname", "password", "sslpassword", "client_encoding", "fallback_application_name", NULL};
    pcf_postgres *link = server->link;
    if (!pcf_postgres_login_read(login, server->connection->url))
        return bad_url(server, "the port is not a number, or there is a password but no host", diags);
    const char *values[] = {pcf_buf_text(&login->url),
                            pcf_buf_text(&login->password),
                            pcf_buf_text(&login->key_password),
                            "UTF8",
                            "pcf",
                            NULL};
    if (login->url.failed || login->password.failed || login->key_password.failed)
        return pcf_nomem(diags);
    PCF_TRY(check_url(server, values[0], diags));
    link->conn = PQconnectStartParams(names, values, true);
    if (!link->conn)
        return pcf_nomem(diags);
    PQsetNoticeProcessor(link->conn, ignore_notice, NULL);
    return PCF_OK;
}

/* libpq heeds its `connect_timeout` only when it does the waiting. 0 if there is none. */
static double connect_timeout(PGconn *conn)
{
    double limit = 0;
    PQconninfoOption *options = PQconninfo(conn);
    for (const PQconninfoOption *option = options; option && option->keyword; option++)
        if (option->val && strcmp(option->keyword, "connect_timeout") == 0 &&
            !pcf_parse_real(&limit, option->val, strlen(option->val)))
            limit = 0;
    PQconninfoFree(options);
    return limit;
}

static pcf_status cannot_connect(const pcf_server *server, const char *why, pcf_diags *diags)
{
    pcf_server_fail(server, PCF_DIAG_DATABASE_CONNECT, "cannot connect", why, diags);
    pcf_hint(diags, "check the host, port, database, user and password in the URL");
    return PCF_ERR_SOURCE;
}

static pcf_status finish_connecting(pcf_server *server, pcf_diags *diags)
{
    PGconn *conn = conn_of(server);
    double own = connect_timeout(conn);
    bool has_own = own > 0 && own < pcf_server_timeout(server);
    PostgresPollingStatusType step = PQstatus(conn) == CONNECTION_BAD ? PGRES_POLLING_FAILED : PGRES_POLLING_WRITING;
    for (; step != PGRES_POLLING_OK; step = PQconnectPoll(conn)) {
        if (step == PGRES_POLLING_FAILED)
            return cannot_connect(server, PQerrorMessage(conn), diags);
        pcf_status status =
            await(server, step == PGRES_POLLING_READING ? POLLIN : POLLOUT, has_own ? own : pcf_server_timeout(server));
        if (status == PCF_ERR_SOURCE)
            return has_own ? cannot_connect(server, "timed out after connect_timeout", diags)
                           : pcf_server_timed_out(server, diags);
        PCF_TRY(status);
    }
    return PCF_OK;
}

pcf_status pcf_postgres_connect(pcf_server *server, pcf_diags *diags)
{
    server->link = calloc(1, sizeof(pcf_postgres));
    if (!server->link)
        return pcf_nomem(diags);
    pcf_postgres_login login = {0};
    pcf_status status = start(server, &login, diags);
    pcf_postgres_login_free(&login);
    return status == PCF_OK ? finish_connecting(server, diags) : status;
}

/* Stopping. */

static void *send_cancel(void *request)
{
    char ignored[MESSAGE_SIZE];
    PQcancel(request, ignored, sizeof ignored);
    PQfreeCancel(request);
    return NULL;
}

/* The request needs a connection of its own, for which libpq waits without limit: hence the thread. False if the server
 * has not taken it yet. */
static bool cancel(const pcf_server *server)
{
    pthread_t thread;
    struct timespec limit = {0};
    PGcancel *request = PQgetCancel(conn_of(server));
    if (!request || pthread_create(&thread, NULL, send_cancel, request) != 0) {
        PQfreeCancel(request);
        return false;
    }
    clock_gettime(CLOCK_REALTIME, &limit);
    limit.tv_sec += CANCEL_SECONDS;
    bool is_taken = pthread_timedjoin_np(thread, NULL, &limit) == 0;
    if (!is_taken)
        pthread_detach(thread);
    return is_taken;
}

/* Statements. */

static pcf_status lose(pcf_server *server, const char *why, pcf_diags *diags)
{
    pcf_server_fail(server, PCF_DIAG_DATABASE_LOST, "the connection was lost", why, diags);
    pcf_hint(diags, "run the job again");
    hang_up(server);
    return PCF_ERR_SOURCE;
}

static pcf_status report(pcf_server *server, const PGresult *result, pcf_diags *diags)
{
    pcf_postgres *link = server->link;
    const char *state = PQresultErrorField(result, PG_DIAG_SQLSTATE);
    const char *severity = PQresultErrorField(result, PG_DIAG_SEVERITY_NONLOCALIZED);
    const char *message = PQresultErrorField(result, PG_DIAG_MESSAGE_PRIMARY);
    const char *hint = PQresultErrorField(result, PG_DIAG_MESSAGE_HINT);
    if (!state || !message || (severity && strcmp(severity, "ERROR") != 0))
        return lose(server, message ? message : PQresultErrorMessage(result), diags);
    pcf_buf said = {0};
    (void)snprintf(link->state, sizeof link->state, "%s", state);
    pcf_buf_printf(&said, "%s%s%s", message, hint ? ". " : "", hint ? hint : "");
    pcf_server_fail(server, PCF_DIAG_DATABASE_REFUSED, "the server says", pcf_buf_text(&said), diags);
    pcf_buf_free(&said);
    return PCF_ERR_SOURCE;
}

/* NULL after the last. A failure closes the connection. */
static pcf_status next_result(PGresult **out, pcf_server *server, pcf_diags *diags)
{
    PGconn *conn = conn_of(server);
    *out = NULL;
    while (PQisBusy(conn)) {
        pcf_status status = await(server, POLLIN, pcf_server_timeout(server));
        if (status != PCF_OK) {
            cancel(server);
            hang_up(server);
            return status == PCF_ERR_SOURCE ? pcf_server_timed_out(server, diags) : status;
        }
        if (!PQconsumeInput(conn))
            return lose(server, PQerrorMessage(conn), diags);
    }
    *out = PQgetResult(conn);
    return PCF_OK;
}

static pcf_status take_result(pcf_server *server, const pcf_postgres_statement *statement, const PGresult *result,
                              pcf_diags *diags)
{
    ExecStatusType kind = PQresultStatus(result);
    if (kind == PGRES_COMMAND_OK)
        return PCF_OK;
    if (kind != PGRES_SINGLE_TUPLE && kind != PGRES_TUPLES_OK)
        return report(server, result, diags);
    pcf_status status = statement->visit ? statement->visit(statement->arg, result, diags) : PCF_OK;
    /* A request that comes late would hit another statement. */
    if (status != PCF_OK && (!cancel(server) || status != PCF_ERR_SOURCE))
        hang_up(server);
    return status;
}

pcf_status pcf_postgres_run(pcf_server *server, pcf_postgres_statement statement, pcf_diags *diags)
{
    pcf_postgres *link = server->link;
    int count = (statement.parameters[0] != NULL) + (statement.parameters[1] != NULL);
    link->state[0] = '\0';
    if (!link->conn)
        return lose(server, "an earlier error ended the database snapshot", diags);
    if (!PQsendQueryParams(link->conn, statement.sql, count, NULL, statement.parameters, NULL, NULL, 0) ||
        !PQsetSingleRowMode(link->conn))
        return lose(server, PQerrorMessage(link->conn), diags);
    pcf_status status = PCF_OK;
    while (link->conn) {
        PGresult *result = NULL;
        PCF_TRY(next_result(&result, server, diags));
        if (!result)
            break;
        if (status == PCF_OK)
            status = take_result(server, &statement, result, diags);
        PQclear(result);
    }
    return status;
}
