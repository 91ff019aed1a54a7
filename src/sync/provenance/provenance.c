/* Key spaces are found by what makes identity. Within one, an origin goes to the node of the same key; failing that, to
 * a node that is new to the key space, which is taken to be the old one renamed. */
#include "sync/provenance/provenance.h"

#include "base/text.h"
#include "sync/map/plan.h"
#include "sync/provenance/tables.h"

static const char *const kind_names[] = {"element", "aspect", "link", "navigation"};

pcf_status pcf_provenance_open(pcf_provenance *out, pcf_context *ctx, const pcf_tasks *tasks)
{
    *out =
        (pcf_provenance){.ctx = ctx, .tasks = tasks, .last_instance_before = pcf_imodel_last_instance_id(ctx->imodel)};
    PCF_TRY(pcf_provenance_format(&out->format, ctx->imodel, ctx->diags));
    if (out->format == 0)
        PCF_TRY(pcf_provenance_upgrade(&out->format, ctx->imodel, ctx->diags));
    return pcf_db_int(&out->job, ctx->imodel, ctx->diags, "SELECT coalesce(max(id), 0) + 1 FROM pcf_job");
}

void pcf_provenance_close(pcf_provenance *provenance)
{
    for (size_t i = 0; i < provenance->spaces.count; i++) {
        pcf_entries_free(&provenance->spaces.at[i]->entries);
        pcf_idmap_free(&provenance->spaces.at[i]->spellings);
        pcf_idset_free(&provenance->spaces.at[i]->touched);
        pcf_idset_free(&provenance->spaces.at[i]->inherited);
    }
    pcf_namemap_free(&provenance->spaces_by_name);
    pcf_idset_free(&provenance->rekeyed);
    pcf_source_aspects_close(&provenance->source_aspects);
}

static pcf_status get_space(pcf_key_space **out, pcf_provenance *provenance, pcf_key_space wanted)
{
    pcf_context *ctx = provenance->ctx;
    const char *name = pcf_arena_printf(&ctx->arena, "%d/%lld/%lld/%lld/%s/%s", (int)wanted.kind,
                                        (long long)wanted.subject, (long long)wanted.model, (long long)wanted.class_id,
                                        wanted.property ? wanted.property : "", wanted.entity);
    *out = name ? pcf_namemap_get(&provenance->spaces_by_name, name) : NULL;
    if (*out)
        return PCF_OK;
    *out = PCF_NEW(&ctx->arena, pcf_key_space);
    if (!name || !*out)
        return pcf_nomem(ctx->diags);
    **out = wanted;
    (*out)->index = provenance->spaces.count;
    (*out)->is_new = true;
    (*out)->pairing = pcf_pairing_of(pcf_imodel_class(ctx->imodel, wanted.class_id), wanted.property);
    bool added =
        PCF_PUSH(&ctx->arena, provenance->spaces, *out) && pcf_namemap_put(&provenance->spaces_by_name, name, *out);
    return added ? PCF_OK : pcf_nomem(ctx->diags);
}

/* An attachment may go by the keys of its ends, whose nodes come before its own. */
static void note_key_case(const pcf_tasks *tasks, const pcf_task *task)
{
    const pcf_dmo *dmo = &task->node->dmo;
    const pcf_node *const ends[] = {dmo->element.node, dmo->from.node, dmo->to.node};
    pcf_key_space *space = task->space;
    for (size_t i = 0; i < task->loaders.count; i++)
        space->is_case_sensitive |= pcf_keys_are_case_sensitive(&task->loaders.at[i]->node->source, dmo->entity);
    space->compares_case |= space->is_case_sensitive;
    for (size_t i = 0; i < PCF_COUNT(ends); i++)
        space->compares_case |= ends[i] && pcf_task_of(tasks, ends[i])->space->is_case_sensitive;
}

static pcf_status join_space(pcf_provenance *provenance, pcf_task *task)
{
    const pcf_node *node = task->node;
    const pcf_ec_property *navigation = task->plan->navigation;
    const pcf_task *above = pcf_node_is_element(node) ? pcf_task_of(provenance->tasks, node->model) : task->subject;
    const pcf_value entity = pcf_text(node->dmo.entity);
    pcf_key_space wanted = {
        .subject = task->subject->id, .entity = node->dmo.entity, .seed = pcf_identity_of(above->seed, &entity).low};
    if (pcf_node_is_element(node)) {
        wanted.model = above->id;
    } else {
        wanted.kind = node->kind == PCF_NODE_ASPECT ? PCF_KIND_ASPECT
                      : navigation                  ? PCF_KIND_NAVIGATION
                                                    : PCF_KIND_LINK;
        wanted.class_id = pcf_plan_stored_class(task->plan)->item.id;
        wanted.property = navigation ? navigation->name : NULL;
    }
    PCF_TRY(get_space(&task->space, provenance, wanted));
    note_key_case(provenance->tasks, task);
    for (size_t i = 0; !task->space->former_entity && i < task->loaders.count; i++) {
        const pcf_entity_settings *settings = pcf_task_entity(task, task->loaders.at[i]);
        task->space->former_entity = settings ? settings->was : NULL;
    }
    return PCF_PUSH(&provenance->ctx->arena, task->space->tasks, task) ? PCF_OK : pcf_nomem(provenance->ctx->diags);
}

