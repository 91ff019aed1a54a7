/* Queued pairs are judged on the tree that they would make together, so a parent and its child may change roles. A pair
 * that is skipped keeps what it had, which changes that tree, so the others are then judged again. */
#include "sync/attachments/pair_rules.h"

#include "ec/bis.h"
#include "imodel/content/categories.h"
#include "imodel/content/elements.h"
#include "imodel/content/models.h"
#include "sync/elements/pairs.h"
#include "sync/provenance/ownership.h"

static int64_t source_of(const pcf_attachment *pair)
{
    return pair->mapped.values[PCF_AT_FIRST_END].integer;
}

/* The node that the rows of `task` name in their `parentAttr` or `categoryAttr`; or NULL. */
static const pcf_node *named_by_rows(const pcf_task *task, pcf_pairing pairing)
{
    if (pairing == PCF_PAIRS_CATEGORY)
        return task->node->dmo.category.node;
    return task->node->owner_relationship ? task->node->dmo.parent.node : NULL;
}

static pcf_status is_from_pair(bool *out, pcf_provenance *provenance, const pcf_key_space *like, int64_t element)
{
    pcf_row_records records;
    PCF_TRY(pcf_records_holding(&records, provenance, pcf_attachment_type_of(like), element));
    *out = false;
    for (size_t i = 0; i < records.count; i++)
        *out |= !records.at[i].origin->space->is_foreign;
    for (size_t i = 0; i < provenance->spaces.count; i++)
        *out |= provenance->spaces.at[i]->pairing == like->pairing &&
                pcf_idset_has(&provenance->spaces.at[i]->inherited, element);
    return PCF_OK;
}

/* The element's row need not have run, so this goes by what is stored. `*out` is NULL unless that row gave the value.
 */
static pcf_status find_rival(const pcf_task **out, pcf_provenance *provenance, const pcf_attachment *pair)
{
    pcf_context *ctx = provenance->ctx;
    const pcf_key_space *space = pair->row.task->space;
    int64_t element = pair->mapped.holder;
    pcf_origin *own = NULL;
    pcf_origin *named = NULL;
    int64_t stored = 0;
    bool is_paired = false;
    *out = NULL;
    PCF_TRY(pcf_ownership_of_element(&own, provenance, element));
    const pcf_node *node = own && own->task ? named_by_rows(own->task, space->pairing) : NULL;
    if (!node)
        return PCF_OK;
    PCF_TRY(
        pcf_navigation_target(&stored, ctx->imodel, pair->mapped.holder_class, element, space->property, ctx->diags));
    PCF_TRY(pcf_ownership_of_element(&named, provenance, stored));
    PCF_TRY(is_from_pair(&is_paired, provenance, space, element));
    if (!is_paired && named && named->space == pcf_task_of(provenance->tasks, node)->space)
        *out = own->task;
    return PCF_OK;
}

static bool has_fixed_parent(const pcf_ec_class *cls)
{
    return pcf_ec_is_named(cls, "BisCore:SubCategory") || pcf_ec_is_named(cls, "BisCore:Subject") ||
           pcf_ec_is_named(cls, "BisCore:InformationPartitionElement");
}

pcf_status pcf_pair_check(pcf_provenance *provenance, const pcf_attachment *pair)
{
    const pcf_source_row *row = &pair->row;
    pcf_slot slot = row->task->node->dmo.to.slots.first;
    bool is_parent = row->task->space->pairing == PCF_PAIRS_PARENT;
    const char *what = is_parent ? "parent" : "category";
    const pcf_task *rival = NULL;
    if (is_parent && has_fixed_parent(pair->mapped.holder_class))
        return pcf_row_bad(row, slot, NULL, PCF_DIAG_CONSTRAINT_CLASS,
                           "the element is a %s:%s, and a relatedElement node cannot change the parent of this class",
                           PCF_EC_NAME(pair->mapped.holder_class));
    PCF_TRY(find_rival(&rival, provenance, pair));
    if (!rival)
        return PCF_OK;
    pcf_row_bad(row, slot, NULL, PCF_DIAG_PLACE_TAKEN, "the element already gets its %s from the '%sAttr' of node '%s'",
                what, what, rival->node->key);
    pcf_hint(provenance->ctx->diags, "remove this row, or leave '%sAttr' empty in the row of the element", what);
    return PCF_ERR_SOURCE;
}

/* One round of judging. */
typedef struct sifting {
    pcf_provenance *provenance;
    pcf_context *ctx;
    pcf_idset children; /**< Those of the queued pairs. */
    pcf_idmap wanted;   /**< From each of them to its parent. */
    pcf_idset vacated;  /**< The elements that lose the parent that they have. */
    pcf_idmap climbs;   /**< From an element to the child from which a climb passed it. */
    pcf_idset circled;
    pcf_attachment_queue passed;
    bool any_skipped;
} sifting;

