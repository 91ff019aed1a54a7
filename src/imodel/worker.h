/* A second thread, which inserts rows and builds indexes while the job's own thread does what needs no SQL.
 *
 * The connection belongs to one of them at a time. pcf_imodel_db() and the functions of db.h wait for it. Code that
 * binds to a statement which it has kept calls pcf_worker_wait() first. */
#ifndef PCF_IMODEL_WORKER_H
#define PCF_IMODEL_WORKER_H

#include "base/host/background.h"
#include "imodel/imodel.h"

/** False if a statement failed; the connection then holds the error. It uses nothing that the other thread does. */
typedef bool (*pcf_worker_task)(pcf_imodel *imodel);

typedef struct pcf_worker {
    pcf_background thread;
    pcf_worker_task task;
    bool has_succeeded;
    pcf_diags *diags;
} pcf_worker;

/** Wait for the last task, and start this one. Its failure is reported to `diags` later, and fails all that follows. */
void pcf_worker_start(pcf_imodel *imodel, pcf_worker_task task, pcf_diags *diags);
/** Does nothing on the worker itself. */
void pcf_worker_wait(pcf_imodel *imodel);
void pcf_worker_stop(pcf_imodel *imodel);
bool pcf_worker_is_busy(const pcf_imodel *imodel);

#endif
