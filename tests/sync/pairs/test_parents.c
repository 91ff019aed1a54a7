/* A table of pairs that gives elements their parents. */
#include <stdlib.h>

#include "sync/changes.h"

#define PARTS "  part: {kind: element, model: Site, dmo: {irEntity: part, ecElement: Generic:PhysicalObject}}\n"
#define OWN_PARENTS                                                                            \
    "  part: {kind: element, model: Site, parent: part, dmo: {irEntity: part, parentAttr: in," \
    " ecElement: Generic:PhysicalObject}}\n"
#define HOLDS(source, more)                                                                                      \
    "  holds: {kind: relatedElement, source: " source ", target: part, dmo: {irEntity: holds, fromAttr: whole, " \
    "toAttr: piece, ecProperty: PARENT" more "}}\n"
#define FLOORS                                                                                               \
    "  floor: {kind: modeledElement, model: Site, modelClass: BisCore:PhysicalModel, dmo: {irEntity: floor," \
    " ecElement: {name: Floor, baseClass: BisCore:PhysicalElement}}}\n"
#define ON_FLOORS(key)                                                                              \
    "  " key ": {kind: element, parent: floor, dmo: {irEntity: " key ", parentAttr: in, ecElement:" \
    " Generic:PhysicalObject}}\n"
#define SKIPS ", onBadRow: skip"

/* A row for each word, such as `1ab`, whose letters are the values of `names`. A `-` is an empty one. */
static const char *rows(const char *words, const char *const *names, size_t count)
{
    const char *text = "";
    for (size_t i = 0; i < strlen(words); i += count + 1) {
        text = test_format("%s%s{", text, i ? ", " : "");
        for (size_t j = 0; j < count; j++)
            text = test_format("%s%s'%s': '%.*s'", text, j ? ", " : "", names[j], words[i + j] != '-', words + i + j);
        text = test_format("%s}", text);
    }
    return text;
}

/* A part or a rack is its key and its `in`. A pair is its key, the parent and the child. */
static const char *with_racks(const char *racks, const char *parts, const char *pairs)
{
    static const char *const element[] = {"id", "in"};
    static const char *const pair[] = {"id", "whole", "piece"};
    return test_format("{'floor': [{'id': 'F'}, {'id': 'G'}], 'rack': [%s], 'part': [%s], 'holds': [%s]}",
                       rows(racks, element, 2), rows(parts, element, 2), rows(pairs, pair, 3));
}

static const char *with(const char *parts, const char *pairs)
{
    return with_racks("", parts, pairs);
}

static const char *with_four(const char *pairs)
{
    return with("a- b- c- d-", pairs);
}

/* Each child after its parent. */
static const char *family(void)
{
    return ask("SELECT p.UserLabel || c.UserLabel FROM generic.PhysicalObject c JOIN bis.Element p"
               " ON p.ECInstanceId = c.Parent.Id ORDER BY 1");
}

/* Each element that lies in a floor, after that floor. */
static const char *floors(void)
{
    return ask("SELECT f.UserLabel || c.UserLabel FROM generic.PhysicalObject c JOIN t.Floor f"
               " ON f.ECInstanceId = c.Model.Id AND f.ECInstanceId = c.CodeScope.Id ORDER BY 1");
}

static const char *changes_of_last_job(void)
{
    return logged_changes(strtoll(sql(IMODEL, "SELECT max(id) FROM pcf_job"), NULL, 10));
}

START_TEST(a_parent_follows_its_pair)
{
    given_nodes(PARTS HOLDS("part", ", ecRelationship: {name: Holds}"));
    ck_assert_str_eq(synced(with_four("1ab 2bc")), "inserted 6");
    ck_assert_str_eq(ask("SELECT count(*) FROM t.Holds"), "2");
    const char *first = restorable_content(IMODEL);

    ck_assert_str_eq(synced(with_four("1ba 2dc")), "updated 2, unchanged 4");
    ck_assert_str_eq(family(), "ba dc");
    ck_assert_str_eq(changes_of_last_job(),
                     "holds 1 updated Parent a>\nholds 1 updated Parent >b\nholds 2 updated Parent b>d\n");
    assert_undone_to(first);

    ck_assert_str_eq(synced(with_four("1-b")), "updated 1, unchanged 4, stale 1");
    ck_assert_str_eq(family(), "bc");
    refused(with_four(""), PCF_ERR_GUARD, "empty-entity");
    ck_assert_str_eq(pruned(with_four("3ad")), "inserted 1, unchanged 4, deleted 1");
    ck_assert_str_eq(family(), "ad");

    pcf_result *result = NULL;
    assert_ok(pcf_unmap(&result, &(pcf_unmap_options){.job.imodel = IMODEL, .node = "holds"}, diags));
    ck_assert_str_eq(summary_of(&result->total), "deleted 1");
    pcf_result_free(result);
    ck_assert_str_eq(family(), "");
}
END_TEST

