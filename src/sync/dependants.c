/* Telling our references from other people's by the provenance tables. */
#include "sync/dependants.h"

#include "base/text.h"
#include "sync/aftermath.h"
#include "sync/attachment.h"
#include "sync/tags.h"

pcf_status pcf_targets_fill(pcf_job *job, const int64_t *ids, size_t count)
{
    int64_t before = sqlite3_total_changes64(pcf_imodel_db(job->imodel));
    PCF_TRY(pcf_db_exec(job->imodel, job->diags,
                        "CREATE TABLE IF NOT EXISTS " PCF_TARGETS
                        "(id INTEGER PRIMARY KEY); DELETE FROM " PCF_TARGETS));
    for (size_t i = 0; i < count; i++)
        PCF_TRY(pcf_job_run(job, "INSERT INTO " PCF_TARGETS " VALUES (?)", PCF_VALUES(pcf_int(ids[i]))));
    job->scratch_changes += sqlite3_total_changes64(pcf_imodel_db(job->imodel)) - before;
    return PCF_OK;
}

typedef struct listing {
    pcf_referrer_list *out;
    pcf_arena *arena;
    const pcf_idset *ignored;
    pcf_diags *diags;
} listing;

static pcf_status note_referrer(void *arg, const pcf_referrer *referrer)
{
    listing *list = arg;
    bool is_own_model = referrer->kind == PCF_HOLDER_MODEL && referrer->holder == referrer->target;
    if (is_own_model || (referrer->kind == PCF_HOLDER_ASPECT && pcf_idset_has(list->ignored, referrer->holder)))
        return PCF_OK;
    return PCF_PUSH(list->arena, *list->out, *referrer) ? PCF_OK : pcf_nomem(list->diags);
}

pcf_status pcf_dependants_list(pcf_referrer_list *out, pcf_arena *arena, pcf_job *job, const pcf_idset *elements,
                               const pcf_idset *ignored, bool any_class)
{
    PCF_TRY(pcf_targets_fill(job, elements->at, elements->count));
    listing list = {out, arena, ignored, job->diags};
    PCF_TRY(pcf_referrers_each(job->imodel, PCF_TARGETS, any_class, note_referrer, &list, job->diags));
    return pcf_referrers_in_geometry(job->imodel, PCF_TARGETS, note_referrer, &list, job->diags);
}

/* The kind of group whose rows could have made the reference's holder, or for an element, its value. */
static pcf_group group_like(const pcf_referrer *referrer)
{
    pcf_kind kind = referrer->kind == PCF_HOLDER_LINK     ? PCF_KIND_LINK
                    : referrer->kind == PCF_HOLDER_ASPECT ? PCF_KIND_ASPECT
                                                          : PCF_KIND_NAVIGATION;
    return (pcf_group){.kind = kind, .class_id = referrer->holder_class, .property = referrer->property};
}

pcf_status pcf_dependant_is_ours(bool *out, pcf_idset *tags, pcf_job *job, const pcf_referrer *referrer)
{
    const pcf_group like = group_like(referrer);
    *out = false;
    pcf_arena_reset(&job->row_memory);
    for (size_t i = 0; i < job->origins.count && referrer->kind != PCF_HOLDER_MODEL; i++) {
        pcf_records records = {0};
        if (pcf_origin_overlaps(job->origins.at[i], &like))
            PCF_TRY(pcf_ledger_records(&records, job, job->origins.at[i], referrer->holder));
        for (size_t j = 0; j < records.count; j++) {
            *out |= !records.at[j].borrowed;
            if (tags && !pcf_idset_add(tags, records.at[j].tag))
                return pcf_nomem(job->diags);
        }
    }
    return PCF_OK;
}

static pcf_status forget(pcf_job *job, const pcf_referrer *referrer)
{
    const pcf_group like = group_like(referrer);
    bool is_counted = false;
    for (size_t i = 0; i < job->origins.count; i++) {
        pcf_origin *origin = job->origins.at[i];
        pcf_records records = {0};
        if (pcf_origin_overlaps(origin, &like))
            PCF_TRY(pcf_ledger_records(&records, job, origin, referrer->holder));
        for (size_t j = 0; j < records.count; j++) {
            PCF_TRY(pcf_ledger_remove(job, origin, &records.at[j]));
            PCF_TRY(pcf_tag_remove(job, records.at[j].tag));
            if (!is_counted)
                PCF_TRY(pcf_ledger_count(job, origin, PCF_DELETED, &records.at[j].key));
            is_counted = true;
        }
    }
    return PCF_OK;
}

