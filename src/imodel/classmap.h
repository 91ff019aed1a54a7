/* Where a class keeps its instances, as the file's `ec_*` tables say. */
#ifndef PCF_IMODEL_CLASSMAP_H
#define PCF_IMODEL_CLASSMAP_H

#include "imodel/imodel.h"

typedef enum pcf_map_strategy {
    PCF_MAP_UNSUPPORTED = -1, /**< It, or a base, is mapped in a way that we do not know. */
    PCF_MAP_NONE = 0,
    PCF_MAP_OWN_TABLE = 1,
    PCF_MAP_HIERARCHY = 2,
    PCF_MAP_EXISTING_TABLE = 3,
    PCF_MAP_KEY_IN_TARGET = 10,
    PCF_MAP_KEY_IN_SOURCE = 11
} pcf_map_strategy;

typedef enum pcf_table_type {
    PCF_TABLE_PRIMARY = 0,
    PCF_TABLE_JOINED = 1,
    PCF_TABLE_EXISTING = 2,
    PCF_TABLE_OVERFLOW = 3,
    PCF_TABLE_VIRTUAL = 4
} pcf_table_type;

/** One object per table, so pointers compare. */
typedef struct pcf_db_table {
    int64_t id;
    const char *name;
    pcf_table_type type;
    const struct pcf_db_table *parent;
    const char *id_column;
    const char *class_column; /**< NULL if it is virtual. */
} pcf_db_table;

/** A value that takes one column. */
typedef struct pcf_property_column {
    const char *path;                /**< Such as "CodeValue", "Origin.X", "Parent.Id" or "SourceECInstanceId". */
    const pcf_ec_property *property; /**< The top-level property; NULL for a system property. */
    const pcf_db_table *table;
    const char *column;
    bool is_virtual; /**< The column does not exist in SQLite. */
} pcf_property_column;

typedef struct pcf_class_map {
    const pcf_ec_class *cls;
    pcf_map_strategy strategy;
    PCF_LIST(const pcf_db_table *) tables; /**< Those that hold a row of each instance: primary, joined, overflow. */
    PCF_LIST(pcf_property_column) columns; /**< All that we understand, but ECInstanceId and ECClassId. */
} pcf_class_map;

/** The map of `cls`, a class of pcf_imodel_schemas(). Borrowed: valid until the next import. */
pcf_status pcf_class_map_get(const pcf_class_map **out, pcf_imodel *imodel, const pcf_ec_class *cls, pcf_diags *diags);

/** By property path, without case; NULL if there is none. */
const pcf_property_column *pcf_class_map_column(const pcf_class_map *map, const char *path);

#endif
