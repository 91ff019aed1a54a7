/* What is known of particular drivers and database systems. Any other gets what the standard offers. */
#ifndef PCF_SOURCE_FORMATS_SERVER_ODBC_PRODUCTS_H
#define PCF_SOURCE_FORMATS_SERVER_ODBC_PRODUCTS_H

#include "source/formats/server/odbc/url.h"

/** A driver, known by the name of its file before it is loaded. */
typedef struct pcf_odbc_library {
    const char *pattern;
    const char *settings; /**< Attributes that overrule the user's; may be NULL. */
    pcf_odbc_quoting quoting;
    bool is_narrow;      /**< It is spoken to in UTF-8, and not in UTF-16. */
    bool heeds_nls_lang; /**< Text passes through the character set that this variable names, by default ASCII. */
} pcf_odbc_library;

/** A database system, known by the name that it reports. SQL may be NULL. */
typedef struct pcf_odbc_dbms {
    const char *name;
    const char *session[3];  /**< Run before the transaction. */
    const char *allows;      /**< Gives 1 if the database allows snapshots. */
    const char *isolate;     /**< Run before the transaction if it does. */
    const char *begin;       /**< Makes the transaction a snapshot. With neither, it is made serializable. */
    const char *tables;      /**< Gives the members of each pcf_server_table. Else SQLTables() is asked. */
    const char *probe;       /**< Gives 0 if the connection is alive, and the statement before did not fail. */
    const char *zoned_type;  /**< A timestamp that arrives in the session's zone, though its name does not say so. */
    bool is_postgres;        /**< See postgres.h. */
    bool has_decimal_floats; /**< What is reported as floating point is not, unless its type is `BINARY_...`. */
    bool has_local_dates;    /**< Timestamps as text follow the session's language. */
    bool is_untyped;         /**< Any column may hold any value. */
    bool schema_is_catalog;
} pcf_odbc_dbms;

/** Neither gives NULL. */
const pcf_odbc_library *pcf_odbc_library_of(const char *file);
const pcf_odbc_dbms *pcf_odbc_dbms_of(const char *name);

#endif
