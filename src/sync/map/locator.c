/* Reading ids and JSON locators. */
#include "sync/map/locator.h"

#include "base/number.h"
#include "base/text.h"
#include "imodel/content/elements.h"
#include "sync/map/json_items.h"

/* A locator, taken apart. */
typedef struct wanted {
    pcf_search search;
    bool is_empty;
    int64_t id;
    PCF_LIST(pcf_value) values;
} wanted;

bool pcf_locator_read_id(int64_t *out, const pcf_value *value)
{
    pcf_value text = *value;
    if (value->type == PCF_INT)
        *out = value->integer;
    if (value->type != PCF_TEXT)
        return value->type == PCF_INT;
    pcf_text_trim(&text.bytes, &text.size);
    return pcf_parse_id(out, text.bytes, text.size);
}

pcf_status pcf_locate_id(pcf_found *out, const pcf_locators *locators, pcf_encoder *encoder, int64_t id)
{
    pcf_context *ctx = encoder->ctx;
    int64_t class_id = 0;
    PCF_TRY(pcf_element_class_id(&class_id, ctx->imodel, id, ctx->diags));
    *out = (pcf_found){.id = id, .cls = pcf_imodel_class(ctx->imodel, class_id)};
    if (pcf_idset_has(&locators->leaving, id))
        return pcf_encode_refuse(encoder, "refers to an element whose row is no longer in the source");
    if (!out->cls)
        return pcf_encode_refuse(
            encoder, class_id ? "refers to an element of a class that this version of pcf does not understand"
                              : "matches no element");
    return PCF_OK;
}

/* The class that a locator's ECClassId names, by id or by name; NULL if it names none. */
static const pcf_ec_class *class_of(const pcf_context *ctx, const pcf_json_items *items)
{
    for (size_t i = 0; i < items->list.count; i++) {
        const pcf_value *value = &items->list.at[i].value;
        int64_t id = 0;
        if (!pcf_same_name(items->list.at[i].name, "ECClassId"))
            continue;
        if (pcf_locator_read_id(&id, value))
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
    const pcf_ec_property *property = name ? pcf_ec_find_property(locator->search.cls, name) : NULL;
    if (!property || (names_id && property->kind != PCF_EC_NAVIGATION))
        return pcf_encode_refuse(encoder, "contains '%s', which is not a property of %s:%s", item->name,
                                 PCF_EC_NAME(locator->search.cls));
    size_t first = locator->search.paths.count;
    if (!pcf_search_add(&locator->search, arena, property))
        return pcf_nomem(encoder->ctx->diags);
    while (locator->values.count < locator->search.paths.count)
        if (!PCF_PUSH(arena, locator->values, pcf_null()))
            return pcf_nomem(encoder->ctx->diags);
    if (property->kind != PCF_EC_NAVIGATION)
        return pcf_encode(&locator->values.at[first], encoder, property, &item->value);
    int64_t id = 0;
    if (item->value.type != PCF_NULL && !pcf_locator_read_id(&id, &item->value))
        return pcf_encode_refuse(encoder, "has a value for %s that is not an element id", name);
    locator->values.at[first] = pcf_id(id);
    return PCF_OK;
}

static pcf_status read_locator(wanted *locator, pcf_encoder *encoder, const pcf_value *value)
{
    pcf_json_items items;
    PCF_TRY(pcf_json_items_of(&items, encoder->ctx, value));
    if (items.opener != '{')
        return pcf_encode_refuse(encoder,
                                 "is not an element id, and not a locator (a JSON object that finds an element)");
    for (size_t i = 0; i < items.list.count; i++)
        locator->is_empty |= pcf_value_is_blank(items.list.at[i].value);
    if (locator->is_empty)
        return PCF_OK;
    const pcf_ec_class *cls = locator->search.cls = class_of(encoder->ctx, &items);
    if (!cls || cls->reduced || !pcf_ec_is_named(cls, "BisCore:Element") || pcf_ec_is_mixin(cls))
        return pcf_encode_refuse(encoder, "needs an ECClassId with the name of an element class that is in the iModel");
    for (size_t i = 0; i < items.list.count; i++) {
        const pcf_json_item *item = &items.list.at[i];
        if (pcf_same_name(item->name, "ECInstanceId")) {
            if (!pcf_locator_read_id(&locator->id, &item->value) || locator->id == 0)
                return pcf_encode_refuse(encoder, "has an ECInstanceId that is not an element id");
        } else if (!pcf_same_name(item->name, "ECClassId")) {
            PCF_TRY(read_condition(locator, encoder, item));
        }
    }
    return PCF_OK;
}

pcf_status pcf_locate(pcf_found *out, pcf_locators *locators, pcf_encoder *encoder, const pcf_value *value)
{
    wanted locator = {0};
    int64_t id = 0;
    if (pcf_locator_read_id(&id, value))
        return pcf_locate_id(out, locators, encoder, id);
    PCF_TRY(read_locator(&locator, encoder, value));
    *out = (pcf_found){0};
    if (locator.is_empty)
        return PCF_OK;
    pcf_matches matches;
    PCF_TRY(pcf_search_run(&matches, locators, encoder->ctx, &locator.search, &(pcf_sought){locator.values.at}));
    if (matches.second && !locator.id)
        return pcf_encode_refuse(encoder, "matches more than one element");
    id = matches.first;
    if (locator.id)
        id = matches.second || id == locator.id ? locator.id : 0;
    PCF_TRY(pcf_locate_id(out, locators, encoder, id));
    return pcf_ec_is(out->cls, locator.search.cls) ? PCF_OK : pcf_encode_refuse(encoder, "matches no element");
}
