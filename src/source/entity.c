/* An entity's attributes, and which of them make its key. */
#include "source/entity.h"

#include <inttypes.h>

#include "base/text.h"
#include "source/names.h"
#include "source/nested/each.h"
#include "source/nested/members.h"

enum { LISTED_ATTRIBUTES = 12 };

#define IF_RENAMED "if the column was renamed, write its new name"
#define OR_OPTIONAL "or add an attribute that may be missing to the entity's 'optionalAttributes'"

int64_t pcf_entity_row_count(const pcf_entity *entity)
{
    return entity->table.row_count;
}

const char *pcf_entity_name(const pcf_entity *entity)
{
    return entity->name;
}

bool pcf_entity_lists(const pcf_entity *entity, const char *attribute)
{
    return pcf_table_find(&entity->table, attribute) != NULL;
}

bool pcf_entity_implies(const pcf_entity *entity, const char *attribute)
{
    const pcf_attribute *found = pcf_table_find(&entity->table, attribute);
    return found && found->is_implied;
}

bool pcf_entity_has_json(const pcf_entity *entity)
{
    for (size_t i = 0; i < entity->table.attributes.count; i++)
        if (entity->table.attributes.at[i]->types >> PCF_JSON & 1)
            return true;
    return false;
}

bool pcf_entity_is_optional(const pcf_entity *entity)
{
    return entity->settings->optional;
}

const char *pcf_entity_attribute(const pcf_entity *entity, size_t index)
{
    const pcf_table *table = &entity->table;
    if (index >= table->first_unnamed)
        index += table->unnamed_count;
    for (size_t i = 0; i < table->layers.count && table->layers.at[i]->first <= index; i++)
        index += table->layers.at[i]->count;
    return index < table->attributes.count ? table->attributes.at[index]->name : NULL;
}

size_t pcf_entity_key_size(const pcf_entity *entity)
{
    return entity->table.row_count > 0 ? entity->key.count : entity->key_names.count;
}

void pcf_entity_explain_row(const pcf_entity *entity, const char *key, pcf_diags *diags)
{
    if (entity->settings->query)
        pcf_diag_query_row(diags, key);
    pcf_buf origin = {0};
    pcf_each_describe(&origin, entity, pcf_diag_last_row(diags));
    pcf_diag_extend(diags, pcf_buf_text(&origin));
    pcf_buf_free(&origin);
}

pcf_declared_type pcf_entity_declared_type(const pcf_entity *entity, const char *attribute)
{
    const pcf_attribute *found = pcf_table_find(&entity->table, attribute);
    const char *holder = pcf_entity_feature_holder(entity);
    if (found || !holder)
        return found ? found->declared : PCF_UNDECLARED;
    size_t size = strlen(holder);
    bool is_dotted = strncmp(attribute, holder, size) == 0 && attribute[size] == '.';
    const pcf_declared_type *type =
        pcf_namemap_get(&entity->table.member_types, attribute + (is_dotted ? size + 1 : 0));
    return type ? *type : PCF_UNDECLARED;
}

pcf_doubt pcf_entity_doubt(const pcf_entity *entity)
{
    return entity->table.doubt > entity->input_doubt ? entity->table.doubt : entity->input_doubt;
}

void pcf_entity_share_doubt(pcf_entity *entity, const pcf_entity *input)
{
    if (pcf_entity_doubt(input) > entity->input_doubt)
        entity->input_doubt = pcf_entity_doubt(input);
}

bool pcf_entity_add_input(pcf_entity *entity, pcf_entity *input)
{
    pcf_entity_share_doubt(entity, input);
    if (!entity->skipping_input)
        entity->skipping_input = input->table.skipped_data ? input : input->skipping_input;
    return PCF_PUSH(&entity->source->arena, entity->inputs, input);
}

bool pcf_entity_inherit(pcf_entity *entity, pcf_table *table, pcf_entity *input)
{
    const pcf_table *from = &input->table;
    table->untyped = table->untyped || from->untyped;
    table->semicolons = table->semicolons || from->semicolons;
    table->dates_from_1904 = table->dates_from_1904 || from->dates_from_1904;
    pcf_entity_inherit_crs(table, input);
    return pcf_table_share_errors(table, from) && pcf_entity_add_input(entity, input);
}

