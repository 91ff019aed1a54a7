/* Writing any text into YAML so that it stays that text. */
#ifndef PCF_INIT_YAML_H
#define PCF_INIT_YAML_H

#include "base/buf.h"

/** Append `format`, in which each `%y` takes text to write as a scalar, each `%a` an attribute to write as the value
 *  of a DMO, each `%c` text for a comment, each `%s` text to write as it is, and each `%d` an int64_t. */
void pcf_yaml_write(pcf_buf *out, const char *format, ...);

/** Whether the text can be written only in double quotes. */
bool pcf_yaml_needs_escapes(const char *text);

#endif
