#include "source/formats/server/odbc/cells.h"

#include "base/text.h"
#include "base/value.h"
#include "source/formats/server/odbc/text.h"
#include "source/formats/server/server.h"

typedef struct cell_request {
    SQLUSMALLINT number;
    SQLSMALLINT form;
    size_t end_size; /* Of the NUL with which the driver ends each part. */
    bool is_null;
} cell_request;

static bool get_fixed(pcf_odbc_calls *calls, cell_request *cell, size_t size)
{
    SQLLEN length = 0;
    if (!pcf_buf_grow(&calls->raw, size))
        return pcf_odbc_fail(calls, PCF_ODBC_NO_MEMORY, "");
    memset(calls->raw.data, 0, size);
    SQLRETURN result = SQLGetData(calls->statement, cell->number, cell->form, calls->raw.data, (SQLLEN)size, &length);
    calls->raw.size = size;
    cell->is_null = length == SQL_NULL_DATA;
    return pcf_odbc_check(calls, result);
}

/* A part that is not the last ends at its last NUL, since a driver that will not split a character leaves room over. */
static size_t filled_size(const char *part, size_t room, size_t end_size)
{
    for (size_t end = room + end_size; end_size > 0 && end > 0; end -= end_size)
        if (memcmp(part + end - end_size, "\0", end_size) == 0)
            return end - end_size;
    return room + end_size;
}

/* Add a part of up to `room` bytes to `raw`. `*left` is how much the driver says there is from its start on. */
static SQLRETURN get_part(SQLLEN *left, pcf_odbc_calls *calls, const cell_request *cell, size_t room)
{
    char *part = calls->raw.data + calls->raw.size;
    memset(part, 0xFF, room + cell->end_size);
    *left = 0;
    SQLRETURN result =
        SQLGetData(calls->statement, cell->number, cell->form, part, (SQLLEN)(room + cell->end_size), left);
    if (SQL_SUCCEEDED(result) && *left != SQL_NULL_DATA)
        calls->raw.size +=
            *left >= 0 && (size_t)*left <= room ? (size_t)*left : filled_size(part, room, cell->end_size);
    calls->replies++;
    return result;
}

/* Parts are joined before they are decoded, since one may end within a character. */
static bool get_parts(pcf_odbc_calls *calls, cell_request *cell, size_t room)
{
    const size_t limit = (size_t)PCF_MAX_CELL_SIZE * (cell->form == SQL_C_WCHAR ? sizeof(SQLWCHAR) : 1);
    bool is_owed = false;
    for (; calls->raw.size <= limit; room = calls->raw.size + PCF_ODBC_FIRST_PART) {
        SQLLEN left = 0;
        if (!pcf_buf_grow(&calls->raw, room + cell->end_size))
            return pcf_odbc_fail(calls, PCF_ODBC_NO_MEMORY, "");
        SQLRETURN result = get_part(&left, calls, cell, room);
        if (result == SQL_NO_DATA)
            return !is_owed || pcf_odbc_fail(calls, PCF_ODBC_REFUSED, "the driver returned only a part of the value");
        if (!pcf_odbc_check(calls, result))
            return false;
        cell->is_null = left == SQL_NULL_DATA && calls->raw.size == 0;
        is_owed = left > 0 && (size_t)left > room;
        bool has_more =
            is_owed || left == SQL_NO_TOTAL || (result == SQL_SUCCESS_WITH_INFO && pcf_odbc_noted(calls, "01004"));
        if (!has_more || calls->is_stopping)
            return true;
    }
    return pcf_odbc_fail(calls, PCF_ODBC_TOO_LARGE, "");
}

bool pcf_odbc_read_cell(pcf_value *out, pcf_odbc_calls *calls, size_t index)
{
    const pcf_odbc_kind *kind = calls->columns[index].kind;
    cell_request cell = {(SQLUSMALLINT)(index + 1), kind->form};
    if (cell.form == SQL_C_WCHAR && calls->library->is_narrow)
        cell.form = SQL_C_CHAR;
    cell.end_size = cell.form == SQL_C_WCHAR ? sizeof(SQLWCHAR) : cell.form == SQL_C_CHAR;
    pcf_buf_clear(&calls->raw);
    bool has_parts = cell.end_size > 0 || cell.form == SQL_C_BINARY;
    if (!(has_parts ? get_parts : get_fixed)(calls, &cell, kind->size))
        return false;

    pcf_buf *bytes = &calls->raw;
    if (cell.form == SQL_C_WCHAR) {
        bytes = &calls->decoded;
        pcf_buf_clear(bytes);
        pcf_odbc_decode(bytes, calls, calls->raw.data, calls->raw.size / sizeof(SQLWCHAR));
    }
    *out = cell.is_null ? pcf_null() : kind->read(bytes);
    return !bytes->failed || pcf_odbc_fail(calls, PCF_ODBC_NO_MEMORY, "");
}
