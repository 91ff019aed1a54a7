/* A NULL argument of a public function is a default or an error, never a crash. */
#include <stdlib.h>

#include "pcf/pcf.h"
#include "source/server.h"
#include "sync/changes.h"

#define SELECT "SELECT CodeValue FROM bis.Element WHERE CodeValue = :code"
#define NODES "  part: {kind: element, model: Site, dmo: {irEntity: part, ecElement: Generic:PhysicalObject}}\n"

static void assert_named(pcf_status status, const char *argument)
{
    ck_assert_int_eq(status, PCF_ERR_USAGE);
    assert_diag("null-argument");
    assert_contains(diag_text(), test_format("NULL for '%s'", argument));
    clear_diags();
}

#define assert_silent(call) ck_assert_int_eq(call, PCF_ERR_USAGE)

/* The call also sets `out`, which starts as a pointer to nothing useful, to NULL. */
#define assert_cleared(out, call, argument) \
    do {                                    \
        (out) = (void *)&(out);             \
        assert_named(call, argument);       \
        ck_assert_ptr_null(out);            \
    } while (0)

static void given_an_imodel(void)
{
    given_nodes(NODES);
    write_json("data.json", "{'part': [{'id': 'a'}]}");
    assert_ok(run_job(NULL, (pcf_sync_options){0}));
}

START_TEST(null_is_an_empty_object)
{
    ck_assert_uint_eq(pcf_diags_count(NULL) + pcf_diags_errors(NULL) + pcf_diags_dropped(NULL), 0);
    ck_assert_ptr_null(pcf_diags_at(NULL, 0));
    ck_assert_str_eq(pcf_diags_text(NULL, PCF_WARNING), "");
    ck_assert_ptr_null(pcf_connector_node(NULL, 0));
    ck_assert_ptr_null(pcf_connector_name(NULL));
    ck_assert(!pcf_sync_uses_file(NULL, NULL, 1, NULL));
    ck_assert_ptr_null(pcf_loader_location(NULL));
    ck_assert_ptr_null(pcf_loader_option(NULL, "name"));
    ck_assert_uint_eq(pcf_query_column_count(NULL), 0);
    ck_assert_ptr_null(pcf_query_column_name(NULL, 0));
    ck_assert_int_eq(pcf_query_column_type(NULL, 0), PCF_COLUMN_PLAIN);
    ck_assert_int_eq(pcf_query_value(NULL, 0).type, PCF_NULL);
    ck_assert_str_eq(pcf_query_text(NULL, 0).bytes, "");
    ck_assert_int_eq(pcf_query_id(NULL, 0), 0);
    ck_assert_ptr_null(pcf_query_json(NULL));
    pcf_query_cancel(NULL);
    pcf_query_close(NULL);
    pcf_diags_free(NULL);
    pcf_connector_free(NULL);
    pcf_result_free(NULL);
    pcf_tree_free(NULL);
    pcf_log_free(NULL);
    pcf_trace_free(NULL);
    pcf_publication_free(NULL);
}
END_TEST

START_TEST(compiling_and_init_refuse_null)
{
    pcf_connector *connector = NULL;
    char *text = NULL;
    given_nodes(NODES);
    write_file("parts.csv", "id\n1\n");
    assert_named(pcf_connector_compile(NULL, "job.yaml", diags), "out");
    assert_cleared(connector, pcf_connector_compile(&connector, NULL, diags), "path");
    assert_silent(pcf_connector_compile(&connector, "job.yaml", NULL));

    assert_named(pcf_init_connector(NULL, "parts.csv", NULL, diags), "out");
    assert_cleared(text, pcf_init_connector(&text, NULL, NULL, diags), "source");
    assert_silent(pcf_init_connector(&text, "parts.csv", NULL, NULL));
    assert_ok(pcf_init_connector_sized(&text, "parts.csv", NULL, sizeof(pcf_init_options), diags));
    assert_contains(text, "parts.csv");
    free(text);
}
END_TEST

