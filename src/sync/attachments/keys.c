/* A numbered key is the mapped one with `|#2`, `|#3` and so on after it. It is stored, so that can never change. */
#include "sync/attachments/keys.h"

#include "base/text.h"

/* A row can pass from one node to another only if `where` values share the rows out between them. */
static bool may_pass(const pcf_task *from, const pcf_task *to)
{
    return !from || from == to || (from->node->dmo.where != PCF_NO_SLOT && to->node->dmo.where != PCF_NO_SLOT);
}

/* Whether the entry is spoken for by another node or loader, so that this row needs one of its own. */
static bool belongs_elsewhere(const pcf_source_row *row, const pcf_entry *entry)
{
    if (entry->state == PCF_ABSENT)
        return false;
    const pcf_origin *origin = pcf_origin_of(row->task->space, entry);
    const pcf_origin *own = row->feed->origin;
    bool by_ends = row->key.type == PCF_NULL;
    if (entry->state == PCF_KNOWN)
        return !may_pass(origin->task, own->task) ||
               (by_ends && origin->task && !origin->ran && !pcf_same_name(origin->loader, own->loader));
    return origin != own && (by_ends || origin->task != own->task);
}

static pcf_status number_key(pcf_value *out, pcf_context *ctx, pcf_value key, size_t number)
{
    *out =
        number == 1 ? key : pcf_text(pcf_arena_printf(&ctx->row_memory, "%.*s|#%zu", (int)key.size, key.bytes, number));
    return number > 1 && out->type == PCF_NULL ? pcf_nomem(ctx->diags) : PCF_OK;
}

pcf_status pcf_attachment_find_entry(pcf_entry **out, pcf_context *ctx, pcf_attachment *attachment)
{
    const pcf_source_row *row = &attachment->row;
    const pcf_key_space *space = row->task->space;
    for (size_t number = 1; number <= space->origins.count; number++) {
        pcf_value key;
        PCF_TRY(number_key(&key, ctx, attachment->mapped.key, number));
        *out = pcf_key_space_find(space, &key);
        if (*out && (*out)->state != PCF_ABSENT && pcf_origin_of(space, *out)->task == row->task &&
            !belongs_elsewhere(row, *out)) {
            attachment->mapped.key = key;
            return PCF_OK;
        }
    }
    *out = NULL;
    return PCF_OK;
}

pcf_status pcf_attachment_get_entry(pcf_entry **out, pcf_context *ctx, pcf_attachment *attachment)
{
    pcf_key_space *space = attachment->row.task->space;
    const pcf_value key = attachment->mapped.key;
    *out = NULL;
    if (space->origins.count > 1 && !space->is_new)
        PCF_TRY(pcf_attachment_find_entry(out, ctx, attachment));
    for (size_t number = 1; !*out; number++) {
        PCF_TRY(number_key(&attachment->mapped.key, ctx, key, number));
        *out = pcf_key_space_get(space, &attachment->mapped.key);
        if (!*out)
            return pcf_entries_no_room(space->entries.count + 1ULL, ctx->diags);
        if (belongs_elsewhere(&attachment->row, *out))
            *out = NULL;
    }
    attachment->entry = pcf_entries_index(&space->entries, *out);
    return PCF_OK;
}
