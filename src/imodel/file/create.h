/* Making an empty iModel. */
#ifndef PCF_IMODEL_FILE_CREATE_H
#define PCF_IMODEL_FILE_CREATE_H

#include "imodel/imodel.h"

/** Make an iModel of a database that pcf_connection_open() has just created. */
pcf_status pcf_imodel_create(pcf_imodel *imodel, const char *root_name, pcf_diags *diags);

#endif
