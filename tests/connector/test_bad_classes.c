/* Mistakes in inline classes and in the classes of links, each with exactly what is said of it. */
#include "connector/compiling.h"

static const struct {
    const char *yaml, *expected;
} mistakes[] = {
    {"a: {kind: element, model: Phys,\n"
     "  dmo: {irEntity: a, ecElement: {name: A}}}",
     "2:24 missing-key: 'ecElement' needs 'baseClass'\n"
     "  add this key, and give the base class, such as BisCore:PhysicalElement or BisCore:ElementMultiAspect\n"},
    {"a: {kind: element, model: Phys,\n"
     "  dmo: {irEntity: a, ecElement: {name: Fire door, baseClass: bis.PhysicalElement}}}",
     "2:42 bad-ec-name: 'Fire door' cannot be the name of a class\n"
     "  use only the letters A to Z, digits and '_', and do not start with a digit (for example 'FireDoor')\n"},
    {"a: {kind: element, model: Phys,\n"
     "  dmo: {irEntity: a, ecElement: {name: A, baseClass: bis.PhysicalElement, properties: {Weight (kg): double}}}}",
     "2:90 bad-ec-name: 'Weight (kg)' cannot be the name of a property\n"
     "  use only the letters A to Z, digits and '_', and do not start with a digit (for example 'WeightKg'), then use "
     "'props' to map the property to an attribute with any name\n"},
    {"a: {kind: element, model: Phys,\n"
     "  dmo: {irEntity: a, ecElement: {name: A, baseClass: bis.PhysicalElement, properties: {A: float, B: strng, C: "
     "name}}}}",
     "2:93 unknown-type: unknown type 'float'\n"
     "  did you mean 'double'?\n"
     "2:103 unknown-type: unknown type 'strng'\n"
     "  did you mean 'string'?\n"
     "2:113 unknown-type: unknown type 'name'\n"
     "  use string, int, long, double, boolean, dateTime, binary, point2d or point3d, and put the name of an attribute "
     "under 'props'\n"},
    {"a: {kind: element, model: Phys,\n"
     "  dmo: {irEntity: a, ecElement: {name: A, baseClass: bis.PhysicalElement, properties: {Model: string}}}}",
     "2:90 property-name-taken: BisCore:Element already has a property 'Model'\n"
     "  rename this property and map it, for example 'props: {AModel: Model}'\n"},
    {"a: {kind: element, model: Phys,\n"
     "  dmo: {irEntity: a, ecElement: {name: A, baseClass: bis.PhysicalElement, properties: {Tag: string, TAG: "
     "string}}}}",
     "2:103 property-name-taken: Test:A already has a property 'Tag'\n"
     "  rename this property and map it, for example 'props: {ATAG: TAG}'\n"},
    {"a: {kind: element, model: Phys,\n"
     "  dmo: {irEntity: a, ecElement: {name: A, baseClass: bis.PhysicalElement, properties: {Id: string}}}}",
     "2:90 property-name-reserved: A.Id has a name that is reserved by ECSQL\n"
     "  rename the property, for example to 'AId'\n"},
    {"a: {kind: element, model: Phys,\n"
     "  dmo: {irEntity: a, ecElement: {name: A, baseClass: bis.PhysicalElement, properties: {A: bis.Element}}}}",
     "2:93 wrong-class: BisCore:Element is not a struct or an enumeration\n"
     "  to refer to an element, write {type: navigation, relationship: ...}\n"},
    {"a: {kind: element, model: Phys,\n"
     "  dmo: {irEntity: a, ecElement: {name: A, baseClass: bis.PhysicalElement, properties: {A: navigation}}}}",
     "2:90 missing-key: navigation property 'A' needs 'relationship'\n"
     "  write {type: navigation, relationship: Schema:Class, direction: forward}\n"},
    {"a: {kind: element, model: Phys,\n"
     "  dmo: {irEntity: a, ecElement: {name: A, baseClass: bis.PhysicalElement, properties: {A: {type: int, direction: "
     "forward}}}}}",
     "2:105 conflicting-keys: a property of type int cannot have the key 'direction'\n"
     "  remove this key, or change the type\n"},
    {"a: {kind: element, model: Phys,\n"
     "  dmo: {irEntity: a, ecElement: {name: A, baseClass: bis.PhysicalElement, properties: {A: {type: double, "
     "kindOfQuantity: bis.LENGTH}}}}}",
     "2:124 unknown-class: schema 'BisCore' has no kind of quantity 'LENGTH'\n"
     "  run 'pcf schema show' to list the contents of a schema\n"},
    {"a: {kind: element, model: Phys,\n"
     "  dmo: {irEntity: a, ecElement: {name: A, baseClass: bis.PhysicalElement, properties: [{name: A}]}}}",
     "2:77 wrong-form: 'properties' must be a mapping of names to types, such as {Tag: string}, not a list\n"
     "  write each entry as 'name: ...', with no '-' before it\n"},
    {"a: {kind: element, model: Defs,\n"
     "  dmo: {irEntity: a, ecElement: {name: A, baseClass: bis.SpatialCategory}}}",
     "2:42 base-sealed: 'A' derives from BisCore:SpatialCategory, which is sealed and cannot have subclasses\n"
     "  use the sealed class directly, or choose a base class that is not sealed\n"},
    {"a: {kind: element, model: Phys,\n"
     "  dmo: {irEntity: a, ecElement: {name: A, baseClass: bis.IParentElement}}}",
     "2:56 wrong-class: BisCore:IParentElement cannot be the base class of an element or aspect class\n"
     "  list this class under 'mixins', because it is a mixin\n"},
    {"a: {kind: element, model: Phys,\n"
     "  dmo: {irEntity: a, ecElement: {name: A, baseClass: bis.PhysicalElement, mixins: bis.Element}}}",
     "2:85 wrong-class: BisCore:Element is not a mixin\n"
     "  list only mixins here, such as BisCore:IParentElement, and put the one base class in 'baseClass'\n"},
    {"a: {kind: element, model: Phys,\n"
     "  dmo: {irEntity: a, ecElement: {name: A, baseClass: bis.ElementUniqueAspect}}}",
     "2:42 wrong-class: Test:A is not a BisCore:Element\n"
     "  use this class in a node of kind aspect, or choose another class\n"},
    {"a: {kind: element, model: Phys,\n"
     "  dmo: {irEntity: a, ecElement: {name: A, baseClass: t.B}}}\n"
     "b: {kind: element, model: Phys,\n"
     "  dmo: {irEntity: b, ecElement: {name: B, baseClass: t.A}}}",
     "4:56 cycle: class 'B' derives from itself\n"
     "  change 'baseClass' in one of these classes to a class from another schema\n"},
    {"a: {kind: element, model: Phys,\n"
     "  dmo: {irEntity: a, ecElement: {name: A, baseClass: bis.PhysicalElement}}}\n"
     "b: {kind: element, model: Phys,\n"
     "  dmo: {irEntity: b, ecElement: {name: A, baseClass: bis.PhysicalElement, label: Other}}}",
     "4:42 class-redeclared: class 'A' is already declared on line 10, with different settings\n"
     "  declare the class once and write Test:A in the other places, or rename this class\n"},
    {"a: {kind: element, model: Phys,\n"
     "  dmo: {irEntity: a, ecElement: {name: A, baseClass: bis.PhysicalElement}}}\n"
     "b: {kind: element, model: Phys,\n"
     "  dmo: {irEntity: b, ecElement: A}}",
     "4:35 unknown-class: the schema name is missing from the class 'A'\n"
     "  did you mean 'Test:A'?\n"},
    {"r: {kind: relationship, source: thing, target: thing, dmo: {irEntity: r, fromAttr: f, toAttr: t,\n"
     "  ecRelationship: bis.ElementRefersToElements}}",
     "2:21 abstract-class: BisCore:ElementRefersToElements is abstract, so it cannot be used directly\n"
     "  use a subclass, or declare a subclass with {name: ..., baseClass: BisCore:ElementRefersToElements}\n"},
    {"r: {kind: relationship, source: thing, target: thing, dmo: {irEntity: r, fromAttr: f, toAttr: t,\n"
     "  ecRelationship: bis.PhysicalElementIsOfType}}",
     "2:21 wrong-link-kind: BisCore:PhysicalElementIsOfType is not a class for links between elements\n"
     "  use a class that derives from BisCore:ElementRefersToElements, or for a navigation property use 'kind: "
     "relatedElement' with 'ecProperty'\n"},
    {"r: {kind: relationship, source: thing, target: thing, dmo: {irEntity: r, fromAttr: f, toAttr: t,\n"
     "  ecRelationship: bis.PhysicalElementAssemblesElements}}",
     "2:21 wrong-link-kind: BisCore:PhysicalElementAssemblesElements is not a class for links between elements\n"
     "  add 'parent: {node: ..., relationship: BisCore:PhysicalElementAssemblesElements}' to the child's node\n"},
    {"r: {kind: relationship, source: thing, target: thing, dmo: {irEntity: r, fromAttr: f, toAttr: t,\n"
     "  ecRelationship: bis.ElementHasLinks}}",
     "1:50 wrong-end-class: a Generic:PhysicalObject cannot be the target of BisCore:ElementHasLinks\n"
     "  choose another node or relationship: the target of this relationship must be a BisCore:LinkElement\n"},
    {"r: {kind: relationship, source: thing, target: thing, dmo: {irEntity: r, fromAttr: f, toAttr: t,\n"
     "  ecRelationship: bis.Element}}",
     "2:21 wrong-class: BisCore:Element is not a relationship\n"
     "  use this class in a node of kind element, or choose another class\n"},
    {"r: {kind: relationship, source: thing, dmo: {irEntity: r, fromAttr: f, toAttr: t,\n"
     "  ecRelationship: bis.ElementGroupsMembers}}",
     "1:3 missing-key: node 'r' needs 'target'\n"
     "  add the key of the element node that 'toAttr' refers to, or write 'toType: ECEntity' if the value is an id or "
     "a locator\n"},
    {"r: {kind: relationship, source: thing, target: thing, dmo: {irEntity: r, fromAttr: f, toAttr: t,\n"
     "  ecRelationship: bis.ElementGroupsMembers, toType: ECEntity}}",
     "1:42 conflicting-keys: 'target' is not allowed when 'toType' is ECEntity\n"
     "  remove 'toType' to match by key, or 'target' to match by id or locator\n"},
    {"r: {kind: relationship, source: thing, target: thing, dmo: {irEntity: r, fromAttr: f, toAttr: t,\n"
     "  ecRelationship: {name: R, source: {multiplicity: many}}}}",
     "2:54 wrong-form: 'many' is not a valid multiplicity\n"
     "  write (0..1), (1..1), (0..*) or (1..*)\n"},
    {"Links: {kind: model, modelClass: bis.LinkModel}\n"
     "a: {kind: element, model: Links,\n"
     "  dmo: {irEntity: a, ecElement: bis.UrlLink}}\n"
     "r: {kind: relationship, source: a, target: thing, dmo: {irEntity: r, fromAttr: f, toAttr: t,\n"
     "  ecRelationship: bis.ElementHasLinks}}",
     "4:35 wrong-end-class: BisCore:ElementHasLinks goes from a Generic:PhysicalObject to a BisCore:UrlLink, but this "
     "node has the opposite direction\n"
     "  swap 'source' with 'target', and swap 'fromAttr' with 'toAttr'\n"},
    {"r: {kind: relationship, source: thing, target: thing, dmo: {irEntity: r, fromAttr: f, toAttr: t,\n"
     "  ecRelationship: {name: R, strength: holding}}}",
     "2:28 relationship-changes-strength: 'R' is holding, but its base class BisCore:ElementRefersToElements is not\n"
     "  set 'strength' to referencing\n"
     "2:28 relationship-holding: 'R' has the strength 'holding', which BIS does not use\n"
     "  use 'embedding' if one end owns the other end, or 'referencing' if not\n"},
    {"r: {kind: relationship, source: thing, target: thing, dmo: {irEntity: r, fromAttr: f, toAttr: t,\n"
     "  ecRelationship: {name: R, modifier: abstract}}}",
     "2:28 abstract-class: Test:R is abstract, so it cannot be used directly\n"
     "  use a subclass, or declare a subclass with {name: ..., baseClass: Test:R}\n"},
    {"r: {kind: relationship, source: thing, target: thing, dmo: {irEntity: r, fromAttr: f, toAttr: t,\n"
     "  ecRelationship: {name: R, baseClass: bis.CategorySelectorRefersToCategories}}}",
     "1:35 wrong-end-class: a Generic:PhysicalObject cannot be the source of Test:R\n"
     "  choose another node or relationship: the source of this relationship must be a BisCore:CategorySelector\n"
     "1:50 wrong-end-class: a Generic:PhysicalObject cannot be the target of Test:R\n"
     "  choose another node or relationship: the target of this relationship must be a BisCore:Category\n"
     "2:28 base-sealed: 'R' derives from BisCore:CategorySelectorRefersToCategories, which is sealed and cannot have "
     "subclasses\n"
     "  use the sealed class directly, or choose a base class that is not sealed\n"},
    {"r: {kind: relationship, source: thing, target: thing, dmo: {irEntity: r, fromAttr: f, toAttr: t,\n"
     "  ecRelationship: {name: R, baseClass: bis.ElementHasLinks, target: {class: bis.Element}}}}",
     "2:63 relationship-widens-class: the target of 'R' is BisCore:Element, which its base class "
     "BisCore:ElementHasLinks does not allow\n"
     "  use BisCore:LinkElement or a subclass of it\n"},
    {"r: {kind: relationship, source: thing, target: thing, dmo: {irEntity: r, fromAttr: f, toAttr: t,\n"
     "  ecRelationship: {name: R, source: {class: bis.Category}}}}",
     "1:35 wrong-end-class: a Generic:PhysicalObject cannot be the source of Test:R\n"
     "  choose another node or relationship: the source of this relationship must be a BisCore:Category\n"},
    {"type: {kind: element, model: Defs,\n"
     "  dmo: {irEntity: type, ecElement: generic.PhysicalType}}\n"
     "r: {kind: relatedElement, source: thing, target: type, dmo: {irEntity: r, fromAttr: f, toAttr: t,\n"
     "  ecRelationship: bis.PhysicalElementIsOfType, ecProperty: TypeDefinition}}",
     "4:62 unknown-property: Generic:PhysicalType has no property 'TypeDefinition'\n"
     "  swap 'source' with 'target' and 'fromAttr' with 'toAttr', because the target must have the property\n"},
    {"r: {kind: relatedElement, source: cat, target: thing, dmo: {irEntity: r, fromAttr: f, toAttr: t,\n"
     "  ecRelationship: bis.PhysicalElementIsOfType, ecProperty: typeDefinition}}",
     "1:37 wrong-end-class: a BisCore:SpatialCategory cannot be the target of BisCore:PhysicalElementIsOfType\n"
     "  choose another node or relationship: the target of this relationship must be a BisCore:PhysicalType\n"},
    {"type: {kind: element, model: Defs,\n"
     "  dmo: {irEntity: type, ecElement: generic.PhysicalType}}\n"
     "r: {kind: relatedElement, source: type, target: thing, dmo: {irEntity: r, fromAttr: f, toAttr: t,\n"
     "  ecRelationship: bis.PhysicalElementIsOfType, ecProperty: UserLabel}}",
     "4:62 wrong-link-kind: 'UserLabel' is not a navigation property\n"
     "  map this property under 'props' in the target node\n"},
    {"type: {kind: element, model: Defs,\n"
     "  dmo: {irEntity: type, ecElement: generic.PhysicalType}}\n"
     "r: {kind: relatedElement, source: type, target: thing, dmo: {irEntity: r, fromAttr: f, toAttr: t,\n"
     "  ecProperty: TypeDefinition}}",
     "3:58 missing-key: 'dmo' needs 'ecRelationship', because BisCore:GeometricElement3dHasTypeDefinition is abstract\n"
     "  add 'ecRelationship' with a subclass, for example BisCore:PhysicalElementIsOfType for a TypeDefinition\n"},
    {"type: {kind: element, model: Defs,\n"
     "  dmo: {irEntity: type, ecElement: generic.PhysicalType}}\n"
     "r: {kind: relatedElement, source: type, target: thing, dmo: {irEntity: r, fromAttr: f, toAttr: t,\n"
     "  ecRelationship: bis.ElementGroupsMembers, ecProperty: TypeDefinition}}",
     "4:21 wrong-link-kind: property 'TypeDefinition' uses the relationship "
     "BisCore:GeometricElement3dHasTypeDefinition, and BisCore:ElementGroupsMembers does not derive from it\n"
     "  use 'kind: relationship' without 'ecProperty', because this class is for links\n"},
    {"type: {kind: element, model: Defs,\n"
     "  dmo: {irEntity: type, ecElement: generic.PhysicalType}}\n"
     "r: {kind: relatedElement, source: type, dmo: {irEntity: r, fromAttr: f, toAttr: t,\n"
     "  ecRelationship: bis.PhysicalElementIsOfType, ecProperty: Kind, toType: ECEntity}}",
     "4:62 unknown-property: there is no navigation property 'Kind' for the relationship "
     "BisCore:PhysicalElementIsOfType\n"
     "  run 'pcf schema show' to list the properties of the classes at both ends of the relationship\n"},
    {"r: {kind: relatedElement, source: thing, target: thing, dmo: {irEntity: r, fromAttr: f, toAttr: t,\n"
     "  ecRelationship: bis.ElementScopesCode, ecProperty: codeScope}}",
     "2:56 managed-property: property 'CodeScope' can only be set by the element's node\n"
     "  map 'CodeValue' to set the text of the code\n"},
    {"r: {kind: relatedElement, source: cat, target: thing, dmo: {irEntity: r, fromAttr: f, toAttr: t,\n"
     "  ecProperty: parent}}",
     "1:50 wrong-model: a child must be in the same model as its parent, but node 'thing' is in 'Phys' and node 'cat' "
     "is in 'Defs'\n"
     "  put both nodes in one model, or link them with 'kind: relationship'\n"},
    {"s: {kind: element, parent: cat, dmo: {irEntity: s, parentAttr: c, ecElement: bis.SubCategory}}\n"
     "r: {kind: relatedElement, source: cat, target: s, dmo: {irEntity: r, fromAttr: f, toAttr: t,\n"
     "  ecProperty: parent}}",
     "3:17 property-set-twice: the sub-categories of node 's' already get their parent from their rows\n"
     "  remove this node, and give the category in the 'parentAttr' of 's'\n"},
    {"a: {kind: element, model: Phys,\n"
     "  dmo: {irEntity: a, ecElement: {name: A, baseClass: bis.PhysicalElement, properties: {Twin: {type: navigation, "
     "relationship: t.R}}},\n"
     "  props: {Twin: twin}}}\n"
     "r: {kind: relatedElement, source: thing, target: a, dmo: {irEntity: r, fromAttr: f, toAttr: t,\n"
     "  ecRelationship: {name: R}, ecProperty: Twin}}",
     "5:44 property-set-twice: property 'Twin' is also mapped under 'props' in node 'a'\n"
     "  remove the property from 'props', or remove this node\n"},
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
