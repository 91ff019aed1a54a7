/* Telling a feature's form from its first characters. */
#include "geo/read.h"

#include <stdlib.h>

#include "base/bytes.h"
#include "base/text.h"
#include "base/value.h"
#include "geo/forms/reading.h"

/* PostgreSQL writes bytes after `\x`, and SQL Server after `0x`. */
static void read_hex(pcf_feature_reading *reading, const char *text, size_t size)
{
    size_t start = size >= 2 && pcf_lower(text[1]) == 'x' ? 2 : 0;
    size_t end = start;
    while (end < size && pcf_hex_digit(text[end]) >= 0)
        end++;
    reading->form = "WKB in hex";
    reading->unit = "character";
    if (!pcf_reading_require(reading, end == size && size % 2 == 0, end, "a hex digit is expected"))
        return;
    size_t count = 0;
    unsigned char *bytes = malloc(size);
    if (bytes && pcf_hex_parse(bytes, &count, text + start, size - start, ""))
        pcf_read_wkb(reading, bytes, count);
    else
        reading->status = PCF_ERR_NOMEM;
    free(bytes);
}

static void read_text(pcf_feature_reading *reading, const char *text, size_t size)
{
    static const char *const hex_starts[] = {"00", "01", "4750", "0x", "\\x"};
    pcf_text_trim(&text, &size);
    bool is_hex = false;
    for (size_t i = 0; i < PCF_COUNT(hex_starts); i++)
        is_hex |= pcf_text_starts(text, size, hex_starts[i]);
    if (is_hex)
        read_hex(reading, text, size);
    else if (pcf_text_starts(text, size, "{") || pcf_text_starts(text, size, "[") || pcf_text_is(text, size, "null"))
        pcf_read_json_feature(reading, text, size);
    else if (size > 0)
        pcf_read_wkt(reading, text, size);
}

/* Some programs keep text in a blob. */
static bool is_binary(const pcf_value *value)
{
    return value->type == PCF_BLOB && value->size > 0 &&
           ((unsigned char)value->bytes[0] < ' ' || pcf_text_starts(value->bytes, value->size, "GP") ||
            pcf_utf8_valid_prefix(value->bytes, value->size) < value->size);
}

pcf_status pcf_feature_read(pcf_feature *out, pcf_feature_notes *notes, const pcf_value *value)
{
    pcf_feature_reading reading = {.feature = out, .notes = notes};
    pcf_feature_clear(out);
    pcf_buf_clear(&notes->crs);
    pcf_buf_clear(&notes->likely_crs);
    pcf_buf_clear(&notes->fault);
    if (is_binary(value)) {
        pcf_read_wkb(&reading, (const unsigned char *)value->bytes, value->size);
    } else if (pcf_has_bytes(value) && value->size > 0) {
        read_text(&reading, value->bytes, value->size);
    } else if (!pcf_has_bytes(value) && value->type != PCF_NULL) {
        reading.status = PCF_ERR_SOURCE;
        pcf_buf_puts(&notes->fault, "is not GeoJSON, Esri JSON, WKT or WKB");
    }
    bool failed = pcf_feature_failed(out) || notes->crs.failed || notes->likely_crs.failed || notes->fault.failed;
    return failed ? PCF_ERR_NOMEM : reading.status;
}

void pcf_feature_notes_free(pcf_feature_notes *notes)
{
    pcf_buf_free(&notes->crs);
    pcf_buf_free(&notes->likely_crs);
    pcf_buf_free(&notes->fault);
}
