/* Whatever can make the row bad, or make it wait, is found before anything of its element is written. */
#include "sync/elements/write.h"

#include <assert.h>

#include "imodel/content/categories.h"
#include "imodel/content/elements.h"
#include "imodel/content/models.h"
#include "imodel/rows.h"
#include "sync/elements/fallback_categories.h"
#include "sync/elements/guids.h"
#include "sync/elements/pairs.h"
#include "sync/job/result.h"
#include "sync/map/code.h"
#include "sync/provenance/records.h"

/* One row's element, while it is being written. */
typedef struct element {
    pcf_element_writer *writer;
    pcf_context *ctx;
    const pcf_source_row *row;
    const pcf_mapping_plan *plan;
    const pcf_entry *entry;
    pcf_mapped_element *mapped;
    pcf_value *values;
    int64_t id, model;
    const pcf_origin *was;   /**< NULL for a new element. */
    const pcf_value *stored; /**< NULL unless they were read, which is done only within one class. */
    bool changed;
    pcf_paired_element paired;
} element;

/* How the stored element compares with the row. */
typedef enum difference { IS_NEW, HAS_OTHER_CLASS, HAS_OTHER_VALUES, HAS_OTHER_PROVENANCE, IS_SAME } difference;

static pcf_status note(const element *e, pcf_idset *set, int64_t id)
{
    return pcf_idset_add(set, id) ? PCF_OK : pcf_nomem(e->ctx->diags);
}

static bool has_same(const element *e, size_t first, size_t count)
{
    return e->stored && pcf_writer_same(e->plan->writer, e->stored, e->values, first, first + count);
}

/* A node without `parent` does not map it, so one that someone else has given the element stays. */
static pcf_status keep_foreign_parent(element *e)
{
    const pcf_value *parent = &e->stored[PCF_AT_PARENT];
    bool is_ours = false;
    if (e->row->task->node->dmo.parent.node || parent->type == PCF_NULL || e->stored[PCF_AT_MODEL].integer != e->model)
        return PCF_OK;
    PCF_TRY(pcf_records_have_element(&is_ours, e->ctx, e->row->task->space->subject, parent->integer));
    if (is_ours)
        return PCF_OK;
    e->values[PCF_AT_PARENT] = *parent;
    e->values[PCF_AT_PARENT_RELATIONSHIP] = e->stored[PCF_AT_PARENT_RELATIONSHIP];
    return note(e, &e->writer->changes.kept_parents, parent->integer);
}

/* An element that once had to give way to another keeps the code that it got. */
static pcf_status keep_exact_code(element *e)
{
    size_t at = e->plan->code_at;
    pcf_value exact = e->values[at];
    if (e->plan->code_slot != PCF_NO_SLOT || has_same(e, at, 1))
        return PCF_OK;
    PCF_TRY(pcf_code_make_exact(&exact, e->ctx, &e->row->key));
    e->mapped->has_exact_code = pcf_value_same(&exact, &e->stored[at]);
    if (e->mapped->has_exact_code)
        e->values[at] = exact;
    return PCF_OK;
}

static bool keeps_code(const element *e)
{
    return has_same(e, PCF_AT_CODE_SPEC, 1) && has_same(e, PCF_AT_CODE_SCOPE, 1) && has_same(e, e->plan->code_at, 1);
}

static pcf_status check_reclass(const element *e, const pcf_ec_class *from)
{
    if (!from || from->reduced)
        return pcf_row_bad(e->row, PCF_NO_SLOT, NULL, PCF_DIAG_CANNOT_RECLASS,
                           "the element of this row has a class that this version of pcf does not fully understand");
    if (pcf_ec_is_named(from, "BisCore:Category") != e->plan->is_category)
        return pcf_row_bad(
            e->row, PCF_NO_SLOT, NULL, PCF_DIAG_CANNOT_RECLASS,
            "an existing element cannot change to a category or from a category; give the row a new key");
    return PCF_OK;
}

