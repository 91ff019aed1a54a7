/* Making one element, and what belongs to it, agree with the values that its row maps to. */
#include "sync/element.h"

#include "imodel/rows.h"
#include "sync/aftermath.h"
#include "sync/categories.h"
#include "sync/codes.h"
#include "sync/ledger.h"
#include "sync/mapping.h"
#include "sync/scaffold.h"
#include "sync/tags.h"

/* One row's element, while it is being written. */
typedef struct element {
    pcf_job *job;
    const pcf_input *input;
    pcf_task *task;
    pcf_mapping_plan *plan;
    pcf_entry *entry;
    int64_t model;
    bool changed;
} element;

static pcf_status put_tag(int64_t *id, element *e)
{
    const char *entity = e->task->group->entity;
    const pcf_tag tag = {.element = e->entry->id,
                         .scope = e->model,
                         .kind = entity,
                         .checksum = pcf_writer_digest(e->plan->writer, e->plan->values, e->plan->code_at),
                         .identifier = pcf_tag_identifier(e->job, entity, &e->input->key)};
    return pcf_tag_put(id, e->job, &tag);
}

static void note_model(const element *e, int64_t model, bool redrawn)
{
    pcf_aftermath *aftermath = e->job->aftermath;
    pcf_aftermath_note(e->job, redrawn ? &aftermath->redrawn_models : &aftermath->changed_models, model);
}

static pcf_status insert(element *e)
{
    pcf_job *job = e->job;
    pcf_mapping_plan *plan = e->plan;
    unsigned char guid[PCF_GUID_SIZE];
    PCF_TRY(pcf_code_claim(job, e->input, 0));
    pcf_identity_guid(guid, pcf_job_identity(job, e->task->group, &e->input->key));
    plan->values[plan->guid_at] = pcf_bytes(PCF_BLOB, guid, sizeof guid);

    pcf_record record = {.id = pcf_imodel_new_element_id(job->imodel), .key = e->input->key};
    e->entry->id = record.id;
    e->entry->origin = e->input->feed->origin->index;
    PCF_TRY(pcf_writer_insert(plan->writer, record.id, plan->values, job->diags));
    if (plan->is_category)
        PCF_TRY(pcf_category_add_default(job, record.id, e->model, &plan->values[plan->code_at]));
    note_model(e, e->model, plan->geometry_at && plan->values[plan->geometry_at].type != PCF_NULL);
    PCF_TRY(put_tag(&record.tag, e));
    return pcf_ledger_add(job, e->input->feed->origin, &record);
}

/* Note what a change of the stored element means for its models and descendants. `stored` is NULL for a new class. */
static pcf_status note_change(element *e, const pcf_value *stored)
{
    pcf_job *job = e->job;
    const pcf_mapping_plan *plan = e->plan;
    int64_t was[3];
    PCF_TRY(pcf_job_lookup(was, 3, job,
                           "SELECT ModelId, ParentId, (SELECT GeometryStream IS NOT NULL FROM bis_GeometricElement3d "
                           "WHERE ElementId = ?1) FROM bis_Element WHERE Id = ?1",
                           PCF_VALUES(pcf_int(e->entry->id))));
    bool moved = was[0] != e->model;
    bool reshaped =
        plan->geometry_at && (!stored || !pcf_writer_same(plan->writer, stored, plan->values, plan->geometry_at,
                                                          plan->geometry_at + PCF_GEOMETRY_LEAVES));
    bool recast =
        !stored || !pcf_writer_same(plan->writer, stored, plan->values, plan->category_at, plan->category_at + 1);
    note_model(e, e->model, reshaped || (was[2] && (moved || recast)));
    if (moved) {
        note_model(e, was[0], true);
        pcf_aftermath_note(job, &job->aftermath->moved, e->entry->id);
    }
    const pcf_value *parent = &plan->values[PCF_AT_PARENT];
    job->aftermath->reparented |= moved || was[1] != (parent->type == PCF_NULL ? 0 : parent->integer);
    return PCF_OK;
}

