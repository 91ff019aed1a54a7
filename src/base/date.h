/* Instants, as milliseconds since 1970-01-01T00:00:00 in the proleptic Gregorian calendar. */
#ifndef PCF_BASE_DATE_H
#define PCF_BASE_DATE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { PCF_DATE_SIZE = 32, PCF_MINUTE_MS = 60000, PCF_HOUR_MS = 3600000, PCF_DAY_MS = 86400000 };

/** An iModel stores a time of day as that time on 2000-01-01, which starts at this instant. */
#define PCF_TIME_OF_DAY_BASE INT64_C(946684800000)

/** The midnight that starts a day of the years 1 to 9999; false if there is no such day. */
bool pcf_date_from_civil(int64_t *out, int year, int month, int day);

/** Read `HH:MM[:SS[.fff]]` as milliseconds since midnight. Digits past the millisecond round. */
bool pcf_date_parse_time(int64_t *out, const char *text, size_t size);

/** Read ISO 8601: a date, then optionally `T` or a space, a time and a zone. A zone shifts the result to UTC. */
bool pcf_date_parse(int64_t *out, const char *text, size_t size);

/** Write `YYYY-MM-DDTHH:MM:SS.fff`, NUL-ended, and return its length. */
size_t pcf_date_format(char out[PCF_DATE_SIZE], int64_t ms);

/** An iModel stores an instant as a Julian day. */
double pcf_date_to_julian(int64_t ms);
int64_t pcf_date_from_julian(double day);

int64_t pcf_date_now(void);

/** Seconds on a clock that never goes back, for measuring how long something takes. */
double pcf_clock_seconds(void);

#endif
