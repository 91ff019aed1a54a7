/* Most properties have no index, so all elements of a class are read once for each set of properties that locators use,
 * and kept by the digest of their values. */
#include "sync/map/search.h"

#include <xxhash.h>

#include "base/text.h"
#include "imodel/content/elements.h"
#include "imodel/content/source_aspects.h"

enum { IFC_GUID_SIZE = 22 };

/* Ways to compare text, in the order in which they are tried. */
typedef enum strictness {
    EXACT,
    USUAL,    /* Codes and labels compare without case, as their columns do. */
    ANY_CASE, /* Only to explain why nothing matches. */
    STRICTNESSES
} strictness;

typedef struct pcf_locator_index {
    pcf_locators *locators;
    pcf_diags *diags;
    pcf_search search;
    pcf_status status;
    bool has_caseless_path;
    pcf_writer *writer;
    pcf_value *stored, *compared; /* By path. */
    struct {
        pcf_idmap first, second; /* From a digest to the elements that have it. */
    } ids[STRICTNESSES];
} pcf_locator_index;

bool pcf_search_add(pcf_search *search, pcf_arena *arena, const pcf_ec_property *property)
{
    if (!pcf_encode_list_columns(&search->paths, arena, property))
        return false;
    search->paths.count -= property->kind == PCF_EC_NAVIGATION; /* Its relationship class is of no interest. */
    return true;
}

static bool is_caseless(const char *path)
{
    return pcf_same_name(path, "CodeValue") || pcf_same_name(path, "UserLabel");
}

static bool compares(const pcf_locator_index *index, strictness level)
{
    return level == USUAL ? index->has_caseless_path || !index->search.is_written : index->search.is_written;
}

static bool is_guid_digit(char c)
{
    return pcf_is_alnum(c) || c == '_' || c == '$';
}

/* A GUID may be a part of the text, as it is of the default code `component-2O2Fr$t4X7Zf8NOew3FLOH`. */
static bool fold_case(pcf_value *text, pcf_arena *arena, bool spares_guids)
{
    char *lower = pcf_arena_copy(arena, text->bytes, text->size);
    for (size_t start = 0, end = 0; lower && start < text->size; start = ++end) {
        while (is_guid_digit(lower[end]))
            end++;
        for (size_t i = start; i < end && !(spares_guids && end - start == IFC_GUID_SIZE); i++)
            lower[i] = pcf_lower(lower[i]);
    }
    text->bytes = lower;
    return lower != NULL;
}

static bool prepare_text(pcf_value *value, const pcf_search *search, strictness level, const char *path,
                         pcf_arena *arena)
{
    if (value->type != PCF_TEXT)
        return true;
    if (search->is_written)
        pcf_text_trim(&value->bytes, &value->size);
    bool folds = level == ANY_CASE || (level == USUAL && is_caseless(path));
    return !folds || fold_case(value, arena, level == USUAL && search->is_written);
}

/* Never 0, but when out of memory. */
static int64_t digest_of(pcf_locator_index *index, const pcf_sought *sought, strictness level)
{
    const pcf_search *search = &index->search;
    pcf_arena *arena = &index->locators->scratch;
    pcf_arena_reset(arena);
    for (size_t i = 0; i < search->paths.count; i++) {
        index->compared[i] = sought->values[i];
        if (!prepare_text(&index->compared[i], search, level, search->paths.at[i], arena))
            return 0;
    }
    uint64_t digest = pcf_writer_digest(index->writer, index->compared);
    pcf_value source_id = sought->source_id;
    if (!prepare_text(&source_id, search, level, "Identifier", arena))
        return 0;
    if (source_id.type == PCF_TEXT)
        digest = XXH3_64bits_withSeed(source_id.bytes, source_id.size, digest);
    if (search->by_id)
        digest = XXH3_64bits_withSeed(&sought->id, sizeof sought->id, digest);
    return digest ? (int64_t)digest : 1;
}

/* The source aspect of one of this connector's own aspects does not say where the element came from. */
static bool is_of_own_aspect(const pcf_tasks *tasks, sqlite3_stmt *row, int at)
{
    int64_t scope = sqlite3_column_int64(row, at + PCF_IDENTIFIED_SCOPE);
    for (size_t i = 0; i < tasks->count; i++) {
        const pcf_task *task = &tasks->at[i];
        if (task->node->kind != PCF_NODE_ASPECT || task->subject->id != scope)
            continue;
        const pcf_value kind = pcf_db_column(row, at + PCF_IDENTIFIED_KIND);
        if (kind.type == PCF_TEXT && pcf_text_is(kind.bytes, kind.size, task->node->dmo.entity))
            return true;
    }
    return false;
}

static bool note_element(pcf_locator_index *index, const pcf_sought *element, strictness level)
{
    int64_t digest = digest_of(index, element, level);
    int64_t first = digest ? pcf_idmap_get(&index->ids[level].first, digest) : 0;
    return digest && (first == element->id ||
                      pcf_idmap_put(first ? &index->ids[level].second : &index->ids[level].first, digest, element->id));
}

