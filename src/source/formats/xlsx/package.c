/* Opening a workbook's zip archive, and naming the files that only look like workbooks. */
#include "source/formats/xlsx/package.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/read/text_file.h"
#include "source/registry.h"

enum { COMPOUND_ENTRY_SIZE = 128, COMPOUND_SEARCH_SIZE = 256 << 20 };

static const char compound_magic[8] = "\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1";

pcf_status pcf_package_damaged(const pcf_package *package, pcf_diags *diags, const char *format, ...)
{
    va_list args;
    va_start(args, format);
    pcf_diag_vadd(diags, PCF_ERROR, PCF_DIAG_XLSX_DAMAGED, &(pcf_place){.file = package->connection->shown}, format,
                  args);
    va_end(args);
    pcf_hint(diags, "get the workbook again, or repair it in a spreadsheet program and save it as .xlsx");
    return PCF_ERR_SOURCE;
}

pcf_status pcf_package_too_large(const pcf_package *package, pcf_diags *diags, const char *format, ...)
{
    va_list args;
    va_start(args, format);
    pcf_diag_vadd(diags, PCF_ERROR, PCF_DIAG_XLSX_LIMIT, &(pcf_place){.file = package->connection->shown}, format,
                  args);
    va_end(args);
    pcf_hint(diags, "if you trust the workbook, save its sheets as CSV files and read those files");
    return PCF_ERR_SOURCE;
}

pcf_status pcf_package_foreign(const pcf_package *package, const char *what, pcf_diags *diags)
{
    pcf_error(diags, PCF_DIAG_NOT_XLSX, &(pcf_place){.file = package->connection->shown},
              "the file is not an XLSX workbook: it is %s", what);
    pcf_hint(
        diags,
        "save the file as .xlsx in a spreadsheet program, or set the loader's 'format' to the real format of the file");
    return PCF_ERR_SOURCE;
}

static pcf_status refuse_encrypted(const pcf_package *package, pcf_diags *diags)
{
    pcf_error(diags, PCF_DIAG_XLSX_ENCRYPTED, &(pcf_place){.file = package->connection->shown},
              "the workbook is encrypted");
    pcf_hint(diags, "open the workbook in a spreadsheet program and save a copy without the password");
    return PCF_ERR_SOURCE;
}

/* Excel wraps an encrypted workbook in the container of the legacy format. The directory entries of that container
 * are aligned to their size, and begin with a name in UTF-16. */
static bool holds_encrypted_package(int fd)
{
    static const char name[] = "E\0n\0c\0r\0y\0p\0t\0e\0d\0P\0a\0c\0k\0a\0g\0e\0\0";
    char block[128 * COMPOUND_ENTRY_SIZE];
    for (off_t start = 0; start < COMPOUND_SEARCH_SIZE; start += (off_t)sizeof block) {
        ssize_t size = pread(fd, block, sizeof block, start);
        if (size <= 0)
            break;
        for (ssize_t at = 0; at + COMPOUND_ENTRY_SIZE <= size; at += COMPOUND_ENTRY_SIZE)
            if (memcmp(block + at, name, sizeof name) == 0)
                return true;
    }
    return false;
}

static pcf_status explain_not_zip(const pcf_package *package, int fd, int zip_code, pcf_diags *diags)
{
    char head[sizeof compound_magic] = {0};
    if (zip_code == ZIP_ER_MEMORY)
        return pcf_nomem(diags);
    if (pread(fd, head, sizeof head, 0) <= 0)
        return pcf_package_foreign(package, "an empty file", diags);
    if (memcmp(head, "PK", 2) == 0)
        return pcf_package_damaged(package, diags, "the workbook's zip archive is damaged or incomplete");
    if (memcmp(head, compound_magic, sizeof head) != 0)
        return pcf_package_foreign(package, memchr(head, '<', sizeof head) ? "HTML or XML" : "not a zip archive",
                                   diags);
    return refuse_encrypted(package, diags);
}

