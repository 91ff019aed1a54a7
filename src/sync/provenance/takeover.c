/* Ids only grow, so whatever has an id up to the subject's `taken_over_up_to` was there before we were. */
#include "sync/provenance/takeover.h"

#include <stdio.h>

#include "base/spool.h"
#include "base/text.h"
#include "imodel/content/elements.h"
#include "imodel/referrers.h"
#include "sync/map/plan.h"
#include "sync/provenance/load.h"

enum { ID, CLASS, SOURCE_ASPECT, KEY, COLUMNS };

/* The takeover of one key space. */
typedef struct takeover {
    pcf_provenance *provenance;
    pcf_context *ctx;
    pcf_key_space *space;
    const pcf_task *task; /**< The first of the key space. */
    int64_t up_to;
    pcf_spool found;
    pcf_idset elements; /**< Those that came from PCF. */
} takeover;

pcf_status pcf_takeover_register(pcf_provenance *provenance, pcf_task *subject)
{
    pcf_context *ctx = provenance->ctx;
    bool is_pcfs = false;
    PCF_TRY(pcf_element_json_mentions(&is_pcfs, ctx->imodel, subject->id, "pcf-connector", ctx->diags));
    PCF_TRY(PCF_DB_RUN(ctx->imodel, ctx->diags, "INSERT OR IGNORE INTO pcf_subject VALUES (?, ?)", pcf_int(subject->id),
                       pcf_int(is_pcfs ? provenance->last_instance_before : 0)));
    return PCF_DB_LOOKUP(&subject->taken_over_up_to, 1, ctx->imodel, ctx->diags,
                         "SELECT adopted_up_to FROM pcf_subject WHERE id = ?", pcf_int(subject->id));
}

/* Which loader PCF had the rows from is unknown. If they all run, the first will do, and rows move on from it. */
static const char *loader_for(const pcf_task *task)
{
    return pcf_task_runs_all_loaders(task) && task->feeds.count ? task->feeds.at[0]->loader->node->key : "";
}

static pcf_task *task_for(const pcf_key_space *space, const pcf_ec_class *cls)
{
    for (size_t i = 0; i < space->tasks.count; i++)
        if (space->tasks.at[i]->plan->cls == cls)
            return space->tasks.at[i];
    return space->tasks.at[0];
}

static pcf_status enter_leftover(takeover *t, const pcf_row_record *record)
{
    pcf_entry *entry = pcf_key_space_get(t->space, &record->key);
    if (!entry)
        return pcf_nomem(t->ctx->diags);
    if (pcf_entry_is_met(entry))
        return PCF_OK; /* A row of the source has that very key. */
    pcf_entry_load(entry, record->origin->index, record->id, 0);
    t->provenance->owned_rows++;
    return pcf_record_add(t->provenance, record);
}

static pcf_status enter_element(takeover *t, const pcf_row_record *record)
{
    unsigned char bytes[PCF_GUID_SIZE];
    const pcf_value guid = pcf_identity_guid(bytes, pcf_identity_of(t->space->seed, &record->key));
    PCF_TRY(pcf_record_add(t->provenance, record));
    return pcf_element_give_guid(t->ctx->imodel, record->id, &guid, t->ctx->diags);
}

static pcf_status enter(takeover *t, const pcf_value *row)
{
    const pcf_ec_class *cls = pcf_imodel_class(t->ctx->imodel, row[CLASS].integer);
    pcf_row_record record = {.id = row[ID].integer, .key = row[KEY], .source_aspect = row[SOURCE_ASPECT].integer};
    pcf_text_trim(&record.key.bytes, &record.key.size);
    if (!cls || record.key.size == 0)
        return PCF_OK;
    pcf_task *task = task_for(t->space, cls);
    PCF_TRY(pcf_origins_get(&record.origin, t->provenance, task, loader_for(task), cls));
    return t->space->kind == PCF_KIND_ELEMENT ? enter_element(t, &record) : enter_leftover(t, &record);
}

static pcf_status enter_found(takeover *t)
{
    pcf_spool_reader reader = {.spool = &t->found};
    pcf_status status = PCF_OK;
    while (status == PCF_OK && !pcf_spool_at_end(&reader)) {
        pcf_value row[COLUMNS];
        status = pcf_spool_read(&reader, row, COLUMNS, t->ctx->diags);
        if (status == PCF_OK)
            status = enter(t, row);
    }
    pcf_spool_reader_free(&reader);
    return status;
}

