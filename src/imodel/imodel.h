/* An open iModel file and its one transaction.
 *
 * Opening begins the transaction, so a reader sees one whole state. Closing without a commit leaves the file byte for
 * byte as it was, and leaves no file where there was none. No journal stays beside a closed file. */
#ifndef PCF_IMODEL_IMODEL_H
#define PCF_IMODEL_IMODEL_H

#include <sqlite3.h>

#include "ec/rules/evolve.h"
#include "ec/schema.h"

typedef struct pcf_imodel pcf_imodel;

/** The elements that every iModel has. The last two also name their models, as the root names the repository model. */
enum { PCF_ROOT_SUBJECT = 0x1, PCF_REALITY_DATA = 0xe, PCF_DICTIONARY = 0x10 };

typedef enum pcf_open_mode {
    PCF_OPEN_READ,
    PCF_OPEN_WRITE, /**< Takes the write lock, and refuses a file that we must not edit. */
    PCF_OPEN_COPY   /**< Refuses what WRITE refuses, then works on a private copy that is never kept. */
} pcf_open_mode;

typedef struct pcf_open_options {
    pcf_open_mode mode;
    bool create;           /**< Make an empty iModel if the file is absent. It appears at `path` on commit. */
    const char *root_name; /**< Of a new file's root Subject; default: the file's name. */
    int64_t now;           /**< The time to record in what is written, in Unix milliseconds; 0 for the present. */
} pcf_open_options;

/** Foreign keys are enforced in a file that existed, and not in a new one. A new one has no journal either, so nothing
 *  in it can be rolled back, not even a statement that fails after its first row. On failure `*out` is NULL. */
pcf_status pcf_imodel_open(pcf_imodel **out, const char *path, const pcf_open_options *options, pcf_diags *diags);

/** Store the id counters and make the transaction durable. Only closing may follow. Does nothing on a copy. */
pcf_status pcf_imodel_commit(pcf_imodel *imodel, pcf_diags *diags);

/** Roll back what was not committed, and finalize the statements left. Accepts NULL. */
void pcf_imodel_close(pcf_imodel *imodel);

sqlite3 *pcf_imodel_db(const pcf_imodel *imodel);
const char *pcf_imodel_path(const pcf_imodel *imodel);
/** Whether this open created it. */
bool pcf_imodel_is_new(const pcf_imodel *imodel);
/** Whether it is new, or a row of it has been written since it was opened. */
bool pcf_imodel_has_changed(const pcf_imodel *imodel);
int64_t pcf_imodel_now(const pcf_imodel *imodel);
/** Memory that lasts until the iModel is closed. */
pcf_arena *pcf_imodel_arena(pcf_imodel *imodel);

/** The next unused id. Aspects and link-table rows share the second counter. */
int64_t pcf_imodel_new_element_id(pcf_imodel *imodel);
int64_t pcf_imodel_new_instance_id(pcf_imodel *imodel);
int64_t pcf_imodel_last_element_id(const pcf_imodel *imodel);
int64_t pcf_imodel_last_instance_id(const pcf_imodel *imodel);

/** The file's schemas, with ids. Borrowed, like the classes below: valid until the next import. */
const pcf_ec_set *pcf_imodel_schemas(const pcf_imodel *imodel);
/** By id, or by a name like "BisCore:Element". NULL if the file has none that we understand. */
const pcf_ec_class *pcf_imodel_class(const pcf_imodel *imodel, int64_t id);
const pcf_ec_class *pcf_imodel_class_named(const pcf_imodel *imodel, const char *full_name);
/** By id, likewise. */
const pcf_ec_property *pcf_imodel_property(const pcf_imodel *imodel, int64_t id);

/** A private copy of the file's schemas, which the caller may change and must free. */
pcf_status pcf_imodel_read_schemas(pcf_ec_set **out, pcf_imodel *imodel, pcf_diags *diags);

/** Bring `schemas` and what they reference into the file: new ones are added, later versions upgrade, and those that
 *  the file has already write nothing. BisCore and the system schemas are never upgraded. The schemas belong to any
 *  set but pcf_imodel_schemas(). What was done is appended to `changes`. PCF_ERR_CONFIG if one is refused.
 *  After a failure only closing may follow. */
pcf_status pcf_imodel_import(pcf_imodel *imodel, const pcf_ec_schema *const *schemas, size_t count,
                             pcf_ec_changes *changes, pcf_diags *diags);

#endif
