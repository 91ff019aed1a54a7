/* The services whose paging is known: each as `paging` names it, and as it is recognised. */
#include "source/rendering.h"
#include "source/replies.h"
#include "support/support.h"

#define ONE "[{'id':1}]"
#define TWO "[{'id':1},{'id':2}]"
#define THIRD "[{'id':3}]"

/* Each of these has the rows 1, 2 and 3. */

static const api_case odata[] = {
    {"/s/Pumps",
     {0},
     {{"/s/Pumps", "{'d':{'results':" TWO ",'__count':'3','__next':'/s/Pumps?$skiptoken=2'}}"},
      {"/s/Pumps?$skiptoken=2", "{'d':{'results':" THIRD "}}"}}},
    {"/s/Pumps", {PCF_PAGING_ODATA}, {{"/s/Pumps", "{'d':[{'id':1},{'id':2},{'id':3}]}"}}},
    {"/s/Sites(1)/Pumps",
     {0},
     {{"/s/Sites(1)/Pumps",
       "{'odata.metadata':'/s/$metadata#Pumps','value':" TWO ",'odata.nextLink':'Sites(1)/Pumps?p=2'}"},
      {"/s/Sites(1)/Pumps?p=2", "{'value':" THIRD "}"}}},
    {"/s/Pumps",
     {0},
     {{"/s/Pumps", "{'value':" TWO ",'@odata.nextLink':'Pumps?p=2'}"},
      {"/s/Pumps?p=2", "{'value':[],'@odata.nextLink':'Pumps?p=3'}"},
      {"/s/Pumps?p=3", "{'value':" THIRD "}"}}},
    {"/s/Pumps",
     {PCF_PAGING_ODATA},
     {{"/s/Pumps", "{'@context':'$metadata#Pumps','@count':3,'value':" TWO ",'@nextLink':'Pumps?p=2'}"},
      {"/s/Pumps?p=2", "{'value':" THIRD "}"}}},
    {"/s/Pumps",
     {PCF_PAGING_ODATA, .size = 2},
     {{"/s/Pumps?$skip=0&$top=2", "{'d':{'results':" TWO "}}"},
      {"/s/Pumps?$skip=2&$top=2", "{'d':{'results':" THIRD "}}"},
      {"/s/Pumps?$skip=3&$top=2", "{'d':{'results':[]}}"}}},
    {"/s/Pumps?%24top=3&$count=true",
     {0},
     {{"/s/Pumps?%24top=3&$count=true", "{'@odata.count':9,'value':" TWO ",'@odata.nextLink':'?p=2'}"},
      {"/s/Pumps?p=2", "{'@odata.count':9,'value':" THIRD "}"}}},
    {"/s",
     {PCF_PAGING_ODATA},
     {{"/s", "{'@odata.context':'/s/"
             "$metadata','value':[{'name':'Pumps','url':'Pumps'},{'name':'Me','url':'Me','kind':'Singleton'}]}"},
      {"/s/Pumps", "{'value':[{'id':1},{'id':2},{'id':3}]}"}}},
};

#define FEATURE(id) "{'attributes':{'id':" #id "}}"
#define FIELDS "'fields':[{'name':'id','type':'esriFieldTypeOID'}]"
#define PAGE(features, flag) "{" FIELDS ",'features':[" features "]" flag "}"
#define MORE ",'exceededTransferLimit':true"
#define LAYER "/FeatureServer/0"
#define ALL LAYER "/query?where=1%3D1&outFields=%2A"
#define AT(offset, size) ALL "&f=json&orderByFields=id&resultOffset=" #offset "&resultRecordCount=" #size
#define COUNT ALL "&f=json&returnCountOnly=true"
#define DESCRIBED                                          \
    {                                                      \
        LAYER "?f=json", "{'maxRecordCount':2," FIELDS "}" \
    }
#define OWN LAYER "/query?f=geojson"
#define POINT(id) "{'type':'Feature','id':" #id ",'geometry':null,'properties':{}}"

