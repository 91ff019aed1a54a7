/* A source: which of its tables, or which query, each entity is. */
#include <assert.h>
#include <stdlib.h>

#include "base/file.h"
#include "base/text.h"
#include "source/entity.h"
#include "source/formats/api/api.h"
#include "source/formats/http/download.h"
#include "source/formats/json/json.h"
#include "source/names.h"
#include "source/nested/each.h"
#include "source/nested/members.h"
#include "source/registry.h"
#include "source/sink.h"
#include "source/sql/query.h"
#include "source/sql/scratch.h"
#include "source/stages/stages.h"

enum { MAX_QUERY_DEPTH = 256, LISTED_TABLES = 12 };

static bool put_folded(pcf_source *source, pcf_namemap *map, const char *name, void *value)
{
    const char *folded = pcf_name_folded(&source->arena, name);
    return folded && pcf_namemap_put(map, folded, value);
}

/* The entity that the settings say a nameless table is: the only one that must come from it. */
static const char *sole_entity(const pcf_source *source)
{
    const char *sole[2] = {NULL, NULL};
    size_t count[2] = {0, 0};
    for (size_t i = 0; i < source->settings->entities.count; i++) {
        const pcf_entity_settings *entity = &source->settings->entities.at[i];
        if (!entity->query && !entity->each) {
            sole[entity->optional] = entity->name;
            count[entity->optional]++;
        }
    }
    for (size_t i = 0; count[false] == 0 && i < source->settings->entities.count; i++) {
        const pcf_entity_settings *entity = &source->settings->entities.at[i];
        if (entity->each && entity->from && !pcf_name_find(&source->settings_by_name, entity->from))
            return entity->from;
    }
    bool optional = count[false] == 0;
    return count[optional] == 1 ? sole[optional] : NULL;
}

static bool index_names(pcf_source *source)
{
    for (size_t i = 0; i < source->settings->entities.count; i++) {
        pcf_entity_settings *entity = &source->settings->entities.at[i];
        if (!put_folded(source, &source->settings_by_name, entity->name, entity))
            return false;
    }
    for (const char *name = source->format->table(source->reader, 0); name;
         name = source->format->table(source->reader, source->tables.count))
        if (!PCF_PUSH(&source->arena, source->tables, name))
            return false;
    if (source->tables.count == 1 && !source->tables.at[0][0]) {
        source->served = sole_entity(source);
        source->stem = pcf_path_stem(&source->arena, source->connection.shown);
        if (source->stem && !source->stem[0])
            source->stem = "data";
        return source->stem != NULL;
    }
    for (size_t i = source->tables.count; i-- > 0;)
        if (!put_folded(source, &source->tables_by_name, source->tables.at[i], &source->tables.at[i]))
            return false;
    return true;
}

pcf_status pcf_source_open(pcf_source **out, const pcf_source_settings *settings, const pcf_source_host *host,
                           pcf_diags *diags)
{
    static const pcf_source_host no_host = {0};
    *out = NULL;
    pcf_source *source = calloc(1, sizeof *source);
    if (!source)
        return pcf_nomem(diags);
    source->settings = settings;
    source->connection = (pcf_source_address){.settings = settings, .host = host ? host : &no_host};
    pcf_status status = pcf_source_connect(source, diags);
    if (status == PCF_OK && !index_names(source))
        status = pcf_nomem(diags);
    if (status == PCF_OK)
        *out = source;
    else
        pcf_source_close(source);
    return status;
}

void pcf_source_unlock(pcf_source *source)
{
    if (source->format->unlock)
        source->format->unlock(source->reader);
}

void pcf_source_close(pcf_source *source)
{
    if (!source)
        return;
    assert(source->open_scans == 0);
    pcf_scratch_close(source->scratch);
    for (size_t i = 0; i < source->entities.count; i++) {
        pcf_table_free(&source->entities.at[i]->table);
        pcf_spool_free(&source->entities.at[i]->origins);
        free(source->entities.at[i]->account.fates);
    }
    if (source->reader)
        source->format->close(source->reader);
    pcf_namemap_free(&source->tables_by_name);
    pcf_namemap_free(&source->settings_by_name);
    pcf_namemap_free(&source->entities_by_name);
    pcf_arena_free(&source->arena);
    free(source);
}

const char *pcf_source_format(const pcf_source *source)
{
    return source->format == &pcf_format_custom ? source->settings->format : source->format->name;
}

