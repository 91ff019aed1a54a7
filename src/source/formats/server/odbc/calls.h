/* The calls of ODBC, in tasks. A task uses nothing but its pcf_odbc_calls, so it may outlast the job. */
#ifndef PCF_SOURCE_FORMATS_SERVER_ODBC_CALLS_H
#define PCF_SOURCE_FORMATS_SERVER_ODBC_CALLS_H

#include <sql.h>
#include <sqlext.h>
#include <stdatomic.h>

#include "source/formats/server/odbc/products.h"

typedef enum pcf_odbc_task {
    PCF_ODBC_NO_TASK,
    PCF_ODBC_CONNECT,    /**< With the connection string. */
    PCF_ODBC_SERIALIZE,  /**< Make the coming transaction serializable and read-only, as far as the driver can. */
    PCF_ODBC_BEGIN,      /**< Turn auto-commit off. */
    PCF_ODBC_EXECUTE,    /**< With the SQL. This and the next three give columns, and end the result before. */
    PCF_ODBC_TABLES,     /**< SQLTables(). */
    PCF_ODBC_KEY,        /**< SQLPrimaryKeys(), with the table's name and schema. */
    PCF_ODBC_REFERENCES, /**< SQLForeignKeys(), with the same. */
    PCF_ODBC_FETCH       /**< The next few rows. */
} pcf_odbc_task;

typedef enum pcf_odbc_fault {
    PCF_ODBC_NO_FAULT,
    PCF_ODBC_NO_MEMORY,
    PCF_ODBC_REFUSED,
    PCF_ODBC_LOST,     /**< The connection or its transaction. */
    PCF_ODBC_TOO_LARGE /**< A value. */
} pcf_odbc_fault;

typedef struct pcf_odbc_column {
    const char *name;
    const struct pcf_odbc_kind *kind;
    pcf_declared_type declared;
} pcf_odbc_column;

/** Zero-initialise. While a task runs, other threads may touch only what is atomic. */
typedef struct pcf_odbc_calls {
    /* What a task is given. */
    const pcf_odbc_library *library;
    double timeout;
    pcf_buf text, schema;

    /* What it gives. */
    pcf_odbc_fault fault;
    pcf_buf said;        /**< Why it failed. */
    char state[6];       /**< The SQLSTATE of that. */
    const char *reading; /**< The column that it was reading then, or NULL. */
    const pcf_odbc_dbms *dbms;
    char quote[8];
    pcf_odbc_column *columns;
    size_t column_count;
    pcf_buf values; /**< An array of pcf_value, row after row. */
    size_t size;    /**< About how much memory these rows take. */
    bool has_more;

    atomic_bool is_connected, is_stopping;
    atomic_uint replies; /**< It goes up while data comes. */

    SQLHENV environment;
    SQLHDBC connection;
    SQLHSTMT statement;
    pcf_arena columns_arena, values_arena;
    pcf_buf raw, decoded;
} pcf_odbc_calls;

void pcf_odbc_perform(pcf_odbc_calls *calls, pcf_odbc_task task);
/** Once connected, from any thread: ask the server to end what a task is waiting for. */
void pcf_odbc_cancel(pcf_odbc_calls *calls);
/** Roll back, and free all. */
void pcf_odbc_disconnect(pcf_odbc_calls *calls);

#endif
