/* What becomes of rows that share a key. */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <xxhash.h>

#include "base/hash_set.h"
#include "base/text.h"
#include "base/value.h"
#include "source/entity.h"
#include "source/names.h"
#include "source/values/spelling.h"

/* A key is known by 80 bits of its hash, and by where the rest put it: among a billion keys, the odds that two are
 * confused are below one in 10^11. Unlike the maps of base, the table holds no text and never grows, which is what
 * keeps it to 24 bytes a row. */
typedef struct seen_key {
    uint64_t hash;
    uint32_t more_hash : 16;
    uint32_t spelling : 16; /**< A hash of the key with its case, which only a hint relies on. */
    uint32_t row; /**< The ordinal of the row that holds the key; with `duplicates: fail`, its number. 0 if free. */
} seen_key;

typedef struct kept_row {
    uint32_t number, digest;
} kept_row;

enum { MESSAGE_SIZE = 128, SPELLING_PRIME = 65521 };

#define IF_CASE_COUNTS "set 'keyCase: sensitive' on the entity if they identify different things, as IFC GUIDs do"

typedef struct settling {
    pcf_entity *entity;
    seen_key *seen;
    size_t capacity;
    kept_row *kept; /**< Beside `seen`; NULL with `duplicates: fail`. */
    uint8_t *dropped;
    pcf_buf key;
    int64_t differing,
        first_differing; /**< How many dropped rows are unlike the kept one, and the first one's number. */
    pcf_buf first_key;
    uint16_t spelling;   /**< That of the key at hand. */
    bool differ_in_case; /**< Two of the rows that `duplicates` has settled do. */
} settling;

/* Put the key in lower case, unless case counts. Returns a hash of the case that it had. */
static inline uint16_t fold_key(pcf_buf *text, const pcf_entity *entity)
{
    char *key = text->data;
    size_t folded = entity->settings->is_case_sensitive ? 0 : text->size;
    uint64_t spelling = 0;
    for (size_t i = 0; i < folded; i++) {
        char lower = pcf_lower(key[i]);
        spelling = spelling * 17U + (lower != key[i]);
        key[i] = lower;
    }
    return (uint16_t)(spelling % SPELLING_PRIME);
}

static seen_key *find_key(settling *job)
{
    job->spelling = fold_key(&job->key, job->entity);
    XXH128_hash_t hash = XXH3_128bits(job->key.data, job->key.size);
    seen_key wanted = {.hash = hash.low64, .more_hash = hash.high64 & 0xffff, .spelling = job->spelling};
    for (size_t at = (hash.high64 >> 32) % job->capacity;; at = at + 1 < job->capacity ? at + 1 : 0) {
        seen_key *slot = &job->seen[at];
        if (slot->row == 0)
            *slot = wanted;
        if (slot->hash == wanted.hash && slot->more_hash == wanted.more_hash)
            return slot;
    }
}

static uint32_t digest_of(const pcf_cursor *row)
{
    uint64_t digest = 0;
    for (size_t i = 0; i < row->width; i++) {
        const pcf_value *cell = &row->cells[i];
        const pcf_attribute *attribute = row->table->attributes.at[i];
        if (attribute->is_implied && strcmp(attribute->name, "index") == 0)
            continue;
        size_t size = cell->type == PCF_NULL ? 0 : pcf_has_bytes(cell) ? cell->size : sizeof cell->integer;
        const void *bytes = pcf_has_bytes(cell) ? (const void *)cell->bytes : &cell->integer;
        digest = XXH3_64bits_withSeed(bytes, size, digest + cell->type);
    }
    return (uint32_t)digest;
}

static pcf_place key_place(const pcf_entity *entity, int64_t number, const char *key)
{
    return (pcf_place){.file = entity->table.file,
                       .entity = entity->name,
                       .row = number,
                       .attribute = entity->key_label,
                       .value = key};
}

