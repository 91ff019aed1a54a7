/* Elements: identity, change, moves and codes. */
#include "sync/changes.h"

#define PUMPS(more)                                                                 \
    "  pump:\n    kind: element\n    model: Site\n    dmo:\n      irEntity: pump\n" \
    "      ecElement: {name: Pump, baseClass: BisCore:PhysicalElement, properties: {Power: int, Note: string}}\n" more

#define PARTS                                                                                                     \
    "  part: {kind: element, model: Site, parent: part, dmo: {irEntity: part, ecElement: Generic:PhysicalObject," \
    " parentAttr: up}}\n"

#define ROOMS_WITH(more)                                                                                          \
    "  room: {kind: modeledElement, model: Site, modelClass: BisCore:PhysicalModel, dmo: {irEntity: room,"        \
    " ecElement: {name: Room, baseClass: BisCore:PhysicalElement}}}\n"                                            \
    "  desk: {kind: element, parent: room, dmo: {irEntity: desk, ecElement: Generic:PhysicalObject, parentAttr: " \
    "room}}\n"                                                                                                    \
    "  lamp: {kind: element, parent: desk, dmo: {irEntity: lamp, ecElement: Generic:PhysicalObject, parentAttr: " \
    "desk" more "}}\n"
#define ROOMS ROOMS_WITH("")

#define CODED                                                                                                         \
    "  tag: {kind: element, model: Site, dmo: {irEntity: tag, ecElement: Generic:PhysicalObject, props: {CodeValue: " \
    "code}}}\n"

static const char parents[] = "SELECT c.UserLabel, p.UserLabel FROM generic.PhysicalObject c LEFT JOIN bis.Element p "
                              "ON p.ECInstanceId = c.Parent.Id ORDER BY 1";

START_TEST(a_row_becomes_an_element_with_pcfs_defaults)
{
    given_nodes(PUMPS(""));
    ck_assert_str_eq(synced("{'pump': [{'id': ' P1 ', 'power': 5, 'note': '007'}]}"), "inserted 1");
    ck_assert_str_eq(ask("SELECT CodeValue, UserLabel, Power, Note, JsonProperties FROM t.Pump"), "pump-P1|P1|5|007|");
    ck_assert_str_eq(ask("SELECT Kind, Identifier FROM bis.ExternalSourceAspect ORDER BY 1"),
                     "DocumentWithBeGuid|data pump|pump-P1");
    ck_assert_str_eq(ask("SELECT CodeValue, Model.Id FROM bis.SpatialCategory"), "pump|0x10");
    ck_assert_str_eq(folder_listing(), "data.json job.yaml out.bim");
}
END_TEST

/* Other iModels are federated by these, so they are part of the stored format. */
START_TEST(the_federation_guid_follows_from_identity_alone)
{
    given_nodes(PUMPS(""));
    synced("{'pump': [{'id': 'other', 'power': 1, 'note': ''}, {'id': 'p1'}]}");
    ck_assert_str_eq(sql(IMODEL, "SELECT hex(FederationGuid) FROM bis_Element WHERE CodeValue = 'pump-P1'"),
                     "3B21F171B50E8C8F9B99F9082156E615");
}
END_TEST

START_TEST(change_is_told_from_the_mapped_result)
{
    given_nodes(PUMPS(""));
    synced("{'pump': [{'id': 1, 'power': 5, 'note': 'a', 'extra': 1}]}");
    const char *id = id_of("pump-1");
    ck_assert_str_eq(synced("{'pump': [{'id': 1.0, 'power': '5', 'note': 'a', 'extra': 2}]}"), "unchanged 1");
    ck_assert_str_eq(synced("{'pump': [{'id': '1', 'power': 6, 'note': ''}]}"), "updated 1");
    ck_assert_str_eq(ask("SELECT Power, Note IS NULL FROM t.Pump"), "6|true");
    given_nodes(PUMPS("      props: {Power: power * 2}\n"));
    ck_assert_str_eq(synced("{'pump': [{'id': 1, 'power': 6, 'note': ''}]}"), "updated 1");
    ck_assert_str_eq(id_of("pump-1"), id);
    ck_assert_str_eq(sql(IMODEL, "SELECT count(*) FROM pcf_job"), "3");
}
END_TEST

