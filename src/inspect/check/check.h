/* The passes of a check. Each returns PCF_OK if it ran, whatever it found, and takes time in step with the file. */
#ifndef PCF_INSPECT_CHECK_CHECK_H
#define PCF_INSPECT_CHECK_CHECK_H

#include <inttypes.h>

#include "inspect/inspection.h"

typedef struct pcf_checker {
    pcf_inspection *in;
    pcf_diags *faults;
    const struct pcf_row_classes *row_classes; /**< Of the tables read so far, in the arena. */
} pcf_checker;

#define pcf_fault(checker, code, ...) pcf_error((checker)->faults, code, NULL, __VA_ARGS__)

/** A rule that SQL can state: the query gives the message of each fault. */
typedef struct pcf_check_rule {
    pcf_diag_code code;
    const char *sql;
} pcf_check_rule;

/** The query of a rule that these tables, given as "('a'), ('b')", exist. */
#define PCF_SQL_MISSING_TABLES(names)                                       \
    "SELECT printf('table %s is missing', column1) FROM (VALUES " names ")" \
    " WHERE column1 NOT IN (SELECT name FROM sqlite_master)"

pcf_status pcf_check_rules(pcf_checker *checker, const pcf_check_rule *rules, size_t count);
/** The same for one rule whose query is made from a format, as in imodel/db.h. */
pcf_status pcf_check_query(pcf_checker *checker, pcf_diag_code code, const char *format, ...);

/** SQLite's own view of the file: pages, indexes, constraints. */
pcf_status pcf_check_storage(pcf_checker *checker);
/** That the tables, columns and indexes which the other passes read are there. */
pcf_status pcf_check_tables(pcf_checker *checker);
/** The fixed part of the format, and the class maps. */
pcf_status pcf_check_profile(pcf_checker *checker);
/** Every instance against its class: its rows and its values; and, by pcf_check_references(), what it points at. */
pcf_status pcf_check_instances(pcf_checker *checker);
/** The navigation values, and the ends if they are links, of the instances of exactly one class. */
pcf_status pcf_check_references(pcf_checker *checker, const pcf_class_map *map);
/** The rules that the engine applies when it writes. */
pcf_status pcf_check_bis(pcf_checker *checker);
/** Placements, geometry streams and the spatial index. */
pcf_status pcf_check_geometry(pcf_checker *checker);
pcf_status pcf_check_provenance(pcf_checker *checker);

/** Append " FROM ... WHERE ..." for the rows, named `it`, that instances of exactly that class have in `table`. */
void pcf_check_rows_of(pcf_buf *sql, const pcf_class_map *map, const pcf_db_table *table);

#endif
