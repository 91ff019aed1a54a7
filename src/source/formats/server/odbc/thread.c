#include "source/formats/server/odbc/thread.h"

#include <pthread.h>
#include <signal.h>
#include <stdlib.h>
#include <time.h>

#include "base/host/c_locale.h"
#include "source/table.h"

enum { TICK_MS = 100, PARTING_MS = 2000 };

struct pcf_odbc_thread {
    pcf_odbc_calls calls;
    pthread_t worker, canceller;
    pthread_mutex_t lock; /* For all below. */
    pthread_cond_t changed;
    pcf_odbc_task task; /* PCF_ODBC_NO_TASK once it has ended. */
    bool has_canceller, is_ending, has_ended, is_abandoned;
};

static int64_t now_ms(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (int64_t)now.tv_sec * 1000 + now.tv_nsec / 1000000;
}

/* With the lock held: wait for a change, or until that time. */
static void wait_until(pcf_odbc_thread *thread, int64_t ms)
{
    const struct timespec until = {.tv_sec = ms / 1000, .tv_nsec = ms % 1000 * 1000000};
    pthread_cond_clockwait(&thread->changed, &thread->lock, CLOCK_MONOTONIC, &until);
}

/* Signals are for the host's threads. In ours they would only interrupt a driver. */
static bool start(pthread_t *out, void *(*run)(void *), pcf_odbc_thread *thread)
{
    sigset_t all;
    sigset_t before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    bool started = pthread_create(out, NULL, run, thread) == 0;
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    return started;
}

static void run_tasks(pcf_odbc_thread *thread)
{
    pthread_mutex_lock(&thread->lock);
    while (thread->task || !thread->is_ending) {
        pcf_odbc_task task = thread->task;
        if (!task) {
            pthread_cond_wait(&thread->changed, &thread->lock);
            continue;
        }
        pthread_mutex_unlock(&thread->lock);
        pcf_odbc_perform(&thread->calls, task);
        pthread_mutex_lock(&thread->lock);
        thread->task = PCF_ODBC_NO_TASK;
        pthread_cond_broadcast(&thread->changed);
    }
    pthread_mutex_unlock(&thread->lock);
}

static void *work(void *arg)
{
    PCF_IN_C_LOCALE();
    pcf_odbc_thread *thread = arg;
    run_tasks(thread);
    if (thread->has_canceller)
        pthread_join(thread->canceller, NULL);
    pcf_odbc_disconnect(&thread->calls);

    pthread_mutex_lock(&thread->lock);
    bool is_abandoned = thread->is_abandoned;
    thread->has_ended = true;
    pthread_cond_broadcast(&thread->changed);
    pthread_mutex_unlock(&thread->lock);
    if (is_abandoned)
        free(thread);
    return NULL;
}

/* Cancelling has a thread too, as it may block like any call. It is repeated, as it does nothing between two calls. */
static void *cancel(void *arg)
{
    PCF_IN_C_LOCALE();
    pcf_odbc_thread *thread = arg;
    pthread_mutex_lock(&thread->lock);
    while (thread->task) {
        pthread_mutex_unlock(&thread->lock);
        pcf_odbc_cancel(&thread->calls);
        pthread_mutex_lock(&thread->lock);
        for (int64_t again = now_ms() + TICK_MS; thread->task && now_ms() < again;)
            wait_until(thread, again);
    }
    pthread_mutex_unlock(&thread->lock);
    return NULL;
}

pcf_odbc_thread *pcf_odbc_thread_start(void)
{
    pcf_odbc_thread *thread = malloc(sizeof *thread);
    if (!thread)
        return NULL;
    *thread = (pcf_odbc_thread){.lock = PTHREAD_MUTEX_INITIALIZER, .changed = PTHREAD_COND_INITIALIZER};
    if (start(&thread->worker, work, thread))
        return thread;
    free(thread);
    return NULL;
}

pcf_odbc_calls *pcf_odbc_thread_calls(pcf_odbc_thread *thread)
{
    return &thread->calls;
}

static bool ends_within_tick(pcf_odbc_thread *thread)
{
    pthread_mutex_lock(&thread->lock);
    if (thread->task)
        wait_until(thread, now_ms() + TICK_MS);
    bool ended = !thread->task;
    pthread_mutex_unlock(&thread->lock);
    return ended;
}

static pcf_odbc_wait await(pcf_odbc_thread *thread, const pcf_source_host *host, double timeout)
{
    unsigned heard = thread->calls.replies;
    int64_t heard_at = now_ms();
    while (!ends_within_tick(thread)) {
        if (pcf_host_tick(host, 0) != PCF_OK)
            return PCF_ODBC_CANCELLED;
        if (heard != thread->calls.replies) {
            heard = thread->calls.replies;
            heard_at = now_ms();
        } else if ((double)(now_ms() - heard_at) > timeout * 1000) {
            return PCF_ODBC_SILENT;
        }
    }
    return PCF_ODBC_ENDED;
}

pcf_odbc_wait pcf_odbc_thread_run(pcf_odbc_thread *thread, pcf_odbc_task task, const pcf_source_host *host,
                                  double timeout)
{
    if (pcf_host_tick(host, 0) != PCF_OK)
        return PCF_ODBC_CANCELLED;
    pthread_mutex_lock(&thread->lock);
    thread->task = task;
    pthread_cond_broadcast(&thread->changed);
    pthread_mutex_unlock(&thread->lock);

    pcf_odbc_wait outcome = await(thread, host, timeout);
    if (outcome != PCF_ODBC_ENDED) {
        thread->calls.is_stopping = true;
        thread->has_canceller = thread->calls.is_connected && start(&thread->canceller, cancel, thread);
    }
    return outcome;
}

void pcf_odbc_thread_end(pcf_odbc_thread *thread)
{
    if (!thread)
        return;
    pthread_t worker = thread->worker;
    pthread_mutex_lock(&thread->lock);
    /* A login cannot be cancelled, so there is nothing to wait for. */
    int64_t limit = now_ms() + (thread->task && !thread->has_canceller ? 0 : PARTING_MS);
    thread->is_ending = true;
    pthread_cond_broadcast(&thread->changed);
    while (!thread->has_ended && now_ms() < limit)
        wait_until(thread, limit);
    bool is_abandoned = thread->is_abandoned = !thread->has_ended;
    pthread_mutex_unlock(&thread->lock);
    if (is_abandoned) {
        pthread_detach(worker);
    } else {
        pthread_join(worker, NULL);
        free(thread);
    }
}
