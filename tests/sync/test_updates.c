/* The short cuts of an update: stored values that come from the pages of the file, and new rows that wait. */
#include <stdlib.h>

#include "imodel/db.h"
#include "imodel/journal/journal.h"
#include "imodel/pages.h"
#include "sync/changes.h"

enum { ROWS = 150 };

static const char nodes[] =
    "  part:\n"
    "    kind: element\n"
    "    model: Site\n"
    "    dmo:\n"
    "      irEntity: part\n"
    "      ecElement: {name: Part, baseClass: BisCore:PhysicalElement, properties: {Mass: double, Note: string}}\n"
    "      props: {CodeValue: code}\n"
    "      placement: {x: mass, y: 0, z: 0}\n"
    "      geometry: [{box: {size: [1, 1, 1]}}]\n"
    "  feeds:\n"
    "    kind: relationship\n"
    "    source: part\n"
    "    target: part\n"
    "    dmo: {irEntity: feeds, ecRelationship: {name: Feeds}, fromAttr: a, toAttr: b}\n";

/* So many parts, each with a link from the first, and then `more` parts. The note of part 7 takes three pages. */
static const char *parts(int count, const char *more)
{
    pcf_buf json = {0};
    pcf_buf_puts(&json, "{'part': [");
    for (int i = 0; i < count; i++)
        pcf_buf_printf(&json, "%s{'id': %d, 'code': 'c%d', 'mass': %d, 'note': 'n%0*d'}", i ? "," : "", i, i, i,
                       i == 7 ? 10000 : 1, i);
    pcf_buf_printf(&json, "%s], 'feeds': [", more);
    for (int i = 1; i < count; i++)
        pcf_buf_printf(&json, "%s{'id': %d, 'a': 0, 'b': %d}", i > 1 ? "," : "", i, i);
    pcf_buf_puts(&json, "]}");
    return collected(&json);
}

static void given_parts(int count)
{
    given_nodes(nodes);
    synced(parts(count, ""));
}

/* What the pages give as the note of part 7, by its length; -1 if they give nothing. */
static int note_from_pages(pcf_open_mode mode, const char *statement)
{
    const int64_t id = strtoll(id_of("c7"), NULL, 0);
    pcf_imodel *imodel = NULL;
    pcf_writer *writer = NULL;
    pcf_page_reader *reader = NULL;
    assert_ok(pcf_imodel_open(&imodel, IMODEL, &(pcf_open_options){.mode = mode}, diags));
    assert_ok(pcf_journal_start(imodel, false, diags));
    assert_ok(pcf_db_exec(imodel, diags, "%s", statement));
    const pcf_ec_class *cls =
        pcf_imodel_class(imodel, strtoll(sql(IMODEL, "SELECT Id FROM ec_Class WHERE Name = 'Part'"), NULL, 10));
    assert_ok(pcf_writer_new(&writer, imodel, cls, (const char *[]){"CodeValue", "Note"}, 2, 2, diags));
    assert_ok(pcf_page_reader_new(&reader, writer, diags));
    const pcf_value *values = reader ? pcf_page_reader_read(reader, id) : NULL;
    const int size = values ? (int)values[1].size : -1;
    ck_assert(!values || pcf_value_same(&values[0], (pcf_value[]){pcf_text("c7")}));
    pcf_page_reader_free(reader);
    pcf_writer_free(writer);
    pcf_imodel_close(imodel);
    return size;
}

START_TEST(pages_are_read_only_while_the_file_is_all_there_is)
{
    given_parts(10);
    ck_assert_int_eq(note_from_pages(PCF_OPEN_WRITE, ""), 10001);
    ck_assert_int_eq(note_from_pages(PCF_OPEN_COPY, ""), 10001);
    ck_assert_int_eq(note_from_pages(PCF_OPEN_WRITE, "UPDATE bis_Element SET UserLabel = 'x'"), -1);
    sql(IMODEL, "PRAGMA journal_mode = WAL");
    ck_assert_int_eq(note_from_pages(PCF_OPEN_WRITE, ""), 10001);
    ck_assert_int_eq(note_from_pages(PCF_OPEN_COPY, ""), 10001);
    sql(IMODEL, "ALTER TABLE bis_Element ADD COLUMN computed AS (Id + 1)");
    ck_assert_int_eq(note_from_pages(PCF_OPEN_WRITE, ""), -1);
}
END_TEST

