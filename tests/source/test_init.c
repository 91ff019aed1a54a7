/* What `pcf init` proposes for a source. Every connector that it writes here is also synced. */
#include <sqlite3.h>
#include <stdlib.h>
#include <sys/stat.h>

#include "pcf/init.h"
#include "source/server.h"
#include "source/workbook.h"
#include "support/support.h"

static void assert_syncs(const char *path, const char *text)
{
    pcf_diags *found = pcf_diags_new();
    pcf_connector *connector = NULL;
    pcf_result *result = NULL;
    pcf_status status = pcf_connector_compile(&connector, path, found);
    if (status == PCF_OK)
        status = pcf_sync(&result, connector, &(pcf_sync_options){.job.imodel = "out.bim"}, found);
    pcf_result_free(result);
    pcf_connector_free(connector);
    if (status != PCF_OK)
        pcf_diags_merge(diags, found);
    pcf_diags_free(found);
    ck_assert_msg(status == PCF_OK, "%.1500s\n%.2000s", diag_text(), text);
}

/* The connector is saved in another folder than the source. */
static const char *init_and_sync_with(const char *source, const pcf_init_options *options)
{
    char *text = NULL;
    assert_ok(pcf_init_connector(&text, source, options, diags));
    const char *connector = test_format("%s", text);
    free(text);
    ck_assert_int_eq(mkdir("saved", 0700), 0);
    write_file("saved/connector.yaml", connector);
    assert_syncs("saved/connector.yaml", connector);
    return connector;
}

static const char *init_and_sync(const char *name, const char *text)
{
    write_file(name, text);
    return init_and_sync_with(name, NULL);
}

static const char *elements(void)
{
    return sql("out.bim", "SELECT count(*) FROM bis_GeometricElement3d");
}

static const char *links(void)
{
    return sql("out.bim", "SELECT count(*) FROM bis_ElementRefersToElements r JOIN bis_GeometricElement3d e "
                          "ON e.ElementId = r.SourceId");
}

static const struct {
    const char *first, *second, *expected;
} types[] = {
    {"1", "-20", "int\n"},
    {"1", "", "int\n"},
    {"0", "1", "int\n"},
    {"1", "3000000000", "long\n"},
    {"1", "123456789012345678901", "string\n"},
    {"1.0", "2", "double\n"},
    {"1,5", "2,25", "double\n"},
    {"9007199254740993", "0.5", "string\n"},
    {"12", "05", "string  # has codes"},
    {"12", "+4420", "string  # has codes"},
    {"12", "12E3", "string  # has codes"},
    {"yes", "No", "boolean\n"},
    {"N", "Y", "string\n"},
    {"2020-03-04", "2021-01-01T10:00:00Z", "dateTime\n"},
    {"03/04/2020", "13/04/2020", "dateTime\n"},
    {"2020-03-04", "2020-02-31", "string\n"},
    {"2020-03-04", "45000", "string\n"},
    {"03/04/2020", "05/04/2020",
     "string  # 03/04/2020 could have the day first or the month first: set 'dateOrder: dmy'"},
    {"1,234", "2,500", "string  # 1,234 could have a decimal mark or a thousands separator: set decimal"},
    {"1.234,50-", "12,00", "double\n"},
    {"(5)", "12", "int\n"},
    {"(1)", "(2)", "string  # if these values are negative"},
    {"$5", "($1,200.50)", "double\n"},
    {"$5", "5 €", "string  # has amounts in several currencies"},
    {"50%", "100%", "double\n"},
    {"/Date(0)/", "/Date(1580472000000+0100)/", "dateTime\n"},
    {"03-JAN-20", "15-JAN-20 10.30.00.000000 AM", "dateTime\n"},
    {"1580472000000", "1580558400000", "long\n"},
    {"7", "n/a", "int\n"},
    {"", "", "string  # the column is empty, so the type is a guess"},
};

