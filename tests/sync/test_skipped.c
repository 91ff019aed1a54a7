/* Rows that cannot be read: a setting gets past each, and what the row gave before is kept. */
#include "sync/jobs.h"

#define ELEMENTS(key, entity, more)                                                  \
    "  " key ": {kind: element, model: Site, dmo: {irEntity: " entity ", " more "\n" \
    "    ecElement: {name: " key ", baseClass: BisCore:PhysicalElement, properties: {V: int}}}}\n"
#define LINKS(entity, more)                                                                  \
    "  L: {kind: relationship, source: A, target: A, dmo: {irEntity: " entity ", " more "\n" \
    "    ecRelationship: {name: L}, fromAttr: id}}\n"
#define SKIP "onBadRow: skip,"

static void given(const char *entities, const char *nodes)
{
    write_file("job.yaml", test_format("connector: {name: C}\ndynamicSchema: {name: T, alias: t}\nnodes:\n"
                                       "  Site: {kind: model, modelClass: BisCore:PhysicalModel}\n"
                                       "  data: {kind: loader, path: t.csv, delimiter: ;, entities: {%s}}\n%s",
                                       entities, nodes));
}

/* What a job that may delete makes of that table; "!" if it fails for its source. */
static const char *job_on(const char *csv)
{
    const char *summary = NULL;
    write_file("t.csv", csv);
    pcf_status status = run_job(&summary, (pcf_sync_options){.enable_delete = PCF_YES});
    ck_assert_msg(status == PCF_OK || status == PCF_ERR_SOURCE, "%s", diag_text());
    return status == PCF_OK ? summary : "!";
}

START_TEST(a_row_that_where_cannot_decide_is_a_bad_row)
{
    static const char entities[] = "t: {primaryKey: id, where: v > 0}";
    static const char undecided[] = "id;v\na;1\nb;many\n";
    given(entities, ELEMENTS("A", "t", ""));
    ck_assert_str_eq(job_on("id;v\na;1\nb;2\nc;3\n"), "inserted 3");
    ck_assert_str_eq(job_on(undecided), "!");
    assert_contains(diag_text(), "'onBadRow: skip'");
    assert_ok(run_job(NULL, (pcf_sync_options){.skip_bad_rows = true}));

    given(entities, ELEMENTS("A", "t", SKIP));
    ck_assert_str_eq(job_on(undecided), "unchanged 1, deleted 1");
    assert_contains(diag_text(), "; the row is skipped");
    ck_assert_str_eq(ask("SELECT V FROM t.A ORDER BY V"), "1 2");
}
END_TEST

START_TEST(each_node_of_the_entity_must_skip)
{
    given("t: {primaryKey: id, where: v > 0}", ELEMENTS("A", "t", SKIP) LINKS("t", "toAttr: id,"));
    ck_assert_str_eq(job_on("id;v\na;1\nb;many\n"), "!");
    assert_diag("bad-value");
}
END_TEST

START_TEST(the_members_of_a_broken_object_are_bad_values)
{
    static const char *const values[] = {"o.n.v", "'\"o.n.v\" + 0'"};
    static const char broken[] = "id;o\na;{\"n\": {\"v\"\nb;{\"n\": {\"v\": 5}}\n";
    static const char format[] = ELEMENTS("A", "t", "%s props: {V: %s},");
    given("t: {primaryKey: id}", test_format(format, "", values[_i]));
    ck_assert_str_eq(job_on("id;o\na;{\"n\": {\"v\": 1}}\nb;{\"n\": {\"v\": 2}}\n"), "inserted 2");
    ck_assert_str_eq(job_on(broken), "!");
    assert_contains(diag_text(), "'onBadRow: skip'");

    given("t: {primaryKey: id}", test_format(format, SKIP, values[_i]));
    ck_assert_str_eq(job_on(broken), "updated 1, skipped 1");
    ck_assert_str_eq(ask("SELECT V FROM t.A ORDER BY V"), "1 5");

    given("t: {primaryKey: id, optionalAttributes: [o.n.v]}", test_format(format, SKIP, values[_i]));
    ck_assert_str_eq(job_on("id;o\na;{\"n\": {\"v\"\nb;\n"), "updated 1, skipped 1");
    ck_assert_str_eq(ask("SELECT V FROM t.A WHERE V IS NOT NULL"), "1");
}
END_TEST

