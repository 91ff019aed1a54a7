/* Groups are found by what makes identity. Within one, an origin goes to the node of the same key; failing that, to a
 * node that is new to the group, which is taken to be the old one renamed. */
#include "sync/groups.h"

#include "base/text.h"
#include "sync/ledger.h"
#include "sync/mapping.h"

static const char *const kind_names[] = {"element", "aspect", "link", "navigation"};

const char *pcf_kind_name(pcf_kind kind)
{
    return kind_names[kind];
}

static pcf_status find_group(pcf_group **out, pcf_job *job, pcf_group wanted)
{
    const char *name = pcf_arena_printf(&job->arena, "%d/%lld/%lld/%lld/%s/%s", (int)wanted.kind,
                                        (long long)wanted.subject, (long long)wanted.model, (long long)wanted.class_id,
                                        wanted.property ? wanted.property : "", wanted.entity);
    *out = name ? pcf_namemap_get(&job->groups_by_name, name) : NULL;
    if (*out)
        return PCF_OK;
    *out = PCF_NEW(&job->arena, pcf_group);
    if (!name || !*out)
        return pcf_nomem(job->diags);
    **out = wanted;
    (*out)->index = job->groups.count;
    (*out)->is_new = true;
    bool added = PCF_PUSH(&job->arena, job->groups, *out) && pcf_namemap_put(&job->groups_by_name, name, *out);
    return added ? PCF_OK : pcf_nomem(job->diags);
}

const pcf_ec_class *pcf_task_stored_class(const pcf_task *task)
{
    return task->plan->navigation ? task->plan->navigation->owner : task->plan->cls;
}

static pcf_status join_group(pcf_job *job, pcf_task *task)
{
    const pcf_node *node = task->node;
    const pcf_task *space = pcf_task_of(job, pcf_node_is_element(node) ? node->model : node->subject);
    const pcf_value entity = pcf_text(node->dmo.entity);
    pcf_group wanted = {.subject = pcf_task_of(job, node->subject)->id,
                        .entity = node->dmo.entity,
                        .seed = pcf_identity_of(space->seed, &entity, &job->hashed).low};
    if (pcf_node_is_element(node)) {
        wanted.model = space->id;
    } else {
        wanted.kind = node->kind == PCF_NODE_ASPECT ? PCF_KIND_ASPECT
                      : task->plan->navigation      ? PCF_KIND_NAVIGATION
                                                    : PCF_KIND_LINK;
        wanted.class_id = pcf_task_stored_class(task)->item.id;
        wanted.property = task->plan->navigation ? task->plan->navigation->name : NULL;
    }
    PCF_TRY(find_group(&task->group, job, wanted));
    return PCF_PUSH(&job->arena, task->group->tasks, task) ? PCF_OK : pcf_nomem(job->diags);
}

static pcf_status add_origin(pcf_origin **out, pcf_job *job, pcf_origin wanted)
{
    *out = PCF_NEW(&job->arena, pcf_origin);
    if (!*out)
        return pcf_nomem(job->diags);
    **out = wanted;
    (*out)->index = (uint32_t)job->origins.count;
    (*out)->cls = pcf_imodel_class(job->imodel, wanted.class_id);
    bool added = PCF_PUSH(&job->arena, job->origins, *out) && PCF_PUSH(&job->arena, wanted.group->origins, *out);
    return added ? PCF_OK : pcf_nomem(job->diags);
}

static const char *keep_column(pcf_job *job, sqlite3_stmt *row, int column)
{
    const char *text = pcf_db_column_text(row, column);
    return pcf_arena_strdup(&job->arena, text ? text : "");
}

static pcf_status read_origin(void *arg, sqlite3_stmt *row)
{
    enum { ID, KIND, SUBJECT, MODEL, CLASS, PROPERTY, ENTITY, LOADER, NODE };
    pcf_job *job = arg;
    pcf_origin origin = {.id = sqlite3_column_int64(row, ID),
                         .class_id = sqlite3_column_int64(row, CLASS),
                         .loader = keep_column(job, row, LOADER),
                         .node = keep_column(job, row, NODE)};
    pcf_group group = {.subject = sqlite3_column_int64(row, SUBJECT),
                       .model = sqlite3_column_int64(row, MODEL),
                       .property = keep_column(job, row, PROPERTY),
                       .entity = keep_column(job, row, ENTITY)};
    if (!origin.loader || !origin.node || !group.property || !group.entity)
        return pcf_nomem(job->diags);
    while (group.kind < PCF_KIND_NAVIGATION && !pcf_same_name(kind_names[group.kind], pcf_db_column_text(row, KIND)))
        group.kind++;
    group.class_id = group.kind == PCF_KIND_ELEMENT ? 0 : origin.class_id;
    PCF_TRY(find_group(&origin.group, job, group));
    origin.group->is_new = false;
    pcf_origin *added = NULL;
    return add_origin(&added, job, origin);
}

