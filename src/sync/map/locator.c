/* Most properties have no index, so all elements of a class are read once for each set of properties that locators use,
 * and kept by the digest of their values. */
#include "sync/map/locator.h"

#include "base/number.h"
#include "base/text.h"
#include "imodel/content/elements.h"
#include "sync/map/json_items.h"

enum { SEVERAL = -1 };

typedef struct pcf_locator_index {
    pcf_locators *locators;
    pcf_diags *diags;
    const pcf_ec_class *cls;
    pcf_path_list paths;
    pcf_writer *writer;
    pcf_value *values;
    pcf_idmap ids;
} pcf_locator_index;

/* A locator, taken apart. */
typedef struct wanted {
    const pcf_ec_class *cls;
    bool is_empty;
    int64_t id;
    pcf_path_list paths;
    PCF_LIST(pcf_value) values;
} wanted;

static bool read_id(int64_t *out, const pcf_value *value)
{
    pcf_value text = *value;
    if (value->type == PCF_INT)
        *out = value->integer;
    if (value->type != PCF_TEXT)
        return value->type == PCF_INT;
    pcf_text_trim(&text.bytes, &text.size);
    return pcf_parse_id(out, text.bytes, text.size);
}

static pcf_status by_id(pcf_found *out, const pcf_locators *locators, pcf_encoder *encoder, int64_t id)
{
    pcf_context *ctx = encoder->ctx;
    int64_t class_id = 0;
    PCF_TRY(pcf_element_class_id(&class_id, ctx->imodel, id, ctx->diags));
    *out = (pcf_found){.id = id, .cls = pcf_imodel_class(ctx->imodel, class_id)};
    if (pcf_idset_has(&locators->leaving, id))
        return pcf_encode_refuse(encoder, "names an element whose row has gone from the source");
    if (!out->cls)
        return pcf_encode_refuse(encoder, class_id ? "names an element of a class that this release does not understand"
                                                   : "matches no element");
    return PCF_OK;
}

/* Codes and labels compare without case, as their columns do. */
static bool digest_of(int64_t *out, pcf_locator_index *index, pcf_arena *arena)
{
    for (size_t i = 0; i < index->paths.count; i++) {
        pcf_value *value = &index->values[i];
        const char *path = index->paths.at[i];
        if (value->type != PCF_TEXT || !(pcf_same_name(path, "CodeValue") || pcf_same_name(path, "UserLabel")))
            continue;
        char *lower = pcf_arena_copy(arena, value->bytes, value->size);
        if (!lower)
            return false;
        for (size_t j = 0; j < value->size; j++)
            lower[j] = pcf_lower(lower[j]);
        value->bytes = lower;
    }
    *out = (int64_t)pcf_writer_digest(index->writer, index->values, 0);
    return true;
}

static pcf_status index_element(void *arg, sqlite3_stmt *row)
{
    pcf_locator_index *index = arg;
    pcf_locators *locators = index->locators;
    int64_t id = sqlite3_column_int64(row, 0);
    int64_t digest = 0;
    if (pcf_idset_has(&locators->leaving, id))
        return PCF_OK;
    for (size_t i = 0; i < index->paths.count; i++)
        index->values[i] = pcf_db_column(row, (int)i + 1);
    pcf_arena_reset(&locators->scratch);
    bool kept = digest_of(&digest, index, &locators->scratch) &&
                pcf_idmap_put(&index->ids, digest, pcf_idmap_get(&index->ids, digest) ? SEVERAL : id);
    return kept ? PCF_OK : pcf_nomem(index->diags);
}

static pcf_status new_index(pcf_locator_index **out, pcf_locators *locators, pcf_context *ctx, const wanted *locator)
{
    pcf_arena *arena = &locators->arena;
    size_t count = locator->paths.count;
    pcf_locator_index *index = *out = PCF_NEW(arena, pcf_locator_index);
    if (!index || !PCF_PUSH(arena, locators->indexes, index))
        return pcf_nomem(ctx->diags);
    *index = (pcf_locator_index){.locators = locators,
                                 .diags = ctx->diags,
                                 .cls = locator->cls,
                                 .values = PCF_NEW_ARRAY(arena, pcf_value, count)};
    for (size_t i = 0; i < count; i++) {
        const char *path = pcf_arena_strdup(arena, locator->paths.at[i]);
        if (!index->values || !path || !PCF_PUSH(arena, index->paths, path))
            return pcf_nomem(ctx->diags);
    }
    PCF_TRY(pcf_writer_new(&index->writer, ctx->imodel, index->cls, index->paths.at, count, count, ctx->diags));
    return pcf_elements_each(ctx->imodel, index->writer, index_element, index, ctx->diags);
}

static pcf_status find_index(pcf_locator_index **out, pcf_locators *locators, pcf_context *ctx, const wanted *locator)
{
    for (size_t i = 0; i < locators->indexes.count; i++) {
        *out = locators->indexes.at[i];
        bool same = (*out)->cls == locator->cls && (*out)->paths.count == locator->paths.count;
        for (size_t j = 0; same && j < locator->paths.count; j++)
            same = pcf_same_name((*out)->paths.at[j], locator->paths.at[j]);
        if (same)
            return PCF_OK;
    }
    return new_index(out, locators, ctx, locator);
}

