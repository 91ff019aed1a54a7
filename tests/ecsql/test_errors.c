/* Wrong statements: each is refused with its code, its place and what to do. */
#include "ecsql/works.h"

typedef struct mistake {
    const char *ecsql; /**< `^` marks the place that must be blamed. */
    const char *code, *says;
} mistake;

static const mistake syntax[] = {
    {"^", "ecsql-syntax", "expected SELECT, but the statement ends"},
    {"^SELCT 1", "ecsql-syntax", "did you mean SELECT"},
    {"SELECT * ^FORM wk.Pump", "ecsql-syntax", "did you mean FROM"},
    {"SELECT 1 FROM wk.Pump WHER ^Power > 1", "ecsql-syntax", "did you mean WHERE"},
    {"SELECT 1, ^FROM wk.Pump", "ecsql-syntax", "expected a value"},
    {"SELECT ^Order FROM wk.Valve", "ecsql-syntax", "[Order]"},
    {"SELECT (1^", "ecsql-syntax", "expected ')'"},
    {"SELECT ^'open", "ecsql-syntax", "no closing '"},
    {"SELECT 1 ^/* open", "ecsql-syntax", "never closed"},
    {"SELECT ^12abc", "ecsql-syntax", "number is not valid"},
    {"SELECT ^0x11111111111111111", "ecsql-syntax", "64 bits"},
    {"SELECT ^\xe2\x80\x98x\xe2\x80\x99", "ecsql-syntax", "straight quotes"},
    {"SELECT ^\x1b[2J", "ecsql-syntax", "\\x1b"},
    {"SELECT '^\xff'", "ecsql-syntax", "not UTF-8"},
    {"SELECT DATE ^'2023-02-29'", "ecsql-syntax", "is not a date"},
    {"SELECT TIME ^'25:00'", "ecsql-syntax", "is not a time"},
    {"SELECT 1 < 2 ^< 3", "ecsql-syntax", "expected the end"},
    {"SELECT 1 FROM wk.Pump JOIN wk.Valve^", "ecsql-syntax", "ON or USING"},
    {"SELECT ^*", "ecsql-syntax", "needs a FROM"},
    {"SELECT max(^*) FROM wk.Pump", "ecsql-syntax", "count()"},
};

static const mistake names[] = {
    {"SELECT 1 FROM wk.^Pumps", "ecsql-unknown-class", "did you mean 'wk.Pump'"},
    {"SELECT 1 FROM bis.^Pump", "ecsql-unknown-class", "did you mean 'wk.Pump'"},
    {"SELECT 1 FROM ^BisCor.Element", "ecsql-unknown-class", "did you mean 'BisCore.Element'"},
    {"SELECT * FROM ^Element", "ecsql-unknown-class", "did you mean 'bis.Element'"},
    {"SELECT * FROM ^sqlite_master", "ecsql-unknown-class", "is not a class"},
    {"WITH pumps AS (SELECT 1) SELECT * FROM ^pumpz", "ecsql-unknown-class", "did you mean 'pumps'"},
    {"SELECT 1 FROM wk.Pump WHERE ECClassId IS (wk.^Valv)", "ecsql-unknown-class", "did you mean 'wk.Valve'"},
    {"SELECT 1 FROM ^wk.Plate", "ecsql-not-a-table", "contains this struct"},
    {"SELECT ^Powr FROM wk.Pump", "ecsql-unknown-name", "did you mean 'Power'"},
    {"SELECT p.^Powr FROM wk.Pump p, wk.Crew c", "ecsql-unknown-name", "did you mean 'Power'"},
    {"SELECT ^pmp.Power FROM wk.Pump", "ecsql-unknown-name", "did you mean 'Pump'"},
    {"SELECT ^Id FROM wk.Pump", "ecsql-unknown-name", "did you mean 'ECInstanceId'"},
    {"SELECT ^Stages FROM wk.Pump", "ecsql-unknown-name", "the subclass wk.BigPump"},
    {"SELECT Plate.^Serail FROM wk.Pump", "ecsql-unknown-name", "did you mean 'Serial'"},
    {"SELECT Crew.^CodeValue FROM wk.Pump", "ecsql-unknown-name", "join the other class"},
    {"SELECT 1 FROM wk.Pump WHERE CodeValue = ^\"my pump\"", "ecsql-unknown-name", "single quotes"},
    {"SELECT wk.State.^Runing", "ecsql-unknown-name", "did you mean 'Running'"},
    {"SELECT CAST(1 AS ^dubble)", "ecsql-unknown-name", "unknown type 'dubble'"},
    {"SELECT ^q.* FROM wk.Pump", "ecsql-unknown-name", "no table here is called 'q'"},
    {"SELECT rank() OVER ^w FROM wk.Pump", "ecsql-unknown-name", "no WINDOW clause"},
    {"SELECT 1 FROM wk.Pump JOIN wk.Crew USING (^Power)", "ecsql-unknown-name", "both sides"},
    {"SELECT 1 FROM wk.Pump p, (SELECT ^p.Power)", "ecsql-unknown-name", "'p'"},
    {"SELECT ^uper('a')", "ecsql-unknown-function", "did you mean 'upper'"},
    {"SELECT ^load_extension('x')", "ecsql-unknown-function", "load_extension"},
    {"SELECT ^CodeValue FROM wk.Pump p, wk.Crew c", "ecsql-ambiguous", "p.CodeValue or c.CodeValue"},
    {"SELECT 1 FROM wk.Pump a, wk.Crew ^A", "ecsql-ambiguous", "two tables"},
};