/* It leaves the key in `job->key` as the row spells it. */
static pcf_status reject_duplicate(settling *job, const pcf_cursor *row, uint32_t other, const char *remark)
{
    char message[MESSAGE_SIZE];
    (void)snprintf(message, sizeof message, "the row has the same key as row %" PRIu32 "%s", other, remark);
    pcf_entity_key_of(&job->key, job->entity, row->cells);
    const char *key = pcf_buf_text(&job->key);
    return pcf_entity_reject(job->entity, (pcf_reject){.row = row->number,
                                                       .key = key,
                                                       .reason = "duplicate",
                                                       .attribute = job->entity->key_label,
                                                       .value = key,
                                                       .message = message});
}

static pcf_status refuse_duplicate(settling *job, const pcf_cursor *row, const seen_key *seen, pcf_diags *diags)
{
    uint32_t first = seen->row;
    PCF_TRY(reject_duplicate(job, row, first, ""));
    pcf_place place = key_place(job->entity, row->number, pcf_buf_text(&job->key));
    pcf_error(diags, PCF_DIAG_DUPLICATE_KEY, &place, "row %" PRId64 " has the same key as row %" PRIu32, row->number,
              first);
    pcf_entity_explain_row(job->entity, place.value, diags);
    if (seen->spelling != job->spelling)
        pcf_hint(diags, "the keys differ only in letter case: " IF_CASE_COUNTS);
    pcf_hint(diags, "if a key has a typing error, fix it in the source; if the rows are different things, add an "
                    "attribute to the entity's 'primaryKey', or else set the entity's 'duplicates' to first or last to "
                    "keep only one row");
    return PCF_OK;
}

static pcf_status settle_row(void *arg, const pcf_cursor *row, pcf_diags *diags)
{
    settling *job = arg;
    pcf_entity_key_of(&job->key, job->entity, row->cells);
    if (job->key.failed)
        return pcf_nomem(diags);
    if (job->key.size == 0)
        return PCF_OK;
    pcf_duplicates policy = job->entity->settings->duplicates;
    uint32_t here = (uint32_t)(policy == PCF_DUPLICATES_FAIL ? row->number : row->ordinal);
    seen_key *seen = find_key(job);
    if (seen->row != 0) {
        job->entity->account.duplicates++;
        if (policy == PCF_DUPLICATES_FAIL)
            return refuse_duplicate(job, row, seen, diags);
        job->differ_in_case |= seen->spelling != job->spelling;
        uint32_t loser = policy == PCF_DUPLICATES_FIRST ? here : seen->row;
        job->dropped[loser / 8] |= (uint8_t)(1U << loser % 8);
        if (loser == here)
            return PCF_OK;
    }
    seen->row = here;
    if (job->kept)
        job->kept[seen - job->seen] = (kept_row){(uint32_t)row->number, digest_of(row)};
    return PCF_OK;
}

static pcf_status compare_if_dropped(void *arg, const pcf_cursor *row, pcf_diags *diags)
{
    settling *job = arg;
    if (!pcf_row_is_among(job->dropped, row->ordinal))
        return PCF_OK;
    pcf_entity_key_of(&job->key, job->entity, row->cells);
    const kept_row *kept = &job->kept[find_key(job) - job->seen];
    bool differs = kept->digest != digest_of(row);
    PCF_TRY(reject_duplicate(job, row, kept->number,
                             differs ? ", which is kept and has different values"
                                     : ", which is kept and has the same values"));
    if (differs && job->differing++ == 0) {
        job->first_differing = row->number;
        pcf_buf_add(&job->first_key, job->key.data, job->key.size);
    }
    return job->first_key.failed ? pcf_nomem(diags) : PCF_OK;
}

static void warn_of_differing(settling *job, pcf_diags *diags)
{
    pcf_place place = key_place(job->entity, job->first_differing, pcf_buf_text(&job->first_key));
    pcf_warn(diags, PCF_DIAG_DUPLICATES_DIFFER, &place,
             "'duplicates' skips %" PRId64 " %s from the row that is kept for the same key", job->differing,
             job->differing == 1 ? "row that differs" : "rows that differ");
    pcf_entity_explain_row(job->entity, place.value, diags);
    if (job->differ_in_case)
        pcf_hint(diags, "some keys differ only in letter case: " IF_CASE_COUNTS);
    pcf_hint(diags,
             "to keep these rows, add an attribute to the entity's 'primaryKey' (--rejects FILE lists the rows)");
}

