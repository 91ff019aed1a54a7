/* Points and structs, which spread over columns, and arrays, which are JSON in one column. Recursion follows the
 * nesting of struct classes, which a schema cannot make endless. */
#include "sync/map/encode.h"

#include "base/bytes.h"
#include "base/text.h"
#include "sync/map/json_items.h"

static const char *const axes[] = {"X", "Y", "Z"};

/* How many coordinates a value of the property has; 0 unless it is a point. */
static size_t dimensions(const pcf_ec_property *property)
{
    if (property->struct_class)
        return 0;
    return property->type == PCF_EC_POINT3D ? 3 : property->type == PCF_EC_POINT2D ? 2 : 0;
}

static bool push_path(pcf_path_list *out, pcf_arena *arena, const char *prefix, const char *name)
{
    const char *path = pcf_arena_printf(arena, "%s.%s", prefix, name);
    return path && PCF_PUSH(arena, *out, path);
}

static bool list_columns(pcf_path_list *out, pcf_arena *arena, const pcf_ec_property *property, const char *path)
{
    if (property->kind == PCF_EC_NAVIGATION)
        return push_path(out, arena, path, "Id") && push_path(out, arena, path, "RelECClassId");
    if (property->kind == PCF_EC_STRUCT) {
        pcf_ec_properties members = {0};
        bool listed = pcf_ec_all_properties(&members, arena, property->struct_class);
        for (size_t i = 0; listed && i < members.count; i++) {
            const char *nested = pcf_arena_printf(arena, "%s.%s", path, members.at[i]->name);
            listed = nested && list_columns(out, arena, members.at[i], nested);
        }
        return listed;
    }
    if (property->kind != PCF_EC_PRIMITIVE || dimensions(property) == 0)
        return PCF_PUSH(arena, *out, path);
    for (size_t i = 0; i < PCF_COUNT(axes) && i < dimensions(property); i++)
        if (!push_path(out, arena, path, axes[i]))
            return false;
    return true;
}

bool pcf_encode_list_columns(pcf_path_list *out, pcf_arena *arena, const pcf_ec_property *property)
{
    return list_columns(out, arena, property, property->name);
}

static const pcf_value *member_named(const pcf_json_items *items, const char *name)
{
    static const pcf_value none = {.type = PCF_NULL};
    for (size_t i = 0; i < items->list.count; i++)
        if (pcf_same_name(items->list.at[i].name, name))
            return &items->list.at[i].value;
    return &none;
}

static pcf_status to_point(pcf_value *out, pcf_encoder *encoder, const pcf_ec_property *property, const pcf_value *in)
{
    pcf_json_items items;
    size_t count = dimensions(property);
    PCF_TRY(pcf_json_items_of(&items, encoder->ctx, in));
    bool whole = items.list.count == count;
    for (size_t i = 0; i < PCF_COUNT(axes) && i < count; i++) {
        out[i] = pcf_null();
        if (whole)
            PCF_TRY(pcf_encode_scalar(&out[i], encoder, property,
                                      items.opener == '[' ? &items.list.at[i].value : member_named(&items, axes[i])));
        whole = out[i].type != PCF_NULL;
    }
    if (whole || in->type == PCF_NULL)
        return PCF_OK;
    return pcf_encode_refuse(encoder, "is not a point such as %s", count == 2 ? "[1, 2]" : "[1, 2, 3]");
}

/* The members of a struct class, and the items of an object that gives values to none but them. */
static pcf_status open_struct(pcf_ec_properties *members, pcf_json_items *items, pcf_encoder *encoder,
                              const pcf_ec_class *cls, const pcf_value *in)
{
    PCF_TRY(pcf_json_items_of(items, encoder->ctx, in));
    if (!pcf_ec_all_properties(members, &encoder->ctx->row_memory, cls))
        return pcf_nomem(encoder->ctx->diags);
    if (in->type != PCF_NULL && items->opener != '{')
        return pcf_encode_refuse(encoder, "is not a JSON object, which the struct %s:%s needs", PCF_EC_NAME(cls));
    for (size_t i = 0; i < items->list.count; i++) {
        const pcf_json_item *item = &items->list.at[i];
        if (!pcf_ec_find_property(cls, item->name))
            return pcf_encode_refuse(encoder, "has a member '%s', which the struct %s:%s does not have", item->name,
                                     PCF_EC_NAME(cls));
        if (member_named(items, item->name) != &item->value)
            return pcf_encode_refuse(encoder, "has the member '%s' twice", item->name);
    }
    return PCF_OK;
}

static void add_base64(pcf_buf *json, const pcf_value *blob)
{
    pcf_buf_putc(json, '"');
    pcf_base64_print(json, blob->bytes, blob->size);
    pcf_buf_putc(json, '"');
}

static void add_stored(pcf_buf *json, const pcf_value *value)
{
    size_t start = json->size;
    if (value->type == PCF_NULL)
        pcf_buf_puts(json, "null");
    else if (value->type == PCF_TEXT)
        pcf_buf_json_text(json, value->bytes, value->size);
    else if (value->type == PCF_BLOB)
        add_base64(json, value);
    else
        pcf_value_print(json, value);
    if (value->type == PCF_REAL && !json->failed && !strpbrk(pcf_buf_text(json) + start, ".e"))
        pcf_buf_puts(json, ".0");
}

