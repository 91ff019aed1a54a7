/* Each is found by its derived FederationGuid, so that people may rename it, or else by the code that PCF gives it.
 * One that `was` has renamed is found by its name note; see imodel/content/names.h. */
#include "sync/elements/scaffold.h"

#include "base/date.h"
#include "base/text.h"
#include "connector/keys.h"
#include "imodel/content/models.h"
#include "imodel/content/names.h"
#include "imodel/rows.h"
#include "sync/elements/guids.h"
#include "sync/elements/model_sources.h"
#include "sync/job/result.h"
#include "sync/map/code.h"
#include "sync/map/plan.h"
#include "sync/provenance/records.h"
#include "sync/provenance/renamed.h"
#include "sync/provenance/takeover.h"
#include "sync/prune/prune.h"

/* One element of the scaffold. */
typedef struct piece {
    const pcf_ec_class *cls;
    const char *spec;
    int64_t model, scope;
    const char *parent_relationship; /**< NULL if its scope is not also its parent. */
    bool is_labelled;
} piece;

static pcf_status expect_class(pcf_context *ctx, const pcf_task *task, int64_t class_id, const pcf_ec_class *expected)
{
    const pcf_ec_class *found = pcf_imodel_class(ctx->imodel, class_id);
    if (pcf_ec_is(found, expected))
        return PCF_OK;
    pcf_error(ctx->diags, PCF_DIAG_NODE_CLASS_CHANGED, &task->node->place,
              "node '%s' needs a %s:%s, but the iModel already has a %s with this name", task->node->key,
              PCF_EC_NAME(expected), found ? found->item.name : "different kind of element");
    pcf_hint(ctx->diags, "use the class that is in the iModel, or give the node a new key");
    return PCF_ERR_CONFIG;
}

static pcf_status insert(pcf_context *ctx, pcf_task *task, const piece *p, const pcf_code *code, uint64_t seed)
{
    unsigned char bytes[PCF_GUID_SIZE];
    pcf_value guid;
    task->id = pcf_imodel_new_element_id(ctx->imodel);
    task->is_new = true;
    PCF_TRY(pcf_guid_choose_named(&guid, bytes, ctx, seed, &code->value, task->id));
    pcf_model_note_change(ctx->imodel, p->model, false);
    return pcf_row_insert(ctx->imodel, p->cls, task->id,
                          PCF_FIELDS({"Model.Id", pcf_int(p->model)}, {"CodeSpec.Id", pcf_int(code->spec)},
                                     {"CodeScope.Id", pcf_int(code->scope)}, {"CodeValue", code->value},
                                     {"UserLabel", pcf_text(p->is_labelled ? task->node->key : NULL)},
                                     {"FederationGuid", guid},
                                     {"Parent.Id", pcf_id(p->parent_relationship ? p->scope : 0)},
                                     {"Parent.RelECClassId", pcf_class_id_value(ctx->imodel, p->parent_relationship)}),
                          ctx->diags);
}

/* Its guid is derived from the keys above it as they are now, or as they were. */
static pcf_status find(int64_t *out, pcf_context *ctx, const pcf_code *code, pcf_node_kind kind, const pcf_task *above)
{
    unsigned char bytes[PCF_GUID_SIZE];
    pcf_value guid = pcf_identity_guid(bytes, pcf_identity_of(above->former_seed + kind, &code->value));
    *out = 0;
    if (above->is_renamed)
        PCF_TRY(pcf_name_find_ours(out, ctx->imodel, &guid, code, ctx->diags));
    guid = pcf_identity_guid(bytes, pcf_identity_of(above->seed + kind, &code->value));
    return *out ? PCF_OK : pcf_name_find_element(out, ctx->imodel, &guid, code, ctx->diags);
}

static const char *kind_of(const pcf_node *node)
{
    return node->implied && node->kind == PCF_NODE_SUBJECT ? "connector" : pcf_node_kind_names[node->kind];
}

