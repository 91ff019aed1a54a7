/* Reading the instances of a class from the tables that its map names. */
#ifndef PCF_ECSQL_TRANSLATE_STORED_H
#define PCF_ECSQL_TRANSLATE_STORED_H

#include "ecsql/context.h"
#include "imodel/classmap.h"

typedef PCF_LIST(const pcf_db_table *) ecsql_tables;

/** Set the first three members and zero the rest. */
typedef struct ecsql_stored {
    const pcf_class_map *map;
    const char *alias;
    bool only;
    /** Whether SQLite may find the rows by their class. It takes any class for a few rows, so in a join it would read a
     *  large one again for each row of another; only a source that is read once should allow it. */
    bool may_use_class_index;
    bool is_sealed, is_written;
    ecsql_texts uses;    /**< The property paths that its query selects. */
    ecsql_tables tables; /**< Those that hold them, if the class is in one hierarchy of tables. */
    ecsql_tables late;   /**< Those first needed after it was sealed. */
} ecsql_stored;

const pcf_class_map *ecsql_class_map(ecsql_context *c, const pcf_ec_class *cls);

/** The SQL for a value of one column, such as "Origin.X" or "ECInstanceId", in the query that has the source. */
const char *ecsql_stored_use(ecsql_context *c, ecsql_stored *stored, const char *property_path);

/** A query, in parentheses, that yields all that has been used. Nothing more may be used after it. */
const char *ecsql_stored_sql(ecsql_context *c, ecsql_stored *stored);

/** SQLite would copy the whole right side of a LEFT JOIN if that were a join itself. So such a source is sealed after
 *  its ON clause, and the tables that it needs later are joined after that clause, by this SQL. */
const char *ecsql_stored_late_joins(ecsql_context *c, const ecsql_stored *stored);

/** A query for the ids of the classes that derive from `bases` or are among `exact`; both hold ids as text. */
const char *ecsql_class_ids(ecsql_context *c, const ecsql_texts *bases, const ecsql_texts *exact);

#endif
