/* The records of a key space all leave their old keys before any takes its new one, so they may swap. */
#include "sync/renames/rekey.h"

#include "base/text.h"
#include "source/names.h"
#include "sync/job/result.h"
#include "sync/map/plan.h"
#include "sync/provenance/records.h"

enum { ENDS = 2 };

typedef struct change {
    pcf_row_record record;
    pcf_value key; /**< The new one; null if the record has to stay as it is. */
    bool is_loaded;
} change;

/* One key space, while its keys are being changed. */
typedef struct rekeying {
    pcf_provenance *provenance;
    pcf_context *ctx;
    const pcf_key_moves *moves;
    pcf_key_space *space;
    const pcf_entity_moves *own;
    PCF_LIST(change) changes;
    pcf_entries staying; /**< The keys that do not change. */
    pcf_arena arena;
    pcf_buf text;

    /* The origin at hand. */
    pcf_origin *origin;
    pcf_names key_names;
    enum { HAS_KEY, HAS_NO_KEY, MAY_HAVE_KEY } keying;
    bool is_kept; /**< The key of the record at hand is, or is made of, one that a bad row may have had. */
} rekeying;

typedef PCF_LIST(pcf_value) key_parts;

static pcf_status keep_text(pcf_value *out, rekeying *r)
{
    *out = pcf_bytes(PCF_TEXT, pcf_arena_copy(&r->ctx->row_memory, pcf_buf_text(&r->text), r->text.size), r->text.size);
    return out->bytes && !r->text.failed ? PCF_OK : pcf_nomem(r->ctx->diags);
}

static pcf_status join(pcf_value *out, rekeying *r, const pcf_value *parts, size_t count)
{
    pcf_buf_clear(&r->text);
    pcf_key_build(&r->text, parts, count);
    return keep_text(out, r);
}

/* `out` is left empty unless the key has that many parts. */
static pcf_status split(key_parts *out, rekeying *r, pcf_value key, size_t count)
{
    *out = (key_parts){0};
    for (size_t i = 0; i < count && (count == 1 || pcf_key_part(&r->text, &key, i) == count); i++) {
        pcf_value part = key;
        if (count > 1)
            PCF_TRY(keep_text(&part, r));
        if (!PCF_PUSH(&r->ctx->row_memory, *out, part))
            return pcf_nomem(r->ctx->diags);
    }
    return PCF_OK;
}

static const pcf_key_space *space_of(const rekeying *r, const pcf_reference *end)
{
    return end->node ? pcf_task_of(r->provenance->tasks, end->node)->space : NULL;
}

static const pcf_entity_moves *moves_of(const rekeying *r, const pcf_reference *end)
{
    return end->node ? pcf_key_moves_of(r->moves, space_of(r, end)) : NULL;
}

static void follow(pcf_value *key, rekeying *r, const pcf_entity_moves *moves)
{
    r->is_kept |= pcf_key_move_keeps(moves, key->bytes);
    const char *target = pcf_key_move_target(moves, key->bytes);
    if (target)
        *key = pcf_text(target);
}

/* Which part of the row's key is the attribute that gives that part of the reference; the count of parts if none. */
static size_t position_of(const rekeying *r, const pcf_reference *end, size_t part)
{
    const pcf_expr *value = &r->origin->task->node->dmo.values.at[(size_t)end->slots.first + part];
    size_t at = 0;
    while (at < r->key_names.count &&
           (value->kind == PCF_EXPR_LITERAL || !pcf_names_match(r->key_names.at[at], value->text)))
        at++;
    return at;
}

/* A row's own key follows an element if it has the very attributes that name that element. `was` is the stored key. */
static pcf_status follow_attributes(key_parts *parts, rekeying *r, const key_parts *was, const pcf_reference *end)
{
    key_parts named = {0};
    pcf_value key;
    for (size_t i = 0; i < end->slots.count; i++) {
        size_t at = position_of(r, end, i);
        if (at >= was->count)
            return PCF_OK;
        if (!PCF_PUSH(&r->ctx->row_memory, named, was->at[at]))
            return pcf_nomem(r->ctx->diags);
    }
    PCF_TRY(join(&key, r, named.at, named.count));
    follow(&key, r, moves_of(r, end));
    PCF_TRY(split(&named, r, key, end->slots.count));
    for (size_t i = 0; i < named.count; i++)
        parts->at[position_of(r, end, i)] = named.at[i];
    return PCF_OK;
}

static pcf_status follow_row_key(pcf_value *key, rekeying *r)
{
    const char *target = pcf_key_move_target(r->own, key->bytes);
    if (target || !r->origin->task) {
        *key = target ? pcf_text(target) : *key;
        return PCF_OK;
    }
    const pcf_dmo *dmo = &r->origin->task->node->dmo;
    const pcf_reference *const ends[] = {&dmo->element, &dmo->from, &dmo->to};
    key_parts was;
    key_parts parts;
    PCF_TRY(split(&was, r, *key, r->key_names.count));
    PCF_TRY(split(&parts, r, *key, r->key_names.count));
    if (parts.count == 0)
        return PCF_OK;
    for (size_t i = 0; i < PCF_COUNT(ends); i++)
        if (moves_of(r, ends[i]))
            PCF_TRY(follow_attributes(&parts, r, &was, ends[i]));
    return join(key, r, parts.at, parts.count);
}

