#include "source/formats/server/odbc/calls.h"

#include <math.h>

#include "base/value.h"
#include "source/formats/server/odbc/cells.h"
#include "source/formats/server/odbc/text.h"

enum { NAME_UNITS = 1024, BATCH_SIZE = 1 << 18, LONGEST_LOGIN_S = 3600 };

static bool no_memory(pcf_odbc_calls *calls)
{
    return pcf_odbc_fail(calls, PCF_ODBC_NO_MEMORY, "");
}

/* ODBC takes a number in place of a pointer. */
static SQLPOINTER number(uintptr_t value)
{
    return (SQLPOINTER)value; /* NOLINT(performance-no-int-to-ptr) */
}

static SQLRETURN set(const pcf_odbc_calls *calls, SQLINTEGER attribute, uintptr_t value)
{
    return SQLSetConnectAttr(calls->connection, attribute, number(value), SQL_IS_UINTEGER);
}

/* The connection. */

static void ask_about_dbms(pcf_odbc_calls *calls)
{
    char name[NAME_UNITS] = "";
    SQLSMALLINT length = 0;
    SQLGetInfo(calls->connection, SQL_DBMS_NAME, name, sizeof name - 1, &length);
    calls->dbms = pcf_odbc_dbms_of(name);
    SQLGetInfo(calls->connection, SQL_IDENTIFIER_QUOTE_CHAR, calls->quote, sizeof calls->quote - 1, &length);
    /* A driver that knows of no quotes says a space. Names are still never pasted. */
    if (calls->quote[0] <= ' ')
        memcpy(calls->quote, "\"", sizeof "\"");
}

static bool log_in(pcf_odbc_calls *calls)
{
    void *text = pcf_odbc_encode(calls, &calls->text);
    if (!text || !SQL_SUCCEEDED(SQLAllocHandle(SQL_HANDLE_ENV, SQL_NULL_HANDLE, &calls->environment)) ||
        !SQL_SUCCEEDED(SQLSetEnvAttr(calls->environment, SQL_ATTR_ODBC_VERSION, number(SQL_OV_ODBC3), 0)) ||
        !SQL_SUCCEEDED(SQLAllocHandle(SQL_HANDLE_DBC, calls->environment, &calls->connection)))
        return no_memory(calls);
    /* So that a login which the job has given up on ends too. */
    set(calls, SQL_ATTR_LOGIN_TIMEOUT, (uintptr_t)fmin(calls->timeout + 2, LONGEST_LOGIN_S));
    /* Some drivers write the completed string whether or not there is room for it. */
    SQLWCHAR completed[4 * NAME_UNITS];
    SQLSMALLINT length = 0;
    SQLRETURN result = calls->library->is_narrow
                           ? SQLDriverConnect(calls->connection, NULL, text, SQL_NTS, (SQLCHAR *)completed,
                                              PCF_COUNT(completed), &length, SQL_DRIVER_NOPROMPT)
                           : SQLDriverConnectW(calls->connection, NULL, text, SQL_NTS, completed, PCF_COUNT(completed),
                                               &length, SQL_DRIVER_NOPROMPT);
    if (!pcf_odbc_check_connection(calls, result) ||
        !pcf_odbc_check_connection(calls, SQLAllocHandle(SQL_HANDLE_STMT, calls->connection, &calls->statement)))
        return false;
    ask_about_dbms(calls);
    calls->is_connected = true;
    return true;
}

static bool serialize(pcf_odbc_calls *calls)
{
    SQLUINTEGER levels = 0;
    set(calls, SQL_ATTR_ACCESS_MODE, SQL_MODE_READ_ONLY);
    SQLGetInfo(calls->connection, SQL_TXN_ISOLATION_OPTION, &levels, sizeof levels, NULL);
    if (!(levels & SQL_TXN_SERIALIZABLE))
        return pcf_odbc_fail(calls, PCF_ODBC_REFUSED, "");
    return pcf_odbc_check_connection(calls, set(calls, SQL_ATTR_TXN_ISOLATION, SQL_TXN_SERIALIZABLE));
}

void pcf_odbc_cancel(pcf_odbc_calls *calls)
{
    SQLCancel(calls->statement);
}

