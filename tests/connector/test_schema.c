/* The JSON Schema for editors is made from the compiler's key tables. After a change to those, run this test with
 * PCF_UPDATE_SCHEMA=1 to write the file again. */
#include <cjson/cJSON.h>
#include <spawn.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/buf.h"
#include "connector/keys.h"
#include "support/support.h"

static const char schema_path[] = "docs/connector.schema.json";

static cJSON *form_schema(cJSON *definitions, const pcf_form *form, unsigned kinds);

static void add_text(cJSON *array, const char *text)
{
    cJSON_AddItemToArray(array, cJSON_CreateString(text));
}

static cJSON *of_type(const char *type)
{
    cJSON *schema = cJSON_CreateObject();
    cJSON_AddStringToObject(schema, "type", type);
    return schema;
}

static cJSON *scalar_schema(const pcf_form *form)
{
    if (form->scalar == PCF_SCALAR_BOOL)
        return of_type("boolean");
    if (form->scalar == PCF_SCALAR_INTEGER || form->scalar == PCF_SCALAR_NUMBER) {
        cJSON *schema = of_type(form->scalar == PCF_SCALAR_INTEGER ? "integer" : "number");
        cJSON_AddNumberToObject(schema, "minimum", form->min);
        cJSON_AddNumberToObject(schema, "maximum", form->max);
        return schema;
    }
    cJSON *schema = cJSON_CreateObject();
    cJSON *list = cJSON_AddArrayToObject(schema, form->choices ? "enum" : "type");
    for (const char *const *choice = form->choices; choice && *choice; choice++)
        add_text(list, *choice);
    if (!form->choices) {
        add_text(list, "string");
        add_text(list, "number");
        add_text(list, "boolean");
    }
    if (form->nullable || form->scalar == PCF_SCALAR_STRING)
        add_text(list, "null");
    cJSON *examples = form->example ? cJSON_AddArrayToObject(schema, "examples") : NULL;
    for (size_t i = 0; examples && form->example(i); i++)
        add_text(examples, form->example(i));
    return schema;
}

static cJSON *record_schema(cJSON *definitions, const pcf_form *form, unsigned kinds)
{
    cJSON *schema = of_type("object");
    cJSON *required = cJSON_AddArrayToObject(schema, "required");
    cJSON_AddFalseToObject(schema, "additionalProperties");
    cJSON *properties = cJSON_AddObjectToObject(schema, "properties");
    for (const pcf_key *key = form->keys; key->name; key++) {
        if (!pcf_key_applies(key, kinds))
            continue;
        cJSON *property = form_schema(definitions, key->form, kinds);
        cJSON_AddStringToObject(property, "description", key->description);
        cJSON_AddItemToObject(properties, key->name, property);
        if (key->required & kinds)
            add_text(required, key->name);
    }
    if (cJSON_GetArraySize(required) == 0)
        cJSON_DeleteItemFromObject(schema, "required");
    return schema;
}

/** A node has the keys of its kind. */
static cJSON *node_schema(cJSON *definitions, const pcf_form *form)
{
    const pcf_form only_kind = {.keys = (const pcf_key[]){form->keys[0], {0}}};
    cJSON *schema = record_schema(definitions, &only_kind, PCF_ALL_KINDS);
    cJSON_DeleteItemFromObject(schema, "additionalProperties");
    cJSON *cases = cJSON_AddArrayToObject(schema, "allOf");
    for (unsigned kind = 0; kind < PCF_NODE_KINDS; kind++) {
        cJSON *one = cJSON_Parse(
            test_format("{\"if\": {\"required\": [\"kind\"], \"properties\": {\"kind\": {\"const\": \"%s\"}}}}",
                        pcf_node_kind_names[kind]));
        cJSON_AddItemToObject(one, "then", record_schema(definitions, form, PCF_KIND(kind)));
        cJSON_AddItemToArray(cases, one);
    }
    return schema;
}

static cJSON *container_schema(const char *type, const char *key, cJSON *member, bool may_be_null)
{
    cJSON *schema = cJSON_CreateObject();
    const char *types[] = {type, "null"};
    cJSON_AddItemToObject(schema, "type", may_be_null ? cJSON_CreateStringArray(types, 2) : cJSON_CreateString(type));
    cJSON_AddItemToObject(schema, key, member);
    return schema;
}

static cJSON *alternatives_schema(cJSON *definitions, const pcf_form *form, unsigned kinds)
{
    cJSON *schema = cJSON_CreateObject();
    if (form->anything)
        return schema;
    cJSON *any = cJSON_AddArrayToObject(schema, "anyOf");
    if (form->scalar)
        cJSON_AddItemToArray(any, scalar_schema(form));
    if (form->word)
        cJSON_AddItemToArray(any, cJSON_Parse(test_format("{\"const\": \"%s\"}", form->word)));
    if (form->items)
        cJSON_AddItemToArray(
            any, container_schema("array", "items", form_schema(definitions, form->items, kinds), !form->scalar));
    if (form->entries)
        cJSON_AddItemToArray(any, container_schema("object", "additionalProperties",
                                                   form_schema(definitions, form->entries, kinds), true));
    if (form->keys)
        cJSON_AddItemToArray(any,
                             form->is_node ? node_schema(definitions, form) : record_schema(definitions, form, kinds));
    if (form->variant)
        cJSON_AddItemToArray(any, form_schema(definitions, form->variant, kinds));
    if (cJSON_GetArraySize(any) > 1)
        return schema;
    cJSON *only = cJSON_DetachItemFromArray(any, 0);
    cJSON_Delete(schema);
    return only;
}

