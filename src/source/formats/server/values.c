/* Values that every server gives as text. */
#include <math.h>

#include "base/number.h"
#include "base/read/json.h"
#include "base/read/numeral.h"
#include "base/value.h"
#include "source/formats/server/server.h"

enum { EXACT_DIGITS = 15 };

static bool prints_as(double real, const pcf_numeral *numeral)
{
    char text[PCF_NUMBER_SIZE];
    pcf_numeral printed;
    return pcf_numeral_read(&printed, text, pcf_format_real(text, real), '.') && printed.count == numeral->count &&
           printed.exponent == numeral->exponent && memcmp(printed.digits, numeral->digits, printed.count) == 0;
}

pcf_value pcf_server_decimal(const char *text, size_t size)
{
    int64_t integer = 0;
    double real = 0;
    pcf_numeral numeral;
    if (pcf_parse_int(&integer, text, size))
        return pcf_int(integer);
    if (!pcf_parse_real(&real, text, size))
        return pcf_bytes(PCF_TEXT, text, size);
    if (size <= EXACT_DIGITS && isnormal(real) && fabs(real) < 0x1p53)
        return pcf_real(real);
    if (!pcf_numeral_read(&numeral, text, size, '.') || numeral.integral)
        return pcf_bytes(PCF_TEXT, text, size);
    if (fabs(real) >= 0x1p53)
        return pcf_numeral_to_int(&integer, &numeral) ? pcf_bytes(PCF_TEXT, text, size) : pcf_int(integer);
    bool is_exact =
        numeral.count == 0 || (numeral.count <= EXACT_DIGITS && isnormal(real)) || prints_as(real, &numeral);
    return is_exact ? pcf_real(real) : pcf_bytes(PCF_TEXT, text, size);
}

pcf_value pcf_server_json(pcf_buf *room, const char *text, size_t size)
{
    pcf_json_lexer lexer = pcf_json_lexer_of(text, size);
    lexer.decoded = *room;
    pcf_value value = pcf_json_value(&lexer, false);
    pcf_json_end(&lexer);
    *room = lexer.decoded;
    return lexer.status == PCF_OK ? value : pcf_bytes(PCF_TEXT, text, size);
}