static pcf_status index_element(void *arg, sqlite3_stmt *row)
{
    pcf_locator_index *index = arg;
    const pcf_search *search = &index->search;
    int after_paths = (int)search->paths.count + 1;
    pcf_sought element = {.values = index->stored, .id = sqlite3_column_int64(row, 0)};
    if (pcf_idset_has(&index->locators->leaving, element.id) ||
        (search->by_source_id && is_of_own_aspect(search->tasks, row, after_paths)))
        return PCF_OK;
    for (size_t i = 0; i < search->paths.count; i++)
        index->stored[i] = pcf_db_column(row, (int)i + 1);
    if (search->by_source_id)
        element.source_id = pcf_db_column(row, after_paths + PCF_IDENTIFIED_IDENTIFIER);
    for (strictness level = EXACT; level < STRICTNESSES; level++)
        if (compares(index, level) && !note_element(index, &element, level))
            return pcf_nomem(index->diags);
    return PCF_OK;
}

static pcf_status fill_index(pcf_locator_index *index, pcf_context *ctx, const pcf_path_list *paths)
{
    pcf_arena *arena = &index->locators->arena;
    pcf_search *search = &index->search;
    size_t count = paths->count;
    index->stored = PCF_NEW_ARRAY(arena, pcf_value, count);
    index->compared = PCF_NEW_ARRAY(arena, pcf_value, count);
    for (size_t i = 0; i < count; i++) {
        const char *path = pcf_arena_strdup(arena, paths->at[i]);
        if (!index->stored || !index->compared || !path || !PCF_PUSH(arena, search->paths, path))
            return pcf_nomem(ctx->diags);
        index->has_caseless_path |= is_caseless(path);
    }
    PCF_TRY(pcf_writer_new(&index->writer, ctx->imodel, search->cls, search->paths.at, count, count, ctx->diags));
    return (search->by_source_id ? pcf_source_aspects_each_identified
                                 : pcf_elements_each)(ctx->imodel, index->writer, index_element, index, ctx->diags);
}

static bool same_search(const pcf_search *a, const pcf_search *b)
{
    bool same = a->cls == b->cls && a->paths.count == b->paths.count && a->is_written == b->is_written &&
                a->by_id == b->by_id && a->by_source_id == b->by_source_id;
    for (size_t i = 0; same && i < a->paths.count; i++)
        same = pcf_same_name(a->paths.at[i], b->paths.at[i]);
    return same;
}

static pcf_status find_index(pcf_locator_index **out, pcf_locators *locators, pcf_context *ctx,
                             const pcf_search *search)
{
    for (size_t i = 0; i < locators->indexes.count; i++) {
        *out = locators->indexes.at[i];
        if (same_search(&(*out)->search, search))
            return (*out)->status;
    }
    pcf_locator_index *index = *out = PCF_NEW(&locators->arena, pcf_locator_index);
    if (!index || !PCF_PUSH(&locators->arena, locators->indexes, index))
        return pcf_nomem(ctx->diags);
    *index = (pcf_locator_index){.locators = locators, .diags = ctx->diags, .search = *search};
    index->search.paths = (pcf_path_list){0};
    index->status = fill_index(index, ctx, &search->paths);
    return index->status;
}

pcf_status pcf_search_run(pcf_matches *out, pcf_locators *locators, pcf_context *ctx, const pcf_search *search,
                          const pcf_sought *sought)
{
    pcf_locator_index *index = NULL;
    *out = (pcf_matches){0};
    PCF_TRY(find_index(&index, locators, ctx, search));
    for (strictness level = EXACT; level < STRICTNESSES && !out->first; level++) {
        if (!compares(index, level))
            continue;
        int64_t digest = digest_of(index, sought, level);
        if (!digest)
            return pcf_nomem(ctx->diags);
        int64_t first = pcf_idmap_get(&index->ids[level].first, digest);
        if (level == ANY_CASE)
            out->has_other_case = first != 0;
        else
            *out = (pcf_matches){first, pcf_idmap_get(&index->ids[level].second, digest)};
    }
    return PCF_OK;
}

pcf_status pcf_locators_note_leaving(pcf_locators *locators, const pcf_key_spaces *spaces, pcf_diags *diags)
{
    for (size_t i = 0; i < spaces->count; i++) {
        const pcf_key_space *space = spaces->at[i];
        for (uint32_t j = 0; space->kind == PCF_KIND_ELEMENT && j < space->entries.count; j++) {
            const pcf_entry *entry = &space->entries.at[j];
            if (pcf_entry_is_leaving(space, entry) && !pcf_idset_add(&locators->leaving, entry->id))
                return pcf_nomem(diags);
        }
    }
    return PCF_OK;
}

void pcf_locators_refresh(pcf_locators *locators)
{
    for (size_t i = 0; i < locators->indexes.count; i++) {
        pcf_locator_index *index = locators->indexes.at[i];
        pcf_writer_free(index->writer);
        for (strictness level = EXACT; level < STRICTNESSES; level++) {
            pcf_idmap_free(&index->ids[level].first);
            pcf_idmap_free(&index->ids[level].second);
        }
    }
    locators->indexes.count = 0;
    pcf_arena_free(&locators->arena);
}

void pcf_locators_free(pcf_locators *locators)
{
    pcf_locators_refresh(locators);
    pcf_arena_free(&locators->scratch);
    pcf_idset_free(&locators->leaving);
}
