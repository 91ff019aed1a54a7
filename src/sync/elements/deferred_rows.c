/* The waiters for one entry form a chain. Positions in `waiters` count from 1, so that 0 ends a chain. */
#include "sync/elements/deferred_rows.h"

enum { NUMBER, ORDINAL, KEY, FIRST_VALUE };

typedef struct waiter {
    uint64_t spooled_at;
    pcf_entry_handle awaited; /**< 0 once it has been made ready. */
    pcf_feed *feed;
    uint32_t next;
    uint32_t entry : 31;
    uint32_t for_element : 1;
} waiter;

static waiter *waiter_at(const pcf_deferred_rows *deferred, uint32_t position)
{
    return (waiter *)deferred->waiters.data + position - 1;
}

static uint32_t waiter_count(const pcf_deferred_rows *deferred)
{
    return (uint32_t)(deferred->waiters.size / sizeof(waiter));
}

/* A row with a locator waits for no entry in particular, so it is filed under its own. 0 when out of memory. */
static pcf_entry_handle awaited_entry(const pcf_source_row *row, uint32_t index, const pcf_wait *wait)
{
    if (wait->reason == PCF_WAIT_FOR_LOCATOR)
        return pcf_entry_handle_of(row->task->space, index);
    const pcf_entry *entry = pcf_entries_get(&wait->space->entries, wait->identity);
    return entry ? pcf_entry_handle_of(wait->space, pcf_entries_index(&wait->space->entries, entry)) : 0;
}

static pcf_status spool_row(pcf_deferred_rows *deferred, pcf_context *ctx, const pcf_source_row *row)
{
    size_t count = row->task->node->dmo.values.count;
    pcf_value *values = PCF_NEW_ARRAY(&ctx->row_memory, pcf_value, FIRST_VALUE + count);
    if (!values)
        return pcf_nomem(ctx->diags);
    values[NUMBER] = pcf_int(row->number);
    values[ORDINAL] = pcf_int(row->ordinal);
    values[KEY] = row->key;
    for (size_t i = 0; i < count; i++)
        values[FIRST_VALUE + i] = row->values[i];
    return pcf_spool_append(&deferred->rows, values, FIRST_VALUE + count, ctx->diags);
}

pcf_status pcf_deferred_add(pcf_deferred_rows *deferred, pcf_context *ctx, const pcf_source_row *row, uint32_t index,
                            const pcf_wait *wait)
{
    pcf_entry_handle awaited = awaited_entry(row, index, wait);
    if (!awaited)
        return pcf_nomem(ctx->diags);
    const waiter added = {.spooled_at = pcf_spool_size(&deferred->rows),
                          .awaited = awaited,
                          .feed = row->feed,
                          .next = (uint32_t)pcf_idmap_get(&deferred->first, awaited),
                          .entry = index,
                          .for_element = wait->reason == PCF_WAIT_FOR_ELEMENT};
    pcf_buf_add(&deferred->waiters, &added, sizeof added);
    if (deferred->waiters.failed || !pcf_idmap_put(&deferred->first, awaited, waiter_count(deferred)))
        return pcf_nomem(ctx->diags);
    deferred->count++;
    return spool_row(deferred, ctx, row);
}

static void make_ready(pcf_deferred_rows *deferred, uint32_t position)
{
    waiter *woken = waiter_at(deferred, position);
    if (woken->awaited)
        pcf_buf_add(&deferred->ready, &position, sizeof position);
    woken->awaited = 0;
}

void pcf_deferred_wake(pcf_deferred_rows *deferred, const pcf_key_space *space, uint32_t index)
{
    if (deferred->count == 0)
        return;
    size_t first_woken = deferred->ready.size / sizeof(uint32_t);
    uint32_t newest = (uint32_t)pcf_idmap_get(&deferred->first, pcf_entry_handle_of(space, index));
    for (uint32_t at = newest; at; at = waiter_at(deferred, at)->next)
        make_ready(deferred, at);
    /* The chain runs from the newest to the oldest; rows are taken in the source's order. */
    uint32_t *ready = (uint32_t *)deferred->ready.data;
    for (size_t low = first_woken, high = deferred->ready.size / sizeof *ready; low + 1 < high; low++, high--) {
        uint32_t newer = ready[low];
        ready[low] = ready[high - 1];
        ready[high - 1] = newer;
    }
}

void pcf_deferred_wake_many(pcf_deferred_rows *deferred, const pcf_key_spaces *spaces, pcf_waking which)
{
    for (uint32_t at = 1; at <= waiter_count(deferred); at++) {
        const waiter *sleeper = waiter_at(deferred, at);
        if (!sleeper->awaited)
            continue;
        bool is_claimed = pcf_handle_entry(spaces, sleeper->awaited)->state == PCF_CLAIMED;
        if (which == PCF_WAKE_ALL || (which == PCF_WAKE_STALLED ? !sleeper->for_element : !is_claimed))
            make_ready(deferred, at);
    }
}

pcf_status pcf_deferred_next(pcf_source_row *out, uint32_t *index, pcf_deferred_rows *deferred, pcf_diags *diags)
{
    *out = (pcf_source_row){0};
    if (deferred->next_ready == deferred->ready.size / sizeof(uint32_t)) {
        deferred->next_ready = 0;
        pcf_buf_clear(&deferred->ready);
        return deferred->ready.failed ? pcf_nomem(diags) : PCF_OK;
    }
    const waiter *next = waiter_at(deferred, ((const uint32_t *)deferred->ready.data)[deferred->next_ready++]);
    pcf_task *task = next->feed->task;
    size_t count = FIRST_VALUE + task->node->dmo.values.count;
    if (!pcf_buf_grow(&deferred->values, count * sizeof(pcf_value)))
        return pcf_nomem(diags);
    pcf_value *values = (pcf_value *)deferred->values.data;
    deferred->reader.spool = &deferred->rows;
    deferred->reader.position = next->spooled_at;
    PCF_TRY(pcf_spool_read(&deferred->reader, values, count, diags));
    *out = (pcf_source_row){
        next->feed, task, values[NUMBER].integer, values[KEY], values + FIRST_VALUE, values[ORDINAL].integer};
    *index = next->entry;
    deferred->count--;
    return PCF_OK;
}

void pcf_deferred_free(pcf_deferred_rows *deferred)
{
    pcf_spool_reader_free(&deferred->reader);
    pcf_spool_free(&deferred->rows);
    pcf_buf_free(&deferred->values);
    pcf_buf_free(&deferred->waiters);
    pcf_buf_free(&deferred->ready);
    pcf_idmap_free(&deferred->first);
}
