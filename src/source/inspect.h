/* Looking at a source of which nothing is known, as `pcf init` does. Names are borrowed from the source. */
#ifndef PCF_SOURCE_INSPECT_H
#define PCF_SOURCE_INSPECT_H

#include "source/source.h"

/** The name of each table in turn, NULL past the last; pcf_source_entity() takes any of them. A nameless table has its
 *  file's name, less the extension. An array nested in a JSON document has its JSON pointer, which starts with `/`. */
const char *pcf_source_table(const pcf_source *source, size_t index);

/** The name of each attribute in turn, trimmed, NULL past the last. Scan one with PCF_EXPR_ATTRIBUTE. */
const char *pcf_entity_attribute(const pcf_entity *entity, size_t index);

#endif
