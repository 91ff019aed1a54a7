/* What valid connectors compile to. */
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "base/buf.h"
#include "connector/compiling.h"

static pcf_connector *connector;

static void free_connector(void)
{
    pcf_connector_free(connector);
    connector = NULL;
}

static void compile_example(const char *name)
{
    connector = compile_valid(read_file(project_path(test_format("tests/fuzz/corpus/connector/valid-%s", name)), NULL));
}

static const char *node_order(void)
{
    const char *text = "";
    for (size_t i = 0; i < connector->nodes.count; i++) {
        ck_assert_uint_eq(connector->nodes.at[i]->index, i);
        text = test_format("%s%s%s", text, i ? " " : "", connector->nodes.at[i]->key);
    }
    return text;
}

static const char *value_at(const pcf_dmo *dmo, pcf_slot slot)
{
    static const char *const types[] = {"null", "bool", "int", "real", "text", "json"};
    if (slot == PCF_NO_SLOT)
        return "none";
    const pcf_expr *expr = &dmo->values.at[slot];
    if (expr->kind == PCF_EXPR_LITERAL)
        return test_format("%s %s", types[expr->literal.type], expr->text);
    return test_format(expr->kind == PCF_EXPR_ATTRIBUTE ? "@%s" : "%s", expr->text);
}

static const char *mappings(const char *key)
{
    const pcf_dmo *dmo = &node_named(connector, key)->dmo;
    const char *text = "";
    for (size_t i = 0; i < dmo->props.count; i++)
        text = test_format("%s%s=%s;", text, dmo->props.at[i].property->name, value_at(dmo, dmo->props.at[i].slot));
    return text;
}

static const char *ends_of(const char *name)
{
    const pcf_ec_class *cls = pcf_ec_find_class(connector->schemas, name);
    const char *text = "";
    for (size_t i = 0; i < 2; i++) {
        const pcf_ec_constraint *end = &cls->ends[i];
        text = test_format("%s%s%s %d..%s %s", text, i ? ", " : "", name_of_class(end->classes.at[0]), end->lower,
                           end->upper == PCF_EC_UNBOUNDED ? "*" : test_format("%d", end->upper), end->role_label);
    }
    return text;
}

START_TEST(nodes_follow_those_they_name_and_defaults_are_filled_in)
{
    compile_example("every-kind");
    ck_assert_str_eq(node_order(), "depot Halls hall Catalogue layer rack reading feeds article stocked Sources stock");
    const pcf_node *subject = node_named(connector, "depot");
    const pcf_node *rack = node_named(connector, "rack");
    ck_assert(subject->implied && !subject->subject && node_named(connector, "feeds")->subject == subject);
    ck_assert_str_eq(rack->model->key, "Halls");
    ck_assert_ptr_null(rack->owner_relationship);
    ck_assert_str_eq(name_of_class(rack->model->partition_class), "BisCore:PhysicalPartition");
    ck_assert_str_eq(name_of_class(node_named(connector, "stock")->model->model_class), "BisCore:LinkModel");
    ck_assert_str_eq(name_of_class(node_named(connector, "reading")->owner_relationship),
                     "BisCore:ElementOwnsMultiAspects");
    ck_assert(pcf_ec_is_named(node_named(connector, "hall")->dmo.cls, "BisCore:ISubModeledElement"));
    ck_assert_str_eq(connector->version, "2.1");
    ck_assert_str_eq(connector->job.max_delete, "10%");
    ck_assert(connector->job.enable_delete && !connector->job.skip_bad_rows);
    ck_assert(connector->location.given && connector->location.longitude == 13.4);
}
END_TEST

