/* A class as a source. */
#ifndef PCF_ECSQL_TRANSLATE_CLASSES_H
#define PCF_ECSQL_TRANSLATE_CLASSES_H

#include "ecsql/translate/source.h"

/** The instances of a class, whether they are in tables, navigation properties or a view. */
ecsql_source *ecsql_class_source(ecsql_context *c, const pcf_ec_class *cls, bool only, size_t at);
/** The SQL for the class id of the instance `id` at one end of a relationship. */
const char *ecsql_end_class(ecsql_context *c, const pcf_ec_class *relationship, pcf_ec_end end, const char *id);

#endif
