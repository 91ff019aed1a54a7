/* One line of progress on a terminal, and cancelling by signal. */
#include "cli/job_output.h"
#include "cli/line_file.h"

#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/date.h"

/* A short job draws nothing. */
static const double first_after = 0.5;
static const double redraw_after = 0.1;

static volatile sig_atomic_t signalled;

static void note_signal(int number)
{
    signalled = number;
}

static void draw_rows(const pcf_progress *progress, double elapsed)
{
    fprintf(stderr, " %lld", (long long)progress->rows);
    if (progress->total > 0)
        fprintf(stderr, " of %lld", (long long)progress->total);
    if (elapsed > 0)
        fprintf(stderr, " rows, %.0f rows/s,", (double)progress->rows / elapsed);
}

static void draw_bytes(const pcf_progress *progress, double elapsed)
{
    double megabytes = (double)progress->rows / 1e6;
    fprintf(stderr, " %.1f of %.1f MB,", megabytes, (double)progress->total / 1e6);
    if (elapsed > 0)
        fprintf(stderr, " %.1f MB/s,", megabytes / elapsed);
}

static void draw(cli_meter *meter, const pcf_progress *progress, double now)
{
    double elapsed = now - meter->phase_started;
    fprintf(stderr, "\r\033[K%-6s", progress->phase);
    if (progress->rows > 0)
        (meter->counts_bytes ? draw_bytes : draw_rows)(progress, elapsed);
    fprintf(stderr, " %.1f s", now - meter->job_started);
    if (progress->node) {
        char node[24];
        (void)snprintf(node, sizeof node, "  %s", progress->node);
        cli_print_text(stderr, node);
    }
    meter->is_drawn = true;
    meter->drawn_at = now;
}

static bool show(void *arg, const pcf_progress *progress)
{
    cli_meter *meter = arg;
    /* A job whose report does not fit on the disk is not committed. */
    if (strcmp(progress->phase, "commit") == 0 && !cli_line_files_flush())
        return false;
    if (strcmp(progress->phase, "write") == 0)
        cli_memory_fetch_ahead();
    if (!meter->is_visible)
        return !signalled;
    double now = pcf_clock_seconds();
    bool is_new_phase = strcmp(meter->phase, progress->phase) != 0;
    if (is_new_phase) {
        meter->phase = progress->phase;
        meter->phase_started = now;
    }
    if (now - meter->job_started >= first_after && (is_new_phase || now - meter->drawn_at >= redraw_after))
        draw(meter, progress, now);
    return !signalled;
}

/* SIGHUP stays ignored if the parent ignores it, as nohup does. */
static void catch_signal(int number, int flags)
{
    struct sigaction action = {0};
    if (sigaction(number, NULL, &action) == 0 && action.sa_handler == SIG_IGN && number == SIGHUP)
        return;
    action = (struct sigaction){.sa_handler = note_signal, .sa_flags = flags};
    sigaction(number, &action, NULL);
}

static void catch_signals(int flags)
{
    catch_signal(SIGINT, flags);
    catch_signal(SIGTERM, flags);
    catch_signal(SIGHUP, flags);
}

void cli_meter_start(cli_meter *meter, pcf_job_options *options, bool quiet)
{
    const char *terminal = getenv("TERM");
    double now = pcf_clock_seconds();
    *meter = (cli_meter){.is_visible = !quiet && isatty(STDERR_FILENO) && !(terminal && strcmp(terminal, "dumb") == 0),
                         .phase = "read",
                         .job_started = now,
                         .phase_started = now};
    options->progress = show;
    options->progress_arg = meter;
    catch_signals((int)SA_RESETHAND);
}

void cli_meter_survive_signals(void)
{
    catch_signals(0);
}

void cli_meter_stop(cli_meter *meter)
{
    cli_memory_stop_fetching();
    if (meter->is_drawn)
        fputs("\r\033[K", stderr);
}
