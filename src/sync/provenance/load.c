/* Changes are found by comparing mapped values with stored ones, not with a remembered checksum, so whatever others did
 * to a mapped property shows. */
#include "sync/provenance/load.h"

#include "imodel/content/elements.h"
#include "source/values/spelling.h"
#include "sync/provenance/stored_rows.h"

typedef struct loading {
    pcf_provenance *provenance;
    const pcf_meter *meter; /**< May be NULL, like `lost`. */
    pcf_lost_records *lost;
    pcf_origin *origin;
    const pcf_mapping_plan *plan; /**< NULL if digests are not to be had. */
} loading;

static pcf_status note_lost(loading *load, const pcf_stored_row *row)
{
    pcf_lost_records *lost = load->lost;
    pcf_row_record record = {
        .origin = load->origin, .id = row->id, .key = row->key, .source_aspect = row->source_aspect};
    record.key.bytes = pcf_arena_copy(&lost->arena, record.key.bytes, record.key.size);
    return record.key.bytes && PCF_PUSH(&lost->arena, lost->list, record) ? PCF_OK
                                                                          : pcf_nomem(load->provenance->ctx->diags);
}

static pcf_status load_row(void *arg, const pcf_stored_row *row)
{
    loading *load = arg;
    pcf_origin *origin = load->origin;
    if (load->meter && load->meter->stopping)
        return PCF_ERR_CANCELLED;
    if (!row->is_present)
        return origin->ran && load->lost ? note_lost(load, row) : PCF_OK;
    pcf_identity identity = pcf_key_space_identity(origin->space, &row->key);
    pcf_entries_prefetch(&origin->space->entries, identity);
    uint64_t digest = row->values ? pcf_writer_digest(load->plan->writer, row->values) : 0;
    pcf_entry *entry = pcf_entries_get(&origin->space->entries, identity);
    /* Keys that were told apart by their case, and no longer are: the later one is left without a row. */
    if (entry && entry->state == PCF_KNOWN && entry->id != row->id)
        entry = pcf_entries_get(&origin->space->entries, pcf_identity_exact((uint64_t)row->id, &row->key));
    origin->space->has_other_spellings |= pcf_key_may_be_outdated(&row->key);
    if (!entry)
        return pcf_nomem(load->provenance->ctx->diags);
    pcf_entry_load(entry, origin->index, row->id, digest);
    load->provenance->owned_rows += origin->ran;
    return PCF_OK;
}

/* The table with a row for each instance; NULL if we do not understand the class, whose rows are then left alone. */
static pcf_status primary_table(const char **out, pcf_context *ctx, const pcf_origin *origin)
{
    const pcf_class_map *map = NULL;
    pcf_kind kind = origin->space->kind;
    *out = kind == PCF_KIND_ELEMENT || kind == PCF_KIND_NAVIGATION ? PCF_ELEMENT_TABLE : NULL;
    if (*out || !origin->cls)
        return PCF_OK;
    PCF_TRY(pcf_class_map_get(&map, ctx->imodel, origin->cls, ctx->diags));
    *out = map->tables.count ? map->tables.at[0]->name : NULL;
    return PCF_OK;
}

/* Entries that grow step by step are hashed again each time, and leave holes in the heap. */
static pcf_status make_room(pcf_entries *entries, const pcf_stored_rows *rows)
{
    int64_t more = 0;
    PCF_TRY(pcf_stored_rows_count(&more, rows));
    uint64_t count = entries->count + (uint64_t)more;
    return pcf_entries_reserve(entries, count) ? PCF_OK : pcf_entries_no_room(count, rows->ctx->diags);
}

static pcf_status load_origin(loading load)
{
    pcf_context *ctx = load.provenance->ctx;
    const pcf_origin *origin = load.origin;
    const char *table = NULL;
    PCF_TRY(primary_table(&table, ctx, origin));
    if (!table || !origin->id)
        return PCF_OK;
    const pcf_mapping_plan *plan = origin->ran && origin->task ? origin->task->plan : NULL;
    if (plan && plan->writer && pcf_writer_map(plan->writer)->cls == origin->cls)
        load.plan = plan;
    const pcf_stored_rows rows = {ctx, origin->id, table, load.plan, load_row, &load};
    PCF_TRY(make_room(&origin->space->entries, &rows));
    return pcf_stored_rows_each(&rows);
}

pcf_status pcf_entries_load_origin(pcf_provenance *provenance, pcf_origin *origin)
{
    return load_origin((loading){.provenance = provenance, .origin = origin});
}

/* The elements of a node that does not run can still be referred to. */
static bool is_wanted(const pcf_origin *origin)
{
    const pcf_key_space *space = origin->space;
    return space->tasks.count == 0 ? origin->ran : space->kind == PCF_KIND_ELEMENT || space->tasks.at[0]->active;
}

/* A few changes among many rows reach nearly every page of the indexes, so the page cache grows with the entries, by up
 * to half. Where those take much memory it gives way instead, also by up to half. Its size is in KiB, negated. */
static int64_t cache_beside_entries(const pcf_provenance *provenance, int64_t usual)
{
    enum { KIB = 1024, SHARED_KIB = 96 * KIB };
    int64_t entries = 0;
    for (size_t i = 0; i < provenance->spaces.count; i++)
        entries += (int64_t)(pcf_entries_size(&provenance->spaces.at[i]->entries) / KIB);
    const int64_t half = -usual / 2;
    const int64_t wanted = 2 * half + (2 * entries < half ? 2 * entries : half);
    const int64_t left = SHARED_KIB - entries;
    return left >= wanted ? -wanted : left <= half ? -half : -left;
}

pcf_status pcf_entries_load(pcf_lost_records *lost, pcf_provenance *provenance, const pcf_meter *meter)
{
    pcf_context *ctx = provenance->ctx;
    int64_t usual_cache = 0;
    PCF_TRY(pcf_db_shrink_cache(&usual_cache, ctx->imodel, ctx->diags));
    for (size_t i = 0; i < provenance->origins.count; i++)
        if (is_wanted(provenance->origins.at[i]))
            PCF_TRY(load_origin((loading){
                .provenance = provenance, .meter = meter, .lost = lost, .origin = provenance->origins.at[i]}));
    return pcf_db_restore_cache(ctx->imodel, cache_beside_entries(provenance, usual_cache), ctx->diags);
}

pcf_status pcf_records_forget_lost(pcf_context *ctx, const pcf_lost_records *lost)
{
    for (size_t i = 0; i < lost->list.count; i++)
        PCF_TRY(pcf_record_forget(ctx, &lost->list.at[i]));
    return PCF_OK;
}

pcf_status pcf_records_forget_homeless(pcf_provenance *provenance)
{
    pcf_context *ctx = provenance->ctx;
    for (size_t i = 0; i < provenance->origins.count; i++) {
        const pcf_origin *origin = provenance->origins.at[i];
        int64_t home = origin->space->model ? origin->space->model : origin->space->subject;
        int64_t class_id = 0;
        PCF_TRY(pcf_element_class_id(&class_id, ctx->imodel, home, ctx->diags));
        if (!class_id)
            PCF_TRY(PCF_DB_RUN(ctx->imodel, ctx->diags, "DELETE FROM pcf_row WHERE origin = ?", pcf_int(origin->id)));
    }
    return PCF_OK;
}
