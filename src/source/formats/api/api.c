/* The HTTP format: which request answers for an entity.
 *
 * `url` itself is asked first, once. An entity is a table of that reply if it has one by that name or JSON pointer, and
 * otherwise a path below `url`. A `url` that refuses, or answers no JSON, may be just the base of such paths. */
#include "source/formats/api/api.h"

#include <stdlib.h>

#include "base/file.h"
#include "base/text.h"
#include "source/formats/api/listing.h"
#include "source/formats/api/pages.h"
#include "source/formats/http/download.h"
#include "source/formats/http/url.h"
#include "source/registry.h"
#include "source/sink.h"

typedef struct api {
    pcf_resource base;
    pcf_diags *base_problem; /* Why `url` gave no JSON; it is reported only if that turns out to matter. */
    pcf_listing listing;     /* If `url` is that of a whole service. */
    pcf_names tables;        /* Those, or one for each of the base's arrays, or just "". */
    const char *only_items;  /* The pointer of the nameless table. */
    bool has_paths;          /* A path below `url` has answered. */
} api;

static bool is_missing(const pcf_resource *resource)
{
    return resource->first.reply.status == 404 || resource->first.reply.status == 410;
}

/* A member of the root goes by its name, and a deeper array by its pointer. */
static const char *name_of(const char *pointer)
{
    return pointer[0] && !strpbrk(pointer + 1, "/~") ? pointer + 1 : pointer;
}

/* Where `paging` says that the rows are, by a pointer or a dialect; else NULL. */
static const char *said_items(const pcf_resource *resource)
{
    const char *items = resource->asker.connection->settings->paging.items;
    return items || !resource->is_said ? items : pcf_resource_dialect_rows(resource);
}

static pcf_status list_arrays(api *source, pcf_diags *diags)
{
    const pcf_names *arrays = &source->base.first.envelope.arrays;
    const char *items = said_items(&source->base);
    for (size_t i = 0; i < arrays->count; i++)
        if (items ? strcmp(arrays->at[i], items) == 0 : arrays->count == 1 && pcf_envelope_is_generic(arrays->at[i]))
            source->only_items = arrays->at[i];
    if (source->only_items)
        return PCF_PUSH(&source->base.arena, source->tables, "") ? PCF_OK : pcf_nomem(diags);
    for (size_t i = 0; i < arrays->count; i++)
        if (!PCF_PUSH(&source->base.arena, source->tables, name_of(arrays->at[i])))
            return pcf_nomem(diags);
    return PCF_OK;
}

static pcf_status list_tables(api *source, pcf_diags *diags)
{
    PCF_TRY(pcf_listing_read(&source->listing, &source->base, diags));
    if (source->listing.count == 0)
        return list_arrays(source, diags);
    source->base.first.envelope.arrays.count = 0;
    source->has_paths = true;
    for (size_t i = 0; i < source->listing.count; i++)
        if (!PCF_PUSH(&source->base.arena, source->tables, source->listing.at[i].name))
            return pcf_nomem(diags);
    return PCF_OK;
}

static pcf_status ask_base(api *source, pcf_diags *diags)
{
    pcf_resource *base = &source->base;
    source->base_problem = pcf_diags_new();
    if (!source->base_problem)
        return pcf_nomem(diags);
    PCF_TRY(pcf_http_client_open(&base->asker.client, base->asker.connection, diags));
    pcf_buf_puts(&base->route.url, pcf_http_client_url(base->asker.client));
    base->first.reply.purpose = PCF_HTTP_FOR_URL;
    PCF_TRY(pcf_resource_start(base, diags));
    if (base->first.reply.format)
        return PCF_OK;
    pcf_status status = pcf_resource_survey(base, source->base_problem);
    if (status == PCF_OK)
        return list_tables(source, diags);
    base->first.envelope.arrays.count = 0;
    if (status == PCF_ERR_SOURCE)
        return PCF_OK;
    pcf_diags_merge(diags, source->base_problem);
    return status;
}

static void close_api(void *reader)
{
    api *source = reader;
    pcf_http_client_close(source->base.asker.client);
    pcf_resource_free(&source->base);
    pcf_diags_free(source->base_problem);
    free(source);
}

static pcf_status open_api(void **reader, const pcf_source_address *connection, pcf_diags *diags)
{
    *reader = NULL;
    api *source = calloc(1, sizeof *source);
    if (!source)
        return pcf_nomem(diags);
    source->base.asker.connection = connection;
    pcf_status status = ask_base(source, diags);
    if (status == PCF_OK)
        *reader = source;
    else
        close_api(source);
    return status;
}

const pcf_http_reply *pcf_http_download(const void *reader)
{
    const api *source = reader;
    return source->base.first.reply.format ? &source->base.first.reply : NULL;
}

const pcf_dialect *pcf_api_dialect(void *reader)
{
    api *source = reader;
    if (!source->base.is_said)
        return pcf_dialect_suspected(&source->base.first);
    return source->listing.count > 0 || pcf_resource_dialect_rows(&source->base) ? source->base.dialect : NULL;
}

