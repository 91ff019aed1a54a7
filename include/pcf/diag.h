/* Diagnostics: the errors and warnings that a call leaves for its caller. */
#ifndef PCF_DIAG_H
#define PCF_DIAG_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "pcf/status.h"

PCF_BEGIN_DECLS

typedef enum pcf_severity { PCF_WARNING, PCF_ERROR } pcf_severity;

/** Where something was found. A member that does not apply is NULL or 0. */
typedef struct pcf_place {
    const char *file;
    int line;            /**< From 1. */
    int column;          /**< From 1, in characters. */
    const char *excerpt; /**< The text of that line, which ends at a line end or NUL. */
    const char *entity;
    int64_t row; /**< From 1: as a spreadsheet numbers it, or the position in a JSON array. */
    const char *attribute;
    const char *value; /**< The offending value. */
} pcf_place;

typedef struct pcf_diag {
    pcf_severity severity;
    const char *code; /**< Stable from release to release; see docs/reference/diagnostics.md. */
    const char *message;
    const char *hint; /**< What to do next, or NULL. */
    pcf_place place;
    bool is_query_row; /**< `place.row` counts the result of a derived entity's query, not the rows of the file. */
    const char *key;   /**< Of such a row, or NULL. */
} pcf_diag;

/** A list of diagnostics. It keeps the first few of each code and counts the rest. */
typedef struct pcf_diags pcf_diags;

/** An empty list, or NULL when out of memory. */
PCF_API pcf_diags *pcf_diags_new(void);

/** Accepts NULL. */
PCF_API void pcf_diags_free(pcf_diags *diags);

PCF_API size_t pcf_diags_count(const pcf_diags *diags);

/** Borrowed: valid until `diags` is freed. NULL past the end. */
PCF_API const pcf_diag *pcf_diags_at(const pcf_diags *diags, size_t index);

/** How many errors were reported, kept or not. */
PCF_API size_t pcf_diags_errors(const pcf_diags *diags);

/** How many diagnostics were counted but not kept. */
PCF_API size_t pcf_diags_dropped(const pcf_diags *diags);

/** Those of at least `severity` as a compiler prints them, with control characters escaped.
 *  Borrowed: valid until the next call on `diags`. Never NULL. */
PCF_API const char *pcf_diags_text(pcf_diags *diags, pcf_severity severity);

PCF_END_DECLS

#endif
