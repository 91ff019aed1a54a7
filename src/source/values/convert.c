/* Converting a value to the type that a property wants. */
#include "source/values/convert.h"

#include <math.h>

#include "base/date.h"
#include "base/number.h"
#include "base/read/numeral.h"
#include "base/text.h"
#include "base/value.h"
#include "source/values/affixes.h"
#include "source/values/calendar.h"

static const char not_a_number[] = "is not a number";
static const char not_a_date[] = "is not a date";
static const char not_a_time[] = "is not a time of day";

typedef struct conversion {
    const pcf_style *style;
    bool ambiguous;
} conversion;

static const char *undecided(conversion *job, const char *phrase)
{
    job->ambiguous = true;
    return phrase;
}

void pcf_describe_value(pcf_buf *out, const pcf_value *value, const char *why)
{
    enum { LONGEST = 80 };
    pcf_value shown = *value;
    if (pcf_has_bytes(value) && value->size > LONGEST)
        shown.size = pcf_utf8_cut(value->bytes, value->size, LONGEST);
    pcf_buf_putc(out, '\'');
    pcf_value_print(out, &shown);
    pcf_buf_printf(out, "%s' %s", shown.size < value->size ? "..." : "", why);
}

/* Numbers. */

static const char *choose_mark(char *out, conversion *job, const pcf_value *in)
{
    const pcf_style *style = job->style;
    pcf_numeral_kind kind = pcf_numeral_classify(in->bytes, in->size);
    *out = kind == PCF_NUMERAL_COMMA ? ',' : '.';
    if (kind == PCF_NUMERAL_NONE)
        return not_a_number;
    if (kind == PCF_NUMERAL_PLAIN)
        return NULL;
    if (kind != PCF_NUMERAL_EITHER)
        return style->only_decimal && *out != style->decimal ? "is not a number with the loader's 'decimal' mark"
                                                             : NULL;
    if (style->decimal)
        *out = style->decimal;
    else if (!style->assume_point || memchr(in->bytes, ',', in->size))
        return undecided(
            job, "could have a decimal mark or a thousands separator: set decimal: '.' or decimal: ',' on the loader");
    return NULL;
}

static const char *read_numeral(pcf_numeral *out, conversion *job, const pcf_value *in)
{
    char text[PCF_NUMBER_SIZE];
    if (in->type == PCF_REAL && !isfinite(in->real))
        return "is not a finite number";
    if (in->type == PCF_INT || in->type == PCF_REAL) {
        size_t size = in->type == PCF_INT ? pcf_format_int(text, in->integer) : pcf_format_real(text, in->real);
        return pcf_numeral_read(out, text, size, '.') ? NULL : not_a_number;
    }
    if (in->type != PCF_TEXT)
        return not_a_number;
    char mark = '.';
    const char *why = choose_mark(&mark, job, in);
    if (why)
        return why;
    return pcf_numeral_read(out, in->bytes, in->size, mark) ? NULL : not_a_number;
}

static const char *read_affixed(pcf_numeral *out, conversion *job, const pcf_value *in)
{
    pcf_affixed number;
    if (in->type != PCF_TEXT || job->style->plain_only || !pcf_affixes_read(&number, in))
        return not_a_number;
    /* Money seldom has three decimals. */
    pcf_style style = *job->style;
    style.assume_point = style.assume_point && number.currency.type == PCF_NULL;
    conversion bare = {.style = &style};
    const char *why = read_numeral(out, &bare, &number.digits);
    job->ambiguous = bare.ambiguous;
    if (why)
        return why;
    out->negative = number.negative;
    if (number.percent) {
        out->integral = false;
        out->exponent -= 2;
    }
    return NULL;
}

/* Nearly every real in a text file is like `12.5`, which has but one reading and needs none of the above. */
static bool read_plain_real(double *out, const pcf_style *style, const pcf_value *in)
{
    const char *point = memchr(in->bytes, '.', in->size);
    bool may_be_thousands = point && in->bytes + in->size - point == 4;
    return point && (style->decimal ? style->decimal == '.' : !may_be_thousands || style->assume_point) &&
           pcf_parse_real(out, in->bytes, in->size) && *out != 0;
}

static const char *to_number(pcf_value *out, conversion *job, pcf_value in, pcf_target target)
{
    int64_t integer = 0;
    double real = 0;
    if (in.type == PCF_TEXT && pcf_parse_int(&integer, in.bytes, in.size))
        in = pcf_int(integer);
    else if (in.type == PCF_TEXT && target != PCF_TO_INT && read_plain_real(&real, job->style, &in))
        in = pcf_real(real);
    bool is_real = in.type == PCF_REAL && isfinite(in.real);
    *out = in;
    if ((in.type == PCF_INT && target != PCF_TO_REAL) || (is_real && target != PCF_TO_INT))
        return NULL;
    if (in.type == PCF_INT && fabs((double)in.integer) < 0x1p53) {
        *out = pcf_real((double)in.integer);
        return NULL;
    }

    pcf_numeral numeral;
    const char *why = read_numeral(&numeral, job, &in);
    if (why == not_a_number)
        why = read_affixed(&numeral, job, &in);
    if (why)
        return why;
    if (target == PCF_TO_INT || (target == PCF_TO_NUMBER && numeral.integral)) {
        why = pcf_numeral_to_int(&integer, &numeral);
        *out = pcf_int(integer);
        if (!why || target == PCF_TO_INT)
            return why;
    }
    why = pcf_numeral_to_real(&real, &numeral);
    *out = pcf_real(real);
    return why;
}