START_TEST(a_property_that_is_no_longer_mapped_is_left_alone)
{
    given_nodes(PUMPS(""));
    synced("{'pump': [{'id': 1, 'power': 5, 'note': 'a'}]}");
    given_nodes(PUMPS("      props: {Note: null}\n"));
    ck_assert_str_eq(pruned("{'pump': [{'id': 1, 'power': 6}]}"), "updated 1");
    ck_assert_str_eq(ask("SELECT Power, Note FROM t.Pump"), "6|a");
}
END_TEST

START_TEST(an_edit_by_someone_else_to_a_mapped_property_is_undone)
{
    const char *source = "{'pump': [{'id': 1, 'power': 5, 'note': 'a'}]}";
    given_nodes(PUMPS(""));
    synced(source);
    sql(IMODEL, "UPDATE bis_Element SET UserLabel = 'mine' WHERE CodeValue = 'pump-1'");
    ck_assert_str_eq(synced(source), "updated 1");
    ck_assert_str_eq(ask("SELECT UserLabel FROM t.Pump"), "1");
}
END_TEST

START_TEST(renaming_a_node_or_moving_the_source_changes_nothing)
{
    given_nodes(PARTS);
    synced("{'part': [{'id': 'a', 'up': null}, {'id': 'b', 'up': null}]}");
    const char *before = fingerprint(IMODEL);
    given_nodes("  piece: {kind: element, model: Site, dmo: {irEntity: part, ecElement: Generic:PhysicalObject}}\n");
    copy_file("data.json", "elsewhere.json");
    assert_ok(run_job(
        NULL, (pcf_sync_options){.sources = &(pcf_source_override){NULL, "elsewhere.json"}, .source_count = 1}));
    ck_assert_str_eq(fingerprint(IMODEL), before);
    ck_assert_str_eq(pruned("{'part': [{'id': 'a'}]}"), "unchanged 1, deleted 1");
}
END_TEST

START_TEST(children_may_come_before_their_parents_and_swap_places_with_them)
{
    given_nodes(PARTS);
    synced("{'part': [{'id': 'c', 'up': 'b'}, {'id': 'b', 'up': 'A'}, {'id': 'a', 'up': ''}]}");
    ck_assert_str_eq(ask(parents), "a| b|a c|b");
    const char *id = id_of("part-a");
    ck_assert_str_eq(synced("{'part': [{'id': 'a', 'up': 'b'}, {'id': 'b', 'up': ''}, {'id': 'c', 'up': 'b'}]}"),
                     "updated 2, unchanged 1");
    ck_assert_str_eq(ask(parents), "a|b b| c|b");
    ck_assert_str_eq(id_of("part-a"), id);
}
END_TEST

START_TEST(a_chain_may_be_of_any_depth)
{
    enum { DEPTH = 5000 };
    pcf_buf json = {0};
    for (int i = DEPTH; i > 0; i--)
        pcf_buf_printf(&json, "{'id': %d, 'up': %d},", i, i - 1);
    given_nodes(PARTS);
    ck_assert_str_eq(synced(test_format("{'part': [%s {'id': 0}]}", pcf_buf_text(&json))), "inserted 5001");
    pcf_buf_free(&json);
    ck_assert_str_eq(pruned("{'part': [{'id': 0, 'up': null}]}"), "unchanged 1, deleted 5000");
}
END_TEST

START_TEST(a_circle_of_parents_is_refused)
{
    given_nodes(PARTS);
    refused("{'part': [{'id': 'a', 'up': 'a'}]}", PCF_ERR_SOURCE, "parent-cycle");
    refused("{'part': [{'id': 'a', 'up': 'b'}, {'id': 'b', 'up': 'a'}]}", PCF_ERR_SOURCE, "parent-cycle");
    synced("{'part': [{'id': 'a', 'up': 'b'}, {'id': 'b', 'up': null}]}");
    write_json("data.json", "{'part': [{'id': 'b', 'up': 'a'}]}");
    assert_status(run_job(NULL, (pcf_sync_options){0}), PCF_ERR_SOURCE);
    assert_diag("parent-cycle");
}
END_TEST

