/* Sorting the nodes so that each follows those that it names, and settling what each inherits from them. */
#include <assert.h>

#include "connector/nodes/nodes.h"
#include "connector/passes.h"

enum { MAX_CYCLE_SHOWN = 8 };

/** A depth-first walk that keeps its own stack, since a chain of nodes may be as long as the file. */
typedef struct walk {
    struct step {
        pcf_node_draft *draft;
        int role; /**< The next one to follow. */
    } * stack;
    size_t depth;
    struct mark {
        enum { UNSEEN, OPEN, PLACED } state;
        size_t depth;
    } * marks; /**< By the position in the file, which `index` holds during the walk. */
    pcf_drafts sorted;
} walk;

static void report_cycle(pcf_compiler *c, const walk *w, pcf_node_draft *last, pcf_role role)
{
    size_t start = w->marks[last->links[role]->node.index].depth;
    const char *path = last->node.key;
    for (size_t i = start; i < w->depth && i < start + MAX_CYCLE_SHOWN; i++)
        path = pcf_compile_printf(c, "%s -> %s", path, w->stack[i].draft->node.key);
    if (w->depth > start + MAX_CYCLE_SHOWN)
        path = pcf_compile_printf(c, "%s -> ... -> %s", path, last->node.key);
    pcf_compile_error(c, PCF_DIAG_CYCLE, pcf_link_yaml(last, role), "node '%s' depends on itself: %s", last->node.key,
                      path);
    pcf_compile_hint(c, "remove one of these references (only an element node can refer to itself, with 'parent')");
}

static void enter(walk *w, pcf_node_draft *draft)
{
    w->marks[draft->node.index] = (struct mark){OPEN, w->depth};
    w->stack[w->depth++] = (struct step){draft, 0};
}

static void visit(pcf_compiler *c, walk *w, pcf_node_draft *start)
{
    enter(w, start);
    while (w->depth > 0) {
        struct step *step = &w->stack[w->depth - 1];
        pcf_node_draft *draft = step->draft;
        if (step->role == PCF_ROLES) {
            w->marks[draft->node.index].state = PLACED;
            w->sorted.at[w->sorted.count++] = draft;
            w->depth--;
            continue;
        }
        pcf_role role = (pcf_role)step->role++;
        pcf_node_draft *other = draft->links[role];
        if (!other || (other == draft && role == PCF_ROLE_PARENT && pcf_node_is_element(&draft->node)))
            continue;
        if (w->marks[other->node.index].state == UNSEEN) {
            enter(w, other);
        } else if (w->marks[other->node.index].state == OPEN) {
            report_cycle(c, w, draft, role);
            draft->links[role] = NULL;
        }
    }
}

/** The node from which `draft` takes its subject when it names none. A navigation value goes with its holder. */
static const pcf_node_draft *leader(const pcf_node_draft *draft)
{
    static const pcf_role roles[] = {PCF_ROLE_MODEL, PCF_ROLE_PARENT, PCF_ROLE_SOURCE, PCF_ROLE_TARGET,
                                     PCF_ROLE_ELEMENT};
    if (draft->node.kind == PCF_NODE_RELATED_ELEMENT && draft->links[PCF_ROLE_TARGET])
        return draft->links[PCF_ROLE_TARGET];
    for (size_t i = 0; i < PCF_COUNT(roles); i++) {
        if (draft->links[roles[i]])
            return draft->links[roles[i]];
    }
    return NULL;
}

static void inherit(pcf_compiler *c, pcf_node_draft *draft)
{
    pcf_node *node = &draft->node;
    const pcf_node_draft *above = leader(draft);
    const pcf_node_draft *named = draft->links[PCF_ROLE_SUBJECT];
    if (node->kind == PCF_NODE_SUBJECT) {
        node->subject = above ? &above->node : NULL;
        return;
    }
    node->subject = named ? &named->node : above ? above->node.subject : NULL;
    if (!above || (node->kind != PCF_NODE_LOADER && !pcf_node_is_element(node)))
        return;
    node->model = above->node.kind == PCF_NODE_MODEL ? &above->node : above->node.model;
    if (above->node.subject && above->node.subject != node->subject) {
        pcf_compile_error(c, PCF_DIAG_WRONG_SUBJECT, pcf_link_yaml(draft, PCF_ROLE_SUBJECT),
                          "node '%s' is under node '%s', which belongs to subject '%s'", node->key, above->node.key,
                          above->node.subject->key);
        pcf_compile_hint(c, "remove 'subject', or choose a model or parent that belongs to this subject");
    }
}

void pcf_order_nodes(pcf_compiler *c)
{
    size_t count = c->drafts.count;
    walk w = {.stack = PCF_NEW_ARRAY(c->arena, struct step, count),
              .marks = PCF_NEW_ARRAY(c->arena, struct mark, count),
              .sorted.at = PCF_NEW_ARRAY(c->arena, pcf_node_draft *, count)};
    if (!w.stack || !w.marks || !w.sorted.at) {
        pcf_compile_allocated(c, false);
        return;
    }
    for (size_t i = 0; i < count; i++)
        c->drafts.at[i]->node.index = i;
    for (size_t i = 0; i < count; i++) {
        if (w.marks[i].state == UNSEEN)
            visit(c, &w, c->drafts.at[i]);
    }
    assert(w.sorted.count == count);
    for (size_t i = 0; i < count; i++) {
        c->drafts.at[i] = w.sorted.at[i];
        c->drafts.at[i]->node.index = i;
        inherit(c, c->drafts.at[i]);
    }
}
