/* Making an empty iModel. */
#ifndef PCF_IMODEL_FILE_CREATE_H
#define PCF_IMODEL_FILE_CREATE_H

#include "imodel/imodel.h"

/** Fill the empty database of `imodel` with the profile, the core schemas and the elements that every iModel has. */
pcf_status pcf_imodel_create(pcf_imodel *imodel, const char *root_name, pcf_diags *diags);

#endif
