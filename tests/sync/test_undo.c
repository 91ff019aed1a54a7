/* Which job an undo takes, what history is kept, and what others' work forbids. */
#include <stdlib.h>

#include "imodel/geometry/records.h"
#include "imodel/journal/pack.h"
#include "pcf/inspect.h"
#include "sync/changes.h"
#include "sync/faulty_vfs.h"

static const char nodes[] =
    "  thing: {kind: element, model: Site, dmo: {irEntity: thing, ecElement: {name: Thing, baseClass: "
    "BisCore:PhysicalElement,"
    " properties: {Name: string%s}}}}\n"
    "  feeds: {kind: relationship, source: thing, target: thing, dmo: {irEntity: feeds, fromAttr: a, toAttr: b,"
    " ecRelationship: {name: Feeds, baseClass: BisCore:ElementRefersToElements}}}\n"
    "  note: {kind: aspect, element: thing, dmo: {irEntity: note, elementAttr: thing, ecElementAspect:"
    " {name: Note, baseClass: BisCore:ElementUniqueAspect}}}\n";

/* The second job updates `kept`, deletes `old`, a link and an aspect, and inserts `new`. */
static const char first[] =
    "{'thing': [{'id': 'kept', 'name': 'one'}, {'id': 'idle'}, {'id': 'end'}, {'id': 'old', 'name': 'a secret'}],"
    " 'feeds': [{'id': 1, 'a': 'idle', 'b': 'end'}, {'id': 2, 'a': 'kept', 'b': 'idle'}],"
    " 'note': [{'id': 1, 'thing': 'idle'}, {'id': 2, 'thing': 'kept'}]}";
static const char second[] = "{'thing': [{'id': 'kept', 'name': 'two'}, {'id': 'idle'}, {'id': 'end'}, {'id': 'new'}],"
                             " 'feeds': [{'id': 2, 'a': 'kept', 'b': 'idle'}], 'note': [{'id': 2, 'thing': 'kept'}]}";

static const pcf_undo_options plainly = {0};

static void given_history_of(const char *jobs)
{
    given_nodes(test_format("%sjob: {history: %s}\n", test_format(nodes, ""), jobs));
}

/* Returns the content after the first. */
static const char *given_two_jobs(void)
{
    given_nodes(test_format(nodes, ""));
    pruned(first);
    const char *content = restorable_content(IMODEL);
    pruned(second);
    return content;
}

static void assert_undo_refused(const char *code)
{
    const char *before = fingerprint(IMODEL);
    assert_status(run_undo(NULL, (pcf_undo_options){.job.plan = true}), PCF_ERR_GUARD);
    assert_status(run_undo(NULL, plainly), PCF_ERR_GUARD);
    assert_diag(code);
    ck_assert_str_eq(fingerprint(IMODEL), before);
}

static void rename_kept(int number)
{
    write_json("data.json", test_format("{'thing': [{'id': 'kept', 'name': '%d'}], 'feeds': [], 'note': []}", number));
    assert_ok(run_job(NULL, (pcf_sync_options){0}));
}

START_TEST(each_undo_goes_one_job_further_back)
{
    const char *states[3] = {given_two_jobs(), restorable_content(IMODEL)};
    rename_kept(3);
    states[2] = restorable_content(IMODEL);
    ck_assert_int_eq(run_pcf("unmap", IMODEL, "--loader", "data").exit_code, 0);
    for (int i = 2; i >= 0; i--) {
        assert_ok(run_undo(NULL, plainly));
        ck_assert_str_eq(restorable_content(IMODEL), states[i]);
        assert_sound(IMODEL);
    }
    assert_undo_refused("nothing-to-undo");
    ck_assert_str_eq(sql(IMODEL, "SELECT group_concat(job || '<' || undone) FROM pcf_job_undo"), "5<4,6<3,7<2");
}
END_TEST

START_TEST(no_id_is_given_out_twice)
{
    given_two_jobs();
    long long undone = strtoll(id_of("thing-new"), NULL, 0);
    assert_ok(run_undo(NULL, plainly));
    pruned(second);
    ck_assert_int_gt(strtoll(id_of("thing-new"), NULL, 0), undone);
}
END_TEST

#define NAME "js2" /* The column that the property gets. */
#define ID(key) "(SELECT Id FROM bis_Element WHERE CodeValue = 'thing-" key "')"
#define LINK(a, b)                                                                                                \
    "INSERT INTO bis_ElementRefersToElements(Id, ECClassId, SourceId, TargetId) SELECT 9000, Id, " ID(a) ", " ID( \
        b) " FROM ec_Class WHERE Name = 'Feeds'"
