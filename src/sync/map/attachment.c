/* A bad row still gives the keys of its attachments, so that what it had before can be kept. */
#include "sync/map/attachment.h"

#include <assert.h>

#include "sync/map/json_items.h"
#include "sync/map/resolve.h"

/* A key may itself hold the separator. This many pieces of a list are tried together as one key. */
enum { LONGEST_RUN = 8 };

/* One row, while it is being mapped. */
typedef struct mapping {
    pcf_mapper *mapper;
    pcf_context *ctx;
    const pcf_source_row *row;
    const pcf_dmo *dmo;
    const pcf_mapping_plan *plan;
    pcf_value *values;
    bool is_bad;
    pcf_attachment_visit visit;
    void *arg;
} mapping;

/* What a row gives for one end: each item is as many values as the reference has slots. */
typedef struct end_items {
    const pcf_value *values;
    size_t count;
    bool is_list;
} end_items;

typedef PCF_LIST(pcf_value) value_list;

/* Where the piece that starts at `at` ends. */
static const char *piece_end(const char *at, const char *end, const char *separator)
{
    const char *found = memmem(at, (size_t)(end - at), separator, strlen(separator));
    return found ? found : end;
}

static bool split(value_list *out, const mapping *m, const pcf_reference *reference, const pcf_value *text)
{
    const char *separator = m->dmo->split;
    const char *end = text->bytes + text->size;
    size_t gap = strlen(separator);
    for (const char *at = text->bytes; at < end;) {
        pcf_value item = pcf_bytes(PCF_TEXT, at, (size_t)(piece_end(at, end, separator) - at));
        pcf_value run = item;
        for (int pieces = 1; !pcf_resolve_knows(m->mapper, m->row, reference, &run); pieces++) {
            if (pieces == LONGEST_RUN || at + run.size == end) {
                run = item;
                break;
            }
            run.size = (size_t)(piece_end(at + run.size + gap, end, separator) - at);
        }
        if (!PCF_PUSH(&m->ctx->row_memory, *out, run))
            return false;
        at = at + run.size == end ? end : at + run.size + gap;
    }
    return true;
}

static pcf_status list_items(end_items *out, const mapping *m, const pcf_reference *reference)
{
    const pcf_value *value = &m->row->values[reference->slots.first];
    *out = (end_items){value, 1, m->dmo->split != NULL};
    if (m->plan->navigation || reference->slots.count != 1 || !pcf_has_bytes(value) ||
        !(out->is_list || (value->size > 0 && value->bytes[0] == '[')) ||
        (value->type == PCF_TEXT && pcf_resolve_knows(m->mapper, m->row, reference, value)))
        return PCF_OK;

    pcf_json_items json;
    value_list items = {0};
    PCF_TRY(pcf_json_items_of(&json, m->ctx, value));
    if (json.opener == '{' || (json.opener != '[' && !out->is_list))
        return PCF_OK;
    bool listed = json.opener == '[' || split(&items, m, reference, value);
    for (size_t i = 0; listed && i < json.list.count; i++)
        listed = PCF_PUSH(&m->ctx->row_memory, items, json.list.at[i].value);
    *out = (end_items){items.at, items.count, true};
    return listed ? PCF_OK : pcf_nomem(m->ctx->diags);
}

/* Set `*is_bad` if `status` says so, and pass any other failure on. */
static pcf_status note_bad(bool *is_bad, pcf_status status)
{
    *is_bad |= status == PCF_ERR_SOURCE;
    return status == PCF_ERR_SOURCE ? PCF_OK : status;
}

static pcf_status keep_text(pcf_value *text, const mapping *m)
{
    text->bytes = pcf_arena_copy(&m->ctx->row_memory, text->bytes, text->size);
    return text->bytes ? PCF_OK : pcf_nomem(m->ctx->diags);
}

/* The end's key lasts only if the attachment's own key needs it. */
static pcf_status resolve_end(pcf_resolved *out, bool *is_bad, const mapping *m, const pcf_reference *reference,
                              const pcf_value *parts, bool wants_key)
{
    PCF_TRY(note_bad(is_bad, pcf_resolve(out, m->mapper, m->row, reference, parts)));
    assert(!out->wait.reason);
    return wants_key ? keep_text(&out->key, m) : PCF_OK;
}

/* The row's own key if it has one, and the ends; but a navigation value with no key goes by its holder alone. */
static pcf_status key_by_ends(pcf_value *out, const mapping *m, const pcf_resolved *from, const pcf_resolved *to)
{
    const pcf_value parts[] = {m->row->key, from->key, to->key};
    size_t first = m->row->key.type != PCF_NULL ? 0 : m->plan->navigation ? 2 : 1;
    pcf_buf *key = &m->mapper->key;
    pcf_buf_clear(key);
    pcf_key_build(key, parts + first, PCF_COUNT(parts) - first);
    *out = pcf_buf_value(key);
    return key->failed ? pcf_nomem(m->ctx->diags) : keep_text(out, m);
}