static const mistake meanings[] = {
    {"SELECT 1 FROM wk.Pump WHERE ^Crew = 0x20", "ecsql-type", "such as Crew.Id"},
    {"SELECT ^Inlet + 1 FROM wk.Pump", "ecsql-type", "such as Inlet.X"},
    {"SELECT 1 FROM wk.Pump ORDER BY ^Crew", "ecsql-type", "such as Crew.Id"},
    {"SELECT Crew FROM wk.Pump ORDER BY ^1", "ecsql-type", "cannot be sorted"},
    {"SELECT 1 FROM wk.Pump WHERE ^Inlet < Origin", "ecsql-type", "cannot be compared with <, <=, > or >="},
    {"SELECT 1 FROM wk.Pump WHERE ^Plate = Plate.Maker", "ecsql-type", "of another class"},
    {"SELECT 1 UNION ^SELECT 1, 2", "ecsql-type", "2 here, but 1 in the first"},
    {"SELECT 1 IN (^SELECT 1, 2)", "ecsql-type", "2 columns"},
    {"WITH c(a, b) AS (^SELECT 1) SELECT a FROM c", "ecsql-type", "1 here, but 2"},
    {"SELECT 1 FROM wk.Device a JOIN wk.Device b USING ^wk.Feeds", "ecsql-join", "FORWARD"},
    {"SELECT 1 FROM wk.Crew JOIN wk.Valve USING ^wk.Feeds", "ecsql-join", "does not link"},
    {"SELECT 1 FROM wk.Pump JOIN wk.Valve USING ^wk.PumpFeedsValves BACKWARD", "ecsql-join", "in that direction"},
    {"SELECT 1 FROM wk.Pump a, wk.BigPump b JOIN wk.Valve USING ^wk.PumpFeedsValves", "ecsql-join", "more than one"},
    {"SELECT 1 FROM wk.Pump JOIN wk.Valve USING ^wk.Crew", "ecsql-join", "not a relationship"},
    {"SELECT 1 FROM wk.Pump WHERE ^count(*) > 1", "ecsql-invalid", "HAVING"},
    {"SELECT 1, ^upper('a', 'b')", "ecsql-invalid", "wrong number of arguments"},
    {"SELECT 1 ORDER BY ^2", "ecsql-invalid", "no column 2"},
    {"SELECT 1 a UNION SELECT 2 ORDER BY ^a + 1", "ecsql-invalid", "alias or position"},
    {"WITH c AS (SELECT 1 FROM ^c) SELECT 1", "ecsql-invalid", "itself"},
    {"^WITH c(i) AS (SELECT 1 UNION SELECT a.i FROM c a, c b) SELECT i FROM c", "ecsql-invalid", "once in each FROM"},
};