static const api_case arcgis[] = {
    {LAYER,
     {PCF_PAGING_ARCGIS},
     {DESCRIBED,
      {COUNT, "{'count':3}"},
      {AT(0, 2), PAGE(FEATURE(1) "," FEATURE(2), MORE)},
      {AT(2, 2), PAGE(FEATURE(3), "")}}},
    /* With no flag and no count. */
    {LAYER "/",
     {PCF_PAGING_ARCGIS},
     {{LAYER "/?f=json", "{'maxRecordCount':2," FIELDS "}"},
      {AT(0, 2), PAGE(FEATURE(1) "," FEATURE(2), ",'exceededTransferLimit':false")},
      {AT(2, 2), PAGE(FEATURE(3), "")},
      {AT(3, 2), PAGE("", "")}}},
    /* A filter has thinned the pages out. */
    {LAYER,
     {PCF_PAGING_ARCGIS},
     {DESCRIBED,
      {COUNT, "{'count':3}"},
      {AT(0, 2), PAGE("", MORE)},
      {AT(2, 2), PAGE(FEATURE(1), MORE)},
      {AT(3, 2), PAGE(FEATURE(1), MORE)},
      {AT(5, 2), PAGE(FEATURE(2), MORE)},
      {AT(6, 2), PAGE(FEATURE(2) "," FEATURE(3), "")},
      {AT(8, 2), PAGE("", "")}}},
    {LAYER,
     {PCF_PAGING_ARCGIS},
     {{LAYER "?f=json", "{'maxRecordCount':2,'advancedQueryCapabilities':{'supportsPagination':false}," FIELDS "}"},
      {COUNT, "{'count':3}"},
      {ALL "&f=json&orderByFields=id", PAGE(FEATURE(1) "," FEATURE(2), MORE)},
      {LAYER "/query?outFields=%2A&f=json&orderByFields=id&where=%281%3D1%29%20AND%20id%20%3E%202",
       PAGE(FEATURE(3), "")}}},
    {"/FeatureServer",
     {PCF_PAGING_ARCGIS},
     {{"/FeatureServer?f=json", "{'layers':[{'id':0,'name':'Pumps'}],'tables':[{'id':1,'name':'Visits'}]}"},
      DESCRIBED,
      {COUNT, "{'count':3}"},
      {AT(0, 2), PAGE(FEATURE(1) "," FEATURE(2), MORE)},
      {AT(2, 2), PAGE(FEATURE(3), "")}}},
    /* Only the count tells that there is more. */
    {OWN,
     {0},
     {{OWN, "{'features':[" POINT(2) "," POINT(1) "]}"},
      {LAYER "/query?f=json&returnCountOnly=true", "{'count':3}"},
      DESCRIBED,
      {OWN "&orderByFields=id&resultOffset=0&resultRecordCount=2", "{'features':[" POINT(1) "," POINT(2) "]}"},
      {OWN "&orderByFields=id&resultOffset=2&resultRecordCount=2", "{'features':[" POINT(3) "]}"}}},
    {LAYER "/query?orderByFields=name+DESC",
     {0},
     {{LAYER "/query?orderByFields=name+DESC", PAGE(FEATURE(1), MORE)},
      {LAYER "/query?orderByFields=name%20DESC%2Cid&resultOffset=0&resultRecordCount=1000", PAGE(FEATURE(1), MORE)},
      {LAYER "/query?orderByFields=name%20DESC%2Cid&resultOffset=1&resultRecordCount=1000",
       PAGE(FEATURE(2) "," FEATURE(3), ",'exceededTransferLimit':false")}}},
    /* A server that does not page has a small table. */
    {"/rows",
     {PCF_PAGING_ARCGIS},
     {{"/rows?where=1%3D1&outFields=%2A&f=json&resultOffset=0&resultRecordCount=1000",
       "{'features':[" FEATURE(1) "," FEATURE(2) "," FEATURE(3) "]}"},
      {"/rows?where=1%3D1&outFields=%2A&f=json&resultOffset=3&resultRecordCount=1000",
       "{'features':[" FEATURE(1) "," FEATURE(2) "," FEATURE(3) "]}"}}},
};

