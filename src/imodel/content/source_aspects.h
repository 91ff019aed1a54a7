/* The ExternalSourceAspects by which iTwin tools see where an element, unique aspect or loader came from. */
#ifndef PCF_IMODEL_CONTENT_SOURCE_ASPECTS_H
#define PCF_IMODEL_CONTENT_SOURCE_ASPECTS_H

#include "base/map.h"
#include "imodel/db.h"
#include "imodel/writer.h"

/** For joining other tables to the source aspects, by rowid. */
#define PCF_SOURCE_ASPECT_TABLE "bis_ElementMultiAspect"
/** The kind of a loader's source aspect. A row's has the name of its entity. */
#define PCF_LOADER_ASPECT_KIND "DocumentWithBeGuid"

/** How one iModel stores them. */
typedef struct pcf_source_aspects {
    pcf_imodel *imodel;
    pcf_writer *writer;
    int64_t class_id;
    int64_t owns, scopes; /**< Relationship classes. */
    const char *scope_column, *kind_column, *identifier_column;
} pcf_source_aspects;

typedef struct pcf_source_aspect {
    int64_t element, scope;
    const char *kind;
    pcf_value identifier; /**< NUL-ended. */
    uint64_t checksum;    /**< 0 for none. */
} pcf_source_aspect;

/** Call once the schemas are final. */
pcf_status pcf_source_aspects_open(pcf_source_aspects *out, pcf_imodel *imodel, pcf_diags *diags);
/** Accepts a zeroed one. */
void pcf_source_aspects_close(pcf_source_aspects *aspects);

/** Make the aspect `*id` say so. If there is none it is inserted, and `*id` is set. */
pcf_status pcf_source_aspect_put(int64_t *id, const pcf_source_aspects *aspects, const pcf_source_aspect *aspect,
                                 pcf_diags *diags);
/** The id of one on that element with that kind and identifier; or 0. */
pcf_status pcf_source_aspect_find(int64_t *out, const pcf_source_aspects *aspects, const pcf_source_aspect *aspect,
                                  pcf_diags *diags);
/** Give a row's aspect another kind, in its identifier too, and the `key` unless that is NULL. Accepts an id of 0. */
pcf_status pcf_source_aspect_rename(const pcf_source_aspects *aspects, int64_t id, const char *kind, const char *key,
                                    pcf_diags *diags);
/** Accepts 0. */
pcf_status pcf_source_aspect_remove(pcf_imodel *imodel, int64_t id, pcf_diags *diags);

/** Selects the source aspects of one entity's rows that have ids up to `last_id`. */
typedef struct pcf_source_aspect_filter {
    int64_t scope;
    const char *entity;
    int64_t last_id;
} pcf_source_aspect_filter;

/** Add their ids to `out`. */
pcf_status pcf_source_aspects_list(pcf_idset *out, const pcf_source_aspects *aspects,
                                   const pcf_source_aspect_filter *filter, pcf_diags *diags);

enum { PCF_SOURCED_ID, PCF_SOURCED_CLASS, PCF_SOURCED_ASPECT, PCF_SOURCED_KEY, PCF_SOURCED_NEWEST };
/** Visit, by id and with these columns, the elements that have such an aspect in the model `filter->scope` or a model
 *  below it. The last column is the highest id among the elements with that key. */
pcf_status pcf_source_aspects_each_element(const pcf_source_aspects *aspects, const pcf_source_aspect_filter *filter,
                                           pcf_db_visit visit, void *arg, pcf_diags *diags);

enum { PCF_IDENTIFIED_IDENTIFIER, PCF_IDENTIFIED_SCOPE, PCF_IDENTIFIED_KIND };
/** As pcf_elements_each(), but once for each source aspect of an element, with these columns after the others. */
pcf_status pcf_source_aspects_each_identified(pcf_imodel *imodel, const pcf_writer *writer, pcf_db_visit visit,
                                              void *arg, pcf_diags *diags);

enum { PCF_LOADER_LINK_ID, PCF_LOADER_LINK_ASPECT, PCF_LOADER_LINK_SUBJECT };
/** Visit, with these columns, the repository links of the loaders that have that key. */
pcf_status pcf_source_aspects_each_loader(const pcf_source_aspects *aspects, const char *key, pcf_db_visit visit,
                                          void *arg, pcf_diags *diags);

#endif