void pcf_odbc_disconnect(pcf_odbc_calls *calls)
{
    if (calls->statement) {
        SQLFreeHandle(SQL_HANDLE_STMT, calls->statement);
        /* Oracle commits on disconnecting. */
        SQLEndTran(SQL_HANDLE_DBC, calls->connection, SQL_ROLLBACK);
    }
    if (calls->connection) {
        SQLDisconnect(calls->connection);
        SQLFreeHandle(SQL_HANDLE_DBC, calls->connection);
    }
    if (calls->environment)
        SQLFreeHandle(SQL_HANDLE_ENV, calls->environment);
    pcf_buf *const buffers[] = {&calls->text,   &calls->schema, &calls->said,
                                &calls->values, &calls->raw,    &calls->decoded};
    for (size_t i = 0; i < PCF_COUNT(buffers); i++)
        pcf_buf_free(buffers[i]);
    pcf_arena_free(&calls->columns_arena);
    pcf_arena_free(&calls->values_arena);
}

/* Statements. */

static bool describe_column(pcf_odbc_calls *calls, size_t index)
{
    SQLUSMALLINT column = (SQLUSMALLINT)(index + 1);
    SQLWCHAR name[NAME_UNITS + 1] = {0};
    char type_name[NAME_UNITS] = "";
    SQLSMALLINT length = 0;
    SQLSMALLINT type = 0;
    SQLULEN size = 0;
    SQLSMALLINT digits = 0;
    SQLSMALLINT nullable = 0;
    SQLLEN unused = 0;
    SQLRETURN result = calls->library->is_narrow ? SQLDescribeCol(calls->statement, column, (SQLCHAR *)name, NAME_UNITS,
                                                                  &length, &type, &size, &digits, &nullable)
                                                 : SQLDescribeColW(calls->statement, column, name, NAME_UNITS, &length,
                                                                   &type, &size, &digits, &nullable);
    if (!pcf_odbc_check(calls, result))
        return false;
    SQLLEN is_unsigned = SQL_FALSE;
    if (type == SQL_INTEGER)
        SQLColAttribute(calls->statement, column, SQL_DESC_UNSIGNED, NULL, 0, NULL, &is_unsigned);
    SQLColAttribute(calls->statement, column, SQL_DESC_TYPE_NAME, type_name, sizeof type_name / 2, &length, &unused);

    pcf_buf_clear(&calls->decoded);
    pcf_odbc_decode_all(&calls->decoded, calls, name);
    /* SQL Server gives a computed column no name. */
    if (calls->decoded.size == 0)
        pcf_buf_printf(&calls->decoded, "column%u", column);
    calls->columns[index] = pcf_odbc_column_of(calls->dbms, is_unsigned == SQL_TRUE ? SQL_BIGINT : type, type_name);
    calls->columns[index].name = pcf_arena_strdup(&calls->columns_arena, pcf_buf_text(&calls->decoded));
    return (calls->columns[index].name && !calls->decoded.failed) || no_memory(calls);
}

static SQLRETURN next_result(const pcf_odbc_calls *calls)
{
    SQLRETURN result = SQLMoreResults(calls->statement);
    bool is_unsupported = result == SQL_ERROR && (pcf_odbc_noted(calls, "IM001") || pcf_odbc_noted(calls, "HYC00"));
    return is_unsupported ? SQL_NO_DATA : result;
}

/* Pass over the results that have no columns, as a batch or a procedure may give. `*count` is 0 if all were such. */
static bool find_columns(SQLSMALLINT *count, pcf_odbc_calls *calls, SQLRETURN result)
{
    for (*count = 0; result != SQL_NO_DATA; result = next_result(calls)) {
        if (!pcf_odbc_check(calls, result) || !pcf_odbc_check(calls, SQLNumResultCols(calls->statement, count)))
            return false;
        if (*count > 0)
            break;
    }
    return true;
}

static bool describe(pcf_odbc_calls *calls, SQLRETURN result)
{
    SQLSMALLINT count = 0;
    if (!find_columns(&count, calls, result))
        return false;
    calls->columns = PCF_NEW_ARRAY(&calls->columns_arena, pcf_odbc_column, (size_t)count + 1);
    if (!calls->columns)
        return no_memory(calls);
    for (; calls->column_count < (size_t)count; calls->column_count++)
        if (!describe_column(calls, calls->column_count))
            return false;
    calls->has_more = count > 0;
    return true;
}