static const api_case ogc[] = {
    {"/collections/pumps/items?limit=2",
     {0},
     {{"/collections/pumps/items?limit=2",
       "{'features':" TWO ",'links':[{'rel':'next','type':'text/html','href':'/h'},"
       "{'rel':'next','type':'application/geo+json','href':'?p=2'},{'rel':'self','href':'/'}]}"},
      {"/collections/pumps/items?p=2", "{'features':[],'links':[{'rel':'next','href':'?p=3'}]}"},
      {"/collections/pumps/items?p=3", "{'features':" THIRD ",'links':[]}"}}},
    {"/ogc",
     {PCF_PAGING_OGC},
     {{"/ogc", "{'links':[{'rel':'data','href':'ogc/collections'}]}"},
      {"/ogc/collections", "{'collections':[{'id':'pumps'}]}"},
      {"/ogc/collections/pumps/items?limit=1000", "{'features':[{'id':1},{'id':2},{'id':3}]}"}}},
    {"/collections",
     {PCF_PAGING_OGC},
     {{"/collections", "{'links':[],'collections':[{'id':'pumps'},{'id':'valves'}]}"},
      {"/collections/pumps/items?limit=1000",
       "{'numberMatched':3,'features':" TWO ",'links':[{'rel':'next','href':'?p=2'}]}"},
      {"/collections/pumps/items?p=2", "{'numberMatched':3,'features':" THIRD "}"}}},
};

#define ASSETS "/oslc/os/mxasset"
#define SELECTED ASSETS "?oslc.select=%2A&collectioncount=1"

static const api_case maximo[] = {
    {ASSETS,
     {PCF_PAGING_MAXIMO},
     {{SELECTED "&oslc.pageSize=1000", "{'member':" THIRD ",'responseInfo':{'nextPage':{'href':'?unordered'}}}"},
      {SELECTED "&oslc.orderBy=%2Bid&oslc.pageSize=1000",
       "{'member':" TWO ",'responseInfo':{'totalCount':3,'nextPage':{'href':'?pageno=2'}}}"},
      {ASSETS "?pageno=2", "{'member':" THIRD ",'responseInfo':{'totalCount':3}}"}}},
    {ASSETS,
     {0},
     {{ASSETS, "{'rdfs:member':" TWO ",'oslc:responseInfo':{'oslc:nextPage':{'rdf:resource':'?pageno=2'}}}"},
      {ASSETS "?oslc.orderBy=%2Bid", "{'oslc:Error':{'oslc:message':'cannot sort'}}", 400},
      {ASSETS "?pageno=2", "{'rdfs:member':" THIRD ",'oslc:responseInfo':{}}"}}},
};

#define SEARCH "/action/datastore_search?resource_id=r"
#define RESULT(records, more) \
    "{'success':true,'result':{'fields':[{'id':'id'}],'records':" records ",'_links':{'next':'/wrong'}," more "}}"

static const api_case ckan[] = {
    {SEARCH,
     {PCF_PAGING_CKAN},
     {{SEARCH "&sort=_id&offset=0&limit=1000", RESULT(TWO, "'total':3")},
      {SEARCH "&sort=_id&offset=2&limit=1000", RESULT(THIRD, "'total':3")}}},
    {SEARCH,
     {PCF_PAGING_CKAN},
     {{SEARCH "&sort=_id&offset=0&limit=1000", RESULT(TWO, "'total':2,'total_was_estimated':true")},
      {SEARCH "&sort=_id&offset=2&limit=1000", RESULT(THIRD, "'total':2,'total_was_estimated':true")},
      {SEARCH "&sort=_id&offset=3&limit=1000", RESULT("[]", "'total':2,'total_was_estimated':true")}}},
    {SEARCH "&offset=5",
     {0},
     {{SEARCH "&offset=5", RESULT(ONE, "'total':8")},
      {SEARCH "&sort=_id&offset=5&limit=1000", RESULT(TWO, "'total':8")},
      {SEARCH "&sort=_id&offset=7&limit=1000", RESULT(THIRD, "'total':8")}},
     .from = "/result/records"},
    {SEARCH, {0}, {{SEARCH, RESULT("[{'id':1},{'id':2},{'id':3}]", "'total':3")}}},
    /* Every page would repeat the fields. */
    {SEARCH,
     {0},
     {{SEARCH,
       "{'result':{'fields':[{'id':1},{'id':2},{'id':3}],'records':" ONE ",'total':9,'_links':{'next':'/2'}}}"}},
     .from = "/result/fields"},
};