START_TEST(an_element_moves_between_sub_models_with_all_below_it)
{
    given_nodes(ROOMS);
    synced("{'room': [{'id': 1}, {'id': 2}], 'desk': [{'id': 'd', 'room': 1}], 'lamp': [{'id': 'l', 'desk': 'd'}, "
           "{'id': 'm', 'desk': 'd'}]}");
    const char *id = id_of("lamp-m");
    ck_assert_str_eq(
        synced(
            "{'room': [{'id': 1}, {'id': 2}], 'desk': [{'id': 'd', 'room': 2}], 'lamp': [{'id': 'l', 'desk': 'd'}]}"),
        "updated 2, unchanged 2, stale 1");
    ck_assert_str_eq(ask("SELECT DISTINCT r.UserLabel FROM generic.PhysicalObject e JOIN bis.Element r ON "
                         "r.ECInstanceId = e.Model.Id"),
                     "2");
    ck_assert_str_eq(id_of("lamp-m"), id);
    ck_assert_str_eq(
        pruned("{'room': [{'id': 2}], 'desk': [{'id': 'd', 'room': 2}], 'lamp': [{'id': 'm', 'desk': 'd'}]}"),
        "unchanged 3, deleted 2");
    ck_assert_str_eq(ask("SELECT count(*) FROM bis.PhysicalModel"), "2");
}
END_TEST

START_TEST(a_child_that_has_gone_may_follow_its_parent_to_where_its_code_is_taken)
{
    const char *rooms = "'room': [{'id': 1}, {'id': 2}]";
    const char *moved = test_format("{%s, 'desk': [{'id': 'a', 'room': 2}, {'id': 'b', 'room': 2}],"
                                    " 'lamp': [{'id': 'y', 'desk': 'b', 'code': 'L'}]}",
                                    rooms);
    given_nodes(ROOMS_WITH(", props: {CodeValue: code}"));
    synced(test_format("{%s, 'desk': [{'id': 'a', 'room': 1}, {'id': 'b', 'room': 2}],"
                       " 'lamp': [{'id': 'x', 'desk': 'a', 'code': 'L'}, {'id': 'y', 'desk': 'b', 'code': 'L'}]}",
                       rooms));
    write_json("data.json", moved);
    assert_status(run_job(NULL, (pcf_sync_options){.enable_delete = PCF_NO}), PCF_ERR_SOURCE);
    assert_diag("duplicate-code");
    ck_assert_str_eq(pruned(moved), "updated 1, unchanged 4, deleted 1");
}
END_TEST

START_TEST(an_element_changes_class_with_its_row)
{
    given_nodes(PUMPS("      where: kind = 'pump'\n") "  area: {kind: element, model: Site, dmo: {irEntity: pump, "
                                                      "where: kind = 'area', ecElement: {name: Area,"
                                                      " baseClass: BisCore:SpatialLocationElement, properties: {Size: "
                                                      "double}}, props: {Size: null}}}\n");
    synced("{'pump': [{'id': 1, 'kind': 'pump', 'power': 5, 'note': 'a'}]}");
    const char *id = id_of("pump-1");
    ck_assert_str_eq(synced("{'pump': [{'id': 1, 'kind': 'area', 'power': 5, 'note': 'a'}]}"), "updated 1");
    ck_assert_str_eq(ask("SELECT CodeValue, Size FROM t.Area"), "pump-1|");
    ck_assert_str_eq(id_of("pump-1"), id);
}
END_TEST

START_TEST(two_nodes_may_not_take_one_row)
{
    given_nodes(PUMPS("      where: power > 1\n") "  big: {kind: element, model: Site, dmo: {irEntity: pump, where: "
                                                  "power > 2, ecElement: t.Pump}}\n");
    refused("{'pump': [{'id': 1, 'power': 5, 'note': 'a'}]}", PCF_ERR_SOURCE, "row-taken-twice");
}
END_TEST

