/* From a row to its attachments: one, or one for each pair of items if its ends are lists. */
#include "sync/attachment.h"

#include "sync/json_items.h"
#include "sync/resolve.h"

/* A key may itself hold the separator. This many pieces of a list are tried together as one key. */
enum { LONGEST_RUN = 8 };

/* What a row gives for one end: each item is as many values as the reference has slots. */
typedef struct end_items {
    const pcf_reference *reference;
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

static bool split(value_list *out, pcf_job *job, const pcf_reference *reference, const pcf_value *text,
                  const char *separator)
{
    const char *end = text->bytes + text->size;
    size_t gap = strlen(separator);
    for (const char *at = text->bytes; at < end;) {
        pcf_value item = pcf_bytes(PCF_TEXT, at, (size_t)(piece_end(at, end, separator) - at));
        pcf_value run = item;
        for (int pieces = 1; !pcf_resolve_knows(job, reference, &run); pieces++) {
            if (pieces == LONGEST_RUN || at + run.size == end) {
                run = item;
                break;
            }
            run.size = (size_t)(piece_end(at + run.size + gap, end, separator) - at);
        }
        if (!PCF_PUSH(&job->row_memory, *out, run))
            return false;
        at = at + run.size == end ? end : at + run.size + gap;
    }
    return true;
}

static pcf_status list_items(end_items *out, pcf_job *job, const pcf_input *input, const pcf_reference *reference)
{
    const pcf_node *node = input->feed->task->node;
    const pcf_value *value = &input->values[reference->slots.first];
    *out = (end_items){reference, value, 1, node->dmo.split != NULL};
    if (node->kind != PCF_NODE_RELATIONSHIP || reference->slots.count != 1 || !pcf_has_bytes(value) ||
        !(out->is_list || (value->size > 0 && value->bytes[0] == '[')) ||
        (value->type == PCF_TEXT && pcf_resolve_knows(job, reference, value)))
        return PCF_OK;

    pcf_json_items json;
    value_list items = {0};
    PCF_TRY(pcf_json_items_of(&json, job, value));
    if (json.opener == '{' || (json.opener != '[' && !out->is_list))
        return PCF_OK;
    bool listed = json.opener == '[' || split(&items, job, reference, value, node->dmo.split);
    for (size_t i = 0; listed && i < json.list.count; i++)
        listed = PCF_PUSH(&job->row_memory, items, json.list.at[i].value);
    *out = (end_items){reference, items.at, items.count, true};
    return listed ? PCF_OK : pcf_nomem(job->diags);
}

/* One end, resolved. Its key is kept only where the attachment's own key needs it. */
typedef struct end {
    pcf_found found;
    pcf_value key;
    bool is_bad;
} end;

static pcf_status resolve_end(end *out, pcf_job *job, const pcf_input *input, const pcf_reference *reference,
                              const pcf_value *parts, bool wants_key)
{
    pcf_status status = pcf_resolve(&out->found, job, input, reference, parts);
    out->is_bad = status == PCF_BAD_ROW;
    out->key = pcf_null();
    if (status != PCF_OK && !out->is_bad)
        return status;
    if (wants_key)
        out->key = pcf_bytes(PCF_TEXT, pcf_arena_copy(&job->row_memory, job->key.data, job->key.size), job->key.size);
    return wants_key && !out->key.bytes ? pcf_nomem(job->diags) : PCF_OK;
}

static pcf_status join_keys(pcf_value *out, pcf_job *job, const pcf_value *parts, size_t count)
{
    pcf_buf_clear(&job->key);
    pcf_key_build(&job->key, parts, count);
    *out = pcf_bytes(PCF_TEXT, pcf_arena_copy(&job->row_memory, job->key.data, job->key.size), job->key.size);
    return out->bytes ? PCF_OK : pcf_nomem(job->diags);
}

static pcf_status check_ends(pcf_job *job, const pcf_input *input, const end *from, const end *to)
{
    const pcf_dmo *dmo = &input->feed->task->node->dmo;
    pcf_mapping_plan *plan = input->feed->task->plan;
    const pcf_ec_property *navigation = plan->navigation;
    pcf_ec_end from_end = navigation && navigation->direction == PCF_EC_FORWARD ? PCF_EC_TARGET : PCF_EC_SOURCE;
    if (navigation && !pcf_ec_is(to->found.cls, navigation->owner))
        return pcf_input_bad(job, input, dmo->to.slots.first, NULL, PCF_DIAG_CONSTRAINT_CLASS,
                             "the element is a %s:%s, which has no property %s", PCF_EC_NAME(to->found.cls),
                             navigation->name);
    if (navigation && to->found.cls->reduced)
        return pcf_input_bad(job, input, dmo->to.slots.first, NULL, PCF_DIAG_CLASS_NOT_WRITABLE,
                             "the element is a %s:%s, which this release does not wholly understand",
                             PCF_EC_NAME(to->found.cls));
    PCF_TRY(pcf_resolve_check_end(job, input, dmo->from.slots.first, plan->cls, from_end, from->found.cls));
    return pcf_resolve_check_end(job, input, dmo->to.slots.first, plan->cls, (pcf_ec_end)!from_end, to->found.cls);
}

static pcf_status hand_on(pcf_job *job, pcf_attachment *attachment, pcf_status status)
{
    if (status == PCF_OK)
        return pcf_attachment_take(job, attachment);
    return status == PCF_BAD_ROW ? pcf_attachment_keep(job, attachment) : status;
}

/* A link or navigation value. `status` is what is known of the row as a whole. */
static pcf_status take_pair(pcf_job *job, const pcf_input *input, const pcf_value *const parts[2], bool is_item,
                            pcf_status status)
{
    const pcf_dmo *dmo = &input->feed->task->node->dmo;
    pcf_mapping_plan *plan = input->feed->task->plan;
    bool by_ends = is_item || input->key.type == PCF_NULL;
    end from;
    end to;
    PCF_TRY(resolve_end(&from, job, input, &dmo->from, parts[0], by_ends));
    PCF_TRY(resolve_end(&to, job, input, &dmo->to, parts[1], by_ends));

    pcf_attachment attachment = {
        .input = *input, .key = input->key, .holder = to.found.id, .holder_class = to.found.cls};
    const pcf_value key_parts[] = {input->key, from.key, to.key};
    size_t first_part = input->key.type != PCF_NULL ? 0 : plan->navigation ? 2 : 1;
    if (by_ends)
        PCF_TRY(join_keys(&attachment.key, job, key_parts + first_part, PCF_COUNT(key_parts) - first_part));
    if (from.is_bad || to.is_bad)
        status = PCF_BAD_ROW;
    if (status == PCF_OK && !(from.found.id && to.found.id))
        return plan->navigation ? pcf_attachment_clear(job, &attachment) : PCF_OK;
    if (status == PCF_OK)
        status = check_ends(job, input, &from, &to);
    plan->values[PCF_AT_FIRST_END] = pcf_int(from.found.id);
    plan->values[PCF_AT_SECOND_END] = pcf_int(plan->navigation ? plan->cls->item.id : to.found.id);
    return hand_on(job, &attachment, status);
}

static pcf_status take_pairs(pcf_job *job, const pcf_input *input, pcf_status status)
{
    const pcf_dmo *dmo = &input->feed->task->node->dmo;
    end_items from;
    end_items to;
    PCF_TRY(list_items(&from, job, input, &dmo->from));
    PCF_TRY(list_items(&to, job, input, &dmo->to));
    for (size_t i = 0; i < from.count; i++)
        for (size_t j = 0; j < to.count; j++)
            PCF_TRY(take_pair(job, input, (const pcf_value *const[]){from.values + i, to.values + j},
                              from.is_list || to.is_list, status));
    return PCF_OK;
}

/* A unique aspect's row that has no key of its own goes by its element's. */
static pcf_status take_aspect(pcf_job *job, const pcf_input *input, pcf_status status)
{
    const pcf_reference *reference = &input->feed->task->node->dmo.element;
    pcf_mapping_plan *plan = input->feed->task->plan;
    bool by_element = input->key.type == PCF_NULL;
    end owner;
    PCF_TRY(resolve_end(&owner, job, input, reference, &input->values[reference->slots.first], by_element));
    pcf_attachment attachment = {.input = *input, .key = by_element ? owner.key : input->key};
    if (owner.is_bad)
        status = PCF_BAD_ROW;
    else if (!owner.found.id)
        status = pcf_input_bad(job, input, reference->slots.first, NULL, PCF_DIAG_EMPTY_REFERENCE,
                               "an aspect needs an element");
    else if (status == PCF_OK)
        status = pcf_resolve_check_end(job, input, reference->slots.first, plan->owner_relationship, PCF_EC_SOURCE,
                                       owner.found.cls);
    plan->values[PCF_AT_FIRST_END] = pcf_int(owner.found.id);
    plan->values[PCF_AT_RELATIONSHIP] = pcf_int(plan->owner_relationship->item.id);
    return hand_on(job, &attachment, status);
}

pcf_status pcf_attachment_read_row(pcf_job *job, const pcf_input *input, const pcf_row *row)
{
    pcf_arena_reset(&job->row_memory);
    if (input->key.type == PCF_NULL && pcf_entity_key_size(input->feed->entity) > 0) {
        pcf_input_bad(job, input, PCF_NO_SLOT, NULL, PCF_DIAG_EMPTY_KEY, "the row has no key");
        return pcf_input_pass_over(job, input);
    }
    pcf_status status = pcf_input_check(job, input, row);
    if (status == PCF_OK)
        status = pcf_mapping_fill(job, input);
    if (status != PCF_OK && status != PCF_BAD_ROW)
        return status;
    if (input->feed->task->node->kind == PCF_NODE_ASPECT)
        return take_aspect(job, input, status);
    return take_pairs(job, input, status);
}
