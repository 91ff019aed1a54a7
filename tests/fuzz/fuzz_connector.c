/* Any bytes as a connector file: the compiler gives a graph or a diagnostic, and a graph's classes can be declared. */
#include <stdlib.h>
#include <string.h>

#include "connector/graph.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/** Declaring a connector's classes in its own set, which has them already, must change nothing. */
static bool is_consistent(const pcf_connector *connector, pcf_diags *diags)
{
    for (size_t i = 0; i < connector->nodes.count; i++) {
        const pcf_node *node = connector->nodes.at[i];
        const pcf_node_info *info = pcf_connector_node(connector, i);
        if ((node->kind != PCF_NODE_SUBJECT && !node->subject) || (pcf_node_is_element(node) && !node->model) ||
            (pcf_node_has_dmo(node) && !(node->dmo.cls && node->dmo.entity)) ||
            (node->kind == PCF_NODE_MODEL && !(node->model_class && node->partition_class)) ||
            (node->kind == PCF_NODE_RELATED_ELEMENT && !node->dmo.navigation))
            return false;
        for (size_t j = 0; j < info->edge_count; j++) {
            if (info->edges[j].node >= i)
                return false;
        }
    }
    const pcf_ec_schema *changed = NULL;
    return pcf_connector_declare(&changed, connector, connector->schemas, diags) == PCF_OK && !changed;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    /* The key `schemas` would have the fuzzer open files of its own choosing. */
    if (memmem(data, size, "schemas", strlen("schemas")))
        return -1;
    pcf_diags *diags = pcf_diags_new();
    pcf_connector *connector = NULL;
    pcf_status status = pcf_connector_compile_text(&connector, "fuzz.yaml", (const char *)data, size, diags);
    bool explained = *pcf_diags_text(diags, PCF_ERROR) != '\0';
    if (status == PCF_OK ? explained || !is_consistent(connector, diags) : !explained || connector)
        abort();
    pcf_connector_free(connector);
    pcf_diags_free(diags);
    return 0;
}
