/* pcf validate and pcf graph. */
#include "support/support.h"

/** The model's key holds what would end or corrupt a label, and an escape character. */
static void write_connectors(void)
{
    write_file("good.yaml", "connector: {name: t}\nnodes:\n"
                            "  \"a\\\"]<b>#1;\\\\\\e\": {kind: model, modelClass: bis.LinkModel}\n");
    write_file("bad.yaml", "connector: {name: t}\nnodes:\n  a: {kind: subject, \"parnet\\e\": b}\n");
}

#define BAD_JSON                                                                                                     \
    "{\"status\":\"error\",\"diagnostics\":[{\"severity\":\"error\",\"code\":\"unknown-key\",\"message\":\"unknown " \
    "key "                                                                                                           \
    "'parnet\\u001b'\",\"hint\":\"did you mean 'parent'?\",\"file\":\"bad.yaml\",\"line\":3,\"column\":22}]"

static const struct {
    const char *argv[7];
    int exit_code;
    const char *out;
} runs[] = {
    {{"pcf", "validate", "good.yaml"}, 0, "good.yaml is valid: 1 node\n"},
    {{"pcf", "validate", "good.yaml", "--json"}, 0, "{\"status\":\"ok\",\"diagnostics\":[]}\n"},
    {{"pcf", "validate", "bad.yaml"}, 3, ""},
    {{"pcf", "validate", "bad.yaml", "--json"}, 3, BAD_JSON "}\n"},
    {{"pcf", "validate"}, 2, ""},
    {{"pcf", "graph", "good.yaml"},
     0,
     "t: implied subject\na\"]<b>#1;\\\\x1b: model BisCore:LinkModel\n    subject: t\n"},
    {{"pcf", "graph", "good.yaml", "--format", "mermaid"},
     0,
     "flowchart TD\n"
     "    n0[\"t<br>subject\"]\n"
     "    n1[\"a#34;]#60;b#62;#35;1;#92;\ufffd<br>model<br>BisCore:LinkModel\"]\n"
     "    n0 -->|subject| n1\n"},
    {{"pcf", "graph", "good.yaml", "--format", "dot"},
     0,
     "digraph connector {\n"
     "    node [shape=box];\n"
     "    n0 [label=\"t\\nsubject\"];\n"
     "    n1 [label=\"a\\\"]<b>#1;\\\\\ufffd\\nmodel\\nBisCore:LinkModel\"];\n"
     "    n0 -> n1 [label=\"subject\"];\n"
     "}\n"},
    {{"pcf", "graph", "good.yaml", "--json"},
     0,
     "{\"status\":\"ok\",\"diagnostics\":[],\"connector\":\"t\",\"nodes\":["
     "{\"key\":\"t\",\"kind\":\"subject\",\"implied\":true,\"dependsOn\":{}},"
     "{\"key\":\"a\\\"]<b>#1;\\\\\\u001b\",\"kind\":\"model\",\"class\":\"BisCore:LinkModel\","
     "\"dependsOn\":{\"subject\":\"t\"}}]}\n"},
    {{"pcf", "graph", "bad.yaml", "--json"}, 3, BAD_JSON ",\"nodes\":[]}\n"},
    {{"pcf", "graph", "bad.yaml"}, 3, ""},
    {{"pcf", "graph", "good.yaml", "--format", "png"}, 2, ""},
    {{"pcf", "graph", "good.yaml", "--format", "dot", "--json"},
     2,
     "{\"status\":\"error\",\"diagnostics\":[{\"severity\":\"error\",\"code\":\"bad-option\",\"message\":\"use either "
     "--format or --json, but not both\"}]}\n"},
};

START_TEST(a_command_prints_its_result_and_exits_with_its_code)
{
    run_result result = run_pcf_argv(runs[_i].argv);
    ck_assert_str_eq(result.out, runs[_i].out);
    ck_assert_int_eq(result.exit_code, runs[_i].exit_code);
    ck_assert_ptr_null(strchr(result.err, '\033'));
    if (!*result.out)
        ck_assert_str_ne(result.err, "");
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("connector commands");
    TCase *tests = test_case(suite, "commands");
    tcase_add_checked_fixture(tests, write_connectors, NULL);
    tcase_add_loop_test(tests, a_command_prints_its_result_and_exits_with_its_code, 0, PCF_COUNT(runs));
    return suite;
}
