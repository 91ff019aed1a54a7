/* Properties and classes that change in place, in an iModel that has values for them. */
#include "sync/changes.h"

static const char measures[] =
    "<ECSchema schemaName='Q' alias='q' version='1.0.0' xmlns='http://www.bentley.com/schemas/Bentley.ECXML.3.2'>"
    "<ECSchemaReference name='Units' version='1.0.0' alias='u'/>"
    "<ECSchemaReference name='BisCore' version='1.0.0' alias='bis'/>"
    "<ECSchemaReference name='CoreCustomAttributes' version='1.0.0' alias='CoreCA'/>"
    "<ECEntityClass typeName='IHigh' modifier='Abstract'><ECCustomAttributes>"
    "<IsMixin xmlns='CoreCustomAttributes.1.0.0'><AppliesToEntityClass>bis:Element</AppliesToEntityClass></IsMixin>"
    "</ECCustomAttributes><ECProperty propertyName='Height' typeName='double' kindOfQuantity='Metres'/></ECEntityClass>"
    "<KindOfQuantity typeName='Metres' persistenceUnit='u:M' relativeError='1e-4'/>"
    "<KindOfQuantity typeName='Span' persistenceUnit='u:M' relativeError='1e-2'/>"
    "<KindOfQuantity typeName='Fine' persistenceUnit='u:MM' relativeError='1e-4'/>"
    "<KindOfQuantity typeName='Mass' persistenceUnit='u:KG' relativeError='1e-4'/></ECSchema>";

/* A node `thing` whose class has these properties, with more keys for its DMO. */
static const char *thing(const char *properties, const char *more)
{
    return test_format("  thing: {kind: element, model: Site, dmo: {irEntity: thing, ecElement: {name: Thing,"
                       " baseClass: bis.PhysicalElement, properties: {%s}}, %s}}\n",
                       properties, more);
}

static void given_measured(const char *properties, const char *more)
{
    write_file("Q.ecschema.xml", measures);
    given_nodes(test_format("%sschemas: [Q.ecschema.xml]\n", thing(properties, more)));
}

static const char *sync_once(const char *json)
{
    const char *summary = NULL;
    write_json("data.json", json);
    assert_ok(run_job(&summary, (pcf_sync_options){0}));
    return summary;
}

/* The soak also checks the file, and that a repeat changes no byte. */
static const char *revised(const char *json)
{
    return is_soak() ? synced(json) : sync_once(json);
}

static const char *version(void)
{
    return sql(IMODEL, "SELECT printf('%%d.%%d.%%d', VersionDigit1, VersionDigit2, VersionDigit3) FROM ec_Schema"
                       " WHERE Name = 'Test'");
}

static void assert_refused(const char *words)
{
    const char *before = fingerprint(IMODEL);
    assert_status(run_job(NULL, (pcf_sync_options){0}), PCF_ERR_CONFIG);
    assert_contains(diag_text(), words);
    ck_assert_str_eq(fingerprint(IMODEL), before);
}

static void assert_undo_refused(const char *words)
{
    const char *before = fingerprint(IMODEL);
    assert_status(run_undo(NULL, (pcf_undo_options){0}), PCF_ERR_GUARD);
    assert_contains(diag_text(), words);
    ck_assert_str_eq(fingerprint(IMODEL), before);
}

static void undo(void)
{
    assert_ok(run_undo(NULL, (pcf_undo_options){0}));
    if (is_soak())
        assert_sound(IMODEL);
}

#define LIST(type) "{type: " type ", array: true}"
#define VALUES                                                                                                  \
    "'A': 7, 'B': -7, 'C': 7, 'D': 9007199254740993, 'E': 1.25e20, 'F': [1, null, 3], 'G': [9007199254740993]," \
    " 'H': [0.1, 2], 'I': ' retired', 'J': 'In service', 'K': 5"

