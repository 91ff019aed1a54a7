/* What can be seen in the file is judged by laws.sql; here are the rules that compare one run with another. */
#include "sync/eventful.h"

#include <stdio.h>
#include <stdlib.h>

#include "sync/changes.h"
#include "sync/history_files.h"
#include "sync/laws.h"

enum { JOBS = 12, LONGEST_CASE = 100 };

typedef enum command { SYNC, UNMAP, UNDO } command;

typedef struct job {
    command command;
    char connector; /**< 0 for an undo. */
    pcf_sync_options sync;
    pcf_unmap_options unmap;
} job;

typedef struct story {
    judge judge;
    history *dice;
    /* The jobs that can be undone, each with the content before it. */
    struct {
        char connector;
        const char *content;
    } done[JOBS];
    int depth, undos_in_a_row;
    char last_undone;
    pcf_buf lines;
    bool is_plan;
} story;

static const char own_cases[] = "nothing is left to undo\nundo follows undo\nundo goes on to the other connector\n"
                                "a sync follows an undo\n";

/* The tests' processes share it. It has a line for each time that a case is reached. */
static FILE *reached;

void eventful_start_counting(void)
{
    reached = tmpfile();
    if (!reached)
        abort();
}

static void reach(bool is_reached, const char *cases)
{
    ck_assert(!is_reached || (fputs(cases, reached) >= 0 && fflush(reached) == 0));
}

static bool note_line(void *arg, const pcf_change_line *line)
{
    story *s = arg;
    pcf_buf_printf(&s->lines, "%lld ", (long long)line->id);
    return collect_change(&s->lines, line) && (s->is_plan || judge_change(&s->judge, line));
}

static pcf_status run(pcf_result **out, story *s, job j, bool is_plan)
{
    const pcf_job_options options = {.imodel = IMODEL, .plan = is_plan, .max_delete = j.sync.job.max_delete};
    clear_diags();
    s->is_plan = is_plan;
    if (j.command == UNDO)
        return pcf_undo(out, &(pcf_undo_options){options, note_line, s}, diags);
    if (j.command == UNMAP)
        return pcf_unmap(out, &(pcf_unmap_options){options, j.unmap.loader, j.unmap.entity, NULL, note_line, s}, diags);
    pcf_connector *connector = NULL;
    assert_ok(pcf_connector_compile(&connector, "job.yaml", diags));
    j.sync.job = options;
    j.sync.changes = note_line;
    j.sync.changes_arg = s;
    j.sync.reject = is_plan ? NULL : judge_reject;
    j.sync.reject_arg = &s->judge;
    pcf_status status = pcf_sync(out, connector, &j.sync, diags);
    pcf_connector_free(connector);
    return status;
}

static void assert_same(const story *s, const char *what, const char *one, const char *other)
{
    ck_assert_msg(strcmp(one, other) == 0, "%s: %s\n%.1800s\nagainst\n%.1800s", s->judge.where, what, one, other);
}

static const char *outcome_of(pcf_status status, const pcf_result *result)
{
    return test_format("status %d, %s", status, result ? summary_of(&result->total) : "");
}

static void assert_logged(story *s, const char *lines)
{
    s->is_plan = true;
    assert_ok(
        pcf_log_changes(IMODEL, strtoll(sql(IMODEL, "SELECT max(id) FROM pcf_job"), NULL, 10), note_line, s, diags));
    assert_same(s, "the log differs", collected(&s->lines), lines);
}

/* Plans the job, runs it and judges it. */
static pcf_status check_job(bool *has_changed, story *s, job j)
{
    static const char *const names[] = {"sync", "unmap", "undo"};
    pcf_result *result = NULL;
    const char *bytes = fingerprint(IMODEL);
    s->judge.where = test_format("%s, %s", s->judge.where, names[j.command]);
    judge_sql(&s->judge, "INSERT INTO job VALUES('%s', nullif(char(%d), char(0)), %d, NULL)", names[j.command],
              j.connector, j.command != SYNC || j.sync.enable_delete == PCF_YES);

    pcf_status status = run(&result, s, j, true);
    const char *planned = outcome_of(status, result);
    const char *planned_lines = collected(&s->lines);
    pcf_result_free(result);
    assert_same(s, "the plan wrote", fingerprint(IMODEL), bytes);

    status = run(&result, s, j, false);
    const char *lines = collected(&s->lines);
    assert_same(s, "the plan differs", planned, outcome_of(status, result));
    assert_same(s, "the plan's lines differ", planned_lines, lines);
    reach(true, judge_job(&s->judge, status, result));
    *has_changed = status == PCF_OK && result->changed;
    pcf_result_free(result);
    if (*has_changed) {
        assert_logged(s, lines);
        assert_sound(IMODEL);
    } else {
        assert_same(s, "the job wrote", fingerprint(IMODEL), bytes);
    }
    return status;
}

static void assert_outcome(const story *s, bool is_expected, pcf_status status)
{
    ck_assert_msg(is_expected, "%s: status %d\n%.3000s", s->judge.where, status, pcf_diags_text(diags, PCF_ERROR));
}

/* The classes that a job has added stay. */
static const char *content_without_schemas(void)
{
    pcf_buf kept = {0};
    for (const char *line = restorable_content(IMODEL); *line; line = strchr(line, '\n') + 1)
        if (strncmp(line, "ec_", strlen("ec_")) != 0)
            pcf_buf_add(&kept, line, strcspn(line, "\n") + 1);
    return collected(&kept);
}

