/* An element has its parent or category from a pair exactly if some pair has a record for it. */
#include "sync/elements/pairs.h"

#include "imodel/content/categories.h"
#include "imodel/content/elements.h"
#include "imodel/content/models.h"
#include "sync/elements/fallback_categories.h"
#include "sync/provenance/ownership.h"
#include "sync/provenance/records.h"

bool pcf_pairs_exist(const pcf_provenance *provenance, pcf_pairing pairing)
{
    for (size_t i = 0; i < provenance->spaces.count; i++)
        if (provenance->spaces.at[i]->pairing == pairing)
            return true;
    return false;
}

static pcf_status pairs_of(pcf_row_records *out, pcf_provenance *provenance, pcf_pairing pairing, int64_t element)
{
    const pcf_attachment_type type = {PCF_KIND_NAVIGATION, 0, pairing == PCF_PAIRS_PARENT ? "Parent" : "Category"};
    return pcf_records_holding(out, provenance, type, element);
}

/* Whether `giver` runs, and may have such pairs for the elements of `task`. */
static bool may_give(const pcf_tasks *tasks, const pcf_task *giver, pcf_pairing pairing, const pcf_task *task)
{
    const pcf_node *target = giver->node->dmo.to.node;
    return giver->active && giver->space && giver->space->pairing == pairing &&
           (!target || pcf_task_of(tasks, target)->space == task->space);
}

/* A node that runs and may have a pair for the row's element; or NULL. A `relationship` of 0 stands for any. */
static const pcf_task *find_giver(const pcf_tasks *tasks, const pcf_source_row *row, pcf_pairing pairing,
                                  int64_t relationship)
{
    for (size_t i = 0; i < tasks->count; i++) {
        const pcf_task *task = &tasks->at[i];
        if (may_give(tasks, task, pairing, row->task) && (!relationship || task->plan->cls->item.id == relationship))
            return task;
    }
    return NULL;
}

/* PCF kept no record of its pairs. So the job that takes an element over leaves it what one of them may have given. */
static pcf_key_space *find_inheritor(const pcf_tasks *tasks, const pcf_source_row *row, pcf_pairing pairing,
                                     int64_t relationship)
{
    const pcf_task *giver = row->task->space->is_new ? find_giver(tasks, row, pairing, relationship) : NULL;
    return giver && giver->space->is_new && giver->subject->taken_over_up_to ? giver->space : NULL;
}

static bool is_under_modeled_element(const pcf_node *node)
{
    return node->dmo.parent.node && !node->owner_relationship;
}

static pcf_status keep_parent(pcf_paired_element *e, pcf_provenance *provenance, const pcf_source_row *row,
                              pcf_value *values)
{
    pcf_context *ctx = provenance->ctx;
    pcf_row_records pairs;
    pcf_element_position stored = {0};
    PCF_TRY(pairs_of(&pairs, provenance, PCF_PAIRS_PARENT, e->id));
    if (pairs.count > 0 || row->task->space->is_new)
        PCF_TRY(pcf_element_position_of(&stored, ctx->imodel, e->id, ctx->diags));
    if (!stored.parent)
        return PCF_OK;
    if (pairs.count == 0) {
        bool is_ours = false;
        PCF_TRY(pcf_records_have_element(&is_ours, ctx, row->task->space->subject, stored.parent));
        if (is_ours)
            e->inheritor[PCF_PAIRS_PARENT] =
                find_inheritor(provenance->tasks, row, PCF_PAIRS_PARENT, stored.parent_relationship);
        if (!e->inheritor[PCF_PAIRS_PARENT])
            return PCF_OK;
    }
    e->parent = stored.parent;
    values[PCF_AT_PARENT] = pcf_int(stored.parent);
    values[PCF_AT_PARENT_RELATIONSHIP] = pcf_id(stored.parent_relationship);
    if (!is_under_modeled_element(row->task->node))
        values[PCF_AT_MODEL] = values[PCF_AT_CODE_SCOPE] = pcf_int(stored.model);
    return PCF_OK;
}

static pcf_status keep_category(pcf_paired_element *e, pcf_provenance *provenance, const pcf_source_row *row,
                                pcf_value *category)
{
    pcf_row_records pairs;
    int64_t stored = 0;
    PCF_TRY(pairs_of(&pairs, provenance, PCF_PAIRS_CATEGORY, e->id));
    if (pairs.count == 0)
        e->inheritor[PCF_PAIRS_CATEGORY] = find_inheritor(provenance->tasks, row, PCF_PAIRS_CATEGORY, 0);
    /* An element that turns from 3d to 2d, or back, needs another kind of category. */
    if (pairs.count ? pcf_ec_is(row->task->plan->cls, pairs.at[0].origin->cls)
                    : e->inheritor[PCF_PAIRS_CATEGORY] != NULL)
        PCF_TRY(pcf_category_of(&stored, provenance->ctx->imodel, e->id, provenance->ctx->diags));
    *category = pcf_id(stored);
    return PCF_OK;
}

