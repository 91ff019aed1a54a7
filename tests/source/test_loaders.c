/* One connector against every loader: the same tables give the same iModel. */
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>

#include "source/postgres.h"
#include "source/server.h"
#include "source/workbook.h"
#include "support/keeper.h"
#include "support/support.h"

static const char connector[] =
    "connector: {name: pumps, version: 1.0.0}\n"
    "dynamicSchema: {name: Pumps, alias: p}\n"
    "nodes:\n"
    "  Site: {kind: subject}\n"
    "  Plant: {kind: model, modelClass: BisCore:PhysicalModel}\n"
    "  register:\n"
    "    kind: loader\n"
    "    path: plant.json\n"
    "    defaultPrimaryKey: id\n"
    "    nulls: [n/a]\n"
    "    entities:\n"
    "      load: {query: 'SELECT area AS id, sum(power) AS power FROM pump GROUP BY area'}\n"
    "  area:\n"
    "    kind: element\n"
    "    model: Plant\n"
    "    dmo:\n"
    "      irEntity: area\n"
    "      ecElement: {name: Area, baseClass: BisCore:PhysicalElement, properties: {Load: int}}\n"
    "      props: {UserLabel: name, Load: (SELECT power FROM load WHERE load.id = area.id)}\n"
    "  pump:\n"
    "    kind: element\n"
    "    parent: area\n"
    "    dmo:\n"
    "      irEntity: pump\n"
    "      parentAttr: area\n"
    "      where: power > 100\n"
    "      ecElement:\n"
    "        name: Pump\n"
    "        baseClass: BisCore:PhysicalElement\n"
    "        properties: {Tag: string, Serial: long, Mass: double, Active: boolean, Since: dateTime}\n"
    "      props: {UserLabel: \"iif(active, tag, 'off') || '/' || id\"}\n";

#define AREA_1 "{\"id\": 1, \"name\": \"S\u00FCd, \\\"alt\\\"\"}"
#define AREA_2 "{\"id\": 2, \"name\": \"Nord\"}"
#define PUMP_1                                                                                                     \
    "{\"id\": 10, \"area\": 1, \"power\": 1000, \"tag\": \"007\", \"serial\": 9007199254740993, \"mass\": 1234.5," \
    " \"active\": true, \"since\": \"2020-01-31T12:00:00Z\"}"
#define PUMP_2                                                                                                     \
    "{\"id\": 11, \"area\": \"2\", \"power\": 101, \"tag\": \"1.50\", \"serial\": null, \"mass\": 2, \"active\": " \
    "false,"                                                                                                       \
    " \"since\": \"2019-04-03\"}"
#define PUMP_3 "{\"id\": 12, \"area\": 2, \"power\": 99}"

static const char json[] = "{\"area\": [" AREA_1 ", " AREA_2 "], \"pump\": [" PUMP_1 ", " PUMP_2 ", " PUMP_3 "]}";

static test_server *server;

static const char *as_json(void)
{
    write_file("other.json", json);
    return "other.json";
}

static const char *as_folder(const char *extension, const char *area, const char *pump)
{
    ck_assert_int_eq(mkdir("tables", 0700), 0);
    write_file(test_format("tables/area.%s", extension), area);
    write_file(test_format("tables/pump.%s", extension), pump);
    return "tables";
}

static const char *as_json_lines(void)
{
    return as_folder("jsonl", AREA_1 "\n" AREA_2 "\n", PUMP_1 "\n" PUMP_2 "\n" PUMP_3 "\n");
}

static const char *as_csv(void)
{
    return as_folder("csv", "id,name\n1,\"S\u00FCd, \"\"alt\"\"\"\n2,Nord\n",
                     "id,area,power,tag,serial,mass,active,since\n"
                     "10,1,1000,007,9007199254740993,1234.5,yes,2020-01-31T13:00:00+01:00\n"
                     "11,2,101,1.50,,2,no,2019-04-03\n12,2,99,,,,,\n");
}

static const char *as_german_csv(void)
{
    return as_folder("csv",
                     "sep=;\r\nID;Name\r\n1;\"S\xFC"
                     "d, \"\"alt\"\"\"\r\n2;Nord\r\n",
                     "Pumpen;;;;;;;\r\n;;;;;;;\r\nID;Area;Power;Tag;Serial;Mass;Active;Since\r\n"
                     "10;1;1.000;007;9007199254740993;1.234,5;WAHR;31.01.2020 12:00\r\n"
                     "11;2;101,0;1.50 ;n/a;2;FALSCH;03.04.2019\r\n12;2;99;;;;;\r\n");
}

