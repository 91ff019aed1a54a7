#include "imodel/bulk_indexes.h"

#include "imodel/db.h"
#include "imodel/geometry/scene.h"
#include "imodel/state.h"

enum { SORTED_RUN_KIB = 1024 };

#define SPATIAL_TRIGGER "dgn_rtree_ins"

/* The order in which indexes are built again. */
enum { ON_IDS_OF_ELEMENTS, ON_OTHER_IDS, ON_TEXTS };

typedef struct listing {
    pcf_imodel *imodel;
    pcf_buf drops;
    pcf_diags *diags;
} listing;

static pcf_status note_definition(void *arg, sqlite3_stmt *row)
{
    enum { IS_TRIGGER, NAME, SQL, TURN };
    listing *list = arg;
    pcf_bulk *bulk = &list->imodel->bulk;
    const char *name = pcf_db_column_text(row, NAME);
    const char *sql = pcf_db_column_text(row, SQL);
    const char *definition = name && sql ? pcf_arena_strdup(&list->imodel->arena, sql) : NULL;
    if (!definition || !PCF_PUSH(&list->imodel->arena, bulk->definitions, definition))
        return pcf_nomem(list->diags);
    bool is_trigger = sqlite3_column_int(row, IS_TRIGGER);
    bulk->fills_spatial_index |= is_trigger;
    bulk->element_definitions += sqlite3_column_int(row, TURN) <= ON_IDS_OF_ELEMENTS;
    bulk->id_definitions += sqlite3_column_int(row, TURN) <= ON_OTHER_IDS;
    pcf_buf_puts(&list->drops, is_trigger ? "DROP TRIGGER " : "DROP INDEX ");
    pcf_buf_sql_name(&list->drops, name);
    pcf_buf_putc(&list->drops, ';');
    return list->drops.failed ? pcf_nomem(list->diags) : PCF_OK;
}

pcf_status pcf_indexes_drop(pcf_imodel *imodel, pcf_diags *diags)
{
    listing list = {.imodel = imodel, .diags = diags};
    pcf_status status = pcf_db_each(
        imodel, note_definition, &list, diags,
        "SELECT type = 'trigger', name, sql, CASE WHEN name IN ('ix_bis_Element_FederationGuid', 'ix_bis_Element_Code',"
        " 'ix_bis_Element_UserLabel', 'ix_bis_ExternalSourceAspect_Source', 'ix_bis_ExternalSourceAspect_Identifier')"
        " THEN %d WHEN type = 'index' AND tbl_name IN ('bis_Element', 'bis_GeometricElement3d') THEN %d ELSE %d END"
        " FROM sqlite_master WHERE type = 'trigger' AND name = '" SPATIAL_TRIGGER
        "' OR type = 'index' AND sql IS NOT NULL AND tbl_name IN ('bis_Element', 'bis_GeometricElement3d',"
        " 'bis_ElementMultiAspect', 'bis_ElementUniqueAspect', 'bis_ElementRefersToElements') ORDER BY 4, rowid",
        ON_TEXTS, ON_IDS_OF_ELEMENTS, ON_OTHER_IDS);
    if (status == PCF_OK)
        status = pcf_db_exec(imodel, diags, "%s", pcf_buf_text(&list.drops));
    pcf_buf_free(&list.drops);
    return status;
}

pcf_status pcf_indexes_shrink_cache(pcf_imodel *imodel, pcf_diags *diags)
{
    return imodel->bulk.usual_cache ? PCF_OK : pcf_db_shrink_cache(&imodel->bulk.usual_cache, imodel, diags);
}

bool pcf_indexes_restore_next(pcf_imodel *imodel)
{
    pcf_bulk *bulk = &imodel->bulk;
    return sqlite3_exec(pcf_imodel_db(imodel), bulk->definitions.at[bulk->restored++], NULL, NULL, NULL) == SQLITE_OK;
}

static pcf_status restore_up_to(pcf_imodel *imodel, size_t count, pcf_diags *diags)
{
    while (imodel->bulk.restored < count)
        if (!pcf_indexes_restore_next(imodel))
            return pcf_db_failed(imodel, diags);
    return PCF_OK;
}

pcf_status pcf_indexes_restore_ids(pcf_imodel *imodel, pcf_diags *diags)
{
    pcf_bulk *bulk = &imodel->bulk;
    PCF_TRY(restore_up_to(imodel, bulk->id_definitions, diags));
    if (!bulk->fills_spatial_index)
        return PCF_OK;
    int64_t before = pcf_db_changes(imodel);
    bulk->fills_spatial_index = false;
    PCF_TRY(pcf_spatial_index_from(imodel, bulk->last_old_element + 1, diags));
    bulk->late_changes += pcf_db_changes(imodel) - before;
    return PCF_OK;
}

/* Comparing texts is slow enough to be shared with SQLite's own thread, which takes the runs that outgrow the cache. */
pcf_status pcf_indexes_restore_rest(pcf_imodel *imodel, pcf_diags *diags)
{
    PCF_TRY(pcf_indexes_shrink_cache(imodel, diags));
    PCF_TRY(pcf_db_exec(imodel, diags, "PRAGMA threads = 1; PRAGMA cache_size = -%d", SORTED_RUN_KIB));
    while (imodel->bulk.restored < imodel->bulk.definitions.count) {
        PCF_TRY(restore_up_to(imodel, imodel->bulk.restored + 1, diags));
        pcf_new_file_start_saving(&imodel->connection.draft);
    }
    PCF_TRY(pcf_db_exec(imodel, diags, "PRAGMA threads = 0"));
    return pcf_db_restore_cache(imodel, imodel->bulk.usual_cache, diags);
}
