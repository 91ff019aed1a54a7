/* An element, aspect or link as it was when the job began or as it is now, by the values that a user knows it by. */
#ifndef PCF_SYNC_HISTORY_SNAPSHOT_H
#define PCF_SYNC_HISTORY_SNAPSHOT_H

#include "ecsql/ecsql.h"
#include "imodel/classmap.h"
#include "imodel/journal/journal.h"
#include "sync/job/context.h"

/** Where one part of a value is stored. */
typedef struct pcf_cell {
    size_t table; /**< An index into the class map's. */
    int column;   /**< PCF_NO_COLUMN if it is not stored. */
} pcf_cell;

typedef struct pcf_listed_value {
    const char *name;
    enum {
        PCF_LIST_AS_QUERY,     /**< As a query prints it. */
        PCF_LIST_AS_REFERENCE, /**< The first cell is the id of an element or model. */
        PCF_LIST_AS_GEOMETRY   /**< The placement and the stream together, of which only a change is shown. */
    } form;
    const pcf_ec_property *property; /**< NULL for the end of a link, and for geometry. */
    pcf_value_format format;
    PCF_LIST(pcf_cell) cells;
} pcf_listed_value;

typedef struct pcf_class_listing {
    const pcf_class_map *map;
    PCF_LIST(pcf_row_table *) tables;
    PCF_LIST(pcf_listed_value) values;
} pcf_class_listing;

typedef struct pcf_snapshot {
    int64_t class_id;                 /**< 0 if there is no such instance. */
    const pcf_class_listing *listing; /**< NULL then, and if we do not understand the class. */
    pcf_value **rows;                 /**< By table; one that is missing is NULL. */
} pcf_snapshot;

typedef enum pcf_moment { PCF_BEFORE, PCF_NOW } pcf_moment;

/** Zero-initialise with `ctx` set. */
typedef struct pcf_snapshots {
    pcf_context *ctx;
    pcf_objectmap listings; /**< By class id. */
} pcf_snapshots;

/** Read the instance `id` of the primary table `table` into the row memory. */
pcf_status pcf_snapshot_take(pcf_snapshot *out, pcf_snapshots *snapshots, const char *table, int64_t id,
                             pcf_moment moment);
/** NULL if the snapshot has no value of that name. */
const pcf_listed_value *pcf_snapshot_find(const pcf_snapshot *snapshot, const char *name);

static inline pcf_value pcf_snapshot_cell(const pcf_snapshot *snapshot, pcf_cell cell)
{
    return cell.column != PCF_NO_COLUMN && snapshot->rows[cell.table] ? snapshot->rows[cell.table][cell.column]
                                                                      : pcf_null();
}

void pcf_snapshots_free(pcf_snapshots *snapshots);

#endif