START_TEST(a_dmo_has_a_slot_for_each_value)
{
    compile_example("every-kind");
    const pcf_dmo *rack = &node_named(connector, "rack")->dmo;
    ck_assert_str_eq(mappings("rack"), "UserLabel=hall || '/' || id;Load=@Load;");
    ck_assert_str_eq(value_at(rack, rack->where), "load > 0");
    ck_assert_str_eq(value_at(rack, rack->category.slots.first), "text steel");
    ck_assert_str_eq(value_at(rack, rack->placement.yaw), "int 90");
    ck_assert_str_eq(value_at(rack, rack->placement.x), "none");
    ck_assert_uint_eq(rack->shapes.count, 4);
    const pcf_shape_spec *shapes = rack->shapes.at;
    ck_assert_str_eq(value_at(rack, pcf_shape_slots(&shapes[0], "size").first + 1), "depth");
    ck_assert_str_eq(value_at(rack, shapes[0].color), "text #336699");
    ck_assert(pcf_shape_slots(&shapes[1], "from").count == 3 && pcf_shape_slots(&shapes[1], "to").count == 1 &&
              shapes[1].where != PCF_NO_SLOT);
    ck_assert_str_eq(value_at(rack, pcf_shape_slot(&shapes[2], "outline")),
                     "json_array(json('[0,0]'), json('[1,0]'), json_array(json('1'), \"depth\"))");
    ck_assert_str_eq(value_at(rack, pcf_shape_slot(&shapes[3], "faces")), "json [[0,1,2]]");

    const pcf_dmo *reading = &node_named(connector, "reading")->dmo;
    ck_assert(reading->element.slots.count == 2 && reading->skip_bad_rows && reading->clear_bad_values);
    ck_assert_str_eq(node_named(connector, "feeds")->dmo.split, ",");
    ck_assert_str_eq(node_named(connector, "stocked")->dmo.navigation->name, "Article");
    ck_assert_str_eq(ends_of("dep.RackHoldsArticle"),
                     "Depot:Rack 0..* refers to, Generic:PhysicalType 0..1 is referred to by");
}
END_TEST

START_TEST(a_loader_has_its_settings)
{
    compile_example("every-kind");
    const pcf_source_settings *stock = &node_named(connector, "stock")->source;
    ck_assert(stock->nulls.count == 3 && stock->date_order == PCF_DATES_DMY && stock->entities.count == 3);
    ck_assert_str_eq(stock->nulls.at[1], "null");
    const pcf_entity_settings *rack = &stock->entities.at[0];
    ck_assert(rack->primary_key.count == 2 && rack->header == 3 && rack->duplicates == PCF_DUPLICATES_LAST);
    ck_assert_str_eq(rack->optional_attributes.at[0], "top");
    const pcf_entity_settings *door = &stock->entities.at[1];
    ck_assert(door->has_primary_key && door->primary_key.count == 0 && door->optional);
}
END_TEST

START_TEST(each_subject_has_its_own_sources)
{
    compile_example("subjects");
    ck_assert_str_eq(node_order(), "Estate North Sources files Sources api Links page cites");
    const pcf_node *api = node_named(connector, "api");
    ck_assert_str_eq(api->model->subject->key, "North");
    ck_assert_str_eq(api->subject->subject->key, "Estate");
    ck_assert(api->source.paging.kind == PCF_PAGING_PAGE && api->source.paging.size == 50);
    ck_assert(api->source.has_retries && api->source.retries == 0 && api->source.timeout == 2.5);
    ck_assert_str_eq(api->source.headers.at[0].value, "Bearer ${TOKEN}");
    const pcf_node *page = node_named(connector, "page");
    const pcf_node *cites = node_named(connector, "cites");
    ck_assert(page->dmo.parent.node == page && !cites->dmo.from.node && cites->subject == api->subject);
    ck_assert_ptr_null(connector->dynamic);
}
END_TEST

static const struct {
    const char *type, *value, *expected;
} values[] = {
    {"string", "no", "no"},
    {"string", "Grid Voltage (kV)", "Grid Voltage (kV)"},
    {"string", "{value: no}", "text no"},
    {"string", "{value: 007}", "text 007"},
    {"string", "1.50", "text 1.50"},
    {"string", "{value: {a: [1, true, x]}}", "json {\"a\":[1,true,\"x\"]}"},
    {"double", "1.50", "real 1.50"},
    {"double", "{value: null}", "null null"},
    {"long", "9223372036854775807", "int 9223372036854775807"},
    {"int", "3.0", "real 3.0"},
    {"int", "\"3\"", "3"},
    {"boolean", "true", "bool true"},
    {"dateTime", "{value: 2024-02-29}", "text 2024-02-29"},
    {"point3d", "[1, 2, {value: 3}]", "json [1,2,3]"},
    {"point2d", "[Grid X (m), y * 2]", "json_array(\"Grid X (m)\", (y * 2))"},
};

START_TEST(a_value_is_a_literal_or_text)
{
    connector = compile_valid(
        connector_with(test_format("a: {kind: element, model: Phys, dmo: {irEntity: a, props: {p: %s},\n"
                                   "    ecElement: {name: A, baseClass: bis.PhysicalElement, properties: {P: %s}}}}",
                                   values[_i].value, values[_i].type)));
    ck_assert_str_eq(mappings("a"), test_format("P=%s;", values[_i].expected));
}
END_TEST

