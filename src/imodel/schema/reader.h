/* What the files that load a catalog share. */
#ifndef PCF_IMODEL_SCHEMA_READER_H
#define PCF_IMODEL_SCHEMA_READER_H

#include "imodel/db.h"
#include "imodel/schema/catalog.h"

typedef struct pcf_schema_reader {
    pcf_imodel *imodel;
    pcf_diags *diags;
    pcf_catalog *catalog;
    pcf_arena *arena;   /**< The set's. */
    bool out_of_memory; /**< Checked after each table, so that reading a row need not. */
    pcf_objectmap schemas, constraints;
    pcf_objectmap items[PCF_EC_ITEM_FORMAT + 1]; /**< By kind, but for classes, which the catalog keeps. */
} pcf_schema_reader;

/** The columns that pcf_read_item() takes, first in a row. */
#define PCF_ITEM_COLUMNS "Id, SchemaId, Name, DisplayLabel, Description"
enum { PCF_ITEM_COLUMN_COUNT = 5 };

/** Call `visit`, with `reader`, on each row. */
pcf_status pcf_read_rows(pcf_schema_reader *reader, pcf_db_visit visit, const char *sql);

/** Note the outcome of an allocation, and return it. */
static inline bool pcf_read_kept(pcf_schema_reader *reader, bool kept)
{
    reader->out_of_memory |= !kept;
    return kept;
}

/** A copy of the column's text in the set; NULL stays NULL. */
const char *pcf_read_text(pcf_schema_reader *reader, sqlite3_stmt *row, int column);
pcf_ec_number pcf_read_number(sqlite3_stmt *row, int column);
/** The item of that kind whose id is in the column, or NULL. */
void *pcf_read_link(pcf_schema_reader *reader, pcf_ec_item_kind kind, sqlite3_stmt *row, int column);
/** Add the row's item to its schema. NULL if it cannot be had. */
void *pcf_read_item(pcf_schema_reader *reader, pcf_ec_item_kind kind, sqlite3_stmt *row);
/** Mark the schema of the row's item, which is left out. */
void pcf_read_skip_item(pcf_schema_reader *reader, sqlite3_stmt *row);

/** Every item but the classes. */
pcf_status pcf_read_plain_items(pcf_schema_reader *reader);
/** The classes, with their properties and constraints. */
pcf_status pcf_read_classes(pcf_schema_reader *reader);
/** Refuse cycles of bases or structs, and hand `reduced` down to the classes and schemas that it affects. */
pcf_status pcf_read_settle(pcf_schema_reader *reader);

#endif
