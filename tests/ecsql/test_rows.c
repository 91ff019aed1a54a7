/* The rows of statements. tests/interop/ecsql.test.js has the engine judge many more; these need no engine, and include
 * what it refuses or gets wrong. */
#include "ecsql/decode.h"
#include "ecsql/works.h"

typedef struct example {
    const char *ecsql, *rows;
} example;

static const example classes[] = {
    {"SELECT CodeValue FROM wk.Pump ORDER BY CodeValue", "P1\np2\nP3"},
    {"SELECT CodeValue FROM ONLY Works:Pump ORDER BY 1", "P1\np2"},
    {"SELECT ECInstanceId, ECClassId, Remark FROM [wk].[BigPump]", "0x24|Works.BigPump|overflow"},
    {"SELECT ECClassId, Tag FROM wk.ITagged WHERE Tag IS NOT NULL ORDER BY Tag",
     "Works.Crew|C-1\nWorks.Pump|T-1\nWorks.TaggedValve|T-9"},
    {"SELECT count(*), max(Nothing) FROM wk.IUnused", "0|"},
    {"SELECT count(Bore), count(*) FROM wk.Valve", "1|2"},
    {"SELECT CodeValue FROM bis.Element WHERE ECClassId IS (ONLY wk.Valve, wk.BigPump) ORDER BY 1", "P3\nV1"},
    {"SELECT * FROM wk.PumpFeedsValves", "0x30|Works.PumpFeedsValves||4||0x24|Works.BigPump|0x25|Works.Valve"},
    {"SELECT * FROM wk.PumpHasSpare", "0x23|Works.PumpHasSpare|0x23|Works.Pump|0x22|Works.Pump"},
    {"SELECT count(*) FROM wk.CrewServicesValves", "0"},
    {"SELECT Name, Kilowatts FROM wk.StrongDevice ORDER BY 2", "P1|1.5005\nP3|9"},
    {"SELECT c.Name FROM meta.ECClassDef c WHERE c.ECInstanceId = ec_classid('wk', 'pump')", "Pump"},
    {"SELECT Instance FROM meta.PropertyCustomAttribute a JOIN meta.ECPropertyDef p ON p.ECInstanceId = a.Property.Id "
     "WHERE p.Name = 'Due'",
     "{\"DateTimeInfo\":{\"DateTimeComponent\":\"Date\"},\"ecClass\":\"DateTimeInfo\","
     "\"ecSchema\":\"CoreCustomAttributes.01.04\"}"},
};

static const example values[] = {
    {"SELECT CAST(1 / 3.0 AS TEXT), json_object('a', json_array(0.1 + 0.2, 'x')), round(2.675, 2)",
     "0.333333333333333|{\"a\":[0.3,\"x\"]}|2.68"},
    {"SELECT Active, Installed, Photo, FederationGuid FROM wk.Pump WHERE ECInstanceId = 0x22",
     "true|2020-02-03T04:05:06.789Z|01ff|30313233-3435-3637-3839-616263646566"},
    {"SELECT Due, Opens FROM ONLY wk.Valve", "2024-02-29|06:30:00.000"},
    {"SELECT Inlet, Crew, Spare FROM wk.Pump WHERE CodeValue = 'p1'",
     "{\"x\":1,\"y\":2,\"z\":3.5}|{\"id\":\"0x20\",\"relClassName\":\"Works.CrewServicesDevices\"}|"},
    {"SELECT Plate, Owners FROM wk.Pump WHERE Plate IS NOT NULL",
     "{\"serial\":9223372036854775807,\"maker\":{\"onCall\":false},\"marks\":[\"CE\"]}|"
     "[{\"name\":\"Mill\",\"since\":\"2001-02-03T00:00:00.000\"},{}]"},
    {"SELECT Spare.RelECClassId FROM wk.Pump ORDER BY ECInstanceId", "\nWorks.PumpHasSpare\n"},
    {"SELECT wk.Medium.Air, 1 -wk.State.Broken FROM wk.Pump WHERE Medium = Works.Medium.air", "it's air|3"},
    {"SELECT coalesce(Parent.Id, 'none'), coalesce(Due, 0) FROM wk.Valve ORDER BY CodeValue",
     "0x22|2024-02-29\nnone|0"},
    {"SELECT sum(Active), count(*) > 2, NOT 1, 1 IS DISTINCT FROM 2, NULL IS UNKNOWN FROM wk.Pump",
     "1|true|false|true|true"},
    {"SELECT TIMESTAMP '2020-02-03 04:05:06+01:00', CAST('2020-02-03' AS TIMESTAMP), CAST('06:30' AS TIME)",
     "2020-02-03T03:05:06.000Z|2020-02-03T00:00:00.000|06:30:00.000"},
    {"SELECT 1e999, -1e999, 0.1 + 0.2, -9223372036854775808, x'00FF', 'a' || 1 + 2",
     "9e999|-9e999|0.30000000000000004|-9223372036854775808|00ff|2"},
    {"SELECT CASE Bore WHEN 50 THEN 'small' ELSE 'other' END FROM wk.Valve ORDER BY CodeValue", "small\nother"},
    {"SELECT 'abc' GLOB 'a*', like('A%', 'abc'), 'a' = 'A' COLLATE NOCASE", "true|true|true"},
    {"\xef\xbb\xbfSELECT\xc2\xa0v.Order, Rank FROM wk.TaggedValve v", "|"},
    {"SELECT iModel_bbox_volume(NULL), iModel_bbox_value(iModel_bbox(1, 2, 3, 4, 5, 6), 6)", "|"},
    {"SELECT '''); DROP TABLE bis_Element; --' AS [a\"'/*]]b]", "'); DROP TABLE bis_Element; --"},
};

