/* What became of the rows that a sync read. */
#ifndef PCF_ROWS_H
#define PCF_ROWS_H

#include <stdint.h>

/** What became of the rows of one loader's entity. The last four add up to `read`. */
typedef struct pcf_entity_result {
    const char *loader, *entity;
    int64_t read;
    int64_t used;
    int64_t unused;    /**< Left out by the `where` of every node that maps the entity. */
    int64_t duplicate; /**< Dropped by the entity's `duplicates`. */
    int64_t skipped;   /**< Bad for some node. */
} pcf_entity_result;

/** A row that was read and not used. Text that does not apply is NULL. */
typedef struct pcf_reject {
    const char *loader, *entity;
    int64_t row; /**< As in `pcf_place`. */
    const char *key;
    const char *reason;            /**< "unused", "duplicate" or "skipped". */
    const char *attribute, *value; /**< Of the first fault that was found in it. */
    const char *message;
} pcf_reject;

#endif
