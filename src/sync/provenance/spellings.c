/* Nothing is read until a key is met that has no entry, in a key space that may hold other spellings. */
#include "sync/provenance/spellings.h"

#include "source/values/spelling.h"
#include "sync/provenance/records.h"
#include "sync/provenance/tables.h"

pcf_status pcf_spellings_read(pcf_provenance *provenance)
{
    pcf_context *ctx = provenance->ctx;
    for (size_t i = 0; i < provenance->origins.count; i++) {
        pcf_origin *origin = provenance->origins.at[i];
        if (provenance->format >= 2)
            PCF_TRY(PCF_DB_EXISTS(&origin->has_exact_keys, ctx->imodel, ctx->diags,
                                  "SELECT 1 FROM pcf_exact_origin WHERE origin = ?", pcf_int(origin->id)));
        origin->space->has_other_spellings |= origin->space->compares_case && !origin->has_exact_keys;
    }
    return PCF_OK;
}

pcf_status pcf_spellings_store(pcf_provenance *provenance)
{
    pcf_context *ctx = provenance->ctx;
    for (size_t i = 0; i < provenance->origins.count; i++) {
        const pcf_origin *origin = provenance->origins.at[i];
        if (!origin->id || !origin->ran || !origin->task || origin->has_exact_keys == origin->space->is_case_sensitive)
            continue;
        PCF_TRY(pcf_provenance_upgrade(&provenance->format, ctx->imodel, ctx->diags));
        PCF_TRY(pcf_db_exec(ctx->imodel, ctx->diags,
                            origin->has_exact_keys ? "DELETE FROM pcf_exact_origin WHERE origin = %lld"
                                                   : "INSERT INTO pcf_exact_origin VALUES (%lld)",
                            origin->id));
    }
    return PCF_OK;
}

/* A hash, never 0, that all spellings of a key share. */
static int64_t loose_hash(const pcf_value *key)
{
    return (int64_t)(pcf_identity_of(0, key).low | 1);
}

typedef struct indexing {
    pcf_context *ctx;
    pcf_key_space *space;
    const pcf_origin *origin;
    pcf_idset in_source; /**< The entries whose very key the source has, by handle. */
    pcf_buf key;
} indexing;

static pcf_entry_handle handle_of(const pcf_key_space *space, const pcf_entry *entry)
{
    return entry && entry->state == PCF_KNOWN ? pcf_entry_handle_of(space, pcf_entries_index(&space->entries, entry))
                                              : 0;
}

static pcf_status note_source_key(void *arg, const pcf_value *key)
{
    indexing *x = arg;
    return pcf_idset_add(&x->in_source, handle_of(x->space, pcf_key_space_find(x->space, key)))
               ? PCF_OK
               : pcf_nomem(x->ctx->diags);
}

static pcf_status index_record(void *arg, sqlite3_stmt *row)
{
    indexing *x = arg;
    const pcf_value stored = pcf_db_column(row, 1);
    pcf_entry_handle handle = handle_of(x->space, pcf_key_space_find(x->space, &stored));
    if (!handle || pcf_idset_has(&x->in_source, handle))
        return PCF_OK;
    pcf_buf_clear(&x->key);
    pcf_key_respell(&x->key, &stored);
    const pcf_value respelled = pcf_buf_value(&x->key);
    if (x->key.failed)
        return pcf_nomem(x->ctx->diags);
    if (x->origin->has_exact_keys && x->space->is_case_sensitive && pcf_value_same(&respelled, &stored))
        return PCF_OK;
    return pcf_idmap_put(&x->space->spellings, loose_hash(&respelled), handle) ? PCF_OK : pcf_nomem(x->ctx->diags);
}

static pcf_status index_unclaimed(indexing *x)
{
    const pcf_key_space *space = x->space;
    for (size_t i = 0; i < space->tasks.count; i++)
        for (size_t j = 0; j < space->tasks.at[i]->feeds.count; j++)
            PCF_TRY(pcf_entity_each_key(space->tasks.at[i]->feeds.at[j]->entity, note_source_key, x, x->ctx->diags));
    for (size_t i = 0; i < space->origins.count; i++) {
        x->origin = space->origins.at[i];
        if (x->origin->ran)
            PCF_TRY(pcf_records_each(x->ctx, x->origin, index_record, x));
    }
    return PCF_OK;
}

static pcf_status make_index(pcf_context *ctx, pcf_key_space *space)
{
    indexing x = {.ctx = ctx, .space = space};
    pcf_status status = index_unclaimed(&x);
    space->has_spellings_index = true;
    pcf_idset_free(&x.in_source);
    pcf_buf_free(&x.key);
    return status;
}

static pcf_status give_key(pcf_provenance *provenance, pcf_key_space *space, pcf_entry_handle handle,
                           const pcf_value *key)
{
    pcf_context *ctx = provenance->ctx;
    pcf_entry *fresh = pcf_key_space_get(space, key);
    if (!fresh)
        return pcf_nomem(ctx->diags);
    pcf_entry *old = pcf_handle_entry(&provenance->spaces, handle);
    pcf_row_records records;
    PCF_TRY(pcf_records_of(&records, ctx, pcf_origin_of(space, old), old->id));
    for (size_t i = 0; i < records.count; i++) {
        pcf_row_record *record = &records.at[i];
        if (pcf_record_entry(record) != old)
            continue;
        PCF_TRY(pcf_record_remove(ctx, record));
        record->key = *key;
        pcf_entry_load(fresh, old->origin, old->id, 0);
        pcf_entry_remove(old);
        return pcf_record_add(provenance, record);
    }
    return PCF_OK;
}

pcf_status pcf_spellings_recognise(pcf_provenance *provenance, pcf_key_space *space, const pcf_value *key)
{
    if (!space->has_other_spellings)
        return PCF_OK;
    const pcf_entry *own = pcf_key_space_find(space, key);
    if (own && own->state != PCF_ABSENT)
        return PCF_OK;
    if (!space->has_spellings_index)
        PCF_TRY(make_index(provenance->ctx, space));
    pcf_entry_handle handle = pcf_idmap_get(&space->spellings, loose_hash(key));
    if (!handle || pcf_handle_entry(&provenance->spaces, handle)->state != PCF_KNOWN)
        return PCF_OK;
    return give_key(provenance, space, handle, key);
}
