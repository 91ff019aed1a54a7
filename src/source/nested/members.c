/* One pass over an attribute's objects makes a layer of the table, with a hidden attribute for each of their members.
 */
#include "source/nested/members.h"

#include "base/text.h"
#include "base/value.h"
#include "source/formats/json/rows.h"
#include "source/names.h"
#include "source/nested/each.h"
#include "source/sink.h"

/** Objects with more names than this between them are maps. Each further name that is asked for takes its own pass. */
enum { MOST_MEMBERS = 1024 };

/** The error that each member of a broken object holds. */
#define BAD_JSON "#BADJSON"

typedef struct opening {
    pcf_json_rows reader;
    pcf_attribute *holder;
    pcf_buf errors; /**< Of pcf_value. */
} opening;

/* What follows `holder.` in `name`, which may be a bare one; NULL if it is not within that holder. */
static const char *name_within(const pcf_entity *entity, const char *holder, const char *name)
{
    const char *features = pcf_entity_feature_holder(entity);
    pcf_arena *arena = &entity->source->arena;
    const char *paths[] = {name, features ? pcf_arena_printf(arena, "%s.%s", features, name) : NULL};
    for (size_t i = 0; i < PCF_COUNT(paths) && paths[i]; i++)
        for (const char *dot = strchr(paths[i], '.'); dot; dot = strchr(dot + 1, '.')) {
            const char *start = pcf_arena_copy(arena, paths[i], (size_t)(dot - paths[i]));
            if (start && pcf_names_match(start, holder))
                return dot + 1;
        }
    return NULL;
}

bool pcf_entity_member_rules(pcf_entity_settings *out, const pcf_entity *entity, const char *holder)
{
    *out = (pcf_entity_settings){0};
    for (size_t i = 0; i < entity->settings->fill_down.count; i++) {
        const char *name = entity->settings->fill_down.at[i];
        const char *member = pcf_entity_lists(entity, name) ? NULL : name_within(entity, holder, name);
        if (member && !PCF_PUSH(&entity->source->arena, out->fill_down, member))
            return false;
    }
    return true;
}

static pcf_status take_members(void *arg, const pcf_cursor *row, pcf_diags *diags)
{
    opening *job = arg;
    const pcf_value *cell = &row->cells[job->holder->index];
    bool is_error = pcf_table_is_error(row->table, cell);
    if (!is_error && (cell->type != PCF_TEXT || cell->bytes[0] != '{'))
        return pcf_json_rows_add_members(&job->reader, row->number, cell, diags);
    if (!job->holder->broken_in)
        job->holder->broken_in = row->number;
    pcf_sink *sink = job->reader.sink;
    const pcf_value error = is_error ? *cell : pcf_text(BAD_JSON);
    pcf_buf_clear(&job->errors);
    for (size_t i = 0; i < sink->table.attributes.count; i++)
        pcf_buf_add(&job->errors, &error, sizeof error);
    if (job->errors.failed || !pcf_table_add_error(&sink->table, error.bytes, error.size))
        return pcf_nomem(diags);
    return pcf_sink_record(sink, row->number, (void *)job->errors.data, sink->table.attributes.count, diags);
}

/* A broken object must spoil the members that only later rows show, so with one the rows are read a second time. */
static pcf_status read_members(opening *job, const pcf_entity *entity, pcf_diags *diags)
{
    const pcf_source_host *host = entity->source->connection.host;
    pcf_sink *sink = job->reader.sink;
    PCF_TRY(pcf_table_walk_all(&entity->table, job->holder->index + 1, host, take_members, job, diags));
    if (!job->holder->broken_in)
        return PCF_OK;
    pcf_spool_free(&sink->table.rows);
    sink->table.rows = (pcf_spool){0};
    sink->table.row_count = 0;
    pcf_fill_down_free(sink);
    return pcf_table_walk_all(&entity->table, job->holder->index + 1, host, take_members, job, diags);
}

