/* A *record* is one row of `pcf_row`: it says which instance a source row has. */
#ifndef PCF_SYNC_PROVENANCE_RECORDS_H
#define PCF_SYNC_PROVENANCE_RECORDS_H

#include "sync/provenance/provenance.h"

typedef struct pcf_row_record {
    pcf_origin *origin;
    int64_t id;
    pcf_value key;
    int64_t job;           /**< The one that last changed it; 0 stands for this one. */
    int64_t source_aspect; /**< Or 0. */
    bool borrowed;         /**< Someone else made the instance. */
} pcf_row_record;

/** In the row memory, with NUL-ended keys. */
typedef PCF_LIST(pcf_row_record) pcf_row_records;

/** Which attachments could be the very same ones, whatever their subjects and entities. */
typedef struct pcf_attachment_type {
    pcf_kind kind;
    int64_t class_id;     /**< Links and aspects. */
    const char *property; /**< Navigation values. */
} pcf_attachment_type;

static inline pcf_attachment_type pcf_attachment_type_of(const pcf_key_space *space)
{
    return (pcf_attachment_type){space->kind, space->class_id, space->property};
}

/** The records of `origin` for one instance. */
pcf_status pcf_records_of(pcf_row_records *out, pcf_context *ctx, pcf_origin *origin, int64_t id);
/** The records of every origin for one attachment. */
pcf_status pcf_records_holding(pcf_row_records *out, pcf_provenance *provenance, pcf_attachment_type type, int64_t id);
/** The record that an entry, whose key is `key`, stands for. */
pcf_status pcf_record_find(pcf_row_record *out, pcf_context *ctx, const pcf_key_space *space, const pcf_entry *entry,
                           const pcf_value *key);
/** The entry that stands for a record; NULL if its origin is not loaded. */
pcf_entry *pcf_record_entry(const pcf_row_record *record);
/** Once every row has been met: whether the record's row has gone from its source. */
bool pcf_record_is_stale(const pcf_row_record *record);

pcf_status pcf_record_add(pcf_provenance *provenance, const pcf_row_record *record);
/** Leaves its source aspect for the row to use again. */
pcf_status pcf_record_remove(pcf_context *ctx, const pcf_row_record *record);
/** Removes its source aspect too. */
pcf_status pcf_record_forget(pcf_context *ctx, const pcf_row_record *record);
/** Store a record that was read, and then changed, as one of `origin`. */
pcf_status pcf_record_rewrite(pcf_provenance *provenance, pcf_row_record record, pcf_origin *origin);

/** Which rows stand for an attachment. */
typedef struct pcf_holders {
    bool any;
    bool owned; /**< One of them has not merely borrowed it. */
} pcf_holders;

/** Quicker than pcf_records_holding() where many rows share a link. */
pcf_status pcf_records_holders(pcf_holders *out, pcf_provenance *provenance, const pcf_key_space *like, int64_t id);
/** Whether a row under that subject has the element. */
pcf_status pcf_records_have_element(bool *out, pcf_context *ctx, int64_t subject, int64_t element);
pcf_status pcf_records_have_origin(bool *out, pcf_context *ctx, const pcf_origin *origin);
/** Whether any row of the loader with that key is left under the subject. */
pcf_status pcf_records_have_loader(bool *out, pcf_context *ctx, int64_t subject, const char *loader);

/** A SELECT of the instances of `origins`, which are ids between commas. NULL when out of memory. */
const char *pcf_records_ids_sql(pcf_context *ctx, const char *origins);
/** Visit the id and the key of each of the origin's records. */
pcf_status pcf_records_each(pcf_context *ctx, const pcf_origin *origin, pcf_db_visit visit, void *arg);

/** Append how people know an element: by its entity and key if a row has it, else nothing. `ctx` is a pcf_context. */
void pcf_records_describe(void *ctx, int64_t element, pcf_buf *out);

#endif