static const mistake unsupported[] = {
    {"^DELETE FROM wk.Pump", "ecsql-unsupported", "DELETE is not supported"},
    {"^update wk.Pump SET Power = 1", "ecsql-unsupported", "UPDATE is not supported"},
    {"WITH c AS (SELECT 1) ^INSERT INTO wk.Pump(Power) VALUES (1)", "ecsql-unsupported", "INSERT is not supported"},
    {"^PRAGMA integrity_check", "ecsql-unsupported", "PRAGMA is not supported"},
    {"^ATTACH 'x' AS x", "ecsql-unsupported", "ATTACH is not supported"},
    {"SELECT 1; ^DROP TABLE bis_Element", "ecsql-unsupported", "a second statement"},
    {"SELECT ^$->Power FROM bis.Element", "ecsql-unsupported", "instance query"},
    {"SELECT Speeds^[0] FROM wk.Pump", "ecsql-unsupported", "array index"},
    {"SELECT ^Plate.* FROM wk.Pump", "ecsql-unsupported", "* after a property"},
    {"SELECT ^regexp('a', 'b')", "ecsql-unsupported", "the function regexp"},
    {"SELECT 1 ^EXCEPT ALL SELECT 1", "ecsql-unsupported", "EXCEPT ALL"},
    {"SELECT 1 FROM ^pragma_table_info('x')", "ecsql-unsupported", "the table function pragma_table_info"},
    {"SELECT 1 FROM wk.Pump LEFT JOIN wk.Valve USING ^wk.PumpFeedsValves", "ecsql-unsupported", "outer or cross"},
    {"SELECT 1 FROM wk.Pump WHERE ^CodeValue MATCH 'a'", "ecsql-unsupported", "MATCH"},
    {"SELECT 1 FROM wk.Pump WHERE Inlet = ^?", "ecsql-unsupported", "a parameter for a 3d point"},
    {"SELECT count(*) n FROM wk.Pump HAVING (SELECT ^n) > 1", "ecsql-unsupported", "alias of a function's result"},
    {"SELECT 1 WHERE ^(1, 2) = (1, 2)", "ecsql-unsupported", "a list of values in parentheses"},
};

static void refuse(pcf_imodel *imodel, const char *ecsql)
{
    clear_diags();
    pcf_query *query = NULL;
    pcf_status status = pcf_ecsql_prepare(&query, imodel, ecsql, diags);
    ck_assert_msg(status == PCF_ERR_USAGE && !query, "%.200s\ngave status %d\n%.1000s", ecsql, status, diag_text());
}

static void check_all(const mistake *mistakes, size_t count)
{
    pcf_imodel *imodel = works_open("works.bim");
    for (const mistake *m = mistakes; m < mistakes + count; m++) {
        int at = (int)strcspn(m->ecsql, "^");
        refuse(imodel, test_format("%.*s%s", at, m->ecsql, m->ecsql + at + 1));
        const pcf_diag *diag = pcf_diags_at(diags, 0);
        ck_assert_msg(pcf_diags_count(diags) == 1 && strcmp(diag->code, m->code) == 0 && diag->place.column == at + 1 &&
                          strstr(diag_text(), m->says),
                      "%s\ngave\n%s", m->ecsql, diag_text());
    }
    pcf_imodel_close(imodel);
}

START_TEST(bad_syntax_is_located)
{
    check_all(syntax, PCF_COUNT(syntax));
}
END_TEST

START_TEST(wrong_name_gets_the_near_one)
{
    check_all(names, PCF_COUNT(names));
}
END_TEST

START_TEST(meaningless_statement_is_explained)
{
    check_all(meanings, PCF_COUNT(meanings));
}
END_TEST

START_TEST(unsupported_feature_is_refused_by_name)
{
    check_all(unsupported, PCF_COUNT(unsupported));
}
END_TEST

START_TEST(independent_mistakes_are_all_reported_with_their_lines)
{
    pcf_imodel *imodel = works_open("works.bim");
    refuse(imodel, "SELECT 'é', p.Powr,\r\n  x.Any\nFROM wk.Pump p, wk.Nope x\nWHERE lenght(p.Tag)");
    ck_assert_uint_eq(pcf_diags_count(diags), 3);
    assert_contains(diag_text(), "ecsql:3:20: error[ecsql-unknown-class]");
    assert_contains(diag_text(), "ecsql:1:15: error[ecsql-unknown-name]");
    assert_contains(diag_text(), "ecsql:4:7: error[ecsql-unknown-function]");
    assert_contains(diag_text(), "| FROM wk.Pump p, wk.Nope x\n");
    pcf_imodel_close(imodel);
}
END_TEST

