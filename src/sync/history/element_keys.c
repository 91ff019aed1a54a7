#include "sync/history/element_keys.h"

#include "imodel/bulk.h"

/* Searching for one key takes as long as reading that many in a row. */
enum { KEYS_FOR_A_SEARCH = 12, LEAST_SEARCHES = 64 };

static bool holds_elements(const pcf_origin *origin)
{
    return origin->id && origin->space->kind == PCF_KIND_ELEMENT;
}

pcf_status pcf_element_keys_find(pcf_row_record *out, pcf_element_keys *keys, int64_t element)
{
    pcf_provenance *provenance = keys->provenance;
    pcf_row_records records = {0};
    if (keys->last_found)
        PCF_TRY(pcf_records_of(&records, provenance->ctx, keys->last_found, element));
    for (size_t i = 0; records.count == 0 && i < provenance->origins.count; i++) {
        pcf_origin *origin = provenance->origins.at[i];
        if (origin != keys->last_found && holds_elements(origin))
            PCF_TRY(pcf_records_of(&records, provenance->ctx, origin, element));
    }
    *out = records.count ? records.at[0] : (pcf_row_record){0};
    keys->last_found = out->origin ? out->origin : keys->last_found;
    return PCF_OK;
}

static pcf_status keep_key(void *arg, sqlite3_stmt *row)
{
    pcf_element_keys *keys = arg;
    int64_t element = sqlite3_column_int64(row, 0);
    const pcf_value key = pcf_db_column(row, 1);
    bool is_kept = !element || !pcf_has_bytes(&key) || pcf_objectmap_get(&keys->all, element) ||
                   pcf_objectmap_put(&keys->all, element, pcf_arena_copy(&keys->arena, key.bytes, key.size));
    return is_kept ? PCF_OK : pcf_nomem(keys->provenance->ctx->diags);
}

static pcf_status read_all(pcf_element_keys *keys)
{
    const pcf_provenance *provenance = keys->provenance;
    for (size_t i = 0; i < provenance->origins.count; i++)
        if (holds_elements(provenance->origins.at[i]))
            PCF_TRY(pcf_records_each(provenance->ctx, provenance->origins.at[i], keep_key, keys));
    keys->has_all = true;
    return PCF_OK;
}

/* During a bulk load each search would wait for the worker. */
static bool is_worth_reading_all(pcf_element_keys *keys)
{
    const pcf_imodel *imodel = keys->provenance->ctx->imodel;
    return pcf_bulk_is_active(imodel) ||
           ++keys->searches > LEAST_SEARCHES + pcf_imodel_last_element_id(imodel) / KEYS_FOR_A_SEARCH;
}

pcf_status pcf_element_keys_print(pcf_buf *out, pcf_element_keys *keys, int64_t element)
{
    if (!keys->has_all && is_worth_reading_all(keys))
        PCF_TRY(read_all(keys));
    if (keys->has_all) {
        const char *key = pcf_objectmap_get(&keys->all, element);
        pcf_buf_puts(out, key ? key : "");
        return PCF_OK;
    }
    pcf_row_record record;
    PCF_TRY(pcf_element_keys_find(&record, keys, element));
    pcf_buf_add(out, record.key.bytes, record.key.size);
    return PCF_OK;
}

void pcf_element_keys_free(pcf_element_keys *keys)
{
    pcf_objectmap_free(&keys->all);
    pcf_arena_free(&keys->arena);
}
