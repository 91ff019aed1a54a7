/* The hierarchy of subjects, models and classes, in one pass over the elements.
 *
 * Subjects and models are visited breadth first. Each gets a node of its own while it is near the top and has few
 * siblings; otherwise it joins a group of its like under the same parent, or the group of its like that it lies in. */
#include "inspect/inspection.h"

enum {
    MOST_SINGLE_NODES = 500,
    MOST_SINGLE_IN_SUBJECT = 100,
    MOST_SINGLE_SUB_MODELS = 10,
    DEEPEST_SINGLE_SUBJECT = 10,
    DEEPEST_SINGLE_SUB_MODEL = 3 /* In levels of sub-models. */
};

/* What the members of a group have in common. */
typedef struct likeness {
    pcf_tree_kind kind;
    int64_t class_id, modeled_class_id;
} likeness;

typedef struct node {
    pcf_tree_node shown; /* First, so that its links can be cast back. */
    struct node *parent;
    likeness like;
    bool is_group;
    int depth;
    int64_t first_level;
} node;

/* A subject or model that has its place in the tree, and whose content is still to be read. */
typedef struct visit {
    int64_t id;
    node *node;
    int64_t level; /* How many subjects a subject lies in, or sub-models a model. */
} visit;

typedef struct builder {
    pcf_inspection *in;
    pcf_buf queue;    /* Of visits. */
    pcf_idmap placed; /* The models that hang under a subject. */
    int single_nodes;
    sqlite3_stmt *children, *contents, *sub_model_count;
} builder;

static node *node_of(const pcf_tree_node *shown)
{
    return (node *)shown;
}

static bool is_group_of(const node *candidate, const likeness *like)
{
    return candidate->is_group && candidate->like.kind == like->kind && candidate->like.class_id == like->class_id &&
           candidate->like.modeled_class_id == like->modeled_class_id;
}

static pcf_status read_text(const char **out, pcf_inspection *in, const char *expression, int64_t id)
{
    PCF_TRY(
        pcf_db_text(out, in->arena, in->imodel, in->diags, "SELECT %s FROM (SELECT %lld AS id) AS it", expression, id));
    *out = pcf_inspection_copy(in, *out ? *out : "");
    return PCF_OK;
}

static bool goes_before(const pcf_tree_node *a, const pcf_tree_node *b)
{
    return a->kind == PCF_TREE_CLASS && (b->kind != PCF_TREE_CLASS || strcmp(a->class_name, b->class_name) < 0);
}

static pcf_status add_node(node **out, builder *b, node *parent, const likeness *like)
{
    node *added = *out = PCF_NEW(b->in->arena, node);
    if (!added)
        return pcf_nomem(b->in->diags);
    *added = (node){.shown = {.kind = like->kind, .levels = 1}, .parent = parent, .like = *like};
    added->depth = parent->depth + 1;
    PCF_TRY(read_text(&added->shown.class_name, b->in, "class_name(it.id)", like->class_id));
    if (like->kind == PCF_TREE_SUB_MODEL)
        PCF_TRY(read_text(&added->shown.modeled_class, b->in, "class_name(it.id)", like->modeled_class_id));

    const pcf_tree_node **link = &parent->shown.children;
    while (*link && !goes_before(&added->shown, *link))
        link = &node_of(*link)->shown.next;
    added->shown.next = *link;
    *link = &added->shown;
    return PCF_OK;
}

static pcf_status group_under(node **out, builder *b, node *parent, const likeness *like)
{
    for (*out = node_of(parent->shown.children); *out; *out = node_of((*out)->shown.next))
        if (is_group_of(*out, like))
            return PCF_OK;
    PCF_TRY(add_node(out, b, parent, like));
    (*out)->is_group = true;
    return PCF_OK;
}

static pcf_status group_around_or_under(node **out, builder *b, node *parent, const likeness *like)
{
    for (*out = parent; (*out)->is_group; *out = (*out)->parent)
        if (is_group_of(*out, like))
            return PCF_OK;
    bool has_no_room_for_classes = parent->parent && parent->depth + 2 > PCF_TREE_MAX_DEPTH;
    return group_under(out, b, has_no_room_for_classes ? parent->parent : parent, like);
}