START_TEST(converted_values_are_those_of_a_fresh_sync)
{
    static const char all[] = "SELECT A, B, typeof(B), C, typeof(C), D, E, F, G, H, I, J, K FROM t.Thing";
    given_nodes(thing("A: int, B: int, C: int, D: long, E: double, F: " LIST("int") ", G: " LIST("long") ", H: " LIST(
                          "double") ", I: string, J: {enum: [In service]}, K: int",
                      ""));
    sync_once("{'thing': [{'id': 1, " VALUES "}, {'id': 2, " VALUES "}, {'id': 3}]}");
    given_nodes(thing("A: long, B: double, C: string, D: string, E: string, F: " LIST("double") ", G: " LIST(
                          "string") ", H: " LIST("string") ", I: {enum: [Retired]}, J: string, K: {enum: [5]}",
                      ""));
    ck_assert_str_eq(revised("{'thing': [{'id': 1, " VALUES "}, {'id': 3}]}"), "unchanged 2, stale 1");
    ck_assert_str_eq(version(), "2.0.0");
    ck_assert_str_eq(ask(test_format("%s WHERE UserLabel = '2'", all)),
                     "7|-7|real|7|text|9007199254740993|125000000000000000000|[1,null,3]|[\"9007199254740993\"]|"
                     "[\"0.1\",\"2\"]|Retired|In service|5");

    given_nodes(thing("D: long", ""));
    assert_refused("the type of Test:Thing.D is string in the iModel, and cannot change to long");
    assert_contains(diag_text(), "write 'type: string'");
    given_nodes(thing("A: double", ""));
    assert_refused("a double cannot store every digit of a long");

    given_nodes(thing("J: {enum: [In service]}", ""));
    sync_once("{'thing': [{'id': 1, " VALUES "}]}");
    ck_assert_str_eq(version(), "2.0.1");
    ck_assert_str_eq(sql(IMODEL, "SELECT Name FROM ec_Enumeration WHERE Name GLOB 'Thing_J*'"), "Thing_J");
}
END_TEST

START_TEST(every_kind_of_class_and_column_is_renamed_and_converted)
{
    static const char nodes[] =
        "  thing: {kind: element, model: Site, dmo: {irEntity: thing, props: {%1$s: n, %3$s: at%5$s}, ecElement:"
        " {name: Thing, baseClass: bis.PhysicalElement, properties: {%6$s%1$s: %2$s, %3$s: %4$s}}}}\n"
        "  pump: {kind: element, model: Site, dmo: {irEntity: pump, props: {%1$s: n, %3$s: null%5$s}, ecElement:"
        " {name: Pump, baseClass: t.Thing%7$s}}}\n"
        "  other: {kind: element, model: Site, dmo: {irEntity: other, ecElement:"
        " {name: Other, baseClass: bis.PhysicalElement, properties: {N: int}}}}\n"
        "  note: {kind: aspect, element: thing, dmo: {irEntity: note, elementAttr: id, props: {%1$s: n},"
        " ecElementAspect: {name: Note, baseClass: bis.ElementMultiAspect, properties: {%1$s: %2$s}}}}\n"
        "  feeds: {kind: relationship, source: thing, target: pump, dmo: {irEntity: feeds, fromAttr: id, toAttr: id,"
        " props: {%1$s: n}, ecRelationship: {name: Feeds, properties: {%1$s: %2$s}}}}\n";
    static const char source[] = "{'thing': [{'id': 1, 'n': 1, 'at': [1, 2]}], 'pump': [{'id': 1, 'n': 2}],"
                                 " 'other': [{'id': 1, 'n': 3}], 'note': [{'id': 1, 'n': 4}],"
                                 " 'feeds': [{'id': 1, 'n': 5}]}";
    const char *unmapped = "";
    const char *padding = "";
    for (int i = 0; i < (_i ? 40 : 0); i++) {
        unmapped = test_format("%s, P%d: null", unmapped, i);
        padding = test_format("%sP%d: int, ", padding, i);
    }
    given_nodes(test_format(nodes, "N", "int", "At", "point2d", unmapped, padding, ", properties: {N: int}"));
    sync_once(source);
    given_nodes(test_format(nodes, "Size", "{type: string, was: n}", "Spot", "{type: point2d, was: At}", unmapped,
                            padding, ""));
    const run_result plan = run_pcf("plan", "job.yaml", IMODEL);
    assert_contains(plan.out, "schema: upgrade schema Test from 1.0.0 to 2.0.0\n");
    assert_contains(plan.out, "schema: rename property Test:Thing.N to Size\n"
                              "schema: change the type of property Test:Thing.Size from int to string\n");
    assert_contains(plan.out, "schema: convert 2 values of property Test:Thing.Size\n");

    ck_assert_str_eq(synced(source), "unchanged 5");
    ck_assert_str_eq(diag_text(), "");
    ck_assert_str_eq(ask("SELECT Size || typeof(Size) FROM t.Thing UNION ALL SELECT Size || typeof(Size) FROM t.Pump"
                         " UNION ALL SELECT N || typeof(N) FROM t.Other UNION ALL SELECT Size || typeof(Size)"
                         " FROM t.Note UNION ALL SELECT Size || typeof(Size) FROM t.Feeds ORDER BY 1"),
                     "1text 2text 2text 3integer 4text 5text");
    ck_assert_str_eq(ask("SELECT Spot.Y FROM ONLY t.Thing"), "2");
    ck_assert_str_eq(sql(IMODEL, "SELECT count(*) FROM sqlite_master WHERE name = 'bis_GeometricElement3d_Overflow'"),
                     _i ? "1" : "0");
}
END_TEST

