/* The requests to the hub, with a few bytes for a file: what is sent, what is repeated, and what a failure leaves. */
#include <netinet/in.h>
#include <pthread.h>
#include <unistd.h>

#include "publish/hub.h"
#include "publish/mock.h"
#include "source/formats/http/transfer.h"

#define CONTENT "0123456789abcdefghijklmnopqrstuvwxyz"
#define CREATED(id, upload, complete) \
    "create 201 {\"iModel\": {\"id\": " id ", \"_links\": {\"upload\": " upload ", \"complete\": " complete "}}}"
#define ID "\"$ID\""
#define UPLOAD "{\"href\": \"$LINK\", \"storageType\": \"azure\"}"
#define COMPLETE "{\"href\": \"$COMPLETE\"}"
#define STATE(state) " 200 {\"baselineFile\": {\"state\": \"" state "\"}}\n"
#define ECHO "$TOKEN, $SECRET, $LINK and $SIGNATURE"

typedef struct story {
    const char *script, *steps;
    pcf_hub_state state;
    const char *said; /* Part of the diagnostics, of which a success has none. */
    int64_t block_size;
    double timeout, least_seconds;
} story;

static const story stories[] = {
    /* Kinds of upload. */
    {"", "token create blob complete wait ", PCF_HUB_READY},
    {"", "token create blob complete wait ", PCF_HUB_READY, .block_size = 36},
    {"", "token create block block list complete wait ", PCF_HUB_READY, .block_size = 35},
    {"", "token create block block block list complete wait ", PCF_HUB_READY, .block_size = 12},
    {"set storage google", "token create blob complete wait ", PCF_HUB_READY, .block_size = 12},
    {"set origin same", "token create blob complete wait ", PCF_HUB_READY},
    {"wait" STATE("waitingForFile") "wait" STATE("initializationScheduled"),
     "token create blob complete wait wait wait ", PCF_HUB_READY},

    /* Retries and tokens. */
    {"token 503", "token token create blob complete wait ", PCF_HUB_READY},
    {"token drop", "token token create blob complete wait ", PCF_HUB_READY},
    {"create 429", "token create create blob complete wait ", PCF_HUB_READY, .least_seconds = 1},
    {"token expire", "token create token create blob complete wait ", PCF_HUB_READY},
    {"blob 500", "token create blob blob complete wait ", PCF_HUB_READY},
    {"blob drop", "token create blob blob complete wait ", PCF_HUB_READY},
    {"block pass\nblock drop\nlist 503", "token create block block block list list complete wait ", PCF_HUB_READY,
     .block_size = 20},
    {"block 429", "token create block block block list complete wait ", PCF_HUB_READY, .block_size = 20,
     .least_seconds = 1},
    {"complete 502\nwait drop", "token create blob complete complete wait wait ", PCF_HUB_READY},
    {"complete lose", "token create blob complete complete wait wait ", PCF_HUB_READY},
    {"wait 429", "token create blob complete wait wait ", PCF_HUB_READY, .least_seconds = 1},
    {"blob expire", "token create blob complete token complete wait ", PCF_HUB_READY},
    {"set life 0.000001", "token create blob token complete token wait ", PCF_HUB_READY},

    /* Signing in and creating. */
    {"token* 400 {\"error\": \"invalid_client\", \"error_description\": \"not $SECRET\"}", "token token ",
     PCF_HUB_NOTHING,
     "[http-no-token]: cannot create the iModel: the sign-in server gave no token: it answered 400, invalid_client: "
     "not ***\n  hint: check ITWIN_CLIENT_ID"},
    {"token 307", "token ", PCF_HUB_NOTHING, "gave no token: it answered 307"},
    {"create* 401 {\"message\": \"bad $TOKEN\"}", "token create token create ", PCF_HUB_NOTHING,
     "answered 401: bad ***\n  hint: check that the service application has the scope"},
    {"create 403", "token create ", PCF_HUB_NOTHING, "answered 403\n  hint: invite the service application"},
    {"create 404 <html>$SECRET</html>", "token create ", PCF_HUB_NOTHING, "answered 404\n  hint: check --itwin"},
    {"create 409 {\"error\": {\"code\": \"iModelExists\", \"message\": \"Taken.\"}}", "token create ", PCF_HUB_NOTHING,
     "[publish-refused]: cannot create the iModel: the hub answered 409, iModelExists: Taken.\n"
     "  hint: choose another --name"},
    {"create 422 {\"error\": {\"code\": \"Invalid\", \"message\": \"No\\n\\u001b%s.\", \"details\": [{\"code\": \"A\", "
     "\"message\": \"Long.\", \"target\": \"name\"}, {\"code\": \"B\", \"message\": \"Odd.\"}]}}",
     "token create ", PCF_HUB_NOTHING, "answered 422, Invalid: No %s. | A, about name: Long. | B: Odd.\n"},
    {"set retry-after 4000\ncreate 429", "token create ", PCF_HUB_NOTHING, "to wait 4000 seconds\n  hint: try again"},
    {"create 500", "token create ", PCF_HUB_UNKNOWN, "answered 500\n"},
    {"create lose", "token create ", PCF_HUB_UNKNOWN, "[http-failed]: cannot create the iModel: the request failed"},
    /* Here libcurl has a connection from the first attempt, on which it would repeat the second by itself. */
    {"token expire\ncreate pass\ncreate lose", "token create token create ", PCF_HUB_UNKNOWN,
     "hint: check the network"},
    {"create 307", "token create ", PCF_HUB_UNKNOWN, "answered 307\n  hint: set --api-url to the final address"},

    /* Replies that we cannot use. */
    {"create 200 <html>Log in</html>", "token create ", PCF_HUB_UNKNOWN, "has no valid iModel id"},
    {"create 201 {\"iModel\": {\"id\": \"$ID\", ", "token create ", PCF_HUB_UNKNOWN, "has no valid iModel id"},
    {CREATED("\"../x\"", UPLOAD, COMPLETE), "token create ", PCF_HUB_UNKNOWN, "has no valid iModel id"},
    {CREATED("\"$ID$ID\"", UPLOAD, COMPLETE), "token create ", PCF_HUB_UNKNOWN, "has no valid iModel id"},
    {CREATED(ID, "null", COMPLETE), "token create ", PCF_HUB_EMPTY,
     "[publish-bad-reply]: the reply of the hub has no valid upload link"},
    {CREATED(ID, "{\"href\": \"mailto:x\", \"storageType\": \"azure\"}", COMPLETE), "token create ", PCF_HUB_EMPTY,
     "has no valid upload link"},
    {CREATED(ID, "{\"href\": \"$LINK\"}", COMPLETE), "token create ", PCF_HUB_EMPTY, "has no valid storage type"},
    {"set storage tape", "token create ", PCF_HUB_EMPTY, "storage of the type 'tape'"},
    {CREATED(ID, UPLOAD, "{}"), "token create ", PCF_HUB_EMPTY, "has no valid 'complete' link"},
    {CREATED(ID, UPLOAD, "{\"href\": \"$ELSEWHERE/imodels/$ID/complete\"}"), "token create ", PCF_HUB_EMPTY,
     "has a different scheme, host or port than --api-url"},

    /* Uploading and completing. */
    {"blob 403 <Error><Code>Expired</Code><Message>" ECHO "</Message></Error>", "token create blob ", PCF_HUB_EMPTY,
     "[publish-upload-refused]: cannot upload the file: the storage server answered 403, Expired: ***, ***, *** and "
     "***\n"},
    {"blob 307", "token create blob ", PCF_HUB_EMPTY, "answered 307\n  hint: check that no proxy redirects"},
    {"blob 401", "token create blob ", PCF_HUB_EMPTY, "the storage server answered 401"},
    {"list 400", "token create block block list ", PCF_HUB_EMPTY, "answered 400", .block_size = 20},
    {"complete 422 {\"error\": {\"code\": \"Bad\", \"message\": \"" ECHO "\"}}", "token create blob complete wait ",
     PCF_HUB_EMPTY, "cannot complete the upload: the hub answered 422, Bad: ***, ***, *** and ***\n"},
    {"complete 307", "token create blob complete wait ", PCF_HUB_EMPTY, "answered 307"},
    {"complete lose\nwait 403", "token create blob complete complete wait ", PCF_HUB_PROCESSING,
     "cannot complete the upload: the hub answered 409"},

    /* Waiting. */
    {"wait" STATE("initializationFailed"), "token create blob complete wait ", PCF_HUB_FAILED,
     "[publish-file-rejected]: the hub cannot use the file: it reports the state 'initializationFailed'"},
    {"wait" STATE("fileIsBriefcase"), "token create blob complete wait ", PCF_HUB_FAILED,
     "'fileIsBriefcase'\n  hint: publish a snapshot"},
    {"wait" STATE("$LINK"), "token create blob complete wait ", PCF_HUB_FAILED, "the state '***'"},
    {"wait 200 {}", "token create blob complete wait ", PCF_HUB_PROCESSING, "has no valid state of the file"},
    {"wait 302", "token create blob complete wait ", PCF_HUB_PROCESSING, "answered 302"},
    {"wait*" STATE("initializationScheduled"), NULL, PCF_HUB_PROCESSING,
     "[publish-timeout]: the hub has not finished with the file after 0.4 seconds", .timeout = 0.4,
     .least_seconds = 0.4},
    {"wait hang", NULL, PCF_HUB_PROCESSING, "[publish-timeout]", .timeout = 0.4},
};