static pcf_status check_undoable_job(story *s, job j)
{
    bool has_changed = false;
    s->done[s->depth].connector = j.connector;
    s->done[s->depth].content = content_without_schemas();
    pcf_status status = check_job(&has_changed, s, j);
    s->depth += has_changed;
    reach(has_changed && j.command == SYNC && s->undos_in_a_row > 0, "a sync follows an undo\n");
    s->undos_in_a_row = 0;
    return status;
}

static bool one_in(story *s, int chances)
{
    return history_pick(s->dice, chances) == 0;
}

static const char *any_loader(story *s, const history *h)
{
    return test_format("%c%d", h->name, history_pick(s->dice, h->loaders));
}

/* These are found only when all rows are written, and fail even a job that skips bad rows. */
static bool is_barred_by_kept_element(void)
{
    const char *errors = pcf_diags_text(diags, PCF_ERROR);
    return strstr(errors, "through an element that this job does not change") ||
           strstr(errors, "this code is still used");
}

static void check_sync(story *s, history *h)
{
    history_step(h);
    history_step_widely(h);
    judge_sql(&s->judge, "%s", history_write(h, 8 * history_pick(s->dice, 4)));
    const char *loader = any_loader(s, h);
    job j = {SYNC, h->name, {.loaders = &loader}};
    j.sync.enable_delete = one_in(s, 3) ? PCF_NO : PCF_YES;
    j.sync.skip_bad_rows = !one_in(s, 10);
    j.sync.job.max_delete = one_in(s, 12) ? "1" : NULL;
    j.sync.loader_count = one_in(s, 6);
    if (j.sync.loader_count)
        judge_sql(&s->judge, "DELETE FROM given WHERE loader <> '%s'", loader);
    pcf_status status = check_undoable_job(s, j);
    assert_outcome(s,
                   status == PCF_OK || (status == PCF_ERR_GUARD && j.sync.job.max_delete) ||
                       (status == PCF_ERR_SOURCE && (!j.sync.skip_bad_rows || is_barred_by_kept_element())),
                   status);
}

static void check_unmap(story *s, const history *h)
{
    static const char *const entities[] = {NULL, "part", "link", "note", "type", "room", "tie", "coat"};
    job j = {UNMAP, h->name, .unmap.loader = any_loader(s, h)};
    j.unmap.entity = entities[history_pick(s->dice, PCF_COUNT(entities))];
    if (!*judge_sql(&s->judge, "SELECT 1 FROM record WHERE loader = '%s' AND entity LIKE '%s'", j.unmap.loader,
                    j.unmap.entity ? j.unmap.entity : "%"))
        return;
    pcf_status status = check_undoable_job(s, j);
    assert_outcome(s, status == PCF_OK, status);
}

static void check_undo(story *s)
{
    bool has_changed = false;
    pcf_status status = check_job(&has_changed, s, (job){UNDO});
    assert_outcome(s, status == (s->depth > 0 ? PCF_OK : PCF_ERR_GUARD), status);
    reach(s->depth == 0, "nothing is left to undo\n");
    if (s->depth == 0)
        return;
    s->depth--;
    assert_same(s, "the content is not as it was", content_without_schemas(), s->done[s->depth].content);
    reach(s->undos_in_a_row > 0, "undo follows undo\n");
    reach(s->undos_in_a_row > 0 && s->last_undone != s->done[s->depth].connector,
          "undo goes on to the other connector\n");
    s->last_undone = s->done[s->depth].connector;
    s->undos_in_a_row++;
}

static void create_imodel(history *h)
{
    history_write(h, 0);
    assert_ok(run_job(NULL, (pcf_sync_options){0}));
}

void eventful_run(history connectors[2], int seed)
{
    story s = {.dice = &connectors[0]};
    create_imodel(&connectors[0]);
    judge_open(&s.judge);
    for (int i = 1; i <= JOBS; i++) {
        history *h = &connectors[history_pick(s.dice, 2)];
        s.judge.where = test_format("seed %d, job %d", seed, i);
        if (one_in(&s, s.depth == 0 ? 20 : s.undos_in_a_row ? 2 : 6))
            check_undo(&s);
        else if (one_in(&s, 9))
            check_unmap(&s, h);
        else
            check_sync(&s, h);
    }
    judge_close(&s.judge);
}

static int count_reached(const char *name)
{
    char line[LONGEST_CASE];
    int count = 0;
    ck_assert_int_eq(fseek(reached, 0, SEEK_SET), 0);
    while (fgets(line, sizeof line, reached))
        count += strcmp(line, name) == 0;
    return count;
}

void eventful_assert_reached(void)
{
    history h;
    judge j = {0};
    const char *missed = "";
    history_start(&h, 0);
    create_imodel(&h);
    judge_open(&j);
    for (const char *rest = test_format("%s%s", judge_cases(&j), own_cases); *rest; rest = strchr(rest, '\n') + 1) {
        const char *name = test_format("%.*s\n", (int)strcspn(rest, "\n"), rest);
        int count = count_reached(name);
        printf("%7d %s", count, name);
        missed = count ? missed : test_format("%s%s", missed, name);
    }
    judge_close(&j);
    ck_assert(fflush(stdout) == 0);
    ck_assert_msg(!*missed, "never reached:\n%s", missed);
}