static const char one_thing[] = "{'thing': [{'id': 1, 'A': 1, 'B': 2, 'C': 1, 'Colour': 3}]}";

START_TEST(a_rename_that_could_split_or_mix_values_is_reported)
{
    given_nodes(thing("A: int, B: int, Colour: int", ""));
    sync_once(one_thing);
    given_nodes(thing("B: {type: int, was: A}", ""));
    assert_refused("Test:Thing.A cannot be renamed, because the iModel already has Test:Thing.B");

    given_nodes(thing("C: {type: int, was: A}, D: {type: int, was: Color}", "props: {D: A}"));
    sync_once(one_thing);
    assert_diag("former-property-absent");
    assert_contains(diag_text(), "did you mean 'Colour'?");
    given_nodes(thing("A: int", ""));
    assert_refused("Test:Thing.A was renamed to 'C' in the iModel");

    given_nodes(thing("A: {type: int, was: C}, COLOUR: {type: int, was: Colour}", ""));
    ck_assert_str_eq(revised(one_thing), "unchanged 1");
    ck_assert_str_eq(version(), "3.0.0");
    given_nodes(thing("A: int, C: int", ""));
    ck_assert_str_eq(revised(one_thing), "updated 1");
    ck_assert_str_eq(sql(IMODEL, "SELECT group_concat(Name) FROM ec_Property WHERE ClassId ="
                                 " (SELECT Id FROM ec_Class WHERE Name = 'Thing') AND Name LIKE 'co%%'"),
                     "COLOUR");
}
END_TEST

START_TEST(an_old_name_cannot_be_in_use)
{
    given_nodes(thing("A: {type: int, was: B}, B: int, C: {type: int, was: X}, D: {type: int, was: x},"
                      " E: {type: int, was: UserLabel}, F: {type: int, was: a b}",
                      ""));
    const run_result run = run_pcf("validate", "job.yaml");
    ck_assert_int_eq(run.exit_code, 3);
    assert_contains(run.err,
                    "property 'A' cannot have 'was: B', because Test:Thing still has a property with that name");
    assert_contains(run.err, "the properties 'C' and 'D' both have 'was: x'");
    assert_contains(run.err, "property 'E' cannot have 'was: UserLabel', because BisCore:Element still has");
    assert_contains(run.err, "'a b' cannot be the name of a property");
}
END_TEST

