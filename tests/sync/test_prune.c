/* Pruning, its guards, several loaders and subjects, and unmap. */
#include "sync/jobs.h"

#define LINKS_OF_PARTS \
    "bis_ElementRefersToElements WHERE ECClassId <> (SELECT Id FROM ec_Class WHERE Name = 'ElementHasLinks')"
#define PARTS                                                                                                      \
    "  part: {kind: element, model: Site, parent: part, dmo: {irEntity: part, ecElement: Generic:PhysicalObject, " \
    "parentAttr: up}}\n"
#define LINKS                                                                                                  \
    "  feeds: {kind: relationship, source: part, target: part, dmo: {irEntity: feeds, fromAttr: a, toAttr: b," \
    " ecRelationship: {name: Feeds, baseClass: BisCore:ElementRefersToElements}}}\n"
#define MORE "  more: {kind: loader, path: more.json, defaultPrimaryKey: id}\n"

static const char labels[] = "SELECT UserLabel FROM generic.PhysicalObject ORDER BY 1";
static const char four[] = "{'part': [{'id': 'a', 'up': null}, {'id': 'b', 'up': 'a'}, {'id': 'c'}, {'id': 'd'}]}";
static const char only_d[] = "{'part': [{'id': 'd', 'up': null}]}";

static const char *run_loader(const char *loader)
{
    const char *summary = NULL;
    assert_ok(run_job(&summary, (pcf_sync_options){.enable_delete = PCF_YES, .loaders = &loader, .loader_count = 1}));
    assert_sound(IMODEL);
    return summary;
}

static pcf_status unmap(const char **summary, pcf_unmap_options options)
{
    pcf_result *result = NULL;
    options.job.imodel = IMODEL;
    clear_diags();
    pcf_status status = pcf_unmap(&result, &options, diags);
    *summary = result ? summary_of(&result->total) : NULL;
    pcf_result_free(result);
    assert_sound(IMODEL);
    return status;
}

/* As another program would add it. */
static void add_foreign_link(const char *source, const char *target)
{
    sql(IMODEL,
        "UPDATE be_Local SET Val = Val + 1 WHERE Name = 'ec_instanceidsequence';"
        "INSERT INTO bis_ElementRefersToElements(Id, ECClassId, SourceId, TargetId) SELECT Val, (SELECT Id FROM "
        "ec_Class "
        "WHERE Name = 'Feeds'), %s, %s FROM be_Local WHERE Name = 'ec_instanceidsequence'",
        id_of(source), id_of(target));
}

START_TEST(without_enable_delete_what_has_gone_is_stale)
{
    given_nodes(PARTS);
    synced(four);
    const char *before = fingerprint(IMODEL);
    ck_assert_str_eq(synced(only_d), "unchanged 1, stale 3");
    ck_assert_str_eq(fingerprint(IMODEL), before);
    ck_assert_str_eq(pruned(only_d), "unchanged 1, deleted 3");
    ck_assert_str_eq(sql(IMODEL, "SELECT key FROM pcf_row"), "d");
}
END_TEST

START_TEST(a_missing_or_empty_entity_deletes_nothing)
{
    given_nodes(PARTS);
    synced(four);
    refused("{'parts': [{'id': 'a'}]}", PCF_ERR_SOURCE, "missing-entity");
    refused("{'part': []}", PCF_ERR_GUARD, "empty-entity");
    ck_assert_str_eq(synced("{'part': []}"), "stale 4");
    given_loader_and_nodes("    entities: {part: {optional: true}}\n", PARTS);
    ck_assert_str_eq(pruned("{'other': []}"), "deleted 4");
    ck_assert_str_eq(ask("SELECT count(*) FROM bis.SpatialCategory"), "0");
}
END_TEST

static const struct {
    const char *limit;
    pcf_status status;
} limits[] = {{"3", PCF_OK},        {"2", PCF_ERR_GUARD},  {"75%", PCF_OK},        {"74.9%", PCF_ERR_GUARD},
              {"0", PCF_ERR_GUARD}, {"-1", PCF_ERR_USAGE}, {"some", PCF_ERR_USAGE}};

