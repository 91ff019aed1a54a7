#include "source/mock_driver.h"

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* The signatures are ODBC's, whatever is used of them. */
#pragma GCC diagnostic ignored "-Wunused-parameter"
/* NOLINTBEGIN(readability-inconsistent-declaration-parameter-name) */

mock_script *mock_playing;

static struct {
    const char *state; /* Of the note; NULL if there is none. */
    const SQLWCHAR *message;
    const mock_reply *reply;
    const SQLWCHAR *row, *next_row;
    int column;
    size_t given; /* Of that column. */
    bool is_counting, is_lost;
} now;

static size_t length_of(const SQLWCHAR *text)
{
    size_t length = 0;
    while (text && text[length])
        length++;
    return length;
}

static const char *narrow(const SQLWCHAR *text, size_t length)
{
    static char out[MOCK_LOG_SIZE];
    for (size_t i = 0; i < length; i++)
        out[i] = (char)(text[i] < 0x80 ? text[i] : '?');
    out[length] = '\0';
    return out;
}

static const char *record(const char *line)
{
    size_t used = strlen(mock_playing->log);
    (void)snprintf(mock_playing->log + used, MOCK_LOG_SIZE - used, "%s\n", line);
    return line;
}

static SQLRETURN note(SQLRETURN result, const char *state, const SQLWCHAR *message)
{
    now.state = state;
    now.message = message;
    return result;
}

static SQLRETURN succeed(void)
{
    return note(SQL_SUCCESS, NULL, NULL);
}

static SQLRETURN give_text(void *out, SQLSMALLINT *length, const SQLWCHAR *text, size_t unit)
{
    memcpy(out, text ? text : u"", (length_of(text) + 1) * sizeof *text);
    if (length)
        *length = (SQLSMALLINT)(length_of(text) * unit);
    return SQL_SUCCESS;
}

/* Handles and connections. */

SQLRETURN SQLAllocHandle(SQLSMALLINT type, SQLHANDLE parent, SQLHANDLE *out)
{
    *out = &now;
    return succeed();
}

SQLRETURN SQLFreeHandle(SQLSMALLINT type, SQLHANDLE handle)
{
    return succeed();
}

SQLRETURN SQLSetEnvAttr(SQLHENV environment, SQLINTEGER attribute, SQLPOINTER value, SQLINTEGER size)
{
    return succeed();
}

SQLRETURN SQLGetDiagRecW(SQLSMALLINT type, SQLHANDLE handle, SQLSMALLINT number, SQLWCHAR *state, SQLINTEGER *native,
                         SQLWCHAR *message, SQLSMALLINT room, SQLSMALLINT *length)
{
    if (number > 1 || !now.state)
        return SQL_NO_DATA;
    for (size_t i = 0; i <= SQL_SQLSTATE_SIZE; i++)
        state[i] = (SQLWCHAR)now.state[i];
    *native = 0;
    return give_text(message, length, now.message, 1);
}

SQLRETURN SQLGetDiagFieldW(SQLSMALLINT type, SQLHANDLE handle, SQLSMALLINT number, SQLSMALLINT field, SQLPOINTER out,
                           SQLSMALLINT room, SQLSMALLINT *length)
{
    return SQL_ERROR;
}

SQLRETURN SQLDriverConnectW(SQLHDBC connection, SQLHWND window, SQLWCHAR *text, SQLSMALLINT size, SQLWCHAR *out,
                            SQLSMALLINT room, SQLSMALLINT *length, SQLUSMALLINT completion)
{
    now.is_lost = false;
    record(narrow(text, length_of(text)));
    give_text(out, length, text, 1);
    return mock_playing->refuses_login ? note(SQL_ERROR, "28000", out) : succeed();
}

SQLRETURN SQLDisconnect(SQLHDBC connection)
{
    mock_playing->is_disconnected = true;
    return succeed();
}

SQLRETURN SQLEndTran(SQLSMALLINT type, SQLHANDLE handle, SQLSMALLINT how)
{
    record(how == SQL_ROLLBACK ? "roll back" : "commit");
    return succeed();
}

SQLRETURN SQLSetConnectAttrW(SQLHDBC connection, SQLINTEGER attribute, SQLPOINTER value, SQLINTEGER size)
{
    if (attribute == SQL_ATTR_AUTOCOMMIT && (uintptr_t)value == SQL_AUTOCOMMIT_OFF)
        record("no auto-commit");
    if (attribute == SQL_ATTR_TXN_ISOLATION && (uintptr_t)value == SQL_TXN_SERIALIZABLE)
        record("serializable");
    if (attribute == SQL_ATTR_ACCESS_MODE && (uintptr_t)value == SQL_MODE_READ_ONLY)
        record("read only");
    return succeed();
}

