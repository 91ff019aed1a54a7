/* A task lasts milliseconds or more, so each simply gets a thread of its own. */
#include "imodel/worker.h"

#include "base/host/c_locale.h"
#include "imodel/db.h"
#include "imodel/state.h"

static _Thread_local bool is_on_worker;

static void *work(void *arg)
{
    PCF_IN_C_LOCALE();
    pcf_imodel *imodel = arg;
    is_on_worker = true;
    imodel->worker.has_succeeded = imodel->worker.task(imodel);
    imodel->worker.is_done = true;
    return NULL;
}

static void take_outcome(pcf_imodel *imodel)
{
    if (!imodel->worker.has_succeeded)
        imodel->bulk.failure = pcf_db_failed(imodel, imodel->worker.diags);
}

void pcf_worker_start(pcf_imodel *imodel, pcf_worker_task task, pcf_diags *diags)
{
    pcf_worker *worker = &imodel->worker;
    pcf_worker_wait(imodel);
    if (imodel->bulk.failure != PCF_OK)
        return;
    worker->task = task;
    worker->diags = diags;
    worker->is_done = false;
    worker->is_started = pthread_create(&worker->thread, NULL, work, imodel) == 0;
    if (worker->is_started)
        return;
    worker->has_succeeded = task(imodel);
    take_outcome(imodel);
}

void pcf_worker_wait(pcf_imodel *imodel)
{
    if (is_on_worker || !imodel->worker.is_started)
        return;
    pthread_join(imodel->worker.thread, NULL);
    imodel->worker.is_started = false;
    take_outcome(imodel);
}

bool pcf_worker_is_busy(const pcf_imodel *imodel)
{
    return imodel->worker.is_started && !imodel->worker.is_done;
}

bool pcf_is_on_worker(void)
{
    return is_on_worker;
}
