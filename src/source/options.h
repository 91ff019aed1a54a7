/* Reading the settings that a connector gives as text. */
#ifndef PCF_SOURCE_OPTIONS_H
#define PCF_SOURCE_OPTIONS_H

#include "base/buf.h"
#include "base/diag.h"
#include "source/settings.h"

bool pcf_can_delimit(char c);

/** Each is 0 if the setting is not given, or not valid. */
char pcf_option_delimiter(const pcf_source_settings *settings);
char pcf_option_decimal(const pcf_source_settings *settings);

/** `text`, the value of `key`, with `${NAME}`, `${NAME:-default}` and `$$` expanded. With no `out` and `arena`, only
 *  its form is checked. Messages never show a variable's value. */
pcf_status pcf_option_expand(const char **out, pcf_arena *arena, const char *text, const char *key,
                             const pcf_place *place, pcf_diags *diags);

/** Append text so that pcf_option_expand() gives it back as it is. */
void pcf_option_add_literal(pcf_buf *out, const char *text, size_t size);

#endif
