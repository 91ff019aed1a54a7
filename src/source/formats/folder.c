/* A folder or a zip archive as a source: each file of a known format is a table, named as the file is without its
 * extension. */
#include <dirent.h>
#include <errno.h>
#include <stdlib.h>
#include <sys/stat.h>

#include "base/file.h"
#include "base/read/text_file.h"
#include "base/text.h"
#include "source/formats/geopackage.h"
#include "source/formats/json/json.h"
#include "source/names.h"
#include "source/packed/packed.h"
#include "source/registry.h"
#include "source/sink.h"

typedef struct folder_file {
    const char *name, *stem, *path;
    const pcf_format *format;
    size_t member;                   /**< Its index in the archive. */
    const struct folder_file *rival; /**< Another file that could as well be this table. */
} folder_file;

typedef struct open_file {
    pcf_source_address connection;
    const pcf_format *format;
    void *reader;
} open_file;

typedef struct folder {
    const pcf_source_address *connection;
    const pcf_format *stated;
    pcf_archive *archive; /**< NULL for a real folder. */
    pcf_arena arena;
    PCF_LIST(folder_file *) tables;
    pcf_namemap by_stem;
    open_file sole; /**< If it is an archive of nothing but one file of layers. */
} folder;

/* The member with that path, or else the first with that name; past the last if there is none. */
static size_t find_member(const pcf_archive *archive, const char *name)
{
    size_t index = 0;
    for (int by_name = 0; by_name < 2; by_name++) {
        const char *member = NULL;
        for (index = 0; (member = pcf_archive_member(archive, index)); index++)
            if (strcmp(by_name ? pcf_member_name(member) : member, name) == 0)
                return index;
    }
    return index;
}

static bool exists(const folder *dir, const folder_file *file)
{
    struct stat info;
    if (dir->archive)
        return pcf_archive_member(dir->archive, file->member) != NULL;
    return stat(file->path, &info) == 0 && (S_ISREG(info.st_mode) || pcf_folder_is_geodatabase(file->path));
}

/* In an archive, a File Geodatabase is known by one of its files, and named by their folder. */
static const char *stem_of(folder *dir, const char *name)
{
    if (!dir->archive)
        return pcf_path_stem(&dir->arena, name);
    const char *own = pcf_member_name(name);
    if (pcf_format_of_member(own, NULL) != &pcf_format_filegdb)
        return pcf_path_stem(&dir->arena, own);
    const char *holder =
        own > name ? pcf_arena_copy(&dir->arena, name, (size_t)(own - name) - 1) : dir->connection->shown;
    return holder ? pcf_path_stem(&dir->arena, pcf_member_name(holder)) : NULL;
}

/* NULL when out of memory. Its format is NULL if there is no such file. */
static folder_file *describe(folder *dir, const char *name, size_t member)
{
    const char *base = dir->archive ? dir->connection->shown : dir->connection->path;
    folder_file *file = PCF_NEW(&dir->arena, folder_file);
    if (!file)
        return NULL;
    file->name = pcf_arena_strdup(&dir->arena, name);
    file->stem = stem_of(dir, name);
    file->path = pcf_arena_printf(&dir->arena, "%s%s%s", base, base[strlen(base) - 1] == '/' ? "" : "/", name);
    if (!file->name || !file->stem || !file->path)
        return NULL;
    file->member = member;
    if (!exists(dir, file))
        return file;
    file->format = pcf_format_of_member(name, dir->stated);
    if (!file->format)
        file->format = dir->stated ? dir->stated : &pcf_format_csv;
    return file;
}

/* Hidden files, and the lock files that Office leaves beside an open workbook, are no tables. Nor is a README.txt. */
static bool may_be_table(const folder *dir, const char *name)
{
    bool is_text = dir->stated == &pcf_format_csv && pcf_name_has_extension(name, ".txt");
    return name[0] != '.' && strncmp(name, "~$", 2) != 0 && (is_text || pcf_format_of_member(name, NULL));
}

static bool is_map(const folder_file *file)
{
    return file->format->is_map || pcf_name_has_extension(file->name, ".geojson") ||
           pcf_name_has_extension(file->name, ".gpkg");
}

/* Of the files that share a stem, a plain table is meant rather than a map, unless the loader's `format` is the map's.
 * Then one that is not gzipped, then one in that `format`, and last of all the .dbf file of a Shapefile. */
