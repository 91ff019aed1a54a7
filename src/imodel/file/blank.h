/* The blank: what every new iModel starts as. It has the profile, the core schemas and the code specs.
 *
 * Building it takes longer than a small job does. So the build of pcf does it once, and a new iModel starts as a copy.
 */
#ifndef PCF_IMODEL_FILE_BLANK_H
#define PCF_IMODEL_FILE_BLANK_H

#include "imodel/imodel.h"

/* The ids of two of its code specs. */
enum { PCF_PARTITION_CODE_SPEC = 29, PCF_SUBJECT_CODE_SPEC = 31 };

/** The blank as an SQLite file. The size is 0 in `store_blank.c`, which writes these two, and in a cross build that
 *  cannot run it. */
extern const char pcf_blank_file[];
extern const size_t pcf_blank_size;

/** Fill the empty database of `imodel`, and load its schemas. */
pcf_status pcf_blank_build(pcf_imodel *imodel, pcf_diags *diags);

#endif
