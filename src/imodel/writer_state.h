/* The inside of a writer, shared by the files that implement it. */
#ifndef PCF_IMODEL_WRITER_STATE_H
#define PCF_IMODEL_WRITER_STATE_H

#include "imodel/db.h"
#include "imodel/inserts.h"
#include "imodel/worker.h"
#include "imodel/writer.h"

/** A writer's share of one table. Its statements are prepared on first use. */
typedef struct pcf_writer_part {
    const pcf_db_table *table;
    PCF_LIST(size_t) indexes;  /**< Of the values that go here, ascending. */
    PCF_LIST(bool) is_updated; /**< Beside `indexes`: whether `update` sets the column. */
    size_t tracked;            /**< How many of them are tracked. */
    const char *stamp;         /**< The LastMod column, if this table has it. */
    pcf_insert *insert;
    sqlite3_stmt *update;
} pcf_writer_part;

struct pcf_writer {
    pcf_arena arena;
    pcf_imodel *imodel;
    const pcf_class_map *map;
    const pcf_property_column **columns;
    size_t count, tracked;
    pcf_writer_part *parts; /**< One for each of `map->tables`. */
    sqlite3_stmt *select;
    pcf_value *parameters; /**< Room for those of any one statement. */
    pcf_value *stored;
    pcf_arena stored_bytes;
};

pcf_status pcf_writer_insert_part(pcf_writer *writer, pcf_writer_part *part, int64_t id, const pcf_value *values,
                                  pcf_diags *diags);

#endif