START_TEST(another_schema_may_build_on_the_class_but_not_on_the_property)
{
    given_nodes(thing("A: int, B: int, Colour: int", ""));
    sync_once(one_thing);
    write_file("Theirs.ecschema.xml",
               "<ECSchema schemaName='Theirs' alias='th' version='1.0.0'"
               " xmlns='http://www.bentley.com/schemas/Bentley.ECXML.3.2'>"
               "<ECSchemaReference name='Test' version='1.0.0' alias='t'/>"
               "<ECSchemaReference name='ECDbMap' version='2.0.0' alias='m'/><ECEntityClass typeName='Sub'>"
               "<BaseClass>t:Thing</BaseClass><ECCustomAttributes><DbIndexList xmlns='ECDbMap.2.0.0'><Indexes><DbIndex>"
               "<Name>ix_th_Colour</Name><Properties><string>Colour</string></Properties></DbIndex></Indexes>"
               "</DbIndexList></ECCustomAttributes><ECProperty propertyName='B' typeName='int'/>"
               "<ECProperty propertyName='Own' typeName='int'/></ECEntityClass></ECSchema>");
    ck_assert_int_eq(run_pcf("schema", "import", IMODEL, "Theirs.ecschema.xml").exit_code, 0);
    given_nodes(thing("B: double", ""));
    assert_refused("the type of Test:Thing.B cannot be changed, because Theirs:Sub declares the same property");
    given_nodes(thing("C: {type: int, was: B}", ""));
    assert_refused("the name of Test:Thing.B cannot be changed, because Theirs:Sub declares the same property");
    given_nodes(thing("Own: {type: int, was: A}", "props: {Own: A}"));
    assert_refused("because the iModel already has Theirs:Sub.Own");
    given_nodes(thing("C: {type: int, was: Colour}", ""));
    assert_refused("because Theirs:Sub has an index on this property");

    given_nodes(thing("C: {type: string, was: A}", ""));
    ck_assert_str_eq(revised(one_thing), "unchanged 1");
    ck_assert_str_eq(ask("SELECT count(C) FROM th.Sub"), "0");
    assert_contains(run_pcf("schema", "export", IMODEL, "Theirs").out, "name=\"Test\" version=\"02.00.00\"");
}
END_TEST

START_TEST(numbers_keep_their_meaning_under_another_kind_of_quantity)
{
    static const char live[] = "{'thing': [{'id': 1, 'L': 10, 'At': [10, 20], 'N': 1}]}";
    static const char stale[] = "SELECT L, At.Y FROM t.Thing WHERE UserLabel = '2'";
    static const char both[] = "L: {type: double, kindOfQuantity: q.%1$s}, At: {type: point2d, kindOfQuantity: q.%1$s}";
    static const char in_feet[] = "units: {L: ft, At: ft}";
    given_measured("L: int, At: point2d, N: {type: int, kindOfQuantity: q.Fine}", "");
    sync_once("{'thing': [{'id': 1, 'L': 10, 'At': [10, 20], 'N': 1}, {'id': 2, 'L': 100, 'At': [0, 1]}]}");

    given_measured(test_format(both, "Metres"), in_feet);
    assert_contains(run_pcf("plan", "job.yaml", IMODEL).out,
                    "convert 2 values of property Test:Thing.L from ft to m\n");
    ck_assert_str_eq(revised(live), "unchanged 1, stale 1");
    ck_assert_str_eq(test_format("%s %s", version(), ask(stale)), "2.0.0 30.48|0.3048");
    given_measured(test_format(both, "Span"), in_feet);
    sync_once(live);
    ck_assert_str_eq(test_format("%s %s", version(), ask(stale)), "2.0.1 30.48|0.3048");
    given_measured(test_format(both, "Fine"), in_feet);
    ck_assert_str_eq(revised(live), "unchanged 1, stale 1");
    ck_assert_str_eq(test_format("%s %s", version(), ask(stale)), "3.0.0 30480|304.8");

    given_measured("L: {type: double, kindOfQuantity: q.Mass}", "");
    assert_refused("the values of Test:Thing.L in the iModel have the unit mm, which cannot be converted to kg");
    given_measured("N: {type: int, kindOfQuantity: q.Metres}", "");
    assert_refused("is 0.001 m, which cannot be stored as an int (use the type double)");
}
END_TEST

