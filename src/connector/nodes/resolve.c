/* Making the nodes, implied ones too, and resolving the keys by which they name each other. */
#include <string.h>

#include "connector/nodes/nodes.h"
#include "connector/passes.h"
#include "ec/bis.h"

static const char sources_key[] = "Sources";

const char *const pcf_role_names[PCF_ROLES] = {"subject", "model", "parent", "category", "source", "target", "element"};

const pcf_yaml *pcf_link_yaml(const pcf_node_draft *draft, pcf_role role)
{
    const pcf_yaml *value = pcf_yaml_get(draft->yaml, pcf_role_names[role]);
    return value && value->kind == PCF_YAML_MAP ? pcf_yaml_get(value, "node") : value;
}

const pcf_ec_class *pcf_link_class(const pcf_node_draft *draft, pcf_role role)
{
    return draft->links[role] ? draft->links[role]->node.dmo.cls : NULL;
}

static pcf_node_draft *add_draft(pcf_compiler *c, const char *key, pcf_node_kind kind, const pcf_yaml *at)
{
    pcf_node_draft *draft = PCF_NEW(c->arena, pcf_node_draft);
    if (!pcf_compile_allocated(c, draft) || !draft || !PCF_APPEND(c, c->drafts, draft))
        return NULL;
    draft->node = (pcf_node){.key = key, .kind = kind, .place = pcf_compile_place(c, at), .implied = true};
    return draft;
}

/** The key of a subject, model or loader is its element's code. */
static void check_code(pcf_compiler *c, const char *key, const pcf_yaml *at)
{
    size_t size = strlen(key);
    const char *trimmed = key;
    size_t trimmed_size = size;
    pcf_text_trim(&trimmed, &trimmed_size);
    if (size > 0 && size <= PCF_MAX_CODE_SIZE && trimmed_size == size)
        return;
    pcf_compile_error(c, PCF_DIAG_BAD_NODE_KEY, at, "'%.60s' cannot be used as the code of an element", key);
    pcf_compile_hint(c, "use a name of 1 to %d bytes that does not start or end with a space", PCF_MAX_CODE_SIZE);
}

static void read_was(pcf_compiler *c, pcf_node_draft *draft, const pcf_yaml *holder)
{
    const pcf_yaml *was = pcf_yaml_get(holder, "was");
    if (!was || !draft)
        return;
    check_code(c, was->text, was);
    draft->node.was = was->text;
    draft->node.was_place = pcf_compile_place(c, was);
}

static void add_written_nodes(pcf_compiler *c, const pcf_yaml *nodes)
{
    for (size_t i = 0; i < pcf_yaml_count(nodes); i++) {
        const pcf_yaml *entry = nodes->items.at[i];
        if (entry->bad) {
            c->has_bad_node = true;
            continue;
        }
        int kind = pcf_choice_index(pcf_node_kind_names, pcf_yaml_text(entry, "kind"));
        pcf_node_draft *draft = add_draft(c, entry->name, (pcf_node_kind)kind, entry->key);
        if (!draft || !pcf_compile_allocated(c, pcf_namemap_put(&c->drafts_by_key, entry->name, draft)))
            return;
        draft->node.implied = false;
        draft->yaml = entry;
        draft->dmo = pcf_yaml_get(entry, "dmo");
        if (pcf_node_has_dmo(&draft->node))
            continue;
        check_code(c, entry->name, entry->key);
        read_was(c, draft, entry);
    }
}

static void find_only_subject(pcf_compiler *c)
{
    size_t count = 0;
    for (size_t i = 0; i < c->drafts.count; i++) {
        if (c->drafts.at[i]->node.kind == PCF_NODE_SUBJECT)
            c->only_subject = count++ ? NULL : c->drafts.at[i];
    }
    if (count > 0)
        return;
    const pcf_yaml *name = pcf_yaml_get(pcf_yaml_get(c->root, "connector"), "name");
    c->only_subject = add_draft(c, name ? name->text : "", PCF_NODE_SUBJECT, name ? name : c->root);
    if (name)
        check_code(c, name->text, name);
    read_was(c, c->only_subject, pcf_yaml_get(c->root, "connector"));
}

/** Whether a node of `kind` may fill `role` for `draft`. */
static bool suits(const pcf_node_draft *draft, pcf_role role, const pcf_node *other)
{
    if (role == PCF_ROLE_SUBJECT || draft->node.kind == PCF_NODE_SUBJECT)
        return other->kind == PCF_NODE_SUBJECT;
    return role == PCF_ROLE_MODEL ? other->kind == PCF_NODE_MODEL : pcf_node_is_element(other);
}

static const char *wanted_kind(const pcf_node_draft *draft, pcf_role role)
{
    if (role == PCF_ROLE_SUBJECT || draft->node.kind == PCF_NODE_SUBJECT)
        return "subject";
    return role == PCF_ROLE_MODEL ? "model" : "element";
}

