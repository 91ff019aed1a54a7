/* The intermediate representation: a source as entities (tables) of instances (rows), whatever its format.
 *
 * A source is read once; its entities can then be scanned any number of times in flat memory. A source and what it
 * lends are for one thread at a time. Bad or missing data is PCF_ERR_SOURCE; a mistake in the connector that shows
 * only now, such as an expression that does not parse, is PCF_ERR_CONFIG. */
#ifndef PCF_SOURCE_SOURCE_H
#define PCF_SOURCE_SOURCE_H

#include "base/buf.h"
#include "base/diag.h"
#include "pcf/rows.h"
#include "source/settings.h"

enum { PCF_MOST_ROWS = 1 << 30 };

typedef struct pcf_source pcf_source;
typedef struct pcf_entity pcf_entity;
typedef struct pcf_scan pcf_scan;

typedef struct pcf_source_host {
    const struct pcf_loader_type *loaders; /**< The host program's own; they come before the built-in formats. */
    size_t loader_count;
    /** Called every few thousand rows and while waiting, with the rows read since the last call. False cancels. */
    bool (*tick)(void *arg, int64_t rows);
    void *arg;
    /** Told of each row that is not used, all but its `loader`; may be NULL. False cancels. */
    bool (*reject)(void *arg, const pcf_source_settings *settings, pcf_reject reject);
    void *reject_arg;
    /** Whether that entity's bad rows are skipped, or else fail the job. It is given `reject_arg`; NULL means no. */
    bool (*skips_bad_rows)(void *arg, const pcf_source_settings *settings, const char *entity);
} pcf_source_host;

/** `settings` and `host`, which may be NULL, must outlive the source. */
pcf_status pcf_source_open(pcf_source **out, const pcf_source_settings *settings, const pcf_source_host *host,
                           pcf_diags *diags);
/** Let go of any lock on the source, once all entities that are needed have been read. */
void pcf_source_unlock(pcf_source *source);
/** Once all scans are open: warn of columns that they should read and do not, or that they may misread. */
void pcf_source_review(const pcf_source *source, pcf_diags *diags);
/** Accepts NULL. Its scans must be closed first. */
void pcf_source_close(pcf_source *source);

/** The name of each built-in format in turn, NULL past the last. */
const char *pcf_source_format_at(size_t index);
/** The same for those that read files. */
const char *pcf_source_file_format_at(size_t index);
/** The name of the format that a file's extension stands for, or NULL. */
const char *pcf_source_format_of_name(const char *path);
/** Whether it starts as the URLs of some built-in format other than HTTP do. */
bool pcf_source_has_scheme(const char *location);

const char *pcf_source_format(const pcf_source *source);
/** The path or URL, fit to be shown and stored: it holds no secret. */
const char *pcf_source_location(const pcf_source *source);

/** The name of each table in turn, NULL past the last; pcf_source_entity() takes any of them. A nameless table has its
 *  file's name, less the extension. An array nested in a JSON document has its JSON pointer, which starts with `/`. */
const char *pcf_source_table(const pcf_source *source, size_t index);

/** The JSON pointer of each object in a JSON file that looks keyed by id in turn, NULL past the last. */
const char *pcf_source_keyed_table(const pcf_source *source, size_t index);

/** Whether the source has the entity, or its settings name it. Reads no rows. */
bool pcf_source_offers(const pcf_source *source, const char *entity);
/** Whether it is a single table to which the settings give no entity name. It offers its file's name. */
bool pcf_source_is_nameless(const pcf_source *source);
/** Make a nameless table serve `entity`, which is borrowed. */
void pcf_source_name_table(pcf_source *source, const char *entity);

/** The entity, read if need be; it lasts as long as the source. A missing one is an error that suggests the near name,
 *  unless it is optional, which makes it empty. */
pcf_status pcf_source_entity(pcf_entity **out, pcf_source *source, const char *name, pcf_diags *diags);

/** The same for one more entity, whose name is new. `settings` must outlive the source. */
pcf_status pcf_source_declare(pcf_entity **out, pcf_source *source, const pcf_entity_settings *settings,
                              pcf_diags *diags);

/** Each entity that has been asked for in turn, NULL past the last or if `source` is NULL. */
const pcf_entity *pcf_source_entity_at(const pcf_source *source, size_t index);

const char *pcf_entity_name(const pcf_entity *entity);
/** The name of each attribute in turn, trimmed, NULL past the last. Scan one with PCF_EXPR_ATTRIBUTE. Columns
 *  without a heading are among the findings of layout.h instead. */
