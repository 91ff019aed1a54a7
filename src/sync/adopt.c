/* Ids only grow, so whatever has an id up to the subject's `adopted_up_to` was there before we were. */
#include "sync/adopt.h"

#include <stdio.h>

#include "base/spool.h"
#include "base/text.h"
#include "imodel/referrers.h"
#include "sync/groups.h"
#include "sync/ledger.h"
#include "sync/mapping.h"
#include "sync/tags.h"

enum { ID, CLASS, TAG, KEY, COLUMNS };

typedef struct adoption {
    pcf_job *job;
    pcf_group *group;
    int64_t up_to;
    pcf_spool found;
    pcf_idset adopted; /**< The elements that came from PCF. */
} adoption;

/* Which loader PCF had the rows from is unknown. If they all run, the first will do, and rows move on from it. */
static const char *loader_for(const pcf_task *task)
{
    for (size_t i = 0; i < task->loaders.count; i++)
        if (!task->loaders.at[i]->active)
            return "";
    return task->feeds.count ? task->feeds.at[0]->loader->node->key : "";
}

static pcf_task *task_for(const pcf_group *group, const pcf_ec_class *cls)
{
    for (size_t i = 0; i < group->tasks.count; i++)
        if (group->tasks.at[i]->plan->cls == cls)
            return group->tasks.at[i];
    return group->tasks.at[0];
}

static pcf_status enter(adoption *a, const pcf_value *row)
{
    pcf_job *job = a->job;
    const pcf_ec_class *cls = pcf_imodel_class(job->imodel, row[CLASS].integer);
    pcf_record record = {.id = row[ID].integer, .key = row[KEY], .tag = row[TAG].integer};
    pcf_text_trim(&record.key.bytes, &record.key.size);
    if (!cls || record.key.size == 0)
        return PCF_OK;
    pcf_task *task = task_for(a->group, cls);
    pcf_origin *origin = NULL;
    PCF_TRY(pcf_groups_origin(&origin, job, task, loader_for(task), cls));
    PCF_TRY(pcf_ledger_add(job, origin, &record));
    pcf_identity identity = pcf_job_identity(job, a->group, &record.key);
    if (a->group->kind != PCF_KIND_ELEMENT) {
        pcf_entry *entry = pcf_entries_get(&a->group->entries, identity);
        if (!entry)
            return pcf_nomem(job->diags);
        entry->state = PCF_KNOWN;
        entry->origin = origin->index;
        entry->id = record.id;
        job->owned_rows++;
        return PCF_OK;
    }
    unsigned char guid[PCF_GUID_SIZE];
    pcf_identity_guid(guid, identity);
    return pcf_job_run(job,
                       "UPDATE OR IGNORE bis_Element SET FederationGuid = ? WHERE Id = ? AND FederationGuid IS NULL",
                       PCF_VALUES(pcf_bytes(PCF_BLOB, guid, sizeof guid), pcf_int(record.id)));
}

static pcf_status enter_found(adoption *a)
{
    pcf_spool_reader reader = {.spool = &a->found};
    pcf_status status = PCF_OK;
    while (status == PCF_OK && !pcf_spool_at_end(&reader)) {
        pcf_value row[COLUMNS];
        status = pcf_spool_read(&reader, row, COLUMNS, a->job->diags);
        if (status == PCF_OK)
            status = enter(a, row);
    }
    pcf_spool_reader_free(&reader);
    return status;
}

/* A leftover gets a key that no row has, and so counts as gone. */
static pcf_status note_leftover(adoption *a, int64_t id, int64_t class_id, int64_t tag)
{
    char key[sizeof "left by PCF: 0x" + 16];
    (void)snprintf(key, sizeof key, "left by PCF: 0x%llx", (unsigned long long)id);
    return pcf_spool_append(&a->found, PCF_VALUES(pcf_int(id), pcf_int(class_id), pcf_int(tag), pcf_text(key)),
                            a->job->diags);
}

