/* An index of names, on the C library's balanced tree. */
#include "connector/index.h"

#include <search.h>
#include <stdlib.h>
#include <string.h>

typedef struct pair {
    const char *name;
    void *value;
} pair;

static int compare(const void *a, const void *b)
{
    return strcmp(((const pair *)a)->name, ((const pair *)b)->name);
}

static pair *find(const pcf_index *index, const char *name)
{
    void *found = tfind(&(pair){.name = name}, &index->root, compare);
    return found ? *(pair **)found : NULL;
}

bool pcf_index_put(pcf_index *index, const char *name, void *value)
{
    pair *item = find(index, name);
    if (item) {
        item->value = value;
        return true;
    }
    item = malloc(sizeof *item);
    if (!item)
        return false;
    *item = (pair){name, value};
    if (tsearch(item, &index->root, compare))
        return true; /* NOLINT(clang-analyzer-unix.Malloc): the tree owns it. */
    free(item);
    return false;
}

void *pcf_index_get(const pcf_index *index, const char *name)
{
    const pair *item = find(index, name);
    return item ? item->value : NULL;
}

void pcf_index_free(pcf_index *index)
{
    tdestroy(index->root, free);
    index->root = NULL;
}
