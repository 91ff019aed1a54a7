/* Showing a value. */
#include "base/value.h"

#include "base/bytes.h"
#include "base/number.h"
#include "base/text.h"

void pcf_value_print(pcf_buf *out, const pcf_value *value)
{
    char number[PCF_NUMBER_SIZE];
    switch (value->type) {
    case PCF_NULL:
        break;
    case PCF_BOOL:
        pcf_buf_puts(out, value->integer ? "true" : "false");
        break;
    case PCF_INT:
        pcf_buf_add(out, number, pcf_format_int(number, value->integer));
        break;
    case PCF_REAL:
        pcf_buf_add(out, number, pcf_format_real(number, value->real));
        break;
    case PCF_TEXT:
    case PCF_JSON:
        pcf_buf_add(out, value->bytes, value->size);
        break;
    case PCF_BLOB:
        pcf_hex_print(out, value->bytes, value->size);
        break;
    }
}

bool pcf_value_is_blank(pcf_value value)
{
    if (value.type == PCF_TEXT)
        pcf_text_trim(&value.bytes, &value.size);
    return value.type == PCF_NULL || (value.type == PCF_TEXT && value.size == 0);
}
