#include "source/formats/server/odbc/products.h"

#include <fnmatch.h>

#include "base/file.h"
#include "base/text.h"

/* pcf has a cursor, a savepoint and a read-only transaction of its own, which the driver's would get in the way of.
 * Debian turns on its log, which holds each statement and lies in /tmp. */
#define PSQLODBC "CommLog=0;UseDeclareFetch=0;Protocol=7.4-0;ReadOnly=0;Parse=0;LFConversion=0;BI=-5;NumericAs=2"
/* Else the driver holds a whole result in memory, and may hide a lost connection behind a new one. */
#define MYODBC "NO_CACHE=1;FORWARD_CURSOR=1;AUTO_RECONNECT=0"

static const pcf_odbc_library libraries[] = {
    {"psqlodbca*", PSQLODBC, PCF_ODBC_BRACES_OR_PERCENTS, .is_narrow = true},
    {"psqlodbc*", PSQLODBC, PCF_ODBC_BRACES_OR_PERCENTS},
    {"libmyodbc*a.so*", MYODBC ";CHARSET=utf8mb4", .is_narrow = true},
    {"libmyodbc*", MYODBC},
    /* In UTF-16 it would end a text at a NUL. */
    {"libmaodbc*", "STREAMRS=1;FORWARDONLY=1;AUTO_RECONNECT=0;CHARSET=utf8mb4", .is_narrow = true},
    {"libsqora*", "NUM=US;FEN=F", PCF_ODBC_DOUBLE_QUOTES, .heeds_nls_lang = true},
    /* FreeTDS has the server cut long values to this size, without a word. */
    {"libtdsodbc*", "TextSize=2147483647"},
    {"libsqlite3odbc*", "NoCreat=1;NoTXN=0", .is_narrow = true},
};

#define MYSQL                                                                                                      \
    .session = {"SET time_zone = '+00:00'", "SET SESSION TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY"}, \
    .begin = "START TRANSACTION WITH CONSISTENT SNAPSHOT",                                                         \
    .tables = "SELECT table_schema, table_name, NOT table_schema <=> DATABASE(), table_type = 'SEQUENCE' OR "      \
              "coalesce(table_schema <> DATABASE(), table_schema IN ('information_schema', 'mysql', "              \
              "'performance_schema', 'sys')) FROM information_schema.tables ORDER BY 3, 1, 2",                     \
    .probe = "SELECT @@error_count", .zoned_type = "timestamp", .schema_is_catalog = true

#define ORACLE_SCHEMA "SYS_CONTEXT('USERENV', 'CURRENT_SCHEMA')"

static const pcf_odbc_dbms systems[] = {
    {"PostgreSQL", .begin = "SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY", .is_postgres = true},
    {"Microsoft SQL Server", .session = {"SET TEXTSIZE 2147483647", "SET NOCOUNT ON"},
     .allows = "SELECT snapshot_isolation_state FROM sys.databases WHERE name = DB_NAME()",
     .isolate = "SET TRANSACTION ISOLATION LEVEL SNAPSHOT",
     .tables = "SELECT SCHEMA_NAME(schema_id), name, "
               "CASE WHEN object_id = OBJECT_ID(QUOTENAME(name)) THEN 0 ELSE 1 END, "
               "CASE WHEN is_ms_shipped = 1 OR type = 'SN' OR name = 'sysdiagrams' THEN 1 ELSE 0 END "
               "FROM sys.objects WHERE type IN ('U', 'V', 'SN', 'ET') ORDER BY 3, 1, 2",
     .probe = "SELECT 0"},
    {"Oracle", .session = {"ALTER SESSION SET TIME_ZONE = '+00:00'", "ALTER SESSION SET NLS_NUMERIC_CHARACTERS = '.,'"},
     .begin = "SET TRANSACTION READ ONLY",
     .tables = "SELECT owner, object_name, "
               "CASE WHEN owner = " ORACLE_SCHEMA " OR (owner = 'PUBLIC' AND object_name NOT IN "
               "(SELECT object_name FROM all_objects WHERE owner = " ORACLE_SCHEMA ")) THEN 0 ELSE 1 END, "
               "CASE WHEN object_type = 'SYNONYM' OR secondary = 'Y' OR generated = 'Y' THEN 1 ELSE 0 END "
               "FROM all_objects WHERE object_type IN ('TABLE', 'VIEW', 'SYNONYM') AND oracle_maintained = 'N' "
               "ORDER BY 3, 1, 2",
     .probe = "SELECT 0 FROM DUAL", .has_decimal_floats = true, .has_local_dates = true},
    {"MySQL", MYSQL},
    {"MariaDB", MYSQL},
    {"SQLite", .session = {"PRAGMA query_only = 1"}, .has_decimal_floats = true, .is_untyped = true},
};

const pcf_odbc_library *pcf_odbc_library_of(const char *file)
{
    static const pcf_odbc_library standard = {0};
    for (size_t i = 0; i < PCF_COUNT(libraries); i++)
        if (fnmatch(libraries[i].pattern, pcf_path_name(file), 0) == 0)
            return &libraries[i];
    return &standard;
}

const pcf_odbc_dbms *pcf_odbc_dbms_of(const char *name)
{
    static const pcf_odbc_dbms standard = {0};
    for (size_t i = 0; i < PCF_COUNT(systems); i++)
        if (pcf_same_name(systems[i].name, name))
            return &systems[i];
    return &standard;
}