pcf_status pcf_pairs_keep(pcf_paired_element *out, pcf_provenance *provenance, const pcf_source_row *row, int64_t id,
                          pcf_value *values)
{
    size_t category_at = row->task->plan->category_at;
    *out = (pcf_paired_element){.id = id, .model = values[PCF_AT_MODEL].integer};
    out->is_given[PCF_PAIRS_PARENT] = values[PCF_AT_PARENT].type != PCF_NULL;
    out->is_given[PCF_PAIRS_CATEGORY] = category_at && values[category_at].type != PCF_NULL;
    if (id && !out->is_given[PCF_PAIRS_PARENT])
        PCF_TRY(keep_parent(out, provenance, row, values));
    if (!category_at || out->is_given[PCF_PAIRS_CATEGORY])
        return PCF_OK;
    out->awaits_category = !id && find_giver(provenance->tasks, row, PCF_PAIRS_CATEGORY, 0);
    return id ? keep_category(out, provenance, row, &values[category_at]) : PCF_OK;
}

/* One that is still in its source is then met as a new pair, and refused. */
static pcf_status evict_pairs(pcf_provenance *provenance, const pcf_source_row *row, pcf_pairing pairing, int64_t id)
{
    pcf_row_records pairs;
    PCF_TRY(pairs_of(&pairs, provenance, pairing, id));
    for (size_t i = 0; i < pairs.count; i++) {
        const pcf_row_record *pair = &pairs.at[i];
        pcf_entry *entry = pcf_record_entry(pair);
        if (pair->origin->space->is_foreign || !pair->origin->space->pairing)
            continue;
        pcf_row_warn(row, PCF_DIAG_OVERWRITTEN_STALE, "this row overwrites the %s from the row '%s' of node '%s'",
                     pair->origin->space->property, pair->key.bytes, pair->origin->node);
        if (entry)
            pcf_entry_remove(entry);
        PCF_TRY(pcf_record_forget(provenance->ctx, pair));
    }
    return PCF_OK;
}

pcf_status pcf_pairs_note_written(pcf_element_changes *changes, pcf_provenance *provenance, const pcf_source_row *row,
                                  const pcf_paired_element *element)
{
    int64_t id = element->id;
    bool noted = pcf_idset_add(&changes->kept_parents, element->parent);
    if (element->parent && is_under_modeled_element(row->task->node))
        noted = noted && pcf_idset_add(&changes->anchored, id) && pcf_idmap_put(&changes->anchors, id, element->model);
    for (pcf_pairing pairing = PCF_PAIRS_PARENT; id && pairing < PCF_PAIRINGS; pairing++) {
        if (element->is_given[pairing])
            PCF_TRY(evict_pairs(provenance, row, pairing, id));
        else if (element->inheritor[pairing])
            noted = noted && pcf_idset_add(&element->inheritor[pairing]->inherited, id);
    }
    return noted ? PCF_OK : pcf_nomem(provenance->ctx->diags);
}

pcf_status pcf_pairs_touch(pcf_context *ctx, pcf_key_space *space, int64_t element)
{
    if (space->pairing == PCF_PAIRS_CATEGORY) {
        pcf_element_position position;
        PCF_TRY(pcf_element_position_of(&position, ctx->imodel, element, ctx->diags));
        pcf_model_note_change(ctx->imodel, position.model, position.has_geometry);
    }
    return !space->pairing || pcf_idset_add(&space->touched, element) ? PCF_OK : pcf_nomem(ctx->diags);
}

pcf_status pcf_pairs_home(int64_t *out, const pcf_provenance *provenance, int64_t element)
{
    pcf_origin *origin = NULL;
    PCF_TRY(pcf_ownership_of_element(&origin, provenance, element));
    *out = origin && origin->task && !is_under_modeled_element(origin->task->node) ? origin->space->model : 0;
    return PCF_OK;
}

/* The node whose elements are the parents of this one's; NULL if there is none, or it is the node itself. */
static const pcf_node *owner_of(const pcf_node *node)
{
    return node->owner_relationship && node->dmo.parent.node != node ? node->dmo.parent.node : NULL;
}

