/* Compiling a connector file. */
#ifndef PCF_CONNECTOR_H
#define PCF_CONNECTOR_H

#include <stdbool.h>

#include "pcf/diag.h"

PCF_BEGIN_DECLS

/** A connector that has passed every check. Nothing changes it, so threads may share it. */
typedef struct pcf_connector pcf_connector;

/** Compile the YAML file at `path`. Free `*out` with pcf_connector_free().
 *  A failure leaves it NULL, with every independent mistake in `diags`. */
PCF_API pcf_status pcf_connector_compile(pcf_connector **out, const char *path, pcf_diags *diags);

/** Accepts NULL. */
PCF_API void pcf_connector_free(pcf_connector *connector);

/** One node's dependence on another. */
typedef struct pcf_node_edge {
    const char *role; /**< The key that names the other node: "subject", "model", "parent", "category" and so on. */
    size_t node;      /**< Its index, which is below that of the node that depends on it. */
} pcf_node_edge;

/** A node, for drawing or listing the graph. */
typedef struct pcf_node_info {
    const char *key;
    const char *kind;       /**< As spelt in a connector. */
    const char *class_name; /**< "Schema:Class" of its instances or model; NULL for a subject or loader. */
    const char *entity;     /**< The entity that it maps, or NULL. */
    bool implied;           /**< The file does not have it. Its key may be that of another node too. */
    const pcf_node_edge *edges;
    size_t edge_count;
} pcf_node_info;

/** The nodes in turn, each after those that it depends on; NULL past the last. Borrowed from `connector`. */
PCF_API const pcf_node_info *pcf_connector_node(const pcf_connector *connector, size_t index);

/** Borrowed from `connector`. */
PCF_API const char *pcf_connector_name(const pcf_connector *connector);

PCF_END_DECLS

#endif
