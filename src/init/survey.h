/* What `pcf init` learns about a source. Each step fills in more of it, and the connector is printed from it.
 *
 * Every row is looked at, with the conversions and keys that a sync uses, so what is proposed holds for all of them. */
#ifndef PCF_INIT_SURVEY_H
#define PCF_INIT_SURVEY_H

#include "base/map.h"
#include "source/layout.h"

/** In the order of preference, where all values fit several. */
typedef enum pcf_guess {
    PCF_GUESS_BOOLEAN,
    PCF_GUESS_INT,
    PCF_GUESS_LONG,
    PCF_GUESS_DOUBLE,
    PCF_GUESS_DATE,
    PCF_GUESS_BINARY,
    PCF_GUESS_STRING
} pcf_guess;

typedef struct pcf_survey_column {
    const char *name;
    const char *property; /**< Its EC name; NULL if it is not mapped. */
    pcf_guess type;
    const char *remark; /**< Why it has that type or none, or NULL. */
    bool is_unmappable;
    bool has_bad_values; /**< Error cells, or text that no property can hold. */
    bool is_prose;       /**< Some value is long text or JSON. */
    bool has_ifc_guids;  /**< And nothing else. */
    bool is_unnamed;
    bool is_serial;        /**< It is text that the writer of the file numbered: `pipes.0`, `pipes.1`. */
    bool counts_rows;      /**< It is 1, 2, 3 and so on, or the same from 0. */
    int64_t filled;        /**< How many rows have a value. */
    double sample;         /**< One of its numbers. */
    unsigned date_orders;  /**< A bit for each `dateOrder` under which all its values are dates. */
    bool needs_date_order; /**< It would be a dateTime if the loader had one. */
    unsigned markers;      /**< A bit for each usual word for "no value" that it holds. */
} pcf_survey_column;

typedef PCF_LIST(pcf_survey_column *) pcf_survey_columns;

typedef enum pcf_key_quality {
    PCF_KEY_SOUND,    /**< Unique, and named or placed as keys are. */
    PCF_KEY_DOUBTFUL, /**< Unique, perhaps by chance. */
    PCF_KEY_COUNTER,  /**< Unique, but likely to be renumbered. */
    PCF_KEY_UNTESTED  /**< The table has no rows. */
} pcf_key_quality;

typedef struct pcf_survey_reference {
    const pcf_survey_column *column;
    const struct pcf_survey_table *target;
    const char *class_name;
    pcf_survey_columns columns, target_columns; /**< Of one that a catalogue declares; `column` is among the first. */
    bool is_to_key;                             /**< Those are the target's key, in its order. */
} pcf_survey_reference;

/** One part of an entity's `where`, and the rows that it leaves out. */
typedef struct pcf_survey_filter {
    const char *sql, *what;
    int64_t first_row, rows;
    const char *label_column, *label; /**< What names the first row as totals, or NULL. */
} pcf_survey_filter;

typedef struct pcf_survey_layout {
    const pcf_entity_settings *settings; /**< With which the table was read; NULL for nested JSON. */
    PCF_LIST(pcf_survey_filter) filters;
    pcf_names may_fill_down; /**< Columns whose blanks may or may not mean "as above". */
} pcf_survey_layout;

/** A column in which every row has a number above 0. */
typedef struct pcf_survey_size {
    const char *name; /**< NULL if there is none. */
    double largest;
} pcf_survey_size;

typedef struct pcf_survey_drawing {
    pcf_survey_column *column; /**< That holds the table's features; NULL if none does. */
    unsigned kinds;            /**< A bit for each pcf_part_kind among them. */
    bool has_bad_values;
    bool lacks_crs;
    bool is_projected; /**< Its coordinates cannot be degrees. */
    pcf_survey_size diameter, height;
} pcf_survey_drawing;

