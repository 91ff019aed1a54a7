/* 'was` and `previousKey`. */
#include "sync/changes.h"

static const char plant[] =
    "connector: {name: plant}\n"
    "dynamicSchema: {name: Test, alias: t}\n"
    "nodes:\n"
    "  Site: {kind: model, modelClass: BisCore:PhysicalModel}\n"
    "  data: {kind: loader, path: data.json, defaultPrimaryKey: id, entities: {\n"
    "    pump: {from: rows, optionalAttributes: [old, to, size]}, spec: {optional: true},"
    " pair: {optional: true}}}\n"
    "  p: {kind: element, model: Site, dmo: {irEntity: pump,"
    " ecElement: {name: Pump, baseClass: BisCore:PhysicalElement, properties: {Size: int}}}}\n"
    "  feeds: {kind: relationship, source: p, target: p, dmo: {irEntity: pump, fromAttr: id, toAttr: to, split: ';',"
    " ecRelationship: {name: Feeds}}}\n"
    "  pairs: {kind: relationship, source: p, target: p, dmo: {irEntity: pair, fromAttr: a, toAttr: b,"
    " ecRelationship: {name: Pair}}}\n"
    "  specs: {kind: aspect, element: p, dmo: {irEntity: spec, elementAttr: id,"
    " ecElementAspect: {name: Spec, baseClass: BisCore:ElementUniqueAspect}}}\n";
static const char two_pumps[] = "{'rows': [{'id': 'A', 'to': 'B'}, {'id': 'B'}], 'spec': [{'id': 'A'}],"
                                " 'pair': [{'a': 'A', 'b': 'B'}]}";
static const char labels[] = "SELECT UserLabel FROM t.Pump ORDER BY ECInstanceId";
static const char codes[] = "SELECT CodeValue FROM t.Pump ORDER BY ECInstanceId";

static void edit(const char *from, const char *to)
{
    const char *text = read_file("job.yaml", NULL);
    assert_contains(text, from);
    write_file("job.yaml", replaced(text, from, to));
}

static const char *all_ids(void)
{
    return sql(IMODEL,
               "SELECT Id || hex(FederationGuid) FROM bis_Element UNION ALL SELECT Id FROM bis_ElementMultiAspect"
               " UNION ALL SELECT Id FROM bis_ElementUniqueAspect"
               " UNION ALL SELECT Id FROM bis_ElementRefersToElements ORDER BY 1");
}

static void rename_everything(void)
{
    edit("{name: plant}", "{name: works, was: plant}");
    edit("Site: {", "Yard: {was: Site, ");
    edit("model: Site", "model: Yard");
    edit("data: {", "export: {was: data, ");
    edit("pump: {", "asset: {was: pump, ");
    edit("irEntity: pump", "irEntity: asset");
}

START_TEST(new_names_keep_every_id_and_free_the_old_ones)
{
    write_file("job.yaml", plant);
    synced(two_pumps);
    const char *ids = all_ids();
    const char *content = restorable_content(IMODEL);
    rename_everything();
    assert_contains(run_pcf("plan", "job.yaml", IMODEL).out,
                    "rename: connector 'plant' -> 'works'\nrename: model 'Site' -> 'Yard'\n"
                    "rename: loader 'data' -> 'export'\nrename: entity 'pump' -> 'asset'\n");
    ck_assert_str_eq(pruned(two_pumps), "updated 2, unchanged 3");
    ck_assert_str_eq(all_ids(), ids);
    ck_assert_str_eq(ask("SELECT CodeValue, UserLabel FROM bis.Element WHERE CodeValue IN ('plant', 'works', 'Site', "
                         "'Yard', 'data', 'export', 'pump', 'asset') ORDER BY ECInstanceId"),
                     "works| Yard|Yard export|export asset| asset|");
    ck_assert_str_eq(ask("SELECT Kind, Identifier FROM bis.ExternalSourceAspect ORDER BY ECInstanceId"),
                     "DocumentWithBeGuid|export asset|asset-A asset|asset-B spec|spec-A");
    assert_contains(logged_changes(2), "export  renamed entity pump>asset\np A updated CodeValue pump-A>asset-A\n");
    assert_undone_to(content);
    assert_contains(logged_changes(3), "Yard  renamed model Yard>Site\n");

    assert_contains(run_pcf("sync", "job.yaml", IMODEL, "--json").out, "\"renamedKeys\"");
    const char *renamed = read_file("job.yaml", NULL);
    write_file("job.yaml", plant);
    ck_assert_str_eq(synced(two_pumps), "inserted 5");
    ck_assert_str_eq(ask(codes), "asset-A asset-B pump-A pump-B");
    write_file("job.yaml", renamed);
    refused(two_pumps, PCF_ERR_CONFIG, "rename-conflict");
    assert_contains(diag_text(),
                    "connector 'plant' cannot be renamed to 'works', because the iModel already has both names");
    edit(", was: plant", "");
    ck_assert_str_eq(pruned(two_pumps), "unchanged 5");
}
END_TEST