static const char *to_bool(pcf_value *out, const pcf_value *in)
{
    bool truth = false;
    pcf_value number = pcf_null();
    conversion plain = {.style = &(pcf_style){.plain_only = true}};
    if (in->type == PCF_BOOL)
        *out = *in;
    else if (in->type == PCF_TEXT && pcf_truth_word(&truth, in->bytes, in->size))
        *out = pcf_bool(truth);
    else if (!to_number(&number, &plain, *in, PCF_TO_INT) && (number.integer == 0 || number.integer == 1))
        *out = pcf_bool(number.integer);
    else
        return "is not true or false, yes or no, 1 or 0";
    return NULL;
}

/* Dates and times. */

/* Days as milliseconds. A serial is written to a few places only, so it means a whole second if one is that near. */
static int64_t days_to_ms(double days, const pcf_numeral *written)
{
    double ms = days * PCF_DAY_MS;
    double second = round(ms / 1000) * 1000;
    double precision = pow(10, -written->decimals) * PCF_DAY_MS / 2;
    return llround(fabs(ms - second) <= precision ? second : ms);
}

static const char *read_days(double *days, pcf_numeral *written, conversion *job, const pcf_value *in)
{
    const char *why = read_numeral(written, job, in);
    return why ? why : pcf_numeral_to_real(days, written);
}

static const char *from_serial(int64_t *out, conversion *job, const pcf_value *in)
{
    pcf_numeral written;
    double days = 0;
    const char *why = read_days(&days, &written, job, in);
    if (why)
        return job->ambiguous ? why : not_a_date;
    bool whole = days == floor(days);
    if (whole && days >= 1e7 && days < 1e8) {
        int digits = (int)days;
        return pcf_date_from_civil(out, digits / 10000, digits / 100 % 100, digits % 100) ? NULL : not_a_date;
    }
    if (whole && days >= 1000 && days < 3000)
        return "looks like a year, not a date: add a month and a day, for example year || '-01-01'";

    if (job->style->dates_from_1904 && days >= 0)
        days += PCF_SERIAL_OF_1904;
    if (days < 1 || floor(days) == PCF_SERIAL_OF_LEAP_DAY ||
        (days >= PCF_SERIAL_OF_2200 && days != PCF_SERIAL_OF_LAST_DAY))
        return not_a_date;
    int64_t epoch = days < PCF_SERIAL_OF_LEAP_DAY ? PCF_SERIAL_OF_1970 - 1 : PCF_SERIAL_OF_1970;
    *out = days_to_ms(days, &written) - epoch * PCF_DAY_MS;
    return NULL;
}

static const char *from_written(int64_t *out, conversion *job, const pcf_written_date *date)
{
    static const char no_such_day[] = "is a date that does not exist";
    const pcf_style *style = job->style;
    if (date->dotted_time && style->plain_only)
        return not_a_date;
    bool needs_century = date->short_year && !style->only_dates && !date->is_oracles;
    if (needs_century && date->order != PCF_DATES_UNSAID)
        return undecided(job, "has a two-digit year: if the year comes last, set 'dateOrder: dmy' or 'dateOrder: mdy' "
                              "on the loader to read such years as 1950 to 2049");
    if (needs_century)
        return undecided(
            job,
            "has a two-digit year: set the loader's 'dateOrder' (dmy, mdy or ymd) to read such years as 1950 to 2049");
    if (date->order != PCF_DATES_UNSAID)
        return pcf_written_date_resolve(out, date, date->order) ? NULL : no_such_day;
    if (style->only_dates)
        return pcf_written_date_resolve(out, date, style->dates) ? NULL : "is not a date in the loader's 'dateOrder'";

    int64_t month_first = 0;
    bool can_dmy = pcf_written_date_resolve(out, date, PCF_DATES_DMY);
    bool can_mdy = pcf_written_date_resolve(&month_first, date, PCF_DATES_MDY);
    if (can_dmy && can_mdy && *out != month_first && style->dates == PCF_DATES_UNSAID)
        return undecided(
            job, "could have the day first or the month first: set 'dateOrder: dmy' or 'dateOrder: mdy' on the loader");
    if (can_mdy && (!can_dmy || style->dates == PCF_DATES_MDY))
        *out = month_first;
    return can_dmy || can_mdy ? NULL : no_such_day;
}