const char *pcf_api_layer_name(const void *reader)
{
    const api *source = reader;
    const pcf_member *name = pcf_envelope_find(&source->base.layer.description.envelope, "/name");
    return name && name->text[0] ? name->text : NULL;
}

static const char *table_name(void *reader, size_t index)
{
    const api *source = reader;
    return index < source->tables.count ? source->tables.at[index] : NULL;
}

/* The pointer of the array that has `name`, or is at it; else NULL. */
static const char *array_named(const pcf_resource *resource, const char *name)
{
    for (size_t i = 0; i < resource->first.envelope.arrays.count; i++) {
        const char *pointer = resource->first.envelope.arrays.at[i];
        if (strcmp(pointer, name) == 0 || pcf_same_name(name_of(pointer), name))
            return pointer;
    }
    return NULL;
}

/* Where the reply to an entity's own path has its rows; NULL if that cannot be told. */
static const char *items_of(const pcf_resource *resource)
{
    const pcf_names *arrays = &resource->first.envelope.arrays;
    const char *items = said_items(resource);
    if (!items)
        items = array_named(resource, pcf_path_name(resource->asker.name));
    if (!items && arrays->count == 1)
        items = arrays->at[0];
    return items ? items : pcf_resource_dialect_rows(resource);
}

static pcf_status report_no_rows(const pcf_resource *resource, pcf_diags *diags)
{
    pcf_error(diags, PCF_DIAG_HTTP_NO_ROWS,
              &(pcf_place){.file = resource->asker.connection->shown, .entity = resource->asker.name},
              "the reply contains %s",
              resource->first.envelope.arrays.count > 0 ? "several arrays" : "no array of objects");
    pcf_hint(diags, "give the position of the rows as a JSON pointer, for example 'paging: {items: /data}', or set "
                    "'keyed: true' on the entity if the rows are the members of an object");
    return PCF_ERR_SOURCE;
}

/* Say why `url` itself holds no table. */
static pcf_status report_base(const api *source, pcf_diags *diags)
{
    if (pcf_diags_errors(source->base_problem) == 0)
        return report_no_rows(&source->base, diags);
    pcf_diags_merge(diags, source->base_problem);
    return PCF_ERR_SOURCE;
}

static bool is_optional(const pcf_source_settings *settings, const char *from)
{
    for (size_t i = 0; i < settings->entities.count; i++) {
        const pcf_entity_settings *entity = &settings->entities.at[i];
        if (entity->optional && pcf_same_name(entity->from ? entity->from : entity->name, from))
            return true;
    }
    return false;
}

static bool is_only_entity(const pcf_source_settings *settings, const char *name)
{
    for (size_t i = 0; i < settings->entities.count; i++) {
        const pcf_entity_settings *entity = &settings->entities.at[i];
        if (!entity->query && !entity->each && (entity->from || !pcf_same_name(entity->name, name)))
            return false;
    }
    return true;
}

/* The rows of a service that was recognised at `url`, if they can only be meant for this entity; else NULL. */
static const char *rows_for_only_entity(const api *source, const char *name)
{
    const pcf_source_settings *settings = source->base.asker.connection->settings;
    bool is_for_it = settings->entities.count > 0 && is_only_entity(settings, name) && !source->has_paths;
    return is_for_it ? pcf_resource_dialect_rows(&source->base) : NULL;
}

/* The path of an entity is not there. That alone does not make it missing: `url` may hold it, on a later page or behind
 * a failure, and an optional entity that is wrongly missing would be pruned. */
static pcf_status read_elsewhere(bool *found, api *source, pcf_resource *path, pcf_sink *sink, pcf_diags *diags)
{
    pcf_resource *base = &source->base;
    bool is_only_a_path = source->has_paths || strncmp(path->asker.name, "./", 2) == 0;
    bool may_hold_it = !is_missing(base) || base->first.reply.is_called_file;
    if (!is_only_a_path && pcf_diags_errors(source->base_problem) > 0 && may_hold_it)
        return report_base(source, diags);
    const char *rows = rows_for_only_entity(source, path->asker.name);
    if (rows)
        return pcf_resource_read(found, base, rows, sink, diags);
    bool is_whole = false;
    if (sink->keyed && !is_only_a_path && !is_missing(base) &&
        is_only_entity(base->asker.connection->settings, path->asker.name))
        PCF_TRY(pcf_json_has_object(&is_whole, &base->first.document, "", diags));
    if (is_whole)
        return pcf_resource_read(found, base, "", sink, diags);
    if (!is_only_a_path && base->first.envelope.arrays.count > 0 && !source->only_items) {
        const char *pointer =
            pcf_arena_printf(&path->arena, "%s%s", path->asker.name[0] == '/' ? "" : "/", path->asker.name);
        return pointer ? pcf_resource_read(found, base, pointer, sink, diags) : pcf_nomem(diags);
    }
    return is_optional(base->asker.connection->settings, path->asker.name) ? PCF_OK : pcf_resource_survey(path, diags);
}