/* With `is_optional`, the layer has the attribute `only` even if no object does. */
static pcf_status add_layer(pcf_entity *entity, pcf_attribute *holder, const char *only, bool is_optional,
                            pcf_diags *diags)
{
    pcf_table *table = &entity->table;
    pcf_entity_settings rules;
    pcf_sink sink = {
        .table.file = table->file, .settings = entity->source->settings, .entity = entity->name, .rules = &rules};
    opening job = {{.sink = &sink, .most_members = MOST_MEMBERS, .only = only}, holder};
    bool is_ready = pcf_entity_member_rules(&rules, entity, holder->name) &&
                    (!is_optional || pcf_table_attribute(&sink.table, only, strlen(only)));
    pcf_status status = is_ready ? read_members(&job, entity, diags) : pcf_nomem(diags);
    if (status == PCF_OK &&
        !(pcf_table_share_errors(table, &sink.table) && pcf_table_add_layer(table, holder->name, &sink.table)))
        status = pcf_nomem(diags);
    if (status == PCF_OK && !only)
        holder->members = job.reader.left_members_out ? PCF_MEMBERS_SOME : PCF_MEMBERS_ALL;
    pcf_buf_free(&job.errors);
    pcf_json_rows_free(&job.reader);
    pcf_sink_free(&sink);
    return status;
}

/* `types` has a bit for each type of cell that is worth the pass. */
static pcf_status open_up(pcf_entity *entity, pcf_attribute *holder, unsigned types, pcf_diags *diags)
{
    bool is_closed = holder->members == PCF_MEMBERS_UNREAD && holder->types & types;
    return is_closed ? add_layer(entity, holder, NULL, false, diags) : PCF_OK;
}

static pcf_status refuse_if_repeated(const pcf_entity *entity, const pcf_attribute *member, pcf_diags *diags)
{
    if (!member || !member->repeated_in)
        return PCF_OK;
    pcf_place place = {.file = entity->table.file, .entity = entity->name, .row = member->repeated_in};
    pcf_error(diags, PCF_DIAG_REPEATED_ATTRIBUTE, &place, "an object has the member '%s' twice", member->name);
    pcf_entity_explain_row(entity, NULL, diags);
    pcf_hint(diags, "rename one of the two members (upper and lower case count as the same), or choose one with ->> in "
                    "an expression");
    return PCF_ERR_SOURCE;
}

static void warn_if_broken(const pcf_entity *entity, pcf_attribute *holder, pcf_diags *diags)
{
    if (!holder->broken_in || holder->is_told_broken)
        return;
    holder->is_told_broken = true;
    pcf_place place = {
        .file = entity->table.file, .entity = entity->name, .row = holder->broken_in, .attribute = holder->name};
    pcf_warn(diags, PCF_DIAG_BAD_JSON, &place,
             "the object is incomplete or is not valid JSON, so its members are read as errors");
    pcf_entity_explain_row(entity, NULL, diags);
    pcf_hint(diags, "fix the value, or use 'onBadValue' or 'onBadRow' on the nodes that read these members");
}

/* A member's own name may have dots, so each dot of `path`, which is folded, may or may not end a holder's name.
 * An optional member that no row shows may yet be in an object that is broken. */
static pcf_status follow(const pcf_attribute **out, pcf_entity *entity, char *path, bool is_optional, pcf_diags *diags)
{
    const pcf_table *table = &entity->table;
    pcf_attribute *broken = NULL;
    const char *rest = NULL;
    for (char *dot = strchr(path, '.'); dot && !pcf_table_column(table, path); dot = strchr(dot + 1, '.')) {
        *dot = '\0';
        pcf_attribute *holder = pcf_table_column(table, path);
        *dot = '.';
        if (!holder)
            continue;
        PCF_TRY(refuse_if_repeated(entity, holder, diags));
        PCF_TRY(open_up(entity, holder, 1U << PCF_JSON | 1U << PCF_TEXT, diags));
        if (holder->members == PCF_MEMBERS_SOME && !pcf_table_column(table, path))
            PCF_TRY(add_layer(entity, holder, dot + 1, false, diags));
        warn_if_broken(entity, holder, diags);
        if (holder->broken_in) {
            broken = holder;
            rest = dot + 1;
        }
    }
    if (is_optional && broken && !pcf_table_column(table, path))
        PCF_TRY(add_layer(entity, broken, rest, true, diags));
    *out = pcf_table_column(table, path);
    return refuse_if_repeated(entity, *out, diags);
}

