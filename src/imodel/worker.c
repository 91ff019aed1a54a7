#include "imodel/worker.h"

#include "imodel/db.h"
#include "imodel/state.h"

static void work(void *arg)
{
    pcf_imodel *imodel = arg;
    imodel->worker.has_succeeded = imodel->worker.task(imodel);
}

void pcf_worker_start(pcf_imodel *imodel, pcf_worker_task task, pcf_diags *diags)
{
    pcf_worker *worker = &imodel->worker;
    pcf_worker_wait(imodel);
    if (imodel->bulk.failure != PCF_OK)
        return;
    worker->task = task;
    worker->diags = diags;
    pcf_background_start(&worker->thread, work, imodel);
}

void pcf_worker_wait(pcf_imodel *imodel)
{
    if (pcf_background_wait(&imodel->worker.thread) && !imodel->worker.has_succeeded)
        imodel->bulk.failure = pcf_db_failed(imodel, imodel->worker.diags);
}

void pcf_worker_stop(pcf_imodel *imodel)
{
    pcf_worker_wait(imodel);
    pcf_background_stop(&imodel->worker.thread);
}

bool pcf_worker_is_busy(const pcf_imodel *imodel)
{
    return pcf_background_is_busy(&imodel->worker.thread);
}
