/* Keys that differ only in letter case, and keys whose spelling has changed. */
#include "sync/changes.h"

#define SENSITIVE "    entities: {thing: {keyCase: sensitive}}\n"
#define KEYLESS_LINKS(thing) "    entities: {thing: {" thing "}, feeds: {primaryKey: []}}\n"

static const char things[] =
    "  thing: {kind: element, model: Site, dmo: {irEntity: thing, ecElement: Generic:PhysicalObject}}\n";
static const char labelled[] =
    "  thing: {kind: element, model: Site, dmo: {irEntity: thing, ecElement: Generic:PhysicalObject,"
    " props: {UserLabel: name, CodeValue: name}}}\n";
static const char links[] =
    "  feeds: {kind: relationship, source: thing, target: thing, dmo: {irEntity: feeds, fromAttr: a, toAttr: b,"
    " ecRelationship: {name: Feeds, baseClass: BisCore:ElementRefersToElements}}}\n";
static const char identities[] =
    "SELECT ECInstanceId, FederationGuid, CodeValue FROM generic.PhysicalObject ORDER BY 1";
static const char labels[] = "SELECT UserLabel FROM generic.PhysicalObject ORDER BY ECInstanceId";
static const char ends[] =
    "SELECT s.UserLabel || '>' || t.UserLabel FROM t.Feeds f JOIN bis.Element s ON s.ECInstanceId = "
    "f.SourceECInstanceId JOIN bis.Element t ON t.ECInstanceId = f.TargetECInstanceId ORDER BY f.ECInstanceId";

START_TEST(the_hint_for_keys_that_differ_in_case_leads_to_every_row)
{
    static const char source[] = "{'thing': [{'id': 'Ab'}, {'id': 'aB'}, {'id': 'ab'}]}";
    given_nodes(things);
    refused(source, PCF_ERR_SOURCE, "duplicate-key");
    assert_contains(diag_text(), "keyCase: sensitive");
    ck_assert_ptr_null(strstr(diag_text(), "first or last"));
    given_loader_and_nodes(SENSITIVE, things);
    ck_assert_str_eq(synced(source), "inserted 3");
    ck_assert_str_eq(ask(labels), "Ab aB ab");
    ck_assert_str_eq(
        ask("SELECT count(DISTINCT FederationGuid), count(DISTINCT lower(CodeValue)) FROM generic.PhysicalObject"),
        "3|3");
    refused("{'thing': [{'id': 'Ab'}, {'id': 'Ab'}]}", PCF_ERR_SOURCE, "duplicate-key");

    const char *before = ask(identities);
    ck_assert_str_eq(pruned("{'thing': [{'id': 'ab'}, {'id': 'aB'}]}"), "unchanged 2, deleted 1");
    assert_contains(before, ask(identities));
    ck_assert_str_eq(pruned("{'thing': [{'id': 'ab'}, {'id': 'AB'}]}"), "inserted 1, unchanged 1, deleted 1");
}
END_TEST

/* Enough rows for a bulk load, in which no index guards guids and codes. */
START_TEST(twins_are_told_apart_in_a_bulk_load)
{
    pcf_buf rows = {0};
    for (int i = 0; i < 2000; i++)
        pcf_buf_printf(&rows, "{'id': 'k%d'},", i);
    given_loader_and_nodes(SENSITIVE, things);
    ck_assert_str_eq(synced(test_format("{'thing': [%s {'id': 'K7'}]}", collected(&rows))), "inserted 2001");
}
END_TEST

START_TEST(turning_it_on_keeps_every_id)
{
    static const char source[] =
        "{'thing': [{'id': 'aB', 'name': 'twin'}, {'id': 'Ab', 'name': 'kept'}, {'id': 'CD', 'name': 'drifted'}]}";
    given_loader_and_nodes("    entities: {thing: {duplicates: last}}\n", labelled);
    synced("{'thing': [{'id': 'Ab', 'name': 'kept'}, {'id': 'cd', 'name': 'drifted'}]}");
    synced(source);
    assert_contains(diag_text(), "keyCase: sensitive");
    const char *before = ask(identities);
    const char *content = restorable_content(IMODEL);
    given_loader_and_nodes(SENSITIVE, labelled);
    ck_assert_str_eq(pruned(source), "inserted 1, unchanged 2");
    assert_contains(ask(identities), before);
    ck_assert_str_eq(ask(labels), "kept drifted twin");
    assert_ok(run_undo(NULL, (pcf_undo_options){0}));
    ck_assert_str_eq(restorable_content(IMODEL), content);
}
END_TEST

