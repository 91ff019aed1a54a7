/* A derived entity: a SELECT over the loader's other entities. */
#ifndef PCF_SOURCE_SQL_QUERY_H
#define PCF_SOURCE_SQL_QUERY_H

#include "source/format.h"

/** Feed `sink` the result of the entity's query, and note in the entity which others it read. */
pcf_status pcf_query_run(pcf_entity *entity, pcf_sink *sink, pcf_diags *diags);

#endif
