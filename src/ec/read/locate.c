/* Finding schemas in files and folders. A file's root element says what it holds; its name only says where to look
 * first, so that a large folder costs a listing and not a read of every file. */
#include "ec/read/locate.h"

#include <dirent.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>

#include "base/file.h"
#include "base/text.h"
#include "ec/dom.h"
#include "ec/words.h"

enum { MAX_FOLDER_DEPTH = 32, HEADER_SIZE = 16384 };

typedef struct pcf_ec_listed {
    const char *path;
    bool named; /* The caller named this very file. */
    bool peeked;
    const char *schema; /* NULL if it holds none. */
    pcf_ec_version version;
} listed_file;

static int is_visible(const struct dirent *entry)
{
    return entry->d_name[0] != '.';
}

static bool is_xml(const char *name)
{
    return pcf_same_name(strrchr(name, '.'), ".xml");
}

/* Links are followed, as package managers build folders out of them; so each folder is entered once only. */
static bool list_folder(pcf_ec_locator *locator, const char *folder, int levels)
{
    struct dirent **entries = NULL;
    int count = scandir(folder, &entries, is_visible, alphasort);
    bool ok = true;
    for (int i = 0; ok && i < count; i++) {
        const struct dirent *entry = entries[i];
        if (!is_xml(entry->d_name) && (levels == 0 || entry->d_type == DT_REG))
            continue;
        const char *slash = folder[strlen(folder) - 1] == '/' ? "" : "/";
        const char *path = pcf_arena_printf(&locator->arena, "%s%s%s", folder, slash, entry->d_name);
        struct stat info;
        if (!path || stat(path, &info) != 0) {
            ok = path != NULL;
        } else if (S_ISREG(info.st_mode) && is_xml(entry->d_name)) {
            ok = PCF_PUSH(&locator->arena, locator->files, (listed_file){.path = path});
        } else if (S_ISDIR(info.st_mode) && levels > 0) {
            int64_t identity = (int64_t)(((uint64_t)info.st_dev << 40U ^ info.st_ino) << 1U | 1U);
            if (!pcf_idmap_get(&locator->seen_folders, identity))
                ok = pcf_idmap_put(&locator->seen_folders, identity, 1) && list_folder(locator, path, levels - 1);
        }
    }
    for (int i = 0; i < count; i++)
        free(entries[i]);
    free((void *)entries);
    return ok;
}

static bool list_files(pcf_ec_locator *locator)
{
    locator->listed = true;
    if (locator->beside) {
        int size = (int)(pcf_path_name(locator->beside) - locator->beside);
        const char *folder = size ? pcf_arena_printf(&locator->arena, "%.*s", size, locator->beside) : ".";
        if (!folder || !list_folder(locator, folder, 0))
            return false;
    }
    for (size_t i = 0; locator->search && i < locator->search->count; i++) {
        const char *path = locator->search->paths[i];
        struct stat info;
        if (stat(path, &info) != 0) {
            locator->absent_path = path;
            continue;
        }
        if (S_ISDIR(info.st_mode) && !list_folder(locator, path, MAX_FOLDER_DEPTH))
            return false;
        if (S_ISREG(info.st_mode) &&
            !PCF_PUSH(&locator->arena, locator->files, (listed_file){.path = path, .named = true}))
            return false;
    }
    return true;
}

/* The start of a file, cut after a whole tag so that no character is split in any encoding. */
static void read_start(pcf_buf *out, const char *path)
{
    FILE *file = pcf_file_is_database(path) ? NULL : fopen(path, "rbe");
    if (!file)
        return;
    char bytes[HEADER_SIZE];
    size_t size = fread(bytes, 1, sizeof bytes, file);
    (void)fclose(file);
    const char *end = size == sizeof bytes ? memrchr(bytes, '>', size) : NULL;
    if (end) {
        bool wide = memchr(bytes, 0, size) != NULL;
        size = (size_t)(end - bytes) + 1;
        size += wide ? -size % 4 : 0;
    }
    pcf_buf_add(out, bytes, size);
}

/* Learn the name and version of the schema in a file. False when out of memory. */
static bool peek(pcf_ec_locator *locator, listed_file *file)
{
    file->peeked = true;
    pcf_buf bytes = {0};
    pcf_arena scratch = {0};
    pcf_ec_document document;
    pcf_ec_node *root = NULL;
    read_start(&bytes, file->path);
    pcf_status status = pcf_ec_decode(&document, &scratch, file->path, &bytes, NULL);
    if (status == PCF_OK)
        status = pcf_ec_dom_parse(&root, &scratch, &document, NULL);

    const char *name = root ? pcf_ec_dom_get(root, "schemaName") : NULL;
    const char *version = root ? pcf_ec_dom_get(root, "version") : NULL;
    if (name && version && pcf_ec_version_parse(&file->version, version)) {
        file->schema = pcf_arena_strdup(&locator->arena, name);
        status = file->schema ? status : PCF_ERR_NOMEM;
    }
    pcf_arena_free(&scratch);
    pcf_buf_free(&bytes);
    return status != PCF_ERR_NOMEM;
}