static bool gives_parent(const pcf_attachment *attachment)
{
    return attachment->row.task->space->pairing == PCF_PAIRS_PARENT;
}

/* A pair for a child that another has, and keeps, will be refused in its turn. So it is no part of the tree. */
static pcf_status note_wish(void *arg, const pcf_attachment *pair)
{
    sifting *s = arg;
    int64_t child = pair->mapped.holder;
    pcf_row_records records;
    if (!gives_parent(pair))
        return PCF_OK;
    PCF_TRY(pcf_records_holding(&records, s->provenance, pcf_attachment_type_of(pair->row.task->space), child));
    bool is_taken = pcf_idset_has(&s->children, child);
    for (size_t i = 0; i < records.count; i++) {
        const pcf_entry *entry = pcf_record_entry(&records.at[i]);
        is_taken |= entry && entry->state > PCF_CLAIMED;
    }
    bool noted =
        pcf_idset_add(&s->vacated, pair->before.id) &&
        (is_taken || (pcf_idset_add(&s->children, child) && pcf_idmap_put(&s->wanted, child, source_of(pair))));
    return noted ? PCF_OK : pcf_nomem(s->ctx->diags);
}

/* What PCF set, and no pair gives, is released only after the others are placed. */
static bool is_vacated(const sifting *s, int64_t element)
{
    const pcf_key_spaces *spaces = &s->provenance->spaces;
    for (size_t i = 0; i < spaces->count; i++) {
        const pcf_key_space *space = spaces->at[i];
        if (space->pairing == PCF_PAIRS_PARENT &&
            (pcf_idset_has(&space->touched, element) ||
             (s->ctx->enable_delete && pcf_idset_has(&space->inherited, element))))
            return true;
    }
    return pcf_idset_has(&s->vacated, element);
}

/* The parent that the element will have; if none, also its model. */
static pcf_status foresee(pcf_element_position *out, const sifting *s, int64_t element)
{
    int64_t home = 0;
    *out = (pcf_element_position){.parent = pcf_idmap_get(&s->wanted, element)};
    if (out->parent)
        return PCF_OK;
    PCF_TRY(pcf_element_position_of(out, s->ctx->imodel, element, s->ctx->diags));
    if (!is_vacated(s, element))
        return PCF_OK;
    PCF_TRY(pcf_pairs_home(&home, s->provenance, element));
    *out = (pcf_element_position){.model = home ? home : out->model};
    return PCF_OK;
}

static pcf_status step_up(int64_t *element, const sifting *s)
{
    pcf_element_position position;
    PCF_TRY(foresee(&position, s, *element));
    *element = pcf_position_above(position);
    return PCF_OK;
}

static pcf_status find_circle(sifting *s, int64_t child)
{
    int64_t at = child;
    while (at && at != PCF_ROOT_SUBJECT && !pcf_idmap_get(&s->climbs, at)) {
        if (!pcf_idmap_put(&s->climbs, at, child))
            return pcf_nomem(s->ctx->diags);
        PCF_TRY(step_up(&at, s));
    }
    while (at && pcf_idmap_get(&s->climbs, at) == child && !pcf_idset_has(&s->circled, at)) {
        if (!pcf_idset_add(&s->circled, at))
            return pcf_nomem(s->ctx->diags);
        PCF_TRY(step_up(&at, s));
    }
    return PCF_OK;
}

/* The model that the element will lie in. There must be no circle above it. */
static pcf_status foresee_model(int64_t *out, const sifting *s, int64_t element)
{
    for (pcf_element_position position = {.parent = element}; position.parent; *out = position.model) {
        int64_t home = 0;
        PCF_TRY(pcf_pairs_home(&home, s->provenance, position.parent));
        if (!home)
            return pcf_element_model(out, s->ctx->imodel, position.parent, s->ctx->diags);
        PCF_TRY(foresee(&position, s, position.parent));
    }
    return PCF_OK;
}

/* Whether a child with that `home` can follow the parent into `model`, which is not the one that it lies in. */
static pcf_status may_follow(bool *out, const sifting *s, const pcf_attachment *pair, int64_t home, int64_t model)
{
    pcf_origin *origin = NULL;
    int64_t class_id = 0;
    PCF_TRY(pcf_ownership_of_element(&origin, s->provenance, source_of(pair)));
    PCF_TRY(pcf_model_class_id(&class_id, s->ctx->imodel, model, s->ctx->diags));
    const pcf_ec_class *cls = pcf_imodel_class(s->ctx->imodel, class_id);
    *out = (model == home || (origin && origin->space->model == home)) && cls &&
           pcf_bis_model_accepts(cls, pair->mapped.holder_class);
    return PCF_OK;
}

