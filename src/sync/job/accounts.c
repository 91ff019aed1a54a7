/* The sources keep the accounts; here they are checked and handed to the caller. */
#include "sync/job/accounts.h"

#include <inttypes.h>

#include "sync/job/result.h"

typedef PCF_LIST(const pcf_entity_result *) entity_results;

pcf_status pcf_accounts_list_unused(const pcf_feeds *feeds, pcf_diags *diags)
{
    for (size_t i = 0; i < feeds->tasks->count; i++) {
        const pcf_entity *entity = NULL;
        for (size_t k = 0; (entity = pcf_source_entity_at(feeds->tasks->at[i].source, k)); k++) {
            pcf_status status = pcf_entity_list_unused(entity, diags);
            PCF_TRY(status == PCF_ERR_CANCELLED ? pcf_cancelled(diags) : status);
        }
    }
    return PCF_OK;
}

static pcf_status add_result(entity_results *results, pcf_context *ctx, const char *loader, pcf_entity_result counts)
{
    int64_t known = counts.used + counts.unused + counts.duplicate + counts.skipped;
    if (known != counts.read)
        return pcf_fail(ctx->diags, PCF_ERR_IMODEL, PCF_DIAG_INTERNAL_ERROR, &(pcf_place){.entity = counts.entity},
                        "%" PRId64 " rows were read, but %" PRId64 " rows were counted", counts.read, known);
    pcf_arena *arena = &ctx->result->arena;
    pcf_entity_result *result = PCF_NEW(arena, pcf_entity_result);
    if (!result)
        return pcf_nomem(ctx->diags);
    *result = counts;
    result->loader = pcf_arena_strdup(arena, loader);
    result->entity = pcf_arena_strdup(arena, counts.entity);
    return result->loader && result->entity && PCF_PUSH(arena, *results, result) ? PCF_OK : pcf_nomem(ctx->diags);
}

static pcf_status close_all(pcf_context *ctx, const pcf_feeds *feeds, bool has_failed)
{
    entity_results results = {0};
    for (size_t i = 0; i < feeds->tasks->count; i++) {
        const pcf_task *loader = &feeds->tasks->at[i];
        const pcf_entity *entity = NULL;
        for (size_t k = 0; (entity = pcf_source_entity_at(loader->source, k)); k++) {
            pcf_entity_result counts = pcf_entity_account(entity);
            if (has_failed)
                counts.used = counts.read - counts.unused - counts.duplicate - counts.skipped;
            if (!has_failed || pcf_entity_is_whole(entity))
                PCF_TRY(add_result(&results, ctx, loader->node->key, counts));
        }
    }
    ctx->result->result.entities = results.at;
    ctx->result->result.entity_count = results.count;
    return PCF_OK;
}

pcf_status pcf_accounts_close(pcf_context *ctx, const pcf_feeds *feeds)
{
    return close_all(ctx, feeds, false);
}

pcf_status pcf_accounts_blame(pcf_context *ctx, int64_t element, pcf_buf *fault)
{
    if (!element || pcf_objectmap_get(&ctx->faults, element))
        return PCF_ERR_SOURCE;
    char *text = pcf_arena_text(&ctx->arena, fault);
    return text && pcf_objectmap_put(&ctx->faults, element, text) ? PCF_ERR_SOURCE : pcf_nomem(ctx->diags);
}

typedef struct blaming {
    const pcf_context *ctx;
    const pcf_origin *origin;
} blaming;

static const char *fault_of(void *arg, const pcf_value *key)
{
    const blaming *b = arg;
    const pcf_entry *entry = pcf_key_space_find(b->origin->space, key);
    bool is_written = entry && entry->state == PCF_SETTLED && entry->origin == b->origin->index;
    return is_written ? pcf_objectmap_get(&b->ctx->faults, entry->id) : NULL;
}

pcf_status pcf_accounts_close_failed(pcf_context *ctx, const pcf_feeds *feeds)
{
    for (size_t i = 0; ctx->faults.ids.count > 0 && i < feeds->list.count; i++) {
        const pcf_feed *feed = feeds->list.at[i];
        if (!pcf_feed_gives_elements(feed))
            continue;
        pcf_status status = pcf_entity_skip_faulty(feed->entity, fault_of, &(blaming){ctx, feed->origin}, ctx->diags);
        PCF_TRY(status == PCF_ERR_CANCELLED ? pcf_cancelled(ctx->diags) : status);
    }
    return close_all(ctx, feeds, true);
}