static pcf_status check_ends(const mapping *m, const pcf_found *from, const pcf_found *to)
{
    const pcf_ec_property *navigation = m->plan->navigation;
    pcf_slot to_slot = m->dmo->to.slots.first;
    pcf_ec_end from_end = navigation ? pcf_ec_value_end(navigation) : PCF_EC_SOURCE;
    if (navigation && !pcf_ec_is(to->cls, navigation->owner))
        return pcf_row_bad(m->row, to_slot, NULL, PCF_DIAG_CONSTRAINT_CLASS,
                           "the element is a %s:%s, which has no property '%s'", PCF_EC_NAME(to->cls),
                           navigation->name);
    if (navigation && to->cls->reduced)
        return pcf_row_bad(m->row, to_slot, NULL, PCF_DIAG_CLASS_NOT_WRITABLE,
                           "the element is a %s:%s, which this version of pcf does not fully understand",
                           PCF_EC_NAME(to->cls));
    PCF_TRY(pcf_resolve_check_end(m->row, m->dmo->from.slots.first, m->plan->cls, from_end, from->cls));
    return pcf_resolve_check_end(m->row, to_slot, m->plan->cls, (pcf_ec_end)!from_end, to->cls);
}

/* A link or navigation value. */
static pcf_status map_pair(const mapping *m, const pcf_value *from_parts, const pcf_value *to_parts, bool is_item)
{
    bool by_ends = is_item || m->row->key.type == PCF_NULL;
    bool is_bad = m->is_bad;
    pcf_resolved from;
    pcf_resolved to;
    pcf_resolve_prefetch(m->mapper, &m->dmo->to, to_parts);
    PCF_TRY(resolve_end(&from, &is_bad, m, &m->dmo->from, from_parts, by_ends));
    PCF_TRY(resolve_end(&to, &is_bad, m, &m->dmo->to, to_parts, by_ends));
    pcf_mapped_attachment mapped = {PCF_ATTACHMENT_GIVEN, m->row->key, m->values, to.found.id, to.found.cls};
    if (by_ends)
        PCF_TRY(key_by_ends(&mapped.key, m, &from, &to));
    if (!from.found.id || !to.found.id)
        mapped.outcome = PCF_ATTACHMENT_EMPTY;
    else if (!is_bad)
        PCF_TRY(note_bad(&is_bad, check_ends(m, &from.found, &to.found)));
    if (is_bad)
        mapped.outcome = PCF_ATTACHMENT_BAD;
    m->values[PCF_AT_FIRST_END] = pcf_int(from.found.id);
    m->values[PCF_AT_SECOND_END] = pcf_int(m->plan->navigation ? m->plan->cls->item.id : to.found.id);
    return m->visit(m->arg, m->row, &mapped);
}

static pcf_status map_pairs(const mapping *m)
{
    end_items from;
    end_items to;
    PCF_TRY(list_items(&from, m, &m->dmo->from));
    PCF_TRY(list_items(&to, m, &m->dmo->to));
    pcf_source_row row = *m->row;
    row.is_item = !m->is_bad && (from.count > 1 || to.count > 1);
    mapping pair = *m;
    pair.row = &row;
    for (size_t i = 0; i < from.count; i++)
        for (size_t j = 0; j < to.count; j++)
            PCF_TRY(map_pair(&pair, from.values + i, to.values + j, from.is_list || to.is_list));
    return PCF_OK;
}

static pcf_status check_owner(const mapping *m, const pcf_found *owner)
{
    pcf_slot slot = m->dmo->element.slots.first;
    if (!owner->id)
        return pcf_row_bad(m->row, slot, NULL, PCF_DIAG_EMPTY_REFERENCE,
                           "the reference to the element is empty, but an aspect must belong to an element");
    return m->is_bad ? PCF_OK
                     : pcf_resolve_check_end(m->row, slot, m->plan->owner_relationship, PCF_EC_SOURCE, owner->cls);
}

/* A unique aspect's row that has no key of its own goes by its element's. */
static pcf_status map_aspect(const mapping *m)
{
    const pcf_reference *reference = &m->dmo->element;
    bool by_element = m->row->key.type == PCF_NULL;
    bool is_bad = false;
    pcf_resolved owner;
    PCF_TRY(resolve_end(&owner, &is_bad, m, reference, &m->row->values[reference->slots.first], by_element));
    if (!is_bad)
        PCF_TRY(note_bad(&is_bad, check_owner(m, &owner.found)));
    m->values[PCF_AT_FIRST_END] = pcf_int(owner.found.id);
    m->values[PCF_AT_RELATIONSHIP] = pcf_int(m->plan->owner_relationship->item.id);
    const pcf_mapped_attachment mapped = {.outcome = is_bad || m->is_bad ? PCF_ATTACHMENT_BAD : PCF_ATTACHMENT_GIVEN,
                                          .key = by_element ? owner.key : m->row->key,
                                          .values = m->values};
    return m->visit(m->arg, m->row, &mapped);
}

pcf_status pcf_map_attachments(pcf_mapper *mapper, const pcf_source_row *row, bool is_bad, pcf_attachment_visit visit,
                               void *arg)
{
    mapping m = {mapper, mapper->ctx, row, &row->task->node->dmo, row->task->plan, NULL, is_bad, visit, arg};
    PCF_TRY(pcf_map_begin(&m.values, mapper, m.plan));
    if (!m.is_bad)
        PCF_TRY(note_bad(&m.is_bad, pcf_map_props(m.values, mapper, row)));
    return row->task->node->kind == PCF_NODE_ASPECT ? map_aspect(&m) : map_pairs(&m);
}
