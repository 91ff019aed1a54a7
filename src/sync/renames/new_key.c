#include "sync/renames/new_key.h"

#include "base/text.h"
#include "source/names.h"
#include "sync/map/plan.h"

enum { ENDS = 2 };

typedef PCF_LIST(pcf_value) key_parts;

static pcf_status keep_text(pcf_value *out, pcf_key_follower *f)
{
    *out = pcf_bytes(PCF_TEXT, pcf_arena_text(&f->ctx->row_memory, &f->text), f->text.size);
    return out->bytes ? PCF_OK : pcf_nomem(f->ctx->diags);
}

static pcf_status join(pcf_value *out, pcf_key_follower *f, const pcf_value *parts, size_t count)
{
    pcf_buf_clear(&f->text);
    pcf_key_build(&f->text, parts, count);
    return keep_text(out, f);
}

/* `out` is left empty unless the key has that many parts. */
static pcf_status split(key_parts *out, pcf_key_follower *f, pcf_value key, size_t count)
{
    *out = (key_parts){0};
    for (size_t i = 0; i < count && (count == 1 || pcf_key_part(&f->text, &key, i) == count); i++) {
        pcf_value part = key;
        if (count > 1)
            PCF_TRY(keep_text(&part, f));
        if (!PCF_PUSH(&f->ctx->row_memory, *out, part))
            return pcf_nomem(f->ctx->diags);
    }
    return PCF_OK;
}

static const pcf_key_space *space_of(const pcf_key_follower *f, const pcf_reference *end)
{
    return end->node ? pcf_task_of(f->provenance->tasks, end->node)->space : NULL;
}

static const pcf_entity_moves *moves_of(const pcf_key_follower *f, const pcf_reference *end)
{
    return end->node ? pcf_key_moves_of(f->moves, space_of(f, end)) : NULL;
}

static void follow(pcf_value *key, pcf_key_follower *f, const pcf_entity_moves *moves)
{
    /* The element itself is kept later, with a warning. */
    bool is_end = f->space->kind != PCF_KIND_ELEMENT;
    f->is_kept |= pcf_key_move_keeps(moves, key->bytes) || (is_end && pcf_key_move_may_hide(moves, key->bytes));
    const char *target = pcf_key_move_target(moves, key->bytes);
    if (target)
        *key = pcf_text(target);
}

/* Which part of the row's key is the attribute that gives that part of the reference; the count of parts if none. */
static size_t position_of(const pcf_key_follower *f, const pcf_reference *end, size_t part)
{
    const pcf_expr *value = &f->origin->task->node->dmo.values.at[(size_t)end->slots.first + part];
    size_t at = 0;
    while (at < f->key_names.count &&
           (value->kind == PCF_EXPR_LITERAL || !pcf_names_match(f->key_names.at[at], value->text)))
        at++;
    return at;
}

/* A row's own key follows an element if it has the very attributes that name that element. `was` is the stored key. */
static pcf_status follow_attributes(key_parts *parts, pcf_key_follower *f, const key_parts *was,
                                    const pcf_reference *end)
{
    key_parts named = {0};
    pcf_value key;
    for (size_t i = 0; i < end->slots.count; i++) {
        size_t at = position_of(f, end, i);
        if (at >= was->count)
            return PCF_OK;
        if (!PCF_PUSH(&f->ctx->row_memory, named, was->at[at]))
            return pcf_nomem(f->ctx->diags);
    }
    PCF_TRY(join(&key, f, named.at, named.count));
    follow(&key, f, moves_of(f, end));
    PCF_TRY(split(&named, f, key, end->slots.count));
    for (size_t i = 0; i < named.count; i++)
        parts->at[position_of(f, end, i)] = named.at[i];
    return PCF_OK;
}

static pcf_status follow_row_key(pcf_value *key, pcf_key_follower *f)
{
    const char *target = pcf_key_move_target(f->own, key->bytes);
    if (target || !f->origin->task) {
        *key = target ? pcf_text(target) : *key;
        return PCF_OK;
    }
    const pcf_dmo *dmo = &f->origin->task->node->dmo;
    const pcf_reference *const ends[] = {&dmo->element, &dmo->from, &dmo->to};
    key_parts was;
    key_parts parts;
    PCF_TRY(split(&was, f, *key, f->key_names.count));
    PCF_TRY(split(&parts, f, *key, f->key_names.count));
    if (parts.count == 0)
        return PCF_OK;
    for (size_t i = 0; i < PCF_COUNT(ends); i++)
        if (moves_of(f, ends[i]))
            PCF_TRY(follow_attributes(&parts, f, &was, ends[i]));
    return join(key, f, parts.at, parts.count);
}

