/* What people write before they have read the manual, each with the advice that leads on. */
#include "connector/compiling.h"

#define ELEMENT(dmo) "a: {kind: element, model: Phys, dmo: {irEntity: a, " dmo "}}"
#define OBJECT(dmo) ELEMENT("ecElement: Generic:PhysicalObject, " dmo)
#define PROPERTY(type) ELEMENT("ecElement: {name: A, baseClass: bis.PhysicalElement, properties: {P: " type "}}")

static const struct {
    const char *yaml, *advice;
} mistakes[] = {
    {ELEMENT("ecElement: {name: Gerät, baseClass: bis.PhysicalElement}"),
     "do not start with a digit (for example 'Gerat')\n"},
    {ELEMENT("ecElement: {name: 3D, baseClass: bis.PhysicalElement}"), "do not start with a digit\n"},
    {ELEMENT("ecElement: Pipe"), "declare a new class with {name: Pipe, baseClass: ...}"},
    {ELEMENT("ecElement: {name: A, baseClass: Thing}"), "put the schema name and a colon before the name, for example"},
    {ELEMENT("class: Generic:PhysicalObject"), "did you mean 'ecElement'?"},
    {OBJECT("filter: x > 1"), "did you mean 'where'?"},
    {OBJECT("placement: [east, north]"), "write a key before each value, for example {x: ..., y: ..., z: ...}"},
    {OBJECT("placement: {x: 1, rotation: 90}"), "did you mean 'yaw'?"},
    {OBJECT("geometry: [{sphere: 2}]"), "write a key before each value, for example {radius: ..."},
    {PROPERTY("[Open, Closed]"), "for a choice of values, write {type: string, enum: [...]}"},
    {PROPERTY("{type: double, unit: m}"),
     "write 'units: {PROPERTY: UNIT}' under 'dmo', or put the unit in the 'label'"},
    {PROPERTY("{type: double, kindOfQuantity: m}"), "put a unit under 'units' in 'dmo', or use a kind of quantity"},
    {PROPERTY("{type: double, kindOfQuantity: Units:M}"),
     "put a unit under 'units' in 'dmo', or use a kind of quantity"},
    {PROPERTY("{type: double, kindOfQuantity: AecUnits:LENGTH}"), "list the schema's ECXML file"},
    {"a: {kind: model, modelClass: physical}", "did you mean 'BisCore:PhysicalModel'?"},
    {"a: {kind: loader, file: a.csv}", "did you mean 'path'?"},
    {"a: {kind: loader, path: a.xlsx, sheet: Pumps}", "put the sheet's name in 'irEntity' under 'dmo'"},
    {"a: {kind: loader, path: a.xlsx, entities: {b: {sheet: Pumps}}}", "did you mean 'from'?"},
    {"a: {kind: loader, path: a.csv, entities: {b: {primarykey: id}}}", "did you mean 'primaryKey'?"},
    {"a: {kind: element, model: Phys, category: Ward,\n"
     "  dmo: {irEntity: a, ecElement: Generic:PhysicalObject, categoryAttr: Ward}}",
     "put an attribute in 'categoryAttr' under 'dmo'"},
};

START_TEST(a_mistake_gets_one_error_with_advice)
{
    assert_contains(mistakes_in(connector_with(mistakes[_i].yaml), CONNECTOR_PRELUDE_LINES), mistakes[_i].advice);
    ck_assert_uint_eq(pcf_diags_count(diags), 1);
}
END_TEST

static const struct {
    const char *path, *advice;
} other_files[] = {
    {"plant.bim", "give the connector's YAML file first"},
    {"pumps.csv", "create one for this source with 'pcf init SOURCE > connector.yaml'"},
    {"Pumps.XLSX", "create one for this source with 'pcf init SOURCE > connector.yaml'"},
};

START_TEST(an_imodel_or_a_source_is_no_connector)
{
    pcf_connector *connector = NULL;
    write_file(other_files[_i].path, "Ger\xe4t;Raum\n");
    assert_status(pcf_connector_compile(&connector, other_files[_i].path, diags), PCF_ERR_CONFIG);
    assert_contains(diag_text(), other_files[_i].advice);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("connector: first mistakes");
    TCase *tests = test_case(suite, "mistakes");
    tcase_add_loop_test(tests, a_mistake_gets_one_error_with_advice, 0, PCF_COUNT(mistakes));
    tcase_add_loop_test(tests, an_imodel_or_a_source_is_no_connector, 0, PCF_COUNT(other_files));
    return suite;
}
