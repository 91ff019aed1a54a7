/* The one way in which a job deletes anything of a user's. Nothing else in the synchronizer calls a function of
 * `imodel/content` that erases; a test holds it to that. */
#ifndef PCF_SYNC_PRUNE_DELETE_H
#define PCF_SYNC_PRUNE_DELETE_H

#include "imodel/writer.h"
#include "sync/job/context.h"
#include "sync/job/key_space.h"

typedef enum pcf_deletion_kind {
    PCF_DELETE_ELEMENT,   /**< With its sub-model and source aspects. */
    PCF_DELETE_SUB_MODEL, /**< An empty one. */
    PCF_DELETE_INSTANCE,  /**< A link or aspect. */
    PCF_DELETE_VALUE,     /**< A navigation value. */
    PCF_DELETE_HELD_VALUE /**< A navigation value that goes with its holder, or with the class that its holder had. */
} pcf_deletion_kind;

typedef enum pcf_deletion_reason {
    PCF_ROW_HAS_GONE, /**< The row has gone, or what it names has. It needs `enable_delete`, and counts as deleted. */
    PCF_ROW_HAS_CHANGED, /**< A row, counted as updated, clears or replaces a navigation value. Nothing else may go so.
                          */
    PCF_NO_LONGER_USED   /**< No row gave it: we made it for rows that have gone. It needs `enable_delete`. */
} pcf_deletion_reason;

typedef struct pcf_deletion {
    pcf_deletion_kind kind;
    pcf_deletion_reason reason;
    int64_t id;         /**< For a navigation value, its holder. */
    pcf_origin *origin; /**< With `key`: the row to count, if it has gone. */
    const pcf_value *key;
    union {
        const char *table; /**< Of an instance. */
        struct {
            const pcf_ec_class *holder_class;
            const char *property;
            pcf_writer *writer; /**< Of just that property, if one is at hand. */
        } value;
    };
} pcf_deletion;

/** Check that each deletion is allowed, count it and carry it out. Elements go last, and together, so they may refer to
 *  each other. Provenance records are the caller's to remove. */
pcf_status pcf_delete(pcf_context *ctx, const pcf_deletion *deletions, size_t count);
/** Report as a fault of ours that the job would lose `id` against the rules. Returns the status to fail with. */
pcf_status pcf_delete_refuse(pcf_context *ctx, int64_t id);

/** At the end of a job: fail if the journal has seen more deleted than pcf_delete() has, as a cascade could. */
pcf_status pcf_delete_check_none_missed(pcf_context *ctx);

#endif
