/* The secrets of one loader, and finding them in what a server says, however it spells them. */
#ifndef PCF_SOURCE_FORMATS_HTTP_SECRETS_H
#define PCF_SOURCE_FORMATS_HTTP_SECRETS_H

#include "source/format.h"

enum {
    PCF_SHORTEST_SUSPECT = 3,
    PCF_SHORTEST_START = 16 /**< So much of a credential counts, since servers shorten what they echo. */
};

typedef struct pcf_secret {
    const char *text;
    size_t size;
    bool is_credential; /**< Else it is only suspected of being one. */
} pcf_secret;

/** Zero-initialise. Running out of memory sets `failed`, after which nothing is quoted. */
typedef struct pcf_secrets {
    pcf_arena arena;
    PCF_LIST(pcf_secret) all;
    bool failed;
} pcf_secrets;

/** Add a password or token, which is copied. */
void pcf_secrets_add(pcf_secrets *secrets, const char *text);
/** Add a password, and the form that Basic authentication gives it. */
void pcf_secrets_add_login(pcf_secrets *secrets, const char *user, const char *password);
/** Add what the variables in `written` hold. They may be secrets, and so are not quoted, but a link may have them. */
void pcf_secrets_add_variables(pcf_secrets *secrets, const char *written);
/** Add what is secret in the headers and in the URL's query. */
void pcf_secrets_add_settings(pcf_secrets *secrets, const pcf_source_address *connection);
/** Add a link whose query grants access. */
void pcf_secrets_add_link(pcf_secrets *secrets, const char *url);
void pcf_secrets_free(pcf_secrets *secrets);

/** As pcf_http_quote(). */
void pcf_secrets_quote(pcf_buf *out, const pcf_secrets *secrets, const char *text, size_t size);

/** Remove each query parameter that holds a password or token. False if the rest of the URL holds one. */
bool pcf_secrets_drop_from_url(pcf_buf *url, const pcf_secrets *secrets);

#endif
