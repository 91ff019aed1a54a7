/* Reads any bytes as an SQLite file, whose first pages are each tried as the root of an index and of a table. */
#include <stdlib.h>

#include "base/read/btree.h"
#include "fuzz/fuzz.h"

enum { ROOTS = 4, WIDTH = 3, IDS = 40 };

typedef struct memory_file {
    sqlite3_file file;
    const uint8_t *data;
    size_t size;
} memory_file;

static int read_memory(sqlite3_file *file, void *out, int size, sqlite3_int64 offset)
{
    const memory_file *memory = (memory_file *)file;
    if ((size_t)offset + (size_t)size > memory->size)
        return SQLITE_IOERR_SHORT_READ;
    memcpy(out, memory->data + offset, (size_t)size);
    return SQLITE_OK;
}

static int measure_memory(sqlite3_file *file, sqlite3_int64 *out)
{
    *out = (sqlite3_int64)((memory_file *)file)->size;
    return SQLITE_OK;
}

/* Copying a value's bytes shows ASan any that are out of bounds. */
static bool copy_values(void *copy, const pcf_value *values, const pcf_value *previous)
{
    pcf_buf_clear(copy);
    for (size_t i = 0; i < (previous ? 2 * WIDTH : WIDTH); i++) {
        const pcf_value *value = i < WIDTH ? &values[i] : &previous[i - WIDTH];
        if (pcf_has_bytes(value))
            pcf_buf_add(copy, value->bytes, value->size);
    }
    return true;
}

static bool count_entry(void *count, const pcf_value *entry, const pcf_value *previous)
{
    (void)entry, (void)previous;
    ++*(int64_t *)count;
    return true;
}

static void read_as_index(const pcf_btree *tree, pcf_buf *copy)
{
    (void)pcf_index_walk(tree, NULL, WIDTH, copy_values, copy);
    for (int64_t group = 0; group < 3; group++) {
        int64_t walked = 0, counted = 0;
        if (pcf_index_walk(tree, &group, WIDTH, count_entry, &walked) && pcf_index_count(&counted, tree, group) &&
            walked != counted)
            abort();
    }
}

static void read_as_table(const pcf_btree *tree, pcf_buf *copy)
{
    pcf_row_finder finder = {*tree};
    pcf_value row[WIDTH];
    for (int64_t i = 0; i < IDS; i++)
        if (pcf_row_find(&finder, i < IDS / 2 ? i : IDS - i,
                         (pcf_wanted_columns){(pcf_value *[]){&row[0], &row[1], NULL, &row[2]}, WIDTH + 1}))
            copy_values(copy, row, NULL);
    pcf_row_finder_free(&finder);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const sqlite3_io_methods methods = {.iVersion = 1, .xRead = read_memory, .xFileSize = measure_memory};
    memory_file memory = {{&methods}, data, size};
    pcf_buf copy = {0};
    pcf_btree tree;
    for (int root = 1; root <= ROOTS && pcf_btree_open(&tree, &memory.file, root); root++) {
        read_as_index(&tree, &copy);
        read_as_table(&tree, &copy);
    }
    pcf_buf_free(&copy);
    return 0;
}