/* Give a subject or model its place below `parent`, and queue it. */
static pcf_status place(builder *b, node *parent, visit placed, const likeness *like, bool stands_out)
{
    if (stands_out && !parent->is_group && b->single_nodes < MOST_SINGLE_NODES) {
        b->single_nodes++;
        PCF_TRY(add_node(&placed.node, b, parent, like));
    } else {
        PCF_TRY(group_around_or_under(&placed.node, b, parent, like));
    }
    pcf_tree_node *shown = &placed.node->shown;
    if (++shown->count == 1) {
        placed.node->first_level = placed.level;
        shown->id = placed.id;
        PCF_TRY(read_text(&shown->name, b->in, PCF_SQL_NAME_OF("it.id"), placed.id));
    } else {
        shown->id = 0;
        shown->name = NULL;
    }
    if (placed.level - placed.node->first_level >= shown->levels)
        shown->levels = placed.level - placed.node->first_level + 1;
    pcf_buf_add(&b->queue, &placed, sizeof placed);
    return b->queue.failed ? pcf_nomem(b->in->diags) : PCF_OK;
}

static pcf_status finish(builder *b, sqlite3_stmt *statement)
{
    return sqlite3_reset(statement) == SQLITE_OK ? PCF_OK : pcf_db_failed(b->in->imodel, b->in->diags);
}

static pcf_status read_subject(builder *b, const visit *subject)
{
    sqlite3_bind_int64(b->children, 1, subject->id);
    for (int seen = 0; sqlite3_step(b->children) == SQLITE_ROW; seen += seen < MOST_SINGLE_IN_SUBJECT) {
        int64_t id = sqlite3_column_int64(b->children, 0);
        bool is_model = sqlite3_column_int(b->children, 2);
        const likeness like = {is_model ? PCF_TREE_MODEL : PCF_TREE_SUBJECT, sqlite3_column_int64(b->children, 1)};
        if (is_model && !pcf_idmap_put(&b->placed, id, 1))
            return pcf_nomem(b->in->diags);
        const visit child = {.id = id, .level = is_model ? 0 : subject->level + 1};
        PCF_TRY(place(b, subject->node, child, &like,
                      seen < MOST_SINGLE_IN_SUBJECT && child.level <= DEEPEST_SINGLE_SUBJECT));
    }
    return finish(b, b->children);
}

static pcf_status has_few_sub_models(bool *out, builder *b, const visit *model)
{
    int64_t count = INT64_MAX;
    if (!model->node->is_group && model->level < DEEPEST_SINGLE_SUB_MODEL)
        PCF_TRY(
            pcf_db_lookup(&count, 1, b->in->imodel, b->sub_model_count, PCF_VALUES(pcf_int(model->id)), b->in->diags));
    *out = count <= MOST_SINGLE_SUB_MODELS;
    return PCF_OK;
}

static pcf_status read_model(builder *b, const visit *model)
{
    bool few = false;
    PCF_TRY(has_few_sub_models(&few, b, model));
    node *of_class = NULL;
    sqlite3_bind_int64(b->contents, 1, model->id);
    while (sqlite3_step(b->contents) == SQLITE_ROW) {
        int64_t id = sqlite3_column_int64(b->contents, 0);
        const likeness element = {PCF_TREE_CLASS, sqlite3_column_int64(b->contents, 1)};
        if (!of_class || !is_group_of(of_class, &element))
            PCF_TRY(group_under(&of_class, b, model->node, &element));
        of_class->shown.count++;
        model->node->shown.elements++;

        const likeness sub_model = {PCF_TREE_SUB_MODEL, sqlite3_column_int64(b->contents, 2), element.class_id};
        if (sub_model.class_id && id != PCF_ROOT_SUBJECT && !pcf_idmap_get(&b->placed, id))
            PCF_TRY(place(b, model->node, (visit){.id = id, .level = model->level + 1}, &sub_model, few));
    }
    return finish(b, b->contents);
}

/* Read what is queued of subjects, or of models, and what that queues in turn. Each element has one parent and one
 * model, so nothing below the root is met twice. */
static pcf_status read_queued(builder *b, bool subjects)
{
    for (size_t i = 0; i < b->queue.size / sizeof(visit); i++) {
        const visit next = ((const visit *)b->queue.data)[i];
        if ((next.node->like.kind == PCF_TREE_SUBJECT) == subjects)
            PCF_TRY(subjects ? read_subject(b, &next) : read_model(b, &next));
    }
    return PCF_OK;
}

