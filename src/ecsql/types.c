/* The ECSQL types of EC properties. */
#include "ecsql/types.h"

static const ecsql_type TYPES[ECSQL_STRUCT];

static const ecsql_member COORDINATES[] = {
    {"X", &TYPES[ECSQL_PLAIN], "x"}, {"Y", &TYPES[ECSQL_PLAIN], "y"}, {"Z", &TYPES[ECSQL_PLAIN], "z"}};
static const ecsql_member LINK_MEMBERS[] = {{"Id", &TYPES[ECSQL_ID], "id"},
                                            {"RelECClassId", &TYPES[ECSQL_CLASS_ID], "relClassName"}};

static const ecsql_type TYPES[ECSQL_STRUCT] = {
    [ECSQL_PLAIN] = {ECSQL_PLAIN, 1},
    [ECSQL_NULL] = {ECSQL_NULL, 1},
    [ECSQL_BOOLEAN] = {ECSQL_BOOLEAN, 1},
    [ECSQL_ID] = {ECSQL_ID, 1},
    [ECSQL_CLASS_ID] = {ECSQL_CLASS_ID, 1},
    [ECSQL_GUID] = {ECSQL_GUID, 1},
    [ECSQL_BINARY] = {ECSQL_BINARY, 1},
    [ECSQL_INSTANT] = {ECSQL_INSTANT, 1},
    [ECSQL_UTC] = {ECSQL_UTC, 1},
    [ECSQL_DATE] = {ECSQL_DATE, 1},
    [ECSQL_TIME] = {ECSQL_TIME, 1},
    [ECSQL_POINT2D] = {ECSQL_POINT2D, 2, COORDINATES, 2},
    [ECSQL_POINT3D] = {ECSQL_POINT3D, 3, COORDINATES, 3},
    [ECSQL_LINK] = {ECSQL_LINK, 2, LINK_MEMBERS, 2},
};

/* An array of structs takes one column whatever they hold, and they may hold such an array again. So the type of its
 * items waits in this list until the struct around it is complete. */
typedef PCF_LIST(ecsql_type *) waiting_arrays;

const ecsql_type *ecsql_type_of(ecsql_kind kind)
{
    return &TYPES[kind];
}

static ecsql_kind date_kind(const pcf_ec_property *property)
{
    const pcf_ec_xml *info = NULL;
    /* An override inherits the attribute. */
    for (int depth = 0; property && !info && depth < ECSQL_MAX_DEPTH; depth++) {
        info = pcf_ec_find_attribute(&property->attributes, "CoreCustomAttributes:DateTimeInfo");
        const pcf_ec_class *owner = property->owner;
        property = owner->bases.count ? pcf_ec_find_property(owner->bases.at[0], property->name) : NULL;
    }
    const char *component = pcf_ec_xml_text(info, "DateTimeComponent");
    if (pcf_same_name(component, "Date"))
        return ECSQL_DATE;
    if (pcf_same_name(component, "TimeOfDay"))
        return ECSQL_TIME;
    return pcf_same_name(pcf_ec_xml_text(info, "DateTimeKind"), "Utc") ? ECSQL_UTC : ECSQL_INSTANT;
}

static ecsql_kind long_kind(const char *extended_type)
{
    if (pcf_same_name(extended_type, "Id"))
        return ECSQL_ID;
    return pcf_same_name(extended_type, "ClassId") ? ECSQL_CLASS_ID : ECSQL_PLAIN;
}

static ecsql_kind primitive_kind(const pcf_ec_property *property)
{
    switch (property->type) {
    case PCF_EC_BOOLEAN:
        return ECSQL_BOOLEAN;
    case PCF_EC_DATETIME:
        return date_kind(property);
    case PCF_EC_POINT2D:
        return ECSQL_POINT2D;
    case PCF_EC_POINT3D:
        return ECSQL_POINT3D;
    case PCF_EC_LONG:
        return long_kind(property->extended_type);
    case PCF_EC_BINARY:
    case PCF_EC_IGEOMETRY:
        return pcf_same_name(property->extended_type, "BeGuid") ? ECSQL_GUID : ECSQL_BINARY;
    default:
        return ECSQL_PLAIN;
    }
}

static const ecsql_type *struct_type(ecsql_context *c, const pcf_ec_class *cls, waiting_arrays *waiting, int depth);

