/* Mistakes in props, literals and geometry, each with exactly what is said of it. */
#include "connector/compiling.h"

static const struct {
    const char *yaml, *expected;
} mistakes[] = {
    {"a: {kind: element, model: Phys,\n"
     "  dmo: {irEntity: a, ecElement: generic.PhysicalObject, props: {UserLable: a, Weight: b}}}",
     "2:67 unknown-property: Generic:PhysicalObject has no property 'UserLable'\n"
     "  did you mean 'UserLabel'?\n"
     "2:81 unknown-property: Generic:PhysicalObject has no property 'Weight'\n"
     "  declare a new class in the connector, with this property under 'properties'\n"},
    {"a: {kind: element, model: Phys,\n"
     "  dmo: {irEntity: a, ecElement: generic.PhysicalObject, props: {UserLabel: a, userlabel: b}}}",
     "2:81 duplicate-yaml-key: property 'userlabel' is mapped twice, first on line 10\n"
     "  remove one of them (letter case is ignored in property names)\n"},
    {"a: {kind: element, model: Phys,\n"
     "  dmo: {irEntity: a, ecElement: generic.PhysicalObject,\n"
     "  props: {Parent: a, Category: b, Origin: c, FederationGuid: d}}}",
     "3:13 managed-property: property 'Parent' is set by the sync, so it cannot be mapped\n"
     "  use 'parent' on the node and 'parentAttr' under 'dmo'\n"
     "3:24 managed-property: property 'Category' is set by the sync, so it cannot be mapped\n"
     "  use 'category' on the node and 'categoryAttr' under 'dmo'\n"
     "3:37 managed-property: property 'Origin' is set by the sync, so it cannot be mapped\n"
     "  use 'placement' under 'dmo', in the node of a 3d element\n"
     "3:48 managed-property: property 'FederationGuid' is set by the sync, so it cannot be mapped\n"
     "  declare another property for your GUID, because the sync calculates this GUID from the row's identity\n"},
    {"a: {kind: element, model: Phys,\n"
     "  dmo: {irEntity: a, ecElement: generic.PhysicalObject, props: {TypeDefinition: a}}}",
     "2:67 abstract-class: property 'TypeDefinition' uses the abstract relationship "
     "BisCore:GeometricElement3dHasTypeDefinition, so it cannot be mapped under 'props'\n"
     "  set the property with a node of kind relatedElement, and give a subclass in 'ecRelationship'\n"},
    {"a: {kind: element, model: Phys,\n"
     "  dmo: {irEntity: a, ecElement: generic.PhysicalObject, props: {UserLabel: coalesce(a, b)}}}",
     "2:90 yaml-syntax: 'b)' is read as a key with no value\n"
     "  put the value in double quotes if it contains commas, because a comma ends a value inside { }\n"},
    {"a: {kind: element, model: Phys,\n"
     "  dmo: {irEntity: a, ecElement: generic.PhysicalObject, props: {UserLabel: {text: a}}}}",
     "2:79 unknown-key: unknown key 'text'\n"
     "  did you mean 'value'?\n"},
    {"a: {kind: element, model: Phys,\n"
     "  dmo: {irEntity: a, ecElement: generic.PhysicalObject, props: {UserLabel: \"\"}}}",
     "2:67 wrong-form: 'UserLabel' must be a value, a list of values or null, not empty\n"
     "  for empty text, write {value: \"\"}\n"},
    {"a:\n"
     "  kind: element\n"
     "  model: Phys\n"
     "  dmo:\n"
     "    irEntity: a\n"
     "    ecElement: generic.PhysicalObject\n"
     "    where:",
     "7:7 wrong-form: 'where' must be an attribute, an expression or {value: ...}, not empty\n"
     "  give this key a value, or remove the key\n"},
    {"a:\n"
     "  kind: element\n"
     "  model: Phys\n"
     "  dmo:\n"
     "    irEntity: a\n"
     "    ecElement: generic.PhysicalObject\n"
     "    where: !active",
     "7:14 yaml-syntax: '!active' is read as a YAML tag, and tags are not allowed in a connector\n"
     "  write NOT instead of '!' in an expression, or put text that starts with '!' in quotes\n"},
    {"a:\n"
     "  kind: element\n"
     "  model: Phys\n"
     "  dmo:\n"
     "    irEntity: a\n"
     "    ecElement: generic.PhysicalObject\n"
     "    color: #ff0000",
     "7:7 yaml-syntax: '#' starts a comment, so this color is not read\n"
     "  write {value: \"#ff0000\"}\n"},
    {"a: {kind: element, model: Phys,\n"
     "  dmo: {irEntity: a, ecElement: generic.PhysicalObject, color: \"#ff0000\"}}",
     "2:66 bad-literal: '#ff0000' is read as the name of an attribute, not as a color\n"
     "  write {value: \"#ff0000\"}\n"},
    {"a: {kind: element, model: Phys,\n"
     "  dmo: {irEntity: a, ecElement: generic.PhysicalObject, color: {value: red}}}",
     "2:74 bad-literal: 'color' must be text in the form #rrggbb, not 'red'\n"
     "  fix the value, or give an attribute that contains the value\n"},
    {"a: {kind: element, model: Phys,\n"
     "  dmo: {irEntity: a, ecElement: {name: A, baseClass: bis.PhysicalElement, properties: {N: int}},\n"
     "  props: {N: 3.7}}}",
     "3:16 bad-literal: 'N' must be a whole number from -2147483648 to 2147483647, not '3.7'\n"
     "  fix the value, or give an attribute that contains the value\n"},
    {"a: {kind: element, model: Phys,\n"
     "  dmo: {irEntity: a, ecElement: {name: A, baseClass: bis.PhysicalElement, properties: {N: int}},\n"
     "  props: {N: 3000000000}}}",
     "3:16 bad-literal: 'N' must be a whole number from -2147483648 to 2147483647, not '3000000000'\n"
     "  fix the value, or give an attribute that contains the value\n"},
    {"a: {kind: element, model: Phys,\n"
     "  dmo: {irEntity: a, ecElement: {name: A, baseClass: bis.PhysicalElement, properties: {N: double}},\n"
     "  props: {N: {value: abc}}}}",
     "3:24 bad-literal: 'N' must be a number, not 'abc'\n"
     "  fix the value, or give an attribute that contains the value\n"},
    {"a: {kind: element, model: Phys,\n"
     "  dmo: {irEntity: a, ecElement: {name: A, baseClass: bis.PhysicalElement, properties: {N: boolean}},\n"
     "  props: {N: 2}}}",
     "3:16 bad-literal: 'N' must be true or false, not '2'\n"
     "  fix the value, or give an attribute that contains the value\n"},
    {"a: {kind: element, model: Phys,\n"
     "  dmo: {irEntity: a, ecElement: {name: A, baseClass: bis.PhysicalElement, properties: {N: dateTime}},\n"
     "  props: {N: {value: 2023-02-31}}}}",
     "3:24 bad-literal: 'N' must be a date, such as 2024-12-31, not '2023-02-31'\n"
     "  fix the value, or give an attribute that contains the value\n"},
    {"a: {kind: element, model: Phys,\n"
     "  dmo: {irEntity: a, ecElement: {name: A, baseClass: bis.PhysicalElement, properties: {N: point2d}},\n"
     "  props: {N: [1, 2, 3]}}}",
     "3:16 bad-literal: 'N' must be a point with 2 numbers\n"
     "  fix the value, or give an attribute that contains the value\n"},
    {"a: {kind: element, model: Phys,\n"
     "  dmo: {irEntity: a, ecElement: {name: A, baseClass: bis.PhysicalElement, properties: {N: int}},\n"
     "  props: {N: [a, b]}}}",
     "3:16 bad-literal: 'N' must be a single value\n"
     "  fix the value, or give an attribute that contains the value\n"},
    {"a: {kind: element, model: Defs,\n"
     "  dmo: {irEntity: a, ecElement: generic.PhysicalType, geometry: [{sphere: {radius: 1}}]}}",
     "2:57 not-geometric: Generic:PhysicalType is not a 3d element, so it cannot have 'geometry'\n"
     "  remove 'geometry', or use a class that derives from BisCore:PhysicalElement or "
     "BisCore:SpatialLocationElement\n"},
    {"a: {kind: element, model: Phys,\n"
     "  dmo: {irEntity: a, ecElement: generic.PhysicalObject, placement: {latitude: a, longitude: b}}}",
     "2:59 missing-key: a placement by latitude and longitude needs the connector's 'location'\n"
     "  add 'location: {latitude: ..., longitude: ...}' at the top level, with a point near the middle of your data\n"},
    {"a: {kind: element, model: Phys,\n"
     "  dmo: {irEntity: a, ecElement: generic.PhysicalObject, placement: {x: a, latitude: b}}}",
     "2:77 conflicting-keys: 'x' and 'latitude' cannot be used together\n"
     "  give either 'x', 'y' and 'z', or 'latitude', 'longitude' and 'height'\n"},
    {"a: {kind: element, model: Phys,\n"
     "  dmo: {irEntity: a, ecElement: generic.PhysicalObject, placement: {latitude: a}}}",
     "2:59 missing-key: 'placement' needs 'longitude'\n"
     "  give either 'x', 'y' and 'z', or 'latitude', 'longitude' and 'height'\n"},
    {"a: {kind: element, model: Phys,\n"
     "  dmo: {irEntity: a, ecElement: generic.PhysicalObject, placement: {x: {value: far}}}}",
     "2:82 bad-literal: 'x' must be a number, not 'far'\n"
     "  fix the value, or give an attribute that contains the value\n"},
    {"a: {kind: element, model: Phys,\n"
     "  dmo: {irEntity: a, ecElement: generic.PhysicalObject, geometry: {box: {size: s}}}}",
     "2:59 wrong-form: 'geometry' must be a list of shapes, not a mapping\n"
     "  start each item with '- ', or put the list in [ ]\n"},
    {"a: {kind: element, model: Phys,\n"
     "  dmo: {irEntity: a, ecElement: generic.PhysicalObject, geometry: [{cube: {size: s}}]}}",
     "2:71 unknown-key: unknown key 'cube'\n"
     "  use a key that an item of 'geometry' can have: box, cylinder, sphere, extrusion, pipe, line, points, mesh, "
     "where, color or "
     "transparency\n"},
    {"a: {kind: element, model: Phys,\n"
     "  dmo: {irEntity: a, ecElement: generic.PhysicalObject, geometry: [{color: c}]}}",
     "2:70 missing-key: this item of 'geometry' has no shape\n"
     "  add box, cylinder, sphere, extrusion, pipe, line, points or mesh\n"},
    {"a: {kind: element, model: Phys,\n"
     "  dmo: {irEntity: a, ecElement: generic.PhysicalObject, geometry: [{pipe: {radius: a}}]}}",
     "2:71 missing-key: 'pipe' needs 'points'\n"
     "  add 'points', or give the placement a 'feature' to draw\n"},
    {"a: {kind: element, model: Phys, dmo: {irEntity: a, ecElement: generic.PhysicalObject,\n"
     "  placement: {feature: f}, geometry: [{extrusion: {height: 1, holes: h}}]}}",
     "2:42 missing-key: 'extrusion' needs 'outline'\n"
     "  remove 'holes' to use the holes of the feature, or add 'outline'\n"},
    {"a: {kind: element, model: Phys,\n"
     "  dmo: {irEntity: a, ecElement: generic.PhysicalObject, geometry: [{box: {low: a}}]}}",
     "2:71 missing-key: the size of this box is missing\n"
     "  give either 'size', or 'low' and 'high'\n"},
    {"a: {kind: element, model: Phys,\n"
     "  dmo: {irEntity: a, ecElement: generic.PhysicalObject, geometry: [{box: {size: [1, 2]}}]}}",
     "2:83 wrong-form: 'size' needs a value for each of x, y and z\n"
     "  write [x, y, z], or one value that gives a JSON array\n"},
    {"a: {kind: element, model: Phys,\n"
     "  dmo: {irEntity: a, ecElement: generic.PhysicalObject, geometry: [{box: {size: 1}}]}}",
     "2:83 wrong-form: 'size' needs a value for each of x, y and z\n"
     "  write [x, y, z], or one value that gives a JSON array\n"},
    {"a: {kind: element, model: Phys,\n"
     "  dmo: {irEntity: a, ecElement: generic.PhysicalObject, geometry: [{cylinder: {height: 1, to: a}}]}}",
     "2:71 missing-key: 'cylinder' needs 'radius'\n"
     "  add this key, and give the radius, in meters\n"
     "2:93 conflicting-keys: 'height' and 'to' cannot be used together\n"
     "  give either 'height', or 'from' and 'to'\n"},
    {"a: {kind: element, model: Phys,\n"
     "  dmo: {irEntity: a, ecElement: generic.PhysicalObject,\n"
     "  geometry: [{box: {size: s}, sphere: {radius: r}}]}}",
     "3:33 conflicting-keys: 'box' and 'sphere' cannot be used together\n"
     "  start each shape on a new line with '- '\n"},
    {"a: {kind: element, model: Phys,\n"
     "  dmo: {irEntity: a, ecElement: generic.PhysicalObject, geometry: [{box: {size: s, color: a}, color: b}]}}",
     "2:86 duplicate-yaml-key: 'color' is given twice for this box\n"
     "  remove one of them\n"},
    {"a: {kind: element, model: Phys,\n"
     "  dmo: {irEntity: a, ecElement: generic.PhysicalObject, geometry: [{box: null, size: s}]}}",
     "2:82 unknown-key: unknown key 'size'\n"
     "  move 'size' under 'box', and indent it\n"},
};

START_TEST(a_mistake_is_located_and_explained)
{
    ck_assert_str_eq(mistakes_in(connector_with(mistakes[_i].yaml), CONNECTOR_PRELUDE_LINES), mistakes[_i].expected);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("connector: bad values");
    tcase_add_loop_test(test_case(suite, "mistakes"), a_mistake_is_located_and_explained, 0, PCF_COUNT(mistakes));
    return suite;
}
