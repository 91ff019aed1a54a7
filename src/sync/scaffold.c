/* Each is found by its derived FederationGuid, so that people may rename it, or else by the code that PCF gives it. */
#include "sync/scaffold.h"

#include "base/date.h"
#include "imodel/rows.h"
#include "sync/aftermath.h"
#include "sync/codes.h"
#include "sync/mapping.h"
#include "sync/tags.h"

/* One element of the scaffold. */
typedef struct piece {
    const pcf_ec_class *cls;
    const char *spec;
    int64_t model, scope;
    const char *parent_relationship; /**< NULL if its scope is not also its parent. */
    bool is_labelled;
} piece;

pcf_status pcf_scaffold_code_spec(int64_t *out, pcf_job *job, const char *name)
{
    PCF_TRY(pcf_job_lookup(out, 1, job, "SELECT Id FROM bis_CodeSpec WHERE Name = ?", PCF_VALUES(pcf_text(name))));
    if (*out)
        return PCF_OK;
    PCF_TRY(pcf_job_run(job,
                        "INSERT INTO bis_CodeSpec(Name, JsonProperties) VALUES (?, '{\"scopeSpec\":{\"type\":2}}')",
                        PCF_VALUES(pcf_text(name))));
    *out = sqlite3_last_insert_rowid(pcf_imodel_db(job->imodel));
    return PCF_OK;
}

pcf_status pcf_scaffold_find(int64_t *out, pcf_job *job, const pcf_value *guid, int64_t spec, int64_t scope,
                             const pcf_value *code)
{
    PCF_TRY(pcf_job_lookup(out, 1, job, "SELECT Id FROM bis_Element WHERE FederationGuid = ?", guid, 1));
    if (*out || pcf_imodel_is_new(job->imodel))
        return PCF_OK;
    return pcf_job_lookup(out, 1, job,
                          "SELECT Id FROM bis_Element WHERE CodeSpecId = ? AND CodeScopeId = ? AND CodeValue = ?",
                          PCF_VALUES(pcf_int(spec), pcf_int(scope), *code));
}

pcf_status pcf_scaffold_key(const char **out, pcf_job *job, int64_t element)
{
    return pcf_db_text(out, &job->arena, job->imodel, job->diags,
                       "SELECT coalesce((SELECT CodeValue FROM bis_Element WHERE Id = %lld), '')", element);
}

static pcf_value class_id(const pcf_job *job, const char *name)
{
    const pcf_ec_class *cls = name ? pcf_imodel_class_named(job->imodel, name) : NULL;
    return pcf_id(cls ? cls->item.id : 0);
}

pcf_status pcf_scaffold_add_model(pcf_job *job, const pcf_ec_class *cls, int64_t id, int64_t parent_model)
{
    pcf_field fields[7] = {{"ModeledElement.Id", pcf_int(id)},
                           {"ModeledElement.RelECClassId", class_id(job, "BisCore:ModelModelsElement")},
                           {"ParentModel.Id", pcf_int(parent_model)},
                           {"IsPrivate", pcf_int(0)},
                           {"IsTemplate", pcf_int(0)}};
    size_t count = 5;
    if (pcf_ec_find_property(cls, "IsPlanProjection")) {
        fields[count++] = (pcf_field){"IsNotSpatiallyLocated", pcf_int(0)};
        fields[count++] = (pcf_field){"IsPlanProjection", pcf_int(0)};
    }
    return pcf_row_insert(job->imodel, cls, id, fields, count, job->diags);
}

static pcf_status expect_class(pcf_job *job, const pcf_task *task, const char *table, const pcf_ec_class *expected)
{
    int64_t id = 0;
    PCF_TRY(pcf_db_int(&id, job->imodel, job->diags, "SELECT ECClassId FROM %s WHERE Id = %lld", table, task->id));
    const pcf_ec_class *found = pcf_imodel_class(job->imodel, id);
    if (pcf_ec_is(found, expected))
        return PCF_OK;
    pcf_error(job->diags, PCF_DIAG_NODE_CLASS_CHANGED, &task->node->place,
              "'%s' needs a %s:%s, but the iModel has a %s of that name", task->node->key, PCF_EC_NAME(expected),
              found ? found->item.name : "different thing");
    pcf_hint(job->diags, "keep the class that it has, or give the node a new key");
    return PCF_ERR_CONFIG;
}