static pcf_status add_array(pcf_buf *json, pcf_encoder *encoder, const pcf_ec_property *property, const pcf_value *in);
static pcf_status add_item(pcf_buf *json, pcf_encoder *encoder, const pcf_ec_property *property, const pcf_value *in);

static pcf_status add_struct(pcf_buf *json, pcf_encoder *encoder, const pcf_ec_class *cls, const pcf_value *in)
{
    pcf_ec_properties members = {0};
    pcf_json_items items;
    PCF_TRY(open_struct(&members, &items, encoder, cls, in));
    const char *separator = "";
    pcf_buf_putc(json, '{');
    for (size_t i = 0; i < members.count; i++) {
        const pcf_ec_property *member = members.at[i];
        const pcf_value *value = member_named(&items, member->name);
        if (value->type == PCF_NULL)
            continue;
        pcf_buf_printf(json, "%s\"%s\":", separator, member->name);
        PCF_TRY(pcf_ec_is_array(member) ? add_array(json, encoder, member, value)
                                        : add_item(json, encoder, member, value));
        separator = ",";
    }
    pcf_buf_putc(json, '}');
    return PCF_OK;
}

/* One struct, point or primitive, as JSON. */
static pcf_status add_item(pcf_buf *json, pcf_encoder *encoder, const pcf_ec_property *property, const pcf_value *in)
{
    pcf_value stored[PCF_COUNT(axes)] = {0};
    if (in->type != PCF_NULL && property->struct_class)
        return add_struct(json, encoder, property->struct_class, in);
    if (in->type == PCF_NULL || dimensions(property) == 0) {
        PCF_TRY(pcf_encode_scalar(stored, encoder, property, in));
        add_stored(json, stored);
        return PCF_OK;
    }
    PCF_TRY(to_point(stored, encoder, property, in));
    for (size_t i = 0; i < PCF_COUNT(axes) && i < dimensions(property); i++) {
        pcf_buf_printf(json, "%c\"%c\":", i ? ',' : '{', pcf_lower(axes[i][0]));
        add_stored(json, &stored[i]);
    }
    pcf_buf_putc(json, '}');
    return PCF_OK;
}

/* A value that is no JSON array, and does not look like one, is an array of one item. */
static pcf_status add_array(pcf_buf *json, pcf_encoder *encoder, const pcf_ec_property *property, const pcf_value *in)
{
    pcf_json_items items;
    PCF_TRY(pcf_json_items_of(&items, encoder->ctx, in));
    bool is_list = items.opener == '[';
    if (!is_list && pcf_has_bytes(in) && in->size > 0 && in->bytes[0] == '[')
        return pcf_encode_refuse(encoder, "is not a valid JSON array");
    size_t count = is_list ? items.list.count : 1;
    if (count > (size_t)property->max_occurs || (count > 0 && count < (size_t)property->min_occurs))
        return pcf_encode_refuse(encoder, "has %zu items, which is too %s for the array", count,
                                 count < (size_t)property->min_occurs ? "few" : "many");
    pcf_buf_putc(json, '[');
    for (size_t i = 0; i < count; i++) {
        if (i)
            pcf_buf_putc(json, ',');
        PCF_TRY(add_item(json, encoder, property, is_list ? &items.list.at[i].value : in));
    }
    pcf_buf_putc(json, ']');
    return PCF_OK;
}

/* An empty array is stored as NULL, as the engine stores it. */
static pcf_status to_array(pcf_value *out, pcf_encoder *encoder, const pcf_ec_property *property, const pcf_value *in)
{
    pcf_buf json = {0};
    *out = pcf_null();
    pcf_status status = in->type == PCF_NULL ? PCF_OK : add_array(&json, encoder, property, in);
    if (status == PCF_OK && (json.failed || json.size > strlen("[]"))) {
        *out = pcf_bytes(PCF_TEXT, pcf_arena_copy(&encoder->ctx->row_memory, json.data, json.size), json.size);
        status = json.failed || !out->bytes ? pcf_nomem(encoder->ctx->diags) : PCF_OK;
    }
    pcf_buf_free(&json);
    return status;
}

/* Fill the property's columns from `*out` on, and move `*out` past them. */
static pcf_status spread(pcf_value **out, pcf_encoder *encoder, const pcf_ec_property *property, const pcf_value *in)
{
    if (property->kind == PCF_EC_STRUCT) {
        pcf_ec_properties members = {0};
        pcf_json_items items;
        PCF_TRY(open_struct(&members, &items, encoder, property->struct_class, in));
        for (size_t i = 0; i < members.count; i++)
            PCF_TRY(spread(out, encoder, members.at[i], member_named(&items, members.at[i]->name)));
        return PCF_OK;
    }
    pcf_value *first = (*out)++;
    if (pcf_ec_is_array(property))
        return to_array(first, encoder, property, in);
    if (dimensions(property) == 0)
        return pcf_encode_scalar(first, encoder, property, in);
    *out = first + dimensions(property);
    return to_point(first, encoder, property, in);
}

pcf_status pcf_encode(pcf_value *out, pcf_encoder *encoder, const pcf_ec_property *property, const pcf_value *in)
{
    return spread(&out, encoder, property, in);
}