static pcf_status add_origin(pcf_origin **out, pcf_provenance *provenance, pcf_origin wanted)
{
    pcf_context *ctx = provenance->ctx;
    *out = PCF_NEW(&ctx->arena, pcf_origin);
    if (!*out)
        return pcf_nomem(ctx->diags);
    **out = wanted;
    (*out)->index = (uint32_t)wanted.space->origins.count;
    (*out)->cls = pcf_imodel_class(ctx->imodel, wanted.class_id);
    bool added = PCF_PUSH(&ctx->arena, provenance->origins, *out) && PCF_PUSH(&ctx->arena, wanted.space->origins, *out);
    return added ? PCF_OK : pcf_nomem(ctx->diags);
}

static const char *keep_column(pcf_context *ctx, sqlite3_stmt *row, int column)
{
    const char *text = pcf_db_column_text(row, column);
    return text || sqlite3_errcode(sqlite3_db_handle(row)) != SQLITE_NOMEM
               ? pcf_arena_strdup(&ctx->arena, text ? text : "")
               : NULL;
}

static pcf_status read_origin(void *arg, sqlite3_stmt *row)
{
    enum { ID, KIND, SUBJECT, MODEL, CLASS, PROPERTY, ENTITY, LOADER, NODE };
    pcf_provenance *provenance = arg;
    pcf_context *ctx = provenance->ctx;
    const char *kind = keep_column(ctx, row, KIND);
    pcf_origin origin = {.id = sqlite3_column_int64(row, ID),
                         .class_id = sqlite3_column_int64(row, CLASS),
                         .loader = keep_column(ctx, row, LOADER),
                         .node = keep_column(ctx, row, NODE)};
    pcf_key_space space = {.subject = sqlite3_column_int64(row, SUBJECT),
                           .model = sqlite3_column_int64(row, MODEL),
                           .property = keep_column(ctx, row, PROPERTY),
                           .entity = keep_column(ctx, row, ENTITY)};
    if (!kind || !origin.loader || !origin.node || !space.property || !space.entity)
        return pcf_nomem(ctx->diags);
    while (space.kind < PCF_KIND_NAVIGATION && !pcf_same_name(kind_names[space.kind], kind))
        space.kind++;
    space.class_id = space.kind == PCF_KIND_ELEMENT ? 0 : origin.class_id;
    PCF_TRY(get_space(&origin.space, provenance, space));
    origin.space->is_new = false;
    origin.space->compares_case |= origin.space->tasks.count == 0;
    pcf_origin *added = NULL;
    return add_origin(&added, provenance, origin);
}

static bool has_origin(const pcf_key_space *space, const pcf_task *task, const char *other_than)
{
    for (size_t i = 0; i < space->origins.count; i++)
        if (space->origins.at[i]->task == task && !pcf_same_name(space->origins.at[i]->node, other_than))
            return true;
    return false;
}

typedef enum likeness { SAME_KEY, SAME_CLASS, ANY_NEW_NODE } likeness;

static bool is_like(const pcf_origin *origin, const pcf_task *task, likeness needed)
{
    if (needed == SAME_KEY)
        return strcmp(origin->node, task->node->key) == 0;
    return !has_origin(origin->space, task, origin->node) &&
           (needed == ANY_NEW_NODE || origin->cls == pcf_plan_stored_class(task->plan));
}

static void assign_tasks(pcf_key_space *space)
{
    for (likeness needed = SAME_KEY; needed <= ANY_NEW_NODE; needed++) {
        for (size_t i = 0; i < space->origins.count; i++) {
            pcf_origin *origin = space->origins.at[i];
            for (size_t j = 0; !origin->task && j < space->tasks.count; j++)
                if (is_like(origin, space->tasks.at[j], needed))
                    origin->task = space->tasks.at[j];
        }
    }
}

const pcf_task *pcf_origin_keeper(const pcf_tasks *tasks, const pcf_origin *origin)
{
    const pcf_key_space *space = origin->space;
    if (origin->task)
        return origin->task;
    if (space->kind == PCF_KIND_ELEMENT && !pcf_task_with_id(tasks, PCF_NODE_MODEL, space->model))
        return NULL;
    for (size_t i = 0; i < tasks->count; i++) {
        const pcf_task *task = &tasks->at[i];
        if (task->space && task->space->subject == space->subject && strcmp(task->node->key, origin->node) == 0)
            return task;
    }
    return NULL;
}