START_TEST(a_rename_without_was_is_told_what_to_write)
{
    static const struct {
        const char *edits[2][2], *words;
    } cases[] = {
        {{{"name: plant", "name: works"}}, "write 'was: plant' under 'connector' to keep the ids"},
        {{{"Site", "Yard"}}, "write 'was: Site' on node 'Yard' to keep"},
        {{{"data: {", "export: {"}}, "write 'was: data' on node 'export' to keep"},
        {{{"pump: {", "asset: {"}, {"irEntity: pump", "irEntity: asset"}},
         "write 'was: pump' on entity 'asset', under the 'entities' of loader 'data' to keep"},
    };
    write_file("job.yaml", plant);
    synced(two_pumps);
    for (size_t i = 0; i < PCF_COUNT(cases); i++) {
        write_file("job.yaml", plant);
        for (size_t j = 0; j < 2 && cases[i].edits[j][0]; j++)
            edit(cases[i].edits[j][0], cases[i].edits[j][1]);
        assert_ok(run_job(NULL, (pcf_sync_options){.job.plan = true, .enable_delete = PCF_YES}));
        assert_contains(diag_text(), cases[i].words);
    }
    synced("{'rows': [{'id': 'X'}]}");
    ck_assert_ptr_null(strstr(diag_text(), "was:"));
    edit("asset: {", "asset: {was: pump, ");
    refused(two_pumps, PCF_ERR_CONFIG, "rename-conflict");
    edit("irEntity: asset, from", "irEntity: pump, from");
    edit("spec: {", "pump: {from: rows, optionalAttributes: to}, spec: {");
    assert_status(run_job(NULL, (pcf_sync_options){.job.imodel = "new.bim"}), PCF_ERR_CONFIG);
    assert_contains(diag_text(), "node 'feeds' still uses 'pump'");
}
END_TEST

START_TEST(an_old_name_that_is_in_use_is_refused)
{
    static const char *const cases[][3] = {
        {"  Site: {", "  Yard: {kind: model, was: site, modelClass: BisCore:PhysicalModel}\n  Site: {",
         "node 'Yard' has 'was: site', but node 'Site' is still in the connector"},
        {"{optional: true", "{was: old, optional: true",
         "entity 'pair' has 'was: old', but entity 'spec' has the same 'was'"},
    };
    pcf_connector *connector = NULL;
    write_file("job.yaml", replaced(plant, cases[_i][0], cases[_i][1]));
    assert_status(pcf_connector_compile(&connector, "job.yaml", diags), PCF_ERR_CONFIG);
    assert_contains(diag_text(), cases[_i][2]);
}
END_TEST

static const char *start_with_previous_keys(void)
{
    write_file("job.yaml", replaced(plant, "pump: {", "pump: {previousKey: old, "));
    synced(two_pumps);
    return all_ids();
}