/* A leftover, which has no `key`, gets one that no row has, and so counts as gone. */
static pcf_status note_found(takeover *t, int64_t id, int64_t class_id, int64_t source_aspect, const pcf_value *key)
{
    char left[sizeof "left by PCF: 0x" + 16];
    (void)snprintf(left, sizeof left, "left by PCF: 0x%llx", (unsigned long long)id);
    return pcf_spool_append(
        &t->found, PCF_VALUES(pcf_int(id), pcf_int(class_id), pcf_int(source_aspect), key ? *key : pcf_text(left)),
        t->ctx->diags);
}

/* PCF moves a row to another sub-model by making a second element, so of those with one key the newest is the row's. */
static pcf_status note_element(void *arg, sqlite3_stmt *row)
{
    int64_t id = sqlite3_column_int64(row, PCF_SOURCED_ID);
    const pcf_value key = pcf_db_column(row, PCF_SOURCED_KEY);
    return note_found(arg, id, sqlite3_column_int64(row, PCF_SOURCED_CLASS),
                      sqlite3_column_int64(row, PCF_SOURCED_ASPECT),
                      id == sqlite3_column_int64(row, PCF_SOURCED_NEWEST) ? &key : NULL);
}

static pcf_status take_elements(takeover *t)
{
    const pcf_source_aspect_filter filter = {t->space->model, t->space->entity, t->up_to};
    if (t->space->kind != PCF_KIND_ELEMENT || !t->space->is_new)
        return PCF_OK;
    PCF_TRY(pcf_source_aspects_each_element(&t->provenance->source_aspects, &filter, note_element, t, t->ctx->diags));
    PCF_TRY(enter_found(t));
    t->space->has_other_spellings |= t->space->compares_case;
    for (size_t i = 0; i < t->space->origins.count; i++)
        PCF_TRY(pcf_entries_load_origin(t->provenance, t->space->origins.at[i]));
    return PCF_OK;
}

/* A navigation value that PCF set. It stays even when PCF deletes the element that it names. */
static pcf_status is_pcfs_value(bool *out, takeover *t, const pcf_referrer *referrer)
{
    int64_t others_class = 0;
    *out = referrer->relationship == t->task->plan->cls->item.id &&
           pcf_same_name(referrer->property, t->space->property) && pcf_idset_has(&t->elements, referrer->holder);
    if (*out && !pcf_idset_has(&t->elements, referrer->target))
        PCF_TRY(pcf_element_class_id(&others_class, t->ctx->imodel, referrer->target, t->ctx->diags));
    *out = *out && !others_class;
    return PCF_OK;
}

/* A link is visited twice, and taken at its target. */
static bool is_pcfs_instance(const takeover *t, const pcf_referrer *referrer)
{
    return referrer->holder <= t->up_to && referrer->holder_class == t->space->class_id &&
           pcf_idset_has(&t->elements, referrer->target) &&
           (referrer->property || (referrer->end == PCF_EC_TARGET && pcf_idset_has(&t->elements, referrer->source)));
}

static pcf_status note_attachment(void *arg, const pcf_referrer *referrer)
{
    takeover *t = arg;
    bool is_pcfs = false;
    pcf_holders holders = {0};
    if (t->space->kind == PCF_KIND_NAVIGATION)
        PCF_TRY(is_pcfs_value(&is_pcfs, t, referrer));
    else
        is_pcfs = is_pcfs_instance(t, referrer);
    if (is_pcfs)
        PCF_TRY(pcf_records_holders(&holders, t->provenance, t->space, referrer->holder));
    return is_pcfs && !holders.any ? note_found(t, referrer->holder, t->space->class_id, 0, NULL) : PCF_OK;
}