/* Only the objects that were named rightly have been opened, so a dotted name is mended at its first step. */
static const char *nearest_path(const pcf_entity *entity, const char *name, const char *dot)
{
    pcf_arena *arena = &entity->source->arena;
    const char *head = pcf_arena_copy(arena, name, (size_t)(dot - name));
    if (!head || pcf_table_find(&entity->table, head))
        return NULL;
    if (entity->outer && pcf_same_name(head, "parent")) {
        const char *rest = pcf_entity_nearest(entity->outer, dot + 1);
        return rest ? pcf_arena_printf(arena, "%s.%s", head, rest) : NULL;
    }
    const char *holder = pcf_entity_nearest(entity, head);
    const pcf_attribute *found = holder ? pcf_table_find(&entity->table, holder) : NULL;
    return found && found->types >> PCF_JSON & 1 ? pcf_arena_printf(arena, "%s%s", holder, dot) : NULL;
}

const char *pcf_entity_nearest(const pcf_entity *entity, const char *name)
{
    const char *path = strchr(name, '.') ? nearest_path(entity, name, strchr(name, '.')) : NULL;
    if (path)
        return path;
    pcf_nearest nearest = {.wanted = name};
    const char *features = pcf_entity_feature_holder(entity);
    for (size_t i = 0; i < entity->table.attributes.count; i++) {
        const pcf_attribute *attribute = entity->table.attributes.at[i];
        if (!pcf_text_is(name, strcspn(name, "."), attribute->name) || !strchr(name, '.'))
            pcf_nearest_offer(&nearest, attribute->name);
        if (features && attribute->holder == features)
            pcf_nearest_offer(&nearest, attribute->name + strlen(features) + 1);
    }
    return nearest.best;
}

/* An object that is keyed by id, when it is read as one row, has an attribute for each id. */
static bool looks_keyed(const pcf_entity *entity)
{
    const pcf_table *table = &entity->table;
    for (size_t i = 0; i < table->attributes.count; i++)
        if (!table->attributes.at[i]->holder && table->attributes.at[i]->types != 1U << PCF_JSON)
            return false;
    return table->by_name.count > 1 && table->row_count <= (int64_t)table->by_name.count && !entity->outer &&
           !entity->settings->keyed && !entity->settings->query && !pcf_entity_feature_holder(entity);
}

static void hint_attributes(const pcf_entity *entity, const char *advice, pcf_diags *diags)
{
    const pcf_table *table = &entity->table;
    if (looks_keyed(entity))
        advice = "if each of these attributes is really a row, set 'keyed: true' on the entity";
    pcf_buf list = {0};
    for (size_t i = 0; i < table->attributes.count && i <= LISTED_ATTRIBUTES; i++)
        pcf_buf_printf(&list, "%s%.60s", i ? ", " : "", i < LISTED_ATTRIBUTES ? table->attributes.at[i]->name : "...");
    if (table->header_row > 0)
        pcf_buf_printf(&list, " (row %" PRId64 " was used as the 'header')", table->header_row);
    pcf_hint(diags, "the entity has %s; %s", list.size > 0 ? pcf_buf_text(&list) : "no attributes", advice);
    pcf_buf_free(&list);
}

pcf_status pcf_entity_lacks(const pcf_entity *entity, const char *name, bool in_sql, const pcf_place *place,
                            pcf_diags *diags)
{
    pcf_error(diags, PCF_DIAG_UNKNOWN_ATTRIBUTE, place, "the entity '%s' in %s has no attribute '%s'", entity->name,
              entity->table.file, name);
    pcf_hint_name(diags, pcf_entity_nearest(entity, name));
    hint_attributes(entity,
                    in_sql ? IF_RENAMED " (or put fixed text in single quotes, " OR_OPTIONAL ")"
                           : IF_RENAMED " (or write fixed text as {value: ...}, " OR_OPTIONAL ")",
                    diags);
    return PCF_ERR_SOURCE;
}