START_TEST(a_first_connector_deletes_at_most_a_quarter)
{
    assert_contains(init_and_sync("t.csv", "id\na\nb\nc\nd\n"), "--max-delete 100%.\njob:\n  maxDelete: 25%\n");
    write_file("t.csv", "id\na\nb\n");
    assert_contains(run_pcf("sync", "saved/connector.yaml", "out.bim", "--enable-delete").err, "too-many-deletes");
    ck_assert_str_eq(elements(), "4");
    write_file("t.csv", "id\na\nb\nc\n");
    ck_assert_int_eq(run_pcf("sync", "saved/connector.yaml", "out.bim", "--enable-delete").exit_code, 0);
    ck_assert_str_eq(elements(), "3");
}
END_TEST

START_TEST(a_type_fits_every_value)
{
    const char *csv = test_format("id,x\na,\"%s\"\nb,\"%s\"\n", types[_i].first, types[_i].second);
    assert_contains(init_and_sync("t.csv", csv), test_format(" X: %s", types[_i].expected));
    ck_assert_str_eq(elements(), "2");
}
END_TEST

static const struct {
    const char *csv, *expected;
} neighbours[] = {
    {"id;Raum;kg\na;1.10;4,2\nb;1.1;7\n", "Raum: string  # looks like numbering"},
    {"id;Raum;kg\na;1.10;4,2\nb;1.1;7\n", "Kg: double\n"},
    {"id,version\na,1.10\nb,2\n", "Version: string  # looks like numbering"},
    {"id,version\na,1\nb,2\n", "Version: int\n"},
    {"id,price\na,1.10\nb,1.1\n", "Price: double\n"},
    {"id;north;kg\na;52.5201;4,2\nb;52.1;7\n", "North: double\n"},
    {"id,built,due\na,14.03.2019,01.04.2027\n", "dateOrder: dmy  #"},
    {"id,built,due\na,3/14/2019,1/4/27\n", "dateOrder: mdy  #"},
    {"id,built,due\na,14.03.2019,01.04.2027\n", "Due: dateTime\n"},
    {"id,built,due\na,2019-03-14,01.04.2027\n", "Due: string  #"},
    {"id,built,sold,due\na,14/3/2019,3/14/2019,1/4/2027\n", "Due: string  #"},
    {"id,due\na,14.03.19\n", "Due: string  #"},
};

START_TEST(a_name_or_another_column_settles_a_type)
{
    assert_contains(init_and_sync("t.csv", neighbours[_i].csv), neighbours[_i].expected);
}
END_TEST

START_TEST(unix_time_is_a_date_if_its_name_says_so)
{
    const char *yaml =
        init_and_sync("t.csv", "id,created_at,due_date\na,1580472000000,1580472000\nb,1580558400000,43861\n");
    assert_contains(yaml, "CreatedAt: {type: dateTime");
    assert_contains(yaml, "DueDate: {type: int");
}
END_TEST

START_TEST(one_table_does_not_settle_the_dates_of_another)
{
    const char *json = "{\"a\":[{\"id\":1,\"built\":\"14/3/2019\"}],\"b\":[{\"id\":1,\"due\":\"1/4/2027\"}]}";
    assert_contains(init_and_sync("t.json", json), "Due: string  #");
}
END_TEST

static const struct {
    const char *csv, *expected;
} positions[] = {
    {"id,X (m),Y (m)\na,1.5,2\n", "# placement: {x: \"X (m)\", y: \"Y (m)\"}\n"},
    {"id,x,y,Lat,Lon\na,1,2,52.5,-1.25\n", "#   location: {latitude: 52.5, longitude: -1.25}\n"
                                           "      # placement: {latitude: Lat, longitude: Lon}\n"},
};

START_TEST(a_placement_is_offered_and_works)
{
    const char *connector = init_and_sync("t.csv", positions[_i].csv);
    assert_contains(connector, positions[_i].expected);
    const char *placement = strstr(connector, "# placement");
    const char *geometry = strstr(connector, "# geometry");
    write_file("drawn.yaml",
               test_format("location: {latitude: 52.5, longitude: -1.25}\n%.*s%.*s%s", (int)(placement - connector),
                           connector, (int)(geometry - placement - 2), placement + 2, geometry + 2));
    ck_assert_int_eq(run_pcf("sync", "drawn.yaml", "out.bim").exit_code, 0);
    ck_assert_str_eq(sql("out.bim", "SELECT count(GeometryStream) FROM bis_GeometricElement3d"), "1");
}
END_TEST

