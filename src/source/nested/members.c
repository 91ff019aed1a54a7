/* One pass over an attribute's objects makes a layer of the table, with a hidden attribute for each of their members.
 */
#include "source/nested/members.h"

#include "base/text.h"
#include "source/formats/json/rows.h"
#include "source/names.h"
#include "source/nested/each.h"
#include "source/sink.h"

/** Objects with more names than this between them are maps. Each further name that is asked for takes its own pass. */
enum { MOST_MEMBERS = 1024 };

typedef struct opening {
    pcf_json_rows reader;
    pcf_attribute *holder;
    const uint8_t *dropped;
} opening;

static pcf_status take_members(void *arg, const pcf_cursor *row, pcf_diags *diags)
{
    opening *job = arg;
    const pcf_value *cell = &row->cells[job->holder->index];
    if (cell->type == PCF_TEXT && cell->bytes[0] == '{' && !job->holder->broken_in &&
        !(job->dropped && pcf_row_is_among(job->dropped, row->ordinal)))
        job->holder->broken_in = row->number;
    return pcf_json_rows_add_members(&job->reader, row->number, cell, diags);
}

static pcf_status add_layer(pcf_entity *entity, pcf_attribute *holder, const char *only, pcf_diags *diags)
{
    pcf_table *table = &entity->table;
    pcf_sink sink = {.table.file = table->file, .settings = entity->source->settings, .entity = entity->name};
    opening job = {{.sink = &sink, .most_members = MOST_MEMBERS, .only = only}, holder, table->dropped};
    pcf_status status =
        pcf_table_walk_all(table, holder->index + 1, entity->source->connection.host, take_members, &job, diags);
    if (status == PCF_OK && !pcf_table_add_layer(table, holder->name, &sink.table))
        status = pcf_nomem(diags);
    if (status == PCF_OK && !only)
        holder->members = job.reader.left_members_out ? PCF_MEMBERS_SOME : PCF_MEMBERS_ALL;
    pcf_json_rows_free(&job.reader);
    pcf_sink_free(&sink);
    return status;
}

static pcf_status open_up(pcf_entity *entity, pcf_attribute *holder, pcf_diags *diags)
{
    bool is_closed = holder->members == PCF_MEMBERS_UNREAD && holder->types >> PCF_JSON & 1;
    return is_closed ? add_layer(entity, holder, NULL, diags) : PCF_OK;
}

static pcf_status refuse_if_repeated(const pcf_entity *entity, const pcf_attribute *member, pcf_diags *diags)
{
    if (!member || !member->repeated_in)
        return PCF_OK;
    pcf_place place = {.file = entity->table.file, .entity = entity->name, .row = member->repeated_in};
    pcf_error(diags, PCF_DIAG_REPEATED_ATTRIBUTE, &place, "an object has the member '%s' twice", member->name);
    pcf_entity_explain_row(entity, NULL, diags);
    pcf_hint(diags, "names are compared without letter case; rename one, or pick it with ->> in an expression");
    return PCF_ERR_SOURCE;
}

static pcf_status refuse_broken(const pcf_entity *entity, const pcf_attribute *holder, pcf_diags *diags)
{
    pcf_place place = {
        .file = entity->table.file, .entity = entity->name, .row = holder->broken_in, .attribute = holder->name};
    pcf_error(diags, PCF_DIAG_BAD_JSON, &place, "the value starts as an object, but is cut short or is not JSON");
    pcf_entity_explain_row(entity, NULL, diags);
    pcf_hint(diags, "mend the value; or take its members with ->>, which falls under 'onBadValue' and 'onBadRow'");
    return PCF_ERR_SOURCE;
}

/* A member's own name may have dots, so each dot of `path`, which is folded, may or may not end a holder's name. */
static pcf_status follow(const pcf_attribute **out, pcf_entity *entity, char *path, pcf_diags *diags)
{
    const pcf_table *table = &entity->table;
    for (char *dot = strchr(path, '.'); dot && !pcf_table_column(table, path); dot = strchr(dot + 1, '.')) {
        *dot = '\0';
        pcf_attribute *holder = pcf_table_column(table, path);
        *dot = '.';
        if (!holder)
            continue;
        PCF_TRY(refuse_if_repeated(entity, holder, diags));
        PCF_TRY(open_up(entity, holder, diags));
        if (holder->broken_in)
            return refuse_broken(entity, holder, diags);
        if (holder->members == PCF_MEMBERS_SOME && !pcf_table_column(table, path))
            PCF_TRY(add_layer(entity, holder, dot + 1, diags));
    }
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

static pcf_status find_member(const pcf_attribute **out, pcf_entity *entity, char *name, pcf_diags *diags)
{
    pcf_table *table = &entity->table;
    if (entity->outer && !pcf_table_column(table, name))
        PCF_TRY(pcf_each_add_outer(entity, name, diags));
    PCF_TRY(follow(out, entity, name, diags));
    const char *holder = *out ? NULL : pcf_entity_feature_holder(entity);
    if (!holder)
        return PCF_OK;
    char *path = pcf_arena_printf(&table->arena, "%s.%s", holder, name);
    PCF_TRY(path ? follow(out, entity, path, diags) : pcf_nomem(diags));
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
    PCF_TRY(open_up(entity, table->attributes.at[holder->index], diags));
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