#define NOTE(key)                                                                                                     \
    "INSERT INTO bis_ElementUniqueAspect(Id, ECClassId, ElementId, ElementRelECClassId) SELECT 9000, ECClassId, " ID( \
        key) ", ElementRelECClassId FROM bis_ElementUniqueAspect"

/* What someone does after the second job, and why that forbids its undo; NULL if it does not. */
static const struct {
    const char *edit, *cause;
} edits[] = {
    {"UPDATE bis_GeometricElement3d SET " NAME " = 'Two' WHERE " NAME " = 'two'",
     "has a value for Name that was changed after the job"},
    {"UPDATE bis_Element SET UserLabel = 'mine' WHERE Id = " ID("new"), "thing 'new'"},
    {"PRAGMA foreign_keys = ON; DELETE FROM bis_ElementRefersToElements; DELETE FROM bis_Element WHERE Id = " ID(
         "kept"),
     "was deleted after the job"},
    {"PRAGMA foreign_keys = ON; DELETE FROM bis_Element WHERE Id = " ID("end"), "that no longer exists"},
    {"UPDATE bis_Element SET CodeValue = 'THING-OLD' WHERE Id = " ID("idle"),
     "cannot be restored, because something else now has the same code, GUID or relationship"},
    {"UPDATE bis_Element SET ParentId = " ID("new") " WHERE Id = " ID("idle"),
     "through its Parent, which would be removed"},
    {LINK("end", "new"), "which would be removed"},
    {NOTE("new"), "through its Element, which would be removed"},
    {LINK("idle", "end"), "0x2328 has replaced it"},
    {NOTE("idle"), "0x2328 has replaced it"},
    {"UPDATE ec_PropertyMap SET ColumnId = ColumnId + 1 WHERE PropertyPathId = (SELECT max(Id) FROM ec_PropertyPath "
     "WHERE AccessString = 'Name')",
     "a later schema change"},
    {"UPDATE bis_Element SET JsonProperties = '{\"mine\":1}' WHERE Id = " ID("kept"), NULL},
    {LINK("end", "kept"), NULL},
};

START_TEST(a_moved_link_that_has_been_deleted_is_called_a_link)
{
    given_nodes(test_format(nodes, ""));
    synced("{'thing': [{'id': 'x', 'name': 'n'}, {'id': 'y'}], 'feeds': [{'id': 1, 'a': 'x', 'b': 'y'}], 'note': []}");
    synced("{'thing': [{'id': 'x', 'name': 'n'}, {'id': 'y'}], 'feeds': [{'id': 1, 'a': 'y', 'b': 'x'}], 'note': []}");
    sql(IMODEL, "DELETE FROM bis_ElementRefersToElements");
    assert_undo_refused("undo-conflict");
    assert_contains(diag_text(), "cannot be undone: link 0x");
}
END_TEST

/* Store the one short stream as a single Snappy literal: other bytes for the same content. */
static void repack_stream(void)
{
    enum { LONG_LITERAL = 61 << 2, HEAD_SIZE = 7 };
    pcf_buf blob = {0};
    pcf_buf plain = {0};
    const char *hex = sql(IMODEL, "SELECT hex(GeometryStream) FROM bis_GeometricElement3d");
    for (; *hex; hex += 2)
        pcf_buf_putc(&blob, (char)strtol(test_format("%.2s", hex), NULL, 16));
    const pcf_value stored = pcf_bytes(PCF_BLOB, blob.data, blob.size);
    pcf_stream_unpack(&plain, &stored, SIZE_MAX);
    size_t size = plain.size;
    ck_assert(size >= 128 && size + HEAD_SIZE < 256);
    const char *packed = test_format("%02zx00%02zx01%02x%02zx00", size + HEAD_SIZE, size, LONG_LITERAL, size - 1);
    for (size_t i = 0; i < size; i++)
        packed = test_format("%s%02x", packed, (unsigned char)plain.data[i]);
    sql(IMODEL, "UPDATE bis_GeometricElement3d SET GeometryStream = x'%s'", packed);
    pcf_buf_free(&blob);
    pcf_buf_free(&plain);
}