START_TEST(max_delete_is_a_count_or_a_share)
{
    const char *summary = NULL;
    given_nodes(PARTS);
    synced(four);
    const char *before = fingerprint(IMODEL);
    write_json("data.json", only_d);
    assert_status(run_job(&summary, (pcf_sync_options){.job.max_delete = limits[_i].limit, .enable_delete = PCF_YES}),
                  limits[_i].status);
    ck_assert_pstr_eq(summary, limits[_i].status == PCF_ERR_USAGE ? NULL : "unchanged 1, deleted 3");
    ck_assert((strcmp(fingerprint(IMODEL), before) != 0) == (limits[_i].status == PCF_OK));
}
END_TEST

START_TEST(a_plan_tells_what_a_sync_does_and_touches_nothing)
{
    const char *summary = NULL;
    const pcf_sync_options plan = {.job.plan = true, .enable_delete = PCF_YES};
    given_nodes(PARTS);
    write_json("data.json", four);
    assert_ok(run_job(&summary, plan));
    ck_assert_str_eq(folder_listing(), "data.json job.yaml");
    ck_assert_str_eq(synced(four), summary);
    const char *before = fingerprint(IMODEL);
    write_json("data.json", only_d);
    assert_ok(run_job(&summary, plan));
    ck_assert_str_eq(fingerprint(IMODEL), before);
    ck_assert_str_eq(pruned(only_d), summary);
}
END_TEST

START_TEST(someone_elses_link_keeps_its_ends_and_what_they_need)
{
    given_loader_and_nodes("    entities: {feeds: {optional: true}}\n", PARTS LINKS);
    synced(four);
    add_foreign_link("part-d", "part-b");
    ck_assert_str_eq(pruned(only_d), "unchanged 1, deleted 1, stale 2");
    ck_assert_str_eq(ask(labels), "a b d");
    assert_contains(diag_text(), "it is needed by link 0x");
    assert_contains(diag_text(), "(part 'b') as its Parent");
    sql(IMODEL, "DELETE FROM bis_ElementRefersToElements");
    ck_assert_str_eq(pruned(only_d), "unchanged 1, deleted 2");
}
END_TEST

START_TEST(a_link_that_someone_else_made_first_is_shared_and_never_deleted)
{
    const char *parts = "'part': [{'id': 'a', 'up': null}, {'id': 'b'}]";
    given_loader_and_nodes("    entities: {feeds: {optional: true}}\n", PARTS LINKS);
    synced(test_format("{%s}", parts));
    add_foreign_link("part-a", "part-b");
    ck_assert_str_eq(synced(test_format("{%s, 'feeds': [{'id': 1, 'a': 'a', 'b': 'b'}]}", parts)), "unchanged 3");
    pruned(test_format("{%s, 'feeds': [{'id': 1, 'a': 'b', 'b': 'a'}]}", parts));
    pruned(test_format("{%s}", parts));
    ck_assert_str_eq(sql(IMODEL, "SELECT SourceId FROM " LINKS_OF_PARTS), id_of("part-a"));
}
END_TEST

START_TEST(what_someone_deleted_comes_back)
{
    const char *source = "{'part': [{'id': 'a', 'up': null}, {'id': 'b'}], 'feeds': [{'id': 1, 'a': 'a', 'b': 'b'}]}";
    given_nodes(PARTS LINKS);
    synced(source);
    sql(IMODEL,
        "PRAGMA foreign_keys = ON; DELETE FROM bis_ElementRefersToElements; DELETE FROM bis_Element WHERE CodeValue = "
        "'part-b';"
        "DELETE FROM bis_ElementMultiAspect WHERE ElementId = %s",
        id_of("part-a"));
    ck_assert_str_eq(synced(source), "inserted 2, updated 1");
    ck_assert_str_eq(ask("SELECT count(*) FROM bis.ExternalSourceAspect WHERE Kind = 'part'"), "2");
}
END_TEST

