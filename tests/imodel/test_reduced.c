/* Schemas that a newer program left in the file are read without what we do not understand, and never harmed. */
#include <stdlib.h>

#include "base/buf.h"
#include "imodel/bims.h"
#include "pcf/schema.h"

#define BASE(more) EC_ELEMENT("Thing", more)
#define USES(schema) "<ECSchemaReference name='" schema "' version='1.0.0' alias='" schema "'/>"
#define ID_OF(table, name) "(SELECT max(Id) FROM " table " WHERE Name = '" name "')"
#define SET(table, name, column) "UPDATE " table " SET " column " = 99 WHERE Id = " ID_OF(table, name)
#define SET_MAP(name, column) "UPDATE ec_ClassMap SET " column " = 99 WHERE ClassId = " ID_OF("ec_Class", name)

static const char *const newer[] = {
    USES("Base"),
    "<ECEnumeration typeName='Kind' backingTypeName='int'><ECEnumerator name='A' value='1'/></ECEnumeration>",
    "<ECStructClass typeName='Size'>" EC_PROPERTY("Width", "int") EC_PROPERTY("Depth", "int") "</ECStructClass>",
    EC_ENTITY("Tree", "Base:Thing", EC_PROPERTY("Age", "int") EC_PROPERTY("Sort", "Kind")),
    EC_ENTITY("Oak", "Tree", ""),
    EC_ELEMENT("Bench", EC_NAVIGATION("Shade", "Shades") "<ECStructProperty propertyName='Seat' typeName='Size'/>"),
    EC_ONE_TO_MANY("Shades", "Sealed", "Tree", "Bench"),
};

static void store_newer(const char *patch)
{
    const char *body = "";
    for (size_t i = 0; i < PCF_COUNT(newer); i++)
        body = test_format("%s%s", body, newer[i]);
    assert_ok(bim_import(bim_schema("Base", "1.0.0", BASE(""))));
    assert_ok(bim_import(bim_schema("New", "1.0.0", body)));
    write_file("New.ecschema.xml", bim_schema("New", "1.0.0", body));
    sql(BIM, "UPDATE ec_Schema SET OriginalECXmlVersionMinor = 3 WHERE Name = 'New'; %s", patch);
}

/* Each item, with `!` if it is reduced and `?` if its map is unsupported, and then the leaves that it declares. */
static const char *outline(void)
{
    pcf_imodel *imodel = bim_open(PCF_OPEN_READ);
    const pcf_ec_schema *schema = pcf_ec_find_schema(pcf_imodel_schemas(imodel), "New");
    pcf_buf out = {0};
    pcf_buf_puts(&out, schema->reduced ? "New!" : "New");
    for (size_t i = 0; i < schema->items.count; i++) {
        pcf_buf_printf(&out, " %s", schema->items.at[i]->name);
        if (schema->items.at[i]->kind != PCF_EC_ITEM_CLASS)
            continue;
        const pcf_ec_class *cls = (const pcf_ec_class *)schema->items.at[i];
        const pcf_class_map *map = NULL;
        assert_ok(pcf_class_map_get(&map, imodel, cls, diags));
        pcf_buf_printf(&out, "%s%s", cls->reduced ? "!" : "", map->strategy == PCF_MAP_UNSUPPORTED ? "?" : "");
        for (size_t k = 0; k < map->columns.count; k++)
            if (map->columns.at[k].property && map->columns.at[k].property->owner == cls &&
                !map->columns.at[k].is_virtual)
                pcf_buf_printf(&out, ":%s", map->columns.at[k].path);
    }
    ck_assert(!pcf_ec_find_schema(pcf_imodel_schemas(imodel), "Base")->reduced);
    const char *text = test_format("%s", pcf_buf_text(&out));
    pcf_buf_free(&out);
    pcf_imodel_close(imodel);
    return text;
}

#define SEAT ":Seat.Width:Seat.Depth"
#define WHOLE_BENCH " Bench:Shade.Id" SEAT " Shades"

