/* Dates and times as people write them. */
#include "source/values/calendar.h"

#include <string.h>

#include "base/date.h"
#include "base/text.h"

enum { FIRST_SHORT_YEAR = 50 };

typedef struct reader {
    const char *at, *end;
} reader;

static bool take(reader *in, char c)
{
    bool comes = in->at < in->end && pcf_lower(*in->at) == c;
    in->at += comes;
    return comes;
}

static bool take_word(reader *in, const char *word)
{
    size_t size = strlen(word);
    bool comes = (size_t)(in->end - in->at) >= size && pcf_text_is(in->at, size, word);
    in->at += comes ? size : 0;
    return comes;
}

static bool take_spaces(reader *in)
{
    const char *start = in->at;
    while (take(in, ' ') || take_word(in, "\u00A0") || take_word(in, "\u202F"))
        continue;
    return in->at > start;
}

/* Read up to `most` digits, and return how many there were. */
static int take_number(int *out, reader *in, int most)
{
    int count = 0;
    for (*out = 0; count < most && in->at < in->end && pcf_is_digit(*in->at); count++)
        *out = *out * 10 + (*in->at++ - '0');
    return count;
}

static bool take_month_name(int *out, reader *in)
{
    static const char *const months[] = {"january", "february", "march",     "april",   "may",      "june",
                                         "july",    "august",   "september", "october", "november", "december"};
    size_t size = 0;
    while (in->at + size < in->end && pcf_is_letter(in->at[size]))
        size++;
    for (size_t month = 0; size >= 3 && month < PCF_COUNT(months); month++) {
        size_t same = 0;
        while (same < size && pcf_lower(in->at[same]) == months[month][same])
            same++;
        if (same == size) {
            in->at += size;
            *out = (int)month + 1;
            return true;
        }
    }
    return false;
}

static int64_t take_fraction(reader *in)
{
    int value = 0;
    for (int count = take_number(&value, in, 4); count < 4; count++)
        value *= 10;
    while (in->at < in->end && pcf_is_digit(*in->at))
        in->at++;
    return (value + 5) / 10;
}

/* With no `mark` between its fields it must be ISO 8601's `083000`. With points it needs its seconds. */
static bool take_time(int64_t *out, reader *in, char mark)
{
    int hour = 0;
    int minute = 0;
    int second = 0;
    if (take_number(&hour, in, 2) == 0 || (mark && !take(in, mark)) || take_number(&minute, in, 2) != 2)
        return false;
    bool has_seconds = mark ? take(in, mark) : in->at < in->end && pcf_is_digit(*in->at);
    if (has_seconds ? take_number(&second, in, 2) != 2 : mark == '.')
        return false;
    int64_t fraction = has_seconds && (take(in, '.') || take(in, ',')) ? take_fraction(in) : 0;
    take_spaces(in);
    bool afternoon = take_word(in, "pm") || take_word(in, "p.m.");
    if (afternoon || take_word(in, "am") || take_word(in, "a.m.")) {
        if (hour < 1 || hour > 12)
            return false;
        hour = hour % 12 + (afternoon ? 12 : 0);
    }
    *out = (int64_t)hour * PCF_HOUR_MS + (int64_t)minute * PCF_MINUTE_MS + (int64_t)second * 1000 + fraction;
    return hour < 24 && minute < 60 && second < 60;
}

static bool take_zone(int64_t *time, reader *in)
{
    take_spaces(in);
    if (take(in, 'z'))
        return true;
    if (!take_word(in, "utc"))
        take_word(in, "gmt");
    bool east = take(in, '+');
    if (!east && !take(in, '-'))
        return true;
    int hours = 0;
    int minutes = 0;
    if (take_number(&hours, in, 2) == 0)
        return false;
    bool colon = take(in, ':');
    int digits = take_number(&minutes, in, 2);
    int64_t shift = (int64_t)hours * PCF_HOUR_MS + (int64_t)minutes * PCF_MINUTE_MS;
    *time += east ? -shift : shift;
    return (digits == 2 || (digits == 0 && !colon)) && hours < 24 && minutes < 60;
}

static bool take_year(pcf_written_date *date, reader *in)
{
    int digits = take_number(&date->fields[2], in, 4);
    date->short_year = digits == 2;
    return digits == 2 || digits == 4;
}