START_TEST(a_unit_may_come_with_a_new_mixin_or_override)
{
    static const char nodes[] = "  thing: {kind: element, model: Site, dmo: {irEntity: thing, %s, ecElement:"
                                " {name: Thing, baseClass: bis.PhysicalElement, %s}}}\n"
                                "  pump: {kind: element, model: Site, dmo: {irEntity: pump, %s, ecElement: {name: "
                                "Pump, baseClass: t.Thing%s}}}\n"
                                "schemas: [Q.ecschema.xml]\n";
    static const char source[] = "{'thing': [{'id': 1, 'H': 10, 'L': 10}], 'pump': [{'id': 1, 'H': 10, 'L': %d}%s]}";
    static const char gone[] = ", {'id': 2, 'H': 100, 'L': 1000}";
    write_file("Q.ecschema.xml", measures);
    given_nodes(test_format(nodes, "props: {}", "properties: {H: int, L: double}", "props: {}", ""));
    sync_once(test_format(source, 1, gone));
    sync_once(test_format(source, 10, gone));
    given_nodes(test_format(nodes, "props: {Height: H}, units: {Height: ft}",
                            "mixins: [q.IHigh], properties: {Height: {type: double, was: H}, L: double}",
                            "props: {Height: H}, units: {Height: ft, L: ft}",
                            ", properties: {L: {type: double, kindOfQuantity: q.Metres}}"));
    ck_assert_str_eq(revised(test_format(source, 10, "")), "unchanged 2, stale 1");
    ck_assert_str_eq(ask("SELECT Height, L FROM t.Thing ORDER BY L"), "3.048|3.048 3.048|10 30.48|304.8");
    undo();
    assert_undo_refused("job 2 cannot be undone: the job changed values of Test:Pump.L");
}
END_TEST

START_TEST(numbers_from_sources_in_several_units_are_not_converted)
{
    static const char source[] = "{'thing': [{'id': 1, 'L': 2}], 'more': [{'id': 1, 'L': 10}]}";
    static const char more[] =
        "%s  more: {kind: element, model: Site, dmo: {irEntity: more, ecElement: t.Thing, %s}}\n";
    given_nodes(test_format(more, thing("L: double", ""), ""));
    sync_once(source);
    given_nodes(test_format(more, thing("L: double", "units: {L: m}"), "units: {L: ft}"));
    ck_assert_str_eq(revised(source), "updated 1, unchanged 1");
    assert_diag("mixed-units");
    assert_undo_refused("job 2 cannot be undone: the job changed values of Test:Thing.L");
}
END_TEST

START_TEST(an_undo_keeps_the_new_form_and_restores_nothing_of_the_old)
{
    static const char values[] = "SELECT C, B, typeof(B) FROM t.Thing";
    given_nodes(thing("A: int, B: int", ""));
    sync_once("{'thing': [{'id': 1, 'A': 1, 'B': 1}]}");
    sync_once("{'thing': [{'id': 1, 'A': 1, 'B': 2}]}");
    sync_once("{'thing': [{'id': 1, 'A': 3, 'B': 2}]}");
    given_nodes(thing("C: {type: long, was: A}, B: string", ""));
    sync_once("{'thing': [{'id': 1, 'C': 4, 'B': 'four'}]}");
    undo();
    ck_assert_str_eq(ask(values), "3|2|text");
    undo();
    ck_assert_str_eq(ask(values), "1|2|text");
    assert_sound(IMODEL);
    assert_undo_refused(
        "job 2 cannot be undone: the job changed values of Test:Thing.B, and job 4 then changed the type");
}
END_TEST

/* The second job inserts a row, deletes one, or moves one to a class that has the same value in the same column. */
static const char *const second_sources[] = {
    "{'thing': [{'id': 1, 'A': 1}, {'id': 2, 'A': 2}, {'id': 3, 'A': 3}]}",
    "{'thing': [{'id': 1, 'A': 1}]}",
    "{'thing': [{'id': 1, 'A': 1}, {'id': 2, 'A': 2, 'odd': 1}]}",
};

START_TEST(no_row_comes_back_with_a_value_of_the_old_type)
{
    static const char odd[] = "%s  odd: {kind: element, model: Site, dmo: {irEntity: thing, where: odd IS 1, ecElement:"
                              " {name: Odd, baseClass: bis.PhysicalElement, properties: {A: int}}}}\n";
    static const char optional[] = "    entities: {thing: {optionalAttributes: odd}}\n";
    given_loader_and_nodes(optional, test_format(odd, thing("A: int", "where: odd IS NOT 1")));
    sync_once("{'thing': [{'id': 1, 'A': 1}, {'id': 2, 'A': 2}]}");
    pruned(second_sources[_i]);
    given_loader_and_nodes(optional, test_format(odd, thing("A: double", "where: odd IS NOT 1")));
    sync_once(second_sources[_i]);
    undo();
    assert_undo_refused("job 2 cannot be undone: the job changed values of Test:Thing.A");
}
END_TEST

