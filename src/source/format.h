/* What a format implements. To add one, implement `pcf_format` and list it in formats.def. */
#ifndef PCF_SOURCE_FORMAT_H
#define PCF_SOURCE_FORMAT_H

#include "base/read/text_file.h"
#include "source/layout.h"

enum { PCF_MAX_ATTRIBUTES = 16384 };

/** Where to read from, with variables expanded and the path resolved. It outlives the reader. */
typedef struct pcf_source_address {
    const pcf_source_settings *settings;
    const pcf_source_host *host; /**< Never NULL; its `tick` may be. */
    const char *path;            /**< "-" for standard input; NULL with a `url`. */
    uint64_t packed;             /**< If `path` was unpacked: the size of the outermost packing, which limits go by. */
    const struct pcf_archive *archive; /**< If `path` was unpacked from one, */
    const char *member;                /**< its name there. */
    const char *url;
    const pcf_setting *headers;
    size_t header_count;
    const char *shown; /**< For messages: it holds no secret. */
} pcf_source_address;

/** What a server shows of how whole a file is. Zero means that it is whole. */
typedef struct pcf_extent {
    int64_t total;    /**< It should have at least so many rows. */
    bool may_be_page; /**< The server may have stopped at a limit of its own. */
    bool may_be_cut;  /**< The connection may have broken within its last line. */
    bool may_be_note; /**< What passes for its header may be a message. */
} pcf_extent;

/** Takes the rows of one table. A format feeds it either records or a grid. Everything is copied. */
typedef struct pcf_sink pcf_sink;

/** Records: the index of the attribute with that name, which is added if it is new. */
pcf_status pcf_sink_attribute(size_t *out, pcf_sink *sink, const char *name, size_t size, pcf_diags *diags);
/** Records: the type that the source gives that attribute. Only `pcf init` heeds it. */
void pcf_sink_declare(pcf_sink *sink, size_t attribute, pcf_declared_type type);
/** The same for a member of features. False when out of memory. */
bool pcf_sink_declare_member(pcf_sink *sink, const char *name, pcf_declared_type type);
/** The CRS of the table's shapes, as PROJ takes it; NULL or "" says nothing. The first stands. False when out of
 *  memory. */
bool pcf_sink_crs(pcf_sink *sink, const char *crs);
/** Records: one row, by attribute index; attributes from `count` on are null. */
pcf_status pcf_sink_record(pcf_sink *sink, int64_t number, const pcf_value *values, size_t count, pcf_diags *diags);

/** A grid: one row of cells from column A on. The sink finds the header, names the columns and passes over titles
 *  and blank rows. With `exact_width`, as in CSV, a row of another width than the header's is ragged. */
pcf_status pcf_sink_cells(pcf_sink *sink, int64_t number, const pcf_value *cells, size_t count, bool exact_width,
                          pcf_diags *diags);
/** A grid: the cell at `column` of the row about to be fed holds an error, whose text (`#DIV/0!`) is its value. */
void pcf_sink_error_cell(pcf_sink *sink, size_t column);
/** A grid: these cells are merged. Tell it before the first row if the sink needs that, and else at any time. */
pcf_status pcf_sink_merge(pcf_sink *sink, pcf_cell_range range, pcf_diags *diags);
bool pcf_sink_needs_merges_first(const pcf_sink *sink);
/** A grid, before all else: only this part of it is the table. */
pcf_status pcf_sink_frame(pcf_sink *sink, const pcf_defined_table *table, pcf_diags *diags);
/** A grid: date serials in this table count from 1904. */
void pcf_sink_dates_from_1904(pcf_sink *sink);

/** Warn that a server may have more rows than it gave, for the reason given. Rows that are missing are then kept. */
void pcf_sink_doubt(pcf_sink *sink, pcf_diags *diags, const char *format, ...) PCF_PRINTF(3, 4);
/** Whether servers commonly stop at that many rows. */
bool pcf_is_usual_page_size(int64_t rows);

/** Find the first password or other secret that starts at or after `from` in `url`, and return where it starts, with
 *  its length in `*size`; NULL if there is none. `url` may be malformed, or be as it was written, with its variables.
 */
typedef const char *(*pcf_secret_finder)(size_t *size, const char *url, const char *from);

typedef struct pcf_format {
    const char *name;              /**< As spelled in the YAML. */
    const char *extensions[4];     /**< Of its files, with the dot; none if it reads no file. */
    const char *signatures[2];     /**< First bytes that prove the format, whatever the file is called. */
    const char *schemes[2];        /**< How its URLs start, in any letter case. Any other URL is for HTTP. */
    pcf_secret_finder find_secret; /**< With `schemes`: what to leave out where a URL is shown, stored or written. */
    bool runs_select;              /**< It heeds an entity's `select`. */
    bool is_map;                   /**< GDAL reads it. In a folder, it gives way to another file of its name. */
    bool has_layers;               /**< An archive that holds only such a file has the tables of that file. */
    /** As `signatures`, for a text format; may be NULL. */
    bool (*is_proven_by)(const char *head, size_t size);
    /** `close` is called only if this succeeds; a failure leaves `*reader` NULL. */
    pcf_status (*open)(void **reader, const pcf_source_address *connection, pcf_diags *diags);
    /** The name of each table in turn, NULL past the last. The only table of a source may be nameless: "". */
    const char *(*table)(void *reader, size_t index);
    /** Feed `sink` the table that `from` names: one of the above, in the same spelling, or else whatever the entity's
     *  settings say, such as a JSON pointer or URL path. If there is none, clear `*found` and return PCF_OK. */
    pcf_status (*read)(bool *found, void *reader, const char *from, pcf_sink *sink, pcf_diags *diags);
    void (*close)(void *reader);
    /** Nothing more is to be read. NULL if the reader holds no lock. */
    void (*unlock)(void *reader);
    /** As pcf_source_defined_tables(); NULL if the format has none. */
    pcf_status (*defined_tables)(pcf_defined_tables *out, void *reader, pcf_diags *diags);
    /** As pcf_source_declared_keys(); NULL if the format has no catalogue. */
    pcf_status (*declared_keys)(pcf_declared_keys *out, void *reader, const char *from, pcf_diags *diags);
} pcf_format;

/** Whether its files are known by their content, and so show by themselves whether they are whole. */
static inline bool pcf_format_is_provable(const pcf_format *format)
{
    return format->signatures[0] || format->is_proven_by;
}

#define FORMAT(name) extern const pcf_format pcf_format_##name;
#include "source/formats.def"
#undef FORMAT

#endif
