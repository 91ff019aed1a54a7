/* ODBC's connection strings: `KEY=value;KEY={a value with ; or }} in it}`. */
#ifndef PCF_SOURCE_FORMATS_SERVER_ODBC_URL_H
#define PCF_SOURCE_FORMATS_SERVER_ODBC_URL_H

#include "source/format.h"

#define PCF_ODBC_SCHEME "odbc:"

typedef struct pcf_odbc_attribute {
    const char *key;
    const char *value;   /**< Without its braces or quotes. */
    const char *spelled; /**< As the user spelled it; NULL if a variable gave it, and it has yet to be quoted. */
} pcf_odbc_attribute;

typedef PCF_LIST(pcf_odbc_attribute) pcf_odbc_attributes;

typedef enum pcf_odbc_quoting {
    PCF_ODBC_BRACES,
    PCF_ODBC_BRACES_OR_PERCENTS, /**< Outside braces, the driver decodes `%` and `+` in a password. */
    PCF_ODBC_DOUBLE_QUOTES       /**< The driver takes braces for part of the value. */
} pcf_odbc_quoting;

/** Take the URL apart. A variable within a value stays within it, whatever it holds. Messages show no value. */
pcf_status pcf_odbc_parse(pcf_odbc_attributes *out, pcf_arena *arena, const pcf_source_address *connection,
                          pcf_diags *diags);
/** The value of the first attribute with that key, in any letter case; or NULL. */
const char *pcf_odbc_attribute_value(const pcf_odbc_attributes *attributes, const char *key);
/** Append the string for the driver. `settings`, which may be NULL, are plain attributes that overrule the others. */
void pcf_odbc_write(pcf_buf *out, const pcf_odbc_attributes *attributes, pcf_odbc_quoting quoting,
                    const char *settings);

/** A pcf_secret_finder. */
const char *pcf_odbc_find_secret(size_t *size, const char *url, const char *from);

#endif
