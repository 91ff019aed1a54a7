/* Debian's PostgreSQL on the loopback interface, with its files in a temporary folder. postgres_server.py runs it. */
#ifndef PCF_TESTS_SOURCE_POSTGRES_H
#define PCF_TESTS_SOURCE_POSTGRES_H

#include "support/support.h"

#define POSTGRES_USER "pcf" /* A superuser. */
#define POSTGRES_PASSWORD "Tr0ub4dor"
#define POSTGRES_DATABASE "plant"

/** As test_case(), with a server that all cases of the suite share. It stops when the suite's process ends, in whatever
 *  way. No PG* variable is left in the environment. */
TCase *postgres_case(Suite *suite, const char *name);

int postgres_port(void);

/** Make POSTGRES_DATABASE anew, run `statements` in it, and return its URL, with the user and password. Roles last. */
const char *postgres_database(const char *statements);

/** Set up unixODBC in the test's folder, with a DSN for that database, and return its URL with that login. `driver` is
 *  a file of Debian's odbc-postgresql. The DSN has each setting that would spoil a read if pcf let it. */
const char *postgres_odbc_url(const char *driver, const char *user, const char *password);

/** The result of SQL in that database, on a connection of its own: columns joined by `|`, rows by `\n`. */
const char *postgres_sql(const char *format, ...) PCF_PRINTF(1, 2);

#endif
