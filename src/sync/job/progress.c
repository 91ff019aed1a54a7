/* The caller is told once for many rows, or many steps of a statement. */
#include "sync/job/progress.h"

#include "base/host/background.h"
#include "base/host/c_locale.h"

enum { ROWS_PER_TICK = 1024, STEPS_PER_TICK = 200000 };

bool pcf_meter_may_go_on(pcf_meter *meter)
{
    PCF_IN_HOST_LOCALE();
    const pcf_job_options *options = meter->options;
    return !options->progress || options->progress(options->progress_arg, &meter->progress);
}

pcf_status pcf_meter_tick(pcf_meter *meter, pcf_diags *diags)
{
    return ++meter->progress.rows % ROWS_PER_TICK != 0 || pcf_meter_may_go_on(meter) ? PCF_OK : pcf_cancelled(diags);
}

pcf_status pcf_meter_enter_phase(pcf_meter *meter, const char *phase, int64_t total, pcf_diags *diags)
{
    meter->progress = (pcf_progress){.phase = phase, .total = total};
    return pcf_meter_may_go_on(meter) ? PCF_OK : pcf_cancelled(diags);
}

static int interrupts(void *meter)
{
    return !pcf_is_in_background() && !pcf_meter_may_go_on(meter);
}

void pcf_meter_watch(pcf_meter *meter, pcf_imodel *imodel)
{
    sqlite3_progress_handler(pcf_imodel_db(imodel), STEPS_PER_TICK, meter ? interrupts : NULL, meter);
}
