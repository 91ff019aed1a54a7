/* Structs that a program fills in, and whose size depends on the headers that it was compiled with.
 * Such a struct must not end in padding, whose bytes a later member would take for its value. */
#ifndef PCF_BASE_SIZED_H
#define PCF_BASE_SIZED_H

#include "base/diag.h"

/** The size of `type` in the release in which `last` was its last member. */
#define PCF_SIZE_THROUGH(type, last) (offsetof(type, last) + sizeof(((type *)0)->last))

/** Copy the `given_size` bytes at `given` to the `size` bytes at `out`. Members that the program does not know become
 *  zero, as all do if `given` is NULL. PCF_ERR_USAGE if it has set a member that this library does not know. */
pcf_status pcf_sized_read(void *out, size_t size, const void *given, size_t given_size, pcf_diags *diags);

#endif
