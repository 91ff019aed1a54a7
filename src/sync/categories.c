/* A fallback category is known to be ours by its FederationGuid, which is derived from its name. */
#include "sync/categories.h"

#include "imodel/rows.h"
#include "sync/aftermath.h"
#include "sync/codes.h"
#include "sync/mapping.h"
#include "sync/scaffold.h"

enum { SPATIAL_SEED = 3, DRAWING_SEED = 2 };

pcf_status pcf_category_add_default(pcf_job *job, int64_t category, int64_t model, const pcf_value *code)
{
    const pcf_ec_class *owns = pcf_imodel_class_named(job->imodel, "BisCore:CategoryOwnsSubCategories");
    return pcf_row_insert(job->imodel, job->bis.sub_category, pcf_imodel_new_element_id(job->imodel),
                          PCF_FIELDS({"Model.Id", pcf_int(model)}, {"CodeSpec.Id", pcf_int(job->bis.sub_category_spec)},
                                     {"CodeScope.Id", pcf_int(category)}, {"CodeValue", *code},
                                     {"Parent.Id", pcf_int(category)},
                                     {"Parent.RelECClassId", pcf_id(owns ? owns->item.id : 0)},
                                     {"IsPrivate", pcf_int(0)}, {"Properties", pcf_text(PCF_WHITE_LOOK)}),
                          job->diags);
}

pcf_status pcf_category_rename_default(pcf_job *job, int64_t category, const pcf_value *code)
{
    return pcf_job_run(job,
                       "UPDATE OR IGNORE bis_Element SET CodeValue = ?2 WHERE Id = ?1 + 1 AND ParentId = ?1 "
                       "AND CodeValue IS NOT ?2 COLLATE BINARY",
                       PCF_VALUES(pcf_int(category), *code));
}

pcf_status pcf_category_paint(bool *changed, pcf_job *job, int64_t sub_category, int64_t category, uint32_t color)
{
    const pcf_class_map *map = NULL;
    PCF_TRY(pcf_class_map_get(&map, job->imodel, job->bis.sub_category, job->diags));
    const pcf_property_column *leaf = pcf_class_map_column(map, "Properties");
    const char *look = NULL;
    if (leaf)
        PCF_TRY(
            pcf_db_text(&look, &job->row_memory, job->imodel, job->diags,
                        "SELECT json_set(look, '$.color', %u) FROM (SELECT iif(json_valid(\"%w\"), \"%w\", '{}') look "
                        "FROM \"%w\" WHERE rowid = %lld) WHERE json_extract(look, '$.color') IS NOT %u",
                        color, leaf->column, leaf->column, leaf->table->name, sub_category, color));
    if (!look)
        return PCF_OK;
    *changed = true;
    pcf_aftermath_note(job, &job->aftermath->recoloured, category);
    return pcf_row_update(job->imodel, job->bis.sub_category, sub_category, PCF_FIELDS({"Properties", pcf_text(look)}),
                          job->diags);
}

static pcf_value guid_of(unsigned char out[PCF_GUID_SIZE], pcf_job *job, const pcf_ec_class *cls, const pcf_value *name)
{
    uint64_t seed = pcf_ec_is_named(cls, "BisCore:SpatialCategory") ? SPATIAL_SEED : DRAWING_SEED;
    pcf_identity_guid(out, pcf_identity_of(seed, name, &job->hashed));
    return pcf_bytes(PCF_BLOB, out, PCF_GUID_SIZE);
}

static pcf_status find_or_add(int64_t *out, pcf_job *job, const pcf_task *task)
{
    bool is_3d = pcf_ec_is_named(task->plan->cls, "BisCore:GeometricElement3d");
    const pcf_ec_class *cls =
        pcf_imodel_class_named(job->imodel, is_3d ? "BisCore:SpatialCategory" : "BisCore:DrawingCategory");
    unsigned char guid_bytes[PCF_GUID_SIZE];
    pcf_value name = pcf_text(task->node->dmo.entity);
    int64_t spec = 0;
    PCF_TRY(pcf_code_mend(&name, job, true));
    PCF_TRY(pcf_scaffold_code_spec(&spec, job, is_3d ? "bis:SpatialCategory" : "bis:DrawingCategory"));
    const pcf_value guid = guid_of(guid_bytes, job, cls, &name);
    PCF_TRY(pcf_scaffold_find(out, job, &guid, spec, PCF_DICTIONARY, &name));
    if (*out)
        return PCF_OK;
    *out = pcf_imodel_new_element_id(job->imodel);
    pcf_aftermath_note(job, &job->aftermath->changed_models, PCF_DICTIONARY);
    PCF_TRY(pcf_row_insert(job->imodel, cls, *out,
                           PCF_FIELDS({"Model.Id", pcf_int(PCF_DICTIONARY)}, {"CodeSpec.Id", pcf_int(spec)},
                                      {"CodeScope.Id", pcf_int(PCF_DICTIONARY)}, {"CodeValue", name},
                                      {"FederationGuid", guid}, {"IsPrivate", pcf_int(0)}, {"Rank", pcf_int(0)}),
                           job->diags));
    return pcf_category_add_default(job, *out, PCF_DICTIONARY, &name);
}

pcf_status pcf_category_fallback(int64_t *out, pcf_job *job, pcf_task *task)
{
    if (!task->plan->default_category)
        PCF_TRY(find_or_add(&task->plan->default_category, job, task));
    *out = task->plan->default_category;
    return PCF_OK;
}

typedef struct listing {
    pcf_idset *out;
    pcf_job *job;
} listing;

static pcf_status note_if_ours(void *arg, sqlite3_stmt *row)
{
    listing *list = arg;
    pcf_job *job = list->job;
    unsigned char expected[PCF_GUID_SIZE];
    const pcf_value name = pcf_db_column(row, 2);
    const pcf_value guid = pcf_db_column(row, 3);
    if (name.type != PCF_TEXT || guid.type != PCF_BLOB || guid.size != PCF_GUID_SIZE)
        return PCF_OK;
    guid_of(expected, job, pcf_imodel_class(job->imodel, sqlite3_column_int64(row, 1)), &name);
    if (memcmp(expected, guid.bytes, sizeof expected) != 0 || pcf_idset_add(list->out, sqlite3_column_int64(row, 0)))
        return PCF_OK;
    return pcf_nomem(job->diags);
}

pcf_status pcf_category_list_unused(pcf_idset *out, pcf_job *job)
{
    return pcf_db_each(job->imodel, note_if_ours, &(listing){out, job}, job->diags,
                       "SELECT Id, ECClassId, CodeValue, FederationGuid FROM bis_Element e WHERE ModelId = %d"
                       " AND NOT EXISTS (SELECT 1 FROM bis_GeometricElement3d WHERE CategoryId = e.Id)"
                       " AND NOT EXISTS (SELECT 1 FROM bis_GeometricElement2d WHERE CategoryId = e.Id)",
                       PCF_DICTIONARY);
}
