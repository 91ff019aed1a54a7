/* The inside of the stages that turn a grid of cells into records. */
#ifndef PCF_SOURCE_STAGES_GRID_H
#define PCF_SOURCE_STAGES_GRID_H

#include "base/text.h"
#include "base/value.h"
#include "source/sink.h"

typedef struct pcf_grid_row {
    int64_t number;
    int line;
    const pcf_value *cells; /**< Trimmed, in a row that is held. */
    size_t count;
    size_t filled;   /**< How many cells are not blank; only for a row that is held. */
    bool is_typical; /**< Likewise: it is no rule, total or lone cell. */
    bool is_open;    /**< The file ends without ending its line. */
} pcf_grid_row;

/** What the first rows of data hold in a column: how many of its cells are of each sort. */
typedef struct pcf_column_sample {
    int filled, numbers, dates, with_digit, with_space;
    size_t longest; /**< Text, in bytes. */
} pcf_column_sample;

typedef struct pcf_grid_column {
    pcf_attribute *attribute; /**< NULL while it has neither a name nor data. */
    pcf_column_sample sample;
    int64_t merged_from; /**< The top row of the last range in it that is merged downwards. */
    int64_t merged_to;   /**< With `merged: fill`, the last row that gets `merged`. */
    pcf_kept_value merged;
} pcf_grid_column;

typedef struct pcf_grid {
    pcf_arena arena;
    bool exact_width, any_cells, has_begun, has_ragged_row;
    const pcf_defined_table *frame; /**< `own_frame`, or NULL. */
    pcf_defined_table own_frame;
    PCF_LIST(pcf_grid_row) held;
    size_t held_bytes;
    const pcf_grid_row *header;      /**< Its last row; NULL if there is none. */
    size_t first_header, first_data; /**< Among the held rows. */
    size_t width;                    /**< How many cells a row must have, with `exact_width`. */
    PCF_LIST(pcf_grid_column) columns;
    PCF_LIST(size_t) places;    /**< The column of each attribute. */
    size_t named;               /**< How many attributes have a heading. They come first. */
    PCF_LIST(pcf_value) values; /**< Of the current row, by attribute. */
    PCF_LIST(pcf_cell_range) merges;
    size_t next_merge;
    int sampled; /**< How many rows the samples of the columns come from. */
    int64_t units_row;
    pcf_buf last_total_text;
    pcf_finding last_total; /**< A row that is one of totals if no other follows; else its `row` is 0. */
    pcf_buf error_columns;  /**< Of size_t. */
} pcf_grid;

static inline pcf_value pcf_cell_trimmed(pcf_value cell)
{
    if (cell.type != PCF_TEXT)
        return cell;
    pcf_text_trim(&cell.bytes, &cell.size);
    return cell.size > 0 ? cell : pcf_null();
}

static inline bool pcf_cell_is_blank(const pcf_value *cell)
{
    return pcf_cell_trimmed(*cell).type == PCF_NULL;
}

/** Null past the row's end. */
static inline pcf_value pcf_grid_cell(const pcf_grid_row *row, size_t column)
{
    return column < row->count ? row->cells[column] : pcf_null();
}

/** The first column from `first` on that is not blank; `row->count` or more if there is none. */
static inline size_t pcf_grid_next_filled(const pcf_grid_row *row, size_t first)
{
    while (first < row->count && pcf_cell_is_blank(&row->cells[first]))
        first++;
    return first;
}

/* grid.c */

/** The sink's grid, which is made if need be; NULL when out of memory. */
pcf_grid *pcf_grid_of(pcf_sink *sink);
pcf_place pcf_grid_place(const pcf_sink *sink, const pcf_grid_row *row);
/** Add a finding about `cell` to the layout. */
pcf_status pcf_grid_note_cell(pcf_sink *sink, pcf_finding finding, pcf_value cell, pcf_diags *diags);
/** The same about a row, which is not blank. */
pcf_status pcf_grid_note(pcf_sink *sink, pcf_finding_kind kind, const pcf_grid_row *row, pcf_diags *diags);
/** Count a row as unused or skipped, and tell the host. With `has_values`, its key is among the grid's `values`. */
pcf_status pcf_grid_leave_out(pcf_sink *sink, const pcf_grid_row *row, pcf_reject reject, bool has_values,
                              pcf_diags *diags);

