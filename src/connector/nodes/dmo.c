/* What every DMO has, and its references to the instances of other nodes. */
#include "connector/nodes/dmo.h"
#include "connector/nodes/nodes.h"

void pcf_compile_dmo(pcf_compiler *c, pcf_node_draft *draft)
{
    pcf_dmo *dmo = &draft->node.dmo;
    const pcf_yaml *entity = pcf_yaml_get(draft->dmo, "irEntity");
    if (entity)
        dmo->entity = entity->text;
    dmo->where = pcf_add_value(c, dmo, pcf_yaml_get(draft->dmo, "where"));
    dmo->skip_bad_rows = pcf_yaml_says(draft->dmo, "onBadRow", "skip");
    dmo->clear_bad_values = pcf_yaml_says(draft->dmo, "onBadValue", "clear");
    pcf_compile_props(c, draft);
    pcf_compile_units(c, draft);
    pcf_compile_geometry(c, draft);
}

static void check_key_size(pcf_compiler *c, const pcf_node_draft *other, const pcf_yaml *values, size_t size)
{
    size_t expected = 0;
    if (pcf_key_may_have(&expected, c, other, size))
        return;
    pcf_compile_error(c, PCF_DIAG_KEY_SIZE, values, "'%s' gives %zu value%s, but the key of entity '%s' has %zu",
                      values->name, size, size == 1 ? "" : "s", pcf_yaml_text(other->dmo, "irEntity"), expected);
    pcf_compile_hint(c, "give one value for each attribute of that primary key, in the same order");
}

static void check_located(pcf_compiler *c, const pcf_yaml *named, const pcf_yaml *values, const char *type)
{
    if (named) {
        pcf_compile_error(c, PCF_DIAG_CONFLICTING_KEYS, named->key, "'%s' is not allowed when '%s' is ECEntity",
                          named->name, type);
        pcf_compile_hint(c, "remove '%s' to match by key, or '%s' to match by id or locator", type, named->name);
    }
    if (values && values->kind == PCF_YAML_LIST && values->items.count > 1) {
        pcf_compile_error(c, PCF_DIAG_KEY_SIZE, values, "an id or a locator must be one value, not a list");
        pcf_compile_hint(c, "write a locator as {class: ..., match: {PROPERTY: VALUE, ...}}");
    }
}

/** The node's key and the DMO's attribute go together. */
static void check_paired(pcf_compiler *c, const pcf_node_draft *draft, pcf_role role, const char *attr,
                         const char *type)
{
    const char *key = pcf_role_names[role];
    const pcf_yaml *named = pcf_yaml_find(draft->yaml, key);
    const pcf_yaml *values = pcf_yaml_find(draft->dmo, attr);
    if (!named && type) {
        pcf_compile_error(c, PCF_DIAG_MISSING_KEY, draft->yaml->key, "node '%s' needs '%s'", draft->node.key, key);
        pcf_compile_hint(c,
                         "add the key of the element node that '%s' refers to, or write '%s: ECEntity' if the value is "
                         "an id or a locator",
                         attr, type);
    } else if (!named && values && !values->bad) {
        pcf_compile_error(c, PCF_DIAG_MISSING_KEY, values->key, "'%s' needs '%s' on the node", attr, key);
        pcf_compile_hint(
            c, "add '%s' at the same level as 'dmo', with the key of the element node that the value refers to", key);
    } else if (named && !named->bad && !values && !type) {
        pcf_compile_error(c, PCF_DIAG_MISSING_KEY, named->key, "'%s' needs '%s' under 'dmo'", key, attr);
        pcf_compile_hint(
            c,
            "add '%s' with the attribute that contains the %s's key, or with {value: KEY} to use one key for all rows",
            attr, key);
    }
}

bool pcf_is_located(const pcf_node_draft *draft, const char *attr, const char *type)
{
    return pcf_yaml_says(draft->dmo, type, "ECEntity") || pcf_is_locator(pcf_yaml_get(draft->dmo, attr));
}

static pcf_reference compile_locator(pcf_compiler *c, pcf_node_draft *draft, pcf_role role, const pcf_yaml *yaml,
                                     const char *type)
{
    const pcf_yaml *rival = pcf_yaml_get(draft->yaml, pcf_role_names[role]);
    if (!rival && pcf_yaml_says(draft->dmo, type, "IREntity"))
        rival = pcf_yaml_get(draft->dmo, type);
    if (rival) {
        pcf_compile_error(c, PCF_DIAG_CONFLICTING_KEYS, rival->key,
                          "'%s' is for matching by key, but '%s' is a locator", rival->name, yaml->name);
        pcf_compile_hint(c, "remove '%s', because a locator searches the whole iModel", rival->name);
    }
    const pcf_locator_spec *locator = pcf_add_locator(c, &draft->node.dmo, yaml);
    return (pcf_reference){NULL, locator ? locator->slots : (pcf_slots){PCF_NO_SLOT, 0}, locator};
}

pcf_reference pcf_compile_reference(pcf_compiler *c, pcf_node_draft *draft, pcf_role role, const char *attr,
                                    const char *type)
{
    const pcf_node_draft *other = draft->links[role];
    const pcf_yaml *values = pcf_yaml_get(draft->dmo, attr);
    if (type && pcf_is_locator(values))
        return compile_locator(c, draft, role, values, type);
    pcf_reference reference = {other ? &other->node : NULL, pcf_add_values(c, &draft->node.dmo, values)};
    if (!draft->dmo || (type && pcf_yaml_find(draft->dmo, type) && !pcf_yaml_get(draft->dmo, type)))
        return reference;
    if (type && pcf_yaml_says(draft->dmo, type, "ECEntity"))
        check_located(c, pcf_yaml_get(draft->yaml, pcf_role_names[role]), values, type);
    else
        check_paired(c, draft, role, attr, type);
    if (values && reference.slots.count == 0) {
        pcf_compile_error(c, PCF_DIAG_KEY_SIZE, values, "'%s' gives no value", attr);
        pcf_compile_hint(c, "give the attribute that contains the key");
    } else if (values && other) {
        check_key_size(c, other, values, reference.slots.count);
    }
    return reference;
}