/* The element is read only if the digest cannot show that it is the same. */
static pcf_status compare(difference *out, element *e)
{
    *out = !e->was ? IS_NEW : e->was->cls != e->plan->cls ? HAS_OTHER_CLASS : IS_SAME;
    if (*out != IS_SAME)
        return e->was ? check_reclass(e, e->was->cls) : PCF_OK;
    if (e->was == e->row->feed->origin && e->entry->digest == pcf_writer_digest(e->plan->writer, e->values))
        return PCF_OK;
    PCF_TRY(pcf_writer_read(&e->stored, e->plan->writer, e->id, e->ctx->diags));
    if (e->stored) {
        PCF_TRY(keep_foreign_parent(e));
        PCF_TRY(keep_exact_code(e));
    }
    *out = has_same(e, 0, e->plan->tracked) ? HAS_OTHER_PROVENANCE : HAS_OTHER_VALUES;
    return PCF_OK;
}

static pcf_status put_source_aspect(int64_t *id, const element *e)
{
    pcf_source_aspect aspect = {.element = e->id,
                                .scope = e->model,
                                .kind = e->row->task->space->entity,
                                .checksum = pcf_writer_checksum(e->plan->writer, e->values, e->plan->code_at)};
    PCF_TRY(pcf_code_row_name(&aspect.identifier, e->ctx, aspect.kind, &e->row->key));
    return pcf_source_aspect_put(id, &e->writer->provenance->source_aspects, &aspect, e->ctx->diags);
}

static pcf_status choose_guid(pcf_value *out, unsigned char bytes[PCF_GUID_SIZE], const element *e)
{
    pcf_context *ctx = e->ctx;
    const pcf_key_space *space = e->row->task->space;
    pcf_identity identity = pcf_identity_of(space->seed, &e->row->key);
    *out = pcf_identity_guid(bytes, identity);
    bool is_free =
        (pcf_imodel_is_new(ctx->imodel) && !space->compares_case) || pcf_guid_is_surely_new(ctx->imodel, out);
    return is_free ? PCF_OK : pcf_guid_choose(out, bytes, ctx, space->seed, &e->row->key);
}

static pcf_status insert(element *e)
{
    pcf_context *ctx = e->ctx;
    const pcf_mapping_plan *plan = e->plan;
    unsigned char guid[PCF_GUID_SIZE];
    e->id = pcf_imodel_new_element_id(ctx->imodel);
    if (e->paired.awaits_category) {
        e->values[plan->category_at] = pcf_int(e->id);
        PCF_TRY(note(e, &e->writer->changes.uncategorised, e->id));
    }
    pcf_status status = choose_guid(&e->values[plan->guid_at], guid, e);
    if (status == PCF_OK)
        status = pcf_writer_insert(plan->writer, e->id, e->values, ctx->diags);
    e->values[plan->guid_at] = pcf_null();
    PCF_TRY(status);
    if (plan->is_category)
        PCF_TRY(pcf_category_add_default(ctx->imodel, e->id, e->model, &e->values[plan->code_at], ctx->diags));
    pcf_model_note_change(ctx->imodel, e->model, plan->geometry_at && e->values[plan->geometry_at].type != PCF_NULL);

    pcf_row_record record = {.origin = e->row->feed->origin, .id = e->id, .key = e->row->key};
    PCF_TRY(put_source_aspect(&record.source_aspect, e));
    return pcf_record_add(e->writer->provenance, &record);
}

