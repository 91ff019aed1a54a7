/* What the values of a column show about the way in which its numbers and dates are written. */
#include "base/number.h"
#include "base/read/numeral.h"
#include "base/text.h"
#include "source/values/affixes.h"
#include "source/values/calendar.h"
#include "source/values/convert.h"

static void note_numeral(pcf_evidence *evidence, const pcf_value *text, pcf_numeral_kind kind)
{
    evidence->point = evidence->point || kind == PCF_NUMERAL_POINT;
    evidence->comma = evidence->comma || kind == PCF_NUMERAL_COMMA;
    pcf_numeral numeral;
    double number = 0;
    if (pcf_parse_real(&number, text->bytes, text->size) ||
        (pcf_numeral_read(&numeral, text->bytes, text->size, kind == PCF_NUMERAL_COMMA ? ',' : '.') &&
         !pcf_numeral_to_real(&number, &numeral)))
        pcf_epoch_evidence_add(&evidence->numbers, number);
}

static void note_affixed(pcf_evidence *evidence, const pcf_value *text)
{
    pcf_affixed number;
    if (!pcf_affixes_read(&number, text))
        return;
    pcf_numeral_kind kind = pcf_numeral_classify(number.digits.bytes, number.digits.size);
    evidence->affixed_point = evidence->affixed_point || kind == PCF_NUMERAL_POINT;
    evidence->affixed_comma = evidence->affixed_comma || kind == PCF_NUMERAL_COMMA;
}

static void note_date(pcf_evidence *evidence, const pcf_value *value)
{
    pcf_written_date date;
    if (value->size == 0 || !pcf_is_digit(value->bytes[0]) ||
        !pcf_written_date_read(&date, value->bytes, value->size) || date.order != PCF_DATES_UNSAID || date.short_year)
        return;
    int64_t instant = 0;
    bool can_dmy = pcf_written_date_resolve(&instant, &date, PCF_DATES_DMY);
    bool can_mdy = pcf_written_date_resolve(&instant, &date, PCF_DATES_MDY);
    evidence->day_first = evidence->day_first || (can_dmy && !can_mdy);
    evidence->month_first = evidence->month_first || (can_mdy && !can_dmy);
}

void pcf_evidence_add(pcf_evidence *evidence, const pcf_value *value)
{
    if (value->type == PCF_INT || value->type == PCF_REAL)
        pcf_epoch_evidence_add(&evidence->numbers, value->type == PCF_INT ? (double)value->integer : value->real);
    if (value->type != PCF_TEXT)
        return;
    pcf_numeral_kind kind = pcf_numeral_classify(value->bytes, value->size);
    if (kind != PCF_NUMERAL_NONE) {
        note_numeral(evidence, value, kind);
        return;
    }
    evidence->words = true;
    note_affixed(evidence, value);
    note_date(evidence, value);
}