/* What stands between the words of a date: an ordinal's ending, a mark, and spaces. */
static void take_gap(reader *in)
{
    static const char *const endings[] = {"st", "nd", "rd", "th"};
    for (size_t i = 0; i < PCF_COUNT(endings) && !take_word(in, endings[i]); i++)
        continue;
    if (!take(in, '-') && !take(in, '/') && !take(in, '.'))
        take(in, ',');
    take_spaces(in);
}

static bool take_worded_date(pcf_written_date *date, reader *in)
{
    bool day_first = take_number(&date->fields[0], in, 2) > 0;
    if (day_first)
        take_gap(in);
    if (!take_month_name(&date->fields[1], in))
        return false;
    take_gap(in);
    if (!day_first) {
        int digits = take_number(&date->fields[0], in, 3);
        if (digits == 0 || digits == 3) /* `Jan 2020` is not the 20th. */
            return false;
        take_gap(in);
    }
    date->order = PCF_DATES_DMY;
    return take_year(date, in);
}

static bool take_numeric_date(pcf_written_date *date, reader *in)
{
    int leading = take_number(&date->fields[0], in, 4);
    if (leading == 0 || leading == 3 || in->at == in->end)
        return false;
    if (leading == 4)
        date->order = PCF_DATES_YMD;
    char separator = *in->at;
    if (pcf_is_digit(separator))
        return take_number(&date->fields[1], in, 2) == 2 && take_number(&date->fields[2], in, 2) == 2;
    if ((separator != '/' && separator != '.' && separator != '-') || !take(in, separator))
        return false;
    take_spaces(in);
    if (take_number(&date->fields[1], in, 2) == 0 || !take(in, separator))
        return false;
    take_spaces(in);
    return leading == 4 ? take_number(&date->fields[2], in, 2) > 0 : take_year(date, in);
}

static bool starts_as_oracles(const char *text, size_t size)
{
    static const char shape[] = "00-AAA-00";
    for (size_t i = 0; i < strlen(shape); i++) {
        bool fits = i < size && (shape[i] == '0'   ? pcf_is_digit(text[i])
                                 : shape[i] == 'A' ? text[i] >= 'A' && text[i] <= 'Z'
                                                   : text[i] == shape[i]);
        if (!fits)
            return false;
    }
    return true;
}

static bool follows_hour(const reader *in, char mark)
{
    return in->end - in->at >= 3 && (in->at[1] == mark || in->at[2] == mark);
}

bool pcf_written_date_read(pcf_written_date *out, const char *text, size_t size)
{
    reader in = {.at = text, .end = text + size};
    *out = (pcf_written_date){0};
    if (!take_numeric_date(out, &in)) {
        in.at = text;
        *out = (pcf_written_date){0};
        if (!take_worded_date(out, &in))
            return false;
        out->is_oracles = starts_as_oracles(text, size);
    }
    if (in.at == in.end)
        return true;
    bool iso = take(&in, 't');
    if (!iso) {
        take(&in, ',');
        if (!take_spaces(&in))
            return false;
    }
    out->dotted_time = follows_hour(&in, '.');
    char mark = (char)(out->dotted_time ? '.' : !iso || follows_hour(&in, ':') ? ':' : '\0');
    return take_time(&out->time, &in, mark) && take_zone(&out->time, &in) && in.at == in.end;
}

bool pcf_written_date_resolve(int64_t *out, const pcf_written_date *date, pcf_date_order order)
{
    const int *fields = date->fields;
    if (order == PCF_DATES_YMD && date->order != PCF_DATES_YMD && !date->short_year)
        return false;
    int year = fields[order == PCF_DATES_YMD ? 0 : 2];
    int month = fields[order == PCF_DATES_MDY ? 0 : 1];
    int day = fields[order == PCF_DATES_DMY ? 0 : 1 + (order == PCF_DATES_YMD)];
    if (date->short_year)
        year += year < FIRST_SHORT_YEAR ? 2000 : 1900;
    if (!pcf_date_from_civil(out, year, month, day))
        return false;
    *out += date->time;
    return true;
}

bool pcf_written_time_read(int64_t *out, const char *text, size_t size)
{
    reader in = {.at = text, .end = text + size};
    return take_time(out, &in, ':') && in.at == in.end && *out < PCF_DAY_MS;
}