static const char *const reductions[][2] = {
    {"", "New Kind Size Tree:Age:Sort Oak" WHOLE_BENCH},
    {SET("ec_Class", "Tree", "Modifier"), "New! Kind Size Bench!" SEAT},
    {SET_MAP("Tree", "MapStrategy"), "New! Kind Size Tree!? Oak!?" WHOLE_BENCH},
    {SET("ec_Class", "Oak", "Type"), "New! Kind Size Tree:Age:Sort" WHOLE_BENCH},
    {SET("ec_Class", "Size", "Type"), "New! Kind Tree:Age:Sort Oak Bench!:Shade.Id Shades"},
    {SET("ec_Property", "Age", "PrimitiveType"), "New! Kind Size Tree!:Sort Oak!" WHOLE_BENCH},
    {SET("ec_Property", "Age", "Kind"), "New! Kind Size Tree!:Sort Oak!" WHOLE_BENCH},
    {SET("ec_Property", "Depth", "PrimitiveType"),
     "New! Kind Size! Tree:Age:Sort Oak Bench!:Shade.Id:Seat.Width Shades"},
    {SET("ec_Enumeration", "Kind", "UnderlyingPrimitiveType"), "New! Size Tree!:Age Oak!" WHOLE_BENCH},
    {SET("ec_Class", "Shades", "RelationshipStrength"), "New! Kind Size Tree:Age:Sort Oak Bench!" SEAT},
    {SET("ec_Class", "Shades", "RelationshipStrengthDirection"), "New! Kind Size Tree:Age:Sort Oak Bench!" SEAT},
    {SET("ec_Property", "Shade", "NavigationDirection"), "New! Kind Size Tree:Age:Sort Oak Bench!" SEAT " Shades"},
    {SET_MAP("Oak", "ShareColumnsMode"), "New! Kind Size Tree:Age:Sort Oak!?" WHOLE_BENCH},
    {SET("ec_Table", "New_Shades", "Type"), "New! Kind Size Tree:Age:Sort Oak" WHOLE_BENCH "!?"},
    {SET("ec_Column", "ShadeRelECClassId", "Type"), "New! Kind Size Tree:Age:Sort Oak Bench!? Shades"},
};

static const char *rows_of_newer(void)
{
    return sql(BIM,
               "SELECT c.*, p.*, m.*, (SELECT group_concat(ColumnId) FROM ec_PropertyMap WHERE ClassId = c.Id)"
               " FROM ec_Class c LEFT JOIN ec_Property p ON p.ClassId = c.Id JOIN ec_ClassMap m ON m.ClassId = c.Id"
               " WHERE SchemaId = " ID_OF("ec_Schema", "New"));
}

START_TEST(an_unknown_value_costs_what_it_is_on)
{
    store_newer(reductions[_i][0]);
    ck_assert_str_eq(outline(), reductions[_i][1]);

    const char *before = rows_of_newer();
    assert_ok(bim_import(
        bim_schema("Other", "1.0.0", USES("Base") EC_ENTITY("Rock", "Base:Thing", EC_PROPERTY("Mass", "int")))));
    ck_assert_str_eq(bim_value("Other:Rock", bim_insert("Other:Rock", "Mass", 5), "Mass"), "5");
    ck_assert_str_eq(rows_of_newer(), before);
}
END_TEST

static const struct {
    const char *patch, *name, *version, *body;
} harmful[] = {
    {SET("ec_Property", "Age", "Kind"), "Other", "1.0.0", USES("New") EC_ENTITY("Pine", "New:Oak", "")},
    {SET_MAP("Tree", "MapStrategy"), "Other", "1.0.0", USES("New") EC_ENTITY("Pine", "New:Tree", "")},
    {SET("ec_Property", "Depth", "Kind"), "Other", "1.0.0",
     USES("New") EC_ELEMENT("Box", "<ECStructProperty propertyName='Inner' typeName='New:Size'/>")},
    {SET("ec_Class", "Oak", "Modifier"), "Base", "1.0.1", BASE(EC_PROPERTY("Mass", "int"))},
    {SET("ec_Property", "Age", "Kind"), "Base", "1.0.1", BASE(EC_PROPERTY("Mass", "int"))},
    {"", "New", "1.0.1", ""},
};

START_TEST(nothing_is_built_on_what_was_reduced)
{
    store_newer(harmful[_i].patch);
    bim_bytes before = bim_snapshot();
    assert_status(bim_import(bim_schema(harmful[_i].name, harmful[_i].version, harmful[_i].body)), PCF_ERR_CONFIG);
    assert_diag("schema-builds-on-newer");
    ck_assert(bim_is(before));
}
END_TEST

START_TEST(a_newer_schema_is_shown_but_not_exported)
{
    store_newer(SET("ec_Property", "Age", "Kind"));
    char *text = NULL;
    assert_status(pcf_schemas_export(&text, BIM, "New", diags), PCF_ERR_CONFIG);
    ck_assert_ptr_null(text);
    assert_ok(pcf_schemas_show(&text, BIM, NULL, true, NULL, diags));
    assert_contains(text, "{\"name\":\"New\",\"alias\":\"New\",\"version\":\"1.0.0\",\"ecxml\":\"3.3\",\"classes\":5,"
                          "\"reduced\":true}");
    free(text);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("reduced schemas");
    TCase *tests = test_case(suite, "newer");
    tcase_add_loop_test(tests, an_unknown_value_costs_what_it_is_on, 0, PCF_COUNT(reductions));
    tcase_add_loop_test(tests, nothing_is_built_on_what_was_reduced, 0, PCF_COUNT(harmful));
    tcase_add_test(tests, a_newer_schema_is_shown_but_not_exported);
    return suite;
}