/* A navigation value has no id to tell its age by, so only those on elements that this very job took can be PCF's. */
static pcf_status list_elements(takeover *t)
{
    for (size_t i = 0; i < t->provenance->origins.count; i++) {
        const pcf_origin *origin = t->provenance->origins.at[i];
        const pcf_key_space *space = origin->space;
        if (space->kind == PCF_KIND_ELEMENT && space->subject == t->space->subject &&
            (space->is_new || t->space->kind != PCF_KIND_NAVIGATION))
            PCF_TRY(pcf_db_ids(&t->elements, t->ctx->imodel, t->ctx->diags,
                               "SELECT id FROM pcf_row WHERE origin = %lld AND source_aspect <= %lld", origin->id,
                               t->up_to));
    }
    return PCF_OK;
}

/* Other parents and categories come from their elements' own rows. */
static pcf_status find_leftover_pairs(takeover *t)
{
    for (size_t i = 0; i < t->space->inherited.count; i++) {
        int64_t element = t->space->inherited.at[i];
        pcf_holders holders;
        PCF_TRY(pcf_records_holders(&holders, t->provenance, t->space, element));
        if (!holders.any)
            PCF_TRY(note_found(t, element, t->space->class_id, 0, NULL));
    }
    return enter_found(t);
}

static pcf_status find_leftovers(takeover *t)
{
    const pcf_mapping_plan *plan = t->task->plan;
    if (t->space->kind == PCF_KIND_ASPECT && !plan->is_unique_aspect)
        return PCF_OK; /* PCF cannot write multi aspects, so they are other people's. */
    PCF_TRY(list_elements(t));
    PCF_TRY(pcf_referrers_by(t->ctx->imodel, plan->is_unique_aspect ? plan->owner_relationship : plan->cls,
                             note_attachment, t, t->ctx->diags));
    return enter_found(t);
}

/* PCF leaves the source aspect of a deleted aspect behind. */
static pcf_status remove_unused_source_aspects(takeover *t)
{
    pcf_context *ctx = t->ctx;
    const pcf_source_aspect_filter filter = {t->space->subject, t->space->entity, t->up_to};
    pcf_idset all = {0};
    pcf_idset used = {0};
    pcf_status status = pcf_source_aspects_list(&all, &t->provenance->source_aspects, &filter, ctx->diags);
    if (status == PCF_OK)
        status = pcf_db_ids(&used, ctx->imodel, ctx->diags,
                            "SELECT r.source_aspect FROM pcf_origin o CROSS JOIN pcf_row r ON r.origin = o.id "
                            "WHERE o.kind = 'aspect' AND r.source_aspect <= %lld",
                            t->up_to);
    for (size_t i = 0; status == PCF_OK && i < all.count; i++)
        if (!pcf_idset_has(&used, all.at[i]))
            status = pcf_source_aspect_remove(ctx->imodel, all.at[i], ctx->diags);
    pcf_idset_free(&all);
    pcf_idset_free(&used);
    return status;
}

static pcf_status take_leftovers(takeover *t)
{
    if (t->space->kind != PCF_KIND_ELEMENT && t->space->is_new)
        PCF_TRY(t->space->pairing ? find_leftover_pairs(t) : find_leftovers(t));
    bool all_ran = loader_for(t->task)[0] != '\0';
    return t->ctx->enable_delete && all_ran && t->task->plan->is_unique_aspect ? remove_unused_source_aspects(t)
                                                                               : PCF_OK;
}

static pcf_status each_space_of_pcfs(pcf_provenance *provenance, pcf_status (*take)(takeover *))
{
    for (size_t i = 0; i < provenance->spaces.count; i++) {
        pcf_key_space *space = provenance->spaces.at[i];
        const pcf_task *task = space->tasks.count ? space->tasks.at[0] : NULL;
        if (!task || !task->active || !task->subject->taken_over_up_to)
            continue;
        takeover t = {.provenance = provenance,
                      .ctx = provenance->ctx,
                      .space = space,
                      .task = task,
                      .up_to = task->subject->taken_over_up_to};
        pcf_status status = take(&t);
        pcf_spool_free(&t.found);
        pcf_idset_free(&t.elements);
        PCF_TRY(status);
    }
    return PCF_OK;
}

pcf_status pcf_takeover_elements(pcf_provenance *provenance)
{
    return each_space_of_pcfs(provenance, take_elements);
}

pcf_status pcf_takeover_leftovers(pcf_provenance *provenance)
{
    return each_space_of_pcfs(provenance, take_leftovers);
}
