/* What is peculiar to ArcGIS: a layer describes itself one step above its query, and may be unable to skip rows. */
#ifndef PCF_SOURCE_FORMATS_API_LAYER_H
#define PCF_SOURCE_FORMATS_API_LAYER_H

#include "source/formats/api/page.h"

/** Zero-initialise. */
typedef struct pcf_layer_facts {
    pcf_page description; /**< Its envelope is empty if there is none. */
    const char *id_field; /**< NULL if it is not known. */
    int64_t most_rows;    /**< In one page; 0 if it is not known. */
    bool cannot_page, cannot_order;
    pcf_arena arena;
} pcf_layer_facts;

/** Ask the layer at `url`, or above it if that is a query, to describe itself. */
pcf_status pcf_layer_describe(pcf_layer_facts *layer, const pcf_asker *asker, const char *url, pcf_diags *diags);
/** Take in what a page of its rows tells. */
pcf_status pcf_layer_learn(pcf_layer_facts *layer, const pcf_envelope *envelope, pcf_diags *diags);
/** Have the query at `url` take only the rows above that id. */
void pcf_layer_start_after(pcf_buf *url, const pcf_layer_facts *layer, int64_t id);
void pcf_layer_free(pcf_layer_facts *layer);

#endif
