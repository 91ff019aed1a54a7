/* Fuzzes the XLSX reader. An input that starts with `<` is the XML parts of a workbook, parted by form feeds, and is
 * zipped here, since no mutation of an archive gets past its checksums. Any other input is the file itself. */
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>
#include <zip.h>

#include "base/file.h"
#include "fuzz.h"
#include "source/layout.h"

enum { MOST_SHEETS = 4 };

static const struct {
    const char *name, *fallback;
} parts[] = {
    {"xl/sheet.xml", ""},
    {"xl/sharedStrings.xml", ""},
    {"xl/styles.xml", ""},
    {"xl/workbook.xml", "<workbook><sheet name='S' id='1'/></workbook>"},
    {"xl/_rels/workbook.xml.rels",
     "<Relationships><Relationship Id='1' Type='worksheet' Target='sheet.xml'/></Relationships>"},
    {"_rels/.rels", "<Relationships/>"},
    {"xl/table.xml", "<table name='T' ref='A2:C4'/>"},
    {"xl/_rels/sheet.xml.rels",
     "<Relationships><Relationship Id='1' Type='table' Target='table.xml'/></Relationships>"},
};

static void require(bool condition)
{
    if (!condition)
        abort();
}

static void add_parts(zip_t *zip, const char *text, size_t size)
{
    for (size_t i = 0; i < PCF_COUNT(parts); i++) {
        const char *end = memchr(text, '\f', size);
        size_t length = end ? (size_t)(end - text) : size;
        zip_source_t *part = length > 0 ? zip_source_buffer(zip, text, length, 0)
                                        : zip_source_buffer(zip, parts[i].fallback, strlen(parts[i].fallback), 0);
        require(zip_file_add(zip, parts[i].name, part, 0) >= 0 &&
                zip_set_file_compression(zip, i, ZIP_CM_STORE, 0) == 0);
        text += length + (end != NULL);
        size -= length + (end != NULL);
    }
}

static void write_zipped(int fd, const char *text, size_t size)
{
    char block[4096];
    zip_source_t *memory = zip_source_buffer_create(NULL, 0, 0, NULL);
    zip_t *zip = zip_open_from_source(memory, ZIP_TRUNCATE, NULL);
    require(zip != NULL);
    zip_source_keep(memory);
    add_parts(zip, text, size);
    require(zip_close(zip) == 0 && zip_source_open(memory) == 0);
    for (zip_int64_t got; (got = zip_source_read(memory, block, sizeof block)) > 0;)
        require(pcf_file_write(fd, block, (size_t)got) == 0);
    zip_source_close(memory);
    zip_source_free(memory);
}

/* Whatever is wrong with a workbook is the source's fault, and is explained. */
static bool check(pcf_status status, const pcf_diags *diags)
{
    require(status == PCF_OK || (status == PCF_ERR_SOURCE && pcf_diags_errors(diags) > 0));
    return status == PCF_OK;
}

static void try_layouts(pcf_source *source, pcf_diags *diags)
{
    static const int64_t two_rows[] = {1, 2};
    static const pcf_entity_settings layouts[] = {{.name = "S", .header_rows = {two_rows, 2}, .fill_merged = true},
                                                  {.name = "S", .no_header = true, .fill_merged = true},
                                                  {.name = "t", .from = "T"}};
    pcf_entity *entity = NULL;
    for (size_t i = 0; i < PCF_COUNT(layouts); i++)
        check(pcf_source_try(&entity, source, &layouts[i], diags), diags);
    pcf_source_review(source, diags);
}

static void read_workbook(const char *path)
{
    const pcf_source_settings settings = {.path = path, .format = "xlsx"};
    pcf_source *source = NULL;
    pcf_entity *entity = NULL;
    pcf_diags *diags = pcf_diags_new();
    if (check(pcf_source_open(&source, &settings, NULL, diags), diags))
        for (size_t i = 0; i < MOST_SHEETS && pcf_source_table(source, i); i++)
            check(pcf_source_entity(&entity, source, pcf_source_table(source, i), diags), diags);
    if (source)
        try_layouts(source, diags);
    pcf_source_close(source);
    pcf_diags_free(diags);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    pcf_buf path = {0};
    int fd = memfd_create("workbook", 0);
    require(fd >= 0);
    if (size > 0 && data[0] == '<')
        write_zipped(fd, (const char *)data, size);
    else
        require(pcf_file_write(fd, data, size) == 0);
    pcf_buf_printf(&path, "/proc/self/fd/%d", fd);
    read_workbook(pcf_buf_text(&path));
    pcf_buf_free(&path);
    close(fd);
    return 0;
}