static int rank_of(const folder *dir, const folder_file *file)
{
    bool is_stated = file->format == dir->stated;
    int kind = is_stated && file->format->is_map ? 2 : !is_map(file);
    return 8 * kind + 4 * !pcf_name_is_gzip(file->name) + 2 * is_stated + !pcf_name_has_extension(file->name, ".dbf");
}

static bool add_file(folder *dir, const char *name, size_t member)
{
    folder_file *file = describe(dir, name, member);
    const char *folded = file ? pcf_name_folded(&dir->arena, file->stem) : NULL;
    if (!folded)
        return false;
    if (!file->format)
        return true;
    folder_file *first = pcf_namemap_get(&dir->by_stem, folded);
    if (!first)
        return PCF_PUSH(&dir->arena, dir->tables, file) && pcf_namemap_put(&dir->by_stem, folded, file);
    if (rank_of(dir, file) == rank_of(dir, first))
        first->rival = file;
    else if (rank_of(dir, file) > rank_of(dir, first))
        *first = *file;
    return true;
}

static int by_name(const struct dirent **a, const struct dirent **b)
{
    return strcmp((*a)->d_name, (*b)->d_name);
}

static pcf_status list_files(folder *dir, pcf_diags *diags)
{
    struct dirent **entries = NULL;
    int count = scandir(dir->connection->path, &entries, NULL, by_name);
    if (count < 0)
        return pcf_text_file_unreadable(dir->connection->shown, errno, diags);
    bool added = true;
    for (int i = 0; i < count; i++) {
        added = added && (!may_be_table(dir, entries[i]->d_name) || add_file(dir, entries[i]->d_name, 0));
        free(entries[i]);
    }
    free(entries);
    return added ? PCF_OK : pcf_nomem(diags);
}

/* Make `connection` lead to the plain file, which may be one of the two `copies`. */
static pcf_status unpack(pcf_source_address *connection, pcf_unpacked *copies, const folder *dir,
                         const folder_file *file, pcf_diags *diags)
{
    if (dir->archive) {
        PCF_TRY(pcf_archive_unpack(&copies[0], dir->archive, file->member, diags));
        connection->path = copies[0].path;
        connection->packed = copies[0].packed;
        connection->archive = dir->archive;
        connection->member = pcf_archive_member(dir->archive, file->member);
    }
    return file->format == &pcf_format_filegdb ? PCF_OK : pcf_gunzip_file(&copies[1], connection, diags);
}

/* No archive is opened within another, since one can hold itself. */
static const pcf_format *format_of(const folder *dir, const folder_file *file, const char *path)
{
    if (pcf_file_is_database(path))
        return &pcf_format_sqlite;
    if (!dir->archive && pcf_name_has_extension(file->name, ".kmz"))
        return &pcf_format_zip;
    return pcf_format_is_workbook(file->format) ? pcf_workbook_format(path) : file->format;
}

static pcf_status open_member(open_file *out, const folder *dir, const folder_file *file, pcf_diags *diags)
{
    *out = (open_file){*dir->connection};
    out->connection.path = out->connection.shown = file->path;
    pcf_unpacked copies[2] = {0};
    pcf_status status = unpack(&out->connection, copies, dir, file, diags);
    out->format = format_of(dir, file, out->connection.path);
    if (status == PCF_OK)
        status = out->format->open(&out->reader, &out->connection, diags);
    out->connection.path = file->path;
    pcf_unpacked_remove(&copies[0]);
    pcf_unpacked_remove(&copies[1]);
    return status;
}

/* Archives often wrap their files in a folder, so members count at any depth. */
static pcf_status list_members(folder *dir, pcf_diags *diags)
{
    PCF_TRY(pcf_archive_open(&dir->archive, dir->connection, diags));
    const char *name = NULL;
    for (size_t i = 0; (name = pcf_archive_member(dir->archive, i)); i++)
        if (may_be_table(dir, pcf_member_name(name)) && !add_file(dir, name, i))
            return pcf_nomem(diags);
    const folder_file *sole = dir->tables.count == 1 && !dir->tables.at[0]->rival ? dir->tables.at[0] : NULL;
    bool has_layers = sole && (sole->format->has_layers || pcf_name_has_extension(sole->name, ".gpkg"));
    return has_layers ? open_member(&dir->sole, dir, sole, diags) : PCF_OK;
}

static void folder_close(void *reader)
{
    folder *dir = reader;
    if (dir->sole.reader)
        dir->sole.format->close(dir->sole.reader);
    pcf_archive_close(dir->archive);
    pcf_namemap_free(&dir->by_stem);
    pcf_arena_free(&dir->arena);
    free(dir);
}

