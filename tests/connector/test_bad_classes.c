/* Mistakes in inline classes and in the classes of links, each with exactly what is said of it. */
#include "connector/compiling.h"

static const struct {
    const char *yaml, *expected;
} mistakes[] = {
    {"a: {kind: element, model: Phys,\n"
     "  dmo: {irEntity: a, ecElement: {name: A}}}",
     "2:24 missing-key: 'ecElement' needs 'baseClass'\n"
     "  add it: the class that it derives from, such as BisCore:PhysicalElement or BisCore:ElementMultiAspect\n"},
    {"a: {kind: element, model: Phys,\n"
     "  dmo: {irEntity: a, ecElement: {name: Fire door, baseClass: bis.PhysicalElement}}}",
     "2:42 bad-ec-name: 'Fire door' cannot be the name of a class\n"
     "  use ASCII letters, digits and '_', and no digit first, as in FireDoor\n"},
    {"a: {kind: element, model: Phys,\n"
     "  dmo: {irEntity: a, ecElement: {name: A, baseClass: bis.PhysicalElement, properties: {Weight (kg): double}}}}",
     "2:90 bad-ec-name: 'Weight (kg)' cannot be the name of a property\n"
     "  use ASCII letters, digits and '_', and no digit first, as in WeightKg; 'props' can map such a property to an "
     "attribute of any "
     "name\n"},
    {"a: {kind: element, model: Phys,\n"
     "  dmo: {irEntity: a, ecElement: {name: A, baseClass: bis.PhysicalElement, properties: {A: float, B: strng, C: "
     "name}}}}",
     "2:93 unknown-type: there is no type 'float'\n"
     "  did you mean 'double'?\n"
     "2:103 unknown-type: there is no type 'strng'\n"
     "  did you mean 'string'?\n"
     "2:113 unknown-type: there is no type 'name'\n"
     "  use string, int, long, double, boolean, dateTime, binary, point2d or point3d; the attribute that fills a "
     "property goes under 'props'\n"},
    {"a: {kind: element, model: Phys,\n"
     "  dmo: {irEntity: a, ecElement: {name: A, baseClass: bis.PhysicalElement, properties: {Model: string}}}}",
     "2:90 property-name-taken: BisCore:Element already has a property 'Model'\n"
     "  give this one another name and map it, as in props: {AModel: Model}\n"},
    {"a: {kind: element, model: Phys,\n"
     "  dmo: {irEntity: a, ecElement: {name: A, baseClass: bis.PhysicalElement, properties: {Tag: string, TAG: "
     "string}}}}",
     "2:103 property-name-taken: Test:A already has a property 'Tag'\n"
     "  give this one another name and map it, as in props: {ATAG: TAG}\n"},
    {"a: {kind: element, model: Phys,\n"
     "  dmo: {irEntity: a, ecElement: {name: A, baseClass: bis.PhysicalElement, properties: {Id: string}}}}",
     "2:90 property-name-reserved: A.Id has a name that ECSQL reserves\n"
     "  rename it, to AId for instance\n"},
    {"a: {kind: element, model: Phys,\n"
     "  dmo: {irEntity: a, ecElement: {name: A, baseClass: bis.PhysicalElement, properties: {A: bis.Element}}}}",
     "2:93 wrong-class: BisCore:Element is not a struct or an enumeration\n"
     "  to point at an element, use {type: navigation, relationship: ...}\n"},
    {"a: {kind: element, model: Phys,\n"
     "  dmo: {irEntity: a, ecElement: {name: A, baseClass: bis.PhysicalElement, properties: {A: navigation}}}}",
     "2:90 missing-key: navigation property 'A' needs 'relationship'\n"
     "  write {type: navigation, relationship: Schema:Class, direction: forward}\n"},
    {"a: {kind: element, model: Phys,\n"
     "  dmo: {irEntity: a, ecElement: {name: A, baseClass: bis.PhysicalElement, properties: {A: {type: int, direction: "
     "forward}}}}}",
     "2:105 conflicting-keys: a property of type int does not take 'direction'\n"
     "  remove it, or change the type\n"},
    {"a: {kind: element, model: Phys,\n"
     "  dmo: {irEntity: a, ecElement: {name: A, baseClass: bis.PhysicalElement, properties: {A: {type: double, "
     "kindOfQuantity: bis.LENGTH}}}}}",
     "2:124 unknown-class: schema BisCore has no kind of quantity 'LENGTH'\n"
     "  'pcf schema show' lists what a schema holds\n"},
    {"a: {kind: element, model: Phys,\n"
     "  dmo: {irEntity: a, ecElement: {name: A, baseClass: bis.PhysicalElement, properties: [{name: A}]}}}",
     "2:77 wrong-form: 'properties' must be a mapping of names to types, such as {Tag: string}, not a list\n"
     "  write each entry as 'name: ...', with no '-' before it\n"},
    {"a: {kind: element, model: Defs,\n"
     "  dmo: {irEntity: a, ecElement: {name: A, baseClass: bis.SpatialCategory}}}",
     "2:42 base-sealed: A derives from BisCore:SpatialCategory, which is sealed\n"
     "  use that class as it is, or derive from one that is not sealed\n"},
    {"a: {kind: element, model: Phys,\n"
     "  dmo: {irEntity: a, ecElement: {name: A, baseClass: bis.IParentElement}}}",
     "2:56 wrong-class: BisCore:IParentElement cannot be the base of an element or aspect class\n"
     "  it is a mixin; list it under 'mixins'\n"},
    {"a: {kind: element, model: Phys,\n"
     "  dmo: {irEntity: a, ecElement: {name: A, baseClass: bis.PhysicalElement, mixins: bis.Element}}}",
     "2:85 wrong-class: BisCore:Element is not a mixin\n"
     "  a class has one 'baseClass'; only mixins, such as BisCore:IParentElement, can be added\n"},
    {"a: {kind: element, model: Phys,\n"
     "  dmo: {irEntity: a, ecElement: {name: A, baseClass: bis.ElementUniqueAspect}}}",
     "2:42 wrong-class: Test:A is not a BisCore:Element\n"
     "  it is a class for a node of kind aspect\n"},
    {"a: {kind: element, model: Phys,\n"
     "  dmo: {irEntity: a, ecElement: {name: A, baseClass: t.B}}}\n"
     "b: {kind: element, model: Phys,\n"
     "  dmo: {irEntity: b, ecElement: {name: B, baseClass: t.A}}}",
     "4:56 cycle: class 'B' derives from itself\n"
     "  one of these classes must derive from a class of another schema\n"},
    {"a: {kind: element, model: Phys,\n"
     "  dmo: {irEntity: a, ecElement: {name: A, baseClass: bis.PhysicalElement}}}\n"
     "b: {kind: element, model: Phys,\n"
     "  dmo: {irEntity: b, ecElement: {name: A, baseClass: bis.PhysicalElement, label: Other}}}",
     "4:42 class-redeclared: class 'A' is declared differently on line 10\n"
     "  declare it once and name it as Test:A elsewhere, or give this one another name\n"},
    {"a: {kind: element, model: Phys,\n"
     "  dmo: {irEntity: a, ecElement: {name: A, baseClass: bis.PhysicalElement}}}\n"
     "b: {kind: element, model: Phys,\n"
     "  dmo: {irEntity: b, ecElement: A}}",
     "4:35 unknown-class: the class 'A' lacks its schema\n"
     "  did you mean 'Test:A'?\n"},
    {"r: {kind: relationship, source: thing, target: thing, dmo: {irEntity: r, fromAttr: f, toAttr: t,\n"
     "  ecRelationship: bis.ElementRefersToElements}}",
     "2:21 abstract-class: BisCore:ElementRefersToElements is abstract, so it has no instances\n"
     "  name a subclass, or declare one: {name: ..., baseClass: BisCore:ElementRefersToElements}\n"},
    {"r: {kind: relationship, source: thing, target: thing, dmo: {irEntity: r, fromAttr: f, toAttr: t,\n"
     "  ecRelationship: bis.PhysicalElementIsOfType}}",
     "2:21 wrong-link-kind: BisCore:PhysicalElementIsOfType is not stored in the link table of elements\n"
     "  for a navigation property use 'kind: relatedElement' with 'ecProperty'; a link's class derives from "
     "BisCore:ElementRefersToElements\n"},
    {"r: {kind: relationship, source: thing, target: thing, dmo: {irEntity: r, fromAttr: f, toAttr: t,\n"
     "  ecRelationship: bis.PhysicalElementAssemblesElements}}",
     "2:21 wrong-link-kind: BisCore:PhysicalElementAssemblesElements is not stored in the link table of elements\n"
     "  give the child's node 'parent: {node: ..., relationship: BisCore:PhysicalElementAssemblesElements}'\n"},
    {"r: {kind: relationship, source: thing, target: thing, dmo: {irEntity: r, fromAttr: f, toAttr: t,\n"
     "  ecRelationship: bis.ElementHasLinks}}",
     "1:50 wrong-end-class: a Generic:PhysicalObject cannot be the target of BisCore:ElementHasLinks\n"
     "  its target must be a BisCore:LinkElement; name another node or relationship\n"},
    {"r: {kind: relationship, source: thing, target: thing, dmo: {irEntity: r, fromAttr: f, toAttr: t,\n"
     "  ecRelationship: bis.Element}}",
     "2:21 wrong-class: BisCore:Element is not a relationship\n"
     "  it is a class for a node of kind element\n"},
    {"r: {kind: relationship, source: thing, dmo: {irEntity: r, fromAttr: f, toAttr: t,\n"
     "  ecRelationship: bis.ElementGroupsMembers}}",
     "1:3 missing-key: node 'r' needs 'target'\n"
     "  name the element node that 'toAttr' refers to, or set 'toType: ECEntity' if it gives an id or a locator\n"},
    {"r: {kind: relationship, source: thing, target: thing, dmo: {irEntity: r, fromAttr: f, toAttr: t,\n"
     "  ecRelationship: bis.ElementGroupsMembers, toType: ECEntity}}",
     "1:42 conflicting-keys: 'target' names a node, but 'toType' is ECEntity\n"
     "  remove 'toType' to match by key, or 'target' to match by id or locator\n"},
    {"r: {kind: relationship, source: thing, target: thing, dmo: {irEntity: r, fromAttr: f, toAttr: t,\n"
     "  ecRelationship: {name: R, source: {multiplicity: many}}}}",
     "2:54 wrong-form: 'many' is not a multiplicity\n"
     "  write (0..1), (1..1), (0..*) or (1..*)\n"},
    {"Links: {kind: model, modelClass: bis.LinkModel}\n"
     "a: {kind: element, model: Links,\n"
     "  dmo: {irEntity: a, ecElement: bis.UrlLink}}\n"
     "r: {kind: relationship, source: a, target: thing, dmo: {irEntity: r, fromAttr: f, toAttr: t,\n"
     "  ecRelationship: bis.ElementHasLinks}}",
     "4:35 wrong-end-class: BisCore:ElementHasLinks runs from a Generic:PhysicalObject to a BisCore:UrlLink\n"
     "  swap 'source' and 'target', and their attributes\n"},
    {"r: {kind: relationship, source: thing, target: thing, dmo: {irEntity: r, fromAttr: f, toAttr: t,\n"
     "  ecRelationship: {name: R, strength: holding}}}",
     "2:28 relationship-changes-strength: R is holding, unlike its base BisCore:ElementRefersToElements\n"
     "  set strength to referencing\n"
     "2:28 relationship-holding: R has the strength holding, which BIS does not use\n"
     "  use embedding if one end owns the other, else referencing\n"},
    {"r: {kind: relationship, source: thing, target: thing, dmo: {irEntity: r, fromAttr: f, toAttr: t,\n"
     "  ecRelationship: {name: R, modifier: abstract}}}",
     "2:28 abstract-class: Test:R is abstract, so it has no instances\n"
     "  name a subclass, or declare one: {name: ..., baseClass: Test:R}\n"},
    {"r: {kind: relationship, source: thing, target: thing, dmo: {irEntity: r, fromAttr: f, toAttr: t,\n"
     "  ecRelationship: {name: R, baseClass: bis.CategorySelectorRefersToCategories}}}",
     "1:35 wrong-end-class: a Generic:PhysicalObject cannot be the source of Test:R\n"
     "  its source must be a BisCore:CategorySelector; name another node or relationship\n"
     "1:50 wrong-end-class: a Generic:PhysicalObject cannot be the target of Test:R\n"
     "  its target must be a BisCore:Category; name another node or relationship\n"
     "2:28 base-sealed: R derives from BisCore:CategorySelectorRefersToCategories, which is sealed\n"
     "  use that class as it is, or derive from one that is not sealed\n"},
    {"r: {kind: relationship, source: thing, target: thing, dmo: {irEntity: r, fromAttr: f, toAttr: t,\n"
     "  ecRelationship: {name: R, baseClass: bis.ElementHasLinks, target: {class: bis.Element}}}}",
     "2:63 relationship-widens-class: the target of R is BisCore:Element, which its base BisCore:ElementHasLinks does "
     "not allow\n"
     "  use BisCore:LinkElement or a subclass of it\n"},
    {"r: {kind: relationship, source: thing, target: thing, dmo: {irEntity: r, fromAttr: f, toAttr: t,\n"
     "  ecRelationship: {name: R, source: {class: bis.Category}}}}",
     "1:35 wrong-end-class: a Generic:PhysicalObject cannot be the source of Test:R\n"
     "  its source must be a BisCore:Category; name another node or relationship\n"},
    {"type: {kind: element, model: Defs,\n"
     "  dmo: {irEntity: type, ecElement: generic.PhysicalType}}\n"
     "r: {kind: relatedElement, source: thing, target: type, dmo: {irEntity: r, fromAttr: f, toAttr: t,\n"
     "  ecRelationship: bis.PhysicalElementIsOfType, ecProperty: TypeDefinition}}",
     "4:62 unknown-property: Generic:PhysicalType has no property 'TypeDefinition'\n"
     "  'target' is the node that holds the value; swap 'source' and 'target', and their attributes\n"},
    {"r: {kind: relatedElement, source: cat, target: thing, dmo: {irEntity: r, fromAttr: f, toAttr: t,\n"
     "  ecRelationship: bis.PhysicalElementIsOfType, ecProperty: typeDefinition}}",
     "1:37 wrong-end-class: a BisCore:SpatialCategory cannot be the target of BisCore:PhysicalElementIsOfType\n"
     "  its target must be a BisCore:PhysicalType; name another node or relationship\n"},
    {"type: {kind: element, model: Defs,\n"
     "  dmo: {irEntity: type, ecElement: generic.PhysicalType}}\n"
     "r: {kind: relatedElement, source: type, target: thing, dmo: {irEntity: r, fromAttr: f, toAttr: t,\n"
     "  ecRelationship: bis.PhysicalElementIsOfType, ecProperty: UserLabel}}",
     "4:62 wrong-link-kind: UserLabel is not a navigation property\n"
     "  map it under 'props' in the target's node\n"},
    {"type: {kind: element, model: Defs,\n"
     "  dmo: {irEntity: type, ecElement: generic.PhysicalType}}\n"
     "r: {kind: relatedElement, source: type, target: thing, dmo: {irEntity: r, fromAttr: f, toAttr: t,\n"
     "  ecProperty: TypeDefinition}}",
     "3:58 missing-key: 'dmo' needs 'ecRelationship', since BisCore:GeometricElement3dHasTypeDefinition is abstract\n"
     "  name a subclass of it, such as BisCore:PhysicalElementIsOfType for a TypeDefinition\n"},
    {"type: {kind: element, model: Defs,\n"
     "  dmo: {irEntity: type, ecElement: generic.PhysicalType}}\n"
     "r: {kind: relatedElement, source: type, target: thing, dmo: {irEntity: r, fromAttr: f, toAttr: t,\n"
     "  ecRelationship: bis.ElementGroupsMembers, ecProperty: TypeDefinition}}",
     "4:21 wrong-link-kind: TypeDefinition stores a BisCore:GeometricElement3dHasTypeDefinition, and "
     "BisCore:ElementGroupsMembers is not one\n"
     "  that is a link-table relationship; use 'kind: relationship', with no 'ecProperty'\n"},
    {"type: {kind: element, model: Defs,\n"
     "  dmo: {irEntity: type, ecElement: generic.PhysicalType}}\n"
     "r: {kind: relatedElement, source: type, dmo: {irEntity: r, fromAttr: f, toAttr: t,\n"
     "  ecRelationship: bis.PhysicalElementIsOfType, ecProperty: Kind, toType: ECEntity}}",
     "4:62 unknown-property: no navigation property 'Kind' stores BisCore:PhysicalElementIsOfType\n"
     "  'pcf schema show' lists the properties of the classes at its ends\n"},
    {"r: {kind: relatedElement, source: thing, target: thing, dmo: {irEntity: r, fromAttr: f, toAttr: t,\n"
     "  ecRelationship: bis.ElementScopesCode, ecProperty: codeScope}}",
     "2:56 managed-property: CodeScope is set by the node of the element that holds it\n"
     "  map 'CodeValue' to choose the code's text\n"},
    {"r: {kind: relatedElement, source: cat, target: thing, dmo: {irEntity: r, fromAttr: f, toAttr: t,\n"
     "  ecProperty: parent}}",
     "1:50 wrong-model: a child lies in its parent's model, but 'thing' is in 'Phys' and 'cat' is in 'Defs'\n"
     "  put both nodes in one model, or link them with 'kind: relationship'\n"},
    {"s: {kind: element, parent: cat, dmo: {irEntity: s, parentAttr: c, ecElement: bis.SubCategory}}\n"
     "r: {kind: relatedElement, source: cat, target: s, dmo: {irEntity: r, fromAttr: f, toAttr: t,\n"
     "  ecProperty: parent}}",
     "3:17 property-set-twice: each sub-category of 's' gets its parent from its own row\n"
     "  remove this node, and give the category in the 'parentAttr' of 's'\n"},
    {"a: {kind: element, model: Phys,\n"
     "  dmo: {irEntity: a, ecElement: {name: A, baseClass: bis.PhysicalElement, properties: {Twin: {type: navigation, "
     "relationship: t.R}}},\n"
     "  props: {Twin: twin}}}\n"
     "r: {kind: relatedElement, source: thing, target: a, dmo: {irEntity: r, fromAttr: f, toAttr: t,\n"
     "  ecRelationship: {name: R}, ecProperty: Twin}}",
     "5:44 property-set-twice: Twin is also mapped in the 'props' of 'a'\n"
     "  remove that mapping, or this node\n"},
};

START_TEST(a_mistake_is_located_and_explained)
{
    ck_assert_str_eq(mistakes_in(connector_with(mistakes[_i].yaml), CONNECTOR_PRELUDE_LINES), mistakes[_i].expected);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("connector: bad classes");
    tcase_add_loop_test(test_case(suite, "mistakes"), a_mistake_is_located_and_explained, 0, PCF_COUNT(mistakes));
    return suite;
}