static pcf_status reclass(element *e, const pcf_ec_class *from)
{
    pcf_job *job = e->job;
    if (!from || from->reduced)
        return pcf_input_bad(job, e->input, PCF_NO_SLOT, NULL, PCF_DIAG_CANNOT_RECLASS,
                             "its element has a class that this release does not wholly understand");
    if (pcf_ec_is_named(from, "BisCore:Category") != e->plan->is_category)
        return pcf_input_bad(job, e->input, PCF_NO_SLOT, NULL, PCF_DIAG_CANNOT_RECLASS,
                             "an element cannot become a category, nor stop being one; give the row a new key");
    PCF_TRY(pcf_code_claim(job, e->input, e->entry->id));
    PCF_TRY(note_change(e, NULL));
    pcf_aftermath_note(job, &job->aftermath->reclassed, e->entry->id);
    if (!e->plan->model_class && pcf_ec_is_named(from, "BisCore:ISubModeledElement"))
        pcf_aftermath_note(job, &job->aftermath->unmodeled, e->entry->id);
    e->changed = true;
    e->plan->values[e->plan->guid_at] = pcf_null();
    return pcf_writer_reclass(e->plan->writer, e->entry->id, from, e->plan->values, job->diags);
}

/* A node without `parent` does not map it, so one that someone else has given the element stays. */
static pcf_status keep_foreign_parent(element *e, const pcf_value *stored)
{
    const pcf_value *parent = &stored[PCF_AT_PARENT];
    if (e->task->node->dmo.parent.node || parent->type == PCF_NULL || stored[PCF_AT_MODEL].integer != e->model)
        return PCF_OK;
    int64_t is_ours = 0;
    PCF_TRY(pcf_job_lookup(&is_ours, 1, e->job,
                           "SELECT 1 FROM pcf_origin o CROSS JOIN pcf_row r ON r.origin = o.id "
                           "WHERE o.kind = 'element' AND o.subject = ? AND r.id = ?",
                           PCF_VALUES(pcf_int(e->task->group->subject), *parent)));
    if (is_ours)
        return PCF_OK;
    e->plan->values[PCF_AT_PARENT] = *parent;
    e->plan->values[PCF_AT_PARENT_RELATIONSHIP] = stored[PCF_AT_PARENT_RELATIONSHIP];
    pcf_aftermath_note(e->job, &e->job->aftermath->kept_parents, parent->integer);
    return PCF_OK;
}

static pcf_status update(element *e)
{
    pcf_job *job = e->job;
    pcf_mapping_plan *plan = e->plan;
    const pcf_value *stored = NULL;
    PCF_TRY(pcf_writer_read(&stored, plan->writer, e->entry->id, job->diags));
    if (stored)
        PCF_TRY(keep_foreign_parent(e, stored));
    if (stored && pcf_writer_same(plan->writer, stored, plan->values, 0, plan->tracked))
        return PCF_OK;
    PCF_TRY(pcf_code_claim(job, e->input, e->entry->id));
    PCF_TRY(note_change(e, stored));
    e->changed = true;
    return pcf_writer_update(plan->writer, e->entry->id, plan->values, job->diags);
}

static bool tracks(const pcf_mapping_plan *plan, const char *access)
{
    for (size_t i = 0; i < plan->tracked; i++)
        if (strcmp(plan->access.at[i], access) == 0)
            return true;
    return false;
}

