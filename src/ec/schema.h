/* The EC schema model, the same whether it came from ECXML, a connector or an iModel.
 *
 * A `pcf_ec_set` owns schemas and all that they point at, in its arena. Pointers never cross from one set to another,
 * so items of different sets are compared by name. Names compare without case. An absent label or description is NULL.
 * Enumerators have the values that an iModel stores; `id` is the row in the iModel that a set was loaded from, else 0.
 */
#ifndef PCF_EC_SCHEMA_H
#define PCF_EC_SCHEMA_H

#include <stdbool.h>
#include <stdint.h>

#include "base/arena.h"
#include "base/diag.h"
#include "base/map.h"

typedef struct pcf_ec_schema pcf_ec_schema;
typedef struct pcf_ec_class pcf_ec_class;

typedef enum pcf_ec_primitive {
    PCF_EC_BINARY = 257,
    PCF_EC_BOOLEAN = 513,
    PCF_EC_DATETIME = 769,
    PCF_EC_DOUBLE = 1025,
    PCF_EC_INT = 1281,
    PCF_EC_LONG = 1537,
    PCF_EC_POINT2D = 1793,
    PCF_EC_POINT3D = 2049,
    PCF_EC_STRING = 2305,
    PCF_EC_IGEOMETRY = 2561
} pcf_ec_primitive;

typedef enum pcf_ec_item_kind {
    PCF_EC_ITEM_CLASS,
    PCF_EC_ITEM_ENUMERATION,
    PCF_EC_ITEM_KIND_OF_QUANTITY,
    PCF_EC_ITEM_PROPERTY_CATEGORY,
    PCF_EC_ITEM_UNIT_SYSTEM,
    PCF_EC_ITEM_PHENOMENON,
    PCF_EC_ITEM_UNIT,
    PCF_EC_ITEM_FORMAT
} pcf_ec_item_kind;

/** The first member of every schema item, so that a pointer to it can be cast by `kind`. */
typedef struct pcf_ec_item {
    pcf_ec_item_kind kind;
    pcf_ec_schema *schema;
    const char *name, *label, *description;
    int64_t id;
    pcf_place place;
} pcf_ec_item;

/** An XML element without attributes: the body of a custom attribute. */
typedef struct pcf_ec_xml {
    const char *name;
    const char *text; /**< Never NULL. */
    PCF_LIST(struct pcf_ec_xml *) children;
} pcf_ec_xml;

typedef struct pcf_ec_attribute {
    const pcf_ec_class *cls;
    const pcf_ec_xml *body;
    pcf_place place;
} pcf_ec_attribute;

typedef PCF_LIST(pcf_ec_attribute) pcf_ec_attributes;

typedef struct pcf_ec_enumerator {
    const char *name, *label, *description;
    int32_t integer;
    const char *string;
} pcf_ec_enumerator;

typedef struct pcf_ec_enumeration {
    pcf_ec_item item;
    pcf_ec_primitive type; /**< Int or string. */
    bool strict;
    PCF_LIST(pcf_ec_enumerator) enumerators;
} pcf_ec_enumeration;

typedef struct pcf_ec_property_category {
    pcf_ec_item item;
    uint32_t priority;
} pcf_ec_property_category;

typedef struct pcf_ec_unit_system {
    pcf_ec_item item;
} pcf_ec_unit_system;

typedef struct pcf_ec_phenomenon {
    pcf_ec_item item;
    const char *definition;
} pcf_ec_phenomenon;

/** A number that the schema may leave out. */
typedef struct pcf_ec_number {
    bool given;
    double value;
} pcf_ec_number;

/** A unit, a constant or an inverted unit. */
typedef struct pcf_ec_unit {
    pcf_ec_item item;
    const pcf_ec_phenomenon *phenomenon;
    const pcf_ec_unit_system *system; /**< NULL for a constant. */
    const struct pcf_ec_unit *inverts;
    const char *definition;
    pcf_ec_number numerator, denominator, offset;
    bool constant;
} pcf_ec_unit;

typedef struct pcf_ec_format_unit {
    const pcf_ec_unit *unit;
    const char *label;
} pcf_ec_format_unit;

typedef struct pcf_ec_format {
    pcf_ec_item item;
    const char *numeric_spec;   /**< JSON, as an iModel stores it. */
    const char *composite_spec; /**< Likewise, or NULL. */
    PCF_LIST(pcf_ec_format_unit) units;
} pcf_ec_format;