START_TEST(the_data_of_a_removed_node_stays_until_it_is_unmapped)
{
    const char *node = "  %s: {kind: element, model: Site, dmo: {irEntity: part, ecElement: Generic:PhysicalObject, "
                       "where: id %s 'b'}}\n";
    const char *summary = NULL;
    given_nodes(test_format("%s%s", test_format(node, "early", "<="), test_format(node, "late", ">")));
    synced(four);
    given_nodes(test_format(node, "early", "<="));
    ck_assert_str_eq(pruned(four), "unchanged 2");
    assert_contains(diag_text(), "--entity part --node late");
    assert_ok(unmap(&summary, (pcf_unmap_options){.entity = "part", .node = "late"}));
    ck_assert_str_eq(ask(labels), "a b");
}
END_TEST

START_TEST(one_loader_never_prunes_anothers_rows)
{
    given_nodes(PARTS MORE);
    write_json("more.json", "{'part': [{'id': 'm', 'up': 'a'}, {'id': 'n'}]}");
    ck_assert_str_eq(synced(four), "inserted 6");
    write_json("data.json", only_d);
    write_json("more.json", "not even JSON");
    ck_assert_str_eq(run_loader("data"), "unchanged 1, deleted 2, stale 1");
    ck_assert_str_eq(ask(labels), "a d m n");
    write_json("more.json", "{'part': [{'id': 'm', 'up': 'd'}]}");
    ck_assert_str_eq(run_loader("more"), "updated 1, deleted 1");
    ck_assert_str_eq(ask(labels), "a d m");
}
END_TEST

START_TEST(a_row_moves_between_loaders_and_cannot_be_in_both)
{
    given_nodes(PARTS MORE);
    write_json("more.json", "{'part': [{'id': 'm', 'up': null}]}");
    synced(four);
    const char *id = id_of("part-c");
    write_json("more.json", "{'part': [{'id': 'c', 'up': null}]}");
    refused(four, PCF_ERR_SOURCE, "row-taken-twice");
    ck_assert_str_eq(pruned(only_d), "unchanged 2, deleted 3");
    ck_assert_str_eq(id_of("part-c"), id);
    write_json("more.json", "{'other': []}");
    refused(only_d, PCF_ERR_SOURCE, "missing-entity");
}
END_TEST

START_TEST(unmap_removes_one_loaders_data_under_the_guards)
{
    const char *summary = NULL;
    given_nodes(PARTS LINKS MORE);
    write_json("more.json", "{'part': [{'id': 'm', 'up': 'a'}, {'id': 'n'}]}");
    synced("{'part': [{'id': 'a', 'up': null}], 'feeds': [{'id': 1, 'a': 'a', 'b': 'n'}]}");
    const char *before = fingerprint(IMODEL);
    assert_status(unmap(&summary, (pcf_unmap_options){.loader = "mroe"}), PCF_ERR_USAGE);
    assert_contains(diag_text(), "did you mean 'more'?");
    assert_status(unmap(&summary, (pcf_unmap_options){.job.max_delete = "1", .loader = "more"}), PCF_ERR_GUARD);
    assert_ok(unmap(&summary, (pcf_unmap_options){.job.plan = true, .loader = "more"}));
    ck_assert_str_eq(summary, "deleted 3");
    ck_assert_str_eq(fingerprint(IMODEL), before);
    assert_ok(unmap(&summary, (pcf_unmap_options){.loader = "more"}));
    ck_assert_str_eq(summary, "deleted 3");
    ck_assert_str_eq(ask(labels), "a");
    ck_assert_str_eq(ask("SELECT CodeValue FROM bis.RepositoryLink"), "data");
    ck_assert_str_eq(sql(IMODEL, "SELECT command FROM pcf_job"), "sync\nunmap");
}
END_TEST

