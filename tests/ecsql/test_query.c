/* The library's query calls, and `pcf query`. */
#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>

#include "ecsql/works.h"
#include "imodel/db.h"

#define ENDLESS "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) "

static void make_file(void)
{
    pcf_imodel *imodel = works_open("works.bim");
    assert_ok(pcf_imodel_commit(imodel, diags));
    pcf_imodel_close(imodel);
}

static pcf_query *open_query(const char *ecsql)
{
    pcf_query *query = NULL;
    assert_ok(pcf_query_open(&query, "works.bim", ecsql, diags));
    return query;
}

START_TEST(columns_have_distinct_names_and_types)
{
    static const struct {
        const char *name;
        pcf_column_type column;
        pcf_type value;
    } expected[] = {
        {"ECInstanceId", PCF_COLUMN_ID, PCF_TEXT},     {"ECClassId", PCF_COLUMN_CLASS, PCF_TEXT},
        {"Power", PCF_COLUMN_PLAIN, PCF_REAL},         {"Power_2", PCF_COLUMN_PLAIN, PCF_REAL},
        {"Power_1", PCF_COLUMN_BOOLEAN, PCF_BOOL},     {"Plate.Serial", PCF_COLUMN_PLAIN, PCF_INT},
        {"Crew", PCF_COLUMN_NAVIGATION, PCF_JSON},     {"Inlet", PCF_COLUMN_POINT, PCF_JSON},
        {"Plate", PCF_COLUMN_STRUCT, PCF_JSON},        {"Owners", PCF_COLUMN_ARRAY, PCF_JSON},
        {"max(Installed)", PCF_COLUMN_DATE, PCF_TEXT}, {"FederationGuid", PCF_COLUMN_GUID, PCF_TEXT},
        {"Photo", PCF_COLUMN_PLAIN, PCF_BLOB},         {"Spare", PCF_COLUMN_NAVIGATION, PCF_NULL},
    };
    pcf_query *query =
        open_query("SELECT ecinstanceid, p.ECClassId, Power, power, Active AS Power_1, p.plate.serial, Crew, "
                   "Inlet, Plate, Owners, max(Installed), FederationGuid, Photo, Spare FROM wk.Pump p");
    ck_assert_int_eq(pcf_query_value(query, 0).type, PCF_NULL);
    ck_assert_ptr_null(pcf_query_json(query));
    bool has_row = false;
    assert_ok(pcf_query_step(&has_row, query, diags));
    ck_assert_uint_eq(pcf_query_column_count(query), PCF_COUNT(expected));
    for (size_t i = 0; i < PCF_COUNT(expected); i++) {
        ck_assert_str_eq(pcf_query_column_name(query, i), expected[i].name);
        ck_assert_int_eq(pcf_query_column_type(query, i), expected[i].column);
        ck_assert_int_eq(pcf_query_value(query, i).type, expected[i].value);
    }
    ck_assert_int_eq(pcf_query_id(query, 0), WORKS_P1);
    ck_assert_double_eq(pcf_query_value(query, 2).real, 1500.5);
    ck_assert_int_eq(pcf_query_value(query, 4).integer, 1);
    ck_assert_int_eq(pcf_query_value(query, 5).integer, INT64_MAX);
    ck_assert_int_eq(pcf_query_id(query, 6), WORKS_DAY);
    ck_assert_mem_eq(pcf_query_value(query, 12).bytes, "\x01\xff", 2);
    ck_assert_ptr_null(pcf_query_column_name(query, PCF_COUNT(expected)));

    ck_assert_str_eq(works_rest(query), "");
    ck_assert_str_eq(works_rest(query), "");
    pcf_query_close(query);
}
END_TEST

