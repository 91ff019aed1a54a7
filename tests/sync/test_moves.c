/* Rows that change places lose nothing: one that cannot move keeps what it had. */
#include "sync/changes.h"

#define THINGS(more) "  thing: {kind: element, model: Site, dmo: {irEntity: thing, ecElement: c.Thing" more "}}\n"
#define SCHEMAS "schemas: [Chain.ecschema.xml]\n"
#define ASPECTS                                                                                                      \
    "  pair: {kind: aspect, element: thing, dmo: {irEntity: pair, elementAttr: at, onBadRow: skip, ecElementAspect:" \
    " {name: Note, baseClass: BisCore:ElementUniqueAspect, properties: {Text: string}}}}\n"
#define LINKS(bound)                                                                                               \
    "  pair: {kind: relationship, source: thing, target: thing, dmo: {irEntity: pair, fromAttr: at, toAttr: text," \
    " onBadRow: skip, ecRelationship: {name: Feeds, baseClass: BisCore:ElementRefersToElements" bound "}}}\n"
#define VALUES(holder, target)                                                                           \
    "  pair: {kind: relatedElement, source: thing, target: thing, dmo: {irEntity: pair, toAttr: " holder \
    ", fromAttr: " target ", onBadRow: skip, ecProperty: Next, ecRelationship: c.Precedes}}\n"
#define LABEL(id) "(SELECT n.UserLabel FROM bis.Element n WHERE n.ECInstanceId = " id ")"
#define PAIRS(at, text, from) "SELECT " at " || " text " FROM " from " ORDER BY 1"

static const char notes[] = PAIRS(LABEL("a.Element.Id"), "a.Text", "t.Note a");
static const char links[] = PAIRS(LABEL("l.SourceECInstanceId"), LABEL("l.TargetECInstanceId"), "t.Feeds l");
static const char values[] = PAIRS("e.UserLabel", LABEL("e.Next.Id"), "c.Thing e WHERE e.Next.Id IS NOT NULL");
static const char values_by_target[] =
    PAIRS(LABEL("e.Next.Id"), "e.UserLabel", "c.Thing e WHERE e.Next.Id IS NOT NULL");
static const char records[] = "SELECT key, r.id, source_aspect, job FROM pcf_row r JOIN pcf_origin o ON o.id = origin"
                              " WHERE kind <> 'element' ORDER BY 1";

/* A Thing has at most one Next, and is the Next of at most one. */
static void given_things_and(const char *nodes)
{
    write_file("Chain.ecschema.xml",
               "<ECSchema schemaName='Chain' alias='c' version='01.00.00' "
               "xmlns='http://www.bentley.com/schemas/Bentley.ECXML.3.2'>"
               "<ECSchemaReference name='BisCore' version='01.00.00' alias='bis'/>"
               "<ECEntityClass typeName='Thing'><BaseClass>bis:PhysicalElement</BaseClass>"
               "<ECNavigationProperty propertyName='Next' relationshipName='Precedes' direction='forward'/>"
               "</ECEntityClass><ECEntityClass typeName='Special'><BaseClass>Thing</BaseClass></ECEntityClass>"
               "<ECRelationshipClass typeName='Precedes' modifier='Sealed' strengthDirection='Backward'>"
               "<Source multiplicity='(0..1)' roleLabel='precedes' polymorphic='true'><Class class='Thing'/></Source>"
               "<Target multiplicity='(0..1)' roleLabel='follows' polymorphic='true'><Class class='Thing'/></Target>"
               "</ECRelationshipClass></ECSchema>");
    given_nodes(test_format("%s" SCHEMAS, nodes));
}

/* A source with eight things, and a row for each word such as `1ax`: its key, its `at` and its `text`. */
static const char *with(const char *words)
{
    const char *rows = "";
    for (size_t i = 0; i < strlen(words); i += 4)
        rows = test_format("%s%s{'id': '%c', 'at': '%c', 'text': '%c'}", rows, i ? ", " : "", words[i], words[i + 1],
                           words[i + 2]);
    return test_format("{'thing': [{'id': 'a'}, {'id': 'b'}, {'id': 'c'}, {'id': 'd'}, {'id': 'w'}, {'id': 'x'},"
                       " {'id': 'y'}, {'id': 'z'}], 'pair': [%s]}",
                       rows);
}

/* In each, only one row may have a given `at`. */
static const struct {
    const char *nodes, *query, *code;
} kinds[] = {
    {THINGS("") ASPECTS, notes, "place-taken"},
    {THINGS("") LINKS(", target: {multiplicity: (0..1)}"), links, "too-many-related"},
    {THINGS("") VALUES("at", "text"), values, "place-taken"},
    {THINGS("") VALUES("text", "at"), values_by_target, "too-many-related"},
};

