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
                                       "  add it: what the node becomes: subject, model, loader, element, "
                                       "modeledElement, relationship, relatedElement or aspect\n"},
    {"a: {kind: element, modle: Phys,\n"
     "  dmo: {irEntity: a, ecElement: generic.PhysicalObject}}",
     "1:22 unknown-key: unknown key 'modle'\n"
     "  did you mean 'model'?\n"},
    {"a: {kind: subject, colour: red}", "1:22 unknown-key: unknown key 'colour'\n"
                                        "  node 'a' takes kind, parent or was\n"},
    {"a: {kind: subject, path: a.csv}", "1:22 unknown-key: a node of kind subject does not take 'path'\n"
                                        "  remove it, or change the kind to loader\n"},
    {"a: {kind: element, model: Phys, irEntity: a, ecElement: generic.PhysicalObject}",
     "1:35 unknown-key: unknown key 'irEntity'\n"
     "  'irEntity' belongs under 'dmo'; indent it there\n"
     "1:48 unknown-key: unknown key 'ecElement'\n"
     "  'ecElement' belongs under 'dmo'; indent it there\n"},
    {"a: {kind: element, dmo: {model: Phys, irEntity: a, ecElement: generic.PhysicalObject}}",
     "1:28 unknown-key: unknown key 'model'\n"
     "  'model' belongs beside 'dmo', not inside it\n"},
    {"a: {kind: element, model: Phys}", "1:3 missing-key: node 'a' needs 'dmo'\n"
                                        "  add it: how the rows of an entity map to instances of a class\n"},
    {"a: {kind: element, model: Phys,\n"
     "  dmo: {irEntity: a, ecElement: generic.PhysicalObject, modifyProps: x, doSyncInstance: y}}",
     "2:59 unknown-key: unknown key 'modifyProps'\n"
     "  write 'props', a mapping of property names to values\n"
     "2:75 unknown-key: unknown key 'doSyncInstance'\n"
     "  write 'where', with an SQLite expression\n"},
    {"a: {kind: loader, filepath: a.csv, primaryKey: id}",
     "1:21 unknown-key: unknown key 'filepath'\n"
     "  write 'path'\n"
     "1:38 unknown-key: unknown key 'primaryKey'\n"
     "  a loader takes 'defaultPrimaryKey', or 'entities: {NAME: {primaryKey: ATTRIBUTE}}'\n"},
    {"a: {kind: loader, path: a.csv, entities: [a, b]}",
     "1:34 wrong-form: 'entities' must be a mapping of entity names to their settings, not a list\n"
     "  write each entry as 'name: ...', with no '-' before it\n"},
    {"a: {kind: loader, path: a.csv, entities: {b: {header: 0, duplicates: frist}, B: {}}}",
     "1:57 wrong-form: 'header' must be a row's number from 1, a list of them, or none, not '0'\n"
     "  write plain digits with no quotes, or none\n"
     "1:72 wrong-form: 'duplicates' must be fail, first or last, not 'frist'\n"
     "  did you mean 'first'?\n"
     "1:80 duplicate-yaml-key: entity 'B' is given twice, first on line 9\n"
     "  entity names ignore letter case; put the settings together\n"},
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
     "  write 'parent: thing', and 'parentAttr' in the dmo\n"},
    {"a: {kind: element, parent: Phys,\n"
     "  dmo: {irEntity: a, ecElement: generic.PhysicalObject, parentAttr: p}}",
     "1:30 wrong-node-kind: 'parent' needs a node of kind element, but 'Phys' is of kind model\n"
     "  write 'model: Phys'\n"},
    {"a: {kind: element, dmo: {irEntity: a, ecElement: generic.PhysicalObject}}",
     "1:3 missing-key: node 'a' needs 'model' or 'parent'\n"
     "  add 'model', with the key of a model node; or 'parent', with the key of an element node\n"},
    {"a: {kind: element, model: Phys, parent: thing,\n"
     "  dmo: {irEntity: a, ecElement: generic.PhysicalObject, parentAttr: p}}",
     "1:22 conflicting-keys: node 'a' has both 'model' and 'parent'\n"
     "  remove 'model': a child goes where its parent is\n"},
    {"a: {kind: element, parent: a,\n"
     "  dmo: {irEntity: a, ecElement: generic.PhysicalObject, parentAttr: p}}",
     "1:3 missing-key: node 'a' is its own parent, so it needs 'model' too\n"
     "  add the model that holds the rows which have no parent\n"},
    {"a: {kind: element, parent: thing,\n"
     "  dmo: {irEntity: a, ecElement: generic.PhysicalObject}}",
     "1:22 missing-key: 'parent' needs 'parentAttr' in the dmo\n"
     "  add 'parentAttr', with the attribute that holds the parent's key, or {value: KEY} for the same one in all "
     "rows\n"},
    {"a: {kind: element, model: Phys,\n"
     "  dmo: {irEntity: a, ecElement: generic.PhysicalObject, parentAttr: p}}",
     "2:59 missing-key: 'parentAttr' needs 'parent' on the node\n"
     "  add 'parent' beside 'dmo', with the key of the element node that it refers to\n"},
    {"a: {kind: element, model: Phys, category: cat,\n"
     "  dmo: {irEntity: a, ecElement: generic.PhysicalObject}}",
     "1:35 missing-key: 'category' needs 'categoryAttr' in the dmo\n"
     "  add 'categoryAttr', with the attribute that holds the category's key, or {value: KEY} for the same one in all "
     "rows\n"},
    {"a: {kind: element, parent: b,\n"
     "  dmo: {irEntity: a, ecElement: generic.PhysicalObject, parentAttr: p}}\n"
     "b: {kind: element, parent: a,\n"
     "  dmo: {irEntity: b, ecElement: generic.PhysicalObject, parentAttr: p}}",
     "3:30 cycle: 'b' depends on itself: b -> a -> b\n"
     "  remove one of these references; only an element node may name itself, as its own parent\n"},
    {"a: {kind: subject, parent: a}",
     "1:30 cycle: 'a' depends on itself: a -> a\n"
     "  remove one of these references; only an element node may name itself, as its own parent\n"},
    {"a: {kind: element, parent: thing,\n"
     "  dmo: {irEntity: a, ecElement: generic.PhysicalObject, parentAttr: [p, q]}}",
     "2:71 key-size: 'parentAttr' gives 2 values, but the key of entity 'thing' has 1\n"
     "  give one value for each attribute of that primary key, in the same order\n"},
    {"a: {kind: element, parent: thing,\n"
     "  dmo: {irEntity: a, ecElement: generic.PhysicalObject, parentAttr: []}}",
     "2:71 key-size: 'parentAttr' gives no value\n"
     "  name the attribute that holds the key\n"},
    {"PHYS: {kind: model, modelClass: bis.PhysicalModel}",
     "1:3 bad-node-key: 'Phys' and 'PHYS' would be one code, since codes ignore case\n"
     "  rename one of them\n"},
    {"' a': {kind: model, modelClass: bis.PhysicalModel}", "1:3 bad-node-key: ' a' cannot be the code of an element\n"
                                                           "  use 1 to 350 bytes, with no space at either end\n"},
    {"a: {kind: loader, path: a.csv, model: Phys}",
     "1:41 wrong-model: a loader goes in a link model, but 'Phys' is a BisCore:PhysicalModel\n"
     "  leave 'model' out, or name a model whose modelClass is BisCore:LinkModel\n"},
    {"Sources: {kind: model, modelClass: bis.PhysicalModel}",
     "1:3 wrong-model: a loader goes in a link model, but 'Sources' is a BisCore:PhysicalModel\n"
     "  rename that model, or give the loader a 'model' whose modelClass is BisCore:LinkModel\n"},
    {"a: {kind: model, modelClass: bis.GroupInformationModel}",
     "1:32 abstract-class: BisCore:GroupInformationModel is abstract, so it has no instances\n"
     "  name a subclass such as Generic:GroupModel\n"},
    {"a: {kind: model, modelClass: bis.DrawingModel}",
     "1:32 wrong-partition: no partition is known to fit a BisCore:DrawingModel\n"
     "  give a 'partitionClass', or make it the sub-model of a node of kind modeledElement\n"},
    {"a: {kind: model, modelClass: bis.DictionaryModel}",
     "1:32 wrong-class: an iModel has only one BisCore:DictionaryModel\n"
     "  use BisCore:DefinitionModel\n"},
    {"a: {kind: model, modelClass: bis.LinkModel, partitionClass: bis.PhysicalPartition}",
     "1:63 wrong-partition: a BisCore:LinkModel cannot model a BisCore:PhysicalPartition\n"
     "  leave 'partitionClass' out to get BisCore:LinkPartition\n"},
    {"a: {kind: element, model: Phys,\n"
     "  dmo: {irEntity: a, ecElement: PhysicalObject}}",
     "2:35 unknown-class: the class 'PhysicalObject' lacks its schema\n"
     "  did you mean 'Generic:PhysicalObject'?\n"},
    {"a: {kind: element, model: Phys,\n"
     "  dmo: {irEntity: a, ecElement: BisCore:PhysicalObject}}",
     "2:35 unknown-class: schema BisCore has no class 'PhysicalObject'\n"
     "  did you mean 'Generic:PhysicalObject'?\n"},
    {"a: {kind: element, model: Phys,\n"
     "  dmo: {irEntity: a, ecElement: Generic:PhysicalObjet}}",
     "2:35 unknown-class: schema Generic has no class 'PhysicalObjet'\n"
     "  did you mean 'Generic:PhysicalObject'?\n"},
    {"a: {kind: element, model: Phys,\n"
     "  dmo: {irEntity: a, ecElement: Generc:PhysicalObject}}",
     "2:35 unknown-schema: there is no schema 'Generc'\n"
     "  did you mean 'Generic:PhysicalObject'?\n"},
    {"a: {kind: element, model: Phys,\n"
     "  dmo: {irEntity: a, ecElement: Farm:Cow}}",
     "2:35 unknown-schema: there is no schema 'Farm'\n"
     "  list its ECXML file, or the folder that holds it, under 'schemas'\n"},
    {"a: {kind: element, model: Phys,\n"
     "  dmo: {irEntity: a, ecElement: bis.PhysicalElement}}",
     "2:35 abstract-class: BisCore:PhysicalElement is abstract, so it has no instances\n"
     "  name a subclass such as Generic:PhysicalObject, or declare one: {name: ..., baseClass: "
     "BisCore:PhysicalElement}\n"},
    {"a: {kind: element, model: Phys,\n"
     "  dmo: {irEntity: a, ecElement: bis.ExternalSourceAspect}}",
     "2:35 wrong-class: BisCore:ExternalSourceAspect is not a BisCore:Element\n"
     "  it is a class for a node of kind aspect\n"},
    {"a: {kind: element, model: Phys,\n"
     "  dmo: {irEntity: a, ecElement: bis.SpatialCategory}}",
     "1:29 wrong-model: a BisCore:PhysicalModel cannot hold a BisCore:SpatialCategory\n"
     "  put this node in a model whose modelClass is BisCore:DefinitionModel\n"},
    {"a: {kind: element, model: Defs,\n"
     "  dmo: {irEntity: a, ecElement: generic.PhysicalObject}}",
     "1:29 wrong-model: a BisCore:DefinitionModel cannot hold a Generic:PhysicalObject\n"
     "  put this node in a model whose modelClass is BisCore:PhysicalModel\n"},
    {"a: {kind: element, model: Defs,\n"
     "  dmo: {irEntity: a, ecElement: bis.Subject}}",
     "1:29 wrong-model: a BisCore:DefinitionModel cannot hold a BisCore:Subject\n"
     "  subjects and partitions are made by nodes of kind subject and model\n"},
    {"a: {kind: modeledElement, model: Phys, modelClass: bis.PhysicalModel,\n"
     "  dmo: {irEntity: a, ecElement: generic.PhysicalObject}}",
     "2:35 wrong-class: a Generic:PhysicalObject cannot have a sub-model\n"
     "  use an inline class or a BisCore:ISubModeledElement; for plain children, use 'kind: element'\n"},
    {"a: {kind: modeledElement, model: Phys, parent: a, modelClass: bis.DefinitionModel,\n"
     "  dmo: {irEntity: a, ecElement: {name: A, baseClass: bis.PhysicalElement}, parentAttr: p}}",
     "1:50 wrong-model: a BisCore:DefinitionModel cannot hold a Test:A\n"
     "  put this node in a model whose modelClass is BisCore:PhysicalModel\n"},
    {"a: {kind: modeledElement, model: Phys, modelClass: bis.PhysicalModel,\n"
     "  dmo: {irEntity: a, ecElement: {name: A, baseClass: bis.PhysicalElement}}}\n"
     "b: {kind: element, parent: {node: a, relationship: bis.ElementOwnsChildElements},\n"
     "  dmo: {irEntity: b, ecElement: generic.PhysicalObject, parentAttr: p}}",
     "3:40 conflicting-keys: 'a' is a modeledElement, so these elements go in its sub-model and are not its children\n"
     "  write 'parent: a', with no relationship\n"},
    {"a: {kind: element, parent: {node: thing, relationship: bis.PhysicalElementAssemblesElements},\n"
     "  dmo: {irEntity: a, ecElement: generic.SpatialLocation, parentAttr: p}}",
     "1:58 wrong-end-class: a Generic:SpatialLocation cannot be the target of "
     "BisCore:PhysicalElementAssemblesElements\n"
     "  its target must be a BisCore:PhysicalElement; name another node or relationship\n"},
    {"a: {kind: element, parent: {node: thing, relationship: bis.ElementGroupsMembers},\n"
     "  dmo: {irEntity: a, ecElement: generic.PhysicalObject, parentAttr: p}}",
     "1:58 wrong-class: BisCore:ElementGroupsMembers is not a BisCore:ElementOwnsChildElements\n"
     "  name a class that derives from BisCore:ElementOwnsChildElements\n"},
    {"a: {kind: element, model: Defs,\n"
     "  dmo: {irEntity: a, ecElement: bis.SubCategory}}",
     "1:3 missing-key: a sub-category needs a category as its parent\n"
     "  give it 'parent', with the key of the category node, and 'parentAttr' in the dmo\n"},
    {"a: {kind: element, model: Phys, category: thing,\n"
     "  dmo: {irEntity: a, ecElement: generic.PhysicalObject, categoryAttr: c}}",
     "1:45 wrong-category: the category of a 3d element is a BisCore:SpatialCategory, but 'thing' makes a "
     "Generic:PhysicalObject\n"
     "  name a node whose ecElement is BisCore:SpatialCategory\n"},
    {"a: {kind: element, model: Defs, category: cat,\n"
     "  dmo: {irEntity: a, ecElement: generic.PhysicalType, categoryAttr: c}}",
     "1:35 not-geometric: Generic:PhysicalType is not a geometric element, so it has no category\n"
     "  remove 'category' and 'categoryAttr'\n"},
    {"Docs: {kind: model, modelClass: bis.DocumentListModel}\n"
     "d: {kind: modeledElement, model: Docs, modelClass: bis.DrawingModel,\n"
     "  dmo: {irEntity: d, ecElement: bis.Drawing}}\n"
     "a: {kind: element, parent: d,\n"
     "  dmo: {irEntity: a, ecElement: bis.DrawingGraphic, parentAttr: p}}",
     "4:3 wrong-category: BisCore:DrawingGraphic is a 2d element, which needs a category\n"
     "  add 'category', with the key of a node whose ecElement is BisCore:DrawingCategory, and 'categoryAttr'\n"},
    {"a: {kind: element, model: Phys, dmo: {irEntity: Thing, ecElement: generic.SpatialLocation}}",
     "1:51 rows-taken-twice: 'thing' and 'a' take the same rows of 'Thing' into model 'Phys'\n"
     "  divide the rows with 'where', or give one node an entity of its own with a 'query'\n"},
    {"a: {kind: aspect, dmo: {irEntity: a, ecElementAspect: bis.ExternalSourceAspect, elementAttr: e}}",
     "1:3 missing-key: node 'a' needs 'element'\n"
     "  name the element node that 'elementAttr' refers to, or set 'elementType: ECEntity' if it gives an id or a "
     "locator\n"},
    {"a: {kind: aspect, element: thing, dmo: {irEntity: a, elementAttr: e,\n"
     "  ecElementAspect: bis.ExternalSourceAspect, props: {Element: e}}}",
     "2:56 managed-property: Element is set by the sync, so it cannot be mapped\n"
     "  use 'element' on the node and 'elementAttr' in the dmo\n"},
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
