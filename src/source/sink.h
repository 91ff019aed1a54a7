/* The inside of a sink, for the code that makes one and for the formats that live beside it. */
#ifndef PCF_SOURCE_SINK_H
#define PCF_SOURCE_SINK_H

#include "source/format.h"
#include "source/table.h"

/** Zero-initialise, and set at least `settings` and `table.file`; for a grid also `rules`. */
struct pcf_sink {
    pcf_table table;
    const pcf_source_settings *settings;
    const pcf_source_host *host;
    const char *entity;
    pcf_names key; /**< Names that the header is expected to hold. */
    const pcf_entity_settings *rules;
    bool keyed;        /**< The entity's setting. */
    bool computed;     /**< The rows come from a query, whose numbers are never among the loader's `nulls`. */
    bool keep_nulls;   /**< Nor is its text. */
    int line;          /**< In a text file, the line on which the row about to be fed starts. */
    bool line_is_open; /**< The file ends without ending that row's last line. */
    pcf_extent extent; /**< If the rows are those of a download. */
    pcf_buf record, filled_row;
    struct pcf_filled_down *filled_down;
    struct pcf_grid *grid;
};

/** Take in what a grid still holds back. After that `table` is complete, and may be moved out. */
pcf_status pcf_sink_finish(pcf_sink *sink, pcf_diags *diags);
void pcf_sink_free(pcf_sink *sink);

pcf_place pcf_sink_place(const pcf_sink *sink, int64_t number);

/** Whether trimmed text is among the loader's `nulls`. */
bool pcf_is_null_text(const pcf_source_settings *settings, const char *text, size_t size);

/** A value that outlasts its row. Zero-initialise, and free its `bytes`. */
typedef struct pcf_kept_value {
    pcf_value value;
    pcf_buf bytes;
} pcf_kept_value;

/** False when out of memory. */
bool pcf_value_keep(pcf_kept_value *kept, pcf_value value);

/** Replace a record with one, lent until the next call, in which the entity's `fillDown` has filled the blanks. */
pcf_status pcf_fill_down(const pcf_value **values, size_t *count, pcf_sink *sink, pcf_diags *diags);
/** A record is skipped. Where it has a value, what stands above it must not reach the rows below. */
void pcf_fill_down_pass(pcf_sink *sink, const pcf_value *values, size_t count);
void pcf_fill_down_free(pcf_sink *sink);

pcf_status pcf_grid_finish(pcf_sink *sink, pcf_diags *diags);
void pcf_grid_free(struct pcf_grid *grid);

#endif