START_TEST(inline_classes_refer_to_each_other_in_any_order)
{
    connector = compile_valid(connector_with(
        "spare: {kind: element, model: Phys, dmo: {irEntity: spare, ecElement: T.PUMP, props: {tag: null}}}\n"
        "pump: {kind: element, model: Phys, dmo: {irEntity: pump, ecElement:\n"
        "    {name: Pump, baseClass: Test:Asset, properties: {Flow: double}}}}\n"
        "fan: {kind: element, model: Phys, dmo: {irEntity: fan, ecElement: {name: Fan, baseClass: Test:Asset}}}\n"
        "asset: {kind: element, model: Phys, dmo: {irEntity: asset, ecElement:\n"
        "    {name: Asset, baseClass: bis.PhysicalElement, properties: {Tag: string}}}}\n"
        "again: {kind: element, model: Phys, dmo: {irEntity: again, ecElement:\n"
        "    {properties: {Tag: string}, baseClass: bis.PhysicalElement, name: Asset}}}\n"
        "a: {kind: relationship, source: pump, target: thing, dmo: {irEntity: a, fromAttr: f, toAttr: t,\n"
        "    ecRelationship: {name: Drives, target: {multiplicity: (0..1), roleLabel: is driven by}}}}\n"
        "b: {kind: relationship, source: fan, target: thing, dmo: {irEntity: b, fromAttr: f, toAttr: t,\n"
        "    ecRelationship: t.Drives}}"));
    ck_assert_uint_eq(connector->dynamic->classes.count, 4);
    ck_assert_str_eq(mappings("pump"), "Tag=@Tag;Flow=@Flow;");
    ck_assert_str_eq(mappings("spare"), "Flow=@Flow;");
    ck_assert_str_eq(ends_of("t.Drives"), "Test:Asset 0..* refers to, Generic:PhysicalObject 0..1 is driven by");
    ck_assert_ptr_nonnull(pcf_ec_find_attribute(&connector->dynamic->attributes, "CoreCustomAttributes:DynamicSchema"));
}
END_TEST

START_TEST(a_navigation_property_may_point_backward)
{
    connector = compile_valid(connector_with(
        "a: {kind: element, model: Phys, dmo: {irEntity: a, ecElement: {name: A, baseClass: bis.PhysicalElement,\n"
        "    properties: {Owner: {type: navigation, relationship: t.Owns, direction: backward}}}}}\n"
        "b: {kind: relatedElement, source: thing, dmo: {irEntity: a, fromAttr: f, toAttr: t, toType: ECEntity,\n"
        "    ecProperty: OWNER, ecRelationship: {name: Owns}}}"));
    ck_assert_str_eq(ends_of("t.Owns"), "Generic:PhysicalObject 0..1 refers to, Test:A 0..* is referred to by");
    ck_assert_str_eq(node_named(connector, "b")->dmo.navigation->name, "Owner");
}
END_TEST

START_TEST(a_parent_has_the_relationship_that_fits)
{
    connector = compile_valid(connector_with(
        "sub: {kind: element, parent: cat, dmo: {irEntity: sub, ecElement: bis.SubCategory, parentAttr: p}}\n"
        "Thing: {kind: element, parent: thing, dmo: {irEntity: a, ecElement: generic.PhysicalObject, parentAttr: p}}\n"
        "part: {kind: element, parent: {node: Thing, relationship: {name: Holds}},\n"
        "    dmo: {irEntity: part, ecElement: generic.SpatialLocation, parentAttr: p}}"));
    ck_assert_str_eq(name_of_class(node_named(connector, "sub")->owner_relationship),
                     "BisCore:CategoryOwnsSubCategories");
    ck_assert_str_eq(name_of_class(node_named(connector, "Thing")->owner_relationship),
                     "BisCore:ElementOwnsChildElements");
    ck_assert_str_eq(ends_of("t.Holds"),
                     "Generic:PhysicalObject 0..1 owns child, Generic:SpatialLocation 0..* is owned by parent");
}
END_TEST

START_TEST(own_keys_win_over_merged_ones_and_earlier_merges_over_later)
{
    connector = compile_valid(connector_with("a: &a {kind: loader, path: a.csv, decimal: ','}\n"
                                             "b: &b {kind: loader, path: b.csv, decimal: ., delimiter: ;}\n"
                                             "c: {<<: [*a, *b], path: c.csv}"));
    const pcf_source_settings *source = &node_named(connector, "c")->source;
    ck_assert_str_eq(test_format("%s %s %s", source->path, source->decimal, source->delimiter), "c.csv , ;");
}
END_TEST