static const struct {
    const char *rows, *summary, *result;
} moves[] = {
    {"1ax 2ay 3cz", "unchanged 10, skipped 1", "ax by cz"},
    {"1bx 2cy 3cz", "unchanged 9, skipped 2", "ax by cz"},
    {"3cz 2cy 1bx", "unchanged 9, skipped 2", "ax by cz"},
    {"4bw 1ax 2cy 3cz", "unchanged 10, skipped 2", "ax by cz"},
    {"1bx 2cy 3dz", "updated 3, unchanged 8", "bx cy dz"},
    {"1bx 2cy 3az", "updated 3, unchanged 8", "az bx cy"},
    {"1bx 2ay 3az", "updated 2, unchanged 8, skipped 1", "ay bx cz"},
    {"3bz 1dx 2dy", "updated 1, unchanged 8, skipped 2", "by cz dx"},
};

START_TEST(a_row_that_cannot_move_keeps_what_it_had)
{
    const size_t move = _i % PCF_COUNT(moves);
    const size_t kind = (_i / PCF_COUNT(moves) + move) % PCF_COUNT(kinds);
    given_things_and(kinds[kind].nodes);
    synced(with("1ax 2by 3cz"));
    const char *before = sql(IMODEL, "%s", records);
    ck_assert_str_eq((move % 2 ? pruned : synced)(with(moves[move].rows)), moves[move].summary);
    if (strstr(moves[move].summary, "skipped"))
        assert_diag(kinds[kind].code);
    ck_assert_str_eq(ask(kinds[kind].query), moves[move].result);
    if (!strstr(moves[move].summary, "updated"))
        ck_assert_str_eq(sql(IMODEL, "%s", records), before);
}
END_TEST

START_TEST(a_link_that_is_left_behind_is_stale_until_it_is_pruned)
{
    given_things_and(THINGS("") LINKS(""));
    synced(with("1ax 2by 3cz"));
    ck_assert_str_eq(synced(with("3by 1ax 2ax")), "updated 2, unchanged 9, stale 2");
    ck_assert_str_eq(ask(links), "ax by cz");
    ck_assert_str_eq(pruned(with("3by 1ax 2ax")), "unchanged 11, deleted 1");
    ck_assert_str_eq(pruned(with("3ax 1ax 2ax")), "updated 1, unchanged 10, deleted 1");
    ck_assert_str_eq(ask(links), "ax");
}
END_TEST

START_TEST(a_link_that_is_left_behind_counts_toward_a_bound)
{
    given_things_and(kinds[1].nodes);
    synced(with("1ax 2by 3cz"));
    ck_assert_str_eq(synced(with("3bz 1ax 2ax")), "updated 1, unchanged 9, stale 1, skipped 1");
    assert_contains(diag_text(), "use --enable-delete to delete the stale links, because they also count");
    ck_assert_str_eq(pruned(with("3bz 1ax 2ax")), "updated 1, unchanged 10, deleted 1");
    synced(with("3bz 1ax 2ax 4aw"));
    assert_diag("too-many-related");
    ck_assert_ptr_null(strstr(diag_text(), "--enable-delete"));
}
END_TEST

START_TEST(an_aspect_that_is_left_behind_is_stale_until_it_is_pruned)
{
    given_things_and(THINGS("") ASPECTS);
    synced(with("1ax 2by"));
    ck_assert_str_eq(synced(with("1bx")), "updated 1, unchanged 8, stale 1");
    assert_contains(diag_text(), "overwrites the Note from the stale row '2' of node 'pair', and is counted");
    ck_assert_str_eq(ask(notes), "ax bx");
    ck_assert_str_eq(pruned(with("1bx")), "unchanged 9, deleted 1");
    ck_assert_str_eq(ask("SELECT " LABEL("a.Element.Id") " FROM bis.ExternalSourceAspect a WHERE Kind = 'pair'"), "b");
}
END_TEST

START_TEST(new_rows_may_swap_the_values_of_stale_ones)
{
    given_things_and(kinds[2].nodes);
    synced(with("1ax 2by 3cz"));
    ck_assert_str_eq(synced(with("4ay 5bx 3cz")), "updated 2, unchanged 9");
    assert_diag("overwritten-stale");
    ck_assert_str_eq(synced(with("6bz 7ax 3cz")), "unchanged 9, stale 2, skipped 2");
    ck_assert_str_eq(ask(values), "ay bx cz");
}
END_TEST