START_TEST(a_job_refuses_null)
{
    const struct {
        pcf_sync_options options;
        const char *missing;
    } gaps[] = {
        {{.job.subject_count = 1}, "job.subjects"},
        {{.job = {.subjects = (const char *[]){NULL}, .subject_count = 1}}, "job.subjects"},
        {{.source_count = 1}, "sources"},
        {{.sources = &(pcf_source_override){0}, .source_count = 1}, "sources[].location"},
        {{.loader_count = 1}, "loaders"},
        {{.loader_type_count = 1}, "loader_types"},
        {{.loader_types = &(pcf_loader_type){0}, .loader_type_count = 1}, "loader_types[].format"},
    };
    const pcf_sync_options sync = {.job.imodel = IMODEL};
    const pcf_unmap_options unmap = {.job.imodel = IMODEL, .node = "part"};
    pcf_connector *connector = NULL;
    pcf_result *result = NULL;
    given_an_imodel();
    assert_ok(pcf_connector_compile(&connector, "job.yaml", diags));
    assert_named(pcf_sync(NULL, connector, &sync, diags), "out");
    assert_cleared(result, pcf_sync(&result, NULL, &sync, diags), "connector");
    assert_silent(pcf_sync(&result, connector, &sync, NULL));
    for (size_t i = 0; i < PCF_COUNT(gaps); i++)
        assert_cleared(result, pcf_sync(&result, connector, &gaps[i].options, diags), gaps[i].missing);
    assert_named(pcf_unmap(NULL, &unmap, diags), "out");
    assert_silent(pcf_unmap(&result, &unmap, NULL));
    assert_named(pcf_undo(NULL, NULL, diags), "out");
    assert_silent(pcf_undo(&result, NULL, NULL));

    /* The defaults name no iModel. */
    assert_status(pcf_sync_sized(&result, connector, NULL, sizeof sync, sizeof(pcf_loader_type), diags), PCF_ERR_USAGE);
    assert_status(pcf_unmap_sized(&result, NULL, sizeof unmap, diags), PCF_ERR_USAGE);
    assert_status(pcf_unmap(&result, &(pcf_unmap_options){.node = "part"}, diags), PCF_ERR_USAGE);
    assert_status(pcf_undo_sized(&result, NULL, sizeof(pcf_undo_options), diags), PCF_ERR_USAGE);
    ck_assert_uint_eq(pcf_diags_errors(diags), 4);
    pcf_connector_free(connector);
}
END_TEST

START_TEST(a_sync_without_options_does_as_the_connector_says)
{
    pcf_connector *connector = NULL;
    pcf_result *result = NULL;
    given_nodes(NODES "job: {imodel: named.bim}\n");
    write_json("data.json", "{'part': [{'id': 'a'}]}");
    assert_ok(pcf_connector_compile(&connector, "job.yaml", diags));
    assert_ok(pcf_sync(&result, connector, NULL, diags));
    ck_assert_str_eq(summary_of(&result->total), "inserted 1");
    ck_assert(file_exists("named.bim"));
    pcf_result_free(result);
    pcf_connector_free(connector);
}
END_TEST

static const char *one_entity(void *state, size_t index)
{
    (void)state;
    return index == 0 ? "part" : NULL;
}

static pcf_status read_with_null(void *which, const char *entity, pcf_loader *loader)
{
    const pcf_value value = {.type = PCF_INT};
    if (pcf_loader_option(loader, NULL))
        return PCF_OK;
    switch (*(const int *)which) {
    case 0:
        return pcf_loader_add_row(loader, NULL, &value, 1);
    case 1:
        return pcf_loader_add_row(loader, (const char *[]){NULL}, &value, 1);
    case 2:
        return pcf_loader_add_row(loader, &entity, NULL, 1);
    default:
        return pcf_loader_fail(loader, NULL);
    }
}

static const struct {
    pcf_status status;
    const char *says;
} loader_failures[] = {{PCF_ERR_USAGE, "NULL for 'names'"},
                       {PCF_ERR_USAGE, "NULL for 'names'"},
                       {PCF_ERR_USAGE, "NULL for 'values'"},
                       {PCF_ERR_SOURCE, "and gave no reason"}};

START_TEST(a_loader_that_passes_null_fails_its_job)
{
    int which = _i;
    const pcf_loader_type type = {.format = "custom-x", .arg = &which, .entity = one_entity, .read = read_with_null};
    given_loader_and_nodes("    format: custom-x\n    options: {a: b}\n", NODES);
    assert_status(run_job(NULL, (pcf_sync_options){.loader_types = &type, .loader_type_count = 1}),
                  loader_failures[_i].status);
    assert_contains(diag_text(), loader_failures[_i].says);
    assert_silent(pcf_loader_add_row(NULL, NULL, NULL, 0));
    assert_silent(pcf_loader_fail(NULL, "why"));
}
END_TEST

START_TEST(a_query_refuses_null)
{
    const pcf_value value = {.type = PCF_INT};
    pcf_query *query = NULL;
    bool has_row = false;
    given_an_imodel();
    assert_named(pcf_query_open(NULL, IMODEL, SELECT, diags), "out");
    assert_cleared(query, pcf_query_open(&query, NULL, SELECT, diags), "path");
    assert_cleared(query, pcf_query_open(&query, IMODEL, NULL, diags), "ecsql");
    assert_silent(pcf_query_open(&query, IMODEL, SELECT, NULL));

    assert_ok(pcf_query_open(&query, IMODEL, SELECT, diags));
    assert_named(pcf_query_bind(NULL, 1, &value, diags), "query");
    assert_named(pcf_query_bind(query, 1, NULL, diags), "value");
    assert_named(pcf_query_bind(query, 1, &(pcf_value){.type = PCF_TEXT, .size = 1}, diags), "value->bytes");
    assert_silent(pcf_query_bind(query, 1, &value, NULL));
    assert_named(pcf_query_bind_named(NULL, "code", &value, diags), "query");
    assert_named(pcf_query_bind_named(query, NULL, &value, diags), "name");
    assert_named(pcf_query_bind_named(query, "code", NULL, diags), "value");
    assert_silent(pcf_query_bind_named(query, "code", &value, NULL));
    assert_ok(pcf_query_bind(query, 1, &value, diags));
    assert_named(pcf_query_step(NULL, query, diags), "has_row");
    assert_named(pcf_query_step(&has_row, NULL, diags), "query");
    assert_silent(pcf_query_step(&has_row, query, NULL));
    pcf_query_close(query);
}
END_TEST