START_TEST(a_job_runs_every_subject_or_those_named)
{
    const char *summary = NULL;
    write_file(
        "job.yaml",
        "connector: {name: test, version: 1.0.0}\ndynamicSchema: {name: Test, alias: t}\nnodes:\n"
        "  East: {kind: subject}\n  West: {kind: subject}\n  Annex: {kind: subject, parent: West}\n"
        "  A: {kind: model, subject: East, modelClass: BisCore:PhysicalModel}\n"
        "  B: {kind: model, subject: Annex, modelClass: BisCore:PhysicalModel}\n"
        "  data: {kind: loader, subject: East, path: data.json, defaultPrimaryKey: id}\n"
        "  more: {kind: loader, subject: Annex, path: more.json, defaultPrimaryKey: id}\n"
        "  east: {kind: element, model: A, dmo: {irEntity: part, ecElement: Generic:PhysicalObject}}\n"
        "  west: {kind: element, model: B, dmo: {irEntity: part, ecElement: Generic:PhysicalObject}}\n"
        "  feeds: {kind: relationship, subject: Annex, source: west, target: east, dmo: {irEntity: part, fromAttr: id,"
        " toAttr: to, ecRelationship: {name: Feeds, baseClass: BisCore:ElementRefersToElements}}}\n");
    write_json("data.json", four);
    write_json("more.json", "{'part': [{'id': 'a', 'to': 'c'}]}");
    assert_ok(run_job(&summary, (pcf_sync_options){.job = {.subjects = (const char *[]){"East"}, .subject_count = 1}}));
    ck_assert_str_eq(summary, "inserted 4");
    ck_assert_str_eq(ask("SELECT CodeValue FROM bis.Subject WHERE ECInstanceId > 1"), "East");
    assert_ok(run_job(&summary, (pcf_sync_options){.job = {.subjects = (const char *[]){"West"}, .subject_count = 1}}));
    ck_assert_str_eq(summary, "inserted 2");
    ck_assert_str_eq(pruned(four), "unchanged 6");
    assert_status(run_job(NULL, (pcf_sync_options){.job = {.subjects = (const char *[]){"North"}, .subject_count = 1}}),
                  PCF_ERR_USAGE);
}
END_TEST

START_TEST(newer_provenance_tables_are_refused)
{
    given_nodes(PARTS);
    synced(four);
    sql(IMODEL, "UPDATE pcf_format SET version = version + 1");
    refused(only_d, PCF_ERR_IMODEL, "newer-provenance");
}
END_TEST

START_TEST(an_empty_entity_is_refused_as_such_when_other_rows_name_it)
{
    const char *feeds = "'feeds': [{'id': 1, 'a': 'a', 'b': 'b'}]";
    given_nodes(PARTS LINKS);
    synced(test_format("{'part': [{'id': 'a', 'up': null}, {'id': 'b'}], %s}", feeds));
    refused(test_format("{'part': [], %s}", feeds), PCF_ERR_GUARD, "empty-entity");
    ck_assert_uint_eq(pcf_diags_errors(diags), 1);
}
END_TEST

static void given_mappings(const char *model, const char *entity, const char *link)
{
    given_nodes(test_format(
        "  Yard: {kind: model, modelClass: BisCore:PhysicalModel}\n"
        "  part: {kind: element, model: %s, dmo: {irEntity: %s, ecElement: Generic:PhysicalObject}}\n"
        "  feeds: {kind: relationship, source: part, target: part, dmo: {irEntity: feeds, fromAttr: a, toAttr: a,"
        " ecRelationship: {name: %s, baseClass: BisCore:ElementRefersToElements}}}\n",
        model, entity, link));
}

static const struct {
    const char *model, *entity, *link, *summary;
} remappings[] = {{"Yard", "part", "Feeds", "inserted 1, updated 1, stale 1"},
                  {"Site", "piece", "Feeds", "inserted 1, updated 1, stale 1"},
                  {"Site", "part", "Drains", "inserted 1, unchanged 1, stale 1"}};

START_TEST(a_node_that_maps_something_else_prunes_what_it_wrote_before)
{
    const char *source = "{'part': [{'id': 'a'}], 'piece': [{'id': 'a'}], 'feeds': [{'id': 1, 'a': 'a'}]}";
    given_mappings("Site", "part", "Feeds");
    synced(source);
    given_mappings(remappings[_i].model, remappings[_i].entity, remappings[_i].link);
    ck_assert_str_eq(synced(source), remappings[_i].summary);
    ck_assert_str_eq(pruned(source), "unchanged 2, deleted 1");
    ck_assert_str_eq(ask(labels), "a");
    ck_assert_str_eq(sql(IMODEL, "SELECT count(*) FROM " LINKS_OF_PARTS), "1");
}
END_TEST