START_TEST(codes_can_be_swapped_and_handed_on)
{
    static const char codes[] = "SELECT UserLabel, CodeValue FROM generic.PhysicalObject ORDER BY 1";
    given_nodes(CODED);
    synced("{'tag': [{'id': 'a', 'code': 'X'}, {'id': 'b', 'code': 'Y'}, {'id': 'c', 'code': 'Z'}]}");
    ck_assert_str_eq(synced("{'tag': [{'id': 'a', 'code': 'Y'}, {'id': 'b', 'code': 'Z'}, {'id': 'c', 'code': 'X'}]}"),
                     "updated 3");
    ck_assert_str_eq(ask(codes), "a|Y b|Z c|X");
    ck_assert_str_eq(pruned("{'tag': [{'id': 'd', 'code': 'y'}, {'id': 'b', 'code': ' '}]}"),
                     "inserted 1, updated 1, deleted 2");
    ck_assert_str_eq(ask(codes), "b| d|y");
}
END_TEST

START_TEST(a_code_is_unique_in_its_model)
{
    given_nodes(CODED);
    refused("{'tag': [{'id': 'a', 'code': 'X'}, {'id': 'b', 'code': 'x '}]}", PCF_ERR_SOURCE, "duplicate-code");
    synced("{'tag': [{'id': 'a', 'code': 'X'}]}");
    refused("{'tag': [{'id': 'new', 'code': 'X'}, {'id': 'a', 'code': 'X'}]}", PCF_ERR_SOURCE, "duplicate-code");
    assert_contains(diag_text(), "row 1");
    refused(test_format("{'tag': [{'id': 'a', 'code': '%0351d'}]}", 1), PCF_ERR_SOURCE, "bad-code");
}
END_TEST

START_TEST(a_repeated_code_is_noticed_in_a_bulk_load)
{
    pcf_buf json = {0};
    for (int i = 0; i < 3000; i++)
        pcf_buf_printf(&json, "{'id': %d, 'code': 'c%d'},", i, i);
    given_nodes(CODED);
    refused(test_format("{'tag': [%s {'id': 'last', 'code': 'C2999'}]}", pcf_buf_text(&json)), PCF_ERR_SOURCE,
            "duplicate-code");
    pcf_buf_free(&json);
    assert_contains(diag_text(), "tag '2999'");
}
END_TEST

START_TEST(default_codes_are_mended_and_stay_distinct)
{
    given_nodes("  Defs: {kind: model, modelClass: BisCore:DefinitionModel}\n"
                "  kind: {kind: element, model: Defs, dmo: {irEntity: kind, ecElement: BisCore:SpatialCategory}}\n");
    ck_assert_str_eq(
        synced(test_format("{'kind': [{'id': 'a/b'}, {'id': 'a.b'}, {'id': '%0400d'}, {'id': '%0400d'}]}", 1, 2)),
        "inserted 4");
    ck_assert_str_eq(ask("SELECT count(*) FROM bis.SpatialCategory WHERE CodeValue LIKE 'kind-a_b~%'"), "2");
    ck_assert_str_eq(ask("SELECT max(length(CodeValue)) FROM bis.SpatialCategory"), "350");
}
END_TEST

START_TEST(a_category_takes_its_colour_and_goes_with_its_sub_category)
{
    static const char looks[] = "SELECT Properties FROM bis.SubCategory";
    given_nodes(
        "  Defs: {kind: model, modelClass: BisCore:DefinitionModel}\n"
        "  kind: {kind: element, model: Defs, dmo: {irEntity: kind, ecElement: BisCore:SpatialCategory, color: rgb}}\n"
        "  part: {kind: element, model: Site, category: kind, dmo: {irEntity: part, ecElement: Generic:PhysicalObject, "
        "categoryAttr: kind}}\n");
    synced("{'kind': [{'id': 'a', 'rgb': '#ff0000'}], 'part': [{'id': 1, 'kind': ''}]}");
    ck_assert_str_eq(ask("SELECT count(*) FROM bis.SpatialCategory"), "2");
    ck_assert_str_eq(pruned("{'kind': [{'id': 'a', 'rgb': '#000100'}], 'part': [{'id': 1, 'kind': 'a'}]}"),
                     "updated 2");
    ck_assert_str_eq(ask(looks), "{\"color\":256,\"weight\":3}");
    ck_assert_str_eq(pruned("{'kind': [{'id': 'b', 'rgb': ''}], 'part': [{'id': 1, 'kind': 'b'}]}"),
                     "inserted 1, updated 1, deleted 1");
    ck_assert_str_eq(ask(looks), "{\"color\":16777215,\"weight\":3}");
}
END_TEST

