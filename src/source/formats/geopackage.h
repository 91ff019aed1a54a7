/* What a GeoPackage adds to an SQLite database. */
#ifndef PCF_SOURCE_FORMATS_GEOPACKAGE_H
#define PCF_SOURCE_FORMATS_GEOPACKAGE_H

#include <sqlite3.h>

#include "source/format.h"

/** Whether a table of that name is the format's own, or that of a program's styles. */
bool pcf_geopackage_is_bookkeeping(const char *table);

/** Tell `sink`, which has an attribute for each column of `select`, the CRS of the shapes in `table`. If their column
 *  has another name than `geometry`, add that attribute, and set `*copied` to the column whose values it takes. */
pcf_status pcf_geopackage_describe(int *copied, sqlite3_stmt *select, const char *table, pcf_sink *sink,
                                   pcf_diags *diags);

#endif
