/* Every row that is read is used, unused, a duplicate or skipped, and is reported so. */
#include <stdlib.h>

#include "sync/jobs.h"

#include "source/sink.h"
#include "sync/job/accounts.h"

#define ELEMENT(key, more) \
    "  " key ": {kind: element, model: Site, dmo: {irEntity: part, ecElement: Generic:PhysicalObject" more "}}\n"
#define SIZED(key, more)                                                                                   \
    "  " key ": {kind: element, model: Site, dmo: {irEntity: part, ecElement: {name: " key ", baseClass: " \
    "BisCore:PhysicalElement, properties: {Size: int}}" more "}}\n"
#define LINK(entity, more)                                                                              \
    "  link: {kind: relationship, source: part, target: part, dmo: {irEntity: " entity ", fromAttr: a," \
    " toAttr: b, ecRelationship: {name: Feeds, baseClass: BisCore:ElementRefersToElements}" more "}}\n"

typedef struct outcome {
    pcf_status status;
    const char *counts;  /**< "loader.entity read=used+unused+duplicate+skipped" for each. */
    const char *rejects; /**< "entity:row:key:reason" for each. */
    const char *last_message;
    int lines, most_lines;
} outcome;

static bool note_reject(void *arg, const pcf_reject *reject)
{
    outcome *seen = arg;
    seen->last_message = test_format("%s", reject->message);
    if (seen->lines++ < 20)
        seen->rejects = test_format("%s%s%s:%d:%s:%s", seen->rejects, *seen->rejects ? " " : "", reject->entity,
                                    (int)reject->row, reject->key ? reject->key : "-", reject->reason);
    return seen->lines != seen->most_lines;
}

static outcome run_counted(bool skip_bad_rows, int most_lines)
{
    outcome seen = {.counts = "", .rejects = "", .most_lines = most_lines};
    pcf_connector *connector = NULL;
    pcf_result *result = NULL;
    const pcf_sync_options options = {.job.imodel = IMODEL,
                                      .skip_bad_rows = skip_bad_rows,
                                      .reject = note_reject,
                                      .reject_arg = &seen,
                                      .failed_result = &result};
    clear_diags();
    assert_ok(pcf_connector_compile(&connector, "job.yaml", diags));
    seen.status = pcf_sync(&result, connector, &options, diags);
    for (size_t i = 0; result && i < result->entity_count; i++) {
        const pcf_entity_result *e = result->entities[i];
        seen.counts = test_format("%s%s%s.%s %d=%d+%d+%d+%d", seen.counts, i ? ", " : "", e->loader, e->entity,
                                  (int)e->read, (int)e->used, (int)e->unused, (int)e->duplicate, (int)e->skipped);
    }
    pcf_result_free(result);
    pcf_connector_free(connector);
    return seen;
}

