/* Open addressing with linear probing; a table is a power of two in size and at most three quarters full. */
#include "base/map.h"

#include <stdlib.h>
#include <string.h>

#include "base/text.h"

enum { FIRST_CAPACITY = 16 };

struct pcf_namemap_slot {
    const char *name;
    void *value;
};

struct pcf_idmap_slot {
    int64_t id;
    union {
        int64_t value;
        void *object;
    };
};

static size_t scramble(uint64_t bits)
{
    bits *= 0x9e3779b97f4a7c15U;
    return (size_t)(bits ^ (bits >> 32));
}

static bool is_full(size_t count, size_t capacity)
{
    return 4 * (count + 1) > 3 * capacity;
}

static bool is_same(const pcf_namemap *map, const char *a, const char *b)
{
    return map->with_case ? strcmp(a, b) == 0 : pcf_same_name(a, b);
}

static struct pcf_namemap_slot *name_slot(const pcf_namemap *map, const char *name)
{
    uint64_t hash = 0xcbf29ce484222325U;
    for (const char *c = name; *c; c++)
        hash = (hash ^ (unsigned char)(map->with_case ? *c : pcf_lower(*c))) * 0x100000001b3U;
    size_t at = scramble(hash) & (map->capacity - 1);
    while (map->slots[at].name && !is_same(map, map->slots[at].name, name))
        at = (at + 1) & (map->capacity - 1);
    return &map->slots[at];
}

static bool grow_names(pcf_namemap *map)
{
    pcf_namemap grown = {.capacity = map->capacity ? 2 * map->capacity : FIRST_CAPACITY,
                         .count = map->count,
                         .with_case = map->with_case};
    grown.slots = calloc(grown.capacity, sizeof *grown.slots);
    if (!grown.slots)
        return false;
    for (size_t i = 0; i < map->capacity; i++)
        if (map->slots[i].name)
            *name_slot(&grown, map->slots[i].name) = map->slots[i];
    free(map->slots);
    *map = grown;
    return true;
}

bool pcf_namemap_put(pcf_namemap *map, const char *name, void *value)
{
    if (is_full(map->count, map->capacity) && !grow_names(map))
        return false;
    struct pcf_namemap_slot *slot = name_slot(map, name);
    map->count += slot->name == NULL;
    *slot = (struct pcf_namemap_slot){name, value};
    return true;
}

void *pcf_namemap_get(const pcf_namemap *map, const char *name)
{
    return map->count ? name_slot(map, name)->value : NULL;
}

void pcf_namemap_free(pcf_namemap *map)
{
    free(map->slots);
    *map = (pcf_namemap){.with_case = map->with_case};
}

static struct pcf_idmap_slot *id_slot(const pcf_idmap *map, int64_t id)
{
    size_t at = scramble((uint64_t)id) & (map->capacity - 1);
    while (map->slots[at].id && map->slots[at].id != id)
        at = (at + 1) & (map->capacity - 1);
    return &map->slots[at];
}

static bool grow_ids(pcf_idmap *map)
{
    pcf_idmap grown = {.capacity = map->capacity ? 2 * map->capacity : FIRST_CAPACITY, .count = map->count};
    grown.slots = calloc(grown.capacity, sizeof *grown.slots);
    if (!grown.slots)
        return false;
    for (size_t i = 0; i < map->capacity; i++)
        if (map->slots[i].id)
            *id_slot(&grown, map->slots[i].id) = map->slots[i];
    free(map->slots);
    *map = grown;
    return true;
}

static bool put_id(pcf_idmap *map, struct pcf_idmap_slot entry)
{
    if (entry.id == 0)
        return true;
    if (is_full(map->count, map->capacity) && !grow_ids(map))
        return false;
    struct pcf_idmap_slot *slot = id_slot(map, entry.id);
    map->count += slot->id == 0;
    *slot = entry;
    return true;
}

bool pcf_idmap_put(pcf_idmap *map, int64_t id, int64_t value)
{
    return put_id(map, (struct pcf_idmap_slot){.id = id, .value = value});
}

int64_t pcf_idmap_get(const pcf_idmap *map, int64_t id)
{
    return map->count ? id_slot(map, id)->value : 0;
}

void pcf_idmap_free(pcf_idmap *map)
{
    free(map->slots);
    *map = (pcf_idmap){0};
}

bool pcf_objectmap_put(pcf_objectmap *map, int64_t id, void *object)
{
    return object && put_id(&map->ids, (struct pcf_idmap_slot){.id = id, .object = object});
}

void *pcf_objectmap_get(const pcf_objectmap *map, int64_t id)
{
    return map->ids.count ? id_slot(&map->ids, id)->object : NULL;
}

void pcf_objectmap_free(pcf_objectmap *map)
{
    pcf_idmap_free(&map->ids);
}

bool pcf_idset_has(const pcf_idset *set, int64_t id)
{
    return pcf_idmap_get(&set->positions, id) != 0;
}

bool pcf_idset_add(pcf_idset *set, int64_t id)
{
    if (id == 0 || pcf_idset_has(set, id))
        return true;
    if ((set->count & (set->count - 1)) == 0) {
        int64_t *at = realloc(set->at, (set->count ? 2 * set->count : 1) * sizeof *at);
        if (!at)
            return false;
        set->at = at;
    }
    if (!pcf_idmap_put(&set->positions, id, (int64_t)set->count + 1))
        return false;
    set->at[set->count++] = id;
    return true;
}

void pcf_idset_free(pcf_idset *set)
{
    pcf_idmap_free(&set->positions);
    free(set->at);
    *set = (pcf_idset){0};
}
