/* The `units` of a DMO. The interop tests hold every unit's conversion to the engine's. */
#include "connector/compiling.h"
#include "sync/jobs.h"

static const char schema[] =
    "<ECSchema schemaName='Shop' alias='shop' version='01.00.00' "
    "xmlns='http://www.bentley.com/schemas/Bentley.ECXML.3.2'>"
    "<ECSchemaReference name='BisCore' version='01.00.00' alias='bis'/>"
    "<ECSchemaReference name='Units' version='01.00.00' alias='un'/>"
    "<Unit typeName='RACK' displayLabel='U' phenomenon='un:LENGTH' unitSystem='un:USCUSTOM' definition='un:IN' "
    "numerator='7' denominator='4'/>"
    "<Unit typeName='HEN' phenomenon='un:LENGTH' unitSystem='un:SI' definition='EGG'/>"
    "<Unit typeName='EGG' phenomenon='un:LENGTH' unitSystem='un:SI' definition='HEN'/>"
    "<KindOfQuantity typeName='LENGTH' persistenceUnit='un:M' relativeError='0'/>"
    "<KindOfQuantity typeName='SHORT' persistenceUnit='un:MM' relativeError='0'/>"
    "<KindOfQuantity typeName='HEAT' persistenceUnit='un:CELSIUS' relativeError='0'/>"
    "<KindOfQuantity typeName='SLOPE' persistenceUnit='un:M_PER_M' relativeError='0'/>"
    "<KindOfQuantity typeName='COST' persistenceUnit='un:US_DOLLAR' relativeError='0'/>"
    "<ECEntityClass typeName='Shelf'><BaseClass>bis:PhysicalElement</BaseClass>"
    "<ECProperty propertyName='Height' typeName='double' kindOfQuantity='LENGTH'/>"
    "<ECProperty propertyName='Gap' typeName='int' kindOfQuantity='SHORT'/>"
    "<ECProperty propertyName='Run' typeName='long' kindOfQuantity='SHORT'/>"
    "<ECProperty propertyName='Heat' typeName='double' kindOfQuantity='HEAT'/>"
    "<ECProperty propertyName='Fall' typeName='double' kindOfQuantity='SLOPE'/>"
    "<ECProperty propertyName='Cost' typeName='double' kindOfQuantity='COST'/>"
    "<ECProperty propertyName='Foot' typeName='point2d' kindOfQuantity='LENGTH'/>"
    "<ECArrayProperty propertyName='Levels' typeName='double' kindOfQuantity='LENGTH'/>"
    "<ECProperty propertyName='Load' typeName='double'/>"
    "</ECEntityClass></ECSchema>";

static const struct {
    const char *units, *expected;
} mistakes[] = {
    {"Height: kW",
     "1:9 wrong-unit: 'kW' is a unit of POWER, but property 'Height' is stored in m, which is a unit of LENGTH\n"
     "  use a unit of LENGTH, such as u:M\n"},
    {"Heat: Δ°F", "1:7 wrong-unit: 'Δ°F' is a unit of TEMPERATURE_CHANGE, but property 'Heat' is stored in °C, which "
                  "is a unit of TEMPERATURE\n"
                  "  use a unit of TEMPERATURE, such as u:CELSIUS\n"},
    {"Cost: ¤", "1:7 wrong-unit: property 'Cost' is stored in $, and no schema defines the conversion from '¤'\n"
                "  remove the unit, and convert the value with an expression under 'props'\n"},
    {"Height: HEN",
     "1:9 wrong-unit: property 'Height' is stored in m, and no schema defines the conversion from 'HEN'\n"
     "  remove the unit, and convert the value with an expression under 'props'\n"},
    {"Load: kg", "1:7 wrong-unit: Shop:Shelf.Load has no kind of quantity, so there is no unit to convert to\n"
                 "  remove the unit, and if needed convert the value with an expression under 'props'\n"},
    {"Gap: mm", "1:1 wrong-unit: property 'Gap' has a unit, but this node does not map the property\n"
                "  map the property under 'props', or remove its unit\n"},
    {"UserLabel: m", "1:1 wrong-unit: property 'UserLabel' does not contain numbers, so it cannot have a unit\n"
                     "  remove the unit, or use the type double, int, long, point2d or point3d\n"},
    {"Hieght: m", "1:1 unknown-property: Shop:Shelf has no property 'Hieght'\n  did you mean 'Height'?\n"},
    {"Height: m, height: ft", "1:12 duplicate-yaml-key: property 'height' has two units\n"
                              "  remove one of them (letter case is ignored in property names)\n"},
    {"Load: MN", "1:7 ambiguous-unit: 'MN' matches more than one unit\n"
                 "  write u:MN (mN, FORCE) or u:MEGAN (MN, FORCE)\n"},
    {"Height: Ft", "1:9 unknown-unit: unknown unit 'Ft'\n  did you mean u:FT (ft, LENGTH)?\n"},
    {"Height: u:ft", "1:9 unknown-unit: unknown unit 'u:ft'\n  did you mean u:FT (ft, LENGTH)?\n"},
    {"Load: m3/hr", "1:7 unknown-unit: unknown unit 'm3/hr'\n  did you mean u:CUB_M_PER_HR (m³/h, VOLUMETRIC_FLOW)?\n"},
    {"Heat: CELCIUS", "1:7 unknown-unit: unknown unit 'CELCIUS'\n  did you mean u:CELSIUS (°C, TEMPERATURE)?\n"},
    {"Height: u:STD_G",
     "1:9 unknown-unit: unknown unit 'u:STD_G'\n"
     "  write the name or label of a unit with the correct letter case ('pcf schema show Units' lists the units)\n"},
};