static SQLRETURN ask_for_keys(const pcf_odbc_calls *calls, pcf_odbc_task task, void *name, void *owner)
{
    SQLHSTMT statement = calls->statement;
    void *catalog = calls->dbms->schema_is_catalog ? owner : NULL;
    void *schema = catalog ? NULL : owner;
    SQLSMALLINT catalog_size = catalog ? SQL_NTS : 0;
    SQLSMALLINT schema_size = schema ? SQL_NTS : 0;
    if (task == PCF_ODBC_KEY)
        return calls->library->is_narrow
                   ? SQLPrimaryKeys(statement, catalog, catalog_size, schema, schema_size, name, SQL_NTS)
                   : SQLPrimaryKeysW(statement, catalog, catalog_size, schema, schema_size, name, SQL_NTS);
    return calls->library->is_narrow ? SQLForeignKeys(statement, NULL, 0, NULL, 0, NULL, 0, catalog, catalog_size,
                                                      schema, schema_size, name, SQL_NTS)
                                     : SQLForeignKeysW(statement, NULL, 0, NULL, 0, NULL, 0, catalog, catalog_size,
                                                       schema, schema_size, name, SQL_NTS);
}

static bool start(pcf_odbc_calls *calls, pcf_odbc_task task)
{
    SQLHSTMT statement = calls->statement;
    bool is_narrow = calls->library->is_narrow;
    bool has_schema = calls->schema.size > 0;
    void *text = pcf_odbc_encode(calls, &calls->text);
    void *schema = pcf_odbc_encode(calls, &calls->schema);
    SQLFreeStmt(statement, SQL_CLOSE);
    pcf_arena_reset(&calls->columns_arena);
    calls->column_count = 0;
    calls->has_more = false;
    if (!text || !schema)
        return no_memory(calls);
    if (task == PCF_ODBC_EXECUTE)
        return describe(calls,
                        is_narrow ? SQLExecDirect(statement, text, SQL_NTS) : SQLExecDirectW(statement, text, SQL_NTS));
    if (task == PCF_ODBC_TABLES)
        return describe(calls, is_narrow ? SQLTables(statement, NULL, 0, NULL, 0, NULL, 0, NULL, 0)
                                         : SQLTablesW(statement, NULL, 0, NULL, 0, NULL, 0, NULL, 0));
    return describe(calls, ask_for_keys(calls, task, text, has_schema ? schema : NULL));
}

/* Rows. */

static bool read_row(pcf_odbc_calls *calls)
{
    for (size_t i = 0; i < calls->column_count; i++) {
        pcf_value value;
        if (!pcf_odbc_read_cell(&value, calls, i)) {
            calls->reading = calls->columns[i].name;
            return false;
        }
        if (pcf_has_bytes(&value) && !(value.bytes = pcf_arena_copy(&calls->values_arena, value.bytes, value.size)))
            return no_memory(calls);
        pcf_buf_add(&calls->values, &value, sizeof value);
        calls->size += sizeof value + (pcf_has_bytes(&value) ? value.size : 0);
    }
    return !calls->values.failed || no_memory(calls);
}

/* An error may come only after the last row, and a driver may take a dropped connection for the end. */
static bool finish(pcf_odbc_calls *calls)
{
    SQLSMALLINT count = 0;
    calls->has_more = false;
    if (!find_columns(&count, calls, next_result(calls)))
        return false;
    if (count > 0)
        return pcf_odbc_fail(calls, PCF_ODBC_REFUSED, "the query returns more than one set of rows");
    return !pcf_odbc_is_dead(calls) || pcf_odbc_fail(calls, PCF_ODBC_LOST, "");
}

static bool fetch(pcf_odbc_calls *calls)
{
    pcf_buf_clear(&calls->values);
    pcf_arena_reset(&calls->values_arena);
    for (calls->size = 0; calls->size < BATCH_SIZE && !calls->is_stopping; calls->replies++) {
        SQLRETURN result = SQLFetch(calls->statement);
        if (result == SQL_NO_DATA)
            return finish(calls);
        if (!pcf_odbc_check(calls, result) || !read_row(calls))
            return false;
    }
    return true;
}

void pcf_odbc_perform(pcf_odbc_calls *calls, pcf_odbc_task task)
{
    calls->fault = PCF_ODBC_NO_FAULT;
    calls->state[0] = '\0';
    calls->reading = NULL;
    if (task == PCF_ODBC_CONNECT)
        log_in(calls);
    else if (task == PCF_ODBC_SERIALIZE)
        serialize(calls);
    else if (task == PCF_ODBC_BEGIN)
        pcf_odbc_check_connection(calls, set(calls, SQL_ATTR_AUTOCOMMIT, SQL_AUTOCOMMIT_OFF));
    else if (task == PCF_ODBC_FETCH)
        fetch(calls);
    else
        start(calls, task);
}
