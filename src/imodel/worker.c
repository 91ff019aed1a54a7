/* The thread lasts until the iModel is closed: a scheduler is slow to give a new thread a core of its own. */
#include "imodel/worker.h"

#include "base/host/c_locale.h"
#include "imodel/db.h"
#include "imodel/state.h"

static _Thread_local bool is_on_worker;

static void wait_for(sem_t *semaphore)
{
    while (sem_wait(semaphore) != 0)
        continue; /* A signal came. */
}

static void *work(void *arg)
{
    PCF_IN_C_LOCALE();
    pcf_imodel *imodel = arg;
    pcf_worker *worker = &imodel->worker;
    is_on_worker = true;
    for (wait_for(&worker->given); worker->task; wait_for(&worker->given)) {
        worker->has_succeeded = worker->task(imodel);
        worker->is_done = true;
        sem_post(&worker->finished);
    }
    return NULL;
}

static void take_outcome(pcf_imodel *imodel)
{
    if (!imodel->worker.has_succeeded)
        imodel->bulk.failure = pcf_db_failed(imodel, imodel->worker.diags);
}

static bool have_thread(pcf_imodel *imodel)
{
    pcf_worker *worker = &imodel->worker;
    if (!worker->has_thread)
        worker->has_thread = sem_init(&worker->given, 0, 0) == 0 && sem_init(&worker->finished, 0, 0) == 0 &&
                             pthread_create(&worker->thread, NULL, work, imodel) == 0;
    return worker->has_thread;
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
    worker->has_task = have_thread(imodel);
    if (worker->has_task) {
        sem_post(&worker->given);
    } else {
        worker->has_succeeded = task(imodel);
        take_outcome(imodel);
    }
}

void pcf_worker_wait(pcf_imodel *imodel)
{
    if (is_on_worker || !imodel->worker.has_task)
        return;
    wait_for(&imodel->worker.finished);
    imodel->worker.has_task = false;
    take_outcome(imodel);
}

void pcf_worker_stop(pcf_imodel *imodel)
{
    pcf_worker *worker = &imodel->worker;
    if (!worker->has_thread)
        return;
    pcf_worker_wait(imodel);
    worker->task = NULL;
    sem_post(&worker->given);
    pthread_join(worker->thread, NULL);
    sem_destroy(&worker->given);
    sem_destroy(&worker->finished);
    worker->has_thread = false;
}

bool pcf_worker_is_busy(const pcf_imodel *imodel)
{
    return imodel->worker.has_task && !imodel->worker.is_done;
}

bool pcf_is_on_worker(void)
{
    return is_on_worker;
}