START_TEST(a_mistake_is_located_and_explained)
{
    write_file("Shop.ecschema.xml", schema);
    const char *yaml = test_format("%s"
                                   "  a: {kind: element, model: Phys, dmo: {irEntity: a, ecElement: Shop:Shelf,\n"
                                   "    props: {Height: a, Heat: a, Cost: a, Load: a}, units: {\n"
                                   "%s}}}\nschemas: Shop.ecschema.xml\n",
                                   connector_with(""), mistakes[_i].units);
    ck_assert_str_eq(mistakes_in(yaml, CONNECTOR_PRELUDE_LINES + 2), mistakes[_i].expected);
}
END_TEST

START_TEST(values_are_converted_to_the_unit_that_is_stored)
{
    write_file("Shop.ecschema.xml", schema);
    given_nodes(
        "  shelf: {kind: element, model: Site, dmo: {irEntity: shelf, ecElement: Shop:Shelf, onBadValue: clear,\n"
        "    props: {Height: h, Gap: g, Run: r, Heat: t, Fall: f, Foot: [h, g], Levels: [h, 2]},\n"
        "    units: {Height: ft, Gap: cm, Run: m, Heat: °F, Fall: HORIZONTAL_PER_VERTICAL, Foot: shop:RACK,\n"
        "            Levels: U}}}\n"
        "schemas: Shop.ecschema.xml\n");
    synced("{'shelf': [{'id': 1, 'h': 10, 'g': '1.1', 'r': 9007199254740993, 't': 32, 'f': 40},"
           "           {'id': 2, 'h': '1', 'g': 0.25, 'r': 1e16, 't': -40, 'f': 0},"
           "           {'id': 3, 'h': 0, 'g': 3e8, 'r': null, 't': '98.6', 'f': ''}]}");
    assert_contains(diag_text(), "the value for Gap is 2.5 mm, which cannot be stored as an int (use the type double)");
    assert_contains(diag_text(), "the value for Gap is 3000000000 mm, which cannot be stored as an int");
    assert_contains(diag_text(), "mm, which cannot be stored as a long");
    assert_contains(diag_text(), "the value for Fall is too large to convert to m/m");
    ck_assert_str_eq(ask("SELECT Height, Gap, Run, Heat, Fall, Foot.X FROM shop.Shelf ORDER BY UserLabel"),
                     "3.048|11|9007199254740993000|0|0.025|0.4445 0.3048|||-40||0.04445 0|||37||0");
    ck_assert_str_eq(ask("SELECT Levels FROM shop.Shelf WHERE UserLabel = '1'"), "[0.4445,0.0889]");
}
END_TEST

static void given_pumps(const char *pump_unit, const char *fan_unit)
{
    given_nodes(
        test_format("  pump: {kind: element, model: Site, dmo: {irEntity: pump, units: {Power: %s}, ecElement:\n"
                    "    {name: Pump, baseClass: bis.PhysicalElement, properties: {Power: double}}}}\n"
                    "  fan: {kind: element, model: Site, dmo: {irEntity: fan, units: {Power: %s}, ecElement:\n"
                    "    {name: POWER_KW, baseClass: t.Pump, properties: {Power: double}}}}\n",
                    pump_unit, fan_unit));
}

START_TEST(an_inline_property_keeps_the_unit_that_it_first_got)
{
    static const char powers[] = "SELECT Power FROM t.Pump ORDER BY UserLabel";
    static const char quantities[] = "SELECT Name, PersistenceUnit, PresentationUnits FROM ec_KindOfQuantity";
    given_pumps("kW", "W");
    synced("{'pump': [{'id': 1, 'Power': 7.5}], 'fan': [{'id': 2, 'Power': 250}]}");
    ck_assert_str_eq(ask(powers), "7.5 0.25");
    ck_assert_str_eq(sql(IMODEL, quantities), "POWER_KW_2|u:KW|[\"f:DefaultRealU[u:KW]\"]");

    const char *before = fingerprint(IMODEL);
    given_pumps("W", "MW");
    ck_assert_str_eq(synced("{'pump': [{'id': 1, 'Power': 7500}], 'fan': [{'id': 2, 'Power': 0.00025}]}"),
                     "unchanged 2");
    ck_assert_str_eq(sql(IMODEL, quantities), "POWER_KW_2|u:KW|[\"f:DefaultRealU[u:KW]\"]");
    ck_assert_str_eq(fingerprint(IMODEL), before);
}
END_TEST

START_TEST(the_units_can_be_listed_without_a_file)
{
    assert_contains(run_pcf("schema", "show", "Units").out, "  unit KW  (");
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("connector: units");
    tcase_add_loop_test(test_case(suite, "mistakes"), a_mistake_is_located_and_explained, 0, PCF_COUNT(mistakes));
    TCase *jobs = test_case(suite, "jobs");
    tcase_add_test(jobs, values_are_converted_to_the_unit_that_is_stored);
    tcase_add_test(jobs, an_inline_property_keeps_the_unit_that_it_first_got);
    tcase_add_test(jobs, the_units_can_be_listed_without_a_file);
    return suite;
}