bool pcf_ec_version_serves(pcf_ec_version have, const pcf_ec_version *wanted)
{
    return !wanted || (have.read == wanted->read && pcf_ec_version_compare(have, *wanted) >= 0);
}

/* Of equal versions, the first offered stands. */
static void offer(pcf_ec_found *found, const pcf_ec_version *wanted, pcf_ec_candidate candidate)
{
    pcf_ec_candidate *slot = pcf_ec_version_serves(candidate.version, wanted) ? &found->best : &found->incompatible;
    if (!pcf_ec_candidate_exists(slot) || pcf_ec_version_compare(candidate.version, slot->version) > 0)
        *slot = candidate;
}

typedef enum file_choice { NAMED_FILES, LIKELY_FILES, ALL_FILES } file_choice;

static bool is_chosen(const listed_file *file, file_choice choice, const char *name)
{
    if (choice != LIKELY_FILES)
        return choice == ALL_FILES || file->named;
    const char *base = pcf_path_name(file->path);
    return pcf_text_is(base, strcspn(base, "."), name);
}

static bool offer_files(pcf_ec_found *found, pcf_ec_locator *locator, file_choice choice, const char *name,
                        const pcf_ec_version *wanted)
{
    for (size_t i = 0; i < locator->files.count; i++) {
        listed_file *file = &locator->files.at[i];
        if (!is_chosen(file, choice, name))
            continue;
        if (!file->peeked && !peek(locator, file))
            return false;
        if (pcf_same_name(file->schema, name))
            offer(found, wanted, (pcf_ec_candidate){.path = file->path, .version = file->version});
    }
    return true;
}

static const char *nearest_name(const pcf_ec_locator *locator, const char *name)
{
    pcf_nearest nearest = {.wanted = name};
    for (size_t i = 0; i < pcf_ec_builtin_count; i++)
        pcf_nearest_offer(&nearest, pcf_ec_builtins[i].name);
    for (size_t i = 0; i < locator->files.count; i++)
        if (locator->files.at[i].schema)
            pcf_nearest_offer(&nearest, locator->files.at[i].schema);
    return nearest.best;
}

/* A file that is named like the schema but whose start cannot be read. Reading it in full will say what is wrong. */
static const char *damaged_file(const pcf_ec_locator *locator, const char *name)
{
    for (size_t i = 0; i < locator->files.count; i++) {
        const listed_file *file = &locator->files.at[i];
        if (!file->schema && is_chosen(file, LIKELY_FILES, name) && strcasestr(file->path, ".ecschema.xml"))
            return file->path;
    }
    return NULL;
}

bool pcf_ec_locate(pcf_ec_found *out, pcf_ec_locator *locator, const char *name, const pcf_ec_version *wanted)
{
    *out = (pcf_ec_found){0};
    if ((!locator->listed && !list_files(locator)) || !offer_files(out, locator, NAMED_FILES, name, wanted))
        return false;
    if (out->best.path)
        return true;

    if (!offer_files(out, locator, LIKELY_FILES, name, wanted))
        return false;
    for (size_t i = 0; i < pcf_ec_builtin_count; i++) {
        const pcf_ec_builtin *builtin = &pcf_ec_builtins[i];
        if (pcf_same_name(builtin->name, name))
            offer(out, wanted, (pcf_ec_candidate){.builtin = builtin, .version = builtin->version});
    }
    const pcf_ec_set *set = locator->search ? locator->search->stored : NULL;
    const pcf_ec_schema *stored = set ? pcf_ec_schema_named(set, name) : NULL;
    if (stored)
        offer(out, wanted, (pcf_ec_candidate){.stored = stored, .version = stored->version});
    if (pcf_ec_candidate_exists(&out->best))
        return true;

    if (!offer_files(out, locator, ALL_FILES, name, wanted))
        return false;
    if (!out->best.path)
        out->best.path = damaged_file(locator, name);
    out->near_name = nearest_name(locator, name);
    return true;
}

void pcf_ec_locator_free(pcf_ec_locator *locator)
{
    pcf_idmap_free(&locator->seen_folders);
    pcf_arena_free(&locator->arena);
}
