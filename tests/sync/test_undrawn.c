/* What a job says when it was asked for geometry and has none. */
#include "sync/jobs.h"

#define NODE(key, dmo) \
    "  " key ": {kind: element, model: Site, dmo: {irEntity: " key ", ecElement: Generic:PhysicalObject, " dmo "}}\n"
#define BALL(radius) "geometry: [{sphere: {radius: " radius "}}]"

/* `why` is NULL where there is to be no warning. */
static const struct {
    const char *nodes, *attribute, *why;
} jobs[] = {
    {NODE("a", BALL("blank")), "blank", "node 'a': no row has any geometry; in this row, the value is empty"},
    {NODE("a", "placement: {x: 1, y: blank}, " BALL("1")), "blank", "the value is empty"},
    {NODE("a", "placement: {x: blank}"), "blank", "the value is empty"},
    {NODE("a", "geometry: [{line: {points: path}}]"), "path", "the value is empty or contains an empty value"},
    {NODE("a", "geometry: [{sphere: {radius: 1}, where: id = 3}]"), "id = 3",
     "the 'where' of every shape is false or empty"},
    {NODE("a", "placement: {feature: spot}, geometry: [{pipe: {radius: 1}}]"), "spot",
     "no shape can be used with this kind"},
    {NODE("a", "where: id = 3, " BALL("1")), NULL, "no row of 'a' matches the node's 'where'"},
    {NODE("a", BALL("blank")) NODE("b", "placement: {x: 1}"), "blank", "node 'a'"},
    {NODE("a", BALL("'nullif(id, 1)'"))},
    {NODE("a", BALL("blank")) NODE("b", BALL("1"))},
    {NODE("a", "placement: {x: 1}")},
};

START_TEST(a_job_that_draws_nothing_says_why)
{
    given_nodes(jobs[_i].nodes);
    write_json("data.json", "{'a': [{'id': 1, 'blank': null, 'spot': {'type': 'Point', 'coordinates': [5, 52]},"
                            " 'path': [[0, 0], [1, null]]}, {'id': 2}], 'b': [{'id': 1}]}");
    assert_ok(run_job(NULL, (pcf_sync_options){0}));
    ck_assert_uint_eq(pcf_diags_count(diags), jobs[_i].why != NULL);
    if (!jobs[_i].why)
        return;
    const pcf_diag *warning = pcf_diags_at(diags, 0);
    ck_assert_str_eq(warning->code, "nothing-drawn");
    ck_assert_pstr_eq(warning->place.attribute, jobs[_i].attribute);
    assert_contains(warning->message, jobs[_i].why);
}
END_TEST

START_TEST(a_bad_binary_feature_is_named_by_its_key)
{
    given_nodes(NODE("a", "placement: {feature: \"coalesce(shape, x'0101000000')\"}"));
    refused("{'a': [{'id': 'well', 'shape': null}]}", PCF_ERR_SOURCE, "bad-geometry");
    assert_contains(diag_text(), "(the key of the row is 'well')");
    ck_assert_ptr_null(pcf_diags_at(diags, 0)->place.value);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("undrawn");
    TCase *tcase = test_case(suite, "undrawn");
    tcase_add_loop_test(tcase, a_job_that_draws_nothing_says_why, 0, PCF_COUNT(jobs));
    tcase_add_test(tcase, a_bad_binary_feature_is_named_by_its_key);
    return suite;
}
