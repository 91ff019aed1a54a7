/* The ElementHasLinks from a partition to the RepositoryLink of a source, which viewers show as a model's source.
 * Those that we made are noted, so that a link of anyone else's is never taken for one. */
#ifndef PCF_IMODEL_CONTENT_SOURCE_LINKS_H
#define PCF_IMODEL_CONTENT_SOURCE_LINKS_H

#include "imodel/db.h"

#define PCF_SOURCE_LINK_TABLE "bis_ElementRefersToElements"

typedef struct pcf_source_link {
    int64_t id, class_id, partition, repository;
} pcf_source_link;

typedef PCF_LIST(pcf_source_link) pcf_source_link_list;

/** Insert one, unless anyone's is there. */
pcf_status pcf_source_link_put(pcf_imodel *imodel, int64_t partition, int64_t repository, pcf_diags *diags);
/** Ours, in the iModel's arena. */
pcf_status pcf_source_links_list(pcf_source_link_list *out, pcf_imodel *imodel, pcf_diags *diags);
/** Remove the notes of links that have gone. */
pcf_status pcf_source_links_tidy(pcf_imodel *imodel, pcf_diags *diags);

#endif
