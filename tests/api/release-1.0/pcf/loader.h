/* Loaders of your own: how a host program feeds a job from a source that no built-in format reads. */
#ifndef PCF_LOADER_H
#define PCF_LOADER_H

#include "pcf/status.h"
#include "pcf/value.h"

/** One use of a loader by a job. It is valid from the start of `open` to the end of `close`. */
typedef struct pcf_loader pcf_loader;

/** A connector selects a loader with its `format`. Keys, `nulls`, `duplicates`, queries and conversions then work as
 *  they do for a file. The calls of one use never overlap, but need not come on the thread that started the job. */
typedef struct pcf_loader_type {
    /** A name that starts with `custom-`, or that of a built-in format to replace. */
    const char *format;
    void *arg;
    /** May be NULL. `*state` starts as `arg`, and is passed to the calls below. If this fails, none of them follows. */
    pcf_status (*open)(void **state, pcf_loader *loader);
    /** The name of each entity in turn, NULL past the last. It must stay valid until `close`. */
    const char *(*entity)(void *state, size_t index);
    /** Pass every row of `entity`, one of those names, to pcf_loader_add_row(). Any failure fails the job. */
    pcf_status (*read)(void *state, const char *entity, pcf_loader *loader);
    /** May be NULL. */
    void (*close)(void *state);
} pcf_loader_type;

/** The loader node's `path` or `url` with its variables expanded, or NULL if it has neither. Borrowed. */
PCF_API const char *pcf_loader_location(const pcf_loader *loader);

/** The value of `name` in the loader node's `options`, or NULL. Borrowed. */
PCF_API const char *pcf_loader_option(const pcf_loader *loader, const char *name);

/** Add a row of `count` named values, which are copied; rows need not have the same names. Call it only from `read`,
 *  which must return any status but PCF_OK at once. */
PCF_API pcf_status pcf_loader_add_row(pcf_loader *loader, const char *const *names, const pcf_value *values,
                                      size_t count);

/** Report why `open` or `read` cannot go on; returns PCF_ERR_SOURCE for it to return. */
PCF_API pcf_status pcf_loader_fail(pcf_loader *loader, const char *message);

#endif
