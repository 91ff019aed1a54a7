/* From the text that PostgreSQL sends to values, under the settings that reading.c makes. */
#ifndef PCF_SOURCE_FORMATS_SERVER_POSTGRES_TYPES_H
#define PCF_SOURCE_FORMATS_SERVER_POSTGRES_TYPES_H

#include "base/map.h"
#include "source/formats/server/server.h"

typedef struct pcf_postgres_type {
    pcf_declared_type declared;
    /** The value may borrow from `text` or `room`, which is the column's own. NULL for text. */
    pcf_value (*read)(pcf_buf *room, const char *text, size_t size);
    const char *before, *after; /**< SQL around the column, if the server must convert it first; else NULL. */
} pcf_postgres_type;

/** A column of a domain has the oid of its base type. */
pcf_postgres_type pcf_postgres_type_of(const pcf_idmap *nested_types, int64_t oid);

#endif