/* A link's key that ends with those of its two elements. With three parts it starts with that of its row. */
static pcf_status follow_ends(pcf_value *key, pcf_key_follower *f, size_t count)
{
    const pcf_task *task = f->origin->task;
    key_parts parts;
    pcf_value unchanged;
    PCF_TRY(split(&parts, f, *key, count));
    PCF_TRY(join(&unchanged, f, parts.at, parts.count));
    if (parts.count < ENDS || !pcf_value_same(&unchanged, key))
        return PCF_OK;
    if (count > ENDS)
        PCF_TRY(follow_row_key(&parts.at[0], f));
    if (task) {
        follow(&parts.at[count - ENDS], f, moves_of(f, &task->node->dmo.from));
        follow(&parts.at[count - 1], f, moves_of(f, &task->node->dmo.to));
    }
    return join(key, f, parts.at, count);
}

/* A unique aspect or navigation value without a key goes by its element's. If its loader does not run, that shows only
 * in the element, which has its new key by now. */
static pcf_status follow_holder(bool *is_done, pcf_value *key, pcf_key_follower *f, int64_t id)
{
    const pcf_task *task = f->origin->task;
    const pcf_reference *end = task->plan->navigation ? &task->node->dmo.to : &task->node->dmo.element;
    pcf_value target = *key;
    follow(&target, f, moves_of(f, end));
    *is_done = f->keying == PCF_HAS_NO_KEY;
    if (target.bytes == key->bytes)
        return PCF_OK;
    if (!*is_done) {
        const pcf_entry *holder = pcf_key_space_find(space_of(f, end), &target);
        const pcf_value *stored = NULL;
        if (task->plan->is_unique_aspect)
            PCF_TRY(pcf_writer_read(&stored, task->plan->writer, id, f->ctx->diags));
        *is_done = holder && holder->id == (stored ? stored[PCF_AT_FIRST_END].integer : id) &&
                   (stored || task->plan->navigation);
    }
    *key = *is_done ? target : *key;
    return PCF_OK;
}

static pcf_status follow_link(pcf_value *key, pcf_key_follower *f, const pcf_stored_key *stored)
{
    if (pcf_key_move_target(f->own, key->bytes))
        return follow_row_key(key, f);
    size_t count = pcf_key_part(&f->text, key, 0);
    if (f->keying == PCF_HAS_NO_KEY || (f->keying == PCF_MAY_HAVE_KEY && count == ENDS && f->key_names.count != ENDS))
        return follow_ends(key, f, ENDS);
    bool has_lists = f->origin->task && f->origin->task->node->dmo.split;
    if (!stored->row || (count == f->key_names.count && !has_lists))
        return follow_row_key(key, f);
    return follow_ends(key, f, ENDS + 1);
}

pcf_status pcf_new_key(pcf_value *key, pcf_key_follower *f, const pcf_stored_key *stored, int64_t id)
{
    bool is_done = false;
    *key = stored->whole;
    f->is_kept = pcf_key_move_keeps(f->own, stored->whole.bytes) || pcf_key_move_keeps(f->own, stored->row);
    if (f->space->kind == PCF_KIND_ELEMENT) {
        follow(key, f, f->own);
        return PCF_OK;
    }
    if (f->space->kind == PCF_KIND_LINK)
        return follow_link(key, f, stored);
    if (f->origin->task && f->keying != PCF_HAS_KEY)
        PCF_TRY(follow_holder(&is_done, key, f, id));
    return is_done ? PCF_OK : follow_row_key(key, f);
}

void pcf_new_keys_begin(pcf_key_follower *f, pcf_origin *origin)
{
    f->origin = origin;
    const pcf_task *task = f->origin->task;
    const pcf_task *loader = pcf_task_loader(task, f->origin->loader);
    f->key_names = (pcf_names){0};
    f->keying = PCF_HAS_KEY;
    if (!loader)
        return;
    const pcf_entity_settings *settings = pcf_task_entity(task, loader);
    bool is_said = settings && settings->has_primary_key;
    f->key_names = is_said ? settings->primary_key : loader->node->source.default_primary_key;
    f->keying = f->key_names.count == 0 ? PCF_HAS_NO_KEY : is_said ? PCF_HAS_KEY : PCF_MAY_HAVE_KEY;
    for (size_t i = 0; i < task->feeds.count; i++) {
        const pcf_feed *feed = task->feeds.at[i];
        if (feed->loader == loader && pcf_entity_row_count(feed->entity) > 0)
            f->keying = pcf_entity_key_size(feed->entity) > 0 ? PCF_HAS_KEY : PCF_HAS_NO_KEY;
    }
}

bool pcf_new_keys_exist(const pcf_key_follower *f)
{
    for (size_t i = 0; i < f->space->tasks.count; i++) {
        const pcf_dmo *dmo = &f->space->tasks.at[i]->node->dmo;
        if (moves_of(f, &dmo->element) || moves_of(f, &dmo->from) || moves_of(f, &dmo->to))
            return true;
    }
    return f->own != NULL;
}