START_TEST(a_child_has_one_parent_and_is_not_its_own_ancestor)
{
    given_nodes(PARTS HOLDS("part", ""));
    synced(with_four("1ab 2bc"));
    refused(with_four("1ab 2bc 3db"), PCF_ERR_SOURCE, "place-taken");
    refused(with_four("1ab 2bc 3dd"), PCF_ERR_SOURCE, "parent-cycle");
    refused(with_four("1ab 2bc 3ca"), PCF_ERR_SOURCE, "parent-cycle");

    given_nodes(PARTS HOLDS("part", SKIPS));
    ck_assert_str_eq(synced(with_four("1cb 2bc 3cd")), "inserted 1, unchanged 5, skipped 1");
    ck_assert_str_eq(family(), "ab bc cd");
    ck_assert_str_eq(synced(with_four("2bc 3cd 4ba")), "unchanged 6, stale 1, skipped 1");
    assert_diag("parent-cycle");
    ck_assert_str_eq(pruned(with_four("2bc 3cd 4ba")), "inserted 1, unchanged 6, deleted 1");
    ck_assert_str_eq(family(), "ba bc cd");
}
END_TEST

START_TEST(a_child_that_is_kept_keeps_its_parent)
{
    given_nodes(PARTS HOLDS("part", ""));
    synced(with_four("1ab 2cd"));
    refused(with("b- c- d-", "1ab 2cd"), PCF_ERR_SOURCE, "dangling-reference");
    given_nodes(PARTS HOLDS("part", SKIPS));
    ck_assert_str_eq(pruned(with("b- c- d-", "1ab 2cd")), "unchanged 4, stale 1, skipped 1");
    assert_diag("kept-element");
    ck_assert_str_eq(family(), "ab cd");
    const char *before = restorable_content(IMODEL);
    ck_assert_str_eq(pruned(with("b- c-", "2cd")), "unchanged 2, deleted 4, skipped 1");
    ck_assert_str_eq(family(), "");
    assert_undone_to(before);
}
END_TEST

START_TEST(an_element_gets_its_parent_in_one_way)
{
    given_nodes(OWN_PARENTS HOLDS("part", ""));
    synced(with("a- ba c- dc", "1bc"));
    ck_assert_str_eq(family(), "ab bc cd");
    refused(with("a- ba c- dc", "1bc 2ad"), PCF_ERR_SOURCE, "place-taken");
    refused(with("a- ba cb dc", "1bc"), PCF_ERR_SOURCE, "place-taken");
    refused(with("ad ba c- dc", "1bc"), PCF_ERR_SOURCE, "parent-cycle");

    ck_assert_str_eq(synced(with("a- ba ca d-", "2bd")), "inserted 1, updated 2, unchanged 2");
    assert_diag("overwritten-stale");
    ck_assert_str_eq(family(), "ab ac bd");
    ck_assert_str_eq(changes_of_last_job(), "part c updated Parent b>a\npart d updated\nholds 2 inserted Parent c>b\n");
}
END_TEST

START_TEST(a_child_follows_its_parent_through_sub_models)
{
    given_nodes(FLOORS ON_FLOORS("rack") OWN_PARENTS HOLDS("rack", ""));
    synced(with_racks("rF sG", "a- ba c-", "1ra 2sc"));
    ck_assert_str_eq(floors(), "Fa Fb Fr Gc Gs");
    const char *first = restorable_content(IMODEL);
    ck_assert_str_eq(synced(with_racks("rG sG", "a- ba c-", "1ra 2sc")), "updated 1, unchanged 8");
    ck_assert_str_eq(floors(), "Ga Gb Gc Gr Gs");
    assert_undone_to(first);
    ck_assert_str_eq(pruned(with_racks("rF sG", "a- ba c-", "2rc")), "updated 1, unchanged 7, deleted 1");
    ck_assert_str_eq(floors(), "Fc Fr Gs");
}
END_TEST

