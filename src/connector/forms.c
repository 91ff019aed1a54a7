/* Colours, and limits on deletion. */
#include "connector/forms.h"

#include <string.h>

#include "base/bytes.h"
#include "base/number.h"
#include "base/text.h"

bool pcf_color_of_text(uint32_t *out, const char *text, size_t size)
{
    unsigned char rgb[PCF_COLOR_SIZE];
    size_t count = 0;
    if (size != PCF_COLOR_SIZE || text[0] != '#' || !pcf_hex_parse(rgb, &count, text + 1, size - 1, "") || count != 3)
        return false;
    *out = (uint32_t)(rgb[0] | rgb[1] << 8 | rgb[2] << 16);
    return true;
}

bool pcf_parse_max_delete(double *out, const char *text, int64_t owned)
{
    size_t size = strlen(text);
    int64_t count = 0;
    if (size > 0 && text[size - 1] == '%') {
        size--;
        pcf_text_trim(&text, &size);
        double percent = 0;
        bool is_share = pcf_parse_real(&percent, text, size) && percent >= 0 && percent <= 100;
        *out = percent * (double)owned / 100;
        return is_share;
    }
    bool is_count = pcf_parse_int(&count, text, size) && count >= 0;
    *out = (double)count;
    return is_count;
}