START_TEST(keys_move_once_in_chains_and_swaps)
{
    static const char swapped[] = "{'rows': [{'id': 'C', 'old': 'B', 'to': 'B'}, {'id': 'B', 'old': 'C'}],"
                                  " 'spec': [{'id': 'C'}], 'pair': [{'a': 'C', 'b': 'B'}]}";
    const char *ids = start_with_previous_keys();
    const char *content = restorable_content(IMODEL);
    ck_assert_str_eq(pruned("{'rows': [{'id': 'B', 'old': 'A', 'to': 'C'}, {'id': 'C', 'old': 'B'}],"
                            " 'spec': [{'id': 'B'}], 'pair': [{'a': 'B', 'b': 'C'}]}"),
                     "updated 2, unchanged 3");
    ck_assert_str_eq(ask(codes), "pump-B pump-C");
    assert_contains(logged_changes(2), "p B renamed key A>B\np C renamed key B>C\nfeeds B|B|C renamed key A|A|B>B|B|C\n"
                                       "pairs B|C renamed key A|B>B|C\nspecs B renamed key A>B\n");
    assert_undone_to(content);

    synced("{'rows': [{'id': 'C', 'old': 'A', 'to': 'B'}, {'id': 'B'}], 'spec': [{'id': 'C'}],"
           " 'pair': [{'a': 'C', 'b': 'B'}]}");
    ck_assert_str_eq(pruned(replaced(replaced(replaced(swapped, "'C'", "'_'"), "'B'", "'C'"), "'_'", "'B'")),
                     "updated 2, unchanged 3");
    ck_assert_str_eq(ask(labels), "B C");
    synced("{'rows': [{'id': 'B', 'to': 'C'}, {'id': 'C'}]}");
    ck_assert_str_eq(pruned(swapped), "updated 2, unchanged 3");
    ck_assert_str_eq(ask(labels), "C B");
    ck_assert_str_eq(all_ids(), ids);

    /* The key gets a second part. */
    edit("previousKey: old", "primaryKey: [site, id], previousKey: id");
    edit("fromAttr: id, toAttr: to, split: ';'", "fromAttr: [site, id], toAttr: [site, to], where: id = 'C'");
    edit("Attr: a, toAttr: b", "Attr: [site, a], toAttr: [site, b]");
    edit("elementAttr: id", "elementAttr: [site, id]");
    pruned("{'rows': [{'site': 1, 'id': 'C', 'to': 'B'}, {'site': 1, 'id': 'B'}], 'spec': [{'site': 1, 'id': 'C'}],"
           " 'pair': [{'site': 1, 'a': 'C', 'b': 'B'}]}");
    ck_assert_str_eq(ask(labels), "1|C 1|B");
    ck_assert_str_eq(all_ids(), ids);
}
END_TEST

START_TEST(a_previous_key_in_doubt_makes_a_bad_row)
{
    const char *summary = NULL;
    const pcf_sync_options skipping = {.enable_delete = PCF_YES, .skip_bad_rows = true};
    start_with_previous_keys();
    refused("{'rows': [{'id': 'X', 'old': 'A'}, {'id': 'Y', 'old': 'a'}, {'id': 'B'}]}", PCF_ERR_SOURCE,
            "previous-key-conflict");
    assert_contains(diag_text(), "the row 'Y' has the same previous key, 'A'");
    assert_ok(run_job(&summary, skipping));
    ck_assert_str_eq(summary, "unchanged 1, skipped 4");
    refused("{'rows': [{'id': 'B', 'old': 'A'}]}", PCF_ERR_SOURCE, "previous-key-conflict");
    assert_contains(diag_text(), "the iModel already has both this key and the previous key, 'A'");

    /* A skipped row gets its key and keeps its code, so the new row with the old key needs another. */
    write_json("data.json", "{'rows': [{'id': 'X', 'old': 'A', 'size': 'big'}, {'id': 'A'}, {'id': 'B'}]}");
    assert_ok(run_job(&summary, skipping));
    assert_contains(summary, "inserted 1");
    assert_contains(ask(codes), "pump-A pump-B pump-A~");
    const char *ids = all_ids();
    ck_assert_str_eq(pruned("{'rows': [{'id': 'X', 'old': 'A'}, {'id': 'A'}, {'id': 'B'}]}"), "updated 1, unchanged 2");
    assert_contains(ask(codes), "pump-X pump-B pump-A~");
    ck_assert_str_eq(all_ids(), ids);
}
END_TEST