START_TEST(parameter_takes_the_type_that_it_is_compared_with)
{
    const struct {
        const char *condition;
        pcf_value value;
        const char *rows; /**< NULL if the value is refused. */
    } cases[] = {
        {"ECInstanceId = ?", pcf_int(WORKS_P2), "p2"},
        {"? = ECInstanceId", pcf_text("0x23"), "p2"},
        {"Spare.Id IN (0, ?)", pcf_text("34"), "p2"},
        {"ECClassId = ?", pcf_text("Works.BigPump"), "P3"},
        {"Installed BETWEEN ? AND CURRENT_TIMESTAMP", pcf_text("2020-02-03T04:05:06.789Z"), "P1"},
        {"FederationGuid = ?", pcf_text("30313233-3435-3637-3839-616263646566"), "P1"},
        {"Active = ?", pcf_bool(false), "p2"},
        {"Power > ?", pcf_real(1500.5), "P3"},
        {"Photo = ?", pcf_bytes(PCF_BLOB, "\x01\xff", 2), "P1"},
        {"Active IS ?", pcf_null(), "P3"},
        {"CodeValue = ?", pcf_bytes(PCF_TEXT, "p1 and more", 2), "P1"},
        {"CodeValue = ?", pcf_text("' OR 1 --"), ""},
        {"ECInstanceId IN (SELECT id FROM ECVLib.IdSet(?))", pcf_text("[\"0x24\"]"), "P3"},
        {"Active ECSQLOPTIONS unused = ?", pcf_text("x"), "P1"},
        {"ECInstanceId = ?", pcf_text("P1"), NULL},
        {"ECClassId = ?", pcf_text("wk.Nope"), NULL},
        {"Installed = ?", pcf_text("yesterday"), NULL},
    };
    for (size_t i = 0; i < PCF_COUNT(cases); i++) {
        pcf_query *query = open_query(test_format("SELECT CodeValue FROM wk.Pump WHERE %s", cases[i].condition));
        assert_status(pcf_query_bind(query, 1, &cases[i].value, diags), cases[i].rows ? PCF_OK : PCF_ERR_USAGE);
        if (cases[i].rows)
            ck_assert_str_eq(works_rest(query), cases[i].rows);
        pcf_query_close(query);
    }
}
END_TEST

START_TEST(parameters_are_named_or_counted_and_binding_restarts)
{
    pcf_query *query = open_query("SELECT :step * :Step + ? FROM wk.Pump LIMIT :rows");
    pcf_value two = pcf_int(2);
    pcf_value three = pcf_int(3);
    assert_ok(pcf_query_bind_named(query, "STEP", &three, diags));
    assert_ok(pcf_query_bind_named(query, ":rows", &two, diags));
    bool has_row = true;
    assert_status(pcf_query_step(&has_row, query, diags), PCF_ERR_USAGE);
    assert_contains(diag_text(), "ecsql:1:24: error[ecsql-parameter]: parameter 2 has no value");

    assert_ok(pcf_query_bind(query, 2, &two, diags));
    ck_assert_str_eq(works_rest(query), "11\n11");
    assert_ok(pcf_query_bind(query, 1, &two, diags));
    ck_assert_str_eq(works_rest(query), "6\n6");

    assert_status(pcf_query_bind(query, 0, &two, diags), PCF_ERR_USAGE);
    assert_status(pcf_query_bind(query, 4, &two, diags), PCF_ERR_USAGE);
    assert_status(pcf_query_bind_named(query, "row", &two, diags), PCF_ERR_USAGE);
    assert_contains(diag_text(), "did you mean 'rows'");
    pcf_query_close(query);
}
END_TEST

typedef struct canceller {
    pcf_query *query;
    atomic_bool done;
} canceller;

static void *keep_cancelling(void *arg)
{
    canceller *state = arg;
    for (; !state->done; sched_yield())
        pcf_query_cancel(state->query);
    return NULL;
}

START_TEST(endless_query_streams_and_can_be_cancelled)
{
    pcf_query *query = open_query(ENDLESS "SELECT i FROM n");
    bool has_row = false;
    assert_ok(pcf_query_step(&has_row, query, diags));
    ck_assert_str_eq(pcf_query_json(query), "{\"i\":1}");
    pcf_query_close(query);

    canceller state = {.query = open_query(ENDLESS "SELECT count(*) FROM n")};
    pthread_t thread;
    ck_assert_int_eq(pthread_create(&thread, NULL, keep_cancelling, &state), 0);
    pcf_status status = pcf_query_step(&has_row, state.query, diags);
    state.done = true;
    pthread_join(thread, NULL);
    assert_status(status, PCF_ERR_CANCELLED);
    pcf_query_close(state.query);
}
END_TEST

START_TEST(a_query_runs_on_an_open_imodel)
{
    pcf_imodel *imodel = works_open("open.bim");
    int64_t sum = 0;
    pcf_query *query = NULL;
    const pcf_value power = pcf_int(100);
    assert_ok(pcf_ecsql_prepare(&query, imodel, "SELECT ECInstanceId FROM wk.Pump WHERE Power > ?", diags));
    assert_ok(pcf_query_bind(query, 1, &power, diags));
    for (bool has_row = true; has_row; sum += pcf_query_id(query, 0))
        assert_ok(pcf_query_step(&has_row, query, diags));
    pcf_query_close(query);
    ck_assert_int_eq(sum, WORKS_P1 + WORKS_P3);
    pcf_imodel_close(imodel);
}
END_TEST

