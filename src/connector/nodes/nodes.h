/* The kinds of node, and the links between nodes. */
#ifndef PCF_CONNECTOR_NODES_NODES_H
#define PCF_CONNECTOR_NODES_NODES_H

#include "connector/compiler.h"

void pcf_compile_loader(pcf_compiler *c, pcf_node_draft *draft);
void pcf_compile_model(pcf_compiler *c, pcf_node_draft *draft);
void pcf_compile_element(pcf_compiler *c, pcf_node_draft *draft);
void pcf_compile_relationship(pcf_compiler *c, pcf_node_draft *draft);
void pcf_compile_related_element(pcf_compiler *c, pcf_node_draft *draft);
void pcf_compile_aspect(pcf_compiler *c, pcf_node_draft *draft);

/** Where the node names the one in `role`; NULL if it does not. */
const pcf_yaml *pcf_link_yaml(const pcf_node_draft *draft, pcf_role role);
/** The class of the linked node's instances, or NULL. */
const pcf_ec_class *pcf_link_class(const pcf_node_draft *draft, pcf_role role);
/** Report if the node's model class is one of those that an iModel has once. Returns whether it is not. */
bool pcf_require_ordinary_model(pcf_compiler *c, const pcf_node_draft *draft);
/** Whether the keys of the element node `draft` may have `size` parts, going by its subject's loaders. */
bool pcf_key_may_have(size_t *expected, pcf_compiler *c, const pcf_node_draft *draft, size_t size);

#endif
