/* The tables, columns and class maps of a file, in memory while an import extends them. An id of 0 marks what is new.
 */
#ifndef PCF_IMODEL_MAP_LAYOUT_H
#define PCF_IMODEL_MAP_LAYOUT_H

#include "base/map.h"
#include "imodel/classmap.h"
#include "imodel/map/map.h"

/* Enumerators have the values that the file stores. */

typedef enum pcf_storage_type {
    PCF_STORAGE_ANY = 0,
    PCF_STORAGE_BOOLEAN = 1,
    PCF_STORAGE_BLOB = 2,
    PCF_STORAGE_TIMESTAMP = 3,
    PCF_STORAGE_REAL = 4,
    PCF_STORAGE_INTEGER = 5,
    PCF_STORAGE_TEXT = 6
} pcf_storage_type;

typedef enum pcf_column_kind {
    PCF_COLUMN_ORDINARY = 0,
    PCF_COLUMN_INSTANCE_ID = 1,
    PCF_COLUMN_CLASS_ID = 2,
    PCF_COLUMN_SHARED = 4
} pcf_column_kind;

typedef enum pcf_sharing { PCF_SHARE_NOT = 0, PCF_SHARE = 1, PCF_SHARE_BELOW = 2 } pcf_sharing;
typedef enum pcf_joining { PCF_JOIN_NOT = 0, PCF_JOINED = 1, PCF_JOIN_BELOW = 2 } pcf_joining;

/** By `ec_Column.CollationConstraint`; the first is NULL. */
extern const char *const pcf_collations[4];

/** SQLite's limit for a table and for a query. */
enum { PCF_MAX_COLUMNS = 2000 };

typedef struct pcf_layout_table pcf_layout_table;
typedef struct pcf_layout_class pcf_layout_class;

typedef struct pcf_layout_column {
    int64_t id;
    pcf_layout_table *table;
    const char *name;
    pcf_storage_type type;
    pcf_column_kind kind;
    bool is_virtual, not_null, unique, primary_key, timestamp;
    int collation;
    const char *default_value;
    const pcf_ec_property *foreign_key; /**< The navigation property whose SQL constraint a new column gets. */
    const pcf_layout_class *taken_for;  /**< Equals the class being mapped if that or a descendant uses it. */
} pcf_layout_column;

struct pcf_layout_table {
    int64_t id;
    const char *name;
    pcf_table_type type;
    pcf_layout_table *parent, *overflow;
    int64_t root_class;
    PCF_LIST(pcf_layout_column *) columns;
    pcf_layout_column *id_column, *class_column;
    size_t real_count, shared_count;
    int64_t next_ordinal;
    bool is_new, has_new_classes;
};

typedef struct pcf_layout_path {
    int64_t id;
    int64_t root_id;
    const pcf_ec_property *root;  /**< NULL if we do not understand it. */
    const char *text;             /**< Such as "Origin.X". */
    struct pcf_layout_path *next; /**< With the same root. */
} pcf_layout_path;

/** A row of `ec_PropertyMap`: the column in which a class keeps one property path. */
typedef struct pcf_layout_mapping {
    pcf_layout_path *path;
    pcf_layout_column *column;
} pcf_layout_mapping;

struct pcf_layout_class {
    int64_t id;
    const pcf_ec_class *cls; /**< NULL if we do not understand it. */
    bool is_new;
    pcf_map_strategy strategy;
    pcf_sharing sharing;
    pcf_joining joining;
    int64_t max_shared; /**< -1 for no limit. */
    pcf_layout_table *primary, *joined, *overflow;
    bool needs_overflow_rows; /**< An old class that has just come to occupy its overflow table. */
    PCF_LIST(pcf_layout_mapping) mappings;
    size_t stored_mappings;
    PCF_LIST(pcf_layout_class *) family;   /**< Itself and its descendants. */
    PCF_LIST(pcf_layout_class *) children; /**< The classes whose first base it is. */
    PCF_LIST(pcf_layout_class *) holders;  /**< Of a relationship: the classes that map a navigation property of it. */
    bool has_navigation;                   /**< Of a relationship: a navigation property names it. */
};

typedef struct pcf_layout_index {
    const char *name;
    pcf_layout_table *table;
    PCF_LIST(pcf_layout_column *) columns;
    int64_t class_id;
    bool unique, not_null, automatic, with_subclasses;
} pcf_layout_index;

typedef struct pcf_layout {
    pcf_imodel *imodel;
    pcf_diags *diags;
    const pcf_map_work *work;
    pcf_arena arena;
    PCF_LIST(pcf_layout_table *) tables;
    PCF_LIST(pcf_layout_class *) classes; /**< By id. */
    PCF_LIST(pcf_layout_index *) indexes; /**< Only the new ones. */
    pcf_objectmap tables_by_id, columns_by_id, classes_by_id, paths_by_id, paths_by_root;
    const pcf_ec_class *system_class, *system_relationship; /**< The owners of the system properties. */
} pcf_layout;

/* Each function that adds something reports its failure. */

pcf_status pcf_layout_load(pcf_layout *layout);
void pcf_layout_free(pcf_layout *layout);

/** Report at the place where the user declared `cls`, or its `property`. Returns PCF_ERR_CONFIG. */
pcf_status pcf_layout_refuse(pcf_layout *layout, pcf_diag_code code, const pcf_ec_class *cls,
                             const pcf_ec_property *property, const char *format, ...) PCF_PRINTF(5, 6);

static inline pcf_layout_class *pcf_layout_class_of(const pcf_layout *layout, const pcf_ec_class *cls)
{
    return pcf_objectmap_get(&layout->classes_by_id, cls->item.id);
}

/** Where the properties that the class maps itself go, overflow aside. */
static inline pcf_layout_table *pcf_layout_home(const pcf_layout_class *mapped)
{
    return mapped->joined ? mapped->joined : mapped->primary;
}

static inline bool pcf_layout_is_real(const pcf_layout_table *table)
{
    return table->type != PCF_TABLE_VIRTUAL && table->type != PCF_TABLE_EXISTING;
}

/** Add a copy of `column`, whose name is borrowed, to the table. `out` may be NULL. */
pcf_status pcf_layout_add_column(pcf_layout_column **out, pcf_layout *layout, pcf_layout_table *table,
                                 pcf_layout_column column);
pcf_layout_column *pcf_layout_find_column(const pcf_layout_table *table, const char *name);
pcf_status pcf_layout_add_mapping(pcf_layout *layout, pcf_layout_class *mapped, pcf_layout_mapping mapping);
/** The same, for `property_path`, which is borrowed, below `root`. */
pcf_status pcf_layout_map_path(pcf_layout *layout, pcf_layout_class *mapped, const pcf_ec_property *root,
                               const char *property_path, pcf_layout_column *column);
/** The column of `property_path`, the last one mapped if there are several; NULL if there is none. */
pcf_layout_column *pcf_layout_column_of(const pcf_layout_class *mapped, const char *property_path);
/** The primary table that holds the instances at that end of a relationship; NULL if there is none. */
pcf_layout_table *pcf_layout_end_table(const pcf_layout *layout, const pcf_ec_class *relationship, pcf_ec_end end);

/** The text of a member of an attribute, such as "ECDbMap:ClassMap", or NULL. */
const char *pcf_map_setting(const pcf_ec_attributes *attributes, const char *attribute, const char *member);
/** Whether such a text, which may be NULL, says true. */
bool pcf_map_is_true(const char *text);

#endif