START_TEST(a_renamed_navigation_property_keeps_its_rows)
{
    static const char feeding[] = "%s  fed: {kind: relatedElement, source: thing, target: thing, dmo: {irEntity: fed,"
                                  " ecRelationship: {name: Feeds}, ecProperty: %s, fromAttr: by, toAttr: id}}\n";
    static const char source[] = "{'thing': [{'id': 1}, {'id': 2}, {'id': 3}], 'fed': [{'id': 1, 'by': %d}]}";
    static const char target[] = "SELECT s.UserLabel FROM t.Thing a JOIN t.Thing s ON s.ECInstanceId = a.Supply.Id";
    given_nodes(thing("", ""));
    sync_once(test_format(source, 2));
    given_nodes(test_format(feeding, thing("Feeder: {type: navigation, relationship: t.Feeds}", ""), "Feeder"));
    sync_once(test_format(source, 2));
    sync_once(test_format(source, 3));
    given_nodes(
        test_format(feeding, thing("Supply: {type: navigation, relationship: t.Feeds, was: Feeder}", ""), "Supply"));
    ck_assert_str_eq(pruned(test_format(source, 3)), "unchanged 4");
    ck_assert_str_eq(ask(target), "3");
    undo();
    undo();
    ck_assert_str_eq(ask(target), "2");
    assert_undo_refused("job 2 cannot be undone: job 4 later renamed the navigation property Test:Thing.Supply");
}
END_TEST

START_TEST(an_element_node_becomes_a_modeled_element)
{
    given_nodes(thing("A: int", ""));
    sync_once(one_thing);
    const char *id = ask("SELECT ECInstanceId FROM t.Thing");
    const char *content = ask("SELECT count(*) FROM bis.Model");
    given_nodes("  thing: {kind: modeledElement, model: Site, modelClass: bis.PhysicalModel, dmo: {irEntity: thing,"
                " ecElement: {name: Thing, baseClass: bis.PhysicalElement, properties: {A: int}}}}\n");
    assert_contains(run_pcf("plan", "job.yaml", IMODEL).out,
                    "add mixin BisCore:ISubModeledElement to class Test:Thing");
    ck_assert_str_eq(revised(one_thing), "updated 1");
    ck_assert_str_eq(version(), "1.0.1");
    ck_assert_str_eq(ask("SELECT m.ECInstanceId FROM bis.Model m JOIN t.Thing e ON e.ECInstanceId = m.ECInstanceId"),
                     id);
    undo();
    ck_assert_str_eq(ask("SELECT count(*) FROM bis.Model"), content);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("connector: revise");
    TCase *tests = test_case(suite, "revise");
    tcase_add_test(tests, converted_values_are_those_of_a_fresh_sync);
    tcase_add_loop_test(tests, every_kind_of_class_and_column_is_renamed_and_converted, is_soak() ? 0 : 1, 2);
    tcase_add_test(tests, a_rename_that_could_split_or_mix_values_is_reported);
    tcase_add_test(tests, an_old_name_cannot_be_in_use);
    tcase_add_test(tests, another_schema_may_build_on_the_class_but_not_on_the_property);
    tcase_add_test(tests, numbers_keep_their_meaning_under_another_kind_of_quantity);
    tcase_add_test(tests, a_unit_may_come_with_a_new_mixin_or_override);
    tcase_add_test(tests, numbers_from_sources_in_several_units_are_not_converted);
    tcase_add_test(tests, an_undo_keeps_the_new_form_and_restores_nothing_of_the_old);
    tcase_add_loop_test(tests, no_row_comes_back_with_a_value_of_the_old_type, is_soak() ? 0 : 1,
                        PCF_COUNT(second_sources));
    tcase_add_test(tests, a_renamed_navigation_property_keeps_its_rows);
    tcase_add_test(tests, an_element_node_becomes_a_modeled_element);
    return suite;
}