static const struct {
    const char *settings, *nodes, *json, *counts, *rejects;
} cases[] = {
    /* Only a row that every `where` leaves out is unused. */
    {"", ELEMENT("a", ", where: t = 1") ELEMENT("b", ", where: t = 2"),
     "{'part': [{'id': 'a', 't': 1}, {'id': 'b', 't': 2}, {'id': 'c', 't': 3}, {'t': 4}]}", "data.part 4=2+2+0+0",
     "part:3:c:unused part:4:-:unused"},
    {"", ELEMENT("part", ""), "{'part': [{'id': ''}, {'id': 'a'}, {'id': null}]}", "data.part 3=1+0+0+2",
     "part:1:-:skipped part:3:-:skipped"},
    {"    entities: {part: {duplicates: last}}\n", ELEMENT("part", ""),
     "{'part': [{'id': 'a'}, {'id': 'b'}, {'id': 'a'}, {'id': 'a'}]}", "data.part 4=2+0+2+0",
     "part:1:a:duplicate part:3:a:duplicate"},
    /* A row that is good for one node and bad for another, or bad for two, is skipped once. */
    {"", SIZED("part", "") LINK("part", ""),
     "{'part': [{'id': 'x', 'size': 1, 'a': 'x', 'b': 'no'}, {'id': 'y', 'size': 'big', 'a': 'no', 'b': 'no'}]}",
     "data.part 2=0+0+0+2", "part:2:y:skipped part:1:x:skipped"},
    /* An entity without a key, a list with two bad items, and an empty reference. */
    {"", ELEMENT("part", "") LINK("link", ""),
     "{'part': [{'id': 'x'}, {'id': 'y'}], 'link': [{'a': 'x', 'b': ['no', 'y', 'nor']}, {'a': 'y'}, {'a': 'y', 'b': "
     "'x'}]}",
     "data.part 2=2+0+0+0, data.link 3=2+0+0+1", "link:1:-:skipped"},
    /* Rows that wait for a parent which turns out bad, or never comes. */
    {"",
     "  part: {kind: element, model: Site, parent: part, dmo: {irEntity: part, parentAttr: up, ecElement: {name: Part,"
     " baseClass: BisCore:PhysicalElement, properties: {Size: int}}}}\n",
     "{'part': [{'id': 'a', 'up': 'c'}, {'id': 'b', 'up': 'no'}, {'id': 'c', 'size': 'big'}, {'id': 'd'}]}",
     "data.part 4=1+0+0+3", "part:3:c:skipped part:1:a:skipped part:2:b:skipped"},
    {"    entities: {raw: {duplicates: first}, part: {query: SELECT * FROM raw WHERE t > 1}}\n",
     ELEMENT("part", ", where: t = 2"),
     "{'raw': [{'id': 'a', 't': 1}, {'id': 'a', 't': 1}, {'id': 'b', 't': 2}, {'id': 'c', 't': 3}]}",
     "data.part 2=1+1+0+0, data.raw 4=3+0+1+0", "raw:2:a:duplicate part:2:c:unused"},
    {"",
     "  more: {kind: loader, path: data.json, entities: {part: {from: spare, primaryKey: id}}}\n" ELEMENT("part", ""),
     "{'part': [{'id': 'a'}], 'spare': [{'id': 'b'}, {'id': 'a'}]}", "data.part 1=1+0+0+0, more.part 2=1+0+0+1",
     "part:2:a:skipped"},
};

START_TEST(each_row_has_one_end)
{
    given_loader_and_nodes(cases[_i].settings, cases[_i].nodes);
    write_json("data.json", cases[_i].json);
    for (int run = 0; run < 2; run++) {
        outcome seen = run_counted(true, 0);
        assert_ok(seen.status);
        ck_assert_str_eq(seen.counts, cases[_i].counts);
        ck_assert_str_eq(seen.rejects, cases[_i].rejects);
    }
}
END_TEST

START_TEST(a_job_that_fails_lists_the_same_rows)
{
    given_loader_and_nodes(cases[_i].settings, cases[_i].nodes);
    write_json("data.json", cases[_i].json);
    outcome seen = run_counted(false, 0);
    assert_status(seen.status, strstr(cases[_i].rejects, "skipped") ? PCF_ERR_SOURCE : PCF_OK);
    ck_assert_str_eq(seen.rejects, cases[_i].rejects);
    ck_assert_str_eq(seen.counts, cases[_i].counts);
}
END_TEST

#define TREE(more)                                                                              \
    "  part: {kind: element, model: Site, parent: part, dmo: {irEntity: part, parentAttr: up, " \
    "ecElement: Generic:PhysicalObject" more "}}\n"
#define ROOMS(model)                                                                                   \
    "  room: {kind: modeledElement, model: Site, modelClass: BisCore:" model ", dmo: {irEntity: room," \
    " ecElement: {name: Room, baseClass: BisCore:PhysicalElement}}}\n"
#define DESKS                                                                        \
    "  desk: {kind: element, parent: room, dmo: {irEntity: desk, parentAttr: room, " \
    "ecElement: Generic:PhysicalObject}}\n"
#define LAMPS                                                                        \
    "  lamp: {kind: element, parent: desk, dmo: {irEntity: lamp, parentAttr: desk, " \
    "ecElement: Generic:PhysicalObject, props: {CodeValue: code}}}\n"
#define ONE_LINK(source)                                                                          \
    "  link: {kind: relationship, source: part, target: part, dmo: {irEntity: link, fromAttr: a," \
    " toAttr: b, ecRelationship: {name: Feeds, target: {multiplicity: " source "}}}}\n"
#define TWO_ROOMS "'room': [{'id': 1}, {'id': 2}]"