START_TEST(a_word_that_may_be_meant_is_no_null)
{
    const char *connector = init_and_sync("t.csv", "id,country,size\na,NA,NA\nb,DE,3\n");
    ck_assert_ptr_null(strstr(connector, "nulls: "));
    assert_contains(connector, "each word that means \"no value\": NA\n");
    assert_contains(connector, "Size: string");
}
END_TEST

static const struct {
    const char *csv, *expected, *elements;
} keys[] = {
    {"_id,OBJECTID,STRUCTID\n1,7,a\n2,9,b\n", "primaryKey: STRUCTID\n", "2"},
    {"No,tag\n1,a\n2,b\n", "primaryKey: tag\n", "2"},
    {"name,id\na,1\nb,2\n", "primaryKey: id\n", "2"},
    {"room_id,pump_id\n5,7\n6,9\n", "primaryKey: pump_id\n", "2"},
    {"id,serial\nx,1\nX,5\n", "primaryKey: serial\n", "2"},
    {"id,serial\nx,1\n,5\n", "primaryKey: serial\n", "2"},
    {"weight,name\n1.5,a\n2.5,b\n", "primaryKey: name\n", "2"},
    {"house,kind,room,area\na,k,1,1.5\na,k,2,2.5\nb,k,1,3.5\n", "primaryKey: [house, room]\n", "3"},
    {"name,member\na,x\na,y\n", "primaryKey: [name, member]\n", "2"},
    {"_id,kind\n1,a\n2,a\n", "renumbers the rows, they update the wrong elements.\n        primaryKey: _id\n", "2"},
    {"kind,weight\na,1.5\na,2.5\n", "becomes a new element.\n        primaryKey: weight\n", "2"},
    {"id,x\na,1\nb,1\na,1\n", "primaryKey: id\n        duplicates: first", "2"},
    {"id,x\n1,2\nn/a,n/a\n", "onBadRow: skip", "1"},
    {"x,id\n", "no rows, so this key was not tested.\n        primaryKey: id\n", "0"},
};

START_TEST(a_key_is_unique_and_likely_to_last)
{
    assert_contains(init_and_sync("pumps.csv", keys[_i].csv), keys[_i].expected);
    ck_assert_str_eq(elements(), keys[_i].elements);
}
END_TEST