/* As after a takeover, the elements have values that no row stands for. */
START_TEST(a_first_job_may_swap_one_to_one_values)
{
    given_things_and(kinds[2].nodes);
    synced(with("1ax 2by"));
    sql(IMODEL, "DELETE FROM pcf_row; DELETE FROM pcf_origin; DELETE FROM pcf_subject");
    const char *before = restorable_content(IMODEL);
    ck_assert_str_eq(synced(with("1ay 2bx")), "updated 2, unchanged 8");
    ck_assert_str_eq(diag_text(), "");
    ck_assert_str_eq(ask(values), "ay bx");
    assert_undone_to(before);
    ck_assert_str_eq(ask(values), "ax by");
}
END_TEST

#define CLASSES(other)                                                              \
    THINGS(", where: id <> 'a'")                                                    \
    "  other: {kind: element, model: Site, dmo: {irEntity: thing, where: id = 'a'," \
    " ecElement: " other "}}\n" VALUES("at", "text")

static const char *const after_reclass[] = {"1ax 2by", "2by"};

START_TEST(a_change_of_class_keeps_a_value_or_counts_it)
{
    const char *summary = NULL;
    given_things_and(kinds[2].nodes);
    synced(with("1ax 2by"));
    const char *as_thing = restorable_content(IMODEL);
    given_things_and(CLASSES("c.Special"));
    ck_assert_str_eq(synced(with("1ax 2by")), "updated 1, unchanged 9");
    ck_assert_str_eq(ask(values), "ax by");

    const char *as_special = restorable_content(IMODEL);
    given_things_and(CLASSES("Generic:PhysicalObject"));
    write_json("data.json", with(after_reclass[_i]));
    assert_status(run_job(&summary, (pcf_sync_options){0}), PCF_ERR_SOURCE);
    assert_contains(diag_text(), "has no property for the value of its Next");
    ck_assert_str_eq(ask(values), "ax by");
    assert_contains(pruned(with(after_reclass[_i])), "updated 1, unchanged 8, deleted 1");
    ck_assert_str_eq(ask(values), "by");

    assert_undone_to(as_special);
    ck_assert_str_eq(ask(values), "ax by");
    assert_undone_to(as_thing);
}
END_TEST

START_TEST(a_row_that_gave_way_to_a_blocked_one_moves_after_all)
{
    given_things_and(kinds[2].nodes);
    synced(with("1ax 2by 3cz 4wa"));
    const char *const orders[] = {"1dz 2dy 3cz 4wb", "3cz 4wb 2dy 1dz", "4wb 1dz 3cz 2dy"};
    ck_assert_str_eq(synced(with(orders[_i])), "updated 2, unchanged 9, skipped 1");
    ck_assert_str_eq(ask(values), "ax cz dy wb");
    ck_assert_str_eq(synced(with("1wc 2bc 3cz 4wb")), "updated 1, unchanged 10, skipped 1");
}
END_TEST

START_TEST(a_row_may_share_a_value_that_had_to_stay)
{
    given_things_and(kinds[2].nodes);
    synced(with("2bd 3wx 4ca 5ab"));
    ck_assert_str_eq(synced(with("3ba 2ca 4cb 5ab")), "updated 1, unchanged 9, skipped 2");
    ck_assert_str_eq(ask(values), "ab ca wx");
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("moves");
    TCase *tcase = test_case(suite, "moves");
    tcase_add_loop_test(tcase, a_row_that_cannot_move_keeps_what_it_had, 0,
                        (is_soak() ? PCF_COUNT(kinds) : 1) * PCF_COUNT(moves));
    tcase_add_test(tcase, a_link_that_is_left_behind_is_stale_until_it_is_pruned);
    tcase_add_test(tcase, a_link_that_is_left_behind_counts_toward_a_bound);
    tcase_add_test(tcase, an_aspect_that_is_left_behind_is_stale_until_it_is_pruned);
    tcase_add_test(tcase, new_rows_may_swap_the_values_of_stale_ones);
    tcase_add_test(tcase, a_first_job_may_swap_one_to_one_values);
    tcase_add_loop_test(tcase, a_change_of_class_keeps_a_value_or_counts_it, 0, PCF_COUNT(after_reclass));
    tcase_add_loop_test(tcase, a_row_that_gave_way_to_a_blocked_one_moves_after_all, 0, 3);
    tcase_add_test(tcase, a_row_may_share_a_value_that_had_to_stay);
    return suite;
}