static const example shapes[] = {
    {"SELECT p.CodeValue, v.CodeValue FROM wk.Valve v JOIN wk.Pump p USING wk.PumpFeedsValves", "P3|V1"},
    {"SELECT d.CodeValue, b.Remark, b.CodeValue FROM wk.Pump d LEFT JOIN wk.BigPump b ON b.ECInstanceId = "
     "d.ECInstanceId "
     "ORDER BY 1",
     "P1||\np2||\nP3|overflow|P3"},
    {"SELECT ECInstanceId, Power, t.Tag FROM wk.Pump JOIN wk.ITagged t USING (ECInstanceId) WHERE t.Tag > ''",
     "0x22|1500.5|T-1"},
    {"SELECT * FROM (SELECT 1 k, 'a' x) NATURAL FULL JOIN (SELECT 2 k, 'b' y) ORDER BY k", "1|a|\n2||b"},
    {"SELECT k FROM (SELECT 1 k) RIGHT JOIN (SELECT 2 k) USING (k)", "2"},
    {"SELECT a.n FROM (SELECT 1 n) a JOIN (SELECT 1 n) b ON a.n = c.n JOIN (SELECT 1 n) c ON 1", "1"},
    {"SELECT Inlet, CodeValue FROM wk.Pump ORDER BY 2 DESC LIMIT 1", "|P3"},
    {"SELECT CodeValue FROM wk.Pump ORDER BY TRUE, wk.State.Running, -1, CodeValue COLLATE BINARY", "P1\nP3\np2"},
    {"SELECT Crew c, count(*) FROM wk.Pump GROUP BY c HAVING c.Id = 0x20",
     "{\"id\":\"0x20\",\"relClassName\":\"Works.CrewServicesDevices\"}|2"},
    {"SELECT NULL, NULL UNION ALL SELECT Inlet, ECInstanceId FROM wk.Pump WHERE Active",
     "|\n{\"x\":1,\"y\":2,\"z\":3.5}|0x22"},
    {"SELECT p.CodeValue FROM wk.BigPump p UNION SELECT 'A' ORDER BY p.CodeValue", "A\nP3"},
    {"SELECT CodeValue FROM wk.Pump WHERE Crew IN (SELECT Crew FROM wk.BigPump) ORDER BY 1", "P1\nP3"},
    {"SELECT Spare, ECClassId, max(count(*), 1) FROM wk.Pump WHERE Spare IS NULL GROUP BY 1, 2 ORDER BY "
     "ec_classname(ECClassId)",
     "|Works.BigPump|1\n|Works.Pump|1"},
    {"SELECT (SELECT Inlet FROM wk.Pump WHERE Active)", "{\"x\":1,\"y\":2,\"z\":3.5}"},
    {"WITH c(link, id) AS (SELECT Spare, ECInstanceId FROM wk.Pump) SELECT link.Id, id FROM c WHERE link IS NOT NULL",
     "0x22|0x23"},
    {"WITH bis_Element(x) AS (VALUES (1), (2)) SELECT count(*) FROM bis_Element, wk.Pump", "6"},
    {"WITH RECURSIVE n(i) AS (VALUES (1) UNION ALL SELECT i + 1 FROM n) SELECT i FROM n LIMIT 3", "1\n2\n3"},
    {"SELECT CodeValue FROM wk.Pump WHERE Power >= ALL (SELECT Power FROM wk.Pump)", "P3"},
    {"SELECT CodeValue FROM wk.Pump WHERE Power > ANY (SELECT Power FROM wk.Pump) ORDER BY 1", "P1\nP3"},
    {"SELECT 2 > ALL (VALUES (1), (NULL)), 0 > ALL (VALUES (1), (NULL)), 1 > ALL (SELECT 1 WHERE FALSE)",
     "|false|true"},
    {"SELECT j.value FROM wk.Pump p, json_each(p.Plate.Marks) j", "CE"},
    {"SELECT id FROM IdSet('[\"0x22\", 1, 34]')", "0x1\n0x22"},
};

