/* pcf tree: the subjects, models and classes of an iModel, with counts. */
#include <inttypes.h>

#include "cli/inspect_output.h"

static void print_label(const pcf_tree_node *node)
{
    if (node->kind == PCF_TREE_CLASS) {
        cli_print_field("", node->class_name);
        fputs("  ", stdout);
        cli_print_count(node->count, NULL);
        return;
    }
    if (node->id) {
        fputs(pcf_tree_kind_name(node->kind), stdout);
        cli_print_field(" ", node->name);
        printf("  (0x%" PRIx64, node->id);
    } else {
        cli_print_count(node->count, pcf_tree_kind_name(node->kind));
        cli_print_field(" of ", node->modeled_class);
        fputs("  (", stdout);
        cli_print_count(node->levels, "level");
    }
    if (node->kind != PCF_TREE_SUBJECT) {
        cli_print_field(", ", node->class_name);
        fputs(", ", stdout);
        cli_print_count(node->elements, "element");
    }
    putchar(')');
}

/* `above[d]` is the ancestor at depth d of the nodes to print. */
static void print_nodes(const pcf_tree_node *first, const pcf_tree_node **above, int depth)
{
    for (const pcf_tree_node *node = first; node; node = node->next) {
        for (int i = 0; i < depth; i++)
            fputs(above[i]->next ? "│  " : "   ", stdout);
        fputs(node->next ? "├─ " : "└─ ", stdout);
        print_label(node);
        putchar('\n');
        above[depth] = node;
        print_nodes(node->children, above, depth + 1);
    }
}

static void print_tree(const pcf_tree *tree)
{
    const pcf_tree_node *above[PCF_TREE_MAX_DEPTH];
    print_label(tree->root);
    putchar('\n');
    print_nodes(tree->root->children, above, 0);
    if (tree->aspects)
        puts("aspects");
    print_nodes(tree->aspects, above, 0);
    if (tree->links)
        puts("links");
    print_nodes(tree->links, above, 0);
    putchar('\n');
    cli_print_totals(&tree->totals);
    putchar('\n');
}

static void add_nodes(cJSON *object, const char *name, const pcf_tree_node *first);

static void add_node(cJSON *object, const pcf_tree_node *node)
{
    cli_json_text(object, "kind", pcf_tree_kind_name(node->kind));
    cli_json_id(object, "id", node->id);
    cli_json_text(object, "name", node->name);
    cli_json_text(object, "class", node->class_name);
    cli_json_text(object, "modeledClass", node->modeled_class);
    cJSON_AddNumberToObject(object, "count", (double)node->count);
    if (node->kind == PCF_TREE_CLASS)
        return;
    cJSON_AddNumberToObject(object, "levels", (double)node->levels);
    if (node->kind != PCF_TREE_SUBJECT)
        cJSON_AddNumberToObject(object, "elements", (double)node->elements);
    add_nodes(object, "children", node->children);
}

static void add_nodes(cJSON *object, const char *name, const pcf_tree_node *first)
{
    cJSON *array = cJSON_AddArrayToObject(object, name);
    for (const pcf_tree_node *node = first; node; node = node->next)
        add_node(cli_json_append(array), node);
}

static cJSON *tree_json(const pcf_tree *tree)
{
    cJSON *result = cJSON_CreateObject();
    if (tree) {
        cli_json_totals(result, &tree->totals);
        add_node(cJSON_AddObjectToObject(result, "root"), tree->root);
        add_nodes(result, "aspects", tree->aspects);
        add_nodes(result, "links", tree->links);
    }
    return result;
}

static pcf_status run(const cli_args *args, pcf_diags *diags)
{
    pcf_tree *tree = NULL;
    pcf_status status = pcf_tree_read(&tree, args->operands[0], diags);
    if (cli_flag(args, "--json"))
        status = cli_json_finish(tree_json(tree), status, diags);
    else if (tree)
        print_tree(tree);
    pcf_tree_free(tree);
    return status;
}

const cli_command cli_tree = {
    "tree", "IMODEL", "show the subjects, models and classes, with counts", 1, 1, cli_inspect_options, run,
};