#define SUB_CATEGORY(key, more)                                                                                  \
    "  " key ": {kind: element, parent: look, dmo: {irEntity: sub, parentAttr: of, where: \"node = '" key "'\"," \
    " ecElement: BisCore:SubCategory" more "}}\n"

START_TEST(a_sub_category_always_has_a_look)
{
    const char *source = "{'look': [{'id': 'L'}], 'sub': [{'id': 1, 'of': 'L', 'node': '%s', 'props': %s}]}";
    const char *look = "SELECT Properties FROM bis.SubCategory WHERE UserLabel = '1'";
    given_nodes("  Defs: {kind: model, modelClass: BisCore:DefinitionModel}\n"
                "  look: {kind: element, model: Defs, dmo: {irEntity: look, ecElement: "
                "BisCore:SpatialCategory}}\n" SUB_CATEGORY("mapped", ", props: {Properties: props}")
                    SUB_CATEGORY("plain", ""));
    synced(test_format(source, "mapped", "null"));
    ck_assert_str_eq(ask(look), "{\"color\":16777215}");
    synced(test_format(source, "mapped", "{'color': 1}"));
    assert_contains(ask(look), "1}");
    refused(test_format(source, "mapped", "'red'"), PCF_ERR_SOURCE, "bad-value");
    const char *coloured = restorable_content(IMODEL);
    synced(test_format(source, "mapped", "null"));
    ck_assert_str_eq(ask(look), "{\"color\":16777215}");
    assert_undone_to(coloured);
    synced(test_format(source, "plain", "null"));
    ck_assert_str_eq(ask(look), "{\"color\":16777215}");
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("elements");
    TCase *tcase = test_case(suite, "elements");
    tcase_add_test(tcase, a_row_becomes_an_element_with_pcfs_defaults);
    tcase_add_test(tcase, the_federation_guid_follows_from_identity_alone);
    tcase_add_test(tcase, change_is_told_from_the_mapped_result);
    tcase_add_test(tcase, a_property_that_is_no_longer_mapped_is_left_alone);
    tcase_add_test(tcase, an_edit_by_someone_else_to_a_mapped_property_is_undone);
    tcase_add_test(tcase, renaming_a_node_or_moving_the_source_changes_nothing);
    tcase_add_test(tcase, children_may_come_before_their_parents_and_swap_places_with_them);
    tcase_add_test(tcase, a_chain_may_be_of_any_depth);
    tcase_add_test(tcase, a_circle_of_parents_is_refused);
    tcase_add_test(tcase, an_element_moves_between_sub_models_with_all_below_it);
    tcase_add_test(tcase, a_child_that_has_gone_may_follow_its_parent_to_where_its_code_is_taken);
    tcase_add_test(tcase, an_element_changes_class_with_its_row);
    tcase_add_test(tcase, two_nodes_may_not_take_one_row);
    tcase_add_test(tcase, codes_can_be_swapped_and_handed_on);
    tcase_add_test(tcase, a_code_is_unique_in_its_model);
    tcase_add_test(tcase, a_repeated_code_is_noticed_in_a_bulk_load);
    tcase_add_test(tcase, default_codes_are_mended_and_stay_distinct);
    tcase_add_test(tcase, a_category_takes_its_colour_and_goes_with_its_sub_category);
    tcase_add_test(tcase, a_sub_category_always_has_a_look);
    return suite;
}