static void check_all(const example *examples, size_t count)
{
    pcf_imodel *imodel = works_open("works.bim");
    for (size_t i = 0; i < count; i++) {
        const char *rows = works_rows(imodel, examples[i].ecsql);
        ck_assert_msg(strcmp(rows, examples[i].rows) == 0, "%s\ngave\n%s", examples[i].ecsql, rows);
        ck_assert_str_eq(diag_text(), "");
    }
    pcf_imodel_close(imodel);
}

START_TEST(classes_give_their_instances)
{
    check_all(classes, PCF_COUNT(classes));
}
END_TEST

START_TEST(values_read_as_users_expect)
{
    check_all(values, PCF_COUNT(values));
}
END_TEST

START_TEST(joins_and_compounds_keep_their_meaning)
{
    check_all(shapes, PCF_COUNT(shapes));
}
END_TEST

START_TEST(long_lists_are_not_deep)
{
    const example generated[] = {
        {works_repeat("SELECT count(*) FROM wk.Pump WHERE ", "ECInstanceId = %d OR ", 900, "FALSE"), "3"},
        {works_repeat("SELECT count(*) FROM wk.Pump WHERE ECInstanceId IN (", "%d, ", 100000, "0)"), "3"},
        {works_repeat("SELECT count(*) FROM (VALUES ", "(%d), ", 4999, "(0))"), "5000"},
    };
    check_all(generated, PCF_COUNT(generated));
}
END_TEST

static const struct {
    ecsql_kind item;
    const char *stored, *shown; /**< `shown` is NULL for what is no JSON array. */
} arrays[] = {
    {ECSQL_PLAIN, " [ 9007199254740993 , 1.50, null, true ] ", "[9007199254740993,1.5,null,true]"},
    {ECSQL_PLAIN, "[\"a\\\"\\u0000\x1b\xff\"]", "[\"a\\\"\\u0000\\u001b\\ufffd\"]"},
    {ECSQL_BINARY, "[\"AQL\\/\", \"\", \"not base64\"]", "[\"0102ff\",\"\",\"not base64\"]"},
    {ECSQL_GUID, "[\"MDEyMzQ1Njc4OWFiY2RlZg==\"]", "[\"30313233-3435-3637-3839-616263646566\"]"},
    {ECSQL_UTC, "[2451544.5, 1e300]", "[\"2000-01-01T00:00:00.000Z\",1e+300]"},
    {ECSQL_POINT2D, "[{\"X\":1,\"y\":2,\"w\":[3]}]", "[{\"x\":1,\"y\":2,\"w\":[3]}]"},
    {ECSQL_PLAIN, "[\"\\u00e9\\/\", 1e19]", "[\"é/\",1e+19]"},
    {ECSQL_PLAIN, "[\"\\ud83dx\"]", "[\"\xef\xbf\xbdx\"]"},
    {ECSQL_PLAIN, "[1e999]", NULL},
    {ECSQL_PLAIN, "[1,]", NULL},
    {ECSQL_PLAIN, "[1] x", NULL},
    {ECSQL_PLAIN, "[\"\\u12\"]", NULL},
    {ECSQL_PLAIN, "[\"open", NULL},
    {ECSQL_PLAIN, "{}", NULL},
};

START_TEST(stored_array_is_rewritten)
{
    const ecsql_type type = {.kind = ECSQL_ARRAY, .width = 1, .item = ecsql_type_of(arrays[_i].item)};
    pcf_buf out = {0};
    bool is_array = ecsql_decode_array(&out, NULL, &type, arrays[_i].stored, strlen(arrays[_i].stored));
    ck_assert_int_eq(is_array, arrays[_i].shown != NULL);
    ck_assert_str_eq(pcf_buf_text(&out), is_array ? arrays[_i].shown : "");
    pcf_buf_free(&out);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("ecsql rows");
    TCase *tc = test_case(suite, "rows");
    tcase_add_test(tc, classes_give_their_instances);
    tcase_add_test(tc, values_read_as_users_expect);
    tcase_add_test(tc, joins_and_compounds_keep_their_meaning);
    tcase_add_test(tc, long_lists_are_not_deep);
    tcase_add_loop_test(tc, stored_array_is_rewritten, 0, PCF_COUNT(arrays));
    return suite;
}