/** Units and formats are text as an iModel stores it: ECXML 3.2 syntax, each prefix the named schema's own alias. */
typedef struct pcf_ec_kind_of_quantity {
    pcf_ec_item item;
    const char *persistence_unit;
    PCF_LIST(const char *) presentation_formats;
    double relative_error;
} pcf_ec_kind_of_quantity;

typedef enum pcf_ec_property_kind {
    PCF_EC_PRIMITIVE = 0,
    PCF_EC_STRUCT = 1,
    PCF_EC_PRIMITIVE_ARRAY = 2,
    PCF_EC_STRUCT_ARRAY = 3,
    PCF_EC_NAVIGATION = 4
} pcf_ec_property_kind;

typedef enum pcf_ec_direction { PCF_EC_FORWARD = 1, PCF_EC_BACKWARD = 2 } pcf_ec_direction;

enum { PCF_EC_UNBOUNDED = INT32_MAX };

/** How a property of an iModel is being changed in place. Whoever imports it converts the stored values. */
typedef struct pcf_ec_revision {
    const char *name; /**< These three are as the iModel has them. */
    pcf_ec_primitive type;
    const pcf_ec_enumeration *enumeration;
    const pcf_ec_unit *unit; /**< That of the stored numbers, if it is not the new one. It may be of another set. */
    bool has_mixed_units;    /**< They came in several units, so nobody can convert them. */
} pcf_ec_revision;

typedef struct pcf_ec_property {
    pcf_ec_class *owner;
    const char *name, *label, *description;
    pcf_ec_property_kind kind;
    pcf_ec_primitive type; /**< Of a primitive or its array; for an enumeration, the backing type. */
    const pcf_ec_enumeration *enumeration;
    const char *extended_type;
    const pcf_ec_class *struct_class;
    const pcf_ec_class *relationship;
    pcf_ec_direction direction; /**< Forward: the owner is the source and the value is the target. */
    int32_t min_occurs, max_occurs;
    pcf_ec_number min_length, max_length, min_value, max_value, priority;
    bool read_only;
    const pcf_ec_kind_of_quantity *kind_of_quantity;
    const pcf_ec_property_category *category;
    pcf_ec_revision *revision; /**< Or NULL. */
    pcf_ec_attributes attributes;
    int64_t id;
    pcf_place place;
} pcf_ec_property;

typedef enum pcf_ec_class_type {
    PCF_EC_ENTITY_CLASS = 0,
    PCF_EC_RELATIONSHIP_CLASS = 1,
    PCF_EC_STRUCT_CLASS = 2,
    PCF_EC_ATTRIBUTE_CLASS = 3
} pcf_ec_class_type;

typedef enum pcf_ec_modifier { PCF_EC_CONCRETE = 0, PCF_EC_ABSTRACT = 1, PCF_EC_SEALED = 2 } pcf_ec_modifier;
typedef enum pcf_ec_strength { PCF_EC_REFERENCING = 0, PCF_EC_HOLDING = 1, PCF_EC_EMBEDDING = 2 } pcf_ec_strength;
typedef enum pcf_ec_end { PCF_EC_SOURCE = 0, PCF_EC_TARGET = 1 } pcf_ec_end;

/** What a custom attribute may be put on: the bits of `applies_to`. */
enum {
    PCF_EC_ON_SCHEMA = 1,
    PCF_EC_ON_ENTITY_CLASS = 2,
    PCF_EC_ON_ATTRIBUTE_CLASS = 4,
    PCF_EC_ON_STRUCT_CLASS = 8,
    PCF_EC_ON_RELATIONSHIP_CLASS = 16,
    PCF_EC_ON_ANY_CLASS = 30,
    PCF_EC_ON_PRIMITIVE = 32,
    PCF_EC_ON_STRUCT = 64,
    PCF_EC_ON_PRIMITIVE_ARRAY = 128,
    PCF_EC_ON_STRUCT_ARRAY = 256,
    PCF_EC_ON_NAVIGATION = 512,
    PCF_EC_ON_ANY_PROPERTY = 992,
    PCF_EC_ON_SOURCE = 1024,
    PCF_EC_ON_TARGET = 2048,
    PCF_EC_ON_ANY = 4095
};

