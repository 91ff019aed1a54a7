/* Text to and from a driver, which is UTF-16 unless the driver is narrow; and what a driver says of its calls. */
#ifndef PCF_SOURCE_FORMATS_SERVER_ODBC_TEXT_H
#define PCF_SOURCE_FORMATS_SERVER_ODBC_TEXT_H

#include "source/formats/server/odbc/calls.h"

/** Replace the UTF-8 in `text` with what the driver takes, and return that, NUL-ended. NULL when out of memory. */
void *pcf_odbc_encode(const pcf_odbc_calls *calls, pcf_buf *text);
/** Append `count` units of a driver's text as UTF-8. Half a surrogate pair gives bytes that are not valid. */
void pcf_odbc_decode(pcf_buf *out, const pcf_odbc_calls *calls, const void *units, size_t count);
/** The same for NUL-ended text. */
void pcf_odbc_decode_all(pcf_buf *out, const pcf_odbc_calls *calls, const void *units);

/* These give false if the task has failed, having set its fault. */

/** Judge what a call on the statement returned. No data is no failure. An error among its notes is, whatever it
 *  returned. */
bool pcf_odbc_check(pcf_odbc_calls *calls, SQLRETURN result);
/** The same for the connection, whose notes are not looked at unless the call failed. */
bool pcf_odbc_check_connection(pcf_odbc_calls *calls, SQLRETURN result);
bool pcf_odbc_fail(pcf_odbc_calls *calls, pcf_odbc_fault fault, const char *why);

/** Whether the last call on the statement left a note with that SQLSTATE. */
bool pcf_odbc_noted(const pcf_odbc_calls *calls, const char *state);
/** Whether the driver knows that the connection is gone. */
bool pcf_odbc_is_dead(const pcf_odbc_calls *calls);

#endif