/* Which row is kept shows only at the end, so those that are dropped are compared with it in a second walk. */
static pcf_status walk_keys(settling *job, pcf_diags *diags)
{
    const pcf_entity *entity = job->entity;
    const pcf_source_host *host = entity->source->connection.host;
    size_t width = job->kept ? entity->table.attributes.count : pcf_entity_key_width(entity);
    PCF_TRY(pcf_table_walk(&entity->table, width, host, settle_row, job, diags));
    if (entity->account.duplicates == 0)
        return PCF_OK;
    if (!job->kept)
        return PCF_ERR_SOURCE;
    PCF_TRY(pcf_table_walk(&entity->table, width, host, compare_if_dropped, job, diags));
    if (job->differing > 0)
        warn_of_differing(job, diags);
    return PCF_OK;
}

static pcf_status settle(pcf_entity *entity, pcf_diags *diags)
{
    size_t rows = (size_t)entity->table.row_count;
    bool drops = entity->settings->duplicates != PCF_DUPLICATES_FAIL;
    settling job = {.entity = entity, .capacity = rows + rows / 2 + 1};
    job.seen = calloc(job.capacity, sizeof *job.seen);
    job.kept = drops ? calloc(job.capacity, sizeof *job.kept) : NULL;
    job.dropped = calloc(rows / 8 + 1, 1);
    pcf_status status = job.seen && job.dropped && (job.kept || !drops) ? walk_keys(&job, diags) : pcf_nomem(diags);
    entity->table.dropped = job.dropped;
    free(job.seen);
    free(job.kept);
    pcf_buf_free(&job.key);
    pcf_buf_free(&job.first_key);
    return status;
}

/* Most entities repeat no key. A pass with a third of the memory shows that, and it need not wait for that memory: a
 * hash is added only some rows after it was made. */
enum { LAG = 8 };

typedef struct screening {
    const pcf_entity *entity;
    pcf_hash_set hashes;
    uint64_t waiting[LAG];
    size_t count;
    pcf_buf key;
    bool may_repeat;
} screening;

static pcf_status screen_row(void *arg, const pcf_cursor *row, pcf_diags *diags)
{
    screening *job = arg;
    pcf_entity_key_of(&job->key, job->entity, row->cells);
    if (job->key.failed)
        return pcf_nomem(diags);
    if (job->key.size == 0)
        return PCF_OK;
    uint64_t *place = &job->waiting[job->count % LAG];
    job->may_repeat = job->count++ >= LAG && !pcf_hash_set_add(&job->hashes, *place);
    fold_key(&job->key, job->entity);
    *place = XXH3_64bits(job->key.data, job->key.size);
    pcf_hash_set_prefetch(&job->hashes, *place);
    return job->may_repeat ? PCF_ERR_SOURCE : PCF_OK;
}

static pcf_status screen(bool *may_repeat, const pcf_entity *entity, pcf_diags *diags)
{
    screening job = {entity};
    pcf_status status = pcf_hash_set_reserve(&job.hashes, (size_t)entity->table.row_count)
                            ? pcf_table_walk(&entity->table, pcf_entity_key_width(entity),
                                             entity->source->connection.host, screen_row, &job, diags)
                            : pcf_nomem(diags);
    for (size_t i = 0; status == PCF_OK && i < job.count && i < LAG; i++)
        job.may_repeat |= !pcf_hash_set_add(&job.hashes, job.waiting[i]);
    pcf_hash_set_free(&job.hashes);
    pcf_buf_free(&job.key);
    *may_repeat = job.may_repeat;
    return job.may_repeat ? PCF_OK : status;
}

pcf_status pcf_entity_settle(pcf_entity *entity, pcf_diags *diags)
{
    bool may_repeat = false;
    if (!entity->settled && entity->key.count > 0)
        entity->settle_status = screen(&may_repeat, entity, diags);
    if (may_repeat)
        entity->settle_status = settle(entity, diags);
    entity->settled = true;
    return entity->settle_status;
}
