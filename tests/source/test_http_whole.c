/* When a read of an API counts as whole, and what a job does with one that may not be. */
#include <unistd.h>

#include "source/replies.h"
#include "sync/jobs.h"

#define ONE "[{'id':1}]"
#define TWO "[{'id':1},{'id':2}]"
#define SECOND "[{'id':2}]"
#define REPLY(...)            \
    "/a", {0},                \
    {                         \
        {                     \
            "/a", __VA_ARGS__ \
        }                     \
    }

/* Each of these gives the rows 1 and 2. */
static const api_case whole[] = {
    {REPLY("{'items':" TWO ",'error':null,'errors':[],'success':true,'count':2}")},
    {REPLY("{'items':" TWO ",'error':{'code':0,'message':'fine'}}")},
    {REPLY("{'pumps':" TWO ",'error':0.25,'status':'failed','title':'Survey','last':'Friday'}")},
    {REPLY("{'pumps':" TWO ",'valves':" ONE ",'total':3}")},
    {REPLY("{'pumps':" TWO ",'items':[{},{},{}],'total':3}")},
    {REPLY("{'error':[{'id':1,'message':'leak'},{'id':2,'message':'rust'}]}"), .from = "error"},
    {REPLY("{'items':" TWO ",'site':{'total':9,'next':'/b','hasMore':true}}")},
    {"/a",
     {0},
     {{"/a", "{'data':{'items':" ONE ",'next':'/b'}}"}, {"/b", "{'data':{'items':" SECOND ",'next':null}}"}}},
    {"/a",
     {0},
     {{"/a", "{'items':" ONE ",'hasMore':true,'links':[{'rel':'next','href':'/b'}]}"}, {"/b", "{'items':" SECOND "}"}}},
    {"/a", {0}, {{"/a", "{'items':" ONE ",'paging':{'next':{'link':'/b'}}}"}, {"/b", "{'items':" SECOND "}"}}},
    /* The total is of the rows that are left. */
    {"/a", {0}, {{"/a", "{'items':" ONE ",'total':2,'next':'/b'}"}, {"/b", "{'items':" SECOND ",'total':1}"}}},
    {"/a",
     {PCF_PAGING_PAGE},
     {{"/a?page=1", "{'items':[],'has_more':true}"},
      {"/a?page=2", "{'items':" TWO "}"},
      {"/a?page=3", "{'items':[]}"}}},
    {"/a", {PCF_PAGING_NONE}, {{"/a", "{'items':" TWO ",'total':3,'hasMore':true,'errors':['slow']}"}}},
};

START_TEST(a_read_is_whole)
{
    const char *ids = NULL;
    pcf_doubt doubt = PCF_NO_DOUBT;
    assert_ok(read_api(&ids, &doubt, &whole[_i]));
    ck_assert_str_eq(diag_text(), "");
    ck_assert_str_eq(ids, "1 2 ");
    ck_assert_int_eq(doubt, PCF_NO_DOUBT);
}
END_TEST

#define LAYER_AT(offset) "/a?where=1%3D1&outFields=%2A&f=json&resultOffset=" #offset "&resultRecordCount=1000"

static const api_case doubtful[] = {
    {REPLY("{'items':" TWO ",'count':7}"), .says = "2 rows were read, but /count gives a higher total"},
    {REPLY("{'order':{'items':" TWO ",'total':250}}"), .says = "/order/total gives a higher total"},
    {REPLY("{'data':" TWO ",'errors':[{'message':'A shard is down.'}]}"),
     .says = "contains both rows and an error: A shard is down."},
    {"/a?per_page=2",
     {0},
     {{"/a?per_page=2", "{'items':" TWO ",'totalResults':7}"}},
     .says = "/totalResults gives a higher total"},
    {"/datastore_search?limit=2",
     {0},
     {{"/datastore_search?limit=2", "{'result':{'records':" TWO ",'total':7,'_links':{'next':'/b'}}}"}},
     .says = "/result/total gives a higher total"},
    {"/a",
     {PCF_PAGING_ARCGIS},
     {{LAYER_AT(0), "{'features':" TWO "}"},
      {LAYER_AT(2), "{'features':[],'exceededTransferLimit':true}"},
      {LAYER_AT(4), "{'features':[]}"}},
     .says = "an empty page said that there are more rows"},
};

