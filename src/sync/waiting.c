/* The waiters for one entry form a chain. Positions in `waiters` count from 1, so that 0 ends a chain. */
#include "sync/waiting.h"

enum { NUMBER, KEY, FIRST_VALUE };

typedef struct pcf_waiter {
    uint64_t spooled_at;
    int64_t awaited; /**< 0 once it has been made ready. */
    uint32_t next, feed, entry;
    bool for_code;
} pcf_waiter;

static int64_t name_of(const pcf_group *group, uint32_t index)
{
    return (int64_t)(group->index + 1) << 32 | index;
}

static pcf_waiter *waiter_at(const pcf_waiting *waiting, uint32_t position)
{
    return (pcf_waiter *)waiting->waiters.data + position - 1;
}

static uint32_t waiter_count(const pcf_waiting *waiting)
{
    return (uint32_t)(waiting->waiters.size / sizeof(pcf_waiter));
}

pcf_status pcf_waiting_for(pcf_job *job, const pcf_group *group, const pcf_entry *entry, bool for_code)
{
    job->waiting->awaited = name_of(group, (uint32_t)(entry - group->entries.at));
    job->waiting->for_code = for_code;
    return PCF_ROW_WAITS;
}

pcf_status pcf_waiting_add(pcf_job *job, const pcf_input *input, uint32_t index)
{
    pcf_waiting *waiting = job->waiting;
    const pcf_waiter waiter = {.spooled_at = pcf_spool_size(&waiting->rows),
                               .awaited = waiting->awaited,
                               .next = (uint32_t)pcf_idmap_get(&waiting->first, waiting->awaited),
                               .feed = (uint32_t)input->feed->index,
                               .entry = index,
                               .for_code = waiting->for_code};
    size_t count = input->feed->task->node->dmo.values.count;
    pcf_value *record = PCF_NEW_ARRAY(&job->row_memory, pcf_value, FIRST_VALUE + count);
    pcf_buf_add(&waiting->waiters, &waiter, sizeof waiter);
    if (!record || waiting->waiters.failed || !pcf_idmap_put(&waiting->first, waiter.awaited, waiter_count(waiting)))
        return pcf_nomem(job->diags);
    record[NUMBER] = pcf_int(input->number);
    record[KEY] = input->key;
    for (size_t i = 0; i < count; i++)
        record[FIRST_VALUE + i] = input->values[i];
    waiting->count++;
    return pcf_spool_append(&waiting->rows, record, FIRST_VALUE + count, job->diags);
}

static void make_ready(pcf_waiting *waiting, uint32_t position)
{
    pcf_waiter *waiter = waiter_at(waiting, position);
    if (waiter->awaited)
        pcf_buf_add(&waiting->ready, &position, sizeof position);
    waiter->awaited = 0;
}

void pcf_waiting_wake(pcf_job *job, const pcf_group *group, uint32_t index)
{
    pcf_waiting *waiting = job->waiting;
    if (waiting->count == 0)
        return;
    size_t first_woken = waiting->ready.size / sizeof(uint32_t);
    for (uint32_t at = (uint32_t)pcf_idmap_get(&waiting->first, name_of(group, index)); at;
         at = waiter_at(waiting, at)->next)
        make_ready(waiting, at);
    /* The chain runs from the newest to the oldest; rows are taken in the source's order. */
    uint32_t *ready = (uint32_t *)waiting->ready.data;
    for (size_t low = first_woken, high = waiting->ready.size / sizeof *ready; low + 1 < high; low++, high--) {
        uint32_t newer = ready[low];
        ready[low] = ready[high - 1];
        ready[high - 1] = newer;
    }
}

void pcf_waiting_wake_many(pcf_job *job, pcf_waking which)
{
    pcf_waiting *waiting = job->waiting;
    for (uint32_t at = 1; at <= waiter_count(waiting); at++) {
        const pcf_waiter *waiter = waiter_at(waiting, at);
        if (!waiter->awaited)
            continue;
        const pcf_group *group = job->groups.at[(waiter->awaited >> 32) - 1];
        bool is_claimed = group->entries.at[(uint32_t)waiter->awaited].state == PCF_CLAIMED;
        if (which == PCF_WAKE_ALL || (which == PCF_WAKE_CODES ? waiter->for_code : !is_claimed))
            make_ready(waiting, at);
    }
}

pcf_status pcf_waiting_next(pcf_input *out, uint32_t *index, pcf_job *job)
{
    pcf_waiting *waiting = job->waiting;
    *out = (pcf_input){0};
    if (waiting->next_ready == waiting->ready.size / sizeof(uint32_t)) {
        waiting->next_ready = 0;
        pcf_buf_clear(&waiting->ready);
        return waiting->ready.failed ? pcf_nomem(job->diags) : PCF_OK;
    }
    const pcf_waiter *waiter = waiter_at(waiting, ((const uint32_t *)waiting->ready.data)[waiting->next_ready++]);
    pcf_feed *feed = job->feeds.at[waiter->feed];
    size_t count = FIRST_VALUE + feed->task->node->dmo.values.count;
    if (!pcf_buf_grow(&waiting->record, count * sizeof(pcf_value)))
        return pcf_nomem(job->diags);
    pcf_value *record = (pcf_value *)waiting->record.data;
    waiting->reader.spool = &waiting->rows;
    waiting->reader.position = waiter->spooled_at;
    PCF_TRY(pcf_spool_read(&waiting->reader, record, count, job->diags));
    *out = (pcf_input){feed, record[NUMBER].integer, record[KEY], record + FIRST_VALUE};
    *index = waiter->entry;
    waiting->count--;
    return PCF_OK;
}

void pcf_waiting_free(pcf_waiting *waiting)
{
    if (!waiting)
        return;
    pcf_spool_reader_free(&waiting->reader);
    pcf_spool_free(&waiting->rows);
    pcf_buf_free(&waiting->record);
    pcf_buf_free(&waiting->waiters);
    pcf_buf_free(&waiting->ready);
    pcf_idmap_free(&waiting->first);
    *waiting = (pcf_waiting){0};
}
