/* A compiled connector: a validated, acyclic, immutable graph of nodes.
 *
 * Its classes belong to the connector's own schema set. An iModel may hold other versions of those schemas, so a sync
 * finds each class and property again by name. Every default is filled in. */
#ifndef PCF_CONNECTOR_GRAPH_H
#define PCF_CONNECTOR_GRAPH_H

#include "ec/rules/evolve.h"
#include "ec/schema.h"
#include "pcf/connector.h"
#include "source/settings.h"

typedef struct pcf_node pcf_node;

typedef enum pcf_node_kind {
    PCF_NODE_SUBJECT,
    PCF_NODE_MODEL,
    PCF_NODE_LOADER,
    PCF_NODE_ELEMENT,
    PCF_NODE_MODELED_ELEMENT,
    PCF_NODE_RELATIONSHIP,
    PCF_NODE_RELATED_ELEMENT,
    PCF_NODE_ASPECT
} pcf_node_kind;

/** An index into `pcf_dmo.values`, and so into a scanned row. */
typedef int pcf_slot;
enum { PCF_NO_SLOT = -1 };

/** Adjacent slots: the parts of a key, or of a point. `count` is 0 where the connector says nothing.
 *  A point of one slot is a value that gives a JSON array; so is a list of points or faces, which the compiler makes a
 *  JSON literal, or a json_array() expression, when the connector spells it out. */
typedef struct pcf_slots {
    pcf_slot first;
    size_t count;
} pcf_slots;

/** One thing that a locator compares. */
typedef struct pcf_locator_term {
    enum { PCF_TERM_PROPERTY, PCF_TERM_ID, PCF_TERM_SOURCE_ID } kind;
    const char *name;
    pcf_place place;
    pcf_slot slot;
} pcf_locator_term;

/** A locator written as `{class, match, sourceId}`. Only the iModel may have its class, so it goes by names. */
typedef struct pcf_locator_spec {
    size_t index; /**< In `pcf_dmo.locators`. */
    const char *class_name;
    pcf_place class_place;
    PCF_LIST(pcf_locator_term) terms; /**< In adjacent slots. */
    pcf_slots slots;                  /**< Those of the terms that are no literals; if all are, that of the first. */
} pcf_locator_spec;

/** How a row names an element. */
typedef struct pcf_reference {
    const pcf_node *node; /**< An element node whose key `slots` give; NULL if they give an id or a locator. */
    pcf_slots slots;
    const pcf_locator_spec *locator; /**< If one is written out. Then `slots` are its own. */
} pcf_reference;

typedef struct pcf_mapping {
    const pcf_ec_property *property; /**< Top-level. A navigation property takes an id or a locator. */
    pcf_slot slot;
    const pcf_locator_spec *locator; /**< If one is written out. Then `slot` is its first. */
    const pcf_ec_unit *unit;         /**< Of the source's numbers; or NULL. */
    pcf_place unit_place;
    /** The values that an inline enumeration allows, which may be fewer than an iModel's copy has; or NULL. */
    const pcf_ec_enumeration *choices;
    const pcf_ec_class *relationship; /**< In place of a navigation property's abstract one; or NULL. */
} pcf_mapping;

typedef struct pcf_shape_value {
    const char *key;
    pcf_slots slots;
} pcf_shape_value;

/** A slot that the shape lacks is PCF_NO_SLOT. */
typedef struct pcf_shape_spec {
    size_t kind; /**< Its row in shapes.def. */
    pcf_slot where, color, transparency;
    PCF_LIST(pcf_shape_value) values; /**< One for each key of that row. */
} pcf_shape_spec;

/** What the connector gives for `key`, which must be a key of that kind of shape. */
pcf_slots pcf_shape_slots(const pcf_shape_spec *shape, const char *key);

/** The same for a key that is not a point. */
static inline pcf_slot pcf_shape_slot(const pcf_shape_spec *shape, const char *key)
{
    return pcf_shape_slots(shape, key).first;
}

typedef struct pcf_placement_spec {
    bool given;
    pcf_slot feature, x, y, z, latitude, longitude, height, yaw, pitch, roll;
    const char *crs; /**< Or NULL. */
    pcf_place crs_place;
} pcf_placement_spec;

/** Whether it goes by a `feature`, or by x, y and z in a `crs`. */
static inline bool pcf_placement_is_mapped(const pcf_placement_spec *placement)
{
    return placement->given && (placement->feature != PCF_NO_SLOT || placement->crs);
}