START_TEST(a_named_schema_is_found_in_a_listed_folder)
{
    ck_assert_int_eq(mkdir("job", 0700) + mkdir("job/schemas", 0700), 0);
    write_file("job/schemas/Farm.01.00.00.ecschema.xml",
               "<ECSchema schemaName='Farm' alias='farm' version='01.00.00' "
               "xmlns='http://www.bentley.com/schemas/Bentley.ECXML.3.2'>"
               "<ECSchemaReference name='BisCore' version='01.00.00' alias='bis'/>"
               "<ECEnumeration typeName='Breed' backingTypeName='int' isStrict='true'>"
               "<ECEnumerator name='Jersey' value='1'/></ECEnumeration>"
               "<ECStructClass typeName='Tag'><ECProperty propertyName='Ear' typeName='string'/></ECStructClass>"
               "<ECEntityClass typeName='Cow'><BaseClass>bis:PhysicalElement</BaseClass></ECEntityClass></ECSchema>");
    write_file("job/c.yaml",
               test_format("schemas: [schemas, Functional]\njob: {imodel: farm.bim}\n%s",
                           connector_with("calf: {kind: element, model: Phys, dmo: {irEntity: calf, ecElement:\n"
                                          "    {name: Calf, baseClass: Farm:Cow, properties:\n"
                                          "     {Breed: farm.Breed, Tags: {type: Farm:Tag, array: true}}}}}")));
    assert_ok(pcf_connector_compile(&connector, "job/c.yaml", diags));
    const pcf_ec_class *calf = node_named(connector, "calf")->dmo.cls;
    ck_assert(calf->properties.at[0]->enumeration && calf->properties.at[1]->kind == PCF_EC_STRUCT_ARRAY);
    const char *imports = "";
    for (size_t i = 0; i < connector->imports.count; i++)
        imports = test_format("%s %s", imports, connector->imports.at[i]->name);
    ck_assert_str_eq(imports, " Functional BisCore CoreCustomAttributes Farm Generic");
    ck_assert_str_eq(connector->job.imodel, "job/farm.bim");
}
END_TEST

START_TEST(a_chain_of_five_thousand_nodes_written_backwards_compiles)
{
    enum { COUNT = 5000 };
    pcf_buf yaml = {0};
    pcf_buf_puts(&yaml, connector_with(""));
    for (int i = COUNT; i > 0; i--)
        pcf_buf_printf(&yaml,
                       "  n%d: {kind: element, parent: %s, dmo: {irEntity: e%d, parentAttr: p, ecElement: "
                       "{name: C%d, baseClass: bis.PhysicalElement, properties: {Size: int}}}}\n",
                       i, i > 1 ? test_format("n%d", i - 1) : "thing", i, i);
    connector = compile_valid(pcf_buf_text(&yaml));
    pcf_buf_free(&yaml);
    const pcf_node *last = connector->nodes.at[connector->nodes.count - 1];
    ck_assert_str_eq(test_format("%s %s", last->key, last->model->key), "n5000 Phys");
    ck_assert_uint_eq(connector->dynamic->classes.count, COUNT);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("connector graph");
    TCase *tests = test_case(suite, "graph");
    tcase_add_checked_fixture(tests, NULL, free_connector);
    tcase_add_test(tests, nodes_follow_those_they_name_and_defaults_are_filled_in);
    tcase_add_test(tests, a_dmo_has_a_slot_for_each_value);
    tcase_add_test(tests, a_loader_has_its_settings);
    tcase_add_test(tests, each_subject_has_its_own_sources);
    tcase_add_loop_test(tests, a_value_is_a_literal_or_text, 0, PCF_COUNT(values));
    tcase_add_test(tests, inline_classes_refer_to_each_other_in_any_order);
    tcase_add_test(tests, a_navigation_property_may_point_backward);
    tcase_add_test(tests, a_parent_has_the_relationship_that_fits);
    tcase_add_test(tests, own_keys_win_over_merged_ones_and_earlier_merges_over_later);
    tcase_add_test(tests, a_named_schema_is_found_in_a_listed_folder);
    tcase_add_test(tests, a_chain_of_five_thousand_nodes_written_backwards_compiles);
    return suite;
}