/* By the code of the element that it models, else by its id. */
static pcf_status name_model(const char **out, pcf_context *ctx, int64_t model)
{
    PCF_TRY(pcf_element_code(out, &ctx->row_memory, ctx->imodel, model, ctx->diags));
    *out = **out ? pcf_arena_printf(&ctx->row_memory, "'%s'", *out)
                 : pcf_arena_printf(&ctx->row_memory, "0x%llx", (unsigned long long)model);
    return *out ? PCF_OK : pcf_nomem(ctx->diags);
}

static pcf_status refuse_models(pcf_context *ctx, const pcf_attachment *pair, int64_t of_parent, int64_t of_child)
{
    const char *names[2];
    PCF_TRY(name_model(&names[0], ctx, of_parent));
    PCF_TRY(name_model(&names[1], ctx, of_child));
    pcf_row_bad(&pair->row, PCF_NO_SLOT, &pair->mapped.key, PCF_DIAG_WRONG_MODEL,
                "the parent is in model %s, but the child must stay in model %s", names[0], names[1]);
    pcf_hint(ctx->diags, "put the child and its parent in the same model, or link them with 'kind: relationship'");
    return PCF_ERR_SOURCE;
}

static pcf_status check_model(const sifting *s, const pcf_attachment *pair)
{
    pcf_context *ctx = s->ctx;
    int64_t home = 0;
    int64_t own = 0;
    int64_t model = 0;
    PCF_TRY(pcf_pairs_home(&home, s->provenance, pair->mapped.holder));
    PCF_TRY(pcf_element_model(&own, ctx->imodel, pair->mapped.holder, ctx->diags));
    PCF_TRY(home ? pcf_element_model(&model, ctx->imodel, source_of(pair), ctx->diags)
                 : foresee_model(&model, s, source_of(pair)));
    bool fits = model == own;
    if (!fits && home)
        PCF_TRY(may_follow(&fits, s, pair, home, model));
    return fits ? PCF_OK : refuse_models(ctx, pair, model, own);
}

static pcf_status judge(const sifting *s, const pcf_attachment *pair)
{
    int64_t child = pair->mapped.holder;
    if (s->circled.count == 0)
        return check_model(s, pair);
    if (!pcf_idset_has(&s->circled, child) || pcf_idmap_get(&s->wanted, child) != source_of(pair))
        return PCF_OK;
    pcf_row_bad(&pair->row, PCF_NO_SLOT, &pair->mapped.key, PCF_DIAG_PARENT_CYCLE,
                "the child in this row has a circular chain of parents");
    if (!s->ctx->enable_delete && !pair->row.task->space->is_new)
        pcf_hint(s->ctx->diags,
                 "change one parent in the chain, or use --enable-delete if a stale row is part of the chain");
    return PCF_ERR_SOURCE;
}

static pcf_status pass_or_skip(void *arg, const pcf_attachment *attachment)
{
    sifting *s = arg;
    pcf_status status = gives_parent(attachment) ? judge(s, attachment) : PCF_OK;
    if (status != PCF_ERR_SOURCE)
        return status == PCF_OK ? pcf_queue_add(&s->passed, s->ctx, attachment) : status;
    s->any_skipped = true;
    return pcf_place_skip(attachment);
}

static pcf_status sift(sifting *s, pcf_attachment_queue *const queues[2], const pcf_feeds *feeds)
{
    for (size_t i = 0; i < 2; i++)
        PCF_TRY(pcf_queue_each(queues[i], s->ctx, feeds, note_wish, s));
    for (size_t i = 0; i < s->children.count; i++)
        PCF_TRY(find_circle(s, s->children.at[i]));
    for (size_t i = 0; i < 2; i++) {
        pcf_status status = pcf_queue_each(queues[i], s->ctx, feeds, pass_or_skip, s);
        pcf_spool_free(&queues[i]->spool);
        *queues[i] = s->passed;
        s->passed = (pcf_attachment_queue){0};
        PCF_TRY(status);
    }
    return PCF_OK;
}

pcf_status pcf_pairs_sift(pcf_provenance *provenance, pcf_attachment_queue *moving_rows, pcf_attachment_queue *new_rows,
                          const pcf_feeds *feeds)
{
    pcf_status status = PCF_OK;
    for (bool again = pcf_pairs_exist(provenance, PCF_PAIRS_PARENT); again;) {
        sifting s = {.provenance = provenance, .ctx = provenance->ctx};
        status = sift(&s, (pcf_attachment_queue *const[]){moving_rows, new_rows}, feeds);
        again = status == PCF_OK && s.any_skipped;
        pcf_idset_free(&s.children);
        pcf_idmap_free(&s.wanted);
        pcf_idset_free(&s.vacated);
        pcf_idmap_free(&s.climbs);
        pcf_idset_free(&s.circled);
    }
    return status;
}
