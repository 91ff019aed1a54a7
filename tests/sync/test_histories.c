/* The rules of a sync, as properties of random connectors and histories. PCF_SEEDS sets how many are tried, or
 * with FIRST-LAST which. */
#include <stdio.h>
#include <stdlib.h>

#include "imodel/bulk.h"
#include "sync/changes.h"
#include "sync/eventful.h"
#include "sync/history_files.h"

enum { USUAL_SEEDS = 2, SOAK_SEEDS = 64, STEPS = 8, USUAL_RENAMING_STEPS = 2 };

#define NAME(id)                                                                                            \
    "(SELECT coalesce(n.UserLabel, '') || '/' || n.CodeValue FROM bis.Element n WHERE n.ECInstanceId = " id \
    " AND n.ECInstanceId > 1)"

/* All that an iModel holds, without ids. */
static const char *const views[] = {
    "SELECT e.ECClassId, e.CodeValue, e.UserLabel, " NAME("e.Model.Id") ", " NAME(
        "e.Parent.Id") ", e.Parent.RelECClassId, " NAME("e.CodeScope.Id") " FROM bis.Element e WHERE e.ECInstanceId > "
                                                                          "16 ORDER BY 2, 3, 4, 5",
    "SELECT e.CodeValue, e.FederationGuid, e.JsonProperties, " NAME("e.Category.Id") ", " NAME(
        "e.TypeDefinition.Id") ", e.Origin, e.BBoxHigh, e.GeometryStream FROM bis.PhysicalElement e ORDER BY 1",
    "SELECT CodeValue, Size FROM t.pump ORDER BY 1",
    "SELECT CodeValue, [Type], Size FROM t.valve ORDER BY 1",
    "SELECT " NAME("m.ModeledElement.Id") ", " NAME("m.ParentModel.Id") ", m.ECClassId FROM bis.Model m ORDER BY 1",
    "SELECT " NAME("l.SourceECInstanceId") ", " NAME("l.TargetECInstanceId") ", l.Amount FROM t.Link l ORDER BY 1, 2",
    "SELECT " NAME("a.Element.Id") ", a.Amount FROM t.Note a ORDER BY 1, 2",
    "SELECT a.Identifier, " NAME("a.Element.Id") ", " NAME(
        "a.Scope.Id") ", a.Kind, a.Checksum FROM bis.ExternalSourceAspect a ORDER BY 1, 2, 3",
    "SELECT " NAME("i.ECInstanceId") ", i.MinX, i.MaxX FROM bis.SpatialIndex i ORDER BY 1",
};

static const char provenance[] =
    "SELECT kind, entity, loader, node, key FROM pcf_origin o JOIN pcf_row ON origin = o.id ORDER BY 1, 2, 3, 4, 5";

/* The rows that have an instance to themselves, and so have to keep it. */
#define SOLE_OWNERS(db)                                                        \
    "(SELECT kind, model, entity, key, r.id FROM " db ".pcf_origin o JOIN " db \
    ".pcf_row r ON origin = o.id WHERE kind <> 'navigation'"                   \
    " GROUP BY kind, r.id HAVING count(*) = 1)"

static const char changed_ids[] = "ATTACH 'before.bim' AS old; SELECT kind, key FROM " SOLE_OWNERS(
    "main") " a JOIN " SOLE_OWNERS("old") " b USING (kind, entity, key) WHERE a.model IS b.model AND a.id <> b.id";

static const char *run(const char *imodel, bool plan)
{
    const char *summary = NULL;
    assert_ok(run_job(&summary, (pcf_sync_options){.job = {.imodel = imodel, .plan = plan}, .enable_delete = PCF_YES}));
    return summary;
}

static void assert_same(const char *updated, const char *fresh, const char *where)
{
    ck_assert_msg(strcmp(updated, fresh) == 0, "%s\nupdated: %.1800s\nfresh:   %.1800s", where, updated, fresh);
}

static void assert_converged(const char *where)
{
    for (size_t i = 0; i < PCF_COUNT(views); i++)
        assert_same(ask(views[i]), ask_file("fresh.bim", views[i]), test_format("%s, view %zu", where, i));
    assert_same(sql(IMODEL, "%s", provenance), sql("fresh.bim", "%s", provenance), where);
}

