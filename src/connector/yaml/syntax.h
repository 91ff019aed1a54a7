/* Explaining YAML's syntax errors to people who did not mean to learn YAML. */
#ifndef PCF_CONNECTOR_YAML_SYNTAX_H
#define PCF_CONNECTOR_YAML_SYNTAX_H

#include <stdbool.h>
#include <yaml.h>

#include "connector/yaml/document.h"

/** Report why `parser` failed, and return the status to fail with. */
pcf_status pcf_syntax_report(const yaml_parser_t *parser, const pcf_document *document, pcf_diags *diags);

/** Whether `text` starts with `#rrggbb`. */
bool pcf_starts_with_color(const char *text);

/** Report a colour that YAML takes for a comment. `color` is its text, from the `#` on. */
void pcf_syntax_report_color(const pcf_place *place, const char *color, pcf_diags *diags);

#endif
