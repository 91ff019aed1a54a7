/* Dropping and rebuilding the indexes of the tables that a sync fills. */
#include "imodel/bulk.h"

#include "imodel/db.h"

typedef struct listing {
    pcf_bulk *bulk;
    pcf_arena *arena;
    pcf_buf drops;
    pcf_diags *diags;
} listing;

static pcf_status note_index(void *arg, sqlite3_stmt *row)
{
    listing *list = arg;
    pcf_buf_puts(&list->drops, "DROP INDEX ");
    pcf_buf_sql_name(&list->drops, pcf_db_column_text(row, 0));
    pcf_buf_putc(&list->drops, ';');
    const char *definition = pcf_arena_strdup(list->arena, pcf_db_column_text(row, 1));
    bool kept = definition && PCF_PUSH(list->arena, list->bulk->definitions, definition);
    return kept && !list->drops.failed ? PCF_OK : pcf_nomem(list->diags);
}

pcf_status pcf_bulk_begin(pcf_bulk *bulk, pcf_imodel *imodel, size_t expected, pcf_diags *diags)
{
    if (!pcf_hash_set_reserve(&bulk->seen, expected))
        return pcf_nomem(diags);
    listing list = {.bulk = bulk, .arena = pcf_imodel_arena(imodel), .diags = diags};
    pcf_status status = pcf_db_each(imodel, note_index, &list, diags,
                                    "SELECT name, sql FROM sqlite_master WHERE type = 'index' AND sql IS NOT NULL AND "
                                    "tbl_name IN ('bis_Element', 'bis_GeometricElement3d', 'bis_ElementMultiAspect',"
                                    " 'bis_ElementUniqueAspect', 'bis_ElementRefersToElements')");
    if (status == PCF_OK)
        status = pcf_db_exec(imodel, diags, "%s", pcf_buf_text(&list.drops));
    pcf_buf_free(&list.drops);
    bulk->active = true;
    return status;
}

pcf_status pcf_bulk_is_surely_new(bool *out, pcf_bulk *bulk, pcf_imodel *imodel, uint64_t hash, pcf_diags *diags)
{
    *out = bulk->active && pcf_hash_set_add(&bulk->seen, hash);
    return *out ? PCF_OK : pcf_bulk_end(bulk, imodel, diags);
}

pcf_status pcf_bulk_end(pcf_bulk *bulk, pcf_imodel *imodel, pcf_diags *diags)
{
    if (!bulk->active)
        return PCF_OK;
    bulk->active = false;
    pcf_bulk_free(bulk);
    for (size_t i = 0; i < bulk->definitions.count; i++)
        PCF_TRY(pcf_db_exec(imodel, diags, "%s", bulk->definitions.at[i]));
    return PCF_OK;
}

void pcf_bulk_free(pcf_bulk *bulk)
{
    pcf_hash_set_free(&bulk->seen);
}
