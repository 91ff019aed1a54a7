/* Small iModels to query, written without a connector. */
#ifndef PCF_TESTS_ECSQL_WORKS_H
#define PCF_TESTS_ECSQL_WORKS_H

#include "base/value.h"
#include "ecsql/ecsql.h"
#include "support/support.h"

typedef struct works_field {
    const char *access;
    pcf_value value;
} works_field;

/** A new iModel with a schema of tests/ecsql imported. The caller commits and closes it. */
pcf_imodel *works_create(const char *path, const char *schema_file);

/** Insert an instance with the listed fields. An element also gets what every element needs. */
#define works_add(imodel, class_name, id, ...) \
    works_add_fields(imodel, class_name, id, (const works_field[]){__VA_ARGS__, {0}})
void works_add_fields(pcf_imodel *imodel, const char *class_name, int64_t id, const works_field *fields);

/** The id of a class, as a value. */
pcf_value works_class(const pcf_imodel *imodel, const char *class_name);

/** The ids of the elements of works_open(). */
enum { WORKS_DAY = 0x20, WORKS_NIGHT, WORKS_P1, WORKS_P2, WORKS_P3, WORKS_V1, WORKS_V2 };

/** A new iModel of the Works schema with a few instances, not committed. */
pcf_imodel *works_open(const char *path);

/** The rest of a query's rows: columns joined by `|`, rows by `\n`. */
const char *works_rest(pcf_query *query);
/** The same for a statement, which must succeed. */
const char *works_rows(pcf_imodel *imodel, const char *ecsql);

/** A long statement. `piece` is a format, and may take its number. */
const char *works_repeat(const char *start, const char *piece, int count, const char *end);

#endif
