/* What reading PostgreSQL takes, whether through libpq or through ODBC. */
#ifndef PCF_SOURCE_FORMATS_SERVER_POSTGRES_READING_H
#define PCF_SOURCE_FORMATS_SERVER_POSTGRES_READING_H

#include "source/formats/server/postgres/types.h"

/** The savepoint that must have been set, and to which each read returns. */
#define PCF_POSTGRES_SAVEPOINT "pcf_start"
#define PCF_POSTGRES_CURSOR "pcf_rows"
#define PCF_POSTGRES_DECLARE "DECLARE " PCF_POSTGRES_CURSOR " NO SCROLL CURSOR FOR "

/* SQL for the start of the transaction. */
extern const char pcf_postgres_settings[];
/** Gives the members of each pcf_server_table. */
extern const char pcf_postgres_tables[];
/** Gives the oid of each type of array or record. */
extern const char pcf_postgres_nested_types[];

typedef struct pcf_postgres_column {
    pcf_postgres_type type;
    pcf_buf room;
} pcf_postgres_column;

typedef struct pcf_postgres_reading {
    const struct pcf_postgres_route *route;
    pcf_server *server;
    pcf_sink *sink;
    pcf_arena arena;
    pcf_postgres_column *columns;
    pcf_value *values; /**< Room for a row. */
    size_t count;
    bool converts; /**< The server must convert some column. */
    bool is_filtered;
} pcf_postgres_reading;

/** How statements reach the server. */
typedef struct pcf_postgres_route {
    /** Unless `cell` is NULL, the first cell of each row is appended to it. */
    pcf_status (*run)(pcf_server *server, const char *sql, pcf_buf *cell, pcf_diags *diags);
    /** The SQLSTATE of the last statement if the server refused it, else ""; NULL if the connection is gone. */
    const char *(*refusal)(const pcf_server *server);
    /** Feed the sink the columns and rows of `sql`, for which the cursor has been declared. */
    pcf_status (*stream)(pcf_postgres_reading *job, const char *sql, pcf_diags *diags);
} pcf_postgres_route;

/** As the `read` of a driver. */
pcf_status pcf_postgres_read_by(const pcf_postgres_route *route, pcf_server *server, const char *sql, bool is_table,
                                pcf_sink *sink, pcf_diags *diags);

/* For `stream`. */

pcf_status pcf_postgres_make_columns(pcf_postgres_reading *job, size_t count, pcf_diags *diags);
/** Once the column has its name. */
void pcf_postgres_type_column(pcf_postgres_reading *job, size_t index, pcf_postgres_type type);

/** Without a semicolon at its end, and the comments after that. */
size_t pcf_postgres_query_length(const char *sql);
/** Append `sql` as a table whose columns are `c0`, `c1` and so on. */
void pcf_postgres_write_given(pcf_buf *out, const pcf_postgres_reading *job, const char *sql);
/** Append a query like `sql` that converts the columns which need it. */
void pcf_postgres_write_converting(pcf_buf *out, const pcf_postgres_reading *job, const char *sql);

#endif