START_TEST(a_node_that_turns_to_an_empty_entity_deletes_nothing)
{
    given_mappings("Site", "part", "Feeds");
    synced("{'part': [{'id': 'a'}], 'feeds': []}");
    given_mappings("Site", "piece", "Feeds");
    refused("{'piece': [], 'feeds': []}", PCF_ERR_GUARD, "empty-entity");
}
END_TEST

START_TEST(the_data_of_a_removed_model_stays_until_it_alone_is_unmapped)
{
    const char *summary = NULL;
    const char *source = "{'part': [{'id': 'a', 'up': null}], 'feeds': []}";
    given_mappings("Yard", "part", "Feeds");
    synced(source);
    given_nodes(PARTS);
    ck_assert_str_eq(pruned(source), "inserted 1");
    assert_contains(diag_text(), "pcf unmap IMODEL --subject test --entity part --node Yard");
    assert_ok(unmap(&summary, (pcf_unmap_options){.entity = "part", .node = "Yard"}));
    ck_assert_str_eq(pruned(source), "unchanged 1");
    ck_assert_str_eq(ask(labels), "a");
}
END_TEST

START_TEST(a_subject_under_a_new_key_is_told_of_the_old_one_once)
{
    given_nodes(PARTS "  Bob's site: {kind: subject}\n");
    synced(four);
    given_nodes(PARTS);
    ck_assert_str_eq(pruned(four), "inserted 4");
    assert_contains(diag_text(), "pcf unmap IMODEL --subject 'Bob'\\''s site' --entity part");
    pruned(four);
    ck_assert_str_eq(diag_text(), "");
}
END_TEST

/* What a newer program might have stored for a class of its own. */
static const char *const novelties[] = {
    "UPDATE ec_Class SET Modifier = 99 WHERE Name = 'Feeds'",
    "UPDATE ec_Class SET Type = 99 WHERE Name = 'Feeds'",
    "UPDATE ec_Class SET RelationshipStrength = 99 WHERE Name = 'Feeds'",
    "UPDATE ec_ClassMap SET MapStrategy = 99 WHERE ClassId = (SELECT Id FROM ec_Class WHERE Name = 'Feeds')",
};

START_TEST(a_link_that_we_do_not_understand_keeps_its_ends)
{
    given_loader_and_nodes("    entities: {feeds: {optional: true}}\n", PARTS LINKS);
    synced(four);
    add_foreign_link("part-d", "part-c");
    sql(IMODEL, "UPDATE ec_Schema SET OriginalECXmlVersionMinor = 3 WHERE Name = 'Test'; %s", novelties[_i]);
    given_nodes(PARTS);
    ck_assert_str_eq(pruned(only_d), "unchanged 1, deleted 2, stale 1");
    ck_assert_str_eq(sql(IMODEL, "SELECT TargetId FROM " LINKS_OF_PARTS), id_of("part-c"));
}
END_TEST

START_TEST(no_value_is_set_on_an_element_that_we_do_not_wholly_understand)
{
    const char *source = "{'type': [{'id': 'T', 'of': {'ECClassId': 'bis.Element', 'UserLabel': 'a'}}]}";
    given_nodes("  odd: {kind: element, model: Site, dmo: {irEntity: odd, ecElement: {name: Odd,"
                " baseClass: BisCore:PhysicalElement, properties: {Novel: int}}}}\n");
    synced("{'odd': [{'id': 'a', 'novel': 1}]}");
    sql(IMODEL, "UPDATE ec_Schema SET OriginalECXmlVersionMinor = 3 WHERE Name = 'Test';"
                "UPDATE ec_Property SET PrimitiveType = 99 WHERE Name = 'Novel'");
    given_nodes("  Defs: {kind: model, modelClass: BisCore:DefinitionModel}\n"
                "  type: {kind: element, model: Defs, dmo: {irEntity: type, ecElement: Generic:PhysicalType}}\n"
                "  typed: {kind: relatedElement, source: type, dmo: {irEntity: type, fromAttr: id, toAttr: of,"
                " toType: ECEntity, ecProperty: TypeDefinition, ecRelationship: BisCore:PhysicalElementIsOfType}}\n");
    refused(source, PCF_ERR_SOURCE, "class-not-writable");
}
END_TEST

