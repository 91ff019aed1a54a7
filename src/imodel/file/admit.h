/* Which files we read and which we write. Each refusal is PCF_ERR_IMODEL, with a code of its own. */
#ifndef PCF_IMODEL_FILE_ADMIT_H
#define PCF_IMODEL_FILE_ADMIT_H

#include "imodel/imodel.h"

/** Report that the file is no iModel, and why. */
pcf_status pcf_admit_no_imodel(const pcf_imodel *imodel, const char *reason, pcf_diags *diags);

/** Refuse a file that is no SQLite database, before SQLite has touched it. */
pcf_status pcf_admit_header(const pcf_imodel *imodel, pcf_diags *diags);

/** Refuse a database that is no iModel, or that we cannot read. */
pcf_status pcf_admit_reading(pcf_imodel *imodel, pcf_diags *diags);

/** Refuse an iModel that we must not edit. Its schemas have been loaded. */
pcf_status pcf_admit_writing(pcf_imodel *imodel, pcf_diags *diags);

/** Whether it is of the kind that such a refusal names by this code, such as PCF_DIAG_IMODEL_BRIEFCASE. */
pcf_status pcf_admit_is_tracked(bool *out, pcf_imodel *imodel, pcf_diag_code kind, pcf_diags *diags);

/** Refuse an iModel into which we must not import. */
pcf_status pcf_admit_importing(pcf_imodel *imodel, pcf_diags *diags);

#endif
