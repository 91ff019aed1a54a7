/* A key is looked up in the whole group of the node that the reference names, so a row stays reachable when it moves to
 * a sibling node that reads the same entity. */
#include "sync/resolve.h"

#include "sync/guards.h"
#include "sync/mapping.h"
#include "sync/waiting.h"

static bool build_key(pcf_value *out, pcf_job *job, const pcf_value *parts, size_t count)
{
    pcf_buf_clear(&job->key);
    bool given = pcf_key_build(&job->key, parts, count);
    *out = pcf_bytes(PCF_TEXT, pcf_buf_text(&job->key), job->key.size);
    return given;
}

static pcf_status by_locator(pcf_found *out, pcf_job *job, const pcf_input *input, pcf_slot slot,
                             const pcf_value *value)
{
    pcf_encoder encoder = {.job = job, .scan = input->feed->scan, .slot = slot};
    pcf_status status = value->type == PCF_NULL ? PCF_OK : pcf_locate(out, &encoder, value);
    if (status == PCF_BAD_ROW)
        return pcf_input_bad(job, input, slot, value, PCF_DIAG_DANGLING_REFERENCE, "the reference %s", encoder.why);
    pcf_buf_clear(&job->key);
    if (out->id)
        pcf_buf_printf(&job->key, "0x%llx", (unsigned long long)out->id);
    return status;
}

static pcf_status dangle(pcf_job *job, const pcf_input *input, const pcf_reference *reference, const pcf_value *key,
                         pcf_entry_state state)
{
    /* The job is lost already, and the row at fault has been named. */
    if (state == PCF_SKIPPED && job->bad_rows > 0)
        return PCF_BAD_ROW;
    const pcf_node *node = reference->node;
    const char *why = state == PCF_SKIPPED ? ": its row was skipped"
                      : state == PCF_KNOWN ? " any more: it is being deleted"
                                           : "";
    pcf_input_bad(job, input, reference->slots.first, key, PCF_DIAG_DANGLING_REFERENCE,
                  "node '%s' has no element with that key%s", node->key, why);
    if (state != PCF_SKIPPED && node->dmo.where != PCF_NO_SLOT)
        pcf_hint(job->diags, "if the `where` of '%s' leaves that row out, give this node a `where` to match",
                 node->key);
    return PCF_BAD_ROW;
}

pcf_status pcf_resolve(pcf_found *out, pcf_job *job, const pcf_input *input, const pcf_reference *reference,
                       const pcf_value *parts)
{
    *out = (pcf_found){0};
    if (!reference->node)
        return by_locator(out, job, input, reference->slots.first, parts);
    pcf_value key;
    if (!build_key(&key, job, parts, reference->slots.count))
        return PCF_OK;

    pcf_group *group = pcf_task_of(job, reference->node)->group;
    pcf_identity identity = pcf_job_identity(job, group, &key);
    const pcf_entry *entry =
        group->pending_feeds ? pcf_entries_get(&group->entries, identity) : pcf_entries_find(&group->entries, identity);
    if (!entry)
        return group->pending_feeds ? pcf_nomem(job->diags) : dangle(job, input, reference, &key, PCF_ABSENT);
    if (entry->state == PCF_CLAIMED || (entry->state < PCF_CLAIMED && group->pending_feeds))
        return pcf_waiting_for(job, group, entry, false);
    const pcf_ec_class *cls = entry->id ? pcf_origin_of(job, entry)->cls : NULL;
    if (!cls || (entry->state == PCF_KNOWN && pcf_entry_is_leaving(job, entry)))
        return dangle(job, input, reference, &key, entry->state);
    *out = (pcf_found){entry->id, cls, entry};
    return PCF_OK;
}

bool pcf_resolve_knows(pcf_job *job, const pcf_reference *reference, const pcf_value *text)
{
    pcf_value key;
    if (!reference->node || !build_key(&key, job, text, 1))
        return false;
    const pcf_group *group = pcf_task_of(job, reference->node)->group;
    const pcf_entry *entry = pcf_entries_find(&group->entries, pcf_job_identity(job, group, &key));
    return entry && entry->state != PCF_ABSENT && !pcf_entry_is_leaving(job, entry);
}

pcf_status pcf_resolve_check_end(pcf_job *job, const pcf_input *input, pcf_slot slot, const pcf_ec_class *relationship,
                                 pcf_ec_end end, const pcf_ec_class *cls)
{
    const pcf_ec_class **fit = &input->feed->task->plan->fit_ends[end];
    if (*fit != cls && !pcf_ec_end_accepts(relationship, end, cls))
        return pcf_input_bad(job, input, slot, NULL, PCF_DIAG_CONSTRAINT_CLASS,
                             "the element is a %s:%s, which cannot be the %s of %s:%s", PCF_EC_NAME(cls),
                             end == PCF_EC_SOURCE ? "source" : "target", PCF_EC_NAME(relationship));
    *fit = cls;
    return PCF_OK;
}