const char *pcf_source_location(const pcf_source *source)
{
    return source->connection.shown;
}

const char *pcf_source_table(const pcf_source *source, size_t index)
{
    if (index >= source->tables.count)
        return NULL;
    return source->stem ? source->stem : source->tables.at[index];
}

const char *pcf_source_keyed_table(const pcf_source *source, size_t index)
{
    return source->format == &pcf_format_json ? pcf_json_keyed_table(source->reader, index) : NULL;
}

const pcf_dialect *pcf_source_dialect(const pcf_source *source)
{
    return source->format == &pcf_format_http ? pcf_api_dialect(source->reader) : NULL;
}

const char *pcf_source_layer_name(const pcf_source *source)
{
    return source->format == &pcf_format_http ? pcf_api_layer_name(source->reader) : NULL;
}

/* What to ask the format for to get the table called `name`; NULL if it does not list one. */
static const char *listed_table(const pcf_source *source, const char *name)
{
    if (source->stem) {
        bool is_it = pcf_names_match(name, source->stem) ||
                     pcf_names_match(name, pcf_path_name(source->connection.shown)) ||
                     (source->served && pcf_names_match(name, source->served));
        return is_it ? "" : NULL;
    }
    const char *const *alike = pcf_name_find(&source->tables_by_name, name);
    if (!alike || strcmp(*alike, name) == 0)
        return alike ? *alike : NULL;
    for (size_t i = 0; i < source->tables.count; i++)
        if (strcmp(source->tables.at[i], name) == 0)
            return source->tables.at[i];
    return *alike;
}

bool pcf_source_offers(const pcf_source *source, const char *entity)
{
    return pcf_name_find(&source->settings_by_name, entity) || listed_table(source, entity);
}

bool pcf_source_is_nameless(const pcf_source *source)
{
    return source->stem && !source->served;
}

void pcf_source_name_table(pcf_source *source, const char *entity)
{
    source->served = entity;
}

/* What to ask the format for. A nameless file serves its entity even when --source gives it another name. */
static const char *table_of(const pcf_entity *entity)
{
    const pcf_source *source = entity->source;
    const char *from = entity->settings->from;
    if (from && source->stem && (source->connection.url || from[0] == '/'))
        return from;
    const char *listed = listed_table(source, from ? from : entity->name);
    if (!listed && source->stem)
        listed = listed_table(source, entity->name);
    return listed ? listed : from ? from : entity->name;
}

/* A `from` that starts with `*` stands for the one table whose name ends as it does. */
static pcf_status complete_name(const char **from, const pcf_entity *entity, pcf_diags *diags)
{
    const pcf_source *source = entity->source;
    const char *pattern = *from;
    for (size_t i = 0; pattern[0] == '*' && pattern == entity->settings->from && i < source->tables.count; i++) {
        const char *table = source->tables.at[i];
        if (strlen(table) < strlen(pattern + 1) ||
            !pcf_same_name(table + strlen(table) - strlen(pattern + 1), pattern + 1))
            continue;
        if (*from != pattern) {
            pcf_error(diags, PCF_DIAG_REPEATED_TABLE, &(pcf_place){.file = source->connection.shown},
                      "both '%s' and '%s' could be the entity '%s'", *from, table, entity->name);
            pcf_hint(diags, "set the entity's 'from' to one of these tables");
            return PCF_ERR_SOURCE;
        }
        *from = table;
    }
    return PCF_OK;
}