/* Sync those rows of tags.csv, with a spec for `a` and a pair from `a` to `b`, and skip what is bad. */
static const char *skipped(const char *rows, const char *a, const char *b)
{
    const char *summary = NULL;
    write_file("tags.csv", test_format("id,old,to,size\n%s\n", rows));
    write_json("data.json", test_format("{'spec': [{'id': '%s'}], 'pair': [{'a': '%s', 'b': '%s'}]}", a, a, b));
    assert_ok(run_job(&summary, (pcf_sync_options){.enable_delete = PCF_YES, .skip_bad_rows = true}));
    return summary;
}

START_TEST(rows_that_are_not_read_keep_their_ids)
{
    const char *summary = NULL;
    const char *only = "tags";
    write_file("job.yaml", plant);
    edit("pump: {from: rows, optionalAttributes: [old, to, size]}, ", "");
    edit("  p: {", "  tags: {kind: loader, path: tags.csv, entities: {pump: {primaryKey: id, previousKey: old,"
                   " ragged: skip}}}\n  p: {");
    write_file("tags.csv", "id,old,to,size\nA,,,1\nB,,,2\n");
    synced("{'spec': [{'id': 'A'}], 'pair': [{'a': 'A', 'b': 'B'}]}");
    const char *ids = all_ids();

    /* A ragged row hides its previous key, so whatever may be its own is kept. Other links are pruned. */
    synced("{'spec': [{'id': 'A'}], 'pair': [{'a': 'A', 'b': 'B'}, {'a': 'A', 'b': 'A'}]}");
    ck_assert_str_eq(skipped("A,,,1\nC,B,,2,and,more", "A", "C"), "unchanged 2, deleted 1, skipped 1");
    assert_diag("kept-for-skipped-row");
    ck_assert_str_eq(all_ids(), ids);

    /* So too if its own key is stored, but for another row: in a chain, and in a swap. */
    ck_assert_str_eq(skipped("W,A,,1\nA,B,,2,and,more", "W", "A"), "updated 1, unchanged 1, skipped 1");
    ck_assert_str_eq(all_ids(), ids);
    skipped("A,W,,1\nW,B,,2,and,more", "A", "W");
    assert_contains(diag_text(), "the new key of this row depends on the row 'W', which is skipped");
    ck_assert_str_eq(all_ids(), ids);
    skipped("B,W,,1,and,more\nW,B,,2", "B", "W");
    assert_contains(diag_text(), "the new key of this row depends on the row 'B', which is skipped");
    ck_assert_str_eq(skipped("B,W,,1\nW,B,,2", "B", "W"), "updated 2, unchanged 2, deleted 2");
    ck_assert_str_eq(all_ids(), ids);
    ck_assert_str_eq(ask(labels), "B W");

    write_file("tags.csv", "id,old,to,size\nX,B,,1\nC,W,,2\n");
    assert_ok(run_job(&summary, (pcf_sync_options){.enable_delete = PCF_YES, .loaders = &only, .loader_count = 1}));
    ck_assert_str_eq(summary, "updated 2");
    ck_assert_str_eq(pruned("{'spec': [{'id': 'X'}], 'pair': [{'a': 'X', 'b': 'C'}]}"), "unchanged 4");
    ck_assert_str_eq(all_ids(), ids);
}
END_TEST