static const struct {
    const char *json, *expected, *elements, *children;
} nestings[] = {
    {"{'features':[{'type':'Feature','properties':{'MEMBER':'a'}},{'type':'Feature','properties':{'MEMBER':'b'}}]}",
     "primaryKey: MEMBER\n", "2", "0"},
    {"{'features':[{'id':1,'geometry':null,'properties':{'id':'a','2020':5}}]}", ": properties.2020\n", "1", "0"},
    {"{'fields':[{'name':'OID'}],'features':[{'attributes':{'OID':7}}]}", "# fields is skipped", "1", "0"},
    {"{'result':{'fields':[{'id':'a'}],'records':[{'a':1}]}}", "# /result/fields is skipped", "1", "0"},
    {"{'nodes':[{'id':1}],'links':[{'id':2}]}", "irEntity: links\n", "2", "0"},
    {"[{'id':1,'address':{'geo':{'cell':9007199254740993}}}]", "AddressGeoCell: {type: long", "1", "0"},
    {"[{'id':1,'address':{'city':'a'}},{'id':2,'address':'none'}]", "Address: string", "2", "0"},
    {"[{'id':1,'o':{'a':1,'A':2}}]", " O: string", "1", "0"},
    {"[{'id':1,'tags':['a','b']}]", "Tags: string", "1", "0"},
    {"[{'id':1,'t':{'id':2}}]", ": t.id\n", "1", "0"},
    {"[{'id':1,'assets':[{'tag':'a','log':[{'at':'2020-01-01'}]},{'tag':'b','log':[{'at':'2020-01-01'}]}]}]",
     "primaryKey: [parent.tag, at]\n", "5", "4"},
    {"[{'id':1,'l':[{'v':1.5},{'v':1.5}]},{'id':2,'l':null}]", "primaryKey: [parent.id, index]\n", "4", "2"},
    {"[{'id':1,'l':[{'index':1,'v':1.5},{'index':1,'v':2.5}]}]", "primaryKey: [parent.id, index, v]\n", "3", "2"},
    {"[{'id':1,'l':[{'n':'a'}]},{'id':1,'l':[{'n':'a'}]}]", "primaryKey: [parent.id, \"n\"]\n", "2", "1"},
    {"[{'id':1,'l':[{'n':'a'}]},{'id':1,'l':[{'n':'b'}]}]", "each: l\n", "4", "2"},
    {"[{'id':1,'kids':[{'id':2,'kids':[{'id':3}]}]}]", "from: kids\n        each: kids\n", "3", "2"},
    {"[{'id':1,'pumps':{'P1':{'v':1},'P2':{'v':1}}}]", "primaryKey: [parent.id, key]\n", "3", "2"},
    {"[{'id':1,'to':{'billing':{'v':1},'shipping':{'v':1}}}]", ": to.billing.v\n", "1", "0"},
    {"{'P-1':{'maker':'a'},'P-2':{'maker':'a'}}", "keyed: true", "2", "0"},
    {"{'P-1':{'maker':'a','parts':[{'n':1}]},'P-2':{'maker':'b','parts':[]}}", "primaryKey: key\n", "3", "1"},
    {"{'P-1':{'maker':'a','parts':[{'n':1}]}}", "primaryKey: key\n", "2", "1"},
    {"{'count':2,'pumps':{'north':{'v':1},'south':{'v':2}}}", "from: /pumps\n        keyed: true", "2", "0"},
    {"[{'id':1,'l':[{'parent.id':2}]}]", " L: string", "1", "0"},
    {"{'v1':{'pumps':[{'id':1}]}}", "from: /v1/pumps\n", "1", "0"},
};

static const char *with_double_quotes(const char *text)
{
    char *json = (char *)test_format("%s", text);
    for (char *quote = strchr(json, '\''); quote; quote = strchr(quote, '\''))
        *quote = '"';
    return json;
}

START_TEST(nested_json_gives_properties_and_children)
{
    assert_contains(init_and_sync("t.json", with_double_quotes(nestings[_i].json)), nestings[_i].expected);
    ck_assert_str_eq(elements(), nestings[_i].elements);
    ck_assert_str_eq(
        sql("out.bim", "SELECT count(ParentId) FROM bis_Element JOIN bis_GeometricElement3d ON ElementId = Id"),
        nestings[_i].children);
}
END_TEST

START_TEST(a_member_of_an_object_named_like_its_table_keeps_its_value)
{
    init_and_sync("t.json", "[{\"id\":1,\"t\":{\"id\":2}}]");
    ck_assert_str_eq(run_pcf("query", "out.bim", "SELECT TId FROM tdata.TRows", "--format", "csv").out, "TId\n2\n");
}
END_TEST

START_TEST(a_keyed_object_is_found_in_a_folder_and_at_a_url)
{
    const char *json = with_double_quotes("{'P-1':{'v':1},'P-2':{'v':2}}");
    ck_assert_int_eq(mkdir("d", 0700), 0);
    write_file("d/pumps.json", json);
    test_server *server = server_start();
    server_add(server, (test_route){"/pumps", json});
    assert_contains(init_and_sync_with(_i ? test_format("%s/pumps", server_url(server)) : "d", NULL), "keyed: true");
    server_stop(server);
    ck_assert_str_eq(elements(), "2");
}
END_TEST

#define ROOMS "\"rooms\":[{\"id\":1},{\"id\":2}],\"zones\":[{\"id\":\"n\"},{\"id\":\"s\"}]"

