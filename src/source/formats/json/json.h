/* What a reader of the JSON format knows beyond `pcf_format`. */
#ifndef PCF_SOURCE_FORMATS_JSON_JSON_H
#define PCF_SOURCE_FORMATS_JSON_JSON_H

#include <stdbool.h>
#include <stddef.h>

/** Whether the file is an object whose members are all objects, as one that is keyed by id is. */
bool pcf_json_is_keyed(const void *reader);

/** As pcf_source_keyed_table(). */
const char *pcf_json_keyed_table(const void *reader, size_t index);

/** Of several tables, the one array of arrays whose columns the file lists, or else the one array of objects, or
 *  else its `features`; or NULL. */
const char *pcf_json_main_table(const void *reader);

#endif