#define DATASET "/resource/abcd-1234.json"
#define ROWS "?$select=count%28%2A%29%20AS%20pcf_rows"

static const api_case socrata[] = {
    {DATASET,
     {PCF_PAGING_SOCRATA, .size = 2},
     {{DATASET "?$order=%3Aid&$offset=0&$limit=2", TWO},
      {DATASET "?$order=%3Aid&$offset=2&$limit=2", THIRD},
      {DATASET "?$order=%3Aid&$offset=3&$limit=2", "[]"}}},
    {"/view?$group=id",
     {0},
     {{"/view?$group=id", THIRD, 200, "X-SODA2-Fields: [\"id\"]\r\n"},
      {"/view?$group=id&$order=id&$offset=0&$limit=1000", TWO},
      {"/view?$group=id&$order=id&$offset=2&$limit=1000", THIRD},
      {"/view?$group=id&$order=id&$offset=3&$limit=1000", "[]"}}},
    {DATASET "?$limit=3", {0}, {{DATASET "?$limit=3", "[{'id':1},{'id':2},{'id':3}]"}}},
    {DATASET "?$limit=3",
     {0},
     {{DATASET "?$limit=3", TWO},
      {DATASET "?$order=%3Aid&$offset=0&$limit=3", TWO},
      {DATASET "?$order=%3Aid&$offset=2&$limit=1", THIRD}}},
    {DATASET, {0}, {{DATASET, "[{'id':1},{'id':2},{'id':3}]"}, {DATASET ROWS, "[{'pcf_rows':'3'}]"}}},
    {DATASET "?$query=q", {0}, {{DATASET "?$query=q", "[{'id':1},{'id':2},{'id':3}]"}}},
};

static const api_case airtable[] = {
    {"/t",
     {0},
     {{"/t", "{'records':" TWO ",'offset':'itr1/rec2'}"}, {"/t?offset=itr1%2Frec2", "{'records':" THIRD "}"}}},
    {"/t",
     {PCF_PAGING_AIRTABLE, .size = 2},
     {{"/t?pageSize=2", "{'records':" TWO ",'offset':'a'}"},
      {"/t?pageSize=2&offset=a", "{'records':[],'offset':'b'}"},
      {"/t?pageSize=2&offset=b", "{'records':" THIRD "}"}}},
    {"/t", {0}, {{"/t", "{'records':[{'id':1},{'id':2},{'id':3}],'offset':0}"}}},
};

static void assert_read_whole(const api_case *api)
{
    const char *ids = NULL;
    pcf_doubt doubt = PCF_NO_DOUBT;
    assert_ok(read_api(&ids, &doubt, api));
    ck_assert_str_eq(diag_text(), "");
    ck_assert_str_eq(ids, "1 2 3 ");
    ck_assert_int_eq(doubt, PCF_NO_DOUBT);
}

