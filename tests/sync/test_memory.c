/* Whichever allocation fails, a job ends with "out of memory" and the old iModel, or with the whole new one.
 * The sanitizers watch for crashes and leaks. */
#include <sqlite3.h>
#include <stdio.h>
#include <stdlib.h>
#include <xxhash.h>

#include "base/bytes.h"
#include "support/faulty_heap.h"
#include "sync/jobs.h"

static const char nodes[] =
    "  part: {kind: element, model: Site, parent: part, dmo: {irEntity: part, parentAttr: up,\n"
    "    ecElement: {name: Part, baseClass: BisCore:PhysicalElement, properties: {%s}},\n"
    "    props: {UserLabel: upper(id)}, placement: {x: size, y: size}, geometry: [{sphere: {radius: size}}]}}\n"
    "  note: {kind: aspect, element: part, dmo: {irEntity: note, elementAttr: part,\n"
    "    ecElementAspect: {name: Note, baseClass: BisCore:ElementUniqueAspect, properties: {Text: string}}}}\n"
    "  feeds: {kind: relationship, source: part, target: part, dmo: {irEntity: feeds, fromAttr: a, toAttr: b,\n"
    "    ecRelationship: {name: Feeds, baseClass: BisCore:ElementRefersToElements}}}\n";
static const char first[] =
    "{'part': [{'id': 'a', 'size': 1, 'up': 'b'}, {'id': 'b', 'size': 2}, {'id': 'c', 'size': 3}],"
    " 'note': [{'id': 1, 'part': 'a', 'text': 'old'}, {'id': 2, 'part': 'c', 'text': 'gone'}],"
    " 'feeds': [{'id': 1, 'a': 'a', 'b': 'b'}, {'id': 2, 'a': 'b', 'b': 'c'}]}";
/* Of each kind, a row is added, one changed and one deleted. */
static const char second[] =
    "{'part': [{'id': 'a', 'size': 4, 'up': 'd'}, {'id': 'b', 'size': 2}, {'id': 'd', 'size': 3}],"
    " 'note': [{'id': 1, 'part': 'a', 'text': 'new'}, {'id': 3, 'part': 'd', 'text': 'added'}],"
    " 'feeds': [{'id': 1, 'a': 'b', 'b': 'a'}, {'id': 3, 'a': 'b', 'b': 'd'}]}";

static const pcf_sync_options options = {.job = {.imodel = IMODEL, .now = 1}, .enable_delete = PCF_YES};
static pcf_connector *connector;

/* What differs between two runs of one job: the clock's time, and random GUIDs. Those of rows are not random. */
static bool is_accidental(sqlite3_stmt *row, int column)
{
    enum { VERSION_BYTE = 6, RANDOM_VERSION = 4 };
    if (sqlite3_column_type(row, column) == SQLITE_BLOB && sqlite3_column_bytes(row, column) == PCF_GUID_SIZE)
        return ((const unsigned char *)sqlite3_column_blob(row, column))[VERSION_BYTE] >> 4 == RANDOM_VERSION;
    return strcmp(sqlite3_column_name(row, column), "LastMod") == 0;
}

static uint64_t digest_table(sqlite3 *db, const char *table, uint64_t digest)
{
    sqlite3_stmt *rows = NULL;
    char *select = sqlite3_mprintf("SELECT * FROM \"%w\"", table);
    ck_assert_int_eq(sqlite3_prepare_v2(db, select, -1, &rows, NULL), SQLITE_OK);
    sqlite3_free(select);
    while (sqlite3_step(rows) == SQLITE_ROW)
        for (int i = 0; i < sqlite3_column_count(rows); i++) {
            if (is_accidental(rows, i))
                continue;
            digest += (uint64_t)sqlite3_column_type(rows, i);
            const void *bytes = sqlite3_column_blob(rows, i);
            digest = XXH3_64bits_withSeed(bytes, (size_t)sqlite3_column_bytes(rows, i), digest);
        }
    ck_assert_int_eq(sqlite3_finalize(rows), SQLITE_OK);
    return digest;
}

/* Stands for the rows of every table of the iModel but the history, which has times in it; 0 if there is no file. */
static uint64_t content(void)
{
    sqlite3 *db = NULL;
    sqlite3_stmt *tables = NULL;
    uint64_t digest = 0;
    if (!file_exists(IMODEL))
        return digest;
    ck_assert_int_eq(sqlite3_open(IMODEL, &db), SQLITE_OK);
    ck_assert_int_eq(sqlite3_prepare_v2(db,
                                        "SELECT name FROM sqlite_schema WHERE type = 'table' AND rootpage"
                                        " AND name <> 'pcf_history' UNION SELECT 'sqlite_schema'",
                                        -1, &tables, NULL),
                     SQLITE_OK);
    while (sqlite3_step(tables) == SQLITE_ROW)
        digest = digest_table(db, (const char *)sqlite3_column_text(tables, 0), digest);
    ck_assert_int_eq(sqlite3_finalize(tables), SQLITE_OK);
    sqlite3_close(db);
    return digest;
}

static pcf_status compile(void)
{
    return pcf_connector_compile(&connector, "job.yaml", diags);
}

static pcf_status run_sync(void)
{
    pcf_result *result = NULL;
    pcf_status status = pcf_sync(&result, connector, &options, diags);
    pcf_result_free(result);
    return status;
}