/* A link's key that ends with those of its two elements. With three parts it starts with that of its row. */
static pcf_status follow_ends(pcf_value *key, rekeying *r, size_t count)
{
    const pcf_task *task = r->origin->task;
    key_parts parts;
    pcf_value unchanged;
    PCF_TRY(split(&parts, r, *key, count));
    PCF_TRY(join(&unchanged, r, parts.at, parts.count));
    if (parts.count < ENDS || !pcf_value_same(&unchanged, key))
        return PCF_OK;
    if (count > ENDS)
        PCF_TRY(follow_row_key(&parts.at[0], r));
    if (task) {
        follow(&parts.at[count - ENDS], r, moves_of(r, &task->node->dmo.from));
        follow(&parts.at[count - 1], r, moves_of(r, &task->node->dmo.to));
    }
    return join(key, r, parts.at, count);
}

/* A unique aspect or navigation value without a key goes by its element's. If its loader does not run, that shows only
 * in the element, which has its new key by now. */
static pcf_status follow_holder(bool *is_done, pcf_value *key, rekeying *r, int64_t id)
{
    const pcf_task *task = r->origin->task;
    const pcf_reference *end = task->plan->navigation ? &task->node->dmo.to : &task->node->dmo.element;
    pcf_value target = *key;
    follow(&target, r, moves_of(r, end));
    *is_done = r->keying == HAS_NO_KEY;
    if (target.bytes == key->bytes)
        return PCF_OK;
    if (!*is_done) {
        const pcf_entry *holder = pcf_key_space_find(space_of(r, end), &target);
        const pcf_value *stored = NULL;
        if (task->plan->is_unique_aspect)
            PCF_TRY(pcf_writer_read(&stored, task->plan->writer, id, r->ctx->diags));
        *is_done = holder && holder->id == (stored ? stored[PCF_AT_FIRST_END].integer : id) &&
                   (stored || task->plan->navigation);
    }
    *key = *is_done ? target : *key;
    return PCF_OK;
}

static pcf_status follow_link(pcf_value *key, rekeying *r, const pcf_stored_key *stored)
{
    if (pcf_key_move_target(r->own, key->bytes))
        return follow_row_key(key, r);
    size_t count = pcf_key_first_part(&r->text, key);
    if (r->keying == HAS_NO_KEY || (r->keying == MAY_HAVE_KEY && count == ENDS && r->key_names.count != ENDS))
        return follow_ends(key, r, ENDS);
    bool has_lists = r->origin->task && r->origin->task->node->dmo.split;
    if (!stored->row || (count == r->key_names.count && !has_lists))
        return follow_row_key(key, r);
    return follow_ends(key, r, ENDS + 1);
}

static pcf_status new_key(pcf_value *key, rekeying *r, const pcf_stored_key *stored, int64_t id)
{
    bool is_done = false;
    *key = stored->whole;
    if (r->space->kind == PCF_KIND_ELEMENT) {
        follow(key, r, r->own);
        return PCF_OK;
    }
    if (r->space->kind == PCF_KIND_LINK)
        return follow_link(key, r, stored);
    if (r->origin->task && r->keying != HAS_KEY)
        PCF_TRY(follow_holder(&is_done, key, r, id));
    return is_done ? PCF_OK : follow_row_key(key, r);
}

static pcf_status let_stay(rekeying *r, const pcf_value *key)
{
    return pcf_entries_get(&r->staying, pcf_key_space_identity(r->space, key)) ? PCF_OK : pcf_nomem(r->ctx->diags);
}

static pcf_status examine_record(void *arg, sqlite3_stmt *row)
{
    rekeying *r = arg;
    pcf_row_record record = {r->origin, sqlite3_column_int64(row, 0), pcf_db_column(row, 1)};
    pcf_stored_key stored;
    pcf_value key;
    pcf_arena_reset(&r->ctx->row_memory);
    PCF_TRY(pcf_stored_key_read(&stored, r->ctx, r->space, record.key));
    r->is_kept = pcf_key_move_keeps(r->own, stored.whole.bytes) || pcf_key_move_keeps(r->own, stored.row);
    PCF_TRY(new_key(&key, r, &stored, record.id));
    if (pcf_value_same(&key, &stored.whole)) {
        pcf_entry *entry = pcf_record_entry(&record);
        if (entry && r->is_kept)
            pcf_entry_skip(entry, entry->id);
        return let_stay(r, &record.key);
    }
    record.key.bytes = pcf_arena_copy(&r->arena, record.key.bytes, record.key.size);
    key = pcf_text(pcf_arena_printf(&r->arena, "%s%s", key.bytes, stored.number));
    bool is_noted = record.key.bytes && key.type != PCF_NULL && PCF_PUSH(&r->arena, r->changes, (change){record, key});
    return is_noted ? PCF_OK : pcf_nomem(r->ctx->diags);
}

