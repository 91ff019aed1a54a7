/* A host whose locale writes one and a half as 1,5 gets the same results as any other, and keeps its locale. */
#include <locale.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/value.h"
#include "pcf/pcf.h"
#include "sync/jobs.h"

#define GERMAN "de_DE.ISO-8859-1"

/* Compiled here, so that the machine need not have it. */
static void build_german_locale(void)
{
    pid_t child = fork();
    if (child == 0) {
        execlp("localedef", "localedef", "-i", "de_DE", "-f", "ISO-8859-1", "./" GERMAN, NULL);
        _exit(EXIT_FAILURE);
    }
    int status = 0;
    ck_assert_int_eq(waitpid(child, &status, 0), child);
    ck_assert_msg(status == 0, "localedef failed; tools/setup suites installs what it needs");
    char *here = getcwd(NULL, 0);
    ck_assert_int_eq(setenv("LOCPATH", here, true), 0);
    free(here);
}

static bool writes_commas(void)
{
    char text[sizeof "1,5"];
    (void)snprintf(text, sizeof text, "%.1f", 1.5);
    return strcmp(text, "1,5") == 0;
}

static void adopt_german_locale(void)
{
    build_german_locale();
    ck_assert_ptr_nonnull(setlocale(LC_ALL, GERMAN));
    ck_assert(writes_commas());
}

static const char nodes[] =
    "  part:\n    kind: element\n    model: Site\n    dmo:\n      irEntity: part\n"
    "      ecElement: {name: Part, baseClass: BisCore:PhysicalElement,\n"
    "                  properties: {Nested: double, List: {type: double, array: true}, Spot: point3d}}\n"
    "      props: {Nested: \"o ->> 'x'\"}\n"
    "      placement: {x: \"o ->> 'x'\", y: 0.5}\n"
    "      geometry: [{sphere: {radius: 0.25}}]\n";
static const char parts[] = "{'part': [{'id': 'a', 'o': {'x': 2.75}, 'list': [1.25, 2.5], 'spot': [1.5, 2.5, 3.5]}]}";
static const char values[] = "SELECT Nested, List, Spot, Origin.X FROM t.Part";

START_TEST(a_sync_and_a_query_keep_their_fractions)
{
    adopt_german_locale();
    given_nodes(nodes);
    ck_assert_str_eq(synced(parts), "inserted 1");
    ck_assert_str_eq(ask(values), "2.75|[1.25,2.5]|{\"x\":1.5,\"y\":2.5,\"z\":3.5}|2.75");
    ck_assert_str_eq(ask("SELECT json_extract('[1.5]', '$[0]')"), "1.5");
    ck_assert(writes_commas());
}
END_TEST

START_TEST(a_file_is_read_as_in_any_other_locale)
{
    char *pages[2] = {NULL, NULL};
    given_nodes(nodes);
    write_file("job.yaml",
               test_format("location: {latitude: 51.5, longitude: -0.12}\n%s", read_file("job.yaml", NULL)));
    synced(parts);
    const char *before = fingerprint(IMODEL);
    assert_ok(pcf_html_report(&pages[0], IMODEL, diags));
    adopt_german_locale();
    ck_assert_str_eq(synced(parts), "unchanged 1");
    ck_assert_str_eq(fingerprint(IMODEL), before);
    assert_ok(pcf_html_report(&pages[1], IMODEL, diags));
    ck_assert(strcmp(pages[0], pages[1]) == 0);
    free(pages[0]);
    free(pages[1]);
}
END_TEST

enum { OPEN = 1, ENTITY = 2, READ = 4, CLOSE = 8, PROGRESS = 16, REJECT = 32, ALL_CALLS = 63 };
static int calls;

static void note_call(int call)
{
    ck_assert_msg(writes_commas(), "callback %d ran in the library's locale", call);
    calls |= call;
}

static pcf_status open_parts(void **state, pcf_loader *loader)
{
    (void)state, (void)loader;
    note_call(OPEN);
    return PCF_OK;
}

static const char *name_parts(void *state, size_t index)
{
    (void)state;
    note_call(ENTITY);
    return index == 0 ? "part" : NULL;
}

static pcf_status read_parts(void *state, const char *entity, pcf_loader *loader)
{
    (void)state, (void)entity;
    note_call(READ);
    const pcf_value row[] = {pcf_text("a"), pcf_bytes(PCF_JSON, "{\"x\":2.75}", 10), pcf_null(), pcf_null()};
    const char *const names[] = {"id", "o", "list", "spot"};
    pcf_status status = pcf_loader_add_row(loader, names, row, PCF_COUNT(row));
    note_call(READ);
    /* The duplicate is rejected. */
    return status == PCF_OK ? pcf_loader_add_row(loader, names, row, PCF_COUNT(row)) : status;
}

static void close_parts(void *state)
{
    (void)state;
    note_call(CLOSE);
}

static bool note_progress(void *arg, const pcf_progress *progress)
{
    (void)arg, (void)progress;
    note_call(PROGRESS);
    return true;
}

static bool note_reject(void *arg, const pcf_reject *reject)
{
    (void)arg, (void)reject;
    note_call(REJECT);
    return true;
}

START_TEST(callbacks_run_in_the_locale_of_the_host)
{
    const pcf_loader_type type = {
        .format = "custom-parts", .open = open_parts, .entity = name_parts, .read = read_parts, .close = close_parts};
    adopt_german_locale();
    given_loader_and_nodes("    format: custom-parts\n    entities: {part: {duplicates: first}}\n", nodes);
    assert_ok(run_job(NULL, (pcf_sync_options){.job.progress = note_progress,
                                               .loader_types = &type,
                                               .loader_type_count = 1,
                                               .reject = note_reject}));
    ck_assert_int_eq(calls, ALL_CALLS);
    ck_assert_str_eq(ask(values), "2.75|||2.75");
}
END_TEST

START_TEST(a_thread_gets_its_own_locale_back)
{
    locale_t own = duplocale(LC_GLOBAL_LOCALE);
    uselocale(own);
    given_nodes(nodes);
    synced(parts);
    ck_assert_ptr_eq(uselocale(LC_GLOBAL_LOCALE), own);
    freelocale(own);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("locale");
    TCase *tcase = test_case(suite, "locale");
    tcase_add_test(tcase, a_sync_and_a_query_keep_their_fractions);
    tcase_add_test(tcase, a_file_is_read_as_in_any_other_locale);
    tcase_add_test(tcase, callbacks_run_in_the_locale_of_the_host);
    tcase_add_test(tcase, a_thread_gets_its_own_locale_back);
    return suite;
}
