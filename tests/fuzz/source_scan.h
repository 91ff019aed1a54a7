/* What the fuzzers of sources share: reading bytes as a source, and scanning and converting what it holds. */
#ifndef PCF_TESTS_FUZZ_SOURCE_SCAN_H
#define PCF_TESTS_FUZZ_SOURCE_SCAN_H

#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#include "base/file.h"
#include "base/text.h"
#include "source/source.h"

enum { MOST_TABLES = 4, MOST_ATTRIBUTES = 8 };

static inline void require(bool condition)
{
    if (!condition)
        abort();
}

/* A failure is the fault of the source or the connector, and is explained. */
static inline bool succeeded(pcf_status status, const pcf_diags *diags)
{
    require(status == PCF_OK || status == PCF_ERR_CANCELLED ||
            ((status == PCF_ERR_SOURCE || status == PCF_ERR_CONFIG) && pcf_diags_errors(diags) > 0));
    return status == PCF_OK;
}

static inline void convert_every_way(pcf_scan *scan, int index, const pcf_value *value)
{
    if (value->type == PCF_TEXT || value->type == PCF_JSON)
        require(pcf_utf8_valid_prefix(value->bytes, value->size) == value->size);
    for (pcf_target target = PCF_TO_BOOL; target <= PCF_TO_NUMBER; target++) {
        pcf_value converted;
        bool ambiguous = false;
        const char *why = pcf_scan_convert(&converted, &ambiguous, scan, index, value, target);
        require(why ? converted.type == PCF_NULL : !ambiguous && converted.type < PCF_TEXT);
    }
}

static inline void scan_values(pcf_entity *entity, const pcf_expr *exprs, size_t count, pcf_diags *diags)
{
    pcf_scan *scan = NULL;
    const pcf_row *row = NULL;
    if (succeeded(pcf_scan_open(&scan, entity, exprs, count, -1, diags), diags))
        while (succeeded(pcf_scan_next(&row, scan, diags), diags) && row)
            for (size_t i = 0; i < count; i++)
                convert_every_way(scan, (int)i, &row->values[i]);
    pcf_scan_close(scan);
}

static inline void scan_attributes(pcf_source *source, const char *name, pcf_diags *diags)
{
    pcf_entity *entity = NULL;
    pcf_expr exprs[MOST_ATTRIBUTES];
    size_t count = 0;
    if (!succeeded(pcf_source_entity(&entity, source, name, diags), diags))
        return;
    for (; count < MOST_ATTRIBUTES && pcf_entity_attribute(entity, count); count++)
        exprs[count] = (pcf_expr){.kind = PCF_EXPR_ATTRIBUTE, .text = pcf_entity_attribute(entity, count)};
    scan_values(entity, exprs, count, diags);
}

static inline void scan_everything(pcf_source *source, pcf_diags *diags, const void *other_entity)
{
    for (size_t i = 0; i < MOST_TABLES && pcf_source_table(source, i); i++)
        scan_attributes(source, pcf_source_table(source, i), diags);
    if (other_entity)
        scan_attributes(source, other_entity, diags);
    pcf_source_review(source, diags);
}

/** Open the bytes as a source whose default key is `id`, and pass it to `use`. `host` may be NULL. */
static inline void with_source(const void *bytes, size_t size, pcf_source_settings settings,
                               const pcf_source_host *host, void (*use)(pcf_source *, pcf_diags *, const void *),
                               const void *arg)
{
    const char *key = "id";
    pcf_buf path = {0};
    pcf_diags *diags = pcf_diags_new();
    int fd = memfd_create("source", 0);
    require(diags && fd >= 0 && pcf_file_write(fd, bytes, size) == 0);
    pcf_buf_printf(&path, "/proc/self/fd/%d", fd);
    settings.path = pcf_buf_text(&path);
    settings.default_primary_key = (pcf_names){&key, 1};
    pcf_source *source = NULL;
    if (succeeded(pcf_source_open(&source, &settings, host, diags), diags))
        use(source, diags, arg);
    pcf_source_close(source);
    pcf_diags_free(diags);
    pcf_buf_free(&path);
    close(fd);
}

#endif