static pcf_status prepare(builder *b)
{
    pcf_imodel *imodel = b->in->imodel;
    PCF_TRY(pcf_db_prepare(&b->children, imodel, b->in->diags,
                           "SELECT e.Id, coalesce(m.ECClassId, e.ECClassId), m.Id IS NOT NULL"
                           " FROM bis_Element e LEFT JOIN bis_Model m ON m.Id = e.Id"
                           " WHERE e.ParentId = ? AND e.Id > 1 AND +e.ModelId = 1"
                           " AND (m.Id IS NOT NULL OR +e.ECClassId IN" PCF_SQL_KINDS_OF("Subject") ") ORDER BY e.Id"));
    PCF_TRY(pcf_db_prepare(&b->contents, imodel, b->in->diags,
                           "SELECT e.Id, e.ECClassId, m.ECClassId FROM bis_Element e"
                           " LEFT JOIN bis_Model m ON m.Id = e.Id WHERE e.ModelId = ?"));
    return pcf_db_prepare(&b->sub_model_count, imodel, b->in->diags,
                          "SELECT count(*) FROM bis_Model WHERE ParentModelId = ?");
}

static pcf_status read_hierarchy(const pcf_tree_node **out, builder *b)
{
    pcf_imodel *imodel = b->in->imodel;
    likeness subject = {PCF_TREE_SUBJECT}, repository = {PCF_TREE_MODEL};
    PCF_TRY(pcf_db_int(&subject.class_id, imodel, b->in->diags, "SELECT class_id('BisCore:Subject')"));
    PCF_TRY(pcf_db_int(&repository.class_id, imodel, b->in->diags, "SELECT class_id('BisCore:RepositoryModel')"));
    node *top = PCF_NEW(b->in->arena, node);
    if (!top)
        return pcf_nomem(b->in->diags);
    top->depth = -1;

    const visit root = {.id = PCF_ROOT_SUBJECT};
    PCF_TRY(place(b, top, root, &subject, true));
    *out = top->shown.children;
    PCF_TRY(place(b, node_of(*out), root, &repository, true));
    PCF_TRY(read_queued(b, true));
    return read_queued(b, false);
}

typedef struct class_list {
    builder *builder;
    node holder;
} class_list;

static pcf_status count_class(void *arg, sqlite3_stmt *row)
{
    class_list *list = arg;
    node *of_class = NULL;
    const likeness like = {PCF_TREE_CLASS, sqlite3_column_int64(row, 0)};
    PCF_TRY(group_under(&of_class, list->builder, &list->holder, &like));
    of_class->parent = NULL;
    of_class->shown.count += sqlite3_column_int64(row, 1);
    return PCF_OK;
}

static pcf_status read_classes(const pcf_tree_node **out, builder *b, const char *table)
{
    class_list list = {.builder = b};
    PCF_TRY(pcf_db_each(b->in->imodel, count_class, &list, b->in->diags,
                        "SELECT ECClassId, count(*) FROM %s GROUP BY ECClassId", table));
    *out = list.holder.shown.children;
    return PCF_OK;
}

static pcf_status build(pcf_tree *tree, builder *b)
{
    PCF_TRY(prepare(b));
    PCF_TRY(read_hierarchy(&tree->root, b));
    PCF_TRY(read_classes(&tree->aspects, b, PCF_SQL_ASPECTS));
    PCF_TRY(read_classes(&tree->links, b, PCF_SQL_LINKS));
    return pcf_inspection_totals(&tree->totals, b->in);
}

pcf_status pcf_inspection_tree(pcf_tree *out, pcf_inspection *in)
{
    builder b = {.in = in};
    pcf_status status = build(out, &b);
    pcf_buf_free(&b.queue);
    pcf_idmap_free(&b.placed);
    return status;
}

static pcf_status inspect_tree(void *result, pcf_inspection *in, const void *arg)
{
    (void)arg;
    return pcf_inspection_tree(result, in);
}

pcf_status pcf_tree_read(pcf_tree **out, const char *path, pcf_diags *diags)
{
    if (out)
        *out = NULL;
    PCF_REQUIRE(diags, out);
    PCF_REQUIRE(diags, path);
    pcf_status status = PCF_OK;
    *out = pcf_inspect(&status, sizeof **out, path, inspect_tree, NULL, diags);
    return status;
}

void pcf_tree_free(pcf_tree *tree)
{
    pcf_inspection_free(tree);
}

const char *pcf_tree_kind_name(pcf_tree_kind kind)
{
    static const char *const names[] = {
        [PCF_TREE_SUBJECT] = "subject",
        [PCF_TREE_MODEL] = "model",
        [PCF_TREE_SUB_MODEL] = "sub-model",
        [PCF_TREE_CLASS] = "class",
    };
    return (size_t)kind < PCF_COUNT(names) ? names[kind] : NULL;
}