static cJSON *form_schema(cJSON *definitions, const pcf_form *form, unsigned kinds)
{
    if (!form->id)
        return alternatives_schema(definitions, form, kinds);
    if (!cJSON_GetObjectItemCaseSensitive(definitions, form->id))
        cJSON_AddItemToObject(definitions, form->id, alternatives_schema(definitions, form, kinds));
    cJSON *schema = cJSON_CreateObject();
    cJSON_AddStringToObject(schema, "$ref", test_format("#/definitions/%s", form->id));
    return schema;
}

static const char *whole_schema(void)
{
    cJSON *definitions = cJSON_CreateObject();
    cJSON *body = form_schema(definitions, &pcf_connector_form, PCF_ALL_KINDS);
    cJSON *schema = cJSON_CreateObject();
    cJSON_AddStringToObject(schema, "$schema", "http://json-schema.org/draft-07/schema#");
    cJSON_AddStringToObject(schema, "title", "pcf connector");
    cJSON_AddStringToObject(schema, "description", "A graph of nodes that maps the rows of a source into an iModel.");
    while (body->child) {
        const char *name = test_format("%s", body->child->string);
        cJSON_AddItemToObject(schema, name, cJSON_DetachItemViaPointer(body, body->child));
    }
    cJSON_AddItemToObject(schema, "definitions", definitions);
    char *printed = cJSON_Print(schema);
    const char *text = test_format("%s\n", printed);
    free(printed);
    cJSON_Delete(schema);
    cJSON_Delete(body);
    return text;
}

START_TEST(the_schema_says_what_the_key_tables_say)
{
    if (getenv("PCF_UPDATE_SCHEMA"))
        write_file(project_path(schema_path), whole_schema());
    ck_assert_msg(strcmp(read_file(project_path(schema_path), NULL), whole_schema()) == 0,
                  "%s is out of date; run this test with PCF_UPDATE_SCHEMA=1", schema_path);
}
END_TEST

static void assert_documented(const char *manual, const pcf_form *form)
{
    for (const pcf_key *key = form->keys; key && key->name; key++) {
        ck_assert_msg(strstr(manual, test_format("`%s`", key->name)), "the manual lacks `%s`", key->name);
        assert_documented(manual, key->form);
    }
    if (form->items)
        assert_documented(manual, form->items);
    if (form->variant)
        assert_documented(manual, form->variant);
    if (form->entries)
        assert_documented(manual, form->entries);
}

START_TEST(the_manual_names_every_key)
{
    assert_documented(read_file(project_path("docs/reference/connector-file.md"), NULL), &pcf_connector_form);
}
END_TEST

START_TEST(the_page_on_geometry_has_a_row_for_each_shape)
{
    const char *page = read_file(project_path("docs/reference/geometry.md"), NULL);
    const pcf_key *shape = &pcf_shape_keys[_i];
    const char *row = strstr(page, test_format("\n| `%s` | ", shape->name));
    ck_assert_msg(row, "the page lacks `%s`", shape->name);
    row = strchr(row + 2, '|');
    row = test_format("%.*s", (int)strcspn(row, "\n"), row);
    for (size_t i = 0; i < pcf_keys_before_look(shape->form->keys); i++)
        assert_contains(row, test_format("`%s`", shape->form->keys[i].name));
}
END_TEST

START_TEST(a_validator_takes_the_shipped_connectors_and_refuses_mistakes)
{
    const char *argv[] = {"/usr/bin/python3", project_path("tests/connector/judge_schema.py"), project_path("."), NULL};
    pid_t child = 0;
    int status = 0;
    ck_assert_int_eq(posix_spawn(&child, argv[0], NULL, NULL, (char *const *)argv, environ), 0);
    ck_assert_int_eq(waitpid(child, &status, 0), child);
    ck_assert_int_eq(status, 0);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("connector schema");
    TCase *tests = test_case(suite, "schema");
    tcase_add_test(tests, the_schema_says_what_the_key_tables_say);
    tcase_add_test(tests, the_manual_names_every_key);
    tcase_add_loop_test(tests, the_page_on_geometry_has_a_row_for_each_shape, 0,
                        (int)pcf_keys_before_look(pcf_shape_keys));
    tcase_add_test(tests, a_validator_takes_the_shipped_connectors_and_refuses_mistakes);
    return suite;
}