/* A feature has a geometry, or else nothing but what GeoJSON and Esri JSON define. */
static bool has_features(const pcf_table *table)
{
    static const char *const defined[] = {"type", "id", "bbox", "centroid", "properties", "attributes"};
    if (pcf_table_find(table, "geometry"))
        return true;
    for (size_t i = 0; i < table->attributes.count; i++) {
        const pcf_attribute *attribute = table->attributes.at[i];
        bool is_foreign = !attribute->holder && attribute->types != 0;
        for (size_t k = 0; k < PCF_COUNT(defined); k++)
            is_foreign = is_foreign && !pcf_same_name(attribute->name, defined[k]);
        if (is_foreign)
            return false;
    }
    return true;
}

const char *pcf_entity_feature_holder(const pcf_entity *entity)
{
    static const char *const holders[] = {"properties", "attributes"};
    for (size_t i = 0; i < PCF_COUNT(holders); i++) {
        const pcf_attribute *holder = pcf_table_find(&entity->table, holders[i]);
        if (holder && holder->types >> PCF_JSON & 1 && has_features(&entity->table))
            return holder->name;
    }
    return NULL;
}

static bool may_be_missing(const pcf_entity *entity, const char *name)
{
    return pcf_names_include(entity->settings->optional_attributes, name);
}

static pcf_status find_member(const pcf_attribute **out, pcf_entity *entity, char *name, pcf_diags *diags)
{
    pcf_table *table = &entity->table;
    if (entity->outer && !pcf_table_column(table, name))
        PCF_TRY(pcf_each_add_outer(entity, name, diags));
    PCF_TRY(follow(out, entity, name, may_be_missing(entity, name), diags));
    const char *holder = *out ? NULL : pcf_entity_feature_holder(entity);
    if (!holder)
        return PCF_OK;
    char *path = pcf_arena_printf(&table->arena, "%s.%s", holder, name);
    PCF_TRY(path ? follow(out, entity, path, may_be_missing(entity, name), diags) : pcf_nomem(diags));
    bool is_named = !*out || pcf_namemap_put(&table->members_by_name, name, table->attributes.at[(*out)->index]);
    return is_named ? PCF_OK : pcf_nomem(diags);
}

pcf_status pcf_entity_resolve(const pcf_attribute **out, pcf_entity *entity, const char *name, pcf_diags *diags)
{
    *out = pcf_table_find(&entity->table, name);
    if (*out)
        return PCF_OK;
    const char *folded = pcf_name_folded(&entity->table.arena, name);
    char *path = folded ? pcf_arena_strdup(&entity->table.arena, folded) : NULL;
    PCF_TRY(path ? find_member(out, entity, path, diags) : pcf_nomem(diags));
    if (*out)
        entity->table.attributes.at[(*out)->index]->is_read = true;
    return PCF_OK;
}

pcf_status pcf_entity_members(pcf_names *out, bool *is_whole, pcf_entity *entity, const char *attribute,
                              pcf_diags *diags)
{
    *out = (pcf_names){0};
    *is_whole = false;
    pcf_table *table = &entity->table;
    const pcf_attribute *holder = NULL;
    PCF_TRY(pcf_entity_resolve(&holder, entity, attribute, diags));
    if (!holder)
        return PCF_OK;
    PCF_TRY(open_up(entity, table->attributes.at[holder->index], 1U << PCF_JSON, diags));
    *is_whole = holder->members == PCF_MEMBERS_ALL && !holder->broken_in;
    for (size_t i = 0; i < table->attributes.count; i++) {
        const pcf_attribute *member = table->attributes.at[i];
        if (member->holder != holder->name)
            continue;
        *is_whole = *is_whole && !member->repeated_in && pcf_table_column(table, member->folded) == member;
        if (!PCF_PUSH(&table->arena, *out, member->name))
            return pcf_nomem(diags);
    }
    return PCF_OK;
}