/* Rows of an unknown loader, as those taken over from PCF can be, have gone only if no loader at all has them. */
static void note_whether_it_runs(const pcf_tasks *tasks, pcf_origin *origin)
{
    const pcf_task *task = pcf_origin_keeper(tasks, origin);
    const pcf_task *loader = pcf_task_loader(task, origin->loader);
    origin->tally = task ? task->tally : NULL;
    origin->ran =
        task && task->active && (loader ? loader->active : !origin->loader[0] && pcf_task_runs_all_loaders(task));
}

pcf_status pcf_origins_read(pcf_provenance *provenance)
{
    const pcf_tasks *tasks = provenance->tasks;
    for (size_t i = 0; i < tasks->count; i++)
        if (tasks->at[i].plan)
            PCF_TRY(join_space(provenance, &tasks->at[i]));
    PCF_TRY(pcf_db_each(provenance->ctx->imodel, read_origin, provenance, provenance->ctx->diags,
                        "SELECT id, kind, subject, model, class, property, entity, loader, node FROM pcf_origin"));
    for (size_t i = 0; i < provenance->spaces.count; i++)
        assign_tasks(provenance->spaces.at[i]);
    for (size_t i = 0; i < provenance->origins.count; i++)
        note_whether_it_runs(tasks, provenance->origins.at[i]);
    return PCF_OK;
}

pcf_status pcf_origins_get(pcf_origin **out, pcf_provenance *provenance, pcf_task *task, const char *loader,
                           const pcf_ec_class *cls)
{
    for (size_t i = 0; i < task->space->origins.count; i++) {
        *out = task->space->origins.at[i];
        if ((*out)->task == task && (*out)->cls == cls && pcf_same_name((*out)->loader, loader))
            return PCF_OK;
    }
    const pcf_origin wanted = {
        .space = task->space, .class_id = cls->item.id, .loader = loader, .node = task->node->key, .task = task};
    PCF_TRY(add_origin(out, provenance, wanted));
    note_whether_it_runs(provenance->tasks, *out);
    return PCF_OK;
}

pcf_status pcf_origins_connect(pcf_provenance *provenance, const pcf_feeds *feeds)
{
    for (size_t i = 0; i < feeds->list.count; i++) {
        pcf_feed *feed = feeds->list.at[i];
        pcf_task *task = feed->task;
        PCF_TRY(pcf_origins_get(&feed->origin, provenance, task, feed->loader->node->key,
                                pcf_plan_stored_class(task->plan)));
        task->space->pending_feeds += pcf_feed_gives_elements(feed);
        if (!pcf_entries_reserve(&task->space->entries, (uint64_t)pcf_entity_row_count(feed->entity)))
            return pcf_nomem(provenance->ctx->diags);
    }
    return PCF_OK;
}

pcf_status pcf_origin_store(pcf_context *ctx, pcf_origin *origin)
{
    const pcf_key_space *space = origin->space;
    if (origin->id)
        return PCF_OK;
    PCF_TRY(PCF_DB_RUN(ctx->imodel, ctx->diags,
                       "INSERT INTO pcf_origin(kind, subject, model, class, property, entity, loader, node) "
                       "VALUES (?, ?, ?, ?, ?, ?, ?, ?)",
                       pcf_text(kind_names[space->kind]), pcf_int(space->subject), pcf_id(space->model),
                       pcf_int(origin->class_id), pcf_text(space->property), pcf_text(space->entity),
                       pcf_text(origin->loader), pcf_text(origin->node)));
    origin->id = sqlite3_last_insert_rowid(pcf_imodel_db(ctx->imodel));
    return PCF_OK;
}

pcf_status pcf_origins_tidy(pcf_provenance *provenance)
{
    pcf_context *ctx = provenance->ctx;
    for (size_t i = 0; i < provenance->origins.count; i++) {
        const pcf_origin *origin = provenance->origins.at[i];
        if (origin->task && strcmp(origin->node, origin->task->node->key) != 0)
            PCF_TRY(PCF_DB_RUN(ctx->imodel, ctx->diags, "UPDATE pcf_origin SET node = ? WHERE id = ?",
                               pcf_text(origin->task->node->key), pcf_int(origin->id)));
    }
    return pcf_db_exec(ctx->imodel, ctx->diags,
                       "DELETE FROM pcf_origin WHERE NOT EXISTS (SELECT 1 FROM pcf_row WHERE origin = pcf_origin.id);"
                       "DELETE FROM pcf_exact_origin WHERE origin NOT IN (SELECT id FROM pcf_origin)");
}