/* The second job fails once all its rows are written. */
static const struct {
    const char *first_nodes, *first_json, *nodes, *json, *message, *counts, *rejects;
} late_faults[] = {
    {ELEMENT("part", ""), "{'part': [{'id': 'x'}]}", ELEMENT("part", "") ONE_LINK("(1..*)"),
     "{'part': [{'id': 'x'}, {'id': 'y'}, {'id': 'z'}], 'link': [{'a': 'y', 'b': 'x'}]}",
     "targets, but the minimum is 1", "data.part 3=1+0+0+2, data.link 1=1+0+0+0", "part:1:x:skipped part:3:z:skipped"},
    {TREE(""), "{'part': [{'id': 'a', 'up': 'b'}, {'id': 'b'}]}", TREE(""),
     "{'part': [{'id': 'c'}, {'id': 'b', 'up': 'a'}]}", "have a circular chain of parents", "data.part 2=1+0+0+1",
     "part:2:b:skipped"},
    {ROOMS("PhysicalModel"), "{" TWO_ROOMS "}",
     "  room: {kind: element, model: Site, dmo: {irEntity: room, ecElement: Generic:PhysicalObject}}\n",
     "{" TWO_ROOMS "}", "cannot have a sub-model", "data.room 2=0+0+0+2", "room:1:1:skipped room:2:2:skipped"},
    {ROOMS("PhysicalModel") DESKS, "{" TWO_ROOMS ", 'desk': [{'id': 'a', 'room': 2}]}", ROOMS("SpatialLocationModel"),
     "{" TWO_ROOMS "}", "cannot contain this element", "data.room 2=1+0+0+1", "room:2:2:skipped"},
    {ROOMS("PhysicalModel") DESKS LAMPS,
     "{" TWO_ROOMS ", 'desk': [{'id': 'a', 'room': 1}, {'id': 'b', 'room': 2}],"
     " 'lamp': [{'id': 'x', 'desk': 'a', 'code': 'L'}, {'id': 'y', 'desk': 'b', 'code': 'L'}]}",
     ROOMS("PhysicalModel") DESKS LAMPS,
     "{" TWO_ROOMS ", 'desk': [{'id': 'a', 'room': 2}, {'id': 'b', 'room': 2}],"
     " 'lamp': [{'id': 'y', 'desk': 'b', 'code': 'L'}]}",
     "this code is still used", "data.room 2=2+0+0+0, data.desk 2=1+0+0+1, data.lamp 1=1+0+0+0", "desk:1:a:skipped"},
    {SIZED("part", "") ONE_LINK("(0..*)"),
     "{'part': [{'id': 'x', 'size': 1}, {'id': 'y'}], 'link': [{'a': 'y', 'b': 'y'}]}", ELEMENT("part", ""),
     "{'part': [{'id': 'x'}, {'id': 'y'}]}", "cannot change to the class Generic:PhysicalObject", "data.part 2=1+0+0+1",
     "part:2:y:skipped"},
};

START_TEST(a_fault_that_shows_at_the_end_is_listed_with_its_row)
{
    given_nodes(late_faults[_i].first_nodes);
    synced(late_faults[_i].first_json);
    given_nodes(late_faults[_i].nodes);
    write_json("data.json", late_faults[_i].json);
    outcome seen = run_counted(false, 0);
    assert_status(seen.status, PCF_ERR_SOURCE);
    ck_assert_str_eq(seen.rejects, late_faults[_i].rejects);
    ck_assert_str_eq(seen.counts, late_faults[_i].counts);
    assert_contains(seen.last_message, late_faults[_i].message);
    assert_contains(diag_text(), seen.last_message);
    assert_status(run_counted(false, 1).status, PCF_ERR_CANCELLED);
}
END_TEST

START_TEST(a_code_that_a_kept_element_needs_is_listed_with_the_row_that_takes_it)
{
    given_nodes(TREE(", props: {CodeValue: code}"));
    synced("{'part': [{'id': 'a', 'code': 'A'}, {'id': 'child', 'up': 'a'}]}");
    write_file("job.yaml", test_format("job: {enableDelete: true}\n%s", read_file("job.yaml", NULL)));
    write_json("data.json", "{'part': [{'id': 'b'}, {'id': 'c', 'code': 'A'}, {'id': 'child', 'up': 'no'}]}");
    ck_assert_str_eq(run_counted(true, 0).rejects, "part:3:child:skipped part:2:c:skipped");
    assert_diag("duplicate-code");
}
END_TEST

