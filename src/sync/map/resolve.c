/* A key is looked up in the whole key space of the node that the reference names, so a row stays reachable when it
 * moves to a sibling node that reads the same entity. */
#include "sync/map/resolve.h"

static pcf_value key_text(pcf_mapper *mapper)
{
    return pcf_buf_value(&mapper->key);
}

static pcf_status by_locator(pcf_resolved *out, pcf_mapper *mapper, const pcf_source_row *row,
                             const pcf_reference *reference, const pcf_value *parts)
{
    pcf_encoder encoder = pcf_encoder_for(mapper, row, reference->slots.first);
    pcf_status status = pcf_map_locate(&out->found, mapper, &encoder, row, reference->locator, parts);
    if (out->found.id)
        pcf_buf_printf(&mapper->key, "0x%llx", (unsigned long long)out->found.id);
    out->key = key_text(mapper);
    if (status != PCF_ERR_SOURCE)
        return status;
    bool is_ambiguous = reference->locator && encoder.ambiguous;
    pcf_row_bad(row, encoder.slot, encoder.slot == reference->slots.first ? parts : NULL,
                is_ambiguous ? PCF_DIAG_AMBIGUOUS_VALUE : PCF_DIAG_DANGLING_REFERENCE, "the reference %s", encoder.why);
    pcf_hint_name(mapper->ctx->diags, encoder.near);
    if (is_ambiguous)
        pcf_hint(mapper->ctx->diags, "add this setting to the loader");
    return status;
}

static pcf_status report_missing_reference(const pcf_source_row *row, const pcf_reference *reference,
                                           const pcf_value *key, pcf_entry_state state)
{
    const pcf_bad_rows *bad_rows = row->feed->bad_rows;
    /* The job is lost already, and the row at fault has been named. */
    if (state == PCF_SKIPPED && bad_rows->failures > 0)
        return PCF_ERR_SOURCE;
    const pcf_node *node = reference->node;
    const char *why = state == PCF_SKIPPED ? ", because the row with this key was skipped"
                      : state == PCF_KNOWN ? ", because this job deletes that element"
                                           : "";
    pcf_row_bad(row, reference->slots.first, key, PCF_DIAG_DANGLING_REFERENCE,
                "node '%s' has no element with this key%s", node->key, why);
    if (state != PCF_SKIPPED && node->dmo.where != PCF_NO_SLOT)
        pcf_hint(bad_rows->diags,
                 "if the 'where' of node '%s' excludes the row with this key, add a matching 'where' to this node",
                 node->key);
    return PCF_ERR_SOURCE;
}

static pcf_status by_key(pcf_resolved *out, pcf_mapper *mapper, const pcf_source_row *row,
                         const pcf_reference *reference, const pcf_value *parts)
{
    bool is_given = pcf_key_build(&mapper->key, parts, reference->slots.count);
    out->key = key_text(mapper);
    if (!is_given || mapper->key.failed)
        return PCF_OK;
    pcf_key_space *space = pcf_task_of(mapper->tasks, reference->node)->space;
    pcf_identity identity = pcf_key_space_identity(space, &out->key);
    uint32_t *last = &mapper->last_found[reference != &row->task->node->dmo.to];
    const pcf_entry *entry = pcf_entries_find_next(&space->entries, identity, last);
    pcf_entry_state state = entry ? entry->state : PCF_ABSENT;
    if (state == PCF_CLAIMED || (state < PCF_CLAIMED && space->pending_feeds)) {
        out->wait = (pcf_wait){PCF_WAIT_FOR_ELEMENT, space, identity};
        return PCF_OK;
    }
    const pcf_ec_class *cls = entry && entry->id ? pcf_origin_of(space, entry)->cls : NULL;
    if (!cls || pcf_entry_is_leaving(space, entry))
        return report_missing_reference(row, reference, &out->key, state);
    out->found = (pcf_found){entry->id, cls, entry};
    return PCF_OK;
}

pcf_status pcf_resolve(pcf_resolved *out, pcf_mapper *mapper, const pcf_source_row *row, const pcf_reference *reference,
                       const pcf_value *parts)
{
    *out = (pcf_resolved){0};
    PCF_TRY(mapper->failure);
    pcf_buf_clear(&mapper->key);
    pcf_status status =
        reference->node ? by_key(out, mapper, row, reference, parts) : by_locator(out, mapper, row, reference, parts);
    return mapper->key.failed ? pcf_nomem(mapper->ctx->diags) : status;
}

void pcf_resolve_prefetch(const pcf_mapper *mapper, const pcf_reference *reference, const pcf_value *parts)
{
    enum { MANY_ENTRIES = 1 << 15 }; /* Fewer stay in the processor's cache. */
    const pcf_key_space *space = reference->node ? pcf_task_of(mapper->tasks, reference->node)->space : NULL;
    if (space && space->entries.count >= MANY_ENTRIES && reference->slots.count == 1 && parts->type == PCF_TEXT)
        pcf_entries_prefetch(&space->entries, pcf_key_space_identity(space, parts));
}

static bool is_located(pcf_mapper *mapper, const pcf_source_row *row, const pcf_reference *reference,
                       const pcf_value *text)
{
    pcf_found found;
    pcf_encoder encoder = pcf_encoder_for(mapper, row, reference->slots.first);
    pcf_status status = pcf_map_locate(&found, mapper, &encoder, row, reference->locator, text);
    mapper->failure = status == PCF_OK || status == PCF_ERR_SOURCE ? mapper->failure : status;
    return status == PCF_OK && found.id;
}

bool pcf_resolve_knows(pcf_mapper *mapper, const pcf_source_row *row, const pcf_reference *reference,
                       const pcf_value *text)
{
    if (reference->locator)
        return is_located(mapper, row, reference, text);
    pcf_buf_clear(&mapper->key);
    if (!reference->node || !pcf_key_build(&mapper->key, text, 1))
        return false;
    const pcf_value key = key_text(mapper);
    const pcf_key_space *space = pcf_task_of(mapper->tasks, reference->node)->space;
    const pcf_entry *entry = pcf_key_space_find(space, &key);
    return entry && entry->state != PCF_ABSENT && !pcf_entry_is_leaving(space, entry);
}

pcf_status pcf_resolve_check_end(const pcf_source_row *row, pcf_slot slot, const pcf_ec_class *relationship,
                                 pcf_ec_end end, const pcf_ec_class *cls)
{
    const pcf_ec_class **fit = &row->task->plan->cache->fit_ends[end];
    if (*fit != cls && !pcf_ec_end_accepts(relationship, end, cls))
        return pcf_row_bad(row, slot, NULL, PCF_DIAG_CONSTRAINT_CLASS,
                           "the element is a %s:%s, which cannot be the %s of %s:%s", PCF_EC_NAME(cls),
                           end == PCF_EC_SOURCE ? "source" : "target", PCF_EC_NAME(relationship));
    *fit = cls;
    return PCF_OK;
}
