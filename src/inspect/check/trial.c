/* Each thread has a connection of its own, and takes the next pass when it is free. The second starts with the storage.
 * Each pass has its own list of faults, so their order does not depend on which thread was quicker. */
#include "inspect/check/trial.h"

#include <pthread.h>
#include <stdatomic.h>

#include "base/host/c_locale.h"
#include "imodel/file/twin.h"
#include "inspect/check/storage.h"

enum { STEPS_PER_LOOK = 10000 };

typedef struct trial {
    const pcf_check_pass *passes;
    pcf_diags **found;
    size_t count;
    pcf_inspection twin;
    atomic_size_t next;
    atomic_bool has_doubt;
} trial;

static pcf_diags *faults_of(pcf_check_pass pass, pcf_imodel *imodel)
{
    pcf_arena arena = {0};
    pcf_inspection in = {.imodel = imodel, .arena = &arena, .diags = pcf_diags_new()};
    pcf_checker checker = {&in, pcf_diags_new()};
    if (!in.diags || !checker.faults || pass(&checker) != PCF_OK || in.out_of_memory || pcf_diags_count(in.diags)) {
        pcf_diags_free(checker.faults);
        checker.faults = NULL;
    }
    pcf_diags_free(in.diags);
    pcf_arena_free(&arena);
    return checker.faults;
}

static void take_passes(trial *t, pcf_imodel *imodel)
{
    for (size_t i = t->next++; i < t->count && !t->has_doubt; i = t->next++)
        t->found[i] = faults_of(t->passes[i], imodel);
}

static void *second_thread(void *arg)
{
    PCF_IN_C_LOCALE();
    trial *t = arg;
    t->has_doubt = !pcf_storage_is_sound(t->twin.imodel);
    take_passes(t, t->twin.imodel);
    return NULL;
}

static int has_doubt(void *arg)
{
    return ((trial *)arg)->has_doubt;
}

static bool run_threads(trial *t, pcf_imodel *imodel)
{
    pthread_t thread;
    if (pcf_inspection_add_functions(&t->twin) != PCF_OK || pthread_create(&thread, NULL, second_thread, t) != 0)
        return false;
    /* On damaged pages a statement may take very long. */
    sqlite3_progress_handler(pcf_imodel_db(imodel), STEPS_PER_LOOK, has_doubt, t);
    take_passes(t, imodel);
    sqlite3_progress_handler(pcf_imodel_db(imodel), 0, NULL, NULL);
    pthread_join(thread, NULL);
    return !t->has_doubt && pcf_imodel_twin_is_faithful(imodel);
}

bool pcf_check_on_trial(pcf_diags **found, pcf_imodel *imodel, const pcf_check_pass *passes, size_t count)
{
    trial t = {passes, found, count, {.imodel = pcf_imodel_open_twin(imodel), .diags = pcf_diags_new()}};
    bool is_sound = t.twin.imodel && t.twin.diags && run_threads(&t, imodel);
    pcf_imodel_close(t.twin.imodel);
    pcf_diags_free(t.twin.diags);
    if (is_sound)
        return true;
    /* SQLite objects to a damaged page only when it reads it in, so the slow check must not find it in the cache. */
    sqlite3_db_release_memory(pcf_imodel_db(imodel));
    for (size_t i = 0; i < count; i++) {
        pcf_diags_free(found[i]);
        found[i] = NULL;
    }
    return false;
}