static pcf_status find_or_insert(pcf_job *job, pcf_task *task, const piece *p, uint64_t seed_above)
{
    const pcf_value key = pcf_text(task->node->key);
    pcf_identity identity = pcf_identity_of(seed_above + task->node->kind, &key, &job->hashed);
    unsigned char guid_bytes[PCF_GUID_SIZE];
    pcf_identity_guid(guid_bytes, identity);
    task->seed = identity.low;

    const pcf_value guid = pcf_bytes(PCF_BLOB, guid_bytes, sizeof guid_bytes);
    pcf_value code = key;
    int64_t spec = 0;
    PCF_TRY(pcf_code_mend(&code, job, false));
    PCF_TRY(pcf_scaffold_code_spec(&spec, job, p->spec));
    PCF_TRY(pcf_scaffold_find(&task->id, job, &guid, spec, p->scope, &code));
    if (task->id || !task->is_needed)
        return task->id && task->is_needed ? expect_class(job, task, "bis_Element", p->cls) : PCF_OK;

    task->id = pcf_imodel_new_element_id(job->imodel);
    pcf_aftermath_note(job, &job->aftermath->changed_models, p->model);
    return pcf_row_insert(job->imodel, p->cls, task->id,
                          PCF_FIELDS({"Model.Id", pcf_int(p->model)}, {"CodeSpec.Id", pcf_int(spec)},
                                     {"CodeScope.Id", pcf_int(p->scope)}, {"CodeValue", code},
                                     {"UserLabel", p->is_labelled ? key : pcf_null()}, {"FederationGuid", guid},
                                     {"Parent.Id", pcf_id(p->parent_relationship ? p->scope : 0)},
                                     {"Parent.RelECClassId", class_id(job, p->parent_relationship)}),
                          job->diags);
}

/* Merge `patch`, which is freed, into an element's JsonProperties. */
static pcf_status patch_json(pcf_job *job, int64_t element, char *patch)
{
    pcf_status status =
        !patch ? pcf_nomem(job->diags)
               : pcf_db_exec(job->imodel, job->diags,
                             "WITH old(json) AS (SELECT iif(json_valid(JsonProperties), json(JsonProperties), '{}') "
                             "FROM bis_Element WHERE Id = %lld), new(json) AS (SELECT json_patch(json, %s) FROM old) "
                             "UPDATE bis_Element SET JsonProperties = (SELECT json FROM new), LastMod = %!.17g "
                             "WHERE Id = %lld AND (SELECT json FROM new) <> (SELECT json FROM old)",
                             element, patch, pcf_date_to_julian(pcf_imodel_now(job->imodel)), element);
    sqlite3_free(patch);
    return status;
}

/* A subject that PCF synced is taken over the first time that we meet it. */
static pcf_status register_subject(pcf_job *job, pcf_task *task)
{
    PCF_TRY(
        pcf_job_run(job,
                    "INSERT OR IGNORE INTO pcf_subject SELECT Id, iif(JsonProperties LIKE '%pcf-connector%', ?2, 0) "
                    "FROM bis_Element WHERE Id = ?1",
                    PCF_VALUES(pcf_int(task->id), pcf_int(job->last_instance_before))));
    return pcf_job_lookup(&task->adopted_up_to, 1, job, "SELECT adopted_up_to FROM pcf_subject WHERE id = ?",
                          PCF_VALUES(pcf_int(task->id)));
}

static pcf_status build_subject(pcf_job *job, pcf_task *task, const pcf_task *parent)
{
    piece p = {.cls = pcf_imodel_class_named(job->imodel, "BisCore:Subject"),
               .spec = "bis:Subject",
               .model = PCF_ROOT_SUBJECT,
               .scope = parent ? parent->id : PCF_ROOT_SUBJECT,
               .parent_relationship = "BisCore:SubjectOwnsSubjects"};
    PCF_TRY(find_or_insert(job, task, &p, parent ? parent->seed : 0));
    if (!task->is_needed)
        return PCF_OK;
    PCF_TRY(register_subject(job, task));
    return patch_json(job, task->id,
                      sqlite3_mprintf("json_object('Subject', json_object('Job', json_object('Properties', json_object("
                                      "'ConnectorVersion', %Q, 'ConnectorType', 'pcf-connector'), 'Connector', %Q)))",
                                      job->connector->version, job->connector->name));
}

