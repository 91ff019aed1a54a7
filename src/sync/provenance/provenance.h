/* What a job knows of earlier ones: the key spaces and origins of the provenance tables, matched with today's nodes. */
#ifndef PCF_SYNC_PROVENANCE_PROVENANCE_H
#define PCF_SYNC_PROVENANCE_PROVENANCE_H

#include "imodel/content/source_aspects.h"
#include "imodel/inserts.h"
#include "sync/job/feeds.h"

/** Zero-initialise. */
typedef struct pcf_provenance {
    pcf_context *ctx;
    const pcf_tasks *tasks;
    int format;                   /**< Of the tables; see pcf_provenance_upgrade(). */
    int64_t job;                  /**< The number that this one will have in the log. */
    int64_t last_instance_before; /**< The last aspect or link id that was in use when it began. */
    pcf_source_aspects source_aspects;
    pcf_key_spaces spaces;
    pcf_namemap spaces_by_name;
    PCF_LIST(pcf_origin *) origins;
    int64_t owned_rows;     /**< What the loaders that run had written before. */
    pcf_idset rekeyed;      /**< The elements whose rows this job has given a new key. */
    pcf_insert *add_record; /**< Made on first use. */
} pcf_provenance;

/** Create the tables if the iModel lacks them. `source_aspects` is left for the caller to open. */
pcf_status pcf_provenance_open(pcf_provenance *out, pcf_context *ctx, const pcf_tasks *tasks);
void pcf_provenance_close(pcf_provenance *provenance);

/** Give each task that has a plan its key space, read every stored origin, and find the task that has it now. */
pcf_status pcf_origins_read(pcf_provenance *provenance);
/** Give each feed its origin, and make room for its rows. */
pcf_status pcf_origins_connect(pcf_provenance *provenance, const pcf_feeds *feeds);
/** The origin of that task and loader for instances of `cls`, added if there is none. */
pcf_status pcf_origins_get(pcf_origin **out, pcf_provenance *provenance, pcf_task *task, const char *loader,
                           const pcf_ec_class *cls);
/** The origin's task; or the node of its key, if that now maps another entity, class or model, so that all of the
 *  origin's rows have gone. NULL if the node, or the model that it wrote to, has gone from the connector. */
const pcf_task *pcf_origin_keeper(const pcf_tasks *tasks, const pcf_origin *origin);
/** Give the origin an id, if it has none yet. */
pcf_status pcf_origin_store(pcf_context *ctx, pcf_origin *origin);
/** Drop the origins that have no rows left, and record the nodes' present keys. */
pcf_status pcf_origins_tidy(pcf_provenance *provenance);

#endif
