/* A second thread, which runs one task at a time for the thread that owns it. */
#ifndef PCF_BASE_HOST_BACKGROUND_H
#define PCF_BASE_HOST_BACKGROUND_H

#include <pthread.h>
#include <semaphore.h>
#include <stdatomic.h>
#include <stdbool.h>

typedef void (*pcf_background_task)(void *arg);

/** Zero-initialise. It cannot move once it has had a task. */
typedef struct pcf_background {
    bool has_thread;
    bool has_task; /**< One was started, and has not been waited for. */
    pthread_t thread;
    sem_t given, finished;
    pcf_background_task task; /**< NULL ends the thread. */
    void *arg;
    atomic_bool is_done;
} pcf_background;

/** The last task must have been waited for. If there is no thread to be had, the task runs before this returns. */
void pcf_background_start(pcf_background *background, pcf_background_task task, void *arg);
/** False if there was no task to wait for, or if the task itself asks. */
bool pcf_background_wait(pcf_background *background);
/** Wait, and end the thread. */
void pcf_background_stop(pcf_background *background);

static inline bool pcf_background_is_busy(const pcf_background *background)
{
    return background->has_task && !background->is_done;
}

/** Whether this thread is one of those, on which no code of the host may run. */
bool pcf_is_in_background(void);

#endif
