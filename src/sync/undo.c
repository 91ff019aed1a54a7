/* An undo takes back the stored deltas of a job. Its own lines and counts are that job's, the other way round. */
#include "imodel/journal/revert.h"
#include "sync/lifecycle.h"
#include "sync/provenance/job_log.h"
#include "sync/provenance/records.h"
#include "sync/provenance/tables.h"
#include "sync/run.h"

typedef struct undo {
    pcf_job job;
    pcf_context *ctx;
    int64_t undone;
    pcf_listener listener;
    pcf_history_writer history;
    pcf_tally *tally; /**< That of the last row. */
    bool is_example;
} undo;

static pcf_status refuse_without_history(undo *u)
{
    pcf_diags *diags = u->ctx->diags;
    if (!u->undone)
        return pcf_fail(diags, PCF_ERR_GUARD, PCF_DIAG_NOTHING_TO_UNDO, PCF_IN_IMODEL(u->ctx),
                        "there is nothing to undo: this iModel has no pcf job that has not been undone");
    bool is_creator = false;
    PCF_TRY(pcf_job_log_created_file(&is_creator, u->ctx, u->undone));
    if (is_creator) {
        pcf_error(diags, PCF_DIAG_NOTHING_TO_UNDO, PCF_IN_IMODEL(u->ctx),
                  "there is nothing to undo: only job 1 is left, and that job created the file");
        pcf_hint(diags, "to change the data, fix the source or the connector, and sync again");
        return PCF_ERR_GUARD;
    }
    pcf_error(diags, PCF_DIAG_NOTHING_TO_UNDO, PCF_IN_IMODEL(u->ctx),
              "there is nothing to undo: the iModel has no history of job %lld, which is the newest job that has not "
              "been undone",
              (long long)u->undone);
    pcf_hint(diags, "sync the earlier source again instead: 'job.history' sets how many jobs keep their history");
    return PCF_ERR_GUARD;
}

static pcf_status choose_job(undo *u)
{
    pcf_provenance *provenance = &u->job.provenance;
    pcf_job_state state;
    PCF_TRY(pcf_history_newest_job(&u->undone, provenance));
    PCF_TRY(pcf_history_job_state(&state, u->ctx->imodel, provenance->format, u->undone, u->ctx->diags));
    return state.has_changes && state.has_deltas ? PCF_OK : refuse_without_history(u);
}

static pcf_status each_delta(void *arg, pcf_delta_visit visit, void *visit_arg)
{
    const undo *u = arg;
    return pcf_history_each(u->ctx->imodel, u->undone, PCF_HISTORY_DELTAS, visit, visit_arg, u->ctx->diags);
}

typedef struct renamed_navigation {
    const undo *u;
    const pcf_revision *revision;
} renamed_navigation;

static pcf_status refuse_old_name(void *arg, const pcf_value *delta)
{
    const renamed_navigation *renamed = arg;
    pcf_context *ctx = renamed->u->ctx;
    const pcf_ec_property *property = pcf_imodel_property(ctx->imodel, renamed->revision->property);
    const pcf_value *table = &delta[PCF_DELTA_TABLE];
    if (!property || table->type != PCF_TEXT || !pcf_revisions_rename_in(table->bytes))
        return PCF_OK;
    pcf_error(ctx->diags, PCF_DIAG_UNDO_CONFLICT, PCF_IN_IMODEL(ctx),
              "job %lld cannot be undone: job %lld later renamed the navigation property %s:%s.%s",
              (long long)renamed->u->undone, (long long)renamed->revision->job, PCF_EC_NAME(property->owner),
              property->name);
    pcf_hint(ctx->diags, "sync the earlier source again instead (nothing was written)");
    return PCF_ERR_GUARD;
}

/* Properties stay as later jobs have changed them, so nothing may come back that was made for their old form. */
static pcf_status revert(undo *u)
{
    pcf_context *ctx = u->ctx;
    pcf_revert_request request = {each_delta, u, u->undone, pcf_records_describe, ctx};
    pcf_revisions revisions = {0};
    PCF_TRY(pcf_revisions_since(&revisions, &u->job.provenance, u->undone));
    for (size_t i = 0; i < revisions.count; i++) {
        const pcf_revision *revision = &revisions.at[i];
        if (revision->kind == PCF_REVISION_NAVIGATION_RENAMED)
            PCF_TRY(each_delta(u, refuse_old_name, &(renamed_navigation){u, revision}));
        else if (!PCF_PUSH(&ctx->arena, request.converted, (pcf_converted_property){revision->property, revision->job}))
            return pcf_nomem(ctx->diags);
    }
    return pcf_revert(ctx->imodel, &request, ctx->diags);
}