typedef struct pcf_ec_constraint {
    int32_t lower, upper; /**< `upper` may be PCF_EC_UNBOUNDED. */
    bool polymorphic;
    const char *role_label;
    const pcf_ec_class *abstract_class; /**< Only if the schema names one. */
    PCF_LIST(const pcf_ec_class *) classes;
    pcf_ec_attributes attributes;
    int64_t id;
    pcf_place place;
} pcf_ec_constraint;

struct pcf_ec_class {
    pcf_ec_item item;
    pcf_ec_class_type type;
    pcf_ec_modifier modifier;
    PCF_LIST(const pcf_ec_class *) bases;   /**< The real base, then mixins. */
    PCF_LIST(pcf_ec_property *) properties; /**< Only those that it declares, overrides included. */
    pcf_ec_attributes attributes;
    uint32_t applies_to; /**< Of an attribute class: the bit mask that an iModel stores; 0 for Any. */
    pcf_ec_strength strength;
    pcf_ec_direction direction;
    pcf_ec_constraint ends[2]; /**< By `pcf_ec_end`. */
    bool reduced;              /**< Loaded without something that it or a base has and we do not understand. */
};

typedef struct pcf_ec_version {
    uint32_t read, write, minor;
} pcf_ec_version;

typedef struct pcf_ec_requirement {
    const pcf_ec_schema *reference;
    pcf_ec_version version;
} pcf_ec_requirement;

struct pcf_ec_schema {
    struct pcf_ec_set *set;
    const char *name, *alias, *label, *description;
    pcf_ec_version version;
    uint32_t xml_major, xml_minor; /**< The ECXML version that it was written in. */
    PCF_LIST(pcf_ec_schema *) references;
    PCF_LIST(pcf_ec_requirement) requirements; /**< The versions that its ECXML asks for. */
    PCF_LIST(pcf_ec_item *) items;             /**< All items, classes too, in the order they were added. */
    PCF_LIST(pcf_ec_class *) classes;          /**< The classes among them. */
    pcf_namemap items_by_name;
    pcf_ec_attributes attributes;
    bool builtin; /**< Read from the copy compiled into the library. */
    bool reduced; /**< Something in it was not understood, and left out or replaced. */
    bool revised; /**< A property has a `revision`, so the read version may be above the iModel's. */
    int64_t id;
    pcf_place place;
};

typedef struct pcf_ec_set {
    pcf_arena arena;
    PCF_LIST(pcf_ec_schema *) schemas;
} pcf_ec_set;

/* Building. Each returns NULL when out of memory, and copies the names it is given. */

pcf_ec_set *pcf_ec_set_new(void);
void pcf_ec_set_free(pcf_ec_set *set);
/** An empty ECXML 3.2 schema of version 1.0.0. */
pcf_ec_schema *pcf_ec_add_schema(pcf_ec_set *set, const char *name, const char *alias);
/** A zeroed item of the struct that `kind` names. The caller has seen that the name is free. */
void *pcf_ec_add_item(pcf_ec_schema *schema, pcf_ec_item_kind kind, const char *name);
pcf_ec_property *pcf_ec_add_property(pcf_ec_class *cls, const char *name);
/** Make `schema` reference `other`, unless it is `other` or does already. False when out of memory. */
bool pcf_ec_add_reference(pcf_ec_schema *schema, pcf_ec_schema *other);

/* Looking up. Each returns NULL if there is no such thing. */

/** By name, else by alias. */
pcf_ec_schema *pcf_ec_find_schema(const pcf_ec_set *set, const char *name);
/** By name alone. */
pcf_ec_schema *pcf_ec_schema_named(const pcf_ec_set *set, const char *name);
void *pcf_ec_find_item(const pcf_ec_schema *schema, pcf_ec_item_kind kind, const char *name);
/** `Schema:Class` or `alias.Class`, with either separator. */
pcf_ec_class *pcf_ec_find_class(const pcf_ec_set *set, const char *full_name);
/** The class of `set` with the same schema name and name as `cls`, which may belong to another set. */
pcf_ec_class *pcf_ec_counterpart(const pcf_ec_set *set, const pcf_ec_class *cls);
/** Declared or inherited; an override wins. */
const pcf_ec_property *pcf_ec_find_property(const pcf_ec_class *cls, const char *name);
/** The attribute of the class named like "ECDbMap:ClassMap". */
const pcf_ec_xml *pcf_ec_find_attribute(const pcf_ec_attributes *attributes, const char *full_name);
const pcf_ec_xml *pcf_ec_xml_child(const pcf_ec_xml *parent, const char *name);
/** The text of that child. Accepts a NULL `parent`. */
const char *pcf_ec_xml_text(const pcf_ec_xml *parent, const char *name);
/** The value, label or name of an enumerator that a mistyped `text` most likely meant. */
const char *pcf_ec_near_enumerator(const pcf_ec_enumeration *enumeration, const char *text);
/** The same for the name of a property, inherited or not, and for that of an item. */
const char *pcf_ec_near_property(const pcf_ec_class *cls, const char *name);
const char *pcf_ec_near_item(const pcf_ec_schema *schema, pcf_ec_item_kind kind, const char *name);

