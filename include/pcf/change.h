/* The changes of a job, line by line: one for each value that is set, changed or removed, and one for a row that has no
 * such value. A job gives them as it ends, and pcf_log_changes() gives the same ones later. */
#ifndef PCF_CHANGE_H
#define PCF_CHANGE_H

#include <stdbool.h>

#include "pcf/status.h"
#include "pcf/value.h"

PCF_BEGIN_DECLS

/** Geometry is not spelled out. It reads as the first, and as the second where it replaces other geometry. */
#define PCF_SOME_GEOMETRY "(geometry)"
#define PCF_CHANGED_GEOMETRY "(changed)"

typedef struct pcf_change_line {
    const char *node, *key;
    const char *action;   /**< "inserted", "updated", "deleted", "stale" or "renamed". */
    int64_t id;           /**< The element, aspect or link; for a navigation value, the element that holds it. */
    const char *property; /**< NULL if the row has no value to show. For "renamed", as `pcf_rename.kind`. */
    /** As pcf_query_text() gives them, but a reference is the other element's key or code. NULL where there is none. */
    const char *old_value, *new_value;
    pcf_type old_type, new_type; /**< What each text stands for, as in pcf_query_value(). */
} pcf_change_line;

/** Called on the calling thread, before anything is committed. `line` lasts for the call. Returning false ends the job
 *  with PCF_ERR_CANCELLED. */
typedef bool (*pcf_change_function)(void *arg, const pcf_change_line *line);

PCF_END_DECLS

#endif
