/* Inline classes: the dynamic schema that a connector declares. */
#ifndef PCF_CONNECTOR_INLINE_INLINE_H
#define PCF_CONNECTOR_INLINE_INLINE_H

#include "connector/compiler.h"

enum { PCF_MAX_INLINE_DEPTH = 32, PCF_MAX_INLINE_PROPERTIES = 2000 };

typedef struct pcf_declaration {
    pcf_ec_class *cls;
    const pcf_yaml *yaml;
    const char *default_base;     /**< Or NULL. */
    struct pcf_declaration *base; /**< If that is inline too. */
    int depth;                    /**< How many inline bases it has. */
    bool broken;                  /**< Its base is not known, so nothing can be said of it. */
    bool incomplete;              /**< It lacks a property that had a mistake. */
    bool sub_modeled;             /**< It is the class of a modeled element. */

    /* Relationships, by `pcf_ec_end`. */
    PCF_LIST(const pcf_ec_class *) standing[2]; /**< The classes of the nodes and navigation properties there. */
    bool open[2];                               /**< Something of unknown class stands there. */
    const pcf_ec_property *holder; /**< The inline navigation property that stores the relationship, or NULL. */
} pcf_declaration;

struct pcf_declarations {
    pcf_document document;
    const pcf_yaml *schema;           /**< The `dynamicSchema` mapping. */
    PCF_LIST(pcf_declaration *) list; /**< Bases come first. */
};

/** Make the dynamic schema with every inline class, its bases and its properties. */
void pcf_declare_classes(pcf_compiler *c);
void pcf_declare_properties(pcf_compiler *c, pcf_declaration *declaration);
/** Give the inline relationships their ends. Call it once the nodes have their classes. */
void pcf_complete_relationships(pcf_compiler *c);

/** The declaration of `cls`; NULL if it is not inline. Accepts NULL. */
pcf_declaration *pcf_declaration_of(const pcf_compiler *c, const pcf_ec_class *cls);
/** Whether a mistake in an inline class may have cost `cls` a property. */
bool pcf_class_is_incomplete(const pcf_compiler *c, const pcf_ec_class *cls);
/** The `was` of a property that `declaration` declares, or NULL. */
const pcf_yaml *pcf_former_name(const pcf_declaration *declaration, const pcf_ec_property *property);
/** Whether two properties, which may be of different sets, hold the same kind of value. */
bool pcf_same_property_type(const pcf_ec_property *a, const pcf_ec_property *b);
/** Let the dynamic schema refer to an item of another. */
void pcf_dynamic_uses(pcf_compiler *c, const pcf_ec_item *item);
/** Report that the dynamic schema's name or alias stands for the schema `owner`. */
void pcf_report_name_taken(pcf_compiler *c, const pcf_yaml *name, const char *owner);
/** Report unless the scalar `name` is a valid EC name. */
bool pcf_require_ec_name(pcf_compiler *c, const pcf_yaml *name, const char *what);

/** The entry of a node's DMO that names or declares its class, or NULL. */
const pcf_yaml *pcf_class_yaml(const pcf_node_draft *draft);
/** The property that a related element names, or NULL. Reports nothing. */
const pcf_ec_property *pcf_find_navigation(pcf_compiler *c, const pcf_node_draft *draft);

/** Where to point for a class: at its name, also when it is inline. Accepts NULL. */
static inline const pcf_yaml *pcf_class_place(const pcf_yaml *yaml)
{
    const pcf_yaml *name = pcf_yaml_get(yaml, "name");
    return name ? name : yaml;
}

#endif