#define RELABEL(codes) "UPDATE bis_Element SET UserLabel = 'theirs' WHERE CodeValue IN (" codes ");"

START_TEST(an_edit_that_is_only_in_the_log_is_seen)
{
    given_parts(10);
    sqlite3 *other = NULL;
    ck_assert_int_eq(sqlite3_open(IMODEL, &other), SQLITE_OK);
    ck_assert_int_eq(sqlite3_exec(other, "PRAGMA journal_mode = WAL;" RELABEL("'c3'"), NULL, NULL, NULL), SQLITE_OK);
    for (int plans = 1; plans >= 0; plans--) {
        const char *summary = NULL;
        assert_ok(run_job(&summary, (pcf_sync_options){.job.plan = plans}));
        ck_assert_str_eq(summary, "updated 1, unchanged 18");
    }
    sqlite3_close(other);
    ck_assert_str_eq(sql(IMODEL, "SELECT UserLabel FROM bis_Element WHERE CodeValue = 'c3'"), "3");
}
END_TEST

#define ID_OF(code) "(SELECT Id FROM bis_Element WHERE CodeValue = '" code "')"

static const struct {
    const char *edit, *summary;
} losses[] = {
    {"", "updated 2, unchanged 297"},
    {"DELETE FROM bis_ElementMultiAspect WHERE ElementId = " ID_OF("c70"), "updated 3, unchanged 296"},
    {"DELETE FROM bis_ElementRefersToElements WHERE TargetId = " ID_OF("c70"), "inserted 1, updated 2, unchanged 296"},
    {"PRAGMA foreign_keys = ON; DELETE FROM bis_ElementRefersToElements WHERE TargetId = " ID_OF(
         "c70") "; DELETE FROM bis_Element WHERE CodeValue = 'c70'",
     "inserted 2, updated 2, unchanged 295"},
};

/* SQL goes on where the pages cannot, with no row left out or taken twice. */
START_TEST(edits_are_seen_before_and_after_a_row_that_has_lost_something)
{
    given_parts(ROWS);
    sql(IMODEL, RELABEL("'c69', 'c71'") "%s", losses[_i].edit);
    ck_assert_str_eq(synced(parts(ROWS, "")), losses[_i].summary);
    ck_assert_str_eq(sql(IMODEL, "SELECT count(*) FROM bis_Element WHERE UserLabel = 'theirs'"), "0");
}
END_TEST

START_TEST(a_key_that_goes_on_in_another_page_is_known_again)
{
    given_nodes(nodes);
    const char *more =
        test_format(",{'id': 'k%02000d', 'code': 'long', 'mass': 1}, {'id': 'z', 'code': 'z', 'mass': 2}", 1);
    ck_assert_str_eq(synced(parts(10, more)), "inserted 21");
    ck_assert_str_eq(pruned(parts(10, "")), "unchanged 19, deleted 2");
}
END_TEST

/* Enough for the worker, but too few for a bulk load. */
START_TEST(rows_that_have_waited_are_listed_and_undone)
{
    given_parts(10);
    const char *before = restorable_content(IMODEL);
    ck_assert_str_eq(synced(parts(ROWS, "")), "inserted 280, unchanged 19");
    ck_assert_str_eq(sql(IMODEL, "SELECT count(*) FROM dgn_SpatialIndex"), "150");
    ck_assert_int_eq(run_pcf("undo", IMODEL).exit_code, 0);
    ck_assert_str_eq(restorable_content(IMODEL), before);
}
END_TEST

