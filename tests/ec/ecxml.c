/* Writing and loading small schemas in tests. */
#include "ec/ecxml.h"

#include <string.h>

#include "base/text.h"

static pcf_arena arena;
static PCF_LIST(pcf_ec_set *) sets;

static void free_sets(void)
{
    for (size_t i = 0; i < sets.count; i++)
        pcf_ec_set_free(sets.at[i]);
    memset(&sets, 0, sizeof sets);
    pcf_arena_free(&arena);
}

TCase *ecxml_case(Suite *suite, const char *name)
{
    TCase *tcase = test_case(suite, name);
    tcase_add_checked_fixture(tcase, NULL, free_sets);
    return tcase;
}

pcf_ec_set *ecxml_set(void)
{
    pcf_ec_set *set = pcf_ec_set_new();
    ck_assert(set && PCF_PUSH(&arena, sets, set));
    return set;
}

const char *ecxml_schema(const char *name, const char *version, const char *ecxml, const char *body)
{
    char *alias = pcf_arena_strdup(&arena, name);
    ck_assert_ptr_nonnull(alias);
    for (char *c = alias; *c; c++)
        *c = pcf_lower(*c);
    return test_format("<ECSchema schemaName='%s' alias='%s' version='%s' "
                       "xmlns='http://www.bentley.com/schemas/Bentley.ECXML.%s'>\n%s\n</ECSchema>\n",
                       name, alias, version, ecxml, body);
}

pcf_ec_schema *ecxml_load_text(const char *text)
{
    pcf_ec_schema *schema = NULL;
    size_t errors = pcf_diags_errors(diags);
    pcf_status status = pcf_ec_load_text(&schema, ecxml_set(), "test.xml", text, strlen(text), diags);
    ck_assert_int_eq(status, schema ? PCF_OK : PCF_ERR_CONFIG);
    ck_assert((pcf_diags_errors(diags) == errors) == (schema != NULL));
    return schema;
}

pcf_ec_schema *ecxml_try(const char *ecxml, const char *body)
{
    return ecxml_load_text(ecxml_schema("Test", "01.00.00", ecxml, body));
}

pcf_ec_schema *ecxml_load(const char *ecxml, const char *body)
{
    pcf_ec_schema *schema = ecxml_try(ecxml, body);
    ck_assert_msg(schema, "the schema is refused:\n%.2000s", diag_text());
    return schema;
}

void *ecxml_item(const pcf_ec_schema *schema, pcf_ec_item_kind kind, const char *name)
{
    void *item = pcf_ec_find_item(schema, kind, name);
    ck_assert_msg(item, "there is no %s", name);
    return item;
}

const pcf_ec_class *ecxml_class(const pcf_ec_schema *schema, const char *name)
{
    return ecxml_item(schema, PCF_EC_ITEM_CLASS, name);
}

const pcf_ec_property *ecxml_property(const pcf_ec_schema *schema, const char *cls, const char *name)
{
    const pcf_ec_property *property = pcf_ec_find_property(ecxml_class(schema, cls), name);
    ck_assert_msg(property, "there is no %s.%s", cls, name);
    return property;
}
