/* A link's note is a file property with the link's id. */
#include "imodel/content/source_links.h"

#include "imodel/geometry/setting.h"
#include "imodel/rows.h"

#define NOTE "SourceLink"
#define IS_NOTE "Namespace = '" PCF_SCENE_NOTES "' AND Name = '" NOTE "'"

pcf_status pcf_source_link_put(pcf_imodel *imodel, int64_t partition, int64_t repository, pcf_diags *diags)
{
    const pcf_ec_class *cls = pcf_imodel_class_named(imodel, "BisCore:ElementHasLinks");
    int64_t id = 0;
    if (!cls)
        return PCF_OK;
    PCF_TRY(pcf_db_int(&id, imodel, diags,
                       "SELECT Id FROM " PCF_SOURCE_LINK_TABLE " WHERE SourceId = %lld AND +TargetId = %lld AND"
                       " +ECClassId IN (SELECT ClassId FROM ec_cache_ClassHierarchy WHERE BaseClassId = %lld)",
                       partition, repository, cls->item.id));
    if (id)
        return PCF_OK;
    id = pcf_imodel_new_instance_id(imodel);
    PCF_TRY(pcf_row_insert(
        imodel, cls, id,
        PCF_FIELDS({"SourceECInstanceId", pcf_int(partition)}, {"TargetECInstanceId", pcf_int(repository)}), diags));
    return pcf_scene_setting_put(imodel, (pcf_scene_setting){PCF_SCENE_NOTES, NOTE, id}, "{}", diags);
}

typedef struct listing {
    pcf_source_link_list *out;
    pcf_arena *arena;
    pcf_diags *diags;
} listing;

static pcf_status add_link(void *arg, sqlite3_stmt *row)
{
    const listing *list = arg;
    const pcf_source_link link = {sqlite3_column_int64(row, 0), sqlite3_column_int64(row, 1),
                                  sqlite3_column_int64(row, 2), sqlite3_column_int64(row, 3)};
    return PCF_PUSH(list->arena, *list->out, link) ? PCF_OK : pcf_nomem(list->diags);
}

pcf_status pcf_source_links_list(pcf_source_link_list *out, pcf_imodel *imodel, pcf_diags *diags)
{
    *out = (pcf_source_link_list){0};
    return pcf_db_each(imodel, add_link, &(listing){out, pcf_imodel_arena(imodel), diags}, diags,
                       "SELECT Id, ECClassId, SourceId, TargetId FROM " PCF_SOURCE_LINK_TABLE
                       " WHERE Id IN (SELECT Id FROM be_Prop WHERE " IS_NOTE ")");
}

pcf_status pcf_source_links_tidy(pcf_imodel *imodel, pcf_diags *diags)
{
    return pcf_db_exec(imodel, diags,
                       "DELETE FROM be_Prop WHERE " IS_NOTE " AND NOT EXISTS (SELECT 1 FROM " PCF_SOURCE_LINK_TABLE
                       " link WHERE link.Id = be_Prop.Id)");
}
