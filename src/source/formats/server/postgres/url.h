/* The passwords in a PostgreSQL URL. They are found here, and never given to libpq within the URL: it quotes a URL that
 * it cannot read, and takes the rest of a password with an `@` or a `/` in it for the host or the port. */
#ifndef PCF_SOURCE_FORMATS_SERVER_POSTGRES_URL_H
#define PCF_SOURCE_FORMATS_SERVER_POSTGRES_URL_H

#include "base/buf.h"

/** A pcf_secret_finder. */
const char *pcf_postgres_find_secret(size_t *size, const char *url, const char *from);

/** Zero-initialise. */
typedef struct pcf_postgres_login {
    pcf_buf url; /**< With its passwords empty. */
    pcf_buf password, key_password;
} pcf_postgres_login;

/** False if the URL has something else where its port belongs. */
bool pcf_postgres_login_read(pcf_postgres_login *out, const char *url);
void pcf_postgres_login_free(pcf_postgres_login *login);

#endif