SQLRETURN SQLGetInfoW(SQLHDBC connection, SQLUSMALLINT item, SQLPOINTER out, SQLSMALLINT room, SQLSMALLINT *length)
{
    switch (item) {
    case SQL_DRIVER_ODBC_VER:
        return give_text(out, length, u"03.52", sizeof(SQLWCHAR));
    case SQL_DBMS_NAME:
        return give_text(out, length, mock_playing->dbms, sizeof(SQLWCHAR));
    case SQL_IDENTIFIER_QUOTE_CHAR:
        return give_text(out, length, mock_playing->quote, sizeof(SQLWCHAR));
    case SQL_TXN_ISOLATION_OPTION:
        *(SQLUINTEGER *)out = mock_playing->is_serializable ? SQL_TXN_SERIALIZABLE : SQL_TXN_READ_COMMITTED;
        return succeed();
    default:
        return note(SQL_ERROR, "HY096", u"no such item");
    }
}

/* Statements. */

static SQLRETURN answer(const char *asked)
{
    const mock_reply *reply = mock_playing->replies;
    while (reply->asked && !strstr(asked, reply->asked))
        reply++;
    record(asked);
    now.reply = reply;
    now.next_row = reply->rows ? reply->rows : u"";
    now.is_counting = reply->ending == MOCK_COUNTS_FIRST;
    return now.is_lost || reply->ending == MOCK_REFUSES ? note(SQL_ERROR, "HY000", u"refused") : succeed();
}

SQLRETURN SQLExecDirectW(SQLHSTMT statement, SQLWCHAR *text, SQLINTEGER size)
{
    return answer(narrow(text, length_of(text)));
}

SQLRETURN SQLTablesW(SQLHSTMT statement, SQLWCHAR *catalog, SQLSMALLINT catalog_size, SQLWCHAR *schema,
                     SQLSMALLINT schema_size, SQLWCHAR *name, SQLSMALLINT name_size, SQLWCHAR *type,
                     SQLSMALLINT type_size)
{
    return answer("SQLTables");
}

SQLRETURN SQLPrimaryKeysW(SQLHSTMT statement, SQLWCHAR *catalog, SQLSMALLINT catalog_size, SQLWCHAR *schema,
                          SQLSMALLINT schema_size, SQLWCHAR *name, SQLSMALLINT name_size)
{
    return answer("SQLPrimaryKeys");
}

SQLRETURN SQLForeignKeysW(SQLHSTMT statement, SQLWCHAR *to_catalog, SQLSMALLINT to_catalog_size, SQLWCHAR *to_schema,
                          SQLSMALLINT to_schema_size, SQLWCHAR *to_name, SQLSMALLINT to_name_size, SQLWCHAR *catalog,
                          SQLSMALLINT catalog_size, SQLWCHAR *schema, SQLSMALLINT schema_size, SQLWCHAR *name,
                          SQLSMALLINT name_size)
{
    return answer("SQLForeignKeys");
}

SQLRETURN SQLFreeStmt(SQLHSTMT statement, SQLUSMALLINT how)
{
    return succeed();
}

SQLRETURN SQLNumResultCols(SQLHSTMT statement, SQLSMALLINT *count)
{
    for (*count = 0; !now.is_counting && *count < MOCK_COLUMNS && now.reply->columns[*count].name;)
        ++*count;
    return SQL_SUCCESS;
}

SQLRETURN SQLDescribeColW(SQLHSTMT statement, SQLUSMALLINT number, SQLWCHAR *name, SQLSMALLINT room,
                          SQLSMALLINT *length, SQLSMALLINT *type, SQLULEN *size, SQLSMALLINT *digits,
                          SQLSMALLINT *nullable)
{
    const mock_column *column = &now.reply->columns[number - 1];
    *type = (SQLSMALLINT)(column->type ? column->type : SQL_WVARCHAR);
    return give_text(name, length, column->name, 1);
}

SQLRETURN SQLColAttributeW(SQLHSTMT statement, SQLUSMALLINT number, SQLUSMALLINT field, SQLPOINTER text,
                           SQLSMALLINT room, SQLSMALLINT *length, SQLLEN *value)
{
    if (field != SQL_DESC_TYPE_NAME)
        return note(SQL_ERROR, "HY091", u"no such field");
    return give_text(text, length, now.reply->columns[number - 1].type_name, sizeof(SQLWCHAR));
}

SQLRETURN SQLMoreResults(SQLHSTMT statement)
{
    bool has_more = now.is_counting || now.reply->ending == MOCK_HAS_SECOND_RESULT;
    now.is_counting = false;
    if (now.reply->ending == MOCK_FAILS_AFTERWARDS)
        return note(SQL_ERROR, "22012", u"division by zero");
    return note(has_more ? SQL_SUCCESS : SQL_NO_DATA, NULL, NULL);
}

