/* Writing rows of the `ec_*` tables. The first failure sticks, so a caller checks `status` once, at the end. */
#ifndef PCF_IMODEL_SCHEMA_META_H
#define PCF_IMODEL_SCHEMA_META_H

#include "imodel/db.h"

typedef enum pcf_meta_table {
    PCF_META_SCHEMA,
    PCF_META_ENUMERATION,
    PCF_META_KIND_OF_QUANTITY,
    PCF_META_CATEGORY,
    PCF_META_UNIT_SYSTEM,
    PCF_META_PHENOMENON,
    PCF_META_UNIT,
    PCF_META_FORMAT,
    PCF_META_FORMAT_UNIT,
    PCF_META_CLASS,
    PCF_META_BASE,
    PCF_META_PROPERTY,
    PCF_META_CONSTRAINT,
    PCF_META_CONSTRAINT_CLASS,
    PCF_META_ATTRIBUTE,
    PCF_META_CLASS_MAP,
    PCF_META_TABLE,
    PCF_META_COLUMN,
    PCF_META_PATH,
    PCF_META_PROPERTY_MAP,
    PCF_META_INDEX,
    PCF_META_INDEX_COLUMN,
    PCF_META_TABLE_COUNT
} pcf_meta_table;

/** Start with `imodel` and `diags` set. */
typedef struct pcf_meta {
    pcf_imodel *imodel;
    pcf_diags *diags;
    pcf_status status;
    sqlite3_stmt *statements[PCF_META_TABLE_COUNT];
} pcf_meta;

/** Write the row `id`, or a new one if that is 0, and return its id. The values are in the order that meta.c lists. */
int64_t pcf_meta_put(pcf_meta *meta, pcf_meta_table table, int64_t id, const pcf_value *values, size_t count);

/** Keep `status` unless there has been a failure already. */
static inline void pcf_meta_note(pcf_meta *meta, pcf_status status)
{
    if (meta->status == PCF_OK)
        meta->status = status;
}

/** Run SQL as pcf_db_exec() does, unless there has been a failure. */
#define PCF_META_EXEC(meta, ...) \
    pcf_meta_note(meta, (meta)->status ? (meta)->status : pcf_db_exec((meta)->imodel, (meta)->diags, __VA_ARGS__))

/** Release the statements and return the status. */
pcf_status pcf_meta_finish(pcf_meta *meta);

#endif
