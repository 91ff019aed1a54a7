/* A shared library that is loaded by the first job that needs it, so that no other job waits for it.
 *
 *     #define FUNCTIONS(F) F(proj_create) F(proj_destroy)
 *     static struct { FUNCTIONS(PCF_LIBRARY_POINTER) } proj;
 *     static pcf_library library = {"PROJ", "libproj-dev", PCF_PROJ_LIBRARY, FUNCTIONS(PCF_LIBRARY_NAME), &proj};
 *
 * After pcf_library_load(), call `proj.proj_create(...)`. */
#ifndef PCF_BASE_HOST_LIBRARY_H
#define PCF_BASE_HOST_LIBRARY_H

#include <stdbool.h>

#include "base/diag.h"

/* NOLINTNEXTLINE(bugprone-macro-parentheses): it declares a member. */
#define PCF_LIBRARY_POINTER(function) __typeof__(function) *function;
#define PCF_LIBRARY_NAME(function) #function "\0"

typedef struct pcf_library {
    const char *title, *package; /**< For messages: its name, and Debian's package. */
    const char *path;            /**< Where the build found it; NULL in a build without it. */
    const char *names;           /**< Of its functions, each ended by a NUL. */
    void *functions;             /**< A pointer for each of those. */
    void (*prepare)(void);       /**< Called once, before any thread gets the functions; may be NULL. */
    bool is_loaded;
} pcf_library;

/** Fill in its `functions`, unless that has been done; any thread may. It is never unloaded. If it cannot be had, say
 *  that `purpose`, such as "reading a Shapefile", needs it, and what to install, and return PCF_ERR_SOURCE. */
pcf_status pcf_library_load(pcf_library *library, const char *purpose, const pcf_place *place, pcf_diags *diags);

#endif
