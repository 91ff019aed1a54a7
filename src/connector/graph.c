/* The finished list of nodes, and what the public interface shows of it. */
#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "connector/passes.h"
#include "connector/schemas.h"

static void describe(pcf_node_info *out, pcf_compiler *c, const pcf_node_draft *draft)
{
    const pcf_node *node = &draft->node;
    const pcf_ec_class *cls = pcf_node_has_dmo(node) ? node->dmo.cls : node->model_class;
    PCF_LIST(pcf_node_edge) edges = {0};
    for (int role = 0; role < PCF_ROLES; role++) {
        const pcf_node_draft *other = draft->links[role];
        if (!other || other == draft)
            continue;
        assert(other->node.index < node->index);
        PCF_APPEND(c, edges, (pcf_node_edge){pcf_role_names[role], other->node.index});
    }
    *out = (pcf_node_info){.key = node->key,
                           .kind = pcf_node_kind_names[node->kind],
                           .class_name = cls ? pcf_class_name(c, cls) : NULL,
                           .entity = node->dmo.entity,
                           .implied = node->implied,
                           .edges = edges.at,
                           .edge_count = edges.count};
}

void pcf_publish_nodes(pcf_compiler *c)
{
    pcf_node_info *outline = PCF_NEW_ARRAY(c->arena, pcf_node_info, c->drafts.count);
    pcf_compile_allocated(c, outline);
    for (size_t i = 0; outline && i < c->drafts.count; i++) {
        assert(c->drafts.at[i]->node.index == i);
        describe(&outline[i], c, c->drafts.at[i]);
        PCF_APPEND(c, c->connector->nodes, &c->drafts.at[i]->node);
    }
    c->connector->outline = outline;
}

pcf_slots pcf_shape_slots(const pcf_shape_spec *shape, const char *key)
{
    size_t at = 0;
    while (at < shape->values.count && strcmp(shape->values.at[at].key, key) != 0)
        at++;
    assert(at < shape->values.count);
    return shape->values.at[at].slots;
}

const pcf_node_info *pcf_connector_node(const pcf_connector *connector, size_t index)
{
    return connector && index < connector->nodes.count ? &connector->outline[index] : NULL;
}

const char *pcf_connector_name(const pcf_connector *connector)
{
    return connector ? connector->name : NULL;
}

void pcf_connector_free(pcf_connector *connector)
{
    if (!connector)
        return;
    pcf_ec_set_free(connector->schemas);
    pcf_arena_free(&connector->arena);
    free(connector);
}