START_TEST(a_code_is_taken_by_a_row_that_waits)
{
    given_parts(10);
    refused(parts(ROWS, ",{'id': 'twin', 'code': 'C77', 'mass': 1}"), PCF_ERR_SOURCE, "duplicate-code");
    assert_contains(diag_text(), "part '77'");
}
END_TEST

START_TEST(a_failure_on_the_worker_fails_the_job)
{
    given_parts(10);
    sql(IMODEL, "CREATE TRIGGER refusing BEFORE INSERT ON bis_Element WHEN new.CodeValue = 'c77' "
                "BEGIN SELECT RAISE(ABORT, 'not this one'); END");
    refused(parts(ROWS, ""), PCF_ERR_IMODEL, "imodel-sql");
    assert_contains(diag_text(), "not this one");
}
END_TEST

/* Few rows, whose update fills enough of the page cache for its pages to be written early. */
static void given_a_large_update(void)
{
    given_parts(10);
    write_json("data.json",
               parts(10, test_format(",{'id': 'a', 'code': 'a', 'mass': 1, 'note': 'n%0*d'}", 10 << 20, 1)));
}

static bool is_readable(void)
{
    sqlite3 *reader = NULL;
    bool readable = sqlite3_open(IMODEL, &reader) == SQLITE_OK &&
                    sqlite3_exec(reader, "SELECT count(*) FROM bis_Element", NULL, NULL, NULL) == SQLITE_OK;
    sqlite3_close(reader);
    return readable;
}

static bool look_before_the_commit(void *readable, const pcf_progress *progress)
{
    *(bool *)readable = is_readable();
    return strcmp(progress->phase, "commit") != 0;
}

static bool hear_change(void *arg, const pcf_change_line *line)
{
    (void)arg, (void)line;
    return true;
}

START_TEST(pages_are_written_early_unless_someone_listens_and_can_be_taken_back)
{
    given_a_large_update();
    const char *before = fingerprint(IMODEL);
    for (int listens = 0; listens < 2; listens++) {
        bool readable = false;
        const pcf_sync_options options = {.job = {.progress = look_before_the_commit, .progress_arg = &readable},
                                          .changes = listens ? hear_change : NULL};
        assert_status(run_job(NULL, options), PCF_ERR_CANCELLED);
        ck_assert_int_eq(readable, listens);
        ck_assert_str_eq(fingerprint(IMODEL), before);
    }
}
END_TEST

START_TEST(a_reference_that_is_no_id_is_listed_as_it_is)
{
    given_parts(10);
    sql(IMODEL, "UPDATE bis_GeometricElement3d SET CategoryId = 'odd' WHERE ElementId = " ID_OF("c3"));
    pcf_buf told = {0};
    assert_ok(run_job(NULL, (pcf_sync_options){.changes = collect_change, .changes_arg = &told}));
    assert_contains(collected(&told), "part 3 updated Category odd>");
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("updates");
    TCase *tests = test_case(suite, "updates");
    tcase_add_test(tests, pages_are_read_only_while_the_file_is_all_there_is);
    tcase_add_test(tests, an_edit_that_is_only_in_the_log_is_seen);
    tcase_add_loop_test(tests, edits_are_seen_before_and_after_a_row_that_has_lost_something, 0, PCF_COUNT(losses));
    tcase_add_test(tests, a_key_that_goes_on_in_another_page_is_known_again);
    tcase_add_test(tests, rows_that_have_waited_are_listed_and_undone);
    tcase_add_test(tests, a_code_is_taken_by_a_row_that_waits);
    tcase_add_test(tests, a_failure_on_the_worker_fails_the_job);
    tcase_add_test(tests, pages_are_written_early_unless_someone_listens_and_can_be_taken_back);
    tcase_add_test(tests, a_reference_that_is_no_id_is_listed_as_it_is);
    return suite;
}