static pcf_status follow_rename(pcf_context *ctx, pcf_task *task, pcf_code code, const pcf_task *above)
{
    const pcf_node *node = task->node;
    const pcf_value now = code.value;
    const char *stored = NULL;
    int64_t old = 0;
    code.value = pcf_text(node->was);
    PCF_TRY(find(&old, ctx, &code, node->kind, above));
    if (!old)
        return PCF_OK;
    if (task->id && task->id != old)
        return pcf_rename_refuse(ctx, &node->was_place, kind_of(node), node->was, node->key);
    PCF_TRY(pcf_element_code(&stored, &ctx->row_memory, ctx->imodel, old, ctx->diags));
    if (pcf_same_name(node->was, node->key) && (!pcf_same_name(stored, node->key) || strcmp(stored, node->key) == 0))
        return PCF_OK;
    task->id = old;
    task->is_renamed = true;
    PCF_TRY(pcf_name_change(ctx->imodel, old, &code.value, &now, ctx->diags));
    return pcf_count_rename(ctx, (pcf_rename){kind_of(node), node->key, node->was, node->key}, old);
}

/* A rename is made even if the job does not need the element, so that the iModel never has a mixture of names. */
static pcf_status find_or_insert(pcf_context *ctx, pcf_task *task, const piece *p, const pcf_task *above)
{
    const pcf_node *node = task->node;
    pcf_code code = {.scope = p->scope, .value = pcf_text(node->key)};
    task->seed = pcf_identity_of(above->seed + node->kind, &code.value).low;
    PCF_TRY(pcf_code_make_valid(&code.value, ctx, false));
    PCF_TRY(pcf_code_spec_get(&code.spec, ctx->imodel, p->spec, ctx->diags));
    PCF_TRY(find(&task->id, ctx, &code, node->kind, above));
    if (node->was)
        PCF_TRY(follow_rename(ctx, task, code, above));
    const pcf_value former = pcf_text(task->is_renamed ? node->was : node->key);
    task->former_seed = pcf_identity_of(above->former_seed + node->kind, &former).low;
    if (above->is_renamed && task->id) {
        task->is_renamed = true;
        PCF_TRY(pcf_name_note(ctx->imodel, task->id, &code.value, ctx->diags));
    }
    if (!task->is_needed)
        return PCF_OK;
    if (!task->id)
        return insert(ctx, task, p, &code, above->seed + node->kind);
    int64_t class_id = 0;
    PCF_TRY(pcf_element_class_id(&class_id, ctx->imodel, task->id, ctx->diags));
    return expect_class(ctx, task, class_id, p->cls);
}

/* A subject of the file's own has its key, so only its note of the connector changes. */
static pcf_status follow_connector_rename(bool *out, pcf_context *ctx, const pcf_task *task,
                                          const pcf_connector *connector)
{
    const char *stored = NULL;
    if (connector->was && !task->node->implied)
        PCF_TRY(pcf_element_json_text(&stored, &ctx->row_memory, ctx->imodel, task->id, "$.Subject.Job.Connector",
                                      ctx->diags));
    *out = stored && pcf_same_name(stored, connector->was) && strcmp(stored, connector->name) != 0;
    if (!*out || pcf_result_has_rename(ctx->result, "connector", connector->name, connector->name))
        return PCF_OK;
    return pcf_count_rename(ctx, (pcf_rename){"connector", connector->name, stored, connector->name}, task->id);
}

static pcf_status build_subject(pcf_provenance *provenance, pcf_task *task, const pcf_connector *connector)
{
    pcf_context *ctx = provenance->ctx;
    const pcf_task *parent = task->node->subject ? pcf_task_of(provenance->tasks, task->node->subject) : NULL;
    const piece p = {.cls = pcf_imodel_class_named(ctx->imodel, "BisCore:Subject"),
                     .spec = "bis:Subject",
                     .model = PCF_ROOT_SUBJECT,
                     .scope = parent ? parent->id : PCF_ROOT_SUBJECT,
                     .parent_relationship = "BisCore:SubjectOwnsSubjects"};
    bool has_old_name = false;
    PCF_TRY(find_or_insert(ctx, task, &p, parent ? parent : &(pcf_task){0}));
    PCF_TRY(follow_connector_rename(&has_old_name, ctx, task, connector));
    if (!task->is_needed && !has_old_name)
        return PCF_OK;
    const char *patch = NULL;
    PCF_TRY(pcf_takeover_register(provenance, task));
    PCF_TRY(pcf_db_text(&patch, &ctx->row_memory, ctx->imodel, ctx->diags,
                        "SELECT json_object('Subject', json_object('Job', json_object('Properties', json_object("
                        "'ConnectorVersion', %Q, 'ConnectorType', 'pcf-connector'), 'Connector', %Q)))",
                        connector->version, connector->name));
    return pcf_element_patch_json(ctx->imodel, task->id, patch, ctx->diags);
}