/* Where a reply has the object of a `keyed` entity: as `paging` says, or under that name; else NULL. */
static pcf_status find_object(const char **out, pcf_resource *resource, const char *name, pcf_diags *diags)
{
    const char *items = resource->asker.connection->settings->paging.items;
    const char *pointer =
        items ? items : pcf_arena_printf(&resource->arena, "%s%s", name[0] == '/' || !name[0] ? "" : "/", name);
    bool is_there = false;
    PCF_TRY(pointer ? pcf_json_has_object(&is_there, &resource->first.document, pointer, diags) : pcf_nomem(diags));
    *out = is_there ? pointer : NULL;
    return PCF_OK;
}

static pcf_status read_file(bool *found, api *source, pcf_resource *path, pcf_sink *sink, pcf_diags *diags)
{
    const char *name = pcf_arena_copy(&path->arena, path->asker.name, strcspn(path->asker.name, "?"));
    const char *stem = name ? pcf_path_stem(&path->arena, name) : NULL;
    source->has_paths = true;
    return stem ? pcf_download_read(found, &path->first.reply, path->asker.connection, stem, sink, diags)
                : pcf_nomem(diags);
}

static const char *path_of(const api *source, const char *from)
{
    for (size_t i = 0; i < source->listing.count; i++)
        if (strcmp(source->listing.at[i].name, from) == 0)
            return source->listing.at[i].value;
    return from;
}

static pcf_status read_path(bool *found, api *source, pcf_resource *path, pcf_sink *sink, pcf_diags *diags)
{
    pcf_url_below(&path->route.url, pcf_http_client_url(path->asker.client), path_of(source, path->asker.name));
    path->first.reply.purpose = PCF_HTTP_FOR_PATH;
    PCF_TRY(pcf_resource_start(path, diags));
    if (path->first.reply.format)
        return read_file(found, source, path, sink, diags);
    if (is_missing(path))
        return read_elsewhere(found, source, path, sink, diags);
    PCF_TRY(pcf_resource_survey(path, diags));
    source->has_paths = true;
    const char *items = NULL;
    bool is_object = false;
    if (sink->keyed) {
        PCF_TRY(find_object(&items, path, pcf_path_name(path->asker.name), diags));
        PCF_TRY(pcf_json_has_object(&is_object, &path->first.document, "", diags));
    }
    if (!items)
        items = is_object && !path->asker.connection->settings->paging.items ? "" : items_of(path);
    return items ? pcf_resource_read(found, path, items, sink, diags) : report_no_rows(path, diags);
}

/* No path gave the entity. With `paging`, a layer's own URL would have. */
static pcf_status check_not_a_layer(api *source, const char *from, pcf_diags *diags)
{
    pcf_resource *base = &source->base;
    const pcf_envelope *envelope = &base->first.envelope;
    bool is_layer = pcf_envelope_find(envelope, "/itemType") ||
                    (pcf_envelope_find(envelope, "/fields") && pcf_envelope_find(envelope, "/maxRecordCount"));
    const pcf_dialect *dialect = is_layer && !base->is_said ? pcf_dialect_suspected(&base->first) : NULL;
    if (!dialect || !is_only_entity(base->asker.connection->settings, from))
        return PCF_OK;
    pcf_error(diags, PCF_DIAG_HTTP_NO_ROWS, &(pcf_place){.file = base->asker.connection->shown},
              "'url' returns the description of a layer of %s, not the rows of the layer", dialect->title);
    pcf_hint(diags, "set 'paging: %s' on the loader", dialect->name);
    return PCF_ERR_SOURCE;
}

static pcf_status read_table(bool *found, void *reader, const char *from, pcf_sink *sink, pcf_diags *diags)
{
    api *source = reader;
    const char *items = from[0] ? array_named(&source->base, from) : source->only_items;
    *found = false;
    /* ArcGIS has no paths below a query, and does not say so by a 404. */
    if (!items && from[0] && pcf_url_ends_in(pcf_http_client_url(source->base.asker.client), "query"))
        items = rows_for_only_entity(source, from);
    if (sink->keyed && !items && pcf_diags_errors(source->base_problem) == 0)
        PCF_TRY(find_object(&items, &source->base, from, diags));
    if (items)
        return pcf_resource_read(found, &source->base, items, sink, diags);
    if (!from[0])
        return report_base(source, diags);
    pcf_resource path = {{source->base.asker.connection, source->base.asker.client, from}};
    pcf_status status = read_path(found, source, &path, sink, diags);
    pcf_resource_free(&path);
    if (status == PCF_ERR_SOURCE || (status == PCF_OK && !*found))
        PCF_TRY(check_not_a_layer(source, from, diags));
    return status;
}

const pcf_format pcf_format_http = {
    .name = "http", .open = open_api, .table = table_name, .read = read_table, .close = close_api};
