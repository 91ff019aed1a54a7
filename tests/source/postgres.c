/* Starting the tests' PostgreSQL, and talking to it through psql. */
#include "source/postgres.h"

#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/buf.h"
#include "support/keeper.h"

static pid_t owner;
static keeper server;
static int port;
static char psql[PATH_MAX];

static void forget_environment(void)
{
    for (size_t i = 0; environ[i];) {
        char name[NAME_MAX];
        (void)snprintf(name, sizeof name, "%.*s", (int)strcspn(environ[i], "="), environ[i]);
        if (strncmp(name, "PG", 2) != 0 || unsetenv(name) != 0)
            i++;
    }
}

/* Each test is a fork, and runs this too. */
static void stop_server(void)
{
    if (getpid() == owner)
        keeper_stop(server);
}

static void start_server(void)
{
    char line[PATH_MAX];
    char *rest = NULL;
    if (owner)
        return;
    forget_environment();
    server =
        keeper_start(line, sizeof line, (const char *[]){PCF_SOURCE_ROOT "/tests/source/postgres_server.py", NULL});
    owner = getpid();
    ck_assert_int_eq(atexit(stop_server), 0);
    port = (int)strtol(line, &rest, 10);
    (void)snprintf(psql, sizeof psql, "%s", rest + 1);
}

TCase *postgres_case(Suite *suite, const char *name)
{
    TCase *tcase = test_case(suite, name);
    tcase_add_unchecked_fixture(tcase, start_server, NULL);
    return tcase;
}

int postgres_port(void)
{
    ck_assert_msg(port > 0, "the test is not in a postgres_case()");
    return port;
}

static const char *url_of(const char *database)
{
    return test_format("postgresql://" POSTGRES_USER ":" POSTGRES_PASSWORD "@127.0.0.1:%d/%s", postgres_port(),
                       database);
}

static const char *run_psql(const char *database, const char *statements)
{
    int status = 0;
    size_t size = 0;
    write_file(".psql-in", statements);
    const char *url = test_format("%s?client_encoding=UTF8&options=-cclient_min_messages%%3Derror", url_of(database));
    pid_t child = spawn_with((const char *[]){psql, "-XAqtw", "-vON_ERROR_STOP=1", url, NULL},
                             open(".psql-in", O_RDONLY | O_CLOEXEC), creat(".psql-out", 0600));
    ck_assert_msg(waitpid(child, &status, 0) == child && status == 0, "psql failed on: %.1000s", statements);
    const char *printed = read_file(".psql-out", &size);
    ck_assert(unlink(".psql-in") == 0 && unlink(".psql-out") == 0);
    return test_format("%.*s", (int)(size - (size > 0)), printed);
}

const char *postgres_database(const char *statements)
{
    run_psql("postgres", test_format("DROP DATABASE IF EXISTS " POSTGRES_DATABASE " WITH (FORCE);\n"
                                     "CREATE DATABASE " POSTGRES_DATABASE
                                     " STRATEGY FILE_COPY;\n\\connect " POSTGRES_DATABASE "\n%s",
                                     statements));
    return url_of(POSTGRES_DATABASE);
}

const char *postgres_odbc_url(const char *driver, const char *user, const char *password)
{
    char folder[PATH_MAX];
    ck_assert_ptr_nonnull(getcwd(folder, sizeof folder));
    write_file("odbcinst.ini", test_format("[Postgres]\nDriver = %s\n", driver));
    write_file("odbc.ini", test_format("[plant]\nDriver = Postgres\nServername = 127.0.0.1\nPort = %d\n"
                                       "Database = " POSTGRES_DATABASE "\npqopt = application_name=pcf\n"
                                       "ReadOnly = 1\nLFConversion = 1\nTrueIsMinus1 = 1\nBI = 8\nNumericAs = 8\n"
                                       "Protocol = 7.4-1\nMaxVarcharSize = 4\nMaxLongVarcharSize = 4\n",
                                       postgres_port()));
    setenv("ODBCSYSINI", folder, 1);
    setenv("ODBCINI", test_format("%s/odbc.ini", folder), 1);
    return test_format("odbc:DSN=plant;UID=%s;PWD=%s", user, password);
}

const char *postgres_sql(const char *format, ...)
{
    pcf_buf text = {0};
    va_list args;
    va_start(args, format);
    pcf_buf_vprintf(&text, format, args);
    va_end(args);
    const char *statements = test_format("%s", pcf_buf_text(&text));
    pcf_buf_free(&text);
    return run_psql(POSTGRES_DATABASE, statements);
}
