/* All references to the candidates are found at once. One from outside keeps its target, unless it is an attachment of
 * ours; one between candidates keeps its target only if its holder is kept. What is left is deleted as a set, with
 * foreign keys deferred, so order and depth do not matter. */
#include "sync/prune.h"

#include "imodel/geometry/scene.h"
#include "sync/aftermath.h"
#include "sync/dependants.h"
#include "sync/ledger.h"

typedef struct candidate {
    pcf_entry *entry; /**< NULL if no row stands for it. */
    pcf_record record;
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
    pcf_job *job;
    pcf_arena arena;
    pcf_idset ids;
    PCF_LIST(candidate) candidates; /**< In the order of `ids`. */
    pcf_idset tags;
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

static pcf_status nominate(pruning *p, candidate c, const pcf_ec_class *cls)
{
    pcf_job *job = p->job;
    int64_t has_default = 0;
    if (pcf_idset_has(&p->ids, c.record.id))
        return PCF_OK;
    if (!cls || pcf_ec_is_named(cls, "BisCore:Category"))
        PCF_TRY(pcf_job_lookup(&has_default, 1, job,
                               "SELECT 1 FROM bis_Element WHERE Id = ?1 + 1 AND ParentId = ?1 AND ECClassId = ?2",
                               PCF_VALUES(pcf_int(c.record.id), pcf_int(job->bis.sub_category->item.id))));
    c.is_category = has_default && !pcf_idset_has(&p->ids, c.record.id + 1);
    if (!pcf_idset_add(&p->ids, c.record.id) || !pcf_idset_add(&p->tags, c.record.tag) ||
        !PCF_PUSH(&p->arena, p->candidates, c))
        return pcf_nomem(job->diags);
    return c.is_category ? nominate(p, (candidate){.record.id = c.record.id + 1}, job->bis.sub_category) : PCF_OK;
}

static pcf_status nominate_entry(pruning *p, pcf_entry *entry)
{
    pcf_job *job = p->job;
    const pcf_origin *origin = pcf_origin_of(job, entry);
    pcf_records records;
    pcf_arena_reset(&job->row_memory);
    PCF_TRY(pcf_ledger_records(&records, job, origin, entry->id));
    if (records.count == 0 || !origin->cls || origin->cls->reduced)
        return PCF_OK;
    candidate c = {.entry = entry, .record = records.at[0]};
    c.record.key.bytes = pcf_arena_copy(&p->arena, c.record.key.bytes, c.record.key.size);
    return c.record.key.bytes ? nominate(p, c, origin->cls) : pcf_nomem(job->diags);
}

static pcf_status keep(pruning *p, candidate *c, const pcf_referrer *needed_by)
{
    if (c->is_kept)
        return PCF_OK;
    c->is_kept = true;
    c->needed_by = needed_by;
    return PCF_PUSH(&p->arena, p->kept, c) ? PCF_OK : pcf_nomem(p->job->diags);
}

static pcf_status weigh(pruning *p, const pcf_referrer *referrer, const int64_t selectors[2])
{
    pcf_job *job = p->job;
    bool is_ours = !referrer->property && referrer->source &&
                   (referrer->source == selectors[0] || referrer->source == selectors[1]);
    if (referrer->kind == PCF_HOLDER_ASPECT && pcf_idset_has(&p->tags, referrer->holder))
        return PCF_OK;
    if (!is_ours)
        PCF_TRY(pcf_dependant_is_ours(&is_ours, NULL, job, referrer));
    if (is_ours)
        return PCF_PUSH(&p->arena, p->ours, referrer) ? PCF_OK : pcf_nomem(job->diags);

    bool held_by_element = referrer->kind == PCF_HOLDER_ELEMENT || referrer->kind == PCF_HOLDER_MODEL;
    candidate *holder = held_by_element ? candidate_of(p, referrer->holder) : NULL;
    if (!holder)
        return keep(p, candidate_of(p, referrer->target), referrer);
    if (!PCF_PUSH(&p->arena, p->needs, (need){referrer, holder->first_need}))
        return pcf_nomem(job->diags);
    holder->first_need = p->needs.count;
    return PCF_OK;
}

static pcf_status decide(pruning *p)
{
    pcf_job *job = p->job;
    int64_t selectors[2];
    bool is_ours = false;
    PCF_TRY(pcf_scene_own_selectors(selectors, job->imodel, job->diags));
    PCF_TRY(pcf_dependants_list(&p->referrers, &p->arena, job, &p->ids, &p->tags, false));
    for (size_t i = 0; i < p->referrers.count; i++)
        if (p->referrers.at[i].kind == PCF_HOLDER_ASPECT)
            PCF_TRY(pcf_dependant_is_ours(&is_ours, &p->tags, job, &p->referrers.at[i]));
    for (size_t i = 0; i < p->referrers.count; i++)
        PCF_TRY(weigh(p, &p->referrers.at[i], selectors));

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

static void name_kept(const pruning *p, const candidate *c)
{
    pcf_job *job = p->job;
    pcf_buf holder = {0};
    pcf_dependant_describe(&holder, job, c->needed_by);
    pcf_warn(job->diags, PCF_DIAG_KEPT_ELEMENT,
             &(pcf_place){.file = pcf_imodel_path(job->imodel),
                          .entity = pcf_origin_of(job, c->entry)->group->entity,
                          .value = c->record.key.bytes},
             "element 0x%llx is not deleted: it is needed by %s", (unsigned long long)c->record.id,
             pcf_buf_text(&holder));
    pcf_buf_free(&holder);
}

static pcf_status note_model(void *arg, sqlite3_stmt *row)
{
    pcf_job *job = arg;
    pcf_aftermath *aftermath = job->aftermath;
    pcf_aftermath_note(job, sqlite3_column_int(row, 1) ? &aftermath->redrawn_models : &aftermath->changed_models,
                       sqlite3_column_int64(row, 0));
    return PCF_OK;
}

/* Navigation values of ours go with the elements that hold them. */
static pcf_status forget_held_values(pcf_job *job)
{
    for (size_t i = 0; i < job->origins.count; i++) {
        pcf_origin *origin = job->origins.at[i];
        if (origin->group->kind != PCF_KIND_NAVIGATION)
            continue;
        PCF_TRY(pcf_job_run(job, "DELETE FROM pcf_row WHERE origin = ? AND id IN " PCF_TARGETS,
                            PCF_VALUES(pcf_int(origin->id))));
        for (int64_t left = sqlite3_changes64(pcf_imodel_db(job->imodel)); left > 0; left--)
            PCF_TRY(pcf_ledger_count(job, origin, PCF_DELETED, NULL));
    }
    return PCF_OK;
}

/* Joined rows, aspects and the spatial index follow by cascade. */
static pcf_status delete_targets(pcf_job *job)
{
    PCF_TRY(forget_held_values(job));
    PCF_TRY(pcf_db_each(job->imodel, note_model, job, job->diags,
                        "SELECT DISTINCT e.ModelId, g.GeometryStream IS NOT NULL FROM " PCF_TARGETS
                        " t CROSS JOIN bis_Element e "
                        "ON e.Id = t.id LEFT JOIN bis_GeometricElement3d g ON g.ElementId = t.id"));
    return pcf_db_exec(job->imodel, job->diags,
                       "DELETE FROM bis_Element WHERE Id IN " PCF_TARGETS
                       "; DELETE FROM bis_Model WHERE Id IN " PCF_TARGETS);
}

static pcf_status carry_out(pruning *p)
{
    pcf_job *job = p->job;
    for (size_t i = 0; i < p->kept.count; i++)
        if (p->kept.at[i]->entry)
            name_kept(p, p->kept.at[i]);
    for (size_t i = 0; i < p->ours.count; i++)
        if (!candidate_of(p, p->ours.at[i]->target)->is_kept)
            PCF_TRY(pcf_dependant_remove(job, p->ours.at[i]));

    PCF_LIST(int64_t) going = {0};
    for (size_t i = 0; i < p->candidates.count; i++) {
        const candidate *c = &p->candidates.at[i];
        if (c->is_kept)
            continue;
        if (!PCF_PUSH(&p->arena, going, c->record.id))
            return pcf_nomem(job->diags);
        if (!c->entry)
            continue;
        c->entry->state = PCF_ABSENT;
        PCF_TRY(pcf_ledger_remove(job, pcf_origin_of(job, c->entry), &c->record));
        PCF_TRY(pcf_ledger_count(job, pcf_origin_of(job, c->entry), PCF_DELETED, &c->record.key));
    }
    if (p->kept.count > 0)
        PCF_TRY(pcf_targets_fill(job, going.at, going.count));
    return delete_targets(job);
}

static pcf_status finish(pruning *p, pcf_status status)
{
    if (status == PCF_OK && p->ids.count > 0) {
        status = decide(p);
        if (status == PCF_OK)
            status = carry_out(p);
    }
    pcf_idset_free(&p->ids);
    pcf_idset_free(&p->tags);
    pcf_arena_free(&p->arena);
    return status;
}

pcf_status pcf_prune_gone(pcf_job *job)
{
    pruning p = {.job = job};
    pcf_status status = PCF_OK;
    for (size_t i = 0; i < job->groups.count; i++) {
        pcf_group *group = job->groups.at[i];
        for (uint32_t j = 0; status == PCF_OK && group->kind == PCF_KIND_ELEMENT && j < group->entries.count; j++)
            if (pcf_entry_is_gone(job, &group->entries.at[j]))
                status = nominate_entry(&p, &group->entries.at[j]);
    }
    return finish(&p, status);
}

pcf_status pcf_prune_quietly(pcf_job *job, const pcf_idset *elements, const pcf_idset *tags)
{
    pruning p = {.job = job};
    pcf_status status = PCF_OK;
    for (size_t i = 0; status == PCF_OK && i < tags->count; i++)
        status = pcf_idset_add(&p.tags, tags->at[i]) ? PCF_OK : pcf_nomem(job->diags);
    for (size_t i = 0; status == PCF_OK && i < elements->count; i++)
        status = nominate(&p, (candidate){.record.id = elements->at[i]}, NULL);
    return finish(&p, status);
}

static pcf_status count_stale(pcf_job *job, const pcf_entry *entry)
{
    pcf_origin *origin = pcf_origin_of(job, entry);
    pcf_records records = {0};
    pcf_arena_reset(&job->row_memory);
    if (!origin->tally || pcf_tally_wants_example(origin->tally, PCF_STALE))
        PCF_TRY(pcf_ledger_records(&records, job, origin, entry->id));
    return pcf_ledger_count(job, origin, PCF_STALE, records.count == 1 ? &records.at[0].key : NULL);
}

pcf_status pcf_prune_count_stale(pcf_job *job)
{
    for (size_t i = 0; i < job->groups.count; i++) {
        const pcf_entries *entries = &job->groups.at[i]->entries;
        for (uint32_t j = 0; j < entries->count; j++)
            if (pcf_entry_is_gone(job, &entries->at[j]))
                PCF_TRY(count_stale(job, &entries->at[j]));
    }
    return PCF_OK;
}
