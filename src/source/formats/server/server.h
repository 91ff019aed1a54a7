/* What all database servers share. A driver connects, lists the catalogue and runs SQL; all else is done here.
 *
 * A driver's file ends with its format, which is there even if the build lacks the library:
 *
 *     static pcf_status open_x(void **reader, const pcf_source_address *connection, pcf_diags *diags)
 *     {
 *         return pcf_server_open(reader, &driver, connection, diags);  // or else pcf_server_unavailable()
 *     }
 *     const pcf_format pcf_format_x = {.name = "x", .schemes = {"x:"}, .find_secret = ..., .open = open_x,
 *                                      PCF_SERVER_FORMAT};
 */
#ifndef PCF_SOURCE_FORMATS_SERVER_SERVER_H
#define PCF_SOURCE_FORMATS_SERVER_SERVER_H

#include "source/format.h"

/** A table or view, as the catalogue spells it. */
typedef struct pcf_server_table {
    const char *schema; /**< NULL if the server has none. */
    const char *name;
    bool
        needs_schema; /**< Its name alone does not reach it. If several that lack this share a name, none is reached. */
    bool is_unlisted; /**< `from` may name it, but init passes over it: a partition, or a table of the system's. */
    const char *listed; /**< Set by pcf_server_open(): what `from` says to reach it. */
} pcf_server_table;

/** One column of a table's primary key, or of one of its references. */
typedef struct pcf_server_key_part {
    const char *column;
    bool is_first; /**< Of its key or reference, whose parts come together and in order. */
    const char *target_schema, *target_table, *target_column; /**< All NULL for the primary key. */
} pcf_server_key_part;

typedef struct pcf_server {
    const struct pcf_driver *driver;
    const pcf_source_address *connection;
    void *link;         /**< The driver's own. */
    const char *quote;  /**< What goes around a name: `"` unless the driver sets another while it connects. */
    const char *entity; /**< The one being read, or NULL. */
    pcf_arena arena;    /**< It lasts as long as the reader. */
    pcf_names secrets;
    PCF_LIST(pcf_server_table) tables;
    pcf_names listed;
    PCF_LIST(pcf_server_key_part) key_parts;
} pcf_server;

typedef struct pcf_driver {
    /** As in the format. Whatever it finds in the URL is hidden in messages, also once percent-decoded. */
    pcf_secret_finder find_secret;
    /** Set `link`, begin a read-only snapshot, and call pcf_server_add_table() for each table and view. */
    pcf_status (*connect)(pcf_server *server, pcf_diags *diags);
    /** Run `sql`, which reads all of `table`; or, if that is NULL, is an entity's `select`. Call pcf_server_column()
     *  for each column and then pcf_server_row() for each row. After a failure, other entities may still be read: they
     *  must come from the same snapshot, or fail too. */
    pcf_status (*read)(pcf_server *server, const char *sql, const pcf_server_table *table, pcf_sink *sink,
                       pcf_diags *diags);
    /** Call pcf_server_add_key_part() for the primary key and the references of `table`. */
    pcf_status (*list_keys)(pcf_server *server, const pcf_server_table *table, pcf_diags *diags);
    /** End the snapshot and free `link`. It is called once if `link` is set, even if connecting failed. */
    void (*disconnect)(pcf_server *server);
} pcf_driver;

/* For the format. */

pcf_status pcf_server_open(void **reader, const pcf_driver *driver, const pcf_source_address *connection,
                           pcf_diags *diags);
/** Report that this build lacks `library`, which Debian's `package` has and the Meson `feature` turns on. */
pcf_status pcf_server_unavailable(const pcf_source_address *connection, const char *library, const char *package,
                                  const char *feature, pcf_diags *diags);
const char *pcf_server_table_name(void *reader, size_t index);
pcf_status pcf_server_read(bool *found, void *reader, const char *from, pcf_sink *sink, pcf_diags *diags);
pcf_status pcf_server_declared_keys(pcf_declared_keys *out, void *reader, const char *from, pcf_diags *diags);
void pcf_server_unlock(void *reader);
void pcf_server_close(void *reader);

#define PCF_SERVER_FORMAT                                                                                      \
    .runs_select = true, .table = pcf_server_table_name, .read = pcf_server_read, .unlock = pcf_server_unlock, \
    .close = pcf_server_close, .declared_keys = pcf_server_declared_keys

/* For the driver. Text is copied. */

pcf_status pcf_server_add_table(pcf_server *server, pcf_server_table table, pcf_diags *diags);
pcf_status pcf_server_add_key_part(pcf_server *server, pcf_server_key_part part, pcf_diags *diags);
/** Append the table's name as SQL: quoted, and with its schema. */
void pcf_server_quote_table(pcf_buf *out, const pcf_server *server, const pcf_server_table *table);

/** Name column `index`, from 0. It fails if an earlier one has that name. pcf_sink_declare() then gives its type. */
pcf_status pcf_server_column(pcf_server *server, pcf_sink *sink, size_t index, const char *name, pcf_diags *diags);
/** The next row. It fails if text is not UTF-8, and ticks the host. Give JSON as text, and a date, time or timestamp as
 *  text in ISO 8601: `2024-05-01`, `14:30:00.25`, `2024-05-01T14:30:00`, and with a zone in UTC and ending in `Z`. */
pcf_status pcf_server_row(pcf_server *server, pcf_sink *sink, const pcf_value *values, size_t count, pcf_diags *diags);
/** A decimal such as `-12.50` or `.5`: an integer or a real if that loses no digit, and else the text itself. */
pcf_value pcf_server_decimal(const char *text, size_t size);
/** A cell of a JSON type, as a JSON file would give it: without white space, and a lone string without its quotes. The
 *  value may borrow from `room`, which must be the column's own, and has `failed` when out of memory. */
pcf_value pcf_server_json(pcf_buf *room, const char *text, size_t size);

/** The seconds for which the server may stay silent: the loader's `timeout`, or the default. */
double pcf_server_timeout(const pcf_server *server);
/** Report that it stayed silent for longer. Returns PCF_ERR_SOURCE. */
pcf_status pcf_server_timed_out(const pcf_server *server, pcf_diags *diags);

/** Append part of a URL with its `%XX` decoded; or as it is, if it has a `%` that starts no such escape. */
void pcf_server_decode(pcf_buf *out, const char *text, size_t size);
/** Hide one more text in messages, such as a password that the driver decoded. False when out of memory. */
bool pcf_server_add_secret(pcf_server *server, const char *text, size_t size);
/** Report "`what`: `said`" at the source and the entity being read, and return PCF_ERR_SOURCE. `said` is the server's
 * or the library's message, which is put on one line and loses the secrets. The usual codes are
 * PCF_DIAG_DATABASE_BAD_URL, _CONNECT (no connection or login), _REFUSED (an error in a statement) and _LOST (the
 * connection broke). */
pcf_status pcf_server_fail(const pcf_server *server, pcf_diag_code code, const char *what, const char *said,
                           pcf_diags *diags);

#endif
