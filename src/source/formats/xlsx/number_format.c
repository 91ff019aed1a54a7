/* Telling dates, times and padded codes from plain numbers, and writing them as text. */
#include "source/formats/xlsx/number_format.h"

#include <inttypes.h>
#include <math.h>

#include "base/date.h"
#include "base/text.h"

enum {
    MAX_PADDING = 32,
    MAX_SERIAL = 3000000, /* Past the year 9999. */
    /* Days from each system's day 0 to 1970-01-01. The 1900 system counts a 29 February 1900 that never was. */
    EPOCH_1900 = 25569,
    EPOCH_1904 = 24107,
    PHANTOM_LEAP_DAY = 60,
    DATE_LENGTH = sizeof "YYYY-MM-DD" - 1
};

typedef struct format_letters {
    bool day, month_or_minute, time, elapsed, digit;
} format_letters;

static const char *skip_past(const char *code, char closer)
{
    const char *end = strchr(code, closer);
    return end ? end + 1 : code + strlen(code);
}

/* Note what the token at `code` shows, and return the next token. */
static const char *read_token(format_letters *seen, const char *code)
{
    if (*code == '"')
        return skip_past(code + 1, '"');
    if (*code == '[') {
        size_t units = strspn(code + 1, "hHmMsS");
        seen->elapsed |= units > 0 && code[1 + units] == ']';
        return skip_past(code, ']');
    }
    if (strchr("\\_*", *code))
        return code + (code[1] ? 2 : 1);
    if (pcf_name_starts(code, "General")) {
        seen->digit = true;
        return code + strlen("General");
    }
    if (pcf_name_starts(code, "AM/PM"))
        return code + strlen("AM/PM");
    if (*code == '.' && (seen->time || seen->elapsed))
        return code + 1 + strspn(code + 1, "0");
    char letter = pcf_lower(*code);
    seen->day |= letter == 'y' || letter == 'd';
    seen->month_or_minute |= letter == 'm';
    seen->time |= letter == 'h' || letter == 's';
    seen->digit |= letter == '0' || letter == '#' || letter == '?';
    return code + 1;
}

/* Letters beside a digit placeholder are a unit that someone left unquoted, as in `0.0 m`. */
static pcf_number_kind kind_of(const format_letters *seen)
{
    if (seen->digit)
        return PCF_NUMBER_PLAIN;
    if (seen->elapsed)
        return PCF_NUMBER_ELAPSED;
    if (seen->time)
        return seen->day ? PCF_NUMBER_DATE_TIME : PCF_NUMBER_TIME;
    return seen->day || seen->month_or_minute ? PCF_NUMBER_DATE : PCF_NUMBER_PLAIN;
}

pcf_number_format pcf_number_format_parse(const char *code)
{
    size_t zeros = strspn(code, "0");
    if (zeros > 1 && zeros <= MAX_PADDING && (code[zeros] == '\0' || code[zeros] == ';'))
        return (pcf_number_format){PCF_NUMBER_PADDED, (int)zeros};
    format_letters seen = {0};
    while (*code && *code != ';')
        code = read_token(&seen, code);
    return (pcf_number_format){kind_of(&seen), 0};
}

pcf_number_format pcf_number_format_builtin(int64_t id)
{
    /* From 27 to 36 and from 50 on, these are the East Asian and Thai formats. */
    static const struct {
        int first, last;
        pcf_number_kind kind;
    } ranges[] = {
        {14, 17, PCF_NUMBER_DATE},      {18, 21, PCF_NUMBER_TIME},    {22, 22, PCF_NUMBER_DATE_TIME},
        {27, 31, PCF_NUMBER_DATE},      {32, 33, PCF_NUMBER_TIME},    {34, 36, PCF_NUMBER_DATE},
        {45, 45, PCF_NUMBER_TIME},      {46, 46, PCF_NUMBER_ELAPSED}, {47, 47, PCF_NUMBER_TIME},
        {50, 58, PCF_NUMBER_DATE},      {71, 74, PCF_NUMBER_DATE},    {75, 76, PCF_NUMBER_TIME},
        {77, 77, PCF_NUMBER_DATE_TIME}, {78, 78, PCF_NUMBER_TIME},    {79, 79, PCF_NUMBER_ELAPSED},
        {80, 80, PCF_NUMBER_TIME},      {81, 81, PCF_NUMBER_DATE},
    };
    for (size_t i = 0; i < PCF_COUNT(ranges); i++)
        if (id >= ranges[i].first && id <= ranges[i].last)
            return (pcf_number_format){ranges[i].kind, 0};
    return (pcf_number_format){PCF_NUMBER_PLAIN, 0};
}

static void write_clock(pcf_buf *out, int64_t ms)
{
    pcf_buf_printf(out, "%02" PRId64 ":%02d:%02d", ms / PCF_HOUR_MS, (int)(ms / 60000 % 60), (int)(ms / 1000 % 60));
    if (ms % 1000 != 0)
        pcf_buf_printf(out, ".%03d", (int)(ms % 1000));
}

/* Excel has no negative dates; the programs that do write them count back from 1899-12-30. */
static bool write_day(pcf_buf *out, int64_t serial, bool from_1904)
{
    if (!from_1904 && serial == PHANTOM_LEAP_DAY) {
        pcf_buf_puts(out, "1900-02-29");
        return true;
    }
    if (!from_1904 && serial > 0 && serial < PHANTOM_LEAP_DAY)
        serial++;
    int64_t ms = (serial - (from_1904 ? EPOCH_1904 : EPOCH_1900)) * PCF_DAY_MS;
    int64_t first = 0;
    int64_t last = 0;
    if (!pcf_date_from_civil(&first, 1, 1, 1) || !pcf_date_from_civil(&last, 9999, 12, 31) || ms < first || ms > last)
        return false;
    char text[PCF_DATE_SIZE];
    pcf_date_format(text, ms);
    pcf_buf_add(out, text, DATE_LENGTH);
    return true;
}

static bool write_moment(pcf_buf *out, pcf_number_kind kind, double serial, bool from_1904)
{
    if (fabs(serial) > MAX_SERIAL)
        return false;
    int64_t ms = llround(serial * PCF_DAY_MS);
    int64_t time = (ms % PCF_DAY_MS + PCF_DAY_MS) % PCF_DAY_MS;
    int64_t day = (ms - time) / PCF_DAY_MS;
    /* The 1900 system has no day 0, so a value on it is a time of day whatever its format. */
    bool is_clock = kind == PCF_NUMBER_TIME ? day <= 0 : day == 0 && !from_1904;
    if (kind == PCF_NUMBER_ELAPSED || is_clock) {
        pcf_buf_puts(out, ms < 0 ? "-" : "");
        write_clock(out, imaxabs(ms));
        return true;
    }
    if (!write_day(out, day, from_1904))
        return false;
    if (time != 0 || kind != PCF_NUMBER_DATE) {
        pcf_buf_putc(out, 'T');
        write_clock(out, time);
    }
    return true;
}

bool pcf_number_format_apply(pcf_buf *out, pcf_number_format format, const pcf_value *number, bool from_1904)
{
    if (format.kind == PCF_NUMBER_PLAIN)
        return false;
    if (format.kind != PCF_NUMBER_PADDED)
        return write_moment(out, format.kind, number->type == PCF_INT ? (double)number->integer : number->real,
                            from_1904);
    if (number->type != PCF_INT || number->integer < 0)
        return false;
    pcf_buf_printf(out, "%0*" PRId64, format.width, number->integer);
    return true;
}