typedef struct attempt {
    pcf_publish_options options;
    pcf_diags *diags;
    pcf_hub_imodel imodel;
    pcf_status status;
    double seconds;
    pthread_t thread;
} attempt;

static void *publish(void *arg)
{
    attempt *a = arg;
    const pcf_text_file file = pcf_text_file_of(CONTENT, strlen(CONTENT), "content");
    double start = pcf_http_now();
    a->status = pcf_publish_settle(&a->options, a->diags);
    if (a->status == PCF_OK)
        a->status = pcf_hub_publish(&a->imodel, &a->options, &file, a->diags);
    a->seconds = pcf_http_now() - start;
    return NULL;
}

static void judge(const story *s, attempt *a, const char *folder)
{
    const char *said = pcf_diags_text(a->diags, PCF_WARNING);
    const char *steps = mock_steps(folder);
    bool as_told = a->status == (s->said ? PCF_ERR_IO : PCF_OK) && a->imodel.state == s->state &&
                   strcmp(a->imodel.id, s->state > PCF_HUB_UNKNOWN ? MOCK_ID : "") == 0 &&
                   (!s->steps || strcmp(steps, s->steps) == 0) &&
                   (s->said ? strstr(said, s->said) != NULL : !said[0]) && a->seconds >= s->least_seconds;
    ck_assert_msg(as_told, "%s\ngave status %d and state %d in %.1f s, after: %s\n%s", s->script, a->status,
                  a->imodel.state, a->seconds, steps, said);
    assert_no_secret(said);
    ck_assert_msg(!strchr(said, '`') && !strstr(said, "loader"), "this is about a loader: %s", said);
    if (s->state >= PCF_HUB_PROCESSING)
        ck_assert_str_eq(read_file(test_format("%s/uploaded.bim", folder), NULL), CONTENT);
}