/* PCF moves a row to another sub-model by making a second element, so of those with one key the newest is the row's. */
static pcf_status note_element(void *arg, sqlite3_stmt *row)
{
    enum { NEWEST = COLUMNS };
    adoption *a = arg;
    int64_t id = sqlite3_column_int64(row, ID);
    if (id != sqlite3_column_int64(row, NEWEST))
        return note_leftover(a, id, sqlite3_column_int64(row, CLASS), sqlite3_column_int64(row, TAG));
    return pcf_spool_append(
        &a->found, PCF_VALUES(pcf_int(id), pcf_db_column(row, CLASS), pcf_db_column(row, TAG), pcf_db_column(row, KEY)),
        a->job->diags);
}

static pcf_status adopt_elements(adoption *a)
{
    pcf_job *job = a->job;
    const pcf_tags *tags = job->tags;
    const char *entity = a->group->entity;
    PCF_TRY(pcf_db_each(
        job->imodel, note_element, a, job->diags,
        "WITH RECURSIVE model(id) AS (SELECT %lld UNION SELECT m.Id FROM bis_Model m JOIN model ON m.ParentModelId = "
        "model.id) "
        "SELECT *, max(Id) OVER (PARTITION BY lower(trim(key))) FROM ("
        "SELECT e.Id, e.ECClassId, min(t.Id), substr(t.\"%w\", length(%Q) + 2) key FROM bis_Element e "
        "CROSS JOIN bis_ElementMultiAspect t ON t.ElementId = e.Id WHERE e.ModelId IN model AND +t.ECClassId = %lld "
        "AND t.Id <= %lld AND t.\"%w\" IN model AND t.\"%w\" = %Q COLLATE NOCASE "
        "AND substr(t.\"%w\", 1, length(%Q) + 1) = %Q || '-' COLLATE NOCASE GROUP BY e.Id) ORDER BY Id",
        a->group->model, tags->identifier_column, entity, job->bis.source_aspect->item.id, a->up_to, tags->scope_column,
        tags->kind_column, entity, tags->identifier_column, entity, entity));
    PCF_TRY(enter_found(a));
    for (size_t i = 0; i < a->group->origins.count; i++)
        PCF_TRY(pcf_ledger_load(job, a->group->origins.at[i]));
    return PCF_OK;
}

static pcf_status note_adopted(void *arg, sqlite3_stmt *row)
{
    adoption *a = arg;
    return pcf_idset_add(&a->adopted, sqlite3_column_int64(row, 0)) ? PCF_OK : pcf_nomem(a->job->diags);
}

/* A navigation value that PCF set. It stays even when PCF deletes the element that it names. */
static pcf_status is_pcfs_value(bool *out, adoption *a, const pcf_referrer *referrer)
{
    int64_t exists = 0;
    *out = referrer->relationship == a->group->tasks.at[0]->plan->cls->item.id &&
           pcf_same_name(referrer->property, a->group->property) && pcf_idset_has(&a->adopted, referrer->holder);
    if (*out && !pcf_idset_has(&a->adopted, referrer->target))
        PCF_TRY(pcf_job_lookup(&exists, 1, a->job, "SELECT 1 FROM bis_Element WHERE Id = ?",
                               PCF_VALUES(pcf_int(referrer->target))));
    *out = *out && !exists;
    return PCF_OK;
}

/* A link is visited twice, and taken at its target. */
static bool is_pcfs_instance(const adoption *a, const pcf_referrer *referrer)
{
    return referrer->holder <= a->up_to && referrer->holder_class == a->group->class_id &&
           pcf_idset_has(&a->adopted, referrer->target) &&
           (referrer->property || (referrer->end == PCF_EC_TARGET && pcf_idset_has(&a->adopted, referrer->source)));
}