#define GIVE_EPOCH "set 'epoch: seconds' or 'epoch: milliseconds' on the loader"

/* Whether a number that is no date of any kind is worth a word on Unix time. 20200231 is rather a slip of the pen. */
static bool may_be_unix_time(double number, const pcf_numeral *written)
{
    return written->integral && fabs(number) >= PCF_SERIAL_OF_2200 && !(number >= 19e6 && number < 21e6);
}

/* `otherwise` is why the value is no other kind of date, or NULL if `*out` holds it as one. */
static const char *from_unix_time(int64_t *out, conversion *job, const pcf_value *in, const char *otherwise)
{
    const pcf_style *style = job->style;
    pcf_numeral written;
    double number = 0;
    if (read_days(&number, &written, job, in))
        return otherwise;
    if (!style->learnt)
        return undecided(job, "may be Unix time");
    switch (pcf_epoch_read(out, number, style->numbers, style->epoch)) {
    case PCF_UNIX_TIME:
        return NULL;
    case PCF_UNIX_TIME_OF_UNKNOWN_UNIT:
        return undecided(job, "could be seconds or milliseconds: if it is Unix time, " GIVE_EPOCH);
    case PCF_UNIX_TIME_AMONG_DAYS:
        return "looks like Unix time, but other numbers in the column look like spreadsheet dates or yyyymmdd: if "
               "all are Unix time, " GIVE_EPOCH;
    case PCF_UNIX_TIME_OUT_OF_RANGE:
        return "is not a date, and is not Unix time before the year 2200 in the column's unit: divide microseconds by "
               "1000, or split digits such as yyyymmddhhmmss with substr()";
    default:
        return otherwise && !style->epoch && !style->numbers.days && may_be_unix_time(number, &written)
                   ? "is not a date: if it is Unix time, " GIVE_EPOCH
                   : otherwise;
    }
}

static const char *to_instant(int64_t *out, conversion *job, const pcf_value *in)
{
    const pcf_style *style = job->style;
    bool is_text = in->type == PCF_TEXT;
    if (is_text && (pcf_date_parse(out, in->bytes, in->size) ||
                    (!style->plain_only && pcf_epoch_read_wrapped(out, in->bytes, in->size))))
        return NULL;
    pcf_written_date date;
    const char *why = is_text && pcf_written_date_read(&date, in->bytes, in->size) ? from_written(out, job, &date)
                                                                                   : from_serial(out, job, in);
    return style->plain_only || job->ambiguous || !(why || style->epoch) ? why : from_unix_time(out, job, in, why);
}

/* A time of day is often exported as that time on the day from which the exporter counts. */
static bool from_day_zero(int64_t *out, const pcf_value *in)
{
    static const int64_t days[] = {-PCF_SERIAL_OF_1970, 1 - PCF_SERIAL_OF_1970, PCF_SERIAL_OF_1904 - PCF_SERIAL_OF_1970,
                                   0};
    int64_t instant = 0;
    if (!pcf_date_parse(&instant, in->bytes, in->size))
        return false;
    for (size_t i = 0; i < PCF_COUNT(days); i++) {
        *out = instant - days[i] * PCF_DAY_MS;
        if (*out >= 0 && *out < PCF_DAY_MS)
            return true;
    }
    return false;
}

static const char *to_time(int64_t *out, conversion *job, const pcf_value *in)
{
    if (in->type == PCF_TEXT && (pcf_written_time_read(out, in->bytes, in->size) || from_day_zero(out, in)))
        return NULL;
    pcf_numeral written;
    double days = 0;
    if (read_days(&days, &written, job, in) || days < 0 || days >= 1) {
        job->ambiguous = false;
        return not_a_time;
    }
    *out = days_to_ms(days, &written);
    return *out < PCF_DAY_MS ? NULL : not_a_time;
}

const char *pcf_convert(pcf_value *out, bool *ambiguous, const pcf_value *in, pcf_target target, const pcf_style *style)
{
    conversion job = {.style = style};
    pcf_value value = *in;
    if (value.type == PCF_TEXT)
        pcf_text_trim(&value.bytes, &value.size);
    pcf_value result = pcf_int(0);
    const char *why = NULL;
    if (value.type == PCF_NULL || (value.type == PCF_TEXT && value.size == 0))
        result = pcf_null();
    else if (target == PCF_TO_BOOL)
        why = to_bool(&result, &value);
    else if (target == PCF_TO_INSTANT)
        why = to_instant(&result.integer, &job, &value);
    else if (target == PCF_TO_TIME)
        why = to_time(&result.integer, &job, &value);
    else
        why = to_number(&result, &job, value, target);
    *out = why ? pcf_null() : result;
    *ambiguous = job.ambiguous;
    return why;
}
