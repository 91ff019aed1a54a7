/* Taking element rows in the source's order, and putting aside those that need an element which is still to come. */
#include "sync/elements/elements.h"

#include <assert.h>

#include "sync/elements/deferred_rows.h"
#include "sync/elements/pairs.h"
#include "sync/provenance/skipped.h"
#include "sync/provenance/spellings.h"
#include "sync/prune/guards.h"

/* Each round reads the elements that locators search anew, so a long chain of new ones would take quadratic time. */
enum { MOST_ROUNDS = 100 };

typedef struct element_sync {
    pcf_context *ctx;
    pcf_element_writer *writer;
    pcf_mapper *mapper;
    pcf_deferred_rows deferred;
    pcf_locating locating;
    int64_t hopeful_rows; /**< Those that have an element, or wait to get one. */
} element_sync;

/* Each takes a row that has claimed the entry at `index` of its key space. */
typedef pcf_status (*row_step)(element_sync *sync, const pcf_source_row *row, uint32_t index);

static pcf_status skip(element_sync *sync, const pcf_source_row *row, uint32_t index)
{
    pcf_entry *entry = &row->task->space->entries.at[index];
    pcf_entry_skip(entry, entry->id);
    sync->hopeful_rows -= !entry->id;
    pcf_deferred_wake(&sync->deferred, row->task->space, index);
    return pcf_row_skip(row);
}

static pcf_status map_and_write(element_sync *sync, const pcf_source_row *row, uint32_t index)
{
    pcf_key_space *space = row->task->space;
    pcf_mapped_element mapped;
    pcf_arena_reset(&sync->ctx->row_memory);
    pcf_status status = pcf_map_element(&mapped, sync->mapper, row, sync->locating);
    if (status == PCF_OK && !mapped.wait.reason)
        status = pcf_element_write(sync->writer, row, &space->entries.at[index], &mapped);
    if (status != PCF_OK)
        return status == PCF_ERR_SOURCE ? skip(sync, row, index) : status;
    if (mapped.wait.reason)
        return pcf_deferred_add(&sync->deferred, sync->ctx, row, index, &mapped.wait);
    pcf_deferred_wake(&sync->deferred, space, index);
    return PCF_OK;
}

static pcf_status refuse_cycle(element_sync *sync, const pcf_source_row *row, uint32_t index)
{
    const pcf_slots *parent = &row->task->node->dmo.parent.slots;
    pcf_row_bad(row, parent->count ? parent->first : PCF_NO_SLOT, NULL, PCF_DIAG_PARENT_CYCLE,
                "this row has a circular chain of parents");
    return skip(sync, row, index);
}

static pcf_status take_ready_rows(element_sync *sync, row_step step)
{
    while (sync->deferred.count > 0) {
        pcf_source_row row;
        uint32_t index = 0;
        PCF_TRY(pcf_deferred_next(&row, &index, &sync->deferred, sync->ctx->diags));
        if (!row.feed)
            break;
        PCF_TRY(step(sync, &row, index));
    }
    return PCF_OK;
}

static pcf_status refuse_key(const pcf_source_row *row, bool is_taken, pcf_diags *diags)
{
    if (is_taken) {
        pcf_row_bad(row, PCF_NO_SLOT, NULL, PCF_DIAG_ROW_TAKEN_TWICE,
                    "another node or loader already wrote a row with this key to the same model");
        pcf_hint(diags, "if nodes share an entity, use 'where' so that each row matches only one node; if loaders "
                        "share an entity, give their rows different keys");
    } else if (row->key.type == PCF_NULL) {
        pcf_row_bad(row, PCF_NO_SLOT, NULL, PCF_DIAG_EMPTY_KEY, "the row has no key");
        pcf_row_hint_empty_key(row);
    } else {
        pcf_row_bad(row, PCF_NO_SLOT, NULL, PCF_DIAG_BAD_VALUE, "the key contains a NUL character");
    }
    return pcf_row_skip(row);
}

