/* Compiling small connectors in tests. */
#include "connector/compiling.h"

#include <string.h>

const char *connector_with(const char *nodes)
{
    const char *text =
        "connector: {name: test}\n"
        "dynamicSchema: {name: Test, alias: t}\n"
        "nodes:\n"
        "  src: {kind: loader, path: data.json, defaultPrimaryKey: id}\n"
        "  Phys: {kind: model, modelClass: BisCore:PhysicalModel}\n"
        "  Defs: {kind: model, modelClass: BisCore:DefinitionModel}\n"
        "  thing: {kind: element, model: Phys, dmo: {irEntity: thing, ecElement: Generic:PhysicalObject}}\n"
        "  cat: {kind: element, model: Defs, dmo: {irEntity: cat, ecElement: bis.SpatialCategory}}\n";
    while (*nodes) {
        int size = (int)strcspn(nodes, "\n");
        text = test_format("%s  %.*s\n", text, size, nodes);
        nodes += size + (nodes[size] != '\0');
    }
    return text;
}

pcf_connector *compile_valid(const char *yaml)
{
    pcf_connector *connector = NULL;
    assert_ok(pcf_connector_compile_text(&connector, "c.yaml", yaml, strlen(yaml), diags));
    ck_assert_str_eq(diag_text(), "");
    return connector;
}

const char *diag_list(int skipped)
{
    const char *text = "";
    for (size_t i = 0; i < pcf_diags_count(diags); i++) {
        const pcf_diag *diag = pcf_diags_at(diags, i);
        text = test_format("%s%d:%d %s: %s\n  %s\n", text, diag->place.line - skipped, diag->place.column, diag->code,
                           diag->message, diag->hint ? diag->hint : "");
    }
    return text;
}

const char *mistakes_in(const char *yaml, int skipped)
{
    pcf_connector *connector = NULL;
    assert_status(pcf_connector_compile_text(&connector, "c.yaml", yaml, strlen(yaml), diags), PCF_ERR_CONFIG);
    ck_assert_ptr_null(connector);
    return diag_list(skipped);
}

const pcf_node *node_named(const pcf_connector *connector, const char *key)
{
    for (size_t i = 0; i < connector->nodes.count; i++) {
        if (strcmp(connector->nodes.at[i]->key, key) == 0)
            return connector->nodes.at[i];
    }
    ck_abort_msg("no node '%s'", key);
    return NULL;
}

const char *name_of_class(const pcf_ec_class *cls)
{
    return cls ? test_format("%s:%s", PCF_EC_NAME(cls)) : "none";
}
