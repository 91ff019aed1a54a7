/* The private folder in which GDAL finds a source's files. */
#include <dirent.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/file.h"
#include "base/text.h"
#include "source/formats/maps/map.h"
#include "source/packed/packed.h"
#include "source/registry.h"

enum { LONGEST_STEM = 200 };

/* A path in the private folder, which is noted for removal. It has the source's stem, by which KML may name a layer. */
static pcf_status new_path(const char **out, pcf_map *map, const char *ending, pcf_diags *diags)
{
    if (!map->folder) {
        char made[PATH_MAX];
        if (!pcf_file_temporary_folder(made))
            return pcf_text_file_no_room(errno, diags);
        map->folder = pcf_arena_strdup(&map->arena, made);
        if (!map->folder)
            rmdir(made);
    }
    const char *stem = map->folder ? pcf_path_stem(&map->arena, map->connection->shown) : NULL;
    *out = !stem ? NULL
                 : pcf_arena_printf(&map->arena, "%s/%s%s", map->folder,
                                    stem[0] && strlen(stem) <= LONGEST_STEM ? stem : "data", ending);
    return *out && PCF_PUSH(&map->arena, map->staged, *out) ? PCF_OK : pcf_nomem(diags);
}

/* A temporary file loses its name once the source is open, and GDAL may open it again later. */
static pcf_status link_file(const char **out, pcf_map *map, const char *ending, const char *file, bool is_temporary,
                            pcf_diags *diags)
{
    PCF_TRY(new_path(out, map, ending, diags));
    char *real = realpath(file, NULL);
    if (!real || access(real, R_OK) != 0) {
        int error = errno;
        free(real);
        return pcf_text_file_unreadable(file, error, diags);
    }
    int error = (is_temporary ? link(real, *out) : symlink(real, *out)) == 0 ? 0 : errno;
    free(real);
    return error ? pcf_text_file_no_room(error, diags) : PCF_OK;
}

static pcf_status link_member(const char **out, pcf_map *map, const char *ending, size_t member, pcf_diags *diags)
{
    pcf_unpacked copy = {0};
    pcf_status status = pcf_archive_unpack(&copy, map->connection->archive, member, diags);
    if (status == PCF_OK)
        status = link_file(out, map, ending, copy.path, true, diags);
    pcf_unpacked_remove(&copy);
    return status;
}

pcf_status pcf_stage_file(pcf_map *map, const char *extension, pcf_diags *diags)
{
    const pcf_source_address *source = map->connection;
    return link_file(&map->path, map, extension, source->path, strcmp(source->path, source->shown) != 0, diags);
}

pcf_status pcf_stage_temporary(pcf_map *map, const char *extension, const char *file, pcf_diags *diags)
{
    return link_file(&map->path, map, extension, file, true, diags);
}

static int stem_end(const char *path)
{
    const char *dot = strrchr(pcf_path_name(path), '.');
    return (int)(dot ? (size_t)(dot - path) : strlen(path));
}

static pcf_status stage_from_archive(const char **out, pcf_map *map, const char *extension, pcf_diags *diags)
{
    const pcf_source_address *source = map->connection;
    const char *wanted = pcf_arena_printf(&map->arena, "%.*s%s", stem_end(source->member), source->member, extension);
    const char *member = NULL;
    for (size_t i = 0; wanted && (member = pcf_archive_member(source->archive, i)); i++)
        if (pcf_same_name(member, wanted))
            return link_member(out, map, extension, i, diags);
    return wanted ? PCF_OK : pcf_nomem(diags);
}

pcf_status pcf_stage_companion(const char **out, pcf_map *map, const char *extension, pcf_diags *diags)
{
    const pcf_source_address *source = map->connection;
    *out = NULL;
    if (source->archive)
        return stage_from_archive(out, map, extension, diags);
    int stem = stem_end(source->path);
    char *file = pcf_arena_printf(&map->arena, "%.*s%s", stem, source->path, extension);
    if (!file)
        return pcf_nomem(diags);
    if (access(file, F_OK) != 0)
        for (char *c = file + stem + 1; *c; c++)
            *c = (char)(*c - 'a' + 'A');
    return access(file, F_OK) == 0 ? link_file(out, map, extension, file, false, diags) : PCF_OK;
}

/* A member's name must not lead anywhere else. */
static bool is_plain_name(const char *name)
{
    return name[0] && name[0] != '.' && !strpbrk(name, "/\\");
}

static pcf_status stage_members(pcf_map *map, const char *extension, pcf_diags *diags)
{
    const pcf_source_address *source = map->connection;
    size_t depth = (size_t)(pcf_member_name(source->member) - source->member);
    const char *member = NULL;
    for (size_t i = 0; (member = pcf_archive_member(source->archive, i)); i++) {
        if (strncmp(member, source->member, depth) != 0 || !is_plain_name(member + depth))
            continue;
        const char *staged = pcf_arena_printf(&map->arena, "%s/%s", extension, member + depth);
        PCF_TRY(staged ? link_member(&staged, map, staged, i, diags) : pcf_nomem(diags));
    }
    return PCF_OK;
}

static pcf_status stage_entry(pcf_map *map, const char *extension, const char *name, pcf_diags *diags)
{
    const char *file = pcf_arena_printf(&map->arena, "%s/%s", map->connection->path, name);
    const char *staged = pcf_arena_printf(&map->arena, "%s/%s", extension, name);
    return file && staged ? link_file(&staged, map, staged, file, false, diags) : pcf_nomem(diags);
}

pcf_status pcf_stage_folder(pcf_map *map, const char *extension, pcf_diags *diags)
{
    PCF_TRY(new_path(&map->path, map, extension, diags));
    if (mkdir(map->path, S_IRWXU) != 0)
        return pcf_text_file_no_room(errno, diags);
    if (map->connection->archive)
        return stage_members(map, extension, diags);
    DIR *folder = opendir(map->connection->path);
    if (!folder)
        return pcf_text_file_unreadable(map->connection->shown, errno, diags);
    pcf_status status = PCF_OK;
    for (const struct dirent *entry = NULL; status == PCF_OK && (entry = readdir(folder));)
        if (is_plain_name(entry->d_name) && !pcf_name_has_extension(entry->d_name, ".lock"))
            status = stage_entry(map, extension, entry->d_name, diags);
    closedir(folder);
    return status;
}

pcf_status pcf_stage_head(uint64_t *length, void *head, size_t size, const pcf_map *map, const char *path,
                          pcf_diags *diags)
{
    pcf_text_file input;
    size_t got = 0;
    memset(head, 0, size);
    pcf_status status = pcf_text_file_open(&input, path, map->connection->shown, diags);
    if (status == PCF_OK)
        status = pcf_text_file_read(&got, &input, 0, head, size, diags);
    *length = input.size;
    pcf_text_file_close(&input);
    return status;
}

void pcf_stage_remove(pcf_map *map)
{
    while (map->staged.count > 0)
        (void)remove(map->staged.at[--map->staged.count]);
    if (map->folder)
        rmdir(map->folder);
}