static void wait_for(const atomic_bool *flag)
{
    mock_playing->is_waiting = true;
    while (!*flag)
        usleep(1000);
}

SQLRETURN SQLCancel(SQLHSTMT statement)
{
    mock_playing->is_cancelled = true;
    if (now.reply->ending == MOCK_WAITS_FOR_RELEASE)
        wait_for(&mock_playing->is_released);
    return SQL_SUCCESS;
}

/* Rows. */

static SQLRETURN end_rows(mock_ending ending)
{
    now.is_lost = ending == MOCK_HIDES_LOST_LINK;
    if (ending == MOCK_LOSES_LINK)
        return note(SQL_ERROR, "08S01", u"link failure");
    if (ending != MOCK_WAITS_FOR_CANCEL && ending != MOCK_WAITS_FOR_RELEASE)
        return note(SQL_NO_DATA, NULL, NULL);
    wait_for(ending == MOCK_WAITS_FOR_CANCEL ? &mock_playing->is_cancelled : &mock_playing->is_released);
    return note(SQL_ERROR, "HY008", u"cancelled");
}

SQLRETURN SQLFetch(SQLHSTMT statement)
{
    if (!*now.next_row)
        return end_rows(now.reply->ending);
    now.row = now.next_row;
    now.column = 0;
    while (*now.next_row++ != '\n')
        ;
    if (!*now.next_row && now.reply->ending == MOCK_FAILS_AS_NOTE)
        return note(SQL_SUCCESS_WITH_INFO, "22003", u"overflow");
    return note(SQL_SUCCESS_WITH_INFO, "01003", u"a mere warning");
}

static SQLRETURN give_fixed(SQLSMALLINT form, void *out, const char *text)
{
    if (form == SQL_C_DOUBLE) {
        *(double *)out = strtod(text, NULL);
    } else if (form == SQL_C_FLOAT) {
        *(float *)out = strtof(text, NULL);
    } else {
        /* Text in the session's language, which only the driver can read: day, month, year and time. */
        long fields[7];
        char *rest = (char *)text;
        for (size_t i = 0; i < sizeof fields / sizeof *fields; i++)
            fields[i] = strtol(rest + (i > 0), &rest, 10);
        *(SQL_TIMESTAMP_STRUCT *)out =
            (SQL_TIMESTAMP_STRUCT){fields[2], fields[1], fields[0], fields[3], fields[4], fields[5], fields[6]};
    }
    return succeed();
}

static SQLRETURN give_part(SQLSMALLINT form, char *out, size_t room, SQLLEN *left, const SQLWCHAR *cell, size_t length)
{
    size_t unit = form == SQL_C_WCHAR ? sizeof(SQLWCHAR) : 1;
    size_t fits = room / unit - (form != SQL_C_BINARY);
    size_t rest = length - now.given;
    size_t count = rest < fits ? rest : fits;
    cell += now.given;
    if (count < rest && mock_playing->parts == MOCK_KEEPS_PAIRS && cell[count] >= 0xDC00 && cell[count] <= 0xDFFF)
        count--;
    for (size_t i = 0; i < count + (form != SQL_C_BINARY); i++) {
        SQLWCHAR next = i < count ? cell[i] : 0;
        memcpy(out + i * unit, unit == 1 ? (void *)&(char){(char)next} : (void *)&next, unit);
    }
    now.given = mock_playing->parts == MOCK_FIRST_PART_ONLY ? length : now.given + count;
    *left = count < rest && mock_playing->parts == MOCK_NO_TOTAL ? SQL_NO_TOTAL : (SQLLEN)(rest * unit);
    return count < rest ? note(SQL_SUCCESS_WITH_INFO, "01004", u"truncated") : succeed();
}

SQLRETURN SQLGetData(SQLHSTMT statement, SQLUSMALLINT number, SQLSMALLINT form, SQLPOINTER out, SQLLEN room,
                     SQLLEN *left)
{
    const SQLWCHAR *cell = now.row;
    size_t length = 0;
    for (int column = 1; column < number; cell++)
        column += *cell == '|';
    while (cell[length] != '|' && cell[length] != '\n')
        length++;
    if (number != now.column)
        now.given = 0;
    else if (now.given == length)
        return note(SQL_NO_DATA, NULL, NULL);
    now.column = number;
    *left = cell[0] == '~' ? SQL_NULL_DATA : room;
    if (*left == SQL_NULL_DATA)
        return succeed();
    bool has_parts = form == SQL_C_WCHAR || form == SQL_C_CHAR || form == SQL_C_BINARY;
    return has_parts ? give_part(form, out, (size_t)room, left, cell, length)
                     : give_fixed(form, out, narrow(cell, length));
}

/* NOLINTEND(readability-inconsistent-declaration-parameter-name) */