START_TEST(a_refused_reject_cancels_the_job)
{
    given_loader_and_nodes(cases[_i].settings, cases[_i].nodes);
    write_json("data.json", cases[_i].json);
    const char *before = folder_listing();
    outcome seen = run_counted(true, 1);
    assert_status(seen.status, PCF_ERR_CANCELLED);
    assert_diag("cancelled");
    ck_assert_int_eq(seen.lines, 1);
    ck_assert_str_eq(folder_listing(), before);
}
END_TEST

START_TEST(only_duplicates_that_differ_are_a_warning)
{
    given_loader_and_nodes(test_format("    entities: {part: {duplicates: %s}}\n", _i ? "last" : "first"),
                           ELEMENT("part", ""));
    write_json("data.json", "{'part': [{'id': 'a', 't': 1}, {'id': 'a', 't': 1}]}");
    assert_contains(run_counted(false, 0).last_message, "has the same values");
    ck_assert_str_eq(diag_text(), "");
    write_json("data.json", "{'part': [{'id': 'a', 't': 1}, {'id': 'a', 't': 2}, {'id': 'a', 't': 2}]}");
    ck_assert_str_eq(run_counted(false, 0).counts, "data.part 3=1+0+2+0");
    assert_diag("duplicates-differ");
    assert_contains(diag_text(), _i ? "skips 1 row that differs" : "skips 2 rows that differ");
}
END_TEST

static void given_csv(const char *settings, const char *csv)
{
    write_file("job.yaml",
               test_format("connector: {name: c}\ndynamicSchema: {name: C}\nnodes:\n"
                           "  Site: {kind: model, modelClass: BisCore:PhysicalModel}\n"
                           "  data: {kind: loader, path: t.csv, defaultPrimaryKey: id%s}\n" SIZED("part", ""),
                           settings));
    write_file("t.csv", csv);
}

START_TEST(rows_that_a_grid_passes_over_are_unused)
{
    given_csv("", "id,size,\na,1,\nid,size,\n\n,,note\nb,2,\n");
    outcome seen = run_counted(false, 0);
    ck_assert_str_eq(seen.counts, "data.part 4=2+2+0+0");
    ck_assert_str_eq(seen.rejects, "part:3:id:unused part:5:-:unused");
}
END_TEST

START_TEST(every_bad_row_is_counted_and_listed)
{
    static const char *const rows[] = {"k%d,big\n", "k%d,1,2\n", "a,%d\n"};
    static const char *const first[] = {"part:3:k0:skipped ", "part:3:k0:skipped ", "part:3:a:duplicate "};
    static const char *const counts[] = {"data.part 501=1+0+0+500", "", "data.part 501=1+0+500+0"};
    pcf_buf csv = {0};
    pcf_buf_puts(&csv, "id,size\na,1\n");
    for (int i = 0; i < 500; i++)
        pcf_buf_printf(&csv, rows[_i], i);
    given_csv("", pcf_buf_text(&csv));
    pcf_buf_free(&csv);
    outcome seen = run_counted(false, 0);
    assert_status(seen.status, PCF_ERR_SOURCE);
    ck_assert_int_eq(seen.lines, 500);
    ck_assert_str_eq(seen.counts, counts[_i]);
    assert_contains(seen.rejects, first[_i]);
    assert_contains(diag_text(), "480 more errors not shown");
}
END_TEST

START_TEST(a_message_about_a_derived_row_gives_its_key)
{
    given_csv(", entities: {part: {query: SELECT * FROM t WHERE live = 1}}",
              _i ? "id,size,live\na,1,0\nb,1,0\nd,1,1\nd,2,1\n" : "id,size,live\na,1,0\nb,1,0\nc,1,1\nd,tbc,1\n");
    assert_status(run_counted(false, 0).status, PCF_ERR_SOURCE);
    assert_contains(diag_text(), "at entity 'part', row 2 of the query's result, key 'd', attribute");
}
END_TEST