static const struct {
    const char *entities, *bad_row, *summary;
} linking[] = {
    {"t: {primaryKey: id, ragged: skip}", "a|1;1;x;y", "unchanged 2, deleted 1"},
    {"t: {primaryKey: id, where: v > 0}", "a|1;many;", "unchanged 2, deleted 1"},
    {"t: {primaryKey: id}", "a|1;1;{\"to\": \"b", "unchanged 3, deleted 1, skipped 1"},
};

START_TEST(a_skipped_row_keeps_the_links_of_its_list)
{
    given(linking[_i].entities, ELEMENTS("A", "t", SKIP) LINKS("t", SKIP "toAttr: o.to, split: ',',"));
    ck_assert_str_eq(job_on("id;v;o\na|1;1;{\"to\": \"a,b\"}\na;2;{\"to\": \"b\"}\nb;3;\n"), "inserted 6");
    ck_assert_str_eq(job_on(test_format("id;v;o\n%s\na;2;{\"to\": null}\nb;3;\n", linking[_i].bad_row)),
                     linking[_i].summary);
    ck_assert_str_eq(ask("SELECT a.V, b.V FROM t.L l JOIN t.A a ON a.ECInstanceId = l.SourceECInstanceId "
                         "JOIN t.A b ON b.ECInstanceId = l.TargetECInstanceId ORDER BY 2"),
                     "1|2 1|3");
}
END_TEST

static const struct {
    const char *entity, *node;
} untraceable[] = {
    {"u: {from: t, each: l, primaryKey: value}", ELEMENTS("B", "u", "props: {V: value},")},
    {"u: {query: 'SELECT v FROM t', primaryKey: v}", ELEMENTS("B", "u", "")},
    {"u: {from: t, ragged: skip}", LINKS("u", "toAttr: id,")},
};

START_TEST(nothing_that_may_stem_from_a_skipped_row_is_deleted)
{
    given(test_format("t: {primaryKey: id, ragged: skip}, %s", untraceable[_i].entity),
          test_format("%s%s", ELEMENTS("A", "t", ""), untraceable[_i].node));
    ck_assert_str_eq(job_on("id;v;l\na;1;[7]\nb;2;[8]\n"), "inserted 4");
    ck_assert_str_eq(job_on("id;v;l\na;1;[7];x\nb;2;[8]\n"), "unchanged 2");
    assert_diag("kept-for-skipped-row");
    ck_assert_str_eq(job_on("id;v;l\nb;2;[8]\n-----\n"), "unchanged 2, deleted 2");
}
END_TEST

START_TEST(the_hint_for_an_empty_key_leaves_the_row_out_for_every_node)
{
    static const char nodes[] = ELEMENTS("A", "t", "") LINKS("t", "toAttr: id,");
    given("t: {primaryKey: id}", nodes);
    ck_assert_str_eq(job_on("id;v\na;1\n;2\n"), "!");
    assert_contains(diag_text(), "IS NOT NULL' to the entity");
    given("t: {primaryKey: id, where: id IS NOT NULL}", nodes);
    ck_assert_str_eq(job_on("id;v\na;1\n;2\n"), "inserted 2");
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("skipped");
    TCase *tests = test_case(suite, "skipped");
    tcase_add_test(tests, a_row_that_where_cannot_decide_is_a_bad_row);
    tcase_add_test(tests, each_node_of_the_entity_must_skip);
    tcase_add_loop_test(tests, the_members_of_a_broken_object_are_bad_values, 0, 2);
    tcase_add_loop_test(tests, a_skipped_row_keeps_the_links_of_its_list, 0, PCF_COUNT(linking));
    tcase_add_loop_test(tests, nothing_that_may_stem_from_a_skipped_row_is_deleted, 0, PCF_COUNT(untraceable));
    tcase_add_test(tests, the_hint_for_an_empty_key_leaves_the_row_out_for_every_node);
    return suite;
}