static const struct {
    const char *pumps, *expected, *links;
} references[] = {
    {"{\"id\":1,\"room_id\":2},{\"id\":2,\"room_id\":\"2\"},{\"id\":3}", "PumpsRefersToRooms:", "2"},
    {"{\"id\":1,\"at\":\"N\"},{\"id\":2,\"at\":\"s\"}", "target: Zones", "2"},
    {"{\"id\":1},{\"id\":2,\"parent\":1}", "PumpsRefersToParent:", "1"},
    {"{\"room\":1,\"zone\":\"n\"},{\"room\":1,\"zone\":\"s\"},{\"room\":2,\"zone\":\"s\"}", "fromAttr: [room, zone]",
     "6"},
    {"{\"id\":1,\"room_id\":2},{\"id\":2,\"room_id\":3}", "", "0"},
    {"{\"id\":1,\"count\":2},{\"id\":2,\"count\":1}", "", "0"},
    {"{\"id\":\"a\",\"label\":\"a\"},{\"id\":\"b\",\"label\":\"b\"}", "", "0"},
};

START_TEST(a_reference_is_borne_out_by_every_value)
{
    const char *json = test_format("{\"pumps\":[%s]," ROOMS "}", references[_i].pumps);
    assert_contains(init_and_sync("plant.json", json), references[_i].expected);
    ck_assert_str_eq(links(), references[_i].links);
}
END_TEST

static const struct {
    const char *attribute, *expected;
} names[] = {
    {"Grid Voltage (kV)", "GridVoltageKV: {type: int, label: \"Grid Voltage (kV)\"}"},
    {"TAG_NO", "TagNo: TAG_NO"},
    {"Größe", "Grosse: \"Größe\""},
    {"名前", "Column: \"名前\""},
    {"2020", "Column2020: \"2020\""},
    {"Category", "PumpsCategory: Category"},
    {"a_b", "AB_2: a_b"},
    {"true", "\"True\": int"},
    {"a: \\\"b\\\" # \\\\", "AB_2: \"a: \\\"b\\\" # \\\\\""},
    {"x\\n\\u001b\\u2028y", "XY: \"x\\u000A\\u001B\\u2028y\""},
};

START_TEST(any_attribute_gets_a_valid_property)
{
    const char *json = test_format("{\"pumps\":[{\"id\":\"p\",\"a b\":1,\"%s\":4242}]}", names[_i].attribute);
    assert_contains(init_and_sync("plant.json", json), names[_i].expected);
    assert_contains(run_pcf("query", "out.bim", "SELECT * FROM plantdata.Pumps").out, "4242");
}
END_TEST

static const struct {
    const char *file, *text, *expected, *elements;
} sources[] = {
    {"a ${B} #: 'c'.csv", "id\n1\n", "a $${B} #: 'c'.csv\"", "1"},
    {"units.jsonl", "{\"id\":1}\n{\"id\":2,\"tags\":[1]}\n", "name: UnitsData", "2"},
    {"2024.json", "[{\"id\":1}]", "name: Table2024", "1"},
    {"t.json", "{\"a\":{\"rows\":[{\"id\":1}]},\"b\":{\"rows\":[{\"id\":1}]}}", "from: /a/rows", "2"},
    {"t.json", "{\"loader\":[{\"id\":1}],\"a b\":[{\"id\":1}],\"a_b\":[{\"id\":1}],\"x\\ny: 1\":[]}",
     "# x\\u000Ay: 1 is skipped", "3"},
};

START_TEST(any_source_gets_a_connector)
{
    const char *connector = init_and_sync(sources[_i].file, sources[_i].text);
    ck_assert_ptr_eq(strstr(connector, "# yaml-language-server: $schema=/"), connector);
    assert_contains(connector, sources[_i].expected);
    ck_assert_str_eq(elements(), sources[_i].elements);
}
END_TEST

START_TEST(a_database_gets_a_connector)
{
    sqlite3 *db = NULL;
    ck_assert_int_eq(sqlite3_open("plant.db", &db), SQLITE_OK);
    ck_assert_int_eq(
        sqlite3_exec(db, "CREATE TABLE t (id, photo, mixed); INSERT INTO t VALUES (1, x'01', x'01'), (2, NULL, 'a')",
                     NULL, NULL, NULL),
        SQLITE_OK);
    sqlite3_close(db);
    const char *connector = init_and_sync_with("plant.db", NULL);
    assert_contains(connector, "Photo: binary");
    assert_contains(connector, "# mixed is skipped");
}
END_TEST