const pcf_format *pcf_workbook_format(const char *path)
{
    char head[sizeof compound_magic] = {0};
    int fd = open(path, O_RDONLY | O_CLOEXEC);
    if (fd < 0)
        return &pcf_format_xlsx;
    bool is_xls = pread(fd, head, sizeof head, 0) > 0 && memcmp(head, compound_magic, sizeof head) == 0 &&
                  !holds_encrypted_package(fd);
    close(fd);
    zip_t *zip = is_xls ? NULL : zip_open(path, ZIP_RDONLY, NULL);
    bool is_ods = zip && zip_name_locate(zip, "mimetype", 0) >= 0 && zip_name_locate(zip, "content.xml", 0) >= 0;
    if (zip)
        zip_discard(zip);
    return is_xls ? &pcf_format_xls : is_ods ? &pcf_format_ods : &pcf_format_xlsx;
}

static pcf_status check_expansion(const pcf_package *package, uint64_t packed, uint64_t unpacked, pcf_diags *diags)
{
    if (pcf_may_unpack(packed, unpacked))
        return PCF_OK;
    if (unpacked > PCF_MAX_UNPACKED)
        return pcf_package_too_large(package, diags, "the unpacked workbook is larger than the maximum of %d GiB",
                                     (int)(PCF_MAX_UNPACKED >> 30));
    return pcf_package_too_large(
        package, diags, "the unpacked workbook is %d MiB, which is more than the maximum of %d times the file's size",
        (int)(unpacked >> 20), PCF_MAX_UNPACK_RATIO);
}

/* Some writers use Windows separators in the archive, or start each name with one. */
static pcf_status add_part(pcf_package *package, const zip_stat_t *entry, pcf_diags *diags)
{
    pcf_part *part = PCF_NEW(&package->arena, pcf_part);
    char *name = pcf_arena_strdup(&package->arena, entry->name + strspn(entry->name, "/\\"));
    if (!part || !name)
        return pcf_nomem(diags);
    for (char *c = strchr(name, '\\'); c; c = strchr(c, '\\'))
        *c = '/';
    *part = (pcf_part){.name = name, .index = entry->index, .size = entry->size};
    return pcf_namemap_put(&package->parts, name, part) ? PCF_OK : pcf_nomem(diags);
}

static pcf_status list_parts(pcf_package *package, pcf_diags *diags)
{
    uint64_t packed = pcf_packed_size(package->connection);
    uint64_t unpacked = 0;
    zip_int64_t count = zip_get_num_entries(package->zip, 0);
    for (zip_int64_t i = 0; i < count; i++) {
        zip_stat_t entry;
        if (zip_stat_index(package->zip, (zip_uint64_t)i, 0, &entry) != 0)
            return pcf_package_damaged(package, diags, "the workbook is damaged: %s", zip_strerror(package->zip));
        if (entry.encryption_method != ZIP_EM_NONE)
            return refuse_encrypted(package, diags);
        PCF_TRY(check_expansion(package, entry.comp_size, entry.size, diags));
        unpacked += entry.size;
        PCF_TRY(check_expansion(package, packed, unpacked, diags));
        PCF_TRY(add_part(package, &entry, diags));
    }
    return PCF_OK;
}

pcf_status pcf_package_open(pcf_package *package, const pcf_source_address *connection, pcf_diags *diags)
{
    struct stat info;
    int zip_code = 0;
    *package = (pcf_package){.connection = connection};
    int fd = open(connection->path, O_RDONLY | O_CLOEXEC);
    if (fd < 0)
        return pcf_text_file_unreadable(connection->shown, errno, diags);
    package->size = fstat(fd, &info) == 0 ? (uint64_t)info.st_size : 0;
    package->zip = package->size > 0 ? zip_fdopen(fd, 0, &zip_code) : NULL; /* On success it owns the descriptor. */
    if (package->zip)
        return list_parts(package, diags);
    pcf_status status = explain_not_zip(package, fd, zip_code, diags);
    close(fd);
    return status;
}

void pcf_package_close(pcf_package *package)
{
    if (package->zip)
        zip_discard(package->zip);
    pcf_namemap_free(&package->parts);
    pcf_arena_free(&package->arena);
}

const pcf_part *pcf_package_find(const pcf_package *package, const char *name)
{
    return pcf_namemap_get(&package->parts, name);
}
