/* All references to the candidates are found at once. One from outside keeps its target, unless it is an attachment of
 * ours; one between candidates keeps its target only if its holder is kept. What is left is deleted as a set, with
 * foreign keys deferred, so order and depth do not matter. */
#include "sync/prune/prune.h"

#include "imodel/content/categories.h"
#include "imodel/geometry/scene.h"
#include "sync/job/result.h"
#include "sync/prune/delete.h"
#include "sync/prune/dependants.h"

typedef struct candidate {
    pcf_entry *entry; /**< NULL if no row stands for it; then `record` has only the id. */
    pcf_row_record record;
    const pcf_referrer *needed_by;
    bool is_kept;
    bool is_category;  /**< Then the next candidate is its default sub-category. */
    size_t first_need; /**< A position in `needs`, from 1. */
} candidate;

/* One of the references that a candidate holds to another. */
typedef struct need {
    const pcf_referrer *referrer;
    size_t next;
} need;

typedef struct pruning {
    pcf_provenance *provenance;
    pcf_context *ctx;
    pcf_arena arena;
    pcf_idset ids;
    PCF_LIST(candidate) candidates; /**< In the order of `ids`. */
    pcf_idset source_aspects;       /**< Those that go with the candidates. */
    pcf_referrer_list referrers;
    PCF_LIST(need) needs;
    PCF_LIST(const pcf_referrer *) ours;
    PCF_LIST(candidate *) kept;
} pruning;

static candidate *candidate_of(const pruning *p, int64_t id)
{
    int64_t position = pcf_idmap_get(&p->ids.positions, id);
    return position ? &p->candidates.at[position - 1] : NULL;
}

static pcf_status push_candidate(pruning *p, candidate c)
{
    bool added = pcf_idset_add(&p->ids, c.record.id) && pcf_idset_add(&p->source_aspects, c.record.source_aspect) &&
                 PCF_PUSH(&p->arena, p->candidates, c);
    return added ? PCF_OK : pcf_nomem(p->ctx->diags);
}

static pcf_status add_candidate(pruning *p, candidate c, bool may_be_category)
{
    int64_t id = c.record.id;
    if (pcf_idset_has(&p->ids, id))
        return PCF_OK;
    if (may_be_category && !pcf_idset_has(&p->ids, id + 1))
        PCF_TRY(pcf_category_has_default(&c.is_category, p->ctx->imodel, id, p->ctx->diags));
    PCF_TRY(push_candidate(p, c));
    return c.is_category ? push_candidate(p, (candidate){.record.id = id + 1}) : PCF_OK;
}

static pcf_status add_gone_row(pruning *p, pcf_origin *origin, pcf_entry *entry)
{
    pcf_row_records records;
    pcf_arena_reset(&p->ctx->row_memory);
    PCF_TRY(pcf_records_of(&records, p->ctx, origin, entry->id));
    if (records.count == 0 || !origin->cls || origin->cls->reduced)
        return PCF_OK;
    candidate c = {.entry = entry, .record = records.at[0]};
    c.record.key.bytes = pcf_arena_copy(&p->arena, c.record.key.bytes, c.record.key.size);
    if (!c.record.key.bytes)
        return pcf_nomem(p->ctx->diags);
    return add_candidate(p, c, pcf_ec_is_named(origin->cls, "BisCore:Category"));
}

static pcf_status keep(pruning *p, candidate *c, const pcf_referrer *needed_by)
{
    if (c->is_kept)
        return PCF_OK;
    c->is_kept = true;
    c->needed_by = needed_by;
    return PCF_PUSH(&p->arena, p->kept, c) ? PCF_OK : pcf_nomem(p->ctx->diags);
}

/* `selectors` are those of our own view. */
static pcf_status classify_referrer(pruning *p, const pcf_referrer *referrer, const int64_t selectors[2])
{
    bool is_ours = !referrer->property && referrer->source &&
                   (referrer->source == selectors[0] || referrer->source == selectors[1]);
    if (referrer->kind == PCF_HOLDER_ASPECT && pcf_idset_has(&p->source_aspects, referrer->holder))
        return PCF_OK;
    if (!is_ours)
        PCF_TRY(pcf_dependant_is_ours(&is_ours, NULL, p->provenance, referrer));
    if (is_ours)
        return PCF_PUSH(&p->arena, p->ours, referrer) ? PCF_OK : pcf_nomem(p->ctx->diags);

    bool held_by_element = referrer->kind == PCF_HOLDER_ELEMENT || referrer->kind == PCF_HOLDER_MODEL;
    candidate *holder = held_by_element ? candidate_of(p, referrer->holder) : NULL;
    if (!holder)
        return keep(p, candidate_of(p, referrer->target), referrer);
    if (!PCF_PUSH(&p->arena, p->needs, (need){referrer, holder->first_need}))
        return pcf_nomem(p->ctx->diags);
    holder->first_need = p->needs.count;
    return PCF_OK;
}