pcf_status pcf_entity_lacks_list(const pcf_entity *entity, const char *name, const pcf_place *place, pcf_diags *diags)
{
    pcf_error(diags, PCF_DIAG_UNKNOWN_ATTRIBUTE, place, "the entity '%s' in %s has no attribute '%s' for 'each'",
              entity->name, entity->table.file, name);
    pcf_hint_name(diags, pcf_entity_nearest(entity, name));
    hint_attributes(entity, "if the attribute may be missing, set 'optional: true' on the entity that has 'each'",
                    diags);
    return PCF_ERR_SOURCE;
}

/* The loader's default key does not see members. */
/* The loader's default key takes a member only if the source declares it as a field. */
static bool sees_member(const pcf_entity *entity, const char *name)
{
    return entity->settings->has_primary_key || pcf_namemap_get(&entity->table.member_types, name);
}

static const pcf_attribute *key_part(const pcf_entity *entity, size_t index)
{
    const char *name = entity->key_names.at[index];
    const pcf_attribute *part = pcf_table_find(&entity->table, name);
    return part || !sees_member(entity, name) ? part : pcf_name_find(&entity->table.members_by_name, name);
}

static const char *missing_key_part(const pcf_entity *entity)
{
    for (size_t i = 0; i < entity->key_names.count; i++)
        if (!key_part(entity, i))
            return entity->key_names.at[i];
    return NULL;
}

/* A key that is given for a name that the source lacks was likely meant for this entity. */
static void hint_stray_key(const pcf_entity *entity, pcf_diags *diags)
{
    const pcf_source *source = entity->source;
    for (size_t i = 0; !entity->settings->name && i < source->settings->entities.count; i++) {
        const pcf_entity_settings *other = &source->settings->entities.at[i];
        if (other->has_primary_key && !other->query && !other->select && !other->from && !other->optional &&
            !pcf_name_find(&source->tables_by_name, other->name))
            pcf_hint(diags, "use the same name in 'irEntity' and in the loader's 'entities', which sets a key for '%s'",
                     other->name);
    }
}

pcf_status pcf_entity_needs_key(const pcf_entity *entity, pcf_diags *diags)
{
    const pcf_place *place = entity->settings->name ? &entity->settings->place : &entity->source->settings->place;
    const char *missing = missing_key_part(entity);
    if (missing) {
        pcf_error(diags, PCF_DIAG_UNKNOWN_ATTRIBUTE, place, "the entity '%s' in %s has no attribute '%s' for its key",
                  entity->name, entity->table.file, missing);
        pcf_hint_name(diags, pcf_entity_nearest(entity, missing));
    } else {
        pcf_error(diags, PCF_DIAG_NO_PRIMARY_KEY, place, "the entity '%s' has no primary key", entity->name);
    }
    hint_stray_key(entity, diags);
    hint_attributes(
        entity,
        "put the attribute that identifies a row in the entity's 'primaryKey' or the loader's 'defaultPrimaryKey'",
        diags);
    return missing ? PCF_ERR_SOURCE : PCF_ERR_CONFIG;
}

pcf_status pcf_entity_find_key(pcf_entity *entity, pcf_diags *diags)
{
    if (entity->table.row_count == 0)
        return PCF_OK;
    const pcf_attribute *member = NULL;
    for (size_t i = 0; i < entity->key_names.count; i++)
        if (sees_member(entity, entity->key_names.at[i]))
            PCF_TRY(pcf_entity_resolve(&member, entity, entity->key_names.at[i], diags));
    if (missing_key_part(entity))
        return entity->settings->has_primary_key ? pcf_entity_needs_key(entity, diags) : PCF_OK;
    pcf_arena *arena = &entity->source->arena;
    for (size_t i = 0; i < entity->key_names.count; i++) {
        const pcf_attribute *part = key_part(entity, i);
        if (!part || !PCF_PUSH(arena, entity->key, part->index))
            return pcf_nomem(diags);
        entity->table.attributes.at[part->index]->is_read = true;
        entity->key_label = i == 0 ? part->name : pcf_arena_printf(arena, "%s, %s", entity->key_label, part->name);
        if (!entity->key_label)
            return pcf_nomem(diags);
    }
    return PCF_OK;
}