static void hint_tables(const pcf_source *source, const char *wanted, pcf_diags *diags)
{
    pcf_nearest nearest = {.wanted = wanted};
    pcf_buf list = {0};
    for (size_t i = 0; i < source->tables.count; i++) {
        const char *table = pcf_source_table(source, i);
        if (table[0] == '/' && pcf_names_match(pcf_path_name(table), wanted))
            pcf_hint(diags, "the table is nested inside an object, so give the entity the setting from: %s", table);
        pcf_nearest_offer(&nearest, table);
        if (i <= LISTED_TABLES)
            pcf_buf_printf(&list, "%s%s", i ? ", " : "", i < LISTED_TABLES ? table : "...");
    }
    for (size_t i = 0; i < source->settings->entities.count; i++)
        if (!pcf_names_match(source->settings->entities.at[i].name, wanted))
            pcf_nearest_offer(&nearest, source->settings->entities.at[i].name);
    if (source->served)
        pcf_nearest_offer(&nearest, source->served);
    pcf_hint_name(diags, nearest.best);
    if (!source->stem && source->format == &pcf_format_json && pcf_json_is_keyed(source->reader))
        pcf_hint(diags, "if the file is an object with a member for each row, set 'keyed: true' on the entity");
    if (source->stem)
        pcf_hint(diags,
                 "to read several tables, give the loader a folder of files, because this source is a single table");
    else if (list.size > 0)
        pcf_hint(diags, "the source has %s; set the entity's 'from' to one of them, or set 'optional: true'",
                 pcf_buf_text(&list));
    else if (source->format == &pcf_format_json)
        pcf_hint(
            diags,
            "write the JSON as {\"%s\": [{...}, ...]}, or set 'format: jsonl' if the file has an object on each line",
            wanted);
    pcf_hint(diags, "set the entity's 'from' to the table's name in the source, or set 'optional: true' if the table "
                    "may be missing");
    pcf_buf_free(&list);
}

static pcf_status read_table(pcf_entity *entity, pcf_sink *sink, pcf_diags *diags)
{
    pcf_source *source = entity->source;
    bool found = true;
    if (entity->settings->select && !source->format->runs_select) {
        pcf_error(diags, PCF_DIAG_BAD_SETTING, &entity->settings->place,
                  "'%s' has a 'select', but %s is not a database server", entity->name, source->connection.shown);
        pcf_hint(diags, "use 'query' instead, which works with every source");
        return PCF_ERR_CONFIG;
    }
    sink->extent = source->extent;
    const char *table = table_of(entity);
    PCF_TRY(complete_name(&table, entity, diags));
    PCF_TRY(source->format->read(&found, source->reader, table, sink, diags));
    if (found || entity->settings->optional)
        return PCF_OK;
    const char *from = entity->settings->from;
    pcf_place place = {.file = source->connection.shown};
    if (from)
        pcf_error(diags, PCF_DIAG_MISSING_ENTITY, &place, "the source has no '%s' for the entity '%s'", from,
                  entity->name);
    else
        pcf_error(diags, PCF_DIAG_MISSING_ENTITY, &place, "the source has no entity '%s'", entity->name);
    hint_tables(source, from ? from : entity->name, diags);
    return PCF_ERR_SOURCE;
}

/* A member is filled as it is made, which must be before `where` takes rows away. */
static pcf_status find_filled(pcf_entity *entity, const char *name, pcf_diags *diags)
{
    const pcf_attribute *attribute = pcf_table_find_column(&entity->table, name);
    if (!attribute)
        PCF_TRY(pcf_entity_resolve(&attribute, entity, name, diags));
    return attribute ? PCF_OK : pcf_entity_lacks(entity, name, false, &entity->settings->place, diags);
}

static pcf_status read_entity(pcf_entity *entity, pcf_diags *diags)
{
    pcf_source *source = entity->source;
    const pcf_entity_settings *settings = entity->settings;
    entity->key_names = settings->has_primary_key ? settings->primary_key : source->settings->default_primary_key;
    pcf_sink sink = {.table.file = source->connection.shown,
                     .settings = source->settings,
                     .host = source->connection.host,
                     .entity = entity->name,
                     .key = entity->key_names,
                     .keyed = settings->keyed,
                     .rules = settings};
    pcf_status status = settings->query  ? pcf_query_run(entity, &sink, diags)
                        : settings->each ? pcf_each_read(entity, &sink, diags)
                                         : read_table(entity, &sink, diags);
    if (status == PCF_OK)
        status = pcf_sink_finish(&sink, diags);
    if (status == PCF_OK)
        status = pcf_download_check_rows(&sink, diags);
    entity->table = sink.table;
    sink.table = (pcf_table){0};
    pcf_sink_free(&sink);
    PCF_TRY(status);

    for (size_t i = 0; i < settings->optional_attributes.count; i++) {
        const char *name = settings->optional_attributes.at[i];
        const pcf_attribute *present = NULL;
        PCF_TRY(pcf_entity_resolve(&present, entity, name, diags));
        if (!present && !pcf_table_attribute(&entity->table, name, strlen(name)))
            return pcf_nomem(diags);
    }
    for (size_t i = 0; i < settings->fill_down.count && entity->table.row_count > 0; i++)
        PCF_TRY(find_filled(entity, settings->fill_down.at[i], diags));
    return settings->where.text ? pcf_entity_sift(entity, diags) : pcf_entity_find_key(entity, diags);
}