/* A row that moves to another node takes nothing along that only the node it left had mapped. */
static pcf_status leave_node(element *e, const pcf_mapping_plan *left)
{
    PCF_LIST(pcf_field) cleared = {0};
    const pcf_class_map *map = pcf_writer_map(e->plan->writer);
    for (size_t i = left->code_at; i < left->tracked; i++) {
        const char *access = left->access.at[i];
        if (pcf_class_map_column(map, access) && !tracks(e->plan, access) &&
            !PCF_PUSH(&e->job->row_memory, cleared, (pcf_field){access, pcf_null()}))
            return pcf_nomem(e->job->diags);
    }
    if (left->model_class && !e->plan->model_class)
        pcf_aftermath_note(e->job, &e->job->aftermath->unmodeled, e->entry->id);
    if (cleared.count == 0)
        return PCF_OK;
    int64_t before = sqlite3_total_changes64(pcf_imodel_db(e->job->imodel));
    PCF_TRY(pcf_row_update(e->job->imodel, e->plan->cls, e->entry->id, cleared.at, cleared.count, e->job->diags));
    if (sqlite3_total_changes64(pcf_imodel_db(e->job->imodel)) > before) {
        e->changed = true;
        note_model(e, e->model, left->geometry_at && !e->plan->geometry_at);
    }
    return PCF_OK;
}

/* The digest could not show the element to be unchanged, so read it. */
static pcf_status reconcile(element *e)
{
    pcf_job *job = e->job;
    const pcf_origin *was = pcf_origin_of(job, e->entry);
    PCF_TRY(was->cls == e->plan->cls ? update(e) : reclass(e, was->cls));
    if (was->task && was->task != e->task)
        PCF_TRY(leave_node(e, was->task->plan));
    if (e->changed && e->plan->is_category)
        PCF_TRY(pcf_category_rename_default(job, e->entry->id, &e->plan->values[e->plan->code_at]));

    pcf_record record;
    PCF_TRY(pcf_ledger_find(&record, job, e->entry, &e->input->key));
    int64_t tag = record.tag;
    PCF_TRY(put_tag(&record.tag, e));
    e->changed |= record.tag != tag;
    if (!e->changed && was == e->input->feed->origin)
        return PCF_OK;
    record.job = e->changed ? 0 : record.job;
    return pcf_ledger_replace(job, e->entry, e->input->feed->origin, &record);
}

static pcf_status keep_sub_model(element *e)
{
    pcf_job *job = e->job;
    const pcf_ec_class *wanted = e->plan->model_class;
    const pcf_value id = pcf_int(e->entry->id);
    int64_t class_id = 0;
    PCF_TRY(pcf_job_lookup(&class_id, 1, job, "SELECT ECClassId FROM bis_Model WHERE Id = ?", &id, 1));
    if (class_id == wanted->item.id)
        return PCF_OK;
    e->changed = true;
    if (class_id) {
        pcf_aftermath_note(job, &job->aftermath->remodeled, id.integer);
        PCF_TRY(pcf_job_run(job, "DELETE FROM bis_Model WHERE Id = ?", &id, 1));
    }
    return pcf_scaffold_add_model(job, wanted, id.integer, e->model);
}

static pcf_status paint(element *e, uint32_t color)
{
    int64_t id = e->entry->id;
    if (e->plan->is_category)
        return pcf_category_paint(&e->changed, e->job, id + 1, id, color);
    return pcf_category_paint(&e->changed, e->job, id, e->plan->values[PCF_AT_PARENT].integer, color);
}

pcf_status pcf_element_write(pcf_job *job, const pcf_input *input, uint32_t index, uint32_t color)
{
    pcf_task *task = input->feed->task;
    pcf_mapping_plan *plan = task->plan;
    element e = {job, input, task, plan, &task->group->entries.at[index], plan->values[PCF_AT_MODEL].integer, false};
    bool is_new = e.entry->id == 0;
    if (is_new)
        PCF_TRY(insert(&e));
    else if (e.entry->origin != input->feed->origin->index ||
             e.entry->digest != pcf_writer_digest(plan->writer, plan->values, 0))
        PCF_TRY(reconcile(&e));
    if (plan->model_class)
        PCF_TRY(keep_sub_model(&e));
    if (task->node->dmo.color != PCF_NO_SLOT && (plan->is_category || plan->is_sub_category))
        PCF_TRY(paint(&e, color));
    e.entry->state = PCF_SETTLED;
    e.entry->model = e.model;
    pcf_tally_count(task->tally, is_new ? PCF_INSERTED : e.changed ? PCF_UPDATED : PCF_UNCHANGED, &input->key);
    return PCF_OK;
}