/* looks.c: what cells look like. */

typedef enum pcf_look { PCF_LOOK_BLANK, PCF_LOOK_WORD, PCF_LOOK_NUMBER, PCF_LOOK_DATE, PCF_LOOK_OTHER } pcf_look;

/** These take trimmed cells. */
pcf_look pcf_look_of(const pcf_value *cell);
bool pcf_cell_has_any(const pcf_value *cell, const char *characters);
bool pcf_cell_has_digit(const pcf_value *cell);
bool pcf_row_has_only_words(const pcf_grid_row *row);
/** Whether it is a line of dashes, or the like. */
bool pcf_row_is_rule(const pcf_grid_row *row);
bool pcf_row_is_typical(const pcf_grid_row *row);
/** Of the typical rows that are held, from `first` on. */
pcf_column_sample pcf_grid_sample(const pcf_grid *grid, size_t first, size_t column);
/** Numbers or dates if it has nothing else; otherwise words, or blank. */
pcf_look pcf_sample_look(const pcf_column_sample *sample);

typedef enum pcf_total_label {
    PCF_NO_TOTAL,
    PCF_TOTAL_PHRASE, /**< As `Total north`, but also `Total station`. */
    PCF_TOTAL_WORD,   /**< As `Total`, which is also a name. */
    PCF_TOTAL_CERTAIN /**< As `Subtotal`. */
} pcf_total_label;

pcf_total_label pcf_total_label_of(const pcf_value *cell);

/* header.c */

/** Which of the held rows is the header. */
size_t pcf_header_find(const pcf_grid *grid, pcf_names key);
/** Warn if the header that was found looks like data, or the rows above it do. */
pcf_status pcf_header_doubt(pcf_sink *sink, pcf_diags *diags);

/* columns.c */

/** The column, which is added if it is new; NULL when out of memory. Adding one moves the others. */
pcf_grid_column *pcf_grid_column_at(pcf_grid *grid, size_t column);
/** Make attributes from the rows of the header. */
pcf_status pcf_columns_name(pcf_sink *sink, pcf_diags *diags);
/** Without a header: see that the first `width` columns are attributes. */
pcf_status pcf_columns_number(pcf_sink *sink, size_t width, pcf_diags *diags);
/** Add an attribute, and its value, for each column that has no name and its first data in this row. */
pcf_status pcf_columns_find_unnamed(pcf_sink *sink, const pcf_grid_row *row, pcf_diags *diags);

/* ragged.c */

/** Deal with a row of the wrong width as the entity's `ragged` says. */
pcf_status pcf_ragged_settle(bool *is_taken, pcf_sink *sink, const pcf_grid_row *row, pcf_diags *diags);

/* merges.c */

void pcf_merges_sort(pcf_grid *grid);
/** Keep the values of the ranges that start in this row. */
pcf_status pcf_merges_start(pcf_grid *grid, const pcf_grid_row *row, pcf_diags *diags);
/** Give the grid's `values` what is merged into them from above. */
void pcf_merges_fill(pcf_grid *grid, const pcf_grid_row *row);
/** Note the columns that have such cells. */
pcf_status pcf_merges_note(pcf_sink *sink, pcf_diags *diags);

/* odd_rows.c */

/** Note a row that is taken, but looks like no instance. */
pcf_status pcf_odd_row_note(pcf_sink *sink, const pcf_grid_row *row, pcf_diags *diags);
/** Sample the columns, and note a row of units. */
pcf_status pcf_odd_rows_begin(pcf_sink *sink, pcf_diags *diags);
pcf_status pcf_odd_rows_end(pcf_sink *sink, pcf_diags *diags);
/** Whether the row has a lone cell, which is unlike the others of its column. */
bool pcf_row_is_remark(const pcf_grid *grid, const pcf_grid_row *row);

#endif