static pcf_status build_model(pcf_job *job, pcf_task *task, const pcf_task *subject)
{
    const pcf_node *node = task->node;
    piece p = {.spec = "bis:InformationPartitionElement",
               .model = PCF_ROOT_SUBJECT,
               .scope = subject->id,
               .parent_relationship = "BisCore:SubjectOwnsPartitionElements",
               .is_labelled = true};
    PCF_TRY(pcf_mapping_class(&p.cls, job, node->partition_class, &node->place));
    PCF_TRY(pcf_mapping_class(&task->model_class, job, node->model_class, &node->place));
    PCF_TRY(find_or_insert(job, task, &p, subject->seed));
    int64_t has_model = 0;
    PCF_TRY(pcf_job_lookup(&has_model, 1, job, "SELECT 1 FROM bis_Model WHERE Id = ?", PCF_VALUES(pcf_int(task->id))));
    if (!task->is_needed)
        return PCF_OK;
    return has_model ? expect_class(job, task, "bis_Model", task->model_class)
                     : pcf_scaffold_add_model(job, task->model_class, task->id, PCF_ROOT_SUBJECT);
}

static pcf_status build_loader(pcf_job *job, pcf_task *task, const pcf_task *model)
{
    piece p = {.cls = pcf_imodel_class_named(job->imodel, "BisCore:RepositoryLink"),
               .spec = "bis:LinkElement",
               .model = model->id,
               .scope = model->id,
               .is_labelled = true};
    PCF_TRY(find_or_insert(job, task, &p, model->seed));
    if (!task->is_needed)
        return PCF_OK;
    const pcf_tag tag = {task->id, model->id, PCF_LOADER_TAG_KIND, pcf_text(task->node->key), 0};
    int64_t tag_id = 0;
    PCF_TRY(pcf_tag_find(&tag_id, job, &tag));
    return pcf_tag_put(&tag_id, job, &tag);
}

pcf_status pcf_scaffold_build(pcf_job *job)
{
    PCF_TRY(pcf_scaffold_code_spec(&job->bis.key_spec, job, "IREntityKey-PrimaryKeyValue"));
    PCF_TRY(pcf_scaffold_code_spec(&job->bis.sub_category_spec, job, "bis:SubCategory"));
    for (size_t i = 0; i < job->task_count; i++) {
        pcf_task *task = &job->tasks[i];
        const pcf_node *node = task->node;
        if (node->kind == PCF_NODE_SUBJECT)
            PCF_TRY(build_subject(job, task, node->subject ? pcf_task_of(job, node->subject) : NULL));
        else if (node->kind == PCF_NODE_MODEL)
            PCF_TRY(build_model(job, task, pcf_task_of(job, node->subject)));
        else if (node->kind == PCF_NODE_LOADER)
            PCF_TRY(build_loader(job, task, pcf_task_of(job, node->model)));
    }
    return PCF_OK;
}

static pcf_status describe_loader(pcf_job *job, const pcf_task *loader)
{
    pcf_buf entities = {0};
    pcf_namemap listed = {0};
    for (size_t i = 0; i < job->feeds.count; i++) {
        pcf_feed *feed = job->feeds.at[i];
        const char *entity = feed->task->node->dmo.entity;
        if (feed->loader != loader || pcf_namemap_get(&listed, entity))
            continue;
        entities.failed |= !pcf_namemap_put(&listed, entity, feed);
        pcf_buf_puts(&entities, entities.size ? "," : "");
        pcf_buf_json_text(&entities, entity, strlen(entity));
    }
    const char *format = pcf_source_format(loader->source);
    char *patch =
        entities.failed
            ? NULL
            : sqlite3_mprintf("json_object('nodeKey', %Q, 'format', %Q, 'entities', (SELECT json_group_array(value) "
                              "FROM (SELECT value FROM json_each('[' || %Q || ']') ORDER BY 1)))",
                              loader->node->key, format, pcf_buf_text(&entities));
    pcf_buf_free(&entities);
    pcf_namemap_free(&listed);
    PCF_TRY(patch_json(job, loader->id, patch));
    const pcf_ec_class *link = pcf_imodel_class_named(job->imodel, "BisCore:RepositoryLink");
    if (!pcf_ec_find_property(link, "Format"))
        return PCF_OK;
    return pcf_row_update(job->imodel, link, loader->id, PCF_FIELDS({"Format", pcf_text(format)}), job->diags);
}

pcf_status pcf_scaffold_describe_loaders(pcf_job *job)
{
    char time[PCF_DATE_SIZE];
    pcf_date_format(time, pcf_imodel_now(job->imodel));
    for (size_t i = 0; i < job->task_count; i++)
        if (job->tasks[i].source)
            PCF_TRY(describe_loader(job, &job->tasks[i]));
    for (size_t i = 0; pcf_job_has_changed(job) && i < job->task_count; i++)
        if (job->tasks[i].source)
            PCF_TRY(patch_json(job, job->tasks[i].id, sqlite3_mprintf("json_object('jobTime', '%qZ')", time)));
    return PCF_OK;
}