typedef struct pcf_survey_table {
    const char *from;        /**< Its name in the source. */
    const char *entity_name; /**< The same, unless that is a JSON pointer. */
    const char *class_name;
    pcf_entity *entity;
    pcf_survey_layout layout;
    pcf_survey_drawing drawing;
    pcf_declared_keys declared;            /**< Its `name` is NULL unless the table is in a catalogue. */
    const struct pcf_survey_table *parent; /**< Of a table of children, which are the items of its column `each`. */
    const char *each;
    bool keyed;
    pcf_survey_columns parent_key; /**< As the children name it. */
    pcf_survey_columns columns, key;
    pcf_key_quality key_quality;
    bool compares_case, key_is_code;
    int64_t repeated_rows; /**< Rows that are the same as an earlier one in every column. */
    int64_t keyless_rows;
    PCF_LIST(pcf_survey_reference) references;
} pcf_survey_table;

typedef struct pcf_survey {
    pcf_arena arena;
    pcf_diags *diags;
    pcf_source *source;
    pcf_source_settings *reading; /**< Those with which `source` is open. */
    PCF_LIST(struct pcf_attempt *) attempts;
    const char *title; /**< A valid EC name for the source as a whole. */
    const char *subject_key, *model_key;
    pcf_source_settings settings; /**< The loader as it is to be written: it holds no secret. */
    pcf_names variables;          /**< Those that stand for the secrets that were given. */
    PCF_LIST(pcf_survey_table *) tables;
    pcf_names left_out;       /**< A sentence for each table that is not among them. */
    unsigned markers;         /**< Those that become the loader's `nulls`. */
    unsigned other_markers;   /**< Those that were found, and stay text. */
    bool declares_references; /**< Then none is guessed for a table of the catalogue. */
    bool has_stand_in; /**< For the coordinate system of maps that name none: one with its origin at this point. */
    int64_t stand_in_east, stand_in_north;
} pcf_survey;

/** Takes one row, in which the loader's `nulls` are null. Clearing `*go_on` ends the scan. */
typedef pcf_status (*pcf_survey_visitor)(bool *go_on, void *arg, pcf_scan *scan, const pcf_row *row);

pcf_status pcf_survey_scan(pcf_survey *survey, const pcf_survey_table *table, pcf_survey_columns columns,
                           pcf_survey_visitor visit, void *arg);

/** The attributes of the entity, and in their places its columns that have data and no name. */
pcf_status pcf_survey_list_columns(pcf_survey_columns *out, pcf_survey *survey, const pcf_entity *entity);
/** Add a table, still to be named, with a column for each attribute of the entity. */
pcf_status pcf_survey_add_table(pcf_survey_table **out, pcf_survey *survey, pcf_entity *entity);
/** `name` if no entity has it; else with `owner`, which may be NULL, before it, or a number after. NULL when out of
 *  memory. */
const char *pcf_survey_free_name(pcf_survey *survey, const pcf_source *source, const char *name, const char *owner);

/** The usual words for "no value" in turn, NULL past the last. */
const char *pcf_survey_marker(size_t index);
/** The bit of the marker that `value` is, or 0. */
unsigned pcf_survey_marker_bit(const pcf_value *value);

/** A non-zero hash of the key that `parts` make, the same for keys that a sync takes as one; 0 if they make none. */
int64_t pcf_survey_key_hash(pcf_buf *scratch, const pcf_value *parts, size_t count, bool with_case);

/* The steps, in order. */

/** Choose the loader's `nulls` and each column's type. */
pcf_status pcf_survey_find_types(pcf_survey *survey);
pcf_status pcf_survey_find_key(pcf_survey *survey, pcf_survey_table *table);
pcf_status pcf_survey_find_references(pcf_survey *survey);
/** Give each class and property its EC name. */
pcf_status pcf_survey_choose_names(pcf_survey *survey);
pcf_status pcf_survey_choose_codes(pcf_survey *survey);
void pcf_survey_print(pcf_buf *out, const pcf_survey *survey);

/* Parts of that. */

void pcf_survey_print_entity(pcf_buf *out, const pcf_survey_table *table);
/** One name, or a list of several. `format` takes what goes before a name, and the name. */
void pcf_survey_print_names(pcf_buf *out, pcf_survey_columns columns, const char *format);

#endif