#define DIALECT_TEST(cases)              \
    START_TEST(cases##_is_read_whole)    \
    {                                    \
        assert_read_whole(&(cases)[_i]); \
    }                                    \
    END_TEST

DIALECT_TEST(odata)
DIALECT_TEST(arcgis)
DIALECT_TEST(ogc)
DIALECT_TEST(maximo)
DIALECT_TEST(ckan)
DIALECT_TEST(socrata)
DIALECT_TEST(airtable)

static const api_case failing[] = {
    {"/s", {0}, {{"/s", "{'d':{'results':" TWO ",'__count':'3'}}"}}, .says = "/d/__count gives a higher total"},
    {"/s", {0}, {{"/s", "{'odata.count':'3','value':" TWO "}"}}, .says = "/odata.count gives a higher total"},
    {"/s", {0}, {{"/s", "{'@context':'','@count':3,'value':" TWO "}"}}, .says = "/@count gives a higher total"},
    {"/s",
     {0},
     {{"/s", "{'@odata.context':'','value':" TWO ",'error':{'code':'Broke','message':'In the midst.'}}"}},
     .says = "contains both rows and an error: In the midst. (Broke)"},
    {"/s",
     {PCF_PAGING_ODATA},
     {{"/s", "{'error':{'code':'SY/530','message':{'lang':'en','value':'No authority.'}}}", 403}},
     .says = "answered 403 for 'url': No authority. (SY/530)"},
    {"/s", {0}, {{"/s", "{'odata.error':{'code':'','message':{'value':'Gone.'}}}"}}, .says = ": Gone."},
    {LAYER,
     {PCF_PAGING_ARCGIS},
     {DESCRIBED,
      {AT(0, 2), PAGE(FEATURE(1) "," FEATURE(2), MORE)},
      {AT(2, 2), "{'error':{'code':498,'message':'Invalid token.','details':['It has expired.']}}"}},
     .says = "page 2 contains an error and no array of rows: Invalid token. It has expired. (498)"},
    {LAYER,
     {PCF_PAGING_ARCGIS},
     {DESCRIBED, {COUNT, "{'count':3}"}, {AT(0, 2), PAGE(FEATURE(1) "," FEATURE(2), "")}, {AT(2, 2), PAGE("", "")}},
     .says = "after 2 rows, but the service gives a higher total"},
    {LAYER,
     {PCF_PAGING_ARCGIS},
     {DESCRIBED, {AT(0, 2), PAGE(FEATURE(1) "," FEATURE(2), "")}, {AT(2, 2), PAGE(FEATURE(1) "," FEATURE(2), "")}},
     .says = "page 2 repeats page 1"},
    {"/q",
     {0},
     {{"/q", "{'features':" TWO ",'properties':{'exceededTransferLimit':true}}"}},
     .says = "'paging: arcgis'"},
    {"/c",
     {PCF_PAGING_OGC},
     {{"/c", "{'code':'NotFound','description':'No such collection.'}"}},
     .says = ": No such collection. (NotFound)"},
    {"/c", {0}, {{"/c", "{'features':" TWO "}", 200, "OGC-NumberMatched: 3\r\n"}}, .says = "gives a higher total"},
    {"/m",
     {0},
     {{"/m", "{'Error':{'reasonCode':'BMXAA0021E','message':'Log in.','statusCode':'400'}}"}},
     .says = ": Log in. (BMXAA0021E)"},
    {"/m",
     {0},
     {{"/m", "{'member':" TWO ",'responseInfo':{'totalCount':3}}"}},
     .says = "/responseInfo/totalCount gives a higher total"},
    {"/k",
     {0},
     {{"/k", "{'success':false,'error':{'__type':'Validation Error','resource_id':['Not found']}}", 409}},
     .says = ": about resource_id (Validation Error)"},
    {"/k",
     {0},
     {{"/k", "{'result':{'fields':[{'id':'id'}],'records':" TWO ",'records_truncated':true}}"}},
     .says = "there are more"},
    {"/d",
     {0},
     {{"/d", "{'error':true,'code':'query.compiler.malformed','message':'Bad SoQL.'}"}},
     .says = ": Bad SoQL. (query.compiler.malformed)"},
    {"/t",
     {0},
     {{"/t", "{'records':" TWO ",'offset':'a'}"},
      {"/t?offset=a", "{'error':{'type':'LIST_RECORDS_ITERATOR_NOT_AVAILABLE'}}", 422}},
     .says = "answered 422 for page 2: LIST_RECORDS_ITERATOR_NOT_AVAILABLE"},
};

START_TEST(an_error_or_a_part_fails)
{
    const char *ids = NULL;
    pcf_doubt doubt = PCF_NO_DOUBT;
    assert_status(read_api(&ids, &doubt, &failing[_i]), PCF_ERR_SOURCE);
    assert_contains(diag_text(), failing[_i].says);
}
END_TEST

/* The first row goes while the first page is on its way, so that the third slips onto that page. */
static const api_case shifting[] = {
    {LAYER,
     {PCF_PAGING_ARCGIS},
     {DESCRIBED,
      {COUNT, "{'count':4}"},
      {AT(0, 2), PAGE(FEATURE(1) "," FEATURE(2), MORE)},
      {AT(2, 2), PAGE(FEATURE(4), "")},
      {AT(3, 2), PAGE("", "")},
      {COUNT, "{'count':3}"}}},
    {DATASET,
     {PCF_PAGING_SOCRATA},
     {{DATASET ROWS, "[{'pcf_rows':'4'}]"},
      {DATASET "?$order=%3Aid&$offset=0&$limit=1000", TWO},
      {DATASET "?$order=%3Aid&$offset=2&$limit=1000", "[{'id':4}]"},
      {DATASET "?$order=%3Aid&$offset=3&$limit=1000", "[]"},
      {DATASET ROWS, "[{'pcf_rows':'3'}]"}}},
};

START_TEST(a_count_before_and_after_shows_a_shift)
{
    const char *ids = NULL;
    pcf_doubt doubt = PCF_NO_DOUBT;
    assert_ok(read_api(&ids, &doubt, &shifting[_i]));
    ck_assert_str_eq(ids, "1 2 4 ");
    ck_assert_int_eq(doubt, PCF_SHIFTED);
}
END_TEST

#define TYPED_FIELDS                                                                                \
    "'fields':[{'name':'id','type':'esriFieldTypeOID'},{'name':'laid','type':'esriFieldTypeDate'}," \
    "{'name':'seen','type':'esriFieldTypeDate'},{'name':'zone','type':'esriFieldTypeString'},"      \
    "{'name':'depth','type':'esriFieldTypeDouble'}]"
#define TYPED_PAGE                                                               \
    "{" TYPED_FIELDS ",'exceededTransferLimit':false,'features':["               \
    "{'attributes':{'id':1,'laid':86400000,'seen':null,'zone':'12','depth':2}}," \
    "{'attributes':{'id':2,'laid':-1500,'seen':null,'zone':'13','depth':3}}]}"

START_TEST(fields_give_the_types_only_if_paging_is_said)
{
    const char *rows = NULL;
    test_server *server = serve_replies((test_route[MAX_REPLIES]){
        {LAYER "?f=json", "{" TYPED_FIELDS "}"}, {AT(0, 1000), TYPED_PAGE}, {LAYER "/query", TYPED_PAGE}});
    pcf_source_settings settings = {.url = test_format("%s" LAYER "/query", server_url(server))};
    assert_ok(render_source(&rows, &settings, NULL, "features"));
    assert_contains(rows, "\"laid\":86400000,");
    settings.paging.kind = PCF_PAGING_ARCGIS;
    assert_ok(render_source(&rows, &settings, NULL, "query"));
    assert_contains(rows, "\"laid\":\"1970-01-02T00:00:00.000Z\",\"seen\":null,");
    assert_contains(rows, "\"laid\":\"1969-12-31T23:59:58.500Z\",");
    server_stop(server);
}
END_TEST

START_TEST(the_default_key_may_be_a_field)
{
    pcf_source *source = NULL;
    pcf_entity *entity = NULL;
    test_server *server = serve_replies(arcgis[0].replies);
    const pcf_source_settings settings = {.url = test_format("%s" LAYER, server_url(server)),
                                          .paging.kind = PCF_PAGING_ARCGIS,
                                          .default_primary_key = {(const char *[]){"id"}, 1}};
    assert_ok(pcf_source_open(&source, &settings, NULL, diags));
    assert_ok(pcf_source_entity(&entity, source, pcf_source_table(source, 0), diags));
    ck_assert_uint_eq(pcf_entity_key_size(entity), 1);
    pcf_source_close(source);
    server_stop(server);
}
END_TEST

static const struct {
    api_case api;
    const char *has[6], *lacks;
} proposed[] = {
    {{LAYER,
      {0},
      {{LAYER, "<html>A layer</html>"},
       {LAYER "?f=json", "{'name':'Water mains'," TYPED_FIELDS "}"},
       {AT(0, 1000), TYPED_PAGE}}},
     {"paging: arcgis", "Laid: dateTime", "Seen: dateTime", "Zone: string", "Depth: double", "irEntity: WaterMains"},
     "fields:"},
    {{"/s",
      {0},
      {{"/s", "{'d':{'EntitySets':['Pumps']}}"},
       {"/s/Pumps", "{'d':{'results':[{'__metadata':{'uri':'P(1)'},'id':1,'site':{'__deferred':{'uri':'x'}}},"
                    "{'__metadata':{'uri':'P(2)'},'id':2,'site':{'__deferred':{'uri':'y'}}}]}}"}}},
     {"paging: odata", "irEntity: Pumps"},
     "uri"},
    {{"/collections/pumps",
      {0},
      {{"/collections/pumps", "{'id':'pumps','links':[{'rel':'items','href':'pumps/items'}]}"},
       {"/collections/pumps/items?limit=1000", "{'features':" TWO ",'links':[]}"}}},
     {"paging: ogc", "irEntity: Pumps"},
     "href"},
    {{"/m",
      {0},
      {{"/m", "{'member':[{'href':'1'}],'responseInfo':{}}"},
       {"/m?oslc.select=%2A&collectioncount=1&oslc.pageSize=1000",
        "{'member':[{'id':1,'_rowstamp':'7'},{'id':2,'_rowstamp':'8'}],'responseInfo':{}}"}}},
     {"paging: maximo"},
     "rowstamp"},
    {{SEARCH,
      {0},
      {{SEARCH, RESULT(ONE, "'total':2")}, {SEARCH "&sort=_id&offset=0&limit=1000", RESULT(TWO, "'total':2")}}},
     {"paging: ckan"},
     "/result/fields"},
    {{DATASET,
      {0},
      {{DATASET, ONE},
       {DATASET "?$order=%3Aid&$offset=0&$limit=1000", TWO},
       {DATASET "?$order=%3Aid&$offset=2&$limit=1000", "[]"}}},
     {"paging: socrata"},
     "$order"},
    {{"/t", {0}, {{"/t", "{'records':" ONE ",'offset':'a'}"}, {"/t?offset=a", "{'records':[{'id':2}]}"}}},
     {"paging: airtable"},
     "offset"},
    {{"/ords", {0}, {{"/ords", "{'items':" TWO ",'links':[{'rel':'self','href':'/ords'}]}"}}}, {"url: "}, "paging"},
};

START_TEST(init_writes_the_paging)
{
    test_server *server = serve_replies(proposed[_i].api.replies);
    run_result init = run_pcf("init", test_format("%s%s", server_url(server), proposed[_i].api.url));
    ck_assert_msg(init.exit_code == 0 && !init.err[0], "%s", init.err);
    for (size_t i = 0; i < PCF_COUNT(proposed[_i].has) && proposed[_i].has[i]; i++)
        assert_contains(init.out, proposed[_i].has[i]);
    ck_assert_msg(!strstr(init.out, proposed[_i].lacks), "%.3000s", init.out);
    write_file("c.yaml", init.out);
    run_result sync = run_pcf("sync", "c.yaml", "out.bim");
    ck_assert_msg(sync.exit_code == 0 && !sync.err[0], "%s", sync.err);
    ck_assert_str_eq(sql("out.bim", "SELECT count(*) FROM bis_GeometricElement3d"), "2");
    server_stop(server);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("dialects");
    TCase *tests = test_case(suite, "dialects");
    tcase_add_loop_test(tests, odata_is_read_whole, 0, PCF_COUNT(odata));
    tcase_add_loop_test(tests, arcgis_is_read_whole, 0, PCF_COUNT(arcgis));
    tcase_add_loop_test(tests, ogc_is_read_whole, 0, PCF_COUNT(ogc));
    tcase_add_loop_test(tests, maximo_is_read_whole, 0, PCF_COUNT(maximo));
    tcase_add_loop_test(tests, ckan_is_read_whole, 0, PCF_COUNT(ckan));
    tcase_add_loop_test(tests, socrata_is_read_whole, 0, PCF_COUNT(socrata));
    tcase_add_loop_test(tests, airtable_is_read_whole, 0, PCF_COUNT(airtable));
    tcase_add_loop_test(tests, an_error_or_a_part_fails, 0, PCF_COUNT(failing));
    tcase_add_test(tests, fields_give_the_types_only_if_paging_is_said);
    tcase_add_loop_test(tests, a_count_before_and_after_shows_a_shift, 0, PCF_COUNT(shifting));
    tcase_add_test(tests, the_default_key_may_be_a_field);
    tcase_add_loop_test(tests, init_writes_the_paging, 0, PCF_COUNT(proposed));
    return suite;
}