START_TEST(another_connector_keeps_its_links_to_a_renamed_row)
{
    static const char other[] =
        "connector: {name: other}\n"
        "dynamicSchema: {name: Other, alias: o}\n"
        "nodes:\n"
        "  list: {kind: loader, path: data.json}\n"
        "  refers: {kind: relationship, dmo: {irEntity: refers, ecRelationship: {name: Backs},\n"
        "    fromAttr: {class: BisCore:PhysicalElement, sourceId: a}, toAttr: b, toType: ECEntity}}\n";
    const char *summary = NULL;
    start_with_previous_keys();
    const char *ours = read_file("job.yaml", NULL);
    const char *rows = test_format("{'refers': [{'a': 'pump-A', 'b': %s}]}", id_of("pump-B"));
    write_file("job.yaml", other);
    ck_assert_str_eq(synced(rows), "inserted 1");
    const char *ids = all_ids();

    write_file("job.yaml", ours);
    rename_everything();
    write_json("data.json", "{'rows': [{'id': 'X', 'old': 'A', 'to': 'B'}, {'id': 'B'}], 'spec': [{'id': 'X'}],"
                            " 'pair': [{'a': 'X', 'b': 'B'}]}");
    assert_ok(run_job(&summary, (pcf_sync_options){.enable_delete = PCF_YES}));
    ck_assert_str_eq(summary, "updated 2, unchanged 3");
    write_file("job.yaml", other);
    ck_assert_str_eq(pruned(replaced(rows, "pump-A", "asset-X")), "unchanged 1");
    ck_assert_str_eq(all_ids(), ids);
}
END_TEST

START_TEST(a_file_of_format_1_is_renamed)
{
    static const char source[] =
        "SELECT Kind, Identifier FROM bis.ExternalSourceAspect WHERE Kind <> 'type' ORDER BY 2";
    const char *summary = NULL;
    unpack_format(1);
    copy_file(project_path("tests/sync/formats/connector.yaml"), "job.yaml");
    const char *rows = read_file(project_path("tests/sync/formats/source.json"), NULL);
    rows = replaced(replaced(rows, "R1", "R9"), "\"id\": \"R9\"", "\"id\": \"R9\", \"old\": \"R1\"");
    write_file("source.json", rows);
    const char *ids = sql(IMODEL, "SELECT origin, id FROM pcf_row ORDER BY 1, 2");
    sql(IMODEL, "UPDATE bis_Element SET CodeValue = 'Ours' WHERE CodeValue = 'Types'");
    edit("name: formats", "name: estate, was: formats");
    edit("Estate", "Park");
    edit("Park: {", "Park: {was: Estate, ");
    edit("irEntity: room", "irEntity: space");
    edit("{pump: {", "{space: {was: room, from: room, previousKey: old},"
                     " pump: {previousKey: [\"replace(room, '9', '1')\", id], ");
    for (int i = 0; i < 2; i++) {
        assert_ok(run_job(&summary, (pcf_sync_options){.enable_delete = PCF_YES}));
        ck_assert_str_eq(summary, i ? "unchanged 14" : "updated 4, unchanged 10");
    }
    assert_sound(IMODEL);
    ck_assert_str_eq(sql(IMODEL, "SELECT origin, id FROM pcf_row ORDER BY 1, 2"), ids);
    assert_contains(logged_changes(2), "estate  renamed connector formats>estate\n");
    assert_contains(ask(source), "pump|pump-R2|2 pump|pump-R9|P\\|1 space|space-R2 space|space-R2 space|space-R3");
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("renames");
    TCase *tcase = test_case(suite, "renames");
    tcase_add_test(tcase, new_names_keep_every_id_and_free_the_old_ones);
    tcase_add_test(tcase, a_rename_without_was_is_told_what_to_write);
    tcase_add_loop_test(tcase, an_old_name_that_is_in_use_is_refused, 0, 2);
    tcase_add_test(tcase, keys_move_once_in_chains_and_swaps);
    tcase_add_test(tcase, a_previous_key_in_doubt_makes_a_bad_row);
    tcase_add_test(tcase, rows_that_are_not_read_keep_their_ids);
    tcase_add_test(tcase, another_connector_keeps_its_links_to_a_renamed_row);
    tcase_add_test(tcase, a_file_of_format_1_is_renamed);
    return suite;
}