START_TEST(a_bad_sheet_or_cell_costs_only_itself)
{
    const char *errors =
        test_format("%s<row><c t='str'><v>b</v></c><c t='e'><v>#N/A</v></c></row>", sheet_data("id|x\na|1"));
    write_workbook("book.xlsx", (test_part[]){{"Notes", "<row><c t='s'><v>9</v></c></row>"}, {"Pumps", errors}, {NULL}},
                   NULL);
    const char *connector = init_and_sync_with("book.xlsx", NULL);
    assert_diag("init-table-left-out");
    assert_contains(connector, "X: int");
    assert_contains(connector, "onBadValue: clear");
    ck_assert_str_eq(elements(), "2");
}
END_TEST

START_TEST(an_api_gets_a_connector_without_its_secrets)
{
    test_server *server = server_start();
    server_add(server, (test_route){"/pumps?v=2&token=s3cr3t", "{\"items\":[{\"id\":1}],\"next\":\"/more\"}"});
    server_add(server, (test_route){"/more", "{\"items\":[{\"id\":2}]}"});
    ck_assert(setenv("API_TOKEN", "s3cr3t", 1) == 0 && setenv("API_LOGIN", "me:s3cr3t", 1) == 0 &&
              setenv("API_X_KEY", "s3cr3t", 1) == 0);
    const char *url = test_format("http://me:s3cr3t@%s/pumps?v=2&token=s3cr3t", server_url(server) + strlen("http://"));
    const char *connector =
        init_and_sync_with(url, &(pcf_init_options){.headers = (const char *[]){"X-Key: s3cr3t", NULL}});
    server_stop(server);
    size_t size = 0;
    const char *imodel = read_file("out.bim", &size);
    ck_assert(!strstr(connector, "s3cr3t") && !memmem(imodel, size, "s3cr3t", strlen("s3cr3t")));
    assert_contains(connector, "X-Key: \"${API_X_KEY}\"");
    ck_assert_str_eq(elements(), "2");
}
END_TEST

/* A program may pass on a URL that somebody else has typed, so it must not reach the environment. */
START_TEST(a_url_on_the_command_line_has_no_variables)
{
    test_server *server = server_start();
    server_add(server, (test_route){"/pumps?t=s3cr3t", "[{\"id\":1}]"});
    ck_assert_int_eq(setenv("SECRET", "s3cr3t", 1), 0);
    run_result init = run_pcf("init", test_format("%s/pumps?t=s3cr3t", server_url(server)));
    ck_assert_int_eq(init.exit_code, 0);
    write_file("c.yaml", init.out);
    const char *url = test_format("%s/pumps?t=${SECRET}", server_url(server));
    assert_contains(run_pcf("init", url).err, "404");
    assert_contains(run_pcf("sync", "c.yaml", "out.bim", "--source", url).err, "404");
    server_stop(server);
}
END_TEST

START_TEST(an_api_that_refuses_says_why)
{
    test_server *server = server_start();
    server_add(server, (test_route){"/", "", 401});
    run_result init = run_pcf("init", server_url(server));
    server_stop(server);
    ck_assert_int_eq(init.exit_code, 4);
    assert_contains(init.err, "answered 401");
}
END_TEST

static const struct {
    const char *file, *text, *message;
} hopeless[] = {
    {"t.csv", "", "init-no-tables"},
    {"t.json", "{\"a\":1}", "init-no-tables"},
    {"t.csv", "a,b\n1,2\n3,4,5\n6,7\n", "error[ragged-row]"},
};

START_TEST(a_source_without_a_readable_table_prints_nothing)
{
    write_file(hopeless[_i].file, hopeless[_i].text);
    run_result init = run_pcf("init", hopeless[_i].file);
    ck_assert_int_eq(init.exit_code, 4);
    ck_assert_str_eq(init.out, "");
    assert_contains(init.err, hopeless[_i].message);
}
END_TEST

