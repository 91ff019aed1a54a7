#include "source/formats/server/odbc/text.h"

#include "base/text.h"

_Static_assert(sizeof(SQLWCHAR) == 2, "drivers for unixODBC speak UTF-16");

enum { HIGH_HALF = 0xD800, LOW_HALF = 0xDC00, HALF_BITS = 10, PAIRED = 0x10000, MOST_NOTES = 32, NOTE_UNITS = 2048 };

static void add_unit(pcf_buf *out, uint32_t unit)
{
    pcf_buf_add(out, &(SQLWCHAR){(SQLWCHAR)unit}, sizeof(SQLWCHAR));
}

void *pcf_odbc_encode(const pcf_odbc_calls *calls, pcf_buf *text)
{
    pcf_buf encoded = {0};
    if (calls->library->is_narrow)
        pcf_buf_add(&encoded, text->data, text->size);
    for (size_t at = 0; at < text->size && !calls->library->is_narrow;) {
        uint32_t character = 0;
        size_t length = pcf_utf8_decode(&character, text->data + at, text->size - at);
        if (length == 0) {
            add_unit(&encoded, (unsigned char)text->data[at++]);
        } else if (character >= PAIRED) {
            add_unit(&encoded, HIGH_HALF + ((character - PAIRED) >> HALF_BITS));
            add_unit(&encoded, LOW_HALF + (character & ((1U << HALF_BITS) - 1)));
        } else {
            add_unit(&encoded, character);
        }
        at += length;
    }
    add_unit(&encoded, 0);
    encoded.failed |= text->failed;
    pcf_buf_free(text);
    *text = encoded;
    return text->failed ? NULL : text->data;
}

static bool is_half(uint32_t unit, uint32_t half)
{
    return unit >> HALF_BITS == half >> HALF_BITS;
}

void pcf_odbc_decode(pcf_buf *out, const pcf_odbc_calls *calls, const void *units, size_t count)
{
    if (calls->library->is_narrow) {
        pcf_buf_add(out, units, count);
        return;
    }
    const SQLWCHAR *wide = units;
    for (size_t i = 0; i < count; i++) {
        uint32_t character = wide[i];
        char bytes[4];
        if (is_half(character, HIGH_HALF) && i + 1 < count && is_half(wide[i + 1], LOW_HALF))
            character = PAIRED + ((character - HIGH_HALF) << HALF_BITS) + (wide[++i] - LOW_HALF);
        if (character < 0x80)
            pcf_buf_putc(out, (char)character);
        else
            pcf_buf_add(out, bytes, pcf_utf8_encode(bytes, character));
    }
}

/* Drivers do not agree whether the lengths that they report are in bytes or in units. */
void pcf_odbc_decode_all(pcf_buf *out, const pcf_odbc_calls *calls, const void *units)
{
    size_t count = 0;
    while (calls->library->is_narrow ? ((const char *)units)[count] : ((const SQLWCHAR *)units)[count])
        count++;
    pcf_odbc_decode(out, calls, units, count);
}

/* Notes. */

typedef struct note {
    char state[6];
    SQLWCHAR message[NOTE_UNITS + 1];
} note;

static bool read_note(note *out, const pcf_odbc_calls *calls, SQLSMALLINT type, SQLHANDLE handle, SQLSMALLINT number)
{
    SQLINTEGER native = 0;
    SQLSMALLINT length = 0;
    SQLWCHAR state[sizeof out->state] = {0};
    *out = (note){0};
    if (number > MOST_NOTES)
        return false;
    if (calls->library->is_narrow)
        return SQL_SUCCEEDED(SQLGetDiagRec(type, handle, number, (SQLCHAR *)out->state, &native,
                                           (SQLCHAR *)out->message, NOTE_UNITS, &length));
    SQLRETURN result = SQLGetDiagRecW(type, handle, number, state, &native, out->message, NOTE_UNITS, &length);
    for (size_t i = 0; i + 1 < sizeof out->state; i++)
        out->state[i] = (char)state[i];
    return SQL_SUCCEEDED(result);
}

static bool is_of_class(const char *state, const char *class)
{
    return strncmp(state, class, strlen(class)) == 0;
}

/* Take down the notes that are errors, or all of them. False if there were none. */
static bool take_notes(pcf_odbc_calls *calls, SQLSMALLINT type, SQLHANDLE handle, bool all)
{
    note next;
    bool is_lost = false;
    pcf_buf_clear(&calls->said);
    calls->state[0] = '\0';
    for (SQLSMALLINT number = 1; read_note(&next, calls, type, handle, number); number++) {
        bool is_error =
            !is_of_class(next.state, "00") && !is_of_class(next.state, "01") && !is_of_class(next.state, "02");
        if (!is_error && !all)
            continue;
        if (!calls->state[0])
            memcpy(calls->state, next.state, sizeof calls->state);
        is_lost |= is_of_class(next.state, "08") || is_of_class(next.state, "40") || is_of_class(next.state, "57P");
        pcf_odbc_decode_all(&calls->said, calls, next.message);
        pcf_buf_putc(&calls->said, ' ');
    }
    if (all || calls->said.size > 0)
        calls->fault = is_lost || pcf_odbc_is_dead(calls) ? PCF_ODBC_LOST : PCF_ODBC_REFUSED;
    return calls->fault != PCF_ODBC_NO_FAULT;
}

bool pcf_odbc_check(pcf_odbc_calls *calls, SQLRETURN result)
{
    if (result == SQL_SUCCESS || result == SQL_NO_DATA)
        return true;
    return !take_notes(calls, SQL_HANDLE_STMT, calls->statement, result != SQL_SUCCESS_WITH_INFO);
}

bool pcf_odbc_check_connection(pcf_odbc_calls *calls, SQLRETURN result)
{
    return SQL_SUCCEEDED(result) || !take_notes(calls, SQL_HANDLE_DBC, calls->connection, true);
}

bool pcf_odbc_fail(pcf_odbc_calls *calls, pcf_odbc_fault fault, const char *why)
{
    calls->fault = fault;
    pcf_buf_clear(&calls->said);
    pcf_buf_puts(&calls->said, why);
    return false;
}

bool pcf_odbc_noted(const pcf_odbc_calls *calls, const char *state)
{
    note next;
    for (SQLSMALLINT number = 1; read_note(&next, calls, SQL_HANDLE_STMT, calls->statement, number); number++)
        if (strcmp(next.state, state) == 0)
            return true;
    return false;
}

bool pcf_odbc_is_dead(const pcf_odbc_calls *calls)
{
    SQLULEN dead = SQL_CD_FALSE;
    return calls->is_connected &&
           SQL_SUCCEEDED(
               SQLGetConnectAttr(calls->connection, SQL_ATTR_CONNECTION_DEAD, &dead, SQL_IS_UINTEGER, NULL)) &&
           dead == SQL_CD_TRUE;
}
