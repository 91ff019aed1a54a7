/* Single instances, written and read through the class map. For many of one class, see writer.h. */
#ifndef PCF_IMODEL_ROWS_H
#define PCF_IMODEL_ROWS_H

#include "base/value.h"
#include "imodel/classmap.h"

/** A column's property path and its value as stored: an id as an integer, a dateTime as a Julian day. */
typedef struct pcf_field {
    const char *path;
    pcf_value value;
} pcf_field;

#define PCF_FIELDS(...) (const pcf_field[]){__VA_ARGS__}, sizeof((const pcf_field[]){__VA_ARGS__}) / sizeof(pcf_field)

/** Insert a row in every table of `cls`. A field whose column is virtual is passed over; an unknown one is an error.
 *  An element's LastMod is set to pcf_imodel_now(). */
pcf_status pcf_row_insert(pcf_imodel *imodel, const pcf_ec_class *cls, int64_t id, const pcf_field *fields,
                          size_t count, pcf_diags *diags);

/** Set the fields, and an element's LastMod, unless the instance holds those values already. */
pcf_status pcf_row_update(pcf_imodel *imodel, const pcf_ec_class *cls, int64_t id, const pcf_field *fields,
                          size_t count, pcf_diags *diags);

/** The id of the class with that name, as a field's value; null if the name is NULL or the iModel has no such class. */
pcf_value pcf_class_id_value(const pcf_imodel *imodel, const char *full_name);

#endif