START_TEST(children_that_end_up_in_two_models_may_have_one_code)
{
    given_nodes(FLOORS ON_FLOORS("rack") HOLDS(
        "rack", "") "  part: {kind: element, model: Site, dmo: {irEntity: part, ecElement: Generic:PhysicalObject,"
                    " props: {CodeValue: in}}}\n");
    synced(with_racks("rF sG", "ax bx cx", "1ra 2sb"));
    ck_assert_str_eq(ask("SELECT UserLabel FROM bis.Element WHERE CodeValue = 'x' ORDER BY 1"), "a b c");
    ck_assert_str_eq(floors(), "Fa Fr Gb Gs");
    refused(with_racks("rF sG", "ay bx cx", "1ra 2rb 3rc"), PCF_ERR_SOURCE, "duplicate-code");
    refused(with_racks("rF sG", "ax bx cx dx", "1ra 2sb"), PCF_ERR_SOURCE, "duplicate-code");
}
END_TEST

START_TEST(a_child_whose_row_names_its_model_stays_there)
{
    given_nodes(FLOORS ON_FLOORS("part") HOLDS("part", ""));
    synced(with("aF bF cG", "1ab"));
    refused(with("aF bF cG", "1ab 2ac"), PCF_ERR_SOURCE, "wrong-model");
    ck_assert_ptr_nonnull(strstr(pcf_diags_text(diags, PCF_ERROR), "in model 'floor-F', but the child must stay in"));
    refused(with("aG bF cG", "1ab"), PCF_ERR_SOURCE, "wrong-model");
    refused(with("aF bG cG", "1ab"), PCF_ERR_SOURCE, "wrong-model");
    synced(with("aG bG cG", "1ab 2ac"));
    ck_assert_str_eq(family(), "ab ac");
    ck_assert_str_eq(floors(), "Ga Gb Gc");
}
END_TEST

START_TEST(another_connector_may_give_a_parent_for_a_while)
{
    given_nodes(OWN_PARENTS);
    synced(with("a- ba c- d-", ""));
    copy_file("job.yaml", "owner.yaml");
    write_file("other.yaml",
               "connector: {name: other}\nnodes:\n  list: {kind: loader, path: list.json, defaultPrimaryKey: id}\n"
               "  holds: {kind: relatedElement, dmo: {irEntity: holds, ecProperty: parent, fromAttr: whole,\n"
               "    fromType: ECEntity, toAttr: piece, toType: ECEntity}}\n");
    const char *const c = id_of("part-c");
    const char *const to_d = test_format("{'id': 1, 'whole': %s, 'piece': %s}", c, id_of("part-d"));
    copy_file("other.yaml", "job.yaml");
    write_json("list.json", test_format("{'holds': [{'id': 1, 'whole': %s, 'piece': %s}]}", c, id_of("Site")));
    refused("{}", PCF_ERR_SOURCE, "constraint-class");
    write_json("list.json", test_format("{'holds': [{'id': 1, 'whole': 1, 'piece': %s}]}", c));
    refused("{}", PCF_ERR_SOURCE, "wrong-model");
    write_json("list.json",
               test_format("{'holds': [%s, {'id': 2, 'whole': %s, 'piece': %s}]}", to_d, c, id_of("part-b")));
    ck_assert_str_eq(synced("{}"), "inserted 1, updated 1");
    ck_assert_str_eq(family(), "cb cd");
    write_json("list.json", test_format("{'holds': [%s]}", to_d));
    pruned("{}");
    ck_assert_str_eq(family(), "ab cd");

    copy_file("owner.yaml", "job.yaml");
    ck_assert_str_eq(pruned(with("a- ba c- d-", "")), "unchanged 4");
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("parents");
    TCase *tcase = test_case(suite, "parents");
    tcase_add_test(tcase, a_parent_follows_its_pair);
    tcase_add_test(tcase, a_child_has_one_parent_and_is_not_its_own_ancestor);
    tcase_add_test(tcase, a_child_that_is_kept_keeps_its_parent);
    tcase_add_test(tcase, an_element_gets_its_parent_in_one_way);
    tcase_add_test(tcase, a_child_follows_its_parent_through_sub_models);
    if (is_soak()) {
        tcase_add_test(tcase, children_that_end_up_in_two_models_may_have_one_code);
        tcase_add_test(tcase, a_child_whose_row_names_its_model_stays_there);
        tcase_add_test(tcase, another_connector_may_give_a_parent_for_a_while);
    }
    return suite;
}
