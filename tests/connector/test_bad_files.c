/* Mistakes in YAML itself and in the keys at the top level, each with exactly what is said of it. */
#include "connector/compiling.h"

#define HEAD "connector: {name: t}\nnodes:\n"

static const struct {
    const char *yaml, *expected;
} mistakes[] = {
    {"",
     "1:1 missing-key: the file is empty, but a connector needs the keys 'connector' and 'nodes'\n"
     "  create a connector with 'pcf init SOURCE', and if that command left this file empty, read its error message\n"},
    {"just some text\n",
     "1:1 wrong-form: the file must be a mapping with 'connector' and 'nodes', not 'just some text'\n"
     "  give the path of a connector's YAML file, or create one with 'pcf init SOURCE'\n"},
    {"nodes: {a: {kind: subject}}\n",
     "1:1 missing-key: the file needs 'connector'\n"
     "  add this key, and give the name and version of the connector, which are stored on its subjects\n"},
    {HEAD, "2:1 missing-key: the connector has no nodes\n"
           "  add a loader, a model and an element node, or create them with 'pcf init SOURCE'\n"},
    {"connector: {name: t}\n"
     "a: {kind: subject}\n",
     "2:1 unknown-key: unknown key 'a'\n"
     "  if this is a node, indent it one level under 'nodes'\n"},
    {HEAD "\ta: {kind: subject}\n",
     "3:1 yaml-syntax: this is not valid YAML: found character that cannot start any token\n"
     "  indent with spaces, because YAML does not allow tabs here\n"},
    {HEAD "  a:\n"
          "    kind: model\n"
          "\tmodelClass: x\n",
     "5:1 yaml-syntax: this is not valid YAML: found a tab character that violates indentation\n"
     "  indent with spaces, because YAML does not allow tabs here\n"},
    {HEAD "  a:\n"
          "    kind: model\n"
          "      modelClass: x\n",
     "5:17 yaml-syntax: this is not valid YAML: mapping values are not allowed in this context\n"
     "  indent this line less, or add a ':' and a space after the key in the line above\n"},
    {HEAD "  a:\n"
          "    kind: model\n"
          "   modelClass: x\n",
     "5:4 yaml-syntax: this is not valid YAML: did not find expected key\n"
     "  check the indentation: keys at the same level must start in the same column\n"},
    {HEAD "  a:\n"
          "  kind: subject\n",
     "3:3 missing-key: node 'a' needs 'kind'\n"
     "  add this key, and give the kind of node: subject, model, loader, element, modeledElement, relationship, "
     "relatedElement or aspect\n"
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
     "  if the colon is part of a value, put the whole value in double quotes\n"},
    {HEAD "  a: {kind: subject\n"
          "  b: {kind: subject}\n",
     "3:6 yaml-syntax: this '{' is not closed before line 4\n"
     "  add the closing bracket, or add a comma at the end of the line before that line\n"},
    {HEAD "  a: {kind: loader, path: \"a.csv}\n", "3:27 yaml-syntax: this quote is never closed\n"
                                                  "  end the value with the same kind of quote\n"},
    {HEAD "  a:\n"
          "    kind: loader\n"
          "    path: \"C:\\data\\a.csv\"\n",
     "5:14 yaml-syntax: this is not valid YAML: found unknown escape character\n"
     "  inside double quotes, write each backslash twice, or use single quotes instead\n"},
    {HEAD "  a: {kind: loader, path: ${DIR}/a.csv}\n",
     "3:28 yaml-syntax: this is not valid YAML: did not find expected ',' or '}'\n"
     "  if this bracket is part of a value such as ${NAME}, put the whole value in double quotes\n"},
    {HEAD "  a:\n"
          "    where: 'a' || b\n",
     "4:17 yaml-syntax: this is not valid YAML: did not find expected comment or line break\n"
     "  look for a missing comma or bracket, or if this is part of a value, put the whole value in double quotes\n"},
    {HEAD "  a:\n"
          "    props: {Color: {value: #ff0000}}\n"
          "  b: {kind: subject}\n",
     "4:28 yaml-syntax: '#' starts a comment, so this color is not read\n"
     "  write {value: \"#ff0000\"}\n"},
    {HEAD "  a: {kind: subject}\n"
          "\u00a0\u00a0b: x\n",
     "4:1 unknown-key: unknown key '\u00a0\u00a0b'\n"
     "  replace the no-break spaces at the start of this line with normal spaces\n"},
    {HEAD "  a: *other\n",
     "3:6 yaml-alias: the anchor '&other' is not defined before this alias\n"
     "  define the whole anchored value before the alias, or put the value in quotes if the '*' is text\n"},
    {HEAD "  a: &a {kind: subject, parent: *a}\n",
     "3:33 yaml-alias: the anchor '&a' is not defined before this alias\n"
     "  define the whole anchored value before the alias, or put the value in quotes if the '*' is text\n"},
    {HEAD "  a: {kind: subject, <<: b}\n",
     "3:26 yaml-alias: the value of '<<' must be a mapping or a list of mappings\n"
     "  write '<<: *name', and mark an earlier mapping with '&name'\n"},
    {HEAD "  a: {kind: subject}\n"
          "  a: {kind: subject}\n",
     "4:3 duplicate-yaml-key: 'a' is given twice, first on line 3\n"
     "  remove or rename one of them, or check the indentation\n"},
    {HEAD "  a: {kind: subject}\n"
          "---\n"
          "b: c\n",
     "4:1 yaml-syntax: a second YAML document starts here\n"
     "  remove this '---', because a file can contain only one connector\n"},
    {HEAD "  a: {kind: subject, parent: \"x\\0\"}\n",
     "3:30 yaml-syntax: text in a connector cannot contain a NUL character\n"
     "  inside double quotes, write each backslash twice, or use single quotes instead\n"},
    {HEAD "  a: {kind: subject, [b]: c}\n", "3:22 yaml-syntax: a key must be text\n"
                                            "  if the brackets are part of the text, put it in double quotes\n"},
    {HEAD "  a: \a\n", "3:6 connector-encoding: control characters are not allowed\n"
                       "  remove this character, or save the connector as a YAML text file in UTF-8\n"},
    {"```yaml\n"
     "connector: {name: t}\n"
     "nodes:\n"
     "```\n",
     "1:1 yaml-syntax: this is not valid YAML: found character that cannot start any token\n"
     "  remove the lines with three backticks that were copied with the text\n"},
    {HEAD "  a:\n"
          "    kind:\u00a0model\n"
          "    modelClass: x\n",
     "5:15 yaml-syntax: this is not valid YAML: mapping values are not allowed in this context\n"
     "  replace the no-break space in this line or the line above with a normal space\n"},
    {"job: {enableDelete: yes, maxDelete: 120%}\n"
     "location: {latitude: 91}\n"
     "connector: {name: t}\n"
     "nodes:\n"
     "  a: {kind: subject}\n",
     "1:21 wrong-form: 'enableDelete' must be true or false, not 'yes'\n"
     "  write the value as true or false, without quotes\n"
     "1:37 wrong-form: 'maxDelete' must be a number or a percentage, not '120%'\n"
     "  write a whole number such as 100, or a percentage from 0% to 100% such as 10%\n"
     "2:1 missing-key: 'location' needs 'longitude'\n"
     "  add this key, and give the longitude, in degrees east (WGS84)\n"
     "2:22 wrong-form: 'latitude' must be a number from -90 to 90, not '91'\n"
     "  fix the value (docs/reference/connector-file.md describes each key)\n"},
    {"connector: {connectorName: t, appId: 1}\n"
     "domainSchemaPaths: []\n"
     "nodes: {a: {kind: SubjectNode}}\n",
     "1:13 unknown-key: unknown key 'connectorName'\n"
     "  write 'connector: {name: ...}'\n"
     "1:31 unknown-key: unknown key 'appId'\n"
     "  remove this key\n"
     "2:1 unknown-key: unknown key 'domainSchemaPaths'\n"
     "  write 'schemas' at the top level of the file\n"
     "3:19 wrong-form: 'kind' must be subject, model, loader, element, modeledElement, relationship, relatedElement or "
     "aspect, not 'SubjectNode'\n"
     "  did you mean 'subject'?\n"},
    {"schemas: [Functionl, missing/Farm.ecschema.xml]\n"
     "connector: {name: t}\n"
     "nodes:\n"
     "  a: {kind: model, modelClass: Farm:Field}\n",
     "1:11 unknown-schema: 'Functionl' is not a file, a folder or a known schema\n"
     "  did you mean 'Functional'?\n"
     "1:22 unknown-schema: 'missing/Farm.ecschema.xml' is not a file, a folder or a known schema\n"
     "  check the path, which is relative to the connector's folder: 'missing/Farm.ecschema.xml'\n"},
    {"dynamicSchema: {name: Generic}\n"
     "connector: {name: t}\n"
     "nodes:\n"
     "  a: {kind: subject}\n",
     "1:23 schema-name-taken: 'Generic' is already the name or alias of schema 'Generic'\n"
     "  give the dynamic schema another name\n"},
    {"dynamicSchema: {name: My, alias: bis}\n"
     "connector: {name: t}\n"
     "nodes:\n"
     "  a: {kind: subject}\n",
     "1:34 schema-name-taken: 'bis' is already the name or alias of schema 'BisCore'\n"
     "  give the dynamic schema another alias\n"},
    {"dynamicSchema: {name: my-schema}\n"
     "connector: {name: t}\n"
     "nodes:\n"
     "  a: {kind: subject}\n",
     "1:23 bad-ec-name: 'my-schema' cannot be the name of a schema\n"
     "  use only the letters A to Z, digits and '_', and do not start with a digit (for example 'MySchema')\n"},
    {HEAD "  m: {kind: model, modelClass: bis.PhysicalModel}\n"
          "  a: {kind: element, model: m, dmo: {irEntity: a, ecElement: {name: A, baseClass: bis.PhysicalElement}}}\n",
     "4:3 no-loader: node 'a' needs rows, but there is no loader to read them\n"
     "  add a node such as 'source: {kind: loader, path: data.csv, defaultPrimaryKey: id}'\n"
     "4:51 missing-key: a class that is declared in the connector needs 'dynamicSchema'\n"
     "  add 'dynamicSchema: {name: MySchema, alias: my}' at the top level\n"},
    {HEAD "  A: {kind: subject}\n"
          "  B: {kind: subject}\n"
          "  m: {kind: model, modelClass: bis.LinkModel}\n",
     "5:3 missing-key: node 'm' needs 'subject', because the connector has several subjects\n"
     "  add 'subject', with the key of the subject that this node belongs to\n"},
    {HEAD "  A: {kind: subject}\n"
          "  B: {kind: subject}\n"
          "  m: {kind: model, subject: A, modelClass: bis.LinkModel}\n"
          "  l: {kind: loader, path: a.csv, model: m, subject: B}\n",
     "6:53 wrong-subject: node 'l' is under node 'm', which belongs to subject 'A'\n"
     "  remove 'subject', or choose a model or parent that belongs to this subject\n"},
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
