/* The rows of one entity as they were read, and a cursor over them. */
#ifndef PCF_SOURCE_TABLE_H
#define PCF_SOURCE_TABLE_H

#include "base/map.h"
#include "base/spool.h"
#include "source/layout.h"
#include "source/values/convert.h"

/** As a `crs`: there are shapes, but their sources say nothing of it, or disagree. */
#define PCF_CRS_UNSAID ""

/** How many of the members of an attribute's objects have been made attributes. */
typedef enum pcf_members { PCF_MEMBERS_UNREAD, PCF_MEMBERS_SOME, PCF_MEMBERS_ALL } pcf_members;

typedef struct pcf_attribute {
    const char *name, *folded;
    size_t index;
    bool is_unnamed;       /**< A column without a heading, which `*` and the loader's default key do not see. */
    bool is_read;          /**< The connector uses it. */
    unsigned types;        /**< A bit for each pcf_type among its values. */
    pcf_evidence evidence; /**< Once the table is `surveyed`. */
    const char *holder;    /**< Of a member: what precedes the dot in its name. NULL for any other attribute. */
    int64_t repeated_in;   /**< Of a member: the first row whose object has it twice, or 0. */
    int64_t broken_in; /**< Once its members are read: the first row whose cell is an error or a broken object, or 0. */
    bool is_told_broken;
    pcf_members members;
    bool is_implied; /**< It is the `key`, `index` or `value` of items, none of which has such a member. */
    bool is_copy;    /**< It is the `geometry` that a GeoPackage's table gains. */
    pcf_declared_type declared;
    const char *crs; /**< Of its shapes, in place of the table's; or NULL. */
} pcf_attribute;

/** The cells of members, which are added to a table after its rows. It has a record for each of them. */
typedef struct pcf_layer {
    size_t first, count; /**< Its attributes. */
    pcf_spool rows;
} pcf_layer;

/** Zero-initialise to get an empty table. It may be moved by assignment. */
typedef struct pcf_table {
    pcf_arena arena;
    const char *file; /**< For messages. */
    PCF_LIST(pcf_attribute *) attributes;
    pcf_namemap by_name;
    pcf_namemap members_by_name; /**< Members are among `attributes`, but only here by name. */
    PCF_LIST(pcf_layer *) layers;
    pcf_spool rows; /**< Each record is the row's number, then its cells. */
    int64_t row_count;
    int64_t passed_over;                 /**< Rows that were read, and are neither blank nor among these. */
    pcf_spool sifted_keys;               /**< Of the rows that the entity's `where` left out. */
    pcf_spool skipped_keys;              /**< Of the rows that `skipped` counts, where they seem to have one. */
    int64_t skipped;                     /**< Those that are ragged, or that `where` cannot decide. */
    bool skipped_data;                   /**< One of those is more than a footer or a line of dashes. */
    size_t first_unnamed, unnamed_count; /**< Such attributes follow each other. */
    pcf_layout layout;
    uint8_t *dropped;   /**< A bit for each row that `duplicates` leaves out; or NULL. */
    pcf_namemap errors; /**< The texts of its error cells, such as `#DIV/0!`. */
    pcf_names error_list;
    int64_t header_row; /**< Of a grid. */
    pcf_doubt doubt;
    const char *shape_column; /**< As pcf_entity_shape_column(). */
    const char *crs;          /**< Of its shapes; or NULL. */
    bool has_measures_alone;  /**< Esri JSON says so beside its features: a third number is no height. */
    pcf_namemap member_types; /**< The pcf_declared_type of its features' members. */
    bool untyped;             /**< The format has only text, so a cell of digits may well mean a number. */
    bool semicolons;          /**< The delimiter of those who write a decimal comma. */
    bool dates_from_1904;
    bool surveyed;
    pcf_evidence evidence; /**< Once `surveyed`: what its columns of nothing but numbers show. */
} pcf_table;

void pcf_table_free(pcf_table *table);

/** NULL if absent. */
pcf_attribute *pcf_table_find(const pcf_table *table, const char *name);
/** The attribute with that name, which is added if it is new. NULL when out of memory. */
pcf_attribute *pcf_table_attribute(pcf_table *table, const char *name, size_t size);

/** The attribute with that folded name, or else the member that has been made under it, or NULL. */
pcf_attribute *pcf_table_column(const pcf_table *table, const char *folded);
/** The same for a name as it is written. */
pcf_attribute *pcf_table_find_column(const pcf_table *table, const char *name);
/** Add a column without a heading, whose new, folded name is hidden as a member's is. NULL when out of memory. */
pcf_attribute *pcf_table_add_unnamed(pcf_table *table, const char *name);
/** Take the rows of `members`, one for each of the table's, and name its attributes `holder.NAME`. `holder` is
 *  borrowed. False when out of memory. */
bool pcf_table_add_layer(pcf_table *table, const char *holder, pcf_table *members);

/** Add to its layout. The text of the finding is copied. */
pcf_status pcf_table_note(pcf_table *table, pcf_finding finding, pcf_diags *diags);

/** Make cells with this text error cells; false when out of memory. */
bool pcf_table_add_error(pcf_table *table, const char *text, size_t size);
/** The same for each of those of `from`. */
bool pcf_table_share_errors(pcf_table *table, const pcf_table *from);

/** Whether `cell`, whose bytes are NUL-ended, is an error cell. */
static inline bool pcf_table_is_error(const pcf_table *table, const pcf_value *cell)
{
    return table->errors.count > 0 && cell->type == PCF_TEXT && pcf_namemap_get(&table->errors, cell->bytes);
}

static inline bool pcf_row_is_among(const uint8_t *bits, int64_t ordinal)
{
    return bits[ordinal / 8] >> (ordinal % 8) & 1;
}

/** Tell the host, which may be NULL, of `rows` more rows read; PCF_ERR_CANCELLED if it asks to stop. */
pcf_status pcf_host_tick(const pcf_source_host *host, int64_t rows);

enum { PCF_TICK_ROWS = 4096 };

/** Reads the rows that are not dropped. */
typedef struct pcf_cursor {
    const pcf_table *table;
    const pcf_source_host *host;
    pcf_spool_reader reader;
    pcf_spool_reader *layers; /**< For those that start within `width`. */
    size_t layer_count;
    pcf_value *record;
    size_t width;
    int64_t ordinal;        /**< Of the current row, from 1. */
    int64_t number;         /**< Of the current row, as messages give it. */
    const pcf_value *cells; /**< The first `width` of the current row; NULL after the last row. */
} pcf_cursor;

/** Close the cursor even if this fails. */
pcf_status pcf_cursor_open(pcf_cursor *cursor, const pcf_table *table, size_t width, const pcf_source_host *host,
                           pcf_diags *diags);
pcf_status pcf_cursor_next(pcf_cursor *cursor, pcf_diags *diags);
void pcf_cursor_close(pcf_cursor *cursor);

/** Call `visit` at each row; a status other than PCF_OK ends the walk. */
pcf_status pcf_table_walk(const pcf_table *table, size_t width, const pcf_source_host *host,
                          pcf_status (*visit)(void *arg, const pcf_cursor *row, pcf_diags *diags), void *arg,
                          pcf_diags *diags);
/** The same, with the rows that are dropped. */
pcf_status pcf_table_walk_all(const pcf_table *table, size_t width, const pcf_source_host *host,
                              pcf_status (*visit)(void *arg, const pcf_cursor *row, pcf_diags *diags), void *arg,
                              pcf_diags *diags);

#endif
