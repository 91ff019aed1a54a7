/* Sources that are gzipped or zipped. Formats seek, so what is packed is unpacked to a temporary file first. */
#ifndef PCF_SOURCE_PACKED_PACKED_H
#define PCF_SOURCE_PACKED_PACKED_H

#include <limits.h>

#include "source/format.h"

/** The most bytes that a file may unpack to. */
#define PCF_MAX_UNPACKED ((uint64_t)8 << 30)

enum { PCF_MAX_UNPACK_RATIO = 250 }; /* Tables deflate by 5 to 50; deflate's own ceiling is about 1,000. */

/** Whether `packed` bytes may stand for `unpacked` bytes. */
bool pcf_may_unpack(uint64_t packed, uint64_t unpacked);

/** The size that the limit goes by for the file at `connection`. */
uint64_t pcf_packed_size(const pcf_source_address *connection);
/** Report that it is past the limit. */
pcf_status pcf_packed_too_large(const pcf_source_address *connection, pcf_diags *diags);

/** A temporary file. Zero-initialise, and call pcf_unpacked_remove() once a reader has opened it, or failed to. */
typedef struct pcf_unpacked {
    char path[PATH_MAX]; /**< Empty until it is made. */
    int fd;
    uint64_t size;
    uint64_t packed; /**< The size that the limit goes by: that of the outermost packing. */
} pcf_unpacked;

pcf_status pcf_unpacked_create(pcf_unpacked *file, uint64_t packed, pcf_diags *diags);
/** Append to it, within the limit. */
pcf_status pcf_unpacked_write(pcf_unpacked *file, const void *bytes, size_t size, const pcf_source_address *connection,
                              pcf_diags *diags);
void pcf_unpacked_remove(pcf_unpacked *file);

/** Report that the `what` at `connection` is damaged or cut short, for the reason `why`. */
pcf_status pcf_packed_damaged(const pcf_source_address *connection, const char *what, const char *why,
                              pcf_diags *diags);

/** Refuse a file whose first bytes show a packing that cannot be read, such as tar or xz. */
pcf_status pcf_packed_check_head(const char *head, size_t size, const pcf_source_address *connection, pcf_diags *diags);

/* gzip.c */

bool pcf_is_gzip(const char *head, size_t size);
/** If the file at `connection` is gzipped, unpack it into `out` and make `connection` lead there. */
pcf_status pcf_gunzip_file(pcf_unpacked *out, pcf_source_address *connection, pcf_diags *diags);
/** If `body` is gzipped, replace it with what it unpacks to, which may be `most` bytes. */
pcf_status pcf_gunzip_bytes(pcf_buf *body, size_t most, const pcf_source_address *connection, pcf_diags *diags);

/* archive.c */

typedef struct pcf_archive pcf_archive;

/** Whether the file is a zip archive of tables, rather than a workbook or some other document. */
bool pcf_file_is_archive(const pcf_source_address *connection);
/** `connection` is borrowed. `*out` is NULL on failure. */
pcf_status pcf_archive_open(pcf_archive **out, const pcf_source_address *connection, pcf_diags *diags);
/** Accepts NULL. */
void pcf_archive_close(pcf_archive *archive);
/** The path of each member in turn, NULL past the last. */
const char *pcf_archive_member(const pcf_archive *archive, size_t index);
pcf_status pcf_archive_unpack(pcf_unpacked *out, const pcf_archive *archive, size_t index, pcf_diags *diags);

#endif