START_TEST(geometry_that_is_only_packed_anew_has_not_changed)
{
    static const char stream[] = "SELECT hex(GeometryStream) FROM bis_GeometricElement3d";
    given_nodes("  ball: {kind: element, model: Site, dmo: {irEntity: ball, ecElement: Generic:PhysicalObject,"
                " props: {UserLabel: name}, placement: {x: 0, y: 0}, geometry: [{sphere: {radius: r}}]}}\n");
    synced("{'ball': [{'id': 1, 'name': 'a', 'r': 1}]}");
    const char *small = sql(IMODEL, stream);
    synced("{'ball': [{'id': 1, 'name': 'a', 'r': 2}]}");
    repack_stream();
    ck_assert_str_eq(synced("{'ball': [{'id': 1, 'name': 'a', 'r': 2}]}"), "unchanged 1");
    write_json("data.json", "{'ball': [{'id': 1, 'name': 'b', 'r': 2}]}");
    const char *lines = run_pcf("plan", "job.yaml", IMODEL, "-q", "--changes", "-").out;
    assert_contains(lines, "UserLabel,a,b");
    ck_assert_ptr_null(strstr(lines, "geometry"));
    assert_ok(run_undo(NULL, plainly));
    ck_assert_str_eq(sql(IMODEL, stream), small);
}
END_TEST

START_TEST(what_others_have_done_since_is_never_lost)
{
    static const char theirs[] =
        "SELECT group_concat(JsonProperties), (SELECT count(*) FROM bis_ElementRefersToElements WHERE Id = 9000) FROM "
        "bis_Element WHERE CodeValue LIKE 'thing-%%'";
    given_two_jobs();
    sql(IMODEL, "%s", edits[_i].edit);
    if (edits[_i].cause) {
        assert_undo_refused("undo-conflict");
        assert_contains(diag_text(), edits[_i].cause);
        return;
    }
    const char *before = sql(IMODEL, theirs);
    assert_ok(run_undo(NULL, plainly));
    ck_assert_str_eq(ask("SELECT Name FROM t.Thing WHERE Name IS NOT NULL ORDER BY 1"), "a secret one");
    ck_assert_str_eq(sql(IMODEL, theirs), before);
    ck_assert_str_ne(before, "|0");
}
END_TEST

/* So many that they need an overflow table. */
START_TEST(properties_that_were_added_stay)
{
    const char *more = "";
    given_two_jobs();
    for (int i = 0; i < 40; i++)
        more = test_format("%s, P%d: int", more, i);
    const char *values = "";
    for (int i = 0; i < 40; i++)
        values = test_format("%s, 'p%d': %d", values, i, i);
    given_nodes(test_format(nodes, more));
    synced(test_format("{'thing': [{'id': 'kept', 'name': 'two'%s}], 'feeds': [], 'note': []}", values));
    ck_assert_str_eq(ask("SELECT max(P39) FROM t.Thing"), "39");
    assert_ok(run_undo(NULL, plainly));
    assert_ok(run_undo(NULL, plainly));
    assert_sound(IMODEL);
    ck_assert_str_eq(ask("SELECT UserLabel, Name, P39 FROM t.Thing ORDER BY 1"),
                     "end|| idle|| kept|one| old|a secret|");
    ck_assert_str_eq(
        sql(IMODEL, "SELECT group_concat(ElementId) FROM bis_GeometricElement3d_Overflow"),
        sql(IMODEL, "SELECT group_concat(ElementId) FROM (SELECT ElementId FROM bis_GeometricElement3d NOT INDEXED)"));
}
END_TEST

START_TEST(only_the_last_jobs_are_kept)
{
    given_history_of("2");
    for (int i = 1; i <= 5; i++)
        rename_kept(i);
    ck_assert_str_eq(logged_changes(4), "thing kept updated Name 3>4\n");
    assert_status(pcf_log_changes(IMODEL, 3, collect_change, NULL, diags), PCF_ERR_USAGE);
    assert_diag("no-history");
    assert_ok(run_undo(NULL, plainly));
    assert_ok(run_undo(NULL, plainly));
    ck_assert_str_eq(logged_changes(7), "thing kept updated Name 4>3\n");
    assert_undo_refused("nothing-to-undo");
    assert_contains(diag_text(), "'job.history'");
}
END_TEST

static bool file_holds(const char *text)
{
    size_t size = 0;
    const char *bytes = read_file(IMODEL, &size);
    return memmem(bytes, size, text, strlen(text)) != NULL;
}

