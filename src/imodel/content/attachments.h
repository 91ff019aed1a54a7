/* Links and aspects, found by their ends, and navigation values.
 *
 * A link or aspect can be *parked* while a job runs. Its first end is then negated, which frees its place in the unique
 * indexes and hides it from every look-up, and it keeps its id. It must be updated or erased before the commit. */
#ifndef PCF_IMODEL_CONTENT_ATTACHMENTS_H
#define PCF_IMODEL_CONTENT_ATTACHMENTS_H

#include "imodel/db.h"

/** The table of one class of links or aspects. Zero-initialise. */
typedef struct pcf_instance_table {
    const char *name;
    sqlite3_stmt *find, *park;
} pcf_instance_table;

/** Does nothing if the table is open already. It needs no closing. */
pcf_status pcf_instance_table_open(pcf_instance_table *table, pcf_imodel *imodel, int64_t class_id, pcf_diags *diags);
/** The link between `ends`, or the aspect on the first of them; or 0. */
pcf_status pcf_instance_find(int64_t *out, pcf_imodel *imodel, const pcf_instance_table *table, const int64_t ends[2],
                             pcf_diags *diags);
pcf_status pcf_instance_find_parked(int64_t *out, pcf_imodel *imodel, const pcf_instance_table *table,
                                    const int64_t ends[2], pcf_diags *diags);
pcf_status pcf_instance_park(pcf_imodel *imodel, const pcf_instance_table *table, int64_t id, pcf_diags *diags);
pcf_status pcf_instance_erase(pcf_imodel *imodel, const char *table, int64_t id, pcf_diags *diags);

/** Set a navigation property of any instance to null, if `cls`, which may be NULL, has that property. A
 *  geometric element that loses its Category is left uncategorised; see pcf_category_of(). */
pcf_status pcf_navigation_erase(pcf_imodel *imodel, const pcf_ec_class *cls, int64_t id, const char *property,
                                pcf_diags *diags);
/** Likewise set it to `value`: the id of its target, and that of its relationship class. */
pcf_status pcf_navigation_set(pcf_imodel *imodel, const pcf_ec_class *cls, int64_t id, const char *property,
                              const int64_t value[2], pcf_diags *diags);
/** Its target; 0 if it has none. */
pcf_status pcf_navigation_target(int64_t *out, pcf_imodel *imodel, const pcf_ec_class *cls, int64_t id,
                                 const char *property, pcf_diags *diags);

#endif
