/* The inside of a sink, for the code that makes one and for the formats that live beside it. */
#ifndef PCF_SOURCE_SINK_H
#define PCF_SOURCE_SINK_H

#include "source/format.h"
#include "source/table.h"

/** Zero-initialise, and set at least `settings` and `table.file`. */
struct pcf_sink {
    pcf_table table;
    const pcf_source_settings *settings;
    const pcf_source_host *host;
    const char *entity;
    pcf_names key;   /**< Names that the header is expected to hold. */
    int64_t header;  /**< The entity's setting. */
    bool keyed;      /**< As is this. */
    bool computed;   /**< The rows come from a query, whose numbers are never among the loader's `nulls`. */
    bool keep_nulls; /**< Nor is its text. */
    int line;        /**< In a text file, the line on which the row about to be fed starts. */
    pcf_buf record;
    struct pcf_grid *grid;
};

/** Take in what a grid still holds back. After that `table` is complete, and may be moved out. */
pcf_status pcf_sink_finish(pcf_sink *sink, pcf_diags *diags);
void pcf_sink_free(pcf_sink *sink);

pcf_place pcf_sink_place(const pcf_sink *sink, int64_t number);

/** Whether trimmed text is among the loader's `nulls`. */
bool pcf_is_null_text(const pcf_source_settings *settings, const char *text, size_t size);

pcf_status pcf_grid_finish(pcf_sink *sink, pcf_diags *diags);
void pcf_grid_free(struct pcf_grid *grid);

#endif