/** What a related element sets that the element's own row could set too. Its rows are then called *pairs*. */
typedef enum pcf_pairing { PCF_NO_PAIRING, PCF_PAIRS_PARENT, PCF_PAIRS_CATEGORY, PCF_PAIRINGS } pcf_pairing;

/** For the property of that name, which elements of `cls` hold. Either may be NULL. */
pcf_pairing pcf_pairing_of(const pcf_ec_class *cls, const char *property);

typedef struct pcf_dmo {
    const char *entity;
    const pcf_ec_class *cls; /**< The element, aspect or relationship class. */
    pcf_place class_place;
    PCF_LIST(pcf_expr) values;
    pcf_slot where;
    PCF_LIST(pcf_mapping) props; /**< Those that a declared property implies are included. */
    PCF_LIST(const pcf_locator_spec *) locators;
    bool skip_bad_rows, clear_bad_values;

    pcf_reference parent;   /**< Elements: the parent, or the element whose sub-model holds them. */
    pcf_reference category; /**< Geometric elements; with no slots, the default category. */
    pcf_placement_spec placement;
    PCF_LIST(pcf_shape_spec) shapes;
    pcf_slot color; /**< The look of a category or sub-category, or the colour of shapes that give none. */

    pcf_reference element; /**< Aspects. */

    pcf_reference from, to;            /**< Links; in a related element `to` holds a value that points at `from`. */
    const char *split;                 /**< Or NULL. */
    const pcf_ec_property *navigation; /**< Related elements. */
} pcf_dmo;

struct pcf_node {
    const char *key;
    pcf_node_kind kind;
    pcf_place place;
    const char *was; /**< Subjects, models and loaders: an earlier key, or NULL. */
    pcf_place was_place;
    size_t index;                        /**< In `pcf_connector.nodes`. */
    bool implied;                        /**< The compiler made it: the `Sources` model of a loader that names none. */
    const pcf_node *subject;             /**< For a subject, its parent, or NULL under the root. */
    const pcf_node *model;               /**< Loaders and elements: the top-level model that they end up under. */
    const pcf_ec_class *model_class;     /**< Models and modeled elements. */
    const pcf_ec_class *partition_class; /**< Models. */
    /** Elements with a parent: the relationship to it. For aspects: the one by which an element owns them. */
    const pcf_ec_class *owner_relationship;
    pcf_source_settings source; /**< Loaders. */
    pcf_dmo dmo;
};

enum { PCF_DEFAULT_HISTORY = 10 };

struct pcf_connector {
    pcf_arena arena;
    const char *path, *name, *version;
    const char *was; /**< An earlier name, or NULL. */
    struct {
        bool given;
        double latitude, longitude, height;
    } location;
    struct {
        const char *imodel;     /**< Resolved against the connector's folder; or NULL. */
        const char *max_delete; /**< "N" or "N%"; or NULL. */
        bool enable_delete, skip_bad_rows;
        int64_t history;
    } job;
    PCF_LIST(const pcf_node *) nodes; /**< Each after those that it depends on; otherwise in the file's order. */
    pcf_ec_set *schemas;
    PCF_LIST(const pcf_ec_schema *) imports; /**< Listed or used; not the dynamic schema. */
    const pcf_ec_schema *dynamic;            /**< The inline classes; NULL if there are none. */
    struct pcf_declarations *declarations;   /**< What the file says of them, for pcf_connector_declare(). */
    const pcf_node_info *outline;            /**< What the public interface shows of each node. */
};

static inline bool pcf_node_has_dmo(const pcf_node *node)
{
    return node->kind >= PCF_NODE_ELEMENT;
}

static inline bool pcf_node_is_element(const pcf_node *node)
{
    return node->kind == PCF_NODE_ELEMENT || node->kind == PCF_NODE_MODELED_ELEMENT;
}

/** As pcf_connector_compile(), for the bytes that a file at `path` would hold. */
pcf_status pcf_connector_compile_text(pcf_connector **out, const char *path, const char *bytes, size_t size,
                                      pcf_diags *diags);

/** Apply the inline classes to `set`, a private copy of an iModel's schemas that has the connector's imports. The
 *  dynamic schema is added, or changed with its version raised; what the connector leaves unsaid or no longer declares
 *  stays. `*out` is the schema to import, or NULL if nothing changed. Its properties may have a `revision`. */
pcf_status pcf_connector_declare(const pcf_ec_schema **out, const pcf_connector *connector, pcf_ec_set *set,
                                 pcf_diags *diags);

#endif