START_TEST(unmap_blames_a_subject_that_lacks_the_loaders_rows)
{
    const char *summary = NULL;
    given_nodes(PARTS);
    synced(four);
    const pcf_unmap_options options = {.job = {.subjects = (const char *[]){"typo"}, .subject_count = 1},
                                       .loader = "data"};
    assert_status(unmap(&summary, options), PCF_ERR_USAGE);
    assert_contains(diag_text(), "has no data from this loader under subject 'typo'");
    assert_contains(diag_text(), "use the subject 'test', which has matching rows");
}
END_TEST

static const char one_room[] = "{'room': [{'id': 1}]}";
static const char count_models[] = "SELECT count(*) FROM bis.PhysicalModel";

static void given_room_with_sub_model(void)
{
    given_nodes("  room: {kind: modeledElement, model: Site, modelClass: BisCore:PhysicalModel, dmo: {irEntity: room,"
                " ecElement: {name: Room, baseClass: BisCore:PhysicalElement}}}\n");
    synced(one_room);
}

#define PLAIN_ROOM(cls) "  room: {kind: element, model: Site, dmo: {irEntity: room, ecElement: " cls "}}\n"
#define HALL "{name: Hall, baseClass: BisCore:PhysicalElement, mixins: [BisCore:ISubModeledElement]}"

START_TEST(a_sub_model_is_stale_until_it_is_pruned)
{
    given_room_with_sub_model();
    given_nodes(PLAIN_ROOM(HALL));
    ck_assert_str_eq(synced(one_room), "updated 1, stale 1");
    ck_assert_str_eq(synced(one_room), "unchanged 1, stale 1");
    ck_assert_str_eq(ask(count_models), "2");
    run_pcf("plan", "job.yaml", IMODEL, "--enable-delete", "--changes", "changes.csv");
    assert_contains(read_file("changes.csv", NULL),
                    test_format("room,1 (sub-model),deleted,%s,SubModel,BisCore.PhysicalModel,",
                                sql(IMODEL, "SELECT printf('0x%%x', %s)", id_of("room-1"))));
    ck_assert_str_eq(pruned(one_room), "unchanged 1, deleted 1");
    ck_assert_str_eq(ask(count_models), "1");
}
END_TEST

START_TEST(a_sub_model_that_outlasts_its_nodes_kind_is_named)
{
    given_room_with_sub_model();
    given_nodes(PLAIN_ROOM("{name: Room, baseClass: BisCore:PhysicalElement}"));
    ck_assert_str_eq(pruned(one_room), "unchanged 1");
    assert_contains(diag_text(),
                    "warning[orphaned-data]: 1 sub-model is still in the iModel, but node 'room' is no longer");
    given_nodes(PLAIN_ROOM("{name: Room, baseClass: BisCore:PhysicalElement, mixins: [BisCore:ISubModeledElement]}"));
    ck_assert_str_eq(pruned(one_room), "unchanged 1");
    ck_assert_str_eq(diag_text(), "");
    given_nodes(PLAIN_ROOM("{name: Other, baseClass: BisCore:PhysicalElement}"));
    ck_assert_str_eq(pruned(one_room), "updated 1, deleted 1");
    ck_assert_str_eq(ask(count_models), "1");
}
END_TEST

START_TEST(a_class_that_cannot_have_a_sub_model_needs_enable_delete)
{
    given_room_with_sub_model();
    given_nodes(PLAIN_ROOM("Generic:PhysicalObject"));
    assert_status(run_job(NULL, (pcf_sync_options){0}), PCF_ERR_SOURCE);
    assert_diag("sub-model-in-use");
    ck_assert_str_eq(pruned(one_room), "updated 1, deleted 1");
    ck_assert_str_eq(ask(count_models), "1");
}
END_TEST