static void report_unknown_node(pcf_compiler *c, const pcf_node_draft *draft, pcf_role role, const pcf_yaml *name)
{
    if (c->has_bad_node && (!pcf_compile_wants_hints(c) || pcf_yaml_find(pcf_yaml_get(c->root, "nodes"), name->text) ||
                            pcf_yaml_find(c->root, name->text)))
        return;
    pcf_compile_error(c, PCF_DIAG_UNKNOWN_NODE, name, "there is no node '%s'", name->text);
    pcf_nearest nearest = {.wanted = name->text};
    for (size_t i = 0; i < c->drafts.count && pcf_compile_wants_hints(c); i++) {
        if (suits(draft, role, &c->drafts.at[i]->node))
            pcf_nearest_offer(&nearest, c->drafts.at[i]->node.key);
    }
    pcf_compile_hint_name(c, nearest.best);
    if (draft->node.kind != PCF_NODE_SUBJECT && (role == PCF_ROLE_CATEGORY || role == PCF_ROLE_PARENT))
        pcf_compile_hint(c,
                         "set '%s' to the key of a node of kind element, and put an attribute in '%sAttr' under 'dmo'",
                         pcf_role_names[role], pcf_role_names[role]);
    pcf_compile_hint(c, "set '%s' to the key of a node of kind %s, and add that node under 'nodes' if it is missing",
                     pcf_role_names[role], wanted_kind(draft, role));
}

static void report_wrong_kind(pcf_compiler *c, const pcf_node_draft *draft, pcf_role role, const pcf_node *other)
{
    pcf_compile_error(c, PCF_DIAG_WRONG_NODE_KIND, pcf_link_yaml(draft, role),
                      "'%s' needs a node of kind %s, but '%s' is of kind %s", pcf_role_names[role],
                      wanted_kind(draft, role), other->key, pcf_node_kind_names[other->kind]);
    if (role == PCF_ROLE_MODEL && pcf_node_is_element(other) && pcf_node_is_element(&draft->node))
        pcf_compile_hint(c, "write 'parent: %s', and add 'parentAttr' under 'dmo'", other->key);
    else if (role == PCF_ROLE_PARENT && other->kind == PCF_NODE_MODEL && pcf_node_is_element(&draft->node))
        pcf_compile_hint(c, "write 'model: %s'", other->key);
    else
        pcf_compile_hint(c, "choose a node with 'kind: %s'", wanted_kind(draft, role));
}

static void resolve_link(pcf_compiler *c, pcf_node_draft *draft, pcf_role role)
{
    const pcf_yaml *name = pcf_link_yaml(draft, role);
    if (!name)
        return;
    pcf_node_draft *other = pcf_namemap_get(&c->drafts_by_key, name->text);
    if (role == PCF_ROLE_SUBJECT && c->only_subject && strcmp(name->text, c->only_subject->node.key) == 0)
        other = c->only_subject;
    if (!other)
        report_unknown_node(c, draft, role, name);
    else if (!suits(draft, role, &other->node))
        report_wrong_kind(c, draft, role, &other->node);
    else
        draft->links[role] = other;
}

/** Whether the node names another, from which its subject follows. */
static bool names_a_node(const pcf_node_draft *draft)
{
    for (int role = 0; role < PCF_ROLES; role++) {
        if (pcf_yaml_find(draft->yaml, pcf_role_names[role]))
            return true;
    }
    return false;
}

static void default_subject(pcf_compiler *c, pcf_node_draft *draft)
{
    if (draft->node.kind == PCF_NODE_SUBJECT || pcf_node_is_element(&draft->node) || names_a_node(draft))
        return;
    draft->links[PCF_ROLE_SUBJECT] = c->only_subject;
    if (!c->only_subject) {
        pcf_compile_error(c, PCF_DIAG_MISSING_KEY, draft->yaml->key,
                          "node '%s' needs 'subject', because the connector has several subjects", draft->node.key);
        pcf_compile_hint(c, "add 'subject', with the key of the subject that this node belongs to");
    }
}

static void default_model(pcf_compiler *c, pcf_node_draft *loader)
{
    pcf_node_draft *subject = loader->links[PCF_ROLE_SUBJECT];
    if (!subject || pcf_yaml_find(loader->yaml, "model"))
        return;
    if (!subject->sources) {
        subject->sources = add_draft(c, sources_key, PCF_NODE_MODEL, loader->yaml->key);
        if (subject->sources)
            subject->sources->links[PCF_ROLE_SUBJECT] = subject;
    }
    loader->links[PCF_ROLE_MODEL] = subject->sources;
}