/* `origin` is another connector's, and gives navigation values. */
static pcf_status keep_holders(pruning *p, pcf_origin *origin)
{
    for (size_t i = 0; i < p->candidates.count; i++) {
        pcf_row_records records;
        pcf_arena_reset(&p->ctx->row_memory);
        PCF_TRY(pcf_records_of(&records, p->ctx, origin, p->ids.at[i]));
        if (records.count == 0)
            continue;
        pcf_referrer *value = PCF_NEW(&p->arena, pcf_referrer);
        if (!value)
            return pcf_nomem(p->ctx->diags);
        *value = pcf_dependant_held(origin, p->ids.at[i]);
        PCF_TRY(keep(p, &p->candidates.at[i], value));
    }
    return PCF_OK;
}

static pcf_status keep_what_the_kept_need(pruning *p)
{
    for (size_t i = 0; i < p->kept.count; i++) {
        candidate *c = p->kept.at[i];
        if (c->is_category)
            PCF_TRY(keep(p, c + 1, NULL));
        for (size_t at = c->first_need; at; at = p->needs.at[at - 1].next) {
            const pcf_referrer *referrer = p->needs.at[at - 1].referrer;
            PCF_TRY(keep(p, candidate_of(p, referrer->target), referrer));
        }
    }
    return PCF_OK;
}

static pcf_status decide(pruning *p)
{
    int64_t selectors[2];
    bool is_ours = false;
    PCF_TRY(pcf_scene_own_selectors(selectors, p->ctx->imodel, p->ctx->diags));
    PCF_TRY(pcf_dependants_list(&p->referrers, &p->arena, p->ctx, &p->ids, &p->source_aspects, false));
    for (size_t i = 0; i < p->referrers.count; i++)
        if (p->referrers.at[i].kind == PCF_HOLDER_ASPECT)
            PCF_TRY(pcf_dependant_is_ours(&is_ours, &p->source_aspects, p->provenance, &p->referrers.at[i]));
    for (size_t i = 0; i < p->referrers.count; i++)
        PCF_TRY(classify_referrer(p, &p->referrers.at[i], selectors));
    for (size_t i = 0; i < p->provenance->origins.count; i++) {
        pcf_origin *origin = p->provenance->origins.at[i];
        if (origin->space->is_foreign && origin->space->kind == PCF_KIND_NAVIGATION)
            PCF_TRY(keep_holders(p, origin));
    }
    return keep_what_the_kept_need(p);
}

static void report_kept(pcf_provenance *provenance, const candidate *c)
{
    pcf_context *ctx = provenance->ctx;
    pcf_buf holder = {0};
    pcf_dependant_describe(&holder, provenance, c->needed_by);
    pcf_warn(ctx->diags, PCF_DIAG_KEPT_ELEMENT,
             &(pcf_place){.file = pcf_imodel_path(ctx->imodel),
                          .entity = c->record.origin->space->entity,
                          .value = c->record.key.bytes},
             "element 0x%llx is not deleted, because it is needed by %s", (unsigned long long)c->record.id,
             pcf_buf_text(&holder));
    pcf_buf_free(&holder);
}

static pcf_status delete_attachments(pruning *p)
{
    for (size_t i = 0; i < p->ours.count; i++)
        if (!candidate_of(p, p->ours.at[i]->target)->is_kept)
            PCF_TRY(pcf_dependant_delete(p->provenance, p->ours.at[i]));
    for (size_t i = 0; i < p->provenance->origins.count; i++) {
        pcf_origin *origin = p->provenance->origins.at[i];
        for (size_t j = 0; origin->space->kind == PCF_KIND_NAVIGATION && j < p->candidates.count; j++)
            if (!p->candidates.at[j].is_kept)
                PCF_TRY(pcf_dependant_delete_held(p->ctx, origin, p->ids.at[j]));
    }
    return PCF_OK;
}

static pcf_status delete_elements(pruning *p)
{
    pcf_deletion *deletions = PCF_NEW_ARRAY(&p->arena, pcf_deletion, p->candidates.count);
    size_t count = 0;
    if (!deletions)
        return pcf_nomem(p->ctx->diags);
    for (size_t i = 0; i < p->candidates.count; i++) {
        const candidate *c = &p->candidates.at[i];
        if (c->is_kept)
            continue;
        deletions[count++] = (pcf_deletion){.kind = PCF_DELETE_ELEMENT,
                                            .reason = c->entry ? PCF_ROW_HAS_GONE : PCF_NO_LONGER_USED,
                                            .id = c->record.id,
                                            .origin = c->record.origin,
                                            .key = &c->record.key};
        if (c->entry) {
            pcf_entry_remove(c->entry);
            PCF_TRY(pcf_record_remove(p->ctx, &c->record));
        }
    }
    return pcf_delete(p->ctx, deletions, count);
}