START_TEST(a_history_of_none_erases_what_was_deleted)
{
    given_two_jobs();
    ck_assert(file_holds("a secret"));
    given_history_of("0");
    ck_assert_str_eq(pruned(second), "unchanged 6");
    ck_assert(!file_holds("a secret"));
    ck_assert_int_eq(run_pcf("unmap", IMODEL, "--loader", "data").exit_code, 0);
    ck_assert(!file_holds("thing-kept"));
    assert_undo_refused("nothing-to-undo");
}
END_TEST

static const char *const damages[] = {
    "UPDATE pcf_history SET data = substr(data, 1, length(data) - 1) WHERE part = 'deltas'",
    "UPDATE pcf_history SET data = 'text' WHERE part = 'changes'",
    "DELETE FROM pcf_history WHERE part = 'deltas' AND sequence = 1",
    "DELETE FROM pcf_history WHERE part = 'deltas' AND sequence = 2",
};

START_TEST(a_damaged_history_undoes_nothing)
{
    given_two_jobs();
    sql(IMODEL, "%s", damages[_i]);
    const char *before = restorable_content(IMODEL);
    assert_status(run_undo(NULL, plainly), PCF_ERR_IMODEL);
    assert_diag("imodel-damaged");
    ck_assert_str_eq(restorable_content(IMODEL), before);
}
END_TEST

START_TEST(an_undo_is_all_or_nothing)
{
    const char *undone = given_two_jobs();
    const char *done = restorable_content(IMODEL);
    int failures = 0;
    copy_file(IMODEL, "start.bim");
    for (int call = 0;; call += is_soak() ? 1 : 11) {
        copy_file("start.bim", IMODEL);
        fault_arm(FAULT_ONCE, call);
        pcf_status status = run_undo(NULL, plainly);
        if (!fault_disarm())
            break;
        bool is_logged = strcmp(sql(IMODEL, "SELECT count(*) FROM pcf_job"), "3") == 0;
        ck_assert(is_logged || status == PCF_ERR_IO);
        ck_assert_str_eq(restorable_content(IMODEL), is_logged ? undone : done);
        failures += status != PCF_OK;
    }
    ck_assert_int_gt(failures, 3);
}
END_TEST

/* These bytes are stored in iModels. */
START_TEST(packed_values_have_one_form_and_a_cut_one_is_refused)
{
    static const char form[] = "\6\1\3\0\1\x80\1\2\0\0\0\0\0\0\xf8\x3f\3\2ab\0\4\1\xff";
    const pcf_value values[] = {pcf_int(-2),   pcf_null(),     pcf_int(64),
                                pcf_real(1.5), pcf_text("ab"), pcf_bytes(PCF_BLOB, "\xff", 1),
                                pcf_null()};
    pcf_value read[PCF_COUNT(values)];
    pcf_buf packed = {0};
    pcf_pack(&packed, values, PCF_COUNT(values));
    ck_assert_uint_eq(packed.size, sizeof form);
    ck_assert_mem_eq(packed.data, form, sizeof form);
    for (size_t size = 0; size <= sizeof form; size++) {
        pcf_value bytes = pcf_bytes(PCF_BLOB, form, size);
        ck_assert_int_eq(pcf_unpack(read, PCF_COUNT(read), &bytes), size == sizeof form);
    }
    for (size_t i = 0; i < PCF_COUNT(values); i++)
        ck_assert(pcf_value_same(&read[i], &values[i]));
    pcf_buf_free(&packed);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("undo");
    TCase *tcase = test_case(suite, "undo");
    tcase_add_test(tcase, each_undo_goes_one_job_further_back);
    tcase_add_test(tcase, no_id_is_given_out_twice);
    tcase_add_test(tcase, a_moved_link_that_has_been_deleted_is_called_a_link);
    tcase_add_test(tcase, geometry_that_is_only_packed_anew_has_not_changed);
    tcase_add_loop_test(tcase, what_others_have_done_since_is_never_lost, 0, PCF_COUNT(edits));
    tcase_add_test(tcase, properties_that_were_added_stay);
    tcase_add_test(tcase, only_the_last_jobs_are_kept);
    tcase_add_test(tcase, a_history_of_none_erases_what_was_deleted);
    tcase_add_loop_test(tcase, a_damaged_history_undoes_nothing, 0, PCF_COUNT(damages));
    tcase_add_test(tcase, an_undo_is_all_or_nothing);
    tcase_add_test(tcase, packed_values_have_one_form_and_a_cut_one_is_refused);
    return suite;
}