/** Codes ignore case, so two keys that differ only in that would be one element. */
static void check_codes_differ(pcf_compiler *c)
{
    static const pcf_role scopes[] = {
        [PCF_NODE_SUBJECT] = PCF_ROLE_PARENT, [PCF_NODE_MODEL] = PCF_ROLE_SUBJECT, [PCF_NODE_LOADER] = PCF_ROLE_MODEL};
    pcf_namemap codes = {0};
    for (size_t i = 0; i < c->drafts.count; i++) {
        pcf_node_draft *draft = c->drafts.at[i];
        if (!draft->yaml || pcf_node_has_dmo(&draft->node))
            continue;
        const char *code = pcf_compile_printf(c, "%d %p %s", (int)draft->node.kind,
                                              (void *)draft->links[scopes[draft->node.kind]], draft->node.key);
        const pcf_node_draft *first = pcf_namemap_get(&codes, code);
        if (first) {
            pcf_compile_error(
                c, PCF_DIAG_BAD_NODE_KEY, draft->yaml->key,
                "the nodes '%s' and '%s' would have the same code, because letter case is ignored in codes",
                first->node.key, draft->node.key);
            pcf_compile_hint(c, "rename one of them");
        } else {
            pcf_compile_allocated(c, pcf_namemap_put(&codes, code, draft));
        }
    }
    pcf_namemap_free(&codes);
}

/** Rows go by the key of their loader alone, wherever its link lies. */
static const char *name_in_place(pcf_compiler *c, const pcf_node_draft *draft, const char *name)
{
    pcf_node_kind kind = draft->node.kind;
    const pcf_node_draft *place = draft->links[kind == PCF_NODE_SUBJECT ? PCF_ROLE_PARENT : PCF_ROLE_SUBJECT];
    return pcf_compile_printf(c, "%d %p %s", (int)kind, kind == PCF_NODE_LOADER ? NULL : (const void *)place, name);
}

/** An old key that is in use would be renamed again by every job. */
static void check_old_keys(pcf_compiler *c)
{
    pcf_namemap names = {0};
    for (size_t i = 0; i < c->drafts.count; i++) {
        pcf_node_draft *draft = c->drafts.at[i];
        if (!pcf_node_has_dmo(&draft->node))
            pcf_compile_allocated(c, pcf_namemap_put(&names, name_in_place(c, draft, draft->node.key), draft));
    }
    for (size_t i = 0; i < c->drafts.count; i++) {
        pcf_node_draft *draft = c->drafts.at[i];
        const char *was = draft->node.was;
        if (!was || !draft->yaml || pcf_same_name(was, draft->node.key))
            continue;
        const char *name = name_in_place(c, draft, was);
        const pcf_node_draft *other = pcf_namemap_get(&names, name);
        if (!other) {
            pcf_compile_allocated(c, pcf_namemap_put(&names, name, draft));
            continue;
        }
        bool is_key = pcf_same_name(other->node.key, was);
        pcf_compile_error(c, PCF_DIAG_RENAME_CONFLICT, pcf_yaml_get(draft->yaml, "was"),
                          "node '%s' has 'was: %s', but node '%s' %s", draft->node.key, was, other->node.key,
                          is_key ? "is still in the connector" : "has the same 'was'");
        pcf_compile_hint(c, is_key
                                ? "to use the old key again, first sync with only the rename, and then remove 'was'"
                                : "remove 'was' from one of the two nodes, because only one can keep the stored data");
    }
    pcf_namemap_free(&names);
}

void pcf_resolve_nodes(pcf_compiler *c)
{
    const pcf_yaml *nodes = pcf_yaml_get(c->root, "nodes");
    if (nodes && nodes->items.count == 0 && !c->has_bad_node) {
        pcf_compile_error(c, PCF_DIAG_MISSING_KEY, nodes->key, "the connector has no nodes");
        pcf_compile_hint(c, "add a loader, a model and an element node, or create them with 'pcf init SOURCE'");
    }
    add_written_nodes(c, nodes);
    size_t written = c->drafts.count;
    find_only_subject(c);
    for (size_t i = 0; i < written; i++) {
        pcf_node_draft *draft = c->drafts.at[i];
        for (int role = 0; role < PCF_ROLES; role++)
            resolve_link(c, draft, (pcf_role)role);
        default_subject(c, draft);
        pcf_node_draft *subject = draft->links[PCF_ROLE_SUBJECT];
        if (subject && draft->node.kind == PCF_NODE_MODEL && pcf_same_name(draft->node.key, sources_key))
            subject->sources = draft;
    }
    for (size_t i = 0; i < written; i++) {
        if (c->drafts.at[i]->node.kind == PCF_NODE_LOADER)
            default_model(c, c->drafts.at[i]);
    }
    check_codes_differ(c);
    check_old_keys(c);
}