START_TEST(turning_it_off_leaves_a_twin_stale)
{
    given_loader_and_nodes(SENSITIVE, labelled);
    synced("{'thing': [{'id': 'Ab', 'name': 'one'}, {'id': 'aB', 'name': 'two'}]}");
    given_nodes(labelled);
    ck_assert_str_eq(synced("{'thing': [{'id': 'Ab', 'name': 'one'}]}"), "unchanged 1, stale 1");
    ck_assert_str_eq(pruned("{'thing': [{'id': 'Ab', 'name': 'one'}]}"), "unchanged 1, deleted 1");
}
END_TEST

START_TEST(references_and_links_follow_the_case_of_their_ends)
{
    static const char source[] = "{'thing': [{'id': 'Ab'}, {'id': 'aB'}, {'id': 'c'}], 'feeds': [{'a': 'Ab', 'b': "
                                 "'c'}, {'a': 'aB', 'b': '%s'}]}";
    given_loader_and_nodes(KEYLESS_LINKS("keyCase: sensitive"), test_format("%s%s", things, links));
    synced(test_format(source, "c"));
    ck_assert_str_eq(ask(ends), "Ab>c aB>c");
    refused(test_format(source, "C"), PCF_ERR_SOURCE, "dangling-reference");
    ck_assert_int_eq(run_pcf("unmap", IMODEL, "--loader", "data").exit_code, 0);
    ck_assert_str_eq(ask(labels), "");
}
END_TEST

static const struct {
    const char *stored, *cell, *key;
} respellings[] = {
    {"=\"0012\"", "'0012'", "0012"},
    {"1e+19", "1e19", "10000000000000000000"},
    {"-1.25e+20", "-1.25e20", "-125000000000000000000"},
    {"159001810629456992", "1.59001810629457e17", "159001810629457000"},
    {"S1.0e+15-1.5e+17", "'S1000000000000000-150000000000000000'", "S1000000000000000-150000000000000000"},
};

/* What release 1.0 stored is had by editing the keys. */
START_TEST(a_row_under_its_old_spelling_keeps_its_id)
{
    const char *cell = respellings[_i].cell;
    const char *source =
        test_format("{'thing': [{'id': %s}, {'id': 'c'}], 'feeds': [{'a': %s, 'b': 'c'}]}", cell, cell);
    given_loader_and_nodes(KEYLESS_LINKS(""), test_format("%s%s", things, links));
    synced(source);
    ck_assert_str_eq(ask(labels), test_format("%s c", respellings[_i].key));
    const char *before = restorable_content(IMODEL);
    sql(IMODEL, "UPDATE pcf_row SET key = replace(key, '%s', '%s')", respellings[_i].key, respellings[_i].stored);
    ck_assert_str_ne(restorable_content(IMODEL), before);
    ck_assert_str_eq(pruned(source), "unchanged 3");
    ck_assert_str_eq(sql(IMODEL, "SELECT group_concat(key, ' ') FROM pcf_row"),
                     test_format("%s c %s|c", respellings[_i].key, respellings[_i].key));
}
END_TEST

START_TEST(a_key_that_really_has_the_old_spelling_stays_its_own)
{
    given_nodes(things);
    synced("{'thing': [{'id': '1e+19'}]}");
    ck_assert_str_eq(pruned("{'thing': [{'id': '10000000000000000000'}, {'id': '1e+19'}]}"), "inserted 1, unchanged 1");
    ck_assert_str_eq(ask(labels), "1e+19 10000000000000000000");
}
END_TEST

START_TEST(a_whole_number_reaches_a_string_with_all_its_digits)
{
    given_nodes(labelled);
    synced(
        "{'thing': [{'id': 1, 'name': 1.59001810629457e17}, {'id': 2, 'name': -2.5e30}, {'id': 3, 'name': 1.5e-30}]}");
    ck_assert_str_eq(ask(labels), "159001810629457000 -2500000000000000000000000000000 1.5e-30");
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("keys");
    TCase *tcase = test_case(suite, "keys");
    tcase_add_test(tcase, the_hint_for_keys_that_differ_in_case_leads_to_every_row);
    tcase_add_test(tcase, twins_are_told_apart_in_a_bulk_load);
    tcase_add_test(tcase, turning_it_on_keeps_every_id);
    tcase_add_test(tcase, turning_it_off_leaves_a_twin_stale);
    tcase_add_test(tcase, references_and_links_follow_the_case_of_their_ends);
    tcase_add_loop_test(tcase, a_row_under_its_old_spelling_keeps_its_id, 0, PCF_COUNT(respellings));
    tcase_add_test(tcase, a_key_that_really_has_the_old_spelling_stays_its_own);
    tcase_add_test(tcase, a_whole_number_reaches_a_string_with_all_its_digits);
    return suite;
}