static const struct {
    const char *file, *expected;
} real_sources[] = {
    {"trees/york-2023.csv", "primaryKey: STRUCTID"},
    {"cobie/Duplex-Handover.xlsx", "ComponentRefersToType:"},
    {"cobie/Duplex-Design.json", "SpaceRefersToFloor:"},
    {"tags/tag-api-db.json", "from: /taggedElements/Vessel"},
    {"xlsx/errors.xlsx", "onBadRow: skip"},
};

START_TEST(real_sources_sync_at_once)
{
    const char *path = real_data(real_sources[_i].file);
    assert_contains(init_and_sync_with(path, NULL), real_sources[_i].expected);
}
END_TEST

START_TEST(a_header_needs_a_url_and_a_colon)
{
    write_file("t.csv", "id\n1\n");
    run_result init = run_pcf("init", "t.csv", "--header", "Accept: text/csv");
    ck_assert_int_eq(init.exit_code, 2);
    assert_contains(init.err, "[init-bad-header]: --header is allowed only when the source is a URL");

    test_server *server = server_start();
    init = run_pcf("init", server_url(server), "--header", "Accept");
    ck_assert_str_eq(server_targets(server), "");
    server_stop(server);
    ck_assert_int_eq(init.exit_code, 2);
    assert_contains(init.err, "[init-bad-header]: a --header has no colon between the name and the value");
}
END_TEST

START_TEST(a_path_that_yaml_cannot_hold_is_refused)
{
    write_file("caf\xe9.csv", "id\n1\n");
    run_result init = run_pcf("init", "caf\xe9.csv");
    ck_assert_int_eq(init.exit_code, 2);
    ck_assert_str_eq(init.out, "");
    assert_contains(init.err, "[init-bad-path]");
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("init");
    TCase *tests = test_case(suite, "init");
    tcase_add_test(tests, a_first_connector_deletes_at_most_a_quarter);
    tcase_add_loop_test(tests, a_type_fits_every_value, 0, PCF_COUNT(types));
    tcase_add_loop_test(tests, a_name_or_another_column_settles_a_type, 0, PCF_COUNT(neighbours));
    tcase_add_test(tests, unix_time_is_a_date_if_its_name_says_so);
    tcase_add_test(tests, one_table_does_not_settle_the_dates_of_another);
    tcase_add_loop_test(tests, a_placement_is_offered_and_works, 0, PCF_COUNT(positions));
    tcase_add_test(tests, a_word_that_may_be_meant_is_no_null);
    tcase_add_loop_test(tests, a_key_is_unique_and_likely_to_last, 0, PCF_COUNT(keys));
    tcase_add_loop_test(tests, nested_json_gives_properties_and_children, 0, PCF_COUNT(nestings));
    tcase_add_test(tests, a_member_of_an_object_named_like_its_table_keeps_its_value);
    tcase_add_loop_test(tests, a_keyed_object_is_found_in_a_folder_and_at_a_url, 0, 2);
    tcase_add_loop_test(tests, a_reference_is_borne_out_by_every_value, 0, PCF_COUNT(references));
    tcase_add_loop_test(tests, any_attribute_gets_a_valid_property, 0, PCF_COUNT(names));
    tcase_add_loop_test(tests, any_source_gets_a_connector, 0, PCF_COUNT(sources));
    tcase_add_test(tests, a_database_gets_a_connector);
    tcase_add_test(tests, a_bad_sheet_or_cell_costs_only_itself);
    tcase_add_test(tests, an_api_gets_a_connector_without_its_secrets);
    tcase_add_test(tests, a_url_on_the_command_line_has_no_variables);
    tcase_add_test(tests, an_api_that_refuses_says_why);
    tcase_add_loop_test(tests, a_source_without_a_readable_table_prints_nothing, 0, PCF_COUNT(hopeless));
    tcase_add_loop_test(tests, real_sources_sync_at_once, 0, PCF_COUNT(real_sources));
    tcase_add_test(tests, a_header_needs_a_url_and_a_colon);
    tcase_add_test(tests, a_path_that_yaml_cannot_hold_is_refused);
    return suite;
}
