/* Calendar arithmetic and ISO 8601. */
#include "base/date.h"

#include <math.h>
#include <stdio.h>
#include <time.h>

#include "base/text.h"

enum { SECOND_MS = 1000 };
enum { LAST_YEAR = 9999, DAYS_BEFORE_1970 = 719162, DAYS_IN_ALL_YEARS = 3652059 };

static const int64_t julian_epoch_ms = 210866760000000;

typedef struct cursor {
    const char *at, *end;
} cursor;

static bool is_leap(int year)
{
    return year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
}

bool pcf_date_from_civil(int64_t *out, int year, int month, int day)
{
    static const int before[] = {0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334, 365};
    if (year < 1 || year > LAST_YEAR || month < 1 || month > 12 || day < 1)
        return false;
    if (day > before[month] - before[month - 1] + (month == 2 && is_leap(year)))
        return false;
    int64_t past = year - 1;
    int64_t days = past * 365 + past / 4 - past / 100 + past / 400 + before[month - 1] + (month > 2 && is_leap(year));
    *out = (days + day - 1 - DAYS_BEFORE_1970) * PCF_DAY_MS;
    return true;
}

static bool skip(cursor *text, char c)
{
    if (text->at == text->end || pcf_lower(*text->at) != c)
        return false;
    text->at++;
    return true;
}

static bool at_digit(const cursor *text)
{
    return text->at < text->end && pcf_is_digit(*text->at);
}

static bool read_digits(int *out, cursor *text, int least, int most)
{
    int count = 0;
    for (*out = 0; count < most && at_digit(text); count++)
        *out = *out * 10 + (*text->at++ - '0');
    return count >= least;
}

static bool read_fraction(int *ms, cursor *text)
{
    if (!at_digit(text))
        return false;
    int tenths_of_ms = 0;
    for (int weight = 1000; at_digit(text); weight /= 10)
        tenths_of_ms += weight * (*text->at++ - '0');
    *ms = (tenths_of_ms + 5) / 10;
    return true;
}

static bool read_time(int64_t *out, cursor *text)
{
    int hour = 0;
    int minute = 0;
    int second = 0;
    int ms = 0;
    if (!read_digits(&hour, text, 1, 2) || !skip(text, ':') || !read_digits(&minute, text, 2, 2))
        return false;
    if (skip(text, ':')) {
        if (!read_digits(&second, text, 2, 2))
            return false;
        if ((skip(text, '.') || skip(text, ',')) && !read_fraction(&ms, text))
            return false;
    }
    *out = (int64_t)hour * PCF_HOUR_MS + (int64_t)minute * PCF_MINUTE_MS + (int64_t)second * SECOND_MS + ms;
    return minute < 60 && second < 60 && *out <= PCF_DAY_MS;
}

/* The zone's offset from UTC; no zone is an offset of 0. */
static bool read_zone(int64_t *out, cursor *text)
{
    *out = 0;
    if (text->at == text->end)
        return true;
    skip(text, ' ');
    if (skip(text, 'z'))
        return true;
    if (pcf_text_is(text->at, (size_t)(text->end - text->at), "UTC")) {
        text->at = text->end;
        return true;
    }
    int sign = skip(text, '+') ? 1 : skip(text, '-') ? -1 : 0;
    int hours = 0;
    int minutes = 0;
    if (sign == 0 || !read_digits(&hours, text, 2, 2))
        return false;
    if ((skip(text, ':') || at_digit(text)) && !read_digits(&minutes, text, 2, 2))
        return false;
    *out = sign * ((int64_t)hours * PCF_HOUR_MS + (int64_t)minutes * PCF_MINUTE_MS);
    return hours < 24 && minutes < 60;
}

bool pcf_date_parse_time(int64_t *out, const char *text, size_t size)
{
    cursor rest = {text, text + size};
    return read_time(out, &rest) && rest.at == rest.end && *out < PCF_DAY_MS;
}