static bool has_origin(const pcf_group *group, const pcf_task *task, const char *other_than)
{
    for (size_t i = 0; i < group->origins.count; i++)
        if (group->origins.at[i]->task == task && !pcf_same_name(group->origins.at[i]->node, other_than))
            return true;
    return false;
}

typedef enum likeness { SAME_KEY, SAME_CLASS, ANY_NEW_NODE } likeness;

static bool is_like(const pcf_origin *origin, const pcf_task *task, likeness needed)
{
    if (needed == SAME_KEY)
        return strcmp(origin->node, task->node->key) == 0;
    return !has_origin(origin->group, task, origin->node) &&
           (needed == ANY_NEW_NODE || origin->cls == pcf_task_stored_class(task));
}

static void assign_tasks(pcf_group *group)
{
    for (likeness needed = SAME_KEY; needed <= ANY_NEW_NODE; needed++) {
        for (size_t i = 0; i < group->origins.count; i++) {
            pcf_origin *origin = group->origins.at[i];
            for (size_t j = 0; !origin->task && j < group->tasks.count; j++)
                if (is_like(origin, group->tasks.at[j], needed))
                    origin->task = group->tasks.at[j];
        }
    }
}

const pcf_task *pcf_task_with_id(const pcf_job *job, pcf_node_kind kind, int64_t id)
{
    for (size_t i = 0; i < job->task_count; i++)
        if (job->tasks[i].node->kind == kind && job->tasks[i].id == id)
            return &job->tasks[i];
    return NULL;
}

const pcf_task *pcf_origin_keeper(const pcf_job *job, const pcf_origin *origin)
{
    if (origin->task)
        return origin->task;
    if (origin->group->kind == PCF_KIND_ELEMENT && !pcf_task_with_id(job, PCF_NODE_MODEL, origin->group->model))
        return NULL;
    for (size_t i = 0; i < job->task_count; i++) {
        const pcf_task *task = &job->tasks[i];
        if (task->group && task->group->subject == origin->group->subject && strcmp(task->node->key, origin->node) == 0)
            return task;
    }
    return NULL;
}

const pcf_task *pcf_origin_loader(const pcf_origin *origin, const pcf_task *task)
{
    for (size_t i = 0; task && i < task->loaders.count; i++)
        if (pcf_same_name(task->loaders.at[i]->node->key, origin->loader))
            return task->loaders.at[i];
    return NULL;
}

/* Rows of an unknown loader, as those adopted from PCF can be, have gone only if no loader at all has them. */
static void settle(const pcf_job *job, pcf_origin *origin)
{
    const pcf_task *task = pcf_origin_keeper(job, origin);
    const pcf_task *loader = pcf_origin_loader(origin, task);
    origin->tally = task ? task->tally : NULL;
    origin->ran = task && task->active && (loader ? loader->active : origin->loader[0] == '\0');
    for (size_t i = 0; origin->ran && !loader && i < task->loaders.count; i++)
        origin->ran = task->loaders.at[i]->active;
}

/* A subject or model that someone deleted has been made anew, with another id, and nothing of the old one is left. */
static pcf_status forget_deleted_spaces(pcf_job *job)
{
    return pcf_db_exec(job->imodel, job->diags,
                       "DELETE FROM pcf_row WHERE origin IN (SELECT o.id FROM pcf_origin o WHERE NOT EXISTS "
                       "(SELECT 1 FROM bis_Element WHERE Id = coalesce(o.model, o.subject)))");
}

pcf_status pcf_groups_load(pcf_job *job)
{
    PCF_TRY(forget_deleted_spaces(job));
    for (size_t i = 0; i < job->task_count; i++)
        if (job->tasks[i].plan)
            PCF_TRY(join_group(job, &job->tasks[i]));
    PCF_TRY(pcf_db_each(job->imodel, read_origin, job, job->diags,
                        "SELECT id, kind, subject, model, class, property, entity, loader, node FROM pcf_origin"));
    for (size_t i = 0; i < job->groups.count; i++)
        assign_tasks(job->groups.at[i]);
    for (size_t i = 0; i < job->origins.count; i++) {
        pcf_origin *origin = job->origins.at[i];
        settle(job, origin);
        if (origin->ran && origin->group->tasks.count == 0)
            PCF_TRY(pcf_ledger_load(job, origin));
    }
    return PCF_OK;
}

pcf_status pcf_groups_origin(pcf_origin **out, pcf_job *job, pcf_task *task, const char *loader,
                             const pcf_ec_class *cls)
{
    for (size_t i = 0; i < task->group->origins.count; i++) {
        *out = task->group->origins.at[i];
        if ((*out)->task == task && (*out)->cls == cls && pcf_same_name((*out)->loader, loader))
            return PCF_OK;
    }
    PCF_TRY(add_origin(
        out, job,
        (pcf_origin){
            .group = task->group, .class_id = cls->item.id, .loader = loader, .node = task->node->key, .task = task}));
    settle(job, *out);
    return PCF_OK;
}
