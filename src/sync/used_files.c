/* Which files a sync may touch, as far as that shows before it starts. */
#include "base/file.h"
#include "connector/graph.h"
#include "pcf/sync.h"
#include "source/names.h"
#include "source/options.h"
#include "source/registry.h"

static bool names_file(const char *table, const char *name, const char *stem)
{
    return table && (pcf_names_match(table, name) || pcf_names_match(table, stem));
}

/* Of a folder's files, only those are read that the connector names. */
static bool is_named_by(const pcf_node *node, const char *name, const char *stem)
{
    if (pcf_node_has_dmo(node))
        return names_file(node->dmo.entity, name, stem);
    for (size_t i = 0; i < node->source.entities.count; i++) {
        const pcf_entity_settings *entity = &node->source.entities.at[i];
        if (names_file(entity->name, name, stem) || names_file(entity->from, name, stem) ||
            (entity->query && strcasestr(entity->query, stem)))
            return true;
    }
    return false;
}

static bool is_in_source(pcf_arena *arena, const pcf_connector *connector, const char *source, const char *path)
{
    if (pcf_path_is_same(strcmp(source, "-") == 0 ? "/dev/stdin" : source, path))
        return true;
    const char *name = pcf_path_name(path);
    const char *stem = pcf_path_stem(arena, name);
    const char *inside = pcf_arena_printf(arena, "%s/%s", source, name);
    if (!stem || !inside || !pcf_path_is_same(inside, path))
        return false;
    for (size_t i = 0; i < connector->nodes.count; i++)
        if (is_named_by(connector->nodes.at[i], name, stem))
            return true;
    return false;
}

/* NULL if it has none. A variable that is not set is for the job to report. */
static const char *loader_path(pcf_arena *arena, const pcf_source_settings *settings)
{
    const char *path = NULL;
    pcf_diags *ignored = settings->path ? pcf_diags_new() : NULL;
    bool is_known = ignored && pcf_option_expand(&path, arena, settings->path, "path", NULL, ignored) == PCF_OK;
    pcf_diags_free(ignored);
    if (!is_known)
        return NULL;
    return settings->base_file && strcmp(path, "-") != 0 ? pcf_path_beside(arena, settings->base_file, path) : path;
}

bool pcf_sync_uses_file(const pcf_connector *connector, const pcf_source_override *sources, size_t source_count,
                        const char *path)
{
    if (!connector || !path)
        return false;
    pcf_arena arena = {0};
    bool is_used = pcf_path_is_same(connector->path, path) ||
                   (connector->job.imodel && pcf_path_is_same(connector->job.imodel, path));
    for (size_t i = 0; !is_used && sources && i < source_count; i++)
        is_used = sources[i].location && is_in_source(&arena, connector, sources[i].location, path);
    for (size_t i = 0; !is_used && i < connector->nodes.count; i++) {
        const char *source = loader_path(&arena, &connector->nodes.at[i]->source);
        is_used = source && is_in_source(&arena, connector, source, path);
    }
    for (size_t i = 0; !is_used && i < connector->schemas->schemas.count; i++) {
        const pcf_ec_schema *schema = connector->schemas->schemas.at[i];
        is_used = !schema->builtin && schema->place.file && pcf_path_is_same(schema->place.file, path);
    }
    pcf_arena_free(&arena);
    return is_used;
}
