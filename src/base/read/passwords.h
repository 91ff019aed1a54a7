/* Passwords in text that is echoed as it was typed, such as a line of a connector or an argument. */
#ifndef PCF_BASE_READ_PASSWORDS_H
#define PCF_BASE_READ_PASSWORDS_H

/** Overwrite with `*` what follows `://user:`, `password=`, `pwd=` or the key `clientSecret`, unless it is just a
 *  `${VARIABLE}`. Accepts NULL. */
void pcf_mask_passwords(char *text);

#endif
