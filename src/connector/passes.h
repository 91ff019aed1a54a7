/* The passes of the compiler, in the order that compile.c runs them. */
#ifndef PCF_CONNECTOR_PASSES_H
#define PCF_CONNECTOR_PASSES_H

#include "connector/compiler.h"

/** Hold the tree to the key tables, marking what is wrong as bad. */
void pcf_check_keys(pcf_compiler *c);
void pcf_load_schemas(pcf_compiler *c);
/** Make the drafts, implied ones too, and link them. */
void pcf_resolve_nodes(pcf_compiler *c);
/** Sort the drafts, cutting any cycle, and settle each one's subject and model. */
void pcf_order_nodes(pcf_compiler *c);
/** Build the dynamic schema and find the classes of every node. */
void pcf_resolve_classes(pcf_compiler *c);
/** Finish each node by its kind: loaders first, the rest in order. */
void pcf_compile_nodes(pcf_compiler *c);
/** Fill the connector's list of nodes and its public outline. */
void pcf_publish_nodes(pcf_compiler *c);

#endif
