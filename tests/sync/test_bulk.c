/* Loads that are large enough to go without indexes, into an iModel that exists. */
#include "imodel/bulk.h"
#include "imodel/db.h"
#include "sync/changes.h"

enum { ROWS = 1100 };

static const char nodes[] =
    "  part:\n"
    "    kind: element\n"
    "    model: Site\n"
    "    dmo:\n"
    "      irEntity: part\n"
    "      ecElement: {name: Part, baseClass: BisCore:PhysicalElement, properties: {Mass: double}}\n"
    "      props: {CodeValue: code}\n"
    "      placement: {x: x, y: 0, z: 0}\n"
    "      geometry: [{box: {size: [1, 1, 1]}}]\n"
    "  feeds:\n"
    "    kind: relationship\n"
    "    source: part\n"
    "    target: part\n"
    "    dmo: {irEntity: feeds, ecRelationship: {name: Feeds}, fromAttr: a, toAttr: b}\n";

#define OLD_A "{'id': 'a', 'code': 'A', 'x': 1, 'mass': 1}"
#define OLD_B "{'id': 'b', 'code': 'B', 'x': 2, 'mass': 2}"
#define OLD_LINK "{'id': 'ab', 'a': 'a', 'b': 'b'}"

/* ROWS new parts, each with a link from `a`, after these. */
static const char *with_many(const char *parts, const char *links)
{
    pcf_buf json = {0};
    pcf_buf_printf(&json, "{'part': [%s", parts);
    for (int i = 0; i < ROWS; i++)
        pcf_buf_printf(&json, ",{'id': %d, 'code': 'c%d', 'x': %d, 'mass': %d}", i, i, i, i);
    pcf_buf_printf(&json, "], 'feeds': [%s", links);
    for (int i = 0; i < ROWS; i++)
        pcf_buf_printf(&json, ",{'id': %d, 'a': 'a', 'b': %d}", i, i);
    pcf_buf_puts(&json, "]}");
    return collected(&json);
}

static void given_two_parts(void)
{
    given_nodes(nodes);
    synced("{'part': [" OLD_A ", " OLD_B "], 'feeds': [" OLD_LINK "]}");
}

static const char *definitions(void)
{
    return sql(IMODEL, "SELECT sql FROM sqlite_master ORDER BY name");
}

static bool note_indexing(void *has_indexed, const pcf_progress *progress)
{
    *(bool *)has_indexed |= strcmp(progress->phase, "index") == 0;
    return true;
}

START_TEST(it_is_listed_and_undone_like_any_job)
{
    given_two_parts();
    const char *before = restorable_content(IMODEL);
    const char *defined = definitions();
    const char *summary = NULL;
    bool has_indexed = false;
    pcf_buf told = {0};
    write_json("data.json", with_many(OLD_A ", {'id': 'b', 'code': 'B', 'x': 2, 'mass': 3}", OLD_LINK
                                      ", {'id': 'again', 'a': 'a', 'b': 'b'}, {'id': 'twice', 'a': 'a', 'b': 7}"));
    assert_ok(run_job(&summary, (pcf_sync_options){.job = {.progress = note_indexing, .progress_arg = &has_indexed},
                                                   .changes = collect_change,
                                                   .changes_arg = &told}));
    ck_assert(has_indexed);
    ck_assert_str_eq(summary, "inserted 2200, updated 1, unchanged 4");
    assert_sound(IMODEL);
    ck_assert_str_eq(definitions(), defined);
    ck_assert_str_eq(sql(IMODEL, "SELECT count(*), round(max(minx)) FROM dgn_SpatialIndex"), "1102|1099.0");

    const char *lines = collected(&told);
    assert_contains(lines, "part b updated Mass 2>3\n");
    assert_contains(lines, "part 1099 inserted Mass >1099\n");
    assert_contains(lines, "feeds 1099 inserted Source >a\nfeeds 1099 inserted Target >1099\n");
    ck_assert(strcmp(logged_changes(2), lines) == 0);
    assert_undone_to(before);
}
END_TEST

START_TEST(an_old_code_is_still_taken)
{
    given_two_parts();
    refused(with_many(OLD_A ", " OLD_B ", {'id': 'new', 'code': 'b', 'x': 0, 'mass': 0}", OLD_LINK), PCF_ERR_SOURCE,
            "duplicate-code");
}
END_TEST

START_TEST(it_may_delete_too)
{
    given_two_parts();
    ck_assert_str_eq(pruned(with_many(OLD_A ", {'id': 'new', 'code': 'B', 'x': 0, 'mass': 0}",
                                      "{'id': 'on', 'a': 'a', 'b': 'new'}")),
                     "inserted 2202, unchanged 1, deleted 2");
    ck_assert_str_eq(sql(IMODEL, "SELECT count(*) FROM dgn_SpatialIndex"), "1102");
}
END_TEST

START_TEST(a_row_that_sqlite_refuses_fails_the_job)
{
    given_two_parts();
    sql(IMODEL, "CREATE TRIGGER picky BEFORE INSERT ON bis_Element WHEN new.CodeValue = 'c900'"
                " BEGIN SELECT raise(FAIL, 'not that one'); END");
    const char *before = restorable_content(IMODEL);
    write_json("data.json", with_many(OLD_A ", " OLD_B, OLD_LINK));
    assert_status(run_job(NULL, (pcf_sync_options){0}), PCF_ERR_IMODEL);
    assert_contains(diag_text(), "not that one");
    ck_assert_str_eq(restorable_content(IMODEL), before);
}
END_TEST

START_TEST(long_scans_end_the_load)
{
    pcf_imodel *imodel = NULL;
    int64_t found = 0;
    int scans = 0;
    assert_ok(pcf_imodel_open(&imodel, IMODEL, &(pcf_open_options){.mode = PCF_OPEN_WRITE, .create = true}, diags));
    assert_ok(pcf_bulk_begin(imodel, 2000, 0, diags));
    for (; pcf_bulk_is_active(imodel) && scans < 1000; scans++)
        assert_ok(pcf_db_int(&found, imodel, diags, "SELECT max(Name || '') FROM ec_Property NOT INDEXED"));
    ck_assert_int_gt(scans, 10);
    ck_assert_int_lt(scans, 1000);
    assert_ok(pcf_db_int(&found, imodel, diags, "SELECT 1 FROM sqlite_master WHERE name = 'ix_bis_Element_Code'"));
    ck_assert_int_eq(found, 1);
    pcf_imodel_close(imodel);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("bulk");
    TCase *tcase = test_case(suite, "bulk");
    tcase_add_test(tcase, it_is_listed_and_undone_like_any_job);
    tcase_add_test(tcase, an_old_code_is_still_taken);
    tcase_add_test(tcase, it_may_delete_too);
    tcase_add_test(tcase, a_row_that_sqlite_refuses_fails_the_job);
    tcase_add_test(tcase, long_scans_end_the_load);
    return suite;
}
