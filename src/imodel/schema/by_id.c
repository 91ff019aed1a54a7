/* A hash map from row ids to objects. */
#include "imodel/schema/by_id.h"

bool pcf_by_id_put(pcf_by_id *map, int64_t id, void *object)
{
    if (!object || !id)
        return object != NULL;
    pcf_buf_add(&map->objects, (const void *)&object, sizeof object);
    return !map->objects.failed && pcf_idmap_put(&map->positions, id, (int64_t)(map->objects.size / sizeof object));
}

void *pcf_by_id_get(const pcf_by_id *map, int64_t id)
{
    int64_t position = id ? pcf_idmap_get(&map->positions, id) : 0;
    return position ? ((void **)map->objects.data)[position - 1] : NULL;
}

void pcf_by_id_free(pcf_by_id *map)
{
    pcf_idmap_free(&map->positions);
    pcf_buf_free(&map->objects);
}
