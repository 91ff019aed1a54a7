/* Counting lines and columns. */
#include "base/read/position.h"

#include <limits.h>

void pcf_position_advance(pcf_position *position, const char *bytes, size_t size)
{
    for (size_t i = 0; i < size; i++) {
        char c = bytes[i];
        if (c == '\r' || c == '\n') {
            position->line += position->line < INT_MAX && !(c == '\n' && position->after_cr);
            position->column = 1;
            position->line_start = position->offset + i + 1;
        } else {
            position->column += position->column < INT_MAX && ((unsigned char)c & 0xc0) != 0x80;
        }
        position->after_cr = c == '\r';
    }
    position->offset += size;
}

pcf_place pcf_position_place(const pcf_position *position, const char *file, const char *text)
{
    return (pcf_place){
        .file = file, .line = position->line, .column = position->column, .excerpt = text + position->line_start};
}

pcf_place pcf_place_at(const char *file, const char *text, size_t offset)
{
    pcf_position position = PCF_POSITION_START;
    pcf_position_advance(&position, text, offset);
    return pcf_position_place(&position, file, text);
}
