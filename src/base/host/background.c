/* The thread lasts from task to task: a scheduler is slow to give a new thread a core of its own. */
#include "base/host/background.h"

#include "base/host/c_locale.h"

static _Thread_local const pcf_background *own;

static void wait_for(sem_t *semaphore)
{
    while (sem_wait(semaphore) != 0)
        continue; /* A signal came. */
}

static void *work(void *arg)
{
    PCF_IN_C_LOCALE();
    pcf_background *background = arg;
    own = background;
    for (wait_for(&background->given); background->task; wait_for(&background->given)) {
        background->task(background->arg);
        background->is_done = true;
        sem_post(&background->finished);
    }
    return NULL;
}

static bool have_thread(pcf_background *background)
{
    if (!background->has_thread)
        background->has_thread = sem_init(&background->given, 0, 0) == 0 &&
                                 sem_init(&background->finished, 0, 0) == 0 &&
                                 pthread_create(&background->thread, NULL, work, background) == 0;
    return background->has_thread;
}

void pcf_background_start(pcf_background *background, pcf_background_task task, void *arg)
{
    background->task = task;
    background->arg = arg;
    bool is_here = !have_thread(background);
    if (is_here)
        task(arg);
    background->is_done = is_here;
    background->has_task = true;
    if (!is_here)
        sem_post(&background->given);
}

bool pcf_background_wait(pcf_background *background)
{
    if (own == background || !background->has_task)
        return false;
    if (background->has_thread)
        wait_for(&background->finished);
    background->has_task = false;
    return true;
}

void pcf_background_stop(pcf_background *background)
{
    pcf_background_wait(background);
    if (!background->has_thread)
        return;
    background->task = NULL;
    sem_post(&background->given);
    pthread_join(background->thread, NULL);
    sem_destroy(&background->given);
    sem_destroy(&background->finished);
    background->has_thread = false;
}

bool pcf_is_in_background(void)
{
    return own != NULL;
}
