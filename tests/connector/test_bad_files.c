/* Mistakes in YAML itself and in the keys at the top level, each with exactly what is said of it. */
#include "connector/compiling.h"

#define HEAD "connector: {name: t}\nnodes:\n"

static const struct {
    const char *yaml, *expected;
} mistakes[] = {
    {"", "1:1 missing-key: the file is empty; it needs 'connector' and 'nodes'\n"
         "  'pcf init SOURCE' prints a first connector; if that left this file empty, see its error\n"},
    {"just some text\n",
     "1:1 wrong-form: the file must be a mapping with 'connector' and 'nodes', not 'just some text'\n"
     "  give the path of a connector's YAML file; 'pcf init SOURCE' writes a first one\n"},
    {"nodes: {a: {kind: subject}}\n",
     "1:1 missing-key: the file needs 'connector'\n"
     "  add it: the connector's name and version, which are written on its subjects\n"},
    {HEAD, "2:1 missing-key: the connector has no nodes\n"
           "  add a loader, a model and an element node; 'pcf init SOURCE' writes them for you\n"},
    {"connector: {name: t}\n"
     "a: {kind: subject}\n",
     "2:1 unknown-key: unknown key 'a'\n"
     "  this looks like a node; indent it one level under 'nodes'\n"},
    {HEAD "\ta: {kind: subject}\n",
     "3:1 yaml-syntax: this is not valid YAML: found character that cannot start any token\n"
     "  indent with spaces; YAML does not allow tabs there\n"},
    {HEAD "  a:\n"
          "    kind: model\n"
          "\tmodelClass: x\n",
     "5:1 yaml-syntax: this is not valid YAML: found a tab character that violates indentation\n"
     "  indent with spaces; YAML does not allow tabs there\n"},
    {HEAD "  a:\n"
          "    kind: model\n"
          "      modelClass: x\n",
     "5:17 yaml-syntax: this is not valid YAML: mapping values are not allowed in this context\n"
     "  this line is indented too far, or the line above lacks a ':' and a space after its key\n"},
    {HEAD "  a:\n"
          "    kind: model\n"
          "   modelClass: x\n",
     "5:4 yaml-syntax: this is not valid YAML: did not find expected key\n"
     "  check the indentation: the keys of one mapping start in the same column\n"},
    {HEAD "  a:\n"
          "  kind: subject\n",
     "3:3 missing-key: node 'a' needs 'kind'\n"
     "  add it: what the node becomes: subject, model, loader, element, modeledElement, relationship, relatedElement "
     "or aspect\n"
     "4:9 wrong-form: node 'kind' must be a mapping with 'kind', not 'subject'\n"
     "  indent 'kind' under the node that it belongs to\n"},
    {HEAD "  a:\n"
          "    kind:subject\n",
     "4:5 wrong-form: node 'a' must be a mapping with 'kind', not 'kind:subject'\n"
     "  put a space after the colon that ends a key\n"},
    {HEAD "  a:\n"
          "    kind: model\n"
          "    modelClass:x\n"
          "  b: {kind: subject}\n",
     "5:5 yaml-syntax: this is not valid YAML: could not find expected ':'\n"
     "  write 'key: value', with a space after the colon\n"},
    {HEAD "  a: {kind:subject}\n", "3:7 yaml-syntax: 'kind:subject' is read as a key with no value\n"
                                   "  put a space after the colon that ends the key\n"},
    {HEAD "  - a: {kind: subject}\n", "2:1 wrong-form: 'nodes' must be a mapping of keys to nodes, not a list\n"
                                      "  write each entry as 'name: ...', with no '-' before it\n"},
    {HEAD "  a:\n"
          "    kind: loader\n"
          "    path: note: one\n",
     "5:15 yaml-syntax: this is not valid YAML: mapping values are not allowed in this context\n"
     "  a colon before a space ends a key; if it is part of a value, put the whole value in double quotes\n"},
    {HEAD "  a: {kind: subject\n"
          "  b: {kind: subject}\n",
     "3:6 yaml-syntax: this '{' is still open at line 4\n"
     "  close it, or end the line before that one with a comma\n"},
    {HEAD "  a: {kind: loader, path: \"a.csv}\n", "3:27 yaml-syntax: this quote is never closed\n"
                                                  "  end the value with the same kind of quote\n"},
    {HEAD "  a:\n"
          "    kind: loader\n"
          "    path: \"C:\\data\\a.csv\"\n",
     "5:14 yaml-syntax: this is not valid YAML: found unknown escape character\n"
     "  a backslash in double quotes starts an escape; double it, or use single quotes\n"},
    {HEAD "  a: {kind: loader, path: ${DIR}/a.csv}\n",
     "3:28 yaml-syntax: this is not valid YAML: did not find expected ',' or '}'\n"
     "  if this bracket is part of a value, as in ${NAME}, put the whole value in double quotes\n"},
    {HEAD "  a:\n"
          "    where: 'a' || b\n",
     "4:17 yaml-syntax: this is not valid YAML: did not find expected comment or line break\n"
     "  if this is part of a value, put the whole value in double quotes; otherwise look for a missing comma or "
     "bracket\n"},
    {HEAD "  a:\n"
          "    props: {Color: {value: #ff0000}}\n"
          "  b: {kind: subject}\n",
     "4:28 yaml-syntax: '#' starts a comment, so this colour is not read\n"
     "  write {value: \"#ff0000\"}\n"},
    {HEAD "  a: {kind: subject}\n"
          "\u00a0\u00a0b: x\n",
     "4:1 unknown-key: unknown key '\u00a0\u00a0b'\n"
     "  this line is indented with no-break spaces; replace them with ordinary ones\n"},
    {HEAD "  a: *other\n",
     "3:6 yaml-alias: no value before this has the anchor '&other'\n"
     "  an anchored value must end before its alias; if the '*' is text, put the value in quotes\n"},
    {HEAD "  a: &a {kind: subject, parent: *a}\n",
     "3:33 yaml-alias: no value before this has the anchor '&a'\n"
     "  an anchored value must end before its alias; if the '*' is text, put the value in quotes\n"},
    {HEAD "  a: {kind: subject, <<: b}\n", "3:26 yaml-alias: '<<' merges a mapping, or a list of mappings\n"
                                           "  write '<<: *name', where '&name' marks a mapping further up\n"},
    {HEAD "  a: {kind: subject}\n"
          "  a: {kind: subject}\n",
     "4:3 duplicate-yaml-key: 'a' is given twice, first on line 3\n"
     "  remove or rename one of them, or check the indentation\n"},
    {HEAD "  a: {kind: subject}\n"
          "---\n"
          "b: c\n",
     "4:1 yaml-syntax: a second YAML document starts here\n"
     "  a file holds one connector; remove this '---'\n"},
    {HEAD "  a: {kind: subject, parent: \"x\\0\"}\n",
     "3:30 yaml-syntax: text in a connector cannot hold a NUL character\n"
     "  a backslash in double quotes starts an escape; double it, or use single quotes\n"},
    {HEAD "  a: {kind: subject, [b]: c}\n", "3:22 yaml-syntax: a key must be text\n"
                                            "  if the brackets are part of the text, put it in double quotes\n"},
    {HEAD "  a: \a\n", "3:6 connector-encoding: control characters are not allowed\n"
                       "  a connector is a YAML text file; remove this character, or save the file as UTF-8\n"},
    {"```yaml\n"
     "connector: {name: t}\n"
     "nodes:\n"
     "```\n",
     "1:1 yaml-syntax: this is not valid YAML: found character that cannot start any token\n"
     "  remove the lines of ``` that were copied with the text\n"},
    {HEAD "  a:\n"
          "    kind:\u00a0model\n"
          "    modelClass: x\n",
     "5:15 yaml-syntax: this is not valid YAML: mapping values are not allowed in this context\n"
     "  this line or the one above has a no-break space; replace it with an ordinary one\n"},
    {"job: {enableDelete: yes, maxDelete: 120%}\n"
     "location: {latitude: 91}\n"
     "connector: {name: t}\n"
     "nodes:\n"
     "  a: {kind: subject}\n",
     "1:21 wrong-form: 'enableDelete' must be true or false, not 'yes'\n"
     "  write it as true or false, with no quotes\n"
     "1:37 wrong-form: 'maxDelete' must be a count or a share, not '120%'\n"
     "  write a whole number, such as 100, or a share up to 100%, such as 10%\n"
     "2:1 missing-key: 'location' needs 'longitude'\n"
     "  add it: degrees east (WGS84)\n"
     "2:22 wrong-form: 'latitude' must be a number from -90 to 90, not '91'\n"
     "  correct it; docs/reference/connector-file.md describes each key\n"},
    {"connector: {connectorName: t, appId: 1}\n"
     "domainSchemaPaths: []\n"
     "nodes: {a: {kind: SubjectNode}}\n",
     "1:13 unknown-key: unknown key 'connectorName'\n"
     "  write 'connector: {name: ...}'\n"
     "1:31 unknown-key: unknown key 'appId'\n"
     "  leave it out\n"
     "2:1 unknown-key: unknown key 'domainSchemaPaths'\n"
     "  write 'schemas', at the top level\n"
     "3:19 wrong-form: 'kind' must be subject, model, loader, element, modeledElement, relationship, relatedElement or "
     "aspect, not 'SubjectNode'\n"
     "  did you mean 'subject'?\n"},
    {"schemas: [Functionl, missing/Farm.ecschema.xml]\n"
     "connector: {name: t}\n"
     "nodes:\n"
     "  a: {kind: model, modelClass: Farm:Field}\n",
     "1:11 unknown-schema: 'Functionl' is no file, folder or known schema\n"
     "  did you mean 'Functional'?\n"
     "1:22 unknown-schema: 'missing/Farm.ecschema.xml' is no file, folder or known schema\n"
     "  a path starts at the connector's folder, so this is missing/Farm.ecschema.xml\n"},
    {"dynamicSchema: {name: Generic}\n"
     "connector: {name: t}\n"
     "nodes:\n"
     "  a: {kind: subject}\n",
     "1:23 schema-name-taken: 'Generic' already stands for schema Generic\n"
     "  give the dynamic schema another name\n"},
    {"dynamicSchema: {name: My, alias: bis}\n"
     "connector: {name: t}\n"
     "nodes:\n"
     "  a: {kind: subject}\n",
     "1:34 schema-name-taken: 'bis' already stands for schema BisCore\n"
     "  give the dynamic schema another alias\n"},
    {"dynamicSchema: {name: my-schema}\n"
     "connector: {name: t}\n"
     "nodes:\n"
     "  a: {kind: subject}\n",
     "1:23 bad-ec-name: 'my-schema' cannot be the name of a schema\n"
     "  use ASCII letters, digits and '_', and no digit first, as in MySchema\n"},
    {HEAD "  m: {kind: model, modelClass: bis.PhysicalModel}\n"
          "  a: {kind: element, model: m, dmo: {irEntity: a, ecElement: {name: A, baseClass: bis.PhysicalElement}}}\n",
     "4:3 no-loader: no loader gives 'a' its rows\n"
     "  add a node such as 'source: {kind: loader, path: data.csv, defaultPrimaryKey: id}'\n"
     "4:51 missing-key: an inline class needs a dynamic schema to hold it\n"
     "  add 'dynamicSchema: {name: MySchema, alias: my}' at the top level\n"},
    {HEAD "  A: {kind: subject}\n"
          "  B: {kind: subject}\n"
          "  m: {kind: model, modelClass: bis.LinkModel}\n",
     "5:3 missing-key: node 'm' needs 'subject', since there are several\n"
     "  add 'subject', with the key of the subject that it belongs to\n"},
    {HEAD "  A: {kind: subject}\n"
          "  B: {kind: subject}\n"
          "  m: {kind: model, subject: A, modelClass: bis.LinkModel}\n"
          "  l: {kind: loader, path: a.csv, model: m, subject: B}\n",
     "6:53 wrong-subject: 'l' lies under 'm', which belongs to subject 'A'\n"
     "  remove 'subject', or name a model or parent of this subject\n"},
};

START_TEST(a_mistake_is_located_and_explained)
{
    ck_assert_str_eq(mistakes_in(mistakes[_i].yaml, 0), mistakes[_i].expected);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("connector: bad files");
    tcase_add_loop_test(test_case(suite, "mistakes"), a_mistake_is_located_and_explained, 0, PCF_COUNT(mistakes));
    return suite;
}
