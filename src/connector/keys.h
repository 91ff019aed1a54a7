/* The grammar of a connector file, as tables. The compiler checks a file against them, and docs/connector.schema.json
 * is made from them. */
#ifndef PCF_CONNECTOR_KEYS_H
#define PCF_CONNECTOR_KEYS_H

#include "connector/graph.h"

typedef enum pcf_scalar_form {
    PCF_SCALAR_NONE,
    PCF_SCALAR_NAME,   /**< Text that is not empty. A number or boolean counts as typed. */
    PCF_SCALAR_STRING, /**< Any text. */
    PCF_SCALAR_BOOL,
    PCF_SCALAR_INTEGER,
    PCF_SCALAR_NUMBER,
    PCF_SCALAR_CHOICE
} pcf_scalar_form;

typedef struct pcf_key pcf_key;

/** What a value may look like. A form may allow a scalar, a list and a mapping at once. */
typedef struct pcf_form {
    const char *what; /**< For messages: "a list of names". A choice or a number needs none. */
    const char *id;   /**< Its name in the JSON Schema, if it is used in several places. */
    pcf_scalar_form scalar;
    const char *const *choices; /**< Ends with NULL. Compared without case. */
    /** Of text that is no closed choice: each usual one in turn, NULL past the last. Editors offer them. */
    const char *(*example)(size_t index);
    double min, max;  /**< Of a number. */
    const char *word; /**< That may stand in place of a number. */
    bool nullable;
    bool anything;
    bool is_node;                   /**< Its `kind` says which keys apply, in it and below it. */
    const struct pcf_form *items;   /**< Of a list. */
    const struct pcf_form *entries; /**< Of a mapping whose keys the user chooses. */
    const pcf_key *keys;            /**< Of a mapping with fixed keys; a NULL name ends them. */
    const struct pcf_form *variant; /**< The form of a mapping that has one of the variant's keys. */
    size_t fewest_axes;             /**< Of a shape's point: 2 if z may be left out, else 3. */
    struct {
        const char *alone, *first, *second;
    } extent;                  /**< Of a shape that needs either one key or two others; else NULL. */
    const char *feature_gives; /**< Of a shape: the key that it needs unless the placement has a `feature`. */
} pcf_form;

#define PCF_KIND(kind) (1U << (kind))
enum { PCF_NODE_KINDS = PCF_NODE_ASPECT + 1, PCF_ALL_KINDS = PCF_KIND(PCF_NODE_KINDS) - 1 };

struct pcf_key {
    const char *name;
    const pcf_form *form;
    const char *description;
    unsigned required; /**< The kinds of node that need it. */
    unsigned only;     /**< The kinds of node that may have it; 0 for all. */
};

/** The whole file. */
extern const pcf_form pcf_connector_form;

/** `{class, match, sourceId}`. */
extern const pcf_form pcf_locator_form;

/** The keys of an item of `geometry`: the shapes, in the order of shapes.def, then the look. */
extern const pcf_key pcf_shape_keys[];

/** Those keys, and the keys of each shape, end with the look: `where`, `color` and `transparency`. */
enum { PCF_LOOK_KEYS = 3 };
size_t pcf_keys_before_look(const pcf_key *keys);

/* The choices of a key, each in the order of the enumeration that it becomes. */
extern const char *const pcf_node_kind_names[];
extern const char *const pcf_duplicates_names[];
extern const char *const pcf_ragged_names[];
extern const char *const pcf_quote_names[];      /**< From PCF_QUOTE_DOUBLE. */
extern const char *const pcf_date_order_names[]; /**< From PCF_DATES_DMY. */
extern const char *const pcf_epoch_names[];      /**< From PCF_EPOCH_SECONDS. */
extern const char *const pcf_paging_names[];     /**< From PCF_PAGING_NONE. */
extern const char *const pcf_modifier_names[];
extern const char *const pcf_strength_names[];
extern const char *const pcf_direction_names[]; /**< From PCF_EC_FORWARD. */

/** The position of `text` among `choices`; -1 if it is absent or NULL. */
int pcf_choice_index(const char *const *choices, const char *text);

/** `kinds` is one kind's bit, or PCF_ALL_KINDS outside a node. */
static inline bool pcf_key_applies(const pcf_key *key, unsigned kinds)
{
    return !key->only || (key->only & kinds);
}

static inline const char *pcf_end_name(pcf_ec_end end)
{
    return end == PCF_EC_SOURCE ? "source" : "target";
}

#endif
