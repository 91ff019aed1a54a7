/* The inside of a source and of its entities. */
#ifndef PCF_SOURCE_ENTITY_H
#define PCF_SOURCE_ENTITY_H

#include "source/account.h"
#include "source/format.h"
#include "source/table.h"

typedef PCF_LIST(pcf_entity *) pcf_entities;

struct pcf_source {
    pcf_arena arena;
    const pcf_source_settings *settings;
    pcf_source_address connection;
    const pcf_format *format;
    void *reader;
    pcf_extent extent; /**< If it is a download. */

    pcf_names tables;
    pcf_namemap tables_by_name;   /**< To a place in `tables`. Like every map here, by folded name. */
    pcf_namemap settings_by_name; /**< To a pcf_entity_settings. */
    const char *stem;             /**< If it is one table without a name: what its file is called. */
    const char *served;           /**< The entity that such a table serves, once that is known. */

    pcf_entities entities;
    pcf_namemap entities_by_name;
    int open_scans;
    int depth;                   /**< How many entities are being read, each for the query of the one before. */
    struct pcf_scratch *scratch; /**< NULL until an expression needs it. */
};

struct pcf_entity {
    pcf_source *source;
    const char *name;
    const pcf_entity_settings *settings; /**< Never NULL. */
    bool reading;
    pcf_status status; /**< Of reading it. A failure is reported once, however many nodes ask. */
    pcf_table table;
    pcf_entities inputs;              /**< What its query or `each` read. */
    const pcf_entity *skipping_input; /**< One of those, or of their inputs, that has `skipped_data`; or NULL. */
    pcf_doubt input_doubt;            /**< The worst of all entities that it or its expressions read. */

    pcf_entity *outer; /**< With `each`: the entity whose items it has. */
    pcf_spool origins; /**< For each of those, where it came from. */
    int64_t origin_count;

    pcf_names key_names;  /**< As the settings give them, even if it lacks them. */
    PCF_LIST(size_t) key; /**< Their attributes; none if it lacks one, or has no rows. */
    const char *key_label;
    bool settled, warned_of_totals;
    pcf_status settle_status;
    pcf_account account;
};

/** Fill in the connection and the format, and open the reader. */
pcf_status pcf_source_connect(pcf_source *source, pcf_diags *diags);

/** Find the attributes of the key, once the rows are read. */
pcf_status pcf_entity_find_key(pcf_entity *entity, pcf_diags *diags);
/** How many leading attributes hold all of the key. */
size_t pcf_entity_key_width(const pcf_entity *entity);
/** Replace the contents of `out` with the key of a row, which is empty if it has none. Returns the error cell that
 *  leaves it without one, or NULL. */
const pcf_value *pcf_entity_key_of(pcf_buf *out, const pcf_entity *entity, const pcf_value *cells);
/** Drop, or report, the rows that share a key. Only the first call does anything. */
pcf_status pcf_entity_settle(pcf_entity *entity, pcf_diags *diags);

/** The attribute of `entity` that `name` most likely meant, or NULL. */
const char *pcf_entity_nearest(const pcf_entity *entity, const char *name);
/** Report that `entity` has no attribute `name`, which the connector gives at `place`, on its own or `in_sql`. */
pcf_status pcf_entity_lacks(const pcf_entity *entity, const char *name, bool in_sql, const pcf_place *place,
                            pcf_diags *diags);

/** The same for the attribute that an `each` names. */
pcf_status pcf_entity_lacks_list(const pcf_entity *entity, const char *name, const pcf_place *place, pcf_diags *diags);

/** Note that its rows are made from those of `input`. False when out of memory. */
bool pcf_entity_add_input(pcf_entity *entity, pcf_entity *input);
/** Note that which rows `entity` gives may depend on those of `input`. */
void pcf_entity_share_doubt(pcf_entity *entity, const pcf_entity *input);
/** The same, and make `table`, which is to be the entity's, write its values as `input` does and share its error cells.
 * False when out of memory. */
bool pcf_entity_inherit(pcf_entity *entity, pcf_table *table, pcf_entity *input);
/** The part of that which gives `table` the CRS of `input`. */
void pcf_entity_inherit_crs(pcf_table *table, const pcf_entity *input);

/** How the settings say that values are written. With `strict`, for cells as they were read, they bind. */
pcf_style pcf_entity_style(const pcf_entity *entity, bool strict);
/** Fill in what that leaves open from `column`, which may be an attribute's evidence, and from the rest of the table.
 *  The first call reads the table. */
void pcf_entity_learn_style(pcf_style *style, pcf_entity *entity, const pcf_evidence *column);

#endif