/* All at once, since many wait before they try again. */
START_TEST(each_story_ends_as_it_should)
{
    attempt attempts[PCF_COUNT(stories)];
    for (size_t i = 0; i < PCF_COUNT(stories); i++) {
        attempts[i] = (attempt){mock_hub(test_format("%zu", i), stories[i].script), pcf_diags_new()};
        attempts[i].options.block_size = stories[i].block_size;
        attempts[i].options.timeout = stories[i].timeout;
    }
    for (size_t i = 0; i < PCF_COUNT(stories); i++)
        ck_assert_int_eq(pthread_create(&attempts[i].thread, NULL, publish, &attempts[i]), 0);
    for (size_t i = 0; i < PCF_COUNT(stories); i++)
        pthread_join(attempts[i].thread, NULL);
    for (size_t i = 0; i < PCF_COUNT(stories); i++) {
        judge(&stories[i], &attempts[i], test_format("%zu", i));
        pcf_diags_free(attempts[i].diags);
    }
}
END_TEST

START_TEST(a_hub_that_cannot_be_reached_has_created_nothing)
{
    attempt a = {mock_hub("hub", ""), diags};
    /* A port that is ours, and on which nothing listens. */
    struct sockaddr_in address = {.sin_family = AF_INET, .sin_addr.s_addr = htonl(INADDR_LOOPBACK)};
    socklen_t size = sizeof address;
    int held = socket(AF_INET, SOCK_STREAM, 0);
    ck_assert(bind(held, (struct sockaddr *)&address, size) == 0 &&
              getsockname(held, (struct sockaddr *)&address, &size) == 0);
    a.options.api_url = test_format("http://127.0.0.1:%d/imodels", ntohs(address.sin_port));
    publish(&a);
    close(held);
    assert_status(a.status, PCF_ERR_IO);
    ck_assert_int_eq(a.imodel.state, PCF_HUB_NOTHING);
    assert_contains(diag_text(), "[http-failed]: cannot create the iModel: the request failed");
    ck_assert_str_eq(mock_steps("hub"), "token ");
}
END_TEST