static pcf_status build_model(pcf_context *ctx, pcf_task *task, const pcf_task *subject)
{
    const pcf_node *node = task->node;
    const pcf_ec_class *model_class = NULL;
    piece p = {.spec = "bis:InformationPartitionElement",
               .model = PCF_ROOT_SUBJECT,
               .scope = subject->id,
               .parent_relationship = "BisCore:SubjectOwnsPartitionElements",
               .is_labelled = true};
    PCF_TRY(pcf_plan_find_class(&p.cls, ctx, node->partition_class, &node->place));
    PCF_TRY(pcf_plan_find_class(&model_class, ctx, node->model_class, &node->place));
    PCF_TRY(find_or_insert(ctx, task, &p, subject));
    if (!task->is_needed)
        return PCF_OK;
    int64_t class_id = 0;
    PCF_TRY(pcf_model_class_id(&class_id, ctx->imodel, task->id, ctx->diags));
    return class_id ? expect_class(ctx, task, class_id, model_class)
                    : pcf_model_insert(ctx->imodel, model_class, task->id, PCF_ROOT_SUBJECT, ctx->diags);
}

static pcf_status build_loader(pcf_provenance *provenance, pcf_task *task, const pcf_task *model)
{
    pcf_context *ctx = provenance->ctx;
    const piece p = {.cls = pcf_imodel_class_named(ctx->imodel, "BisCore:RepositoryLink"),
                     .spec = "bis:LinkElement",
                     .model = model->id,
                     .scope = model->id,
                     .is_labelled = true};
    PCF_TRY(find_or_insert(ctx, task, &p, model));
    if (!task->is_needed && !task->is_renamed)
        return PCF_OK;
    pcf_source_aspect aspect = {task->id, model->id, PCF_LOADER_ASPECT_KIND, pcf_text(task->node->was), 0};
    int64_t id = 0;
    if (task->node->was)
        PCF_TRY(pcf_source_aspect_find(&id, &provenance->source_aspects, &aspect, ctx->diags));
    aspect.identifier = pcf_text(task->node->key);
    if (!id)
        PCF_TRY(pcf_source_aspect_find(&id, &provenance->source_aspects, &aspect, ctx->diags));
    return pcf_source_aspect_put(&id, &provenance->source_aspects, &aspect, ctx->diags);
}

pcf_status pcf_scaffold_build(int64_t *code_spec, pcf_provenance *provenance, const pcf_connector *connector)
{
    pcf_context *ctx = provenance->ctx;
    const pcf_tasks *tasks = provenance->tasks;
    PCF_TRY(pcf_code_spec_get(code_spec, ctx->imodel, "IREntityKey-PrimaryKeyValue", ctx->diags));
    for (size_t i = 0; i < tasks->count; i++) {
        pcf_task *task = &tasks->at[i];
        const pcf_node *node = task->node;
        if (node->kind == PCF_NODE_SUBJECT)
            PCF_TRY(build_subject(provenance, task, connector));
        else if (node->kind == PCF_NODE_MODEL)
            PCF_TRY(build_model(ctx, task, pcf_task_of(tasks, node->subject)));
        else if (node->kind == PCF_NODE_LOADER)
            PCF_TRY(build_loader(provenance, task, pcf_task_of(tasks, node->model)));
    }
    return PCF_OK;
}

/* Append the entities that the loader gave, each once, as the items of a JSON array. */
static void list_entities(pcf_buf *out, const pcf_feeds *feeds, const pcf_task *loader)
{
    pcf_namemap listed = {0};
    for (size_t i = 0; i < feeds->list.count; i++) {
        pcf_feed *feed = feeds->list.at[i];
        const char *entity = feed->task->node->dmo.entity;
        if (feed->loader != loader || pcf_namemap_get(&listed, entity))
            continue;
        out->failed |= !pcf_namemap_put(&listed, entity, feed);
        pcf_buf_puts(out, out->size ? "," : "");
        pcf_buf_json_text(out, entity, strlen(entity));
    }
    pcf_namemap_free(&listed);
}

