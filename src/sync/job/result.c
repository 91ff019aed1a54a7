/* Tallies, and the result that they add up to. */
#include "sync/job/result.h"

#include <stdlib.h>

enum { EXAMPLES_PER_ACTION = 5 };

pcf_result_builder *pcf_result_new(void)
{
    return calloc(1, sizeof(pcf_result_builder));
}

void pcf_result_free(pcf_result *result)
{
    pcf_result_builder *builder = (pcf_result_builder *)result;
    if (!builder)
        return;
    pcf_arena_free(&builder->schema_changes.arena);
    pcf_arena_free(&builder->arena);
    free(builder);
}

pcf_tally *pcf_result_tally(pcf_result_builder *builder, const char *node)
{
    for (size_t i = 0; i < builder->tallies.count; i++)
        if (strcmp(builder->tallies.at[i]->result.key, node) == 0)
            return builder->tallies.at[i];
    pcf_tally *tally = PCF_NEW(&builder->arena, pcf_tally);
    if (!tally)
        return NULL;
    tally->result.key = pcf_arena_strdup(&builder->arena, node);
    return tally->result.key && PCF_PUSH(&builder->arena, builder->tallies, tally) ? tally : NULL;
}

static int64_t *counter(pcf_counts *counts, pcf_action action)
{
    int64_t *const counters[] = {&counts->inserted, &counts->updated,   &counts->deleted,
                                 &counts->stale,    &counts->unchanged, &counts->skipped};
    return counters[action];
}

static bool wants_example(const pcf_origin *origin, pcf_action action)
{
    return action <= PCF_ACTION_STALE &&
           (!origin->tally || *counter(&origin->tally->result.counts, action) < EXAMPLES_PER_ACTION);
}

bool pcf_count_wants_key(const pcf_context *ctx, const pcf_origin *origin, pcf_action action)
{
    const pcf_result_builder *builder = ctx->result;
    if (action != PCF_ACTION_STALE)
        return action < PCF_ACTION_STALE;
    return wants_example(origin, action) || (builder->observe && builder->lists_stale(builder->observer));
}

const char *pcf_action_name(pcf_action action)
{
    static const char *const names[] = {"inserted", "updated", "deleted", "stale", "unchanged", "skipped", "renamed"};
    return names[action];
}

bool pcf_tally_count(pcf_tally *tally, pcf_arena *arena, pcf_action action, const pcf_value *key)
{
    int64_t *count = counter(&tally->result.counts, action);
    if (++*count > EXAMPLES_PER_ACTION || action > PCF_ACTION_STALE || !key)
        return true;
    const char *text = pcf_arena_copy(arena, key->bytes, key->size);
    return text && PCF_PUSH(arena, tally->examples, (pcf_change){pcf_action_name(action), text});
}

pcf_status pcf_count_row(pcf_context *ctx, pcf_counted_row row)
{
    pcf_result_builder *builder = ctx->result;
    pcf_origin *origin = row.origin;
    bool is_example = wants_example(origin, row.action);
    if (!origin->tally)
        origin->tally = pcf_result_tally(builder, origin->node);
    if (!origin->tally || !pcf_tally_count(origin->tally, &builder->arena, row.action, row.key))
        return pcf_nomem(ctx->diags);
    return builder->observe && row.action <= PCF_ACTION_STALE ? builder->observe(builder->observer, &row, is_example)
                                                              : PCF_OK;
}

static bool keep_rename(pcf_result_builder *builder, const pcf_rename *rename)
{
    pcf_arena *arena = &builder->arena;
    pcf_rename *copy = PCF_NEW(arena, pcf_rename);
    if (!copy)
        return false;
    *copy = (pcf_rename){pcf_arena_strdup(arena, rename->kind), pcf_arena_strdup(arena, rename->node),
                         pcf_arena_strdup(arena, rename->old_name), pcf_arena_strdup(arena, rename->new_name)};
    return copy->kind && copy->node && copy->old_name && copy->new_name && PCF_PUSH(arena, builder->renames, copy);
}

pcf_status pcf_count_rename(pcf_context *ctx, pcf_rename rename, int64_t id)
{
    pcf_result_builder *builder = ctx->result;
    bool is_kept = true;
    if (strcmp(rename.kind, PCF_RENAMED_KEY) == 0) {
        pcf_tally *tally = pcf_result_tally(builder, rename.node);
        if (!tally)
            return pcf_nomem(ctx->diags);
        builder->result.renamed_keys++;
        is_kept = ++tally->renamed_keys <= EXAMPLES_PER_ACTION;
    }
    if (is_kept && !keep_rename(builder, &rename))
        return pcf_nomem(ctx->diags);
    return builder->observe_rename ? builder->observe_rename(builder->observer, &rename, id) : PCF_OK;
}

bool pcf_result_has_rename(const pcf_result_builder *builder, const char *kind, const char *node, const char *new_name)
{
    for (size_t i = 0; i < builder->renames.count; i++) {
        const pcf_rename *rename = builder->renames.at[i];
        if (strcmp(rename->kind, kind) == 0 && strcmp(rename->node, node) == 0 &&
            strcmp(rename->new_name, new_name) == 0)
            return true;
    }
    return false;
}

bool pcf_result_sum(pcf_result_builder *builder, const char *imodel)
{
    pcf_result *result = &builder->result;
    const pcf_node_result **nodes = PCF_NEW_ARRAY(&builder->arena, const pcf_node_result *, builder->tallies.count);
    result->imodel = pcf_arena_strdup(&builder->arena, imodel);
    if (!nodes || !result->imodel)
        return false;
    for (size_t i = 0; i < builder->tallies.count; i++) {
        pcf_tally *tally = builder->tallies.at[i];
        tally->result.examples = tally->examples.at;
        tally->result.example_count = tally->examples.count;
        for (pcf_action action = PCF_ACTION_INSERTED; action <= PCF_ACTION_SKIPPED; action++)
            *counter(&result->total, action) += *counter(&tally->result.counts, action);
        nodes[i] = &tally->result;
    }
    result->nodes = nodes;
    result->node_count = builder->tallies.count;
    result->renames = builder->renames.at;
    result->rename_count = builder->renames.count;
    result->schema_changes = builder->schema_changes.list.at;
    result->schema_change_count = builder->schema_changes.list.count;
    return true;
}