START_TEST(a_read_is_doubtful)
{
    const char *ids = NULL;
    pcf_doubt doubt = PCF_NO_DOUBT;
    assert_ok(read_api(&ids, &doubt, &doubtful[_i]));
    assert_diag("http-doubtful");
    assert_contains(diag_text(), doubtful[_i].says);
    ck_assert_str_eq(ids, "1 2 ");
    ck_assert_int_eq(doubt, PCF_DOUBTFUL);
}
END_TEST

static const api_case failing[] = {
    {REPLY("{'items':" TWO ",'sites':" ONE ",'total':3}"), .from = "items", .says = "/total gives a higher total"},
    {REPLY("{'pumps':" TWO ",'warnings':" ONE ",'total':3}"), .says = "/total gives a higher total"},
    {REPLY("{'pumps':" TWO ",'sites':[{},{},{},{}],'total':3}"), .says = "/total gives a higher total"},
    {REPLY("{'data':{'items':" TWO ",'total':3,'page':1}}"), .says = "/data/total gives a higher total"},
    {REPLY("{'data':" TWO ",'meta':{'pagination':{'total_pages':2}}}"),
     .says = "total_pages gives a higher number of pages"},
    {REPLY("{'content':" TWO ",'last':false}"), .says = "/last says that there are more"},
    {REPLY("{'items':" TWO ",'pageInfo':{'hasNextPage':true}}"), .says = "hasNextPage says"},
    {REPLY("{'items':[],'nextPageToken':'x'}"), .says = "/nextPageToken says"},
    {REPLY(TWO, 200, "Content-Range: 0-1/3\r\n"), .says = "the Content-Range header gives a higher total"},
    {"/a?limit=2", {0}, {{"/a?limit=2", "{'items':" TWO ",'total':3}"}}, .says = "/total gives a higher total"},
    {"/a",
     {0},
     {{"/a", "{'items':" ONE ",'total':3,'next':'/b'}"}, {"/b", "{'items':" SECOND "}"}},
     .says = "/total gives a higher total"},
    {"/a",
     {PCF_PAGING_OFFSET},
     {{"/a?offset=0", "{'items':" TWO "}"}, {"/a?offset=2", "{'items':[],'exceededTransferLimit':true}"}},
     .says = "/exceededTransferLimit says"},
    {REPLY("{'items':[],'error':'quota','error_description':'Try tomorrow.'}"),
     .says = "[http-no-rows]: 'url' contains an error and no rows: quota Try tomorrow."},
    {REPLY("{'data':[],'success':false,'message':'Session ended.'}"), .says = ": Session ended."},
    {REPLY("{'status':'error','message':'Down.','results':[]}"), .says = ": Down."},
    {REPLY("{'error':{'message':'No.','details':[{'id':1}]}}"), .from = "/error/details", .says = ": No."},
    {"/a?token=hush-hush", {0}, {{"/a?token=hush-hush", "{'error':'hush-hush\\nis wrong'}"}}, .says = ": *** is wrong"},
};

START_TEST(a_read_fails)
{
    const char *ids = NULL;
    pcf_doubt doubt = PCF_NO_DOUBT;
    assert_status(read_api(&ids, &doubt, &failing[_i]), PCF_ERR_SOURCE);
    assert_contains(diag_text(), failing[_i].says);
}
END_TEST

static const struct {
    const char *before, *after;
    int rows;
    pcf_paging_kind paging;
    pcf_doubt doubt;
} sized[] = {
    {"", "", 100, .doubt = PCF_DOUBTFUL},
    {"{'count':250,'items':", "}", 250, .doubt = PCF_DOUBTFUL},
    {"", "", 101},
    {"", "", 100, PCF_PAGING_NONE},
    {"", "", 100, PCF_PAGING_LINK},
    {"{'total':100,'items':", "}", 100},
    {"{'next':null,'items':", "}", 100},
    {"{'has_more':false,'items':", "}", 100},
    {"{'@odata.context':'$metadata#Pumps','value':", "}", 100},
};

