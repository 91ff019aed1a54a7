/* The container of an .xls workbook. A stream is a chain of sectors, in which a table names the next of each. */
#include "source/formats/maps/compound.h"

#include "base/bytes.h"
#include "base/text.h"
#include "source/formats/maps/map.h"

/* Where the header has each. */
enum { SHIFT_AT = 30, TABLE_SIZE_AT = 44, DIRECTORY_AT = 48, SMALL_TABLE_AT = 60, LIST_AT = 68, FIRST_LIST_AT = 76 };
enum { HEADER_SIZE = 512, SMALL_SECTOR = 64, SMALLEST_LARGE = 4096, ENTRY_SIZE = 128, START_AT = 116, SIZE_AT = 120 };

static const uint64_t end_of_chain = 0xFFFFFFFE;

typedef struct storage {
    const pcf_buf *bytes;
    size_t start, sector_size;
    pcf_buf table;
} storage;

static uint64_t word_at(const char *bytes)
{
    return pcf_little_endian(bytes, 4);
}

/* The file may end within its last sector. */
static bool add_sector(pcf_buf *out, const storage *from, uint64_t sector, size_t size)
{
    uint64_t at = from->start + sector * from->sector_size;
    if (at + size > from->bytes->size)
        return false;
    pcf_buf_add(out, from->bytes->data + at, size);
    return !out->failed && out->size <= from->bytes->size;
}

/* With SIZE_MAX, up to the end of the chain. */
static bool add_chain(pcf_buf *out, const storage *from, uint64_t sector, size_t size)
{
    for (; out->size < size && sector != end_of_chain; sector = word_at(from->table.data + 4 * sector)) {
        size_t rest = size - out->size;
        if (sector >= from->table.size / 4 ||
            !add_sector(out, from, sector, rest < from->sector_size ? rest : from->sector_size))
            return false;
    }
    return out->size == size || size == SIZE_MAX;
}

/* The list of the table's sectors starts in the header. Each further part of it ends by naming the next. */
static bool load_table(storage *file)
{
    const char *header = file->bytes->data;
    pcf_buf list = {0};
    uint64_t count = word_at(header + TABLE_SIZE_AT);
    pcf_buf_add(&list, header + FIRST_LIST_AT, HEADER_SIZE - FIRST_LIST_AT);
    bool is_good = !list.failed;
    for (uint64_t next = word_at(header + LIST_AT); is_good && list.size / 4 < count;) {
        is_good = add_sector(&list, file, next, file->sector_size);
        list.size -= 4;
        next = word_at(list.data + list.size);
    }
    for (size_t i = 0; is_good && i < count; i++)
        is_good = add_sector(&file->table, file, word_at(list.data + 4 * i), file->sector_size);
    file->table.failed |= list.failed;
    pcf_buf_free(&list);
    return is_good;
}

static const char *find_entry(const pcf_buf *directory, const char *name)
{
    for (size_t at = 0; at + ENTRY_SIZE <= directory->size; at += ENTRY_SIZE) {
        size_t i = 0;
        while (name[i] && pcf_lower(directory->data[at + 2 * i]) == name[i])
            i++;
        if (!name[i] && !directory->data[at + 2 * i])
            return directory->data + at;
    }
    return NULL;
}

/* Small streams lie within the stream of the directory's first entry, and have a table of their own. */
static bool add_small(pcf_buf *out, const storage *file, const char *root, const char *entry)
{
    pcf_buf bytes = {0};
    storage small = {&bytes, 0, SMALL_SECTOR};
    bool is_good = add_chain(&bytes, file, word_at(root + START_AT), word_at(root + SIZE_AT)) &&
                   add_chain(&small.table, file, word_at(file->bytes->data + SMALL_TABLE_AT), SIZE_MAX) &&
                   add_chain(out, &small, word_at(entry + START_AT), word_at(entry + SIZE_AT));
    out->failed |= bytes.failed || small.table.failed;
    pcf_buf_free(&bytes);
    pcf_buf_free(&small.table);
    return is_good;
}

bool pcf_compound_workbook(pcf_buf *out, const pcf_buf *file)
{
    if (file->size < HEADER_SIZE || (file->data[SHIFT_AT] != 9 && file->data[SHIFT_AT] != 12))
        return false;
    size_t sector_size = (size_t)1 << file->data[SHIFT_AT];
    storage whole = {file, sector_size, sector_size};
    pcf_buf directory = {0};
    bool is_good = load_table(&whole) && add_chain(&directory, &whole, word_at(file->data + DIRECTORY_AT), SIZE_MAX);
    const char *entry = find_entry(&directory, "workbook");
    entry = entry ? entry : find_entry(&directory, "book");
    is_good = is_good && entry &&
              (word_at(entry + SIZE_AT) < SMALLEST_LARGE
                   ? add_small(out, &whole, directory.data, entry)
                   : add_chain(out, &whole, word_at(entry + START_AT), word_at(entry + SIZE_AT)));
    out->failed |= whole.table.failed || directory.failed;
    pcf_buf_free(&whole.table);
    pcf_buf_free(&directory);
    return is_good;
}