static void learn_keying(rekeying *r)
{
    const pcf_task *task = r->origin->task;
    const pcf_task *loader = pcf_task_loader(task, r->origin->loader);
    r->key_names = (pcf_names){0};
    r->keying = HAS_KEY;
    if (!loader)
        return;
    const pcf_entity_settings *settings = pcf_task_entity(task, loader);
    bool is_said = settings && settings->has_primary_key;
    r->key_names = is_said ? settings->primary_key : loader->node->source.default_primary_key;
    r->keying = r->key_names.count == 0 ? HAS_NO_KEY : is_said ? HAS_KEY : MAY_HAVE_KEY;
    for (size_t i = 0; i < task->feeds.count; i++) {
        const pcf_feed *feed = task->feeds.at[i];
        if (feed->loader == loader && pcf_entity_row_count(feed->entity) > 0)
            r->keying = pcf_entity_key_size(feed->entity) > 0 ? HAS_KEY : HAS_NO_KEY;
    }
}

/* A stale attachment may have the key that another would get by following its ends. That one then stays too. */
static pcf_status drop_blocked(rekeying *r)
{
    for (bool has_dropped = true; has_dropped;) {
        has_dropped = false;
        for (size_t i = 0; i < r->changes.count; i++) {
            change *c = &r->changes.at[i];
            if (c->key.type == PCF_NULL || !pcf_entries_find(&r->staying, pcf_key_space_identity(r->space, &c->key)))
                continue;
            c->key = pcf_null();
            has_dropped = true;
            PCF_TRY(let_stay(r, &c->record.key));
        }
    }
    return PCF_OK;
}

static pcf_status leave(rekeying *r, change *c)
{
    pcf_row_record *record = &c->record;
    const pcf_value key = record->key;
    pcf_entry *entry = pcf_record_entry(record);
    c->is_loaded = entry != NULL;
    if (entry)
        pcf_entry_remove(entry);
    PCF_TRY(pcf_record_find(record, r->ctx, r->space, &(pcf_entry){.origin = record->origin->index, .id = record->id},
                            &key));
    return pcf_record_remove(r->ctx, record);
}

static pcf_status arrive(rekeying *r, const change *c)
{
    pcf_provenance *provenance = r->provenance;
    pcf_row_record record = c->record;
    const pcf_origin *origin = record.origin;
    pcf_entry *entry = c->is_loaded ? pcf_key_space_get(r->space, &c->key) : NULL;
    if ((c->is_loaded && !entry) ||
        (r->space->kind == PCF_KIND_ELEMENT && !pcf_idset_add(&provenance->rekeyed, record.id)))
        return pcf_nomem(r->ctx->diags);
    if (entry)
        pcf_entry_load(entry, origin->index, record.id, 0);
    record.key = c->key;
    record.job = 0;
    PCF_TRY(pcf_record_add(provenance, &record));
    if (record.source_aspect)
        PCF_TRY(pcf_source_aspect_rename(&provenance->source_aspects, record.source_aspect, r->space->entity,
                                         c->key.bytes, r->ctx->diags));
    const char *node = origin->task ? origin->task->node->key : origin->node;
    return pcf_count_rename(r->ctx, (pcf_rename){PCF_RENAMED_KEY, node, c->record.key.bytes, c->key.bytes}, record.id);
}

static pcf_status rekey_space(rekeying *r)
{
    for (size_t i = 0; i < r->space->origins.count; i++) {
        r->origin = r->space->origins.at[i];
        learn_keying(r);
        PCF_TRY(pcf_records_each(r->ctx, r->origin, examine_record, r));
    }
    PCF_TRY(drop_blocked(r));
    for (size_t i = 0; i < r->changes.count; i++)
        if (r->changes.at[i].key.type != PCF_NULL)
            PCF_TRY(leave(r, &r->changes.at[i]));
    for (size_t i = 0; i < r->changes.count; i++)
        if (r->changes.at[i].key.type != PCF_NULL)
            PCF_TRY(arrive(r, &r->changes.at[i]));
    return PCF_OK;
}

static bool has_moving_end(const rekeying *r)
{
    for (size_t i = 0; i < r->space->tasks.count; i++) {
        const pcf_dmo *dmo = &r->space->tasks.at[i]->node->dmo;
        if (moves_of(r, &dmo->element) || moves_of(r, &dmo->from) || moves_of(r, &dmo->to))
            return true;
    }
    return false;
}

/* The key spaces are in the order of their nodes, so an element has its new key before its attachments. */
pcf_status pcf_rekey(pcf_provenance *provenance, const pcf_key_moves *moves)
{
    for (size_t i = 0; moves->entities.count > 0 && i < provenance->spaces.count; i++) {
        pcf_key_space *space = provenance->spaces.at[i];
        rekeying r = {provenance, provenance->ctx, moves, space, pcf_key_moves_of(moves, space)};
        pcf_status status = r.own || has_moving_end(&r) ? rekey_space(&r) : PCF_OK;
        pcf_entries_free(&r.staying);
        pcf_arena_free(&r.arena);
        pcf_buf_free(&r.text);
        PCF_TRY(status);
    }
    return PCF_OK;
}
