/* Tags: the ExternalSourceAspects by which iTwin tools see where an element, unique aspect or loader came from. */
#ifndef PCF_SYNC_TAGS_H
#define PCF_SYNC_TAGS_H

#include "sync/job.h"

typedef struct pcf_tags {
    pcf_writer *writer;
    int64_t owns, scopes; /**< Relationship classes. */
    const char *scope_column, *kind_column, *identifier_column;
    pcf_buf identifier;
} pcf_tags;

typedef struct pcf_tag {
    int64_t element, scope;
    const char *kind;
    pcf_value identifier;
    uint64_t checksum; /**< 0 for none. */
} pcf_tag;

/** Call once the schemas are final. */
pcf_status pcf_tags_prepare(pcf_job *job);
void pcf_tags_free(pcf_tags *tags);

/** PCF's name for a row, `<entity>-<key>`. Valid until the next call. */
pcf_value pcf_tag_identifier(pcf_job *job, const char *entity, const pcf_value *key);

/** Make the aspect `*id` say so. If there is none it is inserted, and `*id` is set. */
pcf_status pcf_tag_put(int64_t *id, pcf_job *job, const pcf_tag *tag);
/** The id of a tag that PCF, or we, left on that element with that kind and identifier; or 0. */
pcf_status pcf_tag_find(int64_t *out, pcf_job *job, const pcf_tag *tag);
/** Accepts 0. */
pcf_status pcf_tag_remove(pcf_job *job, int64_t id);

#endif