static pcf_status take_row(void *arg, const pcf_source_row *row, const pcf_row *scanned)
{
    element_sync *sync = arg;
    pcf_key_space *space = row->task->space;
    if (row->key.type == PCF_NULL || strlen(row->key.bytes) != row->key.size)
        return refuse_key(row, false, sync->ctx->diags);
    PCF_TRY(pcf_spellings_recognise(sync->writer->provenance, space, &row->key));
    pcf_entry *entry = pcf_key_space_get(space, &row->key);
    if (!entry)
        return pcf_entries_no_room(space->entries.count + 1ULL, sync->ctx->diags);
    if (pcf_entry_is_met(entry))
        return refuse_key(row, true, sync->ctx->diags);
    pcf_entry_claim(entry);
    sync->hopeful_rows++;
    row_step step = pcf_row_check(row, scanned) == PCF_OK ? map_and_write : skip;
    PCF_TRY(step(sync, row, pcf_entries_index(&space->entries, entry)));
    return take_ready_rows(sync, map_and_write);
}

static pcf_status wake_and_take(element_sync *sync, pcf_waking which, row_step step)
{
    pcf_locators_refresh(&sync->mapper->locators);
    pcf_deferred_wake_many(&sync->deferred, &sync->writer->provenance->spaces, which);
    return take_ready_rows(sync, step);
}

/* With every row met, what still waits needs an element that will not come, a code that two rows exchange, a match for
 * a locator, or itself. */
static pcf_status end_waiting(element_sync *sync)
{
    PCF_TRY(wake_and_take(sync, PCF_WAKE_UNMET, map_and_write));
    sync->writer->codes.is_stalled = true;
    sync->locating = PCF_LOCATE_OR_WAIT;
    size_t before = SIZE_MAX;
    for (int round = 1; round < MOST_ROUNDS && sync->deferred.count < before; round++) {
        before = sync->deferred.count;
        PCF_TRY(wake_and_take(sync, PCF_WAKE_STALLED, map_and_write));
    }
    sync->locating = PCF_LOCATE_OR_REFUSE;
    PCF_TRY(wake_and_take(sync, PCF_WAKE_STALLED, map_and_write));
    PCF_TRY(wake_and_take(sync, PCF_WAKE_ALL, refuse_cycle));
    assert(sync->deferred.count == 0);
    return PCF_OK;
}

/* A feed that gives no element stays pending to the end. Only then is it known whether its old elements are pruned, or
 * the job is refused for emptying the entity. */
static pcf_status take_feeds(element_sync *sync, const pcf_feeds *feeds)
{
    for (size_t i = 0; i < feeds->list.count; i++) {
        pcf_feed *feed = feeds->list.at[i];
        if (!pcf_feed_gives_elements(feed))
            continue;
        int64_t before = sync->hopeful_rows;
        PCF_TRY(pcf_feed_each_row(feed, feeds->meter, take_row, sync));
        feed->task->space->pending_feeds -= sync->hopeful_rows > before;
    }
    for (size_t i = 0; i < feeds->list.count; i++) {
        feeds->list.at[i]->task->space->pending_feeds = 0;
        if (pcf_feed_gives_elements(feeds->list.at[i]))
            PCF_TRY(pcf_skipped_keep(sync->ctx, feeds->list.at[i]));
    }
    pcf_guard_spare_emptied(sync->writer->provenance);
    PCF_TRY(pcf_locators_note_leaving(&sync->mapper->locators, &sync->writer->provenance->spaces, sync->ctx->diags));
    PCF_TRY(end_waiting(sync));
    pcf_guard_spare_emptied(sync->writer->provenance);
    return PCF_OK;
}

pcf_status pcf_elements_sync(pcf_element_writer *writer, pcf_mapper *mapper, const pcf_feeds *feeds)
{
    element_sync sync = {.ctx = mapper->ctx, .writer = writer, .mapper = mapper, .locating = PCF_LOCATE_LATER};
    writer->has_pairs = pcf_pairs_exist(writer->provenance, PCF_PAIRS_PARENT) ||
                        pcf_pairs_exist(writer->provenance, PCF_PAIRS_CATEGORY);
    pcf_status status = take_feeds(&sync, feeds);
    pcf_deferred_free(&sync.deferred);
    return status;
}
