/* What reading a table showed about its layout, for whoever must choose its settings.
 *
 * To choose: read with pcf_source_try(), look at the findings and at pcf_entity_account(), change the settings, and try
 * again. Each finding names the setting that answers it. Only CSV files and sheets have findings. */
#ifndef PCF_SOURCE_LAYOUT_H
#define PCF_SOURCE_LAYOUT_H

#include "source/source.h"

typedef enum pcf_finding_kind {
    /* Rows that are not taken. */
    PCF_FOUND_ROW_ABOVE, /**< Above the header, and unused. */
    PCF_FOUND_SHORT_ROW, /**< `ragged: pad` or `skip`; it is found with those too. */
    PCF_FOUND_LONG_ROW,  /**< `ragged: skip`, which loses its data. */
    PCF_FOUND_STRAY_ROW, /**< Ragged, and no data: a footer, a heading or a line of dashes. `ragged: skip`. */
    PCF_FOUND_CUT_ROW,   /**< The file ends within this row. No setting gets past that. */
    /* Rows that are taken unless `where` leaves them out. They are found before it does. */
    PCF_FOUND_UNITS_ROW, /**< Units or more headings, just below the header: `where`, or a list for `header`. */
    PCF_FOUND_RULE_ROW,  /**< Only dashes. */
    PCF_FOUND_GROUP_ROW, /**< One cell, unlike the others of its column: a heading or a remark. */
    PCF_FOUND_TOTALS_ROW,
    /* The whole table. */
    PCF_FOUND_DATA_AS_HEADER,  /**< `header: none`. */
    PCF_FOUND_SWALLOWED_ROWS,  /**< A quoted cell holds what look like rows: `quote: none`. */
    PCF_FOUND_STRAY_QUOTE,     /**< The read failed at a quote, in a file that quotes no cell: `quote: none`. */
    PCF_FOUND_BACKSLASH_QUOTE, /**< The read failed at `\"`: `quote: backslash`. */
    /* Columns. */
    PCF_FOUND_UNNAMED_COLUMN, /**< pcf_entity_attribute() leaves it out, but a scan or `primaryKey` can name it. */
    PCF_FOUND_REPEATED_NAME,  /**< `attribute` is the first with that name, and `text` what the repeat is called. */
    PCF_FOUND_MERGED_COLUMN,  /**< It has cells that are merged downwards: `merged: fill`. */
    PCF_FINDING_KINDS
} pcf_finding_kind;

typedef struct pcf_finding {
    pcf_finding_kind kind;
    int64_t row;
    size_t column;         /**< From 0. For a row, that of its first cell that is not blank. */
    const char *attribute; /**< Of that column; NULL if it has none. */
    const char *text;      /**< For a row, the start of that cell; else NULL unless the kind says otherwise. */
    bool is_open;          /**< The file ends without ending the line of this row. */
    bool is_told;          /**< A warning has been given. */
} pcf_finding;

enum { PCF_LISTED_FINDINGS = 1000 };

typedef struct pcf_layout {
    int64_t counts[PCF_FINDING_KINDS];
    PCF_LIST(pcf_finding) findings; /**< The first PCF_LISTED_FINDINGS of each kind. */
} pcf_layout;

/** Read the table that `settings` name, with those settings, as a new entity that no other can refer to. They must
 *  outlive the source. The loader's `quote` may be changed between tries. Unless memory ran out, `*out` is set even if
 *  the read fails, and then serves only for its layout. */
pcf_status pcf_source_try(pcf_entity **out, pcf_source *source, const pcf_entity_settings *settings, pcf_diags *diags);

/** Let others refer to an entity that was tried, by its name. False when out of memory. */
bool pcf_source_adopt(pcf_source *source, pcf_entity *entity);
/** The same under another name, which is borrowed. */
bool pcf_source_adopt_as(pcf_source *source, pcf_entity *entity, const char *name);

const pcf_layout *pcf_entity_layout(const pcf_entity *entity);
/** The last row of its header; 0 if it has none. */
int64_t pcf_entity_header_row(const pcf_entity *entity);

/** Rows count from 1 and columns from 0; the ends are included. */
typedef struct pcf_cell_range {
    int64_t top, bottom;
    size_t left, right;
} pcf_cell_range;

/** A table that a workbook defines on one of its sheets. An entity's `from` can name it. */
typedef struct pcf_defined_table {
    const char *name, *sheet;
    pcf_cell_range range; /**< With its header, without its totals. */
    bool has_header;
} pcf_defined_table;

typedef PCF_LIST(pcf_defined_table) pcf_defined_tables;

/** They last as long as the source. Other formats have none. */
pcf_status pcf_source_defined_tables(pcf_defined_tables *out, pcf_source *source, pcf_diags *diags);

/** The type that a source gives a column, whatever values it holds today. */
typedef enum pcf_declared_type {
    PCF_UNDECLARED,
    PCF_DECLARED_BOOLEAN,
    PCF_DECLARED_INT,
    PCF_DECLARED_LONG,
    PCF_DECLARED_DOUBLE,
    PCF_DECLARED_DECIMAL, /**< A value that no number holds exactly is text. */
    PCF_DECLARED_DATE,
    PCF_DECLARED_BINARY,
    PCF_DECLARED_TEXT
} pcf_declared_type;

pcf_declared_type pcf_entity_declared_type(const pcf_entity *entity, const char *attribute);

/** If it is a layer of a map file: the attribute in which the file has its shapes. Else NULL. */
const char *pcf_entity_shape_column(const pcf_entity *entity);
/** Whether that attribute is `geometry`, or has text, JSON or blobs. */
bool pcf_entity_may_hold_shapes(const pcf_entity *entity, const char *attribute);

typedef struct pcf_declared_reference {
    const char *target; /**< As pcf_source_table() names it. */
    pcf_names columns, target_columns;
} pcf_declared_reference;

/** What a database's catalogue says of one table. */
typedef struct pcf_declared_keys {
    const char *schema; /**< May be NULL. */
    const char *name;
    pcf_names primary_key;
    PCF_LIST(pcf_declared_reference) references;
} pcf_declared_keys;

bool pcf_source_has_catalogue(const pcf_source *source);
/** Only for such a source, before it is unlocked. `table` is as pcf_source_table() names it. They last as long as the
 *  source. */
pcf_status pcf_source_declared_keys(pcf_declared_keys *out, pcf_source *source, const char *table, pcf_diags *diags);

/** If the source is an API: see pcf_api_dialect(). Else NULL. */
const struct pcf_dialect *pcf_source_dialect(const pcf_source *source);

/** Likewise: see pcf_api_layer_name(). */
const char *pcf_source_layer_name(const pcf_source *source);

#endif