static pcf_entity *add_entity(pcf_source *source, const char *name)
{
    static const pcf_entity_settings unsaid = {0};
    pcf_entity *entity = PCF_NEW(&source->arena, pcf_entity);
    if (!entity)
        return NULL;
    const pcf_entity_settings *settings = pcf_name_find(&source->settings_by_name, name);
    entity->source = source;
    entity->settings = settings ? settings : &unsaid;
    entity->name = settings ? settings->name : pcf_arena_strdup(&source->arena, name);
    bool added = entity->name && PCF_PUSH(&source->arena, source->entities, entity) &&
                 put_folded(source, &source->entities_by_name, name, entity);
    return added ? entity : NULL;
}

pcf_status pcf_source_declare(pcf_entity **out, pcf_source *source, const pcf_entity_settings *settings,
                              pcf_diags *diags)
{
    *out = NULL;
    if (!put_folded(source, &source->settings_by_name, settings->name, (void *)settings))
        return pcf_nomem(diags);
    return pcf_source_entity(out, source, settings->name, diags);
}

const pcf_entity *pcf_source_entity_at(const pcf_source *source, size_t index)
{
    return source && index < source->entities.count ? source->entities.at[index] : NULL;
}

pcf_status pcf_source_entity(pcf_entity **out, pcf_source *source, const char *name, pcf_diags *diags)
{
    *out = NULL;
    pcf_entity *entity = pcf_name_find(&source->entities_by_name, name);
    if (entity && entity->reading) {
        const pcf_entity_settings *settings = entity->settings;
        bool is_derived = settings->query || settings->each;
        pcf_error(diags, PCF_DIAG_QUERY_CYCLE, is_derived ? &settings->query_place : &settings->where.place,
                  "the %s of '%s' depends on itself",
                  settings->each ? "'from'"
                  : is_derived   ? "query"
                                 : "'where'",
                  entity->name);
        pcf_hint(diags, "to read the source's table with this name, declare another entity with from: %s",
                 entity->name);
        return PCF_ERR_CONFIG;
    }
    if (!entity && source->depth >= MAX_QUERY_DEPTH) {
        pcf_error(diags, PCF_DIAG_SOURCE_LIMIT, &source->settings->place,
                  "more than %d queries are in a chain, where each query reads the next one", MAX_QUERY_DEPTH);
        pcf_hint(diags, "combine some of the queries");
        return PCF_ERR_CONFIG;
    }
    if (!entity) {
        entity = add_entity(source, name);
        if (!entity)
            return pcf_nomem(diags);
        entity->reading = true;
        source->depth++;
        entity->status = read_entity(entity, diags);
        source->depth--;
        entity->reading = false;
    }
    if (entity->status == PCF_OK)
        *out = entity;
    return entity->status;
}

pcf_status pcf_source_try(pcf_entity **out, pcf_source *source, const pcf_entity_settings *settings, pcf_diags *diags)
{
    pcf_entity *entity = *out = PCF_NEW(&source->arena, pcf_entity);
    if (!entity || !PCF_PUSH(&source->arena, source->entities, entity))
        return pcf_nomem(diags);
    *entity = (pcf_entity){.source = source, .name = settings->name, .settings = settings, .reading = true};
    entity->status = read_entity(entity, diags);
    entity->reading = false;
    return entity->status;
}

bool pcf_source_adopt(pcf_source *source, pcf_entity *entity)
{
    return put_folded(source, &source->entities_by_name, entity->name, entity);
}

bool pcf_source_adopt_as(pcf_source *source, pcf_entity *entity, const char *name)
{
    entity->name = name;
    return pcf_source_adopt(source, entity);
}

pcf_status pcf_source_defined_tables(pcf_defined_tables *out, pcf_source *source, pcf_diags *diags)
{
    *out = (pcf_defined_tables){0};
    return source->format->defined_tables ? source->format->defined_tables(out, source->reader, diags) : PCF_OK;
}

bool pcf_source_has_catalogue(const pcf_source *source)
{
    return source->format->declared_keys != NULL;
}

pcf_status pcf_source_declared_keys(pcf_declared_keys *out, pcf_source *source, const char *table, pcf_diags *diags)
{
    return source->format->declared_keys(out, source->reader, table, diags);
}