static const ecsql_type *property_type(ecsql_context *c, const pcf_ec_property *property, waiting_arrays *waiting,
                                       int depth)
{
    if (property->kind == PCF_EC_PRIMITIVE)
        return &TYPES[primitive_kind(property)];
    if (property->kind == PCF_EC_NAVIGATION)
        return &TYPES[ECSQL_LINK];
    if (property->kind == PCF_EC_STRUCT)
        return struct_type(c, property->struct_class, waiting, depth + 1);

    ecsql_type *array = ECSQL_NEW(c, ecsql_type);
    *array = (ecsql_type){.kind = ECSQL_ARRAY, .width = 1, .struct_class = property->struct_class};
    if (property->kind == PCF_EC_STRUCT_ARRAY)
        ECSQL_PUSH(c, *waiting, array);
    else
        array->item = &TYPES[primitive_kind(property)];
    return array;
}

static const char *json_key(ecsql_context *c, const char *name)
{
    return ecsql_format(c, "%c%s", pcf_lower(*name), *name ? name + 1 : "");
}

static noreturn void refuse_struct(ecsql_context *c, const pcf_ec_class *cls)
{
    ecsql_fatal(c, 0, PCF_DIAG_ECSQL_LIMIT,
                "the struct %s:%s is nested more than %d levels deep or has more than %d members", PCF_EC_NAME(cls),
                ECSQL_MAX_STRUCT_DEPTH, ECSQL_MAX_COLUMNS);
}

static const ecsql_type *struct_type(ecsql_context *c, const pcf_ec_class *cls, waiting_arrays *waiting, int depth)
{
    for (size_t i = 0; i < c->structs.count; i++)
        if (c->structs.at[i]->struct_class == cls)
            return c->structs.at[i];
    if (depth > ECSQL_MAX_STRUCT_DEPTH)
        refuse_struct(c, cls);

    pcf_ec_properties properties = {0};
    ecsql_need(c, pcf_ec_all_properties(&properties, c->arena, cls));
    ecsql_member *members = ecsql_alloc(c, properties.count, sizeof *members);
    ecsql_type *type = ECSQL_NEW(c, ecsql_type);
    *type = (ecsql_type){.kind = ECSQL_STRUCT, .members = members, .struct_class = cls};
    for (size_t i = 0; i < properties.count; i++) {
        const char *name = properties.at[i]->name;
        const ecsql_type *member = property_type(c, properties.at[i], waiting, depth);
        if (member->width > 0)
            members[type->member_count++] = (ecsql_member){name, member, json_key(c, name)};
        type->width += member->width;
    }
    if (type->width > ECSQL_MAX_COLUMNS)
        refuse_struct(c, cls);
    ECSQL_PUSH(c, c->structs, type);
    return type;
}

static void complete_arrays(ecsql_context *c, waiting_arrays *waiting)
{
    for (size_t i = 0; i < waiting->count; i++) {
        ecsql_type *array = waiting->at[i];
        array->item = struct_type(c, array->struct_class, waiting, 0);
    }
}

const ecsql_type *ecsql_property_type(ecsql_context *c, const pcf_ec_property *property)
{
    waiting_arrays waiting = {0};
    const ecsql_type *type = property_type(c, property, &waiting, 0);
    complete_arrays(c, &waiting);
    return type;
}

const ecsql_type *ecsql_struct_type(ecsql_context *c, const pcf_ec_class *cls)
{
    return ecsql_property_type(c, &(pcf_ec_property){.kind = PCF_EC_STRUCT, .struct_class = cls});
}

void ecsql_part_names(ecsql_context *c, ecsql_texts *out, const ecsql_type *type, const char *name)
{
    if (!ecsql_has_members(type))
        ECSQL_PUSH(c, *out, name);
    ecsql_enter(c, 0);
    for (size_t i = 0; i < type->member_count; i++)
        ecsql_part_names(c, out, type->members[i].type, ecsql_format(c, "%s.%s", name, type->members[i].name));
    ecsql_leave(c);
}

bool ecsql_types_match(const ecsql_type *a, const ecsql_type *b)
{
    return a == b || a->kind == ECSQL_NULL || b->kind == ECSQL_NULL || (!ecsql_has_members(a) && !ecsql_has_members(b));
}

const char *ecsql_type_name(const ecsql_type *type)
{
    switch (type->kind) {
    case ECSQL_POINT2D:
        return "a 2d point";
    case ECSQL_POINT3D:
        return "a 3d point";
    case ECSQL_LINK:
        return "a navigation value";
    case ECSQL_STRUCT:
        return "a struct";
    case ECSQL_ARRAY:
        return "an array";
    default:
        return "a single value";
    }
}
