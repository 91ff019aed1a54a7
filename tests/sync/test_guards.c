/* A required entity is never pruned down to nothing, and elements that no node takes any more are named. */
#include "sync/jobs.h"

#define NODE(key, model)                                                                                               \
    "  " key ": {kind: element, model: " model ", dmo: {irEntity: asset, where: \"type = '" key "'\", onBadRow: skip," \
    " ecElement: {name: " key ", baseClass: BisCore:PhysicalElement, properties: {Size: int}}}}\n"
#define ASSETS                                                                                              \
    "  Yard: {kind: model, modelClass: BisCore:PhysicalModel}\n" NODE("Pump", "Site") NODE("Valve", "Site") \
        NODE("Tank", "Yard")
#define DEPENDANTS                                                                                               \
    "  seal: {kind: element, parent: Pump, dmo: {irEntity: seal, parentAttr: of, ecElement: "                    \
    "Generic:PhysicalObject}}\n"                                                                                 \
    "  note: {kind: aspect, element: Pump, dmo: {irEntity: seal, elementAttr: of, ecElementAspect: {name: Note," \
    " baseClass: BisCore:ElementMultiAspect}}}\n"

static const char *with(const char *assets)
{
    return test_format("{'asset': [%s], 'seal': [{'id': 's', 'of': 'P1'}]}", assets);
}

static const char three[] =
    "{'id': 'P1', 'type': 'Pump', 'size': 1}, {'id': 'P2', 'type': 'Pump'}, {'id': 'V1', 'type': 'Valve'}";

static const char *const emptied[] = {
    "{'id': '', 'type': 'Pump', 'size': 1}, {'id': null, 'type': 'Valve'}",
    "{'id': 'P1', 'type': 'PUMP', 'size': 1}, {'id': 'V1', 'type': 'VALVE'}",
    "{'id': 'new', 'type': 'Pump', 'size': 'big'}",
};

START_TEST(the_last_element_of_a_required_entity_is_never_deleted)
{
    given_nodes(ASSETS DEPENDANTS);
    synced(with(three));
    refused(with(emptied[_i]), PCF_ERR_GUARD, "empty-entity");
    assert_contains(diag_text(), "would delete all its elements (3)");
    assert_contains(diag_text(), "hint: check that the source is complete");
    ck_assert_uint_eq(pcf_diags_errors(diags), 1);
    assert_contains(synced(with(emptied[_i])), "stale 3");
    given_loader_and_nodes("    entities: {asset: {optional: true}, seal: {optional: true}}\n", ASSETS DEPENDANTS);
    assert_contains(pruned(test_format("{'asset': [%s]}", emptied[_i])), "deleted 5");
}
END_TEST

static const struct {
    const char *assets, *summary;
} not_emptied[] = {
    {"{'id': 'new', 'type': 'Pump', 'size': 1}", "inserted 1, deleted 3"},
    {"{'id': 'P1', 'type': 'Valve', 'size': 1}", "updated 1, deleted 2"},
    {"{'id': 'P1', 'type': 'Tank', 'size': 1}", "inserted 1, deleted 3"},
    {"{'id': 'P1', 'type': 'Pump', 'size': 'big'}", "deleted 2, skipped 1"},
};

START_TEST(an_entity_that_keeps_an_element_is_pruned)
{
    given_nodes(ASSETS);
    synced(with(three));
    ck_assert_str_eq(pruned(with(not_emptied[_i].assets)), not_emptied[_i].summary);
    ck_assert_ptr_null(strstr(diag_text(), "untaken-rows"));
}
END_TEST

START_TEST(elements_whose_rows_no_node_takes_are_named)
{
    const char *respelled =
        "{'id': 'P1', 'type': 'pump', 'size': 1}, {'id': 'V1', 'type': 'Valve'}, {'id': 'K', 'type': 'Pen'}";
    given_nodes(ASSETS);
    synced(with(three));
    ck_assert_str_eq(synced(with(respelled)), "unchanged 1, stale 2");
    assert_contains(diag_text(), "node 'Pump': 1 element is stale because no node uses its row any more");
    ck_assert_str_eq(pruned(with(respelled)), "unchanged 1, deleted 2");
    assert_diag("untaken-rows");
    assert_contains(
        diag_text(),
        "1 element is deleted because no node uses its row any more, although it is still in the source: 'P1'\n");
}
END_TEST

START_TEST(so_are_those_that_the_entitys_where_leaves_out)
{
    given_loader_and_nodes(
        "    entities: {asset: {where: \"type = 'Pump'\"}}\n",
        "  all: {kind: element, model: Site, dmo: {irEntity: asset, ecElement: Generic:PhysicalObject}}\n");
    synced(with(three));
    ck_assert_str_eq(
        pruned(with("{'id': 'P1', 'type': 'PUMP'}, {'id': 'P1'}, {'id': 'P2'}, {'id': 'P2', 'type': 'Pump'}")),
        "unchanged 1, deleted 1");
    assert_contains(
        diag_text(),
        "1 element is deleted because no node uses its row any more, although it is still in the source: 'P1'\n");
    refused(with("{'id': 'P2', 'type': 'PUMP'}"), PCF_ERR_GUARD, "empty-entity");
    assert_contains(diag_text(), "every row of the entity is skipped or filtered out");
}
END_TEST

START_TEST(a_changed_key_is_pointed_to_previous_key)
{
    static const char node[] = "  a: {kind: element, model: Site, dmo: {irEntity: a, ecElement: "
                               "Generic:PhysicalObject, props: {CodeValue: id}}}\n";
    static const char rows[] = "{'a': [{'id': 'A', 'serial': 'x'}, {'id': 'B', 'serial': 'y'}]}";
    const pcf_sync_options limited = {.job.max_delete = "0", .enable_delete = PCF_YES};
    given_nodes(node);
    synced(rows);
    write_json("data.json", "{'a': [{'id': 'A'}]}");
    assert_status(run_job(NULL, limited), PCF_ERR_GUARD);
    assert_contains(diag_text(), "hint: check that the source is complete, and if it is, allow more deletions");

    write_json("data.json", rows);
    given_loader_and_nodes("    entities: {a: {primaryKey: serial}}\n", node);
    assert_status(run_job(NULL, (pcf_sync_options){0}), PCF_ERR_SOURCE);
    assert_diag("duplicate-code");
    assert_contains(diag_text(), "hint: if the key of the row has changed, set the entity's 'previousKey'");
    assert_status(run_job(NULL, limited), PCF_ERR_GUARD);
    assert_contains(diag_text(), "If only the keys have changed, set the entity's 'previousKey'");
    given_loader_and_nodes("    entities: {a: {primaryKey: serial, previousKey: id}}\n", node);
    assert_ok(run_job(NULL, limited));
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("guards");
    TCase *tcase = test_case(suite, "guards");
    tcase_add_loop_test(tcase, the_last_element_of_a_required_entity_is_never_deleted, 0, PCF_COUNT(emptied));
    tcase_add_loop_test(tcase, an_entity_that_keeps_an_element_is_pruned, 0, PCF_COUNT(not_emptied));
    tcase_add_test(tcase, elements_whose_rows_no_node_takes_are_named);
    tcase_add_test(tcase, so_are_those_that_the_entitys_where_leaves_out);
    tcase_add_test(tcase, a_changed_key_is_pointed_to_previous_key);
    return suite;
}
