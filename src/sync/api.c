/* The public entry points of the jobs: they check their arguments, and bring the options to this release's size. */
#define PCF_NO_INLINE_WRAPPERS

#include <stdlib.h>

#include "base/host/c_locale.h"
#include "base/sized.h"
#include "pcf/loader.h"
#include "sync/run.h"

static pcf_status check_names(const char *const *names, size_t count, const char *function, const char *member,
                              pcf_diags *diags)
{
    for (size_t i = 0; i < count; i++)
        if (!names || !names[i])
            return pcf_null_argument(diags, function, member);
    return PCF_OK;
}

static pcf_status check_job_options(const pcf_job_options *job, const char *function, pcf_diags *diags)
{
    return check_names(job->subjects, job->subject_count, function, "job.subjects", diags);
}

static pcf_status check_sync_options(const pcf_sync_options *options, pcf_diags *diags)
{
    for (size_t i = 0; i < options->source_count; i++)
        if (!options->sources || !options->sources[i].location)
            return pcf_null_argument(diags, "pcf_sync", options->sources ? "sources[].location" : "sources");
    if (options->loader_type_count > 0 && !options->loader_types)
        return pcf_null_argument(diags, "pcf_sync", "loader_types");
    PCF_TRY(check_names(options->loaders, options->loader_count, "pcf_sync", "loaders", diags));
    return check_job_options(&options->job, "pcf_sync", diags);
}

/* The program's loader types lie `given_size` bytes apart. */
static pcf_status read_loader_types(pcf_loader_type *out, const pcf_sync_options *options, size_t given_size,
                                    pcf_diags *diags)
{
    const char *given = (const char *)options->loader_types;
    for (size_t i = 0; i < options->loader_type_count; i++) {
        PCF_TRY(pcf_sized_read(&out[i], sizeof *out, given + i * given_size, given_size, diags));
        if (!out[i].format)
            return pcf_null_argument(diags, "pcf_sync", "loader_types[].format");
    }
    return PCF_OK;
}

pcf_status pcf_sync_sized(pcf_result **out, const pcf_connector *connector, const pcf_sync_options *options,
                          size_t options_size, size_t loader_type_size, pcf_diags *diags)
{
    PCF_IN_C_LOCALE();
    if (out)
        *out = NULL;
    if (!out || !connector || !diags)
        return pcf_null_argument(diags, "pcf_sync", out ? "connector" : "out");
    pcf_sync_options whole;
    PCF_TRY(pcf_sized_read(&whole, sizeof whole, options, options_size, diags));
    PCF_TRY(check_sync_options(&whole, diags));

    pcf_loader_type *types = whole.loader_type_count ? calloc(whole.loader_type_count, sizeof *types) : NULL;
    if (whole.loader_type_count && !types)
        return pcf_nomem(diags);
    pcf_status status = read_loader_types(types, &whole, loader_type_size, diags);
    whole.loader_types = types;
    if (status == PCF_OK)
        status = pcf_sync_run(out, connector, &whole, diags);
    free(types);
    return status;
}

pcf_status pcf_unmap_sized(pcf_result **out, const pcf_unmap_options *options, size_t options_size, pcf_diags *diags)
{
    PCF_IN_C_LOCALE();
    if (out)
        *out = NULL;
    if (!out || !diags)
        return pcf_null_argument(diags, "pcf_unmap", "out");
    pcf_unmap_options whole;
    PCF_TRY(pcf_sized_read(&whole, sizeof whole, options, options_size, diags));
    PCF_TRY(check_job_options(&whole.job, "pcf_unmap", diags));
    return pcf_unmap_run(out, &whole, diags);
}

pcf_status pcf_undo_sized(pcf_result **out, const pcf_undo_options *options, size_t options_size, pcf_diags *diags)
{
    PCF_IN_C_LOCALE();
    if (out)
        *out = NULL;
    if (!out || !diags)
        return pcf_null_argument(diags, "pcf_undo", "out");
    pcf_undo_options whole;
    PCF_TRY(pcf_sized_read(&whole, sizeof whole, options, options_size, diags));
    return pcf_undo_run(out, &whole, diags);
}

/* What a program calls that was linked against release 1.0, whose structs end with the members named here. */

pcf_status pcf_sync(pcf_result **out, const pcf_connector *connector, const pcf_sync_options *options, pcf_diags *diags)
{
    return pcf_sync_sized(out, connector, options, PCF_SIZE_THROUGH(pcf_sync_options, loader_type_count),
                          PCF_SIZE_THROUGH(pcf_loader_type, close), diags);
}

pcf_status pcf_unmap(pcf_result **out, const pcf_unmap_options *options, pcf_diags *diags)
{
    return pcf_unmap_sized(out, options, PCF_SIZE_THROUGH(pcf_unmap_options, node), diags);
}