#define AWKWARD "SELECT 'a,\"b\"' || char(10) t, char(27, 0, 155) || CAST(x'9b' AS STRING) c, '' e, NULL n"

static const struct {
    const char *format, *ecsql, *out;
} outputs[] = {
    {"table", "SELECT CodeValue, Power, Active FROM wk.Pump ORDER BY Power",
     "CodeValue   Power  Active\n---------  ------  ------\np2             90  false\nP1         1500.5  true\nP3      "
     "     9000\n"},
    {"table", "SELECT '水管' a, 1 b UNION ALL SELECT 'é', 2", "a     b\n----  -\n水管  1\né     2\n"},
    {"table", "SELECT char(27) || '[2J' || char(10) t", "t\n-----------\n\\x1b[2J\\x0a\n"},
    {"table", "SELECT Tag FROM wk.Pump LIMIT 0", "Tag\n---\n"},
    {"csv", AWKWARD, "t,c,e,n\n\"a,\"\"b\"\"\n\",\"\\x1b\\x00\\xc2\\x9b\\x9b\",\"\",\n"},
    {"csv", "SELECT '=1+1' a, '+1' b, '-1' c, '@x' d, ' =x' e, char(9) || 'x' f, 'x;=y' g, -1, 'a=b' h",
     "a,b,c,d,e,f,g,'-1,h\n'=1+1,'+1,'-1,'@x,\"' =x\",\"'\tx\",\"x;=y\",-1,a=b\n"},
    {"csv", "SELECT Inlet FROM ONLY wk.Pump ORDER BY Power",
     "Inlet\n\"\"\n\"{\"\"x\"\":1,\"\"y\"\":2,\"\"z\"\":3.5}\"\n"},
    {"json", AWKWARD,
     "[\n{\"t\":\"a,\\\"b\\\"\\n\",\"c\":\"\\u001b\\u0000\\u009b\\ufffd\",\"e\":\"\",\"n\":null}\n]\n"},
    {"json", "SELECT Active, Active, Spare FROM ONLY wk.Pump ORDER BY Power",
     "[\n{\"Active\":false,\"Active_1\":false,\"Spare\":{\"id\":\"0x22\",\"relClassName\":\"Works.PumpHasSpare\"}},\n"
     "{\"Active\":true,\"Active_1\":true,\"Spare\":null}\n]\n"},
    {"json", "SELECT Tag FROM wk.Pump LIMIT 0", "[]\n"},
};

START_TEST(command_writes_each_format_and_leaves_the_file_alone)
{
    size_t size = 0;
    const char *before = read_file("works.bim", &size);
    for (size_t i = 0; i < PCF_COUNT(outputs); i++) {
        run_result result = run_pcf("query", "works.bim", outputs[i].ecsql, "--format", outputs[i].format);
        ck_assert_str_eq(result.err, "");
        ck_assert_str_eq(result.out, outputs[i].out);
        ck_assert_int_eq(result.exit_code, 0);
    }
    ck_assert(memcmp(read_file("works.bim", NULL), before, size) == 0);
    ck_assert(!file_exists("works.bim-wal") && !file_exists("works.bim-journal"));
}
END_TEST

START_TEST(table_goes_on_past_the_rows_that_it_measures)
{
    run_result result =
        run_pcf("query", "works.bim", ENDLESS "SELECT iif(i = 1001, 'longer', 'a') t, i FROM n LIMIT 1002");
    const char *end = strstr(result.out, "a  1000\n");
    ck_assert_ptr_nonnull(end);
    ck_assert_str_eq(end, "a  1000\nlonger  1001\na  1002\n");
}
END_TEST

START_TEST(table_escapes_and_lines_up_past_those_rows_too)
{
    run_result result = run_pcf("query", "works.bim",
                                ENDLESS "SELECT CASE i WHEN 1001 THEN 'é' || char(27) WHEN 1002 THEN 'é'"
                                        " WHEN 1003 THEN NULL ELSE 'abcdefg' END t, i FROM n LIMIT 1003");
    ck_assert_pstr_eq(strstr(result.out, "abcdefg  1000\n"),
                      "abcdefg  1000\né\\x1b    1001\né        1002\n         1003\n");
}
END_TEST