static bool take_line(void *arg, const pcf_change_line *line)
{
    (void)arg, (void)line;
    return true;
}

static pcf_status run_undo(void)
{
    pcf_result *result = NULL;
    pcf_status status = pcf_undo(&result, &(pcf_undo_options){.job = options.job, .changes = take_line}, diags);
    pcf_result_free(result);
    return status;
}

static void forget_connector(void)
{
    pcf_connector_free(connector);
    connector = NULL;
}

static void remove_imodel(void)
{
    (void)remove(IMODEL);
}

static void restore_imodel(void)
{
    copy_file("start.bim", IMODEL);
}

/* A connector shows what it is by the iModel that it makes. */
static uint64_t content_of_a_sync(void)
{
    assert_ok(run_sync());
    uint64_t made = content();
    remove_imodel();
    return made;
}

/* A history shows what it is by what it brings back. */
static uint64_t content_and_that_of_an_undo(void)
{
    uint64_t made = content();
    assert_ok(run_undo());
    return made ^ (content() << 1);
}

typedef struct trial {
    pcf_status (*run)(void);
    void (*rewind)(void);      /**< Undoes a run. */
    uint64_t (*outcome)(void); /**< Of a run that succeeded. */
    size_t passed_over;        /**< After each allocation that is failed, unless this is a soak. */
    /* Of a run without a fault. */
    uint64_t before, after;
    const char *bytes_before, *folder_before;
} trial;

/* NULL if the run ended as it may. */
static const char *find_fault(const trial *t, pcf_status status)
{
    if (status == PCF_OK)
        return pcf_diags_errors(diags)    ? "success, with an error"
               : t->outcome() != t->after ? "success, with another result"
                                          : NULL;
    if (status != PCF_ERR_NOMEM || !has_diag("out-of-memory"))
        return test_format("status %d", status);
    if (strcmp(fingerprint(IMODEL), t->bytes_before) != 0 && content() != t->before)
        return "a changed iModel";
    return strcmp(folder_listing(), t->folder_before) != 0 ? folder_listing() : NULL;
}

/* A job allocates too often to fail at each turn of each loop. So the first allocation is failed for each chain of
 * callers, and a soak tells the chains apart by more of their links. */
static void fail_each_allocation(trial t)
{
    enum { SOAK_DEPTH = 4 };
    t.before = content();
    t.bytes_before = fingerprint(IMODEL);
    t.folder_before = folder_listing();
    size_t count = 0, tries = 0, failures = 0, faults = 0;
    heap_list_begin(is_soak() ? SOAK_DEPTH : 1);
    pcf_status status = t.run();
    const allocation *allocations = heap_list_end(&count);
    assert_ok(status);
    t.after = t.outcome();

    for (size_t i = 0; i < count; i += 1 + (is_soak() ? 0 : t.passed_over), tries++) {
        t.rewind();
        clear_diags();
        heap_arm(allocations[i]);
        status = t.run();
        bool was_reached = heap_disarm();
        const char *fault = find_fault(&t, status);
        if (fault)
            (void)fprintf(stderr, "%s after a failure at: %s\n%s\n", fault, heap_failed_at(), diag_text());
        faults += fault != NULL;
        failures += was_reached && status != PCF_OK;
    }
    forget_connector();
    ck_assert_uint_eq(faults, 0);
    ck_assert_uint_gt(failures, tries / 2);
}

static void prepare(const char *properties, const char *source)
{
    given_nodes(test_format(nodes, properties));
    write_json("data.json", source);
    forget_connector();
    assert_ok(compile());
}

START_TEST(any_allocation_of_compiling_may_fail)
{
    prepare("Size: int", first);
    forget_connector();
    fail_each_allocation((trial){compile, forget_connector, content_of_a_sync});
}
END_TEST

START_TEST(any_allocation_of_a_first_sync_may_fail)
{
    prepare("", first);
    fail_each_allocation((trial){run_sync, remove_imodel, content});
}
END_TEST

START_TEST(any_allocation_of_an_update_may_fail)
{
    prepare("", first);
    assert_ok(run_sync());
    copy_file(IMODEL, "start.bim");
    prepare("Size: int", second);
    fail_each_allocation((trial){run_sync, restore_imodel, content_and_that_of_an_undo, .passed_over = 3});
}
END_TEST

START_TEST(any_allocation_of_an_undo_may_fail)
{
    prepare("", first);
    assert_ok(run_sync());
    prepare("Size: int", second);
    assert_ok(run_sync());
    copy_file(IMODEL, "start.bim");
    fail_each_allocation((trial){run_undo, restore_imodel, content, .passed_over = 3});
}
END_TEST

static TCase *faulty_case(Suite *suite, const char *name)
{
    TCase *tcase = test_case(suite, name);
    tcase_add_checked_fixture(tcase, heap_install, NULL);
    return tcase;
}

Suite *test_suite(void)
{
    Suite *suite = suite_create("memory");
    tcase_add_test(faulty_case(suite, "compile"), any_allocation_of_compiling_may_fail);
    tcase_add_test(faulty_case(suite, "first"), any_allocation_of_a_first_sync_may_fail);
    tcase_add_test(faulty_case(suite, "update"), any_allocation_of_an_update_may_fail);
    tcase_add_test(faulty_case(suite, "undo"), any_allocation_of_an_undo_may_fail);
    return suite;
}