bool pcf_date_parse(int64_t *out, const char *text, size_t size)
{
    cursor rest = {text, text + size};
    int year = 0;
    int month = 0;
    int day = 0;
    if (!read_digits(&year, &rest, 4, 4) || !skip(&rest, '-') || !read_digits(&month, &rest, 2, 2) ||
        !skip(&rest, '-') || !read_digits(&day, &rest, 2, 2) || !pcf_date_from_civil(out, year, month, day))
        return false;
    int64_t time = 0;
    int64_t zone = 0;
    if ((skip(&rest, 't') || skip(&rest, ' ')) && !(read_time(&time, &rest) && read_zone(&zone, &rest)))
        return false;
    *out += time - zone;
    return rest.at == rest.end;
}

static size_t format_with_libc(char out[PCF_DATE_SIZE], int64_t ms)
{
    int fraction = (int)((ms % SECOND_MS + SECOND_MS) % SECOND_MS);
    time_t seconds = (time_t)(ms / SECOND_MS - (ms % SECOND_MS < 0));
    struct tm civil = {0};
    gmtime_r(&seconds, &civil);
    int size = snprintf(out, PCF_DATE_SIZE, "%04d-%02d-%02dT%02d:%02d:%02d.%03d", civil.tm_year + 1900,
                        civil.tm_mon + 1, civil.tm_mday, civil.tm_hour, civil.tm_min, civil.tm_sec, fraction);
    return size < PCF_DATE_SIZE ? (size_t)size : PCF_DATE_SIZE - 1;
}

/* Write the last `count` digits of `value`, then `after`. Returns where the text ends. */
static char *put_digits(char *out, uint32_t value, int count, char after)
{
    for (int at = count; at > 0; value /= 10)
        out[--at] = (char)('0' + value % 10);
    out[count] = after;
    return out + count + 1;
}

/* `days` counts from 0001-01-01. Years are taken to start in March, so that a leap day is the last of its year. */
static char *put_day(char *out, uint32_t days)
{
    enum { MARCH_TO_JANUARY = 306, FOUR_CENTURIES = 146097, FOUR_YEARS = 1461, FIVE_MONTHS = 153 };
    uint32_t quarters = 4 * (days + MARCH_TO_JANUARY) + 3;
    uint32_t in_century = quarters % FOUR_CENTURIES | 3;
    uint32_t year = quarters / FOUR_CENTURIES * 100 + in_century / FOUR_YEARS;
    uint32_t fifths = in_century % FOUR_YEARS / 4 * 5 + 2;
    uint32_t month = fifths / FIVE_MONTHS + 3;
    out = put_digits(out, year + (month > 12), 4, '-');
    out = put_digits(out, month > 12 ? month - 12 : month, 2, '-');
    return put_digits(out, fifths % FIVE_MONTHS / 5 + 1, 2, 'T');
}

size_t pcf_date_format(char out[PCF_DATE_SIZE], int64_t ms)
{
    const int64_t first = -(int64_t)DAYS_BEFORE_1970 * PCF_DAY_MS;
    if (ms < first || ms >= first + (int64_t)DAYS_IN_ALL_YEARS * PCF_DAY_MS)
        return format_with_libc(out, ms);
    uint32_t time = (uint32_t)((ms - first) % PCF_DAY_MS);
    char *at = put_day(out, (uint32_t)((ms - first) / PCF_DAY_MS));
    at = put_digits(at, time / PCF_HOUR_MS, 2, ':');
    at = put_digits(at, time % PCF_HOUR_MS / PCF_MINUTE_MS, 2, ':');
    at = put_digits(at, time % PCF_MINUTE_MS / SECOND_MS, 2, '.');
    at = put_digits(at, time % SECOND_MS, 3, '\0');
    return (size_t)(at - out) - 1;
}

double pcf_date_to_julian(int64_t ms)
{
    return (double)(ms + julian_epoch_ms) / PCF_DAY_MS;
}

int64_t pcf_date_from_julian(double day)
{
    const double furthest = 1e9; /* Keeps a nonsensical stored value from overflowing. */
    return llround(fmax(-furthest, fmin(day, furthest)) * PCF_DAY_MS) - julian_epoch_ms;
}

int64_t pcf_date_now(void)
{
    struct timespec now = {0};
    clock_gettime(CLOCK_REALTIME, &now);
    return (int64_t)now.tv_sec * SECOND_MS + now.tv_nsec / 1000000;
}

double pcf_clock_seconds(void)
{
    struct timespec now = {0};
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}
