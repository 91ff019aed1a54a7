/* URLs as text, on libcurl's parser. Each function replaces the contents of `out`, which is no other argument. */
#ifndef PCF_SOURCE_FORMATS_HTTP_URL_H
#define PCF_SOURCE_FORMATS_HTTP_URL_H

#include <curl/curl.h>

#include "base/buf.h"

/** Resolve `reference` against `base`, which may be NULL, dropping any user, password and fragment.
 *  False unless the result is an http or https URL. */
bool pcf_url_resolve(pcf_buf *out, const char *base, const char *reference);

/** One part of a URL, decoded; false if it has none. */
bool pcf_url_part(pcf_buf *out, const char *url, CURLUPart part);

/** Whether two resolved URLs have the same scheme, host and port. */
bool pcf_url_same_origin(const char *a, const char *b);

/** `path`, which may have a query of its own, below the resolved URL `base`, whose query is kept. */
void pcf_url_below(pcf_buf *out, const char *base, const char *path);

/** Make the query of `url` give the parameter this value and no other. */
void pcf_url_set_parameter(pcf_buf *url, const char *name, const char *value);

/** Remove from the query of `url` the parameters of `secret_url` that may be credentials: those that `written`, the
 *  URL before its variables were expanded, does not spell out, and those whose names say so. */
void pcf_url_drop_secrets(pcf_buf *url, const char *secret_url, const char *written);

/** The value of a query parameter, decoded; false if there is none. Names are compared without case. */
bool pcf_url_parameter(pcf_buf *out, const char *url, const char *name);
void pcf_url_remove_parameter(pcf_buf *url, const char *name);

/** Whether the last step of the path matches a shell pattern, without case. */
bool pcf_url_ends_in(const char *url, const char *pattern);
/** Add a step to the path, or take the last away, and keep the query. */
void pcf_url_descend(pcf_buf *url, const char *step);
void pcf_url_ascend(pcf_buf *url);

#endif
