/* pcf tree counts everything once, and stays small however wide or deep the iModel is. */
#include <string.h>

#include "inspect/farm.h"
#include "pcf/inspect.h"

typedef struct tally {
    int64_t nodes, models, elements, levels;
    int depth;
} tally;

static void add_up(tally *sum, const pcf_tree_node *first, int depth)
{
    for (const pcf_tree_node *node = first; node; node = node->next) {
        sum->nodes++;
        sum->elements += node->kind == PCF_TREE_CLASS ? node->count : 0;
        sum->models += node->kind == PCF_TREE_MODEL || node->kind == PCF_TREE_SUB_MODEL ? node->count : 0;
        sum->levels = node->levels > sum->levels ? node->levels : sum->levels;
        sum->depth = depth > sum->depth ? depth : sum->depth;
        add_up(sum, node->children, depth + 1);
    }
}

static tally read_and_add_up(void)
{
    pcf_tree *tree = NULL;
    assert_ok(pcf_tree_read(&tree, FARM, diags));
    tally sum = {0};
    add_up(&sum, tree->root, 0);
    ck_assert_int_eq(sum.elements, tree->totals.elements);
    ck_assert_int_eq(sum.models, tree->totals.models);
    ck_assert_int_le(sum.depth, PCF_TREE_MAX_DEPTH);
    pcf_tree_free(tree);
    return sum;
}

START_TEST(few_sub_models_are_shown_by_name)
{
    farm_sync();
    read_and_add_up();
    run_result result = run_pcf("tree", FARM);
    ck_assert_int_eq(result.exit_code, 0);
    assert_contains(result.out, test_format("─ subject Farm  (%s)\n", farm_id(ELEMENT("Farm"))));
    assert_contains(result.out,
                    test_format("─ model Land  (%s, BisCore:PhysicalModel, 2 elements)\n", farm_id(ELEMENT("Land"))));
    assert_contains(result.out, test_format("─ sub-model north  (%s, BisCore:PhysicalModel, 3 elements)\n",
                                            farm_id(ELEMENT("barn-north"))));
    assert_contains(result.out, "│  ├─ Farm:Cow  2\n");
    assert_contains(result.out, "│  └─ Generic:PhysicalObject  1\n");
    assert_contains(result.out, "└─ Farm:Tag  1\nlinks\n");
}
END_TEST

START_TEST(json_has_the_same_tree)
{
    farm_sync();
    const char *json = run_pcf("tree", FARM, "--json").out;
    ck_assert_str_eq(json_at(json, "status"), "ok");
    ck_assert_str_eq(json_at(json, "total.elements"), sql(FARM, "SELECT count(*) FROM bis_Element"));
    ck_assert_str_eq(json_at(json, "root.id"), "0x1");
    ck_assert_str_eq(json_at(json, "root.children.3.name"), "Farm");
    assert_contains(json, "\"name\":\"south\",\"class\":\"BisCore:PhysicalModel\",\"modeledClass\":\"Farm:Barn\","
                          "\"count\":1,\"levels\":1,\"elements\":1,"
                          "\"children\":[{\"kind\":\"class\",\"class\":\"Farm:Cow\",\"count\":1}]");
}
END_TEST

/* Each adds elements 1000 + i for `count` values of i, and a model over each unless they are subjects. */
static const struct {
    int count;
    const char *cls, *model, *parent;
    int64_t most_nodes, levels;
    const char *line;
} shapes[] = {
    {20000, CLASS("Barn"), ELEMENT("Land"), "NULL", 50, 1, "20,002 sub-models of Farm:Barn  (1 level, "},
    {100000, CLASS("Barn"), "iif(i, 999 + i, " ELEMENT("Land") ")", "NULL", 60, 99997,
     "99,997 sub-models of Farm:Barn  (99,997 levels, "},
    {20000, CLASS("Subject"), "1", "1", 150, 1, "19,903 subjects  (1 level)"},
    {100000, CLASS("Subject"), "1", "iif(i, 999 + i, 1)", 60, 99990, "99,990 subjects  (99,990 levels)"},
    /* Each level has a class of its own, so nothing folds. */
    {200, "1 + i", "iif(i, 999 + i, " ELEMENT("Land") ")", "NULL", 450, 1, "Farm:Cow  2"},
};

START_TEST(large_hierarchy_is_folded)
{
    farm_sync();
    sql(FARM,
        "PRAGMA synchronous = OFF; WITH RECURSIVE n(i) AS (SELECT 0 UNION ALL SELECT i + 1 FROM n WHERE i + 1 < %d)"
        " INSERT INTO bis_Element(Id, ECClassId, ModelId, ParentId, CodeSpecId, CodeScopeId)"
        " SELECT 1000 + i, %s, %s, %s, 1, 1 FROM n;"
        "INSERT INTO bis_Model(Id, ECClassId, ParentModelId, ModeledElementId, IsPrivate, IsTemplate)"
        " SELECT Id, " CLASS("PhysicalModel") ", ModelId, Id, 0, 0 FROM bis_Element WHERE Id >= 1000 AND ModelId <> 1",
        shapes[_i].count, shapes[_i].cls, shapes[_i].model, shapes[_i].parent);
    tally sum = read_and_add_up();
    ck_assert_int_le(sum.nodes, shapes[_i].most_nodes);
    ck_assert_int_eq(sum.levels, shapes[_i].levels);
    assert_contains(run_pcf("tree", FARM).out, shapes[_i].line);
}
END_TEST

START_TEST(names_cannot_steer_the_terminal)
{
    farm_sync();
    sql(FARM, "UPDATE bis_Element SET UserLabel = char(27) || '[2J' || char(10) || CAST(x'9b' AS TEXT)"
              " WHERE Id = " ELEMENT("Land"));
    assert_contains(run_pcf("tree", FARM).out, "model \\x1b[2J\\x0a?  (");
    assert_contains(run_pcf("tree", FARM, "--json").out, "\"\\u001b[2J\\n?\"");
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("tree");
    TCase *tcase = test_case(suite, "tree");
    tcase_add_test(tcase, few_sub_models_are_shown_by_name);
    tcase_add_test(tcase, json_has_the_same_tree);
    tcase_add_loop_test(tcase, large_hierarchy_is_folded, 0, PCF_COUNT(shapes));
    tcase_add_test(tcase, names_cannot_steer_the_terminal);
    return suite;
}