static const char *as_workbook(void)
{
    const char *area = sheet_data("id|name\n1|S\u00FCd, \"alt\"\n2|Nord\n");
    const char *pump = sheet_data("Pumps\nid|area|power|tag|serial|mass|active|since\n"
                                  "10|1|1000|'007|'9007199254740993|1234.5|TRUE|43861.5\n"
                                  "11|'2|101|'1.50|n/a|2|FALSE|43558\n12|2|99\n");
    write_workbook("plant.xlsx", (test_part[]){{"Area", area}, {"Pump", pump}, {NULL}}, NULL);
    return "plant.xlsx";
}

static const char *as_database(void)
{
    write_file("plant.db", "");
    sql("plant.db", "CREATE TABLE area(id INTEGER PRIMARY KEY, name TEXT);"
                    "INSERT INTO area VALUES (1, 'S\u00FCd, \"alt\"'), (2, 'Nord');"
                    "CREATE TABLE pump(id, area TEXT, power, tag, serial, mass REAL, active, since);"
                    "INSERT INTO pump VALUES (10, 1, 1000, '007', 9007199254740993, 1234.5, 1, '2020-01-31 12:00:00'),"
                    " (11, 2, 101, '1.50', NULL, 2, 0, '2019-04-03'), (12, 2, 99, NULL, NULL, NULL, NULL, NULL)");
    return "plant.db";
}

static const char *as_api(void)
{
    server = server_start();
    server_add(server, (test_route){.target = "/plant", .body = json});
    return test_format("%s/plant", server_url(server));
}

static void publish(const char *path)
{
    test_route route = {.target = test_format("/%s", path)};
    route.body = read_file(path, &route.size);
    server_add(server, route);
}

static const char *as_downloaded_workbook(void)
{
    server = server_start();
    publish(as_workbook());
    return test_format("%s/plant.xlsx", server_url(server));
}

static const char *as_downloaded_csv(void)
{
    server = server_start();
    as_csv();
    ck_assert_int_eq(rename("tables/area.csv", "tables/area") | rename("tables/pump.csv", "tables/pump"), 0);
    publish("tables/area");
    publish("tables/pump");
    return test_format("%s/tables", server_url(server));
}

static const char *(*const writers[])(void) = {as_json,          as_json_lines, as_csv, as_german_csv,
                                               as_workbook,      as_database,   as_api, as_downloaded_workbook,
                                               as_downloaded_csv};

#if defined(PCF_HAVE_POSTGRESQL) || defined(PCF_HAVE_ODBC)
static const char *as_postgres(void)
{
    return postgres_database(
        "CREATE TABLE area (id int PRIMARY KEY, name text);"
        "INSERT INTO area VALUES (1, 'S\u00FCd, \"alt\"'), (2, 'Nord');"
        "CREATE TABLE pump (id smallint, area int, power numeric(6, 1), tag varchar(9), serial bigint, mass real,"
        " active boolean, since timestamptz);"
        "INSERT INTO pump VALUES (10, 1, 1000, '007', 9007199254740993, 1234.5, true, '2020-01-31 13:00+01'),"
        " (11, 2, 101, '1.50', NULL, 2, false, '2019-04-03 00:00Z'), (12, 2, 99, NULL, NULL, NULL, NULL, NULL)");
}
#endif

/* A layer has no booleans, and Koop's numbers are doubles. */
static const char layers[] =
    "{\"area\": {\"id\": 0, \"fields\": {\"id\": \"Integer\", \"name\": \"String\"}, \"rows\": [" AREA_1 ", " AREA_2
    "]},"
    " \"pump\": {\"id\": 1, \"fields\": {\"id\": \"Integer\", \"area\": \"Integer\", \"power\": \"Double\","
    " \"tag\": \"String\", \"serial\": \"String\", \"mass\": \"Double\", \"active\": \"Integer\", \"since\": \"Date\"},"
    " \"rows\": [{\"id\": 10, \"area\": 1, \"power\": 1000, \"tag\": \"007\", \"serial\": \"9007199254740993\","
    " \"mass\": 1234.5, \"active\": 1, \"since\": \"2020-01-31T12:00:00Z\"},"
    " {\"id\": 11, \"area\": 2, \"power\": 101, \"tag\": \"1.50\", \"mass\": 2, \"active\": 0,"
    " \"since\": \"2019-04-03T00:00:00Z\"}, " PUMP_3 "]}}";