START_TEST(only_someone_elses_view_keeps_a_sub_model)
{
    const char *room =
        "  room: {kind: modeledElement, model: Site, modelClass: BisCore:PhysicalModel, dmo: {irEntity: room,"
        " ecElement: {name: Room, baseClass: BisCore:PhysicalElement}}}\n";
    const char *rest = "  Defs: {kind: model, modelClass: BisCore:DefinitionModel}\n"
                       "  pick: {kind: element, model: Defs, dmo: {irEntity: room, ecElement: BisCore:ModelSelector,"
                       " props: {CodeValue: \"'pick'\"}}}\n"
                       "  ball: {kind: element, parent: room, dmo: {irEntity: ball, ecElement: Generic:PhysicalObject,"
                       " parentAttr: room, placement: {x: 0, y: 0}, geometry: [{sphere: {radius: 1}}]}}\n";
    const char *outside = "{'room': [{'id': 1}], 'ball': [{'id': 1, 'room': null}]}";
    given_nodes(test_format("%s%s", room, rest));
    synced("{'room': [{'id': 1}], 'ball': [{'id': 1, 'room': 1}]}");
    sql(IMODEL,
        "UPDATE be_Local SET Val = Val + 1 WHERE Name = 'ec_instanceidsequence';"
        "INSERT INTO bis_ModelSelectorRefersToModels(Id, SourceId, TargetId) SELECT Val, %s, %s FROM be_Local"
        " WHERE Name = 'ec_instanceidsequence'",
        id_of("pick"), id_of("room-1"));
    given_nodes(test_format("%s%s", PLAIN_ROOM(HALL), rest));
    ck_assert_str_eq(pruned(outside), "updated 2, unchanged 1, stale 1");
    assert_contains(diag_text(), "is not deleted, because it is needed by link");
    sql(IMODEL, "DELETE FROM bis_ModelSelectorRefersToModels WHERE SourceId = %s", id_of("pick"));
    ck_assert_str_eq(pruned(outside), "unchanged 3, deleted 1");
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("prune");
    TCase *tcase = test_case(suite, "prune");
    tcase_add_test(tcase, without_enable_delete_what_has_gone_is_stale);
    tcase_add_test(tcase, a_missing_or_empty_entity_deletes_nothing);
    tcase_add_loop_test(tcase, max_delete_is_a_count_or_a_share, 0, PCF_COUNT(limits));
    tcase_add_test(tcase, a_plan_tells_what_a_sync_does_and_touches_nothing);
    tcase_add_test(tcase, someone_elses_link_keeps_its_ends_and_what_they_need);
    tcase_add_test(tcase, a_link_that_someone_else_made_first_is_shared_and_never_deleted);
    tcase_add_test(tcase, what_someone_deleted_comes_back);
    tcase_add_test(tcase, the_data_of_a_removed_node_stays_until_it_is_unmapped);
    tcase_add_test(tcase, one_loader_never_prunes_anothers_rows);
    tcase_add_test(tcase, a_row_moves_between_loaders_and_cannot_be_in_both);
    tcase_add_test(tcase, unmap_removes_one_loaders_data_under_the_guards);
    tcase_add_test(tcase, a_job_runs_every_subject_or_those_named);
    tcase_add_test(tcase, newer_provenance_tables_are_refused);
    tcase_add_test(tcase, an_empty_entity_is_refused_as_such_when_other_rows_name_it);
    tcase_add_loop_test(tcase, a_node_that_maps_something_else_prunes_what_it_wrote_before, 0, PCF_COUNT(remappings));
    tcase_add_test(tcase, a_node_that_turns_to_an_empty_entity_deletes_nothing);
    tcase_add_test(tcase, the_data_of_a_removed_model_stays_until_it_alone_is_unmapped);
    tcase_add_test(tcase, a_subject_under_a_new_key_is_told_of_the_old_one_once);
    tcase_add_loop_test(tcase, a_link_that_we_do_not_understand_keeps_its_ends, 0, PCF_COUNT(novelties));
    tcase_add_test(tcase, no_value_is_set_on_an_element_that_we_do_not_wholly_understand);
    tcase_add_test(tcase, unmap_blames_a_subject_that_lacks_the_loaders_rows);
    tcase_add_test(tcase, a_sub_model_is_stale_until_it_is_pruned);
    tcase_add_test(tcase, a_sub_model_that_outlasts_its_nodes_kind_is_named);
    tcase_add_test(tcase, a_class_that_cannot_have_a_sub_model_needs_enable_delete);
    tcase_add_test(tcase, only_someone_elses_view_keeps_a_sub_model);
    return suite;
}
