/* Dates as Unix time. */
#include "source/values/epoch.h"

#include <math.h>
#include <string.h>

#include "base/date.h"
#include "base/number.h"
#include "base/text.h"
#include "source/values/calendar.h"

/* In seconds. */
static const double start_of_year_1 = -62135596800;
static const double start_of_1980 = 315532800;
static const double start_of_2100 = 4102444800;
static const double start_of_2200 = 7258118400;
static const double start_of_9999 = 253370764800;
static const double end_of_9999 = 253402300800;

static const double nine_digits = 1e8;
static const double too_many_seconds = 1e11; /* The year 5138, or 1973 in milliseconds. */

static bool is_year(double number)
{
    return number >= 1000 && number < 3000 && number == floor(number);
}

static bool is_yyyymmdd(double number)
{
    int64_t instant = 0;
    if (number < 1e7 || number >= 1e8 || number != floor(number))
        return false;
    int digits = (int)number;
    return pcf_date_from_civil(&instant, digits / 10000, digits / 100 % 100, digits % 100);
}

/* yyyymmddhh, with perhaps minutes and seconds. */
static bool is_digits_of_time(double number)
{
    if (number < 1e9 || number >= 1e14 || number != floor(number))
        return false;
    int64_t digits = (int64_t)number;
    for (; digits >= INT64_C(10000000000); digits /= 100)
        if (digits % 100 >= 60)
            return false;
    int64_t day = digits / 100;
    return digits % 100 < 24 && day >= 19000101 && day < 22000101 && is_yyyymmdd((double)day);
}

/* The year 9999, or nothing but nines. */
static bool means_never(double number)
{
    return (number >= start_of_9999 && number < end_of_9999) || number + 1 == pow(10, round(log10(number + 1)));
}

void pcf_epoch_evidence_add(pcf_epoch_evidence *evidence, double number)
{
    double size = fabs(number);
    if (size < nine_digits) {
        bool is_serial = number >= 1 && number < PCF_SERIAL_OF_2200 && !is_year(number);
        evidence->days |=
            (is_serial && number < PCF_SERIAL_OF_2100) || number == PCF_SERIAL_OF_LAST_DAY || is_yyyymmdd(number);
        evidence->late_days |= is_serial && number >= PCF_SERIAL_OF_2100;
    } else if (!means_never(size)) {
        evidence->large = true;
        if (is_digits_of_time(number))
            return;
        evidence->seconds |= number >= start_of_1980 && number < start_of_2100;
        evidence->milliseconds |= size >= too_many_seconds && size < start_of_2200 * 1000;
    }
}

/* In a column that shows both units, a large number can still be only milliseconds. */
static pcf_epoch unit_of(double number, pcf_epoch_evidence column, pcf_epoch setting)
{
    if (column.seconds != column.milliseconds)
        return column.seconds ? PCF_EPOCH_SECONDS : PCF_EPOCH_MILLISECONDS;
    return column.milliseconds && fabs(number) >= too_many_seconds ? PCF_EPOCH_MILLISECONDS : setting;
}

bool pcf_epoch_is_in_calendar(double ms)
{
    return ms >= start_of_year_1 * 1000 && ms < end_of_9999 * 1000;
}

pcf_epoch_verdict pcf_epoch_read(int64_t *out, double number, pcf_epoch_evidence column, pcf_epoch setting)
{
    bool is_large = fabs(number) >= nine_digits;
    pcf_epoch_evidence_add(&column, number);
    if (!column.large && (column.days || !setting || is_year(number)))
        return PCF_NOT_UNIX_TIME;
    if (!setting && (column.days || column.late_days))
        return is_large ? PCF_UNIX_TIME_AMONG_DAYS : PCF_NOT_UNIX_TIME;

    pcf_epoch unit = unit_of(number, column, setting);
    double ms = round(unit == PCF_EPOCH_SECONDS ? number * 1000 : number);
    if (!pcf_epoch_is_in_calendar(ms) || (ms >= start_of_2200 * 1000 && ms < start_of_9999 * 1000))
        return PCF_UNIX_TIME_OUT_OF_RANGE;
    if (!unit)
        return PCF_UNIX_TIME_OF_UNKNOWN_UNIT;
    *out = (int64_t)ms;
    return PCF_UNIX_TIME;
}

static bool is_offset(const char *text, size_t size)
{
    int64_t offset = 0;
    return size == strlen("+0100") && !pcf_is_digit(text[0]) && pcf_parse_int(&offset, text, size);
}

bool pcf_epoch_read_wrapped(int64_t *out, const char *text, size_t size)
{
    /* JSON that was copied into a cell still has its escapes. */
    bool escaped = size > 0 && text[0] == '\\';
    const char *open = escaped ? "\\/Date(" : "/Date(";
    const char *close = escaped ? ")\\/" : ")/";
    if (size <= strlen(open) + strlen(close) || memcmp(text, open, strlen(open)) != 0 ||
        memcmp(text + size - strlen(close), close, strlen(close)) != 0)
        return false;
    const char *count = text + strlen(open);
    const char *end = text + size - strlen(close);
    const char *offset = count + 1;
    while (offset < end && pcf_is_digit(*offset))
        offset++;
    return (offset == end || is_offset(offset, (size_t)(end - offset))) &&
           pcf_parse_int(out, count, (size_t)(offset - count)) && pcf_epoch_is_in_calendar((double)*out);
}