/* Note what a change of the stored element means for its models and descendants. */
static pcf_status note_change(element *e)
{
    const pcf_mapping_plan *plan = e->plan;
    pcf_element_changes *changes = &e->writer->changes;
    pcf_element_position was;
    PCF_TRY(pcf_element_position_of(&was, e->ctx->imodel, e->id, e->ctx->diags));
    bool moved = was.model != e->model;
    bool reshaped = plan->geometry_at && !has_same(e, plan->geometry_at, PCF_GEOMETRY_COLUMNS);
    bool looks_different = moved || !has_same(e, plan->category_at, 1);
    const pcf_value *parent = &e->values[PCF_AT_PARENT];
    e->changed = true;
    changes->any_reparented |= moved || was.parent != (parent->type == PCF_NULL ? 0 : parent->integer);
    pcf_model_note_change(e->ctx->imodel, e->model, reshaped || (was.has_geometry && looks_different));
    if (!moved)
        return PCF_OK;
    pcf_model_note_change(e->ctx->imodel, was.model, true);
    return note(e, &changes->moved, e->id);
}

static pcf_status reclass(element *e)
{
    pcf_element_changes *changes = &e->writer->changes;
    PCF_TRY(note(e, &changes->reclassed, e->id));
    if (!e->plan->model_class && pcf_ec_is_named(e->was->cls, "BisCore:ISubModeledElement"))
        PCF_TRY(note(e, &changes->unmodeled, e->id));
    return pcf_writer_reclass(e->plan->writer, e->id, e->was->cls, e->values, e->ctx->diags);
}

static bool tracks(const pcf_mapping_plan *plan, const char *path)
{
    for (size_t i = 0; i < plan->tracked; i++)
        if (strcmp(plan->paths.at[i], path) == 0)
            return true;
    return false;
}

/* A row that moves to another node takes nothing along that only the node it left had mapped. */
static pcf_status leave_node(element *e, const pcf_mapping_plan *left)
{
    pcf_context *ctx = e->ctx;
    PCF_LIST(pcf_field) cleared = {0};
    const pcf_class_map *map = pcf_writer_map(e->plan->writer);
    for (size_t i = left->code_at; i < left->tracked; i++) {
        const char *path = left->paths.at[i];
        bool is_look = e->plan->is_sub_category && strcmp(path, "Properties") == 0;
        if (pcf_class_map_column(map, path) && !tracks(e->plan, path) &&
            !PCF_PUSH(&ctx->row_memory, cleared, (pcf_field){path, pcf_text(is_look ? PCF_WHITE_LOOK : NULL)}))
            return pcf_nomem(ctx->diags);
    }
    if (left->model_class && !e->plan->model_class)
        PCF_TRY(note(e, &e->writer->changes.unmodeled, e->id));
    if (cleared.count == 0)
        return PCF_OK;
    int64_t before = pcf_db_changes(ctx->imodel);
    PCF_TRY(pcf_row_update(ctx->imodel, e->plan->cls, e->id, cleared.at, cleared.count, ctx->diags));
    if (pcf_db_changes(ctx->imodel) > before) {
        e->changed = true;
        pcf_model_note_change(ctx->imodel, e->model, left->geometry_at && !e->plan->geometry_at);
    }
    return PCF_OK;
}

static pcf_status update_provenance(element *e)
{
    pcf_row_record record;
    PCF_TRY(pcf_record_find(&record, e->ctx, e->row->task->space, e->entry, &e->row->key));
    int64_t before = record.source_aspect;
    PCF_TRY(put_source_aspect(&record.source_aspect, e));
    e->changed |= record.source_aspect != before || pcf_idset_has(&e->writer->provenance->rekeyed, e->id);
    if (!e->changed && e->was == e->row->feed->origin)
        return PCF_OK;
    record.job = e->changed ? 0 : record.job;
    return pcf_record_rewrite(e->writer->provenance, record, e->row->feed->origin);
}

static pcf_status update(element *e, difference found)
{
    if (found != HAS_OTHER_PROVENANCE) {
        PCF_TRY(note_change(e));
        PCF_TRY(found == HAS_OTHER_CLASS
                    ? reclass(e)
                    : pcf_writer_amend(e->plan->writer, e->id, e->stored, e->values, e->ctx->diags));
    }
    if (e->was->task && e->was->task != e->row->task)
        PCF_TRY(leave_node(e, e->was->task->plan));
    if (e->changed && e->plan->is_category)
        PCF_TRY(pcf_category_rename_default(e->ctx->imodel, e->id, &e->values[e->plan->code_at], e->ctx->diags));
    return update_provenance(e);
}