START_TEST(looking_inside_refuses_null)
{
    pcf_tree *tree = NULL;
    pcf_log *log = NULL;
    pcf_trace *trace = NULL;
    pcf_totals totals;
    char *page = NULL;
    given_an_imodel();
    assert_named(pcf_tree_read(NULL, IMODEL, diags), "out");
    assert_cleared(tree, pcf_tree_read(&tree, NULL, diags), "path");
    assert_silent(pcf_tree_read(&tree, IMODEL, NULL));
    assert_named(pcf_log_read(NULL, IMODEL, diags), "out");
    assert_cleared(log, pcf_log_read(&log, NULL, diags), "path");
    assert_silent(pcf_log_read(&log, IMODEL, NULL));
    assert_named(pcf_log_changes(NULL, 1, collect_change, NULL, diags), "path");
    assert_named(pcf_log_changes(IMODEL, 1, NULL, NULL, diags), "function");
    assert_silent(pcf_log_changes(IMODEL, 1, collect_change, NULL, NULL));
    assert_named(pcf_trace_read(NULL, IMODEL, "0x1", diags), "out");
    assert_cleared(trace, pcf_trace_read(&trace, NULL, "0x1", diags), "path");
    assert_cleared(trace, pcf_trace_read(&trace, IMODEL, NULL, diags), "what");
    assert_silent(pcf_trace_read(&trace, IMODEL, "0x1", NULL));
    assert_named(pcf_check(NULL, IMODEL, diags, diags), "out");
    assert_named(pcf_check(&totals, NULL, diags, diags), "path");
    assert_named(pcf_check(&totals, IMODEL, NULL, diags), "faults");
    assert_silent(pcf_check(&totals, IMODEL, diags, NULL));
    assert_named(pcf_html_report(NULL, IMODEL, diags), "out");
    assert_cleared(page, pcf_html_report(&page, NULL, diags), "path");
    assert_silent(pcf_html_report(&page, IMODEL, NULL));
}
END_TEST

START_TEST(the_schema_calls_refuse_null)
{
    const char *const files[] = {"a.xml", NULL};
    char *text = NULL;
    given_an_imodel();
    assert_named(pcf_schema_check(NULL, NULL, diags), "path");
    assert_silent(pcf_schema_check("a.xml", NULL, NULL));
    assert_named(pcf_schemas_show(NULL, IMODEL, NULL, false, NULL, diags), "out");
    assert_cleared(text, pcf_schemas_show(&text, NULL, NULL, false, NULL, diags), "path");
    assert_silent(pcf_schemas_show(&text, IMODEL, NULL, false, NULL, NULL));
    assert_named(pcf_schemas_import(NULL, IMODEL, files, NULL, diags), "out");
    assert_cleared(text, pcf_schemas_import(&text, NULL, files, NULL, diags), "imodel");
    assert_cleared(text, pcf_schemas_import(&text, IMODEL, NULL, NULL, diags), "files");
    assert_silent(pcf_schemas_import(&text, IMODEL, files, NULL, NULL));
    assert_named(pcf_schemas_export(NULL, IMODEL, "Generic", diags), "out");
    assert_cleared(text, pcf_schemas_export(&text, NULL, "Generic", diags), "imodel");
    assert_cleared(text, pcf_schemas_export(&text, IMODEL, NULL, diags), "name");
    assert_silent(pcf_schemas_export(&text, IMODEL, "Generic", NULL));
}
END_TEST

START_TEST(publishing_refuses_null)
{
    test_server *server = server_start();
    const pcf_publish_options options = {.api_url = server_url(server), .token_url = server_url(server)};
    pcf_publication *publication = NULL;
    assert_named(pcf_publish(NULL, &options, diags), "out");
    assert_cleared(publication, pcf_publish_sized(&publication, &options, sizeof options, diags), "imodel");
    assert_silent(pcf_publish(&publication, &options, NULL));
    ck_assert_str_eq(server_targets(server), "");
    server_stop(server);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("NULL arguments");
    TCase *tcase = test_case(suite, "null");
    tcase_add_test(tcase, null_is_an_empty_object);
    tcase_add_test(tcase, compiling_and_init_refuse_null);
    tcase_add_test(tcase, a_job_refuses_null);
    tcase_add_test(tcase, a_sync_without_options_does_as_the_connector_says);
    tcase_add_loop_test(tcase, a_loader_that_passes_null_fails_its_job, 0, PCF_COUNT(loader_failures));
    tcase_add_test(tcase, a_query_refuses_null);
    tcase_add_test(tcase, looking_inside_refuses_null);
    tcase_add_test(tcase, the_schema_calls_refuse_null);
    tcase_add_test(tcase, publishing_refuses_null);
    return suite;
}
