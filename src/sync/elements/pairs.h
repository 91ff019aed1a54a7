/* What *pairs* mean for elements. A pair is a row of a relatedElement node that gives an element its parent or
 * category.
 *
 * Pairs are navigation values, and are written after all elements. So an element's row leaves alone what a pair gave,
 * and what follows from the pairs is settled once they are all in place. */
#ifndef PCF_SYNC_ELEMENTS_PAIRS_H
#define PCF_SYNC_ELEMENTS_PAIRS_H

#include "sync/elements/changes.h"

/** Whether the connector or the iModel has such pairs. */
bool pcf_pairs_exist(const pcf_provenance *provenance, pcf_pairing pairing);

/** How pairs bear on the element of one row. */
typedef struct pcf_paired_element {
    int64_t id, model;
    int64_t parent;                         /**< The one that it keeps for a pair; or 0. */
    bool is_given[PCF_PAIRINGS];            /**< By the row itself. */
    pcf_key_space *inheritor[PCF_PAIRINGS]; /**< The pairs that stand for what PCF set; or NULL. */
    bool awaits_category;                   /**< It is new, and is to be inserted uncategorised. */
} pcf_paired_element;

/** Where the row gives no parent or category and a pair did, put the stored one among its `values`, with the model that
 *  the parent has led it to. `id` is 0 for a new element. Writes nothing. */
pcf_status pcf_pairs_keep(pcf_paired_element *out, pcf_provenance *provenance, const pcf_source_row *row, int64_t id,
                          pcf_value *values);
/** That element has been written. What its row gives takes the place of our pairs. */
pcf_status pcf_pairs_note_written(pcf_element_changes *changes, pcf_provenance *provenance, const pcf_source_row *row,
                                  const pcf_paired_element *element);

/** A row of `space` has set or cleared the element's value. Does nothing unless such rows are pairs. */
pcf_status pcf_pairs_touch(pcf_context *ctx, pcf_key_space *space, int64_t element);

/** Whether `stored`, a navigation value of `holder`, names nothing. See pcf_category_of(). */
static inline bool pcf_pairs_is_blank(const pcf_key_space *space, int64_t holder, const pcf_value *stored)
{
    return stored->type == PCF_NULL || (space->pairing == PCF_PAIRS_CATEGORY && stored->integer == holder);
}

/** The top-level model of an element that may follow a parent into its sub-models. It is 0 for one that has to stay
 *  where it is: someone else's, or one whose node is under a modeled element. */
pcf_status pcf_pairs_home(int64_t *out, const pcf_provenance *provenance, int64_t element);

/** Whether this job's pairs could yet take an element of `task`, which may be NULL, to another model. */
bool pcf_pairs_may_move(const pcf_tasks *tasks, const pcf_task *task);

/** Once the pairs are in place: note the children that have to change model, and give our elements that are left
 *  without a category the default one. */
pcf_status pcf_pairs_settle(pcf_element_changes *changes, pcf_provenance *provenance);
/** Once overwritten values are put back: give the default category to whatever a pair has left without one. */
pcf_status pcf_pairs_give_categories(pcf_provenance *provenance);

#endif