static pcf_status describe_loader(pcf_context *ctx, const pcf_feeds *feeds, const pcf_task *loader)
{
    const char *format = pcf_source_format(loader->source);
    const char *patch = NULL;
    pcf_buf entities = {0};
    list_entities(&entities, feeds, loader);
    pcf_status status =
        entities.failed
            ? pcf_nomem(ctx->diags)
            : pcf_db_text(&patch, &ctx->row_memory, ctx->imodel, ctx->diags,
                          "SELECT json_object('nodeKey', %Q, 'format', %Q, 'entities', (SELECT json_group_array(value) "
                          "FROM (SELECT value FROM json_each('[' || %Q || ']') ORDER BY 1)))",
                          loader->node->key, format, pcf_buf_text(&entities));
    pcf_buf_free(&entities);
    PCF_TRY(status);
    PCF_TRY(pcf_element_patch_json(ctx->imodel, loader->id, patch, ctx->diags));
    const pcf_ec_class *link = pcf_imodel_class_named(ctx->imodel, "BisCore:RepositoryLink");
    if (!pcf_ec_find_property(link, "Format"))
        return PCF_OK;
    return pcf_row_update(ctx->imodel, link, loader->id, PCF_FIELDS({"Format", pcf_text(format)}), ctx->diags);
}

pcf_status pcf_scaffold_describe_loaders(pcf_context *ctx, const pcf_feeds *feeds)
{
    const pcf_tasks *tasks = feeds->tasks;
    char time[PCF_DATE_SIZE];
    pcf_date_format(time, pcf_imodel_now(ctx->imodel));
    const char *stamp = pcf_arena_printf(&ctx->arena, "{\"jobTime\":\"%sZ\"}", time);
    if (!stamp)
        return pcf_nomem(ctx->diags);
    for (size_t i = 0; i < tasks->count; i++)
        if (tasks->at[i].source)
            PCF_TRY(describe_loader(ctx, feeds, &tasks->at[i]));
    for (size_t i = 0; pcf_imodel_has_changed(ctx->imodel) && i < tasks->count; i++)
        if (tasks->at[i].source)
            PCF_TRY(pcf_element_patch_json(ctx->imodel, tasks->at[i].id, stamp, ctx->diags));
    return PCF_OK;
}

typedef struct idle_links {
    pcf_provenance *provenance;
    const char *loader;
    pcf_idset elements, source_aspects;
} idle_links;

static bool had_rows(const idle_links *links, int64_t subject)
{
    for (size_t i = 0; i < links->provenance->origins.count; i++) {
        const pcf_origin *origin = links->provenance->origins.at[i];
        if (origin->space->subject == subject && pcf_same_name(origin->loader, links->loader))
            return true;
    }
    return false;
}

static pcf_status note_if_idle(void *arg, sqlite3_stmt *row)
{
    idle_links *links = arg;
    pcf_context *ctx = links->provenance->ctx;
    int64_t subject = sqlite3_column_int64(row, PCF_LOADER_LINK_SUBJECT);
    bool has_rows = false;
    PCF_TRY(pcf_records_have_loader(&has_rows, ctx, subject, links->loader));
    if (has_rows || !had_rows(links, subject))
        return PCF_OK;
    bool noted = pcf_idset_add(&links->elements, sqlite3_column_int64(row, PCF_LOADER_LINK_ID)) &&
                 pcf_idset_add(&links->source_aspects, sqlite3_column_int64(row, PCF_LOADER_LINK_ASPECT));
    return noted ? PCF_OK : pcf_nomem(ctx->diags);
}

pcf_status pcf_scaffold_prune_loader(pcf_provenance *provenance, const char *loader)
{
    idle_links links = {.provenance = provenance, .loader = loader};
    pcf_status status = pcf_source_aspects_each_loader(&provenance->source_aspects, loader, note_if_idle, &links,
                                                       provenance->ctx->diags);
    if (status == PCF_OK)
        status = pcf_model_sources_unlink(provenance, &links.elements);
    if (status == PCF_OK)
        status = pcf_prune_unused(provenance, &links.elements, &links.source_aspects);
    pcf_idset_free(&links.elements);
    pcf_idset_free(&links.source_aspects);
    return status;
}
