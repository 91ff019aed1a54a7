/* Mistakes in the keys of nodes and in how nodes fit together, each with exactly what is said of it. */
#include "connector/compiling.h"

static const struct {
    const char *yaml, *expected;
} mistakes[] = {
    {"a: {kind: elemnt}\n"
     "b: {kind: element, parent: a,\n"
     "  dmo: {irEntity: b, ecElement: generic.PhysicalObject, parentAttr: p}}",
     "1:13 wrong-form: 'kind' must be subject, model, loader, element, modeledElement, relationship, relatedElement or "
     "aspect, not 'elemnt'\n"
     "  did you mean 'element'?\n"},
    {"a: {modelClass: bis.LinkModel}", "1:3 missing-key: node 'a' needs 'kind'\n"
                                       "  add this key, and give the kind of node: subject, model, loader, element, "
                                       "modeledElement, relationship, relatedElement or aspect\n"},
    {"a: {kind: element, modle: Phys,\n"
     "  dmo: {irEntity: a, ecElement: generic.PhysicalObject}}",
     "1:22 unknown-key: unknown key 'modle'\n"
     "  did you mean 'model'?\n"},
    {"a: {kind: subject, colour: red}", "1:22 unknown-key: unknown key 'colour'\n"
                                        "  use a key that node 'a' can have: kind, parent or was\n"},
    {"a: {kind: subject, path: a.csv}", "1:22 unknown-key: a node of kind subject cannot have the key 'path'\n"
                                        "  remove this key, or change 'kind' to loader\n"},
    {"a: {kind: element, model: Phys, irEntity: a, ecElement: generic.PhysicalObject}",
     "1:35 unknown-key: unknown key 'irEntity'\n"
     "  move 'irEntity' under 'dmo', and indent it\n"
     "1:48 unknown-key: unknown key 'ecElement'\n"
     "  move 'ecElement' under 'dmo', and indent it\n"},
    {"a: {kind: element, dmo: {model: Phys, irEntity: a, ecElement: generic.PhysicalObject}}",
     "1:28 unknown-key: unknown key 'model'\n"
     "  move 'model' out of 'dmo', so that both have the same indentation\n"},
    {"a: {kind: element, model: Phys}",
     "1:3 missing-key: node 'a' needs 'dmo'\n"
     "  add this key, and give the mapping from the rows of an entity to a class (the dynamic mapping object)\n"},
    {"a: {kind: element, model: Phys,\n"
     "  dmo: {irEntity: a, ecElement: generic.PhysicalObject, modifyProps: x, doSyncInstance: y}}",
     "2:59 unknown-key: unknown key 'modifyProps'\n"
     "  use 'props' instead, and give each property name a value\n"
     "2:75 unknown-key: unknown key 'doSyncInstance'\n"
     "  use 'where' instead, with an SQLite expression\n"},
    {"a: {kind: loader, filepath: a.csv, primaryKey: id}",
     "1:21 unknown-key: unknown key 'filepath'\n"
     "  write 'path'\n"
     "1:38 unknown-key: unknown key 'primaryKey'\n"
     "  in a loader, write 'defaultPrimaryKey' or 'entities: {NAME: {primaryKey: ATTRIBUTE}}'\n"},
    {"a: {kind: loader, path: a.csv, entities: [a, b]}",
     "1:34 wrong-form: 'entities' must be a mapping of entity names to their settings, not a list\n"
     "  write each entry as 'name: ...', with no '-' before it\n"},
    {"a: {kind: loader, path: a.csv, entities: {b: {header: 0, duplicates: frist}, B: {}}}",
     "1:57 wrong-form: 'header' must be a row number (1 or more), a list of row numbers, or none, not '0'\n"
     "  write a number without quotes, or write none\n"
     "1:72 wrong-form: 'duplicates' must be fail, first or last, not 'frist'\n"
     "  did you mean 'first'?\n"
     "1:80 duplicate-yaml-key: entity 'B' is given twice, first on line 9\n"
     "  put the settings under one name, because letter case is ignored in entity names\n"},
    {"a: &a {kind: model, modelClas: bis.LinkModel}\n"
     "b: *a",
     "1:23 unknown-key: unknown key 'modelClas'\n"
     "  did you mean 'modelClass'?\n"},
    {"a: {kind: element, model: Phis,\n"
     "  dmo: {irEntity: a, ecElement: generic.PhysicalObject}}",
     "1:29 unknown-node: there is no node 'Phis'\n"
     "  did you mean 'Phys'?\n"},
    {"a: {kind: element, model: thing,\n"
     "  dmo: {irEntity: a, ecElement: generic.PhysicalObject}}",
     "1:29 wrong-node-kind: 'model' needs a node of kind model, but 'thing' is of kind element\n"
     "  write 'parent: thing', and add 'parentAttr' under 'dmo'\n"},
    {"a: {kind: element, parent: Phys,\n"
     "  dmo: {irEntity: a, ecElement: generic.PhysicalObject, parentAttr: p}}",
     "1:30 wrong-node-kind: 'parent' needs a node of kind element, but 'Phys' is of kind model\n"
     "  write 'model: Phys'\n"},
    {"a: {kind: element, dmo: {irEntity: a, ecElement: generic.PhysicalObject}}",
     "1:3 missing-key: node 'a' needs 'model' or 'parent'\n"
     "  add 'model' with the key of a model node, or add 'parent' with the key of an element node\n"},
    {"a: {kind: element, model: Phys, parent: thing,\n"
     "  dmo: {irEntity: a, ecElement: generic.PhysicalObject, parentAttr: p}}",
     "1:22 conflicting-keys: node 'a' has both 'model' and 'parent'\n"
     "  remove 'model', because a child is always in the model of its parent\n"},
    {"a: {kind: element, parent: a,\n"
     "  dmo: {irEntity: a, ecElement: generic.PhysicalObject, parentAttr: p}}",
     "1:3 missing-key: node 'a' is its own parent, so it needs 'model' too\n"
     "  add 'model', with the model node for the rows that have no parent\n"},
    {"a: {kind: element, parent: thing,\n"
     "  dmo: {irEntity: a, ecElement: generic.PhysicalObject}}",
     "1:22 missing-key: 'parent' needs 'parentAttr' under 'dmo'\n"
     "  add 'parentAttr' with the attribute that contains the parent's key, or with {value: KEY} to use one key for "
     "all rows\n"},
    {"a: {kind: element, model: Phys,\n"
     "  dmo: {irEntity: a, ecElement: generic.PhysicalObject, parentAttr: p}}",
     "2:59 missing-key: 'parentAttr' needs 'parent' on the node\n"
     "  add 'parent' at the same level as 'dmo', with the key of the element node that the value refers to\n"},
    {"a: {kind: element, model: Phys, category: cat,\n"
     "  dmo: {irEntity: a, ecElement: generic.PhysicalObject}}",
     "1:35 missing-key: 'category' needs 'categoryAttr' under 'dmo'\n"
     "  add 'categoryAttr' with the attribute that contains the category's key, or with {value: KEY} to use one key "
     "for all rows\n"},
    {"a: {kind: element, parent: b,\n"
     "  dmo: {irEntity: a, ecElement: generic.PhysicalObject, parentAttr: p}}\n"
     "b: {kind: element, parent: a,\n"
     "  dmo: {irEntity: b, ecElement: generic.PhysicalObject, parentAttr: p}}",
     "3:30 cycle: node 'b' depends on itself: b -> a -> b\n"
     "  remove one of these references (only an element node can refer to itself, with 'parent')\n"},
    {"a: {kind: subject, parent: a}",
     "1:30 cycle: node 'a' depends on itself: a -> a\n"
     "  remove one of these references (only an element node can refer to itself, with 'parent')\n"},
    {"a: {kind: element, parent: thing,\n"
     "  dmo: {irEntity: a, ecElement: generic.PhysicalObject, parentAttr: [p, q]}}",
     "2:71 key-size: 'parentAttr' gives 2 values, but the key of entity 'thing' has 1\n"
     "  give one value for each attribute of that primary key, in the same order\n"},
    {"a: {kind: element, parent: thing,\n"
     "  dmo: {irEntity: a, ecElement: generic.PhysicalObject, parentAttr: []}}",
     "2:71 key-size: 'parentAttr' gives no value\n"
     "  give the attribute that contains the key\n"},
    {"PHYS: {kind: model, modelClass: bis.PhysicalModel}",
     "1:3 bad-node-key: the nodes 'Phys' and 'PHYS' would have the same code, because letter case is ignored in codes\n"
     "  rename one of them\n"},
    {"' a': {kind: model, modelClass: bis.PhysicalModel}",
     "1:3 bad-node-key: ' a' cannot be used as the code of an element\n"
     "  use a name of 1 to 350 bytes that does not start or end with a space\n"},
    {"a: {kind: loader, path: a.csv, model: Phys}",
     "1:41 wrong-model: a loader must be in a link model, but 'Phys' is a BisCore:PhysicalModel\n"
     "  remove 'model', or choose a model whose 'modelClass' is BisCore:LinkModel\n"},
    {"Sources: {kind: model, modelClass: bis.PhysicalModel}",
     "1:3 wrong-model: a loader must be in a link model, but 'Sources' is a BisCore:PhysicalModel\n"
     "  rename that model, or give the loader a 'model' whose 'modelClass' is BisCore:LinkModel\n"},
    {"a: {kind: model, modelClass: bis.GroupInformationModel}",
     "1:32 abstract-class: BisCore:GroupInformationModel is abstract, so it cannot be used directly\n"
     "  use a subclass such as Generic:GroupModel\n"},
    {"a: {kind: model, modelClass: bis.DrawingModel}",
     "1:32 wrong-partition: there is no default partition class for a BisCore:DrawingModel\n"
     "  add 'partitionClass', or use this class as the 'modelClass' of a node of kind modeledElement\n"},
    {"a: {kind: model, modelClass: bis.DictionaryModel}",
     "1:32 wrong-class: an iModel already has a BisCore:DictionaryModel, and cannot have a second one\n"
     "  use BisCore:DefinitionModel\n"},
    {"a: {kind: model, modelClass: bis.LinkModel, partitionClass: bis.PhysicalPartition}",
     "1:63 wrong-partition: a BisCore:LinkModel cannot be the model of a BisCore:PhysicalPartition\n"
     "  remove 'partitionClass' to use the default, BisCore:LinkPartition\n"},
    {"a: {kind: element, model: Phys,\n"
     "  dmo: {irEntity: a, ecElement: PhysicalObject}}",
     "2:35 unknown-class: the schema name is missing from the class 'PhysicalObject'\n"
     "  did you mean 'Generic:PhysicalObject'?\n"},
    {"a: {kind: element, model: Phys,\n"
     "  dmo: {irEntity: a, ecElement: BisCore:PhysicalObject}}",
     "2:35 unknown-class: schema 'BisCore' has no class 'PhysicalObject'\n"
     "  did you mean 'Generic:PhysicalObject'?\n"},
    {"a: {kind: element, model: Phys,\n"
     "  dmo: {irEntity: a, ecElement: Generic:PhysicalObjet}}",
     "2:35 unknown-class: schema 'Generic' has no class 'PhysicalObjet'\n"
     "  did you mean 'Generic:PhysicalObject'?\n"},
    {"a: {kind: element, model: Phys,\n"
     "  dmo: {irEntity: a, ecElement: Generc:PhysicalObject}}",
     "2:35 unknown-schema: schema 'Generc' was not found\n"
     "  did you mean 'Generic:PhysicalObject'?\n"},
    {"a: {kind: element, model: Phys,\n"
     "  dmo: {irEntity: a, ecElement: Farm:Cow}}",
     "2:35 unknown-schema: schema 'Farm' was not found\n"
     "  under 'schemas', list the schema's ECXML file or the folder that contains the file\n"},
    {"a: {kind: element, model: Phys,\n"
     "  dmo: {irEntity: a, ecElement: bis.PhysicalElement}}",
     "2:35 abstract-class: BisCore:PhysicalElement is abstract, so it cannot be used directly\n"
     "  use a subclass such as Generic:PhysicalObject, or declare a subclass with {name: ..., baseClass: "
     "BisCore:PhysicalElement}\n"},
    {"a: {kind: element, model: Phys,\n"
     "  dmo: {irEntity: a, ecElement: bis.ExternalSourceAspect}}",
     "2:35 wrong-class: BisCore:ExternalSourceAspect is not a BisCore:Element\n"
     "  use this class in a node of kind aspect, or choose another class\n"},
    {"a: {kind: element, model: Phys,\n"
     "  dmo: {irEntity: a, ecElement: bis.SpatialCategory}}",
     "1:29 wrong-model: a BisCore:PhysicalModel cannot contain a BisCore:SpatialCategory\n"
     "  put this node in a model whose 'modelClass' is BisCore:DefinitionModel\n"},
    {"a: {kind: element, model: Defs,\n"
     "  dmo: {irEntity: a, ecElement: generic.PhysicalObject}}",
     "1:29 wrong-model: a BisCore:DefinitionModel cannot contain a Generic:PhysicalObject\n"
     "  put this node in a model whose 'modelClass' is BisCore:PhysicalModel\n"},
    {"a: {kind: element, model: Defs,\n"
     "  dmo: {irEntity: a, ecElement: bis.Subject}}",
     "1:29 wrong-model: a BisCore:DefinitionModel cannot contain a BisCore:Subject\n"
     "  use 'kind: subject' to make a subject, or 'kind: model' to make a partition\n"},
    {"a: {kind: modeledElement, model: Phys, modelClass: bis.PhysicalModel,\n"
     "  dmo: {irEntity: a, ecElement: generic.PhysicalObject}}",
     "2:35 wrong-class: a Generic:PhysicalObject cannot have a sub-model\n"
     "  use an inline class or a BisCore:ISubModeledElement, or use 'kind: element' if you only need children\n"},
    {"a: {kind: modeledElement, model: Phys, parent: a, modelClass: bis.DefinitionModel,\n"
     "  dmo: {irEntity: a, ecElement: {name: A, baseClass: bis.PhysicalElement}, parentAttr: p}}",
     "1:50 wrong-model: a BisCore:DefinitionModel cannot contain a Test:A\n"
     "  put this node in a model whose 'modelClass' is BisCore:PhysicalModel\n"},
    {"a: {kind: modeledElement, model: Phys, modelClass: bis.PhysicalModel,\n"
     "  dmo: {irEntity: a, ecElement: {name: A, baseClass: bis.PhysicalElement}}}\n"
     "b: {kind: element, parent: {node: a, relationship: bis.ElementOwnsChildElements},\n"
     "  dmo: {irEntity: b, ecElement: generic.PhysicalObject, parentAttr: p}}",
     "3:40 conflicting-keys: 'relationship' is not allowed, because 'a' is a modeledElement: these elements are in its "
     "sub-model and are not its children\n"
     "  write 'parent: a' without 'relationship'\n"},
    {"a: {kind: element, parent: {node: thing, relationship: bis.PhysicalElementAssemblesElements},\n"
     "  dmo: {irEntity: a, ecElement: generic.SpatialLocation, parentAttr: p}}",
     "1:58 wrong-end-class: a Generic:SpatialLocation cannot be the target of "
     "BisCore:PhysicalElementAssemblesElements\n"
     "  choose another node or relationship: the target of this relationship must be a BisCore:PhysicalElement\n"},
    {"a: {kind: element, parent: {node: thing, relationship: bis.ElementGroupsMembers},\n"
     "  dmo: {irEntity: a, ecElement: generic.PhysicalObject, parentAttr: p}}",
     "1:58 wrong-class: BisCore:ElementGroupsMembers is not a BisCore:ElementOwnsChildElements\n"
     "  choose a class that derives from BisCore:ElementOwnsChildElements\n"},
    {"a: {kind: element, model: Defs,\n"
     "  dmo: {irEntity: a, ecElement: bis.SubCategory}}",
     "1:3 missing-key: a sub-category needs a category as its parent\n"
     "  add 'parent' with the key of the category node, and add 'parentAttr' under 'dmo'\n"},
    {"a: {kind: element, model: Phys, category: thing,\n"
     "  dmo: {irEntity: a, ecElement: generic.PhysicalObject, categoryAttr: c}}",
     "1:45 wrong-category: the category of a 3d element must be a BisCore:SpatialCategory, but node 'thing' makes a "
     "Generic:PhysicalObject\n"
     "  choose a node whose 'ecElement' is BisCore:SpatialCategory\n"},
    {"a: {kind: element, model: Defs, category: cat,\n"
     "  dmo: {irEntity: a, ecElement: generic.PhysicalType, categoryAttr: c}}",
     "1:35 not-geometric: Generic:PhysicalType is not a geometric element, so it cannot have a category\n"
     "  remove 'category' and 'categoryAttr'\n"},
    {"Docs: {kind: model, modelClass: bis.DocumentListModel}\n"
     "d: {kind: modeledElement, model: Docs, modelClass: bis.DrawingModel,\n"
     "  dmo: {irEntity: d, ecElement: bis.Drawing}}\n"
     "a: {kind: element, parent: d,\n"
     "  dmo: {irEntity: a, ecElement: bis.DrawingGraphic, parentAttr: p}}",
     "4:3 wrong-category: BisCore:DrawingGraphic is a 2d element, which needs a category\n"
     "  add 'category' with the key of a node whose 'ecElement' is BisCore:DrawingCategory, and add 'categoryAttr' "
     "under 'dmo'\n"},
    {"a: {kind: element, model: Phys, dmo: {irEntity: Thing, ecElement: generic.SpatialLocation}}",
     "1:51 rows-taken-twice: the nodes 'thing' and 'a' both put the same rows of 'Thing' into model 'Phys'\n"
     "  divide the rows between the nodes with 'where', or use 'query' to make a separate entity for one node\n"},
    {"a: {kind: aspect, dmo: {irEntity: a, ecElementAspect: bis.ExternalSourceAspect, elementAttr: e}}",
     "1:3 missing-key: node 'a' needs 'element'\n"
     "  add the key of the element node that 'elementAttr' refers to, or write 'elementType: ECEntity' if the value is "
     "an id or a locator\n"},
    {"a: {kind: aspect, element: thing, dmo: {irEntity: a, elementAttr: e,\n"
     "  ecElementAspect: bis.ExternalSourceAspect, props: {Element: e}}}",
     "2:56 managed-property: property 'Element' is set by the sync, so it cannot be mapped\n"
     "  use 'element' on the node and 'elementAttr' under 'dmo'\n"},
};

START_TEST(a_mistake_is_located_and_explained)
{
    ck_assert_str_eq(mistakes_in(connector_with(mistakes[_i].yaml), CONNECTOR_PRELUDE_LINES), mistakes[_i].expected);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("connector: bad nodes");
    tcase_add_loop_test(test_case(suite, "mistakes"), a_mistake_is_located_and_explained, 0, PCF_COUNT(mistakes));
    return suite;
}