pcf_status pcf_dependant_remove(pcf_job *job, const pcf_referrer *referrer)
{
    bool is_whole_row =
        !referrer->property || (referrer->kind == PCF_HOLDER_ASPECT && pcf_same_name(referrer->property, "Element"));
    pcf_arena_reset(&job->row_memory);
    if (is_whole_row || referrer->kind == PCF_HOLDER_ELEMENT)
        PCF_TRY(forget(job, referrer));
    if (is_whole_row)
        return pcf_db_exec(job->imodel, job->diags, "DELETE FROM \"%w\" WHERE rowid = %lld", referrer->table,
                           referrer->holder);
    return pcf_navigation_clear(job, pcf_imodel_class(job->imodel, referrer->holder_class), referrer->holder,
                                referrer->property);
}

void pcf_dependant_describe(pcf_buf *out, pcf_job *job, const pcf_referrer *referrer)
{
    static const char *const kinds[] = {"element", "model", "aspect", "link"};
    const pcf_ec_class *cls = pcf_imodel_class(job->imodel, referrer->holder_class);
    pcf_buf_printf(out, "%s 0x%llx (", kinds[referrer->kind], (unsigned long long)referrer->holder);
    size_t start = out->size;
    if (referrer->kind == PCF_HOLDER_ELEMENT)
        pcf_ledger_describe(job, referrer->holder, out);
    if (out->size == start && cls)
        pcf_buf_printf(out, "a %s:%s", PCF_EC_NAME(cls));
    pcf_buf_puts(out, out->size == start ? "of an unknown class)" : ")");
    if (referrer->property)
        pcf_buf_printf(out, " %s its %s", referrer->relationship ? "as" : "in", referrer->property);
}

static pcf_status refuse_reclass(pcf_job *job, const pcf_referrer *referrer, const pcf_ec_class *relationship,
                                 const pcf_ec_class *cls, bool is_ours)
{
    pcf_buf text = {0};
    pcf_ledger_describe(job, referrer->target, &text);
    pcf_buf_printf(&text, " cannot become a %s:%s, which %s:%s does not allow: it is needed by ", PCF_EC_NAME(cls),
                   PCF_EC_NAME(relationship));
    pcf_dependant_describe(&text, job, referrer);
    pcf_error(job->diags, PCF_DIAG_CONSTRAINT_CLASS, &(pcf_place){.file = pcf_imodel_path(job->imodel)}, "%s",
              pcf_buf_text(&text));
    pcf_hint(job->diags,
             is_ours ? "--enable-delete would remove that" : "remove that first, or keep the element's class");
    pcf_buf_free(&text);
    job->bad_rows++;
    return PCF_OK;
}

static pcf_status check_reclassed(pcf_job *job, const pcf_referrer *referrer)
{
    int64_t class_id = 0;
    PCF_TRY(pcf_job_lookup(&class_id, 1, job, "SELECT ECClassId FROM bis_Element WHERE Id = ?",
                           PCF_VALUES(pcf_int(referrer->target))));
    const pcf_ec_class *cls = pcf_imodel_class(job->imodel, class_id);
    const pcf_ec_class *relationship = pcf_imodel_class(job->imodel, referrer->relationship);
    if (referrer->to_model || !cls || !relationship || pcf_ec_end_accepts(relationship, referrer->end, cls))
        return PCF_OK;
    bool is_ours = false;
    PCF_TRY(pcf_dependant_is_ours(&is_ours, NULL, job, referrer));
    if (is_ours && job->enable_delete)
        return pcf_dependant_remove(job, referrer);
    return refuse_reclass(job, referrer, relationship, cls, is_ours);
}

pcf_status pcf_dependants_check_reclassed(pcf_job *job)
{
    if (job->aftermath->reclassed.count == 0)
        return PCF_OK;
    pcf_arena arena = {0};
    pcf_referrer_list referrers = {0};
    pcf_status status = pcf_dependants_list(&referrers, &arena, job, &job->aftermath->reclassed, &(pcf_idset){0}, true);
    for (size_t i = 0; status == PCF_OK && i < referrers.count; i++)
        status = check_reclassed(job, &referrers.at[i]);
    pcf_arena_free(&arena);
    return status == PCF_OK && job->bad_rows ? PCF_ERR_SOURCE : status;
}