START_TEST(a_usual_page_size_needs_a_sign)
{
    const char *ids = NULL;
    pcf_doubt doubt = PCF_NO_DOUBT;
    const char *body = test_format("%s%s%s", sized[_i].before, rows_between(1, sized[_i].rows), sized[_i].after);
    assert_ok(read_api(&ids, &doubt, &(api_case){"/a", {sized[_i].paging}, {{"/a", body}}}));
    ck_assert_int_eq(doubt, sized[_i].doubt);
    ck_assert_int_eq(has_diag("http-doubtful"), doubt == PCF_DOUBTFUL);
}
END_TEST

/* Each row of `pumps` gives an element, another by way of a query, and a link between them. */
static void given_connector(const test_server *server, const char *paging)
{
    write_file("job.yaml",
               test_format(
                   "connector: {name: test}\ndynamicSchema: {name: Test, alias: t}\nnodes:\n"
                   "  Site: {kind: model, modelClass: BisCore:PhysicalModel}\n"
                   "  api: {kind: loader, url: '%s/a', defaultPrimaryKey: id, %s\n"
                   "        entities: {pumps: {}, spares: {query: SELECT id FROM pumps}}}\n"
                   "  Pump: {kind: element, model: Site, dmo: {irEntity: pumps, ecElement: Generic:PhysicalObject}}\n"
                   "  Spare: {kind: element, model: Site, dmo: {irEntity: spares, ecElement: Generic:PhysicalObject}}\n"
                   "  Uses: {kind: relationship, source: Pump, target: Spare, dmo: {irEntity: pumps, fromAttr: id,\n"
                   "         toAttr: id, ecRelationship: {name: Uses, baseClass: BisCore:ElementRefersToElements}}}\n",
                   server_url(server), paging));
}

static const pcf_sync_options deleting = {.enable_delete = PCF_YES};

START_TEST(missing_rows_of_a_doubtful_read_stay_until_paging_is_set)
{
    const char *summary = NULL;
    test_server *server =
        serve_replies((test_route[MAX_REPLIES]){{"/a", rows_between(2, 102)}, {"/a", rows_between(1, 100)}});
    given_connector(server, "");
    assert_ok(run_job(&summary, deleting));
    assert_ok(run_job(&summary, deleting));
    assert_diag("http-doubtful");
    ck_assert_str_eq(summary, "inserted 3, unchanged 297, stale 6");
    given_connector(server, "paging: none,");
    assert_ok(run_job(&summary, deleting));
    ck_assert_str_eq(summary, "unchanged 300, deleted 6");
    server_stop(server);
}
END_TEST

START_TEST(a_total_that_changes_fails_only_a_job_that_would_delete)
{
    const char *summary = NULL;
    test_server *server =
        serve_replies((test_route[MAX_REPLIES]){{"/a?offset=0", "{'items':" TWO ",'total':4}"},
                                                {"/a?offset=2", "{'items':[{'id':3},{'id':4}],'total':4}"},
                                                {"/a?offset=2", "{'items':[{'id':4}],'total':3}"}});
    given_connector(server, "paging: {type: offset, total: /total},");
    assert_ok(run_job(&summary, deleting));
    const char *before = ask("SELECT ECInstanceId FROM Generic.PhysicalObject");
    assert_status(run_job(&summary, deleting), PCF_ERR_SOURCE);
    assert_contains(diag_text(), "[http-incomplete]: the total number of rows changed while pcf read the pages");
    ck_assert_str_eq(ask("SELECT ECInstanceId FROM Generic.PhysicalObject"), before);
    assert_ok(run_job(&summary, (pcf_sync_options){0}));
    ck_assert_str_eq(summary, "unchanged 9, stale 3");
    ck_assert_int_eq(unlink(IMODEL), 0);
    assert_ok(run_job(&summary, deleting));
    assert_diag("http-doubtful");
    server_stop(server);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("http_whole");
    TCase *tests = test_case(suite, "whole");
    tcase_add_loop_test(tests, a_read_is_whole, 0, PCF_COUNT(whole));
    tcase_add_loop_test(tests, a_read_is_doubtful, 0, PCF_COUNT(doubtful));
    tcase_add_loop_test(tests, a_read_fails, 0, PCF_COUNT(failing));
    tcase_add_loop_test(tests, a_usual_page_size_needs_a_sign, 0, PCF_COUNT(sized));
    tcase_add_test(tests, missing_rows_of_a_doubtful_read_stay_until_paging_is_set);
    tcase_add_test(tests, a_total_that_changes_fails_only_a_job_that_would_delete);
    return suite;
}