const char *pcf_entity_attribute(const pcf_entity *entity, size_t index);
/** Whether it has that attribute without going into any object. */
bool pcf_entity_lists(const pcf_entity *entity, const char *attribute);
/** Whether it has that attribute, `key`, `index` or `value`, without any of its items having such a member. */
bool pcf_entity_implies(const pcf_entity *entity, const char *attribute);
bool pcf_entity_has_json(const pcf_entity *entity);
/** The dotted names of the members of an attribute's objects, which last as long as the entity. Unless `*is_whole`,
 *  there are too many to list, or some cannot be read by those names. */
pcf_status pcf_entity_members(pcf_names *out, bool *is_whole, pcf_entity *entity, const char *attribute,
                              pcf_diags *diags);
/** If its rows are features, the attribute whose members go by their bare names too; else NULL. */
const char *pcf_entity_feature_holder(const pcf_entity *entity);
/** What the source says of the coordinate reference system of the shapes in that attribute, as text that PROJ takes;
 *  NULL if it says nothing. With NULL for `attribute`, that of all its shapes. It lasts as long as the source. */
const char *pcf_entity_crs(const pcf_entity *entity, const char *attribute);
int64_t pcf_entity_row_count(const pcf_entity *entity);
bool pcf_entity_is_optional(const pcf_entity *entity);
/** How many attributes make its key: 0 if it has none, or lacks those of the loader's default key. */
size_t pcf_entity_key_size(const pcf_entity *entity);
typedef pcf_status (*pcf_key_visit)(void *arg, const pcf_value *key);
/** Lend the key of each row that has one, and is not dropped as a duplicate. It does not disturb a scan. */
pcf_status pcf_entity_each_key(const pcf_entity *entity, pcf_key_visit visit, void *arg, pcf_diags *diags);
/** What the settings say of that entity; NULL if they do not name it. */
const pcf_entity_settings *pcf_settings_of_entity(const pcf_source_settings *settings, const char *entity);
/** Whether the settings give that entity `keyCase: sensitive`. */
bool pcf_keys_are_case_sensitive(const pcf_source_settings *settings, const char *entity);
/** Report that `entity`, for which the size is 0, needs a key; returns the status to fail with. */
pcf_status pcf_entity_needs_key(const pcf_entity *entity, pcf_diags *diags);

/** If the entity is derived, add that and the row's `key`, which may be NULL, to the diagnostic just reported. If it
 *  has `each`, add which item of which outer row it is about. */
void pcf_entity_explain_row(const pcf_entity *entity, const char *key, pcf_diags *diags);

/** Count a row that an accounted scan gave as skipped. True if it was not yet, and so is for pcf_entity_reject(). */
bool pcf_entity_skip(pcf_entity *entity, int64_t ordinal);
/** Tell the host of a row that is not used; PCF_ERR_CANCELLED if it asks to stop. */
pcf_status pcf_entity_reject(const pcf_entity *entity, pcf_reject reject);
/** Do so for the rows that every accounted scan left out; for none unless all those have reached their end. */
pcf_status pcf_entity_list_unused(const pcf_entity *entity, pcf_diags *diags);
/** Ask `fault_of` about the key of each used row. One for which it gives a message becomes skipped, and the host is
 *  told. */
pcf_status pcf_entity_skip_faulty(pcf_entity *entity, const char *(*fault_of)(void *arg, const pcf_value *key),
                                  void *arg, pcf_diags *diags);
/** Lend `visit` the key of each row that was skipped as ragged, or for the entity's `where`. No scan gives them. */
pcf_status pcf_entity_each_skipped_key(const pcf_entity *entity, pcf_key_visit visit, void *arg, pcf_diags *diags);
/** The same for the rows that the entity's own `where` left out. These keys may repeat. */
pcf_status pcf_entity_each_sifted_key(const pcf_entity *entity, pcf_key_visit visit, void *arg, pcf_diags *diags);
/** False if reading it failed, so that its rows have not all been counted. */
bool pcf_entity_is_whole(const pcf_entity *entity);
/** If it may lack rows for that reason whose keys are not known: the entity, itself or one that it is made from, whose
 *  rows were skipped. Else NULL. */
const pcf_entity *pcf_entity_skips_without_key(const pcf_entity *entity);

