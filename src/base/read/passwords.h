/* Secrets in text that is echoed as it was typed, such as a line of a connector or an argument. */
#ifndef PCF_BASE_READ_PASSWORDS_H
#define PCF_BASE_READ_PASSWORDS_H

#include <stdbool.h>
#include <stddef.h>

/** Whether the name ends in a word such as `password`, `token` or `key`: the test for a connection string. */
bool pcf_is_secret_name(const char *name, size_t size);
/** Whether it has such a word, or `sig`, `auth` or `session`, anywhere: the test for a header or a URL's parameter. */
bool pcf_suggests_secret(const char *name, size_t size);

/** Overwrite with `*` each secret in one line, unless it is just a `${VARIABLE}`: what follows `://user:`, and the
 * value of a parameter or a YAML key that has a secret's name. Accepts NULL. */
void pcf_mask_passwords(char *text);
/** The same in a whole YAML file, for what a line alone does not show: a name such as `key` is that of a secret under
 *  `headers`, and a value there may go on in the next lines. */
void pcf_mask_headers(char *text);

#endif
