/* The types of ECSQL values: what SQLite's storage classes do not say about how to read and show one. */
#ifndef PCF_ECSQL_TYPES_H
#define PCF_ECSQL_TYPES_H

#include "ecsql/context.h"

typedef enum ecsql_kind {
    ECSQL_PLAIN, /**< A number, text or blob, as SQLite has it. */
    ECSQL_NULL,  /**< The literal, which fits any type. */
    ECSQL_BOOLEAN,
    ECSQL_ID,
    ECSQL_CLASS_ID,
    ECSQL_GUID,
    ECSQL_BINARY,
    ECSQL_INSTANT, /**< This and the next three are Julian days. */
    ECSQL_UTC,
    ECSQL_DATE,
    ECSQL_TIME,
    ECSQL_ARRAY,   /**< JSON text in one column. */
    ECSQL_POINT2D, /**< This and the rest have members, which take an SQL column each. */
    ECSQL_POINT3D,
    ECSQL_LINK, /**< The value of a navigation property. */
    ECSQL_STRUCT
} ecsql_kind;

enum { ECSQL_MAX_STRUCT_DEPTH = 32 };

typedef struct ecsql_member {
    const char *name;
    const ecsql_type *type;
    const char *key; /**< Its name in JSON output. */
} ecsql_member;

struct ecsql_type {
    ecsql_kind kind;
    size_t width; /**< How many SQL columns a value takes: its parts. */
    const ecsql_member *members;
    size_t member_count;
    const pcf_ec_class *struct_class;
    const ecsql_type *item; /**< Of an array. */
};

/** Any kind but a struct or an array. */
const ecsql_type *ecsql_type_of(ecsql_kind kind);
const ecsql_type *ecsql_property_type(ecsql_context *c, const pcf_ec_property *property);
const ecsql_type *ecsql_struct_type(ecsql_context *c, const pcf_ec_class *cls);

/** Append the property path of each part of a value called `name`, such as "Origin.X". */
void ecsql_part_names(ecsql_context *c, ecsql_texts *out, const ecsql_type *type, const char *name);

/** Whether the parts of two values correspond, so that they can be compared or put in one column. */
bool ecsql_types_match(const ecsql_type *a, const ecsql_type *b);
/** For messages: "a point", "an id". */
const char *ecsql_type_name(const ecsql_type *type);

static inline bool ecsql_has_members(const ecsql_type *type)
{
    return type->kind >= ECSQL_POINT2D;
}

static inline bool ecsql_is_date(const ecsql_type *type)
{
    return type->kind >= ECSQL_INSTANT && type->kind <= ECSQL_TIME;
}

/** Of several values that share a column, the first that is not the literal NULL gives the type, as in the engine. */
static inline const ecsql_type *ecsql_first_type(const ecsql_type *first, const ecsql_type *next)
{
    return first->kind == ECSQL_NULL ? next : first;
}

#endif
