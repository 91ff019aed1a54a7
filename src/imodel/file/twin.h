/* A second connection to an iModel that is open for reading, so that another thread can share the work. */
#ifndef PCF_IMODEL_FILE_TWIN_H
#define PCF_IMODEL_FILE_TWIN_H

#include "imodel/imodel.h"

/** The twin takes no lock, so close it with pcf_imodel_close() before `first`.
 *  NULL if there can be none, as when a part of the iModel is in a log. */
pcf_imodel *pcf_imodel_open_twin(pcf_imodel *first);

/** Whether all that a twin has read so far is of the state that `first` sees. */
bool pcf_imodel_twin_is_faithful(const pcf_imodel *first);

#endif
