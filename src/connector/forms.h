/* Values with a written form of their own, which both the compiler and a sync read. */
#ifndef PCF_CONNECTOR_FORMS_H
#define PCF_CONNECTOR_FORMS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { PCF_COLOR_SIZE = sizeof "#rrggbb" - 1 };

/** Read the whole text, `#rrggbb`, as an iModel's colour number. */
bool pcf_color_of_text(uint32_t *out, const char *text, size_t size);

/** Read `maxDelete`, a count or a share such as `10%`, as the most rows that a job which owns `owned` may delete. */
bool pcf_parse_max_delete(double *out, const char *text, int64_t owned);

#endif