static void check_step(const char *where)
{
    copy_file(IMODEL, "before.bim");
    const char *before = fingerprint(IMODEL);
    const char *planned = run(IMODEL, true);
    assert_same(fingerprint(IMODEL), before, where);
    assert_same(run(IMODEL, false), planned, where);
    assert_sound(IMODEL);
    assert_same(sql(IMODEL, "%s", changed_ids), "", where);

    (void)remove("fresh.bim");
    run("fresh.bim", false);
    assert_converged(where);

    before = fingerprint(IMODEL);
    run(IMODEL, false);
    assert_same(fingerprint(IMODEL), before, where);
}

/* A job without deletion, or of one loader alone, may find a code taken or a reference dangling. Whichever way it ends,
 * the file is sound, and the next whole job converges. */
static void check_partial_job(const history *h, int step, const char *where)
{
    const char *loader = test_format("a%d", step % h->loaders);
    const pcf_sync_options options = {
        .enable_delete = step % 3 ? PCF_NO : PCF_YES, .loaders = &loader, .loader_count = step % 4 < 2};
    const char *before = fingerprint(IMODEL);
    pcf_status status = run_job(NULL, options);
    if (status == PCF_OK) {
        assert_sound(IMODEL);
        before = fingerprint(IMODEL);
        assert_ok(run_job(NULL, options));
    }
    ck_assert_msg(status == PCF_OK || status == PCF_ERR_SOURCE, "%s\n%.3000s", where, diag_text());
    assert_same(fingerprint(IMODEL), before, test_format("%s, partial job", where));
}

START_TEST(every_step_of_a_history_keeps_the_rules)
{
    pcf_bulk_is_forced |= _i % 3 == 1;
    history h;
    history_start(&h, _i);
    history_write(&h, 0);
    run(IMODEL, false);
    for (int step = 1; step <= STEPS; step++) {
        history_step(&h);
        history_write(&h, 0);
        const char *where = test_format("seed %d, step %d", _i, step);
        if (_i % 2)
            check_partial_job(&h, step + _i / 2, where);
        check_step(where);
    }
}
END_TEST

/* Views that show no guid, since a rename keeps those. */
static const char *without_guids(const char *view)
{
    return replaced(view, " e.FederationGuid,", "");
}

/* Note the id and guid of each row that has an instance to itself, and of each subject, model and loader. */
static void note_ids(const history *h, const char *table)
{
    sql("ids.db",
        "ATTACH '" IMODEL "' AS bim; DROP TABLE IF EXISTS %s; CREATE TABLE %s AS "
        "SELECT kind || ' ' || node_model || ' ' || %s AS name, id || ' ' || "
        "iif(kind = 'element', (SELECT hex(FederationGuid) FROM bis_Element e WHERE e.Id = s.id), '') AS identity FROM "
        "(SELECT kind, ifnull(model, 0) AS node_model, entity, key, r.id FROM pcf_origin o JOIN pcf_row r ON origin = "
        "o.id"
        " WHERE kind <> 'navigation' GROUP BY kind, r.id HAVING count(*) = 1) s UNION ALL "
        "SELECT rtrim(CodeValue, '_') || ' in ' || CodeScopeId, Id || ' ' || hex(FederationGuid) FROM bis_Element"
        " WHERE ModelId = 1 OR CodeValue GLOB 'a0*' AND CodeSpecId IN (SELECT Id FROM bis_CodeSpec WHERE Name = "
        "'bis:LinkElement')",
        table, table, history_row_sql(h));
}

static void check_renaming_step(const history *h, const char *where)
{
    const char *planned = run(IMODEL, true);
    assert_same(run(IMODEL, false), planned, where);
    assert_sound(IMODEL);
    note_ids(h, "after");
    assert_same(sql("ids.db", "SELECT name FROM before b JOIN after a USING (name) WHERE a.identity <> b.identity"), "",
                where);

    copy_file("start.bim", "fresh.bim");
    run("fresh.bim", false);
    for (size_t i = 0; i < PCF_COUNT(views); i++)
        assert_same(ask(without_guids(views[i])), ask_file("fresh.bim", without_guids(views[i])),
                    test_format("%s, view %zu", where, i));
    assert_same(sql(IMODEL, "%s", provenance), sql("fresh.bim", "%s", provenance), where);

    const char *bytes = fingerprint(IMODEL);
    run(IMODEL, false);
    assert_same(fingerprint(IMODEL), bytes, where);
}

