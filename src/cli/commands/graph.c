/* pcf graph: a connector's nodes and what each depends on, as text, Mermaid, DOT or JSON. */
#include <string.h>

#include "base/text.h"
#include "cli/cli.h"
#include "pcf/connector.h"

static void print_text(const pcf_connector *connector)
{
    const pcf_node_info *node = NULL;
    for (size_t i = 0; (node = pcf_connector_node(connector, i)); i++) {
        cli_print_text(stdout, node->key);
        printf(": %s%s", node->implied ? "implied " : "", node->kind);
        if (node->class_name)
            printf(" %s", node->class_name);
        if (node->entity) {
            printf(" from ");
            cli_print_text(stdout, node->entity);
        }
        putchar('\n');
        for (size_t j = 0; j < node->edge_count; j++) {
            printf("    %s: ", node->edges[j].role);
            cli_print_text(stdout, pcf_connector_node(connector, node->edges[j].node)->key);
            putchar('\n');
        }
    }
}

typedef struct language {
    const char *header, *footer;
    const char *node_start, *line_break, *node_end;
    void (*print_byte)(unsigned char byte); /**< Of a quoted label. */
    void (*print_edge)(size_t from, size_t to, const char *role);
} language;

static void print_mermaid_byte(unsigned char byte)
{
    if (strchr("\"#$%&*<>\\`", byte))
        printf("#%d;", byte);
    else
        putchar(byte);
}

static void print_dot_byte(unsigned char byte)
{
    if (byte == '"' || byte == '\\')
        putchar('\\');
    putchar(byte);
    if (byte == '&')
        printf("amp;");
}

/** A control character becomes U+FFFD, since neither language can draw one. */
static void print_label(const char *text, const language *in)
{
    for (const char *end = text + strlen(text); text < end;) {
        uint32_t character = 0;
        size_t length = pcf_utf8_decode(&character, text, (size_t)(end - text));
        if (length == 0 || pcf_is_control(character))
            printf("\xef\xbf\xbd");
        else if (length == 1)
            in->print_byte((unsigned char)*text);
        else
            fwrite(text, 1, length, stdout);
        text += length ? length : 1;
    }
}

static void print_mermaid_edge(size_t from, size_t to, const char *role)
{
    printf("    n%zu -->|%s| n%zu\n", from, role, to);
}

static void print_dot_edge(size_t from, size_t to, const char *role)
{
    printf("    n%zu -> n%zu [label=\"%s\"];\n", from, to, role);
}

static const language mermaid = {"flowchart TD\n", "", "[\"", "<br>", "\"]", print_mermaid_byte, print_mermaid_edge};
static const language dot = {
    "digraph connector {\n    node [shape=box];\n", "}\n", " [label=\"", "\\n", "\"];", print_dot_byte, print_dot_edge};

static void print_drawing(const pcf_connector *connector, const language *in)
{
    const pcf_node_info *node = NULL;
    printf("%s", in->header);
    for (size_t i = 0; (node = pcf_connector_node(connector, i)); i++) {
        printf("    n%zu%s", i, in->node_start);
        print_label(node->key, in);
        printf("%s%s", in->line_break, node->kind);
        if (node->class_name)
            printf("%s%s", in->line_break, node->class_name);
        printf("%s\n", in->node_end);
        for (size_t j = 0; j < node->edge_count; j++)
            in->print_edge(node->edges[j].node, i, node->edges[j].role);
    }
    printf("%s", in->footer);
}

static cJSON *node_json(const pcf_connector *connector, const pcf_node_info *node)
{
    cJSON *object = cJSON_CreateObject();
    cJSON_AddStringToObject(object, "key", node->key);
    cJSON_AddStringToObject(object, "kind", node->kind);
    if (node->implied)
        cJSON_AddTrueToObject(object, "implied");
    if (node->class_name)
        cJSON_AddStringToObject(object, "class", node->class_name);
    if (node->entity)
        cJSON_AddStringToObject(object, "entity", node->entity);
    cJSON *edges = cJSON_AddObjectToObject(object, "dependsOn");
    for (size_t i = 0; i < node->edge_count; i++)
        cJSON_AddStringToObject(edges, node->edges[i].role, pcf_connector_node(connector, node->edges[i].node)->key);
    return object;
}

/** `connector` is NULL if it did not compile. */
static pcf_status print_json(const pcf_connector *connector, pcf_status status, const pcf_diags *diags)
{
    cJSON *result = cJSON_CreateObject();
    cli_add_outcome(result, status, diags);
    if (connector)
        cJSON_AddStringToObject(result, "connector", pcf_connector_name(connector));
    cJSON *nodes = cJSON_AddArrayToObject(result, "nodes");
    const pcf_node_info *node = NULL;
    for (size_t i = 0; nodes && connector && (node = pcf_connector_node(connector, i)); i++)
        cJSON_AddItemToArray(nodes, node_json(connector, node));
    pcf_status printed = cli_print_json(result);
    return status == PCF_OK ? printed : status;
}

static pcf_status run(const cli_args *args, pcf_diags *diags)
{
    const char *format = cli_value(args, "--format");
    const language *drawing = NULL;
    if (format && cli_flag(args, "--json"))
        return cli_usage_error(args, "use either --format or --json, but not both");
    if (format && strcmp(format, "mermaid") == 0)
        drawing = &mermaid;
    else if (format && strcmp(format, "dot") == 0)
        drawing = &dot;
    else if (format)
        return cli_usage_error(args, "--format must be 'mermaid' or 'dot'");

    pcf_connector *connector = NULL;
    pcf_status status = pcf_connector_compile(&connector, args->operands[0], diags);
    if (cli_flag(args, "--json"))
        status = print_json(connector, status, diags);
    else if (connector && drawing)
        print_drawing(connector, drawing);
    else if (connector)
        print_text(connector);
    pcf_connector_free(connector);
    return status;
}

static const cli_option options[] = {{"--format", "FORMAT", "print the graph in the format mermaid or dot", 0},
                                     {"--json", NULL, "print the nodes, errors and warnings as JSON", 0},
                                     {0}};

const cli_command cli_graph = {.name = "graph",
                               .operands = "CONNECTOR",
                               .summary = "show the nodes of a connector and how they depend on each other",
                               .min_operands = 1,
                               .max_operands = 1,
                               .options = options,
                               .run = run};