START_TEST(the_name_and_description_arrive_as_they_are)
{
    attempt a = {mock_hub("hub", ""), diags};
    a.options.api_url = test_format("%s//", a.options.api_url);
    a.options.name = "S\xc3\xbc"
                     "d \"1\" \\";
    a.options.description = "two\nlines";
    publish(&a);
    assert_ok(a.status);
    assert_contains(replaced(read_file("hub/requests.jsonl", NULL), "\\\"", "'"),
                    "{'iTwinId':'" MOCK_ITWIN "','name':'S\xc3\xbc"
                    "d \\\\'1\\\\' \\\\\\\\','description':'two\\\\nlines',"
                    "'creationMode':'fromBaseline','baselineFile':{'size':36}}");
}
END_TEST

static const struct {
    const char *script, *steps; /* It is cancelled once the hub has had these. */
    pcf_hub_state state;
} cancellations[] = {
    {"", "", PCF_HUB_NOTHING},
    {"token 500", "token ", PCF_HUB_NOTHING},
    {"create hang", "token create ", PCF_HUB_UNKNOWN},
    {"block 500", "token create block ", PCF_HUB_EMPTY},
    {"complete 500", "token create block block list complete ", PCF_HUB_PROCESSING},
    {"wait*" STATE("initializationScheduled"), "token create block block list complete wait ", PCF_HUB_PROCESSING},
};

static bool until_steps(void *steps, const pcf_progress *progress)
{
    (void)progress;
    return strcmp(mock_steps("hub"), steps) != 0;
}

START_TEST(cancelling_stops_at_once_and_tells_the_state)
{
    attempt a = {mock_hub("hub", cancellations[_i].script), diags};
    a.options.block_size = 20;
    a.options.progress = until_steps;
    a.options.progress_arg = (void *)cancellations[_i].steps;
    publish(&a);
    assert_status(a.status, PCF_ERR_CANCELLED);
    ck_assert_str_eq(mock_steps("hub"), cancellations[_i].steps);
    ck_assert_int_eq(a.imodel.state, cancellations[_i].state);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("publish: the hub");
    TCase *tests = mock_case(suite, "hub");
    tcase_add_test(tests, each_story_ends_as_it_should);
    tcase_add_test(tests, a_hub_that_cannot_be_reached_has_created_nothing);
    tcase_add_test(tests, the_name_and_description_arrive_as_they_are);
    tcase_add_loop_test(tests, cancelling_stops_at_once_and_tells_the_state, 0, PCF_COUNT(cancellations));
    return suite;
}
