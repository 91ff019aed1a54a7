/* The steps from a path to an iModel that is ready for rows. */
#include "sync/prepare.h"

#include "imodel/geometry/scene.h"
#include "sync/groups.h"
#include "sync/ledger.h"
#include "sync/mapping.h"
#include "sync/scaffold.h"
#include "sync/tags.h"

static pcf_status import_dynamic_schema(pcf_job *job)
{
    pcf_ec_set *copy = NULL;
    const pcf_ec_schema *grown = NULL;
    pcf_status status = pcf_imodel_read_schemas(&copy, job->imodel, job->diags);
    if (status == PCF_OK)
        status = pcf_connector_declare(&grown, job->connector, copy, job->diags);
    if (status == PCF_OK && grown)
        status = pcf_imodel_import(job->imodel, &grown, 1, &job->result->schema_changes, job->diags);
    pcf_ec_set_free(copy);
    return status;
}

static pcf_status import_schemas(pcf_job *job)
{
    const pcf_connector *connector = job->connector;
    PCF_TRY(pcf_imodel_import(job->imodel, connector->imports.at, connector->imports.count,
                              &job->result->schema_changes, job->diags));
    if (connector->dynamic)
        PCF_TRY(import_dynamic_schema(job));
    return pcf_job_learn_classes(job);
}

static pcf_status bind_mappings(pcf_job *job)
{
    pcf_status outcome = PCF_OK;
    for (size_t i = 0; i < job->task_count; i++) {
        pcf_status status = pcf_node_has_dmo(job->tasks[i].node) ? pcf_mapping_bind(job, &job->tasks[i]) : PCF_OK;
        if (status != PCF_OK && status != PCF_ERR_CONFIG)
            return status;
        outcome = status == PCF_OK ? outcome : status;
    }
    return outcome;
}

/* The elements of a node that does not run can still be referred to. */
static pcf_status load_provenance(pcf_job *job)
{
    int64_t cache = 0;
    PCF_TRY(pcf_groups_load(job));
    PCF_TRY(pcf_db_shrink_cache(&cache, job->imodel, job->diags));
    for (size_t i = 0; i < job->origins.count; i++) {
        const pcf_group *group = job->origins.at[i]->group;
        if (group->tasks.count > 0 && (group->kind == PCF_KIND_ELEMENT || group->tasks.at[0]->active))
            PCF_TRY(pcf_ledger_load(job, job->origins.at[i]));
    }
    return pcf_db_restore_cache(job->imodel, cache, job->diags);
}

pcf_status pcf_job_prepare(pcf_job *job, const char *path)
{
    const pcf_connector *connector = job->connector;
    PCF_TRY(pcf_job_open(job, path, true));
    PCF_TRY(import_schemas(job));
    PCF_TRY(pcf_tags_prepare(job));
    PCF_TRY(pcf_scaffold_build(job));
    if (connector->location.given)
        PCF_TRY(pcf_scene_locate(
            job->imodel,
            &(pcf_geolocation){connector->location.latitude, connector->location.longitude, connector->location.height},
            job->diags));
    PCF_TRY(bind_mappings(job));
    return load_provenance(job);
}