static pcf_status open_with(void **reader, const pcf_source_address *connection,
                            pcf_status (*list)(folder *, pcf_diags *), pcf_diags *diags)
{
    *reader = NULL;
    folder *dir = calloc(1, sizeof *dir);
    if (!dir)
        return pcf_nomem(diags);
    dir->connection = connection;
    dir->stated = pcf_file_format_named(connection->settings->format);
    pcf_status status = list(dir, diags);
    if (status == PCF_OK)
        *reader = dir;
    else
        folder_close(dir);
    return status;
}

static pcf_status folder_open(void **reader, const pcf_source_address *connection, pcf_diags *diags)
{
    return open_with(reader, connection, list_files, diags);
}

static pcf_status archive_open(void **reader, const pcf_source_address *connection, pcf_diags *diags)
{
    return open_with(reader, connection, list_members, diags);
}

static const char *folder_table(void *reader, size_t index)
{
    const folder *dir = reader;
    if (dir->sole.reader)
        return dir->sole.format->table(dir->sole.reader, index);
    return index < dir->tables.count ? dir->tables.at[index]->stem : NULL;
}

static const char *choose_table(const pcf_format *format, const char *stem, void *reader, const char *entity)
{
    const char *like_file = NULL;
    const char *last = NULL;
    const char *name = NULL;
    size_t count = 0;
    for (size_t i = 0; (name = format->table(reader, i)); i++) {
        if (pcf_names_match(name, entity))
            return name;
        if (pcf_names_match(name, stem))
            like_file = name;
        if (format != &pcf_format_sqlite || !pcf_geopackage_is_bookkeeping(name)) {
            last = name;
            count++;
        }
    }
    if (count == 1)
        return last;
    return like_file || format != &pcf_format_json ? like_file : pcf_json_main_table(reader);
}

pcf_status pcf_read_one_table(bool *found, const pcf_format *format, void *reader, const char *stem, pcf_sink *sink,
                              pcf_diags *diags)
{
    const char *table = choose_table(format, stem, reader, sink->entity);
    if (sink->keyed && format == &pcf_format_json && (!table || table[0] == '/'))
        table = sink->entity;
    if (table)
        return format->read(found, reader, table, sink, diags);
    pcf_error(diags, PCF_DIAG_MISSING_ENTITY, &(pcf_place){.file = sink->table.file}, "the file has no table '%s'",
              sink->entity);
    if (format == &pcf_format_json && pcf_json_is_keyed(reader))
        pcf_hint(diags, "if the file is an object with a member for each row, set 'keyed: true' on the entity");
    pcf_hint(diags, "use a separate loader for a file that contains several tables");
    return PCF_ERR_SOURCE;
}

static pcf_status read_file(bool *found, const folder *dir, const folder_file *file, pcf_sink *sink, pcf_diags *diags)
{
    open_file opened;
    sink->table.file = file->path;
    PCF_TRY(open_member(&opened, dir, file, diags));
    pcf_status status = pcf_read_one_table(found, opened.format, opened.reader, file->stem, sink, diags);
    opened.format->close(opened.reader);
    return status;
}

static pcf_status folder_read(bool *found, void *reader, const char *from, pcf_sink *sink, pcf_diags *diags)
{
    folder *dir = reader;
    if (dir->sole.reader) {
        PCF_TRY(dir->sole.format->read(found, dir->sole.reader, from, sink, diags));
        if (*found)
            return PCF_OK;
    }
    const folder_file *file = pcf_name_find(&dir->by_stem, from);
    if (!file)
        file = describe(dir, from, dir->archive ? find_member(dir->archive, from) : 0);
    if (!file)
        return pcf_nomem(diags);
    *found = file->format != NULL;
    if (file->rival) {
        pcf_error(diags, PCF_DIAG_REPEATED_TABLE, &(pcf_place){.file = dir->connection->shown},
                  "both '%s' and '%s' could be the entity '%s'", file->name, file->rival->name, sink->entity);
        pcf_hint(diags, "set the entity's 'from' to one of these files, or set the loader's 'format'");
        return PCF_ERR_SOURCE;
    }
    return *found ? read_file(found, dir, file, sink, diags) : PCF_OK;
}

const pcf_format pcf_format_folder = {
    .name = "folder", .open = folder_open, .table = folder_table, .read = folder_read, .close = folder_close};
const pcf_format pcf_format_zip = {
    .name = "zip", .open = archive_open, .table = folder_table, .read = folder_read, .close = folder_close};