/** How far a read that succeeded may still lack rows. */
typedef enum pcf_doubt {
    PCF_NO_DOUBT,
    PCF_DOUBTFUL, /**< The source may have more, so rows that are missing must stay. */
    PCF_SHIFTED   /**< Rows came or went while it was read in pages, so one may have been passed over. */
} pcf_doubt;

/** The worst of the entity's own, and those of all that it reads. */
pcf_doubt pcf_entity_doubt(const pcf_entity *entity);
/** All but its `loader`. */
pcf_entity_result pcf_entity_account(const pcf_entity *entity);

typedef struct pcf_row {
    int64_t number;          /**< For `pcf_place.row`. */
    pcf_value key;           /**< NUL-ended text as pcf_key_build() gives it; null if empty or the entity has none. */
    const pcf_value *values; /**< One per expression. Blank text and the loader's `nulls` are null. */
    const char *problem;     /**< Why the row is bad, such as an error cell that a value reads; else NULL. */
    int problem_value;       /**< The value that `problem` is about, which is null; -1 if it is the whole row. */
    const char *const *problems; /**< Several values may be bad: for each, why, or NULL. */
    int64_t ordinal;             /**< Its position among the entity's rows, from 1. */
} pcf_row;

/** Start to compute `exprs`, which are borrowed, over the rows for which `exprs[where]` is true; -1 takes all rows.
 *  Rows that share a key are settled first, as the entity's `duplicates` says. */
pcf_status pcf_scan_open(pcf_scan **out, pcf_entity *entity, const pcf_expr *exprs, size_t count, int where,
                         pcf_diags *diags);
/** Before its first row: make the rows that the scan gives count as used, and those that it leaves out as unused. */
pcf_status pcf_scan_account(pcf_scan *scan, pcf_diags *diags);
/** Before its first row: leave all warnings about the rows to another scan. */
void pcf_scan_hush(pcf_scan *scan);
/** Lend the next row, in source order, until the next call; NULL after the last. */
pcf_status pcf_scan_next(const pcf_row **out, pcf_scan *scan, pcf_diags *diags);
/** Accepts NULL. */
void pcf_scan_close(pcf_scan *scan);

/** The file, entity, row and attribute (or expression) of value `index`; with -1, the attribute is the key. */
pcf_place pcf_scan_place(const pcf_scan *scan, int64_t row_number, int index);

/** As pcf_entity_crs(), for value `index`. */
const char *pcf_scan_crs(const pcf_scan *scan, int index);
/** Whether the source says that the third number of an Esri vertex is a measure, and not a height. */
bool pcf_scan_has_measures_alone(const pcf_scan *scan);

typedef enum pcf_target {
    PCF_TO_BOOL,
    PCF_TO_INT,
    PCF_TO_REAL,    /**< Finite. */
    PCF_TO_INSTANT, /**< An integer of Unix milliseconds. */
    PCF_TO_TIME,    /**< An integer of milliseconds since midnight. */
    PCF_TO_NUMBER   /**< An integer if it is written as one, else a real. */
} pcf_target;

/** Convert `in`, which is or is part of value `index` of some row of the scan, by the conventions of its source and
 *  column. Null stays null. Returns NULL, or why it cannot be done without loss or a guess, as a phrase to follow the
 *  value: "is not a whole number". The phrase is valid until the next call. `*ambiguous` tells a guess from a loss:
 *  the source needs a setting, which the phrase names. `scan` is NULL for a value that no source gave. */
const char *pcf_scan_convert(pcf_value *out, bool *ambiguous, pcf_scan *scan, int index, const pcf_value *in,
                             pcf_target target);

/** Append the key that `parts` make; false, with nothing appended, if all are empty. A part is trimmed text, and a
 *  whole number has no point. The parts of a compound key are joined by `|`, with `|` and `\` in them escaped by `\`.
 *  Keys are compared without ASCII case, unless `keyCase` says otherwise. This text is stored in iModels, so it can
 *  never change. */
bool pcf_key_build(pcf_buf *out, const pcf_value *parts, size_t count);
/** Replace the contents of `out` with part `index`, from 0, of a compound key, and return how many parts it has. */
size_t pcf_key_part(pcf_buf *out, const pcf_value *key, size_t index);

/** Report what is wrong with an expression, or a loader's settings, as far as that shows without the source. */
pcf_status pcf_expr_check(const pcf_expr *expr, pcf_diags *diags);
pcf_status pcf_source_check(const pcf_source_settings *settings, pcf_diags *diags);

#endif