START_TEST(command_fails_with_the_right_exit_code)
{
    const struct {
        run_result result;
        int exit_code;
        const char *says;
        bool is_json;
    } failures[] = {
        {run_pcf("query", "works.bim", "SELECT Powr FROM wk.Pump", "--json"), 2, "did you mean 'Power'", true},
        {run_pcf("query", "works.bim", "SELECT ?"), 2, "has no value"},
        {run_pcf("query", "works.bim", "SELECT json('{')", "--format", "csv"), 2, "ecsql-failed"},
        {run_pcf("query", "works.bim", "SELECT 1", "--format", "xml"), 2, "'table', 'csv' or 'json'"},
        {run_pcf("query", "works.bim", "SELECT 1", "--format", "csv", "--json"), 2,
         "cannot be used together with --format", true},
        {run_pcf("query", "absent.bim", "SELECT 1"), 1, "absent.bim"},
    };
    for (size_t i = 0; i < PCF_COUNT(failures); i++) {
        ck_assert_int_eq(failures[i].result.exit_code, failures[i].exit_code);
        if (failures[i].is_json)
            assert_contains(failures[i].result.out, failures[i].says);
        else
            ck_assert_str_eq(failures[i].result.out, "");
        assert_contains(failures[i].result.err, failures[i].says);
    }
    run_result cut = run_pcf("query", "works.bim",
                             ENDLESS "SELECT hex(zeroblob(600000)) h, json(iif(i < 2, '1', '{')) j FROM n", "--json");
    ck_assert_int_eq(cut.exit_code, 2);
    ck_assert_ptr_eq(strstr(cut.out, "{\"status\":\"error\","), cut.out);
}
END_TEST

START_TEST(null_arguments_are_refused_or_give_nothing)
{
    pcf_query *query = open_query("SELECT :a");
    pcf_query *other = query;
    const pcf_value one = pcf_int(1);
    bool has_row = true;
    assert_status(pcf_query_open(NULL, "works.bim", "SELECT 1", diags), PCF_ERR_USAGE);
    assert_status(pcf_query_open(&other, NULL, "SELECT 1", diags), PCF_ERR_USAGE);
    ck_assert_ptr_null(other);
    assert_contains(diag_text(), "pcf_query_open() was given NULL for 'path'");
    assert_status(pcf_query_open(&other, "works.bim", NULL, diags), PCF_ERR_USAGE);
    assert_status(pcf_query_open(&other, "works.bim", "SELECT 1", NULL), PCF_ERR_USAGE);
    assert_status(pcf_query_bind(NULL, 1, &one, diags), PCF_ERR_USAGE);
    assert_status(pcf_query_bind(query, 1, NULL, diags), PCF_ERR_USAGE);
    assert_status(pcf_query_bind(query, 1, &(pcf_value){.type = PCF_TEXT, .size = 1}, diags), PCF_ERR_USAGE);
    assert_status(pcf_query_bind_named(NULL, "a", &one, diags), PCF_ERR_USAGE);
    assert_status(pcf_query_bind_named(query, NULL, &one, diags), PCF_ERR_USAGE);
    assert_status(pcf_query_bind_named(query, "a", NULL, diags), PCF_ERR_USAGE);
    assert_ok(pcf_query_bind(query, 1, &one, diags));
    assert_status(pcf_query_step(NULL, query, diags), PCF_ERR_USAGE);
    assert_status(pcf_query_step(&has_row, NULL, diags), PCF_ERR_USAGE);
    ck_assert(!has_row);
    pcf_query_close(query);

    pcf_query_cancel(NULL);
    ck_assert_uint_eq(pcf_query_column_count(NULL), 0);
    ck_assert_ptr_null(pcf_query_column_name(NULL, 0));
    ck_assert_int_eq(pcf_query_column_type(NULL, 0), PCF_COLUMN_PLAIN);
    ck_assert_int_eq(pcf_query_value(NULL, 0).type, PCF_NULL);
    ck_assert_str_eq(pcf_query_text(NULL, 0).bytes, "");
    ck_assert_int_eq(pcf_query_id(NULL, 0), 0);
    ck_assert_ptr_null(pcf_query_json(NULL));
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("ecsql query");
    TCase *tc = test_case(suite, "query");
    tcase_add_checked_fixture(tc, make_file, NULL);
    tcase_add_test(tc, columns_have_distinct_names_and_types);
    tcase_add_test(tc, parameter_takes_the_type_that_it_is_compared_with);
    tcase_add_test(tc, parameters_are_named_or_counted_and_binding_restarts);
    tcase_add_test(tc, endless_query_streams_and_can_be_cancelled);
    tcase_add_test(tc, null_arguments_are_refused_or_give_nothing);
    tcase_add_test(tc, a_query_runs_on_an_open_imodel);
    tcase_add_test(tc, command_writes_each_format_and_leaves_the_file_alone);
    tcase_add_test(tc, table_goes_on_past_the_rows_that_it_measures);
    tcase_add_test(tc, table_escapes_and_lines_up_past_those_rows_too);
    tcase_add_test(tc, command_fails_with_the_right_exit_code);
    return suite;
}
