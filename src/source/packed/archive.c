/* A zip archive of files, with libzip. A member's name is only ever a label: no file is made under it. */
#include <stdlib.h>
#include <zip.h>

#include "base/file.h"
#include "base/text.h"
#include "source/packed/packed.h"
#include "source/registry.h"

enum { CHUNK = 1 << 16 };

struct pcf_archive {
    const pcf_source_address *connection;
    zip_t *zip;
    uint64_t size; /**< Of the file. */
};

static bool marks_document(const char *name)
{
    static const char *const parts[] = {"[Content_Types].xml", "_rels/.rels", "_rels\\.rels", "mimetype",
                                        "content.xml"};
    for (size_t i = 0; i < PCF_COUNT(parts); i++)
        if (pcf_same_name(name, parts[i]))
            return true;
    return pcf_same_name(name, "xl/workbook.xml");
}

bool pcf_file_is_archive(const pcf_source_address *connection)
{
    zip_t *zip = zip_open(connection->path, ZIP_RDONLY, NULL);
    if (!zip)
        return pcf_name_has_extension(connection->shown, ".zip") || pcf_name_has_extension(connection->shown, ".kmz");
    bool has_table = false;
    bool is_document = false;
    for (zip_int64_t i = 0; i < zip_get_num_entries(zip, 0) && !is_document; i++) {
        const char *name = zip_get_name(zip, (zip_uint64_t)i, 0);
        if (!name)
            continue;
        is_document = marks_document(name + strspn(name, "/\\"));
        has_table = has_table || pcf_format_of_member(name, NULL) || pcf_name_has_extension(name, ".txt");
    }
    zip_discard(zip);
    return has_table && !is_document;
}

static pcf_status check_sizes(const pcf_archive *archive, pcf_diags *diags)
{
    uint64_t unpacked = 0;
    for (zip_int64_t i = 0; i < zip_get_num_entries(archive->zip, 0); i++) {
        zip_stat_t entry;
        if (zip_stat_index(archive->zip, (zip_uint64_t)i, 0, &entry) != 0)
            return pcf_packed_damaged(archive->connection, "zip archive", zip_strerror(archive->zip), diags);
        unpacked += entry.size;
        if (entry.size > PCF_MAX_UNPACKED || !pcf_may_unpack(archive->size, unpacked))
            return pcf_packed_too_large(archive->connection, diags);
    }
    return PCF_OK;
}

pcf_status pcf_archive_open(pcf_archive **out, const pcf_source_address *connection, pcf_diags *diags)
{
    *out = NULL;
    pcf_archive *archive = calloc(1, sizeof *archive);
    if (!archive)
        return pcf_nomem(diags);
    *archive = (pcf_archive){connection, zip_open(connection->path, ZIP_RDONLY, NULL), pcf_packed_size(connection)};
    pcf_status status = archive->zip
                            ? check_sizes(archive, diags)
                            : pcf_packed_damaged(connection, "zip archive", "it is damaged or incomplete", diags);
    if (status == PCF_OK)
        *out = archive;
    else
        pcf_archive_close(archive);
    return status;
}

void pcf_archive_close(pcf_archive *archive)
{
    if (archive && archive->zip)
        zip_discard(archive->zip);
    free(archive);
}

const char *pcf_archive_member(const pcf_archive *archive, size_t index)
{
    return zip_get_name(archive->zip, index, 0);
}

/* Reads to the very end, since only then does libzip compare the checksum. */
static pcf_status copy_member(pcf_unpacked *out, const pcf_archive *archive, zip_file_t *member, pcf_diags *diags)
{
    char chunk[CHUNK];
    for (;;) {
        zip_int64_t size = zip_fread(member, chunk, sizeof chunk);
        if (size < 0)
            return pcf_packed_damaged(archive->connection, "zip archive", zip_file_strerror(member), diags);
        if (size == 0)
            return PCF_OK;
        PCF_TRY(pcf_unpacked_write(out, chunk, (size_t)size, archive->connection, diags));
    }
}

pcf_status pcf_archive_unpack(pcf_unpacked *out, const pcf_archive *archive, size_t index, pcf_diags *diags)
{
    PCF_TRY(pcf_unpacked_create(out, archive->size, diags));
    zip_file_t *member = zip_fopen_index(archive->zip, index, 0);
    if (!member)
        return pcf_packed_damaged(archive->connection, "zip archive", zip_strerror(archive->zip), diags);
    pcf_status status = copy_member(out, archive, member, diags);
    zip_fclose(member);
    return status;
}