/* Koop's and MapServer's whole services. They give two rows to a page. */
static const struct {
    const char *paging, *path;
} map_services[] = {{"arcgis", "/arcgis/rest/services/plant/FeatureServer"}, {"ogc", "/plant/ogcapi"}};

static const char *succeed(run_result result)
{
    ck_assert_msg(result.exit_code == 0, "exit code %d\n%.2000s", result.exit_code, result.err);
    return result.out;
}

static const char *query(const char *imodel, const char *ecsql)
{
    return succeed(run_pcf("query", imodel, ecsql, "--format", "csv"));
}

/* Judge the a.bim that another loader has made. */
static void assert_as_from_json(void)
{
    write_file("pumps.yaml", connector);
    write_file("plant.json", json);
    assert_contains(query("a.bim", "SELECT CodeValue, UserLabel, Load FROM p.Area ORDER BY 1"),
                    "area-1,\"S\u00FCd, \"\"alt\"\"\",1000\narea-2,Nord,200\n");
    assert_contains(query("a.bim", "SELECT e.UserLabel, Tag, Serial, Mass, Active, Since, a.CodeValue FROM p.Pump e"
                                   " JOIN p.Area a ON a.ECInstanceId = e.Parent.Id ORDER BY 1"),
                    "007/10,007,9007199254740993,1234.5,true,2020-01-31T12:00:00.000,area-1\n"
                    "off/11,1.50,,2,false,2019-04-03T00:00:00.000,area-2\n");

    /* Moving from one format to another changes no row. */
    const char *report = succeed(run_pcf("sync", "pumps.yaml", "a.bim", "--enable-delete", "--json"));
    assert_contains(report, "\"total\":{\"inserted\":0,\"updated\":0,\"unchanged\":4,\"deleted\":0");
}

static void assert_same_imodel(const char *source)
{
    write_file("pumps.yaml", connector);
    succeed(run_pcf("sync", "pumps.yaml", "a.bim", "--source", source));
    assert_as_from_json();
}

START_TEST(every_loader_gives_the_same_imodel)
{
    assert_same_imodel(writers[_i]());
    if (server)
        server_stop(server);
    server = NULL;
}
END_TEST

START_TEST(so_does_a_map_server)
{
    static const char file[] = "path: plant.json";
    char origin[100];
    const char *const script[] = {"node", project_path("tests/source/map_servers.js"), ".", layers, NULL};
    ck_assert_int_eq(setenv("no_proxy", "*", 1), 0);
    keeper servers = keeper_start(origin, sizeof origin, script);
    const char *at = strstr(connector, file);
    write_file("map.yaml", test_format("%.*surl: %s%s\n    paging: %s%s", (int)(at - connector), connector, origin,
                                       map_services[_i].path, map_services[_i].paging, at + strlen(file)));
    succeed(run_pcf("sync", "map.yaml", "a.bim"));
    keeper_stop(servers);
    assert_as_from_json();
}
END_TEST

#ifdef PCF_HAVE_POSTGRESQL
START_TEST(so_does_libpq)
{
    assert_same_imodel(as_postgres());
}
END_TEST
#endif

#ifdef PCF_HAVE_ODBC
START_TEST(so_does_odbc)
{
    as_postgres();
    assert_same_imodel(postgres_odbc_url("psqlodbcw.so", POSTGRES_USER, POSTGRES_PASSWORD));
}
END_TEST
#endif

Suite *test_suite(void)
{
    Suite *suite = suite_create("loaders");
    TCase *tests = test_case(suite, "loaders");
    tcase_add_loop_test(tests, every_loader_gives_the_same_imodel, 0, PCF_COUNT(writers));
    tcase_add_loop_test(test_case(suite, "maps"), so_does_a_map_server, 0, PCF_COUNT(map_services));
#ifdef PCF_HAVE_POSTGRESQL
    tcase_add_test(postgres_case(suite, "libpq"), so_does_libpq);
#endif
#ifdef PCF_HAVE_ODBC
    tcase_add_test(postgres_case(suite, "odbc"), so_does_odbc);
#endif
    return suite;
}