/* The class that a locator's ECClassId names, by id or by name; NULL if it names none. */
static const pcf_ec_class *class_of(const pcf_context *ctx, const pcf_json_items *items)
{
    for (size_t i = 0; i < items->list.count; i++) {
        const pcf_value *value = &items->list.at[i].value;
        int64_t id = 0;
        if (!pcf_same_name(items->list.at[i].name, "ECClassId"))
            continue;
        if (read_id(&id, value))
            return pcf_imodel_class(ctx->imodel, id);
        return value->type == PCF_TEXT ? pcf_imodel_class_named(ctx->imodel, value->bytes) : NULL;
    }
    return NULL;
}

/* A navigation property, spelled `Parent` or `Parent.Id`, takes an id. */
static pcf_status read_condition(wanted *locator, pcf_encoder *encoder, const pcf_json_item *item)
{
    pcf_arena *arena = &encoder->ctx->row_memory;
    size_t size = strlen(item->name);
    bool names_id = size > 3 && pcf_same_name(item->name + size - 3, ".Id");
    const char *name = pcf_arena_copy(arena, item->name, names_id ? size - 3 : size);
    const pcf_ec_property *property = name ? pcf_ec_find_property(locator->cls, name) : NULL;
    if (!property || (names_id && property->kind != PCF_EC_NAVIGATION))
        return pcf_encode_refuse(encoder, "names '%s', which is no property of %s:%s", item->name,
                                 PCF_EC_NAME(locator->cls));
    size_t first = locator->paths.count;
    if (!pcf_encode_list_columns(&locator->paths, arena, property))
        return pcf_nomem(encoder->ctx->diags);
    locator->paths.count -= property->kind == PCF_EC_NAVIGATION; /* Its relationship class is of no interest. */
    while (locator->values.count < locator->paths.count)
        if (!PCF_PUSH(arena, locator->values, pcf_null()))
            return pcf_nomem(encoder->ctx->diags);
    if (property->kind != PCF_EC_NAVIGATION)
        return pcf_encode(&locator->values.at[first], encoder, property, &item->value);
    int64_t id = 0;
    if (item->value.type != PCF_NULL && !read_id(&id, &item->value))
        return pcf_encode_refuse(encoder, "gives %s a value that is no id", name);
    locator->values.at[first] = pcf_id(id);
    return PCF_OK;
}

static bool has_blank_value(const pcf_json_items *items)
{
    for (size_t i = 0; i < items->list.count; i++) {
        pcf_value value = items->list.at[i].value;
        if (value.type == PCF_TEXT)
            pcf_text_trim(&value.bytes, &value.size);
        if (value.type == PCF_NULL || (value.type == PCF_TEXT && value.size == 0))
            return true;
    }
    return false;
}

static pcf_status read_locator(wanted *locator, pcf_encoder *encoder, const pcf_value *value)
{
    pcf_json_items items;
    PCF_TRY(pcf_json_items_of(&items, encoder->ctx, value));
    if (items.opener != '{')
        return pcf_encode_refuse(encoder, "is neither an element id nor a JSON object that locates one");
    locator->is_empty = has_blank_value(&items);
    if (locator->is_empty)
        return PCF_OK;
    const pcf_ec_class *cls = locator->cls = class_of(encoder->ctx, &items);
    if (!cls || cls->reduced || !pcf_ec_is_named(cls, "BisCore:Element") || pcf_ec_is_mixin(cls))
        return pcf_encode_refuse(encoder, "needs an ECClassId that names an element class of the iModel");
    for (size_t i = 0; i < items.list.count; i++) {
        const pcf_json_item *item = &items.list.at[i];
        if (pcf_same_name(item->name, "ECInstanceId")) {
            if (!read_id(&locator->id, &item->value) || locator->id == 0)
                return pcf_encode_refuse(encoder, "has an ECInstanceId that is no id");
        } else if (!pcf_same_name(item->name, "ECClassId")) {
            PCF_TRY(read_condition(locator, encoder, item));
        }
    }
    return PCF_OK;
}

static pcf_status match(int64_t *out, pcf_locators *locators, pcf_context *ctx, const wanted *locator)
{
    pcf_locator_index *index = NULL;
    int64_t digest = 0;
    PCF_TRY(find_index(&index, locators, ctx, locator));
    for (size_t i = 0; i < locator->values.count; i++)
        index->values[i] = locator->values.at[i];
    if (!digest_of(&digest, index, &ctx->row_memory))
        return pcf_nomem(ctx->diags);
    *out = pcf_idmap_get(&index->ids, digest);
    return PCF_OK;
}

pcf_status pcf_locate(pcf_found *out, pcf_locators *locators, pcf_encoder *encoder, const pcf_value *value)
{
    wanted locator = {0};
    int64_t id = 0;
    if (read_id(&id, value))
        return by_id(out, locators, encoder, id);
    PCF_TRY(read_locator(&locator, encoder, value));
    *out = (pcf_found){0};
    if (locator.is_empty)
        return PCF_OK;
    PCF_TRY(match(&id, locators, encoder->ctx, &locator));
    if (locator.id && id)
        id = id == SEVERAL || id == locator.id ? locator.id : 0;
    if (id == SEVERAL)
        return pcf_encode_refuse(encoder, "matches more than one element");
    PCF_TRY(by_id(out, locators, encoder, id));
    return pcf_ec_is(out->cls, locator.cls) ? PCF_OK : pcf_encode_refuse(encoder, "matches no element");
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
        pcf_writer_free(locators->indexes.at[i]->writer);
        pcf_idmap_free(&locators->indexes.at[i]->ids);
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