static pcf_line reversed(const pcf_line *line)
{
    const pcf_change_line *shown = &line->shown;
    pcf_line back = *line;
    if (line->action != PCF_ACTION_UPDATED)
        back.action = line->action == PCF_ACTION_INSERTED ? PCF_ACTION_DELETED : PCF_ACTION_INSERTED;
    back.shown.action = pcf_action_name(back.action);
    if (shown->new_value && strcmp(shown->new_value, PCF_CHANGED_GEOMETRY) == 0 && shown->old_value &&
        strcmp(shown->old_value, PCF_SOME_GEOMETRY) == 0)
        return back;
    back.shown.old_value = shown->new_value;
    back.shown.old_type = shown->new_type;
    back.shown.new_value = shown->old_value;
    back.shown.new_type = shown->old_type;
    return back;
}

static pcf_status count_row(undo *u, const pcf_line *line)
{
    pcf_result_builder *result = u->ctx->result;
    const pcf_value key = pcf_text(line->shown.key);
    u->is_example = false;
    if (!line->is_counted)
        return PCF_OK;
    if (!u->tally || strcmp(u->tally->result.key, line->shown.node) != 0)
        u->tally = pcf_result_tally(result, line->shown.node);
    size_t examples = u->tally ? u->tally->examples.count : 0;
    if (!u->tally || !pcf_tally_count(u->tally, &result->arena, line->action, &key))
        return pcf_nomem(u->ctx->diags);
    u->is_example = u->job.options->plan && u->tally->examples.count > examples;
    return PCF_OK;
}

static pcf_status reverse_rename(undo *u, const pcf_change_line *shown)
{
    const pcf_rename rename = {shown->property ? shown->property : "", shown->node,
                               shown->new_value ? shown->new_value : "", shown->old_value ? shown->old_value : ""};
    const pcf_line back = pcf_line_of_rename(&rename, shown->id);
    PCF_TRY(pcf_count_rename(u->ctx, rename, shown->id));
    PCF_TRY(pcf_line_store(&u->history, &back));
    return pcf_line_tell(&u->listener, &back, u->ctx->diags);
}

static pcf_status reverse_line(void *arg, const pcf_line *line)
{
    undo *u = arg;
    if (line->action == PCF_ACTION_STALE)
        return PCF_OK;
    if (line->action == PCF_ACTION_RENAMED)
        return reverse_rename(u, &line->shown);
    const pcf_line back = reversed(line);
    if (back.starts_row)
        PCF_TRY(count_row(u, &back));
    if (u->is_example)
        PCF_TRY(pcf_line_keep_example(u->ctx, &back));
    PCF_TRY(pcf_line_store(&u->history, &back));
    return pcf_line_tell(&u->listener, &back, u->ctx->diags);
}

static pcf_status reverse(undo *u)
{
    pcf_context *ctx = u->ctx;
    PCF_TRY(choose_job(u));
    PCF_TRY(pcf_meter_enter_phase(&u->job.meter, "write", 0, ctx->diags));
    PCF_TRY(pcf_journal_start(ctx->imodel, false, ctx->diags));
    PCF_TRY(pcf_provenance_follow_tables(ctx->imodel, ctx->diags));
    PCF_TRY(revert(u));
    u->history = (pcf_history_writer){ctx, u->job.provenance.job, PCF_HISTORY_CHANGES};
    PCF_TRY(pcf_history_end(&u->history, pcf_lines_each(ctx->imodel, u->undone, reverse_line, u, ctx->diags)));
    return pcf_history_note_undo(&u->job.provenance, u->undone);
}

static pcf_status run(pcf_result **out, undo *u, const pcf_job_options *options)
{
    if (!options->imodel || options->subject_count || options->max_delete)
        return pcf_fail(
            u->ctx->diags, PCF_ERR_USAGE, PCF_DIAG_BAD_OPTION, NULL,
            "an undo needs the path of an iModel, and cannot have subjects or a maximum number of deletions");
    PCF_TRY(pcf_job_open(&u->job, options->imodel, false));
    pcf_meter_watch(&u->job.meter, u->ctx->imodel);
    pcf_status status = reverse(u);
    if (status != PCF_OK && status != PCF_ERR_GUARD)
        return status;
    u->job.is_refused = status == PCF_ERR_GUARD;
    PCF_TRY(pcf_job_sum(&u->job));
    u->ctx->result->result.changed = !u->job.is_refused;
    if (!u->job.is_refused) {
        PCF_TRY(pcf_job_log_describe_undone(u->ctx, u->undone));
        PCF_TRY(pcf_job_refresh(&u->job));
        PCF_TRY(pcf_job_commit(&u->job, (pcf_job_entry){.command = "undo"}));
    }
    return pcf_job_hand_over(out, &u->job);
}

pcf_status pcf_undo_run(pcf_result **out, const pcf_undo_options *options, pcf_diags *diags)
{
    undo u = {.listener = {options->changes, options->changes_arg}};
    pcf_status status = pcf_job_begin(&u.job, &options->job, diags);
    u.ctx = &u.job.ctx;
    if (status == PCF_OK)
        status = run(out, &u, &options->job);
    pcf_job_end(&u.job);
    return status;
}