/* Each level uses the alias of the one around it eight times. */
static const char *alias_bomb(void)
{
    const char *inner = "1";
    for (int level = 20; level > 0; level--)
        inner = test_format("(SELECT %s a%d WHERE %s)", works_repeat("", test_format("a%d + ", level - 1), 8, "1"),
                            level, inner);
    return test_format("SELECT 1 a0 WHERE %s", inner);
}

START_TEST(limits_refuse)
{
    const char *const statements[] = {
        works_repeat("SELECT ", "(", 100000, "1"),
        works_repeat("SELECT ", "NOT ", 100000, "1"),
        works_repeat("SELECT ", "- ", 100000, "1"),
        works_repeat("", "SELECT 1 FROM (", 10000, ""),
        works_repeat("", "WITH c AS (", 10000, ""),
        works_repeat("SELECT ", "1 + ", 5000, "1"),
        works_repeat("SELECT ", "*, ", 1000, "1 FROM wk.Pump"),
        works_repeat("SELECT 1 FROM ", "wk.Crew c%d, ", 100, "wk.Crew"),
        works_repeat("SELECT 1 IN (", "?, ", 20000, "1)"),
        works_repeat("SELECT 1", "        ", 150000, ""),
        alias_bomb(),
    };
    pcf_imodel *imodel = works_open("works.bim");
    for (size_t i = 0; i < PCF_COUNT(statements); i++) {
        refuse(imodel, statements[i]);
        assert_diag("ecsql-limit");
    }
    pcf_imodel_close(imodel);
}
END_TEST

START_TEST(comparing_with_text_matches_nothing_and_says_why)
{
    static const char *const tests[][2] = {
        {"ECInstanceId = '0x22'", "write 0x22"},
        {"Crew.Id IN ('0x20')", "write 0x20"},
        {"'Works.Pump' = ECClassId", "write ec_classid('Works.Pump')"},
        {"Installed > '2020-01-01'", "write DATE '2020-01-01'"},
        {"Installed > '09.03.2026'", "write DATE 'YYYY-MM-DD'"},
        {"Active = 'true'", "write true"},
        {"FederationGuid = '30313233-3435-3637-3839-616263646566'", "write StrToGuid("},
    };
    pcf_imodel *imodel = works_open("works.bim");
    for (size_t i = 0; i < PCF_COUNT(tests); i++) {
        clear_diags();
        ck_assert_str_eq(works_rows(imodel, test_format("SELECT 1 FROM wk.Pump WHERE %s", tests[i][0])), "");
        assert_diag("ecsql-text-compared");
        assert_contains(diag_text(), tests[i][1]);
    }
    pcf_imodel_close(imodel);
}
END_TEST

START_TEST(view_that_reads_itself_is_refused)
{
    pcf_imodel *imodel = works_open("works.bim");
    assert_ok(pcf_imodel_commit(imodel, diags));
    pcf_imodel_close(imodel);
    sql("works.bim",
        "UPDATE ec_CustomAttribute SET Instance = replace(Instance, 'Works.Device', 'Works.StrongDevice')");
    pcf_query *query = NULL;
    assert_status(pcf_query_open(&query, "works.bim", "SELECT * FROM wk.StrongDevice", diags), PCF_ERR_USAGE);
    assert_contains(diag_text(), "ecsql:1:15: error[ecsql-limit]");
    assert_contains(diag_text(), "the view class Works:StrongDevice");
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("ecsql errors");
    TCase *tc = test_case(suite, "errors");
    tcase_add_test(tc, bad_syntax_is_located);
    tcase_add_test(tc, wrong_name_gets_the_near_one);
    tcase_add_test(tc, meaningless_statement_is_explained);
    tcase_add_test(tc, unsupported_feature_is_refused_by_name);
    tcase_add_test(tc, independent_mistakes_are_all_reported_with_their_lines);
    tcase_add_test(tc, limits_refuse);
    tcase_add_test(tc, comparing_with_text_matches_nothing_and_says_why);
    tcase_add_test(tc, view_that_reads_itself_is_refused);
    return suite;
}