static pcf_status note_attachment(void *arg, const pcf_referrer *referrer)
{
    adoption *a = arg;
    bool is_pcfs = false;
    pcf_holders holders = {0};
    if (a->group->kind == PCF_KIND_NAVIGATION)
        PCF_TRY(is_pcfs_value(&is_pcfs, a, referrer));
    else
        is_pcfs = is_pcfs_instance(a, referrer);
    if (is_pcfs)
        PCF_TRY(pcf_ledger_holders(&holders, a->job, a->group, referrer->holder));
    return is_pcfs && !holders.any ? note_leftover(a, referrer->holder, a->group->class_id, 0) : PCF_OK;
}

/* A navigation value has no id to tell its age by, so only those on elements that this very job adopts can be PCF's. */
static pcf_status list_adopted(adoption *a)
{
    pcf_job *job = a->job;
    for (size_t i = 0; i < job->origins.count; i++) {
        const pcf_origin *origin = job->origins.at[i];
        const pcf_group *group = origin->group;
        if (group->kind == PCF_KIND_ELEMENT && group->subject == a->group->subject &&
            (group->is_new || a->group->kind != PCF_KIND_NAVIGATION))
            PCF_TRY(pcf_db_each(job->imodel, note_adopted, a, job->diags,
                                "SELECT id FROM pcf_row WHERE origin = %lld AND source_aspect <= %lld", origin->id,
                                a->up_to));
    }
    return PCF_OK;
}

static pcf_status adopt_leftovers(adoption *a)
{
    pcf_job *job = a->job;
    const pcf_mapping_plan *plan = a->group->tasks.at[0]->plan;
    if (a->group->kind == PCF_KIND_ASPECT && !plan->is_unique_aspect)
        return PCF_OK; /* PCF cannot write multi aspects, so they are other people's. */
    PCF_TRY(list_adopted(a));
    PCF_TRY(pcf_referrers_by(job->imodel, plan->is_unique_aspect ? plan->owner_relationship : plan->cls,
                             note_attachment, a, job->diags));
    return enter_found(a);
}

/* PCF leaves the ExternalSourceAspect of a deleted aspect behind. */
static pcf_status drop_leftover_tags(adoption *a)
{
    pcf_job *job = a->job;
    return pcf_db_exec(
        job->imodel, job->diags,
        "DELETE FROM bis_ElementMultiAspect WHERE ECClassId = %lld AND \"%w\" = %lld AND \"%w\" = %Q COLLATE NOCASE "
        "AND Id <= %lld AND Id NOT IN (SELECT r.source_aspect FROM pcf_origin o CROSS JOIN pcf_row r "
        "ON r.origin = o.id WHERE o.kind = 'aspect' AND r.source_aspect IS NOT NULL)",
        job->bis.source_aspect->item.id, job->tags->scope_column, a->group->subject, job->tags->kind_column,
        a->group->entity, a->up_to);
}

static pcf_status adopt_attachments(adoption *a)
{
    const pcf_task *task = a->group->tasks.at[0];
    if (a->group->is_new)
        PCF_TRY(adopt_leftovers(a));
    bool all_ran = loader_for(task)[0] != '\0';
    return a->job->enable_delete && all_ran && task->plan->is_unique_aspect ? drop_leftover_tags(a) : PCF_OK;
}

static pcf_status adopt(pcf_job *job, bool elements)
{
    for (size_t i = 0; i < job->groups.count; i++) {
        pcf_group *group = job->groups.at[i];
        const pcf_task *task = group->tasks.count ? group->tasks.at[0] : NULL;
        if (!task || !task->active || (group->kind == PCF_KIND_ELEMENT) != elements)
            continue;
        adoption a = {.job = job, .group = group, .up_to = pcf_task_of(job, task->node->subject)->adopted_up_to};
        if (a.up_to == 0 || (elements && !group->is_new))
            continue;
        pcf_status status = elements ? adopt_elements(&a) : adopt_attachments(&a);
        pcf_spool_free(&a.found);
        pcf_idset_free(&a.adopted);
        PCF_TRY(status);
    }
    return PCF_OK;
}

pcf_status pcf_adopt_elements(pcf_job *job)
{
    return adopt(job, true);
}

pcf_status pcf_adopt_leftovers(pcf_job *job)
{
    return adopt(job, false);
}