static pcf_status prune(pruning *p)
{
    if (p->ids.count == 0)
        return PCF_OK;
    PCF_TRY(decide(p));
    for (size_t i = 0; i < p->kept.count; i++)
        if (p->kept.at[i]->entry)
            report_kept(p->provenance, p->kept.at[i]);
    PCF_TRY(delete_attachments(p));
    return delete_elements(p);
}

/* `status` is that of adding the candidates. */
static pcf_status prune_and_free(pruning *p, pcf_status status)
{
    if (status == PCF_OK)
        status = prune(p);
    pcf_idset_free(&p->ids);
    pcf_idset_free(&p->source_aspects);
    pcf_arena_free(&p->arena);
    return status;
}

static pcf_status add_gone_rows(pruning *p)
{
    const pcf_key_spaces *spaces = &p->provenance->spaces;
    for (size_t i = 0; i < spaces->count; i++) {
        const pcf_key_space *space = spaces->at[i];
        for (uint32_t j = 0; space->kind == PCF_KIND_ELEMENT && j < space->entries.count; j++) {
            pcf_entry *entry = &space->entries.at[j];
            if (pcf_entry_is_gone(space, entry))
                PCF_TRY(add_gone_row(p, pcf_origin_of(space, entry), entry));
        }
    }
    return PCF_OK;
}

pcf_status pcf_prune_gone(pcf_provenance *provenance)
{
    pruning p = {.provenance = provenance, .ctx = provenance->ctx};
    return prune_and_free(&p, add_gone_rows(&p));
}

pcf_status pcf_prune_unused(pcf_provenance *provenance, const pcf_idset *elements, const pcf_idset *source_aspects)
{
    pruning p = {.provenance = provenance, .ctx = provenance->ctx};
    pcf_status status = PCF_OK;
    for (size_t i = 0; status == PCF_OK && i < source_aspects->count; i++)
        status = pcf_idset_add(&p.source_aspects, source_aspects->at[i]) ? PCF_OK : pcf_nomem(p.ctx->diags);
    for (size_t i = 0; status == PCF_OK && i < elements->count; i++)
        status = add_candidate(&p, (candidate){.record.id = elements->at[i]}, true);
    return prune_and_free(&p, status);
}

/* Rows that share an instance are all counted when the first is met, and the instance is then added to `shared`. */
static pcf_status count_stale(pcf_context *ctx, pcf_idset *shared, pcf_origin *origin, const pcf_entry *entry)
{
    pcf_row_records records;
    if (pcf_idset_has(shared, entry->id))
        return PCF_OK;
    if (!pcf_count_wants_key(ctx, origin, PCF_ACTION_STALE))
        return pcf_count_row(ctx, (pcf_counted_row){origin, PCF_ACTION_STALE, entry->id});
    pcf_arena_reset(&ctx->row_memory);
    PCF_TRY(pcf_records_of(&records, ctx, origin, entry->id));
    if (records.count <= 1)
        return pcf_count_row(
            ctx, (pcf_counted_row){origin, PCF_ACTION_STALE, entry->id, records.count ? &records.at[0].key : NULL});
    for (size_t i = 0; i < records.count; i++) {
        const pcf_entry *sharer = pcf_record_entry(&records.at[i]);
        if (sharer && sharer->state == PCF_KNOWN && pcf_origin_of(origin->space, sharer)->ran)
            PCF_TRY(pcf_count_row(ctx, (pcf_counted_row){origin, PCF_ACTION_STALE, entry->id, &records.at[i].key}));
    }
    return pcf_idset_add(shared, entry->id) ? PCF_OK : pcf_nomem(ctx->diags);
}

pcf_status pcf_prune_count_stale(pcf_provenance *provenance)
{
    pcf_status status = PCF_OK;
    for (size_t i = 0; status == PCF_OK && i < provenance->origins.count; i++) {
        pcf_origin *origin = provenance->origins.at[i];
        const pcf_entries *entries = &origin->space->entries;
        pcf_idset shared = {0};
        for (uint32_t j = 0; status == PCF_OK && origin->ran && origin->id && j < entries->count; j++)
            if (entries->at[j].origin == origin->index && entries->at[j].state == PCF_KNOWN)
                status = count_stale(provenance->ctx, &shared, origin, &entries->at[j]);
        pcf_idset_free(&shared);
    }
    return status;
}