/* The rows of the history's first job then stand as release 1.0 stored them. */
static void go_back_to_format_1(void)
{
    sql(IMODEL, "DROP TABLE pcf_overwritten; DROP TABLE pcf_stale_model; DROP TABLE pcf_exact_origin;"
                "DROP TABLE pcf_job_undo; DROP TABLE pcf_history; DROP TABLE pcf_history_limit;"
                "UPDATE pcf_format SET version = 1");
}

static int renaming_steps = STEPS;

/* It starts from the sample of format 1, which has another connector's data. For an odd seed the first rename meets
 * that format too. */
START_TEST(renames_and_new_keys_keep_every_id)
{
    pcf_bulk_is_forced |= _i % 3 == 1;
    history h;
    unpack_format(1);
    copy_file(IMODEL, "start.bim");
    history_start(&h, _i);
    history_start_renaming(&h);
    history_write(&h, 0);
    run(IMODEL, false);
    if (_i % 2)
        go_back_to_format_1();
    for (int step = 1; step <= renaming_steps; step++) {
        const char *where = test_format("seed %d, step %d", _i, step);
        const char *content = restorable_content(IMODEL);
        note_ids(&h, "before");
        history_step_and_rename(&h);
        history_write(&h, 0);
        if (step % 2 == 0)
            run(IMODEL, false);
        if (strcmp(restorable_content(IMODEL), content) != 0)
            assert_undone_to(content);
        check_renaming_step(&h, where);
    }
}
END_TEST

/* Once neither connector holds on to the other's elements, a sync of sound rows makes all as if new. */
static void check_recovery(history connectors[2], const char *where)
{
    static const char *const visitors[] = {"tie", "tag", "coat"};
    for (size_t i = 0; i < PCF_COUNT(visitors); i++) {
        pcf_result *result = NULL;
        if (*sql(IMODEL, "SELECT 1 FROM pcf_origin o JOIN pcf_row ON origin = o.id WHERE entity = '%s'", visitors[i]))
            assert_ok(pcf_unmap(&result, &(pcf_unmap_options){.job.imodel = IMODEL, .entity = visitors[i]}, diags));
        pcf_result_free(result);
    }
    for (int i = 0; i < 2; i++) {
        history_calm(&connectors[i]);
        history_write(&connectors[i], 0);
        run(IMODEL, false);
        run("fresh.bim", false);
    }
    assert_converged(where);
}

START_TEST(every_job_of_an_eventful_history_keeps_the_laws)
{
    pcf_bulk_is_forced |= _i % 3 == 1;
    history connectors[2];
    history_start(&connectors[0], _i);
    history_start_other(&connectors[1], &connectors[0]);
    eventful_run(connectors, _i);
    check_recovery(connectors, test_format("seed %d, recovery", _i));
}
END_TEST

START_TEST(the_histories_have_reached_every_case)
{
    pcf_bulk_is_forced |= _i % 3 == 1;
    eventful_assert_reached();
}
END_TEST

Suite *test_suite(void)
{
    int first = 0;
    int end = is_soak() ? SOAK_SEEDS : USUAL_SEEDS;
    const bool seeds = read_seeds(&first, &end);
    Suite *suite = suite_create("histories");
    /* A calm history is slow, so the usual run has only seed 1: an odd seed has partial jobs too. */
    const bool is_usual = !seeds && !is_soak();
    tcase_add_loop_test(test_case(suite, "calm"), every_step_of_a_history_keeps_the_rules, is_usual ? 1 : first,
                        is_usual ? 2 : end);
    renaming_steps = is_usual ? USUAL_RENAMING_STEPS : STEPS;
    tcase_add_loop_test(test_case(suite, "renames"), renames_and_new_keys_keep_every_id, is_usual ? 1 : first,
                        is_usual ? 2 : end);
    TCase *eventful = test_case(suite, "eventful");
    eventful_start_counting();
    tcase_add_loop_test(eventful, every_job_of_an_eventful_history_keeps_the_laws, first, end);
    if (end - first >= SOAK_SEEDS)
        tcase_add_test(eventful, the_histories_have_reached_every_case);
    return suite;
}