START_TEST(rows_that_no_scan_has_seen_are_an_internal_error)
{
    const pcf_source_settings settings = {.path = "t.csv"};
    pcf_task loader = {.node = &(pcf_node){.key = "data"}};
    pcf_entity *entity = NULL;
    pcf_scan *scan = NULL;
    write_file("t.csv", "id\na\nb\n");
    assert_ok(pcf_source_open(&loader.source, &settings, NULL, diags));
    assert_ok(pcf_source_entity(&entity, loader.source, "t", diags));
    assert_ok(pcf_scan_open(&scan, entity, NULL, 0, -1, diags));
    assert_ok(pcf_scan_account(scan, diags));
    const pcf_feeds feeds = {.tasks = &(pcf_tasks){.at = &loader, .count = 1}};
    assert_status(pcf_accounts_close(&(pcf_context){.diags = diags}, &feeds), PCF_ERR_IMODEL);
    assert_contains(diag_text(), "error[internal-error]: 2 rows were read, but 0 rows were counted");
    pcf_scan_close(scan);
    pcf_source_close(loader.source);
}
END_TEST

START_TEST(too_many_rows_are_refused_by_name)
{
    static const pcf_source_settings settings;
    pcf_sink sink = {.table = {.file = "t.csv", .row_count = PCF_MOST_ROWS - 1}, .settings = &settings};
    assert_ok(pcf_sink_record(&sink, 1, NULL, 0, diags));
    assert_status(pcf_sink_record(&sink, 2, NULL, 0, diags), PCF_ERR_SOURCE);
    assert_contains(diag_text(), "error[source-limit]: the entity has more than 1073741824 rows");
    pcf_sink_free(&sink);
}
END_TEST

START_TEST(a_value_that_is_too_large_gets_a_hint)
{
    static const pcf_source_settings settings;
    pcf_sink sink = {.table = {.file = "t.csv"}, .settings = &settings};
    size_t index = 0;
    char *bytes = calloc(PCF_MAX_CELL_SIZE + 1, 1);
    ck_assert_ptr_nonnull(bytes);
    const pcf_value value = pcf_bytes(PCF_BLOB, bytes, PCF_MAX_CELL_SIZE + 1);
    assert_ok(pcf_sink_attribute(&index, &sink, "v", 1, diags));
    assert_status(pcf_sink_record(&sink, 1, &value, 1, diags), PCF_ERR_SOURCE);
    assert_contains(diag_text(), "a value is larger than the maximum of 64 MiB");
    assert_contains(diag_text(), "hint: shorten the value");
    free(bytes);
    pcf_sink_free(&sink);
}
END_TEST

START_TEST(the_imodel_may_be_its_own_source)
{
    given_nodes(ELEMENT("part", ""));
    synced("{'part': [{'id': 'a'}]}");
    write_file("job.yaml",
               "connector: {name: own}\nnodes:\n"
               "  Jobs: {kind: model, modelClass: BisCore:PhysicalModel}\n"
               "  own: {kind: loader, path: " IMODEL ", entities: {part: {from: pcf_job, primaryKey: id}}}\n"
               "  job: {kind: element, model: Jobs, dmo: {irEntity: part, ecElement: Generic:PhysicalObject}}\n");
    outcome seen = run_counted(false, 0);
    assert_ok(seen.status);
    ck_assert_str_eq(ask("SELECT CodeValue FROM Generic.PhysicalObject ORDER BY 1"), "part-1 part-a");
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("accounts");
    TCase *tcase = test_case(suite, "accounts");
    tcase_add_loop_test(tcase, each_row_has_one_end, 0, PCF_COUNT(cases));
    tcase_add_loop_test(tcase, a_job_that_fails_lists_the_same_rows, 0, PCF_COUNT(cases));
    tcase_add_loop_test(tcase, a_fault_that_shows_at_the_end_is_listed_with_its_row, 0, PCF_COUNT(late_faults));
    tcase_add_test(tcase, a_code_that_a_kept_element_needs_is_listed_with_the_row_that_takes_it);
    tcase_add_loop_test(tcase, a_refused_reject_cancels_the_job, 0, PCF_COUNT(cases));
    tcase_add_loop_test(tcase, only_duplicates_that_differ_are_a_warning, 0, 2);
    tcase_add_test(tcase, rows_that_a_grid_passes_over_are_unused);
    tcase_add_loop_test(tcase, every_bad_row_is_counted_and_listed, 0, 3);
    tcase_add_loop_test(tcase, a_message_about_a_derived_row_gives_its_key, 0, 2);
    tcase_add_test(tcase, rows_that_no_scan_has_seen_are_an_internal_error);
    tcase_add_test(tcase, too_many_rows_are_refused_by_name);
    tcase_add_test(tcase, a_value_that_is_too_large_gets_a_hint);
    tcase_add_test(tcase, the_imodel_may_be_its_own_source);
    return suite;
}
