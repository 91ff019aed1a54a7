/* Each attachment is one record of the spool: these columns, and then its mapped values. */
#include "sync/attachments/queue.h"

enum {
    FEED,
    NUMBER,
    ORDINAL,
    IS_ITEM,
    ROW_KEY,
    KEY,
    ENTRY,
    HOLDER,
    HOLDER_CLASS,
    SEQUENCE,
    OLD_ORIGIN,
    OLD_BORROWED,
    OLD_ID,
    OLD_SOURCE_ASPECT,
    FIRST_VALUE
};

pcf_status pcf_queue_add(pcf_attachment_queue *queue, pcf_context *ctx, const pcf_attachment *attachment)
{
    const pcf_mapped_attachment *mapped = &attachment->mapped;
    size_t count = attachment->row.task->plan->paths.count;
    pcf_value *record = PCF_NEW_ARRAY(&ctx->row_memory, pcf_value, FIRST_VALUE + count);
    if (!record)
        return pcf_nomem(ctx->diags);
    record[FEED] = pcf_int((int64_t)attachment->row.feed->index);
    record[NUMBER] = pcf_int(attachment->row.number);
    record[ORDINAL] = pcf_int(attachment->row.ordinal);
    record[IS_ITEM] = pcf_int(attachment->row.is_item);
    record[ROW_KEY] = attachment->row.key;
    record[KEY] = mapped->key;
    record[ENTRY] = pcf_int(attachment->entry);
    record[HOLDER] = pcf_int(mapped->holder);
    record[HOLDER_CLASS] = pcf_int(mapped->holder_class ? mapped->holder_class->item.id : 0);
    record[SEQUENCE] = pcf_int(attachment->sequence);
    record[OLD_ORIGIN] = pcf_int(attachment->before.id ? attachment->before.origin->index : 0);
    record[OLD_BORROWED] = pcf_int(attachment->before.borrowed);
    record[OLD_ID] = pcf_int(attachment->before.id);
    record[OLD_SOURCE_ASPECT] = pcf_int(attachment->before.source_aspect);
    memcpy(record + FIRST_VALUE, mapped->values, count * sizeof *record);
    queue->most_values = count > queue->most_values ? count : queue->most_values;
    return pcf_spool_append(&queue->spool, record, FIRST_VALUE + count, ctx->diags);
}

static pcf_status read_next(pcf_attachment *out, pcf_spool_reader *reader, size_t most_values, pcf_context *ctx,
                            const pcf_feeds *feeds)
{
    pcf_arena_reset(&ctx->row_memory);
    pcf_value *record = PCF_NEW_ARRAY(&ctx->row_memory, pcf_value, FIRST_VALUE + most_values);
    if (!record)
        return pcf_nomem(ctx->diags);
    PCF_TRY(pcf_spool_read(reader, record, FIRST_VALUE + most_values, ctx->diags));
    pcf_feed *feed = feeds->list.at[record[FEED].integer];
    *out = (pcf_attachment){.row = {feed, feed->task, record[NUMBER].integer, record[ROW_KEY], NULL,
                                    record[ORDINAL].integer, record[IS_ITEM].integer != 0},
                            .mapped = {PCF_ATTACHMENT_GIVEN, record[KEY], record + FIRST_VALUE, record[HOLDER].integer,
                                       pcf_imodel_class(ctx->imodel, record[HOLDER_CLASS].integer)},
                            .entry = (uint32_t)record[ENTRY].integer,
                            .sequence = record[SEQUENCE].integer,
                            .before = {.origin = feed->task->space->origins.at[record[OLD_ORIGIN].integer],
                                       .id = record[OLD_ID].integer,
                                       .key = record[KEY],
                                       .source_aspect = record[OLD_SOURCE_ASPECT].integer,
                                       .borrowed = record[OLD_BORROWED].integer != 0}};
    return PCF_OK;
}

pcf_status pcf_queue_each(const pcf_attachment_queue *queue, pcf_context *ctx, const pcf_feeds *feeds,
                          pcf_status (*visit)(void *arg, const pcf_attachment *attachment), void *arg)
{
    pcf_spool_reader reader = {.spool = &queue->spool};
    pcf_status status = PCF_OK;
    while (status == PCF_OK && !pcf_spool_at_end(&reader)) {
        pcf_attachment attachment;
        status = read_next(&attachment, &reader, queue->most_values, ctx, feeds);
        if (status == PCF_OK)
            status = visit(arg, &attachment);
    }
    pcf_spool_reader_free(&reader);
    return status;
}
