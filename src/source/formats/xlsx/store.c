/* A direct-mapped page cache over a temporary file that exists only once the cache overflows. */
#include "source/formats/xlsx/store.h"

#include <errno.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/file.h"
#include "base/read/text_file.h"

typedef struct pcf_store_page {
    uint64_t number;
    bool dirty;
    char bytes[PCF_STORE_PAGE_SIZE];
} store_page;

static off_t offset_of(uint64_t page_number)
{
    return (off_t)(page_number * PCF_STORE_PAGE_SIZE);
}

/* Returns 0 or an errno value. */
static int write_back(pcf_store *store, store_page *page)
{
    if (!store->has_file) {
        store->fd = pcf_file_temporary();
        if (store->fd < 0)
            return errno;
        store->has_file = true;
    }
    if (lseek(store->fd, offset_of(page->number), SEEK_SET) < 0)
        return errno;
    int error = pcf_file_write(store->fd, page->bytes, sizeof page->bytes);
    page->dirty = error != 0;
    return error;
}

/* Returns 0 or an errno value. */
static int replace_page(pcf_store *store, store_page *page, uint64_t number)
{
    int error = page->dirty ? write_back(store, page) : 0;
    if (error)
        return error;
    if ((uint64_t)offset_of(number) < store->size) {
        ssize_t size = pread(store->fd, page->bytes, sizeof page->bytes, offset_of(number));
        if (size != (ssize_t)sizeof page->bytes)
            return size < 0 ? errno : EIO;
    }
    page->number = number;
    return 0;
}

static pcf_status page_at(store_page **out, pcf_store *store, uint64_t position, pcf_diags *diags)
{
    uint64_t number = position / PCF_STORE_PAGE_SIZE;
    store_page **slot = &store->slots[number % PCF_STORE_SLOTS];
    if (!*slot) {
        *slot = calloc(1, sizeof **slot);
        if (!*slot)
            return pcf_nomem(diags);
        (*slot)->number = number;
    }
    *out = *slot;
    int error = (*slot)->number == number ? 0 : replace_page(store, *slot, number);
    return error ? pcf_text_file_no_room(error, diags) : PCF_OK;
}

static size_t size_within_page(uint64_t position, size_t size)
{
    size_t room = PCF_STORE_PAGE_SIZE - position % PCF_STORE_PAGE_SIZE;
    return size < room ? size : room;
}

pcf_status pcf_store_append(pcf_store *store, const void *bytes, size_t size, pcf_diags *diags)
{
    for (size_t done = 0; done < size;) {
        store_page *page = NULL;
        PCF_TRY(page_at(&page, store, store->size, diags));
        size_t step = size_within_page(store->size, size - done);
        memcpy(page->bytes + store->size % PCF_STORE_PAGE_SIZE, (const char *)bytes + done, step);
        page->dirty = true;
        store->size += step;
        done += step;
    }
    return PCF_OK;
}

pcf_status pcf_store_read(void *out, pcf_store *store, uint64_t position, size_t size, pcf_diags *diags)
{
    for (size_t done = 0; done < size;) {
        store_page *page = NULL;
        PCF_TRY(page_at(&page, store, position, diags));
        size_t step = size_within_page(position, size - done);
        memcpy((char *)out + done, page->bytes + position % PCF_STORE_PAGE_SIZE, step);
        position += step;
        done += step;
    }
    return PCF_OK;
}

void pcf_store_free(pcf_store *store)
{
    for (size_t i = 0; i < PCF_STORE_SLOTS; i++)
        free(store->slots[i]);
    if (store->has_file)
        close(store->fd);
}
