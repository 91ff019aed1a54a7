/* An ODBC driver that plays a script, for the databases that the tests cannot run. The driver manager loads it. */
#ifndef PCF_TESTS_SOURCE_MOCK_DRIVER_H
#define PCF_TESTS_SOURCE_MOCK_DRIVER_H

#include <sql.h>
#include <sqlext.h>
#include <stdatomic.h>
#include <stdbool.h>

enum { MOCK_COLUMNS = 12, MOCK_REPLIES = 6, MOCK_LOG_SIZE = 4096 };

typedef struct mock_column {
    const SQLWCHAR *name;
    SQLSMALLINT type;
    const SQLWCHAR *type_name;
} mock_column;

typedef enum mock_ending {
    MOCK_ENDS,
    MOCK_REFUSES,           /**< To execute. */
    MOCK_LOSES_LINK,        /**< With an error in place of the end. */
    MOCK_HIDES_LOST_LINK,   /**< The rows end as usual, but all later statements fail. */
    MOCK_FAILS_AS_NOTE,     /**< The last row comes with an error, as a success with information. */
    MOCK_FAILS_AFTERWARDS,  /**< The error is the next result. */
    MOCK_HAS_SECOND_RESULT, /**< The same again. */
    MOCK_COUNTS_FIRST,      /**< A result without columns comes first. */
    MOCK_WAITS_FOR_CANCEL,  /**< In place of the end. */
    MOCK_WAITS_FOR_RELEASE  /**< The same, but cancelling waits too. */
} mock_ending;

typedef struct mock_reply {
    const char *asked; /**< Part of a statement; or `SQLTables`, `SQLPrimaryKeys` or `SQLForeignKeys`. */
    mock_column columns[MOCK_COLUMNS];
    const SQLWCHAR *rows; /**< `|` or a line feed ends each cell. `~` is null. */
    mock_ending ending;
} mock_reply;

/** How a value that does not fit is given. */
typedef enum mock_parts { MOCK_TELLS_TOTAL, MOCK_NO_TOTAL, MOCK_KEEPS_PAIRS, MOCK_FIRST_PART_ONLY } mock_parts;

typedef struct mock_script {
    const SQLWCHAR *dbms, *quote;
    bool is_serializable;
    bool refuses_login; /**< With a message that repeats the connection string. */
    mock_parts parts;
    mock_reply replies[MOCK_REPLIES]; /**< Any other statement gives no result. */

    char log[MOCK_LOG_SIZE]; /**< A line for the connection string, each statement and each attribute. */
    atomic_bool is_waiting, is_cancelled, is_released, is_disconnected;
} mock_script;

/** The driver's one variable, to be found with dlsym(). */
extern mock_script *mock_playing;

#endif
