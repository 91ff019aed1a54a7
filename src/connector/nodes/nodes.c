/* The pass that finishes each node by its kind. */
#include "connector/nodes/nodes.h"

#include "connector/nodes/dmo.h"
#include "connector/passes.h"

static void compile_loaders(pcf_compiler *c)
{
    const pcf_node_draft *reader = NULL;
    bool has_loader = false;
    for (size_t i = 0; i < c->drafts.count; i++) {
        pcf_node_draft *draft = c->drafts.at[i];
        if (draft->node.kind == PCF_NODE_LOADER)
            pcf_compile_loader(c, draft);
        has_loader |= draft->node.kind == PCF_NODE_LOADER;
        if (!reader && pcf_node_has_dmo(&draft->node))
            reader = draft;
    }
    if (reader && !has_loader && !c->has_bad_node) {
        pcf_compile_error(c, PCF_DIAG_NO_LOADER, reader->yaml->key,
                          "node '%s' needs rows, but there is no loader to read them", reader->node.key);
        pcf_compile_hint(c, "add a node such as 'source: {kind: loader, path: data.csv, defaultPrimaryKey: id}'");
    }
}

void pcf_compile_nodes(pcf_compiler *c)
{
    static void (*const compile_kind[PCF_NODE_KINDS])(pcf_compiler *, pcf_node_draft *) = {
        [PCF_NODE_MODEL] = pcf_compile_model,
        [PCF_NODE_ELEMENT] = pcf_compile_element,
        [PCF_NODE_MODELED_ELEMENT] = pcf_compile_element,
        [PCF_NODE_RELATIONSHIP] = pcf_compile_relationship,
        [PCF_NODE_RELATED_ELEMENT] = pcf_compile_related_element,
        [PCF_NODE_ASPECT] = pcf_compile_aspect};
    compile_loaders(c);
    for (size_t i = 0; i < c->drafts.count && c->status == PCF_OK; i++) {
        pcf_node_draft *draft = c->drafts.at[i];
        if (pcf_node_has_dmo(&draft->node))
            pcf_compile_dmo(c, draft);
        if (compile_kind[draft->node.kind])
            compile_kind[draft->node.kind](c, draft);
    }
}