/* Asking. */

typedef PCF_LIST(const pcf_ec_property *) pcf_ec_properties;

enum { PCF_EC_MAX_LINEAGE = 256 };

/** A class and then its ancestors, depth first in base order, each once. */
typedef struct pcf_ec_lineage {
    size_t count;
    const pcf_ec_class *at[PCF_EC_MAX_LINEAGE];
} pcf_ec_lineage;

/** False if they do not all fit, which pcf_ec_check() refuses. Ends even if the bases form a cycle. */
bool pcf_ec_trace_lineage(pcf_ec_lineage *out, const pcf_ec_class *cls);
/** Only among those that `cls` declares itself. */
pcf_ec_property *pcf_ec_own_property(const pcf_ec_class *cls, const char *name);

/** Append all properties of `cls`: those of its bases in base order, without repeats or overridden ones, then its own.
 *  False when out of memory. */
bool pcf_ec_all_properties(pcf_ec_properties *out, pcf_arena *arena, const pcf_ec_class *cls);
/** Whether `cls` is `base` or derives from it. False if either is NULL. */
bool pcf_ec_is(const pcf_ec_class *cls, const pcf_ec_class *base);
/** The same for a base named like "BisCore:Element". */
bool pcf_ec_is_named(const pcf_ec_class *cls, const char *full_name);
bool pcf_ec_is_mixin(const pcf_ec_class *cls);
/** The entity class that a mixin applies to; NULL if it names none that exists. */
const pcf_ec_class *pcf_ec_mixin_host(const pcf_ec_class *mixin);
/** The class at the top of the chain of first bases. */
const pcf_ec_class *pcf_ec_root(const pcf_ec_class *cls);
/** Whether an instance of `cls` may stand at that end of `relationship`. */
bool pcf_ec_end_accepts(const pcf_ec_class *relationship, pcf_ec_end end, const pcf_ec_class *cls);
/** The version of `reference` that the ECXML of `schema` asks for; 0.0.0 if it names none. */
pcf_ec_version pcf_ec_declared_version(const pcf_ec_schema *schema, const pcf_ec_schema *reference);
/** The other end. */
static inline pcf_ec_end pcf_ec_opposite(pcf_ec_end end)
{
    return end == PCF_EC_SOURCE ? PCF_EC_TARGET : PCF_EC_SOURCE;
}
/** The end of its relationship at which the owner of a navigation property stands. */
static inline pcf_ec_end pcf_ec_holder_end(const pcf_ec_property *navigation)
{
    return navigation->direction == PCF_EC_FORWARD ? PCF_EC_SOURCE : PCF_EC_TARGET;
}
/** The end at which its value stands. */
static inline pcf_ec_end pcf_ec_value_end(const pcf_ec_property *navigation)
{
    return pcf_ec_opposite(pcf_ec_holder_end(navigation));
}
static inline bool pcf_ec_is_array(const pcf_ec_property *property)
{
    return property->kind == PCF_EC_PRIMITIVE_ARRAY || property->kind == PCF_EC_STRUCT_ARRAY;
}
/** Whether both have the same name and the same name of schema. NULL equals only NULL. */
bool pcf_ec_same_item(const pcf_ec_item *a, const pcf_ec_item *b);
/** Whether the item is the one named like "BisCore:Element". */
bool pcf_ec_item_is(const pcf_ec_item *item, const char *full_name);
/** The ECXML spelling, such as "dateTime". */
const char *pcf_ec_primitive_name(pcf_ec_primitive type);
/** False if `name` is no primitive type. */
bool pcf_ec_primitive_parse(pcf_ec_primitive *out, const char *name);
bool pcf_ec_is_valid_name(const char *name);

/** The two arguments of "%s:%s" for an item. */
#define PCF_EC_NAME(x) (x)->item.schema->name, (x)->item.name

#endif