/* Whether the pairs of `giver` can name a parent that lies in a sub-model. */
static bool reaches_sub_models(const pcf_tasks *tasks, const pcf_task *giver)
{
    const pcf_node *source = giver->node->dmo.from.node;
    const pcf_key_space *parents = source ? pcf_task_of(tasks, source)->space : NULL;
    for (size_t i = 0; i < tasks->count; i++) {
        const pcf_task *task = &tasks->at[i];
        if (!pcf_node_is_element(task->node) || (parents && task->space != parents))
            continue;
        for (const pcf_node *node = task->node; node; node = owner_of(node))
            if (is_under_modeled_element(node))
                return true;
    }
    return false;
}

bool pcf_pairs_may_move(const pcf_tasks *tasks, const pcf_task *task)
{
    for (const pcf_node *node = task ? task->node : NULL; node && !is_under_modeled_element(node);
         node = owner_of(node))
        for (size_t i = 0; i < tasks->count; i++)
            if (may_give(tasks, &tasks->at[i], PCF_PAIRS_PARENT, pcf_task_of(tasks, node)) &&
                reaches_sub_models(tasks, &tasks->at[i]))
                return true;
    return false;
}

static pcf_status settle_child(pcf_element_changes *changes, pcf_provenance *provenance, int64_t child)
{
    pcf_context *ctx = provenance->ctx;
    pcf_element_position position;
    int64_t model = 0;
    PCF_TRY(pcf_element_position_of(&position, ctx->imodel, child, ctx->diags));
    PCF_TRY(position.parent ? pcf_element_model(&model, ctx->imodel, position.parent, ctx->diags)
                            : pcf_pairs_home(&model, provenance, child));
    changes->any_reparented = true;
    bool noted = pcf_idset_add(&changes->kept_parents, position.parent);
    if (model && model != position.model) {
        pcf_model_note_change(ctx->imodel, position.model, true);
        noted = noted && pcf_idset_add(&changes->moved, position.parent ? position.parent : child) &&
                (position.parent || pcf_idmap_put(&changes->homes, child, model));
    }
    return noted ? PCF_OK : pcf_nomem(ctx->diags);
}

/* Someone else's element gets the default of `entity`, or with NULL has to wait. */
static pcf_status categorise(pcf_provenance *provenance, int64_t element, const char *entity)
{
    pcf_context *ctx = provenance->ctx;
    int64_t category = 0;
    int64_t class_id = 0;
    pcf_origin *origin = NULL;
    PCF_TRY(pcf_category_of(&category, ctx->imodel, element, ctx->diags));
    if (category)
        return PCF_OK;
    PCF_TRY(pcf_element_class_id(&class_id, ctx->imodel, element, ctx->diags));
    PCF_TRY(pcf_ownership_of_element(&origin, provenance, element));
    const pcf_ec_class *cls = pcf_imodel_class(ctx->imodel, class_id);
    if (origin && (entity || !origin->space->is_foreign))
        entity = origin->space->entity;
    if (!entity || !pcf_ec_is_named(cls, "BisCore:GeometricElement"))
        return PCF_OK;
    pcf_arena_reset(&ctx->row_memory);
    PCF_TRY(pcf_fallback_category_for(&category, ctx, cls, entity));
    return pcf_navigation_set(ctx->imodel, cls, element, "Category", (const int64_t[]){category, 0}, ctx->diags);
}

pcf_status pcf_pairs_settle(pcf_element_changes *changes, pcf_provenance *provenance)
{
    for (size_t i = 0; i < changes->uncategorised.count; i++)
        PCF_TRY(categorise(provenance, changes->uncategorised.at[i], NULL));
    for (size_t i = 0; i < provenance->spaces.count; i++) {
        const pcf_key_space *space = provenance->spaces.at[i];
        for (size_t j = 0; j < space->touched.count; j++)
            PCF_TRY(space->pairing == PCF_PAIRS_PARENT ? settle_child(changes, provenance, space->touched.at[j])
                                                       : categorise(provenance, space->touched.at[j], NULL));
    }
    return PCF_OK;
}

pcf_status pcf_pairs_give_categories(pcf_provenance *provenance)
{
    for (size_t i = 0; i < provenance->spaces.count; i++) {
        const pcf_key_space *space = provenance->spaces.at[i];
        for (size_t j = 0; space->pairing == PCF_PAIRS_CATEGORY && j < space->touched.count; j++)
            PCF_TRY(categorise(provenance, space->touched.at[j], space->entity));
    }
    return PCF_OK;
}