static pcf_status keep_sub_model(element *e)
{
    pcf_context *ctx = e->ctx;
    const pcf_ec_class *wanted = e->plan->model_class;
    int64_t class_id = 0;
    PCF_TRY(pcf_model_class_id(&class_id, ctx->imodel, e->id, ctx->diags));
    if (class_id == wanted->item.id)
        return PCF_OK;
    e->changed = true;
    if (!class_id)
        return pcf_model_insert(ctx->imodel, wanted, e->id, e->model, ctx->diags);
    PCF_TRY(note(e, &e->writer->changes.remodeled, e->id));
    return pcf_model_reclass(ctx->imodel, wanted, e->id, e->model, ctx->diags);
}

static pcf_status paint(element *e)
{
    int64_t sub_category = e->plan->is_category ? e->id + 1 : e->id;
    int64_t category = e->plan->is_category ? e->id : e->values[PCF_AT_PARENT].integer;
    return pcf_category_paint(&e->changed, e->ctx->imodel, sub_category, category, e->mapped->color, e->ctx->diags);
}

static pcf_status give_category(element *e)
{
    pcf_value *category = &e->values[e->plan->category_at];
    int64_t fallback = 0;
    if (!e->plan->category_at || category->type != PCF_NULL || e->paired.awaits_category)
        return PCF_OK;
    PCF_TRY(pcf_fallback_category_get(&fallback, e->ctx, e->row->task));
    *category = pcf_int(fallback);
    return PCF_OK;
}

static pcf_status store(element *e, difference found)
{
    const pcf_mapping_plan *plan = e->plan;
    if (found != IS_SAME)
        PCF_TRY(found == IS_NEW ? insert(e) : update(e, found));
    if (plan->model_class)
        PCF_TRY(keep_sub_model(e));
    if (e->row->task->node->dmo.color != PCF_NO_SLOT && (plan->is_category || plan->is_sub_category))
        PCF_TRY(paint(e));
    return note(e, &e->writer->changes.kept_parents, e->mapped->kept_parent);
}

pcf_status pcf_element_write(pcf_element_writer *writer, const pcf_source_row *row, pcf_entry *entry,
                             pcf_mapped_element *mapped)
{
    assert(entry->state == PCF_CLAIMED && !mapped->wait.reason);
    element e = {.writer = writer,
                 .ctx = writer->provenance->ctx,
                 .row = row,
                 .plan = row->task->plan,
                 .entry = entry,
                 .mapped = mapped,
                 .values = mapped->values,
                 .id = entry->id,
                 .was = entry->id ? pcf_origin_of(row->task->space, entry) : NULL};
    difference found = IS_NEW;
    if (writer->has_pairs)
        PCF_TRY(pcf_pairs_keep(&e.paired, writer->provenance, row, e.id, e.values));
    e.model = e.values[PCF_AT_MODEL].integer;
    PCF_TRY(give_category(&e));
    PCF_TRY(compare(&found, &e));
    if (found <= HAS_OTHER_VALUES && !keeps_code(&e))
        PCF_TRY(pcf_codes_claim(&writer->codes, row, mapped, e.id));
    if (mapped->wait.reason)
        return PCF_OK;

    PCF_TRY(store(&e, found));
    if (writer->has_pairs)
        PCF_TRY(pcf_pairs_note_written(&writer->changes, writer->provenance, row, &e.paired));
    pcf_entry_settle(entry, row->feed->origin->index, e.id);
    entry->model = e.model;
    pcf_action action = found == IS_NEW ? PCF_ACTION_INSERTED : e.changed ? PCF_ACTION_UPDATED : PCF_ACTION_UNCHANGED;
    return pcf_count_row(e.ctx, (pcf_counted_row){row->feed->origin, action, e.id, &row->key});
}
